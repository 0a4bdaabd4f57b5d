//! `let` and the forms of function (§10.5).

use super::ast::{
    Arrow, Branch, Expression, Form, Function, Identifier, Interface, Pattern, PatternForm,
};
use super::parameters::Keyword;
use super::{Awaited, Parser};
use crate::operators::ByType;
use crate::problem::Fallible;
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

/// Whether what follows the first parenthesis of a header is an interface, and not a parameter.
fn is_interface(written: &Pattern) -> bool {
    if let PatternForm::And(members) = &written.form {
        members.iter().all(is_interface)
    } else if let PatternForm::Where { body, .. } = &written.form {
        matches!(body.form, PatternForm::Arrow(_))
    } else {
        matches!(written.form, PatternForm::Arrow(_))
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
            || self.look_ahead(|ahead| ahead.identifier("").is_ok() && ahead.at_parameter());
        if is_function {
            let name = self.identifier("the function's name")?;
            let function = self.awaiting(Awaited::Nothing, |parser| {
                parser.function(Keyword::Let, Some(name.clone()))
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
        let is_named =
            self.look_ahead(|ahead| ahead.identifier("").is_ok() && ahead.at_parameter());
        let name = if is_named {
            Some(self.identifier("a name")?)
        } else {
            None
        };
        self.function(Keyword::Fun, name).map(Form::Function)
    }

    fn function(&mut self, keyword: Keyword, name: Option<Identifier>) -> Fallible<Function> {
        let start = self.position as u32;
        let variables = self.variable_binder()?;
        let opening = self.position;
        let function = if self.at("(") && !self.at_default_binding() {
            self.advance(1);
            let first = self.pattern()?;
            if !self.at(":") && (self.at(";") || is_interface(&first)) {
                self.function_with_interface(name, opening, first)?
            } else {
                let first = self.parameter_list(opening, first)?;
                self.function_with_parameters(keyword, name, first)?
            }
        } else if self.at_parameter() {
            let first = self.parameter()?;
            self.function_with_parameters(keyword, name, first)?
        } else {
            return Err(self
                .expected("a parameter")
                .with_hint("write ‘fun x -> x + 1’, or ‘fun (x : Int) : Int = x + 1’"));
        };
        let header = Location {
            start: start.min(function.header.start),
            ..function.header
        };
        Ok(Function {
            variables,
            header,
            ..function
        })
    }

    /// The rest of a function whose first arrow has been read.
    fn function_with_interface(
        &mut self,
        name: Option<Identifier>,
        opening: usize,
        first: Pattern,
    ) -> Fallible<Function> {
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
            interface: Interface::Declared(arrows),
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
            .error(written.at, "an interface is made of arrows")
            .with_hint("write ‘(x : Int) : Int = …’, or an interface such as ‘(Int -> Int)’"))
    }
}
