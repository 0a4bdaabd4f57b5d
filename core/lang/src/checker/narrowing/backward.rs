//! Pushes the type of an expression's value back down to its parts, until it reaches names.
//!
//! Take `is_int r.a || y = 0`, with `r : { a=Int | Char }` and `y : 0--9`, and suppose that it is false.
//!
//! 1. Both sides of the `||` were false.
//! 2. `is_int` gives `` `false `` only outside `Int`, so `r.a` is a `Char`, and `r` a `{ a=Char }`.
//! 3. `y` differs from the one value of `0`, so it is in `1--9`.
//!
//! If it is true, there are two ways: the left side was true, or it was false and the right side true. Each
//! name gets the union of what the ways leave it, which here is all that it had.

use super::super::knowledge::Knowledge;
use super::super::state::Bound;
use crate::evidence::{Evidence, Origin, Tested};
use crate::ids::{GlobalId, Variable};
use crate::operators::{ByLabel, ByType, Infix, Joint, Prefix};
use crate::patterns::Patterns;
use crate::program::Global;
use crate::term::{Branch, Form, Term};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use setwise_types::{Exhausted, Field, Name, Place, Type, Types};
use std::rc::Rc;

/// Nothing is learnt from a part that lies deeper than this in a test.
const DEEPEST: usize = 64;
/// Nor from a later item of a literal than this.
const MOST_ITEMS: usize = 64;

/// For some names, a type that is smaller than the one in force.
pub(super) type Facts = IndexMap<Tested, Type, FxBuildHasher>;
/// `None` if what was supposed cannot happen.
pub(super) type Learnt = Result<Option<Facts>, Exhausted>;

pub(super) struct Learner<'a> {
    pub(super) types: &'a mut Types,
    pub(super) patterns: &'a mut Patterns,
    pub(super) globals: &'a [Global],
    pub(super) global_origins: &'a FxHashMap<GlobalId, Rc<Origin>>,
    pub(super) environment: &'a FxHashMap<Variable, Bound>,
    pub(super) narrowing: &'a Knowledge,
    /// Set while the definition of a global is being followed.
    pub(super) earlier_phrase: Option<Rc<Evidence>>,
    pub(super) tested_globals: &'a mut Vec<GlobalId>,
    /// Whether a comparison only counts if it is an equality with one value.
    pub(super) ignores_ranges: bool,
    pub(super) depth: usize,
    pub(super) origins_followed: usize,
    pub(super) visits: &'a mut usize,
}

fn truth(value: bool) -> Type {
    if value { Type::TRUE } else { Type::FALSE }
}

impl Learner<'_> {
    pub(super) fn evidence(&self) -> &Evidence {
        self.earlier_phrase
            .as_deref()
            .unwrap_or(&self.narrowing.evidence)
    }

    /// Adds to `facts` what follows if `term` was evaluated, and gave a value in `wanted`.
    pub(super) fn learn(&mut self, term: &Term, wanted: Type, facts: Facts) -> Learnt {
        *self.visits += 1;
        self.types.spend(2)?;
        let own = self.evidence().type_of(term);
        let value = self.types.intersection(own, wanted);
        if self.types.is_empty(value)? {
            return Ok(None);
        }
        if self.depth >= DEEPEST || self.evidence().is_wrapped(term) {
            return Ok(Some(facts));
        }
        self.depth += 1;
        let learnt = self.by_form(term, value, facts);
        self.depth -= 1;
        learnt
    }

    /// The same for one term after another.
    pub(super) fn learn_all(&mut self, steps: &[(&Term, Type)], mut facts: Facts) -> Learnt {
        for &(term, wanted) in steps {
            match self.learn(term, wanted, facts)? {
                Some(more) => facts = more,
                None => return Ok(None),
            }
        }
        Ok(Some(facts))
    }

    /// What holds if one of two things does.
    fn join(&mut self, one: Option<Facts>, other: Option<Facts>) -> Option<Facts> {
        let (one, other) = match (one, other) {
            (Some(one), Some(other)) => (one, other),
            (only, None) | (None, only) => return only,
        };
        let joined = one
            .into_iter()
            .filter_map(|(name, type_)| Some((name, self.types.union(type_, *other.get(&name)?))));
        Some(joined.collect())
    }

    /// What holds if evaluation went one of these ways.
    fn any_of(&mut self, ways: &[&[(&Term, Type)]], facts: &Facts) -> Learnt {
        let mut joined = None;
        for way in ways {
            self.types.spend(facts.len())?;
            let learnt = self.learn_all(way, facts.clone())?;
            joined = self.join(joined, learnt);
        }
        Ok(joined)
    }

    /// `value` is not empty, and is within the term's type.
    fn by_form(&mut self, term: &Term, value: Type, facts: Facts) -> Learnt {
        // Where both truth values are left, a Boolean operator says nothing.
        let outcome = match (
            self.types.has_atom(value, Name::TRUE),
            self.types.has_atom(value, Name::FALSE),
        ) {
            (true, false) => Some(true),
            (false, true) => Some(false),
            (true, true) | (false, false) => None,
        };
        match (&term.form, outcome) {
            (Form::Local { variable }, _) => {
                let order = self.environment.get(variable).map(|bound| bound.order);
                let is_same_binding =
                    self.earlier_phrase.is_none() && order == self.evidence().binding_of(term);
                if is_same_binding {
                    self.name(Tested::Local(*variable), value, facts)
                } else {
                    Ok(Some(facts))
                }
            }
            (Form::Global { global }, _) => self.name(Tested::Global(*global), value, facts),
            (Form::Tuple { leading, last }, _) => {
                let parts = leading.iter().map(|part| (Joint::Item, &**part));
                self.items(parts.chain([(Joint::Tail, &**last)]), value, facts)
            }
            (Form::Sequence { parts }, _) => self.items(
                parts.iter().map(|part| (part.joint, &*part.term)),
                value,
                facts,
            ),
            (Form::Record { fields }, _) => self.places(
                fields
                    .iter()
                    .map(|field| (Place::Field(field.label), &*field.value)),
                value,
                facts,
            ),
            (
                Form::Element {
                    tag,
                    attributes,
                    content,
                    ..
                },
                _,
            ) => self.places(
                [
                    (Place::Tag, &**tag),
                    (Place::Attributes, attributes),
                    (Place::Content, content),
                ]
                .into_iter(),
                value,
                facts,
            ),
            (
                Form::ByLabel {
                    operator: ByLabel::Select,
                    operand,
                    label,
                },
                _,
            ) => self.field(operand, *label, value, facts),
            (Form::Apply { callee, argument }, _) => self.call(callee, argument, value, facts),
            (
                Form::ByType {
                    operator: ByType::Check,
                    operand,
                    ..
                },
                _,
            ) => self.learn(operand, value, facts),
            (
                Form::ByType {
                    operator: ByType::Is,
                    operand,
                    written,
                },
                Some(holds),
            ) => {
                let wanted = if holds {
                    written.type_
                } else {
                    self.types.complement(written.type_)
                };
                self.learn(operand, wanted, facts)
            }
            (
                Form::Prefix {
                    operator: Prefix::Not,
                    operand,
                },
                Some(holds),
            ) => self.learn(operand, truth(!holds), facts),
            (
                Form::Infix {
                    operator: Infix::Comparison(comparison),
                    left,
                    right,
                },
                Some(holds),
            ) => self.comparison(*comparison, holds, [left, right], facts),
            (
                Form::Infix {
                    operator: Infix::Connective(connective),
                    left,
                    right,
                },
                Some(holds),
            ) => {
                let through_right = [(&**left, truth(!connective.decisive())), (&**right, value)];
                if holds == connective.decisive() {
                    self.any_of(&[&[(left, value)], &through_right], &facts)
                } else {
                    self.learn_all(&through_right, facts)
                }
            }
            (
                Form::If {
                    condition,
                    consequence,
                    alternative,
                },
                _,
            ) => {
                let then = [(&**consequence, value), (&**condition, Type::TRUE)];
                match alternative {
                    Some(alternative) => self.any_of(
                        &[&then, &[(alternative, value), (condition, Type::FALSE)]],
                        &facts,
                    ),
                    None if self.types.has_atom(value, Name::NIL) => {
                        self.any_of(&[&then, &[(condition, Type::FALSE)]], &facts)
                    }
                    None => self.learn_all(&then, facts),
                }
            }
            (Form::Let { subject, .. } | Form::Match { subject, .. }, _) => {
                self.branches(subject, term.branches(), value, &facts)
            }
            (Form::Then { result: last, .. } | Form::Where { body: last, .. }, _) => {
                self.learn(last, value, facts)
            }
            // An annotation is there to make the checker forget. The others do not give their operands back.
            (
                Form::Constant { .. }
                | Form::Value { .. }
                | Form::Builtin { .. }
                | Form::Function { .. }
                | Form::Infix {
                    operator:
                        Infix::Arithmetic(_)
                        | Infix::Comparison(_)
                        | Infix::Connective(_)
                        | Infix::Concatenate
                        | Infix::Assign,
                    ..
                }
                | Form::Prefix {
                    operator: Prefix::Not | Prefix::Negate | Prefix::Dereference,
                    ..
                }
                | Form::ByLabel {
                    operator: ByLabel::Remove | ByLabel::Attributes,
                    ..
                }
                | Form::ByType {
                    operator:
                        ByType::Ascribe
                        | ByType::Is
                        | ByType::Children
                        | ByType::Descendants
                        | ByType::KeepLabels
                        | ByType::KeepFields
                        | ByType::NewReference
                        | ByType::Cast(_)
                        | ByType::Validate,
                    ..
                }
                | Form::Try { .. }
                | Form::Iterate { .. }
                | Form::MapFunction { .. }
                | Form::Broken { .. },
                _,
            ) => Ok(Some(facts)),
        }
    }

    fn branches(
        &mut self,
        subject: &Term,
        branches: &[Branch],
        value: Type,
        facts: &Facts,
    ) -> Learnt {
        let mut joined = None;
        for Branch { body, .. } in branches {
            let share = self.evidence().share_of(body);
            let learnt = self.any_of(&[&[(body, value), (subject, share)]], facts)?;
            joined = self.join(joined, learnt);
        }
        Ok(joined)
    }

    /// `e.a`, on a record or on the attributes of an element.
    fn field(&mut self, operand: &Term, label: Name, value: Type, facts: Facts) -> Learnt {
        let record = self
            .types
            .having(Place::Field(label), Field::required(value));
        let element = self
            .types
            .having(Place::Attributes, Field::required(record));
        let either = self.types.union(record, element);
        self.learn(operand, either, facts)
    }

    fn places<'t>(
        &mut self,
        parts: impl Iterator<Item = (Place, &'t Term)>,
        value: Type,
        facts: Facts,
    ) -> Learnt {
        let mut steps = Vec::new();
        for (place, part) in parts.take(MOST_ITEMS) {
            steps.push((part, self.types.project(value, place)?.type_));
        }
        self.learn_all(&steps, facts)
    }

    /// After a splice, it is unknown where an item stands.
    fn items<'t>(
        &mut self,
        parts: impl Iterator<Item = (Joint, &'t Term)>,
        mut rest: Type,
        facts: Facts,
    ) -> Learnt {
        let mut steps = Vec::new();
        for (joint, part) in parts.take(MOST_ITEMS) {
            match joint {
                Joint::Item => {
                    steps.push((part, self.types.project(rest, Place::First)?.type_));
                    rest = self.types.project(rest, Place::Second)?.type_;
                }
                Joint::Tail => steps.push((part, rest)),
                Joint::Splice => break,
            }
        }
        self.learn_all(&steps, facts)
    }
}
