//! Whatever `bcd` and `gradual` print as a type, a table or a value reads back.

use crate::first_error;
use crate::lambda::{gradual_program, run_briefly, untyped_term};
use fastrand::Rng;
use setwise_engine::{Answer, Calculus, Files, Mode, Options, Session};
use setwise_report::Explanation;

/// What Why shows for the first question of a program.
pub(crate) fn explanation(calculus: Calculus, source: &str) -> Explanation {
    let mut options = Options::default();
    options.calculus = calculus;
    let mut session = Session::new(Box::new(Files::default()), &options);
    let report = session.submit(source, Mode::Check);
    let question = report
        .results
        .iter()
        .find(|answer| answer.question.is_some());
    session.explain(&question.expect(source).span).unwrap()
}

/// The one answer to a text that must have no error.
fn read_back(calculus: Calculus, text: &str) -> Answer {
    let mut report = run_briefly(calculus, text);
    assert!(report.ok, "{text}\n{:?}", first_error(&report));
    report.results.remove(0)
}

fn table(rng: &mut Rng, depth: usize) -> String {
    match rng.u8(..if depth == 0 { 2 } else { 6 }) {
        0 => rng.i8(-1..2).to_string(),
        1 => "{}".to_owned(),
        2 => format!("({} & {})", table(rng, depth - 1), table(rng, depth - 1)),
        _ => format!("({} -> {})", table(rng, depth - 1), table(rng, depth - 1)),
    }
}

#[test]
fn an_intersection_type_reads_back_as_a_type_and_as_a_table() {
    let mut rng = Rng::with_seed(21);
    for _ in 0..100 {
        let written = table(&mut rng, 3);
        let judgement = |question: String| {
            let mut sections = explanation(Calculus::Bcd, &question).sections;
            sections.remove(0).derivations.remove(0).judgement
        };
        let as_type = judgement(format!("#consistent 0 ~ {written}"));
        let as_table = judgement(format!("#wf {written}"));
        for printed in [as_type.strip_prefix("0 ~ "), as_table.strip_prefix("wf ")] {
            let printed = printed.unwrap();
            let answer = read_back(Calculus::Bcd, &format!("#check {printed} == {written}"));
            assert_eq!(answer.holds, Some(true), "{written} prints as {printed}");
            assert_eq!(
                answer.note.as_deref(),
                Some("as sets of values: yes too"),
                "{written}"
            );
        }
    }
}

#[test]
fn a_value_reads_back_and_a_table_of_use_is_a_meaning_of_its_function() {
    let mut rng = Rng::with_seed(22);
    let mut tables = 0;
    let mut empty_tables = 0;
    for _ in 0..500 {
        let term = untyped_term(&mut rng, 0, 4);
        let answer = run_briefly(Calculus::Bcd, &term).results.remove(0);
        let Some(value) = &answer.value else {
            continue;
        };
        assert_eq!(
            read_back(Calculus::Bcd, value).value,
            answer.value,
            "{term}"
        );
        let lines = answer.note.iter().flat_map(|note| note.lines());
        for line in lines.filter(|line| !line.contains('…')) {
            let (function, table) = line.split_once(" was used at ").unwrap();
            let question = format!("#model relational #member {function} : {table}");
            assert_eq!(
                read_back(Calculus::Bcd, &question).holds,
                Some(true),
                "{term}\n{line}"
            );
            tables += 1;
            empty_tables += usize::from(table.contains("{}"));
        }
    }
    assert!(
        tables > 60 && empty_tables > 20,
        "{tables} tables, {empty_tables} empty"
    );
}

#[test]
fn a_gradual_value_and_its_type_read_back() {
    let mut rng = Rng::with_seed(23);
    let mut values = 0;
    let mut ascribed = 0;
    for round in 0..450 {
        let [body, _] = gradual_program(&mut rng, 2);
        let semantics = ["B", "C", "S"][round % 3];
        let function = [
            format!("fun z -> {body}"),
            format!("let rec f (z : Int) = if z = 0 then {body} else f 0 in f"),
            format!("fun y -> let rec f : Int -> ? = fun z -> {body} in f"),
        ];
        let function = rng.choice(function).unwrap();
        let source = format!("#semantics {semantics};; (fun x -> {function}) true");
        let Some(answer) = run_briefly(Calculus::Gradual, &source).results.pop() else {
            continue;
        };
        let (value, type_) = (answer.value.unwrap(), answer.type_.unwrap());
        assert!(
            read_back(Calculus::Gradual, &value).value.is_some(),
            "{source}"
        );
        let identity = read_back(Calculus::Gradual, &format!("fun (x : {type_}) -> 0"));
        assert_eq!(identity.value, Some(format!("fun (x : {type_}) -> 0")));
        values += 1;
        ascribed += usize::from(value.contains(" : ?) + "));
    }
    assert!(
        values > 300 && ascribed > 20,
        "{values} values, {ascribed} with ascriptions"
    );
}

#[test]
fn a_version_in_the_table_of_the_guarantee_reads_back_with_its_type() {
    let source = "let rec f (n : Int) : Int -> Bool = fun (m : Int) -> m < n #guarantee f";
    let mut sections = explanation(Calculus::Gradual, source).sections;
    let rows = sections.remove(0).tables.remove(0).rows;
    // Two choices for each parameter and five for the result.
    assert_eq!(rows.len(), 2 * 5 * 2);
    for row in rows {
        let [version, type_] = [0, 1].map(|column| row.cells[column].trim_matches(['‘', '’']));
        assert_eq!(
            read_back(Calculus::Gradual, version).type_.as_deref(),
            Some(type_),
            "{version}"
        );
    }
}
