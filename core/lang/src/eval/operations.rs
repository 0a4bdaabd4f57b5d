//! The machine's rarer work: each `Operation`, and the steps of `xtransform`.

use super::code::{Operation, Register};
use super::machine::Machine;
use crate::operators::Arithmetic;
use crate::runtime::{Evaluation, Stop};
use crate::value::Value;
use setwise_types::Name;
use std::mem::take;

impl Machine<'_, '_> {
    #[inline(never)]
    pub(super) fn descend(
        &mut self,
        cursor: Register,
        item: Register,
        parents: Register,
    ) -> Evaluation<()> {
        let item = take(self.register(item));
        let Some(content) = self.runtime.children_of(&item)?.cloned() else {
            self.sequences.push(item);
            return Ok(());
        };
        let siblings = std::mem::replace(self.register(cursor), content);
        let outer = take(self.register(parents));
        self.set(parents, Value::pair(Value::pair(item, siblings), outer));
        self.sequences.begin();
        Ok(())
    }

    #[inline(never)]
    pub(super) fn ascend(&mut self, cursor: Register, parents: Register) -> Option<()> {
        let (innermost, outer) = self.register(parents).split_first()?;
        let (Value::Element(parent), siblings) = innermost.split_first()? else {
            return None;
        };
        let content = self.sequences.finish(Value::NIL);
        self.sequences.push(Value::element(
            parent.tag.clone(),
            parent.attributes.clone(),
            content,
            parent.prefixes.clone(),
        ));
        self.set(cursor, siblings);
        self.set(parents, outer);
        Some(())
    }

    #[inline(never)]
    pub(super) fn operate(&mut self, operation: &Operation, first: Register) -> Evaluation {
        let operands = &mut self.registers[(self.at.base + first) as usize..];
        match *operation {
            Operation::Record(ref labels) => Ok(Value::record(
                labels.iter().copied().zip(operands.iter_mut().map(take)),
            )),
            Operation::Update(ref labels) => {
                let left = take(&mut operands[0]);
                let added = labels
                    .iter()
                    .copied()
                    .zip(operands[1..].iter_mut().map(take));

                self.runtime
                    .calculate(Arithmetic::Add, &left, &Value::record(added))
            }
            Operation::Index => self.runtime.index(take(&mut operands[0])),
            Operation::LookUp => self
                .runtime
                .look_up(&operands[0], &operands[1], &operands[2]),
            Operation::Element(None)
                if let [
                    Value::Atom(tag),
                    Value::Record(attributes),
                    Value::Atom(Name::NIL),
                    ..,
                ] = &*operands
                    && attributes.fields().is_empty() =>
            {
                let leaf =
                    || Value::element(Value::Atom(*tag), Value::record([]), Value::NIL, None);
                Ok(self.leaves.entry(*tag).or_insert_with(leaf).clone())
            }
            Operation::Element(ref prefixes) => Ok(Value::element(
                take(&mut operands[0]),
                take(&mut operands[1]),
                take(&mut operands[2]),
                prefixes.clone(),
            )),
            Operation::Closure(ref function) => Ok(function.closure(
                operands[..function.free.len()]
                    .iter_mut()
                    .map(take)
                    .collect(),
            )),
            Operation::Part(place) => operands[0].part(place).ok_or(Stop::Stuck),
            Operation::Negate => self.runtime.negate(&operands[0]),
            Operation::ByLabel { operator, label } => {
                self.runtime.by_label(operator, label, &operands[0])
            }
            Operation::Check { type_, test } => {
                self.runtime.check(&take(&mut operands[0]), type_, test)
            }
            Operation::Cast(cast) => self.runtime.cast(take(&mut operands[0]), cast),
            Operation::Validate(written) => self.runtime.validate(&take(&mut operands[0]), written),
            Operation::Is { test } => self.runtime.is_member(take(&mut operands[0]), test),
            Operation::Children { test } => self.runtime.children(&operands[0], test),
            Operation::Descendants { test } => self.runtime.descendants(&operands[0], test),
            Operation::KeepLabels(ref labels) => self.runtime.keep_labels(&operands[0], labels),
            Operation::KeepFields { test } => self.runtime.keep_fields_in(&operands[0], test),
            Operation::NewReference(written) => {
                self.runtime.new_reference(take(&mut operands[0]), written)
            }
        }
    }
}
