//! Recursive groups: runs of `type` phrases, and runs of function declarations.

use super::Session;
use crate::eval::Compiler;
use crate::explain::Topic;
use crate::legacy::Term;
use crate::problem::Problem;
use crate::program::Meaning;
use crate::resolve::Resolver;
use crate::syntax::ast::{Declared, Definition, Pattern, Phrase, PhraseForm};
use crate::typing::{Checker, Facts};

use rustc_hash::FxHashSet;
use setwise_report::{AnswerKind, Code};
use std::rc::Rc;

impl Session<'_> {
    /// Reports a phrase that did not parse, and marks the name that it would have declared.
    pub(super) fn broken(&mut self, phrase: &Phrase) {
        if let PhraseForm::Broken(problem, _) = &phrase.form {
            self.mark_broken(phrase);
            self.complain(problem.clone(), phrase.at);
        }
    }

    fn mark_broken(&mut self, phrase: &Phrase) {
        match &phrase.form {
            PhraseForm::Broken(_, Declared::Type(name)) => {
                self.runtime.program.declare(&name.text, Meaning::BrokenType)
            }
            PhraseForm::Broken(_, Declared::Value(name) | Declared::Function(name)) => {
                self.runtime.program.declare(&name.text, Meaning::BrokenValue)
            }
            _ => {}
        }
    }

    pub(super) fn type_group(&mut self, phrases: &[Phrase]) {
        phrases.iter().for_each(|phrase| self.broken(phrase));
        let mut group: Vec<&Definition<Pattern>> =
            phrases
                .iter()
                .filter_map(|phrase| {
                    if let PhraseForm::Type(definition) = &phrase.form { Some(definition) } else { None }
                })
                .collect();
        self.runtime
            .program
            .type_declarations
            .extend(group.iter().map(|Definition { name, .. }| (name.text.clone(), name.at)));
        // A faulty definition is dropped and the rest tried again, so that it takes only its users with it.
        let types = loop {
            let problem = match Resolver::new(&mut self.runtime.program).type_group(&group) {
                Ok(types) => break types,
                Err(problem) => problem,
            };
            let holds_fault = |Definition { name, body: definition }: &&Definition<Pattern>| {
                problem.location().is_some_and(|at| name.at.to(definition.at).contains(at))
            };
            let faulty = group.iter().position(holds_fault).map_or(0..group.len(), |index| index..index + 1);
            group.drain(faulty).for_each(|Definition { name, .. }| {
                self.runtime.program.declare(&name.text, Meaning::BrokenType)
            });
            self.complain(problem, phrases[0].at);
            if group.is_empty() {
                return;
            }
        };
        // All are declared first: each subject keeps the notation, and a later change would copy it.
        for (Definition { name, .. }, &type_) in group.iter().zip(&types) {
            self.runtime.program.declare(&name.text, Meaning::Type(type_));
        }
        for (Definition { name, body: definition }, type_) in group.into_iter().zip(types) {
            self.note_subject(name.at, Topic::Declaration(type_), false);
            // An emptiness that is too costly to decide is simply not warned of.
            let is_empty =
                self.runtime.program.types.attempt(1 << 20, |types| types.is_empty(type_)) == Some(true);
            if is_empty && self.runtime.program.sources.text(definition.at) != "Empty" {
                let warning =
                    Problem::new(Code::EmptyType, name.at, format!("the type ‘{}’ has no value", name.text));
                let is_recursive = self.runtime.program.sources.text(definition.at).contains(&name.text);
                self.complain(
                    if is_recursive {
                        warning.with_hint("values are finite, so a recursion needs a case that ends it")
                    } else {
                        warning
                    },
                    name.at,
                );
            }
        }
    }

    pub(super) fn function_group(&mut self, phrases: &[Phrase]) {
        // A name declared again starts a new group, so that each use has one meaning.
        let (mut names, mut start) = (FxHashSet::default(), 0);
        for (index, phrase) in phrases.iter().enumerate() {
            if let PhraseForm::Function(name, _) = &phrase.form
                && !names.insert(&name.text)
            {
                self.distinct_functions(&phrases[start..index]);
                (names, start) = ([&name.text].into_iter().collect(), index);
            }
        }
        self.distinct_functions(&phrases[start..]);
    }

    fn distinct_functions(&mut self, phrases: &[Phrase]) {
        let mut headers = Vec::new();
        for phrase in phrases {
            self.mark_broken(phrase);
            headers.push(match &phrase.form {
                PhraseForm::Function(name, function) => {
                    self.runtime.renew_budgets();
                    let program = &mut self.runtime.program;
                    let mut resolver = Resolver::new(program);
                    let signature = resolver
                        .signature(function)
                        .and_then(|signature| signature.ok_or_else(|| resolver.errors.remove(0)))
                        .inspect_err(|_| program.declare(&name.text, Meaning::BrokenValue));
                    signature.map(|signature| {
                        let schema = program.types.abstraction(signature.interface);
                        (program.add_global(&name.text, name.at, schema), function, signature)
                    })
                }
                PhraseForm::Broken(problem, _) => Err(problem.clone()),
                _ => Err(Problem::consequence(phrase.at)),
            });
        }
        let (mut facts, mut checked) = (Facts::default(), Vec::new());
        for (phrase, header) in phrases.iter().zip(headers) {
            self.runtime.renew_budgets();
            let outcome = header.and_then(|(global, function, signature)| {
                let mut resolver = Resolver::new(&mut self.runtime.program);
                let term = resolver.declared_function(function, Some(signature), phrase.at)?;
                let term = super::lowered(&mut resolver, &term)?;
                let mut warnings = resolver.warnings;
                self.note_subject(phrase.at, Topic::Term(term.clone(), vec![global]), false);
                let mut checker = Checker::new(&mut self.runtime.program);
                checker
                    .infer(&term)
                    .inspect_err(|_| checked.extend(self.is_lenient.then(|| (global, term.clone()))))?;
                warnings.extend(checker.warnings(&term));
                facts.absorb(checker.facts);
                checked.push((global, term));
                Ok(warnings)
            });
            match outcome {
                Ok(warnings) => self.warn(warnings, phrase.at),
                Err(problem) => self.complain(problem, phrase.at),
            }
        }
        let runnable = self.runnable(&checked);
        let mut functions = Vec::new();
        for (global, term) in runnable {
            let crate::term::Form::Function { function, .. } = &term.origin.form else { continue };
            let global = crate::ids::GlobalId(global);
            self.runtime.globals.define(&mut self.runtime.program, global, function.closure(Box::new([])));
            functions.push((global, function.clone()));
        }
        if !self.is_lenient {
            Compiler::new(&mut self.code, &mut self.runtime.program, &mut self.runtime.automata, &facts)
                .declarations(&functions);
        }
        for (global, term) in checked {
            self.report_global(AnswerKind::Function, global, term.at);
        }
    }

    /// The functions of a group that reach nothing broken. Also notes which of them reach an effect.
    fn runnable(&mut self, functions: &[(usize, Rc<Term>)]) -> Vec<(usize, Rc<Term>)> {
        let globals = &mut self.runtime.program.globals;
        let uses: Vec<_> = functions.iter().map(|(_, term)| term.uses()).collect();
        let mut runnable: FxHashSet<usize> =
            functions.iter().filter(|_| self.mode != super::Mode::Check).map(|function| function.0).collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for ((global, _), (used, has_effects)) in functions.iter().zip(&uses) {
                if used.iter().any(|other| {
                    self.runtime.globals.get(crate::ids::GlobalId(*other)).is_none()
                        && !runnable.contains(other)
                }) {
                    has_changed |= runnable.remove(global);
                }
                let has_effects = *has_effects || used.iter().any(|&other| globals[other].has_effects);
                has_changed |=
                    std::mem::replace(&mut globals[*global].has_effects, has_effects) != has_effects;
            }
        }
        functions.iter().filter(|function| runnable.contains(&function.0)).cloned().collect()
    }
}
