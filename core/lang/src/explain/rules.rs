//! The name of the typing rule for each form of term, and what it says (Figure 5.2).

use crate::operators::{Arithmetic, ByLabel, ByType, Infix};
use crate::term::Form;

pub(super) struct TypingRule {
    pub(super) name: &'static str,
    pub(super) sentence: &'static str,
}

pub(super) fn rule_of(form: &Form) -> TypingRule {
    let rule = |name, sentence| TypingRule { name, sentence };
    match form {
        Form::Constant { .. } | Form::Value { .. } => {
            rule("const", "A literal has the type that holds only itself.")
        }
        Form::Local { .. } | Form::Global { .. } | Form::Builtin { .. } => rule(
            "var",
            "A name has the type that it was given where it was bound, narrowed by the tests on the way here.",
        ),
        Form::Tuple { .. } => rule("pair", "A pair has the product of the types of its parts."),
        Form::Sequence { .. } => rule(
            "sequence",
            "A sequence is a chain of pairs, typed item by item.",
        ),
        Form::Record { .. } => rule("record", "A record literal has exactly these fields."),
        Form::Element { .. } => rule(
            "element",
            "An element has the product of its tag, attributes and content.",
        ),
        Form::Function { .. } => rule(
            "abstr",
            "A function has all the arrows of its interface. Its body is checked once for each.",
        ),
        Form::Apply { .. } => rule(
            "app",
            "The result is what the function's arrows promise for this argument.",
        ),
        Form::Infix {
            operator:
                Infix::Arithmetic(Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply),
            ..
        } => rule(
            "op",
            "The operator is applied to the sets: to intervals for numbers, field by field for records.",
        ),
        Form::Infix {
            operator: Infix::Concatenate,
            ..
        } => rule(
            "op",
            "Each sequence of the left type, followed by each of the right.",
        ),
        Form::Infix {
            operator: Infix::Comparison(_),
            ..
        } => rule(
            "op",
            "A comparison gives a Boolean, which is known if it tests equality of disjoint types.",
        ),
        Form::ByLabel {
            operator: ByLabel::Select,
            ..
        } => rule(
            "field",
            "What the field can hold, over all the records of the type.",
        ),
        Form::ByType {
            operator: ByType::Ascribe,
            ..
        } => rule(
            "subsum",
            "An annotation forgets all that is known beyond the declared type.",
        ),
        Form::ByType {
            operator: ByType::Check | ByType::Cast(_),
            ..
        } => rule("check", "Only the values that pass the test come out."),
        Form::ByType {
            operator: ByType::Is,
            ..
        } => rule(
            "is",
            "A type test gives a Boolean, which is known if the operand's type settles it.",
        ),
        Form::ByType {
            operator: ByType::Validate,
            ..
        } => rule(
            "validate",
            "A valid document is converted to a value of the schema's type.",
        ),
        Form::ByType {
            operator: ByType::KeepLabels,
            ..
        } => rule(
            "restrict",
            "The listed fields keep their types, and there is no other.",
        ),
        Form::ByType {
            operator: ByType::KeepFields,
            ..
        } => rule(
            "restrict",
            "Each field keeps the part of its type that passes the test, and is optional if the rest is not empty.",
        ),
        Form::If { .. } => rule(
            "case",
            "The union of the branches that the condition's type can reach.",
        ),
        Form::Then { .. } | Form::Where { .. } => {
            rule("sequence", "The type is that of the last part.")
        }
        Form::Let { .. } | Form::Match { .. } | Form::Try { .. } => rule(
            "match",
            "The union of the branches that some value reaches.",
        ),
        Form::Iterate { .. } | Form::MapFunction { .. } => rule(
            "iterate",
            "The type keeps the shape of the input, with each type of item replaced by what it gives.",
        ),
        Form::Infix {
            operator:
                Infix::Arithmetic(Arithmetic::Divide | Arithmetic::Modulo)
                | Infix::Connective(_)
                | Infix::Assign,
            ..
        }
        | Form::Prefix { .. }
        | Form::ByLabel {
            operator: ByLabel::Remove | ByLabel::Attributes,
            ..
        }
        | Form::ByType {
            operator: ByType::Children | ByType::Descendants | ByType::NewReference,
            ..
        } => rule(
            "op",
            "The operator's own rule gives the type from those of its operands.",
        ),
        Form::Broken { .. } => rule("error", "This has an error, so no rule applies to it."),
    }
}
