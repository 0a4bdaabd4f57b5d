//! The store: the references that a state mentions, and what they hold (§10.6).

use super::Viewer;
use super::print::{Folding, TermPrinter};
use crate::operators::ByType;
use crate::step::{Reduction, ReductionRule};
use crate::value::Reference;
use setwise_report::Cell;
use std::rc::Rc;

const MOST_CELLS: usize = 200;

/// What a step did to the reference that was touched last.
fn effect(rule: &ReductionRule) -> Option<&'static str> {
    if matches!(rule, ReductionRule::Read) {
        Some("read")
    } else if matches!(rule, ReductionRule::Write { .. }) {
        Some("written")
    } else if matches!(
        rule,
        ReductionRule::ByType {
            operator: ByType::NewReference,
            ..
        }
    ) {
        Some("new")
    } else {
        None
    }
}

fn mentioned(printer: &TermPrinter<'_>, index: usize) -> Option<Rc<Reference>> {
    printer
        .references
        .borrow()
        .get_index(index)
        .map(|(_, reference)| reference.clone())
}

impl Viewer<'_, '_> {
    /// The references that the printed terms lead to, and those that the program declared.
    pub(super) fn cells(&self, printer: &TermPrinter<'_>, last: Option<&Reduction>) -> Vec<Cell> {
        for (_, defined) in self.runtime.globals.iter() {
            if let Some(reference) = defined.value.as_reference() {
                printer.reference_name(reference);
            }
        }
        let effect = last.and_then(|last| effect(&last.rule));
        let mut cells = Vec::new();
        // Printing a content may mention further references.
        while cells.len() < MOST_CELLS
            && let Some(reference) = mentioned(printer, cells.len())
        {
            let content = printer.value(&reference.content.borrow().clone()).text;
            let state = effect
                .filter(|_| reference.number == self.runtime.last_reference())
                .map(str::to_owned);
            cells.push((
                reference.number,
                Cell {
                    name: printer.reference_name(&reference).text,
                    content,
                    state,
                },
            ));
        }
        cells.sort_by_key(|(number, _)| *number);
        cells.into_iter().map(|(_, cell)| cell).collect()
    }

    /// Bindings that give the invented names a meaning, so that a term reads back.
    pub(super) fn cell_bindings(&self, printer: &TermPrinter<'_>) -> String {
        let mut references: Vec<_> = printer.references.borrow().values().cloned().collect();
        references.sort_by_key(|reference| reference.number);
        let mut bindings = String::new();
        for (alias, name) in &*printer.aliases.borrow() {
            bindings += &format!("let {alias} = {name} in ");
        }
        for reference in references {
            let name = printer.reference_name(&reference);
            if name.is_declared {
                continue;
            }
            let own = TermPrinter::new(self.runtime, Folding::NONE);
            let content = own.value(&reference.content.borrow().clone()).text;
            let looks_ahead = own
                .references
                .borrow()
                .keys()
                .any(|&number| number >= reference.number);
            let content = if looks_ahead {
                "raise `later"
            } else {
                &content
            };
            let type_ = printer.written(reference.annotation);
            bindings += &format!("let {} = ref {type_} ({content}) in ", name.text);
        }
        bindings
    }
}
