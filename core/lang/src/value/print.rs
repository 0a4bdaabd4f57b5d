//! Values as text that reads back as an expression.
//!
//! Invariant: printing stops at a given length, so a value with much sharing cannot make it run away.

use super::sequence::Pieces;
use super::{Piece, Value};
use crate::operators::Precedence;
use setwise_types::{Integer, Name, Notation, Types, escape_into};
use std::fmt::Write;

/// A chain of pairs longer than this drops its inner parentheses, to stay within the nesting limit.
const LONGEST_NESTED_CHAIN: usize = 16;

#[derive(Clone, Copy)]
pub(crate) enum Style<'a> {
    /// For reports. The callback may give the text of a function or of a reference.
    Source(&'a dyn Fn(&Value) -> Option<Description>),
    /// For `string_of`: Latin-1 only, both quotes escaped, `[]` as `""`, and functions as `<fun>`.
    Cduce,
}

/// The source text of a function or of a reference.
pub(crate) enum Description {
    /// It can stand anywhere.
    Name(String),
    /// It needs parentheses inside another value.
    Compound(Vec<Fragment>),
}

impl super::Wrapper {
    /// The function, with the annotations that would wrap it again.
    pub(crate) fn description(&self, casts: &crate::casts::Casts) -> Description {
        let inner = Fragment::Value(self.inner.clone());
        let Some(layer) = self.layers.last() else {
            return Description::Compound(vec![inner]);
        };
        let after = format!(" : Dyn) : {}", casts.text(layer.cast));
        Description::Compound(vec![
            Fragment::Text("(".to_owned()),
            inner,
            Fragment::Text(after),
        ])
    }
}

impl Description {
    /// It has no source text.
    pub(crate) fn of_foreign(foreign: &super::Foreign) -> Self {
        Self::Name(format!("<{}>", foreign.name))
    }
    pub(crate) fn of_builtin(name: String, first: Option<&Value>) -> Self {
        match first {
            None => Self::Name(name),
            Some(first) => Self::Compound(vec![
                Fragment::Text(format!("{name} ")),
                Fragment::Value(first.clone()),
            ]),
        }
    }
}

pub(crate) struct Printed {
    pub(crate) text: String,
    /// False if the text was cut.
    pub(crate) is_whole: bool,
    pub(crate) precedence: Precedence,
}

pub(crate) enum Fragment {
    Text(String),
    Value(Value),
}

pub(crate) struct Printer<'a> {
    pub(crate) types: &'a Types,
    pub(crate) notation: &'a Notation,
    pub(crate) style: Style<'a>,
    pub(crate) longest: usize,
}

enum Task {
    Sign(&'static str),
    Text(String),
    /// The flag asks for parentheses around anything that is not a simple expression.
    Value(Value, bool),
    /// The rest of a sequence, up to its closing bracket.
    Items(Value),
    /// The rest of a long chain of pairs.
    Chain(Value),
}

impl Printer<'_> {
    pub(crate) fn print(&self, value: &Value) -> Printed {
        let mut text = String::new();
        let mut tasks = Vec::new();
        let precedence = self.value(value.exposed(), false, &mut text, &mut tasks);
        while let Some(task) = tasks.pop().filter(|_| text.len() <= self.longest) {
            match task {
                Task::Sign(sign) => text.push_str(sign),
                Task::Text(more) => text.push_str(&more),
                Task::Value(value, is_nested) => {
                    self.value(value.exposed(), is_nested, &mut text, &mut tasks);
                }
                Task::Items(rest) => self.items(&rest, &mut text, &mut tasks),
                Task::Chain(rest) => match rest.split_first() {
                    Some((first, rest)) => {
                        tasks.extend([Task::Chain(rest), Task::Sign(","), Task::Value(first, true)])
                    }
                    None => tasks.extend([Task::Sign(")"), Task::Value(rest, true)]),
                },
            }
        }
        let is_whole = text.len() <= self.longest;
        if !is_whole {
            text.truncate(text.floor_char_boundary(self.longest));
            text.push('…');
        }
        Printed {
            text,
            is_whole,
            precedence,
        }
    }

    fn character(&self, text: &mut String, character: char, quote: char) {
        match (self.style, character) {
            (Style::Cduce, '\'' | '"') => escape_into(text, character, character),
            (Style::Cduce, '\u{100}'..) => write_code(text, character),
            _ => escape_into(text, character, quote),
        }
    }

    /// Writes the spelling of an atom, a tag or a label.
    fn name(&self, text: &mut String, spelling: &str) {
        for character in spelling.chars() {
            match (self.style, character) {
                (Style::Cduce, '\u{100}'..) => write_code(text, character),
                _ => text.push(character),
            }
        }
    }

    /// Writes the characters at the front of a sequence in quotes.
    fn characters(&self, pieces: &mut Pieces<'_>, text: &mut String, quote: char) {
        text.push(quote);
        while let Some(piece) = pieces
            .clone()
            .next()
            .filter(|piece| is_text(piece) && text.len() <= self.longest)
        {
            match piece {
                Piece::Text(run) => run
                    .chars()
                    .for_each(|character| self.character(text, character, quote)),
                Piece::Item(Value::Char(character)) => self.character(text, *character, quote),
                Piece::Item(_) => {}
            }
            pieces.next();
        }
        text.push(quote);
    }

    fn items(&self, rest: &Value, text: &mut String, tasks: &mut Vec<Task>) {
        let mut pieces = rest.pieces();
        text.push(' ');
        match pieces.clone().next() {
            None => text.push(']'),
            Some(Piece::Item(item)) if !is_text(&Piece::Item(item)) => {
                pieces.next();
                tasks.extend([
                    Task::Items(pieces.rest.clone()),
                    Task::Value(item.clone(), true),
                ]);
            }
            Some(_) => {
                self.characters(&mut pieces, text, '\'');
                tasks.push(Task::Items(pieces.rest.clone()));
            }
        }
    }

    fn chain(&self, value: &Value, keeps_brackets: bool, text: &mut String, tasks: &mut Vec<Task>) {
        let mut pieces = value.pieces();
        // What lies beyond the longest text is never shown, so it need not be looked at.
        let (length, is_string) = pieces
            .by_ref()
            .take(self.longest)
            .fold((0, true), |(length, all), piece| {
                (length + 1, all && is_text(&piece))
            });
        // Two strings make a sequence too, but nobody means them that way.
        let is_two_strings = !is_string
            && !keeps_brackets
            && value.split_first().is_some_and(|(first, rest)| {
                [first, rest]
                    .iter()
                    .all(|half| !half.is_atom(Name::NIL) && half.is_string())
            });
        if is_two_strings || length < self.longest && !pieces.rest.is_atom(Name::NIL) {
            text.push('(');
            match value
                .split_first()
                .filter(|_| is_two_strings || length <= LONGEST_NESTED_CHAIN)
            {
                Some((first, rest)) => tasks.extend([
                    Task::Sign(")"),
                    Task::Value(rest, true),
                    Task::Sign(","),
                    Task::Value(first, true),
                ]),
                None => tasks.push(Task::Chain(value.clone())),
            }
        } else if is_string && !keeps_brackets {
            self.characters(&mut value.pieces(), text, '"');
        } else {
            text.push('[');
            tasks.push(Task::Items(value.clone()));
        }
    }

    fn fields(&self, record: &super::Record, tasks: &mut Vec<Task>) {
        for (label, value) in record.sorted(self.types).into_iter().rev() {
            let mut head = String::from(" ");
            self.name(&mut head, &self.notation.label(self.types, *label));
            head.push('=');
            tasks.extend([Task::Value(value.clone(), true), Task::Text(head)]);
        }
    }

    /// Writes the start of a value, and leaves tasks for the rest.
    fn value(
        &self,
        value: &Value,
        is_nested: bool,
        text: &mut String,
        tasks: &mut Vec<Task>,
    ) -> Precedence {
        let description = match (self.style, value) {
            (Style::Source(describe), Value::Function(_) | Value::Record(_)) => describe(value),
            _ => None,
        };
        match description {
            None => {
                self.literal(value, text, tasks);
                literal_precedence(value)
            }
            Some(Description::Name(name)) => {
                text.push_str(&name);
                Precedence::Closed
            }
            Some(Description::Compound(fragments)) => {
                if is_nested {
                    text.push('(');
                    tasks.push(Task::Sign(")"));
                }
                tasks.extend(fragments.into_iter().rev().map(|fragment| match fragment {
                    Fragment::Text(text) => Task::Text(text),
                    Fragment::Value(value) => Task::Value(value, true),
                }));
                Precedence::Open
            }
        }
    }

    fn literal(&self, value: &Value, text: &mut String, tasks: &mut Vec<Task>) {
        match value {
            Value::Int(small) => drop(write!(text, "{small}")),
            Value::Big(big) => drop(write!(text, "{big}")),
            Value::Float(float) => text.push_str(&float_text(*float)),
            Value::Atom(Name::NIL) if matches!(self.style, Style::Cduce) => text.push_str("\"\""),
            Value::Atom(name) => self.name(text, &self.notation.atom(self.types, *name)),
            Value::Char(character) => {
                text.push('\'');
                self.character(text, *character, '\'');
                text.push('\'');
            }
            Value::Pair(_) | Value::Text(..) | Value::Lazy(_) => {
                self.chain(value, false, text, tasks)
            }
            Value::Record(record) if record.fields().is_empty() => text.push_str("{}"),
            Value::Record(record) => {
                text.push('{');
                tasks.push(Task::Sign(" }"));
                self.fields(record, tasks);
            }
            Value::Element(element) => {
                match element.content.exposed() {
                    content @ (Value::Pair(_) | Value::Text(..)) => {
                        let mut opening = String::from(">");
                        self.chain(content, true, &mut opening, tasks);
                        tasks.push(Task::Text(opening));
                    }
                    Value::Atom(Name::NIL) if matches!(self.style, Style::Cduce) => {
                        tasks.push(Task::Sign(">[ ]"))
                    }
                    content => tasks.extend([Task::Value(content.clone(), true), Task::Sign(">")]),
                }
                match element.attributes.exposed() {
                    Value::Record(record) => self.fields(record, tasks),
                    other => tasks.extend([
                        Task::Sign(")"),
                        Task::Value(other.clone(), false),
                        Task::Sign(" ("),
                    ]),
                }
                match element.tag.exposed() {
                    Value::Atom(name) => {
                        text.push('<');
                        self.name(text, &self.notation.tag(self.types, *name));
                    }
                    other => tasks.extend([
                        Task::Sign(")"),
                        Task::Value(other.clone(), false),
                        Task::Sign("<("),
                    ]),
                }
            }
            Value::Function(_) => text.push_str("<fun>"),
        }
    }
}

fn write_code(text: &mut String, character: char) {
    text.push_str(&format!("\\{};", u32::from(character)));
}

fn literal_precedence(value: &Value) -> Precedence {
    let of_number = |is_negative| {
        if is_negative {
            Precedence::Negation
        } else {
            Precedence::Simple
        }
    };
    match value {
        Value::Int(small) => of_number(*small < 0),
        Value::Big(big) => of_number(**big < Integer::ZERO),
        Value::Float(float) if float.is_finite() => of_number(float.is_sign_negative()),
        Value::Atom(Name::NIL) => Precedence::Closed,
        Value::Atom(_) | Value::Element(_) => Precedence::Simple,
        Value::Float(_)
        | Value::Char(_)
        | Value::Pair(_)
        | Value::Text(..)
        | Value::Lazy(_)
        | Value::Record(_)
        | Value::Function(_) => Precedence::Closed,
    }
}

fn is_text(piece: &Piece<'_>) -> bool {
    matches!(piece, Piece::Text(_) | Piece::Item(Value::Char(_)))
}

fn float_text(float: f64) -> String {
    match format!("{float:?}") {
        text if float.is_finite() => text
            .strip_suffix(".0")
            .map_or_else(|| text.clone(), |whole| format!("{whole}.")),
        text => format!("(float_of \"{}\")", text.to_lowercase()),
    }
}
