//! Putting types in the place of variables.
//!
//! Invariant: a part that mentions none of the variables keeps its handle, and a part that was an instance
//! of a parametric name is still known as one.

use super::rebuild::{Direction, Rebuilder, Rewriting, Treatment};
use crate::store::splits::Instance;
use crate::{Exhausted, Solution, System, Term, Type, TypeVariable, Types};
use rustc_hash::FxHashMap;

/// A type for each of some variables. They are all replaced at once.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Substitution(Vec<(TypeVariable, Type)>);

impl Substitution {
    /// What it puts for a variable, unless it leaves that alone.
    pub fn get(&self, variable: TypeVariable) -> Option<Type> {
        let index = self
            .0
            .binary_search_by_key(&variable, |binding| binding.0)
            .ok()?;
        Some(self.0[index].1)
    }

    /// Makes it put a type for a variable.
    pub fn insert(&mut self, variable: TypeVariable, type_: Type) {
        match self.0.binary_search_by_key(&variable, |binding| binding.0) {
            Ok(index) => self.0[index].1 = type_,
            Err(index) => self.0.insert(index, (variable, type_)),
        }
    }

    /// Each variable that it replaces, from the oldest to the newest, with its type.
    pub fn iter(&self) -> impl Iterator<Item = (TypeVariable, Type)> + '_ {
        self.0.iter().copied()
    }

    /// Whether it replaces nothing.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl FromIterator<(TypeVariable, Type)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (TypeVariable, Type)>>(bindings: I) -> Self {
        let mut substitution = Self::default();
        for (variable, type_) in bindings {
            substitution.insert(variable, type_);
        }
        substitution
    }
}

struct Replacing<'a> {
    images: FxHashMap<TypeVariable, Term>,
    known: &'a FxHashMap<Type, Type>,
}

impl Rewriting for Replacing<'_> {
    fn treat(
        &mut self,
        types: &mut Types,
        type_: Type,
        _: Direction,
    ) -> Result<Treatment, Exhausted> {
        Ok(match self.known.get(&type_) {
            Some(&known) => Treatment::Replace(known),
            None if types.mentions(type_, |variable| self.images.contains_key(&variable)) => {
                Treatment::Copy(type_)
            }
            None => Treatment::Replace(type_),
        })
    }

    fn image(&self, variable: TypeVariable) -> Option<Term> {
        self.images.get(&variable).copied()
    }
}

/// The terms that a substitution has added to a system.
pub(crate) struct Copies {
    /// One for each type that was asked for.
    pub(crate) roots: Vec<Term>,
    /// Every type that was met, with its copy.
    all: FxHashMap<Type, Term>,
}

impl Types {
    /// The type with some of its variables replaced.
    pub fn instantiate(
        &mut self,
        type_: Type,
        substitution: &Substitution,
    ) -> Result<Type, Exhausted> {
        self.checked(type_)?;
        if !self.mentions(type_, |variable| substitution.get(variable).is_some()) {
            return Ok(type_);
        }
        let mut known = self
            .memos
            .substitutions
            .remove(&substitution.0)
            .unwrap_or_default();
        let result = self.instantiate_knowing(type_, substitution, &mut known);
        self.memos
            .substitutions
            .insert(substitution.0.clone(), known);
        result
    }

    fn instantiate_knowing(
        &mut self,
        type_: Type,
        substitution: &Substitution,
        known: &mut FxHashMap<Type, Type>,
    ) -> Result<Type, Exhausted> {
        if let Some(&result) = known.get(&type_) {
            return Ok(result);
        }
        let mut system = System::default();
        let images: Vec<_> = substitution
            .iter()
            .map(|(variable, image)| (variable, system.known(image)))
            .collect();
        let copies = self.copy_knowing(&mut system, &[type_], &images, known)?;
        let solution = self.solve_copies(&system, &copies)?;
        self.budget.occupy(16 * copies.all.len());
        known.extend(
            copies
                .all
                .iter()
                .map(|(&original, &copy)| (original, solution.get(copy))),
        );
        Ok(solution.get(copies.roots[0]))
    }

    /// Adds to `system` a term for a type in which some variables stand for terms of that system.
    #[doc(hidden)]
    pub fn instantiate_in(
        &mut self,
        system: &mut System,
        type_: Type,
        images: &[(TypeVariable, Term)],
    ) -> Result<Term, Exhausted> {
        Ok(self.copy(system, &[type_], images)?.roots[0])
    }

    pub(crate) fn copy(
        &mut self,
        system: &mut System,
        roots: &[Type],
        images: &[(TypeVariable, Term)],
    ) -> Result<Copies, Exhausted> {
        self.copy_knowing(system, roots, images, &FxHashMap::default())
    }

    fn copy_knowing(
        &mut self,
        system: &mut System,
        roots: &[Type],
        images: &[(TypeVariable, Term)],
        known: &FxHashMap<Type, Type>,
    ) -> Result<Copies, Exhausted> {
        self.spend(8 + images.len())?;
        let mut replacing = Replacing {
            images: images.iter().copied().collect(),
            known,
        };
        let mut rebuilder = Rebuilder::new(self, system, &mut replacing);
        let roots = roots
            .iter()
            .map(|&root| rebuilder.term(root, Direction::Up))
            .collect();
        let mut next = 0;
        while let Some((&(type_, _), _)) = rebuilder.copies.get_index(next) {
            next += 1;
            if let Some(instance) = rebuilder.types.splits.instances.get(&type_).cloned() {
                for argument in instance.arguments {
                    rebuilder.term(argument, Direction::Up);
                }
            }
            rebuilder.finish()?;
        }
        let all = rebuilder
            .copies
            .into_iter()
            .map(|((type_, _), copy)| (type_, copy))
            .collect();
        Ok(Copies { roots, all })
    }

    /// Every cycle of the system must cross a constructor.
    pub(crate) fn solve_copies(
        &mut self,
        system: &System,
        copies: &Copies,
    ) -> Result<Solution, Exhausted> {
        let Ok(solution) = self.solve(system) else {
            // As in `solve_unions`, that makes an error rather than an answer.
            self.budget.spend_all();
            return Err(Exhausted);
        };
        self.spend(copies.all.len())?;
        let mut named: Vec<Type> = copies
            .all
            .keys()
            .copied()
            .filter(|type_| self.splits.instances.contains_key(type_))
            .collect();
        named.sort_unstable();
        for original in named {
            let instance = self.splits.instances[&original].clone();
            let arguments = instance
                .arguments
                .iter()
                .map(|argument| solution.get(copies.all[argument]))
                .collect();
            self.add_instance(
                solution.get(copies.all[&original]),
                Instance {
                    arguments,
                    ..instance
                },
            );
        }
        Ok(solution)
    }

    /// Notes that a type is `name(arguments)`, where `name` was declared as `declared`. It then prints so.
    #[doc(hidden)]
    pub fn name_instance(&mut self, type_: Type, name: &str, declared: Type, arguments: Vec<Type>) {
        // Otherwise an argument could be printed in terms of the instance, without a constructor between.
        if self.split(declared).is_none() {
            self.add_instance(
                type_,
                Instance {
                    name: name.into(),
                    declared,
                    arguments,
                },
            );
        }
    }

    fn add_instance(&mut self, type_: Type, instance: Instance) {
        if !self.is_plain(type_) && !self.is_constant(type_) {
            self.splits.instances.entry(type_).or_insert(instance);
        }
    }

    /// A substitution that puts a new variable, of the same name, for each of these.
    pub fn renaming(&mut self, variables: impl IntoIterator<Item = TypeVariable>) -> Substitution {
        let rename = |variable| {
            let name = self.variable_name(variable).to_owned();
            let copy = self.new_variable(&name);
            (variable, self.variable(copy))
        };
        variables.into_iter().map(rename).collect()
    }
}
