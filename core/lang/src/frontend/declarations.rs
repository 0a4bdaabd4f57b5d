//! A run of `type` phrases, which may refer to each other.

use super::{Checking, Topic};
use crate::problem::Problem;
use crate::program::Meaning;
use crate::resolve::Resolver;
use crate::syntax::ast::{Definition, Pattern, PatternForm, Phrase, PhraseForm};
use crate::term::WrittenType;
use setwise_report::Code;
use setwise_types::Type;

/// An emptiness that takes more work than this to decide is simply not warned of.
const WORK_ON_EMPTINESS: u64 = 1 << 20;

#[derive(Clone, Copy)]
struct Declaration<'p> {
    phrase: &'p Phrase,
    definition: &'p Definition<Pattern>,
}

impl Checking<'_> {
    pub(super) fn type_group(&mut self, phrases: &[Phrase]) {
        let mut group = Vec::new();
        for phrase in phrases {
            let PhraseForm::Type(definition) = &phrase.form else {
                continue;
            };
            let declaration = Declaration { phrase, definition };
            if phrase.error.is_some() {
                self.refuse(declaration, Vec::new());
            } else {
                self.program
                    .type_declarations
                    .insert(definition.name.text.clone(), definition.name.at);
                group.push(declaration);
            }
        }
        let types = self.solve_sound_part(&mut group);
        // All are declared first: each subject keeps the notation, and a later change would copy it.
        for (declaration, declared) in group.iter().zip(&types) {
            let name = &declaration.definition.name.text;
            self.program.declare(name, Meaning::Type(declared.type_));
            self.program.types.define_name(name, declared.written());
        }
        for (declaration, declared) in group.into_iter().zip(types) {
            self.note_subject(
                declaration.definition.name.at,
                Topic::Declaration {
                    written: declared.written(),
                },
            );
            self.warn_if_empty(declaration, declared.type_);
        }
    }

    fn refuse(&mut self, declaration: Declaration<'_>, errors: Vec<Problem>) {
        self.program
            .declare(&declaration.definition.name.text, Meaning::BrokenType);
        self.complain(declaration.phrase, errors);
    }

    /// Faulty definitions are dropped and the rest tried again, so that they take only their users with them.
    fn solve_sound_part(&mut self, group: &mut Vec<Declaration<'_>>) -> Vec<WrittenType> {
        while !group.is_empty() {
            let definitions: Vec<_> = group
                .iter()
                .map(|declaration| declaration.definition)
                .collect();
            let mut resolver = Resolver::new(self.program);
            let outcome = resolver.type_group(&definitions);
            let mut errors = resolver.errors;
            match self.within_budget(outcome) {
                Ok(types) => return types,
                Err(problem) => errors.push(problem),
            }
            let count = group.len();
            for declaration in std::mem::take(group) {
                let is_own = |error: &mut Problem| {
                    error
                        .location()
                        .is_some_and(|at| declaration.phrase.at.contains(at))
                };
                let own: Vec<Problem> = errors.extract_if(.., is_own).collect();
                if own.is_empty() {
                    group.push(declaration)
                } else {
                    self.refuse(declaration, own)
                }
            }
            // An error that lies in none of them, such as a limit, is that of all.
            if group.len() == count {
                for declaration in std::mem::take(group) {
                    self.refuse(declaration, std::mem::take(&mut errors));
                }
            }
        }
        Vec::new()
    }

    fn warn_if_empty(&mut self, declaration: Declaration<'_>, type_: Type) {
        let Definition { name, body } = declaration.definition;
        let is_meant = matches!(&body.form, PatternForm::Name(other) if other == "Empty");
        if is_meant
            || self
                .program
                .types
                .attempt(WORK_ON_EMPTINESS, |types| types.is_empty(type_))
                != Some(true)
        {
            return;
        }
        let mut warning = Problem::new(
            Code::EmptyType,
            name.at,
            format!("the type ‘{}’ has no value", name.text),
        );
        if body.names().iter().any(|used| used.text == name.text) {
            warning =
                warning.with_hint("values are finite, so a recursion needs a case that ends it");
        }
        self.complain(declaration.phrase, vec![warning]);
    }
}
