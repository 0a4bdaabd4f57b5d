//! The reduction rules (§5.5, §6.4). Operators and built-ins are the machine's, through the runtime.
//!
//! Invariant: no static type is assumed, because the program may be one that the checker refused.

use super::Stepper;
use super::reduction::{BranchTaken, Contraction, ReductionRule};
use super::substitute::{bindings, substitute};
use crate::builtins::Builtin;
use crate::dispatch::NO_BRANCH;
use crate::operators::{ByLabel, ByType, Infix, Joint, Prefix};
use crate::runtime::{Evaluation, Stop};
use crate::term::{Binding, Branch, Definition, Form, SequencePart, Term, WrittenType};
use crate::value::{Callable, SequenceBuilder, Value, Wrapper};
use setwise_types::{Kind, Name, Type};
use std::rc::Rc;

/// The body of a branch that matched, with its captures substituted.
pub(super) struct Chosen {
    pub(super) taken: BranchTaken,
    pub(super) body: Rc<Term>,
}

/// An operation's outcome as a term: its value, or `raise v`.
fn settled(term: &Term, rule: ReductionRule, outcome: Evaluation) -> Evaluation<Contraction> {
    match outcome {
        Ok(value) => Ok(rule.giving(term.holding(value))),
        Err(Stop::Raise(exception)) => {
            let callee = term.rewritten(Form::Builtin {
                builtin: Builtin::Raise,
            });
            let raise = term.rewritten(Form::Apply {
                callee,
                argument: term.holding(exception),
            });
            let rule = if let ReductionRule::ByType {
                operand,
                written,
                operator: ByType::Check,
            } = rule
            {
                ReductionRule::CheckFailure { operand, written }
            } else {
                ReductionRule::Failure
            };
            Ok(rule.giving(raise))
        }
        Err(stop) => Err(stop),
    }
}

impl Stepper<'_, '_> {
    /// Rewrites a term whose strict operands are values.
    pub(super) fn contract(&mut self, term: &Term) -> Evaluation<Contraction> {
        self.runtime.stepped = Some(term.id);
        match self.rule(term) {
            // A match can raise too, if it cannot tell the type of a function.
            Err(raised @ Stop::Raise(_)) => settled(term, ReductionRule::Failure, Err(raised)),
            outcome => outcome,
        }
    }

    fn rule(&mut self, term: &Term) -> Evaluation<Contraction> {
        match &term.form {
            // These are values, or become one without a step, or are not in a closed and resolved term.
            Form::Constant { .. }
            | Form::Value { .. }
            | Form::Builtin { .. }
            | Form::Function { .. }
            | Form::Tuple { .. }
            | Form::Record { .. }
            | Form::Element { .. }
            | Form::Local { .. }
            | Form::Broken { .. } => Err(Stop::Stuck),
            Form::Global { global } => {
                let defined = self.runtime.global(*global).ok_or(Stop::Stuck)?;
                Ok(ReductionRule::Name.giving(term.holding(defined.value.clone())))
            }
            Form::Sequence { parts } => self.splice(term, parts),
            Form::Apply { callee, argument } => self.apply(term, callee, argument),
            Form::Infix {
                operator,
                left,
                right,
            } => self.infix(term, *operator, left, right),
            Form::Prefix { operator, operand } => self.prefix(term, *operator, operand),
            Form::ByLabel {
                operator,
                operand,
                label,
            } => self.by_label(term, *operator, operand, *label),
            Form::ByType {
                operator,
                operand,
                written,
            } => self.by_type(term, *operator, operand, *written),
            Form::If {
                condition,
                consequence,
                alternative,
            } => {
                let is_true = self.truth(condition)?;
                let taken = if is_true {
                    Some(consequence)
                } else {
                    alternative.as_ref()
                };
                let result = taken.cloned().unwrap_or_else(|| term.holding(Value::NIL));
                Ok(ReductionRule::If {
                    is_true,
                    has_else: alternative.is_some(),
                }
                .giving(result))
            }
            Form::Then { statements, result } => self.next_statement(term, statements, result),
            Form::Let { subject, branch } => {
                let Chosen { taken, body } =
                    self.must_choose(std::slice::from_ref(branch), subject, Vec::new())?;
                Ok(ReductionRule::Let { taken }.giving(body))
            }
            Form::Match { subject, branches } => {
                let Chosen { taken, body } = self.must_choose(branches, subject, Vec::new())?;
                Ok(ReductionRule::Match { taken }.giving(body))
            }
            Form::Try { body, branches } => self.handle(body, branches),
            Form::Iterate {
                iteration,
                sequence,
                branches,
            } => self.iterate(term, *iteration, sequence, branches),
            Form::MapFunction { function, sequence } => self.map_function(term, function, sequence),
            Form::Where { definitions, body } => self.next_definition(term, definitions, body),
        }
    }

    pub(super) fn value(&mut self, operand: &Term) -> Evaluation {
        self.value_of(operand).ok_or(Stop::Stuck)
    }

    fn truth(&mut self, operand: &Term) -> Evaluation<bool> {
        let value = self.value(operand)?;
        let is_true = value.is_atom(Name::TRUE);
        if is_true || value.is_atom(Name::FALSE) {
            Ok(is_true)
        } else {
            Err(Stop::Stuck)
        }
    }

    /// Only the start is looked at: going down a whole sequence at every step would take quadratic time.
    pub(super) fn sequence(&mut self, operand: &Term) -> Evaluation {
        let value = self.value(operand)?;
        if value.kind() == Kind::Pair || value.is_atom(Name::NIL) {
            Ok(value)
        } else {
            Err(Stop::Stuck)
        }
    }

    fn splice(&mut self, term: &Term, parts: &[SequencePart]) -> Evaluation<Contraction> {
        let mut values = Vec::new();
        for part in parts {
            let value = match part.joint {
                Joint::Splice => self.sequence(&part.term)?,
                Joint::Item | Joint::Tail => self.value(&part.term)?,
            };
            values.push((part.joint, value));
        }
        Ok(ReductionRule::Splice.giving(term.holding(SequenceBuilder::default().join(values))))
    }

    fn infix(
        &mut self,
        term: &Term,
        operator: Infix,
        left: &Rc<Term>,
        right: &Rc<Term>,
    ) -> Evaluation<Contraction> {
        match operator {
            Infix::Connective(connective) => {
                let is_decided = self.truth(left)? == connective.decisive();
                let result = if is_decided { left } else { right };
                Ok(ReductionRule::Connective {
                    left: left.clone(),
                    is_decided,
                }
                .giving(result.clone()))
            }
            Infix::Arithmetic(operator) => {
                let left = self.value(left)?;
                let right = self.value(right)?;
                let rule = if left.kind() == Kind::Record {
                    ReductionRule::Merge
                } else {
                    ReductionRule::Arithmetic
                };
                settled(term, rule, self.runtime.calculate(operator, &left, &right))
            }
            Infix::Comparison(comparison) => {
                let left = self.value(left)?;
                let right = self.value(right)?;
                settled(
                    term,
                    ReductionRule::Compare,
                    self.runtime
                        .compare(comparison, &left, &right)
                        .map(Value::from),
                )
            }
            Infix::Concatenate => {
                let left = self.sequence(left)?;
                let right = self.sequence(right)?;
                settled(
                    term,
                    ReductionRule::Concatenate,
                    self.runtime.concatenate(left, right),
                )
            }
            Infix::Assign => self.access(
                term,
                left,
                self.runtime.program.predefined.set,
                right.clone(),
            ),
        }
    }

    fn prefix(
        &mut self,
        term: &Term,
        operator: Prefix,
        operand: &Rc<Term>,
    ) -> Evaluation<Contraction> {
        match operator {
            Prefix::Not => {
                Ok(ReductionRule::Not.giving(term.holding((!self.truth(operand)?).into())))
            }
            Prefix::Negate => {
                let number = self.value(operand)?;
                settled(
                    term,
                    ReductionRule::Arithmetic,
                    self.runtime.negate(&number),
                )
            }
            Prefix::Dereference => self.access(
                term,
                operand,
                self.runtime.program.predefined.get,
                term.holding(Value::NIL),
            ),
        }
    }

    fn by_label(
        &mut self,
        term: &Term,
        operator: ByLabel,
        operand: &Term,
        label: Name,
    ) -> Evaluation<Contraction> {
        let value = match operator {
            ByLabel::Select | ByLabel::Remove => self.value(operand)?,
            ByLabel::Attributes => self.sequence(operand)?,
        };
        settled(
            term,
            ReductionRule::ByLabel { operator, label },
            self.runtime.by_label(operator, label, &value),
        )
    }

    fn by_type(
        &mut self,
        term: &Term,
        operator: ByType,
        operand: &Rc<Term>,
        written: WrittenType,
    ) -> Evaluation<Contraction> {
        let rule = ReductionRule::ByType {
            operator,
            operand: operand.clone(),
            written,
        };
        let outcome = match operator {
            ByType::Ascribe => return Ok(rule.giving(operand.clone())),
            ByType::NewReference => self
                .value(operand)
                .and_then(|content| self.runtime.new_reference(content, written)),
            ByType::Cast(cast) => self
                .value(operand)
                .and_then(|value| self.runtime.cast(value, cast)),
            ByType::Check => {
                let test = self.runtime.test_for(written.type_);
                self.value(operand)
                    .and_then(|value| self.runtime.check(&value, written.type_, test))
            }
            ByType::Validate => self
                .value(operand)
                .and_then(|value| self.runtime.validate(&value, written)),
            ByType::Is => {
                let test = self.runtime.test_for(written.type_);
                self.value(operand)
                    .and_then(|value| self.runtime.is_member(value, test))
            }
            ByType::Children => {
                let test = self.runtime.test_for(written.type_);
                self.sequence(operand)
                    .and_then(|sequence| self.runtime.children(&sequence, test))
            }
            ByType::KeepLabels => {
                let labels = self.runtime.program.listed_labels(written.type_);
                self.value(operand)
                    .and_then(|record| self.runtime.keep_labels(&record, &labels))
            }
            ByType::KeepFields => {
                let test = self.runtime.test_for(written.type_);
                self.value(operand)
                    .and_then(|record| self.runtime.keep_fields_in(&record, test))
            }
            ByType::Descendants => {
                let test = self.runtime.test_for(written.type_);
                self.sequence(operand)
                    .and_then(|sequence| self.runtime.descendants(&sequence, test))
            }
        };
        settled(term, rule, outcome)
    }

    fn next_statement(
        &mut self,
        term: &Term,
        statements: &[Rc<Term>],
        result: &Rc<Term>,
    ) -> Evaluation<Contraction> {
        let (done, rest) = statements.split_first().ok_or(Stop::Stuck)?;
        if !self.value(done)?.is_atom(Name::NIL) {
            return Err(Stop::Stuck);
        }
        Ok(ReductionRule::Then.giving(if rest.is_empty() {
            result.clone()
        } else {
            term.rewritten(Form::Then {
                statements: rest.to_vec(),
                result: result.clone(),
            })
        }))
    }

    fn next_definition(
        &mut self,
        term: &Term,
        definitions: &[Definition],
        body: &Rc<Term>,
    ) -> Evaluation<Contraction> {
        let (first, later) = definitions.split_first().ok_or(Stop::Stuck)?;
        let binding = Binding {
            variable: first.variable,
            value: self.value(&first.value)?,
        };
        let rest = if later.is_empty() {
            body.clone()
        } else {
            term.rewritten(Form::Where {
                definitions: later.to_vec(),
                body: body.clone(),
            })
        };
        Ok(ReductionRule::Where {
            value: first.value.clone(),
        }
        .giving(substitute(&rest, &[binding])))
    }

    /// The first branch that matches, with its captures and the `outer` bindings substituted.
    pub(super) fn choose(
        &mut self,
        branches: &[Branch],
        subject: &Value,
        mut outer: Vec<Binding>,
    ) -> Evaluation<Option<Chosen>> {
        let roots = branches.iter().map(|branch| branch.pattern.root);
        let entry = self.runtime.automata.for_branches(Type::ANY, roots);
        let index = match self.runtime.dispatch(entry, subject.clone())? {
            NO_BRANCH => return Ok(None),
            index => index as usize,
        };
        let Branch { pattern, body } = &branches[index];
        let captures = std::mem::take(&mut self.runtime.automata.captures);
        outer.extend(bindings(&pattern.variables, &captures));
        let taken = BranchTaken {
            pattern: pattern.clone(),
            index,
            branch_count: branches.len(),
            subject: subject.clone(),
            captures,
        };
        Ok(Some(Chosen {
            taken,
            body: substitute(body, &outer),
        }))
    }

    fn must_choose(
        &mut self,
        branches: &[Branch],
        subject: &Term,
        outer: Vec<Binding>,
    ) -> Evaluation<Chosen> {
        let subject = self.value(subject)?;
        self.choose(branches, &subject, outer)?.ok_or(Stop::Stuck)
    }

    fn apply(
        &mut self,
        term: &Term,
        callee: &Rc<Term>,
        argument: &Rc<Term>,
    ) -> Evaluation<Contraction> {
        let value = self.value(callee)?;
        let Value::Function(called) = &value else {
            return Err(Stop::Stuck);
        };
        let rule = match &called.body {
            Callable::Closure { function, captured } => {
                let function = self.runtime.program.function(*function).clone();
                self.runtime.stepped = Some(function.term);
                let mut outer = bindings(&function.free, captured);
                outer.extend(function.signature.itself.map(|variable| Binding {
                    variable,
                    value: value.clone(),
                }));
                let Chosen { taken, body } =
                    self.must_choose(&function.branches, argument, outer)?;
                return Ok(ReductionRule::Call {
                    callee: callee.clone(),
                    taken,
                }
                .giving(body));
            }
            Callable::Wrapped(wrapper) => return self.unwrap(term, wrapper, argument),
            Callable::Get(_) => ReductionRule::Read,
            Callable::Set(_) => ReductionRule::Write {
                content: argument.clone(),
            },
            Callable::Builtin {
                builtin: Builtin::Print(_),
                ..
            } => ReductionRule::Print {
                text: argument.clone(),
            },
            Callable::Builtin { .. } | Callable::Foreign(_) => ReductionRule::Builtin,
        };
        let argument = self.value(argument)?;
        settled(
            term,
            rule,
            self.runtime.call_primitive(&called.body, &argument),
        )
    }

    fn unwrap(
        &mut self,
        term: &Term,
        wrapper: &Wrapper,
        argument: &Rc<Term>,
    ) -> Evaluation<Contraction> {
        let value = self.value(argument)?;
        let checks = self.runtime.checks_of_call(wrapper, &value)?;
        let casts = &self.runtime.program.casts;
        let checked = |term: Rc<Term>, cast| term.under_cast(cast, casts.get(cast).target.into());
        let call = term.rewritten(Form::Apply {
            callee: term.holding(wrapper.inner.clone()),
            argument: checks.argument.into_iter().fold(argument.clone(), checked),
        });
        Ok(ReductionRule::Unwrap.giving(checks.result.into_iter().rfold(call, checked)))
    }

    /// `!r` and `r := v` are calls of `r.get` and `r.set` (§10.6), done at once on a real reference.
    fn access(
        &mut self,
        term: &Term,
        reference: &Rc<Term>,
        label: Name,
        argument: Rc<Term>,
    ) -> Evaluation<Contraction> {
        let value = self.value(reference)?;
        let accessor = self.runtime.by_label(ByLabel::Select, label, &value)?;
        if value.as_reference().is_some() {
            return self.apply(term, &term.holding(accessor), &argument);
        }
        let callee = term.rewritten(Form::ByLabel {
            operator: ByLabel::Select,
            operand: reference.clone(),
            label,
        });
        Ok(ReductionRule::Accessor.giving(term.rewritten(Form::Apply { callee, argument })))
    }

    fn handle(&mut self, body: &Rc<Term>, branches: &[Branch]) -> Evaluation<Contraction> {
        let Some(exception) = self.raised(body) else {
            return Ok(ReductionRule::NothingToCatch.giving(body.clone()));
        };
        Ok(match self.choose(branches, &exception, Vec::new())? {
            Some(Chosen { taken, body }) => ReductionRule::Catch { taken }.giving(body),
            None => ReductionRule::PassOn.giving(body.clone()),
        })
    }
}
