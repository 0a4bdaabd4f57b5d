//! Sequence types as finite automata, and the operators that are typed on them (§10.3.4, §10.3.5).
//!
//! Invariant: every state is inhabited, so each edge of an automaton lies on an accepting path.

use crate::store::parts::{NONE, Parts};
use crate::store::table::Interner;
use crate::{Equation, Exhausted, Kind, Name, System, Term, Type, Types};
use rustc_hash::FxHashSet;

/// A state of the automaton of a sequence type.
#[derive(Clone, Debug)]
pub struct State {
    /// The sequences that can be read from here.
    pub type_: Type,
    /// Whether a sequence may end here.
    pub is_final: bool,
    /// The type of a next item, and the index of the state after it.
    pub edges: Vec<(Type, usize)>,
}

impl Types {
    /// `[ Any* ]`.
    pub fn any_sequence(&self) -> Type {
        self.sequence
    }

    /// `[ Char* ]`.
    pub fn any_string(&self) -> Type {
        self.string
    }

    /// `[ item* ]`.
    pub fn star(&mut self, item: Type) -> Type {
        let mut system = System::default();
        let list = system.unknown();
        let item = system.known(item);
        let nil = system.known(Type::NIL);
        let cons = system.add(Equation::Pair(item, list));
        system.define(list, Equation::Union(vec![cons, nil]));
        self.solve_unions(&system, list)
    }

    /// The sequences that start with exactly these items and go on as `rest`.
    pub fn prepend(&mut self, items: &[Type], rest: Type) -> Type {
        if self.meets_placeholder(&[rest]) {
            return Type::PLACEHOLDER;
        }
        items
            .iter()
            .rev()
            .fold(rest, |rest, &item| self.pair(item, rest))
    }

    /// The type of one string.
    pub fn string(&mut self, text: &str) -> Type {
        text.chars().rev().fold(Type::NIL, |rest, character| {
            let item = self.character(character);
            self.pair(item, rest)
        })
    }

    /// The automaton of a subtype of `[ Any* ]`. It starts in the first state (Theorem 10.4).
    pub fn automaton(&mut self, sequence: Type) -> Result<Vec<State>, Exhausted> {
        let mut seen: Interner<Type> = [sequence].into_iter().collect();
        let mut states = Vec::new();
        while let Some(&type_) = seen.get_index(states.len()) {
            let edges: Vec<_> = self
                .pairs(type_)?
                .into_iter()
                .map(|[item, rest]| (item, seen.insert_full(rest).0))
                .collect();
            self.spend(4 + edges.len())?;
            states.push(State {
                type_,
                is_final: self.has_atom(type_, Name::NIL),
                edges,
            });
        }
        Ok(states)
    }

    /// The union of all the items of a sequence type.
    pub fn items(&mut self, sequence: Type) -> Result<Type, Exhausted> {
        let states = self.automaton(sequence)?;
        let items: Vec<Type> = states
            .iter()
            .flat_map(|state| &state.edges)
            .map(|edge| edge.0)
            .collect();
        let union = self.union_all(&items);
        self.checked(union)
    }

    /// Types that hold all the items, if the type can be seen to hold only sequences. No question is asked,
    /// so this is far quicker than the automaton.
    pub(crate) fn evident_items(&self, sequences: Type) -> Result<Option<Vec<Type>>, Exhausted> {
        let mut states: Interner<Type> = [sequences].into_iter().collect();
        let mut clauses = FxHashSet::default();
        let mut items = Vec::new();
        let mut next = 0;
        while let Some(&state) = states.get_index(next) {
            next += 1;
            let mut others = *self.parts(state);
            others[Kind::Pair] = NONE;
            if others != Parts::EMPTY && others != *self.parts(Type::NIL) {
                return Ok(None);
            }
            let own = self.clauses_of(state, Kind::Pair);
            self.budget.spend_steps(16 + own.len())?;
            for &id in own.iter().filter(|&&id| clauses.insert(id)) {
                let Some(&pair) = self.clause(id).positive.first() else {
                    return Ok(None);
                };
                items.push(self.literal(pair).columns[0]);
                states.insert(self.literal(pair).columns[1]);
            }
        }
        Ok(Some(items))
    }

    /// The exact type of `sequence @ rest`.
    pub fn concatenate(&mut self, sequence: Type, rest: Type) -> Result<Type, Exhausted> {
        if rest == Type::NIL {
            return self.checked(sequence);
        }
        let sequence = self.compact(sequence);
        let mut system = System::default();
        let rest = system.known(rest);
        let start = self.splice(&mut system, sequence, rest)?;
        let result = self.solve_unions(&system, start);
        self.checked(result)
    }

    /// The type of the sequences in which each item is replaced by a sequence of the type that
    /// `replace` gives for it. This types `flatten`, `map` and `transform`.
    pub fn substitute(
        &mut self,
        states: &[State],
        replace: impl Fn(Type) -> Type,
    ) -> Result<Type, Exhausted> {
        let mut system = System::default();
        let unknowns: Vec<Term> = states.iter().map(|_| system.unknown()).collect();
        let nil = system.known(Type::NIL);
        for (state, &unknown) in states.iter().zip(&unknowns) {
            let mut ways = Vec::new();
            for &(item, next) in &state.edges {
                let replacement = replace(self.checked(item)?);
                ways.push(self.splice(&mut system, replacement, unknowns[next])?);
            }
            ways.extend(state.is_final.then_some(nil));
            system.define(unknown, Equation::Union(ways));
        }
        let result = unknowns
            .first()
            .map_or(Type::EMPTY, |&start| self.solve_unions(&system, start));
        self.checked(result)
    }

    /// Adds to `system` a term for the sequences of `sequence` followed by those of `rest`.
    pub fn splice(
        &mut self,
        system: &mut System,
        sequence: Type,
        rest: Term,
    ) -> Result<Term, Exhausted> {
        let states = self.automaton(sequence)?;
        let unknowns: Vec<Term> = states.iter().map(|_| system.unknown()).collect();
        for (state, &unknown) in states.iter().zip(&unknowns) {
            let way = |&(item, next): &(Type, usize)| {
                let item = system.known(item);
                system.add(Equation::Pair(item, unknowns[next]))
            };
            let ways = state
                .edges
                .iter()
                .map(way)
                .chain(state.is_final.then_some(rest))
                .collect();
            system.define(unknown, Equation::Union(ways));
        }
        Ok(unknowns[0])
    }

    /// For systems of unions and constructors only, which always have a least solution. Were there none,
    /// the placeholder would make that an error rather than an answer.
    pub(crate) fn solve_unions(&mut self, system: &System, term: Term) -> Type {
        self.least_solution(system)
            .map_or(Type::PLACEHOLDER, |solution| solution.get(term))
    }
}
