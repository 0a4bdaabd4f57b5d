//! The binary operators and how tightly forms bind, for the parser and the printer alike.

/// An operand that binds less tightly than its place needs is put in parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Precedence {
    /// The forms that reach as far to the right as they can.
    Open,
    Comparison,
    Sum,
    Product,
    Application,
    Atom,
}

impl Precedence {
    pub(crate) fn tighter(self) -> Self {
        match self {
            Self::Open => Self::Comparison,
            Self::Comparison => Self::Sum,
            Self::Sum => Self::Product,
            Self::Product => Self::Application,
            Self::Application | Self::Atom => Self::Atom,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Equal,
    Less,
    Greater,
    AtMost,
    AtLeast,
}

impl Operator {
    pub(crate) const ALL: [Self; 9] = [
        Self::Add,
        Self::Subtract,
        Self::Multiply,
        Self::Divide,
        Self::Equal,
        Self::Less,
        Self::Greater,
        Self::AtMost,
        Self::AtLeast,
    ];

    pub(crate) fn sign(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Equal => "=",
            Self::Less => "<",
            Self::Greater => ">",
            Self::AtMost => "<=",
            Self::AtLeast => ">=",
        }
    }

    pub(crate) fn precedence(self) -> Precedence {
        match self {
            Self::Multiply | Self::Divide => Precedence::Product,
            Self::Add | Self::Subtract => Precedence::Sum,
            Self::Equal | Self::Less | Self::Greater | Self::AtMost | Self::AtLeast => {
                Precedence::Comparison
            }
        }
    }
}
