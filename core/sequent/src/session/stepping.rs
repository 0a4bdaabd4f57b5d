//! Steps in words, for `trace` and for a viewer that moves through them on demand.

use super::Session;
use crate::machine::{State, Transition};
use crate::print::print;
use crate::syntax::{Action, Phrase};
use crate::tree::Tree;
use setwise_companion::{Location, PhraseTaker, shortened};

use setwise_report::{Answer, Cell, Ending, Marked, Mode, Moment, Replay, Span, Step, Steppable, Timeline};

/// How much is shown: bytes of a command, bytes of a cell, and the latest cells.
const BRIEF: [usize; 3] = [500, 90, 40];
const GENEROUS: [usize; 3] = [50_000, 2000, 300];
const LONGEST_TITLE: usize = 80;

pub(super) struct Trace {
    state: State,
    timeline: Timeline<State>,
    formula: Option<String>,
}

fn reason(rule: Transition, state: &State) -> String {
    let (_, sentence) = rule.wording();
    state.level.map_or_else(
        || sentence.to_owned(),
        |level| format!("{sentence}; control is now at level {}", state.levels()[level]),
    )
}

fn store(state: &State, [_, longest, count]: [usize; 3]) -> Vec<Cell> {
    let describe = |cell: &crate::machine::Cell| {
        let words: Vec<&str> =
            cell.origin.into_iter().chain(cell.is_suspended().then_some("suspended")).collect();
        Cell {
            name: cell.variable.name.to_string(),
            content: shortened(&print(&cell.content, 2 * longest), longest),
            state: Some(words.join(", ")).filter(|words| !words.is_empty()),
        }
    };
    state.store[state.store.len().saturating_sub(count)..].iter().map(describe).collect()
}

/// A command with its proof marked.
fn marked(command: &Tree, longest: usize) -> Marked {
    Marked(
        "⟨".to_owned(),
        print(command.part(0), longest),
        format!(" ‖ {}⟩", print(command.part(1), longest)),
    )
}

impl Session<'_> {
    fn origin(&self, command: &Tree) -> Option<Span> {
        [command.part(0).at, command.part(1).at]
            .into_iter()
            .find(|&at| at != Location::default())
            .map(|at| self.reporter.texts.span(at))
    }

    pub(super) fn describe(&self, state: &State, formula: Option<String>) -> Step {
        let mut step = Step::default();
        let Some((rule, before)) = &state.last else { return step };
        (step.rule, step.reason, step.term, step.type_) =
            (rule.wording().0.to_owned(), reason(*rule, state), print(&state.command, GENEROUS[0]), formula);
        (step.redex, step.result) = (print(before, GENEROUS[0]), step.term.clone());
        step.span = self
            .origin(before)
            .or_else(|| self.topics.last().map(|topic| self.reporter.texts.span(topic.at)))
            .unwrap_or_default();
        step.store = Some(store(state, GENEROUS)).filter(|cells| !cells.is_empty());
        step
    }

    pub fn steppable(&self) -> Vec<Steppable> {
        let runs = self
            .topics
            .iter()
            .filter(|topic| matches!(topic.phrase, Phrase::Act(action, ..) if action != Action::Translate));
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
        let Trace { state, timeline, .. } = self.trace.as_mut()?;
        timeline.seek(state, position);
        let (Trace { state, timeline, formula }, size) =
            (self.trace.as_ref()?, if is_brief { BRIEF } else { GENEROUS });
        let mut moment = Moment {
            position: timeline.position(),
            type_: formula.clone(),
            type_before: formula.clone(),
            ..Moment::default()
        };
        (moment.after, moment.store) = (marked(&state.command, size[0]), store(state, size));
        moment.is_folded = state.store.len() > size[2]
            || moment
                .store
                .iter()
                .map(|cell| &cell.content)
                .chain([&moment.after.text()])
                .any(|text| text.contains('…'));
        if let Some((rule, before)) = &state.last {
            (moment.rule, moment.reason) = (Some(rule.wording().0.to_owned()), Some(reason(*rule, state)));
            (moment.before, moment.span) = (Some(marked(before, size[0])), self.origin(before));
        }
        moment.ending = (!state.clone().advance()).then(|| match state.command.check_bounds(state.nesting) {
            Ok(()) => {
                Ending { is_normal: true, sentence: "No rule applies, so this command is final.".to_owned() }
            }
            Err(fault) => {
                Ending { is_normal: false, sentence: format!("A limit ends the trace: {}.", fault.message) }
            }
        });
        (moment.furthest, moment.is_complete) =
            (timeline.extent().0, timeline.extent().1 || moment.ending.is_some());
        Some(moment)
    }

    /// A command makes no calls, so this is the next position.
    pub fn position_after_call(&mut self, position: u32) -> u32 {
        position.saturating_add(1)
    }
}
