//! Expressions with their names resolved: what is checked, compiled and stepped (§5.1).
//!
//! Invariant: operands are evaluated from left to right, and each variable is bound in one place.

mod walk;

use crate::builtins::Builtin;
use crate::ids::{FunctionId, GlobalId, TermId, Variable};
use crate::operators::{ByLabel, ByType, Infix, Iteration, Joint, Prefix};
use crate::patterns::Pattern;
use crate::source::Location;
use crate::value::{Callable, Prefixes, Value};
use setwise_types::{Name, Type, TypeVariable, Writing, Written};
use std::rc::Rc;

#[derive(Clone)]
pub(crate) struct Term {
    pub(crate) id: TermId,
    pub(crate) at: Location,
    pub(crate) form: Form,
}

#[derive(Clone)]
pub(crate) enum Form {
    /// A literal, with its singleton type.
    Constant {
        value: Value,
        type_: Type,
    },
    /// A value that the stepper computed. Its type is only worked out when it is asked for.
    Value {
        value: Value,
    },
    Local {
        variable: Variable,
    },
    Global {
        global: GlobalId,
    },
    Builtin {
        builtin: Builtin,
    },
    /// `(a, b, c)` has the leading parts `a` and `b`, and is the pair `(a, (b, c))`.
    Tuple {
        leading: Vec<Rc<Term>>,
        last: Rc<Term>,
    },
    Sequence {
        parts: Vec<SequencePart>,
    },
    Record {
        fields: Vec<RecordField>,
    },
    Element {
        tag: Rc<Term>,
        attributes: Rc<Term>,
        content: Rc<Term>,
        prefixes: Prefixes,
    },
    /// `substituted` holds the values that the stepper has so far put for its free variables.
    Function {
        function: Rc<Function>,
        substituted: Vec<Binding>,
    },
    Apply {
        callee: Rc<Term>,
        argument: Rc<Term>,
    },
    Infix {
        operator: Infix,
        left: Rc<Term>,
        right: Rc<Term>,
    },
    Prefix {
        operator: Prefix,
        operand: Rc<Term>,
    },
    ByLabel {
        operator: ByLabel,
        operand: Rc<Term>,
        label: Name,
    },
    ByType {
        operator: ByType,
        operand: Rc<Term>,
        written: WrittenType,
    },
    If {
        condition: Rc<Term>,
        consequence: Rc<Term>,
        alternative: Option<Rc<Term>>,
    },
    /// `a; b; c`
    Then {
        statements: Vec<Rc<Term>>,
        result: Rc<Term>,
    },
    Let {
        subject: Rc<Term>,
        branch: Branch,
    },
    Match {
        subject: Rc<Term>,
        branches: Vec<Branch>,
    },
    Try {
        body: Rc<Term>,
        branches: Vec<Branch>,
    },
    Iterate {
        iteration: Iteration,
        sequence: Rc<Term>,
        branches: Vec<Branch>,
    },
    /// `map (f, s)`
    MapFunction {
        function: Rc<Term>,
        sequence: Rc<Term>,
    },
    /// `(e where x = e and …)`
    Where {
        definitions: Vec<Definition>,
        body: Rc<Term>,
    },
    /// An expression whose error has been reported, with the parts of it that can still be checked.
    /// The `bodies` are those of its branches, which bind the `variables`.
    Broken {
        operands: Vec<Rc<Term>>,
        variables: Vec<Variable>,
        bodies: Vec<Rc<Term>>,
    },
}

#[derive(Clone)]
pub(crate) struct SequencePart {
    pub(crate) joint: Joint,
    pub(crate) term: Rc<Term>,
}

#[derive(Clone)]
pub(crate) struct RecordField {
    pub(crate) label: Name,
    pub(crate) value: Rc<Term>,
}

#[derive(Clone)]
pub(crate) struct Branch {
    pub(crate) pattern: Rc<Pattern>,
    pub(crate) body: Rc<Term>,
}

#[derive(Clone)]
pub(crate) struct Definition {
    pub(crate) variable: Variable,
    pub(crate) value: Rc<Term>,
}

#[derive(Clone)]
pub(crate) struct Binding {
    pub(crate) variable: Variable,
    pub(crate) value: Value,
}

#[derive(Clone, Copy)]
pub(crate) struct WrittenType {
    pub(crate) type_: Type,
    pub(crate) writing: Writing,
    pub(crate) at: Location,
}

impl WrittenType {
    pub(crate) fn written(self) -> Written {
        Written {
            type_: self.type_,
            writing: self.writing,
        }
    }
}

/// An abstraction (§5.1). A closure, in either evaluator, is its `id` and a value for each of `free`.
pub(crate) struct Function {
    pub(crate) id: FunctionId,
    /// The term that it is.
    pub(crate) term: TermId,
    pub(crate) at: Location,
    pub(crate) signature: Signature,
    pub(crate) branches: Vec<Branch>,
    /// The variables that it uses and that are bound outside it.
    pub(crate) free: Vec<Variable>,
}

#[derive(Clone)]
pub(crate) struct Signature {
    /// The variable by which a local function calls itself.
    pub(crate) itself: Option<Variable>,
    pub(crate) name: Option<String>,
    /// The type variables that belong to it.
    pub(crate) variables: Vec<TypeVariable>,
    pub(crate) arrows: Vec<Arrow>,
    /// The intersection of the arrows.
    pub(crate) interface: Type,
    /// Its schema (§5.7), or the interface itself if that has variables.
    pub(crate) type_: Type,
    pub(crate) writing: Writing,
    pub(crate) header: Location,
    /// How many parameter lists the header has. None means an interface with branches.
    pub(crate) parameter_lists: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Arrow {
    pub(crate) domain: Type,
    pub(crate) result: Type,
    pub(crate) writing: Writing,
}

impl Term {
    /// A term in the same place with another form.
    pub(crate) fn rewritten(&self, form: Form) -> Rc<Self> {
        Rc::new(Self {
            id: self.id,
            at: self.at,
            form,
        })
    }

    pub(crate) fn holding(&self, value: Value) -> Rc<Self> {
        self.rewritten(Form::Value { value })
    }

    /// The value, if the term is a literal or a computed value.
    pub(crate) fn as_value(&self) -> Option<&Value> {
        if let Form::Constant { value, .. } | Form::Value { value } = &self.form {
            Some(value)
        } else {
            None
        }
    }

    pub(crate) fn as_builtin(&self) -> Option<Builtin> {
        if let Form::Builtin { builtin } = self.form {
            Some(builtin)
        } else {
            None
        }
    }
}

impl Function {
    /// The function as a value, given one for each of its free variables.
    pub(crate) fn closure(&self, captured: Box<[Value]>) -> Value {
        Value::function(
            self.signature.interface,
            Callable::Closure {
                function: self.id,
                captured,
            },
        )
    }
    /// Its name, if a phrase declared it.
    pub(crate) fn declared_name(&self) -> Option<&str> {
        self.signature
            .name
            .as_deref()
            .filter(|_| self.signature.itself.is_none())
    }
}

/// Whether a sequence literal ends in `; e`.
pub(crate) fn has_tail(parts: &[SequencePart]) -> bool {
    parts.last().is_some_and(|part| part.joint == Joint::Tail)
}
