//! Seeded properties of the type algebra, against a model that shares nothing with it.
#![allow(
    clippy::unwrap_used,
    clippy::panic,
    reason = "a test fails by panicking"
)]

mod budget;
mod model;
mod oracle;
mod products;
mod variables;

use model::{ATOMS, LABELS, Tree, Value, World};
use oracle::{Oracle, Socle};
use setwise_types::{
    Equation, Exhausted, Field, Namespace, Place, Record, System, Term, Type, Types,
};
use std::rc::Rc;

const SEEDS: u64 = 400;

fn add(types: &mut Types, system: &mut System, tree: &Tree) -> Term {
    let mut term = |tree: &Tree| add(types, system, tree);
    let equation = match tree {
        Tree::Defined(index) => return Term::at(*index),
        Tree::Pair(first, second) => Equation::Pair(term(first), term(second)),
        Tree::Element([tag, attributes, content]) => {
            Equation::Element(term(tag), term(attributes), term(content))
        }
        Tree::Arrow(domain, result) => Equation::Arrow(term(domain), term(result)),
        Tree::Or(left, right) => Equation::Union(vec![term(left), term(right)]),
        Tree::And(left, right) => Equation::Intersection(term(left), term(right)),
        Tree::Minus(left, right) => Equation::Difference(term(left), term(right)),
        Tree::Record(fields, others) => {
            let (fields, others): (Vec<_>, _) = (
                fields
                    .iter()
                    .map(|field| {
                        (
                            field.0,
                            Field {
                                type_: term(&field.2),
                                is_optional: field.1,
                            },
                        )
                    })
                    .collect(),
                term(others),
            );
            Equation::Record(Record {
                fields: fields
                    .into_iter()
                    .map(|(label, field)| (types.name(Namespace::NONE, LABELS[label]), field))
                    .collect(),
                others,
            })
        }
        Tree::Any => Equation::Known(Type::ANY),
        Tree::Empty | Tree::Absent => Equation::Known(Type::EMPTY),
        Tree::AnyAtom => Equation::Known(Type::ATOM),
        Tree::Float => Equation::Known(Type::FLOAT),
        Tree::Integers(low, high) => {
            Equation::Known(types.interval(low.map(Into::into), high.map(Into::into)))
        }
        Tree::Characters(first, last) => Equation::Known(types.character_range(*first, *last)),
        Tree::Atom(index) => {
            let name = types.name(Namespace::NONE, ATOMS[*index]);
            Equation::Known(types.atom(name))
        }
    };
    system.add(equation)
}

fn build(types: &mut Types, world: &World, tree: &Tree) -> Type {
    let mut system = System::default();
    let unknowns: Vec<Term> = world.definitions.iter().map(|_| system.unknown()).collect();
    for (definition, unknown) in world.definitions.iter().zip(unknowns) {
        let term = add(types, &mut system, definition);
        system.define(unknown, Equation::Union(vec![term]));
    }
    let root = add(types, &mut system, tree);
    types.solve(&system).unwrap().get(root)
}

/// Reads a witness back from its singleton type.
fn value_of(types: &mut Types, single: Type) -> Value {
    if let Some(parts) = types.pairs(single).unwrap().pop() {
        Value::Pair(Box::new(parts.map(|part| value_of(types, part))))
    } else if let Some(parts) = types.elements(single).unwrap().pop() {
        Value::Element(Box::new(parts.map(|part| value_of(types, part))))
    } else if let Some(record) = types.records(single).unwrap().pop() {
        let field = |(index, (label, field)): (usize, (_, Field))| {
            (
                LABELS
                    .iter()
                    .position(|known| *known == types.local(label))
                    .unwrap_or(LABELS.len() + index),
                value_of(types, field.type_),
            )
        };
        Value::Record(record.fields.into_iter().enumerate().map(field).collect())
    } else if let Some(name) = types.as_atom(single) {
        Value::Atom(
            ATOMS
                .iter()
                .position(|known| *known == types.local(name))
                .unwrap_or(ATOMS.len()),
        )
    } else if let Some((Some(low), _)) = types.intervals(single).pop() {
        Value::Integer(low.try_into().unwrap())
    } else {
        types
            .character_ranges(single)
            .pop()
            .map_or(Value::Float, |range| Value::Character(range.0))
    }
}

fn singleton(types: &mut Types, value: &Value) -> Type {
    let mut parts = |parts: &[Value]| {
        parts
            .iter()
            .map(|part| singleton(types, part))
            .collect::<Vec<_>>()
    };
    match value {
        Value::Pair(halves) => {
            let parts = parts(&halves[..]);
            types.pair(parts[0], parts[1])
        }
        Value::Element(thirds) => {
            let parts = parts(&thirds[..]);
            types.element(parts[0], parts[1], parts[2])
        }
        Value::Record(fields) => {
            let fields = fields
                .iter()
                .map(|(label, value)| {
                    (
                        types.name(Namespace::NONE, &model::label(*label)),
                        Field::required(singleton(types, value)),
                    )
                })
                .collect();
            types.record(&Record {
                fields,
                others: Type::EMPTY,
            })
        }
        Value::Integer(integer) => types.integer((*integer).into()),
        Value::Character(character) => types.character(*character),
        Value::Atom(index) => {
            let name = types.name(Namespace::NONE, model::atom(*index));
            types.atom(name)
        }
        Value::Float | Value::Absent => Type::FLOAT,
    }
}

fn questions(world: &mut World, count: usize) -> Vec<(Rc<Tree>, Rc<Tree>)> {
    let question = |index| {
        let left = world.tree(3);
        let right = if index % 4 == 0 {
            world.tree(3)
        } else {
            world.near(&left)
        };
        if world.rng.bool() {
            (left, right)
        } else {
            (right, left)
        }
    };
    (0..count).map(question).collect()
}

#[test]
fn boolean_laws_and_transitivity_hold() -> Result<(), Exhausted> {
    let mut chains = 0;
    for seed in 0..SEEDS {
        let mut world = World::new(seed, true);
        let mut types = Types::new();
        let first = world.tree(3);
        let second = world.near(&first);
        let third = world.near(&second);
        let [a, b, c] = [first, second, third];
        let (or, and, minus) = (
            |l: &Rc<Tree>, r: &Rc<Tree>| Rc::new(Tree::Or(l.clone(), r.clone())),
            |l: &Rc<Tree>, r: &Rc<Tree>| Rc::new(Tree::And(l.clone(), r.clone())),
            |l: &Rc<Tree>, r: &Rc<Tree>| Rc::new(Tree::Minus(l.clone(), r.clone())),
        );
        let (any, pair) = (Rc::new(Tree::Any), |l: &Rc<Tree>, r: &Rc<Tree>| {
            Rc::new(Tree::Pair(l.clone(), r.clone()))
        });
        let not = |tree: &Rc<Tree>| minus(&any, tree);
        let laws = [
            (not(&not(&a)), a.clone()),
            (or(&a, &not(&a)), any.clone()),
            (not(&or(&a, &b)), and(&not(&a), &not(&b))),
            (not(&and(&a, &b)), or(&not(&b), &not(&a))),
            (and(&a, &or(&b, &c)), or(&and(&a, &b), &and(&c, &a))),
            (or(&a, &and(&b, &c)), and(&or(&b, &a), &or(&a, &c))),
            (or(&a, &and(&a, &b)), a.clone()),
            (minus(&minus(&a, &b), &c), minus(&a, &or(&b, &c))),
            (pair(&or(&a, &b), &c), or(&pair(&a, &c), &pair(&b, &c))),
        ];
        for (left, right) in laws {
            let built_left = build(&mut types, &world, &left);
            let built_right = build(&mut types, &world, &right);
            assert!(
                types.are_equivalent(built_left, built_right)?,
                "{}#check {left} == {right}",
                world.declarations()
            );
        }
        let [a, b, c] = [a, b, c].map(|tree| build(&mut types, &world, &tree));
        if types.is_subtype(a, b)? && types.is_subtype(b, c)? {
            assert!(types.is_subtype(a, c)?, "seed {seed}");
            chains += 1;
        }
    }
    assert!(chains > SEEDS / 4);
    Ok(())
}

#[test]
fn verdicts_agree_with_the_literal_algorithm_in_any_order() -> Result<(), Exhausted> {
    let mut verdicts = [0, 0];
    for seed in 0..SEEDS {
        let mut world = World::new(seed, true);
        let asked = questions(&mut world, 8);
        let answer = |(left, right): &(Rc<Tree>, Rc<Tree>)| {
            let mut oracle = Oracle::new(&world);
            let holds = !oracle.is_inhabited(&Socle::new([left.clone()], [right.clone()]));
            (!oracle.has_given_up).then_some(holds)
        };
        let expected: Vec<Option<bool>> = asked.iter().map(answer).collect();
        expected
            .iter()
            .flatten()
            .for_each(|&holds| verdicts[usize::from(holds)] += 1);
        let mut order: Vec<usize> = (0..asked.len()).collect();
        for _ in 0..3 {
            let mut types = Types::new();
            world.rng.shuffle(&mut order);
            for &index in &order {
                let (left, right) = &asked[index];
                let small = build(&mut types, &world, left);
                let large = build(&mut types, &world, right);
                let holds = types.is_subtype(small, large)?;
                assert!(
                    expected[index].is_none_or(|expected| expected == holds),
                    "{}#check {left} <= {right}",
                    world.declarations()
                );
            }
        }
    }
    assert!(verdicts[0].min(verdicts[1]) > 2 * SEEDS, "{verdicts:?}");
    Ok(())
}

#[test]
fn verdicts_witnesses_and_projections_agree_with_membership() -> Result<(), Exhausted> {
    let mut members = 0;
    for seed in 0..SEEDS {
        let mut world = World::new(seed, false);
        let mut types = Types::new();
        for (left, right) in questions(&mut world, 6) {
            let context = format!("{}#check {left} <= {right}", world.declarations());
            let small = build(&mut types, &world, &left);
            let large = build(&mut types, &world, &right);
            let witness = types
                .counterexample(small, large)?
                .map(|witness| value_of(&mut types, witness.as_type()));
            assert!(
                witness
                    .as_ref()
                    .is_none_or(|value| world.holds(&left, value) && !world.holds(&right, value)),
                "{context}\n{witness:?}"
            );
            for value in model::constants()
                .into_iter()
                .filter(|value| *value != Value::Absent)
                .chain(
                    (0..20)
                        .map(|_| world.value_like(&left, 4))
                        .collect::<Vec<_>>(),
                )
            {
                let single = singleton(&mut types, &value);
                let is_member = world.holds(&left, &value);
                assert_eq!(
                    types.is_subtype(single, small)?,
                    is_member,
                    "{context}\n{value}"
                );
                assert!(
                    !is_member || witness.is_some() || world.holds(&right, &value),
                    "{context}\n{value}"
                );
                members += u64::from(is_member);
                // A projection is exact: a part is in it just when some value of the type has that part.
                let label = types.name(Namespace::NONE, "x");
                for place in [
                    Place::First,
                    Place::Second,
                    Place::Content,
                    Place::Field(label),
                ] {
                    let projection = types.project(small, place)?.type_;
                    let owners = types.having(place, Field::required(single));
                    assert_eq!(
                        types.is_subtype(single, projection)?,
                        !types.are_disjoint(owners, small)?,
                        "{context}\n{value} at {place:?}"
                    );
                }
            }
        }
    }
    assert!(members > 20 * SEEDS);
    Ok(())
}

#[test]
fn application_gives_the_least_result() -> Result<(), Exhausted> {
    for seed in 0..SEEDS {
        let mut world = World::new(seed, true);
        let mut types = Types::new();
        let mut arrow = || Rc::new(Tree::Arrow(world.tree(1), world.tree(1)));
        let interface = Tree::And(Rc::new(Tree::And(arrow(), arrow())), arrow());
        let other = arrow();
        let function = if seed % 3 == 0 {
            Tree::Or(interface.into(), other)
        } else {
            interface
        };
        let [function, argument, guess] = [function.into(), world.tree(1), world.tree(2)]
            .map(|tree| build(&mut types, &world, &tree));
        let domain = types.domain(function)?;
        let accepting = types.arrow(argument, Type::ANY);
        assert_eq!(
            types.is_subtype(argument, domain)?,
            types.is_subtype(function, accepting)?,
            "seed {seed}"
        );
        let argument = types.intersection(argument, domain);
        let result = types.apply(function, argument)?;
        for promised in [result, guess, types.difference(result, guess)] {
            let arrow = types.arrow(argument, promised);
            assert_eq!(
                types.is_subtype(function, arrow)?,
                types.is_subtype(result, promised)?,
                "seed {seed}"
            );
        }
    }
    Ok(())
}

#[test]
fn recursion_must_cross_a_constructor_unless_the_least_solution_is_asked_for() {
    let mut types = Types::new();
    let mut system = System::default();
    let unknown = system.unknown();
    let integer = system.known(Type::INT);
    system.define(unknown, Equation::Union(vec![unknown, integer]));
    assert!(types.solve(&system).is_err());
    assert_eq!(
        types.least_solution(&system).unwrap().get(unknown),
        Type::INT
    );
    system.define(unknown, Equation::Difference(integer, unknown));
    assert!(types.least_solution(&system).is_err());
}
