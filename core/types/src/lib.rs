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
//!
//! # Type variables
//!
//! A subtyping with variables holds if it does whatever they stand for. [`Types::refute`] gives an instance
//! under which one fails, and [`Types::tally`] all the instances under which some hold.
//!
//! ```
//! use setwise_types::{Constraint, Notation, Type, Types};
//!
//! let mut types = Types::new();
//! let [argument, result] = ["a", "r"].map(|name| types.new_variable(name));
//! let [a, r] = [argument, result].map(|variable| types.variable(variable));
//! let identity = types.arrow(a, a);
//! assert!(!types.is_subtype(a, Type::INT)?);
//!
//! // What does the identity give for an integer?
//! let call = types.arrow(Type::INT, r);
//! let tallying = types.tally(&[Constraint { small: identity, large: call }], &[result, argument])?;
//! let general = types.instantiate(r, &tallying.solutions[0].substitution)?;
//! let cleaned = types.clean(general, |_| true)?;
//! assert_eq!(types.print(cleaned, &Notation::default()), "Int");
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
mod tallying;
mod variables;
mod witness;
mod writings;

pub use components::recursive_groups;
pub use dashu_int::IBig as Integer;
pub use equations::{Equation, Solution, System, Term, Unguarded};
pub use inspection::{Conjunction, Constructor};
pub use kinds::integers::Interval;
pub use kinds::records::{Field, Merging, Record};
pub use limits::Share;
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
pub use tallying::{Bounds, Tallied, Tallying};
pub use variables::{Constraint, GradualBounds, Polarity, Refutation, Substitution, VariableLine};
pub use witness::Witness;
