//! The rule (match): each branch sees what the earlier ones left (§6.4).

use super::messages::Demand;
use super::{Checker, Goal};
use crate::legacy::Term;
use crate::patterns::Pattern;
use crate::problem::Fallible;
use crate::source::Location;
use rustc_hash::FxHashMap;
use setwise_types::{Name, Place, Type, Types};

/// A growing union, kept as a few unions of doubling size so that adding to it is cheap.
#[derive(Default)]
struct Pile(Vec<(Type, usize)>);

impl Pile {
    fn add(&mut self, types: &mut Types, type_: Type) {
        let mut latest = (type_, 1);
        while let Some((earlier, count)) = self.0.pop_if(|earlier| earlier.1 == latest.1) {
            latest = (types.union(earlier, latest.0), 2 * count);
        }
        self.0.push(latest);
    }

    fn take_from(&self, types: &mut Types, whole: Type) -> Type {
        self.0.iter().fold(whole, |rest, &(part, _)| types.difference(rest, part))
    }
}

/// Shares an input among patterns that are tried in turn.
///
/// A pattern with its own tag or constant is only compared with the earlier ones that could overlap it.
/// Otherwise a long `match` would take quadratic time.
pub(crate) struct Sieve {
    input: Type,
    all: Pile,
    /// Where patterns are told apart, those that are by each value, and the others.
    place: Option<Option<Place>>,
    keyed: FxHashMap<Type, Pile>,
    unkeyed: Pile,
}

impl Sieve {
    pub(crate) fn new(input: Type) -> Self {
        Self {
            input,
            all: Pile::default(),
            place: None,
            keyed: FxHashMap::default(),
            unkeyed: Pile::default(),
        }
    }

    /// The values that the next pattern is the first to accept.
    pub(crate) fn take(&mut self, types: &mut Types, accepts: Type) -> Type {
        let matched = types.intersection(self.input, accepts);
        let share = match types
            .discriminant(accepts)
            .filter(|(place, _)| self.place.get_or_insert(*place) == place)
        {
            Some((_, key)) => {
                let (alike, share) =
                    (self.keyed.entry(key).or_default(), self.unkeyed.take_from(types, matched));
                let share = alike.take_from(types, share);
                alike.add(types, accepts);
                share
            }
            None => {
                self.unkeyed.add(types, accepts);
                self.all.take_from(types, matched)
            }
        };
        self.all.add(types, accepts);
        share
    }

    /// The values that no pattern so far accepts.
    pub(crate) fn rest(&self, types: &mut Types) -> Type {
        self.all.take_from(types, self.input)
    }
}

impl Checker<'_> {
    pub(super) fn accepted_by(&mut self, term: &Term) -> Type {
        let accepted: Vec<Type> = term.branches.iter().map(|branch| branch.pattern.accepts).collect();
        self.types().union_all(&accepted)
    }

    pub(super) fn matching(&mut self, term: &Term, goal: Option<Goal>) -> Fallible<Type> {
        let input = self.infer(&term.operands[0])?;
        self.total_branches(term, input, goal)
    }

    pub(super) fn handler(&mut self, term: &Term, goal: Option<Goal>) -> Fallible<Type> {
        let (normal, handled) = (self.visit(&term.operands[0], goal)?, self.branches(term, Type::ANY, goal)?);
        Ok(self.types().union(normal, handled))
    }

    /// Branches that must cover their input.
    pub(super) fn total_branches(&mut self, term: &Term, input: Type, goal: Option<Goal>) -> Fallible<Type> {
        let accepted = self.accepted_by(term);
        if !self.types().is_subtype(input, accepted)? {
            return Err(self.not_exhaustive(Some(term), term.at, input, accepted));
        }
        self.branches(term, input, goal)
    }

    /// The union of the types of the branches that `input` reaches.
    pub(super) fn branches(&mut self, term: &Term, input: Type, goal: Option<Goal>) -> Fallible<Type> {
        self.note_input(term, input);
        let (mut sieve, mut results) = (Sieve::new(input), Vec::new());
        for (index, branch) in term.branches.iter().enumerate() {
            let share = sieve.take(self.types(), branch.pattern.accepts);
            if self.types().is_empty(share)? {
                self.begin_branch(&sieve, &branch.pattern, Type::EMPTY, Vec::new());
                self.end(Some(Type::EMPTY));
                continue;
            }
            self.facts.reached.insert((term.id, index));
            let captured = self.bind(&branch.pattern, share)?;
            self.begin_branch(&sieve, &branch.pattern, share, captured);
            let outcome = self.visit(&branch.body, goal);
            self.end(outcome.as_ref().ok().copied());
            results.push(outcome?);
        }
        Ok(self.types().union_all(&results))
    }

    fn bind(&mut self, pattern: &Pattern, input: Type) -> Fallible<Vec<Type>> {
        let captured = self.program.patterns.capture_types(&mut self.program.types, pattern, input)?;
        for &slot in &pattern.sequence_slots {
            let is_filled = !self.types().is_subtype(captured[slot as usize], Type::NIL)?;
            *self.facts.filled_captures.entry(pattern.variables[slot as usize]).or_default() |= is_filled;
        }
        self.environment.extend(pattern.variables.iter().copied().zip(captured.iter().copied()));
        Ok(captured)
    }

    /// The types of the variables that a phrase `let p = e` binds, given the type of `e`.
    pub(crate) fn definition(&mut self, pattern: &Pattern, input: Type, at: Location) -> Fallible<Vec<Type>> {
        if !self.types().is_subtype(input, pattern.accepts)? {
            return Err(self.not_exhaustive(None, at, input, pattern.accepts));
        }
        if self.types().is_empty(input)? {
            Ok(vec![Type::EMPTY; pattern.variables.len()])
        } else {
            self.bind(pattern, input)
        }
    }

    /// An `if` is a match on `Bool` (§10.5). Without `else`, it gives `[]`.
    pub(super) fn conditional(&mut self, term: &Term, goal: Option<Goal>) -> Fallible<Type> {
        let condition = self.check(&term.operands[0], Type::BOOL, Demand::Condition)?;
        self.note_input(term, condition);
        let mut result = Type::EMPTY;
        for (index, truth) in [(1, Name::TRUE), (2, Name::FALSE)] {
            if !self.types().has_atom(condition, truth) {
                continue;
            }
            self.facts.reached.insert((term.id, index));
            let alternative = match (term.operands.get(index), goal) {
                (Some(alternative), _) => self.visit(alternative, goal)?,
                (None, Some(goal)) if !self.types().has_atom(goal.type_, Name::NIL) => {
                    return Err(self
                        .mismatch(term.at, Type::NIL, goal)
                        .with_hint("without ‘else’, an ‘if’ gives [] when its condition is false"));
                }
                (None, _) => Type::NIL,
            };
            result = self.types().union(result, alternative);
        }
        Ok(result)
    }
}
