//! Terms as a tag with operands, for the passes that do not read `term::Form` yet.
//!
//! Every term has the same layout, so that passes which only follow its structure are short.
//! Invariant: operands are evaluated from left to right, and each variable is bound in one place.

use crate::builtins::Builtin;
use crate::operators as new;
pub(crate) use crate::operators::{ByLabel, ByType, Joint, Prefix};
use crate::patterns::Pattern;
use crate::source::Location;
use crate::term;
use crate::value::Value;
use setwise_types::{Name, Type};
use std::rc::Rc;

pub(crate) use crate::ids::{TermId, Variable};

#[derive(Clone)]
pub(crate) struct Term {
    pub(crate) origin: Rc<term::Term>,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Infix {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Concatenate,
    Equal,
    Unequal,
    Less,
    Greater,
    AtMost,
    AtLeast,
    And,
    Or,
    Assign,
}

/// Forms that take branches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Matching {
    Match,
    Let,
    Map,
    Transform,
    /// One `from` clause of a `select`.
    From,
    TreeTransform,
    Try,
}

impl Matching {
    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::Match => "match",
            Self::Let => "let",
            Self::Map => "map",
            Self::Transform => "transform",
            Self::From => "select",
            Self::TreeTransform => "xtransform",
            Self::Try => "try",
        }
    }
}

impl Infix {
    pub(crate) fn sign(self) -> &'static str {
        new::Infix::ALL.into_iter().find(|&own| Self::of(own) == self).map_or("", new::Infix::sign)
    }

    pub(crate) fn of(operator: new::Infix) -> Self {
        match operator {
            new::Infix::Arithmetic(new::Arithmetic::Add) => Self::Add,
            new::Infix::Arithmetic(new::Arithmetic::Subtract) => Self::Subtract,
            new::Infix::Arithmetic(new::Arithmetic::Multiply) => Self::Multiply,
            new::Infix::Arithmetic(new::Arithmetic::Divide) => Self::Divide,
            new::Infix::Arithmetic(new::Arithmetic::Modulo) => Self::Modulo,
            new::Infix::Comparison(new::Comparison::Equal) => Self::Equal,
            new::Infix::Comparison(new::Comparison::Unequal) => Self::Unequal,
            new::Infix::Comparison(new::Comparison::Less) => Self::Less,
            new::Infix::Comparison(new::Comparison::Greater) => Self::Greater,
            new::Infix::Comparison(new::Comparison::AtMost) => Self::AtMost,
            new::Infix::Comparison(new::Comparison::AtLeast) => Self::AtLeast,
            new::Infix::Connective(new::Connective::And) => Self::And,
            new::Infix::Connective(new::Connective::Or) => Self::Or,
            new::Infix::Concatenate => Self::Concatenate,
            new::Infix::Assign => Self::Assign,
        }
    }
}

pub(crate) fn lower(term: &Rc<term::Term>) -> Rc<Term> {
    let form = match &term.form {
        term::Form::Constant { value, type_ } => Form::Constant(value.clone(), *type_),
        term::Form::Value { value } => Form::Value(value.clone()),
        term::Form::Local { variable } => Form::Local(*variable),
        term::Form::Global { global } => Form::Global(global.0),
        term::Form::Builtin { builtin } => Form::Builtin(*builtin),
        term::Form::Tuple { .. } | term::Form::Broken { .. } => Form::Tuple,
        term::Form::Sequence { parts } => Form::Sequence(parts.iter().map(|part| part.joint).collect()),
        term::Form::Record { fields } => Form::Record(fields.iter().map(|field| field.label).collect()),
        term::Form::Element { .. } => Form::Element,
        term::Form::Function { function, .. } => {
            let own = function.signature.clone();
            Form::Function(Rc::new(Signature {
                itself: own.itself,
                name: own.name,
                arrows: own.arrows.iter().map(|arrow| [arrow.domain, arrow.result]).collect(),
                interface: own.interface,
                header: own.header,
                parameter_lists: own.parameter_lists,
            }))
        }
        term::Form::Apply { .. } => Form::Apply,
        term::Form::Infix { operator, .. } => Form::Infix(Infix::of(*operator)),
        term::Form::Prefix { operator, .. } => Form::Prefix(*operator),
        term::Form::ByLabel { operator, label, .. } => Form::ByLabel(*operator, *label),
        term::Form::ByType { operator, written, .. } => Form::ByType(*operator, written.type_, written.at),
        term::Form::If { .. } => Form::If,
        term::Form::Then { .. } => Form::Then,
        term::Form::Let { .. } => Form::Matching(Matching::Let),
        term::Form::Match { .. } => Form::Matching(Matching::Match),
        term::Form::Try { .. } => Form::Matching(Matching::Try),
        term::Form::Iterate { iteration, .. } => Form::Matching(match iteration {
            new::Iteration::Map => Matching::Map,
            new::Iteration::Transform => Matching::Transform,
            new::Iteration::From => Matching::From,
            new::Iteration::TreeTransform => Matching::TreeTransform,
        }),
        term::Form::MapFunction { .. } => Form::MapFunction,
        term::Form::Where { definitions, .. } => {
            Form::Where(definitions.iter().map(|own| own.variable).collect())
        }
    };
    let operands = term.operands().into_iter().map(|operand| lower(operand)).collect();
    let branch =
        |branch: &term::Branch| Branch { pattern: branch.pattern.clone(), body: lower(&branch.body) };
    Rc::new(Term {
        origin: term.clone(),
        id: term.id,
        at: term.at,
        form,
        operands,
        branches: term.branches().iter().map(branch).collect(),
    })
}
