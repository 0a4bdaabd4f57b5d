//! The types of operators (§5.8, §9.4, §10.5, §10.6).

use super::arithmetic;
use super::expectation::{Demand, Expectation, Wanted};
use super::state::{Checker, Found, Known};
use crate::operators::{Arithmetic, ByLabel, ByType, Comparison, Connective, Infix, Prefix};
use crate::problem::Fallible;
use crate::term::{Term, WrittenType};
use setwise_types::{Field, Name, Place, Type, Types, Written};
use std::rc::Rc;

fn truth_type(truth: bool) -> Type {
    if truth { Type::TRUE } else { Type::FALSE }
}

/// The floats that arithmetic on these operands can give.
fn floats_of(types: &mut Types, operands: Type) -> Fallible<Type> {
    Ok(if types.are_disjoint(operands, Type::FLOAT)? {
        Type::EMPTY
    } else {
        Type::FLOAT
    })
}

impl Checker<'_> {
    fn any_number(&mut self) -> Type {
        self.types().union(Type::INT, Type::FLOAT)
    }

    fn may_be(&mut self, truths: Type, truth: bool) -> bool {
        self.types()
            .has_atom(truths, if truth { Name::TRUE } else { Name::FALSE })
    }

    pub(super) fn infix(
        &mut self,
        term: &Term,
        operator: Infix,
        left: &Rc<Term>,
        right: &Rc<Term>,
    ) -> Fallible<Known> {
        match operator {
            Infix::Arithmetic(operator) => self.calculation(term, operator, left, right),
            Infix::Comparison(comparison) => self.comparison(term, comparison, left, right),
            Infix::Connective(connective) => self.connective(connective, left, right),
            Infix::Concatenate => self.concatenation(left, right),
            Infix::Assign => self.assignment(left, right),
        }
    }

    #[inline(never)]
    fn concatenation(&mut self, left: &Rc<Term>, right: &Rc<Term>) -> Fallible<Known> {
        let left = self.items_from(left, "@")?;
        let right = self.items_from(right, "@")?;
        let Some((left, right)) = left.zip(right) else {
            return Ok(None);
        };
        Ok(Some(self.types().concatenate(left, right)?))
    }

    #[inline(never)]
    fn comparison(
        &mut self,
        term: &Term,
        comparison: Comparison,
        left: &Rc<Term>,
        right: &Rc<Term>,
    ) -> Fallible<Known> {
        let left = self.infer(left)?;
        let right = self.infer(right)?;
        let Some((left, right)) = left.zip(right) else {
            return Ok(None);
        };
        if self.unknowns.is_searching()
            && !matches!(comparison, Comparison::Equal | Comparison::Unequal)
        {
            self.guess_ordered([left, right])?;
        }
        self.note_mixed_comparison(term, left, right)?;
        Ok(Some(match comparison {
            Comparison::Equal | Comparison::Unequal
                if self.types().are_disjoint(left, right)? =>
            {
                truth_type(comparison == Comparison::Unequal)
            }
            Comparison::Equal
            | Comparison::Unequal
            | Comparison::Less
            | Comparison::Greater
            | Comparison::AtMost
            | Comparison::AtLeast => Type::BOOL,
        }))
    }

    #[inline(never)]
    fn calculation(
        &mut self,
        term: &Term,
        operator: Arithmetic,
        left: &Rc<Term>,
        right: &Rc<Term>,
    ) -> Fallible<Known> {
        let mut found = self.derive(left, None)?;
        let mut found_right = self.derive(right, None)?;
        if self.unknowns.is_searching()
            && let Some(operands) = found.type_.zip(found_right.type_)
        {
            self.guess_operands(operator, operands.into())?;
            found.type_ = Some(self.current(operands.0)?);
            found_right.type_ = Some(self.current(operands.1)?);
        }
        if operator == Arithmetic::Add
            && let Some(sum) = self.dynamic_merge([(left, found), (right, found_right)])?
        {
            return Ok(sum);
        }
        if operator == Arithmetic::Add
            && let Some(record) = found.type_
            && self.is_record(record)?
        {
            let added = self.require(
                right,
                found_right,
                Expectation::operand(Type::RECORD, "+", Wanted::RecordToMerge),
            )?;
            return Ok(added
                .map(|added| self.types().merge(record, added))
                .transpose()?);
        }
        let first = self.require_number(operator, left, found)?;
        let second = match (operator, first, found_right.type_) {
            // What has no value could be a number or a record.
            (Arithmetic::Add, Some(first), _) if self.types().is_empty(first)? => found_right.type_,
            (Arithmetic::Add, None, Some(second)) if self.is_record(second)? => None,
            // `"a" + "b"` is one mistake: the operator.
            (_, None, Some(second)) if self.are_alike(found.type_, second)? => None,
            _ => self.require_number(operator, right, found_right)?,
        };
        let Some((first, second)) = first.zip(second) else {
            return Ok(None);
        };
        self.numbers(term, operator, first, second).map(Some)
    }

    fn is_record(&mut self, type_: Type) -> Fallible<bool> {
        Ok(self.types().is_subtype(type_, Type::RECORD)? && !self.types().is_empty(type_)?)
    }

    /// Whether both operands are sequences, or both are records.
    fn are_alike(&mut self, left: Known, right: Type) -> Fallible<bool> {
        let Some(left) = left else { return Ok(false) };
        let types = self.types();
        let either = types.union(left, right);
        Ok(types.is_subtype(either, types.any_sequence())?
            || types.is_subtype(either, Type::RECORD)?)
    }

    #[inline(never)]
    fn require_number(
        &mut self,
        operator: Arithmetic,
        operand: &Rc<Term>,
        found: Found,
    ) -> Fallible<Known> {
        let Some(type_) = found.type_ else {
            return Ok(None);
        };
        let number = self.any_number();
        if self.types().is_subtype(type_, number)? {
            return Ok(Some(type_));
        }
        // Errors ask for `Int` unless floats are in play, since that is nearly always what is meant.
        let known = if self.is_unsettled(type_) {
            self.types().lower_bound(type_, |_| true)?
        } else {
            type_
        };
        let shown = if self.types().are_disjoint(known, Type::FLOAT)? {
            Type::INT
        } else {
            number
        };
        let wanted = if operator == Arithmetic::Add {
            Wanted::Summand
        } else {
            Wanted::Number
        };
        self.require(
            operand,
            found,
            Expectation::operand(shown, Infix::Arithmetic(operator).sign(), wanted),
        )
    }

    #[inline(never)]
    fn numbers(
        &mut self,
        term: &Term,
        operator: Arithmetic,
        left: Type,
        right: Type,
    ) -> Fallible<Type> {
        let types = self.types();
        if types.is_empty(left)? || types.is_empty(right)? {
            return Ok(Type::EMPTY);
        }
        let has_integers =
            !types.are_disjoint(left, Type::INT)? && !types.are_disjoint(right, Type::INT)?;
        let integers = if has_integers {
            arithmetic::combine(types, operator, left, right)?
        } else {
            Type::EMPTY
        };
        let either = types.union(left, right);
        let floats = floats_of(types, either)?;
        if has_integers && matches!(operator, Arithmetic::Divide | Arithmetic::Modulo) {
            self.note_division_hazard(term, right)?;
        }
        Ok(self.types().union(integers, floats))
    }

    /// `&&` and `||` are defined by `if`, so the right side counts only if it can be reached.
    #[inline(never)]
    fn connective(
        &mut self,
        connective: Connective,
        left: &Rc<Term>,
        right: &Rc<Term>,
    ) -> Fallible<Known> {
        let boolean = Expectation::operand(
            Type::BOOL,
            Infix::Connective(connective).sign(),
            Wanted::Boolean,
        );
        let test = left;
        let Some(left) = self.check(test, boolean)? else {
            return self.after_unknown_test(test, None, |checker, _| {
                checker.check(right, boolean).map(drop)
            });
        };
        let decided = self
            .types()
            .intersection(left, truth_type(connective.decisive()));
        if !self.may_be(left, !connective.decisive()) {
            return Ok(Some(decided));
        }
        let undecided = truth_type(!connective.decisive());
        Ok(
            match self.supposing(test, undecided, right, |checker| {
                let found = checker.check(right, boolean)?;
                checker.fork_on(right, Type::TRUE).map(|()| found)
            })? {
                Some(right) => right.map(|right| self.types().union(decided, right)),
                None => Some(decided),
            },
        )
    }

    #[inline(never)]
    fn assignment(&mut self, reference: &Rc<Term>, content: &Rc<Term>) -> Fallible<Known> {
        let Some(setter) =
            self.accessor(reference, self.program.predefined.set, Type::FUNCTION, ":=")?
        else {
            return self.infer(content).map(|_| None);
        };
        let held = self.types().domain(setter)?;
        let writing = self.first_premise_writing();
        let writing = self.types().writing_of_item(writing, held);
        let given = self.check(
            content,
            Expectation {
                type_: held,
                writing,
                demand: Demand::Content,
            },
        )?;
        let setter = self.current(setter)?;
        given.map(|given| self.applied(setter, given)).transpose()
    }

    #[inline(never)]
    pub(super) fn prefix(&mut self, operator: Prefix, operand: &Rc<Term>) -> Fallible<Known> {
        match operator {
            Prefix::Not => {
                let boolean = Expectation::operand(Type::BOOL, "not", Wanted::Boolean);
                let Some(truths) = self.check(operand, boolean)? else {
                    return Ok(None);
                };
                self.fork_on(operand, Type::TRUE)?;
                let opposites = [true, false].map(|truth| {
                    if self.may_be(truths, truth) {
                        truth_type(!truth)
                    } else {
                        Type::EMPTY
                    }
                });
                Ok(Some(self.types().union_all(&opposites)))
            }
            Prefix::Negate => {
                let number = Expectation::operand(self.any_number(), "-", Wanted::Number);
                let Some(mut found) = self.check(operand, number)? else {
                    return Ok(None);
                };
                if self.mentions_unknown(found) && !self.types().are_disjoint(found, Type::FLOAT)? {
                    let numbers = self.chosen_numbers()?;
                    found = self.prefer(found, numbers)?;
                }
                let types = self.types();
                let zero = types.integer(0.into());
                let integers = arithmetic::combine(types, Arithmetic::Subtract, zero, found)?;
                let floats = floats_of(types, found)?;
                Ok(Some(types.union(integers, floats)))
            }
            Prefix::Dereference => {
                // What a dynamic reference holds is dynamic.
                let content = match self.types().dynamic_variable() {
                    Some(_) => self.types().dynamic()?,
                    None => Type::ANY,
                };
                let any_getter = self.types().arrow(Type::NIL, content);
                let getter =
                    self.accessor(operand, self.program.predefined.get, any_getter, "!")?;
                getter
                    .map(|getter| self.applied(getter, Type::NIL))
                    .transpose()
            }
        }
    }

    /// The `get` or `set` of a reference, which must be within `widest`.
    fn accessor(
        &mut self,
        reference: &Rc<Term>,
        label: Name,
        widest: Type,
        sign: &'static str,
    ) -> Fallible<Known> {
        let wanted = self
            .types()
            .having(Place::Field(label), Field::required(widest));
        let expected = Expectation::operand(wanted, sign, Wanted::Reference);
        let found = if self.unknowns.is_searching() {
            let found = self.derive(reference, None)?;
            found
                .type_
                .map(|found| self.guess_reference(found, wanted))
                .transpose()?;
            self.require(reference, found, expected)?
        } else {
            self.check(reference, expected)?
        };
        let Some(found) = found else {
            return Ok(None);
        };
        let accessor = self.types().project(found, Place::Field(label))?.type_;
        self.callable_field(reference, label, accessor).map(Some)
    }

    #[inline(never)]
    pub(super) fn by_label(
        &mut self,
        term: &Term,
        operator: ByLabel,
        operand: &Rc<Term>,
        label: Name,
    ) -> Fallible<Known> {
        match operator {
            ByLabel::Select => match self.infer(operand)? {
                Some(found) => self.field(term, operand, found, label),
                None => Ok(None),
            },
            ByLabel::Remove => {
                let record = self.check(
                    operand,
                    Expectation::operand(Type::RECORD, "\\", Wanted::Record),
                )?;
                Ok(record
                    .map(|record| self.types().remove_field(record, label))
                    .transpose()?)
            }
            ByLabel::Attributes => self.attribute_projection(term, operand, label),
        }
    }

    /// `e.a`, on a record or on the attributes of an element.
    #[inline(never)]
    fn field(&mut self, term: &Term, operand: &Term, found: Type, label: Name) -> Fallible<Known> {
        let types = self.types();
        let record = types.having(Place::Field(label), Field::required(Type::ANY));
        let element = types.having(Place::Attributes, Field::required(record));
        let either = types.union(record, element);
        let found = if types.is_subtype(found, either)? {
            found
        } else {
            self.prefer(found, record)?
        };
        if let Some(found) = self.admit(operand, found, either.into())? {
            let place = Place::Field(label);
            let value = |types: &mut Types, record| Ok(types.project(record, place)?.type_);
            let found = self.shaped(term.at, found, value, |types, value| {
                types.having(place, Field::required(value))
            })?;
            let types = self.types();
            let attributes = types.project(found, Place::Attributes)?.type_;
            let records = types.union(found, attributes);
            return Ok(Some(types.project(records, Place::Field(label))?.type_));
        }
        let types = self.types();
        let wanted = if types.are_disjoint(found, Type::ELEMENT)? {
            record
        } else if types.are_disjoint(found, Type::RECORD)? {
            element
        } else {
            either
        };
        self.report(term.at, |checker| {
            let writing = checker.first_premise_writing();
            checker.missing_field(
                term,
                Written {
                    type_: found,
                    writing,
                },
                wanted,
                label,
            )
        })?;
        Ok(None)
    }

    /// The variables that an annotation brings in are rigid inside it, and flexible after it.
    fn ascription(
        &mut self,
        term: &Term,
        operand: &Rc<Term>,
        written: WrittenType,
    ) -> Fallible<Known> {
        let own =
            self.program
                .generics
                .bound_at(&mut self.program.types, written.type_, written.at);
        // A step can take an annotation out of the function whose variables it mentions.
        if self.is_stepping && self.with_rigid(&own, |checker| checker.is_unsettled(written.type_))
        {
            return self.infer(operand);
        }
        self.with_rigid(&own, |checker| {
            checker.check(
                operand,
                Expectation::new(written.written(), Demand::Annotation),
            )
        })?;
        self.generalised(term, operand, written.type_, &own)
            .map(Some)
    }

    fn new_reference(
        &mut self,
        term: &Term,
        operand: &Rc<Term>,
        written: WrittenType,
    ) -> Fallible<Known> {
        let own =
            self.program
                .generics
                .bound_at(&mut self.program.types, written.type_, written.at);
        let content = self.weakened(term, written.type_, &own)?;
        self.with_rigid(&own, |checker| {
            checker.check(
                operand,
                Expectation::new(
                    Written {
                        type_: content,
                        ..written.written()
                    },
                    Demand::Content,
                ),
            )
        })?;
        let content = self.current(content)?;
        let accessors = self.program.accessors(content);
        Ok(Some(self.program.closed_record(accessors)))
    }

    /// A declared type holds for what follows, even if the operand is wrong.
    #[inline(never)]
    pub(super) fn by_type(
        &mut self,
        term: &Term,
        operator: ByType,
        operand: &Rc<Term>,
        written: WrittenType,
    ) -> Fallible<Known> {
        let type_ = written.type_;
        match operator {
            ByType::Ascribe => self.ascription(term, operand, written),
            ByType::NewReference => self.new_reference(term, operand, written),
            ByType::Validate => self.infer(operand).map(|_| Some(type_)),
            ByType::Cast(cast) => self.cast(operand, self.program.casts.get(cast).target, type_),
            ByType::Check => {
                let Some(found) = self.infer(operand)? else {
                    return Ok(None);
                };
                self.note_input(term.id, found);
                // Where the tested type says it all, it is kept as it was written.
                let types = self.types();
                Ok(Some(if types.is_subtype(type_, found)? {
                    type_
                } else {
                    types.intersection(found, type_)
                }))
            }
            ByType::Is => {
                let Some(found) = self.infer(operand)? else {
                    return Ok(None);
                };
                self.fork_on(operand, type_)?;
                self.note_input(term.id, found);
                let types = self.types();
                let may_hold = if types.are_disjoint(found, type_)? {
                    Type::EMPTY
                } else {
                    Type::TRUE
                };
                let may_fail = if types.is_subtype(found, type_)? {
                    Type::EMPTY
                } else {
                    Type::FALSE
                };
                Ok(Some(types.union(may_hold, may_fail)))
            }
            ByType::Children => {
                self.guess_divided(operand, type_)?;
                self.child_projection(term, operand, type_)
            }
            ByType::Descendants => self.descendant_projection(term, operand, type_),
            ByType::KeepLabels => {
                let expected = Expectation::operand(Type::RECORD, ".{ }", Wanted::Record);
                let Some(record) = self.check(operand, expected)? else {
                    return Ok(None);
                };
                let labels = self.program.listed_labels(type_);
                Ok(Some(self.types().keep_labels(record, &labels)?))
            }
            ByType::KeepFields => {
                let expected = Expectation::operand(Type::RECORD, ".( )", Wanted::Record);
                let Some(record) = self.check(operand, expected)? else {
                    return Ok(None);
                };
                self.note_input(term.id, Type::ANY);
                Ok(Some(self.types().keep_fields_in(record, type_)?))
            }
        }
    }
}
