//! The rules of reduction, with their names and a sentence for each.

use super::Reduction;
use crate::print::quote;
use crate::term::{Name, Term};

#[derive(Clone)]
pub(crate) enum Transition {
    /// With the name that is replaced.
    Beta(Name),
    Let(Name),
    Unroll(Name),
    /// With whether the first branch is taken.
    If(bool),
    Arithmetic,
    Name,
    Ascription,
    Wrap,
    Collapse,
    Ground,
    Sequence,
    Compose,
    Identity,
}

impl Transition {
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Beta(_) => "β",
            Self::Let(_) => "let",
            Self::Unroll(_) => "unroll",
            Self::If(_) => "if",
            Self::Arithmetic => "arithmetic",
            Self::Name => "name",
            Self::Ascription => "ascription",
            Self::Wrap => "wrap",
            Self::Collapse => "collapse",
            Self::Ground => "ground",
            Self::Sequence => "sequence",
            Self::Compose => "compose",
            Self::Identity => "identity",
        }
    }
}

impl Reduction {
    /// Why the rule applies.
    pub(crate) fn reason(&self) -> String {
        let parts = &self.redex.parts;
        let with = |name: &Name, value: &Term| {
            format!("the body is taken, with ‘{name} = {}’", quote(value))
        };
        match &self.rule {
Transition::Beta(name) => with(name, &parts[1]),
Transition::Let(name) => with(name, &parts[0]),
Transition::Unroll(name) => format!("‘{name}’ is replaced by its definition"),
Transition::If(is_first) => {
let branch = if *is_first { "first" } else { "second" };
format!("the condition is ‘{}’, so the {branch} branch is taken", quote(&parts[0]))
}
Transition::Arithmetic | Transition::Name | Transition::Ascription => format!("‘{}’ gives ‘{}’", quote(&self.redex), quote(&self.result)),
Transition::Wrap => "a cast on a function becomes one on its argument, with the blame reversed, and one on its result".to_owned(),
Transition::Collapse => "the tag is the one that is wanted, so both casts go".to_owned(),
Transition::Ground => "a function goes to or from ‘?’ by way of ‘? -> ?’".to_owned(),
Transition::Sequence => "a sequence of coercions is applied one at a time".to_owned(),
Transition::Compose => "two coercions in a row become one, before anything inside them runs".to_owned(),
Transition::Identity => "this cast has nothing to check".to_owned(),
}
    }
}
