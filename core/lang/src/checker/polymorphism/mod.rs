//! Polymorphism: a type stands for all its instances, and tallying finds those that a use needs. After
//! Castagna, Nguyễn, Xu and Abate, "Polymorphic functions with set-theoretic types", parts 1 and 2.
//!
//! `generics` tells the three sorts of variable. This module lets a type meet an expectation by an instance,
//! `calls` applies functions, `cells` keeps references sound, `neatness` makes results short, and `messages`
//! words the failures.
//!
//! Invariant: tallying is only tried where plain subtyping has failed or a variable may be instantiated, so
//! a program without variables never gets here.

mod calls;
mod cells;
mod messages;
mod neatness;

pub(crate) use cells::mark_cell_makers;
pub(super) use neatness::tidied;

use super::state::Checker;
use super::unknowns::Requirement;
use crate::problem::Fallible;
use rustc_hash::FxHashSet;
use setwise_types::{Constraint, Exhausted, Kind, Tallying, Type, TypeVariable, Types};

/// A type is intersected with no more copies of itself than this, to fit where one instance does not.
pub(super) const MOST_COPIES: usize = 4;
/// The work on one such try.
const EXPANSION_ALLOWANCE: u64 = 2_000_000;
/// The work on finding every solution of a constraint, after which a few must do.
const TALLYING_ALLOWANCE: u64 = 1_000_000;
const FEW_SOLUTIONS: usize = 4;

/// All the solutions of a constraint or, where those are too many, the first few. Each is sound on its own.
pub(super) fn some_solutions(
    types: &mut Types,
    constraint: Constraint,
    unknowns: &[TypeVariable],
) -> Result<Tallying, Exhausted> {
    for most in [usize::MAX, FEW_SOLUTIONS] {
        if let Some(tallying) = types.charged_attempt(TALLYING_ALLOWANCE, |types| {
            types.tally_at_most(&[constraint], unknowns, most)
        }) {
            return Ok(tallying);
        }
    }
    types.tally_at_most(&[constraint], unknowns, 1)
}

/// The variables that cannot be instantiated at will.
#[derive(Clone)]
pub(super) struct Fixed(FxHashSet<TypeVariable>);

impl Fixed {
    pub(super) fn is_flexible(&self, variable: TypeVariable) -> bool {
        !self.0.contains(&variable)
    }

    pub(super) fn fix(&mut self, variables: Vec<TypeVariable>) {
        self.0.extend(variables);
    }

    pub(super) fn flexible_in(&self, types: &mut Types, type_: Type) -> Vec<TypeVariable> {
        let mut variables = types.variables(type_);
        variables.retain(|&variable| self.is_flexible(variable));
        variables
    }

    /// The same type with new flexible variables.
    pub(super) fn renamed(&self, types: &mut Types, type_: Type) -> Result<Type, Exhausted> {
        let variables = self.flexible_in(types, type_);
        let renaming = types.renaming(variables);
        types.instantiate(type_, &renaming)
    }

    /// The type, renamed if it shares a flexible variable with `other`.
    pub(super) fn apart_from(
        &self,
        types: &mut Types,
        type_: Type,
        other: Type,
    ) -> Result<Type, Exhausted> {
        let taken = self.flexible_in(types, other);
        if types.mentions(type_, |variable| taken.contains(&variable)) {
            self.renamed(types, type_)
        } else {
            Ok(type_)
        }
    }

    /// The intersection of so many copies of a type, which can each be instantiated in its own way.
    fn expanded(&self, types: &mut Types, type_: Type, copies: usize) -> Result<Type, Exhausted> {
        let mut all = type_;
        for _ in 1..copies {
            let copy = self.renamed(types, type_)?;
            all = types.intersection(all, copy);
        }
        Ok(all)
    }

    /// An instance of `general` that is within `wanted`, whose own variables stay as they are.
    fn instances(
        &self,
        types: &mut Types,
        general: Type,
        wanted: Type,
    ) -> Result<Tallying, Exhausted> {
        let general = self.apart_from(types, general, wanted)?;
        let unknowns = self.flexible_in(types, general);
        types.tally_at_most(
            &[Constraint {
                small: general,
                large: wanted,
            }],
            &unknowns,
            1,
        )
    }

    /// Whether an intersection of a few instances of `general` is within `wanted`.
    fn has_instance_within(
        &self,
        types: &mut Types,
        general: Type,
        wanted: Type,
    ) -> Result<bool, Exhausted> {
        let tallying = self.instances(types, general, wanted)?;
        // Copies can only help against bounds that contradict each other.
        if !tallying.solutions.is_empty() || tallying.clash.is_none() {
            return Ok(!tallying.solutions.is_empty());
        }
        for copies in 2..=MOST_COPIES {
            let found = types.charged_attempt(EXPANSION_ALLOWANCE, |types| {
                let expanded = self.expanded(types, general, copies)?;
                self.instances(types, expanded, wanted)
            });
            match found {
                Some(tallying) if tallying.solutions.is_empty() => {}
                Some(_) => return Ok(true),
                None => break,
            }
        }
        types.spend(0).map(|()| false)
    }

    /// Whether a value that has all the instances of `general` has the type `wanted`.
    pub(super) fn is_as_general(
        &self,
        types: &mut Types,
        general: Type,
        wanted: Type,
    ) -> Result<bool, Exhausted> {
        for demand in demands(types, wanted) {
            if !types.is_subtype(general, demand)?
                && !self.has_instance_within(types, general, demand)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Whether a phrase of the type `general` also has the type `wanted`.
pub(crate) fn is_as_general(
    types: &mut Types,
    general: Type,
    wanted: Type,
) -> Result<bool, Exhausted> {
    if types.is_subtype(general, wanted)? {
        return Ok(true);
    }
    let general = types.without_abstractions(general)?;
    let wanted = types.without_abstractions(wanted)?;
    Fixed(FxHashSet::default()).is_as_general(types, general, wanted)
}

/// The arrows of a type that is an intersection of them. Any other type is its own one demand.
pub(super) fn demands(types: &mut Types, wanted: Type) -> Vec<Type> {
    let is_function =
        !types.has_top_variable(wanted) && types.restrict(wanted, Kind::Function) == wanted;
    match &types.conjunctions(wanted, Kind::Function)[..] {
        [only] if is_function && only.negative.is_empty() && !only.positive.is_empty() => {
            only.positive.clone()
        }
        _ => vec![wanted],
    }
}

impl Checker<'_> {
    pub(super) fn fixed(&self) -> Fixed {
        Fixed(
            self.rigid
                .iter()
                .chain(self.weak.scopes.keys())
                .chain(self.unknowns.level_of.keys())
                .copied()
                .collect(),
        )
    }

    /// Whether a type has a variable that tallying could give a meaning.
    #[inline]
    pub(super) fn is_unsettled(&mut self, type_: Type) -> bool {
        self.program
            .types
            .mentions(type_, |variable| !self.rigid.contains(&variable))
    }

    pub(super) fn current(&mut self, type_: Type) -> Fallible<Type> {
        let type_ = self.weak.current(&mut self.program.types, type_)?;
        Ok(self.unknowns.current(&mut self.program.types, type_)?)
    }

    /// A type as tallying may see it.
    pub(super) fn for_tallying(&mut self, type_: Type) -> Fallible<Type> {
        let type_ = self.current(type_)?;
        Ok(self.types().without_abstractions(type_)?)
    }

    /// If a value of the type `found` is sure to be in `expected`, its type then.
    #[inline]
    pub(super) fn constrain(&mut self, found: Type, expected: Type) -> Fallible<Option<Type>> {
        if self.types().is_subtype(found, expected)? {
            return Ok(Some(found));
        }
        if !self.is_unsettled(found) && !self.is_unsettled(expected) {
            return Ok(None);
        }
        self.constrain_by_instance(found, expected)
    }

    #[inline(never)]
    fn constrain_by_instance(&mut self, found: Type, expected: Type) -> Fallible<Option<Type>> {
        for demand in demands(self.types(), expected) {
            let general = self.for_tallying(found)?;
            let wanted = self.current(demand)?;
            let fixed = self.fixed();
            if fixed.is_as_general(self.types(), general, wanted)? {
                continue;
            }
            let general = fixed.apart_from(self.types(), general, wanted)?;
            let flexible = fixed.flexible_in(self.types(), general);
            let constraint = Constraint {
                small: general,
                large: wanted,
            };
            if !self.refine(&Requirement {
                constraint,
                flexible: &flexible,
                subjects: &[general],
            })? && !self.learn_of_cells(constraint, &flexible)?
            {
                return Ok(None);
            }
        }
        let found = self.current(found)?;
        let expected = self.current(expected)?;
        let is_within = self.types().is_subtype(found, expected)?;
        Ok(Some(if is_within {
            found
        } else {
            self.types().intersection(found, expected)
        }))
    }

    /// Gives each of the parts of a tuple or a record flexible variables of its own.
    pub(super) fn rename_apart(&mut self, parts: &mut [Type]) -> Fallible<()> {
        if !parts.iter().any(|&part| {
            self.is_unsettled(part) && !self.fixed().flexible_in(self.types(), part).is_empty()
        }) {
            return Ok(());
        }
        // The variables of the earlier parts count as fixed, so that their names are not used again.
        let fixed = self.fixed();
        let mut taken = fixed.clone();
        for part in parts {
            let types = self.types();
            let renamed = fixed.renamed(types, *part)?;
            *part = taken.lettered(types, renamed)?;
            taken.0.extend(fixed.flexible_in(types, *part));
        }
        Ok(())
    }

    /// Does some checking in which more variables are rigid.
    pub(super) fn with_rigid<T>(
        &mut self,
        variables: &[TypeVariable],
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let height = self.rigid.len();
        self.rigid.extend(variables);
        let result = check(self);
        self.rigid.truncate(height);
        result
    }
}
