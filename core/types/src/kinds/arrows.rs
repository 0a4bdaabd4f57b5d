//! Functions: arrows, their domain and their application (§4.8.1), and the schemas of §5.7.
//!
//! A schema is an ordinary type here. Following §5.7.4, an abstraction is one point among the
//! functions, which is in an arrow exactly when its interface is a subtype of that arrow.
//! Invariant: arrows and interfaces never mention such a point, so deciding that is a separate question.

use crate::store::clause::{Clause, ClauseId};
use crate::store::literal::Literal;
use crate::{Exhausted, Kind, Type, Types};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// What a call may give: a value, or the type error Ω (§4.2). No record is involved in a call, so the mark
/// of an absent field is free to stand for Ω.
const ANY_OUTCOME: Type = Type::ANY_OR_ABSENT;

impl Types {
    /// The functions that, given a value of `domain`, give a value of `result` if they return.
    pub fn arrow(&mut self, domain: Type, result: Type) -> Type {
        if domain == Type::EMPTY && result == Type::ANY {
            return Type::FUNCTION;
        }
        self.construct(Literal::arrow(domain, result))
    }

    /// The type of an abstraction whose interface is this intersection of arrows.
    ///
    /// It is below every arrow that the interface is below and disjoint from all others. It prints as
    /// the interface. It must not be used inside an arrow.
    pub fn abstraction(&mut self, interface: Type) -> Type {
        self.construct(Literal::abstraction(interface))
    }

    /// The arguments that every function of the type accepts (Lemma 4.37).
    pub fn domain(&mut self, function: Type) -> Result<Type, Exhausted> {
        let mut common = Type::ANY;
        for arrows in self.interfaces(function)? {
            let domains: Vec<Type> = arrows.iter().map(|&[domain, _]| domain).collect();
            let domain = self.union_all(&domains);
            common = self.intersection(common, domain);
        }
        self.checked(common)
    }

    /// The least type of the result of a call, for an argument within the [domain](Self::domain).
    pub fn apply(&mut self, function: Type, argument: Type) -> Result<Type, Exhausted> {
        self.checked(argument)?;
        let mut result = Type::EMPTY;
        for arrows in self.interfaces(function)? {
            self.spend(4 + 2 * arrows.len())?;
            let mut domains_by_result: IndexMap<Type, Vec<Type>, FxBuildHasher> =
                IndexMap::default();
            for [domain, promised] in arrows {
                domains_by_result.entry(promised).or_default().push(domain);
            }
            let arrows: Vec<[Type; 2]> = domains_by_result
                .iter()
                .map(|(&promised, domains)| [self.union_all(domains), promised])
                .collect();
            // Cut the argument by each domain; a region gets what all the arrows over it promise.
            let mut regions = vec![(argument, Type::ANY, 0)];
            while let Some((region, promised, next)) = regions.pop() {
                if self.is_empty(region)? || self.is_plainly_within(promised, result) {
                    continue;
                }
                let Some(&[domain, more]) = arrows.get(next) else {
                    result = self.union(result, promised);
                    continue;
                };
                if self.are_disjoint(region, domain)? {
                    regions.push((region, promised, next + 1));
                    continue;
                }
                regions.push((
                    self.intersection(region, domain),
                    self.intersection(promised, more),
                    next + 1,
                ));
                regions.push((self.difference(region, domain), promised, next + 1));
            }
        }
        self.checked(result)
    }

    /// The functions of a type as a union of intersections of `[domain, result]` arrows, none empty.
    /// Negated arrows are left out: they say nothing of what a call does.
    pub fn interfaces(&mut self, function: Type) -> Result<Vec<Vec<[Type; 2]>>, Exhausted> {
        self.checked(function)?;
        let mut interfaces = Vec::new();
        for id in self.clauses_of(function, Kind::Function).to_vec() {
            let line = self.of_clause(Kind::Function, id);
            if !self.is_empty(line)? {
                let mut arrows = self.arrows_of(id);
                if self.has_single_arrows && arrows.len() > 1 {
                    arrows = vec![self.as_one_arrow(&arrows)];
                }
                interfaces.push(arrows);
            }
        }
        Ok(interfaces)
    }

    pub(crate) fn arrows_of(&self, id: ClauseId) -> Vec<[Type; 2]> {
        let clause = match self.interface_in(self.clause(id)) {
            Some(interface) => self
                .clauses_of(interface, Kind::Function)
                .first()
                .map(|&id| self.clause(id)),
            None => Some(self.clause(id)),
        };
        self.budget
            .charge_steps(clause.map_or(0, |clause| 3 * clause.positive.len()));
        clause
            .iter()
            .flat_map(|clause| &clause.positive)
            .filter_map(|&id| self.literal(id).as_arrow())
            .collect()
    }

    /// The interface of the abstraction that the clause is confined to, if it is.
    pub(crate) fn interface_in(&self, clause: &Clause) -> Option<Type> {
        self.budget.charge_steps(2 * clause.positive.len());
        clause
            .positive
            .iter()
            .find_map(|&id| self.literal(id).as_abstraction())
    }

    /// Whether the abstraction with this interface is in the clause.
    pub(crate) fn admits_abstraction(
        &mut self,
        clause: &Clause,
        interface: Type,
    ) -> Result<bool, Exhausted> {
        let positive = clause.positive.iter().map(|&id| (id, true));
        for (id, wanted) in positive.chain(clause.negative.iter().map(|&id| (id, false))) {
            self.budget.spend_steps(2)?;
            let holds = match self.literal(id).as_abstraction() {
                Some(other) => other == interface,
                None => self.is_subtype(interface, self.of_literal(id))?,
            };
            if holds != wanted {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The pairs of an argument and an outcome that an arrow rules out (Lemma 4.7).
    pub(crate) fn forbidden_calls(&mut self, [domain, result]: [Type; 2]) -> [Type; 2] {
        [domain, self.difference(ANY_OUTCOME, result)]
    }
}
