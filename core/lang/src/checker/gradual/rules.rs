//! What the rules of terms do with dynamic operands.
//!
//! Invariant: where a more precise operand could have given a more precise result, the result is dynamic. So
//! to replace an annotation by `Dyn` does not make an error of a later use.

use super::super::expectation::{Expectation, Wanted as Operand};
use super::super::state::{Checker, Found, Known};
use super::super::trust::{Gap, Visit, Wanted};
use crate::operators::{ByLabel, ByType, Infix, Joint, Prefix};
use crate::problem::Fallible;
use crate::source::Location;
use crate::term::{Form, Term};
use setwise_types::{Field, Name, Place, Type};
use std::rc::Rc;

/// The operands from whose whole type that of a term is computed. A constructor or a choice has none.
fn sources(term: &Term) -> Vec<&Rc<Term>> {
    match &term.form {
        Form::Infix {
            operator: Infix::Arithmetic(_) | Infix::Concatenate,
            ..
        }
        | Form::Prefix {
            operator: Prefix::Negate | Prefix::Not,
            ..
        }
        | Form::ByLabel {
            operator: ByLabel::Remove | ByLabel::Attributes,
            ..
        }
        | Form::ByType {
            operator:
                ByType::Children | ByType::Descendants | ByType::KeepLabels | ByType::KeepFields,
            ..
        }
        | Form::Iterate { .. } => term.operands().into_vec(),
        Form::MapFunction { sequence, .. } => vec![sequence],
        Form::Sequence { parts } => {
            let spliced = parts.iter().filter(|part| part.joint == Joint::Splice);
            spliced.map(|part| &part.term).collect()
        }
        Form::Apply { callee, argument } => {
            let has_own_rule = callee
                .as_builtin()
                .is_some_and(|builtin| builtin.has_own_rule());
            has_own_rule.then_some(argument).into_iter().collect()
        }
        Form::Infix {
            operator: Infix::Comparison(_) | Infix::Connective(_) | Infix::Assign,
            ..
        }
        | Form::Prefix {
            operator: Prefix::Dereference,
            ..
        }
        | Form::ByLabel {
            operator: ByLabel::Select,
            ..
        }
        | Form::ByType {
            operator:
                ByType::Ascribe
                | ByType::Check
                | ByType::Is
                | ByType::NewReference
                | ByType::Cast(_)
                | ByType::Validate,
            ..
        }
        | Form::Constant { .. }
        | Form::Value { .. }
        | Form::Local { .. }
        | Form::Global { .. }
        | Form::Builtin { .. }
        | Form::Tuple { .. }
        | Form::Record { .. }
        | Form::Element { .. }
        | Form::Function { .. }
        | Form::If { .. }
        | Form::Then { .. }
        | Form::Let { .. }
        | Form::Match { .. }
        | Form::Try { .. }
        | Form::Where { .. }
        | Form::Broken { .. } => Vec::new(),
    }
}

impl Checker<'_> {
    pub(in crate::checker) fn made_dynamic(&mut self, type_: Type) -> Fallible<Type> {
        let dynamic = self.types().dynamic()?;
        Ok(self.types().intersection(dynamic, type_))
    }

    /// The type of a term whose rule has just been applied, in a program with `Dyn`.
    #[inline(never)]
    pub(in crate::checker) fn gradual_conclusion(
        &mut self,
        term: &Term,
        found: Known,
    ) -> Fallible<Known> {
        let Some(mut found) = found else {
            return Ok(None);
        };
        for source in sources(term) {
            let operand = self.narrowing.evidence.type_of(source);
            let is_about_items =
                self.types().is_gradual(operand) && matches!(term.form, Form::Apply { .. });
            if self.types().is_dynamic(operand) || is_about_items {
                found = self.made_dynamic(found)?;
            }
        }
        if !self.unknowns.is_trial {
            let visits = self.trust.visits.entry(term.id).or_default();
            visits.push(Visit {
                found,
                wanted: None,
            });
        }
        Ok(Some(found))
    }

    /// Notes that the value of a term, as it was last gone through, must be checked.
    pub(super) fn want(&mut self, term: &Term, wanted: Wanted) {
        let visits = self
            .trust
            .visits
            .get_mut(&term.id)
            .filter(|_| !self.unknowns.is_trial);
        if let Some(visit) = visits.and_then(|visits| visits.last_mut()) {
            let earlier = visit.wanted.map_or(Type::ANY, |earlier| earlier.target);
            let target = self.program.types.intersection(earlier, wanted.target);
            visit.wanted = Some(Wanted { target, ..wanted });
        }
    }

    /// The values that some branches take of their input, if the others are all dynamic.
    pub(in crate::checker) fn covered_dynamically(
        &mut self,
        owner: &Term,
        at: Location,
        input: Type,
        accepted: Type,
    ) -> Fallible<Known> {
        if !self.is_gradual(input) || !self.is_consistent(input, accepted)? {
            return Ok(None);
        }
        if !self.unknowns.is_trial {
            self.trust.gaps.insert(owner.id, Gap { at, accepted });
        }
        Ok(Some(input))
    }

    /// A dynamic function is called as a `Dyn -> Dyn`, whose wrapper checks the argument.
    pub(in crate::checker) fn callable(&mut self, callee: &Term, function: Type) -> Fallible<Type> {
        let Some(arrow) = self.dynamic_arrow(function, None)? else {
            return Ok(function);
        };
        self.wrap(callee, arrow)?;
        let known = self.types().static_part(function);
        Ok(self.types().union(known, arrow))
    }

    /// The same for the `get` or the `set` of a dynamic reference.
    pub(in crate::checker) fn callable_field(
        &mut self,
        record: &Term,
        label: Name,
        function: Type,
    ) -> Fallible<Type> {
        let result = (label == self.program.predefined.set).then_some(Type::NIL);
        let Some(arrow) = self.dynamic_arrow(function, result)? else {
            return Ok(function);
        };
        let holder = self
            .types()
            .having(Place::Field(label), Field::required(arrow));
        self.wrap(record, holder)?;
        let known = self.types().static_part(function);
        Ok(self.types().union(known, arrow))
    }

    /// `Dyn -> result`, if a function is dynamic and nothing is known of what it takes.
    fn dynamic_arrow(&mut self, function: Type, result: Option<Type>) -> Fallible<Known> {
        let types = self.types();
        if !types.is_dynamic(function) {
            return Ok(None);
        }
        let domain = types.domain(function)?;
        let dynamic = types.dynamic()?;
        Ok(types
            .is_empty(domain)?
            .then(|| types.arrow(dynamic, result.unwrap_or(dynamic))))
    }

    fn wrap(&mut self, term: &Term, type_: Type) -> Fallible<()> {
        let target = self.types().without_dynamic(type_)?;
        self.want(
            term,
            Wanted {
                target,
                shown: type_.into(),
            },
        );
        self.narrowing.evidence.note_wrapped(term);
        Ok(())
    }

    /// The result of a function on an argument that it has admitted.
    #[inline]
    pub(in crate::checker) fn applied(&mut self, function: Type, argument: Type) -> Fallible<Type> {
        if self.is_gradual(function) || self.is_gradual(argument) {
            self.applied_gradually(function, argument)
        } else {
            Ok(self.types().apply(function, argument)?)
        }
    }

    /// Only the arrows that the static part of the argument reaches give a static result.
    fn applied_gradually(&mut self, function: Type, argument: Type) -> Fallible<Type> {
        let types = self.types();
        let mut lines = Vec::new();
        let mut is_overloaded = false;
        for arrows in types.interfaces(function)? {
            is_overloaded |= arrows.len() > 1;
            let mut line = Type::FUNCTION;
            for [domain, result] in arrows {
                let domain = types.without_dynamic(domain)?;
                let arrow = types.arrow(domain, result);
                line = types.intersection(line, arrow);
            }
            lines.push(line);
        }
        let function = types.union_all(&lines);
        let given = types.without_dynamic(argument)?;
        let most = types.apply(function, given)?;
        if !is_overloaded || given == argument {
            return Ok(most);
        }
        let sure = types.gradual_bounds(argument)?.lower;
        let least = if types.is_empty(sure)? {
            Type::EMPTY
        } else {
            types.apply(function, sure)?
        };
        let most = self.made_dynamic(most)?;
        Ok(self.types().union(least, most))
    }

    /// `left + right`, if the left side is dynamic and both may be records. Otherwise it is a sum of numbers.
    pub(in crate::checker) fn dynamic_merge(
        &mut self,
        [left, right]: [(&Rc<Term>, Found); 2],
    ) -> Fallible<Option<Known>> {
        let Some((first, second)) = left.1.type_.zip(right.1.type_) else {
            return Ok(None);
        };
        let types = self.types();
        if !types.is_dynamic(first)
            || types.is_subtype(first, Type::RECORD)?
            || !self.is_consistent(first, Type::RECORD)?
            || !self.is_consistent(second, Type::RECORD)?
        {
            return Ok(None);
        }
        let types = self.types();
        let number = types.union(Type::INT, Type::FLOAT);
        let may_add = !types.are_disjoint(first, number)? && !types.are_disjoint(second, number)?;
        // If either will do, the operator itself finds out when it is given one of each.
        let wanted = if may_add {
            types.union(number, Type::RECORD)
        } else {
            Type::RECORD
        };
        let expected = Expectation::operand(wanted, "+", Operand::Summand);
        let first = self.require(left.0, left.1, expected)?;
        let second = self.require(right.0, right.1, expected)?;
        Ok(Some(match first.zip(second) {
            Some(_) if may_add => Some(wanted),
            Some((first, second)) => Some(self.types().merge(first, second)?),
            None => None,
        }))
    }

    /// The type of a check, which only the stepper's terms have.
    pub(in crate::checker) fn cast(
        &mut self,
        operand: &Rc<Term>,
        target: Type,
        shown: Type,
    ) -> Fallible<Known> {
        let Some(found) = self.infer(operand)? else {
            return Ok(None);
        };
        let types = self.types();
        Ok(Some(if types.has_arrows(target)? {
            shown
        } else {
            types.intersection(found, target)
        }))
    }
}
