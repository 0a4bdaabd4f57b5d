//! The variables that a type mentions.
//!
//! Invariant: the types of one cycle mention the same, so each is looked at once in the life of a store.

use crate::components::components;
use crate::store::splits::Contents;
use crate::store::table::Interner;
use crate::{Kind, Type, TypeVariable, Types};
use std::rc::Rc;

impl Types {
    /// The variables that occur in a type, at any depth, from the oldest to the newest.
    pub fn variables(&mut self, type_: Type) -> Vec<TypeVariable> {
        if self.splits.is_unused() {
            return Vec::new();
        }
        self.contents(type_).variables.clone()
    }

    /// The same, in the order in which a reader would meet them.
    #[doc(hidden)]
    pub fn variables_as_read(&mut self, type_: Type) -> Vec<TypeVariable> {
        let mut variables = Interner::default();
        let mut seen = Interner::default();
        let mut pending = vec![type_];
        while let Some(part) = pending.pop() {
            if !self.is_closed(part) && seen.insert(part) {
                variables.extend(self.split(part).map(|split| split.variable));
                pending.extend(self.directly_below(part).into_iter().rev());
            }
        }
        variables.into_iter().collect()
    }

    /// Whether any type of the store has a variable.
    #[doc(hidden)]
    #[inline]
    pub fn has_variables(&self) -> bool {
        !self.splits.is_unused()
    }

    /// Whether no variable occurs in a type.
    #[inline]
    pub fn is_closed(&mut self, type_: Type) -> bool {
        !self.mentions(type_, |_| true)
    }

    /// Whether a variable that passes the test occurs in a type.
    #[inline]
    pub fn mentions(&mut self, type_: Type, test: impl Fn(TypeVariable) -> bool) -> bool {
        !self.splits.is_unused() && self.contents(type_).variables.iter().copied().any(test)
    }

    pub(crate) fn contents(&mut self, root: Type) -> Rc<Contents> {
        self.budget.charge(1);
        if let Some(known) = self.memos.contents.get(&root) {
            return known.clone();
        }
        let mut reached: Interner<Type> = [root].into_iter().collect();
        let mut edges: Vec<Vec<usize>> = Vec::new();
        while let Some(&type_) = reached.get_index(edges.len()) {
            let below = if self.memos.contents.contains_key(&type_) {
                Vec::new()
            } else {
                self.directly_below(type_)
            };
            self.budget.charge(4 + below.len());
            edges.push(
                below
                    .into_iter()
                    .map(|part| reached.insert_full(part).0)
                    .collect(),
            );
        }
        for cycle in components(edges.len(), 0..1, |index| edges[index].iter().copied()).iter() {
            if self.memos.contents.contains_key(&reached[cycle[0]]) {
                continue;
            }
            let mut contents = Contents::default();
            for &index in cycle {
                contents
                    .variables
                    .extend(self.split(reached[index]).map(|split| split.variable));
                contents.has_abstraction |= self.is_about_abstraction(reached[index]);
                for below in edges[index]
                    .iter()
                    .filter_map(|&below| self.memos.contents.get(&reached[below]))
                {
                    contents.variables.extend(&below.variables);
                    contents.has_abstraction |= below.has_abstraction;
                }
            }
            self.budget.sort(&mut contents.variables);
            contents.variables.dedup();
            self.budget.occupy(64 + 4 * contents.variables.len());
            let contents = Rc::new(contents);
            self.memos.contents.extend(
                cycle
                    .iter()
                    .map(|&index| (reached[index], contents.clone())),
            );
        }
        self.memos.contents[&root].clone()
    }

    /// The halves of a split, or the columns of a leaf's constructors.
    pub(super) fn directly_below(&self, type_: Type) -> Vec<Type> {
        if let Some(split) = self.split(type_) {
            return vec![split.inside, split.outside];
        }
        let mut below = Vec::new();
        for kind in Kind::CONSTRUCTED {
            for clause in self
                .clauses_of(type_, kind)
                .iter()
                .map(|&id| self.clause(id))
            {
                let literals = clause.positive.iter().chain(&clause.negative);
                below.extend(literals.flat_map(|&id| &self.literal(id).columns));
            }
        }
        below
    }

    fn is_about_abstraction(&self, type_: Type) -> bool {
        let clauses = self
            .clauses_of(type_, Kind::Function)
            .iter()
            .map(|&id| self.clause(id));
        clauses
            .flat_map(|clause| clause.positive.iter().chain(&clause.negative))
            .any(|&id| self.literal(id).as_abstraction().is_some())
    }
}
