//! The lines of a `checks` block: some code, a verb, and perhaps more code.

use crate::block::Block;
use std::ops::Range;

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
    /// What follows the `to` of `takes`.
    pub(crate) result: String,
    pub(crate) bytes: Range<usize>,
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
    let Some((subject, (word, verb), object)) = split(line.trim(), &VERBS) else {
        return Err(format!(
            "a check needs one of these verbs: {}",
            VERBS.map(|entry| entry.0).join(", ")
        ));
    };
    let (object, result) = match (verb, split(object, &[("to", ())])) {
        (Verb::Takes, Some((domain, _, result))) if !result.is_empty() => (domain, result),
        (Verb::Takes, _) => return Err("write this check as ‘f takes A to B’".to_owned()),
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
        result: result.to_owned(),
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
