//! Bounds of a type that do without some of its variables, or without its abstractions.
//!
//! Each occurrence is taken at its worst, so `'a -> 'a` lies between `Any -> Empty` and `Empty -> Any`.
//!
//! Invariant: going up gives a supertype of every instance, and going down a subtype.

use super::rebuild::{Direction, Rewriting, Treatment};
use crate::diagrams::Halves;
use crate::{Exhausted, Kind, Type, TypeVariable, Types};

struct Erasing<'a> {
    is_erased: &'a dyn Fn(TypeVariable) -> bool,
}

impl Rewriting for Erasing<'_> {
    fn treat(
        &mut self,
        types: &mut Types,
        type_: Type,
        direction: Direction,
    ) -> Result<Treatment, Exhausted> {
        if !types.mentions(type_, self.is_erased) {
            return Ok(Treatment::Replace(type_));
        }
        // A copy of `Dyn` would only be a long way to say `Any`.
        if direction == Direction::Up
            && types.dynamic_variable().is_some_and(self.is_erased)
            && types.holds_dynamic(type_)?
        {
            return Ok(Treatment::Replace(Type::ANY));
        }
        let mut rest = type_;
        for variable in types
            .top_variables(type_)
            .into_iter()
            .filter(|&variable| (self.is_erased)(variable))
        {
            let Halves { inside, outside } = types.halves(rest, variable);
            rest = match direction {
                Direction::Up => types.union(inside, outside),
                Direction::Down => types.intersection(inside, outside),
            };
        }
        types.checked(rest).map(Treatment::Copy)
    }

    fn is_directed(&self) -> bool {
        true
    }
}

struct Widening;

impl Rewriting for Widening {
    fn treat(
        &mut self,
        types: &mut Types,
        type_: Type,
        direction: Direction,
    ) -> Result<Treatment, Exhausted> {
        if !types.contents(type_).has_abstraction {
            return Ok(Treatment::Replace(type_));
        }
        if types.split(type_).is_some() {
            return Ok(Treatment::Copy(type_));
        }
        let mut members = vec![types.difference(type_, Type::FUNCTION)];
        for id in types.clauses_of(type_, Kind::Function).to_vec() {
            let line = types.of_clause(Kind::Function, id);
            let clause = types.clause(id).clone();
            if !types.contents(line).has_abstraction {
                members.push(line);
            } else if direction == Direction::Up && !types.is_empty(line)? {
                let held = clause.positive.iter().map(|&id| {
                    types
                        .literal(id)
                        .as_abstraction()
                        .unwrap_or(types.of_literal(id))
                });
                let held: Vec<Type> = held.chain([Type::FUNCTION]).collect();
                members.push(types.intersection_all(&held));
            }
        }
        let widened = types.union_all(&members);
        types.checked(widened).map(Treatment::Copy)
    }

    fn is_directed(&self) -> bool {
        true
    }
}

impl Types {
    /// A type without the chosen variables, which holds this one whatever they stand for.
    pub fn upper_bound(
        &mut self,
        type_: Type,
        is_erased: impl Fn(TypeVariable) -> bool,
    ) -> Result<Type, Exhausted> {
        self.erase(type_, Direction::Up, &is_erased)
    }

    /// A type without the chosen variables, which this one holds whatever they stand for.
    pub fn lower_bound(
        &mut self,
        type_: Type,
        is_erased: impl Fn(TypeVariable) -> bool,
    ) -> Result<Type, Exhausted> {
        self.erase(type_, Direction::Down, &is_erased)
    }

    fn erase(
        &mut self,
        type_: Type,
        direction: Direction,
        is_erased: &dyn Fn(TypeVariable) -> bool,
    ) -> Result<Type, Exhausted> {
        if !self.mentions(type_, is_erased) {
            return self.checked(type_);
        }
        self.rebuild(type_, direction, &mut Erasing { is_erased })
    }

    /// A supertype in which each [abstraction](Self::abstraction) has given way to its interface. Only
    /// such a type may go inside an arrow, or into a constraint.
    pub fn without_abstractions(&mut self, type_: Type) -> Result<Type, Exhausted> {
        if !self.contents(type_).has_abstraction {
            return self.checked(type_);
        }
        self.rebuild(type_, Direction::Up, &mut Widening)
    }
}
