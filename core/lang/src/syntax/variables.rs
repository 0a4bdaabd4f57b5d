//! Type variables, the parameters of a declaration, and the arguments of a parametric name.
//!
//! Inside brackets, `'ab'` is two characters, so `[ 'a 'b ]` could start with an `a` and a space. A quote
//! there opens characters if the next one on its line is not followed by a letter. If the phrase cannot be
//! read so, it is read again with variables preferred, which lets `(l : [ 'a* ]) : Char = '0'` through.

use super::ast::{Identifier, Pattern, PatternForm};
use super::scanner::name_length;
use super::{Awaited, Parser};
use crate::problem::Fallible;

/// How quotes that could start a variable or some characters are read in the phrase in hand.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quotes {
    NoDoubtYet,
    TakenForCharacters,
    TakenForVariables,
}

impl Parser<'_> {
    /// Whether a quote and a name are ahead, which no quote closes at once.
    pub(super) fn at_variable(&self) -> bool {
        self.rest().strip_prefix('\'').is_some_and(|after| {
            after.starts_with(char::is_alphabetic)
                && !after[name_length(after, false)..].starts_with('\'')
        })
    }

    /// The same for an item of a sequence, where quotes may hold any number of characters.
    pub(super) fn at_variable_in_sequence(&mut self) -> bool {
        if !self.at_variable() {
            return false;
        }
        if self.quotes == Quotes::TakenForVariables || !self.is_closed_on_line() {
            return true;
        }
        self.quotes = Quotes::TakenForCharacters;
        false
    }

    /// Whether the quote ahead has a partner on its line that does not itself start a variable.
    pub(super) fn is_closed_on_line(&self) -> bool {
        let after = &self.rest()[1..];
        let mut is_escaped = false;
        let end = after.find(|next| {
            let is_end = !is_escaped && matches!(next, '\n' | '\'');
            is_escaped = !is_escaped && next == '\\';
            is_end
        });
        end.and_then(|end| after[end..].strip_prefix('\''))
            .is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
    }

    /// Its text has no quote.
    pub(super) fn variable(&mut self) -> Fallible<Identifier> {
        if !self.at_variable() {
            return Err(self.expected("a type variable such as 'a"));
        }
        let start = self.position;
        let after = &self.rest()[1..];
        let name = &after[..name_length(after, false)];
        self.advance(1 + name.len());
        Ok(Identifier {
            at: self.since(start),
            text: name.to_owned(),
        })
    }

    pub(super) fn variables_with_commas(&mut self) -> Fallible<Vec<Identifier>> {
        let mut variables = vec![self.variable()?];
        while self.eat(",") {
            variables.push(self.variable()?);
        }
        Ok(variables)
    }

    /// `('a, 'b)` after the name that a `type` declares.
    pub(super) fn type_parameters(&mut self, name: &str) -> Fallible<Vec<Identifier>> {
        let opening = self.position;
        if !self.eat("(") {
            self.vocabulary.parametric.remove(name);
            return Ok(Vec::new());
        }
        self.vocabulary.parametric.insert(name.to_owned());
        let parameters = self.variables_with_commas()?;
        self.close(")", opening).map(|()| parameters)
    }

    /// `'a 'b .` before the header of a function.
    pub(super) fn variable_binder(&mut self) -> Fallible<Vec<Identifier>> {
        let mut variables = Vec::new();
        while self.at_variable() {
            variables.push(self.variable()?);
        }
        if !variables.is_empty() {
            self.expect(".", "after the function's type variables")?;
        }
        Ok(variables)
    }

    /// Whether the name just read is given arguments.
    pub(super) fn at_arguments(&mut self, name: &str) -> bool {
        if self.peek() != b'(' {
            return false;
        }
        let is_adjacent = self.position == self.previous_end;
        let has_variable = self.look_ahead(|ahead| {
            ahead.eat("(") && ahead.at_variable() && !ahead.is_closed_on_line()
        });
        let is_announced = self.is_declaring_type && self.vocabulary.announced.contains(name);
        self.vocabulary.parametric.contains(name)
            || is_announced && (is_adjacent || has_variable)
            || is_adjacent && has_variable
    }

    pub(super) fn instance(&mut self, name: Identifier) -> Fallible<PatternForm> {
        let opening = self.position;
        self.advance(1);
        let mut arguments: Vec<Pattern> = Vec::new();
        while arguments.is_empty() || self.eat(",") {
            arguments.push(self.awaiting(Awaited::Nothing, Self::pattern)?);
        }
        self.close(")", opening)?;
        Ok(PatternForm::Instance {
            name: Box::new(name),
            arguments,
        })
    }
}
