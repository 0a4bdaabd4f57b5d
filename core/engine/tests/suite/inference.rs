//! Functions without annotations: how their types read, and that nothing is lost by trusting them.

use crate::fixes::applied;
use crate::harness::{Failures, errors, evaluate};
use crate::polymorphism::{Generator, assert_safe};
use crate::{repository, run_clean};
use setwise_engine::{Code, Mode};

fn functions() -> String {
    std::fs::read_to_string(repository().join("tests/inferred/functions.cd")).unwrap()
}

#[test]
fn inferred_types_read_as_their_snapshot() {
    let report = run_clean(&functions());
    assert!(report.diagnostics.is_empty());
    let text: String = report
        .results
        .iter()
        .map(|answer| {
            format!(
                "{} : {}\n",
                answer.name.as_ref().unwrap(),
                answer.type_.as_ref().unwrap()
            )
        })
        .collect();
    insta::with_settings!({ snapshot_path => repository().join("tests/inferred"), prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!("functions", text);
    });
}

#[test]
fn writing_an_inferred_type_into_the_program_keeps_it() {
    let mut source = functions();
    let inferred = run_clean(&source).results;
    for answer in inferred.iter().rev() {
        source = applied(&source, answer.annotation.as_ref().unwrap());
    }
    let declared = run_clean(&source).results;
    assert_eq!(declared.len(), inferred.len());
    for (before, after) in inferred.iter().zip(&declared) {
        assert!(after.annotation.is_none());
        let [before, after] = [before, after].map(|answer| answer.type_.as_ref().unwrap());
        let question = format!("#check ( {before} ) == ( {after} )");
        assert_eq!(
            run_clean(&question).results[0].holds,
            Some(true),
            "{question}"
        );
    }
}

/// The library of the test of polymorphism, with its annotations erased.
const ERASED: &str = "
let id x = x;;
let always x _ = x;;
let couple x y = (x, y);;
let first p = match p with (x, _) -> x;;
let pick x y = if x is Int then y else x;;
let apply f x = f x;;
let twice f x = f (f x);;
let each f l = match l with [] -> [] | (x, rest) -> (f x, each f rest);;
let numbers l = transform l with n & Int -> [ n ];;
let even x = match x with n & Int -> n mod 2 = 0 | other -> other;;
let flip x = match x with n & Int -> 1 - n | c & Char -> c;;
let next n = n + 1;;
let code c = int_of_char c;;
let cell (x : 'a) = ref 'a x;;
let fresh _ : ref [ 'a* ] = ref [ 'a* ] [];;
let put r x = r := x;;
let swapper (x : 'a) = let r = ref 'a x in fun y -> let old = !r in r := y; old;;
let through (x : 'a) = let r = ref 'a x in r := x; !r;;
";

#[test]
fn programs_without_annotations_never_get_stuck_and_stay_within_their_types() {
    let mut failures = Failures::default();
    let mut members = 0;
    let mut inferred = 0;
    for seed in 0..60 {
        let mut source = ERASED.to_owned();
        let mut generator = Generator::new(seed);
        generator.forms.extend([
            "(fun % -> $)",
            "(fun % -> $)",
            "(fun % -> $)",
            "(fun (%, _) -> $)",
            "(fun % -> if % is Int then % + 1 else $)",
            "(fun % -> match % with [] -> 0 | _ -> $)",
        ]);
        generator.extend(&mut source, 30, &mut failures);
        members += assert_safe(&source, &mut failures);
        inferred += source.matches("(fun v").count();
    }
    failures.finish();
    assert!(
        members > 150 && inferred > 100,
        "{members} members, {inferred} inferred"
    );
}

/// Functions of 30 lines, each of which doubles the work of a search without bounds.
#[test]
fn a_hard_function_gets_a_type_or_a_request_for_one() {
    let lines = |line: &dyn Fn(usize) -> String| (1..30).map(line).collect::<String>();
    let programs = [
        format!(
            "let f r =\n{} 0",
            lines(&|n| format!("(if r.a{n} is Int then 1 else 2) +\n"))
        ),
        format!(
            "let f {} = [\n{} ]",
            lines(&|n| format!("x{n} ")),
            lines(&|n| format!("(x{n} is Int)\n"))
        ),
        format!(
            "let f g x0 =\n{} x29",
            lines(&|n| format!("let x{n} = g x{} in\n", n - 1))
        ),
        format!(
            "let f x0 =\n{} x29",
            lines(&|n| format!("let x{n} = x{0} x{0} in\n", n - 1))
        ),
        format!(
            "let f x = let g0 y = (y, x) in\n{} 0",
            lines(&|n| format!("let g{n} y = g{0} (g{0} y) in\n", n - 1))
        ),
        format!(
            "let f x =\n{} x",
            lines(&|n| format!("let g{n} y{n} = if y{n} is Int then x else\n"))
        ) + &lines(&|n| format!(" in g{} x", 30 - n)),
        format!(
            "let f t = match t with `leaf -> 0\n{}",
            lines(&|n| format!("| (`k{n}, a, b) -> (f a, f b, {n})\n"))
        ),
    ];
    for source in programs {
        let report = evaluate(&source, Mode::Check);
        for error in errors(&report) {
            let is_request =
                error.code == Code::Type && error.message.contains("needs an annotation");
            assert!(is_request, "{source}\n{}", error.message);
        }
        assert!(!report.ok || report.results[0].type_.is_some());
    }
}
