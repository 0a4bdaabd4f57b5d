//! Boolean operations on the decision diagrams of types with variables (`store/splits`).
//!
//! Both operands are cut by the least variable at their tops, and the halves are combined side by side:
//!
//! ```text
//! ('a | Int) \ 'b     inside 'a:   Any \ 'b
//!                     outside 'a:  Int \ 'b
//! ```
//!
//! Invariant: as in `boolean`, no literal is created.

use crate::store::parts::{NONE, Operation, Slot};
use crate::store::splits::Split;
use crate::{Type, TypeVariable, Types};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// What a type holds inside a variable, and outside it.
#[derive(Clone, Copy)]
pub(crate) struct Halves {
    pub(crate) inside: Type,
    pub(crate) outside: Type,
}

impl Types {
    /// One of the operands is a split.
    pub(crate) fn combine_splits(&mut self, operation: Operation, left: Type, right: Type) -> Type {
        let absence = operation.on_all_or_nothing(
            self.parts(left)[Slot::ABSENT],
            self.parts(right)[Slot::ABSENT],
        );
        let mut operands = [
            self.with_absence(left, false),
            self.with_absence(right, false),
        ];
        let mut waiting: SmallVec<[[Type; 2]; 8]> = SmallVec::new();
        loop {
            if self.spend(3).is_err() {
                return Type::PLACEHOLDER;
            }
            let result = match self.combined_at_once(operation, operands) {
                Ok(result) => result,
                Err(variable) => {
                    let [left, right] = operands.map(|operand| self.top_halves(operand, variable));
                    let insides = [left.inside, right.inside];
                    let outsides = [left.outside, right.outside];
                    let Ok(inside) = self.combined_at_once(operation, insides) else {
                        waiting.push(std::mem::replace(&mut operands, insides));
                        continue;
                    };
                    let Ok(outside) = self.combined_at_once(operation, outsides) else {
                        waiting.push(std::mem::replace(&mut operands, outsides));
                        continue;
                    };
                    let result = self.of_halves(variable, Halves { inside, outside });
                    if result != Type::PLACEHOLDER {
                        self.memos
                            .operations
                            .insert((operation, operands[0], operands[1]), result);
                    }
                    result
                }
            };
            match waiting.pop() {
                Some(outer) => operands = outer,
                None => return self.with_absence(result, absence != NONE),
            }
        }
    }

    /// The result, or else the variable by which the operands must be cut.
    fn combined_at_once(
        &mut self,
        operation: Operation,
        [left, right]: [Type; 2],
    ) -> Result<Type, TypeVariable> {
        let tops = [left, right].map(|operand| self.split(operand).map(|split| split.variable));
        let Some(variable) = tops.into_iter().flatten().min() else {
            return Ok(match operation {
                Operation::Union => self.union(left, right),
                Operation::Intersection => self.intersection(left, right),
                Operation::Difference => self.difference(left, right),
            });
        };
        match (operation, left, right) {
            (Operation::Difference, _, Type::ANY) => Ok(Type::EMPTY),
            (Operation::Difference, ..) if left == right || left == Type::EMPTY => Ok(Type::EMPTY),
            _ if left == right => Ok(left),
            (Operation::Union, Type::ANY, _) | (Operation::Union, _, Type::ANY) => Ok(Type::ANY),
            (Operation::Intersection, Type::EMPTY, _)
            | (Operation::Intersection, _, Type::EMPTY) => Ok(Type::EMPTY),
            (Operation::Union, Type::EMPTY, other)
            | (Operation::Union | Operation::Difference, other, Type::EMPTY)
            | (Operation::Intersection, Type::ANY, other)
            | (Operation::Intersection, other, Type::ANY) => Ok(other),
            _ => self
                .memos
                .operations
                .get(&(operation, left, right))
                .copied()
                .ok_or(variable),
        }
    }

    /// No lesser variable may stand at the top of the type.
    fn top_halves(&self, type_: Type, variable: TypeVariable) -> Halves {
        match self.split(type_) {
            Some(split) if split.variable == variable => Halves {
                inside: split.inside,
                outside: split.outside,
            },
            _ => Halves {
                inside: type_,
                outside: type_,
            },
        }
    }

    /// Only greater variables may stand at the top of the halves.
    pub(crate) fn of_halves(
        &mut self,
        variable: TypeVariable,
        Halves { inside, outside }: Halves,
    ) -> Type {
        if self.meets_placeholder(&[inside, outside]) {
            Type::PLACEHOLDER
        } else if inside == outside {
            inside
        } else {
            self.of_split(Split {
                variable,
                inside,
                outside,
                may_be_absent: false,
            })
        }
    }

    /// The type for a split, whose halves must differ.
    pub(crate) fn of_split(&mut self, split: Split) -> Type {
        if let Some(known) = self.find_split(split) {
            return known;
        }
        let leaves = self.union(self.leaves(split.inside), self.leaves(split.outside));
        let leaves = self.with_absence(leaves, split.may_be_absent);
        if self.meets_placeholder(&[leaves]) {
            return Type::PLACEHOLDER;
        }
        self.add_split(split, leaves)
    }

    /// The same values, with or without the mark of a missing field.
    pub(crate) fn with_absence(&mut self, type_: Type, may_be_absent: bool) -> Type {
        if self.may_be_absent(type_) == may_be_absent || type_ == Type::PLACEHOLDER {
            return type_;
        }
        match self.split(type_) {
            Some(split) => self.of_split(Split {
                may_be_absent,
                ..split
            }),
            None if may_be_absent => self.union(type_, Type::ABSENT),
            None => self.difference(type_, Type::ABSENT),
        }
    }

    /// The nodes of a type's diagram, leaves included, each after those below it.
    pub(crate) fn diagram(&self, root: Type) -> Vec<Type> {
        let mut nodes = indexmap::IndexSet::<Type, rustc_hash::FxBuildHasher>::default();
        nodes.insert(root);
        let mut next = 0;
        while let Some(&node) = nodes.get_index(next) {
            next += 1;
            nodes.extend(
                self.split(node)
                    .into_iter()
                    .flat_map(|split| [split.inside, split.outside]),
            );
        }
        self.budget.charge(nodes.len());
        let mut nodes = Vec::from_iter(nodes);
        // A split is made after its halves.
        nodes.sort_unstable();
        nodes
    }

    /// The variables at the top of a type, in order.
    pub(crate) fn top_variables(&self, type_: Type) -> Vec<TypeVariable> {
        let splits = self
            .diagram(type_)
            .into_iter()
            .filter_map(|node| self.split(node));
        let mut variables: Vec<TypeVariable> = splits.map(|split| split.variable).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// Cuts a type by any variable at its top. Where that occurs under a constructor, it stays.
    pub(crate) fn halves(&mut self, type_: Type, variable: TypeVariable) -> Halves {
        if self
            .split(type_)
            .is_none_or(|split| split.variable >= variable)
        {
            return self.top_halves(type_, variable);
        }
        let mut cut: FxHashMap<Type, Halves> = FxHashMap::default();
        for node in self.diagram(type_) {
            let halves = match self.split(node) {
                Some(split) if split.variable < variable => {
                    let within = cut[&split.inside];
                    let without = cut[&split.outside];
                    Halves {
                        inside: self.of_halves(
                            split.variable,
                            Halves {
                                inside: within.inside,
                                outside: without.inside,
                            },
                        ),
                        outside: self.of_halves(
                            split.variable,
                            Halves {
                                inside: within.outside,
                                outside: without.outside,
                            },
                        ),
                    }
                }
                _ => self.top_halves(node, variable),
            };
            cut.insert(node, halves);
        }
        cut[&type_]
    }
}
