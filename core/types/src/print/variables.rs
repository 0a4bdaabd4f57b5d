//! The shapes of types that have variables at their top, and of instances of parametric names.
//!
//! Invariant: within one printed type, different variables get different names.

use super::describe::Describer;
use super::shape::Shape;
use crate::store::parts::{NONE, WHOLE};
use crate::store::table::Interner;
use crate::{Exhausted, Kind, Type, TypeVariable, VariableLine};

impl Describer<'_> {
    fn variable(&mut self, variable: TypeVariable) -> Shape {
        if let Some(name) = self.variable_names.get(&variable) {
            return Shape::Word(format!("'{name}"));
        }
        let own = self
            .notation
            .name_of_variable(variable)
            .unwrap_or(self.types.variable_name(variable));
        let mut name = own.to_owned();
        let mut number = 1;
        while self.variable_names.values().any(|other| *other == name) {
            self.types.budget.charge(self.variable_names.len());
            number += 1;
            name = format!("{own}{number}");
        }
        let shape = Shape::Word(format!("'{name}"));
        self.variable_names.insert(variable, name);
        shape
    }

    /// `lower | Dyn & upper`.
    fn dynamic_shape(&mut self, type_: Type) -> Result<Shape, Exhausted> {
        let sure = self.types.static_part(type_);
        let upper = self.types.gradual_bounds(type_)?.upper;
        let mut members = Vec::new();
        if !self.types.is_empty(sure)? {
            members.push(self.shape(sure)?);
        }
        let sure = self.types.gradual_bounds(sure)?.lower;
        let dynamic = Shape::word("Dyn");
        if self.types.is_subtype(Type::ANY, upper)? {
            members.insert(0, dynamic);
        } else if members.is_empty() || !self.types.is_subtype(upper, sure)? {
            let possible = self.types.difference(upper, sure);
            let missing = self.types.complement(upper);
            members.insert(
                0,
                if self.is_nearly_everything(upper) && self.types.is_closed(upper) {
                    dynamic.without(vec![Shape::Part(self.part(missing)?)])
                } else {
                    Shape::intersection(vec![dynamic, Shape::Part(self.part(possible)?)])
                },
            );
        }
        Ok(Shape::union(members))
    }

    pub(super) fn split_shape(&mut self, type_: Type) -> Result<Shape, Exhausted> {
        if self.types.is_dynamic(type_) {
            return self.dynamic_shape(type_);
        }
        let mut lines = if self.simplifies {
            self.types.variable_lines(type_)?
        } else {
            self.types.paths(type_)?
        };
        if self.simplifies {
            self.trim(&mut lines)?;
            if let Some(shape) = self.tailed_sequence(type_, &lines)? {
                return Ok(shape);
            }
        }
        // Variables read best before what is known.
        lines.sort_by_key(|line| line.inside.is_empty() && line.outside.is_empty());
        let mut members = Vec::new();
        for line in &lines {
            members.push(self.line(line)?);
        }
        Ok(if members.is_empty() {
            self.notation.built_in("Empty")
        } else {
            Shape::union(members)
        })
    }

    fn is_nearly_everything(&self, type_: Type) -> bool {
        let count = |part| {
            Kind::ALL
                .iter()
                .filter(|&&kind| self.types.part(type_, kind) == part)
                .count()
        };
        count(WHOLE) > count(NONE).max(2)
    }

    /// `Int | 'a & (Int | Char)` is `Int | 'a & Char`.
    fn trim(&mut self, lines: &mut [VariableLine]) -> Result<(), Exhausted> {
        for index in 1..lines.len() {
            let line = lines[index].clone();
            if self.is_nearly_everything(line.rest) {
                continue;
            }
            let earlier = self.types.of_lines(&lines[..index]);
            let mut pieces = Vec::new();
            for kind in Kind::ALL {
                if kind.is_constant() {
                    pieces.push(self.types.restrict(line.rest, kind));
                }
                pieces.extend(
                    self.types
                        .conjunctions(line.rest, kind)
                        .iter()
                        .map(|piece| piece.type_),
                );
            }
            let mut needed = Vec::new();
            for rest in pieces {
                let piece = self.types.of_line(&VariableLine {
                    rest,
                    ..line.clone()
                });
                needed.extend((!self.types.is_subtype(piece, earlier)?).then_some(rest));
            }
            lines[index].rest = self.types.union_all(&needed);
        }
        Ok(())
    }

    fn line(&mut self, line: &VariableLine) -> Result<Shape, Exhausted> {
        let mut held: Vec<Shape> = line
            .inside
            .iter()
            .map(|&variable| self.variable(variable))
            .collect();
        let mut removed: Vec<Shape> = line
            .outside
            .iter()
            .map(|&variable| self.variable(variable))
            .collect();
        if self.simplifies && !held.is_empty() && self.is_nearly_everything(line.rest) {
            let missing = self.types.complement(line.rest);
            if !self.types.is_empty(missing)? {
                removed.push(Shape::Part(self.part(missing)?));
            }
        } else if held.is_empty() || line.rest != Type::ANY {
            // In place, since a name for it could be that of the whole, which would then define itself.
            held.push(self.shape(line.rest)?);
        }
        Ok(Shape::intersection(held).without(removed))
    }

    /// `X where X = 'b | ('a, X)` is `[ 'a*; 'b ]`.
    fn tailed_sequence(
        &mut self,
        whole: Type,
        lines: &[VariableLine],
    ) -> Result<Option<Shape>, Exhausted> {
        let [items, tail] = lines else {
            return Ok(None);
        };
        if !items.inside.is_empty()
            || !items.outside.is_empty()
            || !self.types.has_only(items.rest, Kind::Pair)
        {
            return Ok(None);
        }
        let [[item, rest]] = self.types.pairs(items.rest)?[..] else {
            return Ok(None);
        };
        if !self.are_same(rest, whole)? {
            return Ok(None);
        }
        Ok(Some(Shape::Tailed {
            item: self.part(item)?,
            tail: Box::new(self.line(tail)?),
        }))
    }

    /// Whether a variable stands for the rest of some sequence. A regular expression could not show it.
    pub(super) fn has_open_spine(&mut self, pairs: Type) -> Result<bool, Exhausted> {
        let mut rests: Interner<Type> = [pairs].into_iter().collect();
        let mut next = 0;
        while let Some(&rest) = rests.get_index(next) {
            next += 1;
            if self.types.has_top_variable(rest) {
                return Ok(true);
            }
            if !self.types.is_closed(rest) {
                rests.extend(self.types.pairs(rest)?.into_iter().map(|[_, rest]| rest));
            }
        }
        Ok(false)
    }

    pub(super) fn instance(&mut self, type_: Type) -> Result<Option<Shape>, Exhausted> {
        let Some(instance) = self.types.splits.instances.get(&type_).cloned() else {
            return Ok(None);
        };
        if !self
            .notation
            .means_parametric(&instance.name, instance.declared)
        {
            return Ok(None);
        }
        let arguments = instance
            .arguments
            .into_iter()
            .map(|argument| self.part(argument));
        Ok(Some(Shape::instance(
            &instance.name,
            arguments.collect::<Result<_, _>>()?,
        )))
    }
}
