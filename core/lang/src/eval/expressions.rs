//! Compiles each form of term. Variables become registers.

use super::branches::{Branches, Unmatched};
use super::calls::Component;
use super::code::{Address, Instruction, Operand, Operation, Register};
use super::compiler::{Compiler, Destination};
use crate::operators::{Arithmetic, ByLabel, ByType, Connective, Infix, Prefix};
use crate::runtime::FEW_FIELDS;
use crate::term::{Definition, Form, RecordField, Term, WrittenType};
use crate::value::{Callable, Value};
use setwise_types::Name;
use std::rc::Rc;

/// One of the two results of a condition.
#[derive(Clone, Copy)]
enum Alternative<'t> {
    Term(&'t Term),
    Truth(bool),
    Nil,
}

impl Compiler<'_> {
    /// Where the value of a term is, after computing it if need be.
    pub(super) fn operand(&mut self, term: &Term) -> Operand {
        if let Some(operand) = self.ready_operand(term) {
            return operand;
        }
        let register = self.allocate(1);
        self.compile(term, Destination::Register(register));
        Operand::Temporary(register)
    }

    /// An operand for a term that needs no instruction.
    #[inline(never)]
    fn ready_operand(&mut self, mut term: &Term) -> Option<Operand> {
        while let Form::ByType {
            operator: ByType::Ascribe,
            operand,
            ..
        } = &term.form
        {
            term = operand;
        }
        if let Form::Local { variable } = term.form {
            let register = *self.registers.get(&variable)?;
            let is_last_use = self.movable.contains(&variable);
            return Some(if is_last_use {
                Operand::Temporary(register)
            } else {
                Operand::Variable(register)
            });
        }
        let value = if let Some(builtin) = term.as_builtin() {
            Value::function(
                self.program.interface(builtin),
                Callable::Builtin {
                    builtin,
                    first: None,
                },
            )
        } else if matches!(&term.form, Form::Record { fields } if fields.is_empty()) {
            Value::record([])
        } else {
            term.as_value()?.clone()
        };
        Some(self.constant(value))
    }

    pub(super) fn compile(&mut self, term: &Term, destination: Destination) {
        let height = self.height;
        let outer = std::mem::replace(&mut self.at, term.at);
        match self.ready_operand(term) {
            Some(from) => self.deliver(from, destination),
            None => self.compile_form(term, destination),
        }
        self.height = height;
        self.at = outer;
    }

    fn compile_form(&mut self, term: &Term, destination: Destination) {
        let branches = Branches {
            term: term.id,
            list: term.branches(),
        };
        match &term.form {
            // The first three are ready operands, and a checked term has no broken part.
            Form::Constant { .. }
            | Form::Value { .. }
            | Form::Builtin { .. }
            | Form::Broken { .. } => {
                self.emit(Instruction::Stuck);
            }
            Form::Local { variable } => {
                self.compute(destination, |compiler, to| compiler.load(*variable, to))
            }
            Form::Global { global } => self.compute(destination, |compiler, to| {
                compiler.emit(Instruction::Global {
                    to,
                    index: global.0 as u32,
                });
            }),
            Form::Tuple { leading, last } => {
                self.compute(destination, |compiler, to| {
                    compiler.chain(leading, Some(last), to)
                });
            }
            Form::Sequence { parts } => {
                self.compute(destination, |compiler, to| compiler.sequence(parts, to))
            }
            Form::Record { fields } => {
                let labels = fields.iter().map(|field| field.label).collect();
                self.operation(term, Operation::Record(labels), destination);
            }
            Form::Element { prefixes, .. } => {
                self.operation(term, Operation::Element(prefixes.clone()), destination)
            }
            Form::Function {
                function,
                substituted: _,
            } => {
                self.compute(destination, |compiler, to| compiler.closure(function, to));
            }
            Form::Apply { callee, argument } => self.application(callee, argument, destination),
            Form::Infix {
                operator,
                left,
                right,
            } => self.infix(*operator, left, right, destination),
            Form::Prefix {
                operator: Prefix::Negate,
                ..
            } => self.operation(term, Operation::Negate, destination),
            Form::Prefix {
                operator: Prefix::Not,
                operand,
            } => {
                self.conditional(
                    operand,
                    Alternative::Truth(false),
                    Alternative::Truth(true),
                    destination,
                );
            }
            Form::Prefix {
                operator: Prefix::Dereference,
                operand,
            } => self.access(operand, None, destination),
            Form::ByLabel {
                operator: ByLabel::Select,
                operand,
                label,
            } => {
                self.compute(destination, |compiler, to| {
                    compiler.field(operand, *label, to)
                });
            }
            Form::ByLabel {
                operator, label, ..
            } => {
                self.operation(
                    term,
                    Operation::ByLabel {
                        operator: *operator,
                        label: *label,
                    },
                    destination,
                );
            }
            Form::ByType {
                operator,
                operand,
                written,
            } => self.by_type(term, *operator, operand, *written, destination),
            Form::If {
                condition,
                consequence,
                alternative,
            } => {
                let alternative = alternative
                    .as_deref()
                    .map_or(Alternative::Nil, Alternative::Term);
                self.conditional(
                    condition,
                    Alternative::Term(consequence),
                    alternative,
                    destination,
                );
            }
            Form::Then { statements, result } => self.statements(statements, result, destination),
            Form::Let { subject, .. } | Form::Match { subject, .. } => {
                self.matching(subject, branches, destination)
            }
            Form::Try { body, .. } => self.handler(body, branches, destination),
            Form::Iterate {
                iteration,
                sequence,
                ..
            } => {
                self.compute(destination, |compiler, to| {
                    compiler.iteration(*iteration, sequence, branches, to)
                });
            }
            Form::MapFunction { function, sequence } => {
                self.compute(destination, |compiler, to| {
                    compiler.map_function(function, sequence, to)
                });
            }
            Form::Where { definitions, body } => self.shared_parts(definitions, body, destination),
        }
    }

    /// For a form whose result always goes to a register first.
    fn compute(&mut self, destination: Destination, compile: impl FnOnce(&mut Self, Register)) {
        match destination {
            Destination::Register(to) => compile(self, to),
            Destination::Return => {
                let to = self.allocate(1);
                compile(self, to);
                self.deliver(Operand::Temporary(to), destination);
            }
        }
    }

    /// Computes the operands of a term into consecutive registers, for an operation to take.
    #[inline(never)]
    fn operation(&mut self, term: &Term, operation: Operation, destination: Destination) {
        self.compute(destination, |compiler, to| {
            let operands = term.operands();
            let first = compiler.allocate(operands.len());
            for (register, operand) in (first..).zip(operands) {
                compiler.compile(operand, Destination::Register(register));
            }
            compiler.operate(operation, first, to);
        });
    }

    #[inline(never)]
    fn by_type(
        &mut self,
        term: &Term,
        operator: ByType,
        operand: &Term,
        written: WrittenType,
        destination: Destination,
    ) {
        let mut test = || {
            let input = self.input(term.id);
            self.automata.for_test(input, written.type_)
        };
        let operation = match operator {
            ByType::Ascribe => return self.compile(operand, destination),
            ByType::Cast(cast)
                if destination == Destination::Return && !operand.operands().is_empty() =>
            {
                self.emit(Instruction::Defer { cast });
                return self.compile(operand, destination);
            }
            ByType::Cast(cast) => Operation::Cast(cast),
            ByType::Check => Operation::Check {
                type_: written.type_,
                test: test(),
            },
            ByType::Validate => Operation::Validate(written),
            ByType::Is => Operation::Is { test: test() },
            ByType::Children => Operation::Children { test: test() },
            ByType::Descendants => Operation::Descendants { test: test() },
            ByType::KeepLabels => {
                Operation::KeepLabels(self.program.listed_labels(written.type_).into())
            }
            ByType::KeepFields => Operation::KeepFields { test: test() },
            ByType::NewReference => Operation::NewReference(written),
        };
        self.operation(term, operation, destination);
    }

    #[inline(never)]
    fn infix(&mut self, operator: Infix, left: &Term, right: &Term, destination: Destination) {
        match operator {
            Infix::Connective(Connective::And) => {
                self.conditional(
                    left,
                    Alternative::Term(right),
                    Alternative::Truth(false),
                    destination,
                );
            }
            Infix::Connective(Connective::Or) => {
                self.conditional(
                    left,
                    Alternative::Truth(true),
                    Alternative::Term(right),
                    destination,
                );
            }
            Infix::Assign => self.access(left, Some(right), destination),
            Infix::Arithmetic(Arithmetic::Add)
                if let Form::Record { fields } = &right.form
                    && (1..=FEW_FIELDS).contains(&fields.len()) =>
            {
                self.compute(destination, |compiler, to| {
                    compiler.update(left, fields, to)
                });
            }
            Infix::Arithmetic(operator) => {
                self.binary(left, right, destination, |to, left, right| {
                    Instruction::Calculate {
                        to,
                        operator,
                        left,
                        right,
                    }
                });
            }
            Infix::Comparison(comparison) => {
                self.binary(left, right, destination, |to, left, right| {
                    Instruction::Compare {
                        to,
                        comparison,
                        left,
                        right,
                    }
                });
            }
            Infix::Concatenate => {
                self.binary(left, right, destination, |to, left, right| {
                    Instruction::Concatenate { to, left, right }
                });
            }
        }
    }

    #[inline(never)]
    fn field(&mut self, record: &Term, label: Name, to: Register) {
        match self.operand(record) {
            Operand::Variable(from) => drop(self.emit(Instruction::Field { to, from, label })),
            other @ (Operand::Temporary(_) | Operand::Constant(_)) => {
                let first = self.in_register(other);
                let operator = ByLabel::Select;
                self.operate(Operation::ByLabel { operator, label }, first, to);
            }
        }
    }

    /// `record + { … }`, without building the second record.
    #[inline(never)]
    fn update(&mut self, record: &Term, fields: &[RecordField], to: Register) {
        let first = self.allocate(1 + fields.len());
        // A variable is read last, so that a tail call can give it up: see `give_up_updated_record`.
        let ready = self.ready_operand(record);
        if ready.is_none() {
            self.compile(record, Destination::Register(first));
        }
        for (register, field) in (first + 1..).zip(fields) {
            self.compile(&field.value, Destination::Register(register));
        }
        if let Some(from) = ready {
            self.deliver(from, Destination::Register(first));
        }
        let labels = fields.iter().map(|field| field.label).collect();
        self.operate(Operation::Update(labels), first, to);
    }

    fn binary(
        &mut self,
        left: &Term,
        right: &Term,
        destination: Destination,
        instruction: impl FnOnce(Register, Operand, Operand) -> Instruction,
    ) {
        self.compute(destination, |compiler, to| {
            let left = compiler.operand(left);
            let right = compiler.operand(right);
            compiler.emit(instruction(to, left, right));
        });
    }

    /// Nested pairs, which end in `tail` or, without one, in `[]`.
    pub(super) fn chain(&mut self, items: &[Rc<Term>], tail: Option<&Term>, to: Register) {
        let mut operands = Vec::with_capacity(items.len());
        for item in items {
            operands.push(self.operand(item));
        }
        let mut second = match tail {
            Some(tail) => self.operand(tail),
            None => self.constant(Value::NIL),
        };
        if operands.is_empty() {
            self.deliver(second, Destination::Register(to));
        }
        for first in operands.into_iter().rev() {
            self.emit(Instruction::Pair { to, first, second });
            second = Operand::Temporary(to);
        }
    }

    fn statements(&mut self, statements: &[Rc<Term>], result: &Term, destination: Destination) {
        let unused = self.allocate(1);
        for statement in statements {
            self.compile(statement, Destination::Register(unused));
        }
        self.compile(result, destination);
    }

    fn shared_parts(&mut self, definitions: &[Definition], body: &Term, destination: Destination) {
        for definition in definitions {
            let register = self.allocate(1);
            self.compile(&definition.value, Destination::Register(register));
            self.registers.insert(definition.variable, register);
        }
        self.compile(body, destination);
    }

    /// Goes on if the condition is true. Adds the jumps that are taken if it is false.
    fn test(&mut self, condition: &Term, exits: &mut Vec<Address>) {
        let height = self.height;
        if let Form::Infix {
            operator: Infix::Connective(Connective::And),
            left,
            right,
        } = &condition.form
        {
            self.test(left, exits);
            self.test(right, exits);
        } else if let Form::Infix {
            operator: Infix::Comparison(comparison),
            left,
            right,
        } = &condition.form
        {
            let left = self.operand(left);
            let right = self.operand(right);
            exits.push(self.emit(Instruction::JumpUnless {
                to: 0,
                comparison: *comparison,
                left,
                right,
            }));
        } else {
            let condition = self.operand(condition);
            exits.push(self.emit(Instruction::JumpIfFalse { to: 0, condition }));
        }
        self.height = height;
    }

    #[inline(never)]
    fn conditional(
        &mut self,
        condition: &Term,
        if_true: Alternative<'_>,
        if_false: Alternative<'_>,
        destination: Destination,
    ) {
        let mut exits = Vec::new();
        self.test(condition, &mut exits);
        self.alternative(if_true, destination);
        let skip =
            (destination != Destination::Return).then(|| self.emit(Instruction::Jump { to: 0 }));
        self.land_all(&exits);
        self.alternative(if_false, destination);
        self.land_all(skip.as_slice());
    }

    fn alternative(&mut self, alternative: Alternative<'_>, destination: Destination) {
        match alternative {
            Alternative::Term(term) => self.compile(term, destination),
            Alternative::Truth(truth) => self.deliver_constant(truth.into(), destination),
            Alternative::Nil => self.deliver_constant(Value::NIL, destination),
        }
    }

    #[inline(never)]
    fn handler(&mut self, body: &Term, branches: Branches<'_>, destination: Destination) {
        let register = self.allocate(1);
        let start = self.emit(Instruction::Try {
            exception: register,
            handler: 0,
        });
        self.compile(body, Destination::Register(register));
        self.emit(Instruction::EndTry);
        self.deliver(Operand::Temporary(register), destination);
        let skip = self.emit(Instruction::Jump { to: 0 });
        self.land(start);
        let exception = Operand::Variable(register);
        let pass_on = Unmatched::Run(&[Instruction::Raise { from: exception }]);
        self.choose(branches, &[exception], pass_on, |compiler, body| {
            compiler.compile(body, destination)
        });
        self.land(skip);
    }

    #[inline(never)]
    fn matching(&mut self, subject: &Term, branches: Branches<'_>, destination: Destination) {
        let count = match Component::most_of(subject) {
            1 => 1,
            most => self.arity(branches).min(most),
        };
        let subject = self.component_operands(subject, count);
        self.choose(
            branches,
            &subject,
            Unmatched::Impossible,
            |compiler, body| compiler.compile(body, destination),
        );
    }
}
