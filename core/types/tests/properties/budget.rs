//! Work that the budget cuts short never becomes an answer, then or later.

use crate::model::{Tree, World};
use crate::{build, questions};
use setwise_types::{
    Equation, Exhausted, Field, Kind, Name, Notation, Place, Record, State, System, Type, Types,
};
use std::rc::Rc;

const SEEDS: u64 = 150;

/// Two random types, and what each operator makes of them.
fn derive(
    types: &mut Types,
    world: &World,
    [left, right]: &[Rc<Tree>; 2],
) -> Vec<Result<Type, Exhausted>> {
    let left = build(types, world, left);
    let right = build(types, world, right);
    let outside = types.difference(left, right);
    let inside = types.intersection(left, right);
    let pair = types.pair(outside, inside);
    let list = types.star(outside);
    let domain = types.domain(left);
    vec![
        Ok(left),
        Ok(right),
        Ok(outside),
        Ok(inside),
        Ok(list),
        Ok(types.union_all(&[pair, outside, list])),
        domain,
        domain.and_then(|domain| types.apply(left, domain)),
        types
            .project(outside, Place::First)
            .map(|field| field.type_),
        types.merge(left, right),
        types.remove_field(outside, Name::NIL),
        types.concatenate(list, list),
        types.items(list),
        types
            .witness(outside)
            .map(|witness| witness.map_or(Type::EMPTY, |_| outside)),
    ]
}

fn verdicts(
    types: &mut Types,
    derived: &[Result<Type, Exhausted>],
) -> Vec<Result<bool, Exhausted>> {
    let mut verdicts = Vec::new();
    for pair in derived.windows(2) {
        verdicts.push(pair[0].and_then(|type_| types.is_empty(type_)));
        verdicts.push(pair[0].and_then(|small| types.is_subtype(small, pair[1]?)));
    }
    verdicts
}

#[test]
fn any_cut_gives_the_unlimited_answer_or_none_and_spoils_no_later_one() {
    let mut placeholders = 0;
    let mut survivors = 0;
    for seed in 0..SEEDS {
        let mut world = World::new(seed, true);
        let trees: [Rc<Tree>; 2] = questions(&mut world, 2).remove(1).into();
        let mut unlimited = Types::new();
        let derived = derive(&mut unlimited, &world, &trees);
        let expected = verdicts(&mut unlimited, &derived);
        assert!(expected.iter().all(Result::is_ok), "seed {seed}");
        let assert_right = |found: &[Result<bool, Exhausted>]| {
            let is_right =
                |(found, expected): (&Result<_, _>, _)| found.is_err() || found == expected;
            assert!(found.iter().zip(&expected).all(is_right), "seed {seed}");
        };
        for round in 0..24 {
            let budget = world.rng.u64(..32 << (round / 2));
            let mut types = Types::new();
            let mut cut = Vec::new();
            let mut work = |types: &mut Types| {
                cut = derive(types, &world, &trees);
                assert_right(&verdicts(types, &cut));
                Ok(())
            };
            if round % 2 == 0 {
                types.attempt(budget, work);
            } else {
                types.set_budget(budget);
                work(&mut types).unwrap();
            }

            types.set_budget(u64::MAX);
            let whole = derive(&mut types, &world, &trees);
            assert_eq!(
                verdicts(&mut types, &whole),
                expected,
                "seed {seed}, budget {budget}"
            );
            for (&cut, whole) in cut.iter().zip(whole) {
                let Ok(cut) = cut else { continue };
                types.set_budget(u64::MAX);
                let wanted = if cut.is_placeholder() {
                    Err(Exhausted)
                } else {
                    Ok(true)
                };
                assert_eq!(
                    types.are_equivalent(cut, whole.unwrap()),
                    wanted,
                    "seed {seed}, budget {budget}"
                );
                *if cut.is_placeholder() {
                    &mut placeholders
                } else {
                    &mut survivors
                } += 1;
            }
        }
    }
    assert!(
        placeholders > 10 * SEEDS && survivors > 10 * SEEDS,
        "{placeholders}, {survivors}"
    );
}

fn store_with_placeholder() -> (Types, Type) {
    let mut types = Types::new();
    let zero = types.integer(0.into());
    types.set_budget(0);
    let placeholder = types.difference(Type::INT, zero);
    assert!(placeholder.is_placeholder());
    (types, placeholder)
}

/// Each check must hold of the placeholder under a new budget, and must spend that budget.
fn assert_of_placeholder(checks: &[fn(&mut Types, Type) -> bool]) {
    let (mut types, placeholder) = store_with_placeholder();
    for (index, check) in checks.iter().enumerate() {
        types.set_budget(u64::MAX);
        assert!(check(&mut types, placeholder), "check {index}");
        assert_eq!(types.spend(0), Err(Exhausted), "check {index}");
    }
}

#[test]
fn every_type_built_from_the_placeholder_is_the_placeholder() {
    assert_of_placeholder(&[
        |types, cut| types.union(Type::ANY, cut) == cut,
        |types, cut| types.union_all(&[Type::INT, cut, Type::ANY]) == cut,
        |types, cut| types.union_all(&[cut]) == cut,
        |types, cut| types.intersection(cut, Type::EMPTY) == cut,
        |types, cut| types.intersection_all(&[cut]) == cut,
        |types, cut| types.difference(cut, cut) == cut,
        |types, cut| types.difference(Type::EMPTY, cut) == cut,
        |types, cut| types.complement(cut) == cut,
        |types, cut| types.restrict(cut, Kind::Pair) == cut,
        |types, cut| types.pair(Type::EMPTY, cut) == cut,
        |types, cut| types.element(cut, Type::ANY, Type::ANY) == cut,
        |types, cut| types.arrow(Type::EMPTY, cut) == cut,
        |types, cut| types.abstraction(cut) == cut,
        |types, cut| {
            types.record(&Record {
                fields: Vec::new(),
                others: cut,
            }) == cut
        },
        |types, cut| types.having(Place::Field(Name::NIL), Field::optional(cut)) == cut,
        |types, cut| types.having(Place::Tag, Field::required(cut)) == cut,
        |types, cut| types.star(cut) == cut,
        |types, cut| types.prepend(&[cut], Type::NIL) == cut,
        |types, cut| types.prepend(&[], cut) == cut,
        |types, cut| {
            let mut system = System::default();
            let tree = system.unknown();
            let leaf = system.known(cut);
            system.define(tree, Equation::Arrow(tree, leaf));
            types.solve(&system).unwrap().get(tree) == cut
        },
    ]);
}

#[test]
fn every_question_about_the_placeholder_fails() {
    assert_of_placeholder(&[
        |types, cut| types.is_empty(cut).is_err(),
        |types, cut| types.is_subtype(Type::EMPTY, cut).is_err(),
        |types, cut| types.are_equivalent(cut, cut).is_err(),
        |types, cut| types.are_disjoint(cut, Type::EMPTY).is_err(),
        |types, cut| types.witness(cut).is_err(),
        |types, cut| types.counterexample(cut, Type::ANY).is_err(),
        |types, cut| types.pairs(cut).is_err(),
        |types, cut| types.elements(cut).is_err(),
        |types, cut| types.records(cut).is_err(),
        |types, cut| types.project(cut, Place::First).is_err(),
        |types, cut| types.merge(Type::EMPTY, cut).is_err(),
        |types, cut| types.remove_field(cut, Name::NIL).is_err(),
        |types, cut| types.interfaces(cut).is_err(),
        |types, cut| types.domain(cut).is_err(),
        |types, cut| types.apply(Type::EMPTY, cut).is_err(),
        |types, cut| types.automaton(cut).is_err(),
        |types, cut| types.items(cut).is_err(),
        |types, cut| types.concatenate(cut, Type::NIL).is_err(),
        |types, cut| types.concatenate(Type::EMPTY, cut).is_err(),
        |types, cut| {
            let state = State {
                type_: Type::ANY,
                is_final: true,
                edges: vec![(cut, 0)],
            };
            types.substitute(&[state], |_| Type::NIL).is_err()
        },
    ]);
}

#[test]
fn nothing_is_seen_in_the_placeholder() {
    assert_of_placeholder(&[
        |types, cut| !types.has_atom(cut, Name::NIL),
        |types, cut| types.as_atom(cut).is_none(),
        |types, cut| types.intervals(cut).is_empty(),
        |types, cut| types.character_ranges(cut).is_empty(),
        |types, cut| types.constructor(cut).is_none(),
        |types, cut| types.discriminant(cut).is_none(),
        |types, cut| types.conjunctions(cut, Kind::Pair).is_empty(),
        |types, cut| !types.are_plainly_disjoint(cut, Type::INT),
        |types, cut| types.print(cut, &Notation::default()).starts_with('‹'),
        |types, cut| {
            types
                .print_unfolded(cut, &Notation::default())
                .starts_with('‹')
        },
    ]);
}

#[test]
fn a_name_for_the_placeholder_is_never_printed() {
    let (mut types, placeholder) = store_with_placeholder();
    types.set_budget(u64::MAX);
    let mut notation = Notation::default();
    notation.declare("Cut", placeholder);
    let list = types.star(Type::INT);
    assert_eq!(types.print(list, &notation), "[ Int* ]");
    assert_eq!(types.spend(0), Ok(()));
}
