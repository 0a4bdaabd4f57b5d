//! The automaton of a `match` in a checked program, and what it does with a sample value.
//!
//! `walk` tries the branches on the sample, `pieces` marks its text, and `tracks` draws their sequences.

mod pieces;
mod tracks;
mod walk;

use super::inspector::{Inspector, entry};
use crate::dispatch::{Automata, NO_BRANCH, naive_visits};
use crate::excerpt::{abridge, one_line};
use crate::frontend::{Frontend, Subject, Topic};
use crate::problem::{Fallible, Problem};
use crate::program::Program;
use crate::resolve::{Resolver, literal_value};
use crate::source::Location;
use crate::syntax::ast::{Phrase, PhraseForm};
use crate::syntax::{Bookmark, Parser};
use crate::term::{Form, Term};
use crate::value::Value;
use setwise_report::{Code, CompiledMatch, Span, Steppable, Trial};
use setwise_types::Type;
use std::rc::Rc;

/// The default sample is the largest of so many of the program's literals that has the right type.
const MOST_CANDIDATES: usize = 30;
const LONGEST_SAMPLE: usize = 2000;

/// A term of the program's own text.
struct Occurrence<'s> {
    term: &'s Rc<Term>,
    phrase: &'s Subject,
}

fn occurrences<'s>(
    program: &Program,
    subjects: &'s [Subject],
    is_wanted: fn(&Term) -> bool,
) -> Vec<Occurrence<'s>> {
    let mut found = Vec::new();
    for phrase in subjects {
        if let Topic::Term { tree, .. } = &phrase.topic
            && !program.sources.is_included(phrase.at)
        {
            found.extend(
                tree.root
                    .subterms()
                    .filter(|term| is_wanted(term))
                    .map(|term| Occurrence { term, phrase }),
            );
        }
    }
    found
}

fn is_choice(term: &Term) -> bool {
    !term.branches().is_empty() && !matches!(term.form, Form::Let { .. })
}

/// A list of parameters is a pattern too, but the least telling one.
fn pattern_length(term: &Term) -> usize {
    if matches!(&term.form, Form::Function { function, .. } if function.signature.parameter_lists > 0)
    {
        return 0;
    }
    term.branches()
        .iter()
        .map(|branch| branch.pattern.at.length())
        .sum()
}

/// The functions, matches and iterators of the latest source.
pub(crate) fn matches(frontend: &Frontend) -> Vec<Steppable> {
    let choices = occurrences(&frontend.program, &frontend.subjects, is_choice);
    choices
        .into_iter()
        .map(|choice| entry(&frontend.program, choice.term.at))
        .collect()
}

impl Inspector<'_> {
    /// The innermost match around a place, or else the one with the longest patterns. Without a sample,
    /// one is found.
    pub(crate) fn compiled_match(
        &mut self,
        place: &Span,
        sample: Option<&str>,
    ) -> Option<CompiledMatch> {
        let place = self.program.sources.locate(place);
        let choices = occurrences(self.program, self.subjects, is_choice);
        let around = choices
            .iter()
            .filter(|choice| choice.term.at.contains(place));
        let innermost = around.min_by_key(|choice| choice.term.at.length());
        let Occurrence { term, phrase } = innermost.or_else(|| {
            choices
                .iter()
                .rev()
                .max_by_key(|choice| pattern_length(choice.term))
        })?;
        // A match that the checker never reached is drawn for any value.
        let mut input = Type::ANY;
        if let Topic::Term { tree, .. } = &phrase.topic
            && tree.input(term.id) != Type::EMPTY
        {
            input = tree.input(term.id);
        }
        Some(self.with_notation(phrase.notation.clone(), |inspector| {
            inspector.compile(term, input, sample)
        }))
    }

    fn compile(&mut self, term: &Term, input: Type, sample: Option<&str>) -> CompiledMatch {
        let mut automata = Automata::default();
        let sample = sample.map(str::to_owned).unwrap_or_else(|| {
            let telling = self.telling_values(term, input);
            self.default_sample(&mut automata, telling)
        });
        let value = self.sample_value(&sample);
        let trial = value
            .clone()
            .and_then(|value| self.trial(term, input, value, &mut automata));
        let patterns: Vec<_> = term
            .branches()
            .iter()
            .map(|branch| branch.pattern.clone())
            .collect();
        let value = value.ok().filter(|_| sample.len() <= LONGEST_SAMPLE);
        let lit = value.as_ref().filter(|_| trial.is_ok());
        let drawn = automata.draw(self.program, input, &patterns, lit);
        let walk = value.and_then(|value| self.walk(&patterns, input, &value, &mut automata).ok());
        let problem = trial.as_ref().err().or(drawn.as_ref().err());
        CompiledMatch {
            span: self.program.sources.span(term.at),
            input: abridge(self.program.print(input)),
            problem: problem.map(|problem| problem.headline().to_owned()),
            // The problem says why it is empty.
            automaton: drawn.unwrap_or_default(),
            sample,
            trial: trial.ok(),
            walk,
        }
    }

    /// The values that a match lacks a branch for, where that is an error, and else those that it takes.
    fn telling_values(&mut self, term: &Term, input: Type) -> Type {
        let types = &mut self.program.types;
        let accepted: Vec<Type> = term
            .branches()
            .iter()
            .map(|branch| branch.pattern.accepts)
            .collect();
        let accepted = types.union_all(&accepted);
        let must_cover = matches!(term.form, Form::Match { .. } | Form::Function { .. });
        let missed = must_cover.then(|| types.difference(input, accepted));
        let taken = types.intersection(input, accepted);
        let candidates = [
            missed,
            Some(types.difference(taken, Type::NIL)),
            Some(taken),
        ];
        let telling = candidates
            .into_iter()
            .flatten()
            .find(|&values| types.is_empty(values) == Ok(false));
        telling.unwrap_or(input)
    }

    fn default_sample(&mut self, automata: &mut Automata, input: Type) -> String {
        let is_short_literal =
            |term: &Term| term.at.length() <= LONGEST_SAMPLE && literal_value(term).is_ok();
        let mut literals = occurrences(self.program, self.subjects, is_short_literal);
        literals.sort_by_key(|literal| std::cmp::Reverse(literal.term.at.length()));
        for Occurrence { term, .. } in literals.into_iter().take(MOST_CANDIDATES) {
            let Ok(value) = literal_value(term) else {
                continue;
            };
            let text = one_line(self.program.sources.text(term.at), LONGEST_SAMPLE);
            // Some literals, such as an element's attributes, cannot be written on their own.
            if matches!(automata.is_member(self.program, &value, input), Ok(true))
                && self.sample_value(&text).is_ok()
            {
                return text;
            }
        }
        let Program {
            types, notation, ..
        } = self.program;
        match types.witness(input) {
            Ok(Some(witness)) => one_line(&types.print_witness(witness, notation), usize::MAX),
            Ok(None) | Err(_) => String::new(),
        }
    }

    fn sample_value(&mut self, sample: &str) -> Fallible<Value> {
        let (file, text) = self.program.sources.add(Some("sample".to_owned()), sample);
        let mut vocabulary = self.program.vocabulary.clone();
        let mut parser = Parser::new(
            &text,
            file,
            Bookmark::start_of(&text),
            &mut vocabulary,
            self.limits.nesting,
        );
        let expression = match (parser.next_phrase(), parser.next_phrase()) {
            (
                Some(Phrase {
                    error: Some(problem),
                    ..
                }),
                _,
            ) => return Err(problem),
            (
                Some(Phrase {
                    form: PhraseForm::Expression(expression),
                    ..
                }),
                None,
            ) => expression,
            _ => return Err(refusal("write one value")),
        };
        let mut resolver = Resolver::new(self.program);
        let term = resolver.term(&expression)?;
        if let Some(problem) = resolver.errors.into_iter().next() {
            return Err(problem);
        }
        literal_value(&term).map_err(|_| refusal("write the value out, with no names or operators"))
    }

    fn trial(
        &mut self,
        term: &Term,
        input: Type,
        value: Value,
        automata: &mut Automata,
    ) -> Fallible<Trial> {
        if !automata.is_member(self.program, &value, input)? {
            return Err(refusal(
                "this value is not in the static type, so it never gets here",
            ));
        }
        let roots: Vec<_> = term
            .branches()
            .iter()
            .map(|branch| branch.pattern.root)
            .collect();
        let entry = automata.for_branches(input, roots.iter().copied());
        let allowed = u32::MAX - 1;
        let mut steps_left = u64::from(allowed);
        let outcome = automata.run(self.program, entry, value.clone(), &mut steps_left)?;
        Ok(Trial {
            branch: (outcome != NO_BRANCH).then(|| outcome + 1),
            // The value itself counts, besides its parts.
            visits: 1 + (allowed - steps_left as u32),
            naive_visits: naive_visits(self.program, &roots, &value),
        })
    }
}

fn refusal(message: &str) -> Problem {
    Problem::new(Code::Type, Location::default(), message)
}
