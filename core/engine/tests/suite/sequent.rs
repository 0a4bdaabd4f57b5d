//! The sequent calculi: worked examples with their steps, and proofs that must be refused.

use crate::first_error;
use setwise_engine::{Calculus, Code, Mode, Report};

const SIMPLE: &str = "atom A; atom B; const k1 : A; const k2 : A;";
const ARITHMETIC: &str = "def plus : nat -> nat -> nat := fun m n => rec m [n | x y. S y];
    theorem two : exists x:nat. x = 2 := (plus 1 1, refl);
    theorem p0 : exists x:nat. x = 1 := catch 'k (0, throw 'k (1, refl));";

fn trace(source: &str) -> Report {
    crate::lambda::submit(Calculus::Sequent, source, Mode::Trace)
}

/// The value of the last phrase, and the rules that led to it.
fn run(source: &str) -> (String, Vec<String>) {
    let mut report = trace(source);
    assert!(
        report.ok,
        "{source}\n{}",
        first_error(&report).unwrap().message
    );
    let last = report.results.pop().unwrap();
    (
        last.value.unwrap_or_default(),
        last.steps
            .unwrap_or_default()
            .into_iter()
            .map(|step| step.rule)
            .collect(),
    )
}

fn assert_run(source: &str, value: &str, counts: &[(&str, usize)]) {
    let (found, rules) = run(source);
    let counted: Vec<_> = counts
        .iter()
        .map(|&(rule, _)| (rule, rules.iter().filter(|other| *other == rule).count()))
        .collect();
    assert_eq!((&*found, &counted[..]), (value, counts), "{source}");
}

/// The theorems of countable and dependent choice, and `succ`.
fn choice() -> String {
    let source = crate::cases::cases()
        .into_iter()
        .find(|case| case.1.ends_with("dependent choice"))
        .unwrap()
        .2;
    source.split("\nrun ").next().unwrap().to_owned()
}

#[test]
fn strategies_differ_on_control_and_sharing() {
    let peirce =
        "theorem peirce : ((A -> B) -> A) -> A := fun a => mu 'k. <a || (fun b => mu _. <b || 'k>) :: 'k>;
        run peirce (fun c => mu 'j. <c || k1 :: mu~ _. <k2 || 'j>>);";
    assert_run(&format!("calculus cbv; {SIMPLE} {peirce}"), "k1", &[]);
    assert_run(&format!("calculus cbn; {SIMPLE} {peirce}"), "k2", &[]);
    let critical = "run <(mu _. <k1 || 'top> : A) || mu~ _. <k2 || 'top>> : A;";
    for (calculus, value, rule) in [
        ("cbn", "k2", "Let"),
        ("cbv", "k1", "Mu"),
        ("need", "k2", "Let"),
    ] {
        assert_eq!(
            run(&format!("calculus {calculus}; {SIMPLE} {critical}")),
            (value.to_owned(), vec![rule.to_owned()])
        );
    }
    let sharing = "<(mu 'j. <fun x => x || 'j> : A -> A) || mu~ f. <f || (f k1) :: 'top>> : A;";
    let by_need = "Let Force Catch Jump Restore Beta Let Force Catch Force Restore Beta Let Jump Restore Force Restore";
    assert_eq!(
        run(&format!("calculus need; {SIMPLE} run {sharing}"))
            .1
            .join(" "),
        by_need
    );
    assert_run(
        &format!("calculus cbn; {SIMPLE} run {sharing}"),
        "k1",
        &[("Mu", 3)],
    );
    let levels = run(&format!(
        "calculus cbn; {SIMPLE} machine <(fun a => a : A -> A) || k1 :: 'top> : A;"
    ))
    .1;
    assert_eq!(levels.join(" "), "Descend Descend Descend Beta Let");
    assert_run(
        &format!("calculus cbn; {SIMPLE} cps fun a => a : A -> A;"),
        "λk. k (λq. λe. (λa. e a) q)",
        &[],
    );
}

#[test]
fn arithmetic_runs_with_the_expected_steps() {
    let examples: [(_, _, &[_]); 7] = [
        (
            r"theorem em {P()} : P \/ ~P := catch 'k (inr (fun a => throw 'k (inl a)));
          run case em{0 = 0} of [a. (1, tt) | n. exfalso (n refl)] : exists i:nat. true;",
            "(1, tt)",
            &[("Case", 2)],
        ),
        ("eval plus 2 3;", "5", &[("Rec-S", 2), ("Rec-0", 1)]),
        (
            "theorem plus0 : forall n:nat. plus n 0 = n := fun n => fix {z. plus z 0 = z} n [refl | x a. a]; run plus0 2;",
            "refl",
            &[("Fix-S", 2), ("Fix-0", 1)],
        ),
        (
            "theorem sym : forall x y:nat. x = y -> y = x := fun x y e => subst {z. z = x} e refl; theorem apart : ~(0 = 1) := fun e => e; run sym 1 1 refl;",
            "refl",
            &[("Refl", 1)],
        ),
        (
            "theorem w : wit two = 2 := refl; eval wit two;",
            "2",
            &[("Wit", 1)],
        ),
        (
            r"pred Good := nu X(x := 0). x = x /\ X(S x); run p0;",
            "(1, refl)",
            &[],
        ),
        (
            "theorem d : pi a:(exists x:nat. x = 1). wit a = 1 := fun a => mu tp. <a || mu~ (x, b). <b || tp>>; run d (1, refl);",
            "refl",
            &[("Beta-nef", 1)],
        ),
    ];
    examples.into_iter().for_each(|(source, value, counts)| {
        assert_run(&format!("{ARITHMETIC} {source}"), value, counts)
    });
}

#[test]
fn choice_memoizes_and_backtracks() {
    let memoized =
        "run dest AC{nat, x y. y = S x} succ as (f, c) in (f 2, (f 2, tt)) : exists i j:nat. true;";
    assert_run(&(choice() + memoized), "(3, (3, tt))", &[("Cofix", 3)]);
    let dependent = "run dest DC{nat, x y. y = S x} succ 0 as (f, c) in (f 0, (f 1, (f 2, (f 3, tt)))) : exists i j k l:nat. true;";
    assert_run(
        &(choice() + dependent),
        "(0, (1, (2, (3, tt))))",
        &[("Cofix", 3)],
    );
    let sly = "theorem sly : forall x:nat. exists y:nat. true -> y = 1 := fun x => catch 'k (0, fun u => throw 'k (1, fun v => refl));
        run dest AC{nat, x y. true -> y = 1} sly as (f, c) in (f 0, c 0 tt) : exists y:nat. y = 1;";
    assert_run(&(choice() + sly), "(1, refl)", &[("Cofix", 1)]);
}

#[test]
fn the_paradox_and_its_disguises_are_refused() {
    let paradoxes = [
        "theorem bad : 1 = 0 := subst {z. z = 0} (prf p0) refl;",
        "eval wit p0;",
        "eval wit (let a = two in p0 : exists x:nat. x = 1);",
        "eval wit (catch 'k (0, fun u => throw 'k (1, fun v => refl)) : exists x:nat. true -> x = 1);",
        "eval wit (mu tp. <p0 || tp> : exists x:nat. x = 1);",
        "theorem d : pi a:(exists x:nat. x = 1). wit a = 1 := fun a => prf a; run d p0;",
    ];
    for paradox in paradoxes {
        let report = trace(&format!("{ARITHMETIC} {paradox}"));
        assert!(
            first_error(&report)
                .is_some_and(|error| error.code == Code::Type && error.message.contains("NEF")),
            "{paradox}"
        );
    }
    for lacking in [
        "calculus cbn; run tt;",
        "calculus dl; eval rec 0 [0 | x y. y];",
        "pred Loop := nu X(x := 0). X(x);",
    ] {
        assert_eq!(
            trace(lacking).diagnostics[0].code,
            Code::IllFormed,
            "{lacking}"
        );
    }
}

/// Whatever one change to a token does to these proofs, their statements stay false.
#[test]
fn no_mutation_proves_a_false_statement() {
    let attempts = [
        (
            "forall n:nat. plus n 1 = n",
            "fun n => fix { z . plus z 0 = z } n [ refl | x a . a ]",
        ),
        (
            "forall x y:nat. x = y -> S y = x",
            "fun x y e => subst { z . z = x } e refl",
        ),
        (
            "0 = 1",
            "dest p0 as ( x , a ) in subst { z . z = x } a ( catch 'k refl )",
        ),
        (
            "nu X(z := 0). z = 0 /\\ X(S z)",
            "cofix { X z . z = z /\\ X ( S z ) } 0 [ x a . ( refl , a ( S x ) ) ]",
        ),
    ];
    for (statement, proof) in attempts {
        let tokens: Vec<&str> = proof.split(' ').collect();
        for (position, other) in (0..tokens.len()).flat_map(|position| {
            [
                "",
                "0",
                "1",
                "x",
                "z",
                "a",
                "refl",
                "two",
                "(S z)",
                "(prf two)",
                ")",
            ]
            .map(|other| (position, other))
        }) {
            let mutant = [&tokens[..position], &[other], &tokens[position + 1..]]
                .concat()
                .join(" ");
            assert!(
                !trace(&format!(
                    "{ARITHMETIC} theorem no : {statement} := {mutant};"
                ))
                .ok,
                "{mutant}"
            );
        }
    }
}

#[test]
fn marking_puts_back_the_symbols_that_an_answer_used() {
    let program = "atom A; const k : exists x:nat. A;";
    let checks =
        "theorem same : A := proof; is accepted\nrun (refl : wit copy = wit k); is accepted";
    let markdown =
        format!("# Symbols\n\n```program sequent\n{program}\n```\n\n```checks\n{checks}\n```\n");
    let lesson = setwise_course::read_lessons(&markdown).lessons.remove(0);
    let passes = |program: &str| {
        let answer =
            format!("{program} theorem proof : A := prf k; theorem copy : exists x:nat. A := k;");
        let marks = setwise_course::grade(&lesson, &answer, &setwise_course::OwnEngine(|| 0));
        Vec::from_iter(marks.iter().map(|mark| mark.failure.is_none()))
    };
    assert_eq!(passes(program), [true, true]);
    assert_eq!(
        passes(&format!("{program} const k : exists x:nat. A;")),
        [true, false]
    );
    assert_eq!(passes(&format!("{program} {program}")), [false, false]);
}

#[test]
fn a_value_that_is_cut_says_so() {
    let mut options = setwise_engine::Options::default();
    options.calculus = Calculus::Sequent;
    options.limits.value_length = 8;
    let source = "eval 1; run (tt, (tt, (tt, tt))) : true /\\ true /\\ true /\\ true;";
    let report = crate::submit(
        source,
        Mode::Run,
        setwise_engine::Files::default(),
        &options,
    );
    assert_eq!(
        Vec::from_iter(report.results.iter().map(|answer| answer.truncated)),
        [None, Some(true)]
    );
}

#[test]
fn an_error_tells_apart_what_shares_a_name() {
    let details = |source: &str| {
        let report = trace(source);
        let details = first_error(&report).unwrap().details.iter();
        Vec::from_iter(details.map(|detail| detail.text.clone()))
    };
    assert_eq!(
        details("theorem t : forall x y:nat. x = y := fun x x => refl;"),
        ["x' = x", "x' : nat\nx : nat"]
    );
    assert_eq!(
        details("def n : nat := 0; theorem t : forall x:nat. x = n := fun n => refl;"),
        ["n' = n", "n' : nat"]
    );
}

#[test]
fn a_cell_is_not_named_like_a_constant() {
    let mut report = trace("atom A; const a₁ : A; run <a₁ || mu~ a. <a || 'top>> : A;");
    let steps = report.results.pop().unwrap().steps.unwrap();
    assert_eq!(steps[0].term, "⟨a₂ ‖ 'top⟩");
}

/// Each step of the last phrase as its rule, if it does more than descend, and the level that it leads to.
fn route(source: &str) -> String {
    let steps = trace(source).results.pop().unwrap().steps.unwrap();
    let words = steps.iter().map(|step| {
        let level = step.reason.rsplit(' ').next().unwrap();
        format!("{}:{level}", step.rule).replace("Descend:", "")
    });
    Vec::from_iter(words).join(" ")
}

#[test]
fn the_small_step_machine_passes_control_as_the_figures_do() {
    let routes = [
        (
            "machine (fun (y : nat) => y) 0;",
            "p Open-ex:p e Co-tp:c t Push:t π App:t π Let-t:t π Let-t:p e Let:c p e V f",
        ),
        (
            "machine (fun (x : nat) => tt) 0;",
            "p Catch:c p e V f Beta-t:p Tp:c t π Let-t:p e Jump:e Jump:e V f",
        ),
        (
            "machine fix {z. true} 0 [tt | x a. a];",
            "p Delay-fix:p Tp:c t π Let-t:p e Jump:e V Fix-0:p e Let:c p e V Look:V f",
        ),
        (
            "machine <((0, tt) : exists x:nat. true) || mu~ (x, a). <a || 'top>> : true;",
            "p e V f Dest:c p e V Look:V f",
        ),
        (
            "machine rec 1 [0 | x y. S y];",
            "p Open-ex:p e Co-tp:c t Rec-S:t Succ:t Rec-0:t π Let-t:t π Let-t:p e Let:c p e V f",
        ),
    ];
    for (source, expected) in routes {
        assert_eq!(route(source), expected, "{source}");
    }
}

#[test]
fn the_small_step_machine_memoizes_and_backtracks() {
    let dependent = "machine dest DC{nat, x y. y = S x} succ 0 as (f, c) in (f 3, (f 1, tt)) : exists i j:nat. true;";
    assert_run(&(choice() + dependent), "(3, (1, tt))", &[("Cofix", 3)]);
    let sly = "theorem sly : forall x:nat. exists y:nat. true -> y = 1 := fun x => catch 'k (0, fun u => throw 'k (1, fun v => refl));
        machine dest AC{nat, x y. true -> y = 1} sly as (f, c) in (f 0, c 0 tt) : exists y:nat. y = 1;";
    assert_run(&(choice() + sly), "(1, refl)", &[("Cofix", 1)]);
}

#[test]
fn an_image_by_need_says_that_it_is_by_name() {
    let command = "<(catch 'k (fun x => throw 'k (fun y => x)) : (A -> A) -> A -> A)
        || mu~ f. <f || (fun z => z) :: (f (fun z => k2) k1) :: 'top>> : A;";
    let report = trace(&format!(
        "calculus need; {SIMPLE} run {command} run cps {command}"
    ));
    let [.., shared, image] = &report.results[..] else {
        panic!("{:?}", report.diagnostics);
    };
    assert_eq!(shared.value.as_deref(), Some("k1"));
    assert_eq!(image.value.as_deref(), Some("k2"));
    assert!(image.note.as_ref().unwrap().contains("by name"));
}
