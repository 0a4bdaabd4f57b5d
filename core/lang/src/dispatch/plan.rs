//! Chooses the next step from the needs, and follows edges for the first time (§8.3.7, §8.3.8).
//!
//! The strategy is left to right, one query per part, except that parts with tests come before parts
//! that are only captured.

use super::needs::{Answer, Attempt};
use super::{Automata, Capture, Context, Query, Source, Step, StepId, Test};
use crate::problem::{Fallible, Problem};
use crate::program::Program;
use indexmap::IndexMap;

use setwise_types::{Field, Kind, Name, Place, Record, Type, Types};
use std::rc::Rc;

const MOST_ORDERED_LINES: usize = 8;

/// The records whose fields outside `named` all have the type `others`.
fn with_other_fields(types: &mut Types, named: &[Name], others: Type) -> Type {
    types.record(&Record {
        fields: named
            .iter()
            .map(|&label| (label, Field::optional(Type::ANY)))
            .collect(),
        others,
    })
}

/// The constructors whose truth could still change the result of a test, each with its care.
fn open_constructors(types: &mut Types, tests: &[Test], kind: Kind) -> Fallible<Vec<Test>> {
    let mut open = Vec::new();
    for &Test { accepts, care } in tests {
        let lines = types.conjunctions(accepts, kind);
        let mut loops = Vec::new();
        for line in lines
            .iter()
            .filter(|_| kind == Kind::Pair && lines.len() <= MOST_ORDERED_LINES)
        {
            let rest = types.project(line.type_, Place::Second)?.type_;
            loops.extend(types.is_subtype(accepts, rest)?.then_some(line.type_));
        }
        // A search such as `[ _* 'ab' _* ]` only goes on where it has not just succeeded.
        let exits = lines
            .iter()
            .map(|line| line.type_)
            .filter(|line| !loops.is_empty() && !loops.contains(line));
        let exits = types.union_all(&exits.collect::<Vec<_>>());
        for line in lines {
            let care = if loops.contains(&line.type_) {
                types.difference(care, exits)
            } else {
                care
            };
            if types.are_disjoint(care, line.type_)? {
                continue;
            }
            for accepts in line.positive.into_iter().chain(line.negative) {
                if !types.are_disjoint(care, accepts)? && !types.is_subtype(care, accepts)? {
                    open.push(Test { accepts, care });
                }
            }
        }
    }
    Ok(open)
}

/// What the constructors need to know about one place, or `None` if types have settled that.
fn tests_at(types: &mut Types, constructors: &[Test], place: Place) -> Fallible<Option<Vec<Test>>> {
    let mut cares: IndexMap<Type, Type> = IndexMap::new();
    let mut needs_presence = false;
    for constructor in constructors {
        let wanted = types.project(constructor.accepts, place)?;
        let possible = types.project(constructor.care, place)?;
        needs_presence |= possible.is_optional && !wanted.is_optional;
        if !types.is_subtype(possible.type_, wanted.type_)? {
            let care = cares.entry(wanted.type_).or_insert(possible.type_);
            *care = types.union(*care, possible.type_);
        }
    }
    Ok((needs_presence || !cares.is_empty()).then(|| {
        cares
            .into_iter()
            .map(|(accepts, care)| Test { accepts, care })
            .collect()
    }))
}

impl Automata {
    /// The step to take in a context, and the tests that it must tell apart if it is a choice by constant.
    fn plan(&mut self, program: &mut Program, context: &Context) -> Fallible<(Step, Vec<Type>)> {
        let query = self.query(context.state);
        let mut attempt = Attempt {
            automata: self,
            program,
            context,
            tests: Vec::new(),
            captures: IndexMap::default(),
            depth: 0,
            settled: None,
        };
        let answer = attempt.answer(&query)?;
        let Attempt {
            tests,
            captures,
            settled,
            ..
        } = attempt;
        let outcomes = &mut self.states[context.state as usize].outcomes;
        let settled = settled.map(|results| outcomes.insert_full(results).0 as u32);
        let types = &mut program.types;

        let (place, tests) = match context.kind {
            _ if tests.is_empty() => match (captures.first(), answer) {
                (Some((&(place, _), _)), _) => (place, Vec::new()),
                (None, Answer::Branch(index, sources)) => {
                    return Ok((Step::Done(index, sources.into()), Vec::new()));
                }
                (None, Answer::Part(results, sources)) => {
                    let code = self.states[context.state as usize]
                        .outcomes
                        .insert_full(results)
                        .0;
                    return Ok((Step::Done(code as u32, sources.into()), Vec::new()));
                }
            },
            None => return Ok((Step::ByKind([StepId::UNPLANNED; 8]), Vec::new())),
            Some(kind) if kind.is_constant() || kind == Kind::Function => {
                return Ok((
                    Step::ByConstant(Vec::new()),
                    tests.iter().map(|test| test.accepts).collect(),
                ));
            }
            Some(kind) => {
                let constructors = open_constructors(types, &tests, kind)?;
                let places = places(types, &constructors, kind)?;
                let mut first = None;
                for &place in &places {
                    if first.is_none() {
                        first = tests_at(types, &constructors, place)?.map(|tests| (place, tests));
                    }
                }
                match first {
                    Some(first) => first,
                    None => {
                        return Ok((
                            self.other_fields(types, &constructors, &places)?,
                            Vec::new(),
                        ));
                    }
                }
            }
        };
        let captures = captures
            .into_iter()
            .filter(|need| need.0.0 == place)
            .map(|((_, node), (care, slots))| Capture { node, care, slots });
        // A state is kept for later phrases, so its types must be whole.
        types.spend(0)?;
        let state = self.state(Query::Part(tests, captures.collect()));
        Ok((
            Step::Visit {
                place,
                state,
                entry: self.states[state as usize].entry,
                next: Vec::new(),
                is_tail: false,
                settled,
            },
            Vec::new(),
        ))
    }

    fn other_fields(
        &mut self,
        types: &mut Types,
        constructors: &[Test],
        places: &[Place],
    ) -> Fallible<Step> {
        let named: Rc<[Name]> = places
            .iter()
            .filter_map(|place| {
                if let Place::Field(label) = place {
                    Some(*label)
                } else {
                    None
                }
            })
            .collect();
        let mut tests = Vec::new();
        for constructor in constructors {
            for record in types.records(constructor.accepts)? {
                let test = Test {
                    accepts: record.others,
                    care: Type::ANY,
                };
                let conforming = with_other_fields(types, &named, record.others);
                if !tests.contains(&test) && !types.is_subtype(constructor.care, conforming)? {
                    tests.push(test);
                }
            }
        }
        if tests.is_empty() {
            return Err(Problem::internal(
                "a test on a record has nothing left to look at",
            ));
        }
        let state = self.state(Query::Part(tests, Vec::new()));
        Ok(Step::OtherFields {
            named,
            state,
            entry: self.states[state as usize].entry,
            next: Vec::new(),
        })
    }

    /// Plans the entry of a state.
    pub(super) fn enter(&mut self, program: &mut Program, id: StepId) -> Fallible<()> {
        let context = self.plans[id.0 as usize].context.clone();
        self.steps[id.0 as usize] = self.plan(program, &context)?.0;
        self.mark_tail_visit(program, id)
    }

    /// The step after learning that the value is in `fact`.
    pub(super) fn successor(
        &mut self,
        program: &mut Program,
        mut context: Context,
        fact: Type,
    ) -> Fallible<StepId> {
        context.known = program.types.intersection(context.known, fact);
        let (step, tests) = self.plan(program, &context)?;
        let id = self.add_step(step, context, tests);
        self.mark_tail_visit(program, id).map(|()| id)
    }

    /// Finds out whether a visit needs no frame, which keeps a walk down a long list in constant space.
    fn mark_tail_visit(&mut self, program: &mut Program, id: StepId) -> Fallible<()> {
        let Step::Visit {
            place: Place::Second | Place::Content,
            state,
            ..
        } = self.steps[id.0 as usize]
        else {
            return Ok(());
        };
        let Query::Part(tests, captures) = &*self.query(state) else {
            return Ok(());
        };
        if tests.len() > 1 || self.plans[id.0 as usize].context.height > 0 {
            return Ok(());
        }
        let arity: usize = captures.iter().map(|capture| capture.slots.len()).sum();
        let mut passes_on = true;
        for outcome in 0..=tests.len() {
            let next = self.after_visit(program, id, outcome + 1)?;
            let is_same = |(index, source): (usize, &Source)| matches!(source, Source::Fetched(position) if *position as usize == index);
            passes_on &= matches!(&self.steps[next.0 as usize],
                Step::Done(code, sources) if *code as usize == outcome && sources.len() == arity && sources.iter().enumerate().all(is_same));
        }
        if let Step::Visit { is_tail, .. } = &mut self.steps[id.0 as usize] {
            *is_tail = passes_on;
        }
        Ok(())
    }

    pub(super) fn after_kind(
        &mut self,
        program: &mut Program,
        id: StepId,
        kind: Kind,
    ) -> Fallible<StepId> {
        let context = Context {
            kind: Some(kind),
            ..self.plans[id.0 as usize].context.clone()
        };
        let next = self.successor(program, context, kind.whole())?;
        if let Step::ByKind(edges) = &mut self.steps[id.0 as usize] {
            edges[kind as usize] = next;
        }
        Ok(next)
    }

    /// The class of the constants that the step's tests do not tell from this one, and its step.
    pub(super) fn after_constant(
        &mut self,
        program: &mut Program,
        id: StepId,
        singleton: Type,
    ) -> Fallible<(Type, StepId)> {
        let plan = &self.plans[id.0 as usize];
        let types = &mut program.types;
        let mut inside = vec![plan.context.known];
        let mut outside = Vec::new();
        for &test in &plan.tests {
            if types.are_disjoint(singleton, test)? {
                &mut outside
            } else {
                &mut inside
            }
            .push(test);
        }
        let inside = types.intersection_all(&inside);
        outside.retain(|&test| !types.are_plainly_disjoint(inside, test));
        let outside = types.union_all(&outside);
        let class = types.difference(inside, outside);
        if let Some(&next) = plan.classes.get(&class) {
            return Ok((class, next));
        }
        let next = self.successor(program, plan.context.clone(), class)?;
        self.plans[id.0 as usize].classes.insert(class, next);
        Ok((class, next))
    }

    /// What an edge out of a visit, or out of a pass over the other fields, says of the value (Definition 8.15).
    pub(super) fn fact(&self, types: &mut Types, id: StepId, edge: usize) -> Type {
        let (Step::Visit { state, .. } | Step::OtherFields { state, .. }) =
            self.steps[id.0 as usize]
        else {
            return Type::ANY;
        };
        let Query::Part(tests, _) = &*self.query(state) else {
            return Type::ANY;
        };
        let results = edge
            .checked_sub(1)
            .and_then(|code| self.states[state as usize].outcomes.get_index(code));
        match (&self.steps[id.0 as usize], results) {
            (Step::Visit { place, .. }, None) => types.having(*place, Field::optional(Type::EMPTY)),
            (Step::Visit { place, .. }, Some(results)) => {
                let mut possible = Type::ANY;
                for (test, _) in tests.iter().zip(results).filter(|result| *result.1) {
                    let refuted = types.difference(test.care, test.accepts);
                    possible = types.difference(possible, refuted);
                }
                let failed = tests.iter().zip(results).filter(|result| !*result.1);
                let refuted: Vec<Type> = failed
                    .map(|(test, _)| types.intersection(test.care, test.accepts))
                    .collect();
                let refuted = types.union_all(&refuted);
                let part = types.difference(possible, refuted);
                types.having(*place, Field::required(part))
            }
            (Step::OtherFields { named, .. }, _) => {
                tests
                    .iter()
                    .enumerate()
                    .fold(Type::ANY, |fact, (index, test)| {
                        let conforming = with_other_fields(types, named, test.accepts);
                        match results.map(|results| results[index]) {
                            None => types.intersection(fact, conforming),
                            Some(false) => types.difference(fact, conforming),
                            Some(true) => fact,
                        }
                    })
            }
            _ => Type::ANY,
        }
    }

    pub(super) fn after_visit(
        &mut self,
        program: &mut Program,
        id: StepId,
        edge: usize,
    ) -> Fallible<StepId> {
        let mut context = self.plans[id.0 as usize].context.clone();
        let next = match self.steps[id.0 as usize] {
            // A field that passes every test leads back to the same step, which goes on to the next field.
            Step::OtherFields { state, .. }
                if edge > 0 && !self.states[state as usize].outcomes[edge - 1].contains(&false) =>
            {
                id
            }
            ref step => {
                if let Step::Visit { place, state, .. } = *step
                    && edge > 0
                    && let Query::Part(_, captures) = &*self.query(state)
                {
                    context.visited.push((place, state, context.height));
                    context.height += captures
                        .iter()
                        .map(|capture| capture.slots.len() as u32)
                        .sum::<u32>();
                }
                let fact = self.fact(&mut program.types, id, edge);
                self.successor(program, context, fact)?
            }
        };
        if let Step::Visit { next: edges, .. } | Step::OtherFields { next: edges, .. } =
            &mut self.steps[id.0 as usize]
        {
            edges.resize(edges.len().max(edge + 1), StepId::UNPLANNED);
            edges[edge] = next;
        }
        Ok(next)
    }
}

/// The places that the constructors speak of, in the order in which they are looked at.
fn places(types: &mut Types, constructors: &[Test], kind: Kind) -> Fallible<Vec<Place>> {
    Ok(match kind {
        Kind::Pair => vec![Place::First, Place::Second],
        Kind::Element => vec![Place::Tag, Place::Attributes, Place::Content],
        _ => {
            let mut fields = Vec::new();
            for constructor in constructors {
                fields.extend(
                    types
                        .records(constructor.accepts)?
                        .into_iter()
                        .flat_map(|record| record.fields),
                );
            }
            // A required field is the likeliest to tell records apart.
            fields.sort_by_key(|(_, field)| field.is_optional);
            fields
                .into_iter()
                .map(|(label, _)| Place::Field(label))
                .collect::<indexmap::IndexSet<_>>()
                .into_iter()
                .collect()
        }
    })
}
