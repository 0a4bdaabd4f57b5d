//! Solves a drafted graph, and checks that a pattern is well formed (§2.4.2, Definition 6.6).

use super::draft::{Draft, Edge, Graph};
use super::writing::{Meanings, Scribe};
use super::{NewVariables, Resolver};
use crate::patterns::{Node, NodeId, Pattern, Shape, Slot, Slots};
use crate::problem::{Fallible, Problem};
use crate::source::Location;
use crate::syntax::ast::{self, Definition};
use crate::term::WrittenType;
use rustc_hash::FxHashMap;
use setwise_report::Code;
use setwise_types::{Equation, Field, Place, Record, System, Term, Type};
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;

impl Resolver<'_> {
    pub(crate) fn type_(&mut self, written: &ast::Pattern) -> Fallible<Type> {
        let mut graph = Graph::new(self, false);
        let root = graph.draft(written);
        let root = graph.if_all_bound(root)?;
        Ok(type_of(root, &graph.complete()?))
    }

    /// A type that may be shown later, and so keeps the way it was written.
    #[inline(never)]
    pub(crate) fn written_type(&mut self, written: &ast::Pattern) -> Fallible<WrittenType> {
        let mut graph = Graph::new(self, false);
        graph.meanings = Some(Meanings::default());
        let root = graph.draft(written);
        let root = graph.if_all_bound(root)?;
        let solution = graph.complete()?;
        Ok(graph
            .scribe(&solution)
            .written_type(written, type_of(root, &solution)))
    }

    /// The types of a run of declarations, which may refer to each other. Their parameters are in scope.
    pub(crate) fn type_group(
        &mut self,
        group: &[&Definition<ast::Pattern>],
    ) -> Fallible<Vec<WrittenType>> {
        let name = |&parameter| self.program.types.variable_name(parameter).to_owned();
        let parameters = self.type_variables.iter().map(name).collect();
        self.new_variables = NewVariables::Unbound;
        let mut graph = Graph::new(self, false);
        graph.parameters = parameters;
        graph.meanings = Some(Meanings::default());
        let roots = graph.define(group.iter().copied());
        let roots = graph.if_all_bound(roots)?;
        let solution = graph.complete()?;
        let mut scribe = graph.scribe(&solution);
        let declared = |(definition, root): (&&Definition<_>, _)| {
            scribe.written_type(&definition.body, type_of(root, &solution))
        };
        Ok(group.iter().zip(roots).map(declared).collect())
    }

    pub(crate) fn pattern(&mut self, written: &ast::Pattern) -> Fallible<Rc<Pattern>> {
        let mut graph = Graph::new(self, true);
        let root = graph.draft(written);
        let root = graph.if_all_bound(root)?;
        let solution = graph.complete()?;
        let slots = graph.slots();
        (0..graph.drafts.len()).try_for_each(|index| graph.check_variables(index, &slots))?;
        let captures = graph.captures.take().unwrap_or_default();
        let sequence_slots = graph.sequence_slots.clone();
        if let Some(stray) =
            (0..captures.len()).find(|&slot| !slots_of(root, &slots).contains(&(slot as Slot)))
        {
            return Err(Problem::new(
                Code::IllFormed,
                captures[stray].at,
                format!(
                    "‘{}’ is in a part of the pattern that is never matched",
                    captures[stray].text
                ),
            ));
        }
        let accepts = type_of(root, &solution);
        let root = graph.export(root, &solution, &slots);
        let variables = captures
            .iter()
            .map(|name| self.new_variable(name))
            .collect();
        Ok(Rc::new(Pattern {
            at: written.at,
            root,
            accepts,
            variables,
            sequence_slots,
        }))
    }
}

fn type_of(edge: Edge, solution: &[Type]) -> Type {
    match edge {
        Edge::Type(type_) => type_,
        Edge::Draft(index) => solution[index],
        Edge::Fail => Type::EMPTY,
    }
}

fn slots_of(edge: Edge, slots: &[Slots]) -> &[Slot] {
    if let Edge::Draft(index) = edge {
        &slots[index]
    } else {
        &[]
    }
}

impl Draft {
    fn edges(&self) -> SmallVec<[Edge; 4]> {
        match self {
            Self::Capture(_) | Self::Default(..) => smallvec![],
            Self::Or(members) => SmallVec::from_slice(members),
            Self::Element(parts) => SmallVec::from_slice(parts),
            Self::Instance { images, .. } => images.iter().map(|&(_, edge)| edge).collect(),
            Self::Record(record) => record
                .fields
                .iter()
                .map(|field| field.1.type_)
                .chain([record.others])
                .collect(),
            Self::Not(only) | Self::Link(only) => smallvec![*only],
            Self::And(left, right) | Self::Pair(left, right) | Self::Arrow(left, right) => {
                smallvec![*left, *right]
            }
            Self::Concatenation(left, right) | Self::Merge(left, right) => smallvec![*left, *right],
        }
    }

    pub(super) fn successors(&self) -> impl Iterator<Item = usize> + use<> {
        self.edges().into_iter().filter_map(|edge| {
            if let Edge::Draft(index) = edge {
                Some(index)
            } else {
                None
            }
        })
    }
}

impl Graph<'_, '_> {
    /// Fails with the last error of a draft. The resolver is told of any before it.
    fn if_all_bound<T>(&mut self, drafted: Fallible<T>) -> Fallible<T> {
        let last = match (drafted, self.unbound.is_empty()) {
            (Err(problem), _) => problem,
            (Ok(result), true) => return Ok(result),
            (Ok(_), false) => self.unbound.remove(self.unbound.len() - 1),
        };
        self.resolver.errors.append(&mut self.unbound);
        Err(last)
    }

    fn scribe(&mut self, solution: &[Type]) -> Scribe<'_> {
        let Meanings {
            types,
            declared,
            labels,
        } = self.meanings.take().unwrap_or_default();
        let solved = |edges: FxHashMap<_, Edge>| {
            edges
                .into_iter()
                .map(|(part, edge)| (part, type_of(edge, solution)))
                .collect()
        };
        Scribe {
            program: self.resolver.program,
            meanings: Meanings {
                types: solved(types),
                declared: solved(declared),
                labels,
            },
        }
    }

    fn complete(&mut self) -> Fallible<Vec<Type>> {
        self.eliminate_operators()?;
        let solution = if self.drafts.is_empty() {
            Vec::new()
        } else {
            self.solve()?
        };
        self.types().spend(1)?;
        Ok(solution)
    }

    /// The type that each draft accepts.
    pub(super) fn solve(&mut self) -> Fallible<Vec<Type>> {
        let mut system = System::default();
        let unknowns: Vec<Term> = self.drafts.iter().map(|_| system.unknown()).collect();
        for ((draft, _), &unknown) in self.drafts.iter().zip(&unknowns) {
            let mut term = |edge: Edge| {
                if let Edge::Draft(index) = edge {
                    unknowns[index]
                } else {
                    system.known(type_of(edge, &[]))
                }
            };
            let equation = match *draft {
                Draft::Capture(_) | Draft::Default(..) => Equation::Known(Type::ANY),
                Draft::Or(ref members) => {
                    Equation::Union(members.iter().copied().map(term).collect())
                }
                Draft::Link(target) => Equation::Union(vec![term(target)]),
                Draft::And(left, Edge::Draft(right))
                    if let Draft::Not(removed) = self.drafts[right].0 =>
                {
                    Equation::Difference(term(left), term(removed))
                }
                Draft::And(left, right) => Equation::Intersection(term(left), term(right)),
                Draft::Not(inner) => Equation::Difference(term(Edge::Type(Type::ANY)), term(inner)),
                Draft::Pair(first, second) => Equation::Pair(term(first), term(second)),
                Draft::Arrow(domain, result) => Equation::Arrow(term(domain), term(result)),
                Draft::Element([tag, attributes, content]) => {
                    Equation::Element(term(tag), term(attributes), term(content))
                }
                Draft::Record(ref record) => {
                    let fields = record.fields.iter().map(|&(label, field)| {
                        (
                            label,
                            Field {
                                type_: term(field.type_),
                                is_optional: field.is_optional,
                            },
                        )
                    });
                    Equation::Record(Record {
                        fields: fields.collect(),
                        others: term(record.others),
                    })
                }
                Draft::Instance { body, ref images } => {
                    let images: Vec<_> = images
                        .iter()
                        .map(|&(parameter, edge)| (parameter, term(edge)))
                        .collect();
                    Equation::Union(vec![self.resolver.program.types.instantiate_in(
                        &mut system,
                        body,
                        &images,
                    )?])
                }
                Draft::Concatenation(..) | Draft::Merge(..) => Equation::Known(Type::EMPTY),
            };
            system.define(unknown, equation);
        }
        match self.types().solve(&system) {
            Ok(solution) => Ok(unknowns
                .into_iter()
                .map(|unknown| solution.get(unknown))
                .collect()),
            Err(cycle) => {
                let at = cycle
                    .0
                    .iter()
                    .map(|term| term.index())
                    .min()
                    .map_or_else(Location::default, |first| self.drafts[first].1);
                let name = self.resolver.program.sources.text(at);
                Err(Problem::new(
                    Code::IllFormed,
                    at,
                    format!("‘{name}’ refers to itself without going through a constructor"),
                )
                .with_hint(
                    "a recursion must cross a pair, a sequence, an element, a record or an arrow",
                ))
            }
        }
    }

    /// The variables that each draft binds (Definition 6.5).
    fn slots(&self) -> Vec<Slots> {
        let mut users = vec![Vec::new(); self.drafts.len()];
        let mut pending = Vec::new();
        for (index, (draft, _)) in self.drafts.iter().enumerate() {
            draft
                .successors()
                .for_each(|successor| users[successor].push(index));
            if let Draft::Capture(slot) | Draft::Default(slot, ..) = draft {
                pending.push((index, *slot));
            }
        }
        let mut slots = vec![Slots::new(); self.drafts.len()];
        while let Some((index, slot)) = pending.pop() {
            if let Err(position) = slots[index].binary_search(&slot) {
                slots[index].insert(position, slot);
                pending.extend(users[index].iter().map(|&user| (user, slot)));
            }
        }
        slots
    }

    fn check_variables(&self, index: usize, slots: &[Slots]) -> Fallible<()> {
        let (draft, at) = &self.drafts[index];
        let name = |slot: Slot| {
            self.captures
                .as_ref()
                .map_or("", |captures| &captures[slot as usize].text)
        };
        let fail = |slot: Slot, fault: &str| {
            Problem::new(
                Code::IllFormed,
                *at,
                format!("the variable ‘{}’ {fault}", name(slot)),
            )
        };
        let misspelt = |slot: Slot| {
            self.resolver
                .type_suggestion(name(slot))
                .map(|meant| format!("did you mean the type ‘{meant}’?"))
        };
        let forbid = |edge: Edge, place: &str| match slots_of(edge, slots).first() {
            Some(&slot) => Err(fail(slot, &format!("cannot capture {place}")).with_hint(
                misspelt(slot).unwrap_or_else(|| {
                    "in a pattern, a name that is not a type is a variable".to_owned()
                }),
            )),
            None => Ok(()),
        };
        let distinct = || {
            let mut bound: Vec<Slot> = draft
                .edges()
                .iter()
                .flat_map(|&edge| slots_of(edge, slots))
                .copied()
                .collect();
            bound.sort_unstable();
            bound
                .windows(2)
                .find(|pair| pair[0] == pair[1])
                .map_or(Ok(()), |pair| Err(fail(pair[0], "is bound twice")))
        };
        match draft {
            Draft::Or(members) => match slots[index].iter().find(|slot| members.iter().any(|&member| !slots_of(member, slots).contains(slot))) {
                Some(&slot) => Err(fail(slot, "is not bound by every alternative").with_hint(misspelt(slot).unwrap_or_else(|| {
                    format!("give it a default with ‘({0} := …)’; inside ‘[ ]’, ‘{0}::R’ collects any number of items", name(slot))
                }))),
                None => Ok(()),
            },
            Draft::And(..) => distinct(),
Draft::Instance { images, .. } => images.iter().try_for_each(|&(_, edge)| forbid(edge, "in the argument of a type")),
            Draft::Not(inner) => forbid(*inner, "in what is taken away"),
            Draft::Arrow(domain, result) => forbid(*domain, "inside an arrow").and(forbid(*result, "inside an arrow")),
            Draft::Record(record) => {
                let mut optional = record.fields.iter().map(|field| field.1).filter(|field| field.is_optional);
                optional.try_for_each(|field| forbid(field.type_, "a field that may be missing"))?;
                forbid(record.others, "the other fields").and_then(|()| distinct())
            }
            Draft::Capture(_) | Draft::Default(..) | Draft::Pair(..) | Draft::Element(_) | Draft::Link(_) | Draft::Concatenation(..) | Draft::Merge(..) => Ok(()),
        }
    }

    /// Adds the drafts that capture to the program's patterns, with a test for each of the others.
    fn export(&mut self, root: Edge, solution: &[Type], slots: &[Slots]) -> NodeId {
        let nodes = &mut self.resolver.program.patterns.nodes;
        let base = nodes.len();
        let mut reached = indexmap::IndexSet::new();
        let id = |reached: &mut indexmap::IndexSet<Edge>, mut edge: Edge| {
            while let Edge::Draft(index) = edge
                && let Draft::Link(target) = self.drafts[index].0
            {
                edge = target;
            }
            let edge = if slots_of(edge, slots).is_empty() {
                Edge::Type(type_of(edge, solution))
            } else {
                edge
            };
            NodeId((base + reached.insert_full(edge).0) as u32)
        };
        let first = id(&mut reached, root);
        while let Some(&edge) = reached.get_index(nodes.len() - base) {
            let mut parts = |places: &[Place], edges: &[Edge]| {
                Shape::Parts(
                    places
                        .iter()
                        .zip(edges)
                        .map(|(&place, &edge)| (place, id(&mut reached, edge)))
                        .collect(),
                )
            };
            let shape = match if let Edge::Draft(index) = edge {
                Some(&self.drafts[index].0)
            } else {
                None
            } {
                Some(Draft::Capture(slot)) => Shape::Capture(*slot),
                Some(Draft::Default(_, value, type_)) => Shape::Default(value.clone(), *type_),
                Some(Draft::Pair(first, second)) => {
                    parts(&[Place::First, Place::Second], &[*first, *second])
                }
                Some(Draft::Element(edges)) => {
                    parts(&[Place::Tag, Place::Attributes, Place::Content], edges)
                }
                Some(Draft::Record(record)) => {
                    let required = record.fields.iter().filter(|field| !field.1.is_optional);
                    let (places, edges): (Vec<_>, Vec<_>) = required
                        .map(|&(label, field)| (Place::Field(label), field.type_))
                        .unzip();
                    parts(&places, &edges)
                }
                Some(Draft::Or(members)) => Shape::Or(
                    members
                        .iter()
                        .map(|&member| id(&mut reached, member))
                        .collect(),
                ),
                Some(Draft::And(left, right)) => {
                    Shape::And(vec![id(&mut reached, *left), id(&mut reached, *right)])
                }
                // None of these has a variable, or is left once the operators are worked out.
                None
                | Some(
                    Draft::Not(_)
                    | Draft::Arrow(..)
                    | Draft::Instance { .. }
                    | Draft::Link(_)
                    | Draft::Concatenation(..)
                    | Draft::Merge(..),
                ) => Shape::Test,
            };
            nodes.push(Node {
                shape,
                accepts: type_of(edge, solution),
                slots: Slots::from_slice(slots_of(edge, slots)),
            });
        }
        first
    }
}
