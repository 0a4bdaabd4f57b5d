//! The total order behind `=` and `<<`: structural, from left to right.
//!
//! Across kinds it is CDuce's: pairs, elements, records, atoms, integers, characters.

use super::{Callable, Chunk, Value};
use rustc_hash::FxHashSet;
use setwise_types::{Kind, Name, Types};
use std::cmp::Ordering;
use std::rc::Rc;

/// After this many nodes, pairs of shared nodes are remembered, so that sharing cannot cost exponential time.
const PATIENCE: u64 = 1 << 16;

pub(crate) enum Incomparable {
    Functions,
    OutOfSteps,
}

pub(crate) const KINDS_IN_ORDER: [Kind; 8] = [
    Kind::Pair,
    Kind::Element,
    Kind::Record,
    Kind::Atom,
    Kind::Integer,
    Kind::Character,
    Kind::Float,
    Kind::Function,
];

fn rank(value: &Value) -> Option<usize> {
    KINDS_IN_ORDER.iter().position(|&kind| kind == value.kind())
}

/// The identity of a node that has parts.
pub(super) fn address(value: &Value) -> Option<(usize, u32)> {
    match value {
        Value::Pair(node) => Some((Rc::as_ptr(node).addr(), 0)),
        Value::Text(offset, node) => Some((Rc::as_ptr(node).addr(), *offset)),
        Value::Element(node) => Some((Rc::as_ptr(node).addr(), 0)),
        Value::Record(record) => record.0.as_ref().map(|node| (Rc::as_ptr(node).addr(), 0)),
        Value::Function(node) => Some((Rc::as_ptr(node).addr(), 0)),
        _ => None,
    }
}

/// Compares two values, taking one of `steps` for each node.
pub(crate) fn compare(
    left: &Value,
    right: &Value,
    types: &Types,
    steps: &mut u64,
) -> Result<Ordering, Incomparable> {
    if let (Value::Text(left_start, left), Value::Text(right_start, right)) = (left, right)
        && left.rest.is_atom(Name::NIL)
        && right.rest.is_atom(Name::NIL)
    {
        *steps = steps.checked_sub(1).ok_or(Incomparable::OutOfSteps)?;
        let first = &left.text.as_bytes()[*left_start as usize..];
        let second = &right.text.as_bytes()[*right_start as usize..];
        let common = first.len().min(second.len());
        // Where one ends, `[]` meets a pair, and pairs come first.
        return Ok(first[..common]
            .cmp(&second[..common])
            .then(second.len().cmp(&first.len())));
    }
    let mut pending: Vec<Result<(Value, Value), Ordering>> = Vec::new();
    let mut current = (left.clone(), right.clone());
    let mut visited = 0;
    let mut seen = FxHashSet::default();
    loop {
        *steps = steps.checked_sub(1).ok_or(Incomparable::OutOfSteps)?;
        visited += 1;
        let left = current.0.exposed();
        let right = current.1.exposed();
        let nodes = address(left).zip(address(right));
        // A pair of nodes met before was found equal, or the comparison would have ended there.
        let is_settled = nodes
            .is_some_and(|nodes| nodes.0 == nodes.1 || visited > PATIENCE && !seen.insert(nodes));
        let ordering = if is_settled {
            Ordering::Equal
        } else {
            compare_roots(left, right, types, &mut pending)?
        };
        match (ordering, pending.pop()) {
            (Ordering::Equal, Some(Ok(next))) => current = next,
            (Ordering::Equal, Some(Err(decided))) => return Ok(decided),
            _ => return Ok(ordering),
        }
    }
}

/// Compares what is at the roots, and queues the parts, or an answer that holds if they are equal.
fn compare_roots(
    left: &Value,
    right: &Value,
    types: &Types,
    pending: &mut Vec<Result<(Value, Value), Ordering>>,
) -> Result<Ordering, Incomparable> {
    Ok(match (left, right) {
        (Value::Int(left), Value::Int(right)) => left.cmp(right),
        (Value::Int(_) | Value::Big(_), Value::Int(_) | Value::Big(_)) => {
            left.as_integer().cmp(&right.as_integer())
        }
        (Value::Char(left), Value::Char(right)) => left.cmp(right),
        (Value::Atom(left), Value::Atom(right)) if left == right => Ordering::Equal,
        (Value::Atom(left), Value::Atom(right)) => {
            types.spelling(*left).cmp(&types.spelling(*right))
        }
        (Value::Float(left), Value::Float(right)) => left
            .partial_cmp(right)
            .unwrap_or_else(|| right.is_nan().cmp(&left.is_nan())),
        // Naming a built-in twice does not make two functions.
        (Value::Function(left), Value::Function(right))
            if let Callable::Builtin {
                builtin: left,
                first: None,
            } = left.body
                && let Callable::Builtin {
                    builtin: right,
                    first: None,
                } = right.body
                && left == right =>
        {
            Ordering::Equal
        }
        (Value::Function(_), Value::Function(_)) => return Err(Incomparable::Functions),
        (Value::Text(left_start, left), Value::Text(right_start, right)) => {
            let first = &left.text.as_bytes()[*left_start as usize..];
            let second = &right.text.as_bytes()[*right_start as usize..];
            let common = first.len().min(second.len());
            let ordering = first[..common].cmp(&second[..common]);
            if ordering.is_eq() {
                let after =
                    |chunk: &Rc<Chunk>, start: u32| Chunk::from(chunk, start as usize + common);
                pending.push(Ok((after(left, *left_start), after(right, *right_start))));
            }
            ordering
        }
        (Value::Element(left), Value::Element(right)) => {
            let parts = [
                (&left.content, &right.content),
                (&left.attributes, &right.attributes),
                (&left.tag, &right.tag),
            ];
            pending.extend(parts.map(|(left, right)| Ok((left.clone(), right.clone()))));
            Ordering::Equal
        }
        (Value::Record(left), Value::Record(right)) => {
            let left = left.sorted(types);
            let right = right.sorted(types);
            pending.extend(
                Some(left.len().cmp(&right.len()))
                    .filter(|length| length.is_ne())
                    .map(Err),
            );
            for (left, right) in left.iter().zip(&right).rev() {
                pending.extend([
                    Ok((left.1.clone(), right.1.clone())),
                    Ok((Value::Atom(left.0), Value::Atom(right.0))),
                ]);
            }
            Ordering::Equal
        }
        _ => match left.split_first().zip(right.split_first()) {
            Some((left, right)) => {
                pending.extend([Ok((left.1, right.1)), Ok((left.0, right.0))]);
                Ordering::Equal
            }
            None => rank(left).cmp(&rank(right)),
        },
    })
}
