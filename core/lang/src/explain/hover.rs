//! The type of what lies under the pointer, and where it was defined.

use super::Explainer;
use super::typing::MOST_VISITS;
use crate::source::Location;
use crate::term::{Form, Term};
use crate::typed::{JudgementId, Outcome, Subject, TypedTree};
use indexmap::IndexMap;
use setwise_report::Hover;
use setwise_types::{Exhausted, Place, Type, Written};
use std::collections::BTreeSet;

/// A type that the checker once gave to an expression, a capture or a pattern.
#[derive(Clone, Copy)]
struct Sighting {
    at: Location,
    judgement: JudgementId,
    /// `None` if an error leaves it unknown.
    type_: Option<Written>,
    definition: Option<Location>,
}

impl Explainer<'_> {
    /// For the innermost expression, capture or pattern around `point`.
    pub(super) fn hover(&mut self, tree: &TypedTree, point: Location) -> Option<Hover> {
        let mut sightings = self.sightings(tree, point);
        let innermost = *sightings
            .iter()
            .min_by_key(|sighting| sighting.at.length())?;
        sightings.retain(|sighting| sighting.at == innermost.at);
        // Within one arrow an iterator visits its branches several times, and the types add up.
        let mut by_circumstance: IndexMap<String, Vec<Written>> = IndexMap::new();
        for sighting in sightings.into_iter().take(100 * MOST_VISITS) {
            if let Some(type_) = sighting.type_ {
                by_circumstance
                    .entry(self.circumstance(tree, sighting.judgement))
                    .or_default()
                    .push(type_);
            }
        }
        let mut types = Vec::new();
        let mut fields = BTreeSet::new();
        for (circumstance, members) in by_circumstance.into_iter().take(MOST_VISITS) {
            let all: Vec<Type> = members.iter().map(|member| member.type_).collect();
            let type_ = self.program.types.union_all(&all);
            // Nothing is offered if the budget runs out.
            fields.extend(self.labels_of(type_).into_iter().flatten());
            let writing = self
                .program
                .types
                .join_writings(type_, members.iter().map(|member| member.writing));
            types.push((
                circumstance,
                self.program
                    .print_briefly(Written { type_, writing })
                    .marked(),
            ));
        }
        types.extend(self.instance_row(tree, innermost.judgement));
        let sources = &self.program.sources;
        let definition = innermost.definition.map(|at| sources.span(at));
        (!types.is_empty()).then(|| Hover {
            span: sources.span(innermost.at),
            types,
            definition,
            fields: fields.into_iter().collect(),
        })
    }

    /// The fields and attributes that some value of the type has.
    fn labels_of(&mut self, type_: Type) -> Result<Vec<String>, Exhausted> {
        let types = &mut self.program.types;
        let attributes = types.project(type_, Place::Attributes)?.type_;
        let records = types.union(type_, attributes);
        let fields = types
            .records(records)?
            .into_iter()
            .flat_map(|record| record.fields);
        let possible = fields.filter(|(_, field)| field.type_ != Type::EMPTY);
        Ok(possible
            .map(|(label, _)| self.program.notation.label(&self.program.types, label))
            .collect())
    }

    /// The instance at which a polymorphic expression is used.
    fn instance_row(&mut self, tree: &TypedTree, id: JudgementId) -> Option<(String, String)> {
        let own = &tree.derivation[id];
        let general = own
            .type_
            .filter(|&type_| own.term().is_some() && !self.program.types.is_closed(type_))?;
        let parent = tree.derivation.parent(id);
        let is_callee =
            parent.is_some_and(|parent| tree.derivation.premises(parent).next() == Some(id));
        let text = match parent.and_then(|parent| tree.call(parent)) {
            Some(call) => {
                let instance = self
                    .instance(
                        call,
                        if is_callee {
                            call.function
                        } else {
                            call.argument
                        },
                    )
                    .ok()?;
                if self.program.types.is_subtype(general, instance).ok()? {
                    return None;
                }
                let variables = self.variables_of(call);
                self.program
                    .naming_apart(&variables, |program| program.print_briefly(instance.into()))
            }
            None => {
                let expected = own.expected.filter(|_| own.outcome == Outcome::Holds)?;
                if self
                    .program
                    .types
                    .is_subtype(general, expected.type_)
                    .ok()?
                {
                    return None;
                }
                if self.program.types.is_gradual(general) {
                    let promised = self.program.types.without_dynamic(expected.type_).ok()?;
                    let is_checked = !self.program.types.is_subtype(general, promised).ok()?;
                    let text = self.program.print_briefly(expected).marked();
                    return is_checked.then(|| ("checked at run time for".to_owned(), text));
                }
                self.program.print_briefly(expected)
            }
        };
        Some(("this use".to_owned(), text.marked()))
    }

    fn sightings(&self, tree: &TypedTree, point: Location) -> Vec<Sighting> {
        let mut sightings = Vec::new();
        for (judgement, own) in tree.derivation.all() {
            let mut note = |at: Location, type_, definition| {
                if at.contains(point) {
                    sightings.push(Sighting {
                        at,
                        judgement,
                        type_,
                        definition,
                    });
                }
            };
            match &own.subject {
                Subject::Term(term) => note(term.at, own.written(), self.definition(term)),
                Subject::Branch(branch) => {
                    let pattern = branch.pattern();
                    for (&variable, &type_) in pattern.variables.iter().zip(&branch.captured) {
                        note(self.program.binder(variable).at, Some(type_), None);
                    }
                    note(pattern.at, Some(branch.taken_as_written()), None);
                }
                Subject::UncertainBranch { pattern } => note(pattern.at, None, None),
                Subject::Arrow { .. } => {}
            }
        }
        sightings
    }

    /// Where a name was bound.
    fn definition(&self, term: &Term) -> Option<Location> {
        if let Form::Local { variable } = term.form {
            Some(self.program.binder(variable).at)
        } else if let Form::Global { global } = term.form {
            Some(self.program.global(global).at)
        } else {
            None
        }
    }
}
