//! `#solve`: the instances under which some subtypings hold.

use crate::generics::free_names;
use crate::problem::Fallible;
use crate::program::Program;
use crate::resolve::Resolver;
use crate::syntax::ast::{Identifier, Inclusion};
use setwise_report::{Answer, AnswerKind};
use setwise_types::{Constraint, Tallied, TypeVariable};
use std::collections::BTreeMap;

/// What a `#solve` asks.
pub(crate) struct Equations {
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) unknowns: Vec<TypeVariable>,
    /// The names of all its variables, fixed or not.
    pub(crate) names: Vec<String>,
}

impl Equations {
    /// Without a list of unknowns, every variable is one.
    pub(super) fn resolve(
        resolver: &mut Resolver<'_>,
        inclusions: &[Inclusion],
        unknowns: Option<&[Identifier]>,
    ) -> Fallible<Self> {
        let listed = unknowns
            .map(|names| resolver.bind_distinct_variables(names))
            .transpose()?;
        let mut constraints = Vec::new();
        for Inclusion { small, large } in inclusions {
            let mut side = |written: &crate::syntax::ast::Pattern| {
                let type_ = resolver.type_(written)?;
                if resolver.program.types.is_gradual(type_) {
                    let problem = crate::problem::Problem::new(
                        setwise_report::Code::IllFormed,
                        written.at,
                        "‘#solve’ is about static types",
                    );
                    return Err(problem.with_hint("put an unknown such as 'a in place of ‘Dyn’"));
                }
                Ok(type_)
            };
            constraints.push(Constraint {
                small: side(small)?,
                large: side(large)?,
            });
        }
        let all = &resolver.type_variables;
        let names = all
            .iter()
            .map(|&variable| resolver.program.types.variable_name(variable).to_owned())
            .collect();
        Ok(Self {
            constraints,
            unknowns: listed.unwrap_or_else(|| all.clone()),
            names,
        })
    }

    pub(super) fn answer(&self, program: &mut Program, answer: &mut Answer) -> Fallible<()> {
        let tallying = program.types.tally(&self.constraints, &self.unknowns)?;
        answer.kind = AnswerKind::Verdict;
        answer.holds = Some(!tallying.solutions.is_empty());
        answer.solutions = Some(
            tallying
                .solutions
                .iter()
                .map(|solution| self.printed(program, solution))
                .collect(),
        );
        Ok(())
    }

    /// Where an unknown occurs in a solution it may be anything, so there it is printed as a new variable.
    pub(crate) fn printed(
        &self,
        program: &mut Program,
        solution: &Tallied,
    ) -> BTreeMap<String, String> {
        let types = &mut program.types;
        let mut notation = (*program.notation).clone();
        let occurring: Vec<TypeVariable> = solution
            .substitution
            .iter()
            .flat_map(|(_, type_)| types.variables(type_))
            .collect();
        let renamed = solution
            .bounds
            .iter()
            .filter(|bounds| occurring.contains(&bounds.variable));
        for (bounds, name) in renamed.zip(free_names(&self.names)) {
            notation.name_variable(bounds.variable, &name);
        }
        let binding = |(variable, type_)| {
            (
                format!("'{}", types.variable_name(variable)),
                types.print(type_, &notation),
            )
        };
        solution.substitution.iter().map(binding).collect()
    }
}
