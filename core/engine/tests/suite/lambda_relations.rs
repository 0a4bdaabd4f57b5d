//! The theorems on the relations between gradual types, and the gradual guarantee.

use crate::first_error;
use crate::lambda::{gradual_program, gradual_type, relation, submit};
use crate::lambda_printing::explanation;
use fastrand::Rng;
use setwise_engine::{Answer, Calculus, Code, Mode};
use setwise_report::Derivation;
use std::collections::BTreeSet;

fn answers(source: &str) -> Vec<Answer> {
    let report = submit(Calculus::Gradual, source, Mode::Run);
    assert!(report.ok, "{source}\n{:?}", first_error(&report));
    report.results
}

fn verdicts(source: &str) -> Vec<bool> {
    answers(source)
        .iter()
        .map(|answer| answer.holds.unwrap())
        .collect()
}

/// Distinct types, many of which are related.
fn some_types(seed: u64) -> Vec<String> {
    let mut rng = Rng::with_seed(seed);
    let types: BTreeSet<String> = (0..60).flat_map(|_| gradual_type(&mut rng, 2)).collect();
    types.into_iter().collect()
}

fn table(types: &[String], directive: &str, sign: &str) -> Vec<Vec<bool>> {
    relation(
        types,
        |left, right| format!("#{directive} {left} {sign} {right}"),
        verdicts,
    )
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |left| (0..count).map(move |right| (left, right)))
}

#[test]
fn ordinary_and_naive_subtyping_are_made_of_the_positive_and_the_negative() {
    let types = some_types(41);
    let [ordinary, positive, negative, naive] =
        ["<:", "<:+", "<:-", "<:n"].map(|sign| table(&types, "check", sign));
    let precision = table(&types, "precision", "⊑");
    let mut differences = 0;
    for (a, b) in pairs(types.len()) {
        let pair = [&types[a], &types[b]];
        assert_eq!(ordinary[a][b], positive[a][b] && negative[a][b], "{pair:?}");
        assert_eq!(naive[a][b], positive[a][b] && negative[b][a], "{pair:?}");
        assert_eq!(naive[a][b], precision[a][b], "{pair:?}");
        assert_eq!(a == b, precision[a][b] && precision[b][a], "{pair:?}");
        for order in [&ordinary, &precision] {
            let is_transitive = (0..types.len()).all(|c| !order[b][c] || order[a][c]);
            assert!(!order[a][b] || is_transitive, "{pair:?}");
        }
        differences += usize::from(ordinary[a][b] != naive[a][b]);
    }
    assert!(differences > 30, "{differences}");
}

/// Every static type with arrows nested at most so deep.
fn static_types(depth: usize) -> Vec<String> {
    let mut types = vec!["Int".to_owned(), "Bool".to_owned()];
    if depth > 0 {
        let parts = static_types(depth - 1);
        types.extend(pairs(parts.len()).map(|(a, b)| format!("({} -> {})", parts[a], parts[b])));
    }
    types
}

/// Whether a static type comes of filling in the `?`s of a gradual one. Each arrow is in parentheses.
fn is_instance(static_type: &str, gradual: &str) -> bool {
    let Some((before, after)) = gradual.split_once('?') else {
        return static_type == gradual;
    };
    let Some(rest) = static_type.strip_prefix(before) else {
        return false;
    };
    let mut open = 0;
    let is_past_type = |letter: char| {
        let is_past = open == 0 && matches!(letter, ' ' | ')');
        open += i32::from(letter == '(') - i32::from(letter == ')');
        is_past
    };
    is_instance(
        &rest[rest.find(is_past_type).unwrap_or(rest.len())..],
        after,
    )
}

#[test]
fn two_types_are_consistent_exactly_if_they_have_a_static_type_in_common() {
    let types = some_types(42);
    let statics = static_types(2);
    let consistent = table(&types, "consistent", "~");
    let mut follow_ups = String::new();
    for (a, b) in pairs(types.len()) {
        let (left, right) = (&types[a], &types[b]);
        let is_common = |type_: &String| is_instance(type_, left) && is_instance(type_, right);
        assert_eq!(
            consistent[a][b],
            statics.iter().any(is_common),
            "{left} ~ {right}"
        );
        if consistent[a][b] {
            let witness = answers(&format!("#consistent {left} ~ {right}"))
                .remove(0)
                .witness
                .unwrap();
            let (first, second) = witness.split_once(" = ").unwrap();
            assert!(first == second && !witness.contains('?'), "{witness}");
            follow_ups += &format!("#precision {first} ⊑ {left} #precision {second} ⊑ {right}\n");
        }
    }
    let precise = verdicts(&follow_ups);
    assert!(
        precise.len() > 400 && !precise.contains(&false),
        "{}",
        precise.len()
    );
}

#[test]
fn a_cast_that_is_blamed_is_not_in_the_subtyping_for_that_side() {
    let mut rng = Rng::with_seed(43);
    let mut positive = 0;
    let mut negative = 0;
    let mut questions = String::new();
    for round in 0..900 {
        let [program, _] = gradual_program(&mut rng, 2);
        let [[own, _], [seen, _]] = [0; 2].map(|_| gradual_type(&mut rng, 1));
        let argument = rng
            .choice(["1", "true", "(fun (n : Int) -> n)", "(fun y -> y)"])
            .unwrap();
        let function = format!("(((fun (x : {own}) -> {program}) : ?) : {seen} -> ?)");
        let semantics = ["B", "C", "S"][round % 3];
        let source = format!("#semantics {semantics};; {function} ({argument} : ?) 1");
        let report = submit(Calculus::Gradual, &source, Mode::Run);
        let Some(error) = first_error(&report).filter(|error| error.code == Code::Blame) else {
            continue;
        };
        let detail = |label| {
            &error
                .details
                .iter()
                .find(|detail| detail.label == label)
                .unwrap()
                .text
        };
        let is_positive = detail("at fault").contains("positive");
        positive += usize::from(is_positive);
        negative += usize::from(!is_positive);
        let sign = if is_positive { "<:+" } else { "<:-" };
        questions += &format!("#check {}\n", detail("cast").replace('⇒', sign));
    }
    for (question, holds) in questions.lines().zip(verdicts(&questions)) {
        assert!(!holds, "{question}");
    }
    assert!(
        positive > 100 && negative > 50,
        "{positive} positive, {negative} negative"
    );
}

/// Whether each step that holds has only premises that do, and each that fails leads to one without a rule.
fn is_coherent(step: &Derivation) -> bool {
    let is_explained =
        step.holds == Some(true) || step.premises.is_empty() == (step.rule == "no rule");
    is_explained
        && step
            .premises
            .iter()
            .all(|premise| premise.holds == step.holds && is_coherent(premise))
}

#[test]
fn a_derivation_ends_in_its_question_and_has_its_verdict() {
    let mut rng = Rng::with_seed(44);
    let signs = [
        ("check", "<:"),
        ("check", "<:+"),
        ("check", "<:-"),
        ("check", "<:n"),
        ("precision", "⊑"),
        ("consistent", "~"),
    ];
    for round in 0..300 {
        let mut types = gradual_type(&mut rng, 3);
        rng.shuffle(&mut types);
        let (directive, sign) = signs[round % signs.len()];
        let question = format!("#{directive} {} {sign} {}", types[0], types[1]);
        let sections = explanation(Calculus::Gradual, &question).sections;
        let root = &sections[0].derivations[0];
        let both = verdicts(&format!("{question} #{directive} {}", root.judgement));
        assert_eq!(both, [root.holds.unwrap(); 2], "{question}");
        assert!(
            sections
                .iter()
                .flat_map(|section| &section.derivations)
                .all(is_coherent),
            "{question}"
        );
    }
}

#[test]
fn no_less_precise_version_breaks_the_guarantee() {
    let mut rng = Rng::with_seed(45);
    let mut values = 0;
    let mut blames = 0;
    for round in 0..150 {
        let [program, _] = gradual_program(&mut rng, 2);
        let semantics = ["B", "C", "S"][round % 3];
        let source = format!("#semantics {semantics};; let x : Int = 0 #guarantee {program}");
        let report = submit(Calculus::Gradual, &source, Mode::Run);
        let Some(answer) = report.results.get(1) else {
            assert_eq!(first_error(&report).unwrap().code, Code::Type, "{source}");
            continue;
        };
        assert_eq!(answer.holds, Some(true), "{source}");
        let note = answer.note.as_ref().unwrap();
        values += usize::from(note.contains("gives"));
        blames += usize::from(note.contains("blamed"));
    }
    assert!(
        values > 40 && blames > 20,
        "{values} values, {blames} blames"
    );
}

#[test]
fn the_guarantee_has_no_verdict_on_a_run_that_does_not_end() {
    let source = "#guarantee let rec f (n : Int) : Int = f n in f 0";
    let answer = crate::lambda::run_briefly(Calculus::Gradual, source)
        .results
        .remove(0);
    assert_eq!(answer.holds, None);
    assert!(
        answer
            .note
            .unwrap()
            .contains("each of its 3 less precise versions has a type")
    );
}

#[test]
fn of_too_many_versions_the_last_one_tried_knows_nothing() {
    let source = format!("#guarantee {}0", "fun (x : Int -> Int) -> ".repeat(10));
    let mut sections = explanation(Calculus::Gradual, &source).sections;
    let rows = sections.remove(0).tables.remove(0).rows;
    let versions: BTreeSet<&String> = rows.iter().map(|row| &row.cells[0]).collect();
    assert_eq!([rows.len(), versions.len()], [65, 65]);
    assert_eq!(rows[64].cells[0], format!("‘{}’", ["?"; 10].join(", ")));
}
