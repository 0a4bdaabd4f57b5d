//! A small automaton over pairs and constants, unfolded into a tree of tests that can be compiled in line.
//!
//! Invariant: the tree is the automaton run on symbols, so it makes the same tests in the same order.

use super::{Automata, Source, Step, StepId};
use crate::program::Program;
use crate::value::Value;
use setwise_types::{Field, Integer, Kind, Place, Type, Types};

/// Beyond so many steps, or ranges in one test, running the automaton is as good.
const MOST_STEPS: usize = 120;
const MOST_RANGES: usize = 6;
const DEEPEST_VISIT: usize = 8;

/// A part of the subject. The subject is 1, and the halves of the pair at `n` are `2n` and `2n + 1`.
pub(crate) type Path = u32;

pub(crate) enum Decision {
    /// The outcome, and its captures.
    Done(u32, Vec<Captured>),
    /// The decisions for when it holds and when it does not.
    If(Path, Condition, Box<[Decision; 2]>),
}

pub(crate) enum Condition {
    Kind(Kind),
    /// The key of a constant, which is of this kind, is in one of these ranges. The ends of `i64` stand for no bound.
    Within(Kind, Vec<(i64, i64)>),
}

#[derive(Clone)]
pub(crate) enum Captured {
    At(Path),
    Constant(Value),
    Pair(Box<[Captured; 2]>),
}

/// A value on which a state is being run.
#[derive(Clone)]
struct Visit {
    path: Path,
    possible: Type,
    fetched: Vec<Captured>,
    /// The step that visits it, and the value that it is a part of.
    caller: Option<(StepId, Place, Box<Visit>)>,
}

struct Unfolder<'a> {
    automata: &'a mut Automata,
    program: &'a mut Program,
    steps_left: usize,
}

impl Automata {
    /// `None` if the automaton is large, loops, or looks into elements or records.
    pub(crate) fn unfold(
        &mut self,
        program: &mut Program,
        entry: StepId,
        input: Type,
    ) -> Option<Decision> {
        let visit = Visit {
            path: 1,
            possible: input,
            fetched: Vec::new(),
            caller: None,
        };
        Unfolder {
            automata: self,
            program,
            steps_left: MOST_STEPS,
        }
        .step(entry, visit)
    }
}

impl Visit {
    fn within(&self, possible: Type) -> Self {
        Self {
            possible,
            ..self.clone()
        }
    }

    fn half(&self, place: Place) -> Option<Path> {
        let is_half =
            matches!(place, Place::First | Place::Second) && self.path < 1 << DEEPEST_VISIT;
        is_half.then(|| 2 * self.path + Path::from(place == Place::Second))
    }

    fn captured(&self, source: &Source) -> Option<Captured> {
        Some(match source {
            Source::Whole => Captured::At(self.path),
            Source::Part(place) => Captured::At(self.half(*place)?),
            Source::Constant(value) => Captured::Constant(value.clone()),
            Source::Fetched(position) => self.fetched.get(*position as usize)?.clone(),
            Source::Pair(parts) => Captured::Pair(Box::new([
                self.captured(&parts[0])?,
                self.captured(&parts[1])?,
            ])),
        })
    }
}

/// The keys of a set of constants of one kind, if they are few ranges.
fn ranges(types: &mut Types, mut set: Type) -> Option<Vec<(i64, i64)>> {
    let bound = |bound: Option<Integer>, end| {
        bound.map_or(Some(end), |bound| i32::try_from(&bound).ok().map(i64::from))
    };
    let key = |character| i64::from(u32::from(character));
    let mut ranges: Vec<_> = types
        .character_ranges(set)
        .into_iter()
        .map(|(first, last)| (key(first), key(last)))
        .collect();
    for (low, high) in types.intervals(set) {
        ranges.push((bound(low, i64::MIN)?, bound(high, i64::MAX)?));
    }
    set = types.restrict(set, Kind::Atom);
    while let Some(atom) = types
        .witness(set)
        .ok()?
        .filter(|_| ranges.len() <= MOST_RANGES)
    {
        let key = types.as_atom(atom.as_type())?.key() as i64;
        ranges.push((key, key));
        set = types.difference(set, atom.as_type());
    }
    (ranges.len() <= MOST_RANGES).then_some(ranges)
}

impl Unfolder<'_> {
    fn step(&mut self, id: StepId, visit: Visit) -> Option<Decision> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        match self.automata.steps[id.0 as usize] {
            Step::Pending => self
                .automata
                .enter(self.program, id)
                .ok()
                .and_then(|()| self.step(id, visit)),
            Step::Done(outcome, ref sources) => {
                let captures: Vec<_> = sources
                    .iter()
                    .map(|source| visit.captured(source))
                    .collect::<Option<_>>()?;
                let Some((step, place, mut whole)) = visit.caller else {
                    return Some(Decision::Done(outcome, captures));
                };
                let fact = self
                    .program
                    .types
                    .having(place, Field::required(visit.possible));
                whole.possible = self.program.types.intersection(whole.possible, fact);
                whole.fetched.extend(captures);
                let next = self
                    .automata
                    .follow(self.program, step, outcome as usize + 1)
                    .ok()?;
                self.step(next, *whole)
            }
            Step::ByKind(planned) => {
                let mut edges = Vec::new();
                // Pairs go first, since the test that finds one also takes it apart.
                for kind in [Kind::Pair]
                    .into_iter()
                    .chain(Kind::ALL.into_iter().filter(|&kind| kind != Kind::Pair))
                {
                    let seen = self.program.types.restrict(visit.possible, kind);
                    if !self.program.types.is_empty(seen).ok()? {
                        let next =
                            Some(planned[kind as usize]).filter(|&next| next != StepId::UNPLANNED);
                        edges.push((
                            Some(Condition::Kind(kind)),
                            seen,
                            next.or_else(|| self.automata.after_kind(self.program, id, kind).ok())?,
                        ));
                    }
                }
                self.choice(edges, &visit)
            }
            Step::ByConstant(_) => self.by_constant(id, &visit),
            Step::Visit { place, entry, .. } => {
                let path = visit.half(place)?;
                let types = &mut self.program.types;
                // A capture that will not be used can be asked of a value that is no pair.
                types
                    .is_subtype(visit.possible, Type::PAIR)
                    .ok()
                    .filter(|&is_pair| is_pair)?;
                let possible = types.project(visit.possible, place).ok()?.type_;
                self.step(
                    entry,
                    Visit {
                        path,
                        possible,
                        fetched: Vec::new(),
                        caller: Some((id, place, Box::new(visit))),
                    },
                )
            }
            Step::OtherFields { .. } => None,
        }
    }

    fn by_constant(&mut self, id: StepId, visit: &Visit) -> Option<Decision> {
        let mut rest = visit.possible;
        let mut edges = Vec::new();
        [Kind::Float, Kind::Function]
            .iter()
            .all(|&kind| self.program.types.restrict(rest, kind) == Type::EMPTY)
            .then_some(())?;
        while let Some(witness) = self.program.types.witness(rest).ok()? {
            self.steps_left = self.steps_left.checked_sub(1)?;
            let (class, next) = self
                .automata
                .after_constant(self.program, id, witness.as_type())
                .ok()?;
            let seen = self.program.types.intersection(rest, class);
            let types = &mut self.program.types;
            let kind = Kind::ALL
                .into_iter()
                .find(|&kind| types.restrict(seen, kind) != Type::EMPTY)?;
            let condition = ranges(types, seen).map(|ranges| Condition::Within(kind, ranges));
            edges.push((condition, seen, next));
            rest = self.program.types.difference(rest, class);
        }
        // The last edge needs no test, so it should be the one that is hardest to test.
        edges.sort_by_key(|edge| {
            if let Some(Condition::Within(_, ranges)) = &edge.0 {
                ranges.len()
            } else {
                usize::MAX
            }
        });
        self.choice(edges, visit)
    }

    fn choice(
        &mut self,
        mut edges: Vec<(Option<Condition>, Type, StepId)>,
        visit: &Visit,
    ) -> Option<Decision> {
        let (_, seen, next) = edges.pop()?;
        let mut decision = self.step(next, visit.within(seen))?;
        for (condition, seen, next) in edges.into_iter().rev() {
            decision = Decision::If(
                visit.path,
                condition?,
                Box::new([self.step(next, visit.within(seen))?, decision]),
            );
        }
        Some(decision)
    }
}

impl Decision {
    /// Calls `visit` on each outcome, with its captures.
    pub(crate) fn leaves<'a>(&'a self, visit: &mut impl FnMut(u32, &'a [Captured])) {
        match self {
            Self::Done(outcome, captures) => visit(*outcome, captures),
            Self::If(_, _, next) => next.iter().for_each(|next| next.leaves(visit)),
        }
    }

    /// Adds the parts that are tested or captured.
    pub(crate) fn paths(&self, found: &mut Vec<Path>) {
        match self {
            Self::Done(_, captures) => captures.iter().for_each(|captured| captured.paths(found)),
            Self::If(path, _, next) => {
                found.push(*path);
                next.iter().for_each(|next| next.paths(found));
            }
        }
    }
}

impl Captured {
    fn paths(&self, found: &mut Vec<Path>) {
        match self {
            Self::At(path) => found.push(*path),
            Self::Constant(_) => {}
            Self::Pair(parts) => parts.iter().for_each(|part| part.paths(found)),
        }
    }
}
