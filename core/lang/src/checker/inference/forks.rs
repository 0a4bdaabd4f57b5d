//! Cuts a candidate in two where a test tells some arguments from others. That is where arrows come from.
//!
//! Narrowing knows what a test says of the parameters, whether it is a `match`, an `is` or a call. So the
//! candidate is cut by what narrowing would leave of one of them.
//!
//! Invariant: the two halves make up the candidate, so a fork loses no argument.

use super::super::state::Checker;
use super::super::unknowns::{Interruption, Layer};
use crate::evidence::Tested;
use crate::inferred::add_places;
use crate::problem::Fallible;
use crate::term::{Form, Term};
use setwise_types::{Polarity, Substitution, Type};

impl Checker<'_> {
    fn may_fork(&self) -> bool {
        self.unknowns.levels.iter().any(|level| level.freedom.forks)
    }

    /// Ends the trial if only some of the candidate's arguments can give `test` a value in `value`.
    #[inline]
    pub(in crate::checker) fn fork_on(&mut self, test: &Term, value: Type) -> Fallible<()> {
        if self.may_fork() {
            self.fork(test, value)
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn fork(&mut self, test: &Term, value: Type) -> Fallible<()> {
        let facts = self.telling_facts(test, value);
        for depth in 0..self.unknowns.levels.len() {
            if !self.unknowns.levels[depth].freedom.forks {
                continue;
            }
            for layer in self.unknowns.levels[depth].layers.clone() {
                for &(name, narrowed) in &facts {
                    let narrowed = self.current(narrowed)?;
                    if let Some(cut) = self.cut_of(depth, &layer, name, narrowed)? {
                        self.fork_by(depth, &layer, cut)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The arguments under which a name is within `narrowed`, if it is the argument or a part of it.
    fn cut_of(
        &mut self,
        depth: usize,
        layer: &Layer,
        name: Tested,
        narrowed: Type,
    ) -> Fallible<Option<Type>> {
        let Some(argument) = &layer.argument else {
            return Ok(None);
        };
        let values = self.types().upper_bound(narrowed, |_| true)?;
        if matches!(argument.form, Form::Local { variable } if name == Tested::Local(variable)) {
            return Ok(Some(values));
        }
        let parameter = self.candidate_at(depth)?.guesses[layer.member].parameters[layer.position];
        let types = self.types();
        let lines = types.variable_lines(narrowed)?;
        for variable in lines.into_iter().flat_map(|line| line.inside) {
            if types.polarities(parameter)?.get(&variable) != Some(&Polarity::Positive) {
                continue;
            }
            let own = types.variable(variable);
            let parts = [
                types.intersection(own, values),
                types.difference(own, values),
            ];
            let [within, without] = parts.map(|part| {
                types.instantiate(parameter, &Substitution::from_iter([(variable, part)]))
            });
            // An unknown that stands for many parts, such as all the items of a sequence, cuts nothing in two.
            let both = types.union(within?, without?);
            if types.is_subtype(parameter, both)? {
                return Ok(Some(types.upper_bound(within?, |_| true)?));
            }
        }
        Ok(None)
    }

    fn fork_by(&mut self, depth: usize, layer: &Layer, cut: Type) -> Fallible<()> {
        let mut candidate = self.candidate_at(depth)?;
        let parameter = candidate.guesses[layer.member].parameters[layer.position];
        let types = self.types();
        let halves = [
            types.difference(parameter, cut),
            types.intersection(parameter, cut),
        ];
        if types.is_empty(halves[0])? || types.is_empty(halves[1])? {
            return Ok(());
        }
        add_places(&mut candidate.reasons.tests, &[self.unknowns.place]);
        for half in halves {
            candidate.guesses[layer.member].parameters[layer.position] = half;
            self.postpone(depth, candidate.clone())?;
        }
        Err(self.unknowns.interrupt(Interruption::Fork { level: depth }))
    }

    /// The arrows of an overloaded function are a test on its argument.
    pub(in crate::checker) fn fork_on_call(
        &mut self,
        function: Type,
        argument: &Term,
    ) -> Fallible<()> {
        if !self.may_fork() {
            return Ok(());
        }
        let function = self.current(function)?;
        let arrows = self.types().interfaces(function)?.concat();
        // The arrows of a parameter are only the calls that have been made of it.
        if arrows.len() < 2 || self.types().has_top_variable(function) {
            return Ok(());
        }
        for [domain, _] in arrows {
            let domain = self.types().upper_bound(domain, |_| true)?;
            if !self.types().is_subtype(domain, Type::FUNCTION)? {
                self.fork(argument, domain)?;
            }
        }
        Ok(())
    }
}
