//! Gives unknowns to the parts of a value that the body takes out of it.
//!
//! An unknown that is only known to be a pair has `Any` for its first part, so `fun (a, _) -> a` would give
//! `Any`. Asking instead that it be within `('a, Any)` refuses nothing, since `'a` may be anything.
//!
//! Invariant: shaping never makes the domain smaller.

use super::super::state::Checker;
use crate::patterns::{Input, NodeId, Pattern, Patterns, Shape, Slot};
use crate::problem::{Fallible, Problem};
use crate::source::Location;
use crate::term::Term;
use indexmap::IndexMap;
use setwise_types::{
    Constraint, Equation, Field, Place, Record, System, Term as Unknown, Type, Types,
};

/// The values that a pattern matches, with what each of some slots captures within a type of its own.
fn shape_of(
    patterns: &Patterns,
    types: &mut Types,
    root: NodeId,
    captures: &[(Slot, Type)],
) -> Fallible<Type> {
    let mut system = System::default();
    let mut unknowns: IndexMap<NodeId, Unknown> = [(root, system.unknown())].into();
    let mut next = 0;
    while let Some((&id, &unknown)) = unknowns.get_index(next) {
        next += 1;
        types.spend(8)?;
        let node = &patterns[id];
        let mut term =
            |system: &mut System, node| *unknowns.entry(node).or_insert_with(|| system.unknown());
        let own = captures.iter().find(|(slot, _)| node.slots.contains(slot));
        let mut all = system.known(node.accepts);
        match (&node.shape, own) {
            (Shape::Test | Shape::Default(..), _) | (_, None) => {}
            (Shape::Capture(_), Some(&(_, type_))) => all = system.known(type_),
            (Shape::Or(alternatives), _) => {
                let mut earlier = Type::EMPTY;
                let mut members = Vec::new();
                for &alternative in alternatives {
                    let sides = [term(&mut system, alternative), system.known(earlier)];
                    members.push(system.add(Equation::Difference(sides[0], sides[1])));
                    earlier = types.union(earlier, patterns[alternative].accepts);
                }
                all = system.add(Equation::Union(members));
            }
            (Shape::And(members), _) => {
                for &member in members {
                    let member = term(&mut system, member);
                    all = system.add(Equation::Intersection(all, member));
                }
            }
            (Shape::Parts(parts), _) => {
                let parts: Vec<(Place, Unknown)> = parts
                    .iter()
                    .map(|&(place, part)| (place, term(&mut system, part)))
                    .collect();
                all = product(&mut system, &parts, all);
            }
        }
        system.define(unknown, Equation::Union(vec![all]));
    }
    let solution = types
        .solve(&system)
        .map_err(|_| Problem::internal("a pattern is not guarded"))?;
    Ok(solution.get(unknowns[0]))
}

/// A record pattern may ask more than its parts say, and `accepted` has that.
fn product(system: &mut System, parts: &[(Place, Unknown)], accepted: Unknown) -> Unknown {
    match *parts {
        [(Place::First, first), (_, second)] => system.add(Equation::Pair(first, second)),
        [(Place::Tag, tag), (_, attributes), (_, content)] => {
            system.add(Equation::Element(tag, attributes, content))
        }
        _ => {
            let field = |&(place, part): &(Place, Unknown)| {
                if let Place::Field(label) = place {
                    Some((label, Field::required(part)))
                } else {
                    None
                }
            };
            let others = system.known(Type::ANY);
            let record = system.add(Equation::Record(Record {
                fields: parts.iter().filter_map(field).collect(),
                others,
            }));
            system.add(Equation::Intersection(record, accepted))
        }
    }
}

impl Checker<'_> {
    pub(in crate::checker) fn mentions_unknown(&mut self, type_: Type) -> bool {
        self.unknowns.is_searching()
            && self.program.types.mentions(type_, |variable| {
                self.unknowns.level_of.contains_key(&variable)
            })
    }

    /// Puts `found` within `shape`, whose new variables become unknowns, if that refuses no value.
    fn give_shape(&mut self, place: (Location, u32), found: Type, shape: Type) -> Fallible<bool> {
        let constraint = Constraint {
            small: self.for_tallying(found)?,
            large: shape,
        };
        let unknowns: Vec<_> = self
            .unknowns_new_to(place, constraint)
            .into_iter()
            .map(|(_, variable)| variable)
            .collect();
        if unknowns.is_empty() {
            return Ok(false);
        }
        'solutions: for solution in
            super::super::polymorphism::some_solutions(self.types(), constraint, &unknowns)?
                .solutions
        {
            for (_, image) in solution.substitution.iter() {
                let most = self.types().upper_bound(image, |_| true)?;
                if !self.types().is_subtype(Type::ANY, most)? {
                    continue 'solutions;
                }
            }
            return self
                .learn_of_unknowns(&solution.substitution, None)
                .map(|()| true);
        }
        Ok(false)
    }

    /// The type of an operand, after the part that `part_of` reads has been given an unknown. `around` makes
    /// the type of an operand from that of the part.
    pub(in crate::checker) fn shaped(
        &mut self,
        operand: Location,
        found: Type,
        part_of: impl FnOnce(&mut Types, Type) -> Result<Type, setwise_types::Exhausted>,
        around: impl FnOnce(&mut Types, Type) -> Type,
    ) -> Fallible<Type> {
        if !self.mentions_unknown(found) {
            return Ok(found);
        }
        let found = self.current(found)?;
        let part = part_of(self.types(), found)?;
        if !self.types().has_top_variable(part) {
            let unknown = self.new_unknown();
            let shape = around(self.types(), unknown);
            self.give_shape((operand, u32::MAX - 1), found, shape)?;
        }
        self.current(found)
    }

    /// The type of the values that arrive at some branches, after each capture has been given an unknown.
    pub(in crate::checker) fn shaped_by_patterns(
        &mut self,
        owner: &Term,
        input: Type,
    ) -> Fallible<Type> {
        if !self.mentions_unknown(input) {
            return Ok(input);
        }
        let mut earlier = Type::EMPTY;
        for branch in owner.branches() {
            let accepts = branch.pattern.accepts;
            let taken = self.types().difference(accepts, earlier);
            earlier = self.types().union(earlier, accepts);
            let input = self.current(input)?;
            let share = self.types().intersection(input, taken);
            if !self.types().is_empty(share)? {
                self.shape_captures(&branch.pattern, share)?;
            }
        }
        self.current(input)
    }

    fn shape_captures(&mut self, pattern: &Pattern, share: Type) -> Fallible<()> {
        let program = &mut *self.program;
        let captured = program.patterns.capture_types(
            &mut program.types,
            pattern,
            Input {
                matched: share,
                offered: share,
            },
        )?;
        let mut blind = Vec::new();
        for (slot, type_) in (0..).zip(captured) {
            let part = if pattern.sequence_slots.contains(&slot) {
                self.types().items(type_)?
            } else {
                type_
            };
            if !self.types().has_top_variable(part) {
                blind.push((slot, self.new_unknown()));
            }
        }
        let give = |checker: &mut Self, number, captures: &[(Slot, Type)]| {
            let shape = shape_of(
                &checker.program.patterns,
                &mut checker.program.types,
                pattern.root,
                captures,
            )?;
            checker.give_shape((pattern.at, number), share, shape)
        };
        // Some captures may be of parts that are known, and those cannot be put within an unknown.
        if !blind.is_empty() && !give(self, 0, &blind)? && blind.len() > 1 {
            for capture in blind {
                give(self, capture.0 + 1, &[capture])?;
            }
        }
        Ok(())
    }
}
