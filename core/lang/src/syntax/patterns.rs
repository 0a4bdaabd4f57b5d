//! Types and patterns, outside square brackets (§10.2).

use super::ast::{Arrow, Definition, FieldPattern, OtherFields, Pattern, PatternForm, Qualifier};
use super::{Awaited, Parser};
use crate::problem::Fallible;
use setwise_types::Integer;

/// Most lists have two members, and growing a list is slow.
fn with_room_after(first: Pattern) -> Vec<Pattern> {
    let mut members = Vec::with_capacity(2);
    members.push(first);
    members
}

impl Parser<'_> {
    pub(super) fn finish_pattern(&self, start: usize, form: PatternForm) -> Pattern {
        Pattern {
            at: self.since(start),
            form,
        }
    }

    /// Every form, down to `where`.
    pub(super) fn pattern(&mut self) -> Fallible<Pattern> {
        let start = self.position;
        let body = self.arrow_pattern()?;
        if self.awaited == Awaited::Where || !self.eat_word("where") {
            return Ok(body);
        }
        let mut definitions = Vec::new();
        while definitions.is_empty() || self.eat_word("and") {
            let name = self.type_name("a name to define")?;
            self.expect("=", "after the name")?;
            definitions.push(Definition {
                name,
                body: self.arrow_pattern()?,
            });
        }
        Ok(self.finish_pattern(
            start,
            PatternForm::Where {
                body: Box::new(body),
                definitions,
            },
        ))
    }

    /// A type that is the whole text.
    pub(crate) fn lone_type(&mut self) -> Fallible<Pattern> {
        let type_ = self.pattern()?;
        if self.position < self.text.len() {
            return Err(self.expected("the end of the type"));
        }
        Ok(type_)
    }

    pub(super) fn eat_arrow(&mut self) -> bool {
        self.eat_any(&["->", "→"])
    }

    pub(super) fn arrow_pattern(&mut self) -> Fallible<Pattern> {
        let start = self.position;
        let domain = self.branch_pattern()?;
        if !self.eat_arrow() {
            return Ok(domain);
        }
        self.descend()?;
        let result = self.arrow_pattern()?;
        self.depth -= 1;
        Ok(self.finish_pattern(
            start,
            PatternForm::Arrow(Box::new(Arrow { domain, result })),
        ))
    }

    /// Everything that binds tighter than an arrow.
    pub(super) fn branch_pattern(&mut self) -> Fallible<Pattern> {
        let start = self.position;
        let left = self.union_pattern()?;
        let form = match self.peek() {
            b'@' => PatternForm::Concatenation,
            b'+' => PatternForm::Merge,
            _ => return Ok(left),
        };
        self.advance(1);
        self.descend()?;
        let right = self.branch_pattern()?;
        self.depth -= 1;
        Ok(self.finish_pattern(start, form(Box::new([left, right]))))
    }

    pub(super) fn eat_bar(&mut self) -> bool {
        !self.at("|}") && !self.at("||") && self.eat_any(&["|", "∨"])
    }

    pub(super) fn union_member(&mut self) -> Fallible<Pattern> {
        let first = self.product_pattern()?;
        self.intersection_after(first, Self::product_pattern)
    }

    fn union_pattern(&mut self) -> Fallible<Pattern> {
        let start = self.position;
        let mut members = Vec::new();
        loop {
            let member = self.union_member()?;
            let has_more = self.eat_bar();
            if members.is_empty() && !has_more {
                return Ok(member);
            }
            members.push(member);
            if !has_more {
                return Ok(self.finish_pattern(start, PatternForm::Or(members)));
            }
        }
    }

    pub(super) fn at_intersection(&self) -> bool {
        self.at("&") && !self.at("&&") || self.at("\\") || self.at("∧")
    }

    /// Any `& p` and `\ t` that follow `first`.
    pub(super) fn intersection_after(
        &mut self,
        first: Pattern,
        operand: fn(&mut Self) -> Fallible<Pattern>,
    ) -> Fallible<Pattern> {
        if !self.at_intersection() {
            return Ok(first);
        }
        let start = first.at.start as usize;
        let mut members = with_room_after(first);
        while self.at_intersection() {
            let is_difference = self.at("\\");
            self.eat_any(&["&", "\\", "∧"]);
            let member = operand(self)?;
            members.push(if is_difference {
                Pattern {
                    at: member.at,
                    form: PatternForm::Not(Box::new(member)),
                }
            } else {
                member
            });
        }
        Ok(self.finish_pattern(start, PatternForm::And(members)))
    }

    fn product_pattern(&mut self) -> Fallible<Pattern> {
        let start = self.position;
        let first = self.simple_pattern()?;
        if !self.at("×") {
            return Ok(first);
        }
        let mut members = vec![first];
        while self.eat("×") {
            members.push(self.simple_pattern()?);
        }
        Ok(self.finish_pattern(start, PatternForm::Tuple(members)))
    }

    pub(super) fn simple_pattern(&mut self) -> Fallible<Pattern> {
        if self.is_tolerant {
            return self.strictly(Self::simple_pattern);
        }
        let start = self.position;
        self.descend()?;
        let form = match self.peek() {
            b'(' => self.parenthesised_pattern(),
            b'[' => self.sequence_pattern(),
            b'<' if !self.at("<=") => self.element_pattern(),
            b'{' => self.record_pattern(),
            b'~' | 0xC2 if self.eat_any(&["~", "¬"]) => self
                .simple_pattern()
                .map(|inner| PatternForm::Not(Box::new(inner))),
            b'r' if self.eat_word("ref") => self
                .simple_pattern()
                .map(|inner| PatternForm::Reference(Box::new(inner))),
            _ => self.leaf_pattern(),
        }?;
        self.depth -= 1;
        Ok(self.finish_pattern(start, form))
    }

    fn leaf_pattern(&mut self) -> Fallible<PatternForm> {
        match self.peek() {
            b'"' => self.quoted('"').map(PatternForm::Text),
            b'\'' if self.at_variable() => {
                self.variable().map(|name| PatternForm::Variable(name.text))
            }
            b'\'' => {
                let start = self.position;
                let first = self.character()?;
                self.refuse_dotted_range(start)?;
                let is_range = self.eat("--");
                if is_range && self.peek() != b'\'' {
                    return Err(self.expected("the last character of the range"));
                }
                let last = if is_range { self.character()? } else { first };
                Ok(PatternForm::Characters { first, last })
            }
            b'`' => {
                self.advance(1);
                self.atoms_pattern(PatternForm::Atom)
            }
            _ if self.at_number() || self.at("*--") => self.interval(),
            b'_' if self.eat_word("_") => Ok(PatternForm::Any),
            _ => {
                let name = self.dotted_name("a type or pattern")?;
                if self.at_arguments(&name.text) {
                    return self.instance(name);
                }
                Ok(PatternForm::Name(name.text))
            }
        }
    }

    /// `t`, or `U.t`.
    pub(super) fn dotted_name(&mut self, purpose: &str) -> Fallible<super::ast::Identifier> {
        let start = self.position;
        let mut name = self.type_name(purpose)?;
        while self.position == self.previous_end
            && self.rest().strip_prefix('.').is_some_and(|rest| {
                rest.starts_with(|first: char| first.is_alphabetic() || first == '_')
            })
        {
            if !name.text.contains('.') {
                self.qualifiers.insert(name.text.clone());
            }
            self.advance(1);
            name.text = format!("{}.{}", name.text, self.selected_label()?.local);
            name.at = self.since(start);
        }
        Ok(name)
    }

    fn interval(&mut self) -> Fallible<PatternForm> {
        let start = self.position;
        let low = self.bound()?;
        self.refuse_dotted_range(start)?;
        let high = if self.eat("--") {
            self.bound()?
        } else {
            low.clone()
        };
        Ok(PatternForm::Interval(Box::new([low, high])))
    }

    fn bound(&mut self) -> Fallible<Option<Integer>> {
        match self.at_number() {
            true if self.at_float() => Err(self
                .error(self.next_token(), "a float is not a type")
                .with_hint("all floats have the type Float")),
            true => self.integer().map(Some),
            false if self.eat("*") => Ok(None),
            false => Err(self.expected("an integer or ‘*’ to end the interval")),
        }
    }

    /// What follows a backquote or `<`: one name, a whole namespace, or every atom.
    fn atoms_pattern(
        &mut self,
        single: fn(Box<super::ast::QualifiedName>) -> PatternForm,
    ) -> Fallible<PatternForm> {
        let start = self.position;
        if self.eat(".:*") {
            return Ok(PatternForm::Namespace(Box::new(Qualifier::None)));
        }
        if self.eat_word("_") {
            return Ok(PatternForm::AnyAtom);
        }
        match self.qualifier()? {
            qualifier @ (Qualifier::Prefix(_) | Qualifier::Uri(_)) if self.eat("*") => {
                Ok(PatternForm::Namespace(Box::new(qualifier)))
            }
            qualifier @ (Qualifier::None | Qualifier::Prefix(_) | Qualifier::Uri(_)) => self
                .local_name(start, qualifier, true, "a name")
                .map(|name| single(Box::new(name))),
        }
    }

    pub(super) fn at_default_binding(&mut self) -> bool {
        self.peek() == b'('
            && self.look_ahead(|ahead| ahead.eat("(") && ahead.eat_identifier() && ahead.at(":="))
    }

    fn default_binding(&mut self) -> Fallible<PatternForm> {
        let opening = self.position;
        self.advance(1);
        let name = self.identifier("a variable")?;
        self.expect(":=", "after the variable")?;
        let constant = self.expression()?;
        self.close(")", opening).map(|()| {
            PatternForm::Default(Box::new(Definition {
                name,
                body: constant,
            }))
        })
    }

    fn parenthesised_pattern(&mut self) -> Fallible<PatternForm> {
        if self.at_default_binding() {
            return self.default_binding();
        }
        let opening = self.position;
        self.advance(1);
        let outer = std::mem::replace(&mut self.awaited, Awaited::Nothing);
        let first = self.pattern()?;
        let form = if self.at(",") {
            let mut members = with_room_after(first);
            while self.eat(",") {
                members.push(self.pattern()?);
            }
            PatternForm::Tuple(members)
        } else {
            first.form
        };
        self.awaited = outer;
        self.close(")", opening).map(|()| form)
    }

    fn record_pattern(&mut self) -> Fallible<PatternForm> {
        let opening = self.position;
        let has_bars = self.eat("{|") || !self.eat("{");
        let (fields, others) = self.field_patterns()?;
        self.close(if has_bars { "|}" } else { "}" }, opening)?;
        let others = if has_bars && matches!(others, OtherFields::Unsaid) {
            OtherFields::Closed
        } else {
            others
        };
        Ok(PatternForm::Record {
            fields,
            others: Box::new(others),
        })
    }

    /// `{ a b }`, as the type of a record with those fields.
    pub(super) fn listed_labels(&mut self) -> Fallible<Pattern> {
        let opening = self.position;
        self.advance(1);
        let mut fields = Vec::new();
        while self.at_label() {
            let label = self.qualified_name("a label")?;
            fields.push(FieldPattern {
                pattern: Pattern {
                    at: label.at,
                    form: PatternForm::Any,
                },
                label,
                is_optional: false,
                otherwise: None,
            });
            self.eat_semicolon();
        }
        self.close("}", opening)?;
        let others = Box::new(OtherFields::Closed);
        Ok(self.finish_pattern(opening, PatternForm::Record { fields, others }))
    }

    /// An arrow needs no parentheses here: the next label ends it.
    fn field_type(&mut self) -> Fallible<Pattern> {
        let start = self.position;
        let domain = self.union_pattern()?;
        if !self.eat_arrow() {
            return Ok(domain);
        }
        self.descend()?;
        let result = self.field_type()?;
        self.depth -= 1;
        let arrow = Box::new(Arrow { domain, result });
        Ok(self.finish_pattern(start, PatternForm::Arrow(arrow)))
    }

    fn field_patterns(&mut self) -> Fallible<(Vec<FieldPattern>, OtherFields)> {
        let mut fields = Vec::new();
        let mut others = OtherFields::Unsaid;
        loop {
            if !self.at("...") && self.eat("..") {
                others = OtherFields::Open;
            } else if self.eat_word("_") {
                self.expect("=", "and the type of the other fields")?;
                self.eat("?");
                others = OtherFields::Of(self.field_type()?);
            } else if self.at_label() {
                fields.push(self.field_pattern()?);
            } else {
                return self.refuse_field_separator().map(|()| (fields, others));
            }
            self.eat_semicolon();
        }
    }

    pub(super) fn refuse_field_separator(&self) -> Fallible<()> {
        match self.peek() {
            _ if self.is_tolerant => Ok(()),
            b',' => Err(self
                .error(self.next_token(), "fields are not separated by commas")
                .with_hint("write ‘{ a=1 b=2 }’")),
            b':' => Err(self
                .error(self.next_token(), "a field takes ‘=’, not ‘:’")
                .with_hint("write ‘{ a=1 b=2 }’")),
            _ => Ok(()),
        }
    }

    fn field_pattern(&mut self) -> Fallible<FieldPattern> {
        let label = self.qualified_name("a label")?;
        if self.at("?") {
            return Err(self.misplaced_question_mark(label.at));
        }
        let has_pattern = self.eat("=");
        self.has_name_is |= !has_pattern && label.local == super::IS;
        let is_optional = has_pattern && self.eat("?");
        let pattern = match has_pattern {
            true => self.field_type()?,
            false => Pattern {
                at: label.at,
                form: PatternForm::Name(label.local.clone()),
            },
        };
        let otherwise = if self.eat_word("else") {
            Some(self.union_pattern()?)
        } else {
            None
        };
        Ok(FieldPattern {
            label,
            is_optional,
            pattern,
            otherwise,
        })
    }

    fn element_pattern(&mut self) -> Fallible<PatternForm> {
        let opening = self.position;
        self.advance(1);
        let start = self.position;
        let tag = if self.peek() == b'(' || self.at_word("_") {
            self.simple_pattern()?
        } else {
            let form = self.atoms_pattern(PatternForm::Tag)?;
            self.finish_pattern(start, form)
        };
        let start = self.position;
        let attributes = if matches!(self.peek(), b'(' | b'{') {
            self.simple_pattern()?
        } else {
            let (fields, others) = self.field_patterns()?;
            self.finish_pattern(
                start,
                PatternForm::Record {
                    fields,
                    others: Box::new(others),
                },
            )
        };
        self.close(">", opening)?;
        Ok(PatternForm::Element(Box::new([
            tag,
            attributes,
            self.simple_pattern()?,
        ])))
    }
}
