//! Simple expressions: those that can be an argument, an item or a field without parentheses.

use super::ast::{Definition, Expression, Form, Literal, RecordField, SequencePart};
use super::{Awaited, Parser};
use crate::operators::{ByLabel, ByType, Joint, Precedence, Prefix};
use crate::problem::Fallible;

impl Parser<'_> {
    pub(super) fn at_simple(&self) -> bool {
        match self.peek() {
            b'(' | b'[' | b'{' | b'"' | b'\'' | b'`' => true,
            b'<' => !matches!(self.peek_at(1), b'<' | b'='),
            b'!' => self.peek_at(1) != b'=',
            _ => self.at_number() || self.at_identifier(),
        }
    }

    /// Whether the `<` ahead opens a tag, rather than being a mistaken comparison.
    pub(super) fn at_tag(&mut self) -> bool {
        let is_tight = !self.peek_at(1).is_ascii_whitespace();
        self.look_ahead(|ahead| {
            ahead.advance(1);
            if ahead.at("(") {
                return is_tight;
            }
            ahead.qualified_name("").is_ok()
                && (matches!(ahead.peek(), b'>' | b'(' | b'{')
                    || ahead.at("/>")
                    || ahead.at_identifier() && is_tight
                    || ahead.qualified_name("").is_ok() && ahead.at("="))
        })
    }

    pub(super) fn simple(&mut self) -> Fallible<Expression> {
        self.or_missing(Self::with_selections)
    }

    /// A literal, a name or something in brackets, and any `.label`s after it.
    fn with_selections(&mut self) -> Fallible<Expression> {
        let start = self.position;
        let form = match self.peek() {
            b'(' => self.parenthesised(),
            b'[' | b'{' | b'<' | b'!' => self.compound(),
            b'"' => self.quoted('"').map(Literal::Text).map(Form::Literal),
            b'\'' => self.character().map(Literal::Character).map(Form::Literal),
            b'`' if self.eat("`") => self
                .qualified_name("the name of an atom")
                .map(Literal::Atom)
                .map(Form::Literal),
            _ if self.at_number() => self.number().map(Form::Literal),
            _ => self
                .identifier("an expression")
                .map(|name| Form::Name(name.text)),
        }?;
        if let Form::Name(name) = &form
            && self.at(".")
            && !self.qualifiers.contains(name)
        {
            self.qualifiers.insert(name.clone());
        }
        let mut result = self.finish(start, form);
        while !self.at("..") && self.eat(".") {
            if matches!(self.peek(), b'{' | b'(') {
                let form = self.restriction(result)?;
                result = self.wrap(start, form)?;
                continue;
            }
            let Some(label) = self.tolerate(Self::selected_label)? else {
                return self.wrap(start, Form::Unfinished { operand: result });
            };
            result = self.wrap(
                start,
                Form::ByLabel {
                    operator: ByLabel::Select,
                    operand: result,
                    label,
                },
            )?;
        }
        Ok(result)
    }

    /// What follows the dot of `e.{ a b }` or `e.(t)`.
    #[inline(never)]
    fn restriction(&mut self, operand: Expression) -> Fallible<Form> {
        let (operator, type_) = if self.peek() == b'{' {
            (ByType::KeepLabels, self.tolerate(Self::listed_labels)?)
        } else {
            (ByType::KeepFields, self.tolerate(Self::simple_pattern)?)
        };
        Ok(match type_ {
            Some(type_) => Form::ByType {
                operator,
                operand,
                type_,
            },
            None => Form::Unfinished { operand },
        })
    }

    /// Whether a form that starts with a keyword is ahead.
    fn at_keyword_form(&self) -> bool {
        let is_form = matches!(
            self.word(),
            "fun"
                | "if"
                | "let"
                | "map"
                | "match"
                | "namespace"
                | "not"
                | "ref"
                | "select"
                | "transform"
                | "try"
                | "xtransform"
        );
        is_form && !self.at_likely_phrase()
    }

    /// The content of an element, or the value of a field. A keyword form goes on as far as it can.
    fn content(&mut self, awaited: Awaited) -> Fallible<Expression> {
        if !self.at_keyword_form() {
            return self.simple();
        }
        self.awaiting(awaited, |parser| parser.operation(Precedence::Application))
    }

    fn compound(&mut self) -> Fallible<Form> {
        self.descend()?;
        let outer = std::mem::replace(&mut self.awaited, Awaited::Nothing);
        let form = match self.peek() {
            b'[' => self.sequence(),
            b'{' => self.record(),
            b'<' => self.element(outer),
            _ => {
                self.advance(1);
                self.simple().map(|operand| Form::Prefix {
                    operator: Prefix::Dereference,
                    operand,
                })
            }
        }?;
        self.awaited = outer;
        self.depth -= 1;
        Ok(form)
    }

    fn parenthesised(&mut self) -> Fallible<Form> {
        let opening = self.position;
        self.advance(1);
        if self.at(")") {
            return Err(self
                .expected("an expression")
                .with_hint("the value that stands for nothing is ‘[]’"));
        }
        let outer = std::mem::replace(&mut self.awaited, Awaited::Nothing);
        let first = self.expression()?;
        let form = if self.at(",") {
            let mut leading = Vec::new();
            let mut last = first;
            while self.eat(",") {
                leading.push(last);
                last = self.expression()?;
            }
            Form::Tuple { leading, last }
        } else if self.eat_word("where") {
            self.shared_parts(first)?
        } else {
            *first.form
        };
        self.awaited = outer;
        self.close(")", opening).map(|()| form)
    }

    fn shared_parts(&mut self, body: Expression) -> Fallible<Form> {
        let mut definitions = Vec::new();
        while definitions.is_empty() || self.eat_word("and") {
            let name = self.identifier("a name to define")?;
            self.expect("=", "after the name")?;
            definitions.push(Definition {
                name,
                body: self.operation(Precedence::Or)?,
            });
        }
        Ok(Form::Where { body, definitions })
    }

    fn sequence(&mut self) -> Fallible<Form> {
        let opening = self.position;
        self.advance(1);
        let mut parts = Vec::new();
        while self.at_simple() {
            parts.push(self.sequence_part()?);
        }
        if self.eat_semicolon() {
            parts.push(SequencePart {
                joint: Joint::Tail,
                expression: self.operation(Precedence::Assignment)?,
            });
            if self.at(";") && !self.at(";;") {
                let problem = self.error(
                    self.next_token(),
                    "the items of a sequence are not separated by semicolons",
                );
                return Err(problem.with_hint(
                    "write ‘[ 1 2 3 ]’; one ‘;’ puts the rest of the sequence after the items",
                ));
            }
        }
        self.refuse_comma_in_sequence()?;
        self.close_simple_list("]", opening, "an item")
            .map(|()| Form::Sequence { parts })
    }

    fn sequence_part(&mut self) -> Fallible<SequencePart> {
        if self.peek() != b'\'' {
            let joint = if self.eat("!") {
                Joint::Splice
            } else {
                Joint::Item
            };
            return Ok(SequencePart {
                joint,
                expression: self.simple()?,
            });
        }
        let start = self.position;
        let text = self.quoted('\'')?;
        let (joint, literal) = match text.parse::<char>() {
            Ok(only) => (Joint::Item, Literal::Character(only)),
            Err(_) => (Joint::Splice, Literal::Text(text)),
        };
        Ok(SequencePart {
            joint,
            expression: self.finish(start, Form::Literal(literal)),
        })
    }

    fn close_simple_list(&mut self, sign: &str, opening: usize, member: &str) -> Fallible<()> {
        let is_compound = matches!(
            self.peek(),
            b'+' | b'-' | b'*' | b'@' | b'(' | b'[' | b'0'..=b'9'
        ) || matches!(
            self.word(),
            "if" | "match" | "fun" | "map" | "transform" | "select" | "div" | "mod" | "not"
        );
        self.close(sign, opening)
            .map_err(|problem| match is_compound {
                true => problem.with_hint(format!("{member} that is computed goes in parentheses")),
                false => problem,
            })
    }

    fn record(&mut self) -> Fallible<Form> {
        let opening = self.position;
        self.advance(1);
        let fields = self.fields(Awaited::Field)?;
        self.close_simple_list("}", opening, "a field")
            .map(|()| Form::Record { fields })
    }

    fn fields(&mut self, awaited: Awaited) -> Fallible<Vec<RecordField>> {
        let mut fields = Vec::new();
        while self.at_label() {
            let label = self.qualified_name("a label")?;
            let value = match self.eat("=") {
                true => self.content(awaited)?,
                false => Expression {
                    at: label.at,
                    form: Box::new(Form::Name(label.local.clone())),
                },
            };
            fields.push(RecordField { label, value });
            self.eat_semicolon();
        }
        self.refuse_field_separator().map(|()| fields)
    }

    /// `awaited` is what the form around the element waits for.
    fn element(&mut self, awaited: Awaited) -> Fallible<Form> {
        let opening = self.position;
        self.advance(1);
        let start = self.position;
        if self.at("/") {
            let problem = self.error(self.next_token(), "an element has no closing tag");
            return Err(problem.with_hint("its content goes in brackets: ‘<a>[ … ]’"));
        }
        let tag = match self.peek() {
            b'(' => self.simple()?,
            _ => self
                .qualified_name("a tag")
                .map(|name| self.finish(start, Form::Literal(Literal::Tag(name))))?,
        };
        let start = self.position;
        let attributes = match self.peek() {
            b'(' | b'{' => self.simple()?,
            // With no attributes, the tag is where to point at their absence.
            b'>' => Expression {
                at: tag.at,
                form: Box::new(Form::Record { fields: Vec::new() }),
            },
            _ => self
                .fields(Awaited::Attribute)
                .map(|fields| self.finish(start, Form::Record { fields }))?,
        };
        if self.at("/>") {
            return Err(self
                .expected("‘>’")
                .with_hint("an empty element is written ‘<a>[]’"));
        }
        self.close_simple_list(">", opening, "an attribute")?;
        if !self.at_simple() && !self.at_keyword_form() && !self.is_tolerant {
            return Err(self
                .expected("the element's content")
                .with_hint("an empty element is written ‘<a>[]’"));
        }
        Ok(Form::Element {
            tag,
            attributes,
            content: self.content(awaited)?,
        })
    }
}
