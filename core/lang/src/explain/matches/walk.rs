//! What each branch makes of a sample: what it captures, or where it stops.
//!
//! Invariant: the captured values are those of the compiled automaton, which is what a run uses.

use super::super::brief::{Clash, Divergence, Way};
use super::super::inspector::Inspector;
use super::pieces::{Marks, Part, value_text};
use crate::dispatch::Automata;
use crate::excerpt::one_line;
use crate::patterns::{Input, Pattern};
use crate::problem::Fallible;
use crate::value::Value;
use setwise_report::{BranchWalk, CaptureRow, Walk};
use setwise_types::{Place, Type};
use std::rc::Rc;

const MOST_BRANCHES: usize = 30;
const LONGEST_PATTERN: usize = 120;
const LONGEST_CAPTURE: usize = 400;

/// The way to the part at which a pattern stops.
fn stopping_place(divergence: &Divergence) -> Vec<Place> {
    let skip = |count| std::iter::repeat_n(Place::Second, count);
    let mut places = Vec::new();
    for level in &divergence.levels {
        match level.way {
            Way::Whole => {}
            Way::Place(place) => places.push(place),
            Way::Item(position) => places.extend(skip(position).chain([Place::First])),
        }
    }
    match divergence.clash {
        Clash::EndsEarly { length, .. } => places.extend(skip(length)),
        Clash::GoesOn { position } => places.extend(skip(position).chain([Place::First])),
        Clash::ExtraField { label } => places.push(Place::Field(label)),
        Clash::Outside | Clash::NoCase { .. } | Clash::MissingField { .. } | Clash::Call { .. } => {
        }
    }
    places
}

impl Inspector<'_> {
    pub(super) fn walk(
        &mut self,
        patterns: &[Rc<Pattern>],
        input: Type,
        value: &Value,
        automata: &mut Automata,
    ) -> Fallible<Walk> {
        let single = value.singleton(&mut self.program.types)?;
        let mut walk = Walk::default();
        let mut marks = Marks::default();
        let mut offered = self.program.types.union(input, single);
        let mut furthest: Option<Vec<Place>> = None;
        let mut is_matched = false;
        for (index, pattern) in patterns.iter().enumerate() {
            let is_tried = !is_matched;
            let holds = is_tried && automata.is_member(self.program, value, pattern.accepts)?;
            let mut branch = BranchWalk {
                number: index as u32 + 1,
                pattern: one_line(self.program.sources.text(pattern.at), LONGEST_PATTERN),
                holds: is_tried.then_some(holds),
                ..BranchWalk::default()
            };
            if holds {
                is_matched = true;
                marks.add_captures(self.program, automata, pattern, value)?;
                walk.captures = self.captures(pattern, offered, value, automata)?;
            } else if index >= MOST_BRANCHES {
                offered = self.program.types.difference(offered, pattern.accepts);
                continue;
            } else if is_tried {
                offered = self.program.types.difference(offered, pattern.accepts);
                let mut explainer = self.explainer();
                let divergence = explainer.misfit(single, pattern.accepts.into())?;
                branch.remark = explainer.misfit_sentence(&divergence)?;
                let place = stopping_place(&divergence);
                if furthest
                    .as_ref()
                    .is_none_or(|best| place.len() > best.len())
                {
                    furthest = Some(place);
                }
            }
            // The pattern of a parameter list or of a keyword form has no text of its own to read again.
            if let Ok(written) = self.reread(pattern.at) {
                self.add_tracks(&written, is_tried.then_some(value), &mut branch.drawings)?;
            }
            walk.branches.push(branch);
        }
        if !is_matched && let Some(places) = furthest {
            marks.fault = Some(
                places
                    .into_iter()
                    .fold(Part::WHOLE, |part, place| marks.inside(part, place)),
            );
        }
        let is_seen_as_pair = walk
            .branches
            .iter()
            .any(|branch| branch.pattern.starts_with('('));
        walk.pieces = marks.pieces(self.program, value, is_seen_as_pair);
        Ok(walk)
    }

    fn captures(
        &mut self,
        pattern: &Pattern,
        offered: Type,
        value: &Value,
        automata: &mut Automata,
    ) -> Fallible<Vec<CaptureRow>> {
        let entry = automata.for_branches(Type::ANY, std::iter::once(pattern.root));
        automata.run(self.program, entry, value.clone(), &mut u64::from(u32::MAX))?;
        let program = &mut *self.program;
        let matched = program.types.intersection(offered, pattern.accepts);
        let types = program.patterns.capture_types(
            &mut program.types,
            pattern,
            Input { matched, offered },
        )?;
        let mut rows = Vec::new();
        for ((&variable, value), type_) in
            pattern.variables.iter().zip(&automata.captures).zip(types)
        {
            rows.push(CaptureRow {
                name: program.binder(variable).name.to_string(),
                value: value_text(program, value, LONGEST_CAPTURE),
                type_: one_line(&program.print(type_), LONGEST_CAPTURE),
            });
        }
        Ok(rows)
    }
}
