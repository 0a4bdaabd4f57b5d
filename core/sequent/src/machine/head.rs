//! Head reduction, which runs the images of the translations (§5.3). It is Krivine's machine: `⟨M ‖ N · []⟩`
//! stands for the term `M N`.
//!
//! Invariant: only closed terms are substituted, and no argument is ever reduced. That is enough, because an image
//! only takes apart what is a value already.

use super::{Reduction, Transition};
use crate::form::{Form, Pattern, Sort};
use crate::tree::{Tree, cut, leaf, node};

/// The command that runs a term.
pub(crate) fn loaded(term: &Tree) -> Tree {
    cut(term, &leaf(Form::Empty))
}

/// The term that a command stands for.
pub(crate) fn unloaded(command: &Tree) -> Tree {
    let mut term = command.part(0).clone();
    let mut stack = command.part(1);
    while let Form::Stack(sort) = stack.form {
        term = node(term.at, Form::Apply(sort), [term, stack.part(0).clone()]);
        stack = stack.part(1);
    }
    term
}

pub(super) fn step(command: &Tree) -> Reduction {
    let term = command.part(0);
    let stack = command.part(1);
    if let Form::Apply(_) = term.form {
        let pushed = node(
            term.at,
            Form::Stack(Sort::Proof),
            [term.part(1).clone(), stack.clone()],
        );
        Some((Transition::Push, cut(term.part(0), &pushed)))
    } else if let (Form::Function(_), Form::Stack(_)) = (&term.form, &stack.form) {
        let body = term.open(0, std::slice::from_ref(stack.part(0)));
        Some((Transition::Grab, cut(&body, stack.part(1))))
    } else if let Form::Eliminate(pattern) = term.form {
        Some((Transition::Match, cut(&branch(term, pattern)?, stack)))
    } else {
        None
    }
}

/// The branch that an elimination takes. `None` if its subject is a constant.
fn branch(elimination: &Tree, pattern: Pattern) -> Option<Tree> {
    let value = elimination.part(0);
    let index = match (pattern, &value.form) {
        (Pattern::Case, Form::Inject(is_second)) => 1 + usize::from(*is_second),
        (Pattern::Pair(_), Form::Pair(_)) | (Pattern::Equation, Form::Refl) => 1,
        _ => return None,
    };
    let contents = Vec::from_iter(value.parts.iter().map(|part| part.body.clone()));
    Some(elimination.open(index, &contents))
}
