//! Recursive types, as solutions of systems of equations (§2.4.2, §4.9).
//!
//! This is the only way to tie a knot, so no half-defined type is ever visible. Invariant: the acyclic
//! part of a system is interned like any other type, and a cycle written twice is solved once.

use crate::components::components;
use crate::store::literal::{Columns, Labels, Literal};
use crate::{Field, Kind, Record, Type, Types};
use smallvec::SmallVec;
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
    fn add_operands(&self, operands: &mut Vec<Term>) {
        match *self {
            Self::Known(_) => {}
            Self::Union(ref terms) => operands.extend(terms),
            Self::Intersection(left, right)
            | Self::Difference(left, right)
            | Self::Pair(left, right)
            | Self::Arrow(left, right) => operands.extend([left, right]),
            Self::Element(tag, attributes, content) => operands.extend([tag, attributes, content]),
            Self::Record(ref record) => operands.extend(
                record
                    .fields
                    .iter()
                    .map(|(_, field)| field.type_)
                    .chain([record.others]),
            ),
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
        formatter
            .write_str("a recursive type must go through a pair, an element, a record or an arrow")
    }
}

impl std::error::Error for Unguarded {}

impl Types {
    /// The unique solution of a system in which every cycle crosses a constructor.
    pub fn solve(&mut self, system: &System) -> Result<Solution, Unguarded> {
        Solver::new(self, system, &Operands::of(system), false).run()
    }

    /// The least solution of a system, in which cycles may also go through unions alone (Theorem 4.49).
    pub fn least_solution(&mut self, system: &System) -> Result<Solution, Unguarded> {
        Solver::new(self, system, &Operands::of(system), true).run()
    }
}

/// The operands of every equation, end to end.
struct Operands {
    terms: Vec<Term>,
    starts: Vec<usize>,
}

impl Operands {
    fn of(system: &System) -> Self {
        let count = system.equations.len();
        let mut terms = Vec::with_capacity(2 * count);
        let mut starts = Vec::with_capacity(count + 1);
        starts.push(0);
        for equation in &system.equations {
            equation.add_operands(&mut terms);
            starts.push(terms.len());
        }
        Self { terms, starts }
    }

    fn indices(&self, index: usize) -> impl ExactSizeIterator<Item = usize> {
        self.terms[self.starts[index]..self.starts[index + 1]]
            .iter()
            .map(|term| term.index())
    }
}

struct Solver<'a> {
    types: &'a mut Types,
    system: &'a System,
    operands: &'a Operands,
    values: Vec<Type>,
    /// Where each unknown stands in the cycle being solved.
    positions: Vec<Option<u32>>,
    allows_union_cycles: bool,
}

impl<'a> Solver<'a> {
    fn new(
        types: &'a mut Types,
        system: &'a System,
        operands: &'a Operands,
        allows_union_cycles: bool,
    ) -> Self {
        let count = system.equations.len();
        let values = vec![Type::EMPTY; count];
        let positions = vec![None; count];
        Self {
            types,
            system,
            operands,
            values,
            positions,
            allows_union_cycles,
        }
    }

    fn run(mut self) -> Result<Solution, Unguarded> {
        let operands = self.operands;
        self.types
            .budget
            .charge(self.values.len() + operands.terms.len() / 2);
        // Most unknowns are known types, or are built on earlier ones only, and need no search for cycles.
        let mut is_solved = Vec::with_capacity(self.values.len());
        for index in 0..self.values.len() {
            is_solved.push(
                operands
                    .indices(index)
                    .all(|operand| is_solved.get(operand) == Some(&true)),
            );
            if is_solved[index] {
                self.values[index] = self.evaluate(index);
            }
        }
        let is_open = |index: &usize| !is_solved[*index];
        let roots = (0..is_solved.len()).filter(is_open);
        let groups = components(is_solved.len(), roots, |index| {
            operands.indices(index).filter(is_open)
        });
        for group in groups.iter() {
            match *group {
                [only] if operands.indices(only).all(|operand| operand != only) => {
                    self.values[only] = self.evaluate(only)
                }
                _ => {
                    (0..)
                        .zip(group)
                        .for_each(|(position, &index)| self.positions[index] = Some(position));
                    self.solve_cycle(group)?;
                    group.iter().for_each(|&index| self.positions[index] = None);
                }
            }
        }
        Ok(Solution(self.values))
    }

    fn operand_values(&self, index: usize) -> Columns {
        self.operands
            .indices(index)
            .map(|operand| self.values[operand])
            .collect()
    }

    fn evaluate(&mut self, index: usize) -> Type {
        let value = |term: Term| self.values[term.index()];
        match self.system.equations[index] {
            Equation::Known(type_) if self.types.meets_placeholder(&[type_]) => Type::PLACEHOLDER,
            Equation::Known(type_) => type_,
            Equation::Union(_) => self.types.union_all(&self.operand_values(index)),
            Equation::Intersection(left, right) => {
                self.types.intersection(value(left), value(right))
            }
            Equation::Difference(left, right) => self.types.difference(value(left), value(right)),
            Equation::Arrow(domain, result) => self.types.arrow(value(domain), value(result)),
            Equation::Record(ref record) => self.types.record(&self.solved_record(record)),
            Equation::Pair(..) | Equation::Element(..) => {
                let literal = self.literal(index);
                self.types.construct(literal)
            }
        }
    }

    fn literal(&mut self, index: usize) -> Literal {
        let equation = &self.system.equations[index];
        let Equation::Record(record) = equation else {
            let kind = equation.constructor().unwrap_or(Kind::Pair);
            return Literal {
                kind,
                labels: Labels::new(),
                columns: self.operand_values(index),
            };
        };
        self.types.record_literal(&self.solved_record(record))
    }

    fn solved_record(&self, record: &Record<Term>) -> Record {
        let solved = |field: Field<Term>| Field {
            type_: self.values[field.type_.index()],
            is_optional: field.is_optional,
        };
        let fields = record
            .fields
            .iter()
            .map(|&(label, field)| (label, solved(field)))
            .collect();
        Record {
            fields,
            others: self.values[record.others.index()],
        }
    }

    fn solve_cycle(&mut self, group: &[usize]) -> Result<(), Unguarded> {
        let key = self.key(group);
        if let Some(known) = self.types.memos.cycles.get(&key) {
            group
                .iter()
                .zip(known.iter())
                .for_each(|(&index, &value)| self.values[index] = value);
            return Ok(());
        }
        let equations = &self.system.equations;
        let operands = self.operands;
        let positions = &self.positions;
        let unguarded = |position: usize| {
            let is_guarded = equations[group[position]].constructor().is_some();
            let inside = move |operand: usize| positions[operand].filter(|_| !is_guarded);
            operands
                .indices(group[position])
                .filter_map(inside)
                .map(|position| position as usize)
        };
        let knots = components(group.len(), 0..group.len(), unguarded);
        // Constructors start without columns, so that the Boolean structure can be built on them.
        let mut unfinished = Vec::new();
        for knot in knots.iter() {
            let members: SmallVec<[usize; 2]> =
                knot.iter().map(|&position| group[position]).collect();
            let is_cyclic = knot.len() > 1
                || operands
                    .indices(members[0])
                    .any(|operand| operand == members[0]);
            let is_union = |&index: &usize| matches!(equations[index], Equation::Union(_));
            let value = match equations[members[0]].constructor() {
                Some(kind) => {
                    let id = self.types.begin_literal(kind);
                    unfinished.push((members[0], id));
                    self.types.of_literal(id)
                }
                None if !is_cyclic => self.evaluate(members[0]),
                None if self.allows_union_cycles && members.iter().all(is_union) => {
                    let operands: Vec<Type> = members
                        .iter()
                        .flat_map(|&index| self.operand_values(index))
                        .collect();
                    self.types.union_all(&operands)
                }
                None => return Err(Unguarded(members.into_iter().map(Term::at).collect())),
            };
            members.iter().for_each(|&index| self.values[index] = value);
        }
        let finished: Vec<_> = unfinished
            .into_iter()
            .map(|(index, id)| (id, self.literal(index)))
            .collect();
        if self.types.budget.is_spent() {
            // Some column may be the placeholder, and every member reaches it. The blanks are abandoned.
            group
                .iter()
                .for_each(|&index| self.values[index] = Type::PLACEHOLDER);
            return Ok(());
        }
        for (id, literal) in finished {
            self.types.finish_literal(id, literal);
        }
        self.types
            .memos
            .cycles
            .insert(key, group.iter().map(|&index| self.values[index]).collect());
        Ok(())
    }

    /// Describes a cycle up to the names of its unknowns.
    fn key(&mut self, group: &[usize]) -> Vec<u64> {
        let mut key = Vec::with_capacity(3 * group.len() + 4);
        key.push(u64::from(self.allows_union_cycles));
        for &index in group {
            let equation = &self.system.equations[index];
            let operands = self.operands.indices(index);
            let form = match equation {
                Equation::Intersection(..) => 8,
                Equation::Difference(..) => 9,
                _ => equation.constructor().map_or(10, |kind| kind as u64),
            };
            key.push((operands.len() as u64) << 8 | form);
            key.extend(operands.map(|operand| match self.positions[operand] {
                Some(position) => 1 << 32 | u64::from(position),
                None => u64::from(self.values[operand].0),
            }));
            if let Equation::Record(record) = equation {
                key.extend(
                    record
                        .fields
                        .iter()
                        .map(|(label, field)| label.0 << 1 | u64::from(field.is_optional)),
                );
            }
        }
        self.types.budget.charge(key.len());
        key
    }
}
