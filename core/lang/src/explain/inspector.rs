//! Questions about a program that has been checked: why, what type, defined where.

use super::brief::Sides;
use super::{Explainer, LONGEST_QUOTE, Unopened};
use crate::excerpt::{abridge, one_line};
use crate::frontend::{Frontend, Subject, Topic};
use crate::problem::Fallible;
use crate::program::Program;
use crate::resolve::{NewVariables, Resolver};
use crate::source::Location;
use crate::syntax::Parser;
use crate::syntax::ast::Pattern;
use crate::term::WrittenType;
use setwise_report::{Derivation, Explanation, Hover, Limits, Section, Span, Steppable};
use setwise_types::{Notation, Writing, Written};
use std::rc::Rc;

/// Someone is waiting for the answer, so it gets less work than a phrase does.
const ALLOWANCE: u64 = 20_000_000;
const LONGEST_TITLE: usize = 80;

pub(crate) struct Inspector<'a> {
    pub(crate) program: &'a mut Program,
    pub(crate) subjects: &'a [Subject],
    pub(crate) limits: &'a Limits,
    pub(crate) unopened: &'a mut Vec<Unopened>,
}

/// A place as an entry of a menu.
pub(super) fn entry(program: &Program, at: Location) -> Steppable {
    Steppable {
        span: program.sources.span(at),
        text: one_line(program.sources.text(at), LONGEST_TITLE),
    }
}

/// The phrases that can be stepped through.
pub(crate) fn steppable(frontend: &Frontend) -> Vec<Steppable> {
    let is_offered = |subject: &&Subject| {
        matches!(
            subject.topic,
            Topic::Term {
                is_steppable: true,
                ..
            }
        ) && !frontend.program.sources.is_included(subject.at)
    };
    frontend
        .subjects
        .iter()
        .filter(is_offered)
        .map(|subject| entry(&frontend.program, subject.at))
        .collect()
}

/// The places of the questions and of the failed subtypings, in order.
pub(crate) fn explainable(frontend: &Frontend) -> Vec<Span> {
    let is_subtyping = |subject: &&Subject| {
        matches!(
            subject.topic,
            Topic::Question { .. } | Topic::Equations { .. } | Topic::Failure { .. }
        )
    };
    frontend
        .subjects
        .iter()
        .filter(is_subtyping)
        .map(|subject| frontend.program.sources.span(subject.at))
        .collect()
}

fn phrase_of(subject: &Subject) -> Location {
    if let Topic::Failure { phrase, .. } = subject.topic {
        phrase
    } else {
        subject.at
    }
}

impl Inspector<'_> {
    /// Does some work with the names that were in scope at the place in question.
    pub(super) fn with_notation<T>(
        &mut self,
        notation: Rc<Notation>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let latest = std::mem::replace(&mut self.program.notation, notation);
        self.program.types.set_budget(ALLOWANCE);
        self.program.types.set_room(self.limits.memory);
        let result = work(self);
        self.program.notation = latest;
        result
    }

    pub(super) fn explainer(&mut self) -> Explainer<'_> {
        Explainer {
            program: self.program,
            unopened: self.unopened,
            nearby: Writing::NONE,
        }
    }

    /// The syntax of a type or a pattern of the program.
    pub(super) fn reread(&mut self, at: Location) -> Fallible<Pattern> {
        let text = self.program.sources.file_of(at);
        Parser::reread(&text, at, &mut self.program.vocabulary, self.limits.nesting)
    }

    /// A side of a question with its writing, which checking does not spend time on. It has none if its
    /// names have come to mean something else.
    fn as_written(&mut self, side: WrittenType) -> Fallible<Written> {
        let uses = self.program.type_uses.len();
        let again = self.reread(side.at).and_then(|pattern| {
            Resolver::new(self.program).with_new_variables(NewVariables::Shared, |resolver| {
                resolver.written_type(&pattern)
            })
        });
        self.program.type_uses.truncate(uses);
        Ok(match again {
            Ok(again) if self.program.types.are_equivalent(again.type_, side.type_)? => {
                again.written()
            }
            Ok(_) | Err(_) => side.written(),
        })
    }

    fn question(
        &mut self,
        heading: &str,
        left: WrittenType,
        right: WrittenType,
    ) -> Fallible<Section> {
        let sides = Sides {
            left: self.as_written(left)?,
            right: self.as_written(right)?,
        };
        let mut section = self.explainer().comparison(heading, sides)?;
        let [left, right] =
            [left, right].map(|side| one_line(self.program.sources.text(side.at), LONGEST_QUOTE));
        let quoted = format!("{left} ≤ {right}");
        // The printer makes up its own names for those of a `where`.
        if quoted.contains(" where ") {
            for root in section.derivations.iter_mut().chain(&mut section.full) {
                root.judgement.clone_from(&quoted);
            }
        }
        Ok(section)
    }

    fn sections(&mut self, topic: &Topic, selection: Location) -> Fallible<Vec<Section>> {
        Ok(match *topic {
            Topic::Question {
                left,
                right,
                is_both_ways,
            } if self.program.types.is_gradual(left.type_)
                || self.program.types.is_gradual(right.type_) =>
            {
                let [left, right] = [self.as_written(left)?, self.as_written(right)?];
                let mut sections = self
                    .explainer()
                    .bounds_comparison("Gradual subtyping", Sides { left, right })?;
                if is_both_ways {
                    let swapped = Sides {
                        left: right,
                        right: left,
                    };
                    sections.extend(
                        self.explainer()
                            .bounds_comparison("The other way round", swapped)?,
                    );
                }
                sections
            }
            Topic::Question {
                left,
                right,
                is_both_ways: false,
            } => vec![self.question("Subtyping", left, right)?],
            Topic::Question {
                left,
                right,
                is_both_ways: true,
            } => vec![
                self.question("From left to right", left, right)?,
                self.question("The other way round", right, left)?,
            ],
            Topic::Failure { failed, .. } => {
                let sides = Sides {
                    left: failed.found,
                    right: failed.expected,
                };
                let types = &mut self.program.types;
                if types.is_gradual(sides.left.type_) || types.is_gradual(sides.right.type_) {
                    return self.explainer().consistency(sides);
                }
                vec![
                    self.explainer()
                        .comparison("What was found ≤ what is expected", sides)?,
                ]
            }
            Topic::Equations { ref equations } => self.explainer().equations(equations)?,
            Topic::Term { ref tree, .. } => self.explainer().expression(tree, selection)?,
            Topic::Global { .. } | Topic::Declaration { .. } => Vec::new(),
        })
    }

    /// Explains the question, the error or the expression at a place.
    pub(crate) fn explain(&mut self, span: &Span) -> Option<Explanation> {
        let selection = self.program.sources.locate(span);
        let is_around = |subject: &&Subject| phrase_of(subject).contains(selection);
        let (failures, others): (Vec<&Subject>, Vec<&Subject>) = self
            .subjects
            .iter()
            .filter(is_around)
            .partition(|subject| matches!(subject.topic, Topic::Failure { .. }));
        // Of a phrase's errors, the one at the selection is explained, or else the first.
        let failure = failures
            .iter()
            .rfind(|failure| failure.at.contains(selection))
            .or(failures.first());
        let mut explanation: Option<Explanation> = None;
        for subject in failure.into_iter().chain(&others) {
            let sections = self.with_notation(subject.notation.clone(), |inspector| {
                let sections = inspector.sections(&subject.topic, selection);
                sections
                    .ok()
                    .filter(|_| inspector.program.types.spend(0).is_ok())
            });
            let too_large = || {
                vec![Section {
                    heading: "This is too large to explain".to_owned(),
                    ..Section::default()
                }]
            };
            let sections = sections.unwrap_or_else(too_large);
            if !sections.is_empty() {
                let span = self.program.sources.span(phrase_of(subject));
                explanation
                    .get_or_insert(Explanation {
                        span,
                        sections: Vec::new(),
                    })
                    .sections
                    .extend(sections);
            }
        }
        explanation
    }

    /// The premises that a derivation left for later, opened until about `count` nodes show.
    pub(crate) fn premises(&mut self, key: u32, count: usize) -> Vec<Derivation> {
        let Some(unopened) = self.unopened.get(key as usize) else {
            return Vec::new();
        };
        let opened = self.with_notation(unopened.notation.clone(), |inspector| -> Fallible<_> {
            let mut premises = inspector.explainer().open(key)?;
            inspector.explainer().unfold(&mut premises, count)?;
            inspector.program.types.spend(0)?;
            Ok(premises)
        });
        let sentence = "This part is too large to show.".to_owned();
        opened.unwrap_or_else(|_| {
            vec![Derivation {
                judgement: "…".to_owned(),
                sentence,
                ..Derivation::default()
            }]
        })
    }

    /// The type and the definition of what lies at a place.
    pub(crate) fn hover(&mut self, span: &Span) -> Option<Hover> {
        let point = self.program.sources.locate(span);
        let type_use = self
            .program
            .type_uses
            .iter()
            .find(|type_use| type_use.at.contains(point))
            .copied();
        let wanted = type_use.map_or(point, |type_use| type_use.declaration);
        let has_type = |subject: &&Subject| {
            !matches!(
                subject.topic,
                Topic::Question { .. } | Topic::Equations { .. } | Topic::Failure { .. }
            )
        };
        let around = self
            .subjects
            .iter()
            .filter(has_type)
            .filter(|subject| subject.at.contains(wanted));
        let subject = around.min_by_key(|subject| subject.at.length())?;
        let written = match &subject.topic {
            Topic::Term { tree, .. } => {
                return self.with_notation(subject.notation.clone(), |inspector| {
                    inspector.explainer().hover(tree, point)
                });
            }
            Topic::Declaration { written } => *written,
            Topic::Global { global } if self.program.global(*global).is_unknown => return None,
            Topic::Global { global } => self.program.global(*global).written(),
            Topic::Question { .. } | Topic::Equations { .. } | Topic::Failure { .. } => {
                return None;
            }
        };
        let text = self.with_notation(subject.notation.clone(), |inspector| {
            let program = &mut *inspector.program;
            match subject.topic {
                // Its own name would say nothing.
                Topic::Declaration { .. } if written.writing == Writing::NONE => abridge(
                    program
                        .types
                        .print_unfolded(written.type_, &program.notation),
                ),
                Topic::Declaration { .. } => abridge(program.print(written)),
                Topic::Global { .. }
                | Topic::Term { .. }
                | Topic::Question { .. }
                | Topic::Equations { .. }
                | Topic::Failure { .. } => program.print_briefly(written).marked(),
            }
        });
        let sources = &self.program.sources;
        Some(Hover {
            span: sources.span(type_use.map_or(subject.at, |type_use| type_use.at)),
            types: vec![(String::new(), text)],
            fields: Vec::new(),
            definition: type_use.map(|type_use| sources.span(type_use.declaration)),
        })
    }
}
