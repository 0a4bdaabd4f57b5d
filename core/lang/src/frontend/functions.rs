//! A run of function declarations, which may call each other.

use super::{Checking, Event, Job};
use crate::checker::mark_cell_makers;
use crate::ids::GlobalId;
use crate::problem::Problem;
use crate::program::Meaning;
use crate::resolve::Resolver;
use crate::syntax::ast::{self, Identifier, Phrase, PhraseForm};
use crate::term::Signature;
use rustc_hash::FxHashSet;
use setwise_report::AnswerKind;
use setwise_types::Written;

#[derive(Clone, Copy)]
struct Declaration<'p> {
    phrase: &'p Phrase,
    name: &'p Identifier,
    function: &'p ast::Function,
}

/// What is known of a function before any body of its group is looked at.
struct Header {
    /// `None` if its interface has an error.
    declared: Option<(GlobalId, Signature)>,
    errors: Vec<Problem>,
}

impl Checking<'_> {
    pub(super) fn function_group(&mut self, phrases: &[Phrase]) {
        let mut group = Vec::new();
        let mut names = FxHashSet::default();
        for phrase in phrases {
            let PhraseForm::Function { name, function } = &phrase.form else {
                continue;
            };
            // A name declared again starts a new group, so that each use has one meaning.
            if names.contains(&name.text) {
                self.distinct_functions(&std::mem::take(&mut group));
                names.clear();
            }
            names.insert(&name.text);
            group.push(Declaration {
                phrase,
                name,
                function,
            });
        }
        self.distinct_functions(&group);
    }

    fn distinct_functions(&mut self, group: &[Declaration<'_>]) {
        let headers: Vec<Header> = group
            .iter()
            .map(|&declaration| self.header(declaration))
            .collect();
        let mut bodies = Vec::new();
        for (declaration, Header { declared, errors }) in group.iter().zip(headers) {
            let (global, signature) = declared.unzip();
            self.renew_budget();
            let mut resolved = self.resolve(|resolver| {
                resolver.declared_function(declaration.function, signature, declaration.phrase.at)
            });
            resolved.errors.extend(errors);
            bodies.push((global, resolved));
        }
        let terms: Vec<_> = bodies
            .iter()
            .filter_map(|(global, resolved)| global.zip(resolved.term.clone()))
            .collect();
        self.renew_budget();
        if let Err(exhausted) = mark_cell_makers(self.program, &terms) {
            for (declaration, (_, resolved)) in group.iter().zip(&mut bodies) {
                self.program
                    .declare(&declaration.name.text, Meaning::BrokenValue);
                resolved.term = None;
                resolved.errors.push(exhausted.into());
            }
        }
        let mut functions = Vec::new();
        for (declaration, (global, resolved)) in group.iter().zip(bodies) {
            let phrase = declaration.phrase;
            self.renew_budget();
            let examined = self.check(phrase, false, resolved);
            self.complain(phrase, examined.problems);
            if let Some((global, runnable)) = global.zip(examined.runnable) {
                functions.push((
                    self.named(AnswerKind::Function, global, phrase.at),
                    runnable,
                ));
            }
        }
        self.events.push(Event::Job(Job::Functions(functions)));
    }

    fn header(&mut self, Declaration { name, function, .. }: Declaration<'_>) -> Header {
        self.renew_budget();
        let mut resolver = Resolver::new(self.program);
        let outcome = resolver.signature(function);
        let mut errors = resolver.errors;

        let declared = match self.within_budget(outcome) {
            Ok(found) => found.map(|signature| {
                (
                    self.add_global(
                        &name.text,
                        name.at,
                        Written {
                            type_: signature.type_,
                            writing: signature.writing,
                        },
                    ),
                    signature,
                )
            }),
            Err(fatal) => {
                errors.push(fatal);
                None
            }
        };
        if declared.is_none() {
            self.program.declare(&name.text, Meaning::BrokenValue);
        }
        Header { declared, errors }
    }
}
