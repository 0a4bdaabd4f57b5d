//! The names that stand in a type or pattern, before it is known what they mean.

use super::ast::{Identifier, OtherFields, Pattern, PatternForm, Regex};

impl Pattern {
    /// Each name that could be a type or a variable, from left to right.
    pub(crate) fn names(&self) -> Vec<Identifier> {
        let mut names = Vec::new();
        self.add_names(&mut names);
        names
    }

    fn add_names(&self, names: &mut Vec<Identifier>) {
        let mut add_all =
            |members: &[Self]| members.iter().for_each(|member| member.add_names(names));
        match &self.form {
            PatternForm::Any
            | PatternForm::Variable(_)
            | PatternForm::Interval(_)
            | PatternForm::Characters { .. }
            | PatternForm::Text(_)
            | PatternForm::Atom(_)
            | PatternForm::Tag(_)
            | PatternForm::Namespace(_)
            | PatternForm::AnyAtom
            | PatternForm::Missing => {}
            PatternForm::Name(name) => names.push(Identifier {
                at: self.at,
                text: name.clone(),
            }),
            PatternForm::Instance { name, arguments } => {
                add_all(arguments);
                names.push(Identifier::clone(name));
            }
            PatternForm::Default(binding) => names.push(binding.name.clone()),
            PatternForm::Or(members) | PatternForm::And(members) | PatternForm::Tuple(members) => {
                add_all(members)
            }
            PatternForm::Concatenation(sides) | PatternForm::Merge(sides) => add_all(&sides[..]),
            PatternForm::Element(parts) => add_all(&parts[..]),
            PatternForm::Not(inner) | PatternForm::Reference(inner) => inner.add_names(names),
            PatternForm::Arrow(arrow) => {
                arrow.domain.add_names(names);
                arrow.result.add_names(names);
            }
            PatternForm::Record { fields, others } => {
                for field in fields {
                    field.pattern.add_names(names);
                    field
                        .otherwise
                        .iter()
                        .for_each(|otherwise| otherwise.add_names(names));
                }
                if let OtherFields::Of(others) = &**others {
                    others.add_names(names);
                }
            }
            PatternForm::Sequence { regex, tail } => {
                regex.add_names(names);
                tail.iter().for_each(|tail| tail.add_names(names));
            }
            PatternForm::Where { body, definitions } => {
                let mut inner = body.names();
                definitions
                    .iter()
                    .for_each(|definition| definition.body.add_names(&mut inner));
                inner.retain(|name| {
                    definitions
                        .iter()
                        .all(|definition| definition.name.text != name.text)
                });
                names.extend(inner);
            }
        }
    }
}

impl Regex {
    fn add_names(&self, names: &mut Vec<Identifier>) {
        match self {
            Self::AnyText => {}
            Self::Item(pattern) | Self::Guard(pattern) => pattern.add_names(names),
            Self::Chain(members) | Self::Choice(members) => {
                members.iter().for_each(|member| member.add_names(names))
            }
            Self::Repeat { body, .. } | Self::Times { body, .. } => body.add_names(names),
            Self::Capture { name, body } => {
                names.push(name.clone());
                body.add_names(names);
            }
        }
    }
}
