//! The `setwise` command: the only place in `core` that touches files and terminals.
//!
//! It exits with 0; with 1 if any diagnostic is an error; with 2 for bad usage or an unreadable file.

mod arguments;
mod crash;
mod disk;
mod explain;
mod files;
mod grade;
mod lessons;
mod repl;
mod terminal;
mod watchdog;

use arguments::{Arguments, Command, Import, Job};
use clap::Parser;
use disk::Disk;
use files::read;
use setwise_engine::{
    Host, Limits, Mode, Report, Session, code_page_hint, decode_text, import_dtd, import_schema,
};
use std::process::ExitCode;
use terminal::Terminal;

/// Counts what is allocated, so that the limit on memory can be enforced before the system does it.
#[global_allocator]
static ALLOCATOR: cap::Cap<std::alloc::System> = cap::Cap::new(std::alloc::System, usize::MAX);

/// The main thread's stack differs from system to system, and the deepest programs need a few megabytes.
const STACK_SIZE: usize = 256 << 20;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let (limits, is_json) = match &arguments.command {
        Some(
            Command::Run(job)
            | Command::Check(job)
            | Command::Declarations(job)
            | Command::Trace { job, .. }
            | Command::Why { job, .. },
        ) => (job.options().limits, job.json),
        Some(Command::Dtd(import) | Command::Xsd(import)) => (Limits::default(), import.json),
        Some(Command::Grade(_) | Command::Review { .. }) | None => (Limits::default(), false),
    };
    watchdog::start(&limits, is_json);
    crash::keep_panics();
    let work = move || {
        crash::guarded(|| {
            disk::set_catalogs(&arguments.catalog).and_then(|()| perform(arguments.command))
        })
        .unwrap_or_else(|diagnostic| Ok(crash::report_alone(*diagnostic, is_json)))
    };
    let outcome = match std::thread::Builder::new()
        .stack_size(STACK_SIZE)
        .spawn(work)
    {
        Ok(worker) => worker
            .join()
            .unwrap_or_else(|_| Err("an internal error could not be reported".to_owned())),
        Err(error) => Err(format!("cannot start a thread: {error}")),
    };
    ExitCode::from(outcome.unwrap_or_else(|message| {
        terminal::complain(&format!("setwise: {message}"));
        2
    }))
}

/// Gives the status, or why the command could not be carried out.
fn perform(command: Option<Command>) -> Result<u8, String> {
    match command {
        Some(Command::Run(job)) => run(&job, Mode::Run),
        Some(Command::Check(job)) => run(&job, Mode::Check),
        Some(Command::Declarations(job)) => declarations(&job),
        Some(Command::Trace { job, force, latex }) => explain::trace(&job, force, latex),
        Some(Command::Why {
            job,
            latex,
            full,
            tikz,
        }) => explain::why(&job, explain::Wanted { latex, full, tikz }),
        Some(Command::Dtd(wanted)) => import(&wanted, import_dtd),
        Some(Command::Xsd(wanted)) => import(&wanted, import_schema),
        Some(Command::Grade(grading)) => grade::run(&grading),
        Some(Command::Review { lesson }) => lessons::run_review(&lesson),
        None => repl::start(),
    }
}

fn status(report: &Report) -> u8 {
    if report.ok {
        report.exit_code.unwrap_or(0)
    } else {
        1
    }
}

fn run(job: &Job, mode: Mode) -> Result<u8, String> {
    let bytes = read(&job.file)?;
    let source = decode_text(&bytes);
    if let Some(hint) = code_page_hint(&bytes) {
        terminal::complain(&format!(
            "setwise: {} is read as Windows-1252, but {hint}; save it as UTF-8",
            job.file.display()
        ));
    }
    let terminal = Terminal::new(&job.file, &source);
    let disk = Disk::new(
        &job.file,
        job.arguments.clone(),
        (!job.json).then_some(&terminal),
    );
    let mut session = Session::new(Box::new(disk), &job.options());
    let report = session.submit(&source, mode);
    // The process is about to end, which frees large values faster than dropping them does.
    std::mem::forget(session);
    match job.json {
        true => terminal::print_json(&report),
        false if job.results || !terminal.has_effects() => {
            terminal.show_answers(&report, job.exact_types)
        }
        false => {}
    }
    Ok(status(&report))
}

/// The declarations are the output of the report. A program with an error has none.
fn declarations(job: &Job) -> Result<u8, String> {
    let bytes = read(&job.file)?;
    let source = decode_text(&bytes);
    let terminal = Terminal::new(&job.file, &source);
    let disk = Disk::new(&job.file, Vec::new(), (!job.json).then_some(&terminal));
    let mut session = Session::new(Box::new(disk), &job.options());
    let mut report = session.submit(&source, Mode::Check);
    let program = session
        .embedded()
        .ok_or("only a CDuce program has declarations")?;
    if report.ok {
        report.output = program.declarations().map_err(|fault| fault.message)?;
    }
    if job.json {
        terminal::print_json(&report);
    } else {
        terminal.show_output(&report.output);
    }
    Ok(status(&report))
}

fn import(
    wanted: &Import,
    translate: fn(Vec<u8>, &str, &mut dyn Host) -> Report,
) -> Result<u8, String> {
    let Import { file, prefix, json } = wanted;
    let bytes = read(file)?;
    let source = decode_text(&bytes).into_owned();
    let report = translate(bytes, prefix, &mut Disk::new(file, Vec::new(), None));
    if *json {
        terminal::print_json(&report);
    } else {
        let terminal = Terminal::new(file, &source);
        terminal.show_output(&report.output);
        report
            .diagnostics
            .iter()
            .for_each(|diagnostic| terminal.show_diagnostic(diagnostic));
    }
    Ok(status(&report))
}
