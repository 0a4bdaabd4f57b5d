//! Questions about a program that has been checked: why, what type, defined where.

use super::{Language, Session, Topic};
use crate::gradual::Checker;
use crate::syntax::Question;
use setwise_companion::{Budget, Location};
use setwise_report::{Explanation, Hover, Section, Span};

impl Session<'_> {
    /// The topic around a place of the latest source, and that place.
    fn topic_at(&self, span: &Span) -> Option<(&(Location, Topic), Location)> {
        let place = self.reporter.texts.locate(span)?;
        Some((
            self.topics.iter().find(|topic| topic.0.contains(place))?,
            place,
        ))
    }

    fn checked_again(&self, topic: &Topic) -> Option<Checker> {
        let (
            Topic::Term {
                written, semantics, ..
            },
            Language::Gradual,
        ) = (topic, self.language)
        else {
            return None;
        };
        let mut checker = Checker::new(*semantics, Budget(self.limits.type_work), true);
        // A failure is part of the derivation.
        drop(checker.infer(written));
        Some(checker)
    }

    /// The places of the questions and of the refused phrases.
    pub fn explainable(&self) -> Vec<Span> {
        let topics = self.topics.iter().filter(|topic| {
            !matches!(
                topic.1,
                Topic::Term {
                    is_refused: false,
                    ..
                }
            )
        });
        topics
            .map(|topic| self.reporter.texts.span(topic.0))
            .collect()
    }

    pub fn explain(&mut self, span: &Span) -> Option<Explanation> {
        let ((at, topic), _) = self.topic_at(span)?;
        let only = |heading: &str, derivations| {
            vec![Section {
                heading: heading.to_owned(),
                derivations,
                ..Section::default()
            }]
        };
        let sections = match topic {
            Topic::Term { .. } => only(
                "Typing derivation",
                self.checked_again(topic)?.into_derivations()?,
            ),
            Topic::Question(question, model) => {
                let heading = match question {
                    Question::Subtype(..) | Question::Equivalent(..) => "Sequent derivation",
                    Question::Member(..) => "Meaning",
                    Question::Consistent(..) | Question::WellFormed(_) => "Consistency",
                };
                only(heading, self.derivations(question, *model).ok()?)
            }
            Topic::Relation(judgement) => self.relation_sections(judgement).ok()?,
            Topic::Guarantee(expression, semantics) => {
                vec![self.guarantee_section(expression, *semantics).ok()?]
            }
        };
        Some(Explanation {
            span: self.reporter.texts.span(*at),
            sections,
        })
    }

    /// The type and the definition of what lies at a place.
    pub fn hover(&mut self, span: &Span) -> Option<Hover> {
        let ((_, topic), place) = self.topic_at(span)?;
        let checker = self.checked_again(topic);
        let typed = checker
            .iter()
            .flat_map(|checker| &checker.types)
            .find(|entry| entry.0.contains(place));
        let used = self.uses.iter().find(|entry| entry.0.contains(place));
        let span = self
            .reporter
            .texts
            .span(typed.map(|typed| typed.0).or(used.map(|used| used.0))?);
        Some(Hover {
            fields: Vec::new(),
            span,
            types: Vec::from_iter(typed.map(|typed| (String::new(), typed.1.to_string()))),
            definition: used.map(|used| self.reporter.texts.span(used.1)),
        })
    }

    /// The names in scope at the end of the program, each with whether it is a type.
    pub fn names(&self) -> Vec<(String, bool)> {
        let types = ["Int", "Bool"]
            .into_iter()
            .filter(|_| self.language == Language::Gradual)
            .map(|name| (name.to_owned(), true));
        self.globals
            .keys()
            .map(|name| (name.to_string(), false))
            .chain(types)
            .collect()
    }
}
