//! Regular expressions, inside the square brackets of a type or pattern (§10.3.2).

use super::ast::{Pattern, PatternForm, Regex, Repetition};
use super::{Awaited, Parser};
use crate::problem::Fallible;

const MOST_REPEATS: usize = 1024;

impl Parser<'_> {
    pub(super) fn sequence_pattern(&mut self) -> Fallible<PatternForm> {
        let opening = self.position;
        self.advance(1);
        let outer = std::mem::replace(&mut self.awaited, Awaited::Nothing);
        let regex = self.regex()?;
        let tail = if self.eat_semicolon() {
            Some(Box::new(self.pattern()?))
        } else {
            None
        };
        self.awaited = outer;
        self.refuse_comma_in_sequence()?;
        self.close("]", opening).map(|()| PatternForm::Sequence {
            regex: Box::new(regex),
            tail,
        })
    }

    pub(super) fn refuse_comma_in_sequence(&self) -> Fallible<()> {
        if self.peek() != b',' || self.is_tolerant {
            return Ok(());
        }
        Err(self
            .error(
                self.next_token(),
                "the items of a sequence are not separated by commas",
            )
            .with_hint("write ‘[ 1 2 3 ]’"))
    }

    fn regex(&mut self) -> Fallible<Regex> {
        let mut choices = Vec::new();
        while choices.is_empty() || self.eat_bar() {
            let mut factors = Vec::new();
            while self.at_factor() {
                factors.push(self.factor()?);
            }
            choices.push(<[Regex; 1]>::try_from(factors).map_or_else(Regex::Chain, |[only]| only));
        }
        Ok(<[Regex; 1]>::try_from(choices).map_or_else(Regex::Choice, |[only]| only))
    }

    fn at_factor(&self) -> bool {
        match self.peek() {
            b'(' | b'[' | b'{' | b'"' | b'\'' | b'`' | b'~' | b'/' | b'_' => true,
            b'<' => !self.at("<="),
            _ => {
                self.at_number()
                    || self.at("*--")
                    || self.at("¬")
                    || self.at_type_name()
                    || self.at_word("ref")
            }
        }
    }

    fn factor(&mut self) -> Fallible<Regex> {
        self.descend()?;
        let depth = self.depth - 1;
        let mut regex = if self.at_identifier()
            && self.look_ahead(|ahead| ahead.eat_identifier() && ahead.at("::"))
        {
            let name = self.identifier("a variable")?;
            self.eat("::");
            Regex::Capture {
                name,
                body: Box::new(self.factor()?),
            }
        } else {
            let start = self.position;
            let first = self.regex_atom()?;
            if self.at_intersection() {
                self.item_intersection(first, start)?
            } else {
                first
            }
        };
        while matches!(self.peek(), b'*' | b'+' | b'?') && !self.at("*--") {
            self.descend()?;
            regex = self.repeated(regex)?;
        }
        if self.at_intersection() {
            let problem = self.error(
                self.next_token(),
                "‘&’ and ‘\\’ join single items, not repetitions",
            );
            return Err(problem.with_hint("to combine whole sequences, write ‘[ … ] & [ … ]’"));
        }
        self.depth = depth;
        Ok(regex)
    }

    fn repeated(&mut self, body: Regex) -> Fallible<Regex> {
        let body = Box::new(body);
        if self.at("**")
            && self.look_ahead(|ahead| ahead.eat("**") && ahead.peek().is_ascii_digit())
        {
            self.advance(2);
            let start = self.position;
            let count = usize::try_from(self.integer()?)
                .ok()
                .filter(|count| (1..=MOST_REPEATS).contains(count));
            let out_of_range = || {
                self.error(
                    self.since(start),
                    format!("‘**’ repeats from 1 to {MOST_REPEATS} times"),
                )
            };
            return count
                .map(|count| Regex::Times { body, count })
                .ok_or_else(out_of_range);
        }
        let repetition = match self.peek() {
            b'*' => Repetition::Star,
            b'+' => Repetition::Plus,
            _ => Repetition::Optional,
        };
        let is_lazy = self.peek_at(1) == b'?';
        self.advance(1 + usize::from(is_lazy));
        Ok(Regex::Repeat {
            body,
            repetition,
            is_lazy,
        })
    }

    fn item_intersection(&mut self, first: Regex, start: usize) -> Fallible<Regex> {
        let first = self.as_item(first, start)?;
        let operand = |parser: &mut Self| {
            let start = parser.position;
            let regex = parser.regex_atom()?;
            parser.as_item(regex, start)
        };
        self.intersection_after(first, operand).map(Regex::Item)
    }

    fn as_item(&self, regex: Regex, start: usize) -> Fallible<Pattern> {
        match regex {
            Regex::Item(pattern) => Ok(pattern),
            Regex::Choice(choices) => {
                let members = choices
                    .into_iter()
                    .map(|choice| self.as_item(choice, start))
                    .collect::<Fallible<_>>()?;
                Ok(self.finish_pattern(start, PatternForm::Or(members)))
            }
            Regex::AnyText
            | Regex::Guard(_)
            | Regex::Chain(_)
            | Regex::Repeat { .. }
            | Regex::Times { .. }
            | Regex::Capture { .. } => Err(self
                .error(
                    self.since(start),
                    "‘&’ and ‘\\’ join single items, and this is a run of them",
                )
                .with_hint("to capture a run of items, write ‘x::R’")),
        }
    }

    fn regex_atom(&mut self) -> Fallible<Regex> {
        match self.peek() {
            b'/' => {
                self.advance(1);
                self.simple_pattern().map(Regex::Guard)
            }
            b'P' if self.eat_word("PCDATA") => Ok(Regex::AnyText),
            b'\'' if !self.at_variable_in_sequence() => self.characters_in_sequence(),
            b'(' if !self.dead_ends.contains(&self.position) && !self.at_default_binding() => {
                self.group()
            }
            _ => self.simple_pattern().map(Regex::Item),
        }
    }

    fn characters_in_sequence(&mut self) -> Fallible<Regex> {
        let start = self.position;
        let checkpoint = self.checkpoint();
        let text = self.quoted('\'')?;
        if text.chars().count() == 1 {
            self.rewind(checkpoint);
            return self.simple_pattern().map(Regex::Item);
        }
        let item = |character| {
            Regex::Item(self.finish_pattern(
                start,
                PatternForm::Characters {
                    first: character,
                    last: character,
                },
            ))
        };
        Ok(Regex::Chain(text.chars().map(item).collect()))
    }

    /// A parenthesis holds a regular expression, unless it turns out to hold a pair, an arrow or the like.
    fn group(&mut self) -> Fallible<Regex> {
        let opening = self.position;
        let checkpoint = self.checkpoint();
        self.advance(1);
        let regex = self.regex()?;
        if self.eat(")") {
            return Ok(regex);
        }
        if ![",", "->", "→", "@", "×", "where"]
            .iter()
            .any(|sign| self.at(sign))
        {
            return self.close(")", opening).map(|()| regex);
        }
        self.dead_ends.insert(opening);
        self.rewind(checkpoint);
        self.simple_pattern().map(Regex::Item)
    }
}
