//! The top of a type as a short union of lines, such as `'a & Int | 'b \ 'a`.
//!
//! The paths of a diagram give `'a | 'b \ 'a`. Each line then loses the variables that it can do without,
//! and lines that the others cover are dropped.
//!
//! Invariant: the union of the lines is the type, at every stage.

use crate::{Exhausted, Type, TypeVariable, Types};

/// Lines are compared with each other, so more than this are left as the diagram has them.
const MOST_SIMPLIFIED: usize = 24;

/// The values of `rest` that are inside some variables and outside others.
#[derive(Clone, Debug)]
pub struct VariableLine {
    /// The variables that hold them.
    pub inside: Vec<TypeVariable>,
    /// The variables that do not.
    pub outside: Vec<TypeVariable>,
    /// It has no variable at its top.
    pub rest: Type,
}

impl Types {
    /// A type as a union of lines, none empty.
    pub fn variable_lines(&mut self, type_: Type) -> Result<Vec<VariableLine>, Exhausted> {
        let mut lines = Vec::new();
        for line in self.paths(type_)? {
            if !self.is_empty(line.rest)? {
                lines.push(line);
            }
        }
        if lines.len() > MOST_SIMPLIFIED {
            return Ok(lines);
        }
        for line in &mut lines {
            self.shorten(line, type_)?;
        }
        lines.sort_by_key(|line| line.inside.len() + line.outside.len());
        for index in (0..lines.len()).rev() {
            let line = lines.remove(index);
            let others = self.of_lines(&lines);
            let own = self.of_line(&line);
            if !self.is_subtype(own, others)? {
                lines.insert(index, line);
            }
        }
        Ok(lines)
    }

    /// One line for each path of the diagram that does not end in `Empty`.
    pub(crate) fn paths(&mut self, type_: Type) -> Result<Vec<VariableLine>, Exhausted> {
        let mut pending = vec![VariableLine {
            inside: Vec::new(),
            outside: Vec::new(),
            rest: self.checked(type_)?,
        }];
        let mut lines = Vec::new();
        while let Some(mut line) = pending.pop() {
            self.spend(8 + line.inside.len() + line.outside.len())?;
            let Some(split) = self.split(line.rest) else {
                lines.extend((line.rest != Type::EMPTY).then_some(line));
                continue;
            };
            let mut other = VariableLine {
                rest: split.outside,
                ..line.clone()
            };
            other.outside.push(split.variable);
            line.inside.push(split.variable);
            line.rest = split.inside;
            pending.extend([other, line]);
        }
        Ok(lines)
    }

    fn shorten(&mut self, line: &mut VariableLine, whole: Type) -> Result<(), Exhausted> {
        for variable in [line.outside.clone(), line.inside.clone()].concat() {
            let mut shorter = line.clone();
            shorter.inside.retain(|&other| other != variable);
            shorter.outside.retain(|&other| other != variable);
            let wider = self.of_line(&shorter);
            if self.is_subtype(wider, whole)? {
                *line = shorter;
            }
        }
        Ok(())
    }

    pub(crate) fn of_line(&mut self, line: &VariableLine) -> Type {
        let mut type_ = line.rest;
        for &variable in &line.inside {
            let variable = self.variable(variable);
            type_ = self.intersection(type_, variable);
        }
        for &variable in &line.outside {
            let variable = self.variable(variable);
            type_ = self.difference(type_, variable);
        }
        type_
    }

    pub(crate) fn of_lines(&mut self, lines: &[VariableLine]) -> Type {
        let members: Vec<Type> = lines.iter().map(|line| self.of_line(line)).collect();
        self.union_all(&members)
    }
}
