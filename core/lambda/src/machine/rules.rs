//! What each redex reduces to.
//!
//! Invariant: a redex is closed, and the parts that the strategy evaluates first are values.

use super::{State, Transition};
use crate::operator::Operator;
use crate::print::quote;
use crate::term::{Form, Term, term};
use dashu_int::IBig;
use setwise_companion::{Fallible, Fault};
use setwise_report::Code;

impl State {
    /// The rule for the focus, and what it gives.
    pub(crate) fn contract(&self) -> Fallible<(Transition, Term)> {
        let redex = &self.focus;
        let parts = &redex.parts;
        Ok(match &redex.form {
            Form::Apply => self.call(&parts[0], &parts[1])?,
            Form::Binary(operator) => {
                let left = self.integer(&parts[0])?;
                let right = self.integer(&parts[1])?;
                (
                    Transition::Arithmetic,
                    term(redex.at, self.operate(*operator, left, right)?, Vec::new()),
                )
            }
            Form::If => {
                let is_true = self.truth(&parts[0])?;
                (
                    Transition::If(is_true),
                    parts[if is_true { 1 } else { 2 }].clone(),
                )
            }
            Form::Let(name) => (
                Transition::Let(name.clone()),
                parts[1].substitute(0, &parts[0]),
            ),
            Form::Recursive(name, _) => (
                Transition::Unroll(name.clone()),
                parts[0].substitute(0, redex),
            ),
            Form::Global(..) if let [value] = &parts[..] => (Transition::Name, value.clone()),
            Form::Ascribe(_) | Form::Watched(_) => (Transition::Ascription, parts[0].clone()),
            Form::Cast(cast) => cast.contract(&parts[0])?,
            Form::Global(..) | Form::Known(_) => return Err(self.stuck(redex, "a value")),
            Form::Integer(_)
            | Form::Boolean(_)
            | Form::Function(..)
            | Form::Arbitrary(_)
            | Form::Variable(..) => {
                return Err(Fault::internal(
                    redex.at,
                    "a value or a free variable was taken for a redex",
                ));
            }
        })
    }

    fn stuck(&self, part: &Term, need: &str) -> Fault {
        Fault::new(
            Code::Type,
            self.focus.at,
            format!("this is stuck: ‘{}’ is not {need}", quote(part)),
        )
    }

    fn call(&self, callee: &Term, argument: &Term) -> Fallible<(Transition, Term)> {
        let function = callee.unnamed();
        if let Form::Function(name, _) = &function.form {
            return Ok((
                Transition::Beta(name.clone()),
                function.parts[0].substitute(0, argument),
            ));
        }
        if let Form::Cast(cast) = &function.form
            && let Some([inward, outward]) = cast.around_function()
        {
            let argument = term(argument.at, Form::Cast(inward), vec![argument.clone()]);
            let call = term(
                self.focus.at,
                Form::Apply,
                vec![function.parts[0].clone(), argument],
            );
            return Ok((
                Transition::Wrap,
                term(self.focus.at, Form::Cast(outward), vec![call]),
            ));
        }
        Err(self.stuck(callee, "a function"))
    }

    fn integer<'a>(&self, value: &'a Term) -> Fallible<&'a IBig> {
        if let Form::Integer(integer) = &value.form {
            Ok(integer)
        } else {
            Err(self.stuck(value, "an integer"))
        }
    }

    fn truth(&self, value: &Term) -> Fallible<bool> {
        if !self.strategy.has_booleans {
            return Ok(!self.integer(value)?.is_zero());
        }
        if let Form::Boolean(truth) = value.form {
            Ok(truth)
        } else {
            Err(self.stuck(value, "a Boolean"))
        }
    }

    fn operate(&self, operator: Operator, left: &IBig, right: &IBig) -> Result<Form, Fault> {
        let truth = match operator {
            Operator::Divide if right.is_zero() => {
                return Err(Fault::new(
                    Code::Exception,
                    self.focus.at,
                    "division by zero",
                ));
            }
            Operator::Add => return Ok(Form::Integer(left + right)),
            Operator::Subtract => return Ok(Form::Integer(left - right)),
            Operator::Multiply => return Ok(Form::Integer(left * right)),
            Operator::Divide => return Ok(Form::Integer(left / right)),
            Operator::Equal => left == right,
            Operator::Less => left < right,
            Operator::Greater => left > right,
            Operator::AtMost => left <= right,
            Operator::AtLeast => left >= right,
        };
        Ok(if self.strategy.has_booleans {
            Form::Boolean(truth)
        } else {
            Form::Integer(u8::from(truth).into())
        })
    }
}
