//! The stepper agrees with the machine, its terms are programs, and types only shrink (Theorem 5.19).

use crate::generator::programs;
use crate::harness::{
    Failures, errors, evaluate, evaluate_within, first_lines, has_type_variable, with_session,
};
use setwise_engine::{Answer, Code, Limits, Mode, Report, Session, Step};
use std::sync::LazyLock;

/// How many steps of one phrase are read back.
const STEPS_READ: usize = 30;

/// Programs in which a value is substituted to a place where its name means
/// something else. Each has one phrase to a line.
const HIDDEN_NAMES: &[&str] = &[
    "(let show = print in fun (print : Int) : [] = show \"a\") 0",
    "let f (n : Int) : Int = n;;
    (let g = f in fun (f : Char) : Int = g 1) 'c'",
    "let x = 1;;
    (let g = fun (_ : []) : Int = x in fun (x : Char) : Int = g []) 'c'",
    "let f (Int -> Int) n & 1--3 -> f (n - 1) | _ -> 1;;
    (let g = f in fun (f : Int) : Int = g f) 2",
    "let r = ref Int 0;;
    (let c = r in fun (r : Char) : Int = !c) 'c'",
    "let f (n : Int) : Int = match n with 0 -> 0 | _ -> f (n - 1);;
    let fs = [ f ];;
    let f = 'c';;
    map fs with g -> g 1",
];

/// The generated programs, traced once for all the tests.
static GENERATED: LazyLock<Vec<Traced>> = LazyLock::new(|| {
    programs()
        .iter()
        .filter_map(|program| trace(&program.source))
        .collect()
});

struct Traced {
    source: String,
    report: Report,
}

/// A program's trace, unless it is too long.
fn trace(source: &str) -> Option<Traced> {
    let mut limits = Limits::default();
    limits.trace_steps = 500;
    let report = evaluate_within(source, Mode::Trace, limits);
    let is_cut = errors(&report).any(|error| error.code == Code::Limit);
    (!is_cut).then(|| Traced {
        source: source.to_owned(),
        report,
    })
}

/// The text of a function is left out, since the stepper has substituted into it.
fn comparable(value: Option<&String>) -> &str {
    match value {
        Some(value) if value.contains("fun ") => "a value with a function",
        Some(value) => value,
        None => "no value",
    }
}

/// All that a run comes to, one fact to a line.
fn meaning(report: &Report) -> Vec<String> {
    let mut facts = Vec::new();
    for answer in &report.results {
        facts.push(format!(
            "line {}: {}",
            answer.span.line,
            comparable(answer.value.as_ref())
        ));
    }
    for diagnostic in &report.diagnostics {
        facts.push(format!(
            "{}: {}",
            diagnostic.code.as_str(),
            comparable(diagnostic.witness.as_ref())
        ));
    }
    facts.push(format!("output {:?}", report.output));
    facts.push(format!("files {:?}", report.files));
    facts.push(format!("exit code {:?}", report.exit_code));
    facts
}

fn compare_with_the_machine(traces: &[Traced]) {
    let mut failures = Failures::default();
    for Traced { source, report } in traces {
        let machine = meaning(&evaluate(source, Mode::Run));
        let stepper = meaning(report);
        if let Some((ran, stepped)) = machine
            .iter()
            .zip(&stepper)
            .find(|(ran, stepped)| ran != stepped)
        {
            failures.add(
                source,
                format!("the machine has {ran}\n   the stepper has {stepped}"),
            );
        }
    }
    failures.finish();
}

#[test]
fn the_stepper_and_the_machine_agree_on_generated_programs() {
    let compared = GENERATED.iter().filter(|traced| traced.report.ok).count();
    assert!(compared > 850, "only {compared} programs ran to their end");
    compare_with_the_machine(&GENERATED);
}

#[test]
fn the_stepper_and_the_machine_agree_on_the_cases() {
    let mut sources = crate::cases::programs();
    sources.retain(|source| !source.contains("000"));
    let traces: Vec<Traced> = sources.iter().filter_map(|source| trace(source)).collect();
    assert!(
        traces.len() > 300,
        "only {} cases were traced",
        traces.len()
    );
    compare_with_the_machine(&traces);
}

/// What is wrong with a step, in a session that has run the phrases before its own.
fn fault_of(session: &mut Session<'_>, step: &Step, type_before: &str) -> Option<String> {
    let Some(type_) = &step.type_ else {
        return Some("it has no type".to_owned());
    };
    let shrinks = session.submit(
        &format!("#check ( {type_}) <= ( {type_before})"),
        Mode::Check,
    );
    // A single function prints as its interface, which does not show the arrows that it lacks.
    let is_within = shrinks.results.first().and_then(|answer| answer.holds) == Some(true)
        || type_.contains("->")
            && session
                .submit(&format!("({}) : ( {type_before})", step.term), Mode::Check)
                .ok;
    if !is_within {
        return Some(format!("its type {type_} is not within {type_before}"));
    }
    let read = session.submit(&format!("({}) : ( {type_})", step.term), Mode::Check);
    errors(&read)
        .next()
        .map(|error| format!("it does not read back as a {type_}: {}", error.message))
}

/// Whether a step depends on something that the text of a term does not hold: a file, the prefixes and
/// CDATA marks that come with a document, or the identity of a function.
fn looks_beyond_the_text(step: &Step) -> bool {
    let calls = |name: &&str| step.redex.starts_with(name);
    let has_function = step.redex.contains("fun ") || step.redex.contains("dump_to_file");
    ["dump_to_file", "namespaces", "print_xml"]
        .iter()
        .any(calls)
        || step.rule == "compare" && has_function
}

/// Whether running one of a phrase's terms, after the `earlier` phrases, must give the phrase's value.
fn can_be_repeated(answer: &Answer, earlier: &str) -> bool {
    let steps = answer.steps.as_deref().unwrap_or_default();
    // A binding's answer is only a part of its phrase's value.
    let is_whole_value = answer.name.is_none() && answer.value.is_some();
    // A declared function prints as its name, and a copy of it as its text.
    let may_hold_function = answer
        .type_
        .as_ref()
        .is_some_and(|type_| type_.contains("->") || type_ == "Any");
    let may_change_earlier_cell =
        earlier.contains("ref ") && steps.iter().any(|step| step.store.is_some());
    is_whole_value
        && !may_hold_function
        && !may_change_earlier_cell
        && !steps.iter().any(looks_beyond_the_text)
}

/// How many steps were read back, and how many of those were run to their value.
#[derive(Default)]
struct Tally {
    read: usize,
    run: usize,
}

impl Tally {
    /// The first fault among the steps of a phrase.
    fn first_fault(
        &mut self,
        session: &mut Session<'_>,
        answer: &Answer,
        earlier: &str,
    ) -> Option<String> {
        session.submit(earlier, Mode::Run);
        let so_far = earlier.to_owned()
            + answer
                .steps
                .iter()
                .flatten()
                .next()
                .map_or("", |step| &step.redex);
        let compares_values = can_be_repeated(answer, earlier);
        let mut type_before = answer
            .type_
            .as_deref()
            .filter(|_| answer.name.is_none())
            .unwrap_or("Any");
        for step in answer.steps.iter().flatten().take(STEPS_READ) {
            // Steps put no types for variables: see `polymorphism.rs` for what does hold of them.
            if has_type_variable(&so_far) && step.type_.is_some() {
                continue;
            }
            self.read += 1;
            let mut fault = fault_of(session, step, type_before);
            if fault.is_none() && compares_values && step.store.is_none() {
                self.run += 1;
                let again = session.submit(&step.term, Mode::Run);
                let value = comparable(again.results.last().and_then(|last| last.value.as_ref()));
                let wanted = comparable(answer.value.as_ref());
                fault = (value != wanted).then(|| format!("it gives {value}, not {wanted}"));
            }
            let hides_built_in = ["let print ", "let flatten "].iter().any(|phrase| {
                earlier.contains(&format!("\n{phrase}"))
                    && step.term.contains(phrase[4..].trim_end())
            });
            if let Some(fault) = fault.filter(|_| !hides_built_in) {
                return Some(format!(
                    "({}) leads to {}\n   and {fault}",
                    step.rule, step.term
                ));
            }
            type_before = step.type_.as_ref().unwrap();
        }
        None
    }
}

fn read_back(traces: &[Traced]) -> Tally {
    let mut failures = Failures::default();
    let mut tally = Tally::default();
    for Traced { source, report } in traces {
        let has_steps =
            |answer: &&Answer| answer.steps.as_ref().is_some_and(|steps| !steps.is_empty());
        for answer in report
            .results
            .iter()
            .filter(has_steps)
            .filter(|answer| answer.span.file.is_none())
        {
            let earlier = first_lines(source, answer.span.line - 1);
            let so_far = first_lines(source, answer.span.line);
            let work = |session: &mut Session<'_>| tally.first_fault(session, answer, &earlier);
            if let Some(fault) = with_session(&so_far, Limits::default(), work) {
                failures.add(&so_far, fault);
            }
        }
    }
    failures.finish();
    tally
}

#[test]
fn every_intermediate_term_is_a_program_with_the_same_value_and_no_wider_type() {
    let Tally { read, run } = read_back(&GENERATED);
    assert!(
        read > 15_000 && run > 5000,
        "only {read} steps were read back, and {run} run"
    );
}

#[test]
fn two_copies_of_a_body_are_narrowed_apart() {
    let source = "match (map [ 5 6 ] with g -> let z = g in if z is Int then z else g) with [ 5 6 ] -> `yes | _ -> `no";
    let steps = evaluate(source, Mode::Trace)
        .results
        .remove(0)
        .steps
        .unwrap();
    assert!(steps.len() > 5);
    for step in steps {
        assert_eq!(step.type_.as_deref(), Some("`yes"), "{}", step.term);
    }
}

#[test]
fn a_term_reads_back_where_the_name_of_a_value_is_hidden() {
    let traces: Vec<Traced> = HIDDEN_NAMES
        .iter()
        .map(|source| trace(source).unwrap())
        .collect();
    for Traced { source, report } in &traces {
        assert!(report.ok, "{source}");
    }
    compare_with_the_machine(&traces);
    assert!(read_back(&traces).read > 2 * traces.len());
}
