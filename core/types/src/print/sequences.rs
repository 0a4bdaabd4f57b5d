//! Chooses which pairs are written as sequences, and prepares their automaton (§10.3.4).

use super::describe::Describer;
use super::elimination;
use super::regex::Regex;
use super::shape::Shape;
use crate::store::parts::NONE;
use crate::{Exhausted, Kind, Name, Place, State, Type};

/// Merging states compares every two, so it is skipped in larger automata.
const MOST_MERGED_STATES: usize = 80;

impl Describer<'_> {
    /// Splits pairs into the clauses that are sequences and the others.
    pub(super) fn separate_sequences(
        &mut self,
        pairs: Type,
        has_nil: bool,
    ) -> Result<(Type, Type), Exhausted> {
        let mut sequences = Vec::new();
        let mut others = Vec::new();
        for line in self.types.conjunctions(pairs, Kind::Pair) {
            if !self.types.is_empty(line.type_)? {
                let is_sequence = self
                    .types
                    .is_subtype(line.type_, self.types.any_sequence())?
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
        if types.is_subtype(rest, string)? && types.is_subtype(first, string)? {
            return Ok(true);
        }
        let next = types.project(rest, Place::First)?.type_;
        let is_list_parameter = is_domain && !is_content && types.has_atom(rest, Name::NIL);
        Ok(types.are_disjoint(first, next)?
            && (is_list_parameter || self.declared_name(rest)?.is_some()))
    }

    pub(super) fn sequences(&mut self, sequences: Type) -> Result<Vec<Shape>, Exhausted> {
        if let Some(strings) = self.constant_strings(sequences)? {
            return Ok(strings);
        }
        if !self.irregular.contains(&sequences) {
            let states = self.small_automaton(sequences)?;
            if let Some(mut regex) = elimination::from_automaton(self.types, &states) {
                regex.map_items(&mut |item| self.representative(item))?;
                return Ok(vec![Shape::Sequence(regex)]);
            }
            self.irregular
                .extend(states.iter().map(|state| state.type_));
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

    /// The strings of the type one by one, if that is how it lists them.
    fn constant_strings(&mut self, sequences: Type) -> Result<Option<Vec<Shape>>, Exhausted> {
        let mut strings = Vec::from_iter(
            self.types
                .has_atom(sequences, Name::NIL)
                .then(|| Shape::word("[]")),
        );
        for [first, mut rest] in self.types.pairs(sequences)? {
            let mut items = vec![first];
            while self.types.as_character(items[items.len() - 1]).is_some() && rest != Type::NIL {
                match self.types.pairs(rest)?[..] {
                    [[item, next]] if !self.types.has_atom(rest, Name::NIL) => {
                        items.push(item);
                        rest = next;
                    }
                    _ => return Ok(None),
                }
            }
            if self.types.as_character(items[items.len() - 1]).is_none() {
                return Ok(None);
            }
            strings.push(Shape::Sequence(Regex::Chain(
                items.into_iter().map(Regex::Item).collect(),
            )));
        }
        Ok(Some(strings))
    }

    /// The automaton of a type, with equivalent states merged and redundant edges dropped.
    fn small_automaton(&mut self, sequences: Type) -> Result<Vec<State>, Exhausted> {
        let states = self.types.automaton(sequences)?;
        if states.len() > MOST_MERGED_STATES {
            return Ok(states);
        }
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
