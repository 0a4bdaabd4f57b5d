//! Iterators and projections, typed on the automaton of their input so that the result keeps its shape
//! (§10.3.5). Branches are checked once for each type of item that the automaton has.

use super::messages::Demand;
use super::{Checker, Goal};
use crate::legacy::Matching;
use crate::legacy::{Form, Term};
use crate::problem::Fallible;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;
use setwise_types::{Equation, Field, Name, Place, System, Type};
use std::collections::hash_map::Entry;

impl Checker<'_> {
    /// Replaces each item of a sequence type by the sequence type that `replace` gives for it.
    fn rewrite(
        &mut self,
        sequence: Type,
        mut replace: impl FnMut(&mut Self, Type) -> Fallible<Type>,
    ) -> Fallible<Type> {
        let states = self.types().automaton(sequence)?;
        let mut replacements = FxHashMap::default();
        for &(item, _) in states.iter().flat_map(|state| &state.edges) {
            if let Entry::Vacant(entry) = replacements.entry(item) {
                entry.insert(replace(self, item)?);
            }
        }
        Ok(self.types().substitute(&states, |item| replacements[&item])?)
    }

    /// `replaced`, and also `[]` if some values of `item` are not `kept`.
    fn or_dropped(&mut self, replaced: Type, item: Type, kept: Type) -> Fallible<Type> {
        Ok(if self.types().is_subtype(item, kept)? {
            replaced
        } else {
            self.types().union(replaced, Type::NIL)
        })
    }

    pub(super) fn flatten(&mut self, sequence: Type) -> Fallible<Type> {
        self.rewrite(sequence, |_, item| Ok(item))
    }

    pub(super) fn map_function(&mut self, term: &Term) -> Fallible<Type> {
        let function = self.check(&term.operands[0], Type::FUNCTION, Demand::Operand("map", "a function"))?;
        let domain = self.types().domain(function)?;
        let arguments = self.types().star(domain);
        let sequence = self.check(
            &term.operands[1],
            arguments,
            Demand::Operand("map", "a sequence of arguments for the function"),
        )?;
        self.rewrite(sequence, |checker, item| {
            let result = checker.types().apply(function, item)?;
            Ok(checker.types().pair(result, Type::NIL))
        })
    }

    /// `map`, `transform` and `select`. With `items`, each item of the result must meet that goal.
    pub(super) fn iteration(&mut self, term: &Term, items: Option<Goal>) -> Fallible<Type> {
        let Form::Matching(matching) = term.form else { return Ok(Type::EMPTY) };
        let sequence = self.sequence(&term.operands[0], matching.keyword())?;
        self.note_input(term, Type::EMPTY);
        if matching == Matching::Map {
            return self.rewrite(sequence, |checker, item| {
                let result = checker.total_branches(term, item, items)?;
                Ok(checker.types().pair(result, Type::NIL))
            });
        }
        let goal = match items {
            Some(items) => Goal { type_: self.types().star(items.type_), ..items },
            None => self.branch_goal(matching),
        };
        let accepted = self.accepted_by(term);
        self.rewrite(sequence, |checker, item| {
            let result = checker.branches(term, item, Some(goal))?;
            checker.or_dropped(result, item, accepted)
        })
    }

    fn branch_goal(&mut self, matching: Matching) -> Goal {
        Goal { type_: self.types().any_sequence(), demand: Demand::Branch(matching.keyword()) }
    }

    /// `xtransform`: one unknown for each sequence type met, at any depth.
    pub(super) fn tree_transform(&mut self, term: &Term) -> Fallible<Type> {
        let sequence = self.sequence(&term.operands[0], "xtransform")?;
        self.note_input(term, Type::EMPTY);
        let (goal, accepted) = (self.branch_goal(Matching::TreeTransform), self.accepted_by(term));
        let mut system = System::default();
        let mut unknowns = IndexMap::new();
        let start = *unknowns.entry(sequence).or_insert(system.unknown());
        let mut items = FxHashMap::default();
        let mut next = 0;
        while let Some((&state, &unknown)) = unknowns.get_index(next) {
            next += 1;
            let mut ways =
                Vec::from_iter(self.types().has_atom(state, Name::NIL).then(|| system.known(Type::NIL)));
            for [item, rest] in self.types().pairs(state)? {
                let rest = *unknowns.entry(rest).or_insert_with(|| system.unknown());
                if let Entry::Vacant(entry) = items.entry(item) {
                    let replaced = self.branches(term, item, Some(goal))?;
                    let unmatched = self.types().difference(item, accepted);
                    entry.insert((replaced, self.descended(unmatched, &mut system, &mut unknowns)?));
                }
                let (replaced, kept) = items[&item];
                ways.extend([
                    self.types().splice(&mut system, replaced, rest)?,
                    system.add(Equation::Pair(kept, rest)),
                ]);
            }
            system.define(unknown, Equation::Union(ways));
        }
        Ok(self.types().least_solution(&system).map_or(goal.type_, |solution| solution.get(start)))
    }

    /// Unmatched items as they come out: an element whose content is a sequence has that transformed.
    fn descended(
        &mut self,
        items: Type,
        system: &mut System,
        unknowns: &mut IndexMap<Type, setwise_types::Term>,
    ) -> Fallible<setwise_types::Term> {
        let types = self.types();
        let mut forms = vec![system.known(types.difference(items, Type::ELEMENT))];
        for [tag, attributes, content] in types.elements(items)? {
            let other = types.difference(content, types.any_sequence());
            let mut sequence = content;
            if !types.is_empty(other)? {
                forms.push(system.known(types.element(tag, attributes, other)));
                sequence = types.intersection(content, types.any_sequence());
            }
            let (tag, attributes) = (system.known(tag), system.known(attributes));
            let content = *unknowns.entry(sequence).or_insert_with(|| system.unknown());
            forms.push(system.add(Equation::Element(tag, attributes, content)));
        }
        Ok(system.add(Equation::Union(forms)))
    }

    fn note_projection(&mut self, term: &Term, result: Type) -> Fallible<Type> {
        let is_filled = !self.types().is_subtype(result, Type::NIL)?;
        *self.facts.filled_projections.entry(term.id).or_default() |= is_filled;
        Ok(result)
    }

    /// The contents of the elements of a type, as far as they are sequences.
    fn contents(&mut self, items: Type) -> Fallible<Type> {
        let types = self.types();
        let content = types.project(items, Place::Content)?.type_;
        Ok(if types.is_subtype(content, types.any_sequence())? {
            content
        } else {
            types.intersection(content, types.any_sequence())
        })
    }

    /// `e/t`.
    pub(super) fn child_projection(&mut self, term: &Term, wanted: Type) -> Fallible<Type> {
        let sequence = self.sequence(&term.operands[0], "/")?;
        let any_sequence = self.types().any_sequence();
        let parent = self.types().having(Place::Content, Field::required(any_sequence));
        let result = self.rewrite(sequence, |checker, item| {
            let content = checker.contents(item)?;
            let children = checker.rewrite(content, |checker, child| {
                checker.note_input(term, child);
                let types = checker.types();
                let kept =
                    if types.is_subtype(child, wanted)? { child } else { types.intersection(child, wanted) };
                let kept = types.pair(kept, Type::NIL);
                checker.or_dropped(kept, child, wanted)
            })?;
            checker.or_dropped(children, item, parent)
        })?;
        self.note_projection(term, result)
    }

    /// `e/@a`.
    pub(super) fn attribute_projection(&mut self, term: &Term, label: Name) -> Fallible<Type> {
        let sequence = self.sequence(&term.operands[0], "/@")?;
        let record = self.types().having(Place::Field(label), Field::required(Type::ANY));
        let owner = self.types().having(Place::Attributes, Field::required(record));
        let result = self.rewrite(sequence, |checker, item| {
            let types = checker.types();
            let attributes = types.project(item, Place::Attributes)?.type_;
            let value = types.project(attributes, Place::Field(label))?.type_;
            let value = types.pair(value, Type::NIL);
            checker.or_dropped(value, item, owner)
        })?;
        self.note_projection(term, result)
    }

    /// `e//t`: any number of those elements of `t` that occur at some depth.
    pub(super) fn descendant_projection(&mut self, term: &Term, wanted: Type) -> Fallible<Type> {
        let mut sequences: IndexSet<Type> = [self.sequence(&term.operands[0], "//")?].into();
        let (mut next, mut can_match) = (0, false);
        while let Some(&sequence) = sequences.get_index(next) {
            next += 1;
            let items = self.types().items(sequence)?;
            self.note_input(term, items);
            let elements = self.types().intersection(items, Type::ELEMENT);
            can_match |= !self.types().are_disjoint(elements, wanted)?;
            for [_, _, content] in self.types().elements(items)? {
                let types = self.types();
                let is_sequence = types.is_subtype(content, types.any_sequence())?;
                sequences.insert(if is_sequence {
                    content
                } else {
                    types.intersection(content, types.any_sequence())
                });
            }
        }
        let result = self.types().star(wanted);
        self.note_projection(term, if can_match { result } else { Type::NIL })?;
        Ok(result)
    }
}
