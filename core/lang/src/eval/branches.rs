//! Compiles a choice among patterns: to tests in line if its automaton unfolds, or else to a run of it.
//!
//! Invariant: a tuple that is only taken apart is never built. Its components stay in registers.

use super::Compiler;
use super::code::{Address, Choice, Instruction, Operand, Operation, Register};
use super::compile::Destination;
use crate::dispatch::{Captured, Condition, Decision, Path, StepId};
use crate::legacy::Matching;
use crate::legacy::{Branch, Form, Term, Variable};
use crate::patterns::{NodeId, Pattern, Shape};
use rustc_hash::FxHashMap;
use setwise_types::{Kind, Place, Type};
use std::rc::Rc;

/// A pattern that cannot fail is taken apart without an automaton down to this depth.
const DEEPEST_PLAIN_PATTERN: usize = 12;
const MOST_UNFOLDED_BRANCHES: usize = 16;
const MOST_COMPONENTS: usize = 8;

/// The registers of the parts of a subject, and the jumps that wait for each branch's code.
struct Layout {
    registers: FxHashMap<Path, Register>,
    /// For each branch: the register of each variable, and whether its leaves must fill them.
    variables: Vec<(Vec<Register>, bool)>,
    /// The last list is for when no branch matches.
    jumps: Vec<Vec<Address>>,
}

/// The path of what follows the first `count` components of a tuple.
fn tail(count: usize) -> Path {
    (2 << count) - 1
}

fn is_below(path: Path, ancestor: Path) -> bool {
    path > ancestor && path >> (path.ilog2() - ancestor.ilog2()) == ancestor
}

impl Compiler<'_, '_> {
    fn automaton(&mut self, term: &Term) -> (Type, StepId) {
        let input = self.facts.input(&mut self.runtime.program.types, term.id);
        (
            input,
            self.runtime.automata.for_branches(input, term.branches.iter().map(|branch| branch.pattern.root)),
        )
    }

    fn decision(&mut self, term: &Term) -> Option<Rc<Decision>> {
        if !self.decisions.contains_key(&term.id) && term.branches.len() <= MOST_UNFOLDED_BRANCHES {
            let (input, entry) = self.automaton(term);
            let decision = self.runtime.automata.unfold(&mut self.runtime.program, entry, input);
            self.decisions.insert(term.id, decision.map(Rc::new));
        }
        self.decisions.get(&term.id).cloned().flatten()
    }

    /// Into how many components the subject of some branches can be spread.
    pub(super) fn arity(&mut self, term: &Term) -> usize {
        let mut rest = self.facts.input(&mut self.runtime.program.types, term.id);
        let is_tuple = |compiler: &mut Self, type_| {
            compiler.runtime.program.types.is_subtype(type_, Type::PAIR) == Ok(true)
        };
        let (mut paths, mut arity) = (Vec::new(), 1);
        if is_tuple(self, rest) {
            self.decision(term).into_iter().for_each(|decision| decision.paths(&mut paths));
        }
        while arity < MOST_COMPONENTS
            && !paths.contains(&tail(arity - 1))
            && paths.iter().any(|&path| is_below(path, tail(arity - 1)))
            && is_tuple(self, rest)
        {
            rest = self
                .runtime
                .program
                .types
                .project(rest, Place::Second)
                .map_or(Type::ANY, |field| field.type_);
            arity += 1;
        }
        arity
    }

    /// Compiles branches for a subject that is one operand, or the components of a tuple.
    /// `otherwise` comes first, and must not fall through if it can be reached.
    pub(super) fn choose(
        &mut self,
        term: &Term,
        subject: &[Operand],
        otherwise: impl FnOnce(&mut Self),
        body: impl Fn(&mut Self, &Rc<Term>),
    ) {
        let height = self.height;
        if let [whole] = *subject
            && self.bind_if_plain(term, whole)
        {
            body(self, &term.branches[0].body);
            return self.height = height;
        }
        let (mut layout, choice) = self.dispatch(term, subject);
        layout.jumps.last().into_iter().flatten().for_each(|&jump| self.land(jump));
        otherwise(self);
        let (mut exits, floor) = (Vec::new(), self.height);
        // The branch that the tests end with goes first, so that they fall into it.
        let last = self.here().wrapping_sub(1);
        let ends_in_jump = matches!(self.code.instructions.last(), Some(Instruction::Jump { .. }))
            && layout.jumps.last().is_some_and(Vec::is_empty);
        let first = layout.jumps.iter().position(|jumps| ends_in_jump && jumps.contains(&last));
        if let Some(first) = first {
            layout.jumps[first].retain(|&jump| jump != last);
            self.code.instructions.pop();
            self.code.locations.pop();
        }
        for index in first.into_iter().chain((0..term.branches.len()).filter(|&index| Some(index) != first)) {
            let branch = &term.branches[index];
            let variables = branch.pattern.variables.iter().copied();
            if let Some(choice) = choice {
                let (start, first) = (self.here(), self.allocate(variables.len()));
                self.registers.extend(variables.clone().zip(first..));
                self.code.choices[choice].branches.push((start, first));
                self.note_movable(branch);
            } else if layout.jumps[index].is_empty() && Some(index) != first {
                continue;
            } else {
                self.registers.extend(variables.clone().zip(layout.variables[index].0.iter().copied()));
                layout.jumps[index].iter().for_each(|&jump| self.land(jump));
            }
            body(self, &branch.body);
            variables.for_each(|variable| _ = self.registers.remove(&variable));
            exits.push(self.emit(Instruction::Jump { to: 0 }));
            self.height = floor;
        }
        exits.into_iter().for_each(|exit| self.land(exit));
        self.height = height;
    }

    /// Finds the variables of a branch that are read once: not twice, in a loop or in a function.
    #[inline(never)]
    fn note_movable(&mut self, branch: &Branch) {
        let (variables, mut pending) = (&branch.pattern.variables, vec![(&branch.body, 1)]);
        let mut uses: FxHashMap<Variable, usize> = variables.iter().map(|&variable| (variable, 0)).collect();
        while let Some((term, weight)) = pending.pop().filter(|_| !variables.is_empty()) {
            if let Form::Local(variable) = &term.form
                && let Some(count) = uses.get_mut(variable)
            {
                *count += weight;
            }
            let is_once =
                matches!(term.form, Form::Matching(Matching::Match | Matching::Let | Matching::Try));
            pending.extend(term.operands.iter().map(|operand| (operand, weight)));
            pending.extend(term.branches.iter().map(|inner| (&inner.body, if is_once { weight } else { 2 })));
        }
        self.movable.extend(uses.into_iter().filter(|entry| entry.1 == 1).map(|entry| entry.0));
    }

    pub(super) fn unpair(&mut self, first: Register, from: Register) {
        self.emit(Instruction::Unpair { first, from, otherwise: self.here() + 1 });
    }

    /// Emits the tests. Gives the index of the machine's choice if the automaton is left to make them.
    #[inline(never)]
    fn dispatch(&mut self, term: &Term, subject: &[Operand]) -> (Layout, Option<usize>) {
        let mut layout = Layout { registers: FxHashMap::default(), variables: Vec::new(), jumps: Vec::new() };
        let Some(decision) = self.decision(term) else {
            let (entry, index) = (self.automaton(term).1, self.code.choices.len());
            self.code.choices.push(Choice { entry, branches: Vec::new() });
            self.emit(Instruction::Match { index: index as u32, subject: subject[0] });
            return (layout, Some(index));
        };
        for (index, &operand) in subject.iter().enumerate() {
            let path = if index + 1 < subject.len() { 2 * tail(index) } else { tail(index) };
            layout.registers.insert(path, self.in_register(operand));
        }
        let (loaded, mut paths) = (layout.registers.keys().copied().collect(), Vec::new());
        decision.paths(&mut paths);
        for mut path in paths {
            while !layout.registers.contains_key(&path) {
                let first = self.allocate(2);
                layout.registers.extend([(path & !1, first), (path | 1, first + 1)]);
                path /= 2;
            }
        }
        layout.variables =
            (0..term.branches.len()).map(|index| self.variables(&decision, index, &layout)).collect();
        layout.jumps = vec![Vec::new(); term.branches.len() + 1];
        self.decide(&decision, None, loaded, &mut layout);
        (layout, None)
    }

    /// Variables that every leaf finds in the same parts simply name the registers of those parts.
    fn variables(&mut self, decision: &Decision, branch: usize, layout: &Layout) -> (Vec<Register>, bool) {
        let mut leaves: Vec<Vec<Option<Register>>> = Vec::new();
        let register = |captured: &Captured| {
            if let Captured::At(path) = captured { layout.registers.get(path).copied() } else { None }
        };
        decision.leaves(&mut |outcome, captures| {
            leaves.extend((outcome as usize == branch).then(|| captures.iter().map(register).collect()))
        });
        leaves.dedup();
        match &leaves[..] {
            [only] if !only.contains(&None) => (only.iter().flatten().copied().collect(), false),
            _ => (leaves.first().into_iter().flatten().map(|_| self.allocate(1)).collect(), true),
        }
    }

    /// The register of a part, after taking apart whatever holds it.
    fn load_part(&mut self, path: Path, loaded: &mut Vec<Path>, layout: &Layout) -> Register {
        if !loaded.contains(&path) {
            let from = self.load_part(path / 2, loaded, layout);
            self.unpair(layout.registers[&(path & !1)], from);
            loaded.extend([path & !1, path | 1]);
        }
        layout.registers[&path]
    }

    fn capture(&mut self, captured: &Captured, loaded: &mut Vec<Path>, layout: &Layout) -> Operand {
        match captured {
            Captured::At(path) => Operand::Variable(self.load_part(*path, loaded, layout)),
            Captured::Constant(value) => self.constant(value.clone()),
            Captured::Pair(parts) => {
                let (first, second) =
                    (self.capture(&parts[0], loaded, layout), self.capture(&parts[1], loaded, layout));
                let to = self.allocate(1);
                self.emit(Instruction::Pair { to, first, second });
                Operand::Temporary(to)
            }
        }
    }

    /// Emits a decision that is reached by `jumps` or, without them, by falling into it.
    fn decide(
        &mut self,
        decision: &Decision,
        jumps: Option<Vec<Address>>,
        mut loaded: Vec<Path>,
        layout: &mut Layout,
    ) {
        let start = self.here();
        jumps.iter().flatten().for_each(|&jump| self.land(jump));
        match decision {
            Decision::Done(outcome, captures) => {
                let branch = layout.variables.len().min(*outcome as usize);
                for (slot, captured) in captures.iter().enumerate() {
                    let from = self.capture(captured, &mut loaded, layout);
                    if let (registers, true) = &layout.variables[branch] {
                        self.deliver(from, Destination::Register(registers[slot]));
                    }
                }
                let jumps = jumps
                    .filter(|_| self.here() == start)
                    .unwrap_or_else(|| vec![self.emit(Instruction::Jump { to: 0 })]);
                layout.jumps[branch].extend(jumps);
            }
            Decision::If(path, condition, next) => {
                let (subject, halves) =
                    (self.load_part(*path, &mut loaded, layout), layout.registers.get(&(2 * path)).copied());
                if let (Condition::Kind(Kind::Pair), Some(first)) = (condition, halves) {
                    let jump = self.emit(Instruction::Unpair { first, from: subject, otherwise: 0 });
                    self.decide(&next[0], None, [&loaded[..], &[2 * path, 2 * path + 1]].concat(), layout);
                    return self.decide(&next[1], Some(vec![jump]), loaded, layout);
                }
                let jumps = match *condition {
                    Condition::Kind(kind) => {
                        vec![self.emit(Instruction::JumpIfKind { to: 0, subject, kind })]
                    }
                    Condition::Within(ref ranges) => ranges
                        .iter()
                        .map(|&(low, high)| {
                            self.emit(Instruction::JumpIfWithin { to: 0, subject, low, high })
                        })
                        .collect(),
                };
                self.decide(&next[1], None, loaded.clone(), layout);
                self.decide(&next[0], Some(jumps), loaded, layout);
            }
        }
    }

    fn in_register(&mut self, operand: Operand) -> Register {
        match operand {
            Operand::Variable(register) | Operand::Temporary(register) => register,
            Operand::Constant(_) => {
                let register = self.allocate(1);
                self.deliver(operand, Destination::Register(register));
                register
            }
        }
    }

    /// Binds the variables of the first pattern, if it cannot fail and needs no automaton.
    #[inline(never)]
    fn bind_if_plain(&mut self, term: &Term, subject: Operand) -> bool {
        let (types, first) = (&mut self.runtime.program.types, &term.branches[0].pattern);
        let input = self.facts.input(types, term.id);
        let is_plain = types.is_subtype(input, first.accepts) == Ok(true)
            && self.is_plain(first.root, DEEPEST_PLAIN_PATTERN);
        if is_plain {
            let register = self.in_register(subject);
            self.bind(first, first.root, register);
        }
        is_plain
    }

    /// Whether each variable of the node is at one fixed path.
    fn is_plain(&self, node: NodeId, depth: usize) -> bool {
        let patterns = &self.runtime.program.patterns;
        match &patterns[node].shape {
            Shape::Test | Shape::Capture(_) => true,
            Shape::And(members) => {
                depth > 0 && members.iter().all(|&member| self.is_plain(member, depth - 1))
            }
            Shape::Parts(parts) => {
                let is_linear = parts.iter().map(|part| patterns[part.1].slots.len()).sum::<usize>()
                    == patterns[node].slots.len();
                depth > 0 && is_linear && parts.iter().all(|part| self.is_plain(part.1, depth - 1))
            }
            _ => false,
        }
    }

    fn bind(&mut self, pattern: &Pattern, node: NodeId, subject: Register) {
        match &self.runtime.program.patterns[node].shape {
            Shape::Capture(slot) => self.registers.extend([(pattern.variables[*slot as usize], subject)]),
            Shape::And(members) => {
                members.clone().into_iter().for_each(|member| self.bind(pattern, member, subject))
            }
            Shape::Parts(parts) if let [(Place::First, left), (Place::Second, right)] = parts[..] => {
                let first = self.allocate(2);
                self.unpair(first, subject);
                self.bind(pattern, left, first);
                self.bind(pattern, right, first + 1);
            }
            Shape::Parts(parts) => {
                for (place, part) in parts.clone() {
                    if !self.runtime.program.patterns[part].slots.is_empty() {
                        let register = self.allocate(1);
                        self.operate(Operation::Part(place), subject, register);
                        self.bind(pattern, part, register);
                    }
                }
            }
            _ => {}
        }
    }
}
