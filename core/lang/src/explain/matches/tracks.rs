//! The sequence patterns of a branch as railway tracks, in the words that they were written in.

use super::super::inspector::Inspector;
use super::super::railroad::{Lane, Track, draw};
use super::pieces::value_text;
use crate::excerpt::one_line;
use crate::problem::Fallible;
use crate::resolve::Resolver;
use crate::syntax::ast::{Pattern, PatternForm, Regex, Repetition};
use crate::value::Value;
use setwise_report::Drawing;
use setwise_types::{Kind, Place, Type};

const LONGEST_LABEL: usize = 36;
const MOST_COPIES: usize = 8;
const MOST_DRAWINGS: usize = 4;

fn any_number_of(label: &str, accepts: Type) -> Track {
    let body = Box::new(Track::Item {
        label: label.to_owned(),
        accepts,
    });
    Track::Repeat {
        body,
        may_skip: true,
        may_loop: true,
        is_lazy: false,
    }
}

impl Inspector<'_> {
    /// One drawing for each sequence in a pattern. `sample` is what that pattern is tried on.
    pub(super) fn add_tracks(
        &mut self,
        pattern: &Pattern,
        sample: Option<&Value>,
        drawings: &mut Vec<Drawing>,
    ) -> Fallible<()> {
        let part = |place| sample.and_then(|sample| sample.part(place));
        match &pattern.form {
            PatternForm::Sequence { regex, tail } => {
                drawings.extend(self.sequence_drawing(pattern, regex, tail.as_deref(), sample)?);
                self.add_inner_tracks(regex, sample, drawings)?;
            }
            PatternForm::Or(members) | PatternForm::And(members) => {
                for member in members {
                    self.add_tracks(member, sample, drawings)?;
                }
            }
            PatternForm::Element(parts) => {
                self.add_tracks(&parts[2], part(Place::Content).as_ref(), drawings)?
            }
            PatternForm::Tuple(members) => {
                let mut rest = sample.cloned();
                for (index, member) in members.iter().enumerate() {
                    let own = if index + 1 == members.len() {
                        rest.clone()
                    } else {
                        rest.as_ref().and_then(|rest| rest.part(Place::First))
                    };
                    self.add_tracks(member, own.as_ref(), drawings)?;
                    rest = rest.and_then(|rest| rest.part(Place::Second));
                }
            }
            PatternForm::Record { fields, .. } => {
                for field in fields {
                    self.add_tracks(&field.pattern, None, drawings)?;
                }
            }
            // A track cannot say "not", and the names of a `where` mean nothing outside it.
            PatternForm::Any
            | PatternForm::Name(_)
            | PatternForm::Interval(_)
            | PatternForm::Characters { .. }
            | PatternForm::Text(_)
            | PatternForm::Atom(_)
            | PatternForm::Tag(_)
            | PatternForm::Namespace(_)
            | PatternForm::AnyAtom
            | PatternForm::Default(_)
            | PatternForm::Not(_)
            | PatternForm::Arrow(_)
            | PatternForm::Concatenation(_)
            | PatternForm::Merge(_)
            | PatternForm::Reference(_)
            | PatternForm::Where { .. }
            | PatternForm::Variable(_)
            | PatternForm::Instance { .. }
            | PatternForm::Missing => {}
        }
        Ok(())
    }

    /// The sequences inside the items of one. Each is tried on the first item of the sample that it fits.
    fn add_inner_tracks(
        &mut self,
        regex: &Regex,
        sample: Option<&Value>,
        drawings: &mut Vec<Drawing>,
    ) -> Fallible<()> {
        match regex {
            Regex::Item(pattern) if drawings.len() < MOST_DRAWINGS => {
                let accepts = self.accepted_by(pattern).unwrap_or(Type::EMPTY);
                let mut rest = sample.cloned();
                let mut fitting = None;
                while fitting.is_none()
                    && let Some((item, next)) = rest.and_then(|rest| rest.split_first())
                {
                    let single = item.singleton(&mut self.program.types)?;
                    fitting = self
                        .program
                        .types
                        .is_subtype(single, accepts)?
                        .then_some(item);
                    rest = Some(next);
                }
                self.add_tracks(pattern, fitting.as_ref(), drawings)
            }
            Regex::Item(_) | Regex::AnyText | Regex::Guard(_) => Ok(()),
            Regex::Chain(members) | Regex::Choice(members) => members
                .iter()
                .try_for_each(|member| self.add_inner_tracks(member, sample, drawings)),
            Regex::Repeat { body, .. }
            | Regex::Times { body, .. }
            | Regex::Capture { body, .. } => self.add_inner_tracks(body, sample, drawings),
        }
    }

    fn sequence_drawing(
        &mut self,
        whole: &Pattern,
        regex: &Regex,
        tail: Option<&Pattern>,
        sample: Option<&Value>,
    ) -> Fallible<Option<Drawing>> {
        let Some(mut track) = self.track(regex) else {
            return Ok(None);
        };
        if let Some(tail) = tail {
            if self.accepted_by(tail) != Some(Type::ANY) {
                return Ok(None);
            }
            let rest = Track::Capture {
                name: self.quote(tail),
                body: Box::new(any_number_of("_", Type::ANY)),
            };
            track = Track::Chain(vec![track, rest]);
        }
        if matches!(&track, Track::Chain(members) if members.is_empty()) {
            return Ok(None);
        }
        let items = sample
            .filter(|sample| sample.is_sequence())
            .map(|sample| self.item_types(sample))
            .transpose()?;
        let lanes = [Lane {
            name: String::new(),
            track,
        }];
        let drawing = draw(&mut self.program.types, &lanes, items.as_deref())?;
        Ok(drawing.map(|drawing| Drawing {
            title: self.quote(whole),
            caption: format!(
                "‘{}’",
                one_line(self.program.sources.text(whole.at), 2 * LONGEST_LABEL)
            ),
            ..drawing
        }))
    }

    fn item_types(&mut self, sequence: &Value) -> Fallible<Vec<Type>> {
        let mut items = Vec::new();
        let mut rest = sequence.clone();
        while let Some((item, next)) = rest.split_first() {
            items.push(item.singleton(&mut self.program.types)?);
            rest = next;
        }
        Ok(items)
    }

    fn quote(&self, pattern: &Pattern) -> String {
        // Each character of `'abc'` has the place of all three.
        if let PatternForm::Characters { first, last } = pattern.form
            && first == last
        {
            return value_text(self.program, &Value::Char(first), LONGEST_LABEL);
        }
        one_line(self.program.sources.text(pattern.at), LONGEST_LABEL)
    }

    /// `None` if it makes no sense on its own.
    fn accepted_by(&mut self, pattern: &Pattern) -> Option<Type> {
        let uses = self.program.type_uses.len();
        let resolved = Resolver::new(self.program).pattern(pattern);
        self.program.type_uses.truncate(uses);
        resolved.ok().map(|resolved| resolved.accepts)
    }

    /// `None` for a guard, which looks ahead as no track can.
    fn track(&mut self, regex: &Regex) -> Option<Track> {
        let mut all = |members: &[Regex]| {
            members
                .iter()
                .map(|member| self.track(member))
                .collect::<Option<Vec<_>>>()
        };
        Some(match regex {
            Regex::Chain(members) => Track::Chain(all(members)?),
            Regex::Choice(members) => Track::Choice(all(members)?),
            Regex::Item(pattern) => Track::Item {
                label: self.quote(pattern),
                accepts: self.accepted_by(pattern)?,
            },
            Regex::AnyText => any_number_of("Char", Kind::Character.whole()),
            Regex::Guard(_) => return None,
            Regex::Repeat {
                body,
                repetition,
                is_lazy,
            } => Track::Repeat {
                body: Box::new(self.track(body)?),
                may_skip: *repetition != Repetition::Plus,
                may_loop: *repetition != Repetition::Optional,
                is_lazy: *is_lazy,
            },
            Regex::Times { count, .. } if *count > MOST_COPIES => return None,
            Regex::Times { body, count } => Track::Chain(
                (0..*count)
                    .map(|_| self.track(body))
                    .collect::<Option<_>>()?,
            ),
            Regex::Capture { name, body } => Track::Capture {
                name: name.text.clone(),
                body: Box::new(self.track(body)?),
            },
        })
    }
}
