//! The reduction rules of the iterators (§10.3.5). Each step takes the first item, and leaves a sequence
//! literal that splices in the iteration of the rest.

use super::Stepper;
use super::context::Context;
use super::reduction::{Contraction, ReductionRule};
use super::rules::Chosen;
use crate::operators::{Iteration, Joint};
use crate::runtime::{Evaluation, Stop};
use crate::term::{Branch, Form, SequencePart, Term, has_tail};
use crate::value::Value;
use setwise_types::Name;
use std::rc::Rc;

/// An iterator's results are kept in one pair of brackets up to this length.
const LONGEST_FLAT_SEQUENCE: usize = 64;

fn item(term: Rc<Term>) -> SequencePart {
    SequencePart {
        joint: Joint::Item,
        term,
    }
}

fn splice(term: Rc<Term>) -> SequencePart {
    SequencePart {
        joint: Joint::Splice,
        term,
    }
}

/// A result in its context. A sequence that is spliced at the end of another goes into that one's brackets.
pub(super) fn plugged(context: &Context, result: &Rc<Term>) -> (Context, Rc<Term>) {
    if let Some(frame) = context.innermost()
        && let Form::Sequence { parts: outer } = &frame.term.form
        && let Form::Sequence { parts: inner } = &result.form
        && frame.hole + 1 == outer.len()
        && outer[frame.hole].joint == Joint::Splice
        && outer.len() < LONGEST_FLAT_SEQUENCE
        && !has_tail(inner)
    {
        let parts = [&outer[..frame.hole], inner].concat();
        return (
            frame.outer.clone(),
            frame.term.rewritten(Form::Sequence { parts }),
        );
    }
    (context.clone(), result.clone())
}

/// The parts that are done, and then the iteration of any `rest`.
fn followed_by(
    term: &Term,
    mut parts: Vec<SequencePart>,
    rest: Value,
    again: impl Fn(Value) -> Rc<Term>,
) -> Rc<Term> {
    if !rest.is_atom(Name::NIL) {
        parts.push(splice(again(rest)));
    }
    if let [
        SequencePart {
            joint: Joint::Splice,
            term: only,
        },
    ] = &parts[..]
    {
        return only.clone();
    }
    term.rewritten(Form::Sequence { parts })
}

impl Stepper<'_, '_> {
    pub(super) fn map_function(
        &mut self,
        term: &Term,
        function: &Rc<Term>,
        sequence: &Term,
    ) -> Evaluation<Contraction> {
        let Some((first, rest)) = self.sequence(sequence)?.split_first() else {
            return Ok(ReductionRule::NoItem {
                iteration: Iteration::Map,
            }
            .giving(term.holding(Value::NIL)));
        };
        // Copying an abstraction would make a new function for each item.
        let is_abstraction = matches!(function.form, Form::Function { .. });
        let function = if is_abstraction {
            function.holding(self.value(function)?)
        } else {
            function.clone()
        };
        let call = term.rewritten(Form::Apply {
            callee: function.clone(),
            argument: term.holding(first),
        });
        let again = |rest| {
            term.rewritten(Form::MapFunction {
                function: function.clone(),
                sequence: term.holding(rest),
            })
        };
        Ok(ReductionRule::MapItem.giving(followed_by(term, vec![item(call)], rest, again)))
    }

    /// Takes the first item of a sequence, or a whole run of items that no branch matches.
    pub(super) fn iterate(
        &mut self,
        term: &Term,
        iteration: Iteration,
        sequence: &Term,
        branches: &[Branch],
    ) -> Evaluation<Contraction> {
        let Some((first, mut rest)) = self.sequence(sequence)?.split_first() else {
            return Ok(ReductionRule::NoItem { iteration }.giving(term.holding(Value::NIL)));
        };
        let again = |rest| {
            term.rewritten(Form::Iterate {
                iteration,
                sequence: term.holding(rest),
                branches: branches.to_vec(),
            })
        };

        if let Some(Chosen { taken, body }) = self.choose(branches, &first, Vec::new())? {
            let parts = if iteration.joint() == Joint::Item {
                vec![item(body)]
            } else if let Form::Sequence { parts } = &body.form
                && !has_tail(parts)
            {
                parts.clone()
            } else {
                vec![splice(body)]
            };
            return Ok(ReductionRule::Item { iteration, taken }
                .giving(followed_by(term, parts, rest, again)));
        }

        let keeps_unmatched = match iteration {
            Iteration::Map => return Err(Stop::Stuck),
            Iteration::Transform | Iteration::From => false,
            Iteration::TreeTransform => true,
        };
        if keeps_unmatched
            && let Value::Element(element) = &first
            && let Some(children) = self.runtime.children_of(&first)?
        {
            let rebuilt = term.rewritten(Form::Element {
                tag: term.holding(element.tag.clone()),
                attributes: term.holding(element.attributes.clone()),
                content: again(children.clone()),
                prefixes: element.prefixes.clone(),
            });
            return Ok(ReductionRule::Descend.giving(followed_by(
                term,
                vec![item(rebuilt)],
                rest,
                again,
            )));
        }

        let mut passed = vec![first];
        while let Some((next, after)) = rest.split_first()
            && self.choose(branches, &next, Vec::new())?.is_none()
            && !(keeps_unmatched && self.runtime.children_of(&next)?.is_some())
        {
            passed.push(next);
            rest = after;
        }
        let rule = ReductionRule::Skip {
            iteration,
            count: passed.len(),
        };
        let parts = match &passed[..] {
            _ if !keeps_unmatched => Vec::new(),
            [only] => vec![item(term.holding(only.clone()))],
            _ => vec![splice(term.holding(Value::sequence(passed)))],
        };
        Ok(rule.giving(followed_by(term, parts, rest, again)))
    }
}
