//! The operators, their signs and how tightly they bind (§10.5).
//!
//! Invariant: the parser and the printer of terms both take precedence from here.

/// How tightly a form holds together, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    /// Forms that extend as far to the right as they can.
    Open,
    If,
    Assignment,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Projection,
    Ascription,
    Negation,
    Application,
    /// An element, a number or an atom, which a `.` after it would run into.
    Simple,
    Closed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    /// It also merges records.
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Less,
    Greater,
    AtMost,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Connective {
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Infix {
    Arithmetic(Arithmetic),
    Comparison(Comparison),
    Connective(Connective),
    Concatenate,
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
    /// `e.a`
    Select,
    /// `e \ a`
    Remove,
    /// `e/@a`
    Attributes,
}

/// Operators that take a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ByType {
    /// `e : t`
    Ascribe,
    /// `e :? t`
    Check,
    /// `e is t`
    Is,
    /// `e/t`
    Children,
    /// `e//t`
    Descendants,
    /// `e.{ a b }`, whose type is that of a record with those labels
    KeepLabels,
    /// `e.(t)`
    KeepFields,
    /// `ref t e`
    NewReference,
    /// `validate e with X.t`
    Validate,
    /// A check that the checker has inserted. It cannot be written.
    Cast(crate::casts::CastId),
}

/// The forms that take each item of a sequence through some branches (§10.3.5).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Iteration {
    Map,
    Transform,
    /// One `from` clause of a `select`, which works as `transform` does.
    From,
    TreeTransform,
}

/// How a part of a sequence literal joins it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Joint {
    Item,
    /// `!e`
    Splice,
    /// `; e`
    Tail,
}

impl Infix {
    pub(crate) const ALL: [Self; 15] = [
        Self::Assign,
        Self::Connective(Connective::Or),
        Self::Connective(Connective::And),
        Self::Comparison(Comparison::Equal),
        Self::Comparison(Comparison::Unequal),
        Self::Comparison(Comparison::Less),
        Self::Comparison(Comparison::Greater),
        Self::Comparison(Comparison::AtMost),
        Self::Comparison(Comparison::AtLeast),
        Self::Arithmetic(Arithmetic::Add),
        Self::Arithmetic(Arithmetic::Subtract),
        Self::Concatenate,
        Self::Arithmetic(Arithmetic::Multiply),
        Self::Arithmetic(Arithmetic::Divide),
        Self::Arithmetic(Arithmetic::Modulo),
    ];

    /// The ways to write it, the usual one first.
    pub(crate) const fn signs(self) -> &'static [&'static str] {
        match self {
            Self::Assign => &[":="],
            Self::Connective(Connective::Or) => &["||", "or"],
            Self::Connective(Connective::And) => &["&&"],
            Self::Comparison(Comparison::Equal) => &["="],
            Self::Comparison(Comparison::Unequal) => &["!=", "≠"],
            Self::Comparison(Comparison::Less) => &["<<"],
            Self::Comparison(Comparison::Greater) => &[">>"],
            Self::Comparison(Comparison::AtMost) => &["<=", "≤"],
            Self::Comparison(Comparison::AtLeast) => &[">=", "≥"],
            Self::Arithmetic(Arithmetic::Add) => &["+"],
            Self::Arithmetic(Arithmetic::Subtract) => &["-"],
            Self::Concatenate => &["@"],
            Self::Arithmetic(Arithmetic::Multiply) => &["*"],
            Self::Arithmetic(Arithmetic::Divide) => &["div"],
            Self::Arithmetic(Arithmetic::Modulo) => &["mod"],
        }
    }

    pub(crate) fn sign(self) -> &'static str {
        self.signs()[0]
    }

    pub(crate) fn precedence(self) -> Precedence {
        match self {
            Self::Assign => Precedence::Assignment,
            Self::Connective(Connective::Or) => Precedence::Or,
            Self::Connective(Connective::And) => Precedence::And,
            Self::Comparison(_) => Precedence::Comparison,
            Self::Arithmetic(Arithmetic::Add | Arithmetic::Subtract) | Self::Concatenate => {
                Precedence::Sum
            }
            Self::Arithmetic(Arithmetic::Multiply | Arithmetic::Divide | Arithmetic::Modulo) => {
                Precedence::Product
            }
        }
    }

    /// The loosest form that can stand on its left. Only `:=` groups to the right.
    pub(crate) fn left_operand(self) -> Precedence {
        if self == Self::Assign {
            self.precedence().tighter()
        } else {
            self.precedence()
        }
    }

    /// The loosest form that can stand on its right.
    pub(crate) fn right_operand(self) -> Precedence {
        if self == Self::Assign {
            self.precedence()
        } else {
            self.precedence().tighter()
        }
    }
}

impl Prefix {
    pub(crate) fn precedence(self) -> Precedence {
        match self {
            Self::Not => Precedence::Not,
            Self::Negate => Precedence::Negation,
            // Inside brackets, `!` splices, so it cannot stand wherever a simple form can.
            Self::Dereference => Precedence::Application,
        }
    }
}

impl Precedence {
    /// The next level up.
    pub(crate) fn tighter(self) -> Self {
        match self {
            Self::Open => Self::If,
            Self::If => Self::Assignment,
            Self::Assignment => Self::Or,
            Self::Or => Self::And,
            Self::And => Self::Not,
            Self::Not => Self::Comparison,
            Self::Comparison => Self::Sum,
            Self::Sum => Self::Product,
            Self::Product => Self::Projection,
            Self::Projection => Self::Ascription,
            Self::Ascription => Self::Negation,
            Self::Negation => Self::Application,
            Self::Application => Self::Simple,
            Self::Simple | Self::Closed => Self::Closed,
        }
    }
}

impl Connective {
    /// The value of the left side that settles the result, so that the right side is not needed.
    pub(crate) fn decisive(self) -> bool {
        match self {
            Self::And => false,
            Self::Or => true,
        }
    }
}

impl Iteration {
    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::Map => "map",
            Self::Transform => "transform",
            Self::From => "select",
            Self::TreeTransform => "xtransform",
        }
    }

    /// How what a branch gives joins the result.
    pub(crate) fn joint(self) -> Joint {
        match self {
            Self::Map => Joint::Item,
            Self::Transform | Self::From | Self::TreeTransform => Joint::Splice,
        }
    }
}
