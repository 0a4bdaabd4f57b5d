//! The words for a subtyping that fails: its reason, and the one path that leads there.

use super::super::{Explainer, fact};
use super::divergence::{Clash, Divergence, Level, Way};
use super::{Sides, capitalised, in_words};
use crate::problem::Fallible;
use setwise_report::Derivation;
use setwise_types::{Kind, Place, Type, Written};

/// Of the cases that a value is in none of, so many get a reason each.
const MOST_CASES_TOLD: usize = 6;

impl Divergence {
    pub(super) fn last(&self) -> &Level {
        &self.levels[self.levels.len() - 1]
    }
}

impl Explainer<'_> {
    fn member_text(&mut self, level: &Level) -> String {
        self.member(level.value, level.sides.left.type_)
    }

    pub(super) fn reason(&mut self, divergence: &Divergence) -> Fallible<String> {
        let clash = capitalised(&self.clash(divergence)?);
        if divergence.levels.len() == 1
            && matches!(
                divergence.clash,
                Clash::Outside | Clash::NoCase { .. } | Clash::Call { .. }
            )
        {
            return Ok(clash);
        }
        Ok(format!(
            "{clash} So ‘{}’ is on the left only.",
            self.member_text(&divergence.levels[0])
        ))
    }

    /// The element that the value of a level is the content or the attributes of.
    fn owner(&mut self, divergence: &Divergence, index: usize) -> Fallible<Option<String>> {
        if !matches!(
            divergence.levels[index].way,
            Way::Place(Place::Content | Place::Attributes)
        ) {
            return Ok(None);
        }
        let element = divergence.levels[index - 1].value;
        self.noun(element.into()).map(Some)
    }

    /// Where the value of a level stands in the one around it.
    fn position(&mut self, divergence: &Divergence, index: usize) -> Fallible<Option<String>> {
        let outer = if index > 0 {
            self.owner(divergence, index - 1)?
        } else {
            None
        };
        Ok(match (divergence.levels[index].way, outer) {
            (Way::Whole, _) => None,
            (Way::Item(position), Some(owner)) => {
                Some(format!("item {} of a {owner}", position + 1))
            }
            (Way::Item(position), None) => Some(format!("item {}", position + 1)),
            (Way::Place(place @ Place::Field(_)), Some(owner)) => Some(format!(
                "the attribute ‘{}’ of a {owner}",
                self.place_name(place)
            )),
            (Way::Place(place), _) => Some(match self.owner(divergence, index)? {
                Some(owner) => format!("the {} of a {owner}", self.place(place)),
                None => format!("the {}", self.place(place)),
            }),
        })
    }

    fn nouns(&mut self, items: Written) -> Fallible<String> {
        let nouns = self
            .cases(items)?
            .into_iter()
            .map(|case| self.noun(case))
            .collect::<Fallible<_>>()?;
        Ok(in_words(nouns, "or"))
    }

    /// One sentence, which starts in lower case.
    fn clash(&mut self, divergence: &Divergence) -> Fallible<String> {
        let index = divergence.levels.len() - 1;
        let level = divergence.last();
        let owner = self.owner(divergence, index)?;
        let position = self.position(divergence, index)?;
        let subject = |otherwise: &str| {
            owner
                .as_ref()
                .map(|owner| format!("a {owner}"))
                .or(position.clone())
                .unwrap_or(otherwise.to_owned())
        };
        let field = if owner.is_some() {
            "attribute"
        } else {
            "field"
        };
        Ok(match divergence.clash {
            Clash::Outside | Clash::NoCase { .. } => {
                let value = if self.kind_of(level.value) == Some(Kind::Element)
                    && matches!(divergence.clash, Clash::Outside)
                    && index > 0
                {
                    format!("a {}", self.noun(level.value.into())?)
                } else {
                    format!("‘{}’", self.member_text(level))
                };
                match (&position, &divergence.clash) {
                    (None, Clash::NoCase { .. }) => {
                        format!("{value} is on the left, and in none of the cases on the right.")
                    }
                    (None, _) => format!("{value} is on the left, and not on the right."),
                    (Some(position), _) => format!(
                        "{position} may be {value} on the left, and must be {} on the right.",
                        self.nouns(level.sides.right)?
                    ),
                }
            }
            Clash::MissingField { label } => {
                let label = self.place_name(Place::Field(label));
                format!(
                    "{} needs the {field} ‘{label}’ on the right, and may lack it on the left.",
                    subject("a record")
                )
            }
            Clash::ExtraField { label } => {
                let label = self.place_name(Place::Field(label));
                format!(
                    "{} may have the {field} ‘{label}’ on the left, and cannot on the right.",
                    subject("a record")
                )
            }
            Clash::EndsEarly { length: 0, wanted } => {
                format!(
                    "{} needs at least one {} on the right, and may have none on the left.",
                    subject("a sequence"),
                    self.nouns(wanted)?
                )
            }
            Clash::EndsEarly { length, wanted } => {
                format!(
                    "{} may end after {} on the left, where the right side needs {} next.",
                    subject("a sequence"),
                    items(length),
                    self.nouns(wanted)?
                )
            }
            Clash::GoesOn { position: 0 } => format!(
                "{} must be empty on the right, and need not be on the left.",
                subject("a sequence")
            ),
            Clash::GoesOn { position } => {
                format!(
                    "{} may go on after {} on the left, where it must end on the right.",
                    subject("a sequence"),
                    items(position)
                )
            }
            Clash::Call {
                argument,
                result: None,
            } => {
                format!(
                    "{} must accept ‘{}’ on the right, and need not on the left.",
                    subject("a function"),
                    self.value(argument)
                )
            }
            Clash::Call {
                argument,
                result: Some(result),
            } => format!(
                "given ‘{}’, {} may return ‘{}’ on the left, which the right side rules out.",
                self.value(argument),
                subject("a function"),
                self.value(result)
            ),
        })
    }

    pub(super) fn way(&self, way: Way) -> String {
        match way {
            Way::Whole => String::new(),
            Way::Place(Place::Field(label)) => {
                format!("field {}", self.place_name(Place::Field(label)))
            }
            Way::Place(place) => self.place(place),
            Way::Item(position) => format!("item {}", position + 1),
        }
    }

    /// The failing path as a chain of judgements. A step into an element's only content is not a line.
    pub(super) fn refutation(&mut self, divergence: &Divergence) -> Fallible<Derivation> {
        let last = divergence.last();
        let mut node = self.failing_line(last, divergence.levels.len() > 1);
        node.sentence = match &divergence.clash {
            Clash::NoCase { candidates } => {
                for &right in candidates.iter().take(MOST_CASES_TOLD) {
                    node.premises.push(self.missed_case(last.value, right)?);
                }
                "It escapes each case that has its form.".to_owned()
            }
            _ if divergence.levels.len() == 1 => String::new(),
            Clash::Outside
            | Clash::MissingField { .. }
            | Clash::ExtraField { .. }
            | Clash::EndsEarly { .. }
            | Clash::GoesOn { .. }
            | Clash::Call { .. } => {
                format!("‘{}’ is on the left only.", self.member_text(last))
            }
        };
        for (index, level) in divergence.levels.iter().enumerate().rev().skip(1) {
            let is_passage = level.way == Way::Place(Place::Content)
                && matches!(divergence.levels[index + 1].way, Way::Item(_));
            let line = self.failing_line(level, index > 0);
            if line.judgement == node.judgement {
                node.rule = line.rule;
            } else if !is_passage {
                node = Derivation {
                    premises: vec![node],
                    ..line
                };
            }
        }
        Ok(node)
    }

    fn failing_line(&mut self, level: &Level, is_inner: bool) -> Derivation {
        let judgement = self.judgement_of(if is_inner { level.cases } else { level.sides });
        Derivation {
            holds: Some(false),
            ..fact(judgement, &self.way(level.way), "")
        }
    }

    /// Where one value leaves a type that it is not in.
    pub(in crate::explain) fn misfit(
        &mut self,
        value: Type,
        right: Written,
    ) -> Fallible<Divergence> {
        self.divergence(
            value,
            Sides {
                left: value.into(),
                right,
            },
        )
    }

    pub(in crate::explain) fn misfit_sentence(
        &mut self,
        divergence: &Divergence,
    ) -> Fallible<String> {
        let last = divergence.last();
        let position = self.position(divergence, divergence.levels.len() - 1)?;
        let subject = capitalised(position.as_deref().unwrap_or("it"));
        Ok(match divergence.clash {
            Clash::MissingField { label } => {
                format!("{subject} lacks the {}.", self.place(Place::Field(label)))
            }
            Clash::ExtraField { label } => format!(
                "{subject} has the {}, which is not allowed.",
                self.place(Place::Field(label))
            ),
            Clash::EndsEarly { wanted, .. } => {
                format!("{subject} ends where {} is needed.", self.nouns(wanted)?)
            }
            Clash::GoesOn { position: 0 } => format!("{subject} is not empty."),
            Clash::GoesOn { position } => format!(
                "{subject} goes on after {}, where it must end.",
                items(position)
            ),
            Clash::Call { argument, .. } => format!(
                "{subject} breaks that promise for ‘{}’.",
                self.value(argument)
            ),
            Clash::Outside | Clash::NoCase { .. } if position.is_some() => {
                let value = match self.tag_of(last.value)? {
                    Some(_) if matches!(divergence.clash, Clash::Outside) => {
                        format!("a {}", self.noun(last.value.into())?)
                    }
                    Some(_) | None => format!("‘{}’", self.value(last.value)),
                };
                format!(
                    "{subject} is {value}, where {} is needed.",
                    self.nouns(last.sides.right)?
                )
            }
            Clash::Outside | Clash::NoCase { .. } => {
                format!("It is not in {}.", self.nouns(last.sides.right)?)
            }
        })
    }

    fn missed_case(&mut self, value: Type, right: Written) -> Fallible<Derivation> {
        let divergence = self.misfit(value, right)?;
        let sentence = self.misfit_sentence(&divergence)?;
        let judgement = format!("{} ∈ {}", self.value(value), self.text(right));
        Ok(Derivation {
            holds: Some(false),
            ..fact(judgement, "", sentence)
        })
    }
}

fn items(count: usize) -> String {
    if count == 1 {
        "one item".to_owned()
    } else {
        format!("{count} items")
    }
}
