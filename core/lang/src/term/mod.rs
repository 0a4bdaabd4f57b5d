//! Expressions with their names resolved: what is checked, compiled and stepped (§5.1).
//!
//! Invariant: operands are evaluated from left to right, and each variable is bound in one place.

mod walk;

use crate::builtins::Builtin;
use crate::casts::CastId;
use crate::ids::{FunctionId, GlobalId, TermId, Variable};
use crate::operators::{ByLabel, ByType, Infix, Iteration, Joint, Prefix};
use crate::patterns::Pattern;
use crate::source::{Location, Sources};
use crate::value::{Callable, Prefixes, Value};
use setwise_types::{Name, Type, TypeVariable, Types, Writing, Written};
use std::cell::Cell;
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
#[derive(Clone)]
pub(crate) struct Function {
    pub(crate) id: FunctionId,
    /// The term that it is.
    pub(crate) term: TermId,
    pub(crate) at: Location,
    pub(crate) signature: Signature,
    /// What its closures know of their type. The checker sets it if it is not declared.
    pub(crate) interface: Cell<Type>,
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
    pub(crate) interface: Interface,
    pub(crate) header: Location,
    /// How many parameter lists the header has. None means an interface with branches.
    pub(crate) parameter_lists: usize,
}

#[derive(Clone)]
pub(crate) enum Interface {
    Declared {
        arrows: Vec<Arrow>,
        /// The intersection of the arrows.
        all: Type,
        /// Its schema (§5.7), or that intersection if it has variables.
        written: Written,
    },
    Sketched(Sketch),
}

/// What is written of an interface that is left to inference. A later parameter list is an inner function
/// whose own sketch is bare.
#[derive(Clone)]
pub(crate) struct Sketch {
    pub(crate) parameters: Vec<Vec<ParameterPart>>,
    pub(crate) result: Option<Written>,
}

#[derive(Clone, Copy)]
pub(crate) struct ParameterPart {
    /// That of its pattern.
    pub(crate) at: Location,
    pub(crate) annotation: Option<Written>,
}

impl Sketch {
    /// Whether it has no annotation at all.
    pub(crate) fn is_bare(&self) -> bool {
        self.result.is_none()
            && self
                .parameters
                .iter()
                .flatten()
                .all(|part| part.annotation.is_none())
    }
}

impl Arrow {
    pub(crate) fn written(self, types: &mut Types) -> Written {
        Written {
            type_: types.arrow(self.domain, self.result),
            writing: self.writing,
        }
    }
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

    /// The term, with a check that gives it the type `shown`.
    pub(crate) fn under_cast(self: &Rc<Self>, cast: CastId, shown: Written) -> Rc<Self> {
        self.rewritten(Form::ByType {
            operator: ByType::Cast(cast),
            operand: self.clone(),
            written: WrittenType {
                type_: shown.type_,
                writing: shown.writing,
                at: self.at,
            },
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
            self.interface.get(),
            Callable::Closure {
                function: self.id,
                captured,
            },
        )
    }
    /// The text from after its name to its body, as it can follow `fun`.
    pub(crate) fn header(&self, sources: &Sources) -> String {
        let text = sources.text(self.signature.header);
        let is_sketched = matches!(self.signature.interface, Interface::Sketched(_));
        // After `fun`, the first of several words before `=` is a name.
        match text
            .strip_suffix('=')
            .filter(|_| is_sketched && self.signature.name.is_none())
        {
            Some(parameters) if !parameters.contains(':') => format!("{parameters}->"),
            Some(_) | None => text.to_owned(),
        }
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
