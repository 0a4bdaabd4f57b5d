//! What a viewer can ask of a session: steps on demand, derivations, and types under the pointer.
//!
//! These serve the page and the command. They are hidden from the documentation and are not promised.

use crate::Session;
use crate::export::{Format, Proof, export_pictures, export_sections, export_steps};
use setwise_report::{
    CompiledMatch, Derivation, Explanation, Hover, Moment, Span, Step, Steppable,
};

/// Opening a node shows about this many more.
const OPENED_AT_ONCE: usize = 4;
const MOST_EXPORTED_STEPS: u32 = 2000;
const LINE_WIDTH: usize = 100;

#[doc(hidden)]
impl Session<'_> {
    /// Gives every built-in name, and the notation, the meaning that it had at first.
    pub fn restore_built_ins(&mut self) {
        self.0.restore_built_ins();
    }

    /// The session as a host language sees it. Only CDuce has such an interface.
    pub fn embedded(&mut self) -> Option<&mut dyn crate::foreign::Embedded> {
        self.0.embedded()
    }

    pub fn steppable(&self) -> Vec<Steppable> {
        self.0.steppable()
    }

    /// Runs a program up to one phrase, whose steps `seek` then shows. `false` if it cannot be reached.
    pub fn begin_trace(&mut self, source: &str, phrase: &Span) -> bool {
        self.0.begin_trace(source, phrase)
    }

    pub fn seek(&mut self, position: u32, is_brief: bool, width: usize) -> Option<Moment> {
        self.0.seek(position, is_brief, width)
    }

    pub fn position_after_call(&mut self, position: u32) -> u32 {
        self.0.position_after_call(position)
    }

    /// The trace that was begun, from its start.
    pub fn export_trace(&mut self, format: Format) -> String {
        let Some(first) = self.seek(0, false, LINE_WIDTH) else {
            return String::new();
        };
        let mut steps = Vec::new();
        let mut is_whole = first.ending.is_some();
        for position in 1..=MOST_EXPORTED_STEPS {
            let Some(moment) = self.seek(position, false, LINE_WIDTH).filter(|_| !is_whole) else {
                break;
            };
            // Only the start of a trace has no rule.
            let (Some(rule), Some(reason)) = (moment.rule, moment.reason) else {
                break;
            };
            let mut step = Step::default();
            step.rule = rule;
            step.reason = reason;
            step.term = moment.after.text();
            step.type_ = moment.type_;
            step.store = Some(moment.store);
            is_whole = moment.ending.is_some();
            steps.push(step);
        }
        export_steps(
            &first.after.text(),
            first.type_.as_deref(),
            &steps,
            is_whole,
            format,
        )
    }

    /// The places of the questions and of the failed subtypings.
    pub fn explainable(&self) -> Vec<Span> {
        self.0.explainable()
    }

    pub fn explain(&mut self, place: &Span) -> Option<Explanation> {
        self.0.explain(place)
    }

    pub fn premises(&mut self, key: u32) -> Vec<Derivation> {
        self.0.premises(key, OPENED_AT_ONCE)
    }

    /// An explanation with its derivations opened, level by level, as far as the format can show.
    pub fn explain_fully(&mut self, place: &Span, format: Format) -> Option<Explanation> {
        let mut explanation = self.explain(place)?;
        for section in &mut explanation.sections {
            let mut level: Vec<&mut Derivation> = section
                .derivations
                .iter_mut()
                .chain(&mut section.full)
                .collect();
            let mut room = format.most_nodes();
            while !level.is_empty() && room > level.len() {
                room -= level.len();
                for node in &mut level {
                    if let Some(key) = node.more.take() {
                        node.premises = self.0.premises(key, 0);
                    }
                }
                level = level
                    .into_iter()
                    .flat_map(|node| &mut node.premises)
                    .collect();
            }
        }
        Some(explanation)
    }

    pub fn export_explanation(&mut self, place: &Span, format: Format) -> String {
        self.export_proof(place, Proof::Brief, format)
    }

    /// The same with the proofs rule by rule.
    pub fn export_full_explanation(&mut self, place: &Span, format: Format) -> String {
        self.export_proof(place, Proof::Full, format)
    }

    fn export_proof(&mut self, place: &Span, proof: Proof, format: Format) -> String {
        self.explain_fully(place, format)
            .map(|explanation| export_sections(&explanation.sections, proof, format))
            .unwrap_or_default()
    }

    /// The pictures of an explanation, as TikZ.
    pub fn export_pictures(&mut self, place: &Span) -> String {
        self.explain(place)
            .map(|explanation| export_pictures(&explanation.sections))
            .unwrap_or_default()
    }

    pub fn matches(&self) -> Vec<Steppable> {
        self.0.matches()
    }

    pub fn compiled_match(&mut self, place: &Span, sample: Option<&str>) -> Option<CompiledMatch> {
        self.0.compiled_match(place, sample)
    }

    pub fn hover(&mut self, place: &Span) -> Option<Hover> {
        self.0.hover(place)
    }

    /// The words that cannot be names.
    pub fn keywords(&self) -> Vec<&'static str> {
        self.0.keywords()
    }

    /// The names in scope at the end of the program, each with whether it is a type.
    pub fn names(&self) -> Vec<(String, bool)> {
        self.0.names()
    }
}
