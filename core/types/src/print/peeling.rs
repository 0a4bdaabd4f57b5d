//! Reads optional and alternative runs of items off the front of a sequence type, without its automaton.
//!
//! Filtering a literal of n items gives `[ a? b? c? … ]`, whose automaton has n²/2 edges. But its states
//! are `S = (a, T) | T`, which says `a? T` as it stands. So each step looks for one later state `T` that
//! every member of `S` either leads straight to, or is a member of.

use super::regex::NOTHING;
use crate::store::clause::ClauseId;
use crate::store::syntax::Regex;
use crate::{Exhausted, Kind, Name, Type, Types};
use rustc_hash::{FxHashMap, FxHashSet};

/// The factors that were read, and the type of what follows them.
pub(super) struct Peeled {
    pub(super) factors: Vec<Regex<Type>>,
    pub(super) rest: Type,
}

/// Items that follow each other without a choice, and the state after them.
struct Run {
    items: Vec<Type>,
    end: Type,
}

struct Peeler<'a> {
    types: &'a mut Types,
    /// `None` for a clause that is not one inhabited pair.
    runs: FxHashMap<ClauseId, Option<Run>>,
}

pub(super) fn peel(types: &mut Types, sequences: Type) -> Result<Peeled, Exhausted> {
    let mut peeler = Peeler {
        types,
        runs: FxHashMap::default(),
    };
    let mut peeled = Peeled {
        factors: Vec::new(),
        rest: sequences,
    };
    let mut seen = FxHashSet::default();
    seen.insert(sequences);
    while let Some((factor, next)) = peeler.step(peeled.rest)? {
        // A loop is left whole, for elimination.
        if !seen.insert(next) {
            return Ok(Peeled {
                factors: Vec::new(),
                rest: sequences,
            });
        }
        peeled.factors.push(factor);
        peeled.rest = next;
    }
    Ok(peeled)
}

impl Peeler<'_> {
    fn as_pair(&self, id: ClauseId) -> Option<[Type; 2]> {
        let columns = &self
            .types
            .literal(self.types.clause(id).as_literal()?)
            .columns;
        Some([columns[0], columns[1]])
    }

    fn run(&mut self, id: ClauseId) -> Result<Option<Run>, Exhausted> {
        let member = self.types.of_clause(Kind::Pair, id);
        let Some([first, end]) = self.as_pair(id) else {
            return Ok(None);
        };
        if self.types.is_empty(member)? {
            return Ok(None);
        }
        // It is inhabited, so a run without a choice does end.
        let mut run = Run {
            items: vec![first],
            end,
        };
        while self.types.has_only(run.end, Kind::Pair)
            && let [only] = *self.types.clauses_of(run.end, Kind::Pair)
            && let Some([item, next]) = self.as_pair(only)
        {
            self.types.budget.spend_steps(4)?;
            run.items.push(item);
            run.end = next;
        }
        Ok(Some(run))
    }

    /// The first factor of a state, and the state after it.
    fn step(&mut self, state: Type) -> Result<Option<(Regex<Type>, Type)>, Exhausted> {
        let clauses = self.types.clauses_of(state, Kind::Pair).to_vec();
        self.types.budget.spend_steps(8 + 2 * clauses.len())?;
        let mut ends = Vec::new();
        for &id in &clauses {
            if !self.runs.contains_key(&id) {
                let run = self.run(id)?;
                self.runs.insert(id, run);
            }
            let Some(run) = &self.runs[&id] else {
                return Ok(None);
            };
            ends.push(run.end);
        }
        let is_final = self.types.has_atom(state, Name::NIL);
        let is_shared =
            |end: &Type| *end != state && !is_final && ends.iter().all(|other| other == end);
        if let Some(&next) = ends.first().filter(|end| is_shared(end)) {
            return Ok(Some((self.choice(&clauses), next)));
        }
        // The state that is skipped to is the one that keeps the most members.
        let size = |end: &Type| self.types.clauses_of(*end, Kind::Pair).len();
        let Some(next) = ends
            .iter()
            .copied()
            .filter(|end| size(end) < clauses.len())
            .max_by_key(size)
        else {
            return Ok(None);
        };
        let kept = self.types.clauses_of(next, Kind::Pair);
        let own: Vec<ClauseId> = clauses
            .iter()
            .copied()
            .filter(|id| kept.binary_search(id).is_err())
            .collect();
        let leads_there = |id: &ClauseId| self.runs[id].as_ref().is_some_and(|run| run.end == next);
        let is_optional = own.len() + kept.len() == clauses.len()
            && self.types.has_atom(next, Name::NIL) == is_final
            && own.iter().all(leads_there);
        Ok(is_optional.then(|| (self.choice(&own).optional(), next)))
    }

    fn choice(&mut self, clauses: &[ClauseId]) -> Regex<Type> {
        let runs = clauses.iter().filter_map(|id| self.runs[id].as_ref());
        let ways = runs.map(|run| Regex::chain(run.items.iter().copied().map(Regex::Item)));
        ways.reduce(|all, way| all.or(way, self.types))
            .unwrap_or(NOTHING)
    }
}
