//! The type of what lies under the pointer, and where it was defined.

use super::Explainer;
use super::typing::MOST_VISITS;
use crate::excerpt::abridge;
use crate::legacy::Form;
use crate::source::Location;
use crate::typing::{Event, Observation};
use indexmap::IndexMap;
use setwise_report::Hover;
use setwise_types::Type;

impl Explainer<'_> {
    /// For the innermost expression, capture or pattern around `point`.
    pub(crate) fn hover(&mut self, log: &[Observation], point: Location) -> Option<Hover> {
        let mut found: Vec<(Location, usize, Type, Option<Location>)> = Vec::new();
        for (index, observation) in log.iter().enumerate() {
            match (&observation.event, observation.type_) {
                (Event::Term(_, at, form), Some(type_)) => found.push((
                    *at,
                    index,
                    type_,
                    match form {
                        Form::Local(variable) => Some(self.program.binder(*variable).at),
                        Form::Global(global) => Some(self.program.globals[*global].at),
                        _ => None,
                    },
                )),
                (Event::Branch { pattern, taken, captured, .. }, _) => {
                    found.extend(
                        pattern.variables.iter().zip(captured).map(|(&variable, &type_)| {
                            (self.program.binder(variable).at, index, type_, None)
                        }),
                    );
                    found.push((pattern.at, index, *taken, None));
                }
                _ => {}
            }
        }
        let (at, _, _, definition) = *found
            .iter()
            .filter(|entry| entry.0.contains(point))
            .min_by_key(|entry| entry.0.end - entry.0.start)?;
        // Within one arrow an iterator visits its branches several times, and the types add up.
        let mut by_circumstance: IndexMap<String, Vec<Type>> = IndexMap::new();
        for &(_, index, type_, _) in found.iter().filter(|entry| entry.0 == at).take(100 * MOST_VISITS) {
            by_circumstance.entry(self.circumstance(log, index)).or_default().push(type_);
        }
        let describe = |(circumstance, types): (String, Vec<Type>)| {
            let union = self.program.types.union_all(&types);
            (circumstance, abridge(self.program.print(union)))
        };
        let types = by_circumstance.into_iter().take(MOST_VISITS).map(describe).collect();
        Some(Hover {
            span: self.program.sources.span(at),
            types,
            definition: definition.map(|at| self.program.sources.span(at)),
        })
    }
}
