//! What `run`, `eval`, `machine` and `cps` do with a subject that has been checked and expanded.
//!
//! Invariant: every step draws on the meter, and leaves a command within the bounds on trees.

use super::Session;
use crate::check::{Typed, is_type};
use crate::form::{Form, Sort};
use crate::machine::{Control, State, loaded, unloaded};
use crate::print::print;
use crate::syntax::Action;
use crate::tree::{Tree, cut, leaf, node, unnamed};
use crate::{Calculus, cps};
use setwise_companion::{Fallible, Meter};
use setwise_report::{Answer, AnswerKind, Mode};

/// A step here costs about this many of the steps that the limit counts, and more with a large state.
const STEP_COST: u64 = 50;

const NO_TRANSLATION_BY_NEED: &str =
    "this is the image by name, which shares nothing, so its answer may differ from that by need";

/// The command that runs a subject. A term `t` is run as the witness of `(t, tt)`.
fn command_for(subject: &Typed) -> Tree {
    let tree = &subject.tree;
    if tree.form == Form::Cut {
        tree.clone()
    } else if is_type(&subject.classifier) {
        let pair = node(
            tree.at,
            Form::Pair(Sort::Index),
            [tree.clone(), leaf(Form::Trivial)],
        );
        cut(&pair, &leaf(Form::Top))
    } else {
        cut(tree, &leaf(Form::Top))
    }
}

/// What a final state gives to `'top`, or else all of it.
fn result(state: &State, is_term: bool) -> Tree {
    if state.control == Control::Head {
        let term = unloaded(&state.command);
        let is_answer = matches!(term.form, Form::Apply(_)) && term.part(0).form == Form::Top;
        return if is_answer {
            term.part(1).clone()
        } else {
            term
        };
    }
    if state.command.part(1).form != Form::Top {
        return state.read_back(&state.command);
    }
    let value = state.read_back(state.command.part(0));
    unnamed(if is_term { value.part(0) } else { &value }).clone()
}

/// The part of a step's cost that grows with the state: a search of the store, or a substitution in an image.
fn weight(state: &State) -> usize {
    if state.control == Control::Head {
        state.command.part(0).size
    } else {
        state.store.len()
    }
}

impl Session<'_> {
    pub(super) fn act(
        &mut self,
        action: Action,
        subject: Typed,
        answer: &mut Answer,
        mode: Mode,
    ) -> Fallible<()> {
        subject.tree.check_bounds(self.limits.nesting)?;
        if self.calculus == Calculus::ByNeed
            && matches!(action, Action::Translate | Action::RunImage)
        {
            answer.note = Some(NO_TRANSLATION_BY_NEED.to_owned());
        }
        let mut command = command_for(&subject);
        let control = match action {
            Action::Translate => return self.translate(&subject, answer),
            Action::Run | Action::Evaluate => Control::BigSteps,
            Action::Machine => Control::machine_of(self.calculus),
            Action::RunImage => {
                command = loaded(&cps::image(self.calculus, &command)?);
                command.check_bounds(self.limits.nesting)?;
                Control::Head
            }
        };
        let mut state = State::new(command, self.calculus, control, self.limits.nesting);
        if mode == Mode::Check || self.pause_at(&state, answer) {
            return Ok(());
        }
        self.run(&mut state, answer, mode)?;
        self.show_value(&result(&state, is_type(&subject.classifier)), answer);
        Ok(())
    }

    fn translate(&self, subject: &Typed, answer: &mut Answer) -> Fallible<()> {
        let nesting = self.limits.nesting.saturating_mul(2);
        let image = cps::image(self.calculus, &subject.tree)?;
        image.check_bounds(nesting)?;
        let type_ = if subject.tree.form == Form::Cut {
            Some(leaf(Form::False))
        } else {
            cps::image_type(self.calculus, &subject.classifier)
        };
        answer.type_ = Some(match type_ {
            Some(type_) => type_.check_bounds(nesting).map(|()| self.shown(&type_))?,
            None => format!("(⟦{}⟧ -> false) -> false", self.shown(&subject.classifier)),
        });
        answer.kind = AnswerKind::Question;
        answer.name = Some("cps".to_owned());
        self.show_value(&image, answer);
        Ok(())
    }

    fn run(&mut self, state: &mut State, answer: &mut Answer, mode: Mode) -> Fallible<()> {
        let mut meter = Meter::new(self.limits);
        answer.steps = (mode == Mode::Trace).then(Vec::new);
        while state.step() {
            state.command.check_bounds(state.nesting)?;
            meter.spend(STEP_COST + weight(state) as u64, &*self.reporter.host)?;
            if let (Some(steps), Some((rule, before))) = (&mut answer.steps, &state.last) {
                let step = self.describe(*rule, before, state, answer.type_.clone(), &answer.span);
                meter.record(steps, step)?;
            }
        }
        state.check_final()
    }

    fn show_value(&self, value: &Tree, answer: &mut Answer) {
        let printed = print(value, self.reporter.room_for_value(&self.limits));
        answer.value = Some(printed.text);
        answer.truncated = printed.is_cut.then_some(true);
    }
}
