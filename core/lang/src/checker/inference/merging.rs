//! From the candidates that survive to a short interface.
//!
//! Each arrow is made neat on its own. Two that differ in one parameter become one if that says as much, an
//! arrow that follows from the others is dropped, and arrows that start alike share their start:
//!
//! ```text
//! (Int -> String -> 1) & (Int -> Char -> 2)     is     Int -> (String -> 1) & (Char -> 2)
//! ```
//!
//! Invariant: the interface follows from the arrows that it was made of.

use super::super::polymorphism::{Fixed, tidied};
use super::super::state::Checker;
use super::super::unknowns::{Candidate, Guess};
use super::members::Member;
use super::trials::{Ending, Findings};
use crate::inferred::{Inferred, InferredArrow, Reasons};
use crate::problem::Fallible;
use crate::term::Arrow;
use setwise_types::{Exhausted, Substitution, Syntax, Type, Types, Written};

/// A curried arrow, and where it came from.
#[derive(Clone)]
pub(super) struct Line {
    pub(super) guess: Guess,
    pub(super) reasons: Reasons,
}

#[derive(Clone, Copy)]
pub(super) enum Merging {
    /// Each arrow holds without the others. The checker may not see that it holds of a union of their domains.
    Independent { unites_domains: bool },
    /// The arrows are also the types of the recursive calls, which plainer ones may not be enough for.
    Recursive { is_plain: bool },
}

impl Merging {
    /// The ways to try, with the one that reads best first.
    pub(super) fn all(is_recursive: bool) -> [Self; 2] {
        [true, false].map(|is_first| match is_recursive {
            true => Self::Recursive { is_plain: is_first },
            false => Self::Independent {
                unites_domains: is_first,
            },
        })
    }
}

/// The lines of a function, by their first parameter.
struct Group {
    parameter: Type,
    rests: Vec<Line>,
}

fn grouped(types: &mut Types, lines: Vec<Line>) -> Result<Vec<Group>, Exhausted> {
    let mut groups: Vec<Group> = Vec::new();
    'lines: for mut line in lines {
        let parameter = line.guess.parameters.remove(0);
        for group in groups
            .iter_mut()
            .filter(|_| !line.guess.parameters.is_empty())
        {
            if types.are_equivalent(group.parameter, parameter)? {
                group.rests.push(line);
                continue 'lines;
            }
        }
        groups.push(Group {
            parameter,
            rests: vec![line],
        });
    }
    Ok(groups)
}

fn written_arrow(types: &mut Types, domain: Written, result: Written) -> Written {
    let type_ = types.arrow(domain.type_, result.type_);
    Written {
        type_,
        writing: types.write(type_, Syntax::Arrow { domain, result }),
    }
}

/// In the order of the branches, which the normal form would not keep.
fn written_intersection(
    types: &mut Types,
    held: Vec<Written>,
    as_type: impl FnOnce(&mut Types, Type) -> Type,
) -> Written {
    let members: Vec<Type> = held.iter().map(|arrow| arrow.type_).collect();
    let all = types.intersection_all(&members);
    let type_ = as_type(types, all);
    Written {
        type_,
        writing: types.write(
            type_,
            Syntax::Intersection {
                held,
                removed: Vec::new(),
            },
        ),
    }
}

/// One arrow for each group. `position` is that of the first parameter among the member's.
fn arrows(
    types: &mut Types,
    member: &Member,
    position: usize,
    lines: Vec<Line>,
) -> Result<Vec<InferredArrow>, Exhausted> {
    let mut result = Vec::new();
    for Group { parameter, rests } in grouped(types, lines)? {
        let mut reasons = Reasons::default();
        rests.iter().for_each(|rest| reasons.add(&rest.reasons));
        let rest = if position + 1 == member.parameters.len() {
            Written {
                type_: rests[0].guess.result,
                ..member.result.unwrap_or(Type::ANY.into())
            }
        } else {
            let inner = arrows(types, member, position + 1, rests)?;
            let held = inner
                .iter()
                .map(|inner| inner.arrow.written(types))
                .collect();
            written_intersection(types, held, |_, all| all)
        };
        let annotations = member.parameters[position]
            .parts
            .iter()
            .flatten()
            .map(|part| part.writing);
        let domain = Written {
            type_: parameter,
            writing: types.join_writings(parameter, annotations),
        };
        let writing = written_arrow(types, domain, rest).writing;
        result.push(InferredArrow {
            arrow: Arrow {
                domain: parameter,
                result: rest.type_,
                writing,
            },
            reasons,
        });
    }
    Ok(result)
}

pub(super) fn interface(
    types: &mut Types,
    member: &Member,
    lines: Vec<Line>,
) -> Result<Inferred, Exhausted> {
    let arrows = arrows(types, member, 0, lines)?;
    let held: Vec<Written> = arrows.iter().map(|own| own.arrow.written(types)).collect();
    let mut interface = Type::ANY;
    let written = written_intersection(types, held, |types, all| {
        interface = all;
        if types.is_closed(all) {
            types.abstraction(all)
        } else {
            all
        }
    });
    Ok(Inferred {
        arrows,
        interface,
        writing: written.writing,
        faults: Vec::new(),
        is_coarse: false,
    })
}

impl Fixed {
    /// The guesses of a recursive group share their variables, so they are made neat together.
    fn neat_guesses(&self, types: &mut Types, guesses: &[Guess]) -> Result<Vec<Guess>, Exhausted> {
        let curried: Vec<Type> = guesses.iter().map(|guess| guess.curried(types)).collect();
        let all = types.prepend(&curried, Type::NIL);
        let mut rest = self.neat(types, all)?;
        let mut neat = Vec::new();
        for guess in guesses {
            let [[first, later]] = types.pairs(rest)?[..] else {
                return Ok(guesses.to_vec());
            };
            rest = later;
            let Some(own) = Guess::of_curried(types, first, guess.parameters.len())? else {
                return Ok(guesses.to_vec());
            };
            neat.push(own);
        }
        Ok(neat)
    }

    /// Puts the variables of a `pool` for those of a guess, in order, so that like arrows get like variables.
    fn with_pool(
        &self,
        types: &mut Types,
        guess: &Guess,
        pool: &mut Vec<Type>,
    ) -> Result<Guess, Exhausted> {
        let curried = guess.curried(types);
        let own = types
            .variables_as_read(curried)
            .into_iter()
            .filter(|&variable| self.is_flexible(variable));
        let mut pooling = Substitution::default();
        for (index, variable) in own.enumerate() {
            if index == pool.len() {
                let added = types.new_variable("a");
                pool.push(types.variable(added));
            }
            pooling.insert(variable, pool[index]);
        }
        guess.map(|type_| types.instantiate(type_, &pooling))
    }

    /// One arrow for two, if they differ in at most one parameter and it says as much as they do.
    fn merged(
        &self,
        types: &mut Types,
        first: &Guess,
        second: &Guess,
    ) -> Result<Option<Guess>, Exhausted> {
        let mut differences = 0;
        let mut parameters = Vec::new();
        for (&one, &other) in first.parameters.iter().zip(&second.parameters) {
            let is_same = types.are_equivalent(one, other)?;
            differences += usize::from(!is_same);
            let either = types.union(one, other);
            parameters.push(if is_same { one } else { tidied(types, either) });
        }
        if differences > 1 {
            return Ok(None);
        }
        let merged = Guess {
            parameters,
            result: types.union(first.result, second.result),
        };
        let general = merged.curried(types);
        for own in [first, second] {
            let own = own.curried(types);
            if !self.has_each_demand(types, general, own)? {
                return Ok(None);
            }
        }
        Ok(Some(merged))
    }

    fn merge_all(&self, types: &mut Types, lines: &mut Vec<Line>) -> Result<(), Exhausted> {
        let mut later = 1;
        while later < lines.len() {
            later += 1;
            for earlier in 0..later - 1 {
                if let Some(guess) =
                    self.merged(types, &lines[earlier].guess, &lines[later - 1].guess)?
                {
                    let reasons = lines.remove(later - 1).reasons;
                    lines[earlier].guess = guess;
                    lines[earlier].reasons.add(&reasons);
                    // It may now merge with one that it did not before.
                    later = earlier.max(1);
                    break;
                }
            }
        }
        Ok(())
    }

    /// Drops, last first, each line that is an instance of one other or follows from all the others.
    fn drop_implied(&self, types: &mut Types, lines: &mut Vec<Line>) -> Result<(), Exhausted> {
        for index in (0..lines.len()).rev() {
            let line = lines.remove(index);
            let own = line.guess.curried(types);
            let others: Vec<Type> = lines
                .iter()
                .map(|other| other.guess.curried(types))
                .collect();
            let together = types.intersection_all(&others);
            let mut is_implied = types.is_subtype(together, own)?;
            for other in others {
                is_implied = is_implied || self.has_each_demand(types, other, own)?;
            }
            if !is_implied {
                lines.insert(index, line);
            }
        }
        Ok(())
    }

    /// Gives each group of lines variables of its own, and all of them letters in the order of reading.
    fn letter_apart(&self, types: &mut Types, lines: Vec<Line>) -> Result<Vec<Line>, Exhausted> {
        let mut taken = self.clone();
        let mut lettered = Vec::new();
        for Group {
            parameter,
            mut rests,
        } in grouped(types, lines)?
        {
            rests
                .iter_mut()
                .for_each(|rest| rest.guess.parameters.insert(0, parameter));
            let guesses: Vec<Guess> = rests.iter().map(|line| line.guess.clone()).collect();
            let lettering = taken.letter_guesses(types, &guesses);
            for line in rests {
                lettered.push(Line {
                    guess: line
                        .guess
                        .map(|type_| types.instantiate(type_, &lettering))?,
                    ..line
                });
            }
        }
        Ok(lettered)
    }

    /// The letters count as fixed from then on.
    pub(super) fn letter_guesses(&mut self, types: &mut Types, guesses: &[Guess]) -> Substitution {
        let curried: Vec<Type> = guesses.iter().map(|guess| guess.curried(types)).collect();
        let all = types.prepend(&curried, Type::NIL);
        let lettering = self.lettering(types, all);
        lettering
            .iter()
            .for_each(|(_, letter)| self.fix(types.variables(letter)));
        lettering
    }

    fn independent_lines(
        &self,
        types: &mut Types,
        survivors: &[Candidate],
        unites_domains: bool,
    ) -> Result<Vec<Line>, Exhausted> {
        let mut pool = Vec::new();
        let mut lines = Vec::new();
        for survivor in survivors {
            let guess = self.neat_guesses(types, &survivor.guesses)?.remove(0);
            let guess = self.without_idle_variables(types, guess)?;
            for guess in self.by_truth_values(types, guess)? {
                lines.push(Line {
                    guess: self.with_pool(types, &guess, &mut pool)?,
                    reasons: survivor.reasons.clone(),
                });
            }
        }
        if unites_domains {
            self.merge_all(types, &mut lines)?;
        }
        self.drop_implied(types, &mut lines)?;
        self.letter_apart(types, lines)
    }

    /// For each member, its lines. A recursive call needs the very variables of its own candidate.
    fn recursive_lines(
        &self,
        types: &mut Types,
        survivors: &[Candidate],
        is_plain: bool,
    ) -> Result<Vec<Vec<Line>>, Exhausted> {
        let mut taken = self.clone();
        let mut lines = vec![Vec::new(); survivors[0].guesses.len()];
        // A second arrow, for floats, would double a type that is long already.
        let is_on_floats = |survivor: &Candidate| survivor.numbers == Some(Type::FLOAT);
        let needs_floats = survivors.iter().all(is_on_floats);
        for survivor in survivors
            .iter()
            .filter(|survivor| needs_floats || !is_on_floats(survivor))
        {
            let mut guesses = survivor.guesses.clone();
            for guess in guesses.iter_mut().filter(|_| is_plain) {
                *guess = self.without_spine_variables(types, guess.clone())?;
            }
            let mut guesses = self.neat_guesses(types, &guesses)?;
            for guess in guesses.iter_mut().filter(|_| is_plain) {
                *guess = self.without_minor_variables(types, guess.clone())?;
                *guess = self.without_idle_variables(types, guess.clone())?;
                *guess = self.with_proper_sequences(types, guess.clone())?;
                *guess = self.with_one_kind_of_item(types, guess.clone())?;
                *guess = guess.map(|type_| types.fold(type_))?;
            }
            let lettering = taken.letter_guesses(types, &guesses);
            for (guess, own) in guesses.iter().zip(&mut lines) {
                own.push(Line {
                    guess: guess.map(|type_| types.instantiate(type_, &lettering))?,
                    reasons: survivor.reasons.clone(),
                });
            }
        }
        if let [only] = &mut lines[..] {
            self.drop_implied(types, only)?;
        }
        Ok(lines)
    }
}

impl Checker<'_> {
    /// One for each member, unless no candidate has survived.
    pub(super) fn interfaces(
        &mut self,
        members: &[Member],
        findings: &Findings,
        merging: Merging,
    ) -> Fallible<Option<Vec<Inferred>>> {
        if findings.survivors.is_empty() {
            return Ok(None);
        }
        let mut survivors = Vec::new();
        for survivor in &findings.survivors {
            survivors.push(survivor.map(|type_| self.current(type_))?);
        }
        let fixed = self.fixed();
        let types = self.types();
        let lines = match merging {
            Merging::Independent { unites_domains } => {
                vec![fixed.independent_lines(types, &survivors, unites_domains)?]
            }
            Merging::Recursive { is_plain } => {
                fixed.recursive_lines(types, &survivors, is_plain)?
            }
        };
        let mut all = Vec::new();
        for (member, lines) in members.iter().zip(lines) {
            let faults = findings
                .failures
                .iter()
                .filter_map(|failure| failure.problem.clone())
                .collect();
            all.push(Inferred {
                faults,
                ..interface(types, member, lines)?
            });
        }
        Ok(Some(all))
    }

    /// The interfaces, if the checker would accept them. Inside another trial, that is left for later.
    pub(super) fn if_verified(
        &mut self,
        members: &[Member],
        proposed: Option<Vec<Inferred>>,
    ) -> Fallible<Option<Vec<Inferred>>> {
        let Some(all) = proposed.as_ref().filter(|_| !self.unknowns.is_trial) else {
            return Ok(proposed);
        };
        for (member, inferred) in members.iter().zip(all) {
            let type_ = inferred.type_(self.types());
            self.assume_type(member, type_);
        }
        let verify = |checker: &mut Self| {
            members.iter().zip(all).try_for_each(|(member, inferred)| {
                checker
                    .check_inferred(&member.term, &member.function, inferred)
                    .map(drop)
            })
        };
        Ok(match self.trial(verify)? {
            Ending::Done(()) => proposed,
            Ending::Error(_) | Ending::Forked => None,
        })
    }
}
