//! Operators and keyword forms, by precedence climbing.

use super::ast::{Branch, ByLabel, ByType, Expression, Form, Infix, Matching, NamespaceBinding, Prefix};
use super::{Awaited, Parser};
use crate::problem::Fallible;

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Level {
    Assignment,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Projection,
    Ascription,
    Negation,
}

const INFIXES: [(&str, Infix, Level, Level); 19] = [
    (":=", Infix::Assign, Level::Assignment, Level::Assignment),
    ("||", Infix::Or, Level::Or, Level::And),
    ("or", Infix::Or, Level::Or, Level::And),
    ("&&", Infix::And, Level::And, Level::Comparison),
    ("=", Infix::Equal, Level::Comparison, Level::Sum),
    ("!=", Infix::Unequal, Level::Comparison, Level::Sum),
    ("≠", Infix::Unequal, Level::Comparison, Level::Sum),
    ("<<", Infix::Less, Level::Comparison, Level::Sum),
    (">>", Infix::Greater, Level::Comparison, Level::Sum),
    ("<=", Infix::AtMost, Level::Comparison, Level::Sum),
    ("≤", Infix::AtMost, Level::Comparison, Level::Sum),
    (">=", Infix::AtLeast, Level::Comparison, Level::Sum),
    ("≥", Infix::AtLeast, Level::Comparison, Level::Sum),
    ("+", Infix::Add, Level::Sum, Level::Product),
    ("-", Infix::Subtract, Level::Sum, Level::Product),
    ("@", Infix::Concatenate, Level::Sum, Level::Product),
    ("*", Infix::Multiply, Level::Product, Level::Projection),
    ("div", Infix::Divide, Level::Product, Level::Projection),
    ("mod", Infix::Modulo, Level::Product, Level::Projection),
];

impl Infix {
    pub(crate) fn sign(self) -> &'static str {
        INFIXES.into_iter().find(|entry| entry.1 == self).map_or("", |entry| entry.0)
    }
}

impl Parser<'_> {
    pub(super) fn finish(&self, start: usize, form: Form) -> Expression {
        Expression { at: self.since(start), form: Box::new(form) }
    }

    /// Every form, down to `e ; e`.
    pub(super) fn expression(&mut self) -> Fallible<Expression> {
        let first = self.operation(Level::Assignment)?;
        self.statements_after(first)
    }

    pub(super) fn statements_after(&mut self, first: Expression) -> Fallible<Expression> {
        if self.peek() != b';' || self.at(";;") {
            return Ok(first);
        }
        let start = first.at.start as usize;
        let mut statements = vec![first];
        while self.eat_semicolon() {
            statements.push(self.operation(Level::Assignment)?);
        }
        Ok(self.finish(start, Form::Then(statements)))
    }

    pub(super) fn operation(&mut self, level: Level) -> Fallible<Expression> {
        let outer = std::mem::take(&mut self.deepest);
        self.descend()?;
        let first = self.operand()?;
        let result = self.operators_after(first, level)?;
        self.depth -= 1;
        self.deepest = self.deepest.max(outer);
        Ok(result)
    }

    /// Notes that the operand being read has just been put under one more node.
    pub(super) fn wrap(&mut self, start: usize, form: Form) -> Fallible<Expression> {
        self.reach(self.deepest + 1).map(|()| self.finish(start, form))
    }

    fn operators_after(&mut self, mut left: Expression, level: Level) -> Fallible<Expression> {
        let start = left.at.start as usize;
        loop {
            let form = match self.infix()? {
                Some((sign, infix, own, right)) if own >= level => {
                    self.advance(sign.len());
                    Form::Infix(infix, left, self.operation(right)?)
                }
                None if level <= Level::Ascription
                    && self.at_postfix()
                    && (level <= Level::Projection || self.peek() == b':') =>
                {
                    self.postfix(left)?
                }
                _ => return Ok(left),
            };
            left = self.wrap(start, form)?;
        }
    }

    fn infix(&self) -> Fallible<Option<(&'static str, Infix, Level, Level)>> {
        if self.peek() == b'>' && !matches!(self.peek_at(1), b'>' | b'=') {
            return Err(self
                .error(self.next_token(), "‘>’ only closes a tag")
                .with_hint("‘greater than’ is written ‘>>’"));
        }
        if ["==", "=>", "++", "::"].iter().any(|sign| self.at(sign)) {
            return Err(self.expected("an operator"));
        }
        let is_there = |sign: &str| {
            if sign.starts_with(char::is_alphabetic) { self.at_word(sign) } else { self.at(sign) }
        };
        Ok(INFIXES.into_iter().find(|infix| is_there(infix.0)).filter(|_| !self.at("->")))
    }

    fn at_postfix(&self) -> bool {
        matches!(self.peek(), b':' | b'/' | b'\\')
    }

    fn postfix(&mut self, left: Expression) -> Fallible<Form> {
        Ok(if self.eat(":?") {
            Form::ByType(ByType::Check, left, self.pattern()?)
        } else if self.eat(":") {
            Form::ByType(ByType::Ascribe, left, self.pattern()?)
        } else if self.eat("\\") {
            Form::ByLabel(ByLabel::Remove, left, self.qualified_name("the label of the field to remove")?)
        } else if self.eat("/@") {
            Form::ByLabel(ByLabel::Attributes, left, self.qualified_name("the name of an attribute")?)
        } else if self.eat("//") {
            Form::ByType(ByType::Descendants, left, self.simple_pattern()?)
        } else {
            self.advance(1);
            Form::ByType(ByType::Children, left, self.simple_pattern()?)
        })
    }

    fn operand(&mut self) -> Fallible<Expression> {
        let start = self.position;
        let form = match self.word() {
            "let" => self.let_expression(),
            "fun" => self.function_expression(),
            "if" => self.conditional(),
            "match" => self.matching(Matching::Match),
            "map" => self.map(),
            "transform" => self.matching(Matching::Transform),
            "xtransform" => self.matching(Matching::TreeTransform),
            "try" => self.matching(Matching::Try),
            "select" => self.select(),
            "ref" => self.new_reference(),
            "namespace" => self.local_namespace(),
            "validate" => Err(self.unsupported(self.next_token(), "XML Schema validation is")),
            "not" if self.eat("not") => {
                self.operation(Level::Comparison).map(|operand| Form::Prefix(Prefix::Not, operand))
            }
            _ if !self.at_number() && !self.at("->") && self.eat("-") => {
                self.operation(Level::Negation).map(|operand| Form::Prefix(Prefix::Negate, operand))
            }
            _ => return self.simple().and_then(|head| self.arguments_after(head)),
        }?;
        Ok(self.finish(start, form))
    }

    fn arguments_after(&mut self, mut head: Expression) -> Fallible<Expression> {
        let start = head.at.start as usize;
        // `f -1` passes a negative literal, but `(n)-1` and `5-1` subtract.
        while self.at_simple() && !(self.peek() == b'-' && self.position == self.previous_end) {
            let argument = self.argument()?;
            head = self.wrap(start, Form::Apply(head, argument))?;
        }
        Ok(head)
    }

    fn argument(&mut self) -> Fallible<Expression> {
        if self.peek() == b'<' && !self.at_tag() {
            let problem = self.error(self.next_token(), "‘<’ only opens a tag");
            return Err(problem.with_hint(self.habit().unwrap_or("‘less than’ is written ‘<<’")));
        }
        self.simple()
    }

    fn conditional(&mut self) -> Fallible<Form> {
        self.eat("if");
        let condition = self.awaiting(Awaited::Nothing, Self::expression)?;
        self.expect_word("then", "after the condition")?;
        let mut consequence = self.operation(Level::Assignment)?;
        // `if c then a; b else d` keeps both statements; without the `else`, `b` comes after the `if`.
        let checkpoint = self.checkpoint();
        if self.at(";") && !self.at(";;") && !self.dead_ends.contains(&self.position) {
            match self.statements_after(consequence.clone()) {
                Ok(statements) if self.at_word("else") => consequence = statements,
                _ => {
                    self.rewind(checkpoint);
                    self.dead_ends.insert(self.position);
                }
            }
        }
        let alternative = if self.eat_word("else") { Some(self.operation(Level::Assignment)?) } else { None };
        Ok(Form::If(condition, consequence, alternative))
    }

    fn matching(&mut self, matching: Matching) -> Fallible<Form> {
        self.advance(self.word().len());
        let subject = self.awaiting(Awaited::With, Self::expression)?;
        self.branches_of(matching, subject)
    }

    fn branches_of(&mut self, matching: Matching, subject: Expression) -> Fallible<Form> {
        self.expect_word("with", "and some branches")?;
        Ok(Form::Matching(matching, subject, self.branches()?))
    }

    pub(super) fn branches(&mut self) -> Fallible<Vec<Branch>> {
        self.eat_bar();
        let mut branches = Vec::new();
        while branches.is_empty() || self.eat_bar() {
            let pattern = self.branch_pattern()?;
            if !self.eat_arrow() {
                let problem = self.expected("‘->’ after the pattern");
                let has_guard = self.at_word("when") || self.at_word("if");
                return Err(if has_guard {
                    problem.with_hint("a branch has no guard; put an ‘if’ in its body")
                } else {
                    problem
                });
            }
            branches.push(Branch { pattern, body: self.expression()? });
        }
        Ok(branches)
    }

    /// `map e with …`, or the thesis's `map (f, s)`.
    fn map(&mut self) -> Fallible<Form> {
        if !self.look_ahead(|ahead| ahead.eat("map") && ahead.at("(")) {
            return self.matching(Matching::Map);
        }
        self.eat("map");
        let mut first = self.simple()?;
        if let Form::Tuple(parts) = &mut *first.form
            && (self.awaited == Awaited::With || !self.at_word("with"))
            && let [function, sequence] = &parts[..]
        {
            return Ok(Form::MapFunction(function.clone(), sequence.clone()));
        }
        let subject =
            self.arguments_after(first).and_then(|head| self.operators_after(head, Level::Assignment))?;
        self.branches_of(Matching::Map, subject)
    }

    fn select(&mut self) -> Fallible<Form> {
        self.eat("select");
        let result = self.awaiting(Awaited::Nothing, Self::expression)?;
        self.expect_word("from", "after what is selected")?;
        let (depth, mut sources, mut conditions) = (self.depth, Vec::new(), Vec::new());
        while sources.is_empty() || self.at_next_source() && self.eat(",") {
            self.descend()?;
            let pattern = self.branch_pattern()?;
            self.expect_word("in", "after the pattern")?;
            sources.push((pattern, self.awaiting(Awaited::Where, |parser| parser.operation(Level::Or))?));
        }
        while self.eat_word(if conditions.is_empty() { "where" } else { "and" }) {
            self.descend()?;
            conditions.push(self.operation(Level::Or)?);
        }
        self.depth = depth;
        Ok(Form::Select { result, sources, conditions })
    }

    /// Whether a comma brings another `p in e`, and not the next part of a pair.
    fn at_next_source(&mut self) -> bool {
        self.look_ahead(|ahead| ahead.eat(",") && ahead.branch_pattern().is_ok() && ahead.at_word("in"))
    }

    fn new_reference(&mut self) -> Fallible<Form> {
        self.eat("ref");
        let type_ = self.arrow_pattern()?;
        if !self.at_simple()
            && (self.at_end() || self.at(";") || self.at(")") || self.at_word("in") || self.at_word("let"))
        {
            return Err(self
                .expected("the reference's first value")
                .with_hint("a reference takes a type and a value: ‘ref Int 0’"));
        }
        Ok(Form::ByType(ByType::NewReference, self.operation(Level::Or)?, type_))
    }

    /// What follows `namespace`, up to the URI.
    pub(super) fn namespace_binding(&mut self) -> Fallible<NamespaceBinding> {
        let prefix = if self.peek() == b'"' { None } else { Some(self.selected_label()?.local) };
        if let Some(prefix) = &prefix {
            self.prefixes.insert(prefix.clone());
            self.expect("=", "after the prefix")?;
        }
        match self.peek() {
            b'"' => Ok(NamespaceBinding { prefix, uri: self.quoted('"')? }),
            _ if self.at_identifier() => Err(self
                .unsupported(self.next_token(), "namespaces from a compilation unit or an XML Schema are")),
            _ => Err(self.expected("a URI in double quotes")),
        }
    }

    fn local_namespace(&mut self) -> Fallible<Form> {
        self.eat("namespace");
        let binding = self.namespace_binding()?;
        self.expect_word("in", "after the URI")?;
        Ok(Form::Namespace(binding, self.expression()?))
    }
}
