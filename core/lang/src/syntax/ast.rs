//! Programs as they were written. Types and patterns share one syntax (§10.2).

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
    Interval(Box<[Option<Integer>; 2]>),
    Characters(char, char),
    Text(String),
    Atom(Box<QualifiedName>),
    /// Like `Atom`, but `nil`, `true` and `false` are not special.
    Tag(Box<QualifiedName>),
    Namespace(Box<Qualifier>),
    AnyAtom,
    Default(Box<(Identifier, Expression)>),
    Or(Vec<Pattern>),
    /// An intersection, in which `Not` members are differences.
    And(Vec<Pattern>),
    Not(Box<Pattern>),
    Tuple(Vec<Pattern>),
    Arrow(Box<[Pattern; 2]>),
    Concatenation(Box<[Pattern; 2]>),
    Merge(Box<[Pattern; 2]>),
    Record(Vec<FieldPattern>, Box<OtherFields>),
    Element(Box<[Pattern; 3]>),
    Sequence(Box<Regex>, Option<Box<Pattern>>),
    Reference(Box<Pattern>),
    Where(Box<Pattern>, Vec<(Identifier, Pattern)>),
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
    Times(Box<Regex>, usize),
    Capture(Identifier, Box<Regex>),
}

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub(crate) at: Location,
    pub(crate) form: Box<Form>,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Prefix {
    Negate,
    Not,
    Dereference,
}

/// Operators that take a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ByLabel {
    Select,
    Remove,
    Attributes,
}

/// Operators that take a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ByType {
    Ascribe,
    Check,
    Children,
    Descendants,
    NewReference,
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

/// How a part of a sequence literal joins it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Joint {
    Item,
    Splice,
    Tail,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Integer(Integer),
    Float(f64),
    Character(char),
    Text(String),
    Atom(QualifiedName),
    Tag(QualifiedName),
    Name(String),
    Tuple(Vec<Expression>),
    Sequence(Vec<(Joint, Expression)>),
    Record(Vec<(QualifiedName, Expression)>),
    Element([Expression; 3]),
    Function(Function),
    Apply(Expression, Expression),
    Infix(Infix, Expression, Expression),
    Prefix(Prefix, Expression),
    ByLabel(ByLabel, Expression, QualifiedName),
    ByType(ByType, Expression, Pattern),
    If(Expression, Expression, Option<Expression>),
    Then(Vec<Expression>),
    Matching(Matching, Expression, Vec<Branch>),
    MapFunction(Expression, Expression),
    Select {
        result: Expression,
        sources: Vec<(Pattern, Expression)>,
        conditions: Vec<Expression>,
    },
    Namespace(NamespaceBinding, Expression),
    /// `(e where x = e and …)`: how a value with shared parts is printed.
    Where(Expression, Vec<(Identifier, Expression)>),
}

#[derive(Clone, Debug)]
pub(crate) struct Branch {
    pub(crate) pattern: Pattern,
    pub(crate) body: Expression,
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub(crate) name: Option<Identifier>,
    /// From the first parenthesis to just before the body.
    pub(crate) header: Location,
    pub(crate) arrows: Vec<[Pattern; 2]>,
    pub(crate) branches: Vec<Branch>,
    /// How many parameter lists the header has. None means an interface with branches.
    pub(crate) parameter_lists: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct NamespaceBinding {
    pub(crate) prefix: Option<String>,
    pub(crate) uri: String,
}

pub(crate) struct Phrase {
    pub(crate) at: Location,
    pub(crate) form: PhraseForm,
}

pub(crate) enum PhraseForm {
    Type(Identifier, Pattern),
    Let(Pattern, Expression),
    Function(Identifier, Function),
    Expression(Expression),
    Namespace(NamespaceBinding),
    KeepNamespaces(bool),
    Include(String),
    Dialect {
        is_thesis: bool,
    },
    Question(Question),
    Quit,
    /// A directive of CDuce's toplevel that has no effect here.
    Ignored,
    /// A phrase with a syntax error, and what it would have declared.
    Broken(crate::problem::Problem, Declared),
}

pub(crate) enum Declared {
    Nothing,
    Type(Identifier),
    Value(Identifier),
    Function(Identifier),
}

pub(crate) enum Question {
    Subtype(Pattern, Pattern),
    Equivalent(Pattern, Pattern),
    Simplify(Pattern),
    Sample(Pattern),
    /// The value of a type that has only one.
    Single(Pattern),
    TypeOf(Expression),
    Accepted(Pattern),
    Captures(Pattern, Pattern),
    Automaton(Pattern, Vec<Pattern>),
    Environment,
    Builtins,
    Help,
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
