//! Regular expressions over types (§10.3.3), with constructors that keep them short.

use crate::store::syntax::Regex;
use crate::{Type, Types};

/// The most factors that `R* R` is searched for.
const LONGEST_FOLDED: usize = 12;

pub(super) const NOTHING: Regex<Type> = Regex::Chain(Vec::new());

impl Regex<Type> {
    pub(super) fn size(&self) -> usize {
        let mut items = Vec::new();
        self.items(&mut items);
        items.len()
    }

    fn is_nullable(&self) -> bool {
        match self {
            Self::Item(_) => false,
            Self::Chain(members) => members.iter().all(Self::is_nullable),
            Self::Choice(members) => members.iter().any(Self::is_nullable),
            Self::Plus(body) => body.is_nullable(),
            Self::Star(_) | Self::Optional(_) => true,
        }
    }

    pub(super) fn chain(factors: impl IntoIterator<Item = Self>) -> Self {
        let mut result: Vec<Self> = Vec::new();
        for factor in factors {
            match factor {
                Self::Chain(members) => members
                    .into_iter()
                    .for_each(|member| append(&mut result, member)),
                other => append(&mut result, other),
            }
        }
        <[Self; 1]>::try_from(result).map_or_else(Self::Chain, |[only]| only)
    }

    pub(super) fn star(self) -> Self {
        match self {
            Self::Star(body) | Self::Plus(body) | Self::Optional(body) => body.star(),
            Self::Choice(members) => {
                let bare = |member| match member {
                    Self::Star(body) | Self::Plus(body) => *body,
                    other => other,
                };
                Self::Star(Box::new(Self::Choice(
                    members.into_iter().map(bare).collect(),
                )))
            }
            nothing if nothing == NOTHING => nothing,
            body => Self::Star(Box::new(body)),
        }
    }

    pub(super) fn optional(self) -> Self {
        match self {
            Self::Plus(body) => Self::Star(body),
            nullable if nullable.is_nullable() => nullable,
            body => Self::Optional(Box::new(body)),
        }
    }

    pub(super) fn or(self, other: Self, types: &mut Types) -> Self {
        match (self, other) {
            // The result of work that is cut short is dropped.
            (left, _) if types.budget.is_spent() => left,
            (left, right) if left == right => left,
            (nothing, other) | (other, nothing) if nothing == NOTHING => other.optional(),
            (Self::Optional(left), right) => left.or(right, types).optional(),
            (left, Self::Optional(right)) => left.or(*right, types).optional(),
            (left, Self::Choice(members)) => members
                .into_iter()
                .fold(left, |left, member| left.or(member, types)),
            (Self::Choice(mut members), added) => {
                match members
                    .iter()
                    .enumerate()
                    .find_map(|(index, member)| Some((index, member.fuse(&added, types)?)))
                {
                    Some((index, fused)) => members[index] = fused,
                    None => members.push(added),
                }
                Self::Choice(members)
            }
            (left, right) => left
                .fuse(&right, types)
                .unwrap_or_else(|| Self::Choice(vec![left, right])),
        }
    }

    /// The choice between two expressions as one, if they are items or share an end.
    fn fuse(&self, other: &Self, types: &mut Types) -> Option<Self> {
        if let (Self::Item(left), Self::Item(right)) = (self, other) {
            return Some(Self::Item(types.union(*left, *right)));
        }
        let left = self.factors();
        let right = other.factors();
        let prefix = left
            .iter()
            .zip(right)
            .take_while(|(left, right)| left == right)
            .count();
        let ends = left[prefix..]
            .iter()
            .rev()
            .zip(right[prefix..].iter().rev());
        let suffix = ends.take_while(|(left, right)| left == right).count();
        types.budget.charge_steps(2 + prefix + suffix);
        if prefix + suffix == 0 {
            return None;
        }
        let middle =
            |factors: &[Self]| Self::chain(factors[prefix..factors.len() - suffix].iter().cloned());
        let choice = middle(left).or(middle(right), types);
        Some(Self::chain(
            left[..prefix]
                .iter()
                .cloned()
                .chain([choice])
                .chain(left[left.len() - suffix..].iter().cloned()),
        ))
    }
}

/// Appends a factor, folding `R R*` and `R* R` into `R+`.
fn append(factors: &mut Vec<Regex<Type>>, factor: Regex<Type>) {
    match (factors.last(), factor) {
        (
            Some(Regex::Star(last) | Regex::Plus(last)),
            Regex::Star(body) | Regex::Optional(body),
        ) if *last == body => {}
        (_, Regex::Star(body)) if factors.ends_with(body.factors()) => {
            factors.truncate(factors.len() - body.factors().len());
            factors.push(Regex::Plus(body));
        }
        (Some(Regex::Plus(last)), factor) if **last == factor => {
            factors.insert(factors.len() - 1, factor)
        }
        (_, factor) => {
            factors.push(factor);
            let is_repeated = |&index: &usize| matches!(&factors[index], Regex::Star(body) if body.factors() == &factors[index + 1..]);
            if let Some(index) = (0..factors.len())
                .rev()
                .take(LONGEST_FOLDED)
                .find(is_repeated)
            {
                let body = Regex::chain(factors.split_off(index + 1));
                factors[index] = Regex::Plus(Box::new(body));
            }
        }
    }
}
