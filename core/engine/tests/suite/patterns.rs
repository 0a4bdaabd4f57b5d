//! Generated patterns: the automata agree with Figure 6.1, and capture types are exact (Theorem 6.12).

use crate::model::{Tree, Value, World, label};
use crate::{run, run_clean};
use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;

type Bindings = BTreeMap<char, Value>;

enum Pattern {
    Type(Rc<Tree>),
    Capture(char),
    Default(char, Value),
    Or(Box<[Pattern; 2]>),
    And(Box<[Pattern; 2]>),
    Pair(Box<[Pattern; 2]>),
    Element(Box<[Pattern; 3]>),
    Field(usize, Box<Pattern>),
    /// The whole pattern again.
    Again,
}

impl fmt::Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Type(tree) => write!(out, "{tree}"),
            Self::Capture(name) => write!(out, "{name}"),
            Self::Default(name, value) => write!(out, "({name} := {value})"),
            Self::Or(sides) => write!(out, "({} | {})", sides[0], sides[1]),
            Self::And(sides) => write!(out, "({} & {})", sides[0], sides[1]),
            Self::Pair(sides) => write!(out, "({}, {})", sides[0], sides[1]),
            Self::Element(parts) => write!(out, "<({}) ({})>{}", parts[0], parts[1], parts[2]),
            Self::Field(index, inner) => write!(out, "{{ {}={inner} .. }}", label(*index)),
            Self::Again => write!(out, "P"),
        }
    }
}

const ALL: &[char] = &['v', 'w'];

/// A well-formed pattern that binds exactly `names`. `recursion` holds the names of the whole pattern.
fn generate(
    world: &mut World,
    names: &[char],
    depth: u32,
    recursion: Option<&[char]>,
    all: &[char],
) -> Pattern {
    let cut = world.rng.usize(..=names.len());
    let (front, back) = names.split_at(cut);
    let below = depth.saturating_sub(1);
    let part = |world: &mut World, names: &[char]| generate(world, names, below, Some(all), all);
    match (names, if depth == 0 { 0 } else { world.rng.u8(..12) }) {
        ([], _) => Pattern::Type(if world.rng.bool() {
            Rc::new(Tree::Any)
        } else {
            world.tree(1)
        }),
        (_, 0..=1) if recursion == Some(names) && world.rng.u8(..3) == 0 => Pattern::Again,
        ([name], 0..=1) if world.rng.u8(..4) == 0 => {
            Pattern::Default(*name, Value::Atom(world.rng.usize(..2)))
        }
        ([name], 0..=1) => Pattern::Capture(*name),
        ([first, rest @ ..], 0..=1) => Pattern::And(Box::new([
            generate(world, &[*first], 0, None, all),
            generate(world, rest, 0, None, all),
        ])),
        (_, 2..=4) => Pattern::Or(Box::new([
            generate(world, names, below, recursion, all),
            generate(world, names, below, recursion, all),
        ])),
        (_, 5) => Pattern::And(Box::new([
            generate(world, front, below, recursion, all),
            generate(world, back, below, recursion, all),
        ])),
        (_, 6..=7) => Pattern::Pair(Box::new([part(world, front), part(world, back)])),
        (_, 8..=9) => Pattern::Pair(Box::new([part(world, front), part(world, names)])),
        (_, 10) => Pattern::Element(Box::new([
            part(world, front),
            part(world, back),
            part(world, front),
        ])),
        _ => Pattern::Field(world.rng.usize(..2), Box::new(part(world, names))),
    }
}

/// The thesis's ⊕.
fn combine(mut left: Bindings, right: Bindings) -> Bindings {
    for (name, second) in right {
        let combined = left.remove(&name).map_or(second.clone(), |first| {
            Value::Pair(Box::new([first, second]))
        });
        left.insert(name, combined);
    }
    left
}

/// Figure 6.1.
fn matches(world: &World, whole: &Pattern, pattern: &Pattern, value: &Value) -> Option<Bindings> {
    let on = |pattern, value| matches(world, whole, pattern, value);
    match (pattern, value) {
        (Pattern::Type(tree), _) => world.holds(tree, value).then(Bindings::new),
        (Pattern::Capture(name), _) => Some([(*name, value.clone())].into()),
        (Pattern::Default(name, constant), _) => Some([(*name, constant.clone())].into()),
        (Pattern::Or(sides), _) => on(&sides[0], value).or_else(|| on(&sides[1], value)),
        (Pattern::And(sides), _) => Some(combine(on(&sides[0], value)?, on(&sides[1], value)?)),
        (Pattern::Pair(sides), Value::Pair(parts)) => Some(combine(
            on(&sides[0], &parts[0])?,
            on(&sides[1], &parts[1])?,
        )),
        (Pattern::Element(sides), Value::Element(parts)) => Some(combine(
            on(&sides[0], &parts[0])?,
            combine(on(&sides[1], &parts[1])?, on(&sides[2], &parts[2])?),
        )),
        (Pattern::Field(index, inner), Value::Record(fields)) => {
            on(inner, &fields.iter().find(|field| field.0 == *index)?.1)
        }
        (Pattern::Again, _) => on(whole, value),
        _ => None,
    }
}

/// A value that follows the outline of a pattern.
fn value_for(world: &mut World, whole: &Pattern, pattern: &Pattern, depth: u32) -> Value {
    let below = depth.saturating_sub(1);
    match pattern {
        _ if depth == 0 || world.rng.u8(..20) == 0 => world.value(1),
        Pattern::Type(tree) => world.value_like(tree, 2),
        Pattern::Or(sides) | Pattern::And(sides) => {
            let side = world.rng.usize(..2);
            value_for(world, whole, &sides[side], depth)
        }
        Pattern::Pair(sides) => Value::Pair(Box::new(
            sides
                .each_ref()
                .map(|side| value_for(world, whole, side, below)),
        )),
        Pattern::Element(parts) => Value::Element(Box::new(
            parts
                .each_ref()
                .map(|part| value_for(world, whole, part, below)),
        )),
        Pattern::Field(index, inner) => {
            Value::Record(vec![(*index, value_for(world, whole, inner, below))])
        }
        Pattern::Again => value_for(world, whole, whole, depth),
        _ => world.value(1),
    }
}

/// A value as a type: the model's only float stands for all of them.
fn as_type(value: &Value) -> String {
    value.to_string().replace("0.5", "Float")
}

#[test]
fn matching_follows_the_semantics_and_captures_are_typed_exactly() {
    let mut matched = 0;
    let mut ill_formed = 0;
    for seed in 0..600 {
        let mut world = World::new(seed, false);
        let names = &ALL[..1 + seed as usize % 2];
        let branches: Vec<Pattern> = (0..2)
            .map(|_| generate(&mut world, names, 4, None, names))
            .collect();
        let values: Vec<Value> = (0..12)
            .map(|index| value_for(&mut world, &branches[index % 2], &branches[index % 2], 5))
            .collect();
        let wider = world.tree(3);
        let outcome = |value: &Value| {
            let first = branches
                .iter()
                .enumerate()
                .find_map(|(index, branch)| Some((index, matches(&world, branch, branch, value)?)));
            first.map_or("`none".to_owned(), |(index, bindings)| {
                format!(
                    "({index}, [ {} ])",
                    bindings
                        .values()
                        .map(Value::to_string)
                        .collect::<Vec<_>>()
                        .join(" ")
                )
            })
        };
        let list = names
            .iter()
            .map(char::to_string)
            .collect::<Vec<_>>()
            .join(" ");
        let cases: String = branches
            .iter()
            .enumerate()
            .map(|(index, branch)| format!("| (P where P = {branch}) -> ({index}, [ {list} ])\n"))
            .collect();
        let declarations = world.declarations();
        let exact = values.iter().map(as_type).collect::<Vec<_>>().join(" | ");
        // The static type changes the automaton, so try none, the tightest, and one in between.
        let mut source = declarations.clone();
        for domain in [
            "Any".to_owned(),
            exact.clone(),
            format!("{exact} | {wider}"),
        ] {
            source += &format!(";; let f ({domain} -> Any)\n{cases}| _ -> `none;;\n");
            source.extend(
                values
                    .iter()
                    .map(|value| format!("f {value} = {};;\n", outcome(value))),
            );
        }
        let report = run(&source);
        // A variable that only the recursion binds is bound nowhere.
        if crate::first_error(&report).is_some_and(|error| {
            error.code.as_str() == "unbound" || error.message.contains("not bound by every")
        }) {
            ill_formed += 1;
            continue;
        }
        assert!(report.ok, "{source}\n{:?}", crate::first_error(&report));
        for answer in report.results.iter().filter(|answer| answer.name.is_none()) {
            assert_eq!(
                answer.value.as_deref(),
                Some("`true"),
                "line {} of\n{source}",
                answer.span.line
            );
        }
        let captured: Vec<Bindings> = values
            .iter()
            .filter_map(|value| matches(&world, &branches[0], &branches[0], value))
            .collect();
        matched += captured.len();
        for answer in run_clean(&format!(
            "{declarations}#captures {exact} with (P where P = {})",
            branches[0]
        ))
        .results
        {
            let name = answer.name.unwrap().chars().next().unwrap();
            let expected: String = captured
                .iter()
                .map(|bindings| format!(" | {}", as_type(&bindings[&name])))
                .collect();
            let question = format!(
                "{declarations}#check ( {}) == Empty{expected}",
                answer.type_.unwrap()
            );
            assert_eq!(
                crate::verdicts(&question),
                [true],
                "{name} in {}\n{question}",
                branches[0]
            );
        }
    }
    assert!(
        matched > 2000 && ill_formed < 150,
        "{matched} matched, {ill_formed} ill-formed"
    );
}
