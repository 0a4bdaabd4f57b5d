//! Programs as they were written. Types and patterns share one syntax (§10.2).

use crate::operators::{ByLabel, ByType, Infix, Iteration, Joint, Prefix};
use crate::problem::Problem;
use crate::source::Location;
use setwise_types::Integer;

#[derive(Clone, Debug)]
pub(crate) struct Identifier {
    pub(crate) at: Location,
    pub(crate) text: String,
}

#[derive(Clone, Debug)]
pub(crate) enum Qualifier {
    None,
    Prefix(String),
    Uri(String),
}

/// A tag, an atom or a label.
#[derive(Clone, Debug)]
pub(crate) struct QualifiedName {
    pub(crate) at: Location,
    pub(crate) qualifier: Qualifier,
    pub(crate) local: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub(crate) at: Location,
    pub(crate) form: PatternForm,
}

#[derive(Clone, Debug)]
pub(crate) enum PatternForm {
    Any,
    /// A type if one has this name, else a capture.
    Name(String),
    /// Its name has no quote.
    Variable(String),
    /// `T(A, B)`
    Instance {
        name: Box<Identifier>,
        arguments: Vec<Pattern>,
    },
    Interval(Box<[Option<Integer>; 2]>),
    Characters {
        first: char,
        last: char,
    },
    Text(String),
    Atom(Box<QualifiedName>),
    /// Like `Atom`, but `nil`, `true` and `false` are not special.
    Tag(Box<QualifiedName>),
    Namespace(Box<Qualifier>),
    AnyAtom,
    /// `(x := c)`
    Default(Box<Definition<Expression>>),
    Or(Vec<Pattern>),
    /// An intersection, in which `Not` members are differences.
    And(Vec<Pattern>),
    Not(Box<Pattern>),
    Tuple(Vec<Pattern>),
    Arrow(Box<Arrow>),
    Concatenation(Box<[Pattern; 2]>),
    Merge(Box<[Pattern; 2]>),
    Record {
        fields: Vec<FieldPattern>,
        others: Box<OtherFields>,
    },
    Element(Box<[Pattern; 3]>),
    Sequence {
        regex: Box<Regex>,
        tail: Option<Box<Pattern>>,
    },
    Reference(Box<Pattern>),
    Where {
        body: Box<Pattern>,
        definitions: Vec<Definition<Pattern>>,
    },
    /// It could not be read.
    Missing,
}

#[derive(Clone, Debug)]
pub(crate) struct FieldPattern {
    pub(crate) label: QualifiedName,
    pub(crate) is_optional: bool,
    pub(crate) pattern: Pattern,
    pub(crate) otherwise: Option<Pattern>,
}

#[derive(Clone, Debug)]
pub(crate) enum OtherFields {
    /// Closed, or open in the thesis's dialect.
    Unsaid,
    Closed,
    Open,
    Of(Pattern),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Repetition {
    Star,
    Plus,
    Optional,
}

#[derive(Clone, Debug)]
pub(crate) enum Regex {
    Item(Pattern),
    /// Any run of characters.
    AnyText,
    Guard(Pattern),
    Chain(Vec<Regex>),
    Choice(Vec<Regex>),
    Repeat {
        body: Box<Regex>,
        repetition: Repetition,
        is_lazy: bool,
    },
    Times {
        body: Box<Regex>,
        count: usize,
    },
    Capture {
        name: Identifier,
        body: Box<Regex>,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub(crate) at: Location,
    pub(crate) form: Box<Form>,
}

#[derive(Clone, Debug)]
pub(crate) enum Literal {
    Integer(Integer),
    Float(f64),
    Character(char),
    Text(String),
    Atom(QualifiedName),
    /// Like `Atom`, but `nil`, `true` and `false` are not special.
    Tag(QualifiedName),
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Literal(Literal),
    Name(String),
    Tuple {
        leading: Vec<Expression>,
        last: Expression,
    },
    Sequence {
        parts: Vec<SequencePart>,
    },
    Record {
        fields: Vec<RecordField>,
    },
    Element {
        tag: Expression,
        attributes: Expression,
        content: Expression,
    },
    Function(Function),
    Apply {
        callee: Expression,
        argument: Expression,
    },
    Infix {
        operator: Infix,
        left: Expression,
        right: Expression,
    },
    Prefix {
        operator: Prefix,
        operand: Expression,
    },
    ByLabel {
        operator: ByLabel,
        operand: Expression,
        label: QualifiedName,
    },
    ByType {
        operator: ByType,
        operand: Expression,
        type_: Pattern,
    },
    If {
        condition: Expression,
        consequence: Expression,
        alternative: Option<Expression>,
    },
    Then {
        statements: Vec<Expression>,
        result: Expression,
    },
    Let {
        subject: Expression,
        branch: Branch,
    },
    Match {
        subject: Expression,
        branches: Vec<Branch>,
    },
    Try {
        body: Expression,
        branches: Vec<Branch>,
    },
    Iterate {
        iteration: Iteration,
        sequence: Expression,
        branches: Vec<Branch>,
    },
    MapFunction {
        function: Expression,
        sequence: Expression,
    },
    Select {
        result: Expression,
        sources: Vec<Source>,
        conditions: Vec<Expression>,
    },
    Namespace {
        binding: NamespaceBinding,
        body: Expression,
    },
    /// `(e where x = e and …)`: how a value with shared parts is printed.
    Where {
        body: Expression,
        definitions: Vec<Definition<Expression>>,
    },
    /// It could not be read.
    Missing,
    /// An operand, after which something could not be read.
    Unfinished {
        operand: Expression,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct SequencePart {
    pub(crate) joint: Joint,
    pub(crate) expression: Expression,
}

#[derive(Clone, Debug)]
pub(crate) struct RecordField {
    pub(crate) label: QualifiedName,
    pub(crate) value: Expression,
}

/// `p in e`, after the `from` of a `select`.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) pattern: Pattern,
    pub(crate) sequence: Expression,
}

/// `name = body`, after `type`, `where` or `and`.
#[derive(Clone, Debug)]
pub(crate) struct Definition<Body> {
    pub(crate) name: Identifier,
    pub(crate) body: Body,
}

#[derive(Clone, Debug)]
pub(crate) struct Arrow {
    pub(crate) domain: Pattern,
    pub(crate) result: Pattern,
}

#[derive(Clone, Debug)]
pub(crate) struct Branch {
    pub(crate) pattern: Pattern,
    pub(crate) body: Expression,
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub(crate) name: Option<Identifier>,
    /// The type variables that it makes its own, with `'a 'b .`.
    pub(crate) variables: Vec<Identifier>,
    /// From after the name to just before the body.
    pub(crate) header: Location,
    pub(crate) interface: Interface,
    pub(crate) branches: Vec<Branch>,
    /// How many parameter lists the header has. None means an interface with branches.
    pub(crate) parameter_lists: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Interface {
    Declared(Vec<Arrow>),
    /// Some of it is left to inference.
    Sketched(Box<Sketch>),
}

#[derive(Clone, Debug)]
pub(crate) struct Sketch {
    /// The parts of each parameter list.
    pub(crate) parameters: Vec<Vec<ParameterPart>>,
    pub(crate) result: Option<Pattern>,
}

#[derive(Clone, Debug)]
pub(crate) struct ParameterPart {
    /// That of its pattern.
    pub(crate) at: Location,
    pub(crate) annotation: Option<Pattern>,
}

#[derive(Clone, Debug)]
pub(crate) struct NamespaceBinding {
    pub(crate) prefix: Option<String>,
    pub(crate) uri: String,
}

#[derive(Clone)]
pub(crate) struct Phrase {
    pub(crate) at: Location,
    /// After an error, only what could be kept of the phrase.
    pub(crate) form: PhraseForm,
    pub(crate) error: Option<Problem>,
}

#[derive(Clone)]
pub(crate) enum Import {
    /// `using U = "u"`
    Using { alias: String, unit: String },
    /// `open U.V`
    Open { alias: String },
    /// `schema X = "f.xsd"`
    Schema { alias: String, file: String },
}

#[derive(Clone)]
pub(crate) enum UnitStep {
    /// The phrases up to `Leave` are those of a unit.
    Enter,
    Leave {
        path: String,
    },
    Name {
        path: String,
        alias: String,
    },
    Open {
        alias: String,
    },
}

impl Phrase {
    pub(crate) fn of(at: Location, form: PhraseForm) -> Self {
        Self {
            at,
            form,
            error: None,
        }
    }
    /// A phrase of which nothing is known but its error.
    pub(crate) fn unreadable(at: Location, problem: Problem) -> Self {
        Self {
            at,
            form: PhraseForm::Ignored,
            error: Some(problem),
        }
    }
}

#[derive(Clone)]
pub(crate) enum PhraseForm {
    Type {
        parameters: Vec<Identifier>,
        definition: Definition<Pattern>,
    },
    Let {
        pattern: Pattern,
        subject: Expression,
    },
    Function {
        name: Identifier,
        function: Function,
    },
    Expression(Expression),
    Namespace(NamespaceBinding),
    KeepNamespaces(bool),
    Include(String),
    Import(Import),
    /// What the reader makes of an import.
    Unit(UnitStep),
    /// `#dialect single`.
    SingleArrows,
    Dialect {
        is_thesis: bool,
    },
    Question(Question),
    Quit,
    /// It has no effect: some directives of CDuce's toplevel, and what could not be read at all.
    Ignored,
}

/// `small <= large`
#[derive(Clone)]
pub(crate) struct Inclusion {
    pub(crate) small: Pattern,
    pub(crate) large: Pattern,
}

#[derive(Clone)]
pub(crate) enum Question {
    Subtype {
        left: Pattern,
        right: Pattern,
    },
    Equivalent {
        left: Pattern,
        right: Pattern,
    },
    Solve {
        inclusions: Vec<Inclusion>,
        unknowns: Option<Vec<Identifier>>,
    },
    Simplify(Pattern),
    Sample(Pattern),
    Samples(Pattern),
    /// The value of a type that has only one.
    Single(Pattern),
    TypeOf(Expression),
    Accepted(Pattern),
    Captures {
        input: Pattern,
        pattern: Pattern,
    },
    Automaton {
        input: Pattern,
        patterns: Vec<Pattern>,
    },
    Environment,
    Builtins,
    Help,
}
