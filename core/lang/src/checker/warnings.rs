//! Warnings that need types (§11.1). They are judged after a whole phrase, over all its arrows.

use super::branches::{ALTERNATIVE, CONSEQUENCE};
use super::state::Checker;
use crate::builtins::{Aggregate, Builtin, Encoding};
use crate::excerpt::{abridge, one_line};
use crate::term::{Form, Term};
use std::rc::Rc;

use crate::patterns::Pattern;
use crate::problem::{Fallible, Problem};
use setwise_report::Code;
use setwise_types::{Kind, Type, Types};

const LONGEST_FAULT: usize = 40;

impl Checker<'_> {
    fn note_hazard(&mut self, term: &Term, found: Type, safe: Type, message: &str) -> Fallible<()> {
        if self.is_reporting
            && !self.usage.hazards.contains_key(&term.id)
            && let Some(witness) = self.types().counterexample(found, safe)?
        {
            let witness = self
                .program
                .types
                .print_member(witness, found, &self.program.notation);
            let warning = Problem::new(Code::MayFail, term.at, message)
                .with_code("fails on", abridge(witness.clone()));
            self.usage
                .hazards
                .insert(term.id, warning.with_witness(witness));
        }
        Ok(())
    }

    pub(super) fn note_division_hazard(&mut self, term: &Term, divisor: Type) -> Fallible<()> {
        let zero = self.types().integer(0.into());
        let safe = self.types().complement(zero);
        self.note_hazard(term, divisor, safe, "this may divide by zero")
    }

    /// Values of different kinds are ordered by kind, which nobody expects of numbers.
    pub(super) fn note_mixed_comparison(
        &mut self,
        term: &Term,
        left: Type,
        right: Type,
    ) -> Fallible<()> {
        let types = &mut self.program.types;
        let has = |types: &mut Types, side, kind| types.restrict(side, kind) != Type::EMPTY;
        let is_mixed = has(types, left, Kind::Float) && has(types, right, Kind::Integer)
            || has(types, left, Kind::Integer) && has(types, right, Kind::Float);
        if !is_mixed || !self.is_reporting {
            return Ok(());
        }
        let number = types.union(Type::INT, Type::FLOAT);
        if !types.is_subtype(left, number)? || !types.is_subtype(right, number)? {
            return Ok(());
        }
        let message = "this compares an integer with a float, by their kinds and not as numbers";
        let mut warning = Problem::new(Code::MixedComparison, term.at, message)
            .with_hint("write an integer as a float, such as ‘0.’, or make it one with ‘n + 0.’");
        for (operand, other) in term.operands().into_iter().zip([right, left]) {
            let text = self.program.sources.text(operand.at);
            if other == Type::FLOAT && text.parse::<i64>().is_ok() {
                warning = warning.with_replacement(operand.at, &format!("{text}."));
            }
        }
        self.usage.hazards.insert(term.id, warning);
        Ok(())
    }

    pub(super) fn note_builtin_hazard(
        &mut self,
        call: &Term,
        callee: &Term,
        argument: Type,
    ) -> Fallible<()> {
        if callee.as_builtin() == Some(Builtin::IntOf) {
            let numerals = self.numerals();
            return self.note_hazard(
                call,
                argument,
                numerals,
                "‘int_of’ may be given a string that is not an integer",
            );
        }
        if let Some(Builtin::Aggregate(Aggregate::Min | Aggregate::Max | Aggregate::Average)) =
            callee.as_builtin()
        {
            return self.note_hazard(
                call,
                argument,
                Type::PAIR,
                "this has no result if the sequence is empty",
            );
        }
        if let Form::Apply { callee, .. } = &callee.form
            && callee.as_builtin() == Some(Builtin::DumpToFile(Encoding::Latin1))
        {
            let message = "‘dump_to_file’ may be given a character that Latin-1 cannot hold; ‘dump_to_file_utf8’ takes any";
            return self.note_hazard(call, argument, self.program.predefined.latin1, message);
        }
        Ok(())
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
            let ranges: Vec<Type> = ranges
                .iter()
                .map(|&(first, last)| types.character_range(first, last))
                .collect();
            let mut items: Vec<Type> = prefix
                .chars()
                .map(|character| types.character(character))
                .collect();
            let digit = types.union_all(&ranges);
            items.push(digit);
            let more = types.star(digit);
            types.prepend(&items, more)
        });
        let unsigned = types.union_all(&unsigned);
        let minus = types.character('-');
        let negative = types.pair(minus, unsigned);
        types.union(unsigned, negative)
    }

    /// The warnings for a term that has been checked.
    pub(super) fn warnings(&mut self, root: &Rc<Term>) -> Fallible<Vec<Problem>> {
        let mut warnings = Vec::new();
        for term in root.subterms() {
            warnings.extend(self.usage.hazards.remove(&term.id));
            if self.usage.filled_projections.get(&term.id) == Some(&false) {
                let warning = Problem::new(
                    Code::AlwaysEmpty,
                    term.at,
                    "this projection always gives []",
                );
                warnings.push(warning.with_hint(
                    "check the tags and the levels; ‘<a>_’ allows no attributes, and ‘<a ..>_’ any",
                ));
            }
            if let Some(&input) = self.inputs.get(&term.id) {
                warnings.extend(self.alternative_warning(term));
                self.branch_warnings(term, input, &mut warnings)?;
            }
        }
        Ok(warnings)
    }

    fn is_reached(&self, term: &Term, branch: usize) -> bool {
        self.usage.reached.contains(&(term.id, branch))
    }

    /// Adds the error for whose sake inference has kept every argument out of a branch, if there is one.
    fn with_fault(&self, warning: Problem, body: &Term) -> Option<Problem> {
        let mut faults = self
            .usage
            .faults
            .iter()
            .filter_map(|fault| Some((fault.location()?, fault.headline())));
        let (at, headline) = faults.find(|(at, _)| body.at.contains(*at))?;
        let reason = format!(
            "the inferred type leaves out the arguments that would get here, because of an error at ‘{}’: {headline}",
            one_line(self.program.sources.text(at), LONGEST_FAULT)
        );
        Some(warning.with_prose("reason", reason))
    }

    fn alternative_warning(&self, term: &Term) -> Option<Problem> {
        let Form::If {
            consequence,
            alternative,
            ..
        } = &term.form
        else {
            return None;
        };
        let (unreached, always) = match (
            self.is_reached(term, CONSEQUENCE),
            self.is_reached(term, ALTERNATIVE),
        ) {
            (false, true) => (consequence, "`false"),
            (true, false) => (alternative.as_ref()?, "`true"),
            (true, true) | (false, false) => return None,
        };
        let message = format!("this is never reached: the condition is always {always}");
        let warning = Problem::new(Code::UnusedBranch, unreached.at, message);
        Some(
            self.with_fault(warning.clone(), unreached)
                .unwrap_or(warning),
        )
    }

    fn branch_warnings(
        &mut self,
        term: &Term,
        input: Type,
        warnings: &mut Vec<Problem>,
    ) -> Fallible<()> {
        let mut shown_input = None;
        for (index, branch) in term.branches().iter().enumerate() {
            if self.is_reached(term, index) {
                warnings.extend(self.capture_warnings(&branch.pattern));
            } else if !matches!(term.form, Form::Let { .. }) {
                let warning = Problem::new(
                    Code::UnusedBranch,
                    branch.pattern.at,
                    "this branch is never taken",
                );
                warnings.push(
                    if let Some(warning) = self.with_fault(warning.clone(), &branch.body) {
                        warning
                    } else if self.types().are_disjoint(input, branch.pattern.accepts)? {
                        let shown = shown_input.get_or_insert_with(|| {
                            self.program.print_briefly(input.into()).marked()
                        });
                        warning
                            .with_prose(
                                "reason",
                                "its pattern matches none of the values that arrive",
                            )
                            .with_code("they have the type", shown.clone())
                    } else if self.usage.ruled_out.contains(&(term.id, index)) {
                        warning.with_prose(
                            "reason",
                            "the parts of what is matched cannot have such values together",
                        )
                    } else {
                        warning.with_prose(
                            "reason",
                            "the branches before it take every value that it would match",
                        )
                    },
                );
            }
        }
        Ok(())
    }

    pub(super) fn capture_warnings(&self, pattern: &Pattern) -> Vec<Problem> {
        let empty = pattern
            .variables
            .iter()
            .filter(|variable| self.usage.filled_captures.get(variable) == Some(&false));
        let binders = empty.map(|&variable| self.program.binder(variable));
        binders
            .map(|binder| {
                Problem::new(
                    Code::AlwaysEmpty,
                    binder.at,
                    format!("‘{}’ always captures []", binder.name),
                )
            })
            .collect()
    }
}
