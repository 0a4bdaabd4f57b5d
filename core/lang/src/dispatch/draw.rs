//! Plans a whole automaton ahead of any value, and describes it as a graph.
//!
//! Only edges that a value of the static type can take are shown, and a choice with one edge is skipped.

use super::{Automata, Capture, NO_BRANCH, Query, Source, Step, StepId};
use crate::excerpt::one_line;
use crate::patterns::{Pattern, Shape};
use crate::problem::Fallible;
use crate::program::Program;
use crate::value::{Printer, Style, Value};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};
use setwise_report::{Automaton, AutomatonNode};
use setwise_types::{Kind, Place, Type};
use std::rc::Rc;

const MOST_STEPS: usize = 400;
const MOST_NODES: usize = 60;
const LONGEST_LABEL: usize = 28;

/// For each edge out of a step: the type of what was seen, unless a part is missing, and the next step.
type Edges = Vec<(Option<Type>, StepId)>;

struct Explorer<'a> {
    automata: &'a mut Automata,
    program: &'a mut Program,
    patterns: &'a [Rc<Pattern>],
    edges: IndexMap<StepId, Edges>,
    /// The steps that the sample comes to, and the positions of the edges that it leaves them by.
    taken: FxHashMap<StepId, IndexSet<usize>>,
}

impl Automata {
    pub(crate) fn draw(
        &mut self,
        program: &mut Program,
        input: Type,
        patterns: &[Rc<Pattern>],
        sample: Option<&Value>,
    ) -> Fallible<Automaton> {
        let entry = self.for_branches(input, patterns.iter().map(|pattern| pattern.root));
        let mut explorer = Explorer {
            automata: self,
            program,
            patterns,
            edges: [(entry, Vec::new())].into(),
            taken: FxHashMap::default(),
        };
        // A state's outcomes turn up as it is explored, and each adds edges to the steps that run it.
        let mut size = 0;
        while explorer.size() != std::mem::replace(&mut size, explorer.size()) {
            explorer.explore()?;
        }
        if let Some(sample) = sample {
            explorer.trace(entry, sample)?;
        }
        explorer.graph(entry)
    }
}

impl Explorer<'_> {
    fn size(&self) -> usize {
        self.edges.len() + self.edges.values().map(Vec::len).sum::<usize>()
    }

    fn explore(&mut self) -> Fallible<()> {
        for index in 0..MOST_STEPS {
            let Some((&id, _)) = self.edges.get_index(index) else {
                break;
            };
            let edges = self.edges_of(id)?;
            for next in edges.iter().map(|edge| edge.1).chain(self.callee(id)) {
                self.edges.entry(next).or_default();
            }
            self.edges[index] = edges;
        }
        Ok(())
    }

    fn callee(&self, id: StepId) -> Option<StepId> {
        match self.automata.steps[id.0 as usize] {
            Step::Visit { entry, .. } | Step::OtherFields { entry, .. } => Some(entry),
            _ => None,
        }
    }

    /// The values that can arrive at a step.
    fn arriving(&mut self, id: StepId) -> Type {
        let context = &self.automata.plans[id.0 as usize].context;
        let cares: Vec<Type> = match &*self.automata.query(context.state) {
            Query::Branches(input, _) => vec![*input],
            Query::Part(tests, captures) => tests
                .iter()
                .map(|test| test.care)
                .chain(captures.iter().map(|capture| capture.care))
                .collect(),
        };
        let care = self.program.types.union_all(&cares);
        self.program.types.intersection(care, context.known)
    }

    fn edges_of(&mut self, id: StepId) -> Fallible<Edges> {
        if matches!(self.automata.steps[id.0 as usize], Step::Pending) {
            self.automata.enter(self.program, id)?;
        }
        let mut arriving = self.arriving(id);
        let mut edges = Vec::new();
        match self.automata.steps[id.0 as usize] {
            Step::ByKind(planned) => {
                for kind in Kind::ALL {
                    let seen = self.program.types.restrict(arriving, kind);
                    if !self.program.types.is_empty(seen)? {
                        let next =
                            Some(planned[kind as usize]).filter(|&next| next != StepId::UNPLANNED);
                        edges.push((
                            Some(if kind.is_constant() {
                                seen
                            } else {
                                kind.whole()
                            }),
                            next.map_or_else(
                                || self.automata.after_kind(self.program, id, kind),
                                Ok,
                            )?,
                        ));
                    }
                }
            }
            Step::ByConstant(_) => {
                while let Some(witness) = self
                    .program
                    .types
                    .witness(arriving)?
                    .filter(|_| edges.len() < MOST_NODES)
                {
                    let (class, next) =
                        self.automata
                            .after_constant(self.program, id, witness.as_type())?;
                    edges.push((Some(self.program.types.intersection(arriving, class)), next));
                    arriving = self.program.types.difference(arriving, class);
                }
            }
            Step::Visit { state, .. } | Step::OtherFields { state, .. } => {
                for edge in (0..=self.automata.states[state as usize].outcomes.len()).rev() {
                    let fact = self.automata.fact(&mut self.program.types, id, edge);
                    let seen = self.program.types.intersection(arriving, fact);
                    if self.program.types.is_empty(seen)? {
                        continue;
                    }
                    let next = self.automata.follow(self.program, id, edge)?;
                    match self.automata.steps[id.0 as usize] {
                        Step::Visit { place, .. } if edge > 0 => {
                            edges.push((Some(self.program.types.project(seen, place)?.type_), next))
                        }
                        _ if next != id => edges.push(((edge > 0).then_some(seen), next)),
                        _ => {}
                    }
                }
            }
            _ => {}
        }
        Ok(edges)
    }

    /// Notes the way that a value takes.
    fn trace(&mut self, entry: StepId, sample: &Value) -> Fallible<()> {
        let mut pending = vec![(entry, sample.clone())];
        while let Some((id, value)) = pending.pop() {
            self.program.types.spend(8)?;
            self.taken.entry(id).or_default();
            let edges = self.edges.get(&id).cloned().unwrap_or_default();
            let mut position = None;
            if let Step::Visit { place, entry, .. } = self.automata.steps[id.0 as usize] {
                let mut edge = 0;
                if let Some(part) = value.part(place) {
                    let mut steps = u64::from(u32::MAX);
                    edge = self
                        .automata
                        .run(self.program, entry, part.clone(), &mut steps)?
                        as usize
                        + 1;
                    pending.push((entry, part));
                }
                let next = self.automata.follow(self.program, id, edge)?;
                position = edges.iter().position(|own| own.1 == next);
            } else if !edges.is_empty() {
                for (index, (seen, _)) in edges.iter().enumerate() {
                    // The edge without a type is the last, and takes what is left.
                    if seen.map_or(Ok(true), |seen| {
                        self.automata.is_member(self.program, &value, seen)
                    })? {
                        position = Some(index);
                        break;
                    }
                }
            }
            if let Some(position) = position {
                self.taken.entry(id).or_default().insert(position);
                pending.push((edges[position].1, value));
            }
        }
        Ok(())
    }

    /// The first step from here at which there is something to decide or to do.
    fn landing(&self, mut id: StepId) -> StepId {
        while let (Step::ByKind(_) | Step::ByConstant(_), Some([only])) = (
            &self.automata.steps[id.0 as usize],
            self.edges.get(&id).map(Vec::as_slice),
        ) {
            id = only.1;
        }
        id
    }

    fn graph(&mut self, entry: StepId) -> Fallible<Automaton> {
        // Ends that read the same are drawn once.
        let mut shown: IndexSet<Result<StepId, String>> = IndexSet::new();
        let mut reached = FxHashSet::default();
        let mut number = |explorer: &mut Self, shown: &mut IndexSet<_>, id| {
            let id = explorer.landing(id);
            let index = shown
                .insert_full(explorer.conclusion(id).map_or(Ok(id), Err))
                .0;
            reached.extend(explorer.taken.contains_key(&id).then_some(index));
            index
        };
        number(self, &mut shown, entry);
        let mut automaton = Automaton {
            nodes: Vec::new(),
            is_complete: self.edges.len() <= MOST_STEPS,
        };
        while let Some(next) = shown.get_index(automaton.nodes.len()).cloned() {
            let is_cut = next.is_ok() && automaton.nodes.len() >= MOST_NODES;
            automaton.is_complete &= !is_cut;
            let mut node = AutomatonNode {
                text: next.clone().err().unwrap_or_else(|| "…".to_owned()),
                ..AutomatonNode::default()
            };
            if let Ok(id) = next
                && !is_cut
            {
                node.text = self.action(id);
                node.taken = self
                    .taken
                    .get(&id)
                    .map(|taken| taken.iter().copied().collect());
                let edges = self.edges.get(&id).cloned().unwrap_or_default();
                let is_glance = edges.iter().filter_map(|edge| edge.0).all(|seen| {
                    Kind::ALL.into_iter().all(|kind| {
                        kind.is_constant()
                            || self.program.types.are_plainly_disjoint(seen, kind.whole())
                    })
                });
                node.calls = self
                    .callee(id)
                    .filter(|_| !is_glance)
                    .filter(|&callee| {
                        !matches!(
                            self.automata.steps[self.landing(callee).0 as usize],
                            Step::Done(..)
                        )
                    })
                    .map(|callee| number(self, &mut shown, callee));
                for (seen, next) in edges {
                    node.edges
                        .push((self.label(id, seen), number(self, &mut shown, next)));
                }
            }
            automaton.nodes.push(node);
        }
        for index in reached {
            automaton.nodes[index].taken.get_or_insert_default();
        }
        Ok(automaton)
    }

    fn label(&mut self, id: StepId, seen: Option<Type>) -> String {
        match (&self.automata.steps[id.0 as usize], seen) {
            (Step::OtherFields { .. }, None) => "all fit".to_owned(),
            (Step::OtherFields { .. }, Some(_)) => "one does not fit".to_owned(),
            (_, None) => "missing".to_owned(),
            (_, Some(Type::ELEMENT)) => "an element".to_owned(),
            (_, Some(seen)) => one_line(&self.program.print(seen), LONGEST_LABEL),
        }
    }

    fn place(&self, place: Place) -> String {
        match place {
            Place::First => "the first part".to_owned(),
            Place::Second => "the rest".to_owned(),
            Place::Tag => "the tag".to_owned(),
            Place::Attributes => "the attributes".to_owned(),
            Place::Content => "the content".to_owned(),
            Place::Field(label) => {
                format!(
                    "the field {}",
                    self.program.notation.label(&self.program.types, label)
                )
            }
        }
    }

    fn action(&self, id: StepId) -> String {
        match &self.automata.steps[id.0 as usize] {
            Step::Visit { place, .. } => format!("look at {}", self.place(*place)),
            Step::OtherFields { .. } => "look at the other fields".to_owned(),
            Step::ByKind(_) => "which kind?".to_owned(),
            Step::ByConstant(_) => "which value?".to_owned(),
            _ => "…".to_owned(),
        }
    }

    fn source(&self, source: &Source) -> String {
        let types = &self.program.types;
        let notation = &*self.program.notation;
        match source {
            Source::Whole => "the value".to_owned(),
            Source::Part(place) => self.place(*place),
            Source::Constant(value) => {
                Printer {
                    types,
                    notation,
                    style: Style::Source(&|_| None),
                    longest: LONGEST_LABEL,
                }
                .print(value)
                .text
            }
            Source::Fetched(_) => "what was found inside".to_owned(),
            Source::Pair(parts) => {
                format!("({}, {})", self.source(&parts[0]), self.source(&parts[1]))
            }
        }
    }

    /// The names of the variables that a capture is asked for.
    fn names(&self, capture: &Capture) -> Vec<String> {
        let mut seen = FxHashSet::default();
        for pattern in self.patterns {
            let mut pending = vec![pattern.root];
            while let Some(node) = pending.pop() {
                if node == capture.node {
                    let name = |&slot: &u32| {
                        self.program
                            .binder(pattern.variables[slot as usize])
                            .name
                            .to_string()
                    };
                    return capture.slots.iter().map(name).collect();
                }
                match &self.program.patterns[node].shape {
                    _ if !seen.insert(node) => {}
                    Shape::Or(nodes) | Shape::And(nodes) => pending.extend(nodes),
                    Shape::Parts(parts) => pending.extend(parts.iter().map(|part| part.1)),
                    Shape::Test | Shape::Capture(_) | Shape::Default(..) => {}
                }
            }
        }
        vec!["a capture".to_owned(); capture.slots.len()]
    }

    /// What has been found, if the step is an end.
    fn conclusion(&mut self, id: StepId) -> Option<String> {
        let Step::Done(outcome, sources) = &self.automata.steps[id.0 as usize] else {
            return None;
        };
        let outcome = *outcome;
        let context = &self.automata.plans[id.0 as usize].context;
        let (state, known) = (context.state, context.known);
        let sources: Vec<String> = sources.iter().map(|source| self.source(source)).collect();
        let mut captures = IndexSet::new();
        let head = match &*self.automata.query(state) {
            Query::Branches(..) if outcome == NO_BRANCH => "no match".to_owned(),
            Query::Branches(..) => {
                let variables = &self.patterns[outcome as usize].variables;
                for (&variable, source) in variables.iter().zip(sources) {
                    captures.insert(format!("{} = {source}", self.program.binder(variable).name));
                }
                format!("branch {}", outcome + 1)
            }
            Query::Part(tests, asked) => {
                let mut sources = sources.into_iter();
                for capture in asked {
                    // A capture is not used for a value outside its care (§8.3.1).
                    let is_used = self.program.types.are_disjoint(known, capture.care) != Ok(true);
                    for (name, source) in self.names(capture).into_iter().zip(&mut sources) {
                        captures.extend(is_used.then(|| format!("{name} = {source}")));
                    }
                }
                let results =
                    self.automata.states[state as usize].outcomes[outcome as usize].clone();
                let held = tests.iter().zip(results).filter(|(_, holds)| *holds);
                let held: Vec<String> = held
                    .map(|(test, _)| one_line(&self.program.print(test.accepts), LONGEST_LABEL))
                    .collect();
                match (tests.len(), held.len()) {
                    (0, _) => "done".to_owned(),
                    (_, 0) => "does not fit".to_owned(),
                    (1, _) => "fits".to_owned(),
                    _ => format!("fits {}", held.join(" and ")),
                }
            }
        };
        let captures = Vec::from_iter(captures);
        Some(if captures.is_empty() {
            head
        } else {
            format!("{head}: {}", captures.join("; "))
        })
    }
}
