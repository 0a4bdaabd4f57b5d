//! Simple types: restricting one by facets, and converting a text by one.

use super::model::{Blanks, Bound, Datum, Facets, Primitive, Simple, Variety};
use super::patterns::Pattern;
use super::tree::Node;
use crate::error::Error;
use crate::names::{as_tokens, is_blank};
use indexmap::IndexSet;
use std::cmp::Ordering;

const MOST_VALUES_NAMED: usize = 8;
const LONGEST_QUOTED: usize = 40;

pub(super) fn quoted(text: &str) -> String {
    let short = &text[..text.floor_char_boundary(LONGEST_QUOTED)];
    format!(
        "\"{short}{}\"",
        if short.len() < text.len() { "..." } else { "" }
    )
}

/// Times are compared field by field, as if they were in one zone.
fn compare(left: &Datum, right: &Datum) -> Option<Ordering> {
    match (left, right) {
        (Datum::Integer(left), Datum::Integer(right)) => Some(left.cmp(right)),
        (Datum::Float(left), Datum::Float(right)) => left.partial_cmp(right),
        (Datum::Truth(left), Datum::Truth(right)) => Some(left.cmp(right)),
        (Datum::Record(left), Datum::Record(right)) => {
            let mut orders = left
                .iter()
                .zip(right)
                .filter_map(|(left, right)| compare(&left.1, &right.1));
            Some(
                orders
                    .find(|order| order.is_ne())
                    .unwrap_or(Ordering::Equal),
            )
        }
        _ => None,
    }
}

pub(super) fn are_same(left: &Datum, right: &Datum) -> bool {
    left == right
        || matches!((left, right), (Datum::Float(left), Datum::Float(right)) if left.is_nan() && right.is_nan())
}

impl Simple {
    pub(super) fn of(variety: Variety) -> Self {
        // Each member of a union treats blanks in its own way.
        let blanks = if matches!(variety, Variety::Union(_)) {
            Blanks::Preserve
        } else {
            Blanks::Collapse
        };
        Self {
            variety,
            blanks,
            facets: Facets::default(),
        }
    }

    /// How many types converting a text may try.
    pub(super) fn size(&self) -> usize {
        match &self.variety {
            Variety::Atomic(_) => 1,
            Variety::List(item) => 1 + item.size(),
            Variety::Union(members) => {
                1 + members.iter().map(|member| member.size()).sum::<usize>()
            }
        }
    }

    pub(super) fn restricted(
        &self,
        restriction: &Node,
        unchecked: &mut IndexSet<String>,
    ) -> Result<Self, Error> {
        let mut narrower = self.clone();
        let facets = &mut narrower.facets;
        let mut patterns = Vec::new();
        let mut enumeration = Vec::new();
        for facet in &restriction.children {
            let Some(text) = facet.raw("value") else {
                continue;
            };
            let wrong =
                |reason: String| Error::whole(format!("in the facet {}, {reason}", facet.tag));
            let count = || {
                text.trim()
                    .parse()
                    .map(Some)
                    .map_err(|_| wrong(format!("{} is no count", quoted(text))))
            };
            let bound = |is_included| {
                let value = self.read(&self.tidied(text)).map_err(wrong)?;
                Ok::<_, Error>(Some(Bound {
                    value,
                    text: text.trim().to_owned(),
                    is_included,
                }))
            };
            match facet.tag.as_str() {
                "length" => [facets.shortest, facets.longest] = [count()?; 2],
                "minLength" => facets.shortest = count()?,
                "maxLength" => facets.longest = count()?,
                "totalDigits" => facets.total_digits = count()?,
                "fractionDigits" => facets.fraction_digits = count()?,
                "minInclusive" | "minExclusive" | "maxInclusive" | "maxExclusive"
                    if matches!(self.variety, Variety::Atomic(Primitive::Time("duration"))) =>
                {
                    unchecked.insert("the bounds of durations".to_owned());
                }
                "minInclusive" => facets.lower = bound(true)?,
                "minExclusive" => facets.lower = bound(false)?,
                "maxInclusive" => facets.upper = bound(true)?,
                "maxExclusive" => facets.upper = bound(false)?,
                "enumeration" => enumeration.push((
                    self.read(&self.tidied(text)).map_err(wrong)?,
                    text.to_owned(),
                )),
                "pattern" => patterns.push(text),
                "whiteSpace" if text.trim() == "collapse" => narrower.blanks = Blanks::Collapse,
                "whiteSpace" if text.trim() == "replace" => narrower.blanks = Blanks::Replace,
                _ => {}
            }
        }
        if !enumeration.is_empty() {
            facets.enumeration = Some(enumeration);
        }
        match Pattern::any_of(&patterns) {
            _ if patterns.is_empty() => {}
            Some(pattern) => facets.patterns.push(pattern),
            None => drop(unchecked.insert(
                "patterns with a class of Unicode (\\p, \\w, \\i, \\c) or a subtraction".to_owned(),
            )),
        }
        Ok(narrower)
    }

    fn tidied(&self, text: &str) -> String {
        match self.blanks {
            Blanks::Preserve => text.to_owned(),
            Blanks::Replace => text.replace(is_blank, " "),
            Blanks::Collapse => as_tokens(&text.replace(is_blank, " ")),
        }
    }

    /// Without the type's own facets.
    fn read(&self, text: &str) -> Result<Datum, String> {
        match &self.variety {
            Variety::Atomic(primitive) => primitive
                .read(text)
                .ok_or_else(|| format!("{} is not {}", quoted(text), primitive.noun())),
            Variety::List(item) => {
                let words = text.split(' ').filter(|word| !word.is_empty());
                words
                    .map(|word| item.convert(word))
                    .collect::<Result<_, _>>()
                    .map(Datum::List)
            }
            Variety::Union(members) => {
                let found = members.iter().find_map(|member| member.convert(text).ok());
                found.ok_or_else(|| format!("{} fits no member of its union type", quoted(text)))
            }
        }
    }

    /// The value of a text, or why it has none.
    pub(super) fn convert(&self, text: &str) -> Result<Datum, String> {
        let text = self.tidied(text);
        let value = self.read(&text)?;
        match self.facets.fault(&value, &text) {
            Some(fault) => Err(format!("{} {fault}", quoted(&text))),
            None => Ok(value),
        }
    }
}

impl Facets {
    fn fault(&self, value: &Datum, text: &str) -> Option<String> {
        for (bound, side, words) in [
            (&self.lower, Ordering::Greater, ["more than", "at least"]),
            (&self.upper, Ordering::Less, ["less than", "at most"]),
        ] {
            let Some(bound) = bound else { continue };
            let order = compare(value, &bound.value);
            if order != Some(side) && !(bound.is_included && order == Some(Ordering::Equal)) {
                return Some(format!(
                    "must be {} {}",
                    words[usize::from(bound.is_included)],
                    bound.text
                ));
            }
        }
        if let Some(allowed) = &self.enumeration
            && !allowed.iter().any(|(other, _)| are_same(other, value))
        {
            let named: Vec<String> = allowed
                .iter()
                .take(MOST_VALUES_NAMED)
                .map(|(_, text)| quoted(text))
                .collect();
            let more = if named.len() < allowed.len() {
                " and others"
            } else {
                ""
            };
            return Some(format!("is not one of {}{more}", named.join(", ")));
        }
        if let Some(pattern) = self.patterns.iter().find(|pattern| !pattern.matches(text)) {
            return Some(format!("does not match the pattern {}", pattern.written));
        }
        match value {
            Datum::Text(text) => self.length_fault(text.chars().count()),
            Datum::List(items) => self.length_fault(items.len()),
            Datum::Integer(_) | Datum::Float(_) => self.digit_fault(text),
            Datum::Truth(_) | Datum::Atom(_) | Datum::Record(_) => None,
        }
    }

    fn length_fault(&self, length: usize) -> Option<String> {
        let too_short = self
            .shortest
            .filter(|&least| length < least)
            .map(|least| format!("at least {least}"));
        let too_long = self
            .longest
            .filter(|&most| length > most)
            .map(|most| format!("at most {most}"));
        too_short
            .or(too_long)
            .map(|wanted| format!("has the length {length}, which must be {wanted}"))
    }

    fn digit_fault(&self, text: &str) -> Option<String> {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let fraction = fraction.trim_end_matches('0').len();
        let total = whole.trim_start_matches(['+', '-', '0']).len() + fraction;
        let in_all = self
            .total_digits
            .filter(|&most| total > most)
            .map(|most| format!("has more than {most} digits"));
        let after = self.fraction_digits.filter(|&most| fraction > most);
        in_all.or(after.map(|most| format!("has more than {most} digits after its point")))
    }
}
