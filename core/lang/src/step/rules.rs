//! The reduction rules. Operators and built-ins are those of the machine, through the shared runtime.

use super::substitute::substitute;
use super::{Context, Stepper};
use crate::builtins::Builtin;
use crate::dispatch::NO_BRANCH;
use crate::legacy::{ByLabel, ByType, Infix, Joint, Matching, Prefix};
use crate::legacy::{Form, Term, Variable};
use crate::runtime::{Evaluation, Stop};
use crate::value::{Callable, Value};
use setwise_types::{Name, Type};
use std::rc::Rc;

/// An exception that abandons more frames than this shows only the outermost of them.
pub(super) const LONGEST_UNWINDING: usize = 100;
/// An iterator's results are kept in one pair of brackets up to this length.
const LONGEST_FLAT_SEQUENCE: usize = 64;

/// Which branch took a value.
pub(super) struct Choice {
    /// The term that has the branches.
    pub(super) owner: Rc<Term>,
    pub(super) index: usize,
    pub(super) subject: Value,
    pub(super) captures: Vec<Value>,
}

/// A rule, with what its reason needs beyond the redex and the result.
pub(super) enum Rule {
    /// The redex alone says which rule it is.
    Plain,
    Branch(Choice),
    /// An iterator passed over so many items that no branch matches.
    Skip(usize),
    /// `xtransform` went into an element.
    Descend,
    /// An exception abandoned so many frames.
    Unwind(usize),
    /// An operation raised an exception.
    Failure,
    /// A reference was read, or written.
    Access(bool),
}

type Contraction = Evaluation<(Rule, Rc<Term>)>;

/// Puts a sequence that stands at the end of another into that one's brackets.
pub(super) fn spliced(context: &Context, result: &Term) -> Option<(Context, Rc<Term>)> {
    let frame = context.0.as_ref()?;
    let (Form::Sequence(outer), Form::Sequence(inner)) = (&frame.term.form, &result.form) else {
        return None;
    };
    let fits = frame.hole + 1 == outer.len()
        && outer[frame.hole] == Joint::Splice
        && outer.len() < LONGEST_FLAT_SEQUENCE
        && !inner.contains(&Joint::Tail);
    let joined = || {
        frame.term.rewritten(
            Form::Sequence([&outer[..frame.hole], inner].concat().into()),
            [&frame.term.operands[..frame.hole], &result.operands].concat(),
        )
    };
    fits.then(|| (frame.outer.clone(), joined()))
}

fn raising(term: &Term, exception: Value) -> Rc<Term> {
    term.rewritten(
        Form::Apply,
        vec![term.rewritten(Form::Builtin(Builtin::Raise), Vec::new()), term.holding(exception)],
    )
}

impl Stepper<'_, '_> {
    /// Rewrites a term whose strict operands are values.
    pub(super) fn contract(&mut self, term: &Rc<Term>) -> Contraction {
        let values: Vec<Value> = term.operands[..term.strict_operands()]
            .iter()
            .filter_map(|operand| self.value_of(operand))
            .collect();
        let plain = |result: &Rc<Term>| Ok((Rule::Plain, result.clone()));
        let outcome = match (&term.form, &values[..]) {
            (Form::Global(index), _) => self.runtime.program.globals[*index].value.clone().ok_or(Stop::Stuck),
            (Form::Apply, [function, argument]) => return self.apply(term, function, argument),
            (Form::Matching(Matching::Try), _) => return self.handle(term),
            (Form::Matching(Matching::Match | Matching::Let), [subject]) => {
                return self.choose(term, subject, Vec::new())?.ok_or(Stop::Stuck);
            }
            (Form::Matching(_) | Form::MapFunction, [.., sequence]) => return self.iterate(term, sequence),
            (Form::If, [Value::Atom(Name::TRUE)])
            | (Form::Infix(Infix::And), [Value::Atom(Name::TRUE)])
            | (Form::Infix(Infix::Or), [Value::Atom(Name::FALSE)]) => {
                return plain(&term.operands[1]);
            }
            (Form::If, [Value::Atom(Name::FALSE)]) => {
                return plain(term.operands.get(2).unwrap_or(&term.holding(Value::NIL)));
            }
            (Form::Infix(Infix::And | Infix::Or), [Value::Atom(Name::TRUE | Name::FALSE)])
            | (Form::ByType(ByType::Ascribe, ..), _) => return plain(&term.operands[0]),
            (Form::Then, [Value::Atom(Name::NIL)]) => {
                return plain(&match &term.operands[1..] {
                    [last] => last.clone(),
                    rest => term.rewritten(Form::Then, rest.to_vec()),
                });
            }
            (Form::Where(variables), _) => {
                let binding = [(variables[0], term.operands[0].clone())];
                let mut rest: Vec<Rc<Term>> =
                    term.operands[1..].iter().map(|operand| substitute(operand, &binding)).collect();
                return plain(&if rest.len() == 1 {
                    rest.remove(0)
                } else {
                    term.rewritten(Form::Where(variables[1..].into()), rest)
                });
            }
            (Form::Prefix(Prefix::Dereference) | Form::Infix(Infix::Assign), [reference, ..]) => {
                return self.access(term, reference, values.get(1));
            }
            _ => self.operate(term, &values),
        };
        settled(term, outcome, Rule::Plain)
    }

    fn operate(&mut self, term: &Term, values: &[Value]) -> Evaluation {
        let runtime = &mut *self.runtime;
        let sequences = match &term.form {
            Form::Infix(Infix::Concatenate)
            | Form::ByLabel(ByLabel::Attributes, _)
            | Form::ByType(ByType::Children | ByType::Descendants, ..) => values.iter().collect(),
            Form::Sequence(joints) => values
                .iter()
                .zip(joints.iter())
                .filter(|part| *part.1 == Joint::Splice)
                .map(|part| part.0)
                .collect(),
            _ => Vec::new(),
        };
        // Only the start is looked at: going down a whole sequence at every step would take quadratic time.
        if sequences
            .into_iter()
            .any(|value| value.kind() != setwise_types::Kind::Pair && !value.is_atom(Name::NIL))
        {
            return Err(Stop::Stuck);
        }
        match (&term.form, values) {
            (Form::Infix(Infix::And | Infix::Or), _) => Err(Stop::Stuck),
            (Form::Infix(infix), [left, right]) => runtime.infix(*infix, left, right),
            (Form::Prefix(Prefix::Not), [Value::Atom(truth @ (Name::TRUE | Name::FALSE))]) => {
                Ok((*truth == Name::FALSE).into())
            }
            (Form::Prefix(Prefix::Negate), [number]) => runtime.negate(number),
            (Form::ByLabel(operator, label), [value]) => runtime.by_label(*operator, *label, value),
            (Form::Sequence(joints), _) => Ok(crate::value::SequenceBuilder::default()
                .join(joints.iter().copied().zip(values.iter().cloned()))),
            (&Form::ByType(ByType::NewReference, type_, at), [content]) => {
                Ok(runtime.new_reference(content.clone(), type_, at))
            }
            (&Form::ByType(operator, type_, _), [value]) => {
                let test = runtime.automata.for_test(Type::ANY, type_);
                match operator {
                    ByType::Children => runtime.children(value, test),
                    ByType::Descendants => runtime.descendants(value, test),
                    _ => runtime.check(value, type_, test),
                }
            }
            _ => Err(Stop::Stuck),
        }
    }

    /// The body of the first branch that matches, with its captures and any `bindings` substituted.
    /// No static type is assumed, because the program may be one that the checker refused.
    fn choose(
        &mut self,
        owner: &Rc<Term>,
        subject: &Value,
        mut bindings: Vec<(Variable, Rc<Term>)>,
    ) -> Evaluation<Option<(Rule, Rc<Term>)>> {
        let entry = self
            .runtime
            .automata
            .for_branches(Type::ANY, owner.branches.iter().map(|branch| branch.pattern.root));
        let index = match self.runtime.dispatch(entry, subject.clone())? {
            NO_BRANCH => return Ok(None),
            index => index as usize,
        };
        let (branch, captures) =
            (&owner.branches[index], std::mem::take(&mut self.runtime.automata.captures));
        bindings.extend(
            branch
                .pattern
                .variables
                .iter()
                .zip(&captures)
                .map(|(&variable, value)| (variable, owner.holding(value.clone()))),
        );
        Ok(Some((
            Rule::Branch(Choice { owner: owner.clone(), index, subject: subject.clone(), captures }),
            substitute(&branch.body, &bindings),
        )))
    }

    fn apply(&mut self, term: &Term, callee: &Value, argument: &Value) -> Contraction {
        let Value::Function(function) = callee else { return Err(Stop::Stuck) };
        let Some(source) = self.code.source_of(&function.body) else {
            let rule = match function.body {
                Callable::Get(_) | Callable::Set(_) => {
                    Rule::Access(matches!(function.body, Callable::Set(_)))
                }
                _ => Rule::Plain,
            };
            return settled(term, self.runtime.call_primitive(&function.body, argument), rule);
        };
        let itself = if let Form::Function(signature) = &source.form { signature.itself } else { None };
        let bindings = itself.map(|variable| (variable, source.holding(callee.clone())));
        self.choose(&source, argument, Vec::from_iter(bindings))?.ok_or(Stop::Stuck)
    }

    /// `!r` and `r := v` are calls of `r.get` and `r.set` (§10.6), done at once on a real reference.
    fn access(&mut self, term: &Term, reference: &Value, written: Option<&Value>) -> Contraction {
        let known = self.runtime.program.predefined;
        let label = if written.is_some() { known.set } else { known.get };
        let (accessor, argument) =
            (self.runtime.by_label(ByLabel::Select, label, reference)?, written.cloned().unwrap_or_default());
        if reference.as_reference().is_some() {
            return self.apply(term, &accessor, &argument);
        }
        let selection = term.rewritten(Form::ByLabel(ByLabel::Select, label), vec![term.operands[0].clone()]);
        Ok((Rule::Plain, term.rewritten(Form::Apply, vec![selection, term.holding(argument)])))
    }

    fn handle(&mut self, term: &Rc<Term>) -> Contraction {
        let body = &term.operands[0];
        let caught =
            self.raised(body).map(|exception| self.choose(term, &exception, Vec::new())).transpose()?;
        Ok(caught.flatten().unwrap_or_else(|| (Rule::Plain, body.clone())))
    }

    /// Takes the first item of a sequence, or a whole run of items that no branch matches.
    fn iterate(&mut self, term: &Rc<Term>, sequence: &Value) -> Contraction {
        let Some((item, mut rest)) = sequence.split_first() else {
            return if sequence.is_atom(Name::NIL) {
                Ok((Rule::Plain, term.holding(Value::NIL)))
            } else {
                Err(Stop::Stuck)
            };
        };
        let matching = if let Form::Matching(matching) = term.form { Some(matching) } else { None };
        let again = |sequence: Value| {
            let mut again = Term::clone(term);
            again.operands[term.operands.len() - 1] = term.holding(sequence);
            Rc::new(again)
        };
        let is_tree = matching == Some(Matching::TreeTransform);
        let (rule, mut parts) = match matching.map(|_| self.choose(term, &item, Vec::new())).transpose()? {
            None => (
                Rule::Plain,
                vec![(
                    Joint::Item,
                    term.rewritten(Form::Apply, vec![term.operands[0].clone(), term.holding(item)]),
                )],
            ),
            Some(Some((rule, body))) if matching == Some(Matching::Map) => (rule, vec![(Joint::Item, body)]),
            Some(Some((rule, body))) => match &body.form {
                Form::Sequence(joints) if !joints.contains(&Joint::Tail) => {
                    (rule, joints.iter().copied().zip(body.operands.iter().cloned()).collect())
                }
                _ => (rule, vec![(Joint::Splice, body)]),
            },
            Some(None) if matching == Some(Matching::Map) => return Err(Stop::Stuck),
            Some(None)
                if is_tree
                    && let Value::Element(element) = &item
                    && self.runtime.children_of(&item)?.is_some() =>
            {
                let parts = vec![
                    term.holding(element.tag.clone()),
                    term.holding(element.attributes.clone()),
                    again(element.content.clone()),
                ];
                (Rule::Descend, vec![(Joint::Item, term.rewritten(Form::Element, parts))])
            }
            Some(None) => {
                let mut passed = vec![item];
                while let Some((next, after)) = rest.split_first()
                    && self.choose(term, &next, Vec::new())?.is_none()
                    && !(is_tree && self.runtime.children_of(&next)?.is_some())
                {
                    passed.push(next);
                    rest = after;
                }
                let rule = Rule::Skip(passed.len());
                (
                    rule,
                    match &passed[..] {
                        _ if !is_tree => Vec::new(),
                        [only] => vec![(Joint::Item, term.holding(only.clone()))],
                        _ => vec![(Joint::Splice, term.holding(Value::sequence(passed)))],
                    },
                )
            }
        };
        parts.extend((!rest.is_atom(Name::NIL)).then(|| (Joint::Splice, again(rest))));
        Ok((
            rule,
            match &parts[..] {
                [(Joint::Splice, only)] => only.clone(),
                _ => term.rewritten(
                    Form::Sequence(parts.iter().map(|part| part.0).collect()),
                    parts.into_iter().map(|part| part.1).collect(),
                ),
            },
        ))
    }
}

/// An operation's outcome as a term: its value, or `raise v`.
fn settled(term: &Term, outcome: Evaluation, rule: Rule) -> Contraction {
    match outcome {
        Ok(value) => Ok((rule, term.holding(value))),
        Err(Stop::Raise(exception)) => Ok((Rule::Failure, raising(term, exception))),
        Err(stop) => Err(stop),
    }
}

impl crate::eval::Code {
    /// A function of the program's own, as a closed term.
    pub(super) fn source_of(&self, callable: &Callable) -> Option<Rc<Term>> {
        match callable {
            Callable::Term(term) => Some(term.clone()),
            Callable::Closure(routine, values) => {
                let (source, captured) = self.routine_source(*routine);
                let bindings: Vec<_> = captured
                    .iter()
                    .zip(values)
                    .map(|(&variable, value)| (variable, source.holding(value.clone())))
                    .collect();
                Some(substitute(source, &bindings))
            }
            _ => None,
        }
    }
}
