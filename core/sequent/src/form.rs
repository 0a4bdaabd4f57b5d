//! The forms of the one tree, and the names that stand in them.
//!
//! Invariant: variables and symbols are told apart by their numbers. Their names are for the reader.

use std::cell::Cell;
use std::rc::Rc;

/// The dual of `tp` (§7.1.3). Its caron is a combining mark, so no source can spell it.
pub(crate) const CODELIMITER: &str = "t\u{30c}p";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variable {
    pub(crate) id: u64,
    /// That of a co-variable starts with `'`, or is `tp`.
    pub(crate) name: Rc<str>,
}

/// What `atom`, `const` or `coconst` declares. Two declarations of one name give two symbols.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Symbol {
    pub(crate) id: u64,
    pub(crate) name: Rc<str>,
}

fn fresh_id() -> u64 {
    thread_local!(static COUNT: Cell<u64> = const { Cell::new(0) });
    COUNT.replace(COUNT.get() + 1)
}

impl Symbol {
    pub(crate) fn fresh(name: Rc<str>) -> Self {
        Self {
            id: fresh_id(),
            name,
        }
    }
}

impl Variable {
    pub(crate) fn fresh(name: &str) -> Self {
        Self {
            id: fresh_id(),
            name: name.into(),
        }
    }

    /// Whether this is `tp`, which the scanner keeps apart from every other name.
    pub(crate) fn is_delimiter(&self) -> bool {
        &*self.name == "tp"
    }

    pub(crate) fn is_codelimiter(&self) -> bool {
        &*self.name == CODELIMITER
    }
}

/// The comments list the parts; `a.` marks what a part binds. A part in brackets is only there before checking.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    Variable(Variable),
    /// A definition by its index, before checking: template arguments, then indices.
    Use(usize, Rc<str>),
    /// A theorem or a term by its name: its body.
    Named(Rc<str>),
    /// A declared constant or co-constant.
    Constant(Symbol),
    /// The context `'top`, which takes the result of a run.
    Top,
    /// What a result shows for a cell that is still suspended.
    Elided,
    Nat,
    Arrow,
    True,
    False,
    /// The two sides and, once it is checked, their type.
    Equal,
    And,
    Or,
    /// domain, `x.` body
    Exists,
    Forall,
    Product,
    /// index, `X x.` body
    Nu,
    /// An opaque predicate: its indices.
    Atom(Symbol),
    /// A defined predicate: what it stands for, then its indices.
    Predicate(Rc<str>),
    /// A predicate variable, then its indices.
    Holds,
    /// What a predicate variable is replaced by: `x….` formula
    Family,
    /// What a predicate variable is declared as: the types of its indices.
    Signature,
    Number(u64),
    /// So many successors of a term that is no number.
    Successor(u64),
    /// index, base, `x y.` step
    Rec,
    Witness,
    /// `a.` body, [annotation]
    Function(Sort),
    Apply(Sort),
    /// A pair of proofs, or of a term and a proof.
    Pair(Sort),
    Inject(bool),
    Refl,
    Trivial,
    /// index, base, `x a.` step, [`z.` motive]
    Fix,
    /// index, `x b [X].` body, [`X z.` motive]
    Cofix,
    /// `'k.` command, [annotation]
    Mu,
    /// subject, then the parts of the context that takes it apart, with proofs for commands
    Eliminate(Pattern),
    /// The first or second half of a conjunction, or with `None` the proof in an existential.
    Project(Option<bool>),
    Ascribe,
    Cut,
    Stack(Sort),
    Empty,
    /// A μ̃: for each branch, `a….` command; then [an annotation or motive]
    Match(Pattern),
    /// A variable that is being forced. It and the cells after it are bound in one `Cells`.
    Resume,
    /// The context that forced it, then the content of each cell.
    Cells,
    /// The μ̃ of terms, which only the small-step machine makes: `x.` command
    TermBinder,
    /// A command with a cell of its own, `c[a := p]`, likewise: the content, `a.` command
    WithCell,
}

/// What a function takes, or a pair or stack starts with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sort {
    Proof,
    /// A term, within a proof.
    Index,
    /// A term, within a term.
    Term,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pattern {
    Name,
    Pair(Sort),
    Case,
    Equation,
}

// These five patterns divide the forms, so that a pass can name a whole sort where it treats them all alike.

/// Names, which stand for trees of any sort.
macro_rules! name_forms {
    () => {
        Form::Variable(_) | Form::Use(..) | Form::Named(_) | Form::Constant(_) | Form::Elided
    };
}

/// Types and formulas.
macro_rules! classifier_forms {
    () => {
        Form::Nat
            | Form::Arrow
            | Form::True
            | Form::False
            | Form::Equal
            | Form::And
            | Form::Or
            | Form::Exists
            | Form::Forall
            | Form::Product
            | Form::Nu
            | Form::Atom(_)
            | Form::Predicate(_)
            | Form::Holds
            | Form::Family
            | Form::Signature
    };
}

/// What only terms are made of.
macro_rules! term_forms {
    () => {
        Form::Number(_) | Form::Successor(_) | Form::Rec | Form::Witness
    };
}

/// Proofs. Terms share their functions and applications.
macro_rules! proof_forms {
    () => {
        Form::Function(_)
            | Form::Apply(_)
            | Form::Pair(_)
            | Form::Inject(_)
            | Form::Refl
            | Form::Trivial
            | Form::Fix
            | Form::Cofix
            | Form::Mu
            | Form::Eliminate(_)
            | Form::Project(_)
            | Form::Ascribe
    };
}

/// Commands and contexts.
macro_rules! command_forms {
    () => {
        Form::Cut
            | Form::Top
            | Form::Stack(_)
            | Form::Empty
            | Form::Match(_)
            | Form::Resume
            | Form::Cells
            | Form::TermBinder
            | Form::WithCell
    };
}

pub(crate) use {classifier_forms, command_forms, name_forms, proof_forms, term_forms};
