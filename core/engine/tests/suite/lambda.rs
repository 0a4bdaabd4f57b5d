//! The theorems of the calculi `bcd` and `gradual`, on generated types and programs.

use fastrand::Rng;
use setwise_engine::{Calculus, Code, Files, Mode, Options, Report};

pub(crate) fn submit(calculus: Calculus, source: &str, mode: Mode) -> Report {
    let mut options = Options::default();
    options.calculus = calculus;
    crate::submit(source, mode, Files::default(), &options)
}

pub(crate) fn verdicts(source: &str) -> Vec<bool> {
    submit(Calculus::Bcd, source, Mode::Run)
        .results
        .iter()
        .map(|answer| answer.holds.unwrap())
        .collect()
}

fn meet(rng: &mut Rng, depth: usize) -> String {
    match rng.u8(..if depth == 0 { 1 } else { 5 }) {
        0 => rng.u8(..2).to_string(),
        1 => format!("({} & {})", meet(rng, depth - 1), meet(rng, depth - 1)),
        _ => format!("({} -> {})", meet(rng, depth - 1), meet(rng, depth - 1)),
    }
}

/// A term of `bcd`, in which `bound` variables are in scope. It may get stuck or never end.
pub(crate) fn untyped_term(rng: &mut Rng, bound: usize, depth: usize) -> String {
    let choice = rng.u8(..if depth == 0 { 3 } else { 12 });
    let mut part = |bound| untyped_term(rng, bound, depth - 1);
    match choice {
        ..2 if bound > 0 => format!("x{}", rng.usize(..bound)),
        ..3 => format!("({})", rng.i8(-1..3)),
        3..6 => format!("(λx{bound}. {})", part(bound + 1)),
        6 => format!("({} {})", part(bound), part(bound)),
        7 | 8 => format!("((λx{bound}. {}) {})", part(bound + 1), part(bound)),
        9 => format!("(let x{bound} = {} in {})", part(bound), part(bound + 1)),
        10 => format!(
            "(if {} then {} else {})",
            part(bound),
            part(bound),
            part(bound)
        ),
        _ => {
            let [left, right] = [part(bound), part(bound)];
            format!(
                "({left} {} {right})",
                rng.choice(["+", "-", "*", "<"]).unwrap()
            )
        }
    }
}

/// Runs a program with few steps to spend, since a generated one may never end.
pub(crate) fn run_briefly(calculus: Calculus, source: &str) -> Report {
    let mut options = Options::default();
    options.calculus = calculus;
    options.limits.steps = 5000;
    crate::submit(source, Mode::Run, Files::default(), &options)
}

/// A question asked of every two of some types, as a table.
pub(crate) fn relation(
    types: &[String],
    ask: impl Fn(&str, &str) -> String,
    answer: fn(&str) -> Vec<bool>,
) -> Vec<Vec<bool>> {
    let questions: Vec<String> = types
        .iter()
        .flat_map(|left| types.iter().map(|right| ask(left, right)))
        .collect();
    answer(&questions.join("\n"))
        .chunks(types.len())
        .map(<[bool]>::to_vec)
        .collect()
}

#[test]
fn subtyping_is_a_preorder_inside_semantic_subtyping_and_respects_consistency() {
    let mut rng = Rng::with_seed(7);
    let mut types: Vec<String> = (0..40).map(|index| meet(&mut rng, 1 + index % 3)).collect();
    types.extend(
        (0..24)
            .map(|index| format!("({} & {})", types[index], types[rng.usize(..40)]))
            .collect::<Vec<_>>(),
    );
    let check = |left: &str, right: &str| format!("#check {left} <= {right}");
    let below = relation(&types, check, verdicts);
    let semantic = relation(&types, check, crate::verdicts);
    let consistent = relation(
        &types,
        |left, right| format!("#consistent {left} ~ {right}"),
        verdicts,
    );
    let pairs: Vec<(usize, usize)> = (0..64 * 64)
        .map(|cell| (cell / 64, cell % 64))
        .filter(|&(a, b)| below[a][b])
        .collect();
    assert!(
        (0..64).all(|a| below[a][a]) && pairs.len() > 200,
        "{}",
        pairs.len()
    );
    for &(a, c) in &pairs {
        assert!(semantic[a][c], "{} {}", types[a], types[c]);
        for &(b, d) in &pairs {
            assert!(
                (c != b || below[a][d]) && (!consistent[a][b] || consistent[c][d]),
                "{:?}",
                [a, b, c, d].map(|index| &types[index])
            );
        }
    }
}

/// A simply typed term, of type `Int` or else `Int -> Int`, so that it terminates.
fn terminating(rng: &mut Rng, is_function: bool, depth: usize) -> String {
    match (is_function, rng.u8(..if depth == 0 { 1 } else { 4 })) {
        (true, 0) => "f".to_owned(),
        (true, _) => format!("(λx. {})", terminating(rng, false, depth - 1)),
        (_, 0) => rng.choice(["x", "x", "0", "1"]).unwrap().to_owned(),
        (_, 1) => format!(
            "(if {} then {} else {})",
            terminating(rng, false, depth - 1),
            terminating(rng, false, depth - 1),
            terminating(rng, false, 0)
        ),
        _ => format!(
            "({} {})",
            terminating(rng, true, depth - 1),
            terminating(rng, false, depth - 1)
        ),
    }
}

#[test]
fn two_meanings_of_a_term_have_a_well_formed_meet_that_is_one_too() {
    let mut rng = Rng::with_seed(8);
    let mut count = 0;
    for _ in 0..150 {
        let term = format!("λf x. {}", terminating(&mut rng, false, 3));
        let entry = |_| {
            format!(
                "({{0 ↦ {}, {} ↦ {}}} -> {} -> {})",
                rng.u8(..2),
                rng.u8(1..3),
                rng.u8(..2),
                rng.u8(..2),
                rng.u8(..2)
            )
        };
        let mut members: Vec<String> = (0..10).map(entry).collect();
        let mut holds = verdicts(
            &members
                .iter()
                .map(|type_| format!("#member {term} : {type_}\n"))
                .collect::<String>(),
        )
        .into_iter();
        members.retain(|_| holds.next().unwrap());
        for pair in members.windows(2) {
            let both = pair.join(" & ");
            assert_eq!(
                verdicts(&format!("#wf {both}\n#member {term} : {both}")),
                [true, true],
                "{term} : {both}"
            );
            count += 1;
        }
    }
    assert!(count > 200, "{count}");
}

/// A type, and a less precise one.
pub(crate) fn gradual_type(rng: &mut Rng, depth: usize) -> [String; 2] {
    let [precise, loose] = match rng.u8(..if depth == 0 { 4 } else { 7 }) {
        choice @ ..4 => [["Int", "Int", "Bool", "?"][usize::from(choice)]; 2].map(str::to_owned),
        _ => {
            let domain = gradual_type(rng, depth - 1);
            let result = gradual_type(rng, depth - 1);
            [0, 1].map(|side| format!("({} -> {})", domain[side], result[side]))
        }
    };
    [
        precise,
        if rng.u8(..4) == 0 {
            "?".to_owned()
        } else {
            loose
        },
    ]
}

/// A program, and the same with less precise annotations. Casts through `?` make most of them well typed.
pub(crate) fn gradual_program(rng: &mut Rng, depth: usize) -> [String; 2] {
    if depth == 0 {
        return [rng
            .choice(["x", "x", "1", "2", "true", "(fun y -> y)"])
            .unwrap(); 2]
            .map(str::to_owned);
    }
    let [a, b] = [0; 2].map(|_| gradual_program(rng, depth - 1));
    let [t, u] = [0; 2].map(|_| gradual_type(rng, 2));
    let choice = rng.u8(..8);
    [0, 1].map(
        |side| match (choice, &a[side], &b[side], &t[side], &u[side]) {
            (0, a, _, t, _) => format!("(({a} : ?) : {t})"),
            (1, a, _, t, _) => format!("(fun (x : {t}) -> {a})"),
            (2, a, b, t, u) => format!("((((fun (x : {t}) -> {a}) : ?) : {u} -> ?) ({b} : ?))"),
            (3, a, b, ..) => format!("((fun x -> {a}) {b})"),
            (4, a, b, ..) => format!("(let x = {a} in {b})"),
            (5, a, b, ..) => format!("(if 1 < 2 then {a} else ({b} : ?))"),
            (6, a, ..) => format!("(({a} : ?) + 1)"),
            (_, a, ..) => format!("(((fun x -> x) : ?) {a})"),
        },
    )
}

/// The constant that a program gives, "function", or its error and where that is.
fn outcome(semantics: &str, program: &str) -> Result<String, (Code, u32, String)> {
    let report = submit(
        Calculus::Gradual,
        &format!("#semantics {semantics};; let x = 0 in {program}"),
        Mode::Run,
    );
    if let Some(error) = crate::first_error(&report) {
        assert!(!error.message.contains("stuck"), "{program}");
        return Err((error.code, error.span.column, error.message.clone()));
    }
    let value = report.results[0].value.as_ref().unwrap();
    Ok(if value.contains("fun") {
        "function"
    } else {
        value
    }
    .to_owned())
}

#[test]
fn the_three_calculi_of_casts_agree_and_less_precision_changes_no_value() {
    let mut rng = Rng::with_seed(9);
    let mut values = 0;
    let mut blames = 0;
    for _ in 0..1500 {
        let [precise, loose] = gradual_program(&mut rng, 3);
        let expected = outcome("B", &precise);
        let loosened = outcome("B", &loose);
        assert_eq!(
            [outcome("C", &precise), outcome("S", &precise)],
            [expected.clone(), expected.clone()],
            "{precise}"
        );
        match expected {
            Ok(_) => values += usize::from(loosened == expected),
            Err((Code::Blame, ..)) => blames += 1,
            Err(_) => continue,
        }
        assert!(
            loosened == expected || expected.is_err() && !matches!(loosened, Err((Code::Type, ..))),
            "{precise}\n{loose}"
        );
    }
    assert!(
        values > 300 && blames > 300,
        "{values} values, {blames} blames"
    );
}

#[test]
fn casts_pile_up_in_the_blame_calculus_and_not_in_the_space_efficient_one() {
    let widest = |semantics: &str, count: usize| {
        let source = format!(
            "#semantics {semantics};; let rec f (n : Int) : Bool = if n = 0 then true else (f (n - 1) : ?) in f {count}"
        );
        let steps = submit(Calculus::Gradual, &source, Mode::Trace)
            .results
            .remove(0)
            .steps
            .unwrap();
        steps
            .iter()
            .map(|step| step.term.matches('⟨').count())
            .max()
            .unwrap()
    };
    assert!(widest("B", 40) > widest("B", 10) + 30);
    assert_eq!(widest("S", 40), widest("S", 10));
}

#[test]
fn a_run_shows_the_tables_that_it_used() {
    let report = submit(
        Calculus::Bcd,
        "let twice = λf x. f (f x);;\ntwice (λn. n * 2) 5",
        Mode::Run,
    );
    let expected = "twice was used at {{5 ↦ 10, 10 ↦ 20} ↦ {5 ↦ 20}}\nfun n -> n * 2 was used at {5 ↦ 10, 10 ↦ 20}";
    assert_eq!(report.results[1].note.as_deref(), Some(expected));
}

#[test]
fn damaged_and_deep_programs_get_located_errors() {
    let mut rng = Rng::with_seed(10);
    for (calculus, _, source, _) in crate::cases::cases()
        .into_iter()
        .filter(|case| case.0 != Calculus::Cduce && !case.2.contains("x x"))
    {
        for _ in 0..60 {
            let mut letters: Vec<char> = source.chars().collect();
            let position = rng.usize(..letters.len());
            letters.splice(
                position..letters.len().min(position + rng.usize(..4)),
                rng.choice(['(', ')', 'é', '#', '{', ':', '*', '\0']),
            );
            let report = submit(
                calculus,
                &letters.into_iter().collect::<String>(),
                Mode::Trace,
            );
            assert!(
                report
                    .diagnostics
                    .iter()
                    .all(|diagnostic| diagnostic.span.line >= 1 && !diagnostic.message.is_empty())
            );
        }
        let (start, chain) = if calculus == Calculus::Sequent {
            ("run ", "1 ")
        } else {
            ("", "1 + ")
        };
        for deep in ["(", chain, "λx. "] {
            assert_eq!(
                submit(
                    calculus,
                    &format!("{start}{}1", deep.repeat(2000)),
                    Mode::Run
                )
                .diagnostics[0]
                    .code,
                Code::Limit
            );
        }
    }
}

#[test]
fn a_step_names_the_branch_that_it_takes_even_if_both_are_one_term() {
    let report = submit(
        Calculus::Bcd,
        "(fun x -> if 0 then x else x) 1",
        Mode::Trace,
    );
    let reason = &report.results[0].steps.as_ref().unwrap()[1].reason;
    assert_eq!(
        reason,
        "the condition is ‘0’, so the second branch is taken"
    );
}

#[test]
fn a_step_does_not_let_a_binder_capture_a_recursive_function() {
    let source =
        "let rec f (x : Int) : Int = f x in (fun (g : Int -> Int) -> fun (f : Int) -> g f)";
    let report = submit(
        Calculus::Gradual,
        &format!("{source} (fun (y : Int) -> f y)"),
        Mode::Trace,
    );
    let last = report.results[0].steps.as_ref().unwrap().last().unwrap();
    let unfolded = "fun (x : Int) -> (let rec f : Int -> Int = fun (x : Int) -> f x in f) x";
    assert_eq!(
        last.term,
        format!("fun (f : Int) -> (fun (y : Int) -> ({unfolded}) y) f")
    );
}
