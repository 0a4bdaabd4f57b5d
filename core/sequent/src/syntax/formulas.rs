//! Types and formulas.

use super::{Local, Parser, Token};
use crate::check::Kind;
use crate::connectives::{CONNECTIVES, Connective};
use crate::form::{Form, Variable};
use crate::tree::{Scope, Tree, leaf};
use setwise_companion::Fallible;
use setwise_report::Code;

fn unused(body: Tree) -> Scope {
    Scope {
        binders: vec![Variable::fresh("_")],
        body,
    }
}

impl Parser<'_> {
    pub(super) fn type_(&mut self) -> Fallible<Tree> {
        self.nested(|parser| {
            let first = parser.tokens.position;
            let simple = match () {
                () if parser.tokens.eat("nat") => parser.build::<Tree>(first, Form::Nat, [])?,
                () if parser.tokens.eat("(") => parser.closed(")", Self::type_)?,
                () => parser.reference(&[Kind::Type], "a type")?,
            };
            if parser.tokens.eat("->") {
                parser
                    .type_()
                    .and_then(|result| parser.build(first, Form::Arrow, [simple, result]))
            } else {
                Ok(simple)
            }
        })
    }

    /// A type or a formula.
    pub(super) fn annotation(&mut self) -> Fallible<Tree> {
        self.attempt(Self::type_).or_else(|_| self.formula())
    }

    pub(super) fn formula(&mut self) -> Fallible<Tree> {
        self.connected(0)
    }

    fn connected(&mut self, level: usize) -> Fallible<Tree> {
        let Some(Connective { form, token, .. }) = CONNECTIVES.into_iter().nth(level) else {
            return self.nested(Self::simple_formula);
        };
        let first = self.tokens.position;
        let left = self.connected(level + 1)?;
        if !self.tokens.eat(token) {
            return Ok(left);
        }
        let right = self.nested(|parser| parser.connected(level))?;
        let right = if form == Form::Product {
            unused(right)
        } else {
            right.into()
        };
        self.build(first, form, [left.into(), right])
    }

    fn simple_formula(&mut self) -> Fallible<Tree> {
        let first = self.tokens.position;
        if let Some((_, form)) = [
            ("forall", Form::Forall),
            ("exists", Form::Exists),
            ("pi", Form::Product),
        ]
        .into_iter()
        .find(|entry| self.tokens.eat(entry.0))
        {
            let mut binders = vec![self.binder(Kind::Proof)?];
            while !self.tokens.eat(":") {
                binders.push(self.binder(Kind::Proof)?);
            }
            let domain = self.closed(
                ".",
                if form == Form::Product {
                    Self::formula
                } else {
                    Self::type_
                },
            )?;
            let Scope {
                binders: variables,
                body,
            } = self.under(binders, Self::formula)?;
            return variables.into_iter().try_rfold(body, |body, variable| {
                self.build(
                    first,
                    form.clone(),
                    [
                        domain.clone().into(),
                        Scope {
                            binders: vec![variable],
                            body,
                        },
                    ],
                )
            });
        }
        match self.tokens.peek() {
            _ if self.tokens.eat("nu") => {
                let binders = vec![
                    self.binder(Kind::Predicate)?,
                    self.expect("(")?.binder(Kind::Proof)?,
                ];
                let index = self.expect(":=")?.closed(")", Self::proof)?;
                let body = self.expect(".")?.under(binders, Self::formula)?;
                self.build(first, Form::Nu, [index.into(), body])
            }
            _ if self.tokens.eat("~") => self.nested(Self::simple_formula).and_then(|inner| {
                self.build(
                    first,
                    Form::Product,
                    [inner.into(), unused(leaf(Form::False))],
                )
            }),
            _ if self.tokens.eat("true") => self.build::<Tree>(first, Form::True, []),
            _ if self.tokens.eat("false") => self.build::<Tree>(first, Form::False, []),
            _ if self.kind_ahead() == Some(Kind::Predicate) => {
                let head = self.reference(&[Kind::Predicate], "a formula")?;
                let indices = self.list(["(", ")"], |parser, _| parser.proof())?;
                self.applied(first, head, indices)
            }
            Token::Sign("(") => self
                .attempt(|parser| parser.expect("(")?.closed(")", Self::formula))
                .or_else(|fault| {
                    self.equation().map_err(|other| {
                        if other.code == Code::Limit {
                            other
                        } else {
                            fault
                        }
                    })
                }),
            _ => self.equation(),
        }
    }

    fn equation(&mut self) -> Fallible<Tree> {
        let first = self.tokens.position;
        let left = self.proof()?;
        let right = self.expect("=")?.proof()?;
        self.build(first, Form::Equal, [left, right])
    }

    fn applied(&self, first: usize, head: Tree, indices: Vec<Tree>) -> Fallible<Tree> {
        if let Form::Use(..) = head.form {
            let templates = head.parts.iter().map(|part| part.body.clone());
            self.build(first, head.form.clone(), templates.chain(indices))
        } else {
            self.build(first, Form::Holds, [head].into_iter().chain(indices))
        }
    }

    /// A template argument for a predicate with so many indices.
    pub(super) fn family(&mut self, arity: usize) -> Fallible<Tree> {
        let first = self.tokens.position;
        let scope = match arity {
            0 => self.formula()?.into(),
            _ if self.kind_ahead() == Some(Kind::Predicate) => {
                let head = self.reference(&[Kind::Predicate], "a predicate")?;
                let at = self.tokens.since(first);
                let binders: Vec<Local> = (0..arity)
                    .map(|_| Local {
                        variable: Variable::fresh("x"),
                        at,
                        kind: Kind::Proof,
                    })
                    .collect();
                let indices = binders.iter().map(|local| local.variable.tree()).collect();
                self.under(binders, |parser| parser.applied(first, head, indices))?
            }
            _ => self.dotted(&vec![Kind::Proof; arity], Self::formula)?,
        };
        self.build(first, Form::Family, [scope])
    }

    /// `{z. A}`
    pub(super) fn motive(&mut self) -> Fallible<Scope> {
        self.expect("{")?
            .closed("}", |parser| parser.dotted(&[Kind::Proof], Self::formula))
    }
}
