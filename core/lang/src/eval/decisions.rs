//! Compiles an unfolded automaton to tests and jumps.
//!
//! Invariant: each part of the subject has one register, and is loaded at most once on any path.

use super::code::{Address, Instruction, Operand, Register};
use super::compiler::{Compiler, Destination};
use crate::dispatch::{Captured, Condition, Decision, Path};
use rustc_hash::FxHashMap;
use setwise_types::Kind;

/// The ways out of the tests.
pub(super) struct Exits {
    pub(super) branches: Vec<Exit>,
    /// The jumps that are taken when no branch matches.
    pub(super) unmatched: Vec<Address>,
    /// The register of each part of the subject.
    parts: FxHashMap<Path, Register>,
}

pub(super) struct Exit {
    /// The jumps that wait for the branch's code.
    pub(super) jumps: Vec<Address>,
    /// The register of each of its variables.
    pub(super) variables: Vec<Register>,
    /// Whether those are registers of their own, which each leaf must fill.
    needs_copies: bool,
}

/// The path of what follows the first `count` components of a tuple.
pub(super) fn tail(count: usize) -> Path {
    (2 << count) - 1
}

pub(super) fn is_below(path: Path, ancestor: Path) -> bool {
    path > ancestor && path >> (path.ilog2() - ancestor.ilog2()) == ancestor
}

impl Compiler<'_> {
    #[inline(never)]
    pub(super) fn emit_tests(
        &mut self,
        decision: &Decision,
        subject: &[Operand],
        branch_count: usize,
    ) -> Exits {
        let mut parts = FxHashMap::default();
        for (index, &operand) in subject.iter().enumerate() {
            let path = if index + 1 < subject.len() {
                2 * tail(index)
            } else {
                tail(index)
            };
            parts.insert(path, self.in_register(operand));
        }
        let loaded = parts.keys().copied().collect();
        let mut paths = Vec::new();
        decision.paths(&mut paths);
        for mut path in paths {
            while !parts.contains_key(&path) {
                let first = self.allocate(2);
                parts.extend([(path & !1, first), (path | 1, first + 1)]);
                path /= 2;
            }
        }
        let branches = (0..branch_count)
            .map(|branch| self.exit(decision, branch, &parts))
            .collect();
        let mut exits = Exits {
            branches,
            unmatched: Vec::new(),
            parts,
        };
        self.decide(decision, None, loaded, &mut exits);
        exits
    }

    /// If the tests end with a jump to a branch, removes it and gives that branch, which must come next.
    pub(super) fn drop_last_jump(&mut self, exits: &mut Exits) -> Option<usize> {
        let last = self.here() - 1;
        if !matches!(
            self.code.instructions[last as usize],
            Instruction::Jump { .. }
        ) {
            return None;
        }
        let branch = exits
            .branches
            .iter()
            .position(|exit| exit.jumps.contains(&last))?;
        exits.branches[branch].jumps.retain(|&jump| jump != last);
        self.code.instructions.pop();
        self.code.locations.pop();
        Some(branch)
    }

    /// Variables that every leaf finds in the same parts simply name the registers of those parts.
    fn exit(
        &mut self,
        decision: &Decision,
        branch: usize,
        parts: &FxHashMap<Path, Register>,
    ) -> Exit {
        let register = |captured: &Captured| match captured {
            Captured::At(path) => parts.get(path).copied(),
            Captured::Constant(_) | Captured::Pair(_) => None,
        };
        let mut leaves: Vec<Vec<Option<Register>>> = Vec::new();
        decision.leaves(&mut |outcome, captures| {
            if outcome as usize == branch {
                leaves.push(captures.iter().map(register).collect());
            }
        });
        leaves.dedup();
        if let [only] = &leaves[..]
            && let Some(variables) = only.iter().copied().collect()
        {
            return Exit {
                jumps: Vec::new(),
                variables,
                needs_copies: false,
            };
        }
        let variables = leaves
            .first()
            .into_iter()
            .flatten()
            .map(|_| self.allocate(1))
            .collect();
        Exit {
            jumps: Vec::new(),
            variables,
            needs_copies: true,
        }
    }

    /// The register of a part, after taking apart whatever holds it.
    fn load_part(&mut self, path: Path, loaded: &mut Vec<Path>, exits: &Exits) -> Register {
        if !loaded.contains(&path) {
            let from = self.load_part(path / 2, loaded, exits);
            self.unpair(exits.parts[&(path & !1)], from);
            loaded.extend([path & !1, path | 1]);
        }
        exits.parts[&path]
    }

    fn capture(&mut self, captured: &Captured, loaded: &mut Vec<Path>, exits: &Exits) -> Operand {
        match captured {
            Captured::At(path) => Operand::Variable(self.load_part(*path, loaded, exits)),
            Captured::Constant(value) => self.constant(value.clone()),
            Captured::Pair(parts) => {
                let first = self.capture(&parts[0], loaded, exits);
                let second = self.capture(&parts[1], loaded, exits);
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
        exits: &mut Exits,
    ) {
        let start = self.here();
        jumps.iter().for_each(|jumps| self.land_all(jumps));
        match decision {
            Decision::Done(outcome, captures) => {
                for (slot, captured) in captures.iter().enumerate() {
                    let from = self.capture(captured, &mut loaded, exits);
                    let exit = &exits.branches[*outcome as usize];
                    if exit.needs_copies {
                        self.deliver(from, Destination::Register(exit.variables[slot]));
                    }
                }
                // With nothing to do here, the jumps that came here can go straight to the branch.
                let jumps = jumps
                    .filter(|_| self.here() == start)
                    .unwrap_or_else(|| vec![self.emit(Instruction::Jump { to: 0 })]);
                match exits.branches.get_mut(*outcome as usize) {
                    Some(exit) => exit.jumps.extend(jumps),
                    None => exits.unmatched.extend(jumps),
                }
            }
            Decision::If(path, condition, next) => {
                let [if_true, if_false] = &**next;
                let subject = self.load_part(*path, &mut loaded, exits);
                if let Condition::Kind(Kind::Pair) = condition
                    && let Some(&first) = exits.parts.get(&(2 * path))
                {
                    let jump = self.emit(Instruction::Unpair {
                        first,
                        from: subject,
                        otherwise: 0,
                    });
                    self.decide(
                        if_true,
                        None,
                        [&loaded[..], &[2 * path, 2 * path + 1]].concat(),
                        exits,
                    );
                    return self.decide(if_false, Some(vec![jump]), loaded, exits);
                }
                let jumps = match *condition {
                    Condition::Kind(kind) => {
                        vec![self.emit(Instruction::JumpIfKind {
                            to: 0,
                            subject,
                            kind,
                        })]
                    }
                    Condition::Within(kind, ref ranges) => ranges
                        .iter()
                        .map(|&(low, high)| {
                            self.emit(Instruction::JumpIfWithin {
                                to: 0,
                                subject,
                                kind,
                                low,
                                high,
                            })
                        })
                        .collect(),
                };
                self.decide(if_false, None, loaded.clone(), exits);
                self.decide(if_true, Some(jumps), loaded, exits);
            }
        }
    }
}
