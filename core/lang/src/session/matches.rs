//! The automaton of a `match` in a checked program, and what it does with a sample value.

use super::Session;
use crate::dispatch::{NO_BRANCH, naive_visits};

use crate::excerpt::{abridge, one_line};
use crate::explain::Topic;
use crate::legacy::Matching;
use crate::legacy::{Form, Term};
use crate::problem::{Fallible, Problem};
use crate::resolve::Resolver;
use crate::source::Location;
use crate::syntax::Parser;
use crate::syntax::ast::PhraseForm;
use crate::typing::Checker;
use crate::value::Value;
use setwise_report::{Code, CompiledMatch, Span, Steppable, Trial};
use setwise_types::Type;
use std::rc::Rc;

const LONGEST_TITLE: usize = 80;
/// The default sample is the largest of so many of the program's literals that has the right type.
const MOST_CANDIDATES: usize = 30;
const LONGEST_SAMPLE: u32 = 2000;

fn is_literal(term: &Term) -> bool {
    let mut is_data = true;
    term.walk(|part| {
        is_data &= matches!(
            part.form,
            Form::Constant(..) | Form::Tuple | Form::Sequence(_) | Form::Record(_) | Form::Element
        )
    });
    is_data
}

fn is_choice(term: &Term) -> bool {
    term.branches.len() > 1
        || !term.branches.is_empty() && !matches!(term.form, Form::Matching(Matching::Let))
}

/// A list of parameters is a pattern too, but the least telling one.
fn pattern_length(term: &Term) -> u32 {
    let length: u32 =
        term.branches.iter().map(|branch| branch.pattern.at.end - branch.pattern.at.start).sum();
    if matches!(&term.form, Form::Function(signature) if signature.parameter_lists > 0) { 0 } else { length }
}

impl Session<'_> {
    /// Each term of the program's own text that passes the test, with the term of its phrase.
    fn terms(&self, is_wanted: impl Fn(&Term) -> bool) -> Vec<(Term, Rc<Term>)> {
        let mut found = Vec::new();
        for subject in self
            .subjects
            .iter()
            .filter(|subject| self.runtime.program.sources.span(subject.at).file.is_none())
        {
            if let Topic::Term(whole, _) = &subject.topic {
                whole.walk(|term| found.extend(is_wanted(term).then(|| (term.clone(), whole.clone()))));
            }
        }
        found
    }

    /// The functions, matches and iterators of the latest source.
    pub fn matches(&self) -> Vec<Steppable> {
        let sources = &self.runtime.program.sources;
        let describe = |(term, _): (Term, _)| Steppable {
            span: sources.span(term.at),
            text: one_line(sources.text(term.at), LONGEST_TITLE),
        };
        self.terms(is_choice).into_iter().map(describe).collect()
    }

    /// The innermost match around a place, or else the one with the longest patterns. Without a sample, one is found.
    pub fn compiled_match(&mut self, place: &Span, sample: Option<&str>) -> Option<CompiledMatch> {
        let (place, choices) = (self.runtime.program.sources.locate(place), self.terms(is_choice));
        let around = choices
            .iter()
            .filter(|choice| choice.0.at.contains(place))
            .min_by_key(|choice| choice.0.at.end - choice.0.at.start);
        let (term, whole) =
            around.or_else(|| choices.iter().rev().max_by_key(|choice| pattern_length(&choice.0)))?;
        self.runtime.renew_budgets();
        let mut checker = Checker::new(&mut self.runtime.program);
        // A match that was refused, or never reached, is drawn for any value.
        let facts = checker.infer(whole).ok().map(|_| checker.facts);
        let program = &mut self.runtime.program;
        let input = facts
            .map(|facts| facts.input(&mut program.types, term.id))
            .filter(|&input| input != Type::EMPTY)
            .unwrap_or(Type::ANY);
        let patterns: Vec<_> = term.branches.iter().map(|branch| branch.pattern.clone()).collect();
        let automaton = self.runtime.automata.draw(program, input, &patterns).unwrap_or_default();
        let (span, input_text) = (program.sources.span(term.at), abridge(program.print(input)));
        let sample = sample.map_or_else(|| self.default_sample(input), str::to_owned);
        let (trial, problem) = match self.trial(term, input, &sample) {
            Ok(trial) => (Some(trial), None),
            Err(problem) => (None, Some(problem.headline().to_owned())),
        };
        Some(CompiledMatch { span, input: input_text, automaton, sample, trial, problem })
    }

    fn literal_value(&mut self, term: &Rc<Term>) -> Option<Value> {
        crate::resolve::literal_value(&term.origin).ok()
    }

    fn default_sample(&mut self, input: Type) -> String {
        let mut literals =
            self.terms(|term| term.at.end - term.at.start <= LONGEST_SAMPLE && is_literal(term));
        literals.sort_by_key(|(term, _)| std::cmp::Reverse(term.at.end - term.at.start));
        for (term, _) in literals.into_iter().take(MOST_CANDIDATES) {
            let (at, value) = (term.at, self.literal_value(&Rc::new(term)));
            let text = one_line(self.runtime.program.sources.text(at), LONGEST_SAMPLE as usize);
            let is_member = value.is_some_and(|value| {
                self.runtime.automata.is_member(&mut self.runtime.program, &value, input).unwrap_or(false)
            });
            // Some literals, such as an element's attributes, cannot be written on their own.
            if is_member && self.sample_value(&text, input).is_ok() {
                return text;
            }
        }
        let program = &mut self.runtime.program;
        program
            .types
            .witness(input)
            .ok()
            .flatten()
            .map(|witness| one_line(&program.types.print_witness(witness, &program.notation), usize::MAX))
            .unwrap_or_default()
    }

    fn sample_value(&mut self, sample: &str, input: Type) -> Fallible<Value> {
        let refusal = |message: &str| Problem::new(Code::Type, Location::default(), message);
        let (file, text) = self.runtime.program.sources.add(Some("sample".to_owned()), sample);
        let mut parser = Parser::new(&text, file, self.prefixes.clone(), self.runtime.limits.nesting);
        let term = match Vec::from_iter(std::iter::from_fn(|| parser.next_phrase())).as_slice() {
            [phrase] if let PhraseForm::Expression(expression) = &phrase.form => {
                let mut resolver = Resolver::new(&mut self.runtime.program);
                let term = resolver.term(expression)?;
                super::lowered(&mut resolver, &term)?
            }
            [phrase, ..] if let PhraseForm::Broken(problem, _) = &phrase.form => return Err(problem.clone()),
            _ => return Err(refusal("write one value")),
        };
        let value = Some(&term).filter(|term| is_literal(term)).and_then(|term| self.literal_value(term));
        let value = value.ok_or_else(|| refusal("write the value out, with no names or operators"))?;
        let is_member = self.runtime.automata.is_member(&mut self.runtime.program, &value, input)?;
        if is_member {
            Ok(value)
        } else {
            Err(refusal("this value is not in the static type, so it never gets here"))
        }
    }

    fn trial(&mut self, term: &Term, input: Type, sample: &str) -> Fallible<Trial> {
        let value = self.sample_value(sample, input)?;
        let (program, automata) = (&mut self.runtime.program, &mut self.runtime.automata);
        let roots: Vec<_> = term.branches.iter().map(|branch| branch.pattern.root).collect();
        let (entry, mut steps) = (automata.for_branches(input, roots.iter().copied()), u64::from(u32::MAX));
        let outcome = automata.run(program, entry, value.clone(), &mut steps)?;
        let (visits, branch) = (u32::MAX - steps as u32 + 1, (outcome != NO_BRANCH).then(|| outcome + 1));
        Ok(Trial { branch, visits, naive_visits: naive_visits(program, &roots, &value) })
    }
}
