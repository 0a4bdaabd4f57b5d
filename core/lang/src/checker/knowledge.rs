//! What the tests on the way to the term in hand have taught. `narrowing` fills it in.

use crate::evidence::{Evidence, Origin, Premise, Tested};
use crate::ids::GlobalId;
use crate::term::Term;
use crate::typed::JudgementId;
use rustc_hash::{FxHashMap, FxHashSet};
use setwise_types::Type;
use std::rc::Rc;

#[derive(Default)]
pub(super) struct Knowledge {
    pub(super) evidence: Evidence,
    /// The types that are in force.
    pub(super) narrowed: FxHashMap<Tested, Type>,
    pub(super) origins: FxHashMap<Tested, Rc<Origin>>,
    /// The tests on the way to the term in hand, outermost first.
    pub(super) open_tests: Vec<Rc<Term>>,
    /// For Why: each with the judgement of the `if`, `match` or connective.
    pub(super) premises: Vec<(JudgementId, Premise)>,
    /// The globals that tests spoke of, and whether the phrase's typing rests on that.
    pub(super) tested_globals: FxHashSet<GlobalId>,
    pub(super) rests_on_globals: bool,
    /// How many allowances ran out, and how many terms were looked at.
    pub(super) failures: usize,
    pub(super) visits: usize,
}

/// What a trial of inference may change, and must put back.
pub(super) struct Saved {
    narrowed: FxHashMap<Tested, Type>,
    open_tests: usize,
    failures: usize,
    visits: usize,
}

impl Knowledge {
    pub(super) fn save(&self) -> Saved {
        Saved {
            narrowed: self.narrowed.clone(),
            open_tests: self.open_tests.len(),
            failures: self.failures,
            visits: self.visits,
        }
    }

    pub(super) fn restore(&mut self, saved: Saved) {
        self.narrowed = saved.narrowed;
        self.open_tests.truncate(saved.open_tests);
        self.failures = saved.failures;
        self.visits = saved.visits;
    }
    /// A variable that is bound again has a new value.
    pub(super) fn forget(&mut self, name: Tested) {
        self.narrowed.remove(&name);
        self.origins.remove(&name);
    }

    /// Takes a global to be the one value that it has at run time.
    pub(super) fn fix(&mut self, global: GlobalId, single: Type) {
        self.narrowed.insert(Tested::Global(global), single);
    }

    pub(super) fn note_origin(&mut self, origin: Origin) {
        let origin = Rc::new(origin);
        self.origins
            .extend(origin.names.iter().map(|&name| (name, origin.clone())));
    }

    /// The type of a use of a name that was declared with this one.
    pub(super) fn read(&mut self, name: Tested, declared: Option<Type>) -> Option<Type> {
        let narrowed = self.narrowed.get(&name).copied();
        self.rests_on_globals |= narrowed.is_some() && matches!(name, Tested::Global(_));
        declared.map(|declared| narrowed.unwrap_or(declared))
    }

    /// The globals whose names a step cannot keep: once a test on them is gone, so is what it taught.
    pub(super) fn relied_on(&self) -> impl Iterator<Item = GlobalId> {
        self.tested_globals
            .iter()
            .copied()
            .filter(|_| self.rests_on_globals)
    }
}
