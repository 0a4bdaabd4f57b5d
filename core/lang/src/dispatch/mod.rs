//! Patterns compiled to automata (chapter 8).
//!
//! A *state* answers one query about a value: some type tests and some captures, each of which only has
//! to be right for the values of a static type, its *care* (§8.3.1). Its *steps* form a decision tree
//! that looks at each part of the value at most once, by running another state on it, and stops as soon
//! as types settle the answer. Invariant: states and steps are planned only when a value reaches them,
//! and a plan depends on what was learnt about the value, never on the value itself.
//!
//! # An example
//!
//! Let `A = <a>[ A* ]` and `B = <b>[ B* ]`, and match a value of `A | B` against `A`, then `B`.
//!
//! 1. What is *known* starts as `A | B`. A test `t` is settled when `known & t` is empty (it fails) or
//!    `known \ t` is (it holds). Neither is, so both tests are needs.
//! 2. The value can only be an element, and the first place where the needs differ is its tag. So the
//!    step is a visit of the tag, with the test `` `a `` and the care `` `a | `b ``.
//! 3. If that holds, the fact `<a ..>_` is added: `known` becomes `(A | B) & <a ..>_`, which is `A`.
//!    Now `known \ A` is empty, so the first branch is taken, and the content is never looked at.
//!
//! In general, after a visit of a place with tests `tᵢ` of care `cᵢ`, the part at that place is in
//!
//! ```text
//! ⋂ { ¬(cᵢ \ tᵢ) | tᵢ held }  ∩  ⋂ { ¬(cᵢ & tᵢ) | tᵢ failed }        (Definition 8.15)
//! ```

mod collect;
mod draw;
mod functions;
mod glance;
mod naive;
mod needs;
mod plan;
mod run;
mod text;
mod unfold;

pub(crate) use glance::key;
pub(crate) use naive::naive_visits;

pub(crate) use unfold::{Captured, Condition, Decision, Path};

use crate::patterns::{NodeId, Slots};
use crate::value::Value;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use setwise_types::{Kind, Name, Place, Type};
use std::rc::Rc;

/// The outcome of branches when none matches.
pub(crate) const NO_BRANCH: u32 = u32::MAX;
/// The outcome when it depends on the instance of a polymorphic function: see `functions`.
pub(crate) const UNDECIDED: u32 = u32::MAX - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StepId(u32);

impl StepId {
    /// An edge that no value has taken yet.
    const UNPLANNED: Self = Self(u32::MAX);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Test {
    accepts: Type,
    care: Type,
}

/// The node accepts all of `care`.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Capture {
    node: NodeId,
    care: Type,
    slots: Slots,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Query {
    /// Gives the index of the first pattern that matches, and its captures.
    Branches(Type, Rc<[NodeId]>),
    /// Gives a code for the results of the tests, and the values of all the captures.
    Part(Vec<Test>, Vec<Capture>),
}

struct State {
    query: Rc<Query>,
    entry: StepId,
    /// The results of the tests, by code.
    outcomes: IndexSet<Vec<bool>, FxBuildHasher>,
}

/// Where a captured value comes from (§8.3.4).
#[derive(Clone)]
enum Source {
    Whole,
    Part(Place),
    Constant(Value),
    /// A capture of a part that was visited, by its position among all such captures.
    Fetched(u32),
    Pair(Box<[Source; 2]>),
}

enum Step {
    /// The entry of a state that no value has reached.
    Pending,
    Done(u32, Box<[Source]>),
    ByKind([StepId; 8]),
    /// Integers, characters, atoms or interfaces. The ranges of keys seen so far are sorted.
    ByConstant(Vec<(i64, i64, StepId)>),
    /// `next` has an edge for a missing part, then one for each outcome of `state`. In a tail visit,
    /// the outcome for the part is the outcome for the whole.
    Visit {
        place: Place,
        state: u32,
        entry: StepId,
        next: Vec<StepId>,
        is_tail: bool,
        /// The outcome for the whole, if only its captures are still open.
        settled: Option<u32>,
    },
    /// Runs `state` on each field that is not `named`. Its first edge is for when every test always held.
    OtherFields {
        named: Rc<[Name]>,
        state: u32,
        entry: StepId,
        next: Vec<StepId>,
    },
}

/// What is known on arriving at a step.
#[derive(Clone)]
struct Context {
    state: u32,
    /// The static information of §8.3.6.
    known: Type,
    kind: Option<Kind>,
    /// For each part visited: the state that was run on it, and the position of its first capture.
    visited: Vec<(Place, u32, u32)>,
    /// How many captures have been fetched.
    height: u32,
}

struct Plan {
    context: Context,
    /// For a choice by constant: the types to tell apart, and the classes of constants met so far.
    tests: Vec<Type>,
    classes: IndexMap<Type, StepId, FxBuildHasher>,
}

#[derive(Default)]
pub(crate) struct Automata {
    states: IndexMap<Rc<Query>, State, FxBuildHasher>,
    steps: Vec<Step>,
    plans: Vec<Plan>,

    frames: Vec<run::Frame>,
    collections: collect::Collections,
    moves: text::Moves,
    /// After a run, the captures of the branch that matched, by slot.
    pub(crate) captures: Vec<Value>,
}

impl Automata {
    /// The automaton that chooses among patterns, for values of the type `input`.
    pub(crate) fn for_branches(
        &mut self,
        input: Type,
        roots: impl IntoIterator<Item = NodeId>,
    ) -> StepId {
        let state = self.state(Query::Branches(input, roots.into_iter().collect()));
        self.states[state as usize].entry
    }

    /// The automaton that gives 1 for the values of `input` that are in `accepts`, and 0 for the others.
    pub(crate) fn for_test(&mut self, input: Type, accepts: Type) -> StepId {
        let state = self.state(Query::Part(
            vec![Test {
                accepts,
                care: input,
            }],
            Vec::new(),
        ));
        self.states[state as usize].entry
    }

    /// The automaton for the same question as the one that starts at `entry`, for values of the type `input`.
    pub(crate) fn with_input(&mut self, entry: StepId, input: Type) -> StepId {
        let query = match &*self.query(self.plans[entry.0 as usize].context.state) {
            Query::Branches(_, roots) => Query::Branches(input, roots.clone()),
            Query::Part(tests, captures) => Query::Part(
                tests
                    .iter()
                    .map(|test| Test {
                        care: input,
                        ..*test
                    })
                    .collect(),
                captures.clone(),
            ),
        };
        let state = self.state(query);
        self.states[state as usize].entry
    }

    fn state(&mut self, query: Query) -> u32 {
        if let Some(state) = self.states.get_index_of(&query) {
            return state as u32;
        }
        let state = self.states.len() as u32;
        // Fixed codes for the commonest queries let one state's outcome stand for another's.
        let outcomes = match &query {
            Query::Part(tests, _) if tests.is_empty() => vec![vec![]],
            Query::Part(tests, _) if tests.len() == 1 => vec![vec![false], vec![true]],
            _ => Vec::new(),
        };
        let entry = self.add_step(
            Step::Pending,
            Context {
                state,
                known: Type::ANY,
                kind: None,
                visited: Vec::new(),
                height: 0,
            },
            Vec::new(),
        );
        let query = Rc::new(query);
        self.states.insert(
            query.clone(),
            State {
                query,
                entry,
                outcomes: outcomes.into_iter().collect(),
            },
        );
        state
    }

    fn query(&self, state: u32) -> Rc<Query> {
        self.states[state as usize].query.clone()
    }

    fn add_step(&mut self, step: Step, context: Context, tests: Vec<Type>) -> StepId {
        self.steps.push(step);
        self.plans.push(Plan {
            context,
            tests,
            classes: IndexMap::default(),
        });
        StepId(self.steps.len() as u32 - 1)
    }
}
