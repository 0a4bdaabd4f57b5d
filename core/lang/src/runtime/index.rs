//! The index of a join: the items of a sequence, in buckets by the hash of a key.
//!
//! It is a value, so that a register can hold it: the number of its levels, and a complete tree of pairs with
//! a sequence at each leaf. Invariant: equal keys have the same hash, and a bucket keeps the order of its items.

use super::{Evaluation, Runtime, Stop};
use crate::value::Value;
use rustc_hash::FxHasher;
use std::hash::{Hash, Hasher};

/// A hash reads no more parts of a key than this.
const MOST_PARTS: usize = 1024;

struct Digest {
    hash: u64,
    has_function: bool,
}

impl Runtime<'_> {
    /// It goes through a value in the order in which `compare` does. So if a comparison would raise before it
    /// finds a difference that the hashes show, a function has been met here.
    fn digest(&mut self, key: &Value) -> Evaluation<Digest> {
        let mut hasher = FxHasher::default();
        let mut has_function = false;
        let mut pending = vec![key.clone()];
        for _ in 0..MOST_PARTS {
            let Some(part) = pending.pop() else { break };
            self.tick()?;
            (part.kind() as u8).hash(&mut hasher);
            match &part {
                Value::Int(small) => small.hash(&mut hasher),
                Value::Big(big) => big.hash(&mut hasher),
                Value::Char(character) => character.hash(&mut hasher),
                Value::Atom(name) => name.hash(&mut hasher),
                // The two zeros are equal, and so is all that is not a number.
                Value::Float(float) if *float == 0.0 || float.is_nan() => {}
                Value::Float(float) => float.to_bits().hash(&mut hasher),
                Value::Function(_) => has_function = true,
                Value::Element(element) => {
                    pending.extend(
                        [&element.content, &element.attributes, &element.tag].map(Value::clone),
                    );
                }
                Value::Record(record) => {
                    for (label, field) in record.sorted(&self.program.types).into_iter().rev() {
                        pending.extend([field.clone(), Value::Atom(*label)]);
                    }
                }
                Value::Pair(_) | Value::Text(..) | Value::Lazy(_) => {
                    let (first, second) = part.split_first().ok_or(Stop::Stuck)?;
                    pending.extend([second, first]);
                }
            }
        }
        Ok(Digest {
            hash: hasher.finish(),
            has_function,
        })
    }

    /// `entries` is a sequence of pairs of a key and an item. If it is empty, the index is `[]`.
    pub(crate) fn index(&mut self, mut entries: Value) -> Evaluation {
        let mut hashed = Vec::new();
        while let Some((entry, rest)) = entries.split_first() {
            let (key, item) = entry.split_first().ok_or(Stop::Stuck)?;
            hashed.push((self.digest(&key)?.hash, item));
            entries = rest;
        }
        if hashed.is_empty() {
            return Ok(Value::NIL);
        }
        let mut level = vec![Value::NIL; hashed.len().next_power_of_two()];
        let depth = level.len().ilog2();
        let mask = level.len() - 1;
        for (hash, item) in hashed.into_iter().rev() {
            let bucket = &mut level[hash as usize & mask];
            *bucket = Value::pair(item, std::mem::take(bucket));
        }
        while level.len() > 1 {
            let upper = level.split_off(level.len() / 2);
            level = level
                .into_iter()
                .zip(upper)
                .map(|(low, high)| Value::pair(low, high))
                .collect();
        }
        Ok(Value::pair(
            Value::Int(depth.into()),
            level.pop().ok_or(Stop::Stuck)?,
        ))
    }

    /// The items of `whole` whose key may be equal to the probe. A comparison of functions must still raise.
    pub(crate) fn look_up(&mut self, whole: &Value, index: &Value, probe: &Value) -> Evaluation {
        let Digest { hash, has_function } = self.digest(probe)?;
        if has_function {
            return Ok(whole.clone());
        }
        let Some((Value::Int(depth), mut tree)) = index.split_first() else {
            return Err(Stop::Stuck);
        };
        for bit in 0..depth {
            let (low, high) = tree.split_first().ok_or(Stop::Stuck)?;
            tree = if hash >> bit & 1 == 0 { low } else { high };
        }
        Ok(tree)
    }
}
