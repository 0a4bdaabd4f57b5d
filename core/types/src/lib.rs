//! Set-theoretic types with semantic subtyping, after Alain Frisch's thesis (chapters 2–4, 7, 9, §11.3).
//!
//! A type is a set of values, and subtyping is inclusion. All types live in a [`Types`] store and are
//! named by the small handle [`Type`]. Building a type never fails. Asking a question about one draws on
//! the store's budget, and gives [`Exhausted`] rather than a guess when that runs out. A type that could
//! not be built within the budget is a placeholder, about which every question fails: see
//! [`Types::set_budget`].
//!
//! ```
//! use setwise_types::{Equation, Notation, System, Type, Types};
//!
//! let mut types = Types::new();
//!
//! // The least set such that List = [] | (Int, List).
//! let mut system = System::default();
//! let list = system.unknown();
//! let (nil, int) = (system.known(Type::NIL), system.known(Type::INT));
//! let cons = system.add(Equation::Pair(int, list));
//! system.define(list, Equation::Union(vec![nil, cons]));
//! let list = types.solve(&system)?.get(list);
//!
//! let notation = Notation::default();
//! assert_eq!(types.print(list, &notation), "[ Int* ]");
//!
//! let digit = types.interval(Some(0.into()), Some(9.into()));
//! let digits = types.star(digit);
//! assert!(types.is_subtype(digits, list)?);
//!
//! let witness = types.counterexample(list, digits)?.ok_or("not a subtype")?;
//! assert_eq!(types.print_witness(witness, &notation), "[ -1 ]");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod boolean;
mod clauses;
mod compaction;
mod components;
mod cover;
mod diagrams;
mod emptiness;
mod equations;
mod inspection;
mod kinds;
mod limits;
mod names;
mod print;
mod rows;
mod sequences;
mod shortcuts;
mod store;
mod variables;
mod witness;
mod writings;

pub use components::recursive_groups;
pub use dashu_int::IBig as Integer;
pub use equations::{Equation, Solution, System, Term, Unguarded};
pub use inspection::{Conjunction, Constructor};
pub use kinds::integers::Interval;
pub use kinds::records::{Field, Merging, Record};
pub use print::{Notation, escape_into, is_name_character, is_name_start, is_within};
pub use rows::Place;
pub use sequences::State;
pub use store::Types;
pub use store::budget::Exhausted;
pub use store::handle::Type;
pub use store::kind::Kind;
pub use store::names::{Name, Namespace};
pub use store::splits::TypeVariable;
pub use store::syntax::{Conventions, Regex, Syntax, Writing, Written, WrittenField};
pub use variables::{Constraint, Polarity, Refutation, Substitution, VariableLine};
pub use witness::Witness;
