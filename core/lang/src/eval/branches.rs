//! Compiles a choice among patterns, in the cheapest of three ways: by taking the value apart, if the
//! first pattern cannot fail; as tests in line, if the automaton unfolds; or else as a run of it.
//!
//! Invariant: a tuple that is only taken apart is never built. Its components stay in registers.

use super::code::{Address, Choice, ChoiceBranch, Instruction, Operand, Operation, Register};
use super::compiler::Compiler;
use super::decisions::{is_below, tail};
use crate::dispatch::{Decision, StepId};
use crate::ids::{TermId, Variable};
use crate::patterns::{NodeId, Pattern, Shape};
use crate::term::{Branch, Form, Term};
use rustc_hash::FxHashMap;
use setwise_types::{Place, Type};
use std::rc::Rc;

/// A pattern that cannot fail is taken apart without an automaton down to this depth.
const DEEPEST_PLAIN_PATTERN: usize = 12;
const MOST_UNFOLDED_BRANCHES: usize = 16;
const MOST_COMPONENTS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Branches<'t> {
    /// The term that has them.
    pub(super) term: TermId,
    pub(super) list: &'t [Branch],
}

/// What happens to a value that no branch matches.
#[derive(Clone, Copy)]
pub(super) enum Unmatched<'i> {
    /// The checker has ruled it out.
    Impossible,
    /// The last of these does not fall through.
    Run(&'i [Instruction]),
}

impl Compiler<'_> {
    fn automaton(&mut self, branches: Branches<'_>) -> StepId {
        let input = self.input(branches.term);
        self.automata.for_branches(
            input,
            branches.list.iter().map(|branch| branch.pattern.root),
        )
    }

    fn decision(&mut self, branches: Branches<'_>) -> Option<Rc<Decision>> {
        if branches.list.len() > MOST_UNFOLDED_BRANCHES {
            return None;
        }
        if let Some(known) = self.decisions.get(&branches.term) {
            return known.clone();
        }
        let input = self.input(branches.term);
        let entry = self.automaton(branches);
        let decision = self
            .automata
            .unfold(self.program, entry, input)
            .map(Rc::new);
        self.decisions.insert(branches.term, decision.clone());
        decision
    }

    /// Whether it is known that every value is a pair. Not knowing only costs speed.
    fn is_surely_pair(&mut self, type_: Type) -> bool {
        self.program.types.is_subtype(type_, Type::PAIR) == Ok(true)
    }

    /// Into how many components the subject of some branches can be spread.
    #[inline(never)]
    pub(super) fn arity(&mut self, branches: Branches<'_>) -> usize {
        let mut rest = self.input(branches.term);
        let mut paths = Vec::new();
        if self.is_surely_pair(rest)
            && let Some(decision) = self.decision(branches)
        {
            decision.paths(&mut paths);
        }
        let mut arity = 1;
        while arity < MOST_COMPONENTS
            && !paths.contains(&tail(arity - 1))
            && paths.iter().any(|&path| is_below(path, tail(arity - 1)))
            && self.is_surely_pair(rest)
            && let Ok(second) = self.program.types.project(rest, Place::Second)
        {
            rest = second.type_;
            arity += 1;
        }
        arity
    }

    /// Compiles branches for a subject that is one operand, or the components of a tuple.
    pub(super) fn choose(
        &mut self,
        branches: Branches<'_>,
        subject: &[Operand],
        unmatched: Unmatched<'_>,
        compile_body: impl Fn(&mut Self, &Term),
    ) {
        let height = self.height;
        if let [whole] = *subject
            && self.bind_if_plain(branches, whole)
        {
            compile_body(self, &branches.list[0].body);
        } else if let Some(decision) = self.decision(branches) {
            self.choose_in_line(branches, &decision, subject, unmatched, &compile_body);
        } else {
            self.choose_by_automaton(branches, subject[0], unmatched, &compile_body);
        }
        self.height = height;
    }

    fn emit_unmatched(&mut self, unmatched: Unmatched<'_>) {
        let instructions = match unmatched {
            Unmatched::Impossible => &[Instruction::Stuck],
            Unmatched::Run(instructions) => instructions,
        };
        for &instruction in instructions {
            self.emit(instruction);
        }
    }

    /// Compiles a body with its variables in these registers. Gives the jump that leaves it.
    fn branch(
        &mut self,
        branch: &Branch,
        registers: impl Iterator<Item = Register>,
        compile_body: &dyn Fn(&mut Self, &Term),
    ) -> Address {
        let variables = &branch.pattern.variables;
        self.registers
            .extend(variables.iter().copied().zip(registers));
        compile_body(self, &branch.body);
        for variable in variables {
            self.registers.remove(variable);
        }
        self.emit(Instruction::Jump { to: 0 })
    }

    #[inline(never)]
    fn choose_in_line(
        &mut self,
        branches: Branches<'_>,
        decision: &Decision,
        subject: &[Operand],
        unmatched: Unmatched<'_>,
        compile_body: &dyn Fn(&mut Self, &Term),
    ) {
        let mut exits = self.emit_tests(decision, subject, branches.list.len());
        let mut first = None;
        if exits.unmatched.is_empty() {
            first = self.drop_last_jump(&mut exits);
        } else {
            self.land_all(&exits.unmatched);
            self.emit_unmatched(unmatched);
        }
        let is_jumped_to =
            |&index: &usize| Some(index) != first && !exits.branches[index].jumps.is_empty();
        let mut ends = Vec::new();
        for index in first
            .into_iter()
            .chain((0..branches.list.len()).filter(is_jumped_to))
        {
            let exit = &exits.branches[index];
            self.land_all(&exit.jumps);
            ends.push(self.branch(
                &branches.list[index],
                exit.variables.iter().copied(),
                compile_body,
            ));
        }
        self.land_all(&ends);
    }

    #[inline(never)]
    fn choose_by_automaton(
        &mut self,
        branches: Branches<'_>,
        subject: Operand,
        unmatched: Unmatched<'_>,
        compile_body: &dyn Fn(&mut Self, &Term),
    ) {
        let entry = self.automaton(branches);
        let index = self.code.choices.len();
        self.code.choices.push(Choice {
            entry,
            branches: Vec::new(),
        });
        self.emit(Instruction::Match {
            index: index as u32,
            subject,
        });
        self.emit_unmatched(unmatched);
        let height = self.height;
        let mut ends = Vec::new();
        for branch in branches.list {
            let first_variable = self.allocate(branch.pattern.variables.len());
            let start = self.here();
            self.code.choices[index].branches.push(ChoiceBranch {
                start,
                first_variable,
            });
            self.note_movable(branch);
            ends.push(self.branch(branch, first_variable.., compile_body));
            self.height = height;
        }
        self.land_all(&ends);
    }

    /// Finds the variables of a branch that are read once: not twice, in a loop or in a function.
    #[inline(never)]
    fn note_movable(&mut self, branch: &Branch) {
        const MANY: usize = 2;
        if branch.pattern.variables.is_empty() {
            return;
        }
        let mut reads: FxHashMap<Variable, usize> = branch
            .pattern
            .variables
            .iter()
            .map(|&own| (own, 0))
            .collect();
        let mut pending = vec![(&branch.body, 1)];
        while let Some((term, runs)) = pending.pop() {
            if let Form::Local { variable } = &term.form
                && let Some(count) = reads.get_mut(variable)
            {
                *count += runs;
            }
            let takes_one_branch = matches!(
                term.form,
                Form::Let { .. } | Form::Match { .. } | Form::Try { .. }
            );
            let branch_runs = if takes_one_branch { runs } else { MANY };
            pending.extend(term.operands().into_iter().map(|operand| (operand, runs)));
            pending.extend(
                term.branches()
                    .iter()
                    .map(|inner| (&inner.body, branch_runs)),
            );
        }
        self.movable.extend(
            reads
                .into_iter()
                .filter(|&(_, count)| count == 1)
                .map(|(variable, _)| variable),
        );
    }

    /// Binds the variables of the first pattern, if it cannot fail and needs no automaton.
    #[inline(never)]
    fn bind_if_plain(&mut self, branches: Branches<'_>, subject: Operand) -> bool {
        let first = &branches.list[0].pattern;
        let input = self.input(branches.term);
        let cannot_fail = self.program.types.is_subtype(input, first.accepts) == Ok(true);
        let is_plain = cannot_fail && self.is_plain(first.root, DEEPEST_PLAIN_PATTERN);
        if is_plain {
            let register = self.in_register(subject);
            self.bind(first, first.root, register);
        }
        is_plain
    }

    /// Whether each variable of the node is at one fixed path.
    fn is_plain(&self, node: NodeId, depth: usize) -> bool {
        let patterns = &self.program.patterns;
        match &patterns[node].shape {
            Shape::Test | Shape::Capture(_) => true,
            Shape::Default(..) | Shape::Or(_) => false,
            Shape::And(members) => {
                depth > 0
                    && members
                        .iter()
                        .all(|&member| self.is_plain(member, depth - 1))
            }
            Shape::Parts(parts) => {
                let captures: usize = parts
                    .iter()
                    .map(|&(_, part)| patterns[part].slots.len())
                    .sum();
                let is_linear = captures == patterns[node].slots.len();
                depth > 0
                    && is_linear
                    && parts
                        .iter()
                        .all(|&(_, part)| self.is_plain(part, depth - 1))
            }
        }
    }

    /// Takes a value apart along a plain node.
    fn bind(&mut self, pattern: &Pattern, node: NodeId, subject: Register) {
        match &self.program.patterns[node].shape {
            Shape::Test => {}
            Shape::Default(..) | Shape::Or(_) => {
                self.emit(Instruction::Stuck);
            }
            Shape::Capture(slot) => {
                self.registers
                    .insert(pattern.variables[*slot as usize], subject);
            }
            Shape::And(members) => members
                .clone()
                .into_iter()
                .for_each(|member| self.bind(pattern, member, subject)),
            Shape::Parts(parts)
                if let [(Place::First, left), (Place::Second, right)] = parts[..] =>
            {
                let first = self.allocate(2);
                self.unpair(first, subject);
                self.bind(pattern, left, first);
                self.bind(pattern, right, first + 1);
            }
            Shape::Parts(parts) => {
                for (place, part) in parts.clone() {
                    if !self.program.patterns[part].slots.is_empty() {
                        let register = self.allocate(1);
                        self.operate(Operation::Part(place), subject, register);
                        self.bind(pattern, part, register);
                    }
                }
            }
        }
    }
}
