//! Iterators, typed on the automaton of their input so that the result keeps its shape (§10.3.5).
//!
//! Branches are checked once for each type of item that the automaton has. So `map` over `[ Int* Char ]`
//! checks them for `Int` and for `Char`, and if those give `A` and `B`, the result is `[ A* B ]`.

use super::expectation::{Demand, Expectation, Wanted};
use super::messages::Partial;
use super::state::{Checker, Known};
use crate::operators::Iteration;
use crate::problem::{Fallible, Problem};
use crate::term::Term;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use setwise_types::{Equation, Name, System, Term as Unknown, Type, Types};
use std::collections::hash_map::Entry;
use std::rc::Rc;

/// The equations of an `xtransform`.
#[derive(Default)]
struct TreeEquations {
    system: System,
    /// For each sequence type met, at any depth, what it becomes.
    results: IndexMap<Type, Unknown>,
}

/// What an `xtransform` makes of the items of one type.
#[derive(Clone, Copy)]
struct TransformedItem {
    /// The sequences that the branches give.
    replaced: Known,
    /// The items that no branch matches, as they come out.
    kept: Unknown,
}

impl TreeEquations {
    fn result_for(&mut self, sequence: Type) -> Unknown {
        *self
            .results
            .entry(sequence)
            .or_insert_with(|| self.system.unknown())
    }
}

impl Checker<'_> {
    /// Replaces each item of a sequence type by the sequence type that `replace` gives for it.
    pub(super) fn rewrite(
        &mut self,
        sequence: Type,
        mut replace: impl FnMut(&mut Self, Type) -> Fallible<Known>,
    ) -> Fallible<Known> {
        let states = self.types().automaton(sequence)?;
        let mut replacements = FxHashMap::default();
        let mut is_known = true;
        for &(item, _) in states.iter().flat_map(|state| &state.edges) {
            if let Entry::Vacant(vacant) = replacements.entry(item) {
                let replacement = replace(self, item)?;
                is_known &= replacement.is_some();
                vacant.insert(replacement);
            }
        }
        if !is_known {
            return Ok(None);
        }
        let replacements: FxHashMap<Type, Type> = replacements
            .into_iter()
            .filter_map(|(item, known)| Some((item, known?)))
            .collect();
        Ok(Some(
            self.types()
                .substitute(&states, |item| replacements[&item])?,
        ))
    }

    /// `replaced`, and also `[]` if some values of `item` are not `kept`.
    pub(super) fn or_dropped(
        &mut self,
        replaced: Known,
        item: Type,
        kept: Type,
    ) -> Fallible<Known> {
        if self.types().is_subtype(item, kept)? {
            return Ok(replaced);
        }
        Ok(replaced.map(|replaced| self.types().union(replaced, Type::NIL)))
    }

    /// The sequences of one item of this type.
    pub(super) fn one_item(&mut self, item: Known) -> Known {
        item.map(|item| self.types().pair(item, Type::NIL))
    }

    #[inline(never)]
    pub(super) fn map_function(
        &mut self,
        function: &Rc<Term>,
        sequence: &Rc<Term>,
    ) -> Fallible<Known> {
        let callee = function.at;
        let mapped = function;
        let Some(function) = self.check(
            mapped,
            Expectation::operand(Type::FUNCTION, "map", Wanted::Function),
        )?
        else {
            return self.sequence(sequence, "map").map(|_| None);
        };
        let function = self.callable(mapped, function)?;
        let is_polymorphic = self.is_unsettled(function);
        let domain = if self.mentions_unknown(function) {
            Type::ANY
        } else {
            self.loosest_domain(function)?
        };
        let at = sequence.at;
        let arguments = Expectation::operand(self.types().star(domain), "map", Wanted::Arguments);
        let Some(sequence) = self.check(sequence, arguments)? else {
            return Ok(None);
        };
        let sequence = self.shaped(at, sequence, Types::items, Types::star)?;
        self.rewrite(sequence, |checker, item| {
            let result = if !is_polymorphic {
                checker.applied(function, item)?
            } else {
                match checker.call(function, item)? {
                    Ok(result) => result,
                    Err(call) => {
                        let demand = Demand::Argument { callee };
                        return checker
                            .report(at, |checker| {
                                checker.no_instance(at, demand, function.into(), &call)
                            })
                            .map(|()| None);
                    }
                }
            };
            Ok(checker.one_item(Some(result)))
        })
    }

    #[inline(never)]
    pub(super) fn iteration(
        &mut self,
        owner: &Rc<Term>,
        iteration: Iteration,
        operand: &Rc<Term>,
    ) -> Fallible<Known> {
        let of_branch = Expectation::new(self.types().any_sequence(), Demand::Branch { iteration });
        // An `xtransform` looks into its items, so a variable for them would say little.
        let sequence = if iteration == Iteration::TreeTransform {
            self.sequence(operand, iteration.keyword())?
        } else {
            self.items_from(operand, iteration.keyword())?
        };
        let Some(sequence) = sequence else {
            return self.branches_of_unknown(
                owner,
                Some(of_branch).filter(|_| iteration != Iteration::Map),
            );
        };
        // Its branches count as checked, even if there is no item to check them for.
        self.note_input(owner.id, Type::EMPTY);
        self.repetitions += 1;
        let result = match iteration {
            Iteration::Map => self.rewrite(sequence, |checker, item| {
                let result = checker.total_branches(
                    owner,
                    item,
                    Partial::keyword("map", owner, operand),
                    None,
                )?;
                Ok(checker.one_item(result))
            }),
            Iteration::Transform | Iteration::From => {
                let accepted = self.accepted_by(owner);
                self.rewrite(sequence, |checker, item| {
                    let result = checker.branches(owner, item, Some(of_branch))?;
                    let result = result
                        .map(|result| checker.shaped(owner.at, result, Types::items, Types::star))
                        .transpose()?;
                    checker.or_dropped(result, item, accepted)
                })
            }
            // Of documents about which nothing is known, the exact result would be unreadable.
            Iteration::TreeTransform if self.mentions_unknown(sequence) => {
                let result = self.tree_transform(owner, sequence, of_branch)?;
                Ok(result.map(|_| self.types().any_sequence()))
            }
            Iteration::TreeTransform => self.tree_transform(owner, sequence, of_branch),
        };
        self.repetitions -= 1;
        result
    }

    /// `xtransform`: one unknown for each sequence type met, at any depth.
    #[inline(never)]
    fn tree_transform(
        &mut self,
        owner: &Rc<Term>,
        sequence: Type,
        of_branch: Expectation,
    ) -> Fallible<Known> {
        let accepted = self.accepted_by(owner);
        let mut equations = TreeEquations::default();
        let start = equations.result_for(sequence);
        let mut items: FxHashMap<Type, TransformedItem> = FxHashMap::default();
        let mut next = 0;
        while let Some((&state, &unknown)) = equations.results.get_index(next) {
            next += 1;
            let mut ways = Vec::new();
            if self.types().has_atom(state, Name::NIL) {
                ways.push(equations.system.known(Type::NIL));
            }
            for [item, rest] in self.types().pairs(state)? {
                let rest = equations.result_for(rest);
                let transformed = match items.get(&item) {
                    Some(&known) => known,
                    None => {
                        let replaced = self.branches(owner, item, Some(of_branch))?;
                        let unmatched = self.types().difference(item, accepted);
                        TransformedItem {
                            replaced,
                            kept: self.descended(unmatched, &mut equations)?,
                        }
                    }
                };
                items.insert(item, transformed);
                if let Some(replaced) = transformed.replaced {
                    ways.push(self.types().splice(&mut equations.system, replaced, rest)?);
                }
                ways.push(equations.system.add(Equation::Pair(transformed.kept, rest)));
            }
            equations.system.define(unknown, Equation::Union(ways));
        }
        if items.values().any(|item| item.replaced.is_none()) {
            return Ok(None);
        }
        let solution = self.types().least_solution(&equations.system);
        self.types().spend(0)?;
        let solution = solution
            .map_err(|_| Problem::internal("the equations of an xtransform have no solution"))?;
        Ok(Some(solution.get(start)))
    }

    /// Unmatched items as they come out: an element whose content is a sequence has that transformed.
    fn descended(&mut self, items: Type, equations: &mut TreeEquations) -> Fallible<Unknown> {
        let types = self.types();
        let mut forms = vec![
            equations
                .system
                .known(types.difference(items, Type::ELEMENT)),
        ];
        for [tag, attributes, content] in types.elements(items)? {
            let other = types.difference(content, types.any_sequence());
            let mut sequence = content;
            if !types.is_empty(other)? {
                forms.push(
                    equations
                        .system
                        .known(types.element(tag, attributes, other)),
                );
                sequence = types.intersection(content, types.any_sequence());
            }
            let tag = equations.system.known(tag);
            let attributes = equations.system.known(attributes);
            let content = equations.result_for(sequence);
            forms.push(
                equations
                    .system
                    .add(Equation::Element(tag, attributes, content)),
            );
        }
        Ok(equations.system.add(Equation::Union(forms)))
    }
}
