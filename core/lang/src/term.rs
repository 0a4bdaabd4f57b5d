//! Expressions with their names resolved: what is checked, compiled and stepped (§5.1).
//!
//! Every term has the same layout, so that passes which only follow its structure are short.
//! Invariant: operands are evaluated from left to right, and each variable is bound in one place.

use crate::builtins::Builtin;
use crate::patterns::Pattern;
use crate::source::Location;
use crate::syntax::ast::{ByLabel, ByType, Infix, Joint, Matching, Prefix};
use crate::value::Value;
use setwise_types::{Name, Type};
use std::rc::Rc;

pub(crate) use crate::ids::{TermId, Variable};

#[derive(Clone)]
pub(crate) struct Term {
    pub(crate) id: TermId,
    pub(crate) at: Location,
    pub(crate) form: Form,
    pub(crate) operands: Vec<Rc<Term>>,
    pub(crate) branches: Vec<Branch>,
}

#[derive(Clone)]
pub(crate) struct Branch {
    pub(crate) pattern: Rc<Pattern>,
    pub(crate) body: Rc<Term>,
}

#[derive(Clone)]
pub(crate) enum Form {
    Constant(Value, Type),
    /// A value that the stepper computed. Its type is only worked out when it is asked for.
    Value(Value),
    Local(Variable),
    /// An index into `Program::globals`.
    Global(usize),
    Builtin(Builtin),
    Tuple,
    Sequence(Rc<[Joint]>),
    Record(Rc<[Name]>),
    Element,
    Function(Rc<Signature>),
    Apply,
    Infix(Infix),
    Prefix(Prefix),
    ByLabel(ByLabel, Name),
    /// With the type, and where it was written.
    ByType(ByType, Type, Location),
    /// A condition and one or two alternatives.
    If,
    Then,
    Matching(Matching),
    MapFunction,
    /// Each variable is bound to one operand, and the last operand is the result.
    Where(Rc<[Variable]>),
}

pub(crate) struct Signature {
    /// The variable by which a local function calls itself.
    pub(crate) itself: Option<Variable>,
    pub(crate) name: Option<String>,
    pub(crate) arrows: Vec<[Type; 2]>,
    /// The intersection of the arrows.
    pub(crate) interface: Type,
    pub(crate) header: Location,
    /// As in `ast::Function`.
    pub(crate) parameter_lists: usize,
}

impl Term {
    /// The operands and the bodies of the branches.
    pub(crate) fn children(&self) -> impl Iterator<Item = &Rc<Self>> {
        self.operands.iter().chain(self.branches.iter().map(|branch| &branch.body))
    }

    /// The globals that the term mentions, and whether it mentions a built-in that prints or writes.
    pub(crate) fn uses(&self) -> (Vec<usize>, bool) {
        let (mut globals, mut has_effects) = (Vec::new(), false);
        self.walk(|term| match term.form {
            Form::Global(index) => globals.push(index),
            Form::Builtin(builtin) => has_effects |= builtin.has_effects(),
            _ => {}
        });
        (globals, has_effects)
    }

    /// Calls `visit` on the term and on all its parts, parents first.
    pub(crate) fn walk<'a>(&'a self, mut visit: impl FnMut(&'a Self)) {
        let mut pending = vec![self];
        while let Some(term) = pending.pop() {
            visit(term);
            let height = pending.len();
            pending.extend(term.children().map(|child| &**child));
            pending[height..].reverse();
        }
    }
}
