//! The wording of errors that involve type variables.

use super::super::expectation::{Demand, Expectation};
use super::super::messages::{EXPECTED, FOUND, Label};
use super::super::state::Checker;
use super::MOST_COPIES;
use crate::evidence::Call;
use crate::excerpt::abridge;
use crate::problem::{Fallible, Problem};
use crate::source::Location;
use setwise_report::Code;
use setwise_report::text::bindings;
use setwise_types::{Bounds, Constraint, Type, TypeVariable, Written};

const LOWER: Label = Label {
    exact: "must hold",
    widened: "must hold a subtype of",
};
const UPPER: Label = Label {
    exact: "but be within",
    widened: "but be within a subtype of",
};

impl Checker<'_> {
    /// Words an error with different names for all the variables of some types.
    pub(in crate::checker) fn naming_apart(
        &mut self,
        shown: &[Type],
        word: impl FnOnce(&mut Self) -> Fallible<Problem>,
    ) -> Fallible<Problem> {
        let mut variables: Vec<TypeVariable> = self.rigid.clone();
        variables.extend(
            shown
                .iter()
                .flat_map(|&type_| self.program.types.variables(type_)),
        );
        let outer = self.program.name_apart(&variables);
        let problem = word(self);
        self.program.notation = outer;
        problem
    }

    /// For a call whose parts each fit some instance of the function, but not the same one.
    pub(in crate::checker) fn no_instance(
        &mut self,
        at: Location,
        demand: Demand,
        function: Written,
        call: &Call,
    ) -> Fallible<Problem> {
        let function_type = self.current(function.type_)?;
        let domain = self.types().domain(function_type)?;
        let expected = Written {
            type_: domain,
            writing: self.types().writing_of_domain(function.writing, domain),
        };
        self.naming_apart(&[call.function, call.argument], |checker| {
            let problem = Problem::new(Code::Type, at, checker.headline(demand));
            let problem = checker.with_type(problem, EXPECTED, expected);
            let problem = checker.with_type(problem, FOUND, call.argument.into());
            let problem = checker.with_clash(problem, call.constraint, &call.unknowns)?;
            Ok(checker.with_arrows(problem))
        })
    }

    /// For a value of which no instance meets an expectation.
    pub(in crate::checker) fn no_fitting_instance(
        &mut self,
        at: Location,
        found: Written,
        expected: Expectation,
    ) -> Fallible<Problem> {
        let fixed = self.fixed();
        let wanted = self.current(expected.type_)?;
        let general = self.for_tallying(found.type_)?;
        let general = fixed.apart_from(self.types(), general, wanted)?;
        let unknowns = fixed.flexible_in(self.types(), general);
        self.naming_apart(&[wanted, general], |checker| {
            let problem = Problem::new(Code::Type, at, checker.headline(expected.demand));
            let problem = checker.with_type(
                problem,
                EXPECTED,
                Written {
                    type_: wanted,
                    ..expected.written()
                },
            );
            let problem = checker.with_type(
                problem,
                FOUND,
                Written {
                    type_: general,
                    ..found
                },
            );
            let problem = checker.with_clash(
                problem,
                Constraint {
                    small: general,
                    large: wanted,
                },
                &unknowns,
            )?;
            Ok(checker.with_arrows(problem))
        })
    }

    /// Adds the bounds that contradict each other, and a value that is within the one and outside the other.
    fn with_clash(
        &mut self,
        mut problem: Problem,
        constraint: Constraint,
        flexible: &[TypeVariable],
    ) -> Fallible<Problem> {
        let mut weak = [
            self.types().variables(constraint.small),
            self.types().variables(constraint.large),
        ]
        .concat();
        weak.retain(|variable| self.weak.scopes.contains_key(variable));
        let tallying = self
            .types()
            .tally(&[constraint], &[flexible, &weak].concat())?;
        if !tallying.solutions.is_empty() {
            return Ok(problem.with_hint("the cell was made outside this function, so what it holds cannot depend on the function's type variables"));
        }
        let mut sides = constraint;
        if let Some(Bounds {
            variable,
            lower,
            upper,
            ..
        }) = tallying.clash
        {
            problem = problem.with_code("the variable", self.program.print_variable(variable));
            problem = self.with_type(problem, LOWER, lower.into());
            problem = self.with_type(problem, UPPER, upper.into());
            sides = Constraint {
                small: lower,
                large: upper,
            };
        }
        // What the other unknowns could be has been tried, so they are taken at their best.
        let is_unknown = |variable| flexible.contains(&variable) || weak.contains(&variable);
        let least = self.types().lower_bound(sides.small, is_unknown)?;
        let greatest = self.types().upper_bound(sides.large, is_unknown)?;
        if self.types().is_subtype(least, greatest)? {
            problem = self.with_example(problem, sides.small, sides.large)?;
        } else {
            problem = self
                .with_example(problem, least, greatest)?
                .with_failed_subtyping(least.into(), greatest.into());
        }
        let could_be_copied = self
            .program
            .types
            .mentions(constraint.small, |variable| flexible.contains(&variable));
        Ok(if !weak.is_empty() {
            problem.with_hint(
                "a cell holds one type: 'weak stands for what its uses so far have left open",
            )
        } else if tallying.clash.is_some() && could_be_copied {
            problem.with_prose(
                "note",
                format!("no instance fits, and nor do up to {MOST_COPIES} instances together"),
            )
        } else {
            problem
        })
    }

    /// Adds a value of `small` that is not in `large`, with the instance of their variables that shows it.
    pub(in crate::checker) fn with_example(
        &mut self,
        mut problem: Problem,
        small: Type,
        large: Type,
    ) -> Fallible<Problem> {
        let small = self.types().without_abstractions(small)?;
        let Some(refutation) = self.types().refute(small, large)? else {
            return Ok(problem);
        };
        let text = self
            .program
            .types
            .print_witness(refutation.witness, &self.program.notation);
        if let Some(instance) = refutation.instance.filter(|instance| !instance.is_empty()) {
            let instance = self.program.print_substitution(&instance);
            problem = problem.with_code("fails with", abridge(bindings(&instance, " and ")));
        }
        Ok(problem
            .with_code("for example", abridge(text.clone()))
            .with_witness(text))
    }
}
