//! The command line.

use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand};
use setwise_engine::{Calculus, Options};
use std::path::PathBuf;

/// Check and run programs with set-theoretic types. With no command, start an interactive session.
#[derive(Parser)]
#[command(name = "setwise", version)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,
    /// An XML catalog, which maps the URLs of DTDs and schemas to files; may be repeated
    #[arg(long, global = true, value_name = "FILE")]
    pub(crate) catalog: Vec<PathBuf>,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Check a program and run it
    Run(Job),
    /// Check a program and answer its questions, without running it
    Check(Job),
    /// Run a program and show every reduction
    Trace {
        #[command(flatten)]
        job: Job,
        /// Also step the phrases that the checker refuses, until they are stuck
        #[arg(long)]
        force: bool,
        /// Print LaTeX
        #[arg(long, conflicts_with = "json")]
        latex: bool,
    },
    /// Show the derivation behind each #check and each failed subtyping
    Why {
        #[command(flatten)]
        job: Job,
        /// Print LaTeX
        #[arg(long, conflicts_with = "json")]
        latex: bool,
        /// Give each proof rule by rule
        #[arg(long)]
        full: bool,
        /// Print only the pictures, as TikZ
        #[arg(long, conflicts_with_all = ["json", "latex", "full"])]
        tikz: bool,
    },
    /// Print TypeScript declarations of a program's names, without running it
    Declarations(Job),
    /// Turn a DTD into type declarations
    Dtd(Import),
    /// Turn an XML Schema into type declarations
    Xsd(Import),
    /// Mark answers to the tasks of a lesson
    Grade(Grading),
    /// Test lessons: their claims, solutions and wrong answers
    Review {
        /// A Markdown file of lessons, or a folder with an index.md
        lesson: PathBuf,
    },
}

#[derive(Args)]
pub(crate) struct Import {
    /// The schema or the DTD, or a document that has a DTD; - for standard input
    pub(crate) file: PathBuf,
    /// Start the name of each type with this
    #[arg(long, default_value = "")]
    pub(crate) prefix: String,
    /// Print a report as JSON, with the declarations as its output
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Grading {
    /// A Markdown file of lessons, or a folder with an index.md
    pub(crate) lesson: PathBuf,
    /// Programs, or files of progress that the page exported
    #[arg(required = true, value_name = "ANSWER")]
    pub(crate) answers: Vec<PathBuf>,
    /// Mark only the lesson with this name; may be repeated
    #[arg(long, value_name = "NAME")]
    pub(crate) only: Vec<String>,
    /// Print CSV that is safe to open in a spreadsheet
    #[arg(long)]
    pub(crate) csv: bool,
    /// Print only one row for each student, with totals
    #[arg(long)]
    pub(crate) totals: bool,
    /// Print only the commonest wrong answers to each task
    #[arg(long, conflicts_with = "totals")]
    pub(crate) mistakes: bool,
}

#[derive(Args)]
pub(crate) struct Job {
    /// The program; - for standard input
    pub(crate) file: PathBuf,
    /// What the program gets from argv
    pub(crate) arguments: Vec<String>,
    /// Print the report as JSON
    #[arg(long)]
    pub(crate) json: bool,
    /// Print each phrase's result even if the program has output of its own
    #[arg(long)]
    pub(crate) results: bool,
    /// Print a long type in full, and not a short supertype of it
    #[arg(long)]
    pub(crate) exact_types: bool,
    /// The language [default: by the file's extension, else cduce]
    #[arg(long, value_parser = PossibleValuesParser::new(Calculus::ALL.iter().map(|entry| entry.1)))]
    calculus: Option<String>,
    /// Calls and items visited by one phrase [default: no limit]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_steps: Option<u64>,
    /// Elementary operations on types for one phrase
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_type_work: Option<u64>,
    /// Calls waiting for a result
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_call_depth: Option<usize>,
    /// Levels of nesting in the source
    #[arg(long, value_name = "N", help_heading = "Limits", value_parser = clap::value_parser!(u16).range(..=20_000))]
    max_nesting: Option<u16>,
    /// Bits in one integer
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_integer_bits: Option<usize>,
    /// Megabytes in use
    #[arg(long, value_name = "MB", help_heading = "Limits")]
    max_memory: Option<usize>,
    /// Bytes in one printed value
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_value_length: Option<usize>,
    /// Steps in the trace of one phrase
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_trace_steps: Option<usize>,
}

impl Job {
    pub(crate) fn options(&self) -> Options {
        let is_chosen = |&&(_, name, extension): &&(Calculus, &str, &str)| match &self.calculus {
            Some(chosen) => chosen == name,
            None => self
                .file
                .extension()
                .is_some_and(|own| own.eq_ignore_ascii_case(extension)),
        };
        let mut options = Options::default();
        options.calculus = Calculus::ALL
            .iter()
            .find(is_chosen)
            .map(|entry| entry.0)
            .unwrap_or_default();
        let limits = &mut options.limits;
        limits.steps = self.max_steps.unwrap_or(u64::MAX);
        limits.type_work = self.max_type_work.unwrap_or(limits.type_work);
        limits.call_depth = self.max_call_depth.unwrap_or(limits.call_depth);
        limits.nesting = self.max_nesting.map_or(limits.nesting, usize::from);
        limits.integer_bits = self.max_integer_bits.unwrap_or(limits.integer_bits);
        limits.memory = self
            .max_memory
            .map_or(limits.memory, |megabytes| megabytes.saturating_mul(1 << 20));
        limits.value_length = self.max_value_length.unwrap_or(limits.value_length);
        limits.trace_steps = self.max_trace_steps.unwrap_or(limits.trace_steps);
        options
    }
}
