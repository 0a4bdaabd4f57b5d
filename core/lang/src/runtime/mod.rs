//! What both evaluators share: operators, built-ins, XML, references and the budgets.
//!
//! Invariant: an operation on values of the wrong kind is `Stuck`, never a panic. A checked program
//! does not get there, but a refused one may be stepped until it does.

mod aggregates;
mod casts;
mod describe;
mod foreign;
mod globals;
mod index;
mod library;
mod load_xml;
mod operators;
mod outside;
#[expect(
    clippy::wildcard_enum_match_arm,
    reason = "it tells one kind of value from the others"
)]
mod print_xml;
mod references;
mod restriction;
mod stop;
mod validation;

pub(crate) use describe::print_value;
pub(crate) use foreign::{Arrival, Exported};
pub(crate) use globals::{Defined, Globals};
pub(crate) use operators::FEW_FIELDS;
pub(crate) use stop::{Evaluation, Failure, Stop};

use crate::dispatch::{Automata, StepId, UNDECIDED};
use crate::ids::{GlobalId, TermId};
use crate::problem::Problem;
use crate::program::Program;
use crate::term::WrittenType;
use crate::value::{Callable, Value};
use outside::{Effects, Outside};
use references::{Contents, References};
use setwise_report::Limits;
use setwise_report::growth::IntegerGrowth;
use setwise_types::{Namespace, Type};
use std::collections::BTreeMap;

/// The least that a piece of a lazy sequence takes, before and after it has been read.
const BYTES_PER_PIECE: usize = 48;
const BYTES_PER_READ_PIECE: usize = 100;

/// All that running leaves behind for later phrases.
#[derive(Default)]
pub(crate) struct Memory {
    pub(crate) automata: Automata,
    pub(crate) globals: Globals,
    pub(crate) effects: Effects,
    /// Prefixes met in programs and documents, for `print_xml` to reuse.
    pub(crate) seen_prefixes: BTreeMap<Namespace, String>,
    references: References,
}

/// What one evaluation works with.
pub(crate) struct Runtime<'a> {
    pub(crate) program: &'a mut Program,
    pub(crate) automata: &'a mut Automata,
    pub(crate) globals: &'a Globals,
    pub(crate) outside: Outside<'a>,
    seen_prefixes: &'a mut BTreeMap<Namespace, String>,
    references: &'a mut References,
    pub(crate) limits: Limits,
    /// What is left of `limits.steps`.
    pub(crate) steps: u64,
    growth: IntegerGrowth,
    /// The term whose tests the stepper is making.
    pub(crate) stepped: Option<TermId>,
    /// How many calls of host functions are under way.
    pub(crate) crossings: usize,
}

/// All that a step can change besides its term.
pub(crate) struct Store {
    references: Contents,
    output: String,
}

impl Memory {
    /// Gets ready for a new source.
    pub(crate) fn begin(&mut self, keeps_output: bool) {
        self.effects.begin(keeps_output);
        self.references.trust_all();
    }

    /// A limit has kept a phrase from its end. What it would have set or written is not known, so a later
    /// phrase that looks there gets no value, rather than one that depends on the limit.
    pub(crate) fn note_cut(&mut self) {
        self.effects.was_cut = true;
        self.references.doubt_all();
    }

    pub(crate) fn is_doubtful(&self, reference: u64) -> bool {
        self.references.is_doubtful(reference)
    }
}

fn reserve(outside: &Outside<'_>, limits: &Limits, bytes: usize) -> Evaluation<()> {
    if outside.memory_in_use().saturating_add(bytes) > limits.memory {
        return Err(Problem::out_of_memory(limits.memory).into());
    }
    Ok(())
}

impl<'a> Runtime<'a> {
    /// It starts with full budgets.
    pub(crate) fn new(
        program: &'a mut Program,
        memory: &'a mut Memory,
        host: &'a mut dyn setwise_report::Host,
        limits: Limits,
    ) -> Self {
        program.renew_budget(&limits, host.memory_in_use());
        Self {
            program,
            automata: &mut memory.automata,
            globals: &memory.globals,
            outside: Outside::new(host, &mut memory.effects),
            seen_prefixes: &mut memory.seen_prefixes,
            references: &mut memory.references,
            limits,
            steps: limits.steps,
            growth: IntegerGrowth::new(&limits),
            stepped: None,
            crossings: 0,
        }
    }

    pub(crate) fn renew_budgets(&mut self) {
        self.steps = self.limits.steps;
        self.growth = IntegerGrowth::new(&self.limits);
        self.renew_budget_on_types();
    }

    pub(crate) fn renew_budget_on_types(&mut self) {
        self.program
            .renew_budget(&self.limits, self.outside.memory_in_use());
    }

    /// Counts one call or item, and now and then looks at the memory in use.
    #[inline]
    pub(crate) fn tick(&mut self) -> Evaluation<()> {
        if self.steps & 0xFFF == 0 {
            self.reserve(0)?;
        }
        self.steps = self
            .steps
            .checked_sub(1)
            .ok_or_else(Problem::out_of_steps)?;
        Ok(())
    }

    /// Charges work that is worth many steps.
    pub(crate) fn spend(&mut self, steps: usize) -> Evaluation<()> {
        self.steps = self
            .steps
            .checked_sub(steps as u64)
            .ok_or_else(Problem::out_of_steps)?;
        if steps > 0xFF {
            self.reserve(0)
        } else {
            Ok(())
        }
    }

    /// Fails unless so many more bytes can be had.
    #[inline(never)]
    pub(crate) fn reserve(&self, bytes: usize) -> Evaluation<()> {
        reserve(&self.outside, &self.limits, bytes)
    }

    fn out_of_memory(&self) -> Stop {
        Problem::out_of_memory(self.limits.memory).into()
    }

    /// `left @ right`. A sequence that is joined to itself again and again takes no room until it is read.
    /// It is refused once reading it would take more than the limit, unless its pieces take that room already.
    #[inline]
    pub(crate) fn concatenate(&self, left: Value, right: Value) -> Evaluation {
        let sequence = Value::concatenate(left, right);
        let pieces = sequence.piece_count() as usize;
        let is_too_long = pieces > self.limits.memory / BYTES_PER_READ_PIECE
            && pieces > self.outside.memory_in_use() / BYTES_PER_PIECE;
        if is_too_long {
            Err(self.out_of_memory())
        } else {
            Ok(sequence)
        }
    }

    /// The longest text that an operation may build, given that it will be copied a few times.
    fn longest_text(&self) -> usize {
        self.limits
            .memory
            .saturating_sub(self.outside.memory_in_use())
            / 4
    }

    #[inline]
    pub(crate) fn dispatch(&mut self, entry: StepId, value: Value) -> Evaluation<u32> {
        let again = self.stepped.map(|term| (term, value.clone()));
        match self
            .automata
            .run(self.program, entry, value, &mut self.steps)?
        {
            UNDECIDED => self.dispatch_knowing_input(entry, again),
            outcome => Ok(outcome),
        }
    }

    /// The machine's automata start from the static type, which may settle what a polymorphic function cannot
    /// tell of itself. So the stepper, which does without, tries that too before it gives up.
    #[cold]
    fn dispatch_knowing_input(
        &mut self,
        entry: StepId,
        again: Option<(TermId, Value)>,
    ) -> Evaluation<u32> {
        if let Some((term, value)) = again
            && let Some(&input) = self
                .program
                .accepted
                .iter()
                .find_map(|tree| tree.inputs.get(&term))
        {
            let entry = self.automata.with_input(entry, input);
            let outcome = self
                .automata
                .run(self.program, entry, value, &mut self.steps)?;
            if outcome != UNDECIDED {
                return Ok(outcome);
            }
        }
        Err(Stop::raise_text(
            "this test on a polymorphic function depends on what its type variables stand for, which is not known at run time",
        ))
    }

    /// The automaton that tests any value for a type.
    pub(crate) fn test_for(&mut self, type_: Type) -> StepId {
        self.automata.for_test(Type::ANY, type_)
    }

    #[inline]
    pub(crate) fn global(&self, global: GlobalId) -> Option<&'a Defined> {
        self.globals.get(global)
    }

    /// What has been printed and not given to the host.
    pub(crate) fn output(&self) -> &str {
        self.outside.output()
    }

    fn print(&mut self, text: &str) -> Evaluation {
        self.outside.print(text, |outside, length| {
            reserve(outside, &self.limits, length)
        })?;
        Ok(Value::NIL)
    }

    /// The number of the reference that was last made, read or written.
    pub(crate) fn last_reference(&self) -> u64 {
        self.references.last_touched
    }

    pub(crate) fn new_reference(&mut self, content: Value, written: WrittenType) -> Evaluation {
        let reference = self.references.make(content, written.at);
        let held = self.program.types.without_dynamic(written.type_)?;
        let [(get, getter), (set, setter)] = self.program.accessors(held);
        self.program.types.spend(0)?;
        Ok(Value::record([
            (
                get,
                Value::function(getter, Callable::Get(reference.clone())),
            ),
            (set, Value::function(setter, Callable::Set(reference))),
        ]))
    }

    pub(crate) fn save_store(&self) -> Store {
        Store {
            references: self.references.save(),
            output: self.output().to_owned(),
        }
    }

    pub(crate) fn restore_store(&mut self, store: &Store) {
        self.references.restore(&store.references);
        self.outside.restore_output(&store.output);
    }
}
