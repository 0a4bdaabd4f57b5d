//! The restrictions of a record, by labels and by a type (§9.5).

use super::{Evaluation, Runtime, Stop};
use crate::dispatch::StepId;
use crate::value::Value;
use setwise_types::Name;

impl Runtime<'_> {
    /// `e.{ a b }`.
    pub(crate) fn keep_labels(&mut self, value: &Value, labels: &[Name]) -> Evaluation {
        let Value::Record(record) = value else {
            return Err(Stop::Stuck);
        };
        let field = |&label: &Name| Some((label, record.get(label)?.clone()));
        Ok(Value::record(labels.iter().filter_map(field)))
    }

    /// `e.(t)`, where `test` is the automaton for `t`.
    pub(crate) fn keep_fields_in(&mut self, value: &Value, test: StepId) -> Evaluation {
        let Value::Record(record) = value else {
            return Err(Stop::Stuck);
        };
        let mut kept = Vec::new();
        for (label, content) in record.fields() {
            if self.dispatch(test, content.clone())? == 1 {
                kept.push((*label, content.clone()));
            }
        }
        Ok(Value::record(kept))
    }
}
