//! Simple expressions: those that can be an argument, an item or a field without parentheses.

use super::ast::{ByLabel, Expression, Form, Joint, Prefix, QualifiedName};
use super::expressions::Level;
use super::{Awaited, Parser};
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
        let start = self.position;
        let form = match self.peek() {
            b'(' => self.parenthesised(),
            b'[' | b'{' | b'<' | b'!' => self.compound(),
            b'"' => self.quoted('"').map(Form::Text),
            b'\'' => self.character().map(Form::Character),
            b'`' if self.eat("`") => self.qualified_name("the name of an atom").map(Form::Atom),
            _ if self.at_number() => self.number(),
            _ => self.identifier("an expression").map(|name| Form::Name(name.text)),
        }?;
        let mut result = self.finish(start, form);
        while !self.at("..") && self.eat(".") {
            let label = self.selected_label()?;
            result = self.wrap(start, Form::ByLabel(ByLabel::Select, result, label))?;
        }
        Ok(result)
    }

    fn compound(&mut self) -> Fallible<Form> {
        self.descend()?;
        let outer = std::mem::replace(&mut self.awaited, Awaited::Nothing);
        let form = match self.peek() {
            b'[' => self.sequence(),
            b'{' => self.record(),
            b'<' => self.element(),
            _ => {
                self.advance(1);
                self.simple().map(|operand| Form::Prefix(Prefix::Dereference, operand))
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
            let mut parts = vec![first];
            while self.eat(",") {
                parts.push(self.expression()?);
            }
            Form::Tuple(parts)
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
            definitions.push((name, self.operation(Level::Or)?));
        }
        Ok(Form::Where(body, definitions))
    }

    fn sequence(&mut self) -> Fallible<Form> {
        let opening = self.position;
        self.advance(1);
        let mut parts = Vec::new();
        while self.at_simple() {
            let start = self.position;
            parts.push(match self.peek() {
                b'!' if self.eat("!") => (Joint::Splice, self.simple()?),
                b'\'' => {
                    let text = self.quoted('\'')?;
                    match text.parse::<char>() {
                        Ok(only) => (Joint::Item, self.finish(start, Form::Character(only))),
                        Err(_) => (Joint::Splice, self.finish(start, Form::Text(text))),
                    }
                }
                _ => (Joint::Item, self.simple()?),
            });
        }
        if self.eat_semicolon() {
            parts.push((Joint::Tail, self.operation(Level::Assignment)?));
            if self.at(";") && !self.at(";;") {
                let problem =
                    self.error(self.next_token(), "the items of a sequence are not separated by semicolons");
                return Err(problem
                    .with_hint("write ‘[ 1 2 3 ]’; one ‘;’ puts the rest of the sequence after the items"));
            }
        }
        self.refuse_comma_in_sequence()?;
        self.close_simple_list("]", opening, "an item").map(|()| Form::Sequence(parts))
    }

    fn close_simple_list(&mut self, sign: &str, opening: usize, member: &str) -> Fallible<()> {
        let is_compound = matches!(self.peek(), b'+' | b'-' | b'*' | b'@' | b'(' | b'[' | b'0'..=b'9')
            || matches!(
                self.word(),
                "if" | "match" | "fun" | "map" | "transform" | "select" | "div" | "mod" | "not"
            );
        self.close(sign, opening).map_err(|problem| match is_compound {
            true => problem.with_hint(format!("{member} that is computed goes in parentheses")),
            false => problem,
        })
    }

    fn record(&mut self) -> Fallible<Form> {
        let opening = self.position;
        self.advance(1);
        let fields = self.fields()?;
        self.close_simple_list("}", opening, "a field").map(|()| Form::Record(fields))
    }

    fn fields(&mut self) -> Fallible<Vec<(QualifiedName, Expression)>> {
        let mut fields = Vec::new();
        while self.at_label() {
            let label = self.qualified_name("a label")?;
            let value = match self.eat("=") {
                true => self.simple()?,
                false => Expression { at: label.at, form: Box::new(Form::Name(label.local.clone())) },
            };
            fields.push((label, value));
            self.eat_semicolon();
        }
        self.refuse_field_separator().map(|()| fields)
    }

    fn element(&mut self) -> Fallible<Form> {
        let opening = self.position;
        self.advance(1);
        let start = self.position;
        if self.at("/") {
            let problem = self.error(self.next_token(), "an element has no closing tag");
            return Err(problem.with_hint("its content goes in brackets: ‘<a>[ … ]’"));
        }
        let tag = match self.peek() {
            b'(' => self.simple()?,
            _ => self.qualified_name("a tag").map(|name| self.finish(start, Form::Tag(name)))?,
        };
        let start = self.position;
        let attributes = match self.peek() {
            b'(' | b'{' => self.simple()?,
            // With no attributes, the tag is where to point at their absence.
            b'>' => Expression { at: tag.at, form: Box::new(Form::Record(Vec::new())) },
            _ => self.fields().map(|fields| self.finish(start, Form::Record(fields)))?,
        };
        if self.at("/>") {
            return Err(self.expected("‘>’").with_hint("an empty element is written ‘<a>[]’"));
        }
        self.close_simple_list(">", opening, "an attribute")?;
        if !self.at_simple() {
            return Err(self
                .expected("the element's content")
                .with_hint("an empty element is written ‘<a>[]’"));
        }
        Ok(Form::Element([tag, attributes, self.simple()?]))
    }
}
