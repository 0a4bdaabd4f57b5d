//! Questions about a program that has been checked: why, what type, defined where.

use super::Session;
use crate::excerpt::{abridge, one_line};
use crate::explain::{Explainer, LONGEST_QUOTE, Subject, Topic};
use crate::problem::Fallible;
use crate::program::Meaning;
use crate::source::Location;
use crate::typing::Checker;
use setwise_report::{Derivation, Explanation, Hover, Section, Span};
use setwise_types::Notation;
use std::rc::Rc;

/// Someone is waiting for the answer, so it gets less work than a phrase does.
const ALLOWANCE: u64 = 20_000_000;

impl Session<'_> {
    /// Does some explaining with the names that were in scope at the place in question.
    fn explaining<T>(&mut self, notation: Rc<Notation>, work: impl FnOnce(&mut Explainer<'_>) -> T) -> T {
        let program = &mut self.runtime.program;
        let latest = std::mem::replace(&mut program.notation, notation);
        program.types.set_budget(ALLOWANCE);
        let result = work(&mut Explainer { program, unopened: &mut self.unopened });
        self.runtime.program.notation = latest;
        result
    }

    /// The places of the questions and of the failed subtypings, in order.
    pub fn explainable(&self) -> Vec<Span> {
        let subjects = self
            .subjects
            .iter()
            .filter(|subject| matches!(subject.topic, Topic::Question(..) | Topic::Failure(..)));
        subjects.map(|subject| self.runtime.program.sources.span(subject.at)).collect()
    }

    /// Explains the question, the error or the expression at a place.
    pub fn explain(&mut self, span: &Span) -> Option<Explanation> {
        let selection = self.runtime.program.sources.locate(span);
        let phrase = |subject: &Subject| {
            if let Topic::Failure(_, phrase) = subject.topic { phrase } else { subject.at }
        };
        let subjects = std::mem::take(&mut self.subjects);
        let mut relevant: Vec<&Subject> =
            subjects.iter().filter(|subject| phrase(subject).contains(selection)).collect();
        relevant.sort_by_key(|subject| !matches!(subject.topic, Topic::Failure(..)));
        let mut explanation = relevant.first().map(|subject| Explanation {
            span: self.runtime.program.sources.span(phrase(subject)),
            sections: Vec::new(),
        });
        for subject in relevant {
            let sections = self.explaining(subject.notation.clone(), |explainer| {
                sections(explainer, &subject.topic, selection)
            });
            let too_large =
                || vec![Section { heading: "This is too large to explain".to_owned(), ..Section::default() }];
            explanation.iter_mut().for_each(|explanation| {
                explanation.sections.extend(sections.clone().unwrap_or_else(|_| too_large()))
            });
        }
        self.subjects = subjects;
        explanation.filter(|explanation| !explanation.sections.is_empty())
    }

    /// The premises that a derivation left for later, opened until about `count` nodes show.
    pub fn premises(&mut self, key: u32, count: usize) -> Vec<Derivation> {
        let Some(notation) = self.unopened.get(key as usize).map(|unopened| unopened.notation.clone()) else {
            return Vec::new();
        };
        let open = |explainer: &mut Explainer<'_>| -> Fallible<_> {
            let mut premises = explainer.open(key)?;
            explainer.unfold(&mut premises, count).map(|()| premises)
        };
        self.explaining(notation, open).unwrap_or_else(|_| {
            vec![Derivation {
                judgement: "…".to_owned(),
                sentence: "This part is too large to show.".to_owned(),
                ..Derivation::default()
            }]
        })
    }

    /// The type and the definition of what lies at a place.
    pub fn hover(&mut self, span: &Span) -> Option<Hover> {
        let program = &mut self.runtime.program;
        let point = program.sources.locate(span);
        let type_use = program.type_uses.iter().find(|entry| entry.0.contains(point)).copied();
        let wanted = type_use.map_or(point, |entry| entry.1);
        let subject = self.subjects.iter().find(|subject| {
            subject.at.contains(wanted) && matches!(subject.topic, Topic::Term(..) | Topic::Declaration(_))
        })?;
        let simple = |at, text, definition| Hover {
            span: at,
            types: vec![(String::new(), abridge(text))],
            definition,
        };
        match &subject.topic {
            &Topic::Declaration(type_) => {
                let text = program.types.print_unfolded(type_, &subject.notation);
                Some(simple(
                    program.sources.span(type_use.map_or(subject.at, |entry| entry.0)),
                    text,
                    type_use.map(|entry| program.sources.span(entry.1)),
                ))
            }
            Topic::Term(_, bound)
                if let Some(global) = bound
                    .iter()
                    .map(|&index| &program.globals[index])
                    .find(|global| global.at.contains(point)) =>
            {
                Some(simple(
                    program.sources.span(global.at),
                    program.types.print(global.type_, &subject.notation),
                    None,
                ))
            }
            Topic::Term(term, _) => {
                let term = term.clone();
                self.explaining(subject.notation.clone(), |explainer| {
                    let log = Checker::new(explainer.program).observe(&term);
                    explainer.hover(&log, point)
                })
            }
            _ => None,
        }
    }

    /// The names in scope at the end of the program, each with whether it is a type.
    pub fn names(&self) -> Vec<(String, bool)> {
        let names = self.runtime.program.names.iter();
        names
            .map(|(name, meaning)| (name.clone(), matches!(meaning, Meaning::Type(_) | Meaning::BrokenType)))
            .collect()
    }
}

fn sections(explainer: &mut Explainer<'_>, topic: &Topic, selection: Location) -> Fallible<Vec<Section>> {
    Ok(match *topic {
        Topic::Question(types, places, is_both_ways) => {
            let headings =
                if is_both_ways { &["From left to right", "From right to left"][..] } else { &["Subtyping"] };
            let compare = |(small, heading): (usize, &&str)| {
                let mut section = explainer.comparison(heading, types[small], types[1 - small])?;
                // The conclusion quotes the question, since two equal sets would print alike.
                let [left, right] = [small, 1 - small]
                    .map(|side| one_line(explainer.program.sources.text(places[side]), LONGEST_QUOTE));
                section.derivations.iter_mut().for_each(|root| root.judgement = format!("{left} ≤ {right}"));
                Ok(section)
            };
            headings.iter().enumerate().map(compare).collect::<Fallible<_>>()?
        }
        Topic::Failure([found, expected], _) => {
            vec![explainer.comparison("The subtyping that failed", found, expected)?]
        }
        Topic::Term(ref term, _) => {
            let log = Checker::new(explainer.program).observe(term);
            explainer.expression(&log.into(), selection)?
        }
        Topic::Declaration(_) => Vec::new(),
    })
}
