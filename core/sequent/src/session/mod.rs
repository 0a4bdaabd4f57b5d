//! Takes a program phrase by phrase: parse, check, run, report.
//!
//! Invariant: an error costs only its own phrase, and those that use a name that it failed to define.

mod actions;
mod inspection;
mod stepping;

use crate::Calculus;
use crate::check::{Checker, Definition, Kind, Typed, is_type};
use crate::form::Form;
use crate::machine::expanded;
use crate::print::print;
use crate::syntax::{Action, Parser, Phrase};
use crate::tree::Tree;
use setwise_companion::{Budget, Fallible, Fault, Location, PhraseTaker, Reporter};
use setwise_report::{Answer, AnswerKind, Code, Host, Limits, Mode, Span};

/// A node that the checker visits costs about this much of the work that the limit counts.
const NODE_COST: u64 = 10;

struct Topic {
    at: Location,
    phrase: Phrase,
    calculus: Calculus,
}

/// A program that can be added to.
pub struct Session<'h> {
    reporter: Reporter<'h>,
    limits: Limits,
    calculus: Calculus,
    definitions: Vec<Definition>,
    /// The declarations of symbols that the next source can put back by repeating them.
    restorable: Vec<Definition>,
    uses: Vec<(Location, Location)>,
    topics: Vec<Topic>,
    /// The phrase that a viewer wants to step through and, once it is reached, its trace.
    wanted: Option<Span>,
    trace: Option<stepping::Trace>,
}

/// What a phrase acts on, once checked, with its type or formula.
pub(crate) fn checked_subject(
    checker: &mut Checker<'_>,
    action: Action,
    subject: &Tree,
    annotation: Option<&Tree>,
) -> Fallible<Typed> {
    [subject]
        .into_iter()
        .chain(annotation)
        .try_for_each(|tree| checker.admit(tree, None))?;
    checker.top = annotation
        .map(|annotation| checker.classifier(annotation))
        .transpose()?;
    let typed = match checker.top.clone() {
        Some(goal) if subject.form == Form::Cut => Typed {
            tree: checker.command(subject)?,
            classifier: goal,
        },
        Some(goal) => Typed {
            tree: checker.check(subject, &goal)?,
            classifier: goal,
        },
        None => checker.infer(subject)?,
    };
    let fits = match action {
        Action::Evaluate => is_type(&typed.classifier),
        Action::Run | Action::Translate | Action::RunImage => !is_type(&typed.classifier),
        Action::Machine => !is_type(&typed.classifier) || subject.form != Form::Cut,
    };
    if !fits {
        return Err(Fault::new(
            Code::Type,
            subject.at,
            "‘eval’ is for terms, and ‘run’ and ‘cps’ are for proofs and commands",
        ));
    }
    Ok(typed)
}

impl<'h> PhraseTaker<'h> for Session<'h> {
    fn reporter(&mut self) -> &mut Reporter<'h> {
        &mut self.reporter
    }

    fn take_phrases(&mut self, text: &str, file: u32, mode: Mode) -> Fallible<()> {
        self.topics.clear();
        let mut parser = Parser::new(text, file, &mut self.definitions, self.limits.nesting)?;
        while let Some((at, phrase)) = parser.next_phrase().filter(|_| self.trace.is_none()) {
            std::mem::swap(&mut self.definitions, &mut parser.definitions);
            if let Err(fault) = phrase.and_then(|phrase| self.phrase(phrase, at, mode)) {
                self.reporter.complain(fault, at);
                self.definitions.extend(parser.defined.take());
            }
            std::mem::swap(&mut self.definitions, &mut parser.definitions);
        }
        self.definitions = parser.definitions;
        self.uses = parser.uses;
        self.restorable.clear();
        Ok(())
    }
}

impl<'h> Session<'h> {
    pub fn new(host: Box<dyn Host + 'h>, limits: Limits) -> Self {
        Self {
            reporter: Reporter::new(host),
            limits,
            calculus: Calculus::Arithmetic,
            definitions: Vec::new(),
            restorable: Vec::new(),
            uses: Vec::new(),
            topics: Vec::new(),
            wanted: None,
            trace: None,
        }
    }

    /// Marking reads a lesson's program again after the answer. Its symbols must be those that the answer used.
    pub fn restore_built_ins(&mut self) {
        self.restorable = self
            .definitions
            .iter()
            .filter(|definition| definition.symbol().is_some())
            .cloned()
            .collect();
    }

    /// The first restorable declaration that this one repeats, or else this one.
    fn restored(&mut self, definition: Definition) -> Fallible<Definition> {
        if definition.symbol().is_some() {
            for position in 0..self.restorable.len() {
                if self
                    .checker(self.calculus)
                    .is_repetition(&self.restorable[position], &definition)?
                {
                    return Ok(Definition {
                        at: definition.at,
                        ..self.restorable.remove(position)
                    });
                }
            }
        }
        Ok(definition)
    }

    fn checker(&self, calculus: Calculus) -> Checker<'_> {
        Checker::new(
            &self.definitions,
            calculus,
            Budget(self.limits.type_work / NODE_COST),
            self.limits.nesting,
        )
    }

    fn phrase(&mut self, phrase: Phrase, at: Location, mode: Mode) -> Fallible<()> {
        self.topics.push(Topic {
            at,
            phrase: phrase.clone(),
            calculus: self.calculus,
        });
        let mut answer = Answer::new(AnswerKind::Expression, self.reporter.texts.span(at));
        let mut outcome = Ok(());
        match phrase {
            Phrase::Calculus(calculus) => self.calculus = calculus,
            Phrase::Define(written) => {
                let definition = self.checker(self.calculus).definition(&written)?;
                let definition = self.restored(definition)?;
                let is_named = definition
                    .body
                    .as_ref()
                    .is_some_and(|body| matches!(body.form, Form::Named(_)));
                answer.kind = AnswerKind::Function;
                answer.name = Some(definition.name.to_string());
                answer.type_ = definition
                    .classifier
                    .as_ref()
                    .filter(|_| is_named)
                    .map(|classifier| self.shown(classifier));
                self.definitions.push(definition);
            }
            Phrase::Act(action, subject, annotation) => {
                let Typed {
                    tree: checked,
                    classifier,
                } = checked_subject(
                    &mut self.checker(self.calculus),
                    action,
                    &subject,
                    annotation.as_ref(),
                )?;
                checked.check_bounds(self.limits.nesting)?;
                answer.type_ = Some(self.shown(&classifier));
                outcome = self.act(
                    action,
                    Typed {
                        tree: expanded(&checked),
                        classifier,
                    },
                    &mut answer,
                    mode,
                );
            }
        }
        if answer.type_.is_some() {
            self.reporter.answer(answer);
        }
        outcome
    }

    fn shown(&self, tree: &Tree) -> String {
        print(tree, self.limits.value_length).text
    }

    /// The names in scope at the end of the program, each with whether it is a predicate.
    pub fn names(&self) -> Vec<(String, bool)> {
        self.definitions
            .iter()
            .map(|definition| {
                (
                    definition.name.to_string(),
                    definition.kind == Kind::Predicate,
                )
            })
            .collect()
    }
}
