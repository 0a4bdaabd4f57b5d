//! The lines of a `checks` block: some code, a verb, and perhaps more code.

use crate::block::Block;
use setwise_report::text::shortened;
use std::ops::Range;

const LONGEST_QUOTE: usize = 240;
/// After `agrees with`, it stands for the function of the same name in the lesson's solution.
const THE_SOLUTION: &str = "the solution";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verb {
    Equals,
    IsWithin,
    Includes,
    IsIn,
    IsNotIn,
    Takes,
    Predicts,
    Gives,
    Holds,
    DoesNotHold,
    IsAccepted,
    IsBlamed,
    Agrees,
    Settles,
    Uses,
    Avoids,
}

const VERBS: [(&str, Verb); 12] = [
    ("equals", Verb::Equals),
    ("is within", Verb::IsWithin),
    ("includes", Verb::Includes),
    ("is in", Verb::IsIn),
    ("is not in", Verb::IsNotIn),
    ("takes", Verb::Takes),
    ("predicts", Verb::Predicts),
    ("gives", Verb::Gives),
    ("holds", Verb::Holds),
    ("does not hold", Verb::DoesNotHold),
    ("is accepted", Verb::IsAccepted),
    ("is blamed", Verb::IsBlamed),
];

/// Those of format 2. They are only looked for in a line that has none of the others, where they may be names.
const LATER_VERBS: [(&str, Verb); 4] = [
    ("agrees with", Verb::Agrees),
    ("settles", Verb::Settles),
    ("uses", Verb::Uses),
    ("avoids", Verb::Avoids),
];

pub(crate) fn quote(code: &str) -> String {
    format!("‘{}’", shortened(code, LONGEST_QUOTE))
}

impl Verb {
    fn has_object(self) -> bool {
        !matches!(
            self,
            Self::Holds | Self::DoesNotHold | Self::IsAccepted | Self::IsBlamed
        )
    }

    /// Whether it asks questions that only CDuce has.
    pub(crate) fn needs_cduce(self) -> bool {
        self.has_object() && self != Self::Gives
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Check {
    /// The comment before it, if any, which students see in place of the code.
    pub(crate) label: String,
    pub(crate) subject: String,
    pub(crate) verb: Verb,
    pub(crate) object: String,
    /// What follows the `to` of `takes`, or the `on` of `agrees with`.
    pub(crate) last: String,
    pub(crate) bytes: Range<usize>,
}

impl Check {
    pub(crate) fn needs_solution(&self) -> bool {
        self.verb == Verb::Agrees && self.object == THE_SOLUTION
    }

    /// The pieces of code after `uses` or `avoids`, which `or` separates.
    pub(crate) fn fragments(&self) -> Vec<&str> {
        self.object.split(" or ").map(str::trim).collect()
    }

    /// What it asks for, without giving the solution away. It reads rightly whether or not that is so.
    pub(crate) fn goal(&self) -> String {
        if !self.label.is_empty() {
            return self.label.clone();
        }
        let object = quote(&self.object);
        let fragments = || {
            self.fragments()
                .into_iter()
                .map(quote)
                .collect::<Vec<_>>()
                .join(" or ")
        };
        let demand = match self.verb {
            Verb::Equals => "have exactly the right values".to_owned(),
            Verb::IsWithin => "have no value too many".to_owned(),
            Verb::Includes => "have the values that it needs".to_owned(),
            Verb::IsIn => format!("be in {object}"),
            Verb::IsNotIn => format!("not be in {object}"),
            Verb::Takes => format!("promise enough for {object}"),
            Verb::Predicts => "be the right prediction".to_owned(),
            Verb::Settles => "be ‘`yes’ or a witness, whichever is right".to_owned(),
            Verb::Gives => format!("give {object}"),
            Verb::Agrees => format!("be right on all of {}", quote(&self.last)),
            Verb::Holds => "hold".to_owned(),
            Verb::DoesNotHold => "not hold".to_owned(),
            Verb::IsAccepted => "be accepted".to_owned(),
            Verb::IsBlamed => "end in blame".to_owned(),
            Verb::Uses => format!("be written with {}", fragments()),
            Verb::Avoids => format!("be written without {}", fragments()),
        };
        format!("{} should {demand}", quote(&self.subject))
    }
}

/// The checks of a block. An indented line continues the one before it.
pub(crate) fn read_checks(block: &Block, file: &str) -> Vec<Result<Check, (String, Range<usize>)>> {
    let mut lines: Vec<(String, Range<usize>)> = Vec::new();
    for (line, bytes) in block.lines(file) {
        match lines
            .last_mut()
            .filter(|_| line.starts_with(char::is_whitespace))
        {
            Some((text, whole)) => {
                text.extend([" ", line.trim()]);
                whole.end = bytes.end;
            }
            None => lines.push((line.trim().to_owned(), bytes)),
        }
    }
    lines
        .into_iter()
        .map(|(line, bytes)| read_check(&line, bytes.clone()).map_err(|why| (why, bytes)))
        .collect()
}

fn read_check(line: &str, bytes: Range<usize>) -> Result<Check, String> {
    let line = line.replace('\u{A0}', " ");
    let (label, line) = line
        .strip_prefix("(* ")
        .and_then(|rest| rest.split_once("*)"))
        .unwrap_or(("", &line));
    let Some((subject, (word, verb), object)) =
        split(line.trim(), &VERBS).or_else(|| split(line.trim(), &LATER_VERBS))
    else {
        let verbs: Vec<&str> = VERBS
            .iter()
            .chain(&LATER_VERBS)
            .map(|entry| entry.0)
            .collect();
        return Err(format!(
            "a check needs one of these verbs: {}",
            verbs.join(", ")
        ));
    };
    let joint = if verb == Verb::Agrees { "on" } else { "to" };
    let (object, last) = match (verb, split(object, &[(joint, ())])) {
        (Verb::Takes | Verb::Agrees, Some((first, _, last))) if !last.is_empty() => (first, last),
        (Verb::Takes, _) => return Err("write this check as ‘f takes A to B’".to_owned()),
        (Verb::Agrees, _) => {
            return Err("write this check as ‘f agrees with the solution on A’".to_owned());
        }
        _ => (object, ""),
    };
    if object.is_empty() == verb.has_object() {
        return Err(format!(
            "{} must follow ‘{word}’",
            if verb.has_object() {
                "some code"
            } else {
                "nothing"
            }
        ));
    }
    Ok(Check {
        label: label.trim().to_owned(),
        subject: subject.to_owned(),
        verb,
        object: object.to_owned(),
        last: last.to_owned(),
        bytes,
    })
}

/// Splits at the first of the words that stands after a blank, outside brackets and strings.
pub(crate) fn split<'a, 'w, T: Copy>(
    line: &'a str,
    words: &[(&'w str, T)],
) -> Option<(&'a str, (&'w str, T), &'a str)> {
    let mut depth = 0usize;
    let mut is_in_string = false;
    let mut characters = line.char_indices();
    while let Some((offset, character)) = characters.next() {
        let rest = &line[offset + character.len_utf8()..];
        match character {
            '\\' if is_in_string => drop(characters.next()),
            '"' => is_in_string = !is_in_string,
            _ if is_in_string => {}
            '\'' if rest.chars().nth(1) == Some('\'') => drop(characters.nth(1)),
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ if depth == 0 && character.is_whitespace() => {
                for &entry in words {
                    let after = rest.strip_prefix(entry.0);
                    if let Some(after) =
                        after.filter(|after| after.chars().next().is_none_or(char::is_whitespace))
                    {
                        return Some((line[..offset].trim(), entry, after.trim()));
                    }
                }
            }
            _ => {}
        }
    }
    None
}
