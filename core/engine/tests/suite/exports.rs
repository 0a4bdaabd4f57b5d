//! Exports are compiled by pdfLaTeX, where it is installed, and must fit the page of a plain article.

use crate::steps::viewer;
use crate::{repository, submit};
use setwise_engine::{Calculus, Files, Format, Mode, Options, Session, render_trace};
use std::fs::{create_dir_all, read_dir, read_to_string, write};
use std::path::PathBuf;
use std::process::Command;

const MOST_OVERFLOW: f32 = 20.0;
const AWKWARD: &str = r#"#check { é="α😀$%&#^~_{}\\" b=[ Int* ] } <= { é=Int b=[ Int+ ] }
#check (1--9,1--9) <= (1,Any) | (2,Any) | (3,Any) | (4,Any) | (5,Any) | (6,Any) | (7,Any) | (8,Any) | (9,Any)
#check [ `aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa* ] <= [ Atom+ ]
#check <a x=Int>[ <b>[ <c y=?String>[ Int* ]+ ]* ] <= <a x=Int>[ <b>[ <c y=String>[ Int* ]+ ]* ]"#;

fn has_tex_file(name: &str) -> bool {
    Command::new("kpsewhich")
        .arg(name)
        .output()
        .is_ok_and(|found| found.status.success())
}

/// Gives the number of pages.
fn compile(name: &str, packages: &str, body: &str) -> usize {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("latex");
    create_dir_all(&folder).unwrap();
    let document = format!(
        "\\documentclass{{article}}\n\\usepackage{{{packages}}}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
    );
    write(folder.join(format!("{name}.tex")), document).unwrap();
    let run = Command::new("pdflatex")
        .args(["-interaction=nonstopmode", "-halt-on-error", name])
        .current_dir(&folder)
        .output()
        .unwrap();
    let log = String::from_utf8_lossy(&std::fs::read(folder.join(format!("{name}.log"))).unwrap())
        .replace('\n', "");
    assert!(
        run.status.success(),
        "{name}: {}",
        log.split('!').nth(1).unwrap_or(&log)
    );
    for warning in log.split("Overfull \\").skip(1) {
        let points: f32 = warning["hbox (".len()..]
            .split("pt")
            .next()
            .unwrap()
            .parse()
            .unwrap();
        assert!(
            points <= MOST_OVERFLOW,
            "{name}: {}",
            warning.chars().take(300).collect::<String>()
        );
    }
    let summary = log.rsplit(".pdf (").next().unwrap();
    summary.split(' ').next().unwrap().parse().unwrap()
}

/// Every example, in its calculus, and a program with awkward text.
fn programs() -> Vec<(String, Options)> {
    let mut programs = vec![(AWKWARD.to_owned(), Options::default())];
    for group in read_dir(repository().join("www/examples")).unwrap() {
        for path in read_dir(group.unwrap().path())
            .unwrap()
            .map(|entry| entry.unwrap().path())
        {
            if let Some(&(calculus, ..)) = Calculus::ALL
                .iter()
                .find(|entry| path.extension().unwrap() == entry.2)
            {
                let mut options = Options::default();
                options.calculus = calculus;
                programs.push((read_to_string(path).unwrap(), options));
            }
        }
    }
    programs
}

/// What `export` gives for each question and error, and for the last expression, of every program.
fn explanations(export: fn(&mut Session<'_>, &setwise_engine::Span) -> String) -> String {
    let mut body = String::new();
    for (source, options) in programs() {
        let mut session = Session::new(Box::new(Files::default()), &options);
        session.submit(&source, Mode::Check);
        let last = session.steppable().pop().map(|phrase| phrase.span);
        for place in session.explainable().into_iter().chain(last) {
            body += &export(&mut session, &place);
        }
    }
    body
}

#[test]
fn derivations_fit_the_page() {
    let brief = explanations(|session, place| session.export_explanation(place, Format::Latex));
    let full = explanations(|session, place| session.export_full_explanation(place, Format::Latex));
    assert!(full.contains(r"\mathcal{D}_{1} = ") && brief.contains("[U+1F600]"));
    if has_tex_file("amsmath.sty") {
        assert!(compile("derivations", "amsmath,amssymb", &(brief + &full)) > 10);
    }
}

#[test]
fn traces_fit_the_page_and_go_on_to_the_next() {
    let long = viewer(
        "let fact (Int -> Int) 0 -> 1 | n -> n * fact (n - 1);;\nfact 20",
        false,
    )
    .export_trace(Format::Latex);
    assert!(long.contains("2432902008176640000"));
    let mut body = String::new();
    for (source, options) in programs() {
        let report = submit(&source, Mode::Trace, Files::default(), &options);
        let last = report
            .results
            .iter()
            .rfind(|answer| answer.steps.as_ref().is_some_and(|steps| steps.len() < 400));
        body.extend(last.map(|answer| render_trace(answer, &source, Format::Latex)));
    }
    if has_tex_file("amsmath.sty") {
        assert!(compile("long", "amsmath,amssymb", &long) > 2);
        assert!(compile("traces", "amsmath,amssymb", &body) > 10);
    }
}

#[test]
fn pictures_fit_the_page() {
    let body = explanations(|session, place| session.export_pictures(place));
    assert!(body.matches(r"\begin{tikzpicture}").count() > 20);
    if has_tex_file("tikz.sty") {
        assert!(compile("pictures", "amsmath,amssymb,tikz", &body) > 3);
    }
}
