//! Continuity made visible: the finite table at which a run used each function.
//!
//! Invariant: the table of an input or an output only holds calls that came later than its own entry, so
//! even a function that is applied to itself gets a finite one.

use crate::machine::{State, Strategy};
use crate::print::quote;
use crate::term::{Form, Term, term};
use setwise_companion::shortened;
use std::collections::BTreeMap;

const MOST_STEPS: usize = 20_000;
const MOST_FUNCTIONS: usize = 8;
const LONGEST_TABLE: usize = 160;

struct Call {
    /// Kept alive, so that no other function gets its address.
    _function: Term,
    argument: Term,
    /// The call itself, until it has returned.
    result: Term,
}

#[derive(Default)]
struct Calls {
    /// In the order in which they began.
    all: Vec<Call>,
    by_function: BTreeMap<usize, Vec<usize>>,
}

impl Calls {
    fn table(&self, value: &Term, since: usize, room: &mut usize) -> String {
        if !matches!(value.unnamed().form, Form::Function(..)) {
            return quote(value);
        }
        let mut entries = Vec::new();
        let calls = self.by_function.get(&value.unnamed().address());
        for &index in calls.into_iter().flatten().filter(|&&index| index >= since) {
            if *room == 0 {
                entries.push("…".to_owned());
                break;
            }
            *room -= 1;
            let Call {
                argument, result, ..
            } = &self.all[index];
            let entry = format!(
                "{} ↦ {}",
                self.table(argument, index + 1, room),
                self.table(result, index + 1, room)
            );
            entries.extend(Some(entry).filter(|entry| !entries.contains(entry)));
        }
        format!("{{{}}}", entries.join(", "))
    }
}

/// One line for each function that the term names, or writes out without free variables.
pub(crate) fn tables_used(start: &Term, strategy: Strategy) -> Option<String> {
    let mut state = State::new(start.clone(), strategy);
    let mut calls = Calls::default();
    for _ in 0..MOST_STEPS {
        if state.value().is_some() {
            break;
        }
        let redex = &state.focus;
        let (_, mut result) = state.contract().ok()?;
        if let Form::Watched(index) = redex.form {
            calls.all[index].result = result.clone();
        } else if let Form::Apply = redex.form {
            let index = calls.all.len();
            calls
                .by_function
                .entry(redex.parts[0].unnamed().address())
                .or_default()
                .push(index);
            calls.all.push(Call {
                _function: redex.parts[0].clone(),
                argument: redex.parts[1].clone(),
                result: redex.clone(),
            });
            result = term(redex.at, Form::Watched(index), vec![result]);
        }
        state.resume(result);
    }
    state.value()?;
    let mut unlisted = calls.by_function.clone();
    let used = start
        .written_parts()
        .into_iter()
        .filter(|part| unlisted.remove(&part.unnamed().address()).is_some());
    let line = |function: &Term| {
        format!(
            "{} was used at {}",
            quote(function),
            shortened(
                &calls.table(function, 0, &mut { LONGEST_TABLE }),
                LONGEST_TABLE
            )
        )
    };
    Some(
        used.take(MOST_FUNCTIONS)
            .map(line)
            .collect::<Vec<_>>()
            .join("\n"),
    )
    .filter(|lines| !lines.is_empty())
}
