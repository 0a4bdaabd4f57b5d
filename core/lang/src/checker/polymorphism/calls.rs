//! Applying a function when it or its argument has flexible variables.
//!
//! To apply `f` to `a`, tally `f <= a -> 'r`. Each solution gives `'r` a type that the result has, so the
//! result has the intersection of them all. With `each : ('a -> 'b) -> [ 'a* ] -> [ 'b* ]` and an argument
//! of `(Int -> Bool) & (Char -> Char)`, that makes one arrow of the result for each of these:
//!
//! ```text
//! 'a within Int          'b holds Bool           [ Int* ] -> [ Bool* ]
//! 'a within Char         'b holds Char           [ Char* ] -> [ Char* ]
//! 'a within Int | Char   'b holds Bool | Char    [ (Int | Char)* ] -> [ (Bool | Char)* ]
//! 'a empty                                       [] -> []
//! ```
//!
//! If there is no solution, either side is *expanded* into an intersection of copies of itself. Whether some
//! number of copies will do is not known to be decidable, so there is a bound.

use super::super::expectation::{Demand, Expectation};
use super::super::state::{Checker, Found, Known};
use super::super::unknowns::Requirement;
use super::{EXPANSION_ALLOWANCE, Fixed, MOST_COPIES, some_solutions};
use crate::evidence::Call;
use crate::problem::Fallible;
use crate::term::Term;
use setwise_types::{Constraint, Exhausted, Kind, Type, TypeVariable, Types, Written};
use std::rc::Rc;

const MOST_CALLS_KEPT: usize = 20_000;

/// How many members a union has, as far as copies of a function could tell them apart.
fn members(types: &mut Types, type_: Type) -> usize {
    let count = |kind: Kind| match kind.is_constant() {
        true => usize::from(types.restrict(type_, kind) != Type::EMPTY),
        false => types.conjunctions(type_, kind).len(),
    };
    Kind::ALL.map(count).into_iter().sum()
}

impl Fixed {
    /// The flexible variables of the two sides must differ.
    fn tally_call(
        &self,
        types: &mut Types,
        function: Type,
        argument: Type,
    ) -> Result<Call, Exhausted> {
        let result = types.new_variable("result");
        let result_type = types.variable(result);
        let constraint = Constraint {
            small: function,
            large: types.arrow(argument, result_type),
        };
        // The result goes first, so that it is given in terms of the others.
        let unknowns: Vec<TypeVariable> = [
            vec![result],
            self.flexible_in(types, function),
            self.flexible_in(types, argument),
        ]
        .concat();
        let tallying = some_solutions(types, constraint, &unknowns)?;
        Ok(Call {
            function,
            argument,
            result,
            constraint,
            unknowns,
            tallying,
        })
    }

    /// The first call that has a solution, or else the one without copies.
    fn expand_call(
        &self,
        types: &mut Types,
        function: Type,
        argument: Type,
    ) -> Result<Call, Exhausted> {
        let plain = self.tally_call(types, function, argument)?;
        if !plain.tallying.solutions.is_empty() || plain.tallying.clash.is_none() {
            return Ok(plain);
        }
        let mut most = |type_, limit: usize| {
            if self.flexible_in(types, type_).is_empty() {
                1
            } else {
                limit
            }
        };
        let most_arguments = most(argument, MOST_COPIES);
        let most_functions = most(function, MOST_COPIES).min(members(types, argument));
        let counts = (1..=most_functions).flat_map(|functions| {
            (1..=most_arguments).map(move |arguments| [functions, arguments])
        });
        let mut counts: Vec<[usize; 2]> = counts.skip(1).collect();
        counts.sort_by_key(|[functions, arguments]| functions * arguments);
        for [functions, arguments] in counts {
            let call = types.charged_attempt(EXPANSION_ALLOWANCE, |types| {
                let function = self.expanded(types, function, functions)?;
                let argument = self.expanded(types, argument, arguments)?;
                self.tally_call(types, function, argument)
            });
            match call {
                Some(call) if call.tallying.solutions.is_empty() => {}
                Some(call) => return Ok(call),
                None => break,
            }
        }
        types.spend(0).map(|()| plain)
    }
}

impl Checker<'_> {
    /// Asks of the unknowns what a call needs.
    fn refine_for_call(&mut self, function: Type, argument: Type) -> Fallible<()> {
        let function = self.for_tallying(function)?;
        let argument = self.for_tallying(argument)?;
        let fixed = self.fixed();
        let argument = fixed.apart_from(self.types(), argument, function)?;
        let call = fixed.tally_call(self.types(), function, argument)?;
        let requirement = Requirement {
            constraint: call.constraint,
            flexible: &call.unknowns,
            subjects: &[function, argument],
        };
        if call.tallying.solutions.is_empty() {
            self.refine(&requirement)?;
        } else if self.mentions_unknown(argument)
            && !fixed.flexible_in(self.types(), function).is_empty()
        {
            self.refine_for_instance(&requirement)?;
        }
        Ok(())
    }

    /// The constraints of a call, with their solutions if there are any.
    fn solve_call(&mut self, function: Type, argument: Type) -> Fallible<Call> {
        let attempt = |checker: &mut Self| -> Fallible<Call> {
            let function = checker.for_tallying(function)?;
            let argument = checker.for_tallying(argument)?;
            let fixed = checker.fixed();
            let argument = fixed.apart_from(checker.types(), argument, function)?;
            Ok(fixed.expand_call(checker.types(), function, argument)?)
        };
        if self.unknowns.is_searching() {
            self.refine_for_call(function, argument)?;
        }
        let call = attempt(self)?;
        if call.tallying.solutions.is_empty()
            && self.learn_of_cells(call.constraint, &call.unknowns)?
        {
            return attempt(self);
        }
        Ok(call)
    }

    /// The type of a call. If the argument does not fit, the call is given back.
    pub(in crate::checker) fn call(
        &mut self,
        function: Type,
        argument: Type,
    ) -> Fallible<Result<Type, Box<Call>>> {
        let call = self.solve_call(function, argument)?;
        if call.tallying.solutions.is_empty() {
            return Ok(Err(Box::new(call)));
        }
        let fixed = self.fixed();
        let types = self.types();
        let mut all = Type::ANY;
        for solution in &call.tallying.solutions {
            let result = solution
                .substitution
                .get(call.result)
                .unwrap_or(Type::EMPTY);
            let result = fixed.neat(types, result)?;
            let result = fixed.apart_from(types, result, all)?;
            all = types.intersection(all, result);
        }
        if call.tallying.solutions.len() > 1 {
            all = fixed.without_implied(types, all)?;
        }
        let all = fixed.lettered(types, all)?;
        if self.is_reporting
            && self.calls.len() < MOST_CALLS_KEPT
            && let Some(judgement) = self.derivation.open()
        {
            self.calls.push((judgement, call));
        }
        Ok(Ok(all))
    }

    /// The arguments that some instance of a function could accept.
    pub(in crate::checker) fn loosest_domain(&mut self, function: Type) -> Fallible<Type> {
        let function = self.current(function)?;
        let domain = self.types().domain(function)?;
        Ok(self
            .program
            .types
            .upper_bound(domain, |variable| !self.rigid.contains(&variable))?)
    }

    #[inline(never)]
    pub(in crate::checker) fn polymorphic_application(
        &mut self,
        callee: &Term,
        function: Written,
        argument: &Rc<Term>,
    ) -> Fallible<Known> {
        let found = self.derive(argument, None)?;
        let Some(given) = found.type_ else {
            return Ok(None);
        };
        if (self.is_gradual(given) || self.is_gradual(function.type_))
            && !self.mentions_unknown(function.type_)
        {
            return self.gradual_application(callee, function, argument, found, given);
        }
        match self.call(function.type_, given)? {
            Ok(result) => self
                .fork_on_call(function.type_, argument)
                .map(|()| Some(result)),
            Err(call) => self
                .refuse_argument(callee, function, argument, found, &call)
                .map(|()| None),
        }
    }

    /// Where no instance fits as it is, each variable stands for `Dyn`.
    fn gradual_application(
        &mut self,
        callee: &Term,
        function: Written,
        argument: &Rc<Term>,
        found: Found,
        given: Type,
    ) -> Fallible<Known> {
        let types = self.types();
        let arrows = types.interfaces(function.type_)?.concat();
        let domain = types.domain(function.type_)?;
        // A dynamic function is only sure to fit `'a -> 'b` if `'a` is empty.
        let takes_function = types.higher_order_domain(function.type_)? != Type::EMPTY;
        let is_vague = types.is_dynamic(given) && (takes_function || types.has_arrows(domain)?);
        if !is_vague && let Ok(result) = self.call(function.type_, given)? {
            let is_open = arrows.len() > 1 && self.is_gradual(given);
            return Ok(Some(if is_open {
                self.made_dynamic(result)?
            } else {
                result
            }));
        }
        // Static data needs no check to go where `Dyn` is taken, so the variables can still be solved.
        let results_are_static = !arrows.iter().any(|&[_, result]| self.is_gradual(result));
        if results_are_static && !self.is_gradual(given) && !self.types().has_arrows(given)? {
            let taking_any = self.types().without_dynamic(function.type_)?;
            if let Ok(result) = self.call(taking_any, given)? {
                return Ok(Some(result));
            }
        }
        let instance = self.with_dynamic_instance(function.type_)?;
        let mut domain = self.types().higher_order_domain(instance)?;
        if !is_vague || !self.is_consistent(given, domain)? {
            domain = self.types().domain(instance)?;
        }
        let expected = Expectation::new(domain, Demand::Argument { callee: callee.at });
        let given = self.require(argument, found, expected)?;
        given.map(|given| self.applied(instance, given)).transpose()
    }

    fn refuse_argument(
        &mut self,
        callee: &Term,
        function: Written,
        argument: &Rc<Term>,
        found: Found,
        call: &Call,
    ) -> Fallible<()> {
        let demand = Demand::Argument { callee: callee.at };
        let loosest = Written {
            type_: self.loosest_domain(function.type_)?,
            ..function
        };
        // A part that no instance could take is marked like any other that does not fit.
        if !self.unknowns.is_trial
            && self
                .require(argument, found, Expectation::new(loosest, demand))?
                .is_none()
        {
            return Ok(());
        }
        self.report(argument.at, |checker| {
            checker.no_instance(argument.at, demand, function, call)
        })
    }
}
