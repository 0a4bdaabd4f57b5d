//! What the operators compute (§9.4, §10.3.5).

use super::{Evaluation, Runtime, Stop};
use crate::dispatch::StepId;
use crate::misfit::locate;
use crate::operators::{Arithmetic, ByLabel, Comparison};
use crate::problem::Problem;
use crate::value::{Incomparable, Piece, SequenceBuilder, Value, compare};
use dashu_int::ops::{BitTest, DivEuclid};
use setwise_types::{Integer, Kind, Name, Namespace, Place, Type};
use std::cmp::Ordering;

/// So many are quicker to insert into a record one by one than to sort in.
pub(crate) const FEW_FIELDS: usize = 16;

impl Comparison {
    /// Whether a comparison holds of two values in this order.
    #[inline(always)]
    pub(crate) fn holds(self, ordering: Ordering) -> bool {
        // One bit for each of greater, equal and less, so that no jump is needed.
        let accepted: u8 = match self {
            Self::Equal => 0b010,
            Self::Unequal => 0b101,
            Self::Less => 0b001,
            Self::Greater => 0b100,
            Self::AtMost => 0b011,
            Self::AtLeast => 0b110,
        };
        accepted >> (ordering as i8 + 1) & 1 == 1
    }
}

impl Arithmetic {
    /// The result on machine integers, unless it overflows or fails.
    #[inline]
    pub(crate) fn on_small(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            // WebAssembly finds an overflow only by a long multiplication, which two halves do not need.
            Self::Multiply if i32::try_from(left).is_ok() && i32::try_from(right).is_ok() => {
                Some(left * right)
            }
            Self::Multiply => left.checked_mul(right),
            Self::Divide => left.checked_div_euclid(right),
            Self::Modulo => left.checked_rem(right),
        }
    }
}

fn as_float(value: &Value) -> Evaluation<f64> {
    if let Value::Float(float) = value {
        return Ok(*float);
    }
    value
        .as_integer()
        .map(|integer| integer.to_f64().value())
        .ok_or(Stop::Stuck)
}

impl Runtime<'_> {
    pub(crate) fn calculate(
        &mut self,
        operator: Arithmetic,
        left: &Value,
        right: &Value,
    ) -> Evaluation {
        if let (Value::Int(left), Value::Int(right)) = (left, right)
            && let Some(result) = operator.on_small(*left, *right)
        {
            return Ok(Value::Int(result));
        }
        if let (Arithmetic::Add, Value::Record(left), Value::Record(right)) =
            (operator, left, right)
        {
            let added = right.fields();
            if added.len() <= FEW_FIELDS {
                let mut merged = left.clone();
                for (label, value) in added {
                    merged.set(*label, value.clone());
                }
                return Ok(Value::Record(merged));
            }
            let kept = left
                .fields()
                .iter()
                .filter(|(label, _)| right.get(*label).is_none());
            return Ok(Value::record(kept.chain(added).cloned()));
        }
        if let (Some(left), Some(right)) = (left.as_integer(), right.as_integer()) {
            return self.on_integers(operator, left, right);
        }
        if matches!(left, Value::Record(_)) || matches!(right, Value::Record(_)) {
            return Err(self.blame_mixed_sum(left, right));
        }
        let left = as_float(left)?;
        let right = as_float(right)?;
        Ok(Value::Float(match operator {
            Arithmetic::Add => left + right,
            Arithmetic::Subtract => left - right,
            Arithmetic::Multiply => left * right,
            Arithmetic::Divide => left / right,
            Arithmetic::Modulo => left % right,
        }))
    }

    fn on_integers(&mut self, operator: Arithmetic, left: Integer, right: Integer) -> Evaluation {
        let longer = left.bit_len().max(right.bit_len());
        let shorter = left.bit_len().min(right.bit_len());
        let is_sum = matches!(operator, Arithmetic::Add | Arithmetic::Subtract);
        self.allow_integer(if operator == Arithmetic::Multiply {
            longer + shorter
        } else {
            longer
        })?;
        self.spend(
            longer / 512
                * if is_sum {
                    1
                } else {
                    1 + (shorter / 64).isqrt()
                },
        )?;
        Ok(Value::from(match operator {
            Arithmetic::Add => left + right,
            Arithmetic::Subtract => left - right,
            Arithmetic::Multiply => left * right,
            Arithmetic::Divide | Arithmetic::Modulo if right.is_zero() => {
                return Err(Stop::Raise(Value::string("Division_by_zero")));
            }
            Arithmetic::Divide => left.div_euclid(right),
            Arithmetic::Modulo => left % right,
        }))
    }

    pub(super) fn allow_integer(&mut self, bits: usize) -> Evaluation<()> {
        self.growth
            .allow(bits)
            .map_err(|message| Problem::limit("integerBits", message).into())
    }

    pub(crate) fn negate(&mut self, value: &Value) -> Evaluation {
        if let Value::Float(float) = value {
            return Ok(Value::Float(-float));
        }
        self.calculate(Arithmetic::Subtract, &Value::Int(0), value)
    }

    pub(crate) fn compare(
        &mut self,
        comparison: Comparison,
        left: &Value,
        right: &Value,
    ) -> Evaluation<bool> {
        self.order(left, right)
            .map(|ordering| comparison.holds(ordering))
    }

    pub(super) fn order(&mut self, left: &Value, right: &Value) -> Evaluation<Ordering> {
        match compare(left, right, &self.program.types, &mut self.steps) {
            Ok(ordering) => Ok(ordering),
            Err(Incomparable::Functions) => Err(self.invalid_argument("comparing functions")),
            Err(Incomparable::OutOfSteps) => Err(Problem::out_of_steps().into()),
        }
    }

    pub(super) fn invalid_argument(&mut self, subject: &str) -> Stop {
        let tag = self.program.types.name(Namespace::NONE, "Invalid_argument");
        Stop::Raise(Value::pair(Value::Atom(tag), Value::string(subject)))
    }

    pub(crate) fn by_label(&mut self, operator: ByLabel, label: Name, value: &Value) -> Evaluation {
        let attribute =
            |element: &Value| element.part(Place::Attributes)?.part(Place::Field(label));
        match (operator, value) {
            (ByLabel::Select, _) => value
                .part(Place::Field(label))
                .or_else(|| attribute(value))
                .ok_or(Stop::Stuck),
            (ByLabel::Remove, Value::Record(record)) => Ok(Value::record(
                record
                    .fields()
                    .iter()
                    .filter(|field| field.0 != label)
                    .cloned(),
            )),
            (ByLabel::Remove, _) => Err(Stop::Stuck),
            (ByLabel::Attributes, _) => {
                let mut result = SequenceBuilder::default();
                for piece in value.pieces() {
                    self.tick()?;
                    if let Piece::Item(item) = piece
                        && let Some(found) = attribute(item)
                    {
                        result.push(found);
                    }
                }
                Ok(result.finish(Value::NIL))
            }
        }
    }

    /// `e is t`.
    pub(crate) fn is_member(&mut self, value: Value, test: StepId) -> Evaluation<Value> {
        Ok(Value::from(self.dispatch(test, value)? == 1))
    }

    /// `e :? t`, where `test` is the automaton for `t`.
    pub(crate) fn check(&mut self, value: &Value, type_: Type, test: StepId) -> Evaluation {
        if self.dispatch(test, value.clone())? == 1 {
            return Ok(value.clone());
        }
        // A value that is too large to search is still known not to fit.
        let fault = locate(self.program, self.automata, value, type_)
            .ok()
            .flatten();
        Err(Stop::Raise(Value::string(
            &format!(
                "the value does not have the type after ‘:?’{}",
                fault
                    .map(|fault| format!(": {}", fault.sentence))
                    .unwrap_or_default()
            )
            .replace(['‘', '’'], "'")
            .replace('…', "..."),
        )))
    }

    /// Whether the value is a whole sequence, which takes a step for each item.
    pub(crate) fn is_sequence(&mut self, value: &Value) -> Evaluation<bool> {
        let mut pieces = value.pieces();
        while pieces.next().is_some() {
            self.tick()?;
        }
        Ok(pieces.rest.is_atom(Name::NIL))
    }

    /// The content of an element, if that is a sequence with something in it.
    pub(crate) fn children_of<'v>(&mut self, item: &'v Value) -> Evaluation<Option<&'v Value>> {
        let Value::Element(element) = item else {
            return Ok(None);
        };
        let has_children =
            element.content.kind() == Kind::Pair && self.is_sequence(&element.content)?;
        Ok(has_children.then_some(&element.content))
    }

    /// `e/t`.
    pub(crate) fn children(&mut self, sequence: &Value, test: StepId) -> Evaluation {
        let mut result = SequenceBuilder::default();
        for piece in sequence.pieces() {
            self.tick()?;
            let Piece::Item(parent) = piece else { continue };
            let Some(mut rest) = self.children_of(parent)?.cloned() else {
                continue;
            };
            while let Some((child, tail)) = rest.split_first() {
                if self.dispatch(test, child.clone())? == 1 {
                    result.push(child);
                }
                rest = tail;
            }
        }
        Ok(result.finish(Value::NIL))
    }

    /// `e//t`: the matching elements in document order, those inside a match included.
    pub(crate) fn descendants(&mut self, sequence: &Value, test: StepId) -> Evaluation {
        let mut result = SequenceBuilder::default();
        let mut levels = vec![sequence.pieces()];
        while let Some(level) = levels.last_mut() {
            self.tick()?;
            match level.next() {
                None => drop(levels.pop()),
                Some(Piece::Item(element @ Value::Element(_))) => {
                    if self.dispatch(test, element.clone())? == 1 {
                        result.push(element.clone());
                    }
                    levels.extend(self.children_of(element)?.map(Value::pieces));
                }
                Some(_) => {}
            }
        }
        Ok(result.finish(Value::NIL))
    }
}
