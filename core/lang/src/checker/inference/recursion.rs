//! The finer arrows of a recursive function.
//!
//! It is first given one arrow, which its own calls use: `('a -> 'b) -> [ 'a* ] -> [ 'b* ]` for `map`. Its
//! tests then cut that arrow's arguments, and a part whose result is smaller gets an arrow of its own, such as
//! `[] -> []`. A parameter that such a part does not use becomes `Any`.

use super::super::state::Checker;
use super::super::unknowns::{Candidate, Freedom, Guess};
use super::Finer;
use super::members::Member;
use super::merging::{Line, interface};
use crate::inferred::Inferred;
use crate::problem::Fallible;
use setwise_types::Type;

/// More than this would hide the arrow that matters.
const MOST_FINER_ARROWS: usize = 2;

impl Checker<'_> {
    pub(super) fn refined_by_branches(
        &mut self,
        member: &Member,
        coarse: &Inferred,
    ) -> Fallible<Finer> {
        let [only] = &coarse.arrows[..] else {
            return Ok(Finer::NoBetter);
        };
        let Some(guess) =
            Guess::of_curried(self.types(), coarse.interface, member.parameters.len())?
        else {
            return Ok(Finer::NoBetter);
        };
        let main = Line {
            guess,
            reasons: only.reasons.clone(),
        };
        let own = self.fixed().flexible_in(self.types(), coarse.interface);
        self.assume_type(member, coarse.interface);
        let mut lines = self.with_rigid(&own, |checker| checker.finer_lines(member, &main))?;
        if lines.is_empty() || lines.len() > MOST_FINER_ARROWS {
            return Ok(Finer::NoBetter);
        }
        let types = self.types();
        let finer: Vec<Type> = lines.iter().map(|line| line.guess.curried(types)).collect();
        let together = types.intersection_all(&finer);
        // The general case is the one to read first.
        lines.sort_by_key(|line| {
            line.guess.parameters.contains(&Type::ANY) || types.is_closed(line.guess.result)
        });
        if !types.is_subtype(together, coarse.interface)? {
            lines.insert(0, main);
        }
        let finer = interface(types, member, lines)?;
        Ok(Finer::of(self.if_verified(
            std::slice::from_ref(member),
            Some(vec![finer]),
        )?))
    }

    /// The survivors of a search that asks nothing more of the parameters.
    fn tried(&mut self, member: &Member, line: &Line, forks: bool) -> Fallible<Vec<Line>> {
        let members = std::slice::from_ref(member);
        let start = Candidate {
            guesses: vec![line.guess.clone()],
            reasons: line.reasons.clone(),
            ..self.first_candidate(members)
        };
        let findings = self.search(
            members,
            start,
            Freedom {
                refines: false,
                forks,
            },
            false,
        )?;
        let survivors = findings
            .survivors
            .into_iter()
            .filter(|_| findings.is_complete);
        Ok(survivors
            .map(|mut survivor| Line {
                guess: survivor.guesses.remove(0),
                reasons: survivor.reasons,
            })
            .collect())
    }

    fn finer_lines(&mut self, member: &Member, main: &Line) -> Fallible<Vec<Line>> {
        let mut lines = Vec::new();
        for mut line in self.tried(member, main, true)? {
            line.guess.result = self.fixed().neat(self.types(), line.guess.result)?;
            let is_cut = !line.reasons.tests.is_empty();
            if is_cut && self.is_telling(line.guess.result, main.guess.result)? {
                lines.push(self.with_unused_as_any(member, line, &main.guess)?);
            }
        }
        Ok(lines)
    }

    /// Whether a part's result is smaller than that of the whole, and not only by some of many integers or by
    /// one turn of a recursive type.
    fn is_telling(&mut self, part: Type, whole: Type) -> Fallible<bool> {
        let types = self.types();
        let is_sequence = types.is_subtype(part, types.any_sequence())?;
        if types.is_empty(part)? || !(is_sequence || types.is_closed(part)) {
            return Ok(false);
        }
        let is_wide_interval = types
            .intervals(part)
            .iter()
            .any(|(low, high)| low.is_none() || high.is_none());
        let is_slight = is_wide_interval && types.is_subtype(whole, Type::INT)?;
        Ok(!is_slight && !types.is_subtype(whole, part)?)
    }

    fn with_unused_as_any(
        &mut self,
        member: &Member,
        mut line: Line,
        main: &Guess,
    ) -> Fallible<Line> {
        for (position, parameter) in member.parameters.iter().enumerate() {
            if parameter.parts.iter().any(Option::is_some)
                || line.guess.parameters[position] != main.parameters[position]
            {
                continue;
            }
            let mut wider = line.clone();
            wider.guess.parameters[position] = Type::ANY;
            if let [tried] = &self.tried(member, &wider, false)?[..]
                && self
                    .types()
                    .is_subtype(tried.guess.result, line.guess.result)?
            {
                line = wider;
            }
        }
        Ok(line)
    }
}
