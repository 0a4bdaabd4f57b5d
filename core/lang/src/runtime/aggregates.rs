//! The built-ins that sum up a sequence, for queries. They order values as `<<` does.

use super::{Evaluation, Runtime, Stop};
use crate::builtins::Aggregate;
use crate::operators::{Arithmetic, Comparison};
use crate::value::Value;
use std::cmp::Ordering;

fn items(sequence: &Value) -> impl Iterator<Item = Value> {
    std::iter::successors(sequence.split_first(), |(_, rest)| rest.split_first())
        .map(|(item, _)| item)
}

impl Runtime<'_> {
    pub(super) fn aggregate(&mut self, aggregate: Aggregate, argument: &Value) -> Evaluation {
        if aggregate != Aggregate::Member && !self.is_sequence(argument)? {
            return Err(Stop::Stuck);
        }
        let result = match aggregate {
            Aggregate::Count => Some(Value::Int(self.count(argument)?)),
            Aggregate::Min => self.extreme(Comparison::Less, argument)?,
            Aggregate::Max => self.extreme(Comparison::Greater, argument)?,
            Aggregate::Average => self.average(argument)?,
            Aggregate::Member => Some(self.has_member(argument)?.into()),
            Aggregate::DistinctValues => Some(self.distinct_values(argument)?),
        };
        result.ok_or_else(|| self.invalid_argument(aggregate.name()))
    }

    fn count(&mut self, sequence: &Value) -> Evaluation<i64> {
        items(sequence).try_fold(0, |count, _| self.tick().map(|()| count + 1))
    }

    /// The first item that no other beats. `None` if there is no item.
    fn extreme(&mut self, beats: Comparison, sequence: &Value) -> Evaluation<Option<Value>> {
        let mut items = items(sequence);
        let Some(mut best) = items.next() else {
            return Ok(None);
        };
        for item in items {
            self.tick()?;
            if self.compare(beats, &item, &best)? {
                best = item;
            }
        }
        Ok(Some(best))
    }

    fn average(&mut self, numbers: &Value) -> Evaluation<Option<Value>> {
        let count = self.count(numbers)?;
        if count == 0 {
            return Ok(None);
        }
        let sum = items(numbers).try_fold(Value::Int(0), |sum, number| {
            self.calculate(Arithmetic::Add, &sum, &number)
        })?;
        self.calculate(Arithmetic::Divide, &sum, &Value::Int(count))
            .map(Some)
    }

    fn has_member(&mut self, argument: &Value) -> Evaluation<bool> {
        let (wanted, sequence) = argument.split_first().ok_or(Stop::Stuck)?;
        for item in items(&sequence) {
            self.tick()?;
            if self.compare(Comparison::Equal, &item, &wanted)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The first occurrence of each item, in their order.
    fn distinct_values(&mut self, sequence: &Value) -> Evaluation {
        let mut distinct: Vec<Value> = Vec::new();
        // The positions in `distinct`, by the order of the values there.
        let mut sorted: Vec<usize> = Vec::new();
        'items: for item in items(sequence) {
            self.tick()?;
            let mut range = 0..sorted.len();
            while !range.is_empty() {
                let middle = range.start.midpoint(range.end);
                match self.order(&item, &distinct[sorted[middle]])? {
                    Ordering::Less => range.end = middle,
                    Ordering::Greater => range.start = middle + 1,
                    Ordering::Equal => continue 'items,
                }
            }
            self.spend((sorted.len() - range.start) / 256)?;
            sorted.insert(range.start, distinct.len());
            distinct.push(item);
        }
        Ok(Value::sequence(distinct))
    }
}
