//! Expressions that are data written out in full, such as the constant in `(x := c)`.

use super::Resolver;
use crate::operators::{Joint, Prefix};
use crate::problem::{Fallible, Problem};
use crate::source::Location;
use crate::syntax::ast::Expression;
use crate::term::{Form, Term};
use crate::value::{SequenceBuilder, Value};
use setwise_report::Code;

/// The place of a part that would have to be computed.
pub(crate) struct NotData(pub(crate) Location);

impl Resolver<'_> {
    pub(super) fn constant(&mut self, expression: &Expression) -> Fallible<Value> {
        let failures = self.failures;
        let term = self.term(expression)?;
        if self.failures > failures {
            return Err(Problem::consequence(expression.at));
        }
        literal_value(&term).map_err(|NotData(at)| {
            Problem::new(
                Code::IllFormed,
                at,
                "a default must be a constant, such as 0, `none, \"\" or [ 1 2 ]",
            )
        })
    }
}

pub(crate) fn literal_value(term: &Term) -> Result<Value, NotData> {
    match &term.form {
        Form::Constant { value, .. } | Form::Value { value } => Ok(value.clone()),
        Form::Tuple { leading, last } => {
            let leading = leading
                .iter()
                .map(|part| literal_value(part))
                .collect::<Result<_, _>>()?;
            Ok(Value::tuple(leading, literal_value(last)?))
        }
        Form::Sequence { parts } => {
            let mut values = Vec::new();
            for part in parts {
                let value = literal_value(&part.term)?;
                if part.joint == Joint::Splice && !value.is_sequence() {
                    return Err(NotData(term.at));
                }
                values.push((part.joint, value));
            }
            Ok(SequenceBuilder::default().join(values))
        }
        Form::Record { fields } => {
            let mut values = Vec::new();
            for field in fields {
                values.push((field.label, literal_value(&field.value)?));
            }
            Ok(Value::record(values))
        }
        Form::Element {
            tag,
            attributes,
            content,
            prefixes,
        } => Ok(Value::element(
            literal_value(tag)?,
            literal_value(attributes)?,
            literal_value(content)?,
            prefixes.clone(),
        )),
        Form::Prefix {
            operator: Prefix::Negate,
            operand,
        } => {
            let integer = literal_value(operand)?
                .as_integer()
                .ok_or(NotData(term.at))?;
            Ok(Value::from(-integer))
        }
        Form::Local { .. }
        | Form::Global { .. }
        | Form::Builtin { .. }
        | Form::Function { .. }
        | Form::Apply { .. }
        | Form::Infix { .. }
        | Form::Prefix {
            operator: Prefix::Not | Prefix::Dereference,
            ..
        }
        | Form::ByLabel { .. }
        | Form::ByType { .. }
        | Form::If { .. }
        | Form::Then { .. }
        | Form::Let { .. }
        | Form::Match { .. }
        | Form::Try { .. }
        | Form::Iterate { .. }
        | Form::MapFunction { .. }
        | Form::Where { .. }
        | Form::Broken { .. } => Err(NotData(term.at)),
    }
}
