//! Ordinary programs take little work on types, and what is shown of their types is short.

use crate::harness::{errors, evaluate, evaluate_within};
use fastrand::Rng;
use setwise_engine::{Limits, Mode};

/// A quarter of the default.
const LITTLE_WORK: u64 = 50_000_000;

/// The template for each number below `count`, with that number in the place of `#`.
fn each(template: &str, count: usize) -> String {
    (0..count)
        .map(|index| template.replace('#', &index.to_string()) + " ")
        .collect()
}

fn assert_is_cheap(source: &str) {
    let mut limits = Limits::default();
    limits.type_work = LITTLE_WORK;
    let report = evaluate_within(source, Mode::Run, limits);
    assert_eq!(
        errors(&report).next().map(|error| &error.message),
        None,
        "{source}"
    );
}

#[test]
fn forty_conditional_changes_of_one_value_are_cheap() {
    let numbers = format!("{{ {} }}", each("a#=Int", 40));
    let options = format!("{{ {} }}", each("a#=?1", 40));
    let children = format!("<a>[ {} ]", each("<t#>[]?", 40));
    let families = [
        [&numbers, "given", "v + { a#=0 }"],
        [&options, "{}", "v + { a#=1 }"],
        [&options, "given", "v \\ a#"],
        ["String", "given", "v @ \" -#\""],
        ["String", "\"run\"", "v @ \" -#\""],
        ["String", "\"x\"", "\"#(\" @ v @ \")\""],
        ["{ s=String }", "{ s=\"x\" }", "v + { s=(v.s @ \"#\") }"],
        [
            "(String, String)",
            "(\"x\", \"y\")",
            "(let (p, q) = v in (p @ \"#\", q))",
        ],
        [&children, "<a>[]", "(let <a>c = v in <a>[ !c <t#>[] ])"],
    ];
    for [type_, start, change] in families {
        let steps = each(&format!("let v = if b then {change} else v in"), 40);
        assert_is_cheap(&format!(
            "let f (b : Bool, given : {type_}) : {type_} = let v = {start} in {steps} v"
        ));
    }
}

#[test]
fn a_pattern_that_takes_children_in_any_order_is_cheap() {
    let items = each("| <t#>String", 11);
    let pattern = each("& [ _* <t#>s# _* ]", 11);
    let all = each("s#", 11);
    assert_is_cheap(&format!(
        "let f ([ (Empty {items})* ] -> [ String* ]) _ {pattern} -> [ {all} ] | _ -> []"
    ));
}

#[test]
fn a_join_takes_steps_in_proportion_to_its_input() {
    let source = "let down (Int -> [ Int* ]) 0 -> [] | n -> (n, down (n - 1))
        let rows = map down 3000 with n -> <row>[ { id=n } ];;
        count (select x from x in down 3000, y in rows/_ where y.id = x)";
    let mut limits = Limits::default();
    limits.steps = 200_000;
    let report = evaluate_within(source, Mode::Run, limits);
    assert_eq!(errors(&report).next().map(|error| &error.message), None);
    assert_eq!(report.results[2].value.as_deref(), Some("3000"));
}

/// A change to a small value, and the type of the result when it is written out.
fn chain_and_its_type(rng: &mut Rng) -> (String, String) {
    let is_sequence = rng.bool();
    let mut program = if is_sequence {
        "let v = [] in "
    } else {
        "let v = {} in "
    }
    .to_owned();
    let mut values = vec![if is_sequence { "[]" } else { "{}" }.to_owned()];
    for _ in 0..5 {
        let change = if is_sequence {
            *rng.choice(&["v @ [ 1 ]", "v @ [ 1 2 ]", "[ 2 ] @ v", "v @ [ 2 1 ]"])
                .unwrap()
        } else {
            *rng.choice(&[
                "v + { a=1 }",
                "v + { a=2 b=1 }",
                "v + { c=1 }",
                "v \\ a",
                "v + { b=[ 1 ] }",
            ])
            .unwrap()
        };
        program += &format!("let v = if b then {change} else v in ");
        let changed: Vec<String> = values
            .iter()
            .map(|value| format!("({})", change.replace('v', value)))
            .collect();
        values.extend(changed);
    }
    let report = evaluate(&values.join(";;"), Mode::Run);
    let singletons: Vec<&str> = report
        .results
        .iter()
        .map(|answer| answer.value.as_deref().unwrap())
        .collect();
    (program + "v", singletons.join(" | "))
}

#[test]
fn a_compacted_union_holds_exactly_the_values_that_can_come_out() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..150 {
        let (program, values) = chain_and_its_type(&mut rng);
        let report = evaluate(&format!("let b : Bool = `true in {program}"), Mode::Check);
        let type_ = report.results[0].type_.as_ref().unwrap();
        assert_eq!(
            crate::verdicts(&format!("#check ({type_}) == {values}")),
            [true],
            "{program}\n{type_}"
        );
    }
}

#[test]
fn a_long_type_comes_with_a_short_supertype() {
    let numbers: String = (0..1000u64)
        .map(|index| format!("{} ", index.pow(3) % 100))
        .collect();
    let sources = [
        format!("select x from x in [ {numbers} ] where x >> (50 : Int)"),
        format!("[ {} ]", each("{ id=# name=\"n#\" }", 150)),
        format!("<list>[ {} ]", each("<t# k=`a#>[ 'x' # ]", 100)),
        format!("{{ {} }}", each("field#=(#, \"#\")", 100)),
        format!("fun ({} Char -> 0) _ -> raise 0", each("# -> `a# ;", 100)),
    ];
    for source in sources {
        let answer = evaluate(&source, Mode::Check).results.remove(0);
        let exact = answer.type_.unwrap();
        let short = answer.supertype.unwrap();
        assert!(
            exact.len() < 10_000 && short.lines().count() <= 6 && short != "Any",
            "{exact}\n{short}"
        );
        assert_eq!(
            crate::verdicts(&format!("#check ({exact}) <= ({short})")),
            [true],
            "{short}"
        );
    }
    assert_eq!(
        evaluate("[ 1 2 3 ]", Mode::Check).results[0].supertype,
        None
    );
}
