//! Asks more of the unknowns, so that a requirement of the body holds.
//!
//! Tallying gives every way to meet it, and most are of no use: they make something empty, or ask more than
//! another. Of those that are left, the first is taken at once, and each other becomes a candidate.
//!
//! Invariant: the unknowns of an outer function are only touched if those of the inner one are not enough.

use super::super::polymorphism::{some_solutions, tidied};
use super::super::state::Checker;
use super::super::unknowns::{Candidate, Requirement};
use crate::inferred::add_places;
use crate::problem::Fallible;
use crate::source::Location;
use setwise_types::{Constraint, Substitution, Type, TypeVariable};

const MOST_ALTERNATIVES: usize = 4;

/// A way to meet a requirement.
struct Way {
    learnt: Substitution,
    /// For each unknown, the least and the most that it can then be.
    ranges: Vec<[Type; 2]>,
    empties_flexible: bool,
}

impl Checker<'_> {
    /// The unknowns of a constraint that may be refined, those of inner functions first.
    pub(super) fn unknowns_of(&mut self, constraint: Constraint) -> Vec<(usize, TypeVariable)> {
        let variables = [
            self.types().variables(constraint.small),
            self.types().variables(constraint.large),
        ]
        .concat();
        let mut unknowns: Vec<_> = variables
            .into_iter()
            .filter_map(|variable| Some((*self.unknowns.level_of.get(&variable)?, variable)))
            .collect();
        unknowns.retain(|&(depth, _)| self.unknowns.levels[depth].freedom.refines);
        unknowns.sort_unstable_by(|left, right| right.cmp(left));
        unknowns.dedup();
        unknowns
    }

    /// Those of the levels that have not yet been through this place. It is then marked for them.
    pub(super) fn unknowns_new_to(
        &mut self,
        place: (Location, u32),
        constraint: Constraint,
    ) -> Vec<(usize, TypeVariable)> {
        let mut unknowns = self.unknowns_of(constraint);
        unknowns.retain(|&(depth, _)| {
            !self.unknowns.levels[depth]
                .candidate
                .shaped
                .contains(&place)
        });
        for &(depth, _) in &unknowns {
            self.unknowns.levels[depth].candidate.shaped.insert(place);
        }
        unknowns
    }

    /// Whether the requirement holds now.
    pub(in crate::checker) fn refine(&mut self, requirement: &Requirement<'_>) -> Fallible<bool> {
        let unknowns = self.unknowns_of(requirement.constraint);
        for (index, &(depth, _)) in unknowns.iter().enumerate() {
            let is_last_of_level = unknowns
                .get(index + 1)
                .is_none_or(|&(next, _)| next != depth);
            if is_last_of_level && self.refine_among(requirement, &unknowns[..=index])? {
                return Ok(true);
            }
        }
        self.unknowns.clashing_uses.clear();
        for (_, variable) in unknowns {
            add_places(
                &mut self.unknowns.clashing_uses,
                self.unknowns.uses.get(&variable).map_or(&[], Vec::as_slice),
            );
        }
        Ok(false)
    }

    /// Any function fits `'a -> 'b`, if `'a` is empty. So a polymorphic function is first asked what it would
    /// like of its argument, once for each place.
    pub(in crate::checker) fn refine_for_instance(
        &mut self,
        requirement: &Requirement<'_>,
    ) -> Fallible<bool> {
        let unknowns =
            self.unknowns_new_to((self.unknowns.place, u32::MAX), requirement.constraint);
        Ok(!unknowns.is_empty() && self.refine_among(requirement, &unknowns)?)
    }

    fn refine_among(
        &mut self,
        requirement: &Requirement<'_>,
        unknowns: &[(usize, TypeVariable)],
    ) -> Fallible<bool> {
        let mut own: Vec<TypeVariable> = unknowns.iter().map(|&(_, variable)| variable).collect();
        // Of `'x <= 'result`, it is the result that is given in terms of the other.
        let large = self.types().variable_lines(requirement.constraint.large)?;
        own.sort_by_key(|variable| !large.iter().any(|line| line.inside.contains(variable)));
        let mut ways = Vec::new();
        for solution in some_solutions(
            self.types(),
            requirement.constraint,
            &[requirement.flexible, &own].concat(),
        )?
        .solutions
        {
            ways.extend(self.way(requirement, &solution.substitution, &own)?);
        }
        let mut ways = self.best_ways(ways)?.into_iter().take(MOST_ALTERNATIVES);
        let Some(first) = ways.next() else {
            return Ok(false);
        };
        for other in ways {
            if let Some(depth) = self.outermost_level(&other.learnt) {
                let candidate = self
                    .candidate_at(depth)?
                    .map(|type_| self.types().instantiate(type_, &other.learnt))?;
                self.postpone(depth, candidate)?;
            }
        }
        if let Some(depth) = self.outermost_level(&first.learnt) {
            add_places(
                &mut self.unknowns.levels[depth].candidate.reasons.uses,
                &[self.unknowns.place],
            );
        }
        self.learn_of_unknowns(&first.learnt, Some(self.unknowns.place))
            .map(|()| true)
    }

    fn outermost_level(&self, learnt: &Substitution) -> Option<usize> {
        learnt
            .iter()
            .filter_map(|(variable, _)| self.unknowns.level_of.get(&variable).copied())
            .min()
    }

    /// `None` if the solution leaves an unknown, a subject or a parameter without a value.
    fn way(
        &mut self,
        requirement: &Requirement<'_>,
        solution: &Substitution,
        own: &[TypeVariable],
    ) -> Fallible<Option<Way>> {
        let learnt: Substitution = solution
            .iter()
            .filter(|(variable, _)| own.contains(variable))
            .collect();
        let mut inhabited = requirement.subjects.to_vec();
        let count = self.unknowns.levels.len();
        for depth in self.outermost_level(&learnt).unwrap_or(count)..count {
            inhabited.extend(
                self.candidate_at(depth)?
                    .guesses
                    .into_iter()
                    .flat_map(|guess| guess.parameters),
            );
        }
        let types = self.types();
        for type_ in inhabited {
            let after = types.instantiate(type_, &learnt)?;
            if types.is_empty(after)? && !types.is_empty(type_)? {
                return Ok(None);
            }
        }
        let mut way = Way {
            learnt,
            ranges: Vec::new(),
            empties_flexible: false,
        };
        for (variable, image) in solution.iter() {
            match types.is_empty(image)? {
                true if own.contains(&variable) => return Ok(None),
                true => way.empties_flexible = true,
                false => {}
            }
        }
        for &variable in own {
            let image = solution
                .get(variable)
                .unwrap_or_else(|| types.variable(variable));
            way.ranges.push([
                types.lower_bound(image, |_| true)?,
                types.upper_bound(image, |_| true)?,
            ]);
        }
        Ok(Some(way))
    }

    fn best_ways(&mut self, mut ways: Vec<Way>) -> Fallible<Vec<Way>> {
        let types = self.types();
        if ways.iter().any(|way| !way.empties_flexible) {
            ways.retain(|way| !way.empties_flexible);
        }
        // `Any -> [] -> []` is true of `map`, but whoever passes something to it means a function.
        let mut calling = Vec::new();
        for way in &ways {
            let mut is_calling = false;
            for &[_, most] in &way.ranges {
                is_calling |= types.is_subtype(most, Type::FUNCTION)?;
            }
            calling.push(is_calling);
        }
        if calling.contains(&true) {
            ways = ways
                .into_iter()
                .zip(calling)
                .filter_map(|(way, is_calling)| is_calling.then_some(way))
                .collect();
        }
        for index in (0..ways.len()).rev() {
            let way = ways.remove(index);
            let mut is_outdone = false;
            for other in &ways {
                let mut allows_more = true;
                for (&[least, most], &[other_least, other_most]) in
                    way.ranges.iter().zip(&other.ranges)
                {
                    allows_more = allows_more
                        && types.is_subtype(other_least, least)?
                        && types.is_subtype(most, other_most)?;
                }
                is_outdone |= allows_more;
            }
            if !is_outdone {
                ways.insert(index, way);
            }
        }
        Ok(ways)
    }

    /// Adds a candidate to those of a level. It gets unknowns of its own, so that what is learnt of one is not
    /// learnt of the other.
    pub(super) fn postpone(&mut self, depth: usize, candidate: Candidate) -> Fallible<()> {
        let fixed = self.fixed();
        let mut own = candidate.variables(self.types());
        own.retain(|variable| {
            self.unknowns
                .level_of
                .get(variable)
                .map_or(fixed.is_flexible(*variable), |&level| level >= depth)
        });
        let types = &mut self.program.types;
        let renaming = types.renaming(own);
        let candidate = candidate.map(|type_| {
            types
                .instantiate(type_, &renaming)
                .map(|type_| tidied(types, type_))
        })?;
        self.unknowns.levels[depth].waiting.push(candidate);
        Ok(())
    }

    /// Whatever an unknown comes to depend on is an unknown too, of the same function or of an outer one.
    pub(super) fn learn_of_unknowns(
        &mut self,
        learnt: &Substitution,
        place: Option<Location>,
    ) -> Fallible<()> {
        let fixed = self.fixed();
        let types = &mut self.program.types;
        let mut renewed: Vec<TypeVariable> = learnt
            .iter()
            .flat_map(|(_, image)| types.variables(image))
            .collect();
        renewed.retain(|&variable| fixed.is_flexible(variable) || learnt.get(variable).is_some());
        let renaming = types.renaming(renewed);
        let unknowns = &mut self.unknowns;
        let mut latest = Substitution::default();
        for (variable, image) in learnt.iter() {
            let image = types.instantiate(image, &renaming)?;
            let image = tidied(types, image);
            let depth = unknowns.level_of[&variable];
            let mut uses = unknowns.uses.get(&variable).cloned().unwrap_or_default();
            add_places(&mut uses, place.as_slice());
            for mentioned in types.variables(image) {
                if fixed.is_flexible(mentioned) || unknowns.level_of.contains_key(&mentioned) {
                    let level = unknowns.level_of.entry(mentioned).or_insert(depth);
                    *level = depth.min(*level);
                    add_places(unknowns.uses.entry(mentioned).or_default(), &uses);
                }
            }
            latest.insert(variable, image);
        }
        unknowns
            .learnt
            .extend((!latest.is_empty()).then_some(latest));
        Ok(())
    }
}
