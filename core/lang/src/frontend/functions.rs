//! A run of function declarations, which may call each other.

use super::annotations::annotation;
use super::gradual::inserted_checks;
use super::{Checking, Event, Job};
use crate::checker::{mark_cell_makers, propose};
use crate::ids::GlobalId;
use crate::inferred::Proposal;
use crate::problem::{Fallible, Problem};
use crate::program::Meaning;
use crate::resolve::Resolver;
use crate::syntax::ast::{self, Identifier, Phrase, PhraseForm};
use crate::term::{Form, Interface, Signature, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use setwise_report::AnswerKind;
use setwise_types::{Type, recursive_groups};
use std::rc::Rc;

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
        if let Err(problem) = self.infer_and_mark(&terms) {
            for (declaration, (_, resolved)) in group.iter().zip(&mut bodies) {
                self.program
                    .declare(&declaration.name.text, Meaning::BrokenValue);
                resolved.term = None;
                resolved.errors.push(problem.clone());
            }
        }
        let mut functions = Vec::new();
        for (declaration, (global, resolved)) in group.iter().zip(bodies) {
            let phrase = declaration.phrase;
            self.renew_budget();
            let proposal = resolved
                .term
                .as_ref()
                .and_then(|term| self.program.proposals.get(&term.id))
                .cloned();
            let examined = self.check(phrase, false, resolved);
            self.complain(phrase, examined.problems);
            if let Some((global, runnable)) = global.zip(examined.runnable) {
                let mut named = self.named(AnswerKind::Function, global, phrase.at);
                if let (Some(Proposal::Interface(inferred)), Form::Function { function, .. }) =
                    (&proposal, &runnable.term().form)
                {
                    named.answer.annotation = annotation(self.program, function, inferred);
                }
                named.answer.checks = inserted_checks(self.program, runnable.casts());
                functions.push((named, runnable));
            }
            if let Some(global) = global
                && self.program.global(global).is_unknown
            {
                self.program
                    .declare(&declaration.name.text, Meaning::BrokenValue);
            }
        }
        self.events.push(Event::Job(Job::Functions(functions)));
    }

    /// Infers the functions that have no interface, each after those that it calls, and marks the makers of cells.
    fn infer_and_mark(&mut self, group: &[(GlobalId, Rc<Term>)]) -> Fallible<()> {
        let sketched: Vec<_> = group
            .iter()
            .filter(|(global, _)| self.program.global(*global).is_unknown)
            .cloned()
            .collect();
        let positions: FxHashMap<GlobalId, usize> = sketched
            .iter()
            .enumerate()
            .map(|(index, (global, _))| (*global, index))
            .collect();
        let calls: Vec<Vec<usize>> = sketched
            .iter()
            .map(|(_, term)| {
                term.globals()
                    .filter_map(|global| positions.get(&global).copied())
                    .collect()
            })
            .collect();
        for members in recursive_groups(&calls) {
            let members: Vec<_> = members
                .into_iter()
                .map(|index| sketched[index].clone())
                .collect();
            self.renew_budget();
            mark_cell_makers(self.program, group)?;
            let is_whole = members
                .iter()
                .all(|(_, term)| matches!(term.form, Form::Function { .. }));
            let proposals = if is_whole {
                propose(self.program, &members)?
            } else {
                vec![Proposal::Unknown; members.len()]
            };

            for ((global, term), proposal) in members.iter().zip(proposals) {
                self.adopt(*global, &proposal);
                self.program.proposals.insert(term.id, proposal);
            }
        }
        Ok(mark_cell_makers(self.program, group)?)
    }

    fn declare_function(&mut self, name: &Identifier, signature: &Signature) -> GlobalId {
        match signature.interface {
            Interface::Declared { written, .. } => self.add_global(&name.text, name.at, written),
            Interface::Sketched(_) => {
                let global = self.add_global(&name.text, name.at, Type::FUNCTION.into());
                self.program.globals[global.0].is_unknown = true;
                global
            }
        }
    }

    /// Gives a global the type that was proposed for it.
    fn adopt(&mut self, global: GlobalId, proposal: &Proposal) {
        let own = &mut self.program.globals[global.0];
        own.is_unknown = true;
        if let Proposal::Interface(inferred) = proposal {
            own.type_ = inferred.type_(&mut self.program.types);
            own.writing = inferred.writing;
            own.is_unknown = false;
        }
    }

    fn header(&mut self, Declaration { name, function, .. }: Declaration<'_>) -> Header {
        self.renew_budget();
        let mut resolver = Resolver::new(self.program);
        let outcome = resolver.signature(function);
        let mut errors = resolver.errors;

        let declared = match self.within_budget(outcome) {
            Ok(found) => {
                found.map(|signature| (self.declare_function(name, &signature), signature))
            }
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
