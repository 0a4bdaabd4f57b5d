//! What the tests on generated programs share: a host with some files, and a way to report failures.

use setwise_engine::{Diagnostic, Host, Limits, Mode, Options, Report, Session, Severity};

/// Test threads have small stacks, and unoptimised frames are large.
const STACK: usize = 64 << 20;
const FAILURES_SHOWN: usize = 4;

/// The files and arguments that generated programs can read. What they write comes back in the report.
struct Fixtures;

impl Host for Fixtures {
    fn read(&mut self, path: &str) -> Result<Vec<u8>, String> {
        Ok(match path {
            "data.txt" => "é λ\n".into(),
            "latin1.txt" => b"caf\xE9".into(),
            "data.xml" => "<λ xmlns='urn:λ' xmlns:é='urn:p' é:k='😀'>→<b xmlns=''/></λ>".into(),
            "library.cd" => "let offset = 5 let included (n : Int) : Int = n + offset".into(),
            "number.xsd" => "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='n' type='integer'/></schema>".into(),
            _ => return Err("there is no such file".to_owned()),
        })
    }

    fn arguments(&self) -> Vec<String> {
        vec!["é".to_owned(), "λ".to_owned()]
    }
}

/// Runs `work` on a new session. If the engine panics, the test names `source` as the cause.
pub(crate) fn with_session<T: Send>(
    source: &str,
    limits: Limits,
    work: impl FnOnce(&mut Session<'_>) -> T + Send,
) -> T {
    let mut options = Options::default();
    options.limits = limits;
    let start = || work(&mut Session::new(Box::new(Fixtures), &options));
    let outcome = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK)
            .spawn_scoped(scope, start);
        thread.unwrap().join()
    });
    outcome.unwrap_or_else(|_| panic!("the engine panicked under {limits:?} on\n{source}"))
}

pub(crate) fn evaluate_within(source: &str, mode: Mode, limits: Limits) -> Report {
    with_session(source, limits, |session| session.submit(source, mode))
}

pub(crate) fn evaluate(source: &str, mode: Mode) -> Report {
    evaluate_within(source, mode, Limits::default())
}

pub(crate) fn errors(report: &Report) -> impl Iterator<Item = &Diagnostic> {
    report
        .diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.severity == Severity::Error)
}

/// Whether a text has one of the variables that generated programs write, or that the checker makes up.
pub(crate) fn has_type_variable(text: &str) -> bool {
    let is_variable = |(start, name): (usize, &str)| {
        !text[start + name.len()..].starts_with(|next: char| next == '\'' || next.is_alphabetic())
    };
    ["'a", "'b", "'weak"]
        .iter()
        .any(|name| text.match_indices(name).any(is_variable))
}

/// The first `count` lines of a program.
pub(crate) fn first_lines(source: &str, count: u32) -> String {
    source.split_inclusive('\n').take(count as usize).collect()
}

/// Gathers the failures of a property, to show the shortest.
#[derive(Default)]
pub(crate) struct Failures(Vec<String>);

impl Failures {
    pub(crate) fn add(&mut self, source: &str, fault: String) {
        self.0.push(format!("{}\n=> {fault}\n", source.trim_end()));
    }

    #[track_caller]
    pub(crate) fn finish(mut self) {
        let count = self.0.len();
        self.0.sort_by_key(String::len);
        self.0.truncate(FAILURES_SHOWN);
        assert!(
            count == 0,
            "{count} failures, of which the shortest are:\n\n{}",
            self.0.join("\n")
        );
    }
}
