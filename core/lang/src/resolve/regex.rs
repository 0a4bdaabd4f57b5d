//! Regular expressions, translated into recursive patterns with two continuations (§10.3.3).
//!
//! Invariant: the continuation for "something was consumed" only ever goes under a pair, so even a
//! repetition of what may be empty gives a well-formed recursion.

use super::draft::{Draft, Edge, Graph};
use crate::patterns::Slots;
use crate::problem::Fallible;
use crate::source::Location;
use crate::syntax::ast::{self, Regex, Repetition};
use crate::value::Value;
use rustc_hash::FxHashMap;
use setwise_types::Type;
use smallvec::smallvec;

/// A regular expression whose items are drafted, with its sequence captures moved onto them.
struct DraftedRegex {
    form: DraftedForm,
    is_nullable: bool,
}

enum DraftedForm {
    Item(Edge),
    Guard(Edge),
    /// The members, one after another, so many times.
    Chain(Vec<DraftedRegex>, usize),
    Choice(Vec<DraftedRegex>),
    Repeat(Box<DraftedRegex>, Repetition, bool),
}

impl DraftedRegex {
    fn new(form: DraftedForm) -> Self {
        let is_nullable = match &form {
            DraftedForm::Item(_) => false,
            DraftedForm::Guard(_) => true,
            DraftedForm::Chain(members, _) => members.iter().all(|member| member.is_nullable),
            DraftedForm::Choice(members) => members.iter().any(|member| member.is_nullable),
            DraftedForm::Repeat(body, repetition, _) => {
                *repetition != Repetition::Plus || body.is_nullable
            }
        };
        Self { form, is_nullable }
    }
}

/// The sequence captures of one pair of brackets.
#[derive(Default)]
struct Captures {
    all: Slots,
    enclosing: Vec<Edge>,
}

struct Translation {
    at: Location,
    done: FxHashMap<(*const DraftedRegex, Edge, Edge), Edge>,
}

impl Graph<'_, '_> {
    pub(super) fn sequence(
        &mut self,
        regex: &Regex,
        tail: Option<&ast::Pattern>,
        at: Location,
    ) -> Fallible<Edge> {
        let mut captures = Captures::default();
        let drafted = self.draft_regex(regex, &mut captures, at)?;
        let mut rest = tail.map_or(Ok(Edge::Type(Type::NIL)), |tail| self.draft(tail))?;
        for slot in captures.all {
            let end = self.add(Draft::Default(slot, Value::NIL, Type::NIL), at);
            rest = self.and(end, rest, at);
            self.sequence_slots.push(slot);
        }
        self.translate(
            &drafted,
            rest,
            rest,
            &mut Translation {
                at,
                done: FxHashMap::default(),
            },
        )
    }

    fn item(&mut self, item: Edge, captures: &Captures, at: Location) -> DraftedRegex {
        DraftedRegex::new(DraftedForm::Item(
            captures
                .enclosing
                .iter()
                .fold(item, |item, &capture| self.and(capture, item, at)),
        ))
    }

    fn draft_regexes(
        &mut self,
        members: &[Regex],
        captures: &mut Captures,
        at: Location,
    ) -> Fallible<Vec<DraftedRegex>> {
        members
            .iter()
            .map(|member| self.draft_regex(member, captures, at))
            .collect()
    }

    fn draft_regex(
        &mut self,
        regex: &Regex,
        captures: &mut Captures,
        at: Location,
    ) -> Fallible<DraftedRegex> {
        Ok(DraftedRegex::new(match regex {
            Regex::Item(pattern) => {
                return self
                    .draft(pattern)
                    .map(|item| self.item(item, captures, pattern.at));
            }
            Regex::AnyText => DraftedForm::Repeat(
                Box::new(self.item(Edge::Type(Type::CHAR), captures, at)),
                Repetition::Star,
                false,
            ),
            Regex::Guard(pattern) => DraftedForm::Guard(self.draft(pattern)?),
            Regex::Chain(members) => {
                DraftedForm::Chain(self.draft_regexes(members, captures, at)?, 1)
            }
            Regex::Times { body, count } => {
                DraftedForm::Chain(vec![self.draft_regex(body, captures, at)?], *count)
            }
            Regex::Repeat {
                body,
                repetition,
                is_lazy,
            } => DraftedForm::Repeat(
                Box::new(self.draft_regex(body, captures, at)?),
                *repetition,
                *is_lazy,
            ),
            // A choice of single items is one item, which keeps `(A | B | C)*` a single constructor.
            Regex::Choice(members)
                if members
                    .iter()
                    .all(|member| matches!(member, Regex::Item(_))) =>
            {
                let item = |drafted: DraftedRegex| {
                    if let DraftedForm::Item(item) = drafted.form {
                        item
                    } else {
                        Edge::Fail
                    }
                };
                let items = self
                    .draft_regexes(members, &mut Captures::default(), at)?
                    .into_iter()
                    .map(item)
                    .collect();
                let choice = self.or(items, at);
                return Ok(self.item(choice, captures, at));
            }
            Regex::Choice(members) => {
                DraftedForm::Choice(self.draft_regexes(members, captures, at)?)
            }
            Regex::Capture { name, body } => {
                let slot = self.slot(&name.text, name.at)?;
                captures
                    .all
                    .extend((!captures.all.contains(&slot)).then_some(slot));
                captures
                    .enclosing
                    .push(self.add(Draft::Capture(slot), name.at));
                let drafted = self.draft_regex(body, captures, at);
                captures.enclosing.pop();
                return drafted;
            }
        }))
    }

    /// The thesis's Ψ: `consumed` follows if the expression took an item, and `stayed` if it took none.
    fn translate(
        &mut self,
        drafted: &DraftedRegex,
        consumed: Edge,
        stayed: Edge,
        translation: &mut Translation,
    ) -> Fallible<Edge> {
        self.types().spend(4)?;
        let at = translation.at;
        let stayed = if drafted.is_nullable {
            stayed
        } else {
            consumed
        };
        let key = (std::ptr::from_ref(drafted), consumed, stayed);
        if let Some(&known) = translation.done.get(&key) {
            return Ok(known);
        }
        let result = match &drafted.form {
            DraftedForm::Item(item) => return Ok(self.pair(*item, consumed, at)),
            DraftedForm::Guard(guard) => return Ok(self.and(*guard, stayed, at)),
            DraftedForm::Chain(members, count) => {
                let mut consumed = consumed;
                let mut stayed = stayed;
                for member in (0..*count).flat_map(|_| members.iter().rev()) {
                    let is_same = consumed == stayed || !member.is_nullable;
                    stayed = self.translate(member, consumed, stayed, translation)?;
                    consumed = if is_same {
                        stayed
                    } else {
                        self.translate(member, consumed, consumed, translation)?
                    };
                }
                stayed
            }
            DraftedForm::Choice(members) => {
                let choices = members
                    .iter()
                    .map(|member| self.translate(member, consumed, stayed, translation))
                    .collect::<Fallible<_>>()?;
                self.or(choices, at)
            }
            DraftedForm::Repeat(body, repetition, is_lazy) => self.repeat(
                body,
                (*repetition, *is_lazy),
                [consumed, stayed],
                translation,
            )?,
        };
        translation.done.insert(key, result);
        Ok(result)
    }

    fn repeat(
        &mut self,
        body: &DraftedRegex,
        (repetition, is_lazy): (Repetition, bool),
        [consumed, stayed]: [Edge; 2],
        translation: &mut Translation,
    ) -> Fallible<Edge> {
        let at = translation.at;
        let prefer = |graph: &mut Self, more, stop| {
            graph.or(
                if is_lazy {
                    smallvec![stop, more]
                } else {
                    smallvec![more, stop]
                },
                at,
            )
        };
        if repetition == Repetition::Optional {
            let once = self.translate(body, consumed, stayed, translation)?;
            return Ok(prefer(self, once, stayed));
        }
        let again = self.link(at);
        let round = self.translate(body, again, Edge::Fail, translation)?;
        let after_round = prefer(self, round, consumed);
        self.tie(again, after_round);
        let star = if stayed == consumed {
            again
        } else {
            prefer(self, round, stayed)
        };
        match repetition {
            Repetition::Plus if body.is_nullable => self.translate(body, again, star, translation),
            Repetition::Plus => Ok(round),
            Repetition::Star | Repetition::Optional => Ok(star),
        }
    }
}
