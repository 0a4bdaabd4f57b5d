//! From the automaton of a sequence type back to a short regular expression (§10.3.4).
//!
//! Before states are eliminated, a state that offers all that another does gets an empty edge to it.
//! That undoes the translation of `?` and `*`, and is why the result usually reads as it was written.

use super::regex::NOTHING;
use crate::store::budget::Budget;
use crate::store::syntax::Regex;
use crate::{State, Type, Types};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Beyond so many branching states, or so many more items than edges, pairs read better.
const MOST_STATES: usize = 150;
const MOST_GROWTH: usize = 200;
/// With at most so many branching states, each is tried as the first to be eliminated.
const MOST_ORDERS: usize = 8;

type Edges = IndexMap<(usize, usize), Regex<Type>, FxBuildHasher>;

fn add_edge(edges: &mut Edges, ends: (usize, usize), label: Regex<Type>, types: &mut Types) {
    match edges.get_mut(&ends) {
        Some(present) => *present = std::mem::replace(present, NOTHING).or(label, types),
        None => drop(edges.insert(ends, label)),
    }
}

/// The outgoing edges of each state; `None` reads no item, and the index after the last state is the end.
type Ways = Vec<Vec<(Option<Type>, usize)>>;

fn with_empty_edges(original: &Ways, budget: &Budget) -> Ways {
    let factor = |own: &Vec<(Option<Type>, usize)>| {
        let mut rest = own.clone();
        let mut shortcuts = Vec::new();
        while !budget.is_spent() {
            let is_offered = |other: &&Vec<_>| {
                let is_left =
                    |way| budget.spend_steps(1 + rest.len() / 4).is_ok() && rest.contains(way);
                !other.is_empty() && other.len() < own.len() && other.iter().all(is_left)
            };
            let offered = original
                .iter()
                .enumerate()
                .filter(|(_, other)| is_offered(other));
            let Some((index, other)) = offered.max_by_key(|(_, other)| other.len()) else {
                break;
            };
            rest.retain(|way| !other.contains(way));
            shortcuts.push((None, index));
        }
        rest.extend(shortcuts);
        rest
    };
    original.iter().map(factor).collect()
}

/// An expression for the sequences that the first state accepts, unless it would be too long.
pub(super) fn from_automaton(types: &mut Types, states: &[State]) -> Option<Regex<Type>> {
    let ways = |state: &State| {
        let edges = state.edges.iter().map(|&(item, next)| (Some(item), next));
        edges
            .chain(state.is_final.then_some((None, states.len())))
            .collect()
    };
    let plain: Ways = states.iter().map(ways).collect();
    let factored = (states.len() <= MOST_STATES)
        .then(|| with_empty_edges(&plain, &types.budget))
        .filter(|ways| *ways != plain);
    factored
        .iter()
        .chain([&plain])
        .filter_map(|ways| from_ways(types, ways))
        .min_by_key(Regex::size)
}

fn from_ways(types: &mut Types, ways: &Ways) -> Option<Regex<Type>> {
    let end = ways.len();
    let start = ways.len() + 1;
    let mut entries = vec![0usize; end + 1];
    entries[0] = 1;
    ways.iter().flatten().for_each(|way| entries[way.1] += 1);
    // Straight runs are followed at once, which keeps a long literal linear.
    let is_passage =
        |state: usize| state != 0 && state != end && entries[state] == 1 && ways[state].len() == 1;
    let junctions: Vec<usize> = (0..end)
        .filter(|&state| entries[state] > 0 && !is_passage(state))
        .collect();
    if junctions.len() > MOST_STATES {
        return None;
    }
    let mut edges: Edges = [((start, 0), NOTHING)].into_iter().collect();
    for &from in &junctions {
        for &(item, mut to) in &ways[from] {
            let mut items: Vec<Type> = item.into_iter().collect();
            while is_passage(to) {
                items.extend(ways[to][0].0);
                to = ways[to][0].1;
            }
            add_edge(
                &mut edges,
                (from, to),
                Regex::chain(items.into_iter().map(Regex::Item)),
                types,
            );
        }
    }
    let most_items = entries.iter().sum::<usize>() + MOST_GROWTH;
    let firsts = junctions
        .iter()
        .copied()
        .filter(|_| (2..=MOST_ORDERS).contains(&junctions.len()))
        .map(Some);
    let attempt = |first| {
        eliminate(types, edges.clone(), junctions.clone(), first, most_items)?
            .swap_remove(&(start, end))
    };
    std::iter::once(None)
        .chain(firsts)
        .filter_map(attempt)
        .min_by_key(Regex::size)
}

/// Removes the junctions one by one, `first` and then always the one with the fewest paths through it.
fn eliminate(
    types: &mut Types,
    mut edges: Edges,
    mut junctions: Vec<usize>,
    mut first: Option<usize>,
    most_items: usize,
) -> Option<Edges> {
    while !junctions.is_empty() {
        types.budget.spend_steps(2 * edges.len()).ok()?;
        let mut degrees: FxHashMap<usize, [usize; 2]> = FxHashMap::default();
        for &(from, to) in edges.keys().filter(|(from, to)| from != to) {
            degrees.entry(from).or_default()[1] += 1;
            degrees.entry(to).or_default()[0] += 1;
        }
        let paths = |state: &usize| degrees.get(state).map_or(0, |degree| degree[0] * degree[1]);
        let state = first
            .take()
            .or_else(|| junctions.iter().rev().copied().min_by_key(paths))?;
        junctions.retain(|&other| other != state);
        let repeat = edges
            .shift_remove(&(state, state))
            .map_or(NOTHING, Regex::star);
        let (touching, others): (Edges, Edges) = edges
            .into_iter()
            .partition(|((from, to), _)| *from == state || *to == state);
        edges = others;
        for (&(from, _), before) in touching.iter().filter(|((_, to), _)| *to == state) {
            for (&(_, to), after) in touching.iter().filter(|((from, _), _)| *from == state) {
                add_edge(
                    &mut edges,
                    (from, to),
                    Regex::chain([before.clone(), repeat.clone(), after.clone()]),
                    types,
                );
                let size = edges.get(&(from, to))?.size();
                if size > most_items || types.spend(size).is_err() {
                    return None;
                }
            }
        }
    }
    Some(edges)
}
