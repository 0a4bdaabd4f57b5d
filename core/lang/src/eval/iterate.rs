//! Compiles sequence literals and iterators to loops around the machine's sequence builder.

use super::Compiler;
use super::code::{Callee, Instruction, Operand, Register};
use super::compile::Destination;
use crate::legacy::{Form, Term};
use crate::legacy::{Joint, Matching};
use crate::value::Value;
use std::rc::Rc;

impl Compiler<'_, '_> {
    pub(super) fn sequence(&mut self, term: &Term, joints: &[Joint], to: Register) {
        self.emit(Instruction::Begin);
        let mut rest = None;
        for (part, joint) in term.operands.iter().zip(joints) {
            match joint {
                Joint::Tail => rest = Some(self.operand(part)),
                _ => self.add(part, *joint),
            }
        }
        self.finish(to, rest);
    }

    fn finish(&mut self, to: Register, rest: Option<Operand>) {
        let rest = rest.unwrap_or_else(|| self.constant(Value::NIL));
        self.emit(Instruction::Finish { to, rest });
    }

    /// Adds an item, or all the items of a sequence, to the sequence under way.
    fn add(&mut self, part: &Rc<Term>, joint: Joint) {
        let height = self.height;
        match &part.form {
            Form::Sequence(joints) if joint == Joint::Splice && !joints.contains(&Joint::Tail) => {
                part.operands.iter().zip(joints.iter()).for_each(|(part, joint)| self.add(part, *joint));
            }
            _ => {
                let from = self.operand(part);
                self.emit(if joint == Joint::Item {
                    Instruction::Push { from }
                } else {
                    Instruction::Splice { from }
                });
            }
        }
        self.height = height;
    }

    pub(super) fn iteration(&mut self, term: &Term, to: Register) {
        let first = self.allocate(3);
        // `helper` holds the function of `map (f, s)`, or the parents of `xtransform`.
        let (cursor, item, helper) = (first, first + 1, first + 2);
        let is_tree = matches!(term.form, Form::Matching(Matching::TreeTransform));
        if let [function, _] = &term.operands[..] {
            self.compile(function, Destination::Register(helper));
        } else if is_tree {
            let nil = self.constant(Value::NIL);
            self.deliver(nil, Destination::Register(helper));
        }
        self.compile(&term.operands[term.operands.len() - 1], Destination::Register(cursor));
        self.emit(Instruction::Begin);
        let again = self.emit(Instruction::Next { cursor, item, end: 0 });
        if let Form::Matching(matching) = term.form {
            let joint = if matching == Matching::Map { Joint::Item } else { Joint::Splice };
            let otherwise = |compiler: &mut Self| {
                if is_tree {
                    compiler.emit(Instruction::Descend { cursor, item, parents: helper });
                }
                compiler.emit(Instruction::Jump { to: again });
            };
            self.choose(term, &[Operand::Variable(item)], otherwise, |compiler, body| {
                compiler.add(body, joint)
            });
        } else {
            let window = self.allocate(2);
            self.deliver(Operand::Variable(helper), Destination::Register(window));
            self.deliver(Operand::Temporary(item), Destination::Register(window + 1));
            self.emit(Instruction::Call { to: item, callee: Callee { routine: None, window, count: 1 } });
            self.emit(Instruction::Push { from: Operand::Temporary(item) });
        }
        self.emit(Instruction::Jump { to: again });
        self.land(again);
        if is_tree {
            self.emit(Instruction::Ascend { cursor, parents: helper, again });
        }
        self.finish(to, None);
    }
}
