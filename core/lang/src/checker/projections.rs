//! The projections `e/t`, `e/@a` and `e//t`, which are typed as the transforms that they stand for.

use super::expectation::{Expectation, Wanted};
use super::state::{Checker, Known};
use crate::problem::Fallible;
use crate::term::Term;
use indexmap::IndexSet;
use setwise_types::{Field, Name, Place, Type};
use std::rc::Rc;

impl Checker<'_> {
    /// The sequences of a type. If that is all of it, it keeps the shape that the user knows.
    pub(super) fn sequences_in(&mut self, type_: Type) -> Fallible<Type> {
        let types = self.types();
        let is_sequence = types.is_subtype(type_, types.any_sequence())?;
        Ok(if is_sequence {
            type_
        } else {
            types.intersection(type_, types.any_sequence())
        })
    }

    fn note_projection(&mut self, term: &Term, result: Known) -> Fallible<Known> {
        if let Some(result) = result {
            let is_filled = !self.types().is_subtype(result, Type::NIL)?;
            *self.usage.filled_projections.entry(term.id).or_default() |= is_filled;
        }
        Ok(result)
    }

    /// `e/t`.
    #[inline(never)]
    pub(super) fn child_projection(
        &mut self,
        term: &Term,
        operand: &Rc<Term>,
        wanted: Type,
    ) -> Fallible<Known> {
        let any_sequence = self.types().any_sequence();
        let Some(sequence) = self.check(
            operand,
            Expectation::operand(any_sequence, "/", Wanted::Parents),
        )?
        else {
            return Ok(None);
        };
        let parent = self
            .types()
            .having(Place::Content, Field::required(any_sequence));
        let result = self.rewrite(sequence, |checker, item| {
            let content = checker.types().project(item, Place::Content)?.type_;
            let content = checker.sequences_in(content)?;
            let children = checker.rewrite(content, |checker, child| {
                checker.filtered(term, child, wanted)
            })?;
            checker.or_dropped(children, item, parent)
        })?;
        self.note_projection(term, result)
    }

    /// What is left of one child: itself if it is wanted, and otherwise `[]`.
    fn filtered(&mut self, term: &Term, child: Type, wanted: Type) -> Fallible<Known> {
        self.note_input(term.id, child);
        let types = self.types();
        let kept = if types.is_subtype(child, wanted)? {
            child
        } else {
            types.intersection(child, wanted)
        };
        let kept = self.one_item(Some(kept));
        self.or_dropped(kept, child, wanted)
    }

    /// `e/@a`.
    #[inline(never)]
    pub(super) fn attribute_projection(
        &mut self,
        term: &Term,
        operand: &Rc<Term>,
        label: Name,
    ) -> Fallible<Known> {
        let Some(sequence) = self.sequence(operand, "/@")? else {
            return Ok(None);
        };
        let record = self
            .types()
            .having(Place::Field(label), Field::required(Type::ANY));
        let owner = self
            .types()
            .having(Place::Attributes, Field::required(record));
        let result = self.rewrite(sequence, |checker, item| {
            let attributes = checker.types().project(item, Place::Attributes)?.type_;
            let value = checker
                .types()
                .project(attributes, Place::Field(label))?
                .type_;
            let value = checker.one_item(Some(value));
            checker.or_dropped(value, item, owner)
        })?;
        self.note_projection(term, result)
    }

    /// `e//t`: any number of those elements of `t` that occur at some depth.
    #[inline(never)]
    pub(super) fn descendant_projection(
        &mut self,
        term: &Term,
        operand: &Rc<Term>,
        wanted: Type,
    ) -> Fallible<Known> {
        let Some(outermost) = self.sequence(operand, "//")? else {
            return Ok(None);
        };
        let mut sequences: IndexSet<Type> = [outermost].into();
        let mut matching = Vec::new();
        let mut next = 0;
        while let Some(&sequence) = sequences.get_index(next) {
            next += 1;
            let items = self.types().items(sequence)?;
            self.note_input(term.id, items);
            let elements = self.types().intersection(items, Type::ELEMENT);
            if self.types().is_subtype(elements, wanted)? {
                matching.push(elements);
            } else if !self.types().are_disjoint(elements, wanted)? {
                matching.push(self.types().intersection(elements, wanted));
            }
            for [_, _, content] in self.types().elements(items)? {
                sequences.insert(self.sequences_in(content)?);
            }
        }
        let found = self.types().union_all(&matching);
        // Where the wanted type says it all, it is kept as it was written.
        let item = if self.types().is_subtype(wanted, found)? {
            wanted
        } else {
            found
        };
        let result = if self.types().is_empty(item)? {
            Type::NIL
        } else {
            self.types().star(item)
        };
        self.note_projection(term, Some(result))
    }
}
