//! Terms, with variables as de Bruijn indices.
//!
//! Invariant: only closed terms are substituted, and substitution never enters a closed term. So it goes
//! no deeper than the source, and needs no renaming.

use crate::casts::Cast;
use crate::gradual_type::Type;
use crate::link::Link;
use crate::meet::{Atom, Meet};
use crate::operator::Operator;
use dashu_int::IBig;
use setwise_companion::Location;
use std::rc::Rc;

pub(crate) type Term = Link<Node>;
pub(crate) type Name = Rc<str>;

pub(crate) struct Node {
    pub(crate) at: Location,
    pub(crate) form: Form,
    pub(crate) parts: Vec<Term>,
    /// One more than its greatest free index, or 0 if it is closed.
    pub(crate) reach: usize,
    pub(crate) height: usize,
    pub(crate) is_value: bool,
}

#[derive(Clone)]
pub(crate) enum Form {
    Integer(IBig),
    Boolean(bool),
    Variable(usize, Name),
    /// A top-level name, with its type and its definition as that was written.
    /// Its one part is its value, unless that has not been computed.
    Global(Name, Type, Term),
    Function(Name, Option<Type>),
    Apply,
    Binary(Operator),
    If,
    Let(Name),
    /// A function that its own name stands for, inside it.
    Recursive(Name, Type),
    Ascribe(Type),
    Cast(Cast),
    /// An argument of which only this much is known, while a `#member` is being decided.
    Known(Meet),
    /// An argument that is yet to be chosen, by its index, while a table is sought for a function.
    Arbitrary(usize),
    /// The body of a call whose result is wanted for a table, by the call's number.
    Watched(usize),
}

impl Form {
    /// The variable that comes into scope in the part at this position.
    pub(crate) fn binder_in(&self, position: usize) -> Option<&Name> {
        match self {
            Self::Function(name, _) | Self::Recursive(name, _) => Some(name),
            Self::Let(name) => (position == 1).then_some(name),
            Self::Integer(_)
            | Self::Boolean(_)
            | Self::Variable(..)
            | Self::Global(..)
            | Self::Apply
            | Self::Binary(_)
            | Self::If
            | Self::Ascribe(_)
            | Self::Cast(_)
            | Self::Known(_)
            | Self::Arbitrary(_)
            | Self::Watched(_) => None,
        }
    }

    pub(crate) fn binder_count(&self, position: usize) -> usize {
        usize::from(self.binder_in(position).is_some())
    }
}

pub(crate) fn term(at: Location, form: Form, parts: Vec<Term>) -> Term {
    let inner = parts
        .iter()
        .enumerate()
        .map(|(position, part)| part.reach.saturating_sub(form.binder_count(position)));
    let reach = if let Form::Variable(index, _) = form {
        index + 1
    } else {
        inner.max().unwrap_or(0)
    };
    let height = if matches!(form, Form::Global(..)) {
        1
    } else {
        1 + parts.iter().map(|part| part.height).max().unwrap_or(0)
    };
    let is_value = match &form {
        Form::Integer(_) | Form::Boolean(_) | Form::Function(..) | Form::Arbitrary(_) => true,
        // The name of a function stays in the term. That of a constant takes a step.
        Form::Global(..) => parts
            .first()
            .is_some_and(|value| !matches!(value.form, Form::Integer(_) | Form::Boolean(_))),
        Form::Cast(cast) => {
            parts[0].is_value && cast.is_inert(matches!(parts[0].unnamed().form, Form::Cast(_)))
        }
        Form::Known(meet) => meet.is_settled,
        Form::Variable(..)
        | Form::Apply
        | Form::Binary(_)
        | Form::If
        | Form::Let(_)
        | Form::Recursive(..)
        | Form::Ascribe(_)
        | Form::Watched(_) => false,
    };
    Link::new(Node {
        at,
        form,
        parts,
        reach,
        height,
        is_value,
    })
}

/// The value of which exactly these atoms are known.
pub(crate) fn settled(at: Location, atoms: &[Atom]) -> Term {
    let form = if let [Atom::Number(number)] = atoms {
        Form::Integer(number.clone())
    } else {
        Form::Known(Meet {
            atoms: atoms.into(),
            is_settled: true,
        })
    };
    term(at, form, Vec::new())
}

impl Term {
    pub(crate) fn with_part(&self, position: usize, part: Self) -> Self {
        let mut parts = self.parts.clone();
        parts[position] = part;
        term(self.at, self.form.clone(), parts)
    }

    /// What a top-level name stands for, or else the term itself.
    pub(crate) fn unnamed(&self) -> &Self {
        if let (Form::Global(..), [value]) = (&self.form, &self.parts[..]) {
            value
        } else {
            self
        }
    }

    /// What lies under the casts around a term, or else the term itself.
    pub(crate) fn without_casts(&self) -> &Self {
        let mut inner = self;
        while let Form::Cast(_) = inner.unnamed().form {
            inner = &inner.unnamed().parts[0];
        }
        inner
    }

    /// Replaces the variable that is bound `depth` binders out, which must be the only free one beyond them.
    pub(crate) fn substitute(&self, depth: usize, closed: &Self) -> Self {
        if self.reach <= depth {
            return self.clone();
        }
        if let Form::Variable(..) = self.form {
            return closed.clone();
        }
        let inner = |(position, part): (usize, &Self)| {
            part.substitute(depth + self.form.binder_count(position), closed)
        };
        term(
            self.at,
            self.form.clone(),
            self.parts.iter().enumerate().map(inner).collect(),
        )
    }

    /// The term and its parts, parents first, without the values of top-level names.
    pub(crate) fn written_parts(&self) -> Vec<&Self> {
        let mut found = Vec::new();
        let mut pending = vec![self];
        while let Some(next) = pending.pop() {
            found.push(next);
            pending.extend(
                next.parts
                    .iter()
                    .rev()
                    .filter(|_| !matches!(next.form, Form::Global(..))),
            );
        }
        found
    }

    /// Whether each top-level name in it has a value.
    pub(crate) fn is_runnable(&self) -> bool {
        self.written_parts()
            .iter()
            .all(|part| !matches!(part.form, Form::Global(..)) || !part.parts.is_empty())
    }
}
