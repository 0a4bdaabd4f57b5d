//! Operators and keyword forms, by precedence climbing.

use super::ast::{Branch, Expression, Form, NamespaceBinding, Pattern, QualifiedName, Source};
use super::recovery::missing_branch;
use super::{Awaited, Parser};
use crate::operators::{ByLabel, ByType, Infix, Iteration, Precedence, Prefix};
use crate::problem::Fallible;

/// An operator in the text, and the sign that it is written with there.
struct Sign {
    operator: Infix,
    text: &'static str,
}

/// An operator that follows its operand, with what it takes.
enum Suffix {
    ByType {
        operator: ByType,
        type_: Pattern,
    },
    ByLabel {
        operator: ByLabel,
        label: QualifiedName,
    },
}

impl Parser<'_> {
    pub(super) fn finish(&self, start: usize, form: Form) -> Expression {
        Expression {
            at: self.since(start),
            form: Box::new(form),
        }
    }

    /// Every form, down to `e ; e`.
    pub(super) fn expression(&mut self) -> Fallible<Expression> {
        let first = self.operation(Precedence::Assignment)?;
        self.statements_after(first)
    }

    /// Whether a `;` is ahead that joins two expressions, and not two fields.
    fn at_next_statement(&mut self) -> bool {
        if self.peek() != b';' || self.at(";;") {
            return false;
        }
        let ends_field = |ahead: &mut Self| {
            ahead.eat(";")
                && (ahead.at("}")
                    || ahead.at(">")
                    || ahead.qualified_name("").is_ok() && ahead.at("="))
        };
        !(matches!(self.awaited, Awaited::Field | Awaited::Attribute)
            && self.look_ahead(ends_field))
    }

    fn statement_separator(&mut self) -> Fallible<()> {
        let semicolon = self.next_bytes(1);
        self.advance(1);
        if self.at_end() && self.open_comment.is_none() || self.at_word("type") || self.at("#") {
            return Err(self
                .error(semicolon, "no expression follows this ‘;’")
                .with_phrase_end_hint(semicolon));
        }
        Ok(())
    }

    pub(super) fn statements_after(&mut self, first: Expression) -> Fallible<Expression> {
        if !self.at_next_statement() {
            return Ok(first);
        }
        let start = first.at.start as usize;
        let mut statements = Vec::new();
        let mut result = first;
        while self.at_next_statement() {
            self.statement_separator()?;
            statements.push(result);
            result = self.operation(Precedence::Assignment)?;
        }
        Ok(self.finish(start, Form::Then { statements, result }))
    }

    pub(super) fn operation(&mut self, level: Precedence) -> Fallible<Expression> {
        let outer = std::mem::take(&mut self.deepest);
        self.descend()?;
        let first = self.or_missing(Self::operand)?;
        let result = self.operators_after(first, level)?;
        self.depth -= 1;
        self.deepest = self.deepest.max(outer);
        Ok(result)
    }

    /// Notes that the operand being read has just been put under one more node.
    pub(super) fn wrap(&mut self, start: usize, form: Form) -> Fallible<Expression> {
        self.reach(self.deepest + 1)
            .map(|()| self.finish(start, form))
    }

    fn operators_after(&mut self, mut left: Expression, level: Precedence) -> Fallible<Expression> {
        let start = left.at.start as usize;
        loop {
            let Some(sign) = self.tolerate(|parser| parser.infix())? else {
                return self.wrap(start, Form::Unfinished { operand: left });
            };
            let form = match sign {
                Some(Sign { operator, text }) if operator.precedence() >= level => {
                    self.advance(text.len());
                    Form::Infix {
                        operator,
                        left,
                        right: self.operation(operator.right_operand())?,
                    }
                }
                None if level <= Precedence::Comparison && self.at_type_test() => {
                    self.type_test(left)?
                }
                None if level <= Precedence::Ascription
                    && self.at_postfix()
                    && (level <= Precedence::Projection || self.peek() == b':') =>
                {
                    self.postfix(left)?
                }
                Some(_) | None => return Ok(left),
            };
            left = self.wrap(start, form)?;
        }
    }

    fn infix(&self) -> Fallible<Option<Sign>> {
        if self.peek() == b'>' && !matches!(self.peek_at(1), b'>' | b'=') {
            if self.awaited == Awaited::Attribute {
                return Ok(None);
            }
            return Err(self
                .error(self.next_token(), "‘>’ only closes a tag")
                .with_hint("‘greater than’ is written ‘>>’")
                .with_replacement(self.next_token(), ">>"));
        }
        if ["==", "=>", "++", "::"].iter().any(|sign| self.at(sign)) {
            let problem = self.expected("an operator");
            return Err(if self.at("===") {
                problem.with_replacement(self.next_bytes(3), "=")
            } else if self.at("==") {
                problem.with_replacement(self.next_token(), "=")
            } else {
                problem
            });
        }
        let is_there = |sign: &str| {
            if sign.starts_with(char::is_alphabetic) {
                self.at_word(sign)
            } else {
                self.at(sign)
            }
        };
        if self.at("->") {
            return Ok(None);
        }
        Ok(Infix::ALL.into_iter().find_map(|operator| {
            let text = operator.signs().iter().find(|sign| is_there(sign))?;
            Some(Sign { operator, text })
        }))
    }

    fn at_postfix(&self) -> bool {
        matches!(self.peek(), b':' | b'/' | b'\\')
    }

    #[inline(never)]
    fn postfix(&mut self, operand: Expression) -> Fallible<Form> {
        Ok(match self.tolerate(Self::suffix)? {
            Some(Suffix::ByType { operator, type_ }) => Form::ByType {
                operator,
                operand,
                type_,
            },
            Some(Suffix::ByLabel { operator, label }) => Form::ByLabel {
                operator,
                operand,
                label,
            },
            None => Form::Unfinished { operand },
        })
    }

    #[inline(never)]
    fn type_test(&mut self, operand: Expression) -> Fallible<Form> {
        self.advance(super::IS.len());
        Ok(match self.tolerate(Self::tested_type)? {
            Some(type_) => Form::ByType {
                operator: ByType::Is,
                operand,
                type_,
            },
            None => Form::Unfinished { operand },
        })
    }

    fn suffix(&mut self) -> Fallible<Suffix> {
        Ok(if self.eat(":?") {
            Suffix::ByType {
                operator: ByType::Check,
                type_: self.pattern()?,
            }
        } else if self.eat(":") {
            Suffix::ByType {
                operator: ByType::Ascribe,
                type_: self.pattern()?,
            }
        } else if self.eat("\\") {
            let label = self.qualified_name("the label of the field to remove")?;
            Suffix::ByLabel {
                operator: ByLabel::Remove,
                label,
            }
        } else if self.eat("/@") {
            let label = self.qualified_name("the name of an attribute")?;
            Suffix::ByLabel {
                operator: ByLabel::Attributes,
                label,
            }
        } else if self.eat("//") {
            Suffix::ByType {
                operator: ByType::Descendants,
                type_: self.simple_pattern()?,
            }
        } else {
            Suffix::ByType {
                operator: ByType::Children,
                type_: self.children_type()?,
            }
        })
    }

    /// What follows a `/`. If that is no type but could be a number, a division was meant.
    fn children_type(&mut self) -> Fallible<Pattern> {
        let slash = self.next_bytes(1);
        self.advance(1);
        let is_numeric = self.at_number() || self.peek() == b'(';
        self.simple_pattern().map_err(|problem| {
            if !is_numeric || problem.is_fatal() {
                return problem;
            }
            let problem = self.error(slash, "‘/’ needs a type after it");
            problem.with_slash_hint(
                &self.text[..slash.start as usize],
                &self.text[slash.end as usize..],
                slash,
            )
        })
    }

    fn prefixed(&mut self, operator: Prefix) -> Fallible<Form> {
        Ok(Form::Prefix {
            operator,
            operand: self.operation(operator.precedence())?,
        })
    }

    fn operand(&mut self) -> Fallible<Expression> {
        let start = self.position;
        let had_name_is = self.has_name_is;
        let form = match self.word() {
            "let" => self.let_expression(),
            "fun" => self.function_expression(),
            "if" => self.conditional(),
            "match" => self.matching(|subject, branches| Form::Match { subject, branches }),
            "map" => self.map(),
            "transform" => self.iteration(Iteration::Transform),
            "xtransform" => self.iteration(Iteration::TreeTransform),
            "try" => self.matching(|body, branches| Form::Try { body, branches }),
            "select" => self.select(),
            "ref" => self.new_reference(),
            "namespace" => self.local_namespace(),
            "validate" => self.validation(),
            "not" if self.eat("not") => self.prefixed(Prefix::Not),
            _ if !self.at_number() && !self.at("->") && self.eat("-") => {
                self.prefixed(Prefix::Negate)
            }
            _ => return self.simple().and_then(|head| self.arguments_after(head)),
        }?;
        self.has_name_is = had_name_is;
        Ok(self.finish(start, form))
    }

    fn arguments_after(&mut self, mut head: Expression) -> Fallible<Expression> {
        let start = head.at.start as usize;
        // `f -1` passes a negative literal, but `(n)-1` and `5-1` subtract.
        while self.at_simple()
            && !self.at_type_test()
            && !(self.peek() == b'-' && self.position == self.previous_end)
        {
            let argument = self.argument()?;
            head = self.wrap(
                start,
                Form::Apply {
                    callee: head,
                    argument,
                },
            )?;
        }
        Ok(head)
    }

    fn argument(&mut self) -> Fallible<Expression> {
        if self.peek() == b'<' && !self.at_tag() && !self.is_tolerant {
            let problem = self.error(self.next_token(), "‘<’ only opens a tag");
            return Err(match self.habit() {
                Some(hint) => problem.with_hint(hint),
                None => problem
                    .with_hint("‘less than’ is written ‘<<’")
                    .with_replacement(self.next_token(), "<<"),
            });
        }
        self.simple()
    }

    fn conditional(&mut self) -> Fallible<Form> {
        self.eat("if");
        let condition = self.awaiting(Awaited::Nothing, Self::expression)?;
        self.expect_word("then", "after the condition")?;
        let mut consequence = self.operation(Precedence::Assignment)?;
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
        let alternative = if self.eat_word("else") {
            Some(self.operation(Precedence::Assignment)?)
        } else {
            None
        };
        Ok(Form::If {
            condition,
            consequence,
            alternative,
        })
    }

    /// A keyword, an expression, `with` and some branches.
    fn matching(&mut self, form: impl FnOnce(Expression, Vec<Branch>) -> Form) -> Fallible<Form> {
        self.advance(self.word().len());
        let subject = self.awaiting(Awaited::With, Self::expression)?;
        Ok(form(subject, self.with_branches()?))
    }

    fn iteration(&mut self, iteration: Iteration) -> Fallible<Form> {
        self.matching(|sequence, branches| Form::Iterate {
            iteration,
            sequence,
            branches,
        })
    }

    fn with_branches(&mut self) -> Fallible<Vec<Branch>> {
        self.expect_word("with", "and some branches")?;
        self.branches()
    }

    pub(super) fn branches(&mut self) -> Fallible<Vec<Branch>> {
        self.eat_bar();
        let mut branches = Vec::new();
        while branches.is_empty() || self.eat_bar() {
            branches.push(match self.tolerate(Self::pattern_and_arrow)? {
                Some(pattern) => Branch {
                    pattern,
                    body: self.expression()?,
                },
                None if branches.is_empty() => missing_branch(self.since(self.position)),
                None => break,
            });
        }
        Ok(branches)
    }

    #[inline(never)]
    fn pattern_and_arrow(&mut self) -> Fallible<Pattern> {
        let pattern = self.branch_pattern()?;
        if self.eat_arrow() {
            return Ok(pattern);
        }
        let problem = self.expected("‘->’ after the pattern");
        if self.at("=>") {
            return Err(problem.with_replacement(self.next_token(), "->"));
        }
        let has_guard = self.at_word("when") || self.at_word("if");
        Err(if has_guard {
            problem.with_hint("a branch has no guard; put an ‘if’ in its body")
        } else {
            problem
        })
    }

    /// `map e with …`, or the thesis's `map (f, s)`.
    fn map(&mut self) -> Fallible<Form> {
        if !self.look_ahead(|ahead| ahead.eat("map") && ahead.at("(")) {
            return self.iteration(Iteration::Map);
        }
        self.eat("map");
        let first = self.simple()?;
        if let Form::Tuple { leading, last } = &*first.form
            && (self.awaited == Awaited::With || !self.at_word("with"))
            && let [function] = &leading[..]
        {
            return Ok(Form::MapFunction {
                function: function.clone(),
                sequence: last.clone(),
            });
        }
        let head = self.arguments_after(first)?;
        let sequence = self.operators_after(head, Precedence::Assignment)?;
        Ok(Form::Iterate {
            iteration: Iteration::Map,
            sequence,
            branches: self.with_branches()?,
        })
    }

    fn select(&mut self) -> Fallible<Form> {
        self.eat("select");
        let result = self.awaiting(Awaited::Nothing, Self::expression)?;
        self.expect_word("from", "after what is selected")?;
        let depth = self.depth;
        let mut sources = Vec::new();
        let mut conditions = Vec::new();
        while sources.is_empty() || self.at_next_source() && self.eat(",") {
            self.descend()?;
            let pattern = self.branch_pattern()?;
            self.expect_word("in", "after the pattern")?;
            let sequence =
                self.awaiting(Awaited::Where, |parser| parser.operation(Precedence::Or))?;
            sources.push(Source { pattern, sequence });
        }
        while self.eat_word(if conditions.is_empty() {
            "where"
        } else {
            "and"
        }) {
            self.descend()?;
            conditions.push(self.operation(Precedence::Or)?);
        }
        self.depth = depth;
        Ok(Form::Select {
            result,
            sources,
            conditions,
        })
    }

    /// Whether a comma brings another `p in e`, and not the next part of a pair.
    fn at_next_source(&mut self) -> bool {
        self.look_ahead(|ahead| {
            ahead.eat(",") && ahead.branch_pattern().is_ok() && ahead.at_word("in")
        })
    }

    fn new_reference(&mut self) -> Fallible<Form> {
        self.eat("ref");
        let type_ = self.arrow_pattern()?;
        if !self.at_simple()
            && (self.at_end()
                || self.at(";")
                || self.at(")")
                || self.at_word("in")
                || self.at_word("let"))
        {
            return Err(self
                .expected("the reference's first value")
                .with_hint("a reference takes a type and a value: ‘ref Int 0’"));
        }
        Ok(Form::ByType {
            operator: ByType::NewReference,
            operand: self.operation(Precedence::Or)?,
            type_,
        })
    }

    /// What follows `namespace`, up to the URI.
    pub(super) fn namespace_binding(&mut self) -> Fallible<NamespaceBinding> {
        let prefix = if self.peek() == b'"' {
            None
        } else {
            Some(self.selected_label()?.local)
        };
        if let Some(prefix) = &prefix {
            self.vocabulary.prefixes.insert(prefix.clone());
            self.expect("=", "after the prefix")?;
        }
        match self.peek() {
            b'"' => Ok(NamespaceBinding {
                prefix,
                uri: self.quoted('"')?,
            }),
            _ if self.at_identifier() => {
                let name = self.dotted_name("a URI in double quotes")?;
                let uri = self
                    .vocabulary
                    .uris
                    .get(&name.text)
                    .cloned()
                    .ok_or_else(|| {
                        self.error(
                            name.at,
                            format!("‘{}’ is neither a prefix nor a schema", name.text),
                        )
                        .with_hint("a URI goes in double quotes")
                    })?;
                Ok(NamespaceBinding { prefix, uri })
            }
            _ => Err(self.expected("a URI in double quotes")),
        }
    }

    fn validation(&mut self) -> Fallible<Form> {
        self.eat("validate");
        let operand = self.awaiting(Awaited::With, Self::expression)?;
        self.expect_word("with", "and a name from a schema")?;
        let name = self.dotted_name("a name from a schema, such as ‘X.order’")?;
        let type_ = super::ast::Pattern {
            at: name.at,
            form: super::ast::PatternForm::Name(name.text),
        };
        Ok(Form::ByType {
            operator: ByType::Validate,
            operand,
            type_,
        })
    }

    fn local_namespace(&mut self) -> Fallible<Form> {
        self.eat("namespace");
        let binding = self.namespace_binding()?;
        self.expect_word("in", "after the URI")?;
        Ok(Form::Namespace {
            binding,
            body: self.expression()?,
        })
    }
}
