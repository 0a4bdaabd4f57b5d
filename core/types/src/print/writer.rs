//! Turns shapes into lines of text.
//!
//! Invariant: a shape is put in parentheses when it binds less tightly than its context asks.

use super::lexical::{quoted, with_variables_apart};
use super::naming;
use super::notation::Notation;
use super::shape::{Others, RecordField, Shape, Shapes};
use crate::Type;
use crate::store::syntax::{Regex, Written};
use pretty::{Arena, DocAllocator, DocBuilder};
use rustc_hash::FxHashMap;

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

/// How tightly the context binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Precedence {
    /// Only here can a `where` stand without parentheses.
    Whole,
    Arrow,
    Union,
    Intersection,
    Simple,
    /// Inside brackets, or as content, where a `*` may follow.
    Item,
}

pub(super) fn render(shapes: &Shapes, notation: &Notation, context: Precedence) -> String {
    let named = naming::named_parts(shapes);
    let is_taken = |name: &String| notation.names.iter().any(|(other, _)| other == name);
    let fresh = (1..)
        .map(|number| format!("X{number}"))
        .filter(|name| !is_taken(name));
    let arena = Arena::new();
    let writer = Writer {
        arena: &arena,
        shapes,
        notation,
        names: named.iter().copied().zip(fresh).collect(),
    };
    let mut doc = writer.shape(
        &shapes.root,
        if named.is_empty() {
            context
        } else {
            Precedence::Arrow
        },
    );
    for (index, part) in named.iter().enumerate() {
        let head = format!(
            "{} {} = ",
            if index == 0 { "where" } else { "and" },
            writer.names[part]
        );
        doc += (arena.line()
            + arena.text(head)
            + writer.shape(&shapes.parts[part], Precedence::Arrow).nest(2))
        .nest(2);
    }
    if shapes.is_value && !named.is_empty() {
        doc = doc.parens();
    } else if context > Precedence::Whole && !named.is_empty() {
        doc = writer.parenthesise(doc, &shapes.root);
    }
    let mut text = String::new();
    // Writing to a string cannot fail.
    let _ = doc.group().render_fmt(notation.width, &mut text);
    if shapes.has_variables {
        with_variables_apart(&text)
    } else {
        text
    }
}

struct Writer<'a> {
    arena: &'a Arena<'a>,
    shapes: &'a Shapes,
    notation: &'a Notation,
    names: FxHashMap<Written, String>,
}

impl<'a> Writer<'a> {
    fn text(&self, text: impl Into<String>) -> Doc<'a> {
        self.arena.text(text.into())
    }

    /// The shape of a part that is written in place.
    fn inline(&self, part: Written) -> Option<&'a Shape> {
        match self
            .shapes
            .parts
            .get(&part)
            .filter(|_| !self.names.contains_key(&part))?
        {
            Shape::Part(same) => self.inline(*same),
            shape => Some(shape),
        }
    }

    fn part(&self, part: Written, context: Precedence) -> Doc<'a> {
        match self.names.get(&part) {
            Some(name) => self.text(name),
            None => self.shape(&self.shapes.parts[&part], context),
        }
    }

    fn starts_with_star(&self, shape: &Shape) -> bool {
        match shape {
            Shape::Range(text) | Shape::Text(text) => text.starts_with('*'),
            Shape::Part(part) | Shape::Arrow(part, _) => self
                .inline(*part)
                .is_some_and(|shape| self.starts_with_star(shape)),
            Shape::Difference(base, _) => self.starts_with_star(base),
            Shape::Union(members) | Shape::Intersection(members) => members
                .first()
                .is_some_and(|first| self.starts_with_star(first)),
            _ => false,
        }
    }

    /// A curried arrow fills its lines, which are all indented alike.
    fn arrows(&self, domain: Written, mut result: Written) -> Doc<'a> {
        let link = |doc: Doc<'a>| (self.arena.line() + self.text("-> ") + doc).nest(2);
        let mut doc = self.part(domain, Precedence::Union);
        let mut is_curried = false;
        while let Some(&Shape::Arrow(next, rest)) = self.inline(result) {
            doc += link(self.part(next, Precedence::Union)).group();
            result = rest;
            is_curried = true;
        }
        let last = link(self.part(result, Precedence::Arrow));
        (doc + if is_curried { last.group() } else { last }).group()
    }

    /// `(*` would open a comment.
    fn parenthesise(&self, doc: Doc<'a>, first: &Shape) -> Doc<'a> {
        self.text(if self.starts_with_star(first) {
            "( "
        } else {
            "("
        }) + doc.align()
            + self.text(")")
    }

    /// Members on one line if they fit, else each on its own; short ones fill their lines instead.
    fn joined(&self, members: &[Shape], operator: &str, context: Precedence) -> Doc<'a> {
        let is_short = |member: &'_ Shape| {
            let member = if let Shape::Part(part) = member {
                self.inline(*part).unwrap_or(member)
            } else {
                member
            };
            matches!(
                member,
                Shape::Word(_) | Shape::Atom { .. } | Shape::Range(_) | Shape::Character(_)
            )
        };
        let docs = members
            .iter()
            .enumerate()
            .map(|(index, member)| match index {
                0 => self.shape(member, context),
                _ => self.text(format!("{operator} ")) + self.shape(member, context).nest(2),
            });
        if members.iter().all(is_short) {
            self.filled(docs)
        } else {
            self.arena.intersperse(docs, self.arena.line()).group()
        }
    }

    fn filled(&self, docs: impl Iterator<Item = Doc<'a>>) -> Doc<'a> {
        let spaced = |(index, doc): (usize, Doc<'a>)| {
            if index == 0 {
                doc
            } else {
                (self.arena.line() + doc).group()
            }
        };
        // Appended from the right, so that laying out a long list takes no stack.
        let docs: Vec<Doc<'a>> = docs.enumerate().map(spaced).collect();
        docs.into_iter()
            .rev()
            .fold(self.arena.nil(), |rest, doc| doc + rest)
    }

    fn shape(&self, shape: &Shape, context: Precedence) -> Doc<'a> {
        let (doc, own) = match shape {
            Shape::Word(text) | Shape::Atom { atom: text, .. } => {
                (self.text(text), Precedence::Item)
            }
            Shape::Character(character) => {
                (self.text(quoted([*character], '\'')), Precedence::Item)
            }
            Shape::Range(text) => (
                self.text(text),
                if text.contains('*') {
                    Precedence::Simple
                } else {
                    Precedence::Item
                },
            ),
            Shape::Text(text) => (self.text(text), Precedence::Whole),
            Shape::Part(part) => return self.part(*part, context),
            Shape::Union(members) => (
                self.joined(members, "|", Precedence::Intersection),
                Precedence::Union,
            ),
            Shape::Intersection(members) => (
                self.joined(members, "&", Precedence::Simple),
                Precedence::Intersection,
            ),
            Shape::Difference(base, removed) => {
                let removed = removed.iter().map(|shape| {
                    self.arena.line() + self.text("\\ ") + self.shape(shape, Precedence::Simple)
                });
                (
                    (self.shape(base, Precedence::Intersection)
                        + self.arena.concat(removed).nest(2))
                    .group(),
                    Precedence::Intersection,
                )
            }
            Shape::Pair(first, second) => (self.tuple(*first, *second), Precedence::Item),
            Shape::Element(parts) => (self.element(*parts), Precedence::Item),
            Shape::Record { fields, others } => (self.record(fields, *others), Precedence::Item),
            Shape::Arrow(domain, result) => (self.arrows(*domain, *result), Precedence::Arrow),
            Shape::Reference(content) => (
                self.text("ref ") + self.part(*content, Precedence::Item),
                Precedence::Intersection,
            ),
            Shape::Sequence(regex) => (self.sequence(regex), Precedence::Item),
            Shape::Tailed { item, tail } => {
                let items = self.factor(&Regex::Star(Box::new(Regex::Item(*item))));
                let tail = self.shape(tail, Precedence::Union);
                (
                    self.text("[ ") + items + self.text("; ") + tail + self.text(" ]"),
                    Precedence::Item,
                )
            }
            Shape::Instance { name, arguments } => {
                let docs = arguments
                    .iter()
                    .map(|&argument| self.part(argument, Precedence::Arrow));
                let list = self
                    .arena
                    .intersperse(docs, self.text(",") + self.arena.line_())
                    .group();
                (
                    self.text(name) + self.parenthesise(list, &Shape::Part(arguments[0])),
                    Precedence::Item,
                )
            }
            Shape::Function(interface) => {
                // `(*` would open a comment.
                let gap = if interface.starts_with('*') { " " } else { "" };
                let doc = self.text(format!("fun f ({gap}{interface}) x -> f x"));
                return if std::ptr::eq(shape, &self.shapes.parts[0]) {
                    doc
                } else {
                    doc.parens()
                };
            }
        };
        if own < context {
            self.parenthesise(doc, shape)
        } else {
            doc
        }
    }

    fn tuple(&self, first: Written, mut rest: Written) -> Doc<'a> {
        let later = |part| {
            self.text(",") + (self.arena.line_() + self.part(part, Precedence::Arrow)).group()
        };
        let mut doc = self.part(first, Precedence::Arrow);
        while let Some(&Shape::Pair(next, further)) = self.inline(rest) {
            doc += later(next);
            rest = further;
        }
        self.parenthesise(doc + later(rest), &Shape::Part(first))
    }

    fn fields(&self, fields: &[RecordField], others: Others) -> Doc<'a> {
        let context = if self.shapes.is_value {
            Precedence::Simple
        } else {
            Precedence::Union
        };
        let field = |field: &RecordField| {
            let sign = if field.is_optional { "=?" } else { "=" };
            self.text(format!("{}{sign}", field.label)) + self.part(field.type_, context).nest(2)
        };
        let rest = match others {
            Others::Closed => None,
            Others::Open => Some(self.text("..")),
            Others::Of(others) => Some(self.text("_=") + self.part(others, context)),
        };
        self.filled(fields.iter().map(field).chain(rest))
    }

    fn needs_bars(&self, others: Others) -> bool {
        others == Others::Closed && self.notation.has_open_braces && !self.shapes.is_value
    }

    fn record(&self, fields: &[RecordField], others: Others) -> Doc<'a> {
        let (open, close) = if self.needs_bars(others) {
            ("{|", "|}")
        } else {
            ("{", "}")
        };
        if fields.is_empty() && others == Others::Closed {
            return self.text(format!("{open}{close}"));
        }
        self.text(format!("{open} "))
            + self.fields(fields, others).align()
            + self.text(format!(" {close}"))
    }

    fn element(&self, [tag, attributes, content]: [Written; 3]) -> Doc<'a> {
        let enclosed =
            |part| self.parenthesise(self.part(part, Precedence::Arrow), &Shape::Part(part));
        let tag = match self.inline(tag) {
            Some(Shape::Atom { tag, .. }) => self.text(tag),
            _ if tag.type_ == Type::ANY => self.text("_"),
            _ => enclosed(tag),
        };
        let attributes = match self.inline(attributes) {
            _ if attributes.type_ == Type::RECORD => self.text(" .."),
            Some(Shape::Record { fields, others }) if self.needs_bars(*others) => {
                self.text(" ") + self.record(fields, *others)
            }
            Some(Shape::Record {
                fields,
                others: Others::Closed,
            }) if fields.is_empty() => self.arena.nil(),
            Some(Shape::Record { fields, others }) => {
                self.text(" ") + self.fields(fields, *others).nest(2)
            }
            _ => self.text(" ") + enclosed(attributes),
        };
        self.text("<") + tag + attributes + self.text(">") + self.part(content, Precedence::Item)
    }

    fn character(&self, regex: &Regex<Written>) -> Option<char> {
        match regex {
            Regex::Item(item) if let Some(Shape::Character(character)) = self.inline(*item) => {
                Some(*character)
            }
            _ => None,
        }
    }

    fn sequence(&self, regex: &Regex<Written>) -> Doc<'a> {
        if let Some(text) = regex
            .factors()
            .iter()
            .map(|factor| self.character(factor))
            .collect::<Option<Vec<char>>>()
        {
            return self.text(if text.is_empty() {
                "[]".to_owned()
            } else {
                quoted(text, '"')
            });
        }
        let body = match regex {
            Regex::Choice(members) => self.choice(members),
            _ => self.chain(regex.factors()),
        };
        self.text("[ ") + body.nest(2) + self.text(" ]")
    }

    fn choice(&self, members: &[Regex<Written>]) -> Doc<'a> {
        let members = members.iter().map(|member| self.chain(member.factors()));
        self.arena
            .intersperse(members, self.arena.line() + self.text("| "))
            .group()
    }

    fn chain(&self, factors: &[Regex<Written>]) -> Doc<'a> {
        let runs = factors.chunk_by(|left, right| {
            !self.shapes.has_variables
                && self.character(left).is_some()
                && self.character(right).is_some()
        });
        self.filled(runs.map(|run| match run {
            [only] => self.factor(only),
            text => self.text(quoted(
                text.iter().filter_map(|factor| self.character(factor)),
                '\'',
            )),
        }))
    }

    fn factor(&self, regex: &Regex<Written>) -> Doc<'a> {
        let repeated = |body: &Regex<Written>, sign| match body {
            Regex::Item(item) if matches!(self.inline(*item), Some(Shape::Range(text)) if !text.contains('*')) => {
                self.factor(body).parens() + self.text(sign)
            }
            Regex::Star(_) | Regex::Plus(_) | Regex::Optional(_) => {
                self.factor(body).parens() + self.text(sign)
            }
            _ => self.factor(body) + self.text(sign),
        };
        match regex {
            Regex::Item(item) => self.part(*item, Precedence::Item),
            Regex::Chain(factors) => self.chain(factors).align().parens(),
            Regex::Choice(members) => self.choice(members).align().parens(),
            Regex::Star(body) => repeated(body, "*"),
            Regex::Plus(body) => repeated(body, "+"),
            Regex::Optional(body) => repeated(body, "?"),
        }
    }
}
