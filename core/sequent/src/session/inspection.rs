//! Questions about a program that has been checked: why, what formula, defined where.

use super::{Session, Topic, checked_subject};
use crate::check::Checker;
use crate::print::quote;
use crate::syntax::Phrase;
use setwise_report::{Explanation, Hover, Section, Span};

impl Session<'_> {
    /// The phrase at a place, checked again with its derivation kept. A failure is part of that.
    fn checked_again(&self, span: &Span) -> Option<(&Topic, Checker<'_>)> {
        let place = self.reporter.texts.locate(span)?;
        let topic = self.topics.iter().find(|topic| topic.at.contains(place))?;
        let mut checker = self.checker(topic.calculus);
        checker.derivations.push(Vec::new());
        match &topic.phrase {
            Phrase::Define(written) => drop(checker.definition(written)),
            Phrase::Act(action, subject, annotation) => drop(checked_subject(
                &mut checker,
                *action,
                subject,
                annotation.as_ref(),
            )),
            Phrase::Calculus(_) => return None,
        }
        Some((topic, checker))
    }

    /// The places of the theorems and of what is run.
    pub fn explainable(&self) -> Vec<Span> {
        let is_typed = |topic: &&Topic| match &topic.phrase {
            Phrase::Act(..) => true,
            Phrase::Define(written) => written.classifier.is_some() && written.symbol().is_none(),
            Phrase::Calculus(_) => false,
        };
        self.topics
            .iter()
            .filter(is_typed)
            .map(|topic| self.reporter.texts.span(topic.at))
            .collect()
    }

    pub fn explain(&mut self, span: &Span) -> Option<Explanation> {
        let (topic, mut checker) = self.checked_again(span)?;
        let derivations = checker
            .derivations
            .pop()
            .filter(|derivations| !derivations.is_empty())?;
        Some(Explanation {
            span: self.reporter.texts.span(topic.at),
            sections: vec![Section {
                heading: "Typing derivation".to_owned(),
                derivations,
                ..Section::default()
            }],
        })
    }

    /// The formula and the definition of what lies at a place.
    pub fn hover(&mut self, span: &Span) -> Option<Hover> {
        let place = self.reporter.texts.locate(span)?;
        let (_, checker) = self.checked_again(span)?;
        let typed = checker
            .formulas
            .iter()
            .find(|entry| entry.0.contains(place));
        let used = self.uses.iter().find(|entry| entry.0.contains(place));
        let typed = typed.filter(|typed| used.is_none_or(|used| used.0.start == typed.0.start));
        let span = self
            .reporter
            .texts
            .span(typed.map(|typed| typed.0).or(used.map(|used| used.0))?);
        Some(Hover {
            fields: Vec::new(),
            span,
            types: Vec::from_iter(typed.map(|typed| (String::new(), quote(&typed.1)))),
            definition: used.map(|used| self.reporter.texts.span(used.1)),
        })
    }
}
