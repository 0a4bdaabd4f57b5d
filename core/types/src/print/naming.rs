//! Chooses the parts of a printed type that are defined after `where`.
//!
//! A part is written in place unless it is recursive, long and used twice, or nested very deeply.
//! Invariant: text is therefore linear in the number of parts, and writing it recurses to a bounded depth.

use super::shape::{Shape, Shapes};
use crate::store::syntax::Written;

/// A shared part longer than this is named.
const LONGEST_REPEATED: usize = 60;
/// A value is read as a whole, so its parts are only shared when it would be longer than this.
const LONGEST_PLAIN_VALUE: usize = 4000;
const DEEPEST_NESTING: usize = 40;

/// The parts that get a name, in the order of their definitions.
pub(super) fn named_parts(shapes: &Shapes) -> Vec<Written> {
    let plain = shapes
        .is_value
        .then(|| parts_to_name(shapes, usize::MAX))
        .filter(|plain| plain.1 <= LONGEST_PLAIN_VALUE);
    let mut named = plain
        .unwrap_or_else(|| parts_to_name(shapes, LONGEST_REPEATED))
        .0;
    if !shapes.is_value {
        named.reverse();
    }
    named
}

/// The parts that get a name, each after those that it uses, and the length of the longest part.
fn parts_to_name(shapes: &Shapes, longest: usize) -> (Vec<Written>, usize) {
    #[derive(Clone, Default)]
    struct Measure {
        uses: usize,
        is_open: bool,
        is_done: bool,
        is_named: bool,
        length: usize,
        depth: usize,
    }
    let index_of = |part: &Written| shapes.parts.get_index_of(part);
    let mentions = |shape: &Shape| {
        let mut found = Vec::new();
        let length = shape.mentions(&mut found);
        (
            found.iter().filter_map(index_of).collect::<Vec<_>>(),
            length,
        )
    };
    let below: Vec<_> = shapes.parts.values().map(mentions).collect();
    let roots = mentions(&shapes.root).0;
    let mut measures = vec![Measure::default(); below.len()];
    below
        .iter()
        .flat_map(|(parts, _)| parts)
        .chain(&roots)
        .for_each(|&part| measures[part].uses += 1);

    let mut named = Vec::new();
    let mut pending: Vec<(usize, bool)> = roots.iter().map(|&root| (root, false)).collect();
    while let Some((part, is_leaving)) = pending.pop() {
        if is_leaving {
            let inline = || {
                below[part]
                    .0
                    .iter()
                    .map(|&child| &measures[child])
                    .filter(|child| !child.is_named)
            };
            let length = inline().fold(below[part].1, |length, child| {
                length.saturating_add(child.length)
            });
            let depth = 1 + inline().map(|child| child.depth).max().unwrap_or(0);
            let measure = &mut measures[part];
            let is_named =
                measure.is_named || measure.uses > 1 && length > longest || depth > DEEPEST_NESTING;
            *measure = Measure {
                is_done: true,
                is_named,
                length,
                depth,
                ..Measure::default()
            };
            named.extend(
                shapes
                    .parts
                    .get_index(part)
                    .filter(|_| is_named)
                    .map(|entry| *entry.0),
            );
        } else if measures[part].is_open {
            measures[part].is_named = true;
        } else if !measures[part].is_done {
            measures[part].is_open = true;
            pending.push((part, true));
            pending.extend(below[part].0.iter().map(|&child| (child, false)));
        }
    }
    (
        named,
        measures
            .iter()
            .map(|measure| measure.length)
            .max()
            .unwrap_or(0),
    )
}
