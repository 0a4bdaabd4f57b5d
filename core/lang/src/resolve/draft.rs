//! A type or pattern as a graph, in which a definition can be used before it is complete.
//!
//! Invariant: whatever is neither recursive nor capturing is folded into a `Type` at once.

use super::Resolver;
use super::writing::Meanings;
use crate::patterns::{Slot, Slots};
use crate::problem::{Fallible, Problem};
use crate::program::{Meaning, TypeUse};
use crate::source::Location;
use crate::syntax::ast::{self, Definition, FieldPattern, Identifier, OtherFields, PatternForm};
use crate::syntax::is_keyword;
use crate::value::Value;
use rustc_hash::FxHashMap;
use setwise_report::Code;
use setwise_types::{Field, Integer, Name, Record, Type, TypeVariable, Types};
use smallvec::{SmallVec, smallvec};

const DYNAMIC: &str = "Dyn";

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
    /// A parametric type, some of whose arguments are not solved yet.
    Instance {
        body: Type,
        images: Vec<(TypeVariable, Edge)>,
    },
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
    /// Those of the recursive group that is being declared.
    pub(super) parameters: Vec<String>,
    /// How many `where` clauses are open.
    local_definitions: usize,
    /// The variables by slot, or `None` in a type.
    pub(super) captures: Option<Vec<Identifier>>,
    pub(super) sequence_slots: Slots,
    /// The names that mean nothing. The draft goes on past them, only to find the others.
    pub(super) unbound: Vec<Problem>,
    /// Present if the way that the type is written is to be kept.
    pub(super) meanings: Option<Meanings<Edge>>,
}

impl<'r, 'p> Graph<'r, 'p> {
    pub(super) fn new(resolver: &'r mut Resolver<'p>, is_pattern: bool) -> Self {
        let captures = is_pattern.then(Vec::new);
        Self {
            resolver,
            drafts: Vec::new(),
            definitions: FxHashMap::default(),
            parameters: Vec::new(),
            local_definitions: 0,
            captures,
            sequence_slots: Slots::new(),
            unbound: Vec::new(),
            meanings: None,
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
            .map(|member| {
                if let Edge::Type(type_) = member {
                    Some(*type_)
                } else {
                    None
                }
            })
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
            (Edge::Type(left), Edge::Type(right)) => {
                Edge::Type(self.types().intersection(left, right))
            }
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
            (Edge::Type(domain), Edge::Type(result)) => {
                Edge::Type(self.types().arrow(domain, result))
            }
            _ => self.add(Draft::Arrow(domain, result), at),
        }
    }

    pub(super) fn record(&mut self, record: Record<Edge>, at: Location) -> Edge {
        let known = |edge: Edge| {
            if let Edge::Type(type_) = edge {
                Some(type_)
            } else {
                None
            }
        };
        let field = |&(label, field): &(Name, Field<Edge>)| {
            Some((
                label,
                Field {
                    type_: known(field.type_)?,
                    is_optional: field.is_optional,
                },
            ))
        };
        match (
            record.fields.iter().map(field).collect(),
            known(record.others),
        ) {
            (Some(fields), Some(others)) => {
                Edge::Type(self.types().record(&Record { fields, others }))
            }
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
        Ok(captures
            .iter()
            .position(|other| other.text == name)
            .unwrap_or_else(|| {
                captures.push(Identifier {
                    at,
                    text: name.to_owned(),
                });
                captures.len() - 1
            }) as Slot)
    }

    #[inline]
    pub(super) fn draft(&mut self, pattern: &ast::Pattern) -> Fallible<Edge> {
        let edge = self.draft_form(pattern)?;
        if let Some(meanings) = &mut self.meanings {
            meanings.types.insert(pattern, edge);
        }
        Ok(edge)
    }

    fn draft_form(&mut self, pattern: &ast::Pattern) -> Fallible<Edge> {
        let at = pattern.at;
        match &pattern.form {
            PatternForm::Any => Ok(Edge::Type(Type::ANY)),
            PatternForm::AnyAtom => Ok(Edge::Type(Type::ATOM)),
            PatternForm::Name(name) => self.name(name, at),
            PatternForm::Variable(name) => self.variable(name, at),
            PatternForm::Instance { name, arguments } => self.instance(pattern, name, arguments),
            PatternForm::Interval(bounds) => Ok(self.interval(bounds)),
            PatternForm::Characters { first, last } => {
                Ok(Edge::Type(self.types().character_range(*first, *last)))
            }
            PatternForm::Text(text) => Ok(Edge::Type(self.types().string(text))),
            PatternForm::Atom(name) => self
                .resolver
                .atom(name)
                .map(|name| Edge::Type(self.types().atom(name))),
            PatternForm::Tag(name) => self
                .resolver
                .tag(name)
                .map(|name| Edge::Type(self.types().atom(name))),
            PatternForm::Namespace(qualifier) => self.atoms_in(qualifier, at),
            PatternForm::Default(binding) => self.default(binding, at),
            PatternForm::Or(members) => self.all(members).map(|members| self.or(members, at)),
            PatternForm::And(members) => self.intersection(members, at),
            PatternForm::Not(inner) => self.draft(inner).and_then(|inner| self.not(inner, at)),
            PatternForm::Tuple(members) => self.tuple(members, at),
            PatternForm::Arrow(arrow) => {
                let domain = self.draft(&arrow.domain)?;
                self.draft(&arrow.result)
                    .map(|result| self.arrow(domain, result, at))
            }
            PatternForm::Concatenation(sides) => self.operator(sides, Draft::Concatenation, at),
            PatternForm::Merge(sides) => self.operator(sides, Draft::Merge, at),
            PatternForm::Record { fields, others } => self.record_pattern(fields, others, at),
            PatternForm::Element(parts) => self.element(parts, at),
            PatternForm::Sequence { regex, tail } => self.sequence(regex, tail.as_deref(), at),
            PatternForm::Reference(content) => self
                .draft(content)
                .map(|content| self.reference(content, at)),
            PatternForm::Where { body, definitions } => self.recursion(body, definitions),
            PatternForm::Missing => Err(Problem::consequence(at)),
        }
    }

    pub(super) fn all(&mut self, patterns: &[ast::Pattern]) -> Fallible<Edges> {
        let mut edges = Edges::with_capacity(patterns.len());
        for pattern in patterns {
            edges.push(self.draft(pattern)?);
        }
        Ok(edges)
    }

    fn not(&mut self, inner: Edge, at: Location) -> Fallible<Edge> {
        Ok(match inner {
            Edge::Type(inner) => Edge::Type(self.types().gradual_complement(inner)?),
            Edge::Draft(_) | Edge::Fail => self.add(Draft::Not(inner), at),
        })
    }

    fn tuple(&mut self, members: &[ast::Pattern], at: Location) -> Fallible<Edge> {
        let members = self.all(members)?;
        let tuple = members
            .into_iter()
            .rev()
            .reduce(|rest, first| self.pair(first, rest, at));
        tuple.ok_or_else(|| Problem::internal("a tuple has no member"))
    }

    fn operator(
        &mut self,
        [left, right]: &[ast::Pattern; 2],
        draft: fn(Edge, Edge) -> Draft,
        at: Location,
    ) -> Fallible<Edge> {
        let left = self.draft(left)?;
        let right = self.draft(right)?;
        Ok(self.add(draft(left, right), at))
    }

    fn element(
        &mut self,
        [tag, attributes, content]: &[ast::Pattern; 3],
        at: Location,
    ) -> Fallible<Edge> {
        let parts = [
            self.draft(tag)?,
            self.draft(attributes)?,
            self.draft(content)?,
        ];
        if let [Edge::Type(tag), Edge::Type(attributes), Edge::Type(content)] = parts {
            return Ok(Edge::Type(self.types().element(tag, attributes, content)));
        }
        Ok(self.add(Draft::Element(parts), at))
    }

    /// `ref t` is `{ get=([] -> t) set=(t -> []) }` (§10.6).
    #[inline(never)]
    fn reference(&mut self, content: Edge, at: Location) -> Edge {
        let nil = Edge::Type(Type::NIL);
        let predefined = self.resolver.program.predefined;
        let fields = vec![
            (
                predefined.get,
                Field::required(self.arrow(nil, content, at)),
            ),
            (
                predefined.set,
                Field::required(self.arrow(content, nil, at)),
            ),
        ];
        self.record(
            Record {
                fields,
                others: Edge::Type(Type::EMPTY),
            },
            at,
        )
    }

    fn intersection(&mut self, members: &[ast::Pattern], at: Location) -> Fallible<Edge> {
        let mut held = Known::new();
        let mut removed = Known::new();
        let mut open = Edges::new();
        for member in members {
            let (inner, is_removed) = if let PatternForm::Not(inner) = &member.form {
                (&**inner, true)
            } else {
                (member, false)
            };
            match (self.draft(inner)?, is_removed) {
                (Edge::Type(type_), false) => held.push(type_),
                (Edge::Type(type_), true) if self.types().is_gradual(type_) => {
                    held.push(self.types().gradual_complement(type_)?);
                }
                (Edge::Type(type_), true) => removed.push(type_),
                (edge, false) => open.push(edge),
                (edge, true) => open.push(self.add(Draft::Not(edge), member.at)),
            }
        }
        let types = self.types();
        let held = types.intersection_all(&held);
        let removed = types.union_all(&removed);
        let known = Edge::Type(types.difference(held, removed));
        Ok(open
            .into_iter()
            .fold(known, |left, right| self.and(left, right, at)))
    }

    #[inline(never)]
    fn interval(&mut self, [low, high]: &[Option<Integer>; 2]) -> Edge {
        Edge::Type(self.types().interval(low.clone(), high.clone()))
    }

    #[inline(never)]
    fn atoms_in(&mut self, qualifier: &ast::Qualifier, at: Location) -> Fallible<Edge> {
        let implied = self.resolver.program.notation.default_namespace;
        let namespace = self.resolver.namespace(qualifier, implied, at)?;
        Ok(Edge::Type(self.types().atoms_in(namespace)))
    }

    #[inline(never)]
    fn default(&mut self, binding: &Definition<ast::Expression>, at: Location) -> Fallible<Edge> {
        let value = self.resolver.constant(&binding.body)?;
        let type_ = value.singleton(self.types())?;
        let slot = self.slot(&binding.name.text, binding.name.at)?;
        Ok(self.add(Draft::Default(slot, value, type_), at))
    }

    pub(super) fn note_use(&mut self, name: &str, at: Location) {
        let program = &mut *self.resolver.program;
        if let Some(&declaration) = program
            .type_declarations
            .get(name)
            .filter(|_| self.local_definitions == 0 || !self.definitions.contains_key(name))
        {
            program.type_uses.push(TypeUse { at, declaration });
        }
    }

    #[inline(never)]
    pub(super) fn name(&mut self, name: &str, at: Location) -> Fallible<Edge> {
        self.note_use(name, at);
        if let Some(&edge) = self.definitions.get(name) {
            return Ok(edge);
        }
        let problem = match self.resolver.program.names.get(name) {
            Some(&Meaning::Type(type_)) => return self.if_testable(type_, name, at),
            Some(&Meaning::Parametric(id)) => {
                let count = self
                    .resolver
                    .program
                    .generics
                    .parametric(id)
                    .parameters
                    .len();
                self.resolver.missing_arguments(name, count, at)
            }
            Some(Meaning::BrokenType) => Problem::consequence(at),
            None if is_keyword(name) => Problem::new(
                Code::Syntax,
                at,
                format!("expected a type or pattern, but found the keyword ‘{name}’"),
            ),
            Some(Meaning::Global(_) | Meaning::Builtin(_) | Meaning::BrokenValue) | None => {
                // In a program that has not used it as a type, a pattern may capture by this name.
                let is_in_use = self.resolver.program.types.dynamic_variable().is_some();
                if name == DYNAMIC && (is_in_use || self.captures.is_none()) {
                    self.resolver.refuse_if_single("‘Dyn’", at)?;
                    let dynamic = self.types().dynamic()?;
                    return self.if_testable(dynamic, name, at);
                }
                if self.captures.is_some() {
                    return self
                        .slot(name, at)
                        .map(|slot| self.add(Draft::Capture(slot), at));
                }
                self.resolver.unbound_type(name, at)
            }
        };
        self.unbound.push(problem);
        Ok(Edge::Fail)
    }

    /// Brings a recursive group into scope and drafts it. Returns an edge for each definition.
    pub(super) fn define<'d>(
        &mut self,
        group: impl Iterator<Item = &'d Definition<ast::Pattern>> + Clone,
    ) -> Fallible<Vec<Edge>> {
        let first = self.drafts.len();
        let mut links = Vec::new();
        for Definition { name, .. } in group.clone() {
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
        for (Definition { name, body }, &link) in group.zip(&links) {
            let target = self.draft(body)?;
            self.tie(link, target);
            if let Edge::Type(_) = target {
                self.definitions.insert(name.text.clone(), target);
            }
        }
        Ok(links)
    }

    fn recursion(
        &mut self,
        body: &ast::Pattern,
        group: &[Definition<ast::Pattern>],
    ) -> Fallible<Edge> {
        let shadowed: Vec<_> = group
            .iter()
            .map(|definition| self.definitions.get(&definition.name.text).copied())
            .collect();
        self.local_definitions += 1;
        self.define(group.iter())?;
        let result = self.draft(body);
        self.local_definitions -= 1;
        for (Definition { name, .. }, outer) in group.iter().zip(shadowed) {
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
        let labels = self
            .resolver
            .labels(written.iter().map(|field| &field.label))?;
        let mut fields = Vec::new();
        let mut fallbacks = Vec::new();
        for (label, field) in labels.into_iter().zip(written) {
            if let Some(meanings) = &mut self.meanings {
                meanings.labels.insert(field, label);
            }
            let own = (
                label,
                Field {
                    type_: self.draft(&field.pattern)?,
                    is_optional: field.is_optional,
                },
            );
            let Some(otherwise) = &field.otherwise else {
                fields.push(own);
                continue;
            };
            let choices = smallvec![
                self.record(
                    Record {
                        fields: vec![own],
                        others: Edge::Type(Type::ANY)
                    },
                    at
                ),
                self.draft(otherwise)?,
            ];
            fallbacks.push(self.or(choices, field.label.at.to(otherwise.at)));
            fields.push((label, Field::optional(Edge::Type(Type::ANY))));
        }
        let others = match others {
            OtherFields::Of(type_) => self.draft(type_)?,
            OtherFields::Open => Edge::Type(Type::ANY),
            OtherFields::Unsaid if self.resolver.program.notation.has_open_braces => {
                Edge::Type(Type::ANY)
            }
            OtherFields::Unsaid | OtherFields::Closed => Edge::Type(Type::EMPTY),
        };
        let record = self.record(Record { fields, others }, at);
        Ok(fallbacks
            .into_iter()
            .fold(record, |record, fallback| self.and(record, fallback, at)))
    }
}
