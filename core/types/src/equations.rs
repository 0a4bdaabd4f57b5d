//! Recursive types, as solutions of systems of equations (§2.4.2, §4.9).
//!
//! This is the only way to tie a knot, so no half-defined type is ever visible. Invariant: the acyclic
//! part of a system is interned like any other type, and a cycle written twice is solved once.

use crate::components::components;
use crate::kinds::Kind;
use crate::store::{Columns, Labels, Literal};
use crate::{Field, Record, Type, Types};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use std::fmt;

/// An unknown of a [`System`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term(u32);

impl Term {
    /// The term at this position: terms are numbered from zero as they are added.
    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }

    /// The term's position in its system.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What an unknown is equal to.
#[derive(Clone, Debug)]
pub enum Equation {
    /// A type that already exists.
    Known(Type),
    /// The union of the terms.
    Union(Vec<Term>),
    /// The intersection of two terms.
    Intersection(Term, Term),
    /// The first term without the second.
    Difference(Term, Term),
    /// See [`Types::pair`].
    Pair(Term, Term),
    /// See [`Types::element`].
    Element(Term, Term, Term),
    /// See [`Types::record`].
    Record(Record<Term>),
    /// See [`Types::arrow`].
    Arrow(Term, Term),
}

impl Equation {
    fn operands(&self) -> SmallVec<[Term; 4]> {
        match self {
            Self::Known(_) => smallvec![],
            Self::Union(terms) => SmallVec::from_slice(terms),
            Self::Intersection(left, right) | Self::Difference(left, right) => smallvec![*left, *right],
            Self::Pair(left, right) | Self::Arrow(left, right) => smallvec![*left, *right],
            Self::Element(tag, attributes, content) => smallvec![*tag, *attributes, *content],
            Self::Record(record) => {
                record.fields.iter().map(|(_, field)| field.type_).chain([record.others]).collect()
            }
        }
    }

    fn constructor(&self) -> Option<Kind> {
        match self {
            Self::Pair(..) => Some(Kind::Pair),
            Self::Element(..) => Some(Kind::Element),
            Self::Record(_) => Some(Kind::Record),
            Self::Arrow(..) => Some(Kind::Function),
            _ => None,
        }
    }
}

/// Equations between types, which may refer to each other.
#[derive(Clone, Debug, Default)]
pub struct System {
    equations: Vec<Equation>,
}

impl System {
    /// A new unknown with its equation.
    pub fn add(&mut self, equation: Equation) -> Term {
        self.equations.push(equation);
        Term::at(self.equations.len() - 1)
    }

    /// A new unknown, which is empty until it is defined.
    pub fn unknown(&mut self) -> Term {
        self.add(Equation::Union(Vec::new()))
    }

    /// A term for a type that already exists.
    pub fn known(&mut self, type_: Type) -> Term {
        self.add(Equation::Known(type_))
    }

    /// Replaces the equation of an unknown.
    pub fn define(&mut self, term: Term, equation: Equation) {
        self.equations[term.index()] = equation;
    }
}

/// The type of each unknown of a [`System`].
#[derive(Clone, Debug)]
pub struct Solution(Vec<Type>);

impl Solution {
    /// The type of one unknown.
    pub fn get(&self, term: Term) -> Type {
        self.0[term.index()]
    }
}

/// These terms depend on each other without a constructor in between, so they define no single set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unguarded(pub Vec<Term>);

impl fmt::Display for Unguarded {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a recursive type must go through a pair, an element, a record or an arrow")
    }
}

impl std::error::Error for Unguarded {}

impl Types {
    /// The unique solution of a system in which every cycle crosses a constructor.
    pub fn solve(&mut self, system: &System) -> Result<Solution, Unguarded> {
        Solver { types: self, system, values: Vec::new(), allows_union_cycles: false }.run()
    }

    /// The least solution of a system, in which cycles may also go through unions alone (Theorem 4.49).
    pub fn least_solution(&mut self, system: &System) -> Result<Solution, Unguarded> {
        Solver { types: self, system, values: Vec::new(), allows_union_cycles: true }.run()
    }
}

struct Solver<'a> {
    types: &'a mut Types,
    system: &'a System,
    values: Vec<Type>,
    allows_union_cycles: bool,
}

impl Solver<'_> {
    fn run(mut self) -> Result<Solution, Unguarded> {
        let equations = &self.system.equations;
        self.values = vec![Type::EMPTY; equations.len()];
        let operands = |index: usize| equations[index].operands().into_iter().map(Term::index);
        // Most unknowns are known types, or are built on earlier ones only, and need no search for cycles.
        let mut is_solved = Vec::with_capacity(equations.len());
        for index in 0..equations.len() {
            is_solved.push(operands(index).all(|operand| is_solved.get(operand) == Some(&true)));
            if is_solved[index] {
                self.values[index] = self.evaluate(index);
            }
        }
        let open = |index: usize| operands(index).filter(|&operand| !is_solved[operand]);
        for group in components(equations.len(), open).into_iter().filter(|group| !is_solved[group[0]]) {
            match group[..] {
                [only] if operands(only).all(|operand| operand != only) => {
                    self.values[only] = self.evaluate(only)
                }
                _ => self.solve_cycle(&group)?,
            }
        }
        Ok(Solution(self.values))
    }

    fn operand_values(&self, index: usize) -> Columns {
        self.system.equations[index].operands().iter().map(|term| self.values[term.index()]).collect()
    }

    fn evaluate(&mut self, index: usize) -> Type {
        let operands = self.operand_values(index);
        match &self.system.equations[index] {
            Equation::Known(type_) => *type_,
            Equation::Union(_) => self.types.union_all(&operands),
            Equation::Intersection(..) => self.types.intersection(operands[0], operands[1]),
            Equation::Difference(..) => self.types.difference(operands[0], operands[1]),
            Equation::Arrow(..) => self.types.arrow(operands[0], operands[1]),
            _ => {
                let literal = self.literal(index);
                self.types.construct(literal)
            }
        }
    }

    fn literal(&mut self, index: usize) -> Literal {
        let equation = &self.system.equations[index];
        let Equation::Record(record) = equation else {
            let kind = equation.constructor().unwrap_or(Kind::Pair);
            return Literal { kind, labels: Labels::new(), columns: self.operand_values(index) };
        };
        let solved = |field: Field<Term>| Field {
            type_: self.values[field.type_.index()],
            is_optional: field.is_optional,
        };
        let fields = record.fields.iter().map(|&(label, field)| (label, solved(field))).collect();
        self.types.record_literal(&Record { fields, others: self.values[record.others.index()] })
    }

    fn solve_cycle(&mut self, group: &[usize]) -> Result<(), Unguarded> {
        let positions: FxHashMap<usize, usize> =
            group.iter().enumerate().map(|(position, &index)| (index, position)).collect();
        let key = self.key(group, &positions);
        if let Some(known) = self.types.cycles.get(&key) {
            group.iter().zip(known.iter()).for_each(|(&index, &value)| self.values[index] = value);
            return Ok(());
        }
        let equations = &self.system.equations;
        let unguarded = |position: usize| {
            let equation = &equations[group[position]];
            let operands = if equation.constructor().is_some() { smallvec![] } else { equation.operands() };
            operands.into_iter().filter_map(|term| positions.get(&term.index()).copied())
        };
        // Constructors start without columns, so that the Boolean structure can be built on them.
        let mut unfinished = Vec::new();
        for knot in components(group.len(), unguarded) {
            let members: Vec<usize> = knot.iter().map(|&position| group[position]).collect();
            let is_cyclic = knot.len() > 1 || unguarded(knot[0]).any(|position| position == knot[0]);
            let is_union = |&index: &usize| matches!(equations[index], Equation::Union(_));
            let value = match equations[members[0]].constructor() {
                Some(kind) => {
                    let id = self.types.add_literal(Literal {
                        kind,
                        labels: Labels::new(),
                        columns: Columns::new(),
                    });
                    unfinished.push((members[0], id));
                    self.types.of_literal(id)
                }
                None if !is_cyclic => self.evaluate(members[0]),
                None if self.allows_union_cycles && members.iter().all(is_union) => {
                    let operands: Vec<Type> =
                        members.iter().flat_map(|&index| self.operand_values(index)).collect();
                    self.types.union_all(&operands)
                }
                None => return Err(Unguarded(members.into_iter().map(Term::at).collect())),
            };
            members.iter().for_each(|&index| self.values[index] = value);
        }
        for (index, id) in unfinished {
            let literal = self.literal(index);
            self.types.literal_ids.entry(literal.clone()).or_insert(id);
            self.types.literals[id.0 as usize] = literal;
        }
        if !self.types.is_exhausted() {
            self.types.cycles.insert(key, group.iter().map(|&index| self.values[index]).collect());
        }
        Ok(())
    }

    /// Describes a cycle up to the names of its unknowns.
    fn key(&mut self, group: &[usize], positions: &FxHashMap<usize, usize>) -> Vec<u64> {
        let mut key = vec![u64::from(self.allows_union_cycles)];
        for &index in group {
            let equation = &self.system.equations[index];
            let operands = equation.operands();
            let form = match equation {
                Equation::Intersection(..) => 8,
                Equation::Difference(..) => 9,
                _ => equation.constructor().map_or(10, |kind| kind as u64),
            };
            key.push((operands.len() as u64) << 8 | form);
            key.extend(operands.iter().map(|term| match positions.get(&term.index()) {
                Some(&position) => 1 << 32 | position as u64,
                None => u64::from(self.values[term.index()].0),
            }));
            if let Equation::Record(record) = equation {
                key.extend(
                    record.fields.iter().map(|(label, field)| label.0 << 1 | u64::from(field.is_optional)),
                );
            }
        }
        self.types.charge(key.len());
        key
    }
}
