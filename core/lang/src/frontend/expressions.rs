//! The phrases that compute something: expressions, and `let p = e`.

use super::gradual::inserted_checks;
use super::{Checking, Definition, Event, Job, Named, Runnable, Topic};
use crate::checker::{Captures, Checked, Verdict, check, check_definition, trust_definition};
use crate::evidence::{Origin, Tested};
use crate::ids::GlobalId;
use crate::operators::ByType;
use crate::patterns::Pattern;
use crate::problem::{Fallible, Problem};
use crate::program::Meaning;
use crate::resolve::{Binder, Resolver};
use crate::source::Location;
use crate::syntax::ast::{self, Phrase};
use crate::term::{Form, Term};
use crate::typed::Accepted;
use setwise_report::AnswerKind;
use setwise_types::{Type, Written};
use std::rc::Rc;

pub(super) struct Resolved {
    /// `None` if a limit was reached before there was one.
    pub(super) term: Option<Rc<Term>>,
    pub(super) errors: Vec<Problem>,
    warnings: Vec<Problem>,
}

/// A term after resolving and checking.
pub(super) struct Examined {
    /// `None` if a limit was reached before there was one.
    term: Option<Rc<Term>>,
    pub(super) runnable: Option<Runnable>,
    /// Its errors or, if it has none, its warnings.
    pub(super) problems: Vec<Problem>,
}

/// The type that `let p : t = e` or `let p :? t = e` declares. It holds even if `e` is wrong.
fn declared_type(phrase: &Phrase, subject: &Term) -> Option<Written> {
    let Form::ByType {
        operator: ByType::Ascribe | ByType::Check,
        written,
        operand,
    } = &subject.form
    else {
        return None;
    };
    let is_read_surely = |error: &Problem| {
        error
            .location()
            .is_some_and(|at| written.at.end <= operand.at.start && operand.at.start <= at.start)
    };
    phrase
        .error
        .as_ref()
        .is_none_or(is_read_surely)
        .then_some(written.written())
}

impl Checking<'_> {
    /// Resolves and checks the term of a phrase, and keeps its typed tree for hover and Why.
    pub(super) fn examine(
        &mut self,
        phrase: &Phrase,
        computes: bool,
        resolve: impl FnOnce(&mut Resolver<'_>) -> Fallible<Rc<Term>>,
    ) -> Examined {
        let resolved = self.resolve(resolve);
        self.check(phrase, computes, resolved)
    }

    pub(super) fn resolve(
        &mut self,
        resolve: impl FnOnce(&mut Resolver<'_>) -> Fallible<Rc<Term>>,
    ) -> Resolved {
        let mut resolver = Resolver::new(self.program);
        let outcome = resolve(&mut resolver);
        let Resolver {
            mut errors,
            warnings,
            ..
        } = resolver;
        let term = self
            .within_budget(outcome)
            .map_err(|fatal| errors.push(fatal))
            .ok();
        Resolved {
            term,
            errors,
            warnings,
        }
    }

    pub(super) fn check(
        &mut self,
        phrase: &Phrase,
        computes: bool,
        resolved: Resolved,
    ) -> Examined {
        let Resolved {
            term,
            mut errors,
            mut warnings,
        } = resolved;
        let Some(term) = term else {
            return Examined {
                term: None,
                runnable: None,
                problems: errors,
            };
        };
        let is_whole = phrase.error.is_none()
            && !term
                .subterms()
                .any(|part| matches!(part.form, Form::Broken { .. }));
        let Checked { tree, verdict } = check(self.program, &term);
        self.note_subject(
            phrase.at,
            Topic::Term {
                tree,
                is_steppable: computes && is_whole,
            },
        );
        match verdict {
            // What is broken lies in a branch that nothing reaches.
            Verdict::Accepted { .. } if !is_whole => Examined {
                term: Some(term),
                runnable: None,
                problems: errors,
            },
            Verdict::Accepted {
                accepted,
                warnings: more,
            } => {
                warnings.extend(more);
                Examined {
                    term: Some(term),
                    runnable: Some(Runnable::Accepted(accepted)),
                    problems: warnings,
                }
            }
            Verdict::Refused { errors: more } => {
                errors.extend(more);
                let runnable =
                    (is_whole && self.is_lenient).then(|| Runnable::Refused(term.clone()));
                Examined {
                    term: Some(term),
                    runnable,
                    problems: errors,
                }
            }
        }
    }

    pub(super) fn expression(&mut self, phrase: &Phrase, expression: &ast::Expression) {
        let examined = self.examine(phrase, true, |resolver| resolver.term(expression));
        self.complain(phrase, examined.problems);
        if let Some(runnable) = examined.runnable {
            let mut answer = self.new_answer(AnswerKind::Expression, phrase.at);
            self.program.show_type(&mut answer, runnable.written());
            answer.checks = inserted_checks(self.program, runnable.casts());
            self.events.push(Event::Job(Job::Expression {
                at: phrase.at,
                runnable,
                answer,
            }));
        } else {
            self.events.push(Event::Skipped);
        }
    }

    pub(super) fn definition(
        &mut self,
        phrase: &Phrase,
        written: &ast::Pattern,
        subject: &ast::Expression,
    ) {
        let mut resolver = Resolver::new(self.program);
        let binder = resolver.binder(written);
        let mut errors = resolver.errors;
        let binder = match self.within_budget(binder) {
            Ok(binder) => binder,
            Err(fatal) => {
                let binder = Resolver::new(self.program).broken_binder(written);
                self.bind_names(&binder, None);
                return self.complain(phrase, vec![fatal]);
            }
        };
        let is_pattern_whole = matches!(binder, Binder::Pattern(_));
        let Examined {
            term,
            mut runnable,
            problems,
        } = self.examine(phrase, is_pattern_whole, |resolver| resolver.term(subject));
        if let (Some(Runnable::Accepted(accepted)), Binder::Pattern(pattern)) =
            (&mut runnable, &binder)
        {
            errors.extend(trust_definition(self.program, accepted, pattern).err());
        }
        let mut warnings = Vec::new();
        let input = if let Some(Runnable::Accepted(accepted)) = &runnable {
            warnings = problems;
            Some(accepted.written)
        } else {
            errors.extend(problems);
            self.renew_budget();
            runnable
                .as_ref()
                .map(Runnable::written)
                .or_else(|| declared_type(phrase, term.as_ref()?))
        };

        let mut types = None;
        if let (Binder::Pattern(pattern), Some(input)) = (&binder, input) {
            let outcome = check_definition(self.program, pattern, input);
            match self.within_budget(outcome) {
                Ok(Captures {
                    types: captured,
                    warnings: more,
                }) => {
                    types = Some(captured);
                    warnings.extend(more);
                }
                // Nothing is known of a refused subject, so it is no news that the pattern may fail.
                Err(_) if matches!(runnable, Some(Runnable::Refused(_))) => {}
                Err(problem) => errors.push(problem),
            }
            if types.is_none() && self.is_lenient {
                runnable = runnable.map(|runnable| Runnable::Refused(runnable.term().clone()));
                types = Some(vec![Type::ANY.into(); pattern.variables.len()]);
            }
        }
        let is_sound = errors.is_empty() && types.is_some();
        self.complain(phrase, if is_sound { warnings } else { errors });

        let globals = self.bind_names(&binder, types);
        if let (Binder::Pattern(pattern), Some(subject), Some(globals)) =
            (binder, runnable, globals)
        {
            if let Runnable::Accepted(accepted) = &subject {
                self.note_origin(&globals, &pattern, accepted);
            }
            let mut names: Vec<Named> = globals
                .into_iter()
                .map(|global| self.named(AnswerKind::Binding, global, phrase.at))
                .collect();
            if let Some(first) = names.first_mut() {
                first.answer.checks = inserted_checks(self.program, subject.casts());
            }
            let input = subject.written().type_;
            self.events.push(Event::Job(Job::Definition(Definition {
                at: phrase.at,
                subject,
                pattern,
                input,
                names,
            })));
        } else {
            self.events.push(Event::Skipped);
        }
    }

    /// Lets a later test on one of these globals narrow the others, and the globals that they come from.
    fn note_origin(&mut self, globals: &[GlobalId], pattern: &Rc<Pattern>, accepted: &Accepted) {
        let root = &accepted.tree.root;
        let mentions_global = root
            .subterms()
            .any(|part| matches!(part.form, Form::Global { .. }));
        if !mentions_global && globals.len() < 2 {
            return;
        }
        let origin = Rc::new(Origin {
            names: globals.iter().copied().map(Tested::Global).collect(),
            pattern: Some(pattern.clone()),
            matched: accepted.written.type_,
            subject: Some(root.clone()),
            evidence: Some(accepted.tree.evidence.clone()),
        });
        self.program
            .origins
            .extend(globals.iter().map(|&global| (global, origin.clone())));
    }

    /// Makes globals of the variables of a pattern. Without their types, it marks them as broken.
    fn bind_names(
        &mut self,
        binder: &Binder,
        types: Option<Vec<Written>>,
    ) -> Option<Vec<GlobalId>> {
        let names: Vec<_> = binder
            .variables()
            .iter()
            .map(|&variable| self.program.binder(variable).clone())
            .collect();
        let Some(types) = types else {
            names
                .iter()
                .for_each(|own| self.program.declare(&own.name, Meaning::BrokenValue));
            return None;
        };
        Some(
            names
                .iter()
                .zip(types)
                .map(|(own, type_)| self.add_global(&own.name, own.at, type_))
                .collect(),
        )
    }

    pub(super) fn add_global(&mut self, name: &str, at: Location, type_: Written) -> GlobalId {
        let global = self.program.add_global(name, at, type_);
        self.note_subject(at, Topic::Global { global });
        global
    }

    pub(super) fn named(&mut self, kind: AnswerKind, global: GlobalId, at: Location) -> Named {
        let mut answer = self.new_answer(kind, at);
        answer.name = Some(self.program.global(global).name.clone());
        self.program
            .show_type(&mut answer, self.program.global(global).written());
        Named { global, answer }
    }
}
