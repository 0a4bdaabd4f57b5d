//! `@` and `+` in types and patterns, which are worked out on the graph once it is complete.

use super::draft::{Draft, Edge, Graph};
use crate::problem::{Fallible, Problem};
use crate::source::Location;
use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use setwise_report::Code;
use setwise_types::{Field, Merging, Record, Type};

/// Operators are worked out by recursion, so only so many may wait for each other.
const LONGEST_WAIT: usize = 200;

fn not_a_sequence(at: Location) -> Problem {
    Problem::new(
        Code::IllFormed,
        at,
        "the left side of ‘@’ must be a sequence type or pattern",
    )
    .with_hint("put a single item in brackets: ‘[ x ] @ rest’")
}

fn not_a_record(at: Location) -> Problem {
    Problem::new(
        Code::IllFormed,
        at,
        "both sides of ‘+’ must be record types or patterns",
    )
}

fn drops_a_variable(sign: &str, at: Location) -> Problem {
    Problem::new(
        Code::IllFormed,
        at,
        format!("‘{sign}’ cannot see into a type variable, so it would lose it"),
    )
    .with_hint(
        "a variable may stand for an item or a field here, but not for the sequence or the record",
    )
}

impl Graph<'_, '_> {
    pub(super) fn eliminate_operators(&mut self) -> Fallible<()> {
        (0..self.drafts.len()).try_for_each(|index| self.eliminate(index, &mut Vec::new()))
    }

    /// `open` holds the operators that are waiting for this one.
    fn eliminate(&mut self, index: usize, open: &mut Vec<usize>) -> Fallible<()> {
        let (Draft::Concatenation(left, right) | Draft::Merge(left, right), at) =
            self.drafts[index]
        else {
            return Ok(());
        };
        if open.contains(&index) {
            return Err(Problem::new(
                Code::IllFormed,
                at,
                "this operator needs its own result, so it defines nothing",
            ));
        }
        if open.len() > LONGEST_WAIT {
            let message = format!(
                "more than {} operators on types wait for each other here",
                LONGEST_WAIT
            );
            return Err(Problem::new(Code::Limit, at, message).with_prose("limit", "nesting"));
        }
        open.push(index);
        let result = if matches!(self.drafts[index].0, Draft::Concatenation(..)) {
            self.concatenate(left, right, at, open)?
        } else {
            self.merge(left, right, at, open)?
        };
        open.pop();
        self.tie(Edge::Draft(index), result);
        Ok(())
    }

    /// The type of a part that has to be solved before it can be looked into, unless it captures.
    fn solved_part(&mut self, root: usize, open: &mut Vec<usize>) -> Fallible<Option<Type>> {
        let mut pending = vec![root];
        let mut seen = FxHashSet::default();
        while let Some(index) = pending.pop() {
            self.eliminate(index, open)?;
            if matches!(self.drafts[index].0, Draft::Capture(_) | Draft::Default(..)) {
                return Ok(None);
            }
            pending.extend(
                self.drafts[index]
                    .0
                    .successors()
                    .filter(|&next| seen.insert(next)),
            );
        }
        Ok(Some(self.solve()?[root]))
    }

    /// Copies the spine of `left`, with `right` where it ends.
    fn concatenate(
        &mut self,
        left: Edge,
        right: Edge,
        at: Location,
        open: &mut Vec<usize>,
    ) -> Fallible<Edge> {
        let mut copies: IndexMap<Edge, Edge> = IndexMap::new();
        let copy = |graph: &mut Self, copies: &mut IndexMap<Edge, Edge>, edge| {
            *copies.entry(edge).or_insert_with(|| graph.link(at))
        };
        let start = copy(self, &mut copies, left);
        let mut next = 0;
        while let Some((&original, &link)) = copies.get_index(next) {
            next += 1;
            let target = match original {
                Edge::Fail => Edge::Fail,
                Edge::Type(type_) => {
                    let types = self.types();
                    if !types.is_subtype(type_, types.any_sequence())? {
                        return Err(not_a_sequence(at));
                    }
                    if types.has_top_variable(type_) {
                        return Err(drops_a_variable("@", at));
                    }
                    let mut ways = Vec::new();
                    for [item, rest] in self.types().pairs(type_)? {
                        let rest = copy(self, &mut copies, Edge::Type(rest));
                        ways.push(self.pair(Edge::Type(item), rest, at));
                    }
                    ways.extend(
                        self.types()
                            .has_atom(type_, setwise_types::Name::NIL)
                            .then_some(right),
                    );
                    self.or(ways.into(), at)
                }
                Edge::Draft(index) => {
                    match self
                        .eliminate(index, open)
                        .map(|()| self.drafts[index].0.clone())?
                    {
                        Draft::Link(target) => copy(self, &mut copies, target),
                        Draft::Or(members) => {
                            let members = members
                                .into_iter()
                                .map(|member| copy(self, &mut copies, member))
                                .collect();
                            self.or(members, at)
                        }
                        Draft::Pair(item, rest) => {
                            let rest = copy(self, &mut copies, rest);
                            self.pair(item, rest, at)
                        }
                        Draft::And(binding @ Edge::Draft(first), rest)
                            if matches!(self.drafts[first].0, Draft::Default(..)) =>
                        {
                            let rest = copy(self, &mut copies, rest);
                            self.and(binding, rest, at)
                        }
                        Draft::Capture(_)
                        | Draft::Default(..)
                        | Draft::And(..)
                        | Draft::Not(_)
                        | Draft::Element(_)
                        | Draft::Record(_)
                        | Draft::Arrow(..)
                        | Draft::Instance { .. }
                        | Draft::Concatenation(..)
                        | Draft::Merge(..) => {
                            let type_ = self
                                .solved_part(index, open)?
                                .ok_or_else(|| not_a_sequence(at))?;
                            copy(self, &mut copies, Edge::Type(type_))
                        }
                    }
                }
            };
            self.tie(link, target);
        }
        Ok(start)
    }

    /// A field that the right side names wins; the result is open if either side is.
    fn merge(
        &mut self,
        left: Edge,
        right: Edge,
        at: Location,
        open: &mut Vec<usize>,
    ) -> Fallible<Edge> {
        let lefts = self.records(left, at, open)?;
        let rights = self.records(right, at, open)?;
        let mut merged = Vec::new();
        for left in &lefts {
            for right in &rights {
                self.types()
                    .spend(8 + 3 * (left.fields.len() + right.fields.len()))?;
                let union = |kept, added| self.or(vec![kept, added].into(), at);
                let record = left.merged(right, Merging::Descriptions, union);
                merged.push(self.record(record, at));
            }
        }
        Ok(self.or(merged.into(), at))
    }

    fn records(
        &mut self,
        root: Edge,
        at: Location,
        open: &mut Vec<usize>,
    ) -> Fallible<Vec<Record<Edge>>> {
        let mut pending = vec![root];
        let mut seen = FxHashSet::default();
        let mut records = Vec::new();
        while let Some(edge) = pending.pop() {
            match edge {
                Edge::Type(type_) if !self.types().is_subtype(type_, Type::RECORD)? => {
                    return Err(not_a_record(at));
                }
                Edge::Type(type_) if self.types().has_top_variable(type_) => {
                    return Err(drops_a_variable("+", at));
                }
                Edge::Type(type_) => {
                    records.extend(self.types().records(type_)?.into_iter().map(|record| {
                        let draft = |field: Field| Field {
                            type_: Edge::Type(field.type_),
                            is_optional: field.is_optional,
                        };
                        let fields = record
                            .fields
                            .into_iter()
                            .map(|(label, field)| (label, draft(field)))
                            .collect();
                        Record {
                            fields,
                            others: Edge::Type(record.others),
                        }
                    }))
                }
                Edge::Draft(index) if seen.insert(index) => {
                    match self
                        .eliminate(index, open)
                        .map(|()| self.drafts[index].0.clone())?
                    {
                        Draft::Link(target) => pending.push(target),
                        Draft::Or(members) => pending.extend(members.into_iter().rev()),
                        Draft::Record(record) => records.push(record),
                        Draft::Capture(_)
                        | Draft::Default(..)
                        | Draft::And(..)
                        | Draft::Not(_)
                        | Draft::Element(_)
                        | Draft::Pair(..)
                        | Draft::Arrow(..)
                        | Draft::Instance { .. }
                        | Draft::Concatenation(..)
                        | Draft::Merge(..) => pending.push(Edge::Type(
                            self.solved_part(index, open)?
                                .ok_or_else(|| not_a_record(at))?,
                        )),
                    }
                }
                Edge::Draft(_) | Edge::Fail => {}
            }
        }
        Ok(records)
    }
}
