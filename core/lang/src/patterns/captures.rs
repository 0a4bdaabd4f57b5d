//! The exact type of each capture, as the least solution of a system of equations (Theorem 6.12).
//!
//! The system has an unknown for each state of the input, and `[ _* a _* ] & [ _* b _* ] & …` makes
//! exponentially many. So a large system is left as soon as what it has found reaches an upper bound: the
//! type that the capture has on an input that the rest of the pattern has not cut down.

use super::{NodeId, Pattern, Patterns, Shape, Slot};
use crate::problem::{Fallible, Problem};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use setwise_types::{Equation, Exhausted, Kind, System, Term, Type, Types};

/// The upper bound is looked at when the system has so many unknowns, and then whenever it has doubled.
const UNKNOWNS_AT_FIRST_LOOK: usize = 16;

/// The values that a pattern is tried on.
#[derive(Clone, Copy)]
pub(crate) struct Input {
    /// Those that it matches. There is at least one.
    pub(crate) matched: Type,
    /// A simpler type that holds them all.
    pub(crate) offered: Type,
}

struct Equations {
    system: System,
    /// Values that are surely captured, for as long as every equation is a plain union.
    found: Option<Vec<Type>>,
    /// One unknown for each node and input reached. They are built lazily, as in Remark 6.13.
    unknowns: IndexMap<(NodeId, Type), Term, FxBuildHasher>,
}

impl Equations {
    fn unknown(&mut self, node: NodeId, input: Type) -> Term {
        *self
            .unknowns
            .entry((node, input))
            .or_insert_with(|| self.system.unknown())
    }
}

impl Patterns {
    /// By slot, the values that each variable can get.
    pub(crate) fn capture_types(
        &mut self,
        types: &mut Types,
        pattern: &Pattern,
        input: Input,
    ) -> Fallible<Vec<Type>> {
        (0..pattern.variables.len() as Slot)
            .map(|slot| self.capture_type(types, pattern.root, input, slot))
            .collect()
    }

    fn capture_type(
        &mut self,
        types: &mut Types,
        root: NodeId,
        Input { matched, offered }: Input,
        slot: Slot,
    ) -> Fallible<Type> {
        if matches!(self[root].shape, Shape::Capture(_)) {
            return Ok(matched);
        }
        if let Some(&known) = self.capture_types.get(&(root, matched, slot)) {
            return Ok(known);
        }
        let mut equations = Equations {
            system: System::default(),
            found: Some(Vec::new()),
            unknowns: IndexMap::default(),
        };
        let wanted = equations.unknown(root, matched);
        let mut next = 0;
        while let Some((&(node, input), &unknown)) = equations.unknowns.get_index(next) {
            // Keeping the input as it is also keeps the names and the shape that the user knows.
            let equation = match self.captures_whole(types, node, input, slot)? {
                true => Equation::Known(input),
                false => self.equation(types, &mut equations, node, input, slot)?,
            };
            if let (Equation::Known(values), Some(found)) = (&equation, &mut equations.found) {
                found.push(*values);
            }
            equations.system.define(unknown, equation);
            next += 1;
            if let Some(found) = &equations.found
                && next >= UNKNOWNS_AT_FIRST_LOOK
                && next.is_power_of_two()
                && offered != matched
            {
                let found = types.union_all(found);
                let bound = self.capture_type(
                    types,
                    root,
                    Input {
                        matched: offered,
                        offered,
                    },
                    slot,
                )?;
                if types.is_subtype(bound, found)? {
                    self.capture_types.insert((root, matched, slot), found);
                    return Ok(found);
                }
            }
        }
        let solution = types.least_solution(&equations.system);
        types.spend(next)?;
        let result = solution
            .map_err(|_| Problem::internal("the equations of a capture have no solution"))?
            .get(wanted);
        self.capture_types.insert((root, matched, slot), result);
        Ok(result)
    }

    /// Lemma 6.11.
    fn equation(
        &self,
        types: &mut Types,
        equations: &mut Equations,
        node: NodeId,
        input: Type,
        slot: Slot,
    ) -> Result<Equation, Exhausted> {
        let below = match &self[node].shape {
            Shape::Test | Shape::Capture(_) => return Ok(Equation::Known(input)),
            Shape::Default(_, constant) => return Ok(Equation::Known(*constant)),
            Shape::Or(alternatives) => self.shares(types, alternatives, input)?,
            Shape::And(members) => members
                .iter()
                .filter(|&&member| self.binds(member, slot))
                .map(|&member| (member, input))
                .collect(),
            Shape::Parts(parts) => {
                match parts
                    .iter()
                    .filter(|part| self.binds(part.1, slot))
                    .collect::<Vec<_>>()[..]
                {
                    [&(place, only)] => vec![(only, types.project(input, place)?.type_)],
                    _ => {
                        equations.found = None;
                        // A record cannot bind one variable in two fields.
                        let rows: Vec<Vec<Type>> = if parts[0].0.kind() == Kind::Pair {
                            types.pairs(input)?.into_iter().map(Vec::from).collect()
                        } else {
                            types.elements(input)?.into_iter().map(Vec::from).collect()
                        };
                        let tuple = |row: Vec<Type>| {
                            let bound = parts
                                .iter()
                                .zip(row)
                                .filter(|(part, _)| self.binds(part.1, slot));
                            let captures: Vec<Term> = bound
                                .map(|(part, column)| equations.unknown(part.1, column))
                                .collect();
                            captures.into_iter().rev().reduce(|rest, first| {
                                equations.system.add(Equation::Pair(first, rest))
                            })
                        };
                        return Ok(Equation::Union(
                            rows.into_iter().filter_map(tuple).collect(),
                        ));
                    }
                }
            }
        };
        Ok(Equation::Union(
            below
                .into_iter()
                .map(|(node, input)| equations.unknown(node, input))
                .collect(),
        ))
    }
}
