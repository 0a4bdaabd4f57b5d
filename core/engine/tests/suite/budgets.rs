//! Any budget, cut at any point, gives the unlimited answer or the error `limit`.

use crate::generator::programs;
use crate::harness::{Failures, errors, evaluate, evaluate_within, first_lines};
use fastrand::Rng;
use setwise_engine::{Answer, Code, Diagnostic, Limits, Mode, Report};
use std::collections::BTreeSet;

/// Programs in which a costly phrase stands beside cheap ones that share its group or its types.
/// Each has one phrase to a line.
const WRITTEN: &[&str] = &[
    "let size (0--9 -> `small ; 20--99 -> `big) 0--9 -> `small | _ -> `big;;
    let table (Int -> Int) 0 -> 0 | 3 -> 1 | 6 -> 2 | 9 -> 3 | _ -> 4;;
    let hard (_ : Any) : Any = fun (0 -> Any ; 1 -> Any ; 2 -> Any) _ -> fun (0 -> Any ; 1 -> Any) _ -> 0;;
    size 50;;
    (size 5, table 6, table 7);;",
    "let even (n : Int) : Bool = n = 0 || odd (n - 1);;
    let odd (n : Int) : Bool = n != 0 && even (n - 1);;
    let kind (Any -> Atom) [ Int+ ] -> `ints | [ Char* ] -> `text | (_, _) -> `pair | _ -> `other;;
    (even 10, odd 10);;
    map (kind, [ [ 1 ] \"a\" (1, 2) 3 ]);;",
    "type Even = [] | (Int, Odd);;
    type Odd = (Int, Even);;
    type Loop = (Int, Loop);;
    #check Even | Odd == [ Int* ];;
    #check [ Int Int* ] <= Odd;;
    #check Loop <= Empty;;
    #type Even & [ _ _? ];;
    #sample Odd \\ [ Int ];;
    match ([ 1 2 3 ] : [ Int* ]) with Even -> `even | Odd -> `odd;;",
    "type Node = <a k=?String>[ (Node | Leaf)* ];;
    type Leaf = <b>[ Char* ];;
    let tree : Node = <a>[ <b>\"x\" <a k=\"v\">[ <b>\"y\" ] ];;
    let [ (leaves::Leaf | nodes::Node)* ] = [ tree ]/_;;
    (leaves, [ tree ]//Leaf, nodes/@k);;
    xtransform [ tree ] with <b>text -> [ <c>(text @ text) ];;
    try (tree : Any) :? <a>[ Leaf* ] with _ -> `refused;;
    (load_xml \"string:<a><b>z</b></a>\") :? Node;;",
    "let pick ({ a=?Int b=?Char .. } -> Any) { a=x b=y .. } -> (x, y) | { a=x .. } | { b=x .. } -> x | _ -> [];;
    let apply (f : (Int -> Int) | (Char -> Char)) : Any = match f with g & (Int -> Int) -> g 1 | g -> g 'c';;
    (pick { a=1 b='b' }, pick ({ a=1 } + { c=2 }), pick ({ a=1 b='b' } \\ a), pick {});;
    (apply (fun (Char -> Char) c -> c), apply (fun (Int -> Int ; Char -> Char) x -> x));;
    select (x, y) from x in [ 1 2 3 ], y in [ 2 3 4 ] where x + y = 5;;
    match (`true, `false) : (Bool, Bool) with (`true, _) | (_, `true) -> 1;;",
    "let down (Int -> Int) 0 -> 0 | n -> 1 + down (n - 1);;
    try down 20 with _ -> -1;;
    let total = down 30;;
    total + 1;;
    try string_of (flatten (map [ 1 2 3 ] with n -> [ n n ])) with _ -> \"caught\";;
    try ([ 1 2 3 4 5 6 ] = [ 1 2 3 4 5 6 ], print_xml <a>[ <b>[] <b>[] ]) with _ -> `caught;;",
    "let x = 1;;
    type Shape = Int;;
    namespace p = \"urn:p\";;
    let [ (x::Int | _)* ] = [ 2 'a' 3 ];;
    type Shape = [ (Int | Char)+ ] \\ [ Char* ];;
    x;;
    #check 1 <= Shape;;",
];

/// Programs in which a costly phrase does something that a later one can see.
const WRITTEN_WITH_EFFECTS: &[&str] = &[
    "let cell = ref Int 0;;
    cell := (match map [ 1 2 3 ] with n -> n + 1 with [ _* last ] -> last);;
    !cell;;",
    "dump_to_file \"out.txt\" (transform [ 1 2 3 ] with n -> string_of n);;
    load_file \"out.txt\";;",
];

#[derive(Clone, Copy, Debug)]
enum Budget {
    TypeWork,
    Steps,
}

/// The runs of one program under several budgets.
struct Sweep<'a> {
    source: &'a str,
    budget: Budget,
    unlimited: Report,
}

fn is_cut(report: &Report) -> bool {
    errors(report).any(|error| error.code == Code::Limit)
}

impl<'a> Sweep<'a> {
    fn new(source: &'a str, budget: Budget) -> Self {
        let unlimited = evaluate(source, Mode::Run);
        assert!(!is_cut(&unlimited), "{source}");
        Self {
            source,
            budget,
            unlimited,
        }
    }

    fn run(&self, amount: u64) -> Report {
        let mut limits = Limits::default();
        match self.budget {
            Budget::TypeWork => limits.type_work = amount,
            Budget::Steps => limits.steps = amount,
        }
        evaluate_within(self.source, Mode::Run, limits)
    }

    /// A power of two that is enough for the whole program.
    fn enough(&self) -> u64 {
        (0..40)
            .map(|power| 1 << power)
            .find(|&amount| !is_cut(&self.run(amount)))
            .unwrap()
    }

    /// Tries each amount, and counts the runs that were cut.
    fn try_amounts(&self, amounts: impl Iterator<Item = u64>, failures: &mut Failures) -> usize {
        let mut cuts = 0;
        let mut seen = BTreeSet::new();
        for amount in amounts {
            let report = self.run(amount);
            cuts += usize::from(is_cut(&report));
            if let Some(fault) = self.fault(&report)
                && seen.insert(fault.clone())
            {
                failures.add(
                    self.source,
                    format!("with {amount} of {:?}, {fault}", self.budget),
                );
            }
        }
        cuts
    }

    fn fault(&self, report: &Report) -> Option<String> {
        if let Some(new) = report
            .diagnostics
            .iter()
            .find(|diagnostic| !self.allows(diagnostic))
        {
            return Some(format!("line {} gets: {}", new.span.line, new.message));
        }
        if let Some(fault) = report
            .results
            .iter()
            .find_map(|answer| self.fault_of(answer))
        {
            return Some(fault);
        }
        let is_whole = extent(report) == extent(&self.unlimited);
        (!is_whole && !is_cut(report))
            .then(|| "something is missing, and no limit is reported".to_owned())
    }

    fn allows(&self, diagnostic: &Diagnostic) -> bool {
        let is_alike = |other: &Diagnostic| {
            other.code == diagnostic.code && other.span.line == diagnostic.span.line
        };
        diagnostic.code == Code::Limit || self.unlimited.diagnostics.iter().any(is_alike)
    }

    fn fault_of(&self, answer: &Answer) -> Option<String> {
        let line = answer.span.line;
        let is_counterpart =
            |other: &&Answer| other.span == answer.span && other.name == answer.name;
        let Some(wanted) = self.unlimited.results.iter().find(is_counterpart) else {
            return Some(format!(
                "line {line} gets an answer that it otherwise lacks"
            ));
        };
        if answer.value.is_some() && answer.value != wanted.value {
            return Some(format!(
                "line {line} gives {:?}, not {:?}",
                answer.value, wanted.value
            ));
        }
        if answer.holds != wanted.holds || answer.witness.is_some() != wanted.witness.is_some() {
            return Some(format!("line {line} has another verdict: {answer:?}"));
        }
        if answer.type_ != wanted.type_ && !self.have_equivalent_types(answer, wanted) {
            return Some(format!(
                "line {line} has the type {:?}, not {:?}",
                answer.type_, wanted.type_
            ));
        }
        None
    }

    fn have_equivalent_types(&self, answer: &Answer, wanted: &Answer) -> bool {
        let (Some(left), Some(right)) = (&answer.type_, &wanted.type_) else {
            return false;
        };
        let context = first_lines(self.source, answer.span.line);
        let report = evaluate(
            &format!("{context}\n#check ( {left}) == ( {right})"),
            Mode::Check,
        );
        let verdict = report
            .results
            .last()
            .filter(|last| last.span.line > answer.span.line);
        verdict.is_some_and(|verdict| verdict.holds == Some(true))
    }
}

/// How much a run gave.
#[derive(PartialEq)]
struct Extent<'a> {
    has_values: Vec<bool>,
    errors: usize,
    output: &'a str,
    files: usize,
}

fn extent(report: &Report) -> Extent<'_> {
    Extent {
        has_values: report
            .results
            .iter()
            .map(|answer| answer.value.is_some())
            .collect(),
        errors: errors(report).count(),
        output: &report.output,
        files: report.files.iter().flatten().count(),
    }
}

/// Every amount up to 200, and then one for each half percent, up to `enough`.
fn dense(enough: u64) -> impl Iterator<Item = u64> {
    let amounts = std::iter::successors(Some(0), |amount| Some(amount + 1 + amount / 200));
    amounts.take_while(move |&amount| amount <= enough)
}

fn sweep_written(sources: &[&str], budget: Budget, least_cuts: usize) {
    let mut failures = Failures::default();
    let mut cuts = 0;
    for source in sources {
        let sweep = Sweep::new(source, budget);
        for error in errors(&sweep.unlimited) {
            assert_eq!(
                error.code,
                Code::NonExhaustive,
                "{source}\n{}",
                error.message
            );
        }
        cuts += sweep.try_amounts(dense(sweep.enough()), &mut failures);
    }
    failures.finish();
    assert!(cuts >= least_cuts, "only {cuts} runs were cut");
}

/// Whether a phrase may leave something for a later one to see.
fn has_state(source: &str) -> bool {
    source.contains("ref ") || source.contains("dump_to_file")
}

/// A phrase that is cut short neither raises nor exits, so the phrases after it would rightly do more.
fn runs_to_its_end(source: &str) -> bool {
    let report = evaluate(source, Mode::Run);
    report.exit_code.is_none() && errors(&report).all(|error| error.code != Code::Exception)
}

/// Tries each program on a few amounts, of every order of magnitude that cuts it.
fn sweep_generated(with_state: bool, budget: Budget, least_cuts: usize) {
    let mut rng = Rng::with_seed(1);
    let mut failures = Failures::default();
    let mut cuts = 0;
    let sources = programs()
        .iter()
        .step_by(4)
        .map(|program| program.source.as_str());
    for source in
        sources.filter(|source| has_state(source) == with_state && runs_to_its_end(source))
    {
        let powers = match budget {
            Budget::TypeWork => 4..14,
            Budget::Steps => 0..5,
        };
        let amounts = powers.map(|power| rng.u64(1 << power..2 << power) - 1);
        cuts += Sweep::new(source, budget).try_amounts(amounts, &mut failures);
    }
    failures.finish();
    assert!(cuts >= least_cuts, "only {cuts} runs were cut");
}

#[test]
fn type_work_cut_anywhere_in_a_written_program_gives_no_other_answer() {
    sweep_written(WRITTEN, Budget::TypeWork, 1000);
}

#[test]
fn steps_cut_anywhere_in_a_written_program_give_no_other_answer() {
    sweep_written(WRITTEN, Budget::Steps, 50);
}

#[test]
fn type_work_cut_in_a_generated_program_gives_no_other_answer() {
    sweep_generated(false, Budget::TypeWork, 300);
}

#[test]
fn steps_cut_in_a_generated_program_give_no_other_answer() {
    sweep_generated(false, Budget::Steps, 100);
}

#[test]
fn an_effect_lost_for_lack_of_type_work_changes_no_later_answer() {
    sweep_written(WRITTEN_WITH_EFFECTS, Budget::TypeWork, 50);
    sweep_generated(true, Budget::TypeWork, 300);
}

#[test]
fn an_effect_lost_for_lack_of_steps_changes_no_later_answer() {
    sweep_written(WRITTEN_WITH_EFFECTS, Budget::Steps, 2);
    sweep_generated(true, Budget::Steps, 100);
}
