//! Steps in words, for `trace` and for a viewer that moves through them on demand.

use super::Session;
use crate::machine::{self, Control, State, Transition};
use crate::print::{folded, folded_command, print};
use crate::syntax::{Action, Phrase};
use crate::tree::Tree;
use setwise_companion::{Location, PhraseTaker, shortened};

use setwise_report::{Answer, Cell, Ending, Marked, Mode, Moment, Span, Step, Steppable, Timeline};

use std::rc::Rc;

/// How much is shown.
struct Room {
    command_bytes: usize,
    cell_characters: usize,
    latest_cells: usize,
    folds_macros: bool,
}

const BRIEF: Room = Room {
    command_bytes: 500,
    cell_characters: 90,
    latest_cells: 40,
    folds_macros: true,
};
const GENEROUS: Room = Room {
    command_bytes: 50_000,
    cell_characters: 2000,
    latest_cells: 300,
    folds_macros: false,
};
const REPORTED: Room = Room {
    folds_macros: true,
    ..GENEROUS
};
/// Of a larger store, a viewer at first shows only what the step is about.
const LARGEST_WHOLE_STORE: usize = 6;
const LONGEST_TITLE: usize = 80;

pub(super) struct Trace {
    state: State,
    timeline: Timeline<State>,
    formula: Option<String>,
}

fn reason(rule: Transition, state: &State) -> String {
    let (_, sentence) = rule.wording();
    match state.level_name() {
        Some(level) => format!("{sentence}; control is now at level {level}"),
        None => sentence.to_owned(),
    }
}

impl Room {
    /// The calculi without dependent types are about μ and μ̃ themselves, so there those always show.
    fn folds_in(&self, state: &State) -> bool {
        self.folds_macros && state.calculus.is_dependent() && state.control != Control::Head
    }

    fn command(&self, command: &Tree, state: &State) -> Tree {
        if self.folds_in(state) {
            folded_command(command)
        } else {
            command.clone()
        }
    }
}

/// The latest of the wanted cells, and whether anything was left out.
fn store(
    state: &State,
    room: &Room,
    is_wanted: impl Fn(&machine::Cell) -> bool,
) -> (Vec<Cell>, bool) {
    let wanted: Vec<&machine::Cell> = state.store.iter().filter(|cell| is_wanted(cell)).collect();
    let shown = &wanted[wanted.len().saturating_sub(room.latest_cells)..];
    let mut is_folded = shown.len() < state.store.len();
    let mut cells = Vec::new();
    for cell in shown {
        let content = if room.folds_in(state) {
            folded(&cell.content)
        } else {
            cell.content.clone()
        };
        let printed = print(&content, 2 * room.cell_characters);
        is_folded |= printed.is_cut || printed.text.chars().count() > room.cell_characters;
        let words: Vec<&str> = cell
            .origin
            .into_iter()
            .chain(cell.is_suspended().then_some("suspended"))
            .collect();
        cells.push(Cell {
            name: cell.variable.name.to_string(),
            content: shortened(&printed.text, room.cell_characters),
            state: (!words.is_empty()).then(|| words.join(", ")),
        });
    }
    (cells, is_folded)
}

/// A command with its proof marked, and whether anything was left out.
fn marked(command: &Tree, state: &State, room: &Room) -> (Marked, bool) {
    let command = room.command(command, state);
    let proof = print(command.part(0), room.command_bytes);
    let context = print(command.part(1), room.command_bytes);
    let is_folded = proof.is_cut || context.is_cut || room.folds_in(state);
    (
        Marked("⟨".to_owned(), proof.text, format!(" ‖ {}⟩", context.text)),
        is_folded,
    )
}

/// How the trace ends, if it ends here.
fn ending(state: &State) -> Option<Ending> {
    if let Err(fault) = state.command.check_bounds(state.nesting) {
        return Some(Ending {
            is_normal: false,
            sentence: format!("A limit ends the trace: {}.", fault.message),
        });
    }
    let is_final = !state.clone().step();
    is_final.then(|| Ending {
        is_normal: true,
        sentence: "No rule applies, so this command is final.".to_owned(),
    })
}

impl Session<'_> {
    fn origin(&self, command: &Tree) -> Option<Span> {
        [command.part(0).at, command.part(1).at]
            .into_iter()
            .find(|&at| at != Location::default())
            .map(|at| self.reporter.texts.span(at))
    }

    /// The step that led from `before` to this state, in the run of a phrase.
    pub(super) fn describe(
        &self,
        rule: Transition,
        before: &Tree,
        state: &State,
        formula: Option<String>,
        phrase: &Span,
    ) -> Step {
        let (cells, _) = store(state, &REPORTED, |_| true);
        let mut step = Step::default();
        step.rule = rule.wording().0.to_owned();
        step.reason = reason(rule, state);
        step.term = print(
            &REPORTED.command(&state.command, state),
            REPORTED.command_bytes,
        )
        .text;
        step.type_ = formula;
        step.redex = print(&REPORTED.command(before, state), REPORTED.command_bytes).text;
        step.result = step.term.clone();
        step.span = self.origin(before).unwrap_or_else(|| phrase.clone());
        step.store = (!cells.is_empty()).then_some(cells);
        step
    }

    pub fn steppable(&self) -> Vec<Steppable> {
        let runs = self.topics.iter().filter(
            |topic| matches!(topic.phrase, Phrase::Act(action, ..) if action != Action::Translate),
        );
        runs.map(|topic| Steppable {
            span: self.reporter.texts.span(topic.at),
            text: shortened(self.reporter.texts.text(topic.at), LONGEST_TITLE),
        })
        .collect()
    }

    /// Runs a program up to the phrase at `phrase`. Returns `false` if that phrase cannot be run.
    pub fn begin_trace(&mut self, source: &str, phrase: &Span) -> bool {
        self.wanted = Some(phrase.clone());
        self.report_on(source, Mode::Run);
        self.trace.is_some()
    }

    /// Stops the program here if this is the phrase that a viewer wants. No phrase needs the run of another.
    pub(super) fn pause_at(&mut self, state: &State, answer: &Answer) -> bool {
        if self.wanted.as_ref() == Some(&answer.span) {
            self.trace = Some(Trace {
                state: state.clone(),
                timeline: Timeline::new(state),
                formula: answer.type_.clone(),
            });
        }
        self.wanted.is_some()
    }

    /// Moves to a position of the trace, or as near to it as the trace goes, and shows that.
    pub fn seek(&mut self, position: u32, is_brief: bool, _width: usize) -> Option<Moment> {
        let Trace {
            state, timeline, ..
        } = self.trace.as_mut()?;
        timeline.seek(state, position);
        let position = timeline.position();
        timeline.seek(state, position.saturating_sub(1));
        let earlier = state.store.clone();
        timeline.seek(state, position);
        let Trace {
            state,
            timeline,
            formula,
        } = self.trace.as_ref()?;
        let room = if is_brief { &BRIEF } else { &GENEROUS };
        let (after, is_command_folded) = marked(&state.command, state, room);
        let is_whole = !is_brief || state.store.len() <= LARGEST_WHOLE_STORE;
        let (store, is_store_folded) = store(state, room, |cell| {
            let is_same = |old: &machine::Cell| {
                old.variable.id == cell.variable.id && Rc::ptr_eq(&old.content, &cell.content)
            };
            is_whole || state.command.mentions(&cell.variable) || !earlier.iter().any(is_same)
        });
        let (furthest, has_reached_end) = timeline.extent();
        let ending = ending(state);
        let mut moment = Moment {
            position: timeline.position(),
            furthest,
            is_complete: has_reached_end || ending.is_some(),
            type_before: formula.clone(),
            after,
            type_: formula.clone(),
            store,
            is_folded: is_command_folded || is_store_folded,
            ending,
            ..Moment::default()
        };
        if let Some((rule, before)) = &state.last {
            moment.rule = Some(rule.wording().0.to_owned());
            moment.reason = Some(reason(*rule, state));
            moment.before = Some(marked(before, state, room).0);
            moment.span = self.origin(before);
        }
        Some(moment)
    }

    /// A command makes no calls, so this is the next position.
    pub fn position_after_call(&mut self, position: u32) -> u32 {
        position.saturating_add(1)
    }
}
