//! A sample value as text, cut into pieces that know which captures they belong to.
//!
//! Invariant: the pieces, joined, read back as the value.

use crate::dispatch::Automata;
use crate::patterns::{Pattern, Shape};
use crate::problem::Fallible;
use crate::program::Program;
use crate::value::{Printer, Style, Value};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use setwise_report::SamplePiece;
use setwise_types::{Kind, Place};

/// A part of the sample, named by the way that leads to it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Part(usize);

impl Part {
    pub(super) const WHOLE: Self = Self(0);
}

/// What is to be shown of the parts of one sample.
#[derive(Default)]
pub(super) struct Marks {
    parts: IndexSet<(Part, Place)>,
    captures: FxHashMap<Part, Vec<u32>>,
    pub(super) fault: Option<Part>,
}

impl Marks {
    pub(super) fn inside(&mut self, whole: Part, place: Place) -> Part {
        Part(self.parts.insert_full((whole, place)).0 + 1)
    }

    /// Notes where each variable captures, in a value that the pattern accepts (Figure 6.1).
    pub(super) fn add_captures(
        &mut self,
        program: &mut Program,
        automata: &mut Automata,
        pattern: &Pattern,
        value: &Value,
    ) -> Fallible<()> {
        let mut pending = vec![(pattern.root, value.clone(), Part::WHOLE)];
        while let Some((node, value, part)) = pending.pop() {
            program.types.spend(8)?;
            match program.patterns[node].shape.clone() {
                Shape::Test | Shape::Default(..) => {}
                Shape::Capture(slot) => self.captures.entry(part).or_default().push(slot),
                Shape::And(nodes) => {
                    pending.extend(nodes.into_iter().map(|node| (node, value.clone(), part)))
                }
                Shape::Or(nodes) => {
                    for node in nodes {
                        if automata.is_member(program, &value, program.patterns[node].accepts)? {
                            pending.push((node, value, part));
                            break;
                        }
                    }
                }
                Shape::Parts(places) => {
                    for (place, node) in places {
                        pending.extend(
                            value
                                .part(place)
                                .map(|inner| (node, inner, self.inside(part, place))),
                        );
                    }
                }
            }
        }
        Ok(())
    }

    /// With `is_seen_as_pair`, a sequence is shown as its first item and its rest.
    pub(super) fn pieces(
        self,
        program: &Program,
        value: &Value,
        is_seen_as_pair: bool,
    ) -> Vec<SamplePiece> {
        let mut writer = Writer {
            program,
            marks: self,
            pieces: Vec::new(),
        };
        let look = writer.look(Part::WHOLE, &SamplePiece::default());
        if is_seen_as_pair && value.kind() == Kind::Pair {
            writer.tuple(value, Part::WHOLE, &look);
        } else {
            writer.value(value, Part::WHOLE, &look);
        }
        writer.pieces
    }
}

struct Writer<'a> {
    program: &'a Program,
    marks: Marks,
    pieces: Vec<SamplePiece>,
}

pub(super) fn value_text(program: &Program, value: &Value, longest: usize) -> String {
    let printer = Printer {
        types: &program.types,
        notation: &program.notation,
        style: Style::Source(&|_| None),
        longest,
    };
    let printed = printer.print(value);
    printed.text + if printed.is_whole { "" } else { "…" }
}

impl Writer<'_> {
    /// `look` is a piece with no text, whose marks the text gets.
    fn put(&mut self, text: &str, look: &SamplePiece) {
        match self.pieces.last_mut() {
            Some(last) if last.captures == look.captures && last.is_fault == look.is_fault => {
                last.text += text
            }
            Some(_) | None => self.pieces.push(SamplePiece {
                text: text.to_owned(),
                ..look.clone()
            }),
        }
    }

    fn look(&self, part: Part, outer: &SamplePiece) -> SamplePiece {
        let mut look = outer.clone();
        for slot in self.marks.captures.get(&part).into_iter().flatten() {
            look.captures
                .extend((!look.captures.contains(slot)).then_some(*slot));
        }
        look.is_fault |= self.marks.fault == Some(part);
        look
    }

    fn part(&mut self, whole: &Value, part: Part, place: Place, look: &SamplePiece) {
        if let Some(value) = whole.part(place) {
            let part = self.marks.inside(part, place);
            self.value(&value, part, look);
        }
    }

    fn value(&mut self, value: &Value, part: Part, outer: &SamplePiece) {
        let look = &self.look(part, outer);
        match value.kind() {
            Kind::Pair if value.is_sequence() => self.sequence(value, part, look),
            Kind::Pair => self.tuple(value, part, look),
            Kind::Element => self.element(value, part, look),
            Kind::Record => {
                self.put("{", look);
                self.fields(value, part, look);
                self.put(" }", look);
            }
            Kind::Integer | Kind::Character | Kind::Atom | Kind::Float | Kind::Function => {
                let text = value_text(self.program, value, usize::MAX);
                self.put(
                    &if text.starts_with('-') && part != Part::WHOLE {
                        format!("({text})")
                    } else {
                        text
                    },
                    look,
                );
            }
        }
    }

    /// A long tuple nests to the right, so that side is a loop.
    fn tuple(&mut self, value: &Value, mut part: Part, outer: &SamplePiece) {
        let mut rest = value.clone();
        let mut look = outer.clone();
        self.put("(", outer);
        while let Some((_, next)) = rest.split_first() {
            look = self.look(part, &look);
            self.part(&rest, part, Place::First, &look);
            self.put(", ", &look);
            part = self.marks.inside(part, Place::Second);
            rest = next;
            if part == self.marks.inside(Part::WHOLE, Place::Second) && rest.is_sequence() {
                break;
            }
        }
        self.value(&rest, part, &look);
        self.put(")", outer);
    }

    fn sequence(&mut self, value: &Value, mut part: Part, outer: &SamplePiece) {
        let is_string = value.is_string();
        let mut rest = value.clone();
        let mut look = outer.clone();
        self.put(if is_string { "\"" } else { "[" }, outer);
        let mut previous = outer.clone();
        while let Some((item, next)) = rest.split_first() {
            let first = self.marks.inside(part, Place::First);
            let own = self.look(first, &look);
            if is_string {
                let text = value_text(self.program, &Value::sequence([item]), usize::MAX);
                self.put(&text[1..text.len() - 1], &own);
            } else {
                // A run of captured items is marked as one.
                self.put(
                    " ",
                    if own.captures == previous.captures && !own.is_fault {
                        &own
                    } else {
                        outer
                    },
                );
                self.value(&item, first, &look);
            }
            previous = own;
            part = self.marks.inside(part, Place::Second);
            look = self.look(part, &look);
            rest = next;
        }
        let end = SamplePiece {
            is_fault: look.is_fault,
            ..outer.clone()
        };
        self.put(if is_string { "\"" } else { " ]" }, &end);
    }

    fn element(&mut self, value: &Value, part: Part, look: &SamplePiece) {
        let tag = self.marks.inside(part, Place::Tag);
        self.put("<", look);
        if let Some(Value::Atom(name)) = value.part(Place::Tag) {
            self.put(
                &self.program.notation.tag(&self.program.types, name),
                &self.look(tag, look),
            );
        } else {
            self.enclosed(value, part, Place::Tag, look);
        }
        if let Some(attributes @ Value::Record(_)) = value.part(Place::Attributes) {
            let part = self.marks.inside(part, Place::Attributes);
            self.fields(&attributes, part, &self.look(part, look));
        } else {
            self.put(" ", look);
            self.enclosed(value, part, Place::Attributes, look);
        }
        self.put(">", look);
        self.part(value, part, Place::Content, look);
    }

    fn enclosed(&mut self, whole: &Value, part: Part, place: Place, look: &SamplePiece) {
        self.put("(", look);
        self.part(whole, part, place, look);
        self.put(")", look);
    }

    fn fields(&mut self, value: &Value, part: Part, look: &SamplePiece) {
        let Value::Record(record) = value else {
            return;
        };
        for &(label, _) in record.sorted(&self.program.types) {
            self.put(
                &format!(
                    " {}=",
                    self.program.notation.label(&self.program.types, label)
                ),
                look,
            );
            self.part(value, part, Place::Field(label), look);
        }
    }
}
