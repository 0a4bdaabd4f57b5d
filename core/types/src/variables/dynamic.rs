//! The dynamic type, as one variable `D` that is never instantiated. After Castagna, Lanvin, Petrucciani and
//! Siek, "Gradual typing: a new perspective".
//!
//! A gradual type lies between two bounds, which take each `D` at its worst and at its best. `Dyn` is not just
//! `D`, whose pairs would have `Any` for their parts, but the solution of
//!
//! ```text
//! Dyn = D & (constants | functions | (Dyn, Dyn) | <(Dyn) (Dyn)>Dyn | records of Dyn)
//! ```
//!
//! So whatever is taken out of a dynamic value is dynamic, and no operator needs to know of it.
//!
//! Invariant: what holds with `D` as a variable holds with `Any` for it, which is what it means at run time.

use super::rebuild::{Direction, Rewriting, Treatment};
use crate::store::table::Interner;
use crate::{Equation, Exhausted, Kind, Record, System, Type, TypeVariable, Types};

/// The static types between which a gradual type lies.
#[doc(hidden)]
#[derive(Clone, Copy, PartialEq)]
pub struct GradualBounds {
    /// The values that it surely holds.
    pub lower: Type,
    /// The values that it may hold.
    pub upper: Type,
}

/// Puts `Any` for the variable, and for `Dyn` as a whole.
struct Trusting(TypeVariable);

impl Rewriting for Trusting {
    fn treat(
        &mut self,
        types: &mut Types,
        type_: Type,
        _: Direction,
    ) -> Result<Treatment, Exhausted> {
        if !types.is_gradual(type_) {
            return Ok(Treatment::Replace(type_));
        }
        if types.holds_dynamic(type_)? {
            return Ok(Treatment::Replace(Type::ANY));
        }
        Ok(Treatment::Copy(types.halves(type_, self.0).inside))
    }
}

#[doc(hidden)]
impl Types {
    /// `Dyn`.
    pub fn dynamic(&mut self) -> Result<Type, Exhausted> {
        if let Some((_, dynamic)) = self.splits.dynamic {
            return Ok(dynamic);
        }
        let variable = self.new_variable("Dyn");
        let structures = self.union_all(&[Type::PAIR, Type::ELEMENT, Type::RECORD]);
        let mut system = System::default();
        let whole = system.unknown();
        let members = vec![
            system.known(self.complement(structures)),
            system.add(Equation::Pair(whole, whole)),
            system.add(Equation::Element(whole, whole, whole)),
            system.add(Equation::Record(Record {
                fields: Vec::new(),
                others: whole,
            })),
        ];
        let union = system.add(Equation::Union(members));
        let mark = system.known(self.variable(variable));
        system.define(whole, Equation::Intersection(union, mark));
        let dynamic = self.solve_unions(&system, whole);
        self.checked(dynamic)?;
        self.splits.dynamic = Some((variable, dynamic));
        Ok(dynamic)
    }

    /// The variable behind `Dyn`, once that has been asked for.
    #[inline]
    pub fn dynamic_variable(&self) -> Option<TypeVariable> {
        self.splits.dynamic.map(|(variable, _)| variable)
    }

    /// Whether `Dyn` occurs in a type.
    #[inline]
    pub fn is_gradual(&mut self, type_: Type) -> bool {
        self.dynamic_variable()
            .is_some_and(|dynamic| self.mentions(type_, |variable| variable == dynamic))
    }

    /// Whether it occurs outside every constructor.
    pub fn is_dynamic(&mut self, type_: Type) -> bool {
        self.dynamic_variable()
            .is_some_and(|dynamic| self.top_variables(type_).contains(&dynamic))
    }

    /// Whether a type holds all of `Dyn`, and so may hold anything.
    pub(super) fn holds_dynamic(&mut self, type_: Type) -> Result<bool, Exhausted> {
        if !self.is_dynamic(type_) {
            return Ok(false);
        }
        let dynamic = self.dynamic()?;
        self.is_subtype(dynamic, type_)
    }

    /// The domains of an overloaded function that say something of a function. A dynamic one is meant for
    /// those, even if another arrow would take it as it is.
    pub fn higher_order_domain(&mut self, function: Type) -> Result<Type, Exhausted> {
        let mut domains = Vec::new();
        if let [arrows] = &self.interfaces(function)?[..] {
            for &[domain, _] in arrows {
                if self.is_subtype(domain, Type::FUNCTION)? && self.has_arrows(domain)? {
                    domains.push(domain);
                }
            }
        }
        Ok(self.union_all(&domains))
    }

    /// The part of a type that does not rest on a `Dyn` at its top.
    pub fn static_part(&mut self, type_: Type) -> Type {
        let Some(dynamic) = self.dynamic_variable() else {
            return type_;
        };
        let halves = self.halves(type_, dynamic);
        self.intersection(halves.inside, halves.outside)
    }

    /// Those of a type without `Dyn` are the type itself.
    pub fn gradual_bounds(&mut self, type_: Type) -> Result<GradualBounds, Exhausted> {
        let dynamic = self.dynamic_variable();
        Ok(GradualBounds {
            lower: self.lower_bound(type_, |variable| Some(variable) == dynamic)?,
            upper: self.upper_bound(type_, |variable| Some(variable) == dynamic)?,
        })
    }

    /// What a type promises at run time: `Dyn -> Dyn` takes anything, and may give anything.
    pub fn without_dynamic(&mut self, type_: Type) -> Result<Type, Exhausted> {
        match self.dynamic_variable() {
            Some(dynamic) if self.is_gradual(type_) => {
                self.rebuild(type_, Direction::Up, &mut Trusting(dynamic))
            }
            Some(_) | None => Ok(type_),
        }
    }

    /// The complement, whose bounds are those of the type, swapped. So that of `Dyn` is `Dyn`.
    pub fn gradual_complement(&mut self, type_: Type) -> Result<Type, Exhausted> {
        if !self.is_gradual(type_) {
            return Ok(self.complement(type_));
        }
        let GradualBounds { lower, upper } = self.gradual_bounds(type_)?;
        let dynamic = self.dynamic()?;
        let sure = self.complement(upper);
        let possible = self.difference(dynamic, lower);
        Ok(self.union(sure, possible))
    }

    /// Whether an arrow occurs in a type, at any depth.
    pub fn has_arrows(&mut self, type_: Type) -> Result<bool, Exhausted> {
        let mut parts: Interner<Type> = [type_].into_iter().collect();
        let mut next = 0;
        while let Some(&part) = parts.get_index(next) {
            next += 1;
            self.spend(2)?;
            let lines = self.conjunctions(part, Kind::Function);
            if lines.iter().any(|line| !line.positive.is_empty()) {
                return Ok(true);
            }
            parts.extend(self.directly_below(part));
        }
        Ok(false)
    }
}
