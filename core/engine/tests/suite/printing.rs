//! What is printed parses back, and is as short as a person would write it.

use crate::model::World;
use crate::{run_clean, verdicts};
use fastrand::Rng;

fn printed(source: &str) -> String {
    run_clean(source).results.pop().unwrap().type_.unwrap()
}

/// Each type is printed as `#type` chooses, from its meaning alone, and from its writing.
fn assert_round_trips(declarations: &str, written: &[String]) {
    for template in ["#type TYPE", "#accept TYPE", "#typeof (raise 0 : TYPE)"] {
        let questions: String = written
            .iter()
            .map(|type_| template.replace("TYPE", type_) + ";;\n")
            .collect();
        let report = run_clean(&format!("{declarations}{questions}"));
        for (answer, type_) in report.results.iter().zip(written) {
            let question = format!(
                "{declarations}#check ( {}) == {type_}",
                answer.type_.as_ref().unwrap()
            );
            assert_eq!(verdicts(&question), [true], "{question}");
        }
    }
}

fn length(text: &str) -> usize {
    text.chars()
        .filter(|character| !character.is_whitespace())
        .count()
}

#[test]
fn a_type_that_was_written_prints_no_longer_than_it_was_written() {
    for seed in 0..300 {
        let mut world = World::new(seed, true);
        let sequence = format!("[ {} ]", regex(&mut Rng::with_seed(seed), 4));
        let tree = world.tree(4).to_string();
        let declarations = world.declarations();
        for (template, written) in [
            ("#type TYPE", &sequence),
            ("(raise 0 : TYPE)", &sequence),
            ("(raise 0 : TYPE)", &tree),
        ] {
            let source = format!("{declarations};; {}", template.replace("TYPE", written));
            let shown = crate::harness::evaluate(&source, setwise_engine::Mode::Check)
                .results
                .pop()
                .unwrap()
                .type_
                .unwrap();
            assert!(length(&shown) <= length(written), "{written}\n{shown}");
        }
    }
}

#[test]
fn generated_types_round_trip() {
    for seed in 0..300 {
        let mut world = World::new(seed, true);
        let dialect = if seed % 5 == 0 {
            "#dialect thesis;; namespace \"urn:default\";;"
        } else {
            ""
        };
        let written: Vec<String> = (0..4).map(|_| world.tree(4).to_string()).collect();
        assert_round_trips(&format!("{dialect}{}", world.declarations()), &written);
    }
}

pub(crate) fn regex(rng: &mut Rng, depth: u32) -> String {
    match if depth == 0 { 0 } else { rng.u8(..9) } {
        0..=1 => [
            "Int",
            "Char",
            "'a'",
            "'ab'",
            "( *--0)",
            "1",
            "`a",
            "<b>[]",
            "_",
            "(1,2)",
            "(Int -> Int)",
        ][rng.usize(..11)]
        .to_owned(),
        2..=4 => format!("{} {}", regex(rng, depth - 1), regex(rng, depth - 1)),
        5 => format!("({} | {})", regex(rng, depth - 1), regex(rng, depth - 1)),
        _ => format!(
            "({}){}",
            regex(rng, depth - 1),
            rng.choice(["*", "+", "?"]).unwrap()
        ),
    }
}

#[test]
fn generated_sequence_types_round_trip() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let left = regex(&mut rng, 4);
        let right = regex(&mut rng, 3);
        let written =
            ["|", "&", "\\"].map(|operator| format!("([ {left} ] {operator} [ {right} ])"));
        assert_round_trips("", &written);
        assert_round_trips("", &[format!("[ {left} ]")]);
    }
}

#[test]
fn generated_values_round_trip() {
    let mut world = World::new(7, false);
    let values: Vec<String> = (0..500).map(|_| world.value(4).to_string()).collect();
    let report = run_clean(&values.join(";;\n"));
    let comparison = |(answer, written): (&setwise_engine::Answer, &String)| {
        format!("({}) = {written};;\n", answer.value.as_ref().unwrap())
    };
    for answer in run_clean(
        &report
            .results
            .iter()
            .zip(&values)
            .map(comparison)
            .collect::<String>(),
    )
    .results
    {
        assert_eq!(
            answer.value.as_deref(),
            Some("`true"),
            "{}",
            values[answer.span.line as usize - 1]
        );
    }
}

#[test]
fn a_simple_type_is_found_again_from_its_meaning_alone() {
    let types = [
        "[ Int* ]",
        "[ Int+ ]",
        "[ Int? ]",
        "[]",
        "[ Int* Char+ ]",
        "[ Int? Char? Atom? ]",
        "[ Int? Char? Int? ]",
        "[ 3? 1? 4? 1? 5? ]",
        "[ (1 2)? 3? (1 2)? ]",
        "Int | String",
        "[ (Int Char)* ]",
        "[ (Int | Char)* ]",
        "[ (Int Char?)* ]",
        "[ (Int* Char)* ]",
        "[ (Int+ Char)+ ]",
        "[ Any* 'a' Any Any ]",
        "[ 1 'abc' Int* ]",
        "[ (1--9)+ ]",
        "[ [ Int* ]* ]",
        "\"abc\"",
        "\"bed\" | \"red\"",
        "String",
        "Bool",
        "Any",
        "Empty",
        "Any \\ Int",
        "Any \\ (Int | Char)",
        "Int \\ 0",
        "Atom \\ `a",
        "Char \\ 'a'",
        "*--0",
        "( *--0,1--*)",
        "1 | 3--5",
        "(Int,Char,Atom)",
        "Int -> Int -> Int",
        "(Int -> Int) -> Int",
        "(Int -> Int) & (Bool -> Bool)",
        "(Int -> Int) \\ (0 -> 0)",
        "{ a=Int b=?String }",
        "{ a=Int .. }",
        "{}",
        "{ _=Int }",
        "{ .. } \\ {}",
        "<a href=String ..>[ (Char | <b>[])* ]",
        "<_ ..>Any",
        "AnyXml",
        "ref Int",
        "ref [ (ref Int)* ]",
        "(String,String)",
        "(Int,String)",
        "[ Int Int+ ]",
        "Latin1",
        "X1 where X1 = Int | (X1,X1)",
        "\"é\\n\\\"\"",
        "`xml:lang | `xsd:*",
    ];
    let wrong: Vec<_> = types
        .iter()
        .map(|type_| (type_, printed(&format!("#accept {type_}"))))
        .filter(|(written, shown)| *written != shown)
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn redundant_parts_are_merged_or_dropped() {
    for (written, shown) in [
        ("(`ok,1--5) | (`ok,6--9)", "(`ok,1--9)"),
        ("(1,2) | (Int,Int)", "(Int,Int)"),
        ("(Bool,Bool) \\ (`true,Bool)", "(`false,Bool)"),
        ("(1,1) | (1,2) | (2,1) | (2,2)", "(1--2,1--2)"),
        ("{} | { a=Int }", "{ a=?Int }"),
        ("(Int -> Int) & (0 -> Any)", "Int -> Int"),
        ("[ Int* Int ] | []", "[ Int* ]"),
        ("[ (Int* Char*)* ]", "[ (Int | Char)* ]"),
        ("X where X = `nil | (Int, X)", "[ Int* ]"),
        ("(Int, Empty) | Char", "Char"),
        ("Any \\ (Any \\ (Int,Int))", "(Int,Int)"),
        ("('a', ('b', `nil))", "\"ab\""),
    ] {
        assert_eq!(printed(&format!("#type {written}")), shown);
    }
}

#[test]
fn declared_names_are_reused_until_they_are_shadowed() {
    let tree = "type Leaf = <leaf>[] type Node = <node>[ Tree* ] type Tree = Leaf | Node;;";
    assert_eq!(
        printed(&format!("{tree} #type [ (Node | <leaf>[])+ ]")),
        "[ Tree+ ]"
    );
    assert_eq!(
        printed(&format!("{tree} #type Tree \\ Leaf | Int")),
        "Int | Node"
    );
    assert_eq!(printed(&format!("{tree} #type Tree")), "Leaf | Node");
    assert_eq!(
        printed("type A = (1,2);; let x = 0;; type A = Char;; #type [ (1,2) ]"),
        "[ (1,2) ]"
    );
    assert_round_trips(
        "type Int = `a type String = 0 type X1 = `b;;",
        &[
            "[ ( *--*) [ PCDATA ] ]".to_owned(),
            "(X where X = 0 | (X,X))".to_owned(),
        ],
    );
}

#[test]
fn long_types_are_broken_into_lines() {
    let members: Vec<String> = (0..12)
        .map(|index| format!("<tag{index} name=String>[ Int* ]"))
        .collect();
    let text = printed(&format!("#type {}", members.join(" | ")));
    assert_eq!(text.lines().count(), 12);
    assert!(
        printed(&format!("#type [ {} ]", "1 22 333 ".repeat(100)))
            .lines()
            .all(|line| line.len() <= 74)
    );
}

#[test]
fn a_witness_too_large_to_spell_out_is_shared_and_still_parses_both_ways() {
    let definitions: String = (1..=100)
        .map(|level| format!("type A{level} = (A{0}, A{0})\n", level - 1))
        .collect();
    let prelude = format!("type A0 = 1\n{definitions};;");
    let witness = run_clean(&format!("{prelude} #sample A100"))
        .results
        .pop()
        .unwrap()
        .value
        .unwrap();
    assert!(witness.len() < 10_000);
    assert_eq!(
        verdicts(&format!(
            "{prelude} #check {witness} == A100;; #typeof {witness} : A100"
        )),
        [true]
    );
}
