//! From the automaton of a sequence type back to a short regular expression (§10.3.4).
//!
//! Before states are eliminated, a state that offers all that another does gets an empty edge to it.
//! That undoes the translation of `?` and `*`, and is why the result usually reads as it was written.

use crate::store::budget::Budget;
use crate::{State, Type, Types};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Beyond so many branching states, or so many more items than edges, pairs read better.
const MOST_STATES: usize = 150;
const MOST_GROWTH: usize = 200;
/// With at most so many branching states, each is tried as the first to be eliminated.
const MOST_ORDERS: usize = 8;
const LONGEST_FOLDED: usize = 12;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Regex {
    Item(Type),
    /// One after another. With no member, the empty sequence.
    Chain(Vec<Regex>),
    Choice(Vec<Regex>),
    Star(Box<Regex>),
    Plus(Box<Regex>),
    Optional(Box<Regex>),
}

const NOTHING: Regex = Regex::Chain(Vec::new());

impl Regex {
    pub(super) fn items(&self, found: &mut Vec<Type>) {
        match self {
            Self::Item(item) => found.push(*item),
            Self::Chain(members) | Self::Choice(members) => {
                members.iter().for_each(|member| member.items(found))
            }
            Self::Star(body) | Self::Plus(body) | Self::Optional(body) => body.items(found),
        }
    }

    pub(super) fn map_items<E>(&mut self, change: &mut impl FnMut(Type) -> Result<Type, E>) -> Result<(), E> {
        match self {
            Self::Item(item) => change(*item).map(|changed| *item = changed),
            Self::Chain(members) | Self::Choice(members) => {
                members.iter_mut().try_for_each(|member| member.map_items(change))
            }
            Self::Star(body) | Self::Plus(body) | Self::Optional(body) => body.map_items(change),
        }
    }

    fn size(&self) -> usize {
        let mut items = Vec::new();
        self.items(&mut items);
        items.len()
    }

    fn is_nullable(&self) -> bool {
        match self {
            Self::Item(_) => false,
            Self::Chain(members) => members.iter().all(Self::is_nullable),
            Self::Choice(members) => members.iter().any(Self::is_nullable),
            Self::Plus(body) => body.is_nullable(),
            Self::Star(_) | Self::Optional(_) => true,
        }
    }

    pub(super) fn factors(&self) -> &[Self] {
        match self {
            Self::Chain(members) => members,
            other => std::slice::from_ref(other),
        }
    }

    fn chain(factors: impl IntoIterator<Item = Self>) -> Self {
        let mut result: Vec<Self> = Vec::new();
        for factor in factors {
            match factor {
                Self::Chain(members) => members.into_iter().for_each(|member| append(&mut result, member)),
                other => append(&mut result, other),
            }
        }
        <[Self; 1]>::try_from(result).map_or_else(Self::Chain, |[only]| only)
    }

    fn star(self) -> Self {
        match self {
            Self::Star(body) | Self::Plus(body) | Self::Optional(body) => body.star(),
            Self::Choice(members) => {
                let bare = |member| match member {
                    Self::Star(body) | Self::Plus(body) => *body,
                    other => other,
                };
                Self::Star(Box::new(Self::Choice(members.into_iter().map(bare).collect())))
            }
            nothing if nothing == NOTHING => nothing,
            body => Self::Star(Box::new(body)),
        }
    }

    fn optional(self) -> Self {
        match self {
            Self::Plus(body) => Self::Star(body),
            nullable if nullable.is_nullable() => nullable,
            body => Self::Optional(Box::new(body)),
        }
    }

    fn or(self, other: Self, types: &mut Types) -> Self {
        match (self, other) {
            // The result of work that is cut short is dropped.
            (left, _) if types.budget.is_spent() => left,
            (left, right) if left == right => left,
            (nothing, other) | (other, nothing) if nothing == NOTHING => other.optional(),
            (Self::Optional(left), right) => left.or(right, types).optional(),
            (left, Self::Optional(right)) => left.or(*right, types).optional(),
            (left, Self::Choice(members)) => {
                members.into_iter().fold(left, |left, member| left.or(member, types))
            }
            (Self::Choice(mut members), added) => {
                match members
                    .iter()
                    .enumerate()
                    .find_map(|(index, member)| Some((index, member.fuse(&added, types)?)))
                {
                    Some((index, fused)) => members[index] = fused,
                    None => members.push(added),
                }
                Self::Choice(members)
            }
            (left, right) => left.fuse(&right, types).unwrap_or_else(|| Self::Choice(vec![left, right])),
        }
    }

    /// The choice between two expressions as one, if they are items or share an end.
    fn fuse(&self, other: &Self, types: &mut Types) -> Option<Self> {
        if let (Self::Item(left), Self::Item(right)) = (self, other) {
            return Some(Self::Item(types.union(*left, *right)));
        }
        let (left, right) = (self.factors(), other.factors());
        let prefix = left.iter().zip(right).take_while(|(left, right)| left == right).count();
        let ends = left[prefix..].iter().rev().zip(right[prefix..].iter().rev());
        let suffix = ends.take_while(|(left, right)| left == right).count();
        types.budget.charge_steps(2 + prefix + suffix);
        if prefix + suffix == 0 {
            return None;
        }
        let middle = |factors: &[Self]| Self::chain(factors[prefix..factors.len() - suffix].iter().cloned());
        let choice = middle(left).or(middle(right), types);
        Some(Self::chain(
            left[..prefix].iter().cloned().chain([choice]).chain(left[left.len() - suffix..].iter().cloned()),
        ))
    }
}

/// Appends a factor, folding `R R*` and `R* R` into `R+`.
fn append(factors: &mut Vec<Regex>, factor: Regex) {
    match (factors.last(), factor) {
        (Some(Regex::Star(last) | Regex::Plus(last)), Regex::Star(body) | Regex::Optional(body))
            if *last == body => {}
        (_, Regex::Star(body)) if factors.ends_with(body.factors()) => {
            factors.truncate(factors.len() - body.factors().len());
            factors.push(Regex::Plus(body));
        }
        (Some(Regex::Plus(last)), factor) if **last == factor => factors.insert(factors.len() - 1, factor),
        (_, factor) => {
            factors.push(factor);
            let is_repeated = |&index: &usize| matches!(&factors[index], Regex::Star(body) if body.factors() == &factors[index + 1..]);
            if let Some(index) = (0..factors.len()).rev().take(LONGEST_FOLDED).find(is_repeated) {
                let body = Regex::chain(factors.split_off(index + 1));
                factors[index] = Regex::Plus(Box::new(body));
            }
        }
    }
}

type Edges = IndexMap<(usize, usize), Regex, FxBuildHasher>;

fn add_edge(edges: &mut Edges, ends: (usize, usize), label: Regex, types: &mut Types) {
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
                let is_left = |way| budget.spend_steps(1 + rest.len() / 4).is_ok() && rest.contains(way);
                !other.is_empty() && other.len() < own.len() && other.iter().all(is_left)
            };
            let offered = original.iter().enumerate().filter(|(_, other)| is_offered(other));
            let Some((index, other)) = offered.max_by_key(|(_, other)| other.len()) else { break };
            rest.retain(|way| !other.contains(way));
            shortcuts.push((None, index));
        }
        rest.extend(shortcuts);
        rest
    };
    original.iter().map(factor).collect()
}

/// An expression for the sequences that the first state accepts, unless it would be too long.
pub(super) fn from_automaton(types: &mut Types, states: &[State]) -> Option<Regex> {
    let ways = |state: &State| {
        let edges = state.edges.iter().map(|&(item, next)| (Some(item), next));
        edges.chain(state.is_final.then_some((None, states.len()))).collect()
    };
    let plain: Ways = states.iter().map(ways).collect();
    let factored = (states.len() <= MOST_STATES)
        .then(|| with_empty_edges(&plain, &types.budget))
        .filter(|ways| *ways != plain);
    factored.iter().chain([&plain]).filter_map(|ways| from_ways(types, ways)).min_by_key(Regex::size)
}

fn from_ways(types: &mut Types, ways: &Ways) -> Option<Regex> {
    let (end, start) = (ways.len(), ways.len() + 1);
    let mut entries = vec![0usize; end + 1];
    entries[0] = 1;
    ways.iter().flatten().for_each(|way| entries[way.1] += 1);
    // Straight runs are followed at once, which keeps a long literal linear.
    let is_passage =
        |state: usize| state != 0 && state != end && entries[state] == 1 && ways[state].len() == 1;
    let junctions: Vec<usize> = (0..end).filter(|&state| entries[state] > 0 && !is_passage(state)).collect();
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
            add_edge(&mut edges, (from, to), Regex::chain(items.into_iter().map(Regex::Item)), types);
        }
    }
    let most_items = entries.iter().sum::<usize>() + MOST_GROWTH;
    let firsts = junctions.iter().copied().filter(|_| (2..=MOST_ORDERS).contains(&junctions.len())).map(Some);
    let attempt = |first| {
        eliminate(types, edges.clone(), junctions.clone(), first, most_items)?.swap_remove(&(start, end))
    };
    std::iter::once(None).chain(firsts).filter_map(attempt).min_by_key(Regex::size)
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
        let state = first.take().or_else(|| junctions.iter().rev().copied().min_by_key(paths))?;
        junctions.retain(|&other| other != state);
        let repeat = edges.shift_remove(&(state, state)).map_or(NOTHING, Regex::star);
        let (touching, others): (Edges, Edges) =
            edges.into_iter().partition(|((from, to), _)| *from == state || *to == state);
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
