//! Says where, inside a value, it stops fitting a type. Both type errors and `:?` explain themselves so.

use crate::dispatch::Automata;
use crate::excerpt::one_line;
use crate::problem::{Fallible, Problem};
use crate::program::Program;
use crate::value::{Printer, Style, Value};
use setwise_types::{Field, Kind, Name, Place, Type};

/// How much of a type or value a message shows.
const LONGEST_EXCERPT: usize = 60;
/// A longer path loses its middle.
const MOST_STEPS_SHOWN: usize = 8;

pub(crate) struct Misfit {
    pub(crate) sentence: String,
    /// Whether the sentence says more than that the value as a whole is wrong.
    pub(crate) is_inside: bool,
}

enum Finding {
    Deeper(Value, Type),
    Complaint(String),
    Whole,
}

struct Locator<'a> {
    program: &'a mut Program,
    automata: &'a mut Automata,
    path: Vec<PathStep>,
}

/// One step from a value to a part of it.
enum PathStep {
    /// Into a sequence.
    Item {
        position: usize,
    },
    /// Into a tuple.
    Part {
        position: usize,
    },
    /// Into an element, which may be an item of a sequence.
    Element {
        tag: String,
        position: Option<usize>,
    },
    Field {
        noun: &'static str,
        label: String,
    },
}

impl PathStep {
    fn text(&self) -> String {
        match self {
            Self::Item { position } => format!("item {position}"),
            Self::Part { position } => format!("part {position}"),
            Self::Element {
                tag,
                position: None,
            } => format!("<{tag}>"),
            Self::Element {
                tag,
                position: Some(position),
            } => format!("<{tag}> (item {position})"),
            Self::Field { noun, label } => format!("{noun} ‘{label}’"),
        }
    }
}

/// The first place where the value leaves the type, unless it is in the type.
pub(crate) fn locate(
    program: &mut Program,
    automata: &mut Automata,
    value: &Value,
    mut type_: Type,
) -> Fallible<Option<Misfit>> {
    let mut locator = Locator {
        program,
        automata,
        path: Vec::new(),
    };
    if locator.holds(value, type_)? {
        return Ok(None);
    }
    let mut value = value.clone();
    let (complaint, is_whole) = loop {
        match locator.examine(&value, type_)? {
            Finding::Deeper(part, expected) => (value, type_) = (part, expected),
            Finding::Complaint(complaint) => break (complaint, false),
            Finding::Whole => {
                let is_empty_string =
                    value.is_atom(Name::NIL) && locator.program.types.is_about_strings(type_)?;
                let found = if is_empty_string {
                    "\"\"".to_owned()
                } else {
                    locator.value_text(&value)
                };
                break (
                    format!("expected {}, but found {}", locator.type_text(type_), found),
                    true,
                );
            }
        }
    };
    let mut path: Vec<String> = locator.path.iter().map(PathStep::text).collect();
    if path.len() > MOST_STEPS_SHOWN {
        path.splice(2..path.len() + 3 - MOST_STEPS_SHOWN, ["…".to_owned()]);
    }
    let sentence = if path.is_empty() {
        complaint
    } else {
        format!("in {}: {complaint}", path.join(" > "))
    };
    Ok(Some(Misfit {
        sentence,
        is_inside: !is_whole || !path.is_empty(),
    }))
}

impl Locator<'_> {
    fn holds(&mut self, value: &Value, type_: Type) -> Fallible<bool> {
        self.automata.is_member(self.program, value, type_)
    }

    fn type_text(&mut self, type_: Type) -> String {
        one_line(
            &self.program.print_briefly(type_.into()).marked(),
            3 * LONGEST_EXCERPT,
        )
    }

    fn value_text(&self, value: &Value) -> String {
        let program = &*self.program;
        Printer {
            types: &program.types,
            notation: &program.notation,
            style: Style::Source(&|_| None),
            longest: LONGEST_EXCERPT,
        }
        .print(value)
        .text
    }

    fn examine(&mut self, value: &Value, type_: Type) -> Fallible<Finding> {
        match value.exposed() {
            _ if self
                .program
                .types
                .are_disjoint(type_, value.kind().whole())?
                && !value.is_atom(Name::NIL) =>
            {
                Ok(Finding::Whole)
            }
            Value::Element(_) => self.element(value, type_),
            Value::Record(record) => self.record(record, type_),
            Value::Pair(_) | Value::Text(..) | Value::Lazy(_) => self.sequence(value, type_),
            Value::Atom(Name::NIL) if !self.path.is_empty() => self.sequence(value, type_),
            Value::Int(_)
            | Value::Big(_)
            | Value::Char(_)
            | Value::Atom(_)
            | Value::Float(_)
            | Value::Function(_) => Ok(Finding::Whole),
        }
    }

    fn element(&mut self, value: &Value, type_: Type) -> Fallible<Finding> {
        let mut rows = self.program.types.elements(type_)?;
        for (column, place) in [Place::Tag, Place::Attributes, Place::Content]
            .into_iter()
            .enumerate()
        {
            let part = value
                .part(place)
                .ok_or_else(|| Problem::internal("an element lacks a part"))?;
            let allowed = self
                .program
                .types
                .union_all(&rows.iter().map(|row| row[column]).collect::<Vec<_>>());
            if !self.holds(&part, allowed)? {
                return Ok(if place == Place::Tag {
                    Finding::Whole
                } else {
                    Finding::Deeper(part, allowed)
                });
            }
            if let (Place::Tag, Value::Atom(name)) = (place, &part) {
                let mut position = None;
                if let Some(&PathStep::Item { position: own }) = self.path.last() {
                    self.path.pop();
                    position = Some(own);
                }
                let tag = self.program.notation.tag(&self.program.types, *name);
                self.path.push(PathStep::Element { tag, position });
            }
            let mut agreeing = Vec::new();
            for row in rows {
                agreeing.extend(self.holds(&part, row[column])?.then_some(row));
            }
            rows = agreeing;
        }
        Ok(Finding::Whole)
    }

    fn record(&mut self, record: &crate::value::Record, type_: Type) -> Fallible<Finding> {
        let mut rows = self.program.types.records(type_)?;
        let is_in_element = matches!(self.path.last(), Some(PathStep::Element { .. }));
        let noun = if is_in_element { "attribute" } else { "field" };
        let mut labels: Vec<Name> = rows
            .iter()
            .flat_map(|row| &row.fields)
            .map(|field| field.0)
            .chain(record.fields().iter().map(|field| field.0))
            .collect();
        labels.sort_by_key(|&label| {
            (
                record.get(label).is_none(),
                self.program.types.spelling(label),
            )
        });
        labels.dedup();
        for label in labels {
            let name = self.program.notation.label(&self.program.types, label);
            let allowed = self.program.types.union_all(
                &rows
                    .iter()
                    .map(|row| row.field(label).type_)
                    .collect::<Vec<_>>(),
            );
            let mut agreeing = Vec::new();
            for row in rows {
                let Field { type_, is_optional } = row.field(label);
                agreeing.extend(
                    record
                        .get(label)
                        .map_or(Ok(is_optional), |value| self.holds(value, type_))?
                        .then_some(row),
                );
            }
            rows = agreeing;
            if rows.is_empty() {
                return Ok(match record.get(label) {
                    None => Finding::Complaint(format!("the {noun} ‘{name}’ is missing")),
                    Some(_) if self.program.types.is_empty(allowed)? => {
                        Finding::Complaint(format!("the {noun} ‘{name}’ is not allowed"))
                    }
                    Some(value) => {
                        self.path.push(PathStep::Field { noun, label: name });
                        Finding::Deeper(value.clone(), allowed)
                    }
                });
            }
        }
        Ok(Finding::Whole)
    }

    fn sequence(&mut self, value: &Value, mut type_: Type) -> Fallible<Finding> {
        let is_sequence = value.is_sequence();
        let types = &mut self.program.types;
        if is_sequence
            && (types.are_disjoint(type_, types.any_sequence())?
                || value.is_string() && types.is_subtype(type_, types.any_string())?)
        {
            return Ok(Finding::Whole);
        }
        let mut rest = value.clone();
        let mut position = 0;
        let mut is_in_text = false;
        loop {
            let rows = self.program.types.pairs(type_)?;
            let allowed = self
                .program
                .types
                .union_all(&rows.iter().map(|row| row[0]).collect::<Vec<_>>());
            let Some((item, tail)) = rest
                .split_first()
                .filter(|_| is_sequence || !rows.is_empty())
            else {
                if is_sequence {
                    return Ok(Finding::Complaint(format!(
                        "it ends where {} should come next",
                        self.type_text(allowed)
                    )));
                }
                self.path.push(PathStep::Part {
                    position: position + 1,
                });
                return Ok(Finding::Deeper(rest, type_));
            };
            // A run of text counts as one item, as it would in an XML editor.
            let is_character = item.kind() == Kind::Character;
            position +=
                usize::from(!(std::mem::replace(&mut is_in_text, is_character) && is_character));
            let mut tails = Vec::new();
            for [first, second] in rows {
                tails.extend(self.holds(&item, first)?.then_some(second));
            }
            if tails.is_empty() && allowed == Type::EMPTY {
                return Ok(Finding::Complaint(format!(
                    "it should end before item {position}, which is {}",
                    self.value_text(&item)
                )));
            }
            if tails.is_empty() {
                self.path.push(if is_sequence {
                    PathStep::Item { position }
                } else {
                    PathStep::Part { position }
                });
                return Ok(Finding::Deeper(item, allowed));
            }
            rest = tail;
            type_ = self.program.types.union_all(&tails);
        }
    }
}
