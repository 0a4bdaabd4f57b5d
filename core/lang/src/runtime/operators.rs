//! What the operators compute (§9.4, §10.3.5).

use super::{Evaluation, Runtime, Stop};
use crate::dispatch::StepId;
use crate::legacy::{ByLabel, Infix};
use crate::misfit::locate;
use crate::problem::Problem;
use crate::value::{Incomparable, Piece, SequenceBuilder, Value, compare};
use dashu_int::ops::{BitTest, DivEuclid};
use setwise_types::{Integer, Kind, Name, Namespace, Place, Type};
use std::cmp::Ordering;

impl Infix {
    /// Whether a comparison holds of two values in this order.
    #[inline]
    pub(crate) fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Equal => ordering.is_eq(),
            Self::Unequal => ordering.is_ne(),
            Self::Less => ordering.is_lt(),
            Self::Greater => ordering.is_gt(),
            Self::AtMost => ordering.is_le(),
            _ => ordering.is_ge(),
        }
    }

    pub(crate) fn is_comparison(self) -> bool {
        matches!(
            self,
            Self::Equal | Self::Unequal | Self::Less | Self::Greater | Self::AtMost | Self::AtLeast
        )
    }

    /// The result on machine integers, unless it overflows, fails or is not arithmetic.
    #[inline]
    pub(crate) fn on_small(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => left.checked_div_euclid(right),
            Self::Modulo => left.checked_rem(right),
            _ => None,
        }
    }
}

fn as_float(value: &Value) -> Evaluation<f64> {
    match value {
        Value::Float(float) => Ok(*float),
        _ => value.as_integer().map(|integer| integer.to_f64().value()).ok_or(Stop::Stuck),
    }
}

impl Runtime<'_> {
    /// Every infix operator but `&&`, `||` and `:=`, which are control flow.
    pub(crate) fn infix(&mut self, infix: Infix, left: &Value, right: &Value) -> Evaluation {
        match (left, right) {
            _ if infix.is_comparison() => {
                self.compare(left, right).map(|ordering| infix.holds(ordering).into())
            }
            (Value::Int(left), Value::Int(right)) if let Some(result) = infix.on_small(*left, *right) => {
                Ok(Value::Int(result))
            }
            _ if infix == Infix::Concatenate => {
                self.allow_sequence(Value::concatenate(left.clone(), right.clone()))
            }
            (Value::Record(left), Value::Record(right)) if infix == Infix::Add => {
                let kept = left.fields().iter().filter(|field| right.get(field.0).is_none());
                Ok(Value::record(kept.chain(right.fields()).cloned()))
            }
            _ => match (left.as_integer(), right.as_integer()) {
                (Some(left), Some(right)) => self.on_integers(infix, left, right),
                _ => {
                    let (left, right) = (as_float(left)?, as_float(right)?);
                    Ok(Value::Float(match infix {
                        Infix::Add => left + right,
                        Infix::Subtract => left - right,
                        Infix::Multiply => left * right,
                        Infix::Divide => left / right,
                        _ => left % right,
                    }))
                }
            },
        }
    }

    fn on_integers(&mut self, infix: Infix, left: Integer, right: Integer) -> Evaluation {
        let (longer, shorter) = (left.bit_len().max(right.bit_len()), left.bit_len().min(right.bit_len()));
        let is_sum = matches!(infix, Infix::Add | Infix::Subtract);
        self.allow_integer(if infix == Infix::Multiply { longer + shorter } else { longer })?;
        self.spend(longer / 512 * if is_sum { 1 } else { 1 + (shorter / 64).isqrt() })?;
        Ok(Value::from(match infix {
            Infix::Add => left + right,
            Infix::Subtract => left - right,
            Infix::Multiply => left * right,
            _ if right.is_zero() => return Err(Stop::Raise(Value::string("Division_by_zero"))),
            Infix::Divide => left.div_euclid(right),
            _ => left % right,
        }))
    }

    pub(super) fn allow_integer(&mut self, bits: usize) -> Evaluation<()> {
        self.growth.allow(bits).map_err(|message| Problem::limit("integerBits", message).into())
    }

    pub(crate) fn negate(&mut self, value: &Value) -> Evaluation {
        match value {
            Value::Float(float) => Ok(Value::Float(-float)),
            _ => self.infix(Infix::Subtract, &Value::Int(0), value),
        }
    }

    pub(crate) fn compare(&mut self, left: &Value, right: &Value) -> Evaluation<Ordering> {
        compare(left, right, &self.program.types, &mut self.steps).map_err(|failure| match failure {
            Incomparable::Functions => self.invalid_argument("comparing functions"),
            Incomparable::OutOfSteps => Problem::out_of_steps().into(),
        })
    }

    pub(super) fn invalid_argument(&mut self, subject: &str) -> Stop {
        let tag = self.program.types.name(Namespace::NONE, "Invalid_argument");
        Stop::Raise(Value::pair(Value::Atom(tag), Value::string(subject)))
    }

    pub(crate) fn by_label(&mut self, operator: ByLabel, label: Name, value: &Value) -> Evaluation {
        let attribute = |element: &Value| element.part(Place::Attributes)?.part(Place::Field(label));
        match (operator, value) {
            (ByLabel::Select, _) => {
                value.part(Place::Field(label)).or_else(|| attribute(value)).ok_or(Stop::Stuck)
            }
            (ByLabel::Remove, Value::Record(record)) => {
                Ok(Value::record(record.fields().iter().filter(|field| field.0 != label).cloned()))
            }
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

    /// `e :? t`, where `test` is the automaton for `t`.
    pub(crate) fn check(&mut self, value: &Value, type_: Type, test: StepId) -> Evaluation {
        if self.dispatch(test, value.clone())? == 1 {
            return Ok(value.clone());
        }
        // A value that is too large to search is still known not to fit.
        let fault = locate(&mut self.program, &mut self.automata, value, type_).ok().flatten();
        Err(Stop::Raise(Value::string(
            &format!(
                "the value does not have the type after ‘:?’{}",
                fault.map(|fault| format!(": {}", fault.sentence)).unwrap_or_default()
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
        match item {
            Value::Element(element)
                if element.content.kind() == Kind::Pair && self.is_sequence(&element.content)? =>
            {
                Ok(Some(&element.content))
            }
            _ => Ok(None),
        }
    }

    /// `e/t`.
    pub(crate) fn children(&mut self, sequence: &Value, test: StepId) -> Evaluation {
        let mut result = SequenceBuilder::default();
        for piece in sequence.pieces() {
            self.tick()?;
            let Piece::Item(parent) = piece else { continue };
            let mut rest = self.children_of(parent)?.cloned().unwrap_or_default();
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
        let (mut result, mut levels) = (SequenceBuilder::default(), vec![sequence.pieces()]);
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
