//! Warnings that need types (§11.1). They are judged after a whole phrase, over all its arrows.

use super::Checker;
use crate::builtins::{Builtin, Encoding};
use crate::legacy::Matching;
use crate::legacy::{Form, Term};
use crate::patterns::Pattern;
use crate::problem::{Fallible, Problem};
use setwise_report::Code;
use setwise_types::Type;

impl Checker<'_> {
    fn note_hazard(&mut self, term: &Term, found: Type, safe: Type, message: &str) -> Fallible<()> {
        if !self.facts.hazards.contains_key(&term.id)
            && let Some(witness) = self.types().counterexample(found, safe)?
        {
            let witness = self.program.types.print_witness(witness, &self.program.notation);
            let warning = Problem::new(Code::MayFail, term.at, message)
                .with_code("fails on", crate::excerpt::abridge(witness.clone()));
            self.facts.hazards.insert(term.id, warning.with_witness(witness));
        }
        Ok(())
    }

    pub(super) fn note_division_hazard(&mut self, term: &Term, divisor: Type) -> Fallible<()> {
        let zero = self.types().integer(0.into());
        let safe = self.types().complement(zero);
        self.note_hazard(term, divisor, safe, "this may divide by zero")
    }

    pub(super) fn note_builtin_hazard(&mut self, call: &Term, argument: Type) -> Fallible<()> {
        let callee = &call.operands[0];
        match (&callee.form, callee.operands.first().map(|inner| &inner.form)) {
            (Form::Builtin(Builtin::IntOf), _) => {
                let numerals = self.numerals();
                self.note_hazard(
                    call,
                    argument,
                    numerals,
                    "‘int_of’ may be given a string that is not an integer",
                )
            }
            (Form::Apply, Some(Form::Builtin(Builtin::DumpToFile(Encoding::Latin1)))) => {
                let message = "‘dump_to_file’ may be given a character that Latin-1 cannot hold; ‘dump_to_file_utf8’ takes any";
                self.note_hazard(call, argument, self.program.predefined.latin1, message)
            }
            _ => Ok(()),
        }
    }

    /// The strings that `int_of` reads.
    fn numerals(&mut self) -> Type {
        let types = self.types();
        let bases: [(&str, &[(char, char)]); 4] = [
            ("", &[('0', '9')]),
            ("0x", &[('0', '9'), ('a', 'f'), ('A', 'F')]),
            ("0o", &[('0', '7')]),
            ("0b", &[('0', '1')]),
        ];
        let unsigned = bases.map(|(prefix, ranges)| {
            let ranges: Vec<Type> =
                ranges.iter().map(|&(first, last)| types.character_range(first, last)).collect();
            let mut items: Vec<Type> = prefix.chars().map(|character| types.character(character)).collect();
            let digit = types.union_all(&ranges);
            items.push(digit);
            let more = types.star(digit);
            types.prepend(&items, more)
        });
        let (unsigned, minus) = (types.union_all(&unsigned), types.character('-'));
        let negative = types.pair(minus, unsigned);
        types.union(unsigned, negative)
    }

    /// The warnings for a term that has been checked.
    pub(crate) fn warnings(&mut self, root: &Term) -> Vec<Problem> {
        let mut warnings = Vec::new();
        root.walk(|term| {
            warnings.extend(self.facts.hazards.remove(&term.id));
            if self.facts.filled_projections.get(&term.id) == Some(&false) {
                let warning = Problem::new(Code::AlwaysEmpty, term.at, "this projection always gives []");
                warnings.push(warning.with_hint(
                    "check the tags and the levels; ‘<a>_’ allows no attributes, and ‘<a ..>_’ any",
                ));
            }
            if self.facts.inputs.contains_key(&term.id) {
                self.branch_warnings(term, &mut warnings);
            }
        });
        warnings
    }

    fn branch_warnings(&mut self, term: &Term, warnings: &mut Vec<Problem>) {
        let input = self.facts.input(&mut self.program.types, term.id);
        let is_reached = |checker: &Self, index| checker.facts.reached.contains(&(term.id, index));
        if matches!(term.form, Form::If) && input != Type::EMPTY {
            for (index, alternative) in
                term.operands.iter().enumerate().skip(1).filter(|(index, _)| !is_reached(self, *index))
            {
                let message = format!(
                    "this is never reached: the condition is always {}",
                    if index == 1 { "`false" } else { "`true" }
                );
                warnings.push(Problem::new(Code::UnusedBranch, alternative.at, message));
            }
        }
        for (index, branch) in term.branches.iter().enumerate() {
            if is_reached(self, index) {
                warnings.extend(self.capture_warnings(&branch.pattern));
            } else if !matches!(term.form, Form::Matching(Matching::Let)) {
                let warning =
                    Problem::new(Code::UnusedBranch, branch.pattern.at, "this branch is never taken");
                warnings.push(match self.types().are_disjoint(input, branch.pattern.accepts) {
                    Ok(false) => warning
                        .with_prose("reason", "the branches before it take every value that it would match"),
                    _ => warning
                        .with_prose("reason", "its pattern matches none of the values that arrive")
                        .with_code("they have the type", crate::excerpt::abridge(self.program.print(input))),
                });
            }
        }
    }

    pub(crate) fn capture_warnings(&self, pattern: &Pattern) -> Vec<Problem> {
        let empty = pattern
            .variables
            .iter()
            .filter(|variable| self.facts.filled_captures.get(variable) == Some(&false));
        let binders = empty.map(|&variable| self.program.binder(variable));
        binders
            .map(|binder| {
                Problem::new(Code::AlwaysEmpty, binder.at, format!("‘{}’ always captures []", binder.name))
            })
            .collect()
    }
}
