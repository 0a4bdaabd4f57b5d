//! Keeps how a type was written: its names, its order, its unions and its regular expressions.

use crate::program::Program;
use crate::syntax::ast::{self, OtherFields, Pattern, PatternForm, Repetition};
use crate::term::WrittenType;
use rustc_hash::FxHashMap;
use setwise_types::{Name, Regex, Syntax, Type, Writing, Written, WrittenField};

/// What the parts of a solved type turned out to mean, by their address in the syntax tree.
pub(super) struct Meanings<T> {
    pub(super) types: FxHashMap<*const Pattern, T>,
    /// For an instance, the right side of its name's declaration.
    pub(super) declared: FxHashMap<*const Pattern, T>,
    pub(super) labels: FxHashMap<*const ast::FieldPattern, Name>,
}

impl<T> Default for Meanings<T> {
    fn default() -> Self {
        Self {
            types: FxHashMap::default(),
            declared: FxHashMap::default(),
            labels: FxHashMap::default(),
        }
    }
}

pub(super) struct Scribe<'a> {
    pub(super) program: &'a mut Program,
    pub(super) meanings: Meanings<Type>,
}

impl Scribe<'_> {
    pub(super) fn written_type(&mut self, pattern: &Pattern, type_: Type) -> WrittenType {
        let writing = self
            .written(pattern)
            .map_or(Writing::NONE, |written| written.writing);
        WrittenType {
            type_,
            writing,
            at: pattern.at,
        }
    }

    /// `None` if the pattern was not drafted on its own.
    fn written(&mut self, pattern: &Pattern) -> Option<Written> {
        let type_ = *self.meanings.types.get(&std::ptr::from_ref(pattern))?;
        let syntax = self.syntax(pattern).or_else(|| self.verbatim(pattern));
        let writing = syntax.map_or(Writing::NONE, |syntax| {
            self.program.types.write(type_, syntax)
        });
        Some(Written { type_, writing })
    }

    fn all(&mut self, patterns: &[Pattern]) -> Option<Vec<Written>> {
        patterns
            .iter()
            .map(|pattern| self.written(pattern))
            .collect()
    }

    /// `None` for the forms that the printer does not lay out.
    fn syntax(&mut self, pattern: &Pattern) -> Option<Syntax> {
        Some(match &pattern.form {
            PatternForm::Any => Syntax::Sign("_"),
            PatternForm::AnyAtom => Syntax::Sign("`_"),
            PatternForm::Name(name) => Syntax::Name(name.clone()),
            PatternForm::Text(text) if text.is_empty() => Syntax::Sign("\"\""),
            PatternForm::Instance { name, arguments } => {
                self.instance(pattern, &name.text, arguments)?
            }
            PatternForm::Variable(_)
            | PatternForm::Interval(_)
            | PatternForm::Characters { .. }
            | PatternForm::Text(_)
            | PatternForm::Atom(_)
            | PatternForm::Tag(_)
            | PatternForm::Namespace(_) => Syntax::Constant,
            PatternForm::Or(members) => Syntax::Union(self.all(members)?),
            PatternForm::And(members) => self.intersection(members)?,
            PatternForm::Tuple(members) => self.tuple(members)?,
            PatternForm::Arrow(arrow) => Syntax::Arrow {
                domain: self.written(&arrow.domain)?,
                result: self.written(&arrow.result)?,
            },
            PatternForm::Record { fields, others } => self.record(fields, others)?,
            PatternForm::Element(parts) => Syntax::Element(self.all(&parts[..])?.try_into().ok()?),
            PatternForm::Sequence { regex, tail: None } => Syntax::Sequence(self.regex(regex)?),
            PatternForm::Reference(content) => Syntax::Reference(self.written(content)?),
            PatternForm::Sequence { tail: Some(_), .. }
            | PatternForm::Not(_)
            | PatternForm::Concatenation(_)
            | PatternForm::Merge(_)
            | PatternForm::Where { .. }
            | PatternForm::Default(_)
            | PatternForm::Missing => return None,
        })
    }

    fn instance(&mut self, whole: &Pattern, name: &str, arguments: &[Pattern]) -> Option<Syntax> {
        let key = std::ptr::from_ref(whole);
        let declared = *self.meanings.declared.get(&key)?;
        let arguments = self.all(arguments)?;
        let types = arguments.iter().map(|argument| argument.type_).collect();
        self.program
            .types
            .name_instance(*self.meanings.types.get(&key)?, name, declared, types);
        Some(Syntax::Instance {
            name: name.to_owned(),
            declared,
            arguments,
        })
    }

    /// The source text, if it is a whole type on one line.
    fn verbatim(&self, pattern: &Pattern) -> Option<Syntax> {
        let is_closed =
            if let PatternForm::Concatenation(sides) | PatternForm::Merge(sides) = &pattern.form {
                // Its place takes in the parentheses around it.
                pattern.at.start < sides[0].at.start
            } else if let PatternForm::Where { body, .. } = &pattern.form {
                // An interface gives each side of its arrow the definitions that follow the whole.
                if body.at == pattern.at {
                    return None;
                }
                pattern.at.start < body.at.start
            } else if matches!(
                pattern.form,
                PatternForm::Sequence { .. } | PatternForm::Not(_)
            ) {
                true
            } else {
                return None;
            };
        let text = self.program.sources.text(pattern.at);
        (!text.contains('\n')).then(|| Syntax::Verbatim {
            text: text.to_owned(),
            is_closed,
            conventions: self.program.notation.conventions(),
        })
    }

    fn intersection(&mut self, members: &[Pattern]) -> Option<Syntax> {
        let mut held = Vec::new();
        let mut removed = Vec::new();
        for member in members {
            if let PatternForm::Not(inner) = &member.form {
                removed.push(self.written(inner)?);
            } else {
                held.push(self.written(member)?);
            }
        }
        Some(Syntax::Intersection { held, removed })
    }

    /// `(a, b, c)` is `(a, (b, c))`.
    fn tuple(&mut self, members: &[Pattern]) -> Option<Syntax> {
        let mut members = self.all(members)?;
        let mut rest = members.pop()?;
        let (&first, middle) = members.split_first()?;
        for &member in middle.iter().rev() {
            let type_ = self.program.types.pair(member.type_, rest.type_);
            rest = Written {
                type_,
                writing: self
                    .program
                    .types
                    .write(type_, Syntax::Pair([member, rest])),
            };
        }
        Some(Syntax::Pair([first, rest]))
    }

    fn record(&mut self, written: &[ast::FieldPattern], others: &OtherFields) -> Option<Syntax> {
        let mut fields = Vec::new();
        for field in written {
            if field.otherwise.is_some() {
                return None;
            }
            fields.push(WrittenField {
                label: *self.meanings.labels.get(&std::ptr::from_ref(field))?,
                is_optional: field.is_optional,
                value: self.written(&field.pattern)?,
            });
        }
        let others = match others {
            OtherFields::Of(type_) => self.written(type_)?,
            OtherFields::Open => Type::ANY.into(),
            OtherFields::Unsaid if self.program.notation.has_open_braces => Type::ANY.into(),
            OtherFields::Unsaid | OtherFields::Closed => Type::EMPTY.into(),
        };
        Some(Syntax::Record { fields, others })
    }

    fn regex(&mut self, regex: &ast::Regex) -> Option<Regex<Written>> {
        let mut all = |members: &[ast::Regex]| {
            members
                .iter()
                .map(|member| self.regex(member))
                .collect::<Option<Vec<_>>>()
        };
        Some(match regex {
            ast::Regex::Choice(members) => Regex::Choice(all(members)?),
            ast::Regex::Chain(members) => {
                let mut factors = Vec::new();
                for member in all(members)? {
                    if let Regex::Chain(inner) = member {
                        factors.extend(inner)
                    } else {
                        factors.push(member)
                    }
                }
                Regex::Chain(factors)
            }
            ast::Regex::Item(item) => Regex::Item(self.written(item)?),
            ast::Regex::AnyText => Regex::Star(Box::new(Regex::Item(Type::CHAR.into()))),
            ast::Regex::Repeat {
                body,
                repetition,
                is_lazy: _,
            } => {
                let body = Box::new(self.regex(body)?);
                match repetition {
                    Repetition::Star => Regex::Star(body),
                    Repetition::Plus => Regex::Plus(body),
                    Repetition::Optional => Regex::Optional(body),
                }
            }
            ast::Regex::Guard(_) | ast::Regex::Times { .. } | ast::Regex::Capture { .. } => {
                return None;
            }
        })
    }
}
