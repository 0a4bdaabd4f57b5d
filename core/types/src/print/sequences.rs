//! Chooses which pairs are written as sequences, and prepares their automaton (§10.3.4).

use super::describe::Describer;
use super::elimination;
use super::peeling::peel;
use super::shape::Shape;
use crate::store::parts::NONE;
use crate::store::syntax::{Regex, Written};
use crate::{Exhausted, Kind, Name, Place, State, Type};

/// Merging states compares every two, so it is skipped in larger automata.
const MOST_MERGED_STATES: usize = 80;
/// After so many optional or alternative runs, no other expression is likely to be shorter.
const MOST_RIVALLED_FACTORS: usize = 12;
const MOST_LISTED_OPTIONS: usize = 32;
impl Describer<'_> {
    /// Splits pairs into the clauses that are sequences and the others.
    pub(super) fn separate_sequences(
        &mut self,
        pairs: Type,
        has_nil: bool,
    ) -> Result<(Type, Type), Exhausted> {
        let mut sequences = Vec::new();
        let mut others = Vec::new();
        let are_all_sequences = self.types.evident_items(pairs)?.is_some();
        for line in self.types.conjunctions(pairs, Kind::Pair) {
            if !self.types.is_empty(line.type_)? {
                let is_sequence = (are_all_sequences
                    || self
                        .types
                        .is_subtype(line.type_, self.types.any_sequence())?)
                    && !self.has_open_spine(line.type_)?
                    && (has_nil || !self.reads_as_pair(line.type_)?);
                if is_sequence {
                    &mut sequences
                } else {
                    &mut others
                }
                .push(line.type_);
            }
        }
        Ok((
            self.types.union_all(&sequences),
            self.types.union_all(&others),
        ))
    }

    /// `(Int,String)` is also `[ Int Char* ]`, but nobody means it that way.
    fn reads_as_pair(&mut self, sequences: Type) -> Result<bool, Exhausted> {
        let [[first, rest]] = self.types.pairs(sequences)?[..] else {
            return Ok(false);
        };
        let string = self.types.any_string();
        let types = &mut *self.types;
        let is_content = [Kind::Character, Kind::Element]
            .iter()
            .any(|&kind| types.part(first, kind) != NONE);
        let is_domain = self.domains.contains(&sequences);
        if is_content && !is_domain || rest == Type::NIL {
            return Ok(false);
        }
        if is_domain && first == Type::ANY && rest == types.any_sequence() {
            return Ok(true);
        }
        if types.is_subtype(first, string)? && types.is_subtype(rest, string)? {
            return Ok(true);
        }
        let next = types.project(rest, Place::First)?.type_;
        let is_list_parameter = is_domain && !is_content && types.has_atom(rest, Name::NIL);
        Ok(types.are_disjoint(first, next)?
            && (is_list_parameter || self.declared_name(rest)?.is_some()))
    }

    pub(super) fn sequences(&mut self, sequences: Type) -> Result<Vec<Shape>, Exhausted> {
        if self.unfolded != Some(sequences) && self.are_same(sequences, self.types.any_string())? {
            return Ok(vec![self.notation.built_in("String")]);
        }
        if let Some(strings) = self.constant_strings(sequences, 0)? {
            return Ok(strings);
        }
        // Options that start alike make a tangled expression.
        if peel(self.types, sequences)?.rest != Type::NIL
            && let Some(strings) = self.constant_strings(sequences, MOST_LISTED_OPTIONS)?
        {
            return Ok(strings);
        }
        if !self.irregular.contains(&sequences)
            && let Some(regex) = self.shortest_regex(sequences)?
        {
            return Ok(vec![Shape::Sequence(
                regex.map(&mut |item| self.part(item))?,
            )]);
        }
        let mut members = Vec::from_iter(
            self.types
                .has_atom(sequences, Name::NIL)
                .then(|| Shape::word("[]")),
        );
        for row in self.types.rows(sequences, Kind::Pair)?.iter() {
            members.push(self.row_shape(row)?);
        }
        Ok(members)
    }

    pub(super) fn shortest_regex(
        &mut self,
        sequences: Type,
    ) -> Result<Option<Regex<Type>>, Exhausted> {
        let peeled = peel(self.types, sequences)?;
        let count = peeled.factors.len();
        let mut candidates = Vec::new();
        if count > 0 {
            let rest = self.eliminated(peeled.rest)?;
            candidates
                .extend(rest.map(|rest| Regex::chain(peeled.factors.into_iter().chain([rest]))));
        }
        if count <= MOST_RIVALLED_FACTORS {
            // It goes first, since where two are as short it has merged more.
            let whole = self.eliminated(sequences)?;
            candidates.splice(..0, whole);
        }
        Ok(candidates.into_iter().min_by_key(Regex::size))
    }

    /// The shorter of the expressions for the automaton as it was built, and for its reduced form.
    fn eliminated(&mut self, sequences: Type) -> Result<Option<Regex<Type>>, Exhausted> {
        let built = self.types.automaton(sequences)?;
        let mut candidates = Vec::new();
        if built.len() <= MOST_MERGED_STATES {
            let reduced = self.reduced_automaton(sequences)?;
            candidates.extend(elimination::from_automaton(self.types, &reduced));
            if candidates.is_empty() {
                self.irregular
                    .extend(reduced.iter().map(|state| state.type_));
            }
        }
        // With as many items as states, there is nothing to gain.
        if candidates
            .first()
            .is_none_or(|regex| regex.size() >= built.len().max(3))
        {
            candidates.extend(elimination::from_automaton(self.types, &built));
        }
        if candidates.is_empty() {
            self.irregular.extend(built.iter().map(|state| state.type_));
        }
        Ok(candidates.into_iter().min_by_key(Regex::size))
    }

    /// The strings of the type one by one, if it lists them. They may share their beginnings.
    /// If they have optional parts, there must be fewer than `most_with_options`.
    fn constant_strings(
        &mut self,
        sequences: Type,
        most_with_options: usize,
    ) -> Result<Option<Vec<Shape>>, Exhausted> {
        let mut strings = Vec::new();
        let mut characters: Vec<Written> = Vec::new();
        // The states on the way to the one in hand, and for each way on: its place, its item and its rest.
        let mut path = indexmap::IndexSet::new();
        let mut pending = vec![(0usize, None::<Written>, sequences)];
        let mut entered = rustc_hash::FxHashSet::default();
        while let Some((length, item, state)) = pending.pop() {
            path.truncate(length);
            characters.truncate(length.saturating_sub(1));
            characters.extend(item);
            let ways = self.types.pairs(state)?;
            // A choice that is reached twice is an option, as in `[ 'a'? 'b'? ]`, or a loop.
            let is_choice = ways.len() + usize::from(self.types.has_atom(state, Name::NIL)) > 1;
            if !path.insert(state)
                || is_choice && !entered.insert(state) && strings.len() >= most_with_options
            {
                return Ok(None);
            }
            if self.types.has_atom(state, Name::NIL) {
                strings.push(Shape::Sequence(Regex::Chain(
                    characters.iter().copied().map(Regex::Item).collect(),
                )));
            }
            for [item, rest] in ways.into_iter().rev() {
                if self.types.as_character(item).is_none() {
                    return Ok(None);
                }
                pending.push((length + 1, Some(item.into()), rest));
            }
        }
        Ok(Some(strings))
    }

    /// The automaton of a type, with equivalent states merged and redundant edges dropped.
    fn reduced_automaton(&mut self, sequences: Type) -> Result<Vec<State>, Exhausted> {
        let mut seen = indexmap::IndexSet::new();
        seen.insert(self.representative(sequences)?);
        let mut states = Vec::new();
        while let Some(&type_) = seen.get_index(states.len()) {
            let mut rows = self.types.rows(type_, Kind::Pair)?.to_vec();
            self.drop_covered_rows(&mut rows)?;
            let mut edges = Vec::new();
            for row in rows {
                edges.push((
                    self.representative(row.columns[0])?,
                    seen.insert_full(self.representative(row.columns[1])?).0,
                ));
            }
            states.push(State {
                type_,
                is_final: self.types.has_atom(type_, Name::NIL),
                edges,
            });
        }
        Ok(states)
    }
}
