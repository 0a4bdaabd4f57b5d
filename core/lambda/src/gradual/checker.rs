//! Type checking by consistency, which inserts a cast wherever two types are consistent but not equal.
//!
//! It follows Siek, Vitousek, Cimini and Boyland, "Refined Criteria for Gradual Typing".

use crate::casts::{Cast, Semantics};
use crate::derivation::node;
use crate::gradual_type::Type;
use crate::operator::Precedence;
use crate::print::quote;
use crate::term::{Form, Term, term};
use setwise_companion::{Budget, Fallible, Fault, Location};
use setwise_report::{Code, Derivation};

/// Names can build on each other, and so make types deeper and larger than any source.
const DEEPEST_TYPE: usize = 1000;
const DEEPEST_NODE: usize = 60;

pub(crate) struct Checker {
    semantics: Semantics,
    scope: Vec<Type>,
    pub(super) budget: Budget,
    /// For each expression being checked, the premises so far. Only kept on request.
    derivations: Option<Vec<Vec<Derivation>>>,
    /// The type of each expression, kept on the same request.
    pub(crate) types: Vec<(Location, Type)>,
    pub(crate) casts: usize,
}

fn size(type_: &Type, budget: &mut Budget) -> Fallible<()> {
    budget.spend(8)?;
    if let Type::Arrow(sides) = type_ {
        sides.iter().try_for_each(|side| size(side, budget))
    } else {
        Ok(())
    }
}

impl Checker {
    pub(crate) fn new(semantics: Semantics, budget: Budget, explains: bool) -> Self {
        Self {
            semantics,
            scope: Vec::new(),
            budget,
            derivations: explains.then(|| vec![Vec::new()]),
            types: Vec::new(),
            casts: 0,
        }
    }

    /// `None` unless they were asked for.
    pub(crate) fn into_derivations(self) -> Option<Vec<Derivation>> {
        self.derivations?.pop()
    }

    fn note(&mut self, derivation: impl FnOnce() -> Derivation) {
        if let Some(level) = self
            .derivations
            .as_mut()
            .and_then(|levels| levels.last_mut())
        {
            level.push(derivation());
        }
    }

    fn cast(
        &mut self,
        (inner, found): (Term, Type),
        wanted: &Type,
        message: &str,
    ) -> Fallible<Term> {
        if found == *wanted {
            return Ok(inner);
        }
        let holds = found.meet(wanted).is_some();
        let sentence = if holds {
            "The types agree wherever both are known, so a cast is inserted to check the rest."
        } else {
            "The types differ in a part that both know."
        };
        self.note(|| {
            node(
                &format!("{found} ~ {wanted}"),
                "consistency",
                sentence,
                Some(holds),
                Vec::new(),
            )
        });
        if !holds {
            return Err(Fault::new(Code::Type, inner.at, message)
                .with("expected", wanted.to_string(), true)
                .with("found", found.to_string(), true));
        }
        self.casts += 1;
        Ok(term(
            inner.at,
            Form::Cast(Cast::new(self.semantics, inner.at, found, wanted.clone())),
            vec![inner],
        ))
    }

    fn check(&mut self, written: &Term, wanted: &Type, message: &str) -> Fallible<Term> {
        self.infer(written)
            .and_then(|typed| self.cast(typed, wanted, message))
    }

    fn under(&mut self, bound: Type, body: &Term) -> Fallible<(Term, Type)> {
        self.scope.push(bound);
        let typed = self.infer(body);
        self.scope.pop();
        typed
    }

    /// The term with its casts, and its type.
    pub(crate) fn infer(&mut self, written: &Term) -> Fallible<(Term, Type)> {
        self.derivations
            .iter_mut()
            .for_each(|levels| levels.push(Vec::new()));
        let typed = self
            .rule(written)
            .and_then(|typed| size(&typed.1, &mut self.budget).map(|()| typed));
        if self.derivations.is_some() {
            self.record(written, typed.as_ref().ok().map(|typed| &typed.1));
        }
        typed
    }

    #[inline(never)]
    fn record(&mut self, written: &Term, type_: Option<&Type>) {
        let (rule, sentence) = match written.form {
            Form::Function(..) => (
                "function",
                "A parameter has the type that it declares, or else ‘?’.",
            ),
            Form::Apply => (
                "application",
                "The argument must be consistent with the domain. A callee of type ‘?’ counts as ‘? -> ?’.",
            ),
            Form::Binary(_) => ("operator", "Both operands must be consistent with ‘Int’."),
            Form::If => (
                "if",
                "The branches must be consistent, and the result combines what is known of each.",
            ),
            Form::Let(_) | Form::Recursive(..) => ("let", "A name has the type of its definition."),
            Form::Ascribe(_) => (
                "ascription",
                "The expression must be consistent with the type that is written.",
            ),
            Form::Variable(..) | Form::Global(..) => ("name", ""),
            Form::Integer(_) | Form::Boolean(_) => ("constant", ""),
            // These are no part of any source, and `rule` has refused them.
            Form::Cast(_) | Form::Known(_) | Form::Arbitrary(_) | Form::Watched(_) => {
                ("no rule", "")
            }
        };
        self.types
            .extend(type_.map(|type_| (written.at, type_.clone())));
        let Some(levels) = &mut self.derivations else {
            return;
        };
        let Some(mut premises) = levels.pop() else {
            return;
        };
        if levels.len() >= DEEPEST_NODE {
            premises.clear();
        }
        let judgement = format!(
            "{} : {}",
            quote(written),
            type_.map_or("no type".to_owned(), Type::to_string)
        );
        self.note(|| node(&judgement, rule, sentence, Some(type_.is_some()), premises));
    }

    fn rule(&mut self, written: &Term) -> Fallible<(Term, Type)> {
        let parts = &written.parts;
        let (parts, type_) = match &written.form {
            Form::Integer(_) => (Vec::new(), Type::Int),
            Form::Boolean(_) => (Vec::new(), Type::Bool),
            Form::Variable(index, _) => {
                (Vec::new(), self.scope[self.scope.len() - 1 - index].clone())
            }
            Form::Global(_, type_, _) => (parts.clone(), type_.clone()),
            Form::Ascribe(type_) => {
                return Ok((
                    self.check(
                        &parts[0],
                        type_,
                        "this is not consistent with its annotation",
                    )?,
                    type_.clone(),
                ));
            }
            Form::Function(_, declared) => {
                let domain = declared.clone().unwrap_or(Type::Unknown);
                let (body, result) = self.under(domain.clone(), &parts[0])?;
                if result.depth() > DEEPEST_TYPE {
                    return Err(Fault::limit(
                        "nesting",
                        format!("this type is nested more than {DEEPEST_TYPE} levels deep"),
                    ));
                }
                (vec![body], Type::arrow(domain, result))
            }
            Form::Recursive(_, type_) => {
                (vec![self.under(type_.clone(), &parts[0])?.0], type_.clone())
            }
            Form::Let(_) => {
                let (value, bound) = self.infer(&parts[0])?;
                self.under(bound, &parts[1])
                    .map(|(body, type_)| (vec![value, body], type_))?
            }
            Form::Binary(operator) => {
                let message = format!("‘{}’ needs integers", operator.sign());
                let operands = parts
                    .iter()
                    .map(|part| self.check(part, &Type::Int, &message));
                let type_ = if operator.precedence() == Precedence::Comparison {
                    Type::Bool
                } else {
                    Type::Int
                };
                (operands.collect::<Fallible<_>>()?, type_)
            }
            Form::Apply => self.application(&parts[0], &parts[1])?,
            Form::If => self.conditional(parts)?,
            Form::Cast(_) | Form::Known(_) | Form::Arbitrary(_) | Form::Watched(_) => {
                return Err(Fault::internal(
                    written.at,
                    "a form that only runs was found in the source",
                ));
            }
        };
        Ok((term(written.at, written.form.clone(), parts), type_))
    }

    #[inline(never)]
    fn application(&mut self, function: &Term, argument: &Term) -> Fallible<(Vec<Term>, Type)> {
        let callee = self.infer(function)?;
        let [domain, result] = if let Type::Arrow(sides) = &callee.1 {
            (**sides).clone()
        } else {
            [Type::Unknown, Type::Unknown]
        };
        let callee = self.cast(
            callee,
            &Type::arrow(domain.clone(), result.clone()),
            "this is applied, but is not a function",
        )?;
        Ok((
            vec![
                callee,
                self.check(
                    argument,
                    &domain,
                    "this argument is not consistent with the function's domain",
                )?,
            ],
            result,
        ))
    }

    #[inline(never)]
    fn conditional(&mut self, parts: &[Term]) -> Fallible<(Vec<Term>, Type)> {
        let condition = self.check(&parts[0], &Type::Bool, "‘if’ needs a Boolean")?;
        let yes = self.infer(&parts[1])?;
        let no = self.infer(&parts[2])?;
        // Without a meet, the cast of the second branch fails.
        let type_ = yes.1.meet(&no.1).unwrap_or_else(|| yes.1.clone());
        let message = "the branches of this ‘if’ are not consistent";
        Ok((
            vec![
                condition,
                self.cast(yes, &type_, message)?,
                self.cast(no, &type_, message)?,
            ],
            type_,
        ))
    }
}
