//! Type safety with type variables and cells.
//!
//! The programs put polymorphic functions together with no regard for types, so most phrases are refused.
//! Those that are not must run to a value of their type in both evaluators, or raise.

use crate::harness::{Failures, errors, evaluate, evaluate_within};
use fastrand::Rng;
use setwise_engine::{Code, Limits, Mode, Report};

/// Each function with its annotations, and how many arguments it takes.
const LIBRARY: [(&str, usize, &str); 18] = [
    ("id", 1, "(x : 'a) : 'a = x"),
    ("always", 2, "(x : 'a) (_ : Any) : 'a = x"),
    ("couple", 2, "(x : 'a) (y : 'b) : ('a, 'b) = (x, y)"),
    (
        "first",
        1,
        "(p : ('a, Any)) : 'a = match p with (x, _) -> x",
    ),
    (
        "pick",
        2,
        "(x : 'a) (y : 'a) : 'a = if x is Int then y else x",
    ),
    ("apply", 2, "(f : 'a -> 'b) (x : 'a) : 'b = f x"),
    ("twice", 2, "(f : 'a -> 'a) (x : 'a) : 'a = f (f x)"),
    (
        "each",
        2,
        "(f : 'a -> 'b) (l : [ 'a* ]) : [ 'b* ] = match l with [] -> [] | (x, rest) -> (f x, each f rest)",
    ),
    (
        "numbers",
        1,
        "(l : [ 'a* ]) : [ ('a & Int)* ] = transform l with n & Int -> [ n ]",
    ),
    (
        "even",
        1,
        "(Int -> Bool ; 'a \\ Int -> 'a \\ Int) n & Int -> n mod 2 = 0 | other -> other",
    ),
    (
        "flip",
        1,
        "(Int -> Int ; Char -> Char) n & Int -> 1 - n | c -> c",
    ),
    ("next", 1, "(n : Int) : Int = n + 1"),
    ("code", 1, "(c : Char) : Int = int_of_char c"),
    ("cell", 1, "(x : 'a) : ref 'a = ref 'a x"),
    ("fresh", 1, "(_ : Any) : ref [ 'a* ] = ref [ 'a* ] []"),
    ("put", 2, "(r : ref 'a) (x : 'a) : [] = r := x"),
    (
        "swapper",
        2,
        "(x : 'a) : 'a -> 'a = let r = ref 'a x in fun (y : 'a) : 'a = let old = !r in r := y; old",
    ),
    (
        "through",
        1,
        "(x : 'a) : 'a = let r = ref 'a x in r := x; !r",
    ),
];

const CONSTANTS: [&str; 8] = ["1", "2", "'c'", "`k", "[]", "[ 1 ]", "\"c\"", "[ 2 `k ]"];

/// `$` is an expression, and `%` a name that later ones may use.
const FORMS: [&str; 17] = [
    "($, $)",
    "[ $ $ ]",
    "(!$)",
    "(!$)",
    "($ := $)",
    "($ := $)",
    "($ $)",
    "($ + 1)",
    "(map $ with % -> $)",
    "(let % = $ in $)",
    "(let (%, _) = $ in $)",
    "(match $ with Int -> $ | _ -> $)",
    "(match $ with (Int -> Int) -> $ | _ -> $)",
    "(if 1 << 2 then $ else $)",
    "($ : Int -> Int)",
    "(fun 'a . (% : 'a) : Any = $)",
    "(fun (Int -> Any ; Any -> Any) % -> $)",
];

pub(crate) struct Generator {
    pub(crate) rng: Rng,
    pub(crate) names: Vec<String>,
    pub(crate) forms: Vec<&'static str>,
}

impl Generator {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            rng: Rng::with_seed(seed),
            names: Vec::new(),
            forms: FORMS.into(),
        }
    }

    pub(crate) fn expression(&mut self, depth: u32) -> String {
        let (function, arity, _) = self.rng.choice(LIBRARY).unwrap();
        match if depth == 0 {
            self.rng.u8(..5)
        } else {
            self.rng.u8(2..12)
        } {
            0..=2 if !self.names.is_empty() => self.rng.choice(&self.names).unwrap().clone(),
            0..=3 => self.rng.choice(CONSTANTS).unwrap().to_owned(),
            4 => function.to_owned(),
            5..=8 => {
                let arguments: Vec<String> = (0..self.rng.usize(1..=arity))
                    .map(|_| self.expression(depth - 1))
                    .collect();
                format!("({function} {})", arguments.join(" "))
            }
            _ => self.form(depth),
        }
    }

    fn form(&mut self, depth: u32) -> String {
        let height = self.names.len();
        let template = *self.rng.choice(&self.forms).unwrap();
        let name = format!("v{height}");
        let mut text = String::new();
        for (offset, sign) in template.char_indices() {
            match sign {
                '$' => {
                    // A name is only in scope in the last part.
                    if template.contains('%') && !template[offset + 1..].contains('$') {
                        self.names.push(name.clone());
                    }
                    text += &self.expression(depth - 1);
                }
                '%' => text += &name,
                _ => text.push(sign),
            }
        }
        self.names.truncate(height);
        text
    }

    /// Adds random definitions to a program, and keeps each that the checker accepts.
    pub(crate) fn extend(&mut self, source: &mut String, tries: usize, failures: &mut Failures) {
        crate::harness::with_session(&source.clone(), Limits::default(), |session| {
            assert!(session.submit(source, Mode::Check).ok, "{source}");
            for _ in 0..tries {
                let name = format!("g{}", self.names.len());
                let depth = self.rng.u32(1..=3);
                let phrase = format!("let {name} = {};;\n", self.expression(depth));
                let report = session.submit(&phrase, Mode::Check);
                for error in errors(&report)
                    .filter(|error| !matches!(error.code, Code::Type | Code::NonExhaustive))
                {
                    failures.add(&format!("{source}{phrase}"), error.message.clone());
                }
                if report.ok {
                    *source += &phrase;
                    self.names.push(name);
                }
            }
        });
    }
}

pub(crate) fn library() -> String {
    LIBRARY
        .map(|(name, _, definition)| format!("let {name} {definition};;\n"))
        .concat()
}

fn data(report: &Report) -> Vec<Option<&str>> {
    let is_data = |type_: &str| {
        !type_.contains("->")
            && !type_.contains("ref")
            && !type_.contains("Any")
            && !type_.contains("Dyn")
            && !type_.contains("Arrow")
    };
    let values = report.results.iter().map(|answer| {
        answer
            .value
            .as_deref()
            .filter(|_| answer.type_.as_deref().is_some_and(is_data))
    });
    values.collect()
}

/// Runs a program that the checker accepts. It gives how many values were found in their types.
pub(crate) fn assert_safe(source: &str, failures: &mut Failures) -> usize {
    let mut limits = Limits::default();
    limits.steps = 20_000;
    limits.trace_steps = 300;
    let ran = evaluate_within(source, Mode::Run, limits);
    let stepped = evaluate_within(source, Mode::Trace, limits);
    let mut is_cut = false;
    for error in errors(&ran)
        .chain(errors(&stepped))
        .filter(|error| !matches!(error.code, Code::Exception | Code::Blame))
    {
        if error.code == Code::Limit && !error.message.contains("typeWork") {
            is_cut = true;
        } else {
            failures.add(
                source,
                format!("line {}: {}", error.span.line, error.message),
            );
        }
    }
    if !is_cut && data(&ran) != data(&stepped) {
        failures.add(source, "the evaluators disagree".to_owned());
    }
    if stepped
        .results
        .iter()
        .flat_map(|answer| answer.steps.iter().flatten())
        .any(|step| step.type_.is_none())
    {
        failures.add(source, "a step has no type".to_owned());
    }
    // A weak variable may come to stand for anything, so some instance must hold the value.
    let typed = ran
        .results
        .iter()
        .zip(data(&ran))
        .filter_map(|(answer, value)| Some((value?, answer.type_.as_ref()?)));
    let questions: Vec<String> = typed
        .filter(|(value, _)| !value.contains("fun") && !value.contains("ref"))
        .map(|(value, type_)| format!("#solve ( {value} )\n<= ( {type_} );;\n"))
        .collect();
    let mut members = 0;
    for (question, answer) in questions
        .iter()
        .map(|question| (question, evaluate(question, Mode::Check)))
    {
        match answer.results.first().and_then(|answer| answer.holds) {
            Some(true) => members += 1,
            Some(false) => failures.add(source, format!("a value is outside its type: {question}")),
            // It names a function.
            None => {}
        }
    }
    members
}

#[test]
fn polymorphic_programs_with_cells_never_get_stuck_and_stay_within_their_types() {
    let mut failures = Failures::default();
    let mut members = 0;
    let mut with_weak_variables = 0;
    for seed in 0..120 {
        let mut source = library();
        Generator::new(seed).extend(&mut source, 40, &mut failures);
        members += assert_safe(&source, &mut failures);
        let checked = evaluate(&source, Mode::Check);
        with_weak_variables += checked
            .results
            .iter()
            .filter(|answer| {
                answer
                    .type_
                    .as_ref()
                    .is_some_and(|type_| type_.contains("'weak"))
            })
            .count();
    }
    failures.finish();
    assert!(
        members > 500 && with_weak_variables > 200,
        "{members} members, {with_weak_variables} with weak variables"
    );
}
