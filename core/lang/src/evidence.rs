//! What narrowing and tallying read and leave behind, as plain data. The algorithms are in `checker`.

use crate::ids::{GlobalId, Variable};
use crate::patterns::Pattern;
use crate::term::Term;
use rustc_hash::FxHashMap;
use setwise_types::{Constraint, Tallying, Type, TypeVariable, Written};
use std::rc::Rc;

/// A name that a test can say something about. Its value never changes, so what is learnt stays true.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Tested {
    Local(Variable),
    Global(GlobalId),
}

/// The types that the parts of a phrase had when the checker last went through them.
///
/// Terms are told apart by address, since the stepper's copies of a term share their id.
#[derive(Default)]
pub(crate) struct Evidence {
    types: FxHashMap<*const Term, Type>,
    /// By the body of a branch: the values that reach it.
    shares: FxHashMap<*const Term, Type>,
    /// By a use of a variable: which of its bindings that was. Only the stepper's copies bind one twice.
    bindings: FxHashMap<*const Term, u64>,
    /// Those whose value a check may replace by a wrapper.
    wrapped: rustc_hash::FxHashSet<*const Term>,
}

impl Evidence {
    /// An error leaves a type unknown, which is as good as `Any` here.
    pub(crate) fn note_type(&mut self, term: &Term, type_: Option<Type>) {
        self.types.insert(term, type_.unwrap_or(Type::ANY));
    }

    pub(crate) fn note_wrapped(&mut self, term: &Term) {
        self.types.insert(term, Type::ANY);
        self.wrapped.insert(term);
    }

    pub(crate) fn is_wrapped(&self, term: &Term) -> bool {
        self.wrapped.contains(&std::ptr::from_ref(term))
    }

    pub(crate) fn note_share(&mut self, body: &Term, share: Type) {
        self.shares.insert(body, share);
    }

    pub(crate) fn note_binding(&mut self, use_: &Term, order: u64) {
        self.bindings.insert(use_, order);
    }

    /// Nothing is known of a term that was not reached.
    pub(crate) fn type_of(&self, term: &Term) -> Type {
        self.types
            .get(&std::ptr::from_ref(term))
            .copied()
            .unwrap_or(Type::ANY)
    }

    pub(crate) fn share_of(&self, body: &Term) -> Type {
        self.shares
            .get(&std::ptr::from_ref(body))
            .copied()
            .unwrap_or(Type::ANY)
    }

    pub(crate) fn binding_of(&self, use_: &Term) -> Option<u64> {
        self.bindings.get(&std::ptr::from_ref(use_)).copied()
    }
}

/// Where some names got their values: what is learnt of one of them is learnt of the others, and of `subject`.
pub(crate) struct Origin {
    /// By slot.
    pub(crate) names: Vec<Tested>,
    /// Without one, the one name is the whole value.
    pub(crate) pattern: Option<Rc<Pattern>>,
    /// The values that were matched.
    pub(crate) matched: Type,
    /// An argument, an item or an exception has none.
    pub(crate) subject: Option<Rc<Term>>,
    /// That of the subject, if it lies in an earlier phrase.
    pub(crate) evidence: Option<Rc<Evidence>>,
}

/// What one outcome of a test said about one name.
#[derive(Clone, Copy)]
pub(crate) struct Refinement {
    pub(crate) name: Tested,
    pub(crate) before: Written,
    pub(crate) after: Type,
}

/// An application that was typed by tallying `function <= argument -> result`.
pub(crate) struct Call {
    /// Each side is an intersection of copies, if it had to be expanded.
    pub(crate) function: Type,
    pub(crate) argument: Type,
    pub(crate) result: TypeVariable,
    pub(crate) constraint: Constraint,
    pub(crate) unknowns: Vec<TypeVariable>,
    pub(crate) tallying: Tallying,
}

/// What was known on entering one branch.
pub(crate) struct Premise {
    pub(crate) test: Rc<Term>,
    /// The test's value is in this type.
    pub(crate) value: Type,
    pub(crate) branch: Rc<Term>,
    /// `None` if the test cannot have such a value.
    pub(crate) refinements: Option<Vec<Refinement>>,
}
