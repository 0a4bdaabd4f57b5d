//! Expressions. Annotations, Booleans and `let rec` belong to the gradual calculus only.

use super::Parser;
use crate::gradual_type::Type;
use crate::language::Language;
use crate::operator::{Operator, Precedence};
use crate::term::{Form, Name, Term, term};
use dashu_int::IBig;
use setwise_companion::Token;
use setwise_companion::{Fallible, Fault, Location};
use setwise_report::Code;

const MOST_DIGITS: usize = 1_000_000;

impl Parser<'_> {
    fn build(&self, first: usize, form: Form, parts: Vec<Term>) -> Fallible<Term> {
        let built = term(self.tokens.since(first), form, parts);
        self.check_depth(built.height).map(|()| built)
    }

    fn annotation(&mut self) -> Fallible<Option<Type>> {
        (self.language == Language::Gradual && self.tokens.eat(":"))
            .then(|| self.gradual_type())
            .transpose()
    }

    pub(super) fn integer(&mut self, what: &str) -> Fallible<IBig> {
        let is_negative = self.tokens.eat("-");
        let Token::Number(digits) = self.tokens.peek() else {
            return Err(self.tokens.expected(what));
        };
        if digits.len() > MOST_DIGITS {
            return Err(Fault::limit(
                "digits",
                format!("this number has more than {MOST_DIGITS} digits"),
            ));
        }
        let at = self.tokens.since(self.tokens.position);
        let magnitude: IBig = digits
            .parse()
            .map_err(|_| Fault::internal(at, "these digits are no number"))?;
        self.tokens.position += 1;
        Ok(if is_negative { -magnitude } else { magnitude })
    }

    /// Reads parameters and brings them into scope.
    fn parameters(&mut self) -> Fallible<Vec<Option<Type>>> {
        let mut types = Vec::new();
        while let token @ (Token::Name(_) | Token::Sign("(")) = self.tokens.peek() {
            let is_bracketed = self.tokens.eat("(");
            let name = self.name("a parameter")?;
            self.locals.push(name);
            types.push(if is_bracketed {
                self.annotation()?
            } else {
                None
            });
            self.check_depth(types.len())?;
            if token == Token::Sign("(") {
                self.tokens.expect(")")?;
            }
        }
        Ok(types)
    }

    /// Takes the latest parameters out of scope again, as functions around a body.
    fn abstracted(&mut self, first: usize, types: Vec<Option<Type>>, body: Term) -> Fallible<Term> {
        let parameters = self.locals.split_off(self.locals.len() - types.len());
        parameters
            .into_iter()
            .zip(types)
            .try_rfold(body, |body, ((name, _), type_)| {
                self.build(first, Form::Function(name, type_), vec![body])
            })
    }

    /// What follows the name in a `let`.
    pub(super) fn definition(
        &mut self,
        name: &(Name, Location),
        is_recursive: bool,
    ) -> Fallible<Term> {
        if is_recursive && self.language == Language::Bcd {
            return Err(Fault::new(
                Code::Syntax,
                name.1,
                "this calculus has no ‘let rec’: use a fixed-point combinator",
            ));
        }
        self.locals.extend(is_recursive.then(|| name.clone()));
        let first = self.tokens.position;
        let types = self.parameters()?;
        let result = self.annotation()?;
        let (start, body) = self
            .tokens
            .expect("=")
            .and_then(|()| Ok((self.tokens.position, self.expression()?)))?;
        if is_recursive && types.is_empty() && !matches!(body.form, Form::Function(..)) {
            return Err(Fault::new(
                Code::IllFormed,
                body.at,
                "‘let rec’ can only define a function",
            ));
        }
        let whole = types
            .iter()
            .rev()
            .fold(result.clone().unwrap_or(Type::Unknown), |result, type_| {
                Type::arrow(type_.clone().unwrap_or(Type::Unknown), result)
            });
        let body = match result.or(is_recursive.then_some(Type::Unknown)) {
            Some(result) => self.build(start, Form::Ascribe(result), vec![body])?,
            None => body,
        };
        let value = self.abstracted(first, types, body)?;
        self.locals
            .truncate(self.locals.len() - usize::from(is_recursive));
        if is_recursive {
            self.build(first, Form::Recursive(name.0.clone(), whole), vec![value])
        } else {
            Ok(value)
        }
    }

    pub(super) fn let_body(
        &mut self,
        first: usize,
        name: (Name, Location),
        value: Term,
    ) -> Fallible<Term> {
        self.tokens.expect("in")?;
        self.locals.push(name.clone());
        let body = self.expression()?;
        self.locals.pop();
        self.build(first, Form::Let(name.0), vec![value, body])
    }

    pub(super) fn expression(&mut self) -> Fallible<Term> {
        self.nested(|parser| parser.operation(Precedence::Comparison))
    }

    fn operation(&mut self, loosest: Precedence) -> Fallible<Term> {
        let first = self.tokens.position;
        let mut left = self.operand()?;
        loop {
            let (form, right) = match self.tokens.peek() {
                Token::Name(_) | Token::Number(_) | Token::Sign("(" | "true" | "false" | "fun") => {
                    (Form::Apply, self.operand()?)
                }
                Token::Sign(sign)
                    if let Some(operator) = Operator::ALL
                        .into_iter()
                        .find(|operator| operator.sign() == sign)
                        && operator.precedence() >= loosest =>
                {
                    self.tokens.position += 1;
                    (
                        Form::Binary(operator),
                        self.operation(operator.precedence().tighter())?,
                    )
                }
                _ => return Ok(left),
            };
            left = self.build(first, form, vec![left, right])?;
        }
    }

    fn operand(&mut self) -> Fallible<Term> {
        let first = self.tokens.position;
        match self.tokens.peek() {
            Token::Name(_) => self.variable(),
            Token::Sign(truth @ ("true" | "false"))
                if self.language == Language::Gradual && self.tokens.eat(truth) =>
            {
                self.build(first, Form::Boolean(truth == "true"), Vec::new())
            }
            _ if self.tokens.eat("(") => {
                match (
                    self.expression()?,
                    self.annotation()?,
                    self.tokens.expect(")")?,
                ) {
                    (inner, Some(type_), ()) => {
                        self.build(first, Form::Ascribe(type_), vec![inner])
                    }
                    (inner, None, ()) => Ok(inner),
                }
            }
            Token::Sign("fun" | "let" | "if") => self.open_form(),
            _ => self
                .integer("an expression")
                .and_then(|integer| self.build(first, Form::Integer(integer), Vec::new())),
        }
    }

    /// The forms that reach as far to the right as they can.
    #[inline(never)]
    fn open_form(&mut self) -> Fallible<Term> {
        let first = self.tokens.position;
        if self.tokens.eat("let") {
            let is_recursive = self.tokens.eat("rec");
            let name = self.name("a name to define")?;
            let value = self.definition(&name, is_recursive)?;
            return self.let_body(first, name, value);
        }
        if self.tokens.eat("if") {
            let condition = self.expression()?;
            let yes = self
                .tokens
                .expect("then")
                .and_then(|()| self.expression())?;
            let no = self
                .tokens
                .expect("else")
                .and_then(|()| self.expression())?;
            return self.build(first, Form::If, vec![condition, yes, no]);
        }
        self.tokens.expect("fun")?;
        let mut types = self.parameters()?;
        match types.last_mut() {
            None => return Err(self.tokens.expected("a parameter")),
            Some(last @ None) => *last = self.annotation()?,
            Some(_) => {}
        }
        if !self.tokens.eat("->") && !self.tokens.eat(".") {
            return Err(self.tokens.expected("‘->’ or ‘.’ and the function's body"));
        }
        let body = self.expression()?;
        self.abstracted(first, types, body)
    }

    fn variable(&mut self) -> Fallible<Term> {
        let (name, at) = self.name("a name")?;
        if let Some(position) = self.locals.iter().rposition(|local| local.0 == name) {
            self.uses.push((at, self.locals[position].1));
            return Ok(term(
                at,
                Form::Variable(self.locals.len() - 1 - position, name),
                Vec::new(),
            ));
        }
        let (binder, global) = self
            .globals
            .get(&name)
            .ok_or_else(|| Fault::new(Code::Unbound, at, format!("‘{name}’ is not defined")))?;
        self.uses.push((at, *binder));
        let global = global.as_ref().ok_or_else(|| Fault::broken_name(at))?;
        Ok(term(at, global.form.clone(), global.parts.clone()))
    }
}
