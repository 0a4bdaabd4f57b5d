//! `let` and the forms of function (§10.5). Parameter lists become interfaces here.

use super::ast::{Arrow, Branch, Expression, Form, Function, Identifier, Pattern, PatternForm};
use super::{Awaited, Parser};
use crate::operators::ByType;
use crate::problem::{Fallible, Problem};
use crate::source::Location;

/// The depth of a statement that is directly in a phrase.
const TOP_DEPTH: usize = 1;

/// What follows `let`, up to a possible `in`.
pub(super) enum Binding {
    Pattern {
        pattern: Pattern,
        subject: Expression,
    },
    Function {
        name: Identifier,
        function: Function,
    },
}

/// `(x : A, y : B)`, as the pattern `(x, y)` and the type `(A, B)`.
struct ParameterList {
    opening: usize,
    pattern: Pattern,
    domain: Pattern,
}

fn tuple(mut members: Vec<Pattern>) -> Pattern {
    match &members[..] {
        [first, .., last] => Pattern {
            at: first.at.to(last.at),
            form: PatternForm::Tuple(members),
        },
        _ => members.remove(0),
    }
}

impl Parser<'_> {
    pub(super) fn let_expression(&mut self) -> Fallible<Form> {
        let before = self.since(self.previous_end.saturating_sub(1));
        let binding = self.binding()?;
        self.expect_word("in", "and the expression that uses this definition")
            .map_err(|problem| {
                let follows_semicolon = self.text.as_bytes()[before.start as usize] == b';';
                let semicolon = Location {
                    end: before.start + 1,
                    ..before
                };
                if follows_semicolon && self.depth <= TOP_DEPTH {
                    problem.with_phrase_end_hint(semicolon)
                } else {
                    problem
                }
            })?;
        self.let_body(binding)
    }

    pub(super) fn let_body(&mut self, binding: Binding) -> Fallible<Form> {
        let (pattern, subject) = match binding {
            Binding::Pattern { pattern, subject } => (pattern, subject),
            Binding::Function { name, function } => {
                let at = name.at.to(function
                    .branches
                    .last()
                    .map_or(name.at, |branch| branch.body.at));
                (
                    Pattern {
                        at: name.at,
                        form: PatternForm::Name(name.text),
                    },
                    Expression {
                        at,
                        form: Box::new(Form::Function(function)),
                    },
                )
            }
        };
        Ok(Form::Let {
            subject,
            branch: Branch {
                pattern,
                body: self.expression()?,
            },
        })
    }

    pub(super) fn binding(&mut self) -> Fallible<Binding> {
        self.eat("let");
        if self.at_word("rec") && self.look_ahead(|ahead| ahead.eat("rec") && ahead.at_identifier())
        {
            return Err(self
                .error(self.next_token(), "there is no ‘let rec’")
                .with_hint("a named function can always call itself"));
        }
        let is_function = self.eat_word("fun")
            || self.look_ahead(|ahead| {
                ahead.identifier("").is_ok() && (ahead.at("(") || ahead.at_variable())
            });
        if is_function {
            let name = self.identifier("the function's name")?;
            let function = self.awaiting(Awaited::Nothing, |parser| {
                parser.function(Some(name.clone()))
            })?;
            return Ok(Binding::Function { name, function });
        }
        if !self.at_identifier()
            && self
                .look_ahead(|ahead| ahead.type_name("").is_ok() && (ahead.at("(") || ahead.at("=")))
        {
            return Err(self.expected("a name"));
        }
        let pattern = self.pattern()?;
        if self.at_identifier() && matches!(pattern.form, PatternForm::Name(_)) {
            return Err(self.missing_types());
        }
        let operator = [(":?", ByType::Check), (":", ByType::Ascribe)]
            .into_iter()
            .find(|(sign, _)| self.eat(sign));
        let annotation = operator
            .map(|(_, operator)| self.pattern().map(|type_| (operator, type_)))
            .transpose()?;
        self.expect("=", "and a value")?;
        let mut subject = self.awaiting(Awaited::Nothing, Self::expression)?;
        if let Some((operator, type_)) = annotation {
            subject = Expression {
                at: subject.at,
                form: Box::new(Form::ByType {
                    operator,
                    operand: subject,
                    type_,
                }),
            };
        }
        Ok(Binding::Pattern { pattern, subject })
    }

    pub(super) fn function_expression(&mut self) -> Fallible<Form> {
        self.eat("fun");
        let is_named = self.look_ahead(|ahead| {
            ahead.identifier("").is_ok() && (ahead.at("(") || ahead.at_variable())
        });
        let name = if is_named {
            Some(self.identifier("a name")?)
        } else {
            None
        };
        self.function(name).map(Form::Function)
    }

    fn missing_types(&self) -> Problem {
        self.error(
            self.next_token(),
            "a function must say the types of its argument and result",
        )
        .with_hint("write ‘fun (x : Int) : Int = x + 1’, or ‘fun (Int -> Int) x -> x + 1’")
    }

    fn function(&mut self, name: Option<Identifier>) -> Fallible<Function> {
        let start = self.position;
        let variables = self.variable_binder()?;
        let function = self.annotated_function(name)?;
        let header = Location {
            start: start as u32,
            ..function.header
        };
        Ok(Function {
            variables,
            header,
            ..function
        })
    }

    fn annotated_function(&mut self, name: Option<Identifier>) -> Fallible<Function> {
        let opening = self.position;
        if !self.eat("(") {
            return Err(self.missing_types());
        }
        let first = self.pattern()?;
        if self.at(":") {
            return self.function_with_parameters(name, opening, first);
        }
        let mut written = vec![first];
        while self.eat_semicolon() && !self.at(")") {
            written.push(self.pattern()?);
        }
        let mut arrows = Vec::new();
        for pattern in written {
            self.add_arrows(pattern, &mut arrows)?;
        }
        self.close(")", opening)?;
        let header = self.since(opening);
        if self.at("=") {
            let problem = self.expected("a branch ‘pattern -> expression’");
            return Err(problem
                .with_hint("after an interface there is no ‘=’: ‘let f (Int -> Int) x -> x + 1’"));
        }
        Ok(Function {
            name,
            variables: Vec::new(),
            header,
            arrows,
            branches: self.branches()?,
            parameter_lists: 0,
        })
    }

    fn add_arrows(&self, written: Pattern, arrows: &mut Vec<Arrow>) -> Fallible<()> {
        if let PatternForm::Arrow(arrow) = written.form {
            arrows.push(*arrow);
            return Ok(());
        }
        if let PatternForm::And(members) = written.form {
            return members
                .into_iter()
                .try_for_each(|member| self.add_arrows(member, arrows));
        }
        if let PatternForm::Where { body, definitions } = written.form
            && let PatternForm::Arrow(arrow) = body.form
        {
            let in_scope = |side: Pattern| Pattern {
                at: side.at,
                form: PatternForm::Where {
                    body: Box::new(side),
                    definitions: definitions.clone(),
                },
            };
            arrows.push(Arrow {
                domain: in_scope(arrow.domain),
                result: in_scope(arrow.result),
            });
            return Ok(());
        }
        Err(self
            .error(
                written.at,
                "a function must say the types of its argument and result",
            )
            .with_hint("write ‘(x : Int) : Int = …’, or an interface such as ‘(Int -> Int)’"))
    }

    /// The rest of a list whose first pattern has been read.
    fn parameter_list(&mut self, opening: usize, first: Pattern) -> Fallible<ParameterList> {
        let mut patterns = vec![first];
        let mut types = Vec::new();
        loop {
            self.expect(":", "and the parameter's type")?;
            types.push(self.pattern()?);
            if !self.eat(",") {
                self.close(")", opening)?;
                return Ok(ParameterList {
                    opening,
                    pattern: tuple(patterns),
                    domain: tuple(types),
                });
            }
            patterns.push(self.pattern()?);
        }
    }

    fn function_with_parameters(
        &mut self,
        name: Option<Identifier>,
        opening: usize,
        first: Pattern,
    ) -> Fallible<Function> {
        let depth = self.depth;
        let ParameterList {
            pattern, domain, ..
        } = self.parameter_list(opening, first)?;
        let mut further = Vec::new();
        while self.at("(") {
            self.descend()?;
            let opening = self.position;
            self.advance(1);
            let first = self.pattern()?;
            further.push(self.parameter_list(opening, first)?);
        }
        if !self.eat(":") {
            let problem = self.expected("‘:’ and the type of the result");
            return Err(
                problem.with_hint("a function says what it returns: ‘(x : Int) : Int = x + 1’")
            );
        }
        let mut result = self.pattern()?;
        self.expect("=", "and the function's body")?;
        let header_end = self.since(opening);
        let mut body = self.expression()?;
        self.depth = depth;
        let parameter_lists = further.len() + 1;
        for (
            index,
            ParameterList {
                opening,
                pattern,
                domain,
            },
        ) in further.into_iter().rev().enumerate()
        {
            let arrow = Arrow { domain, result };
            result = Pattern {
                at: arrow.domain.at.to(arrow.result.at),
                form: PatternForm::Arrow(Box::new(arrow.clone())),
            };
            let header = self.since(opening).to(header_end);
            let branches = vec![Branch { pattern, body }];
            body = self.finish(
                opening,
                Form::Function(Function {
                    name: None,
                    variables: Vec::new(),
                    header,
                    arrows: vec![arrow],
                    branches,
                    parameter_lists: index + 1,
                }),
            );
        }
        Ok(Function {
            name,
            variables: Vec::new(),
            header: header_end,
            arrows: vec![Arrow { domain, result }],
            branches: vec![Branch { pattern, body }],
            parameter_lists,
        })
    }
}
