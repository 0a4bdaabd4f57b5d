//! A type or pattern as a graph, in which a definition can be used before it is complete.
//!
//! Invariant: whatever is neither recursive nor capturing is folded into a `Type` at once.

use super::Resolver;
use crate::patterns::{Slot, Slots};
use crate::problem::{Fallible, Problem};
use crate::program::Meaning;
use crate::source::Location;
use crate::syntax::ast::{self, FieldPattern, Identifier, OtherFields, PatternForm};
use crate::value::Value;
use rustc_hash::FxHashMap;
use setwise_report::Code;
use setwise_types::{Field, Name, Record, Type, Types};
use smallvec::{SmallVec, smallvec};

pub(super) type Edges = SmallVec<[Edge; 4]>;
type Known = SmallVec<[Type; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Edge {
    Type(Type),
    Draft(usize),
    /// Matches nothing, and unlike `Empty` may stand beside any variables.
    Fail,
}

#[derive(Clone)]
pub(super) enum Draft {
    Capture(Slot),
    Default(Slot, Value, Type),
    Or(Vec<Edge>),
    And(Edge, Edge),
    Not(Edge),
    Pair(Edge, Edge),
    Element([Edge; 3]),
    Record(Record<Edge>),
    Arrow(Edge, Edge),
    /// A name for something else.
    Link(Edge),
    Concatenation(Edge, Edge),
    Merge(Edge, Edge),
}

pub(super) struct Graph<'r, 'p> {
    pub(super) resolver: &'r mut Resolver<'p>,
    pub(super) drafts: Vec<(Draft, Location)>,
    /// The recursive names in scope.
    pub(super) definitions: FxHashMap<String, Edge>,
    /// How many `where` clauses are open.
    local_definitions: usize,
    /// The variables by slot, or `None` in a type.
    pub(super) captures: Option<Vec<Identifier>>,
    pub(super) sequence_slots: Slots,
}

impl<'r, 'p> Graph<'r, 'p> {
    pub(super) fn new(resolver: &'r mut Resolver<'p>, is_pattern: bool) -> Self {
        let captures = is_pattern.then(Vec::new);
        Self {
            resolver,
            drafts: Vec::new(),
            definitions: FxHashMap::default(),
            local_definitions: 0,
            captures,
            sequence_slots: Slots::new(),
        }
    }

    pub(super) fn types(&mut self) -> &mut Types {
        &mut self.resolver.program.types
    }

    pub(super) fn add(&mut self, draft: Draft, at: Location) -> Edge {
        self.types().take_room();
        self.drafts.push((draft, at));
        Edge::Draft(self.drafts.len() - 1)
    }

    pub(super) fn link(&mut self, at: Location) -> Edge {
        self.add(Draft::Link(Edge::Fail), at)
    }

    pub(super) fn tie(&mut self, link: Edge, target: Edge) {
        if let Edge::Draft(index) = link {
            self.drafts[index].0 = Draft::Link(target);
        }
    }

    pub(super) fn or(&mut self, mut members: Edges, at: Location) -> Edge {
        members.retain(|member| *member != Edge::Fail);
        let known: Option<Known> = members
            .iter()
            .map(|member| if let Edge::Type(type_) = member { Some(*type_) } else { None })
            .collect();
        match (&members[..], known) {
            ([], _) => Edge::Fail,
            ([only], _) => *only,
            (_, Some(known)) => Edge::Type(self.types().union_all(&known)),
            _ => self.add(Draft::Or(members.into_vec()), at),
        }
    }

    pub(super) fn and(&mut self, left: Edge, right: Edge, at: Location) -> Edge {
        match (left, right) {
            (Edge::Fail, _) | (_, Edge::Fail) => Edge::Fail,
            (Edge::Type(left), Edge::Type(right)) => Edge::Type(self.types().intersection(left, right)),
            (Edge::Type(Type::ANY), other) | (other, Edge::Type(Type::ANY)) => other,
            _ => self.add(Draft::And(left, right), at),
        }
    }

    pub(super) fn pair(&mut self, first: Edge, second: Edge, at: Location) -> Edge {
        match (first, second) {
            (Edge::Type(first), Edge::Type(second)) => Edge::Type(self.types().pair(first, second)),
            _ => self.add(Draft::Pair(first, second), at),
        }
    }

    fn arrow(&mut self, domain: Edge, result: Edge, at: Location) -> Edge {
        match (domain, result) {
            (Edge::Type(domain), Edge::Type(result)) => Edge::Type(self.types().arrow(domain, result)),
            _ => self.add(Draft::Arrow(domain, result), at),
        }
    }

    pub(super) fn record(&mut self, record: Record<Edge>, at: Location) -> Edge {
        let known = |edge: Edge| if let Edge::Type(type_) = edge { Some(type_) } else { None };
        let field = |&(label, field): &(Name, Field<Edge>)| {
            Some((label, Field { type_: known(field.type_)?, is_optional: field.is_optional }))
        };
        match (record.fields.iter().map(field).collect(), known(record.others)) {
            (Some(fields), Some(others)) => Edge::Type(self.types().record(&Record { fields, others })),
            _ => self.add(Draft::Record(record), at),
        }
    }

    pub(super) fn slot(&mut self, name: &str, at: Location) -> Fallible<Slot> {
        let Some(captures) = &mut self.captures else {
            return Err(Problem::new(
                Code::IllFormed,
                at,
                format!("a type cannot capture: ‘{name}’ is only allowed in a pattern"),
            ));
        };
        Ok(captures.iter().position(|other| other.text == name).unwrap_or_else(|| {
            captures.push(Identifier { at, text: name.to_owned() });
            captures.len() - 1
        }) as Slot)
    }

    pub(super) fn draft(&mut self, pattern: &ast::Pattern) -> Fallible<Edge> {
        let at = pattern.at;
        match &pattern.form {
            PatternForm::Or(members) => self.all(members).map(|members| self.or(members, at)),
            PatternForm::And(members) => self.intersection(members, at),
            PatternForm::Tuple(members) => {
                let members = self.all(members)?;
                Ok(members
                    .into_iter()
                    .rev()
                    .reduce(|rest, first| self.pair(first, rest, at))
                    .unwrap_or(Edge::Fail))
            }
            PatternForm::Record(fields, others) => self.record_pattern(fields, others, at),
            PatternForm::Sequence(regex, tail) => self.sequence(regex, tail.as_deref(), at),
            PatternForm::Where(body, definitions) => self.recursion(body, definitions),
            PatternForm::Not(inner) | PatternForm::Reference(inner) => {
                self.draft(inner).map(|inner| self.combine(pattern, &[inner]))
            }
            PatternForm::Arrow(sides) | PatternForm::Concatenation(sides) | PatternForm::Merge(sides) => {
                self.all(&sides[..]).map(|sides| self.combine(pattern, &sides))
            }
            PatternForm::Element(parts) => self.all(&parts[..]).map(|parts| self.combine(pattern, &parts)),
            _ => self.leaf(pattern),
        }
    }

    fn all(&mut self, patterns: &[ast::Pattern]) -> Fallible<Edges> {
        let mut edges = Edges::with_capacity(patterns.len());
        for pattern in patterns {
            edges.push(self.draft(pattern)?);
        }
        Ok(edges)
    }

    fn combine(&mut self, pattern: &ast::Pattern, parts: &[Edge]) -> Edge {
        let at = pattern.at;
        match (&pattern.form, parts) {
            (PatternForm::Not(_), &[Edge::Type(inner)]) => Edge::Type(self.types().complement(inner)),
            (PatternForm::Not(_), &[inner]) => self.add(Draft::Not(inner), at),
            (PatternForm::Arrow(_), &[domain, result]) => self.arrow(domain, result, at),
            (PatternForm::Concatenation(_), &[left, right]) => {
                self.add(Draft::Concatenation(left, right), at)
            }
            (PatternForm::Merge(_), &[left, right]) => self.add(Draft::Merge(left, right), at),
            (_, &[Edge::Type(tag), Edge::Type(attributes), Edge::Type(content)]) => {
                Edge::Type(self.types().element(tag, attributes, content))
            }
            (_, &[tag, attributes, content]) => self.add(Draft::Element([tag, attributes, content]), at),
            _ => {
                let (nil, known) = (Edge::Type(Type::NIL), self.resolver.program.predefined);
                let accessors =
                    [(known.get, self.arrow(nil, parts[0], at)), (known.set, self.arrow(parts[0], nil, at))];
                let fields = accessors.map(|(label, arrow)| (label, Field::required(arrow))).into();
                self.record(Record { fields, others: Edge::Type(Type::EMPTY) }, at)
            }
        }
    }

    fn intersection(&mut self, members: &[ast::Pattern], at: Location) -> Fallible<Edge> {
        let (mut held, mut removed, mut open) = (Known::new(), Known::new(), Edges::new());
        for member in members {
            let (inner, is_removed) =
                if let PatternForm::Not(inner) = &member.form { (&**inner, true) } else { (member, false) };
            match (self.draft(inner)?, is_removed) {
                (Edge::Type(type_), false) => held.push(type_),
                (Edge::Type(type_), true) => removed.push(type_),
                (edge, false) => open.push(edge),
                (edge, true) => open.push(self.add(Draft::Not(edge), member.at)),
            }
        }
        let types = self.types();
        let (held, removed) = (types.intersection_all(&held), types.union_all(&removed));
        let known = Edge::Type(types.difference(held, removed));
        Ok(open.into_iter().fold(known, |left, right| self.and(left, right, at)))
    }

    fn leaf(&mut self, pattern: &ast::Pattern) -> Fallible<Edge> {
        let resolver = &mut *self.resolver;
        Ok(Edge::Type(match &pattern.form {
            PatternForm::Name(name) => return self.name(name, pattern.at),
            PatternForm::Default(binding) => {
                let (value, type_) = resolver.constant(&binding.1)?;
                let slot = self.slot(&binding.0.text, binding.0.at)?;
                return Ok(self.add(Draft::Default(slot, value, type_), pattern.at));
            }
            PatternForm::Interval(bounds) => {
                resolver.program.types.interval(bounds[0].clone(), bounds[1].clone())
            }
            PatternForm::Characters(first, last) => resolver.program.types.character_range(*first, *last),
            PatternForm::Text(text) => resolver.program.types.string(text),
            PatternForm::Atom(name) => resolver.atom(name).map(|name| resolver.program.types.atom(name))?,
            PatternForm::Tag(name) => resolver.tag(name).map(|name| resolver.program.types.atom(name))?,
            PatternForm::Namespace(qualifier) => {
                let namespace =
                    resolver.namespace(qualifier, resolver.program.notation.default_namespace, pattern.at)?;
                resolver.program.types.atoms_in(namespace)
            }
            PatternForm::AnyAtom => Type::ATOM,
            _ => Type::ANY,
        }))
    }

    fn name(&mut self, name: &str, at: Location) -> Fallible<Edge> {
        let program = &mut *self.resolver.program;
        if let Some(&declaration) = program
            .type_declarations
            .get(name)
            .filter(|_| self.local_definitions == 0 || !self.definitions.contains_key(name))
        {
            program.type_uses.push((at, declaration));
        }
        if let Some(&edge) = self.definitions.get(name) {
            return Ok(edge);
        }
        match self.resolver.program.names.get(name) {
            Some(Meaning::Type(type_)) => Ok(Edge::Type(*type_)),
            Some(Meaning::BrokenType) => Err(Problem::consequence(at)),
            _ if self.captures.is_none() => Err(self.resolver.unbound(name, at, true)),
            _ => self.slot(name, at).map(|slot| self.add(Draft::Capture(slot), at)),
        }
    }

    /// Brings a recursive group into scope and drafts it. Returns an edge for each definition.
    pub(super) fn define<'d>(
        &mut self,
        group: impl Iterator<Item = (&'d Identifier, &'d ast::Pattern)> + Clone,
    ) -> Fallible<Vec<Edge>> {
        let first = self.drafts.len();
        let mut links = Vec::new();
        for (name, _) in group.clone() {
            let link = self.link(name.at);
            if matches!(self.definitions.insert(name.text.clone(), link), Some(Edge::Draft(earlier)) if earlier >= first)
            {
                return Err(Problem::new(
                    Code::IllFormed,
                    name.at,
                    format!("‘{}’ is defined twice in one recursive group", name.text),
                ));
            }
            links.push(link);
        }
        for ((name, definition), &link) in group.zip(&links) {
            let target = self.draft(definition)?;
            self.tie(link, target);
            if let Edge::Type(_) = target {
                self.definitions.insert(name.text.clone(), target);
            }
        }
        Ok(links)
    }

    fn recursion(&mut self, body: &ast::Pattern, group: &[(Identifier, ast::Pattern)]) -> Fallible<Edge> {
        let shadowed: Vec<_> =
            group.iter().map(|(name, _)| self.definitions.get(&name.text).copied()).collect();
        self.local_definitions += 1;
        self.define(group.iter().map(|(name, definition)| (name, definition)))?;
        let result = self.draft(body);
        self.local_definitions -= 1;
        for ((name, _), outer) in group.iter().zip(shadowed) {
            match outer {
                Some(edge) => self.definitions.insert(name.text.clone(), edge),
                None => self.definitions.remove(&name.text),
            };
        }
        result
    }

    fn record_pattern(
        &mut self,
        written: &[FieldPattern],
        others: &OtherFields,
        at: Location,
    ) -> Fallible<Edge> {
        let labels = self.resolver.labels(written.iter().map(|field| &field.label))?;
        let (mut fields, mut fallbacks) = (Vec::new(), Vec::new());
        for (label, field) in labels.into_iter().zip(written) {
            let own = (label, Field { type_: self.draft(&field.pattern)?, is_optional: field.is_optional });
            let Some(otherwise) = &field.otherwise else {
                fields.push(own);
                continue;
            };
            let choices = smallvec![
                self.record(Record { fields: vec![own], others: Edge::Type(Type::ANY) }, at),
                self.draft(otherwise)?,
            ];
            fallbacks.push(self.or(choices, field.label.at.to(otherwise.at)));
            fields.push((label, Field::optional(Edge::Type(Type::ANY))));
        }
        let others = match others {
            OtherFields::Of(type_) => self.draft(type_)?,
            OtherFields::Open => Edge::Type(Type::ANY),
            OtherFields::Unsaid if self.resolver.program.notation.has_open_braces => Edge::Type(Type::ANY),
            _ => Edge::Type(Type::EMPTY),
        };
        let record = self.record(Record { fields, others }, at);
        Ok(fallbacks.into_iter().fold(record, |record, fallback| self.and(record, fallback, at)))
    }
}
