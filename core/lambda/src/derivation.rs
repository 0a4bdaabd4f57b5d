//! The nodes of a derivation, for both calculi.

use setwise_companion::shortened;
use setwise_report::Derivation;

const LONGEST_JUDGEMENT: usize = 240;

pub(crate) fn node(
    judgement: &str,
    rule: &str,
    sentence: impl Into<String>,
    holds: Option<bool>,
    premises: Vec<Derivation>,
) -> Derivation {
    Derivation {
        judgement: shortened(judgement, LONGEST_JUDGEMENT),
        rule: rule.to_owned(),
        sentence: sentence.into(),
        holds,
        premises,
        more: None,
    }
}
