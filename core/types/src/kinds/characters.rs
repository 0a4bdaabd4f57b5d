//! Characters, as unions of ranges of Unicode scalar values (§10.1).
//!
//! Invariant: sets hold ranks, which skip the surrogates, and never flip at either end of the scale.
//! So a set without characters is represented as empty.

use crate::store::ranges::Ranges;
use crate::{Kind, Type, Types};

const SURROGATES: std::ops::Range<u32> = 0xD800..0xE000;
const GAP: u32 = SURROGATES.end - SURROGATES.start;

fn rank(character: char) -> u32 {
    let code = u32::from(character);
    if code < SURROGATES.start {
        code
    } else {
        code - GAP
    }
}

fn from_rank(rank: u32) -> char {
    char::from_u32(if rank < SURROGATES.start {
        rank
    } else {
        rank + GAP
    })
    .unwrap_or(char::MAX)
}

/// The first and last characters of a range of ranks.
fn inclusive((start, end): (Option<&u32>, Option<&u32>)) -> (char, char) {
    (
        start.map_or('\0', |&start| from_rank(start)),
        end.map_or(char::MAX, |&end| from_rank(end - 1)),
    )
}

impl Types {
    /// The characters from `first` to `last`, both included.
    pub fn character_range(&mut self, first: char, last: char) -> Type {
        let start = (first != '\0').then(|| rank(first));
        let end = (last != char::MAX).then(|| rank(last) + 1);
        let set = self
            .tables
            .characters
            .intern(Ranges::between(start, end), &mut self.budget);
        self.of_part(Kind::Character, set)
    }

    /// The type of one character.
    pub fn character(&mut self, character: char) -> Type {
        self.character_range(character, character)
    }

    /// The maximal ranges of characters in a type, in increasing order, both ends included.
    pub fn character_ranges(&self, type_: Type) -> Vec<(char, char)> {
        if self.meets_placeholder(&[type_]) {
            return Vec::new();
        }
        let set = self
            .tables
            .characters
            .get(self.part(type_, Kind::Character));
        set.charge_for_copy(&self.budget);
        set.ranges().map(inclusive).collect()
    }

    /// The character, if the type holds that and nothing else.
    pub(crate) fn as_character(&self, type_: Type) -> Option<char> {
        let set = self
            .tables
            .characters
            .get(self.part(type_, Kind::Character));
        if !self.has_only(type_, Kind::Character) || set.flips.len() > 2 {
            return None;
        }
        let mut ranges = set.ranges().map(inclusive);
        let (first, last) = ranges.next()?;
        (first == last && ranges.next().is_none()).then_some(first)
    }

    /// A member that is easy to read, if there is one.
    pub(crate) fn simplest_character(&self, type_: Type) -> Option<char> {
        let ranges = self.character_ranges(type_);
        let preferred = [
            ('a', 'z'),
            ('A', 'Z'),
            ('0', '9'),
            ('!', '~'),
            (' ', ' '),
            ('À', '\u{D7FF}'),
            ('\0', char::MAX),
        ];
        preferred.into_iter().find_map(|(low, high)| {
            ranges
                .iter()
                .find(|&&(first, last)| first <= high && low <= last)
                .map(|&(first, _)| first.max(low))
        })
    }
}
