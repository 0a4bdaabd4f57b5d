//! The types of operators (§5.8, §9.4, §10.5, §10.6).

use super::messages::Demand;
use super::{Checker, arithmetic};
use crate::legacy::Term;
use crate::legacy::{ByLabel, ByType, Infix, Prefix};
use crate::problem::Fallible;
use setwise_types::{Field, Name, Place, Type};

impl Checker<'_> {
    pub(super) fn infix(&mut self, term: &Term, infix: Infix) -> Fallible<Type> {
        let (left, right) = (&term.operands[0], &term.operands[1]);
        match infix {
            Infix::Add | Infix::Subtract | Infix::Multiply | Infix::Divide | Infix::Modulo => {
                self.calculation(term, infix)
            }
            Infix::And | Infix::Or => self.connective(term, infix),
            Infix::Concatenate => {
                let (left, right) = (self.sequence(left, "@")?, self.sequence(right, "@")?);
                Ok(self.types().concatenate(left, right)?)
            }
            Infix::Assign => {
                let setter = self.accessor(left, self.program.predefined.set, Type::FUNCTION, ":=")?;
                let content = self.types().domain(setter)?;
                let given = self.check(right, content, Demand::Content)?;
                Ok(self.types().apply(setter, given)?)
            }
            _ => {
                let (left, right) = (self.infer(left)?, self.infer(right)?);
                Ok(match infix {
                    Infix::Equal if self.types().are_disjoint(left, right)? => Type::FALSE,
                    Infix::Unequal if self.types().are_disjoint(left, right)? => Type::TRUE,
                    _ => Type::BOOL,
                })
            }
        }
    }

    fn calculation(&mut self, term: &Term, infix: Infix) -> Fallible<Type> {
        let (sign, number) = (infix.sign(), self.types().union(Type::INT, Type::FLOAT));
        let left = self.infer(&term.operands[0])?;
        if infix == Infix::Add
            && !self.types().is_subtype(left, number)?
            && self.types().is_subtype(left, Type::RECORD)?
        {
            let right = self.check(
                &term.operands[1],
                Type::RECORD,
                Demand::Operand("+", "a record to merge with the one before it"),
            )?;
            return Ok(self.types().merge(left, right)?);
        }
        // Errors ask for `Int` unless floats are in play, since that is nearly always what is meant.
        let check = |checker: &mut Self, index: usize, found: Type| match checker
            .types()
            .is_subtype(found, number)?
        {
            true => Ok(()),
            false if index == 1 && infix == Infix::Add && checker.types().is_empty(left)? => Ok(()),
            false => {
                let wanted =
                    if checker.types().are_disjoint(found, Type::FLOAT)? { Type::INT } else { number };
                checker.check(&term.operands[index], wanted, Demand::Operand(sign, "a number")).map(drop)
            }
        };
        check(self, 0, left)?;
        let right = self.infer(&term.operands[1])?;
        check(self, 1, right)?;
        if self.types().is_empty(left)? || self.types().is_empty(right)? {
            return Ok(Type::EMPTY);
        }
        let has_integers =
            !self.types().are_disjoint(left, Type::INT)? && !self.types().are_disjoint(right, Type::INT)?;
        let integers = match infix {
            _ if !has_integers => Type::EMPTY,
            Infix::Divide | Infix::Modulo => self.note_division_hazard(term, right).map(|()| Type::INT)?,
            _ => arithmetic::combine(self.types(), infix, left, right),
        };
        let types = self.types();
        let either = types.union(left, right);
        let floats = types.intersection(either, Type::FLOAT);
        Ok(types.union(integers, floats))
    }

    /// `&&` and `||` are defined by `if`, so the right side counts only if it can be reached.
    fn connective(&mut self, term: &Term, infix: Infix) -> Fallible<Type> {
        let demand = Demand::Operand(infix.sign(), "a Boolean");
        let left = self.check(&term.operands[0], Type::BOOL, demand)?;
        let (decisive, other) =
            if infix == Infix::And { (Type::FALSE, Name::TRUE) } else { (Type::TRUE, Name::FALSE) };
        let right = if self.types().has_atom(left, other) {
            self.check(&term.operands[1], Type::BOOL, demand)?
        } else {
            Type::EMPTY
        };
        let decided = self.types().intersection(left, decisive);
        Ok(self.types().union(decided, right))
    }

    pub(super) fn prefix(&mut self, term: &Term, prefix: Prefix) -> Fallible<Type> {
        let operand = &term.operands[0];
        match prefix {
            Prefix::Not => {
                let truth = self.check(operand, Type::BOOL, Demand::Operand("not", "a Boolean"))?;
                let types = self.types();
                let opposites = [(Name::TRUE, Type::FALSE), (Name::FALSE, Type::TRUE)];
                Ok(types.union_all(&opposites.map(|(name, opposite)| {
                    if types.has_atom(truth, name) { opposite } else { Type::EMPTY }
                })))
            }
            Prefix::Negate => {
                let number = self.types().union(Type::INT, Type::FLOAT);
                let found = self.check(operand, number, Demand::Operand("-", "a number"))?;
                let types = self.types();
                let zero = types.integer(0.into());
                let parts = [
                    arithmetic::combine(types, Infix::Subtract, zero, found),
                    types.intersection(found, Type::FLOAT),
                ];
                Ok(types.union_all(&parts))
            }
            Prefix::Dereference => {
                let any_getter = self.types().arrow(Type::NIL, Type::ANY);
                let getter = self.accessor(operand, self.program.predefined.get, any_getter, "!")?;
                Ok(self.types().apply(getter, Type::NIL)?)
            }
        }
    }

    /// The `get` or `set` of a reference.
    fn accessor(
        &mut self,
        reference: &Term,
        label: Name,
        least: Type,
        operator: &'static str,
    ) -> Fallible<Type> {
        let wanted = self.types().having(Place::Field(label), Field::required(least));
        let found = self.check(reference, wanted, Demand::Operand(operator, "a reference"))?;
        Ok(self.types().project(found, Place::Field(label))?.type_)
    }

    pub(super) fn by_label(&mut self, term: &Term, operator: ByLabel, label: Name) -> Fallible<Type> {
        let operand = &term.operands[0];
        match operator {
            ByLabel::Attributes => self.attribute_projection(term, label),
            ByLabel::Remove => {
                let record = self.check(operand, Type::RECORD, Demand::Operand("\\", "a record"))?;
                Ok(self.types().remove_field(record, label)?)
            }
            ByLabel::Select => {
                let found = self.infer(operand)?;
                let types = self.types();
                let record = types.having(Place::Field(label), Field::required(Type::ANY));
                let element = types.having(Place::Attributes, Field::required(record));
                let either = types.union(record, element);
                if !types.is_subtype(found, either)? {
                    let wanted = match (
                        types.are_disjoint(found, Type::ELEMENT)?,
                        types.are_disjoint(found, Type::RECORD)?,
                    ) {
                        (true, _) => record,
                        (false, true) => element,
                        (false, false) => either,
                    };
                    return Err(self.missing_field(term, found, wanted, label));
                }
                let attributes = types.project(found, Place::Attributes)?.type_;
                let records = types.union(found, attributes);
                Ok(types.project(records, Place::Field(label))?.type_)
            }
        }
    }

    pub(super) fn by_type(&mut self, term: &Term, operator: ByType, type_: Type) -> Fallible<Type> {
        let operand = &term.operands[0];
        match operator {
            ByType::Ascribe => self.check(operand, type_, Demand::Annotation).map(|_| type_),
            ByType::Children => self.child_projection(term, type_),
            ByType::Descendants => self.descendant_projection(term, type_),
            ByType::NewReference => {
                self.check(operand, type_, Demand::Content)?;
                let accessors = self.program.accessors(type_);
                Ok(self.program.closed_record(accessors))
            }
            ByType::Check => {
                let found = self.infer(operand)?;
                self.note_input(term, found);
                // Where the tested type says it all, it is kept as it was written.
                let types = self.types();
                Ok(if types.is_subtype(type_, found)? { type_ } else { types.intersection(found, type_) })
            }
        }
    }
}
