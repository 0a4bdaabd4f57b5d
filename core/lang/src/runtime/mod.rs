//! What both evaluators share: operators, built-ins, XML, references and the budgets.
//!
//! Invariant: an operation on values of the wrong kind is `Stuck`, never a panic. A checked program
//! does not get there, but a refused one may be stepped until it does.

mod describe;
mod globals;
mod library;
mod load_xml;
mod operators;
mod print_xml;

pub(crate) use describe::print_value;
pub(crate) use globals::{Defined, Globals};
pub(crate) use library::is_url;

use crate::dispatch::{Automata, StepId};
use crate::problem::Problem;
use crate::program::Program;
use crate::source::Location;
use crate::term::WrittenType;
use crate::value::{Callable, Reference, Value};
use setwise_report::growth::IntegerGrowth;
use setwise_report::{Host, Limits};
use setwise_types::{Exhausted, Namespace};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

/// The least that a piece of a lazy sequence takes, before and after it has been read.
const BYTES_PER_PIECE: usize = 48;
const BYTES_PER_READ_PIECE: usize = 100;

/// Why an evaluation did not give a value.
pub(crate) enum Stop {
    Raise(Value),
    Exit(u8),
    /// A limit, which a program cannot catch.
    Problem(Problem),
    /// The thesis's Ω.
    Stuck,
}

/// How a phrase failed, and in which expression.
pub(crate) struct Failure {
    pub(crate) stop: Stop,
    pub(crate) at: Location,
}

pub(crate) type Evaluation<T = Value> = Result<T, Stop>;

impl From<Problem> for Stop {
    fn from(problem: Problem) -> Self {
        Self::Problem(problem)
    }
}

impl From<Exhausted> for Stop {
    fn from(exhausted: Exhausted) -> Self {
        Self::Problem(exhausted.into())
    }
}

pub(crate) struct Runtime<'h> {
    pub(crate) program: Program,
    pub(crate) automata: Automata,
    pub(crate) globals: Globals,
    pub(crate) host: Box<dyn Host + 'h>,
    pub(crate) limits: Limits,
    /// What is left of `limits.steps` for the current phrase.
    pub(crate) steps: u64,
    growth: IntegerGrowth,
    pub(crate) output: String,
    /// Whether output belongs to steps, so that the host is not to be given it.
    pub(crate) keeps_output: bool,
    /// The files that the host had no place for: their text and their bytes.
    pub(crate) written: BTreeMap<String, (String, Vec<u8>)>,

    /// Prefixes met in programs and documents, for `print_xml` to reuse.
    pub(crate) seen_prefixes: BTreeMap<Namespace, String>,
    /// Every live reference, so that cycles through them can be broken at the end.
    references: Vec<Weak<Reference>>,
    pub(crate) reference_count: u32,
    /// The number of the reference that was last read or written.
    pub(crate) last_reference: u32,
}

/// All that a step can change besides its term.
pub(crate) struct Store {
    contents: Vec<(Rc<Reference>, Value)>,
    reference_count: u32,
    last_reference: u32,
    output: String,
}

impl Drop for Runtime<'_> {
    fn drop(&mut self) {
        self.live_references().for_each(|reference| drop(reference.content.take()));
    }
}

impl<'h> Runtime<'h> {
    pub(crate) fn new(host: Box<dyn Host + 'h>, limits: Limits) -> Self {
        Self {
            program: Program::new(),
            automata: Automata::default(),
            globals: Globals::default(),
            host,
            limits,
            steps: limits.steps,
            growth: IntegerGrowth::new(&limits),
            output: String::new(),
            keeps_output: false,
            written: BTreeMap::new(),

            seen_prefixes: BTreeMap::new(),
            references: Vec::new(),
            reference_count: 0,
            last_reference: 0,
        }
    }

    pub(crate) fn renew_budgets(&mut self) {
        self.steps = self.limits.steps;
        self.growth = IntegerGrowth::new(&self.limits);
        self.program.types.set_budget(self.limits.type_work);
        self.program.types.set_room(self.limits.memory.saturating_sub(self.host.memory_in_use()));
    }

    /// Counts one call or item, and now and then looks at the memory in use.
    #[inline]
    pub(crate) fn tick(&mut self) -> Evaluation<()> {
        if self.steps & 0xFFF == 0 {
            self.reserve(0)?;
        }
        self.steps = self.steps.checked_sub(1).ok_or_else(Problem::out_of_steps)?;
        Ok(())
    }

    /// Charges work that is worth many steps.
    pub(crate) fn spend(&mut self, steps: usize) -> Evaluation<()> {
        self.steps = self.steps.checked_sub(steps as u64).ok_or_else(Problem::out_of_steps)?;
        if steps > 0xFF { self.reserve(0) } else { Ok(()) }
    }

    /// Fails unless so many more bytes can be had.
    #[inline(never)]
    pub(crate) fn reserve(&self, bytes: usize) -> Evaluation<()> {
        if self.host.memory_in_use().saturating_add(bytes) <= self.limits.memory {
            Ok(())
        } else {
            Err(self.out_of_memory())
        }
    }

    fn out_of_memory(&self) -> Stop {
        self.memory_limit().into()
    }

    pub(crate) fn memory_limit(&self) -> Problem {
        Problem::out_of_memory(self.limits.memory)
    }

    /// `left @ right`. A sequence that is joined to itself again and again takes no room until it is read. It is refused
    /// once reading it would take more than the limit, unless its pieces do take up that room already.
    #[inline]
    pub(crate) fn concatenate(&self, left: Value, right: Value) -> Evaluation {
        let sequence = Value::concatenate(left, right);
        let pieces = sequence.piece_count() as usize;
        let is_too_long = pieces > self.limits.memory / BYTES_PER_READ_PIECE
            && pieces > self.host.memory_in_use() / BYTES_PER_PIECE;
        if is_too_long { Err(self.out_of_memory()) } else { Ok(sequence) }
    }

    /// The longest text that an operation may build, given that it will be copied a few times.
    fn longest_text(&self) -> usize {
        self.limits.memory.saturating_sub(self.host.memory_in_use()) / 4
    }

    #[inline]
    pub(crate) fn dispatch(&mut self, entry: StepId, value: Value) -> Evaluation<u32> {
        Ok(self.automata.run(&mut self.program, entry, value, &mut self.steps)?)
    }

    #[inline]
    pub(crate) fn global(&self, global: crate::ids::GlobalId) -> Option<&Defined> {
        self.globals.get(global)
    }

    pub(crate) fn globals(&self) -> &Globals {
        &self.globals
    }

    pub(crate) fn output(&self) -> &str {
        &self.output
    }

    pub(crate) fn last_reference(&self) -> u32 {
        self.last_reference
    }

    pub(crate) fn test_for(&mut self, type_: setwise_types::Type) -> StepId {
        self.automata.for_test(setwise_types::Type::ANY, type_)
    }

    fn live_references(&self) -> impl Iterator<Item = Rc<Reference>> {
        self.references.iter().filter_map(Weak::upgrade)
    }

    pub(crate) fn save_store(&self) -> Store {
        let entry = |reference: Rc<Reference>| (reference.clone(), reference.content.borrow().clone());
        Store {
            contents: self.live_references().map(entry).collect(),
            reference_count: self.reference_count,
            last_reference: self.last_reference,
            output: self.output.clone(),
        }
    }

    pub(crate) fn restore_store(&mut self, store: &Store) {
        store
            .contents
            .iter()
            .for_each(|(reference, content)| drop(reference.content.replace(content.clone())));
        self.reference_count = store.reference_count;
        self.last_reference = store.last_reference;
        self.output.clone_from(&store.output);
    }

    pub(crate) fn new_reference(&mut self, content: Value, written: WrittenType) -> Value {
        if self.references.len() == self.references.capacity() {
            self.references.retain(|reference| reference.strong_count() > 0);
            self.references.reserve(self.references.len());
        }
        self.reference_count = self.reference_count.wrapping_add(1);
        self.last_reference = self.reference_count;
        let reference = Rc::new(Reference {
            content: RefCell::new(content),
            number: self.reference_count,
            annotation: written.at,
        });
        self.references.push(Rc::downgrade(&reference));
        let [(get, getter), (set, setter)] = self.program.accessors(written.type_);
        Value::record([
            (get, Value::function(getter, Callable::Get(reference.clone()))),
            (set, Value::function(setter, Callable::Set(reference))),
        ])
    }
}
