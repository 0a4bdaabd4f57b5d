//! `setwise trace` and `setwise why`.

use crate::arguments::Job;
use crate::disk::Disk;
use crate::files::read;
use crate::status;
use crate::terminal::{Terminal, print, print_json};
use setwise_engine::{Format, Mode, Session, decode_text, render_answer, render_trace};

pub(crate) fn trace(job: &Job, force: bool, latex: bool) -> Result<u8, String> {
    let bytes = read(&job.file)?;
    let source = decode_text(&bytes);
    let mut options = job.options();
    options.force = force;
    let report = Session::new(
        Box::new(Disk::new(&job.file, job.arguments.clone(), None)),
        &options,
    )
    .submit(&source, Mode::Trace);
    if job.json {
        print_json(&report);
        return Ok(status(&report));
    }
    for answer in &report.results {
        print(&render_trace(answer, &source, Format::latex_if(latex)));
        if !latex {
            print(&(render_answer(answer) + "\n\n"));
        }
    }
    let terminal = Terminal::new(&job.file, &source);
    report
        .diagnostics
        .iter()
        .for_each(|diagnostic| terminal.show_diagnostic(diagnostic));
    Ok(status(&report))
}

/// The flags of `why`.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub(crate) latex: bool,
    pub(crate) full: bool,
    pub(crate) tikz: bool,
}

pub(crate) fn why(job: &Job, Wanted { latex, full, tikz }: Wanted) -> Result<u8, String> {
    let bytes = read(&job.file)?;
    let source = decode_text(&bytes);
    let format = Format::latex_if(latex);
    let terminal = Terminal::new(&job.file, &source);
    let disk = Disk::new(
        &job.file,
        job.arguments.clone(),
        (!job.json).then_some(&terminal),
    );
    let mut session = Session::new(Box::new(disk), &job.options());
    let report = session.submit(&source, Mode::Check);
    let places = session
        .explainable()
        .into_iter()
        .filter(|place| place.file.is_none());
    if job.json {
        print_json(
            &places
                .filter_map(|place| session.explain_fully(&place, format))
                .collect::<Vec<_>>(),
        );
    } else {
        for place in places {
            let heading = format!(
                "{}Line {}",
                if latex || tikz { "% " } else { "" },
                place.line
            );
            let text = if tikz {
                session.export_pictures(&place)
            } else if full {
                session.export_full_explanation(&place, format)
            } else {
                session.export_explanation(&place, format)
            };
            print(&format!("{heading}\n{text}\n"));
        }
    }
    Ok(status(&report))
}
