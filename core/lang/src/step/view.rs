//! What is shown of a state: its text, its store, and its type (Theorem 5.19).

use super::print::{Folding, TermPrinter};
use super::rules::Rule;
use super::{Context, End, State, Stepper};
use crate::eval::Code;
use crate::excerpt::abridge;
use crate::legacy::{Form, Term};
use crate::runtime::{Runtime, Stop};
use crate::typing::Checker;
use crate::value::Value;
use setwise_report::{Cell, Ending, Moment, Replay, Step};
use setwise_types::Type;

/// Further out than this, a frame keeps the type that it had if that still holds. The type of a deep term
/// may then not be the least, but it never widens, and a step does not cost the whole depth.
const EXACT_FRAMES: usize = 200;
const MOST_CELLS: usize = 200;

pub(crate) struct Viewer<'a, 'h> {
    pub(crate) runtime: &'a mut Runtime<'h>,
    pub(crate) code: &'a Code,
}

impl Viewer<'_, '_> {
    fn type_of(&mut self, context: &Context, focus: &Term) -> Option<Type> {
        self.runtime.program.types.set_budget(self.runtime.limits.type_work);
        let mut checker = Checker::new(&mut self.runtime.program);
        let mut type_ = checker.infer(focus).ok()?;
        let mut holes = Vec::new();
        for (index, frame) in context.frames().enumerate() {
            if let Some((tried, whole)) = frame.typed.get()
                && (tried == type_ || index > EXACT_FRAMES && checker.is_subtype(type_, tried))
            {
                type_ = whole;
                break;
            }
            holes.push(type_);
            type_ = checker
                .infer(&frame.filled(focus.rewritten(Form::Constant(Value::NIL, type_), Vec::new())))
                .ok()?;
        }
        context.frames().zip(holes).for_each(|(frame, hole)| frame.typed.set(Some((hole, type_))));
        Some(type_)
    }

    fn type_text(&mut self, context: &Context, focus: &Term) -> Option<String> {
        self.type_of(context, focus).map(|type_| self.runtime.program.print(type_))
    }

    /// The references that the printed terms lead to, and those that the program declared.
    fn store(&self, printer: &TermPrinter<'_>, state: &State) -> Vec<Cell> {
        for global in &self.runtime.program.globals {
            global
                .value
                .iter()
                .filter_map(Value::as_reference)
                .for_each(|reference| drop(printer.reference_name(reference)));
        }
        let touched = state.last.as_ref().and_then(|last| match (&last.rule, &last.redex.form) {
            (Rule::Access(is_written), _) => {
                Some((self.runtime.last_reference, if *is_written { "written" } else { "read" }))
            }
            (_, Form::ByType(crate::legacy::ByType::NewReference, ..)) => {
                Some((self.runtime.reference_count, "new"))
            }
            _ => None,
        });
        let mut cells = Vec::new();
        while let Some(reference) =
            { printer.references.borrow().get_index(cells.len()).map(|entry| entry.1.clone()) }
            && cells.len() < MOST_CELLS
        {
            let content = printer.value(&reference.content.borrow().clone());
            let state =
                touched.filter(|touched| touched.0 == reference.number).map(|touched| touched.1.to_owned());
            cells.push((
                reference.number,
                Cell { name: printer.reference_name(&reference).0, content, state },
            ));
        }
        cells.sort_by_key(|cell| cell.0);
        cells.into_iter().map(|cell| cell.1).collect()
    }

    /// Bindings that give the invented names of references a meaning, so that a term reads back.
    fn store_bindings(&self, printer: &TermPrinter<'_>) -> String {
        let mut references: Vec<_> = printer.references.borrow().values().cloned().collect();
        references.sort_by_key(|reference| reference.number);
        let mut bindings = String::new();
        for reference in references.iter().filter(|reference| !printer.reference_name(reference).1) {
            let own = TermPrinter::new(&self.runtime.program, self.code, Folding::NONE);
            let content = own.value(&reference.content.borrow().clone());
            let looks_ahead = own.references.borrow().keys().any(|&number| number >= reference.number);
            let (name, type_) = (printer.reference_name(reference).0, printer.written(reference.annotation));
            bindings += &format!(
                "let {name} = ref {type_} ({}) in ",
                if looks_ahead { "raise `later" } else { &content }
            );
        }
        bindings
    }

    /// The step that led to a state, in full.
    pub(crate) fn step(&mut self, state: &State) -> Step {
        let mut step = Step::default();
        let Some(last) = &state.last else { return step };
        let (rule, reason) = self.explain(last);
        (step.rule, step.reason, step.type_) =
            (rule.to_owned(), reason, self.type_text(&last.context, &last.result));
        let printer = TermPrinter::new(&self.runtime.program, self.code, Folding::NONE);
        let after = printer.in_context(&last.context, &last.result, usize::MAX / 2);
        step.store = Some(self.store(&printer, state)).filter(|cells| !cells.is_empty());
        (step.term, step.redex) = (self.store_bindings(&printer) + &after.text(), printer.line(&last.redex));
        (step.result, step.span) = (after.1, self.runtime.program.sources.span(last.redex.at));
        step.output =
            self.runtime.output.get(last.output_start..).filter(|text| !text.is_empty()).map(str::to_owned);
        step
    }

    /// A state as a viewer shows it, apart from its position.
    pub(crate) fn moment(&mut self, state: &State, is_brief: bool, width: usize) -> Moment {
        let mut moment =
            Moment { output: self.runtime.output.clone(), ending: self.ending(state), ..Moment::default() };
        let (context, focus) =
            state.last.as_ref().map_or((&state.context, &state.focus), |last| (&last.context, &last.result));
        let shorten = |text: String| if is_brief { abridge(text) } else { text };
        moment.type_ = self.type_text(context, focus).map(shorten);
        if let Some(last) = &state.last {
            let (rule, reason) = self.explain(last);
            (moment.rule, moment.reason) = (Some(rule.to_owned()), Some(reason));
            moment.type_before = self.type_text(context, &last.redex).map(shorten);
            moment.span = Some(self.runtime.program.sources.span(last.redex.at));
        }
        let printer = TermPrinter::new(
            &self.runtime.program,
            self.code,
            if is_brief { Folding::BRIEF } else { Folding::GENEROUS },
        );
        moment.before = state.last.as_ref().map(|last| printer.in_context(context, &last.redex, width));
        moment.after = printer.in_context(context, focus, width);
        moment.store = self.store(&printer, state);
        moment.is_folded = printer.has_folded.get();
        moment
    }

    /// How the trace ends, if it ends here. The next step is tried, and then undone.
    fn ending(&mut self, state: &State) -> Option<Ending> {
        let mut stepper = Stepper { runtime: self.runtime, code: self.code, state: &mut state.clone() };
        let (snapshot, touched) = (stepper.save(), stepper.runtime.last_reference);
        let outcome = stepper.step();
        stepper.restore(&snapshot);
        self.runtime.last_reference = touched;
        let (is_normal, sentence) = match outcome.err()? {
            End::Value(_) => (true, "This is a value, so there is no further step.".to_owned()),
            End::Stop(Stop::Raise(_), _) => {
                (false, "Nothing catches the exception, so the phrase ends here.".to_owned())
            }
            End::Stop(Stop::Exit(status), _) => {
                (true, format!("The program exits with the status {status}."))
            }
            End::Stop(Stop::Problem(problem), _) => {
                (false, format!("A limit ends the trace: {}.", problem.headline()))
            }
            End::Stop(Stop::Stuck, _) => (false, self.stuck(&state.focus)),
        };
        Some(Ending { is_normal, sentence })
    }

    pub(crate) fn stuck_sentence(&self, state: &State) -> String {
        self.stuck(&state.focus)
    }
}
