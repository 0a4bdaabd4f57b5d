//! Type safety on generated programs: none gets stuck, and each result is in its inferred type.

use crate::generator::{PRELUDE, expression};
use crate::{first_error, run};
use setwise_engine::{Code, Mode};

#[test]
fn a_checked_program_gives_a_member_of_its_type_or_raises() {
    let (mut values, mut exceptions, mut refusals) = (0, 0, 0);
    for seed in 0..2500 {
        let source = format!("{PRELUDE}{}", expression(seed));
        let checked = crate::submit(&source, Mode::Check, Default::default(), &Default::default());
        if let Some(error) = first_error(&checked) {
            assert!(matches!(error.code, Code::Type | Code::NonExhaustive), "{source}\n{}", error.message);
            refusals += 1;
            continue;
        }
        // The test is made on the value itself, at run time, with its static type forgotten.
        let type_ = checked.results.last().unwrap().type_.as_ref().unwrap();
        let report = run(&format!(
            "{PRELUDE}match (({}) : Any) with ( {type_}) -> `inside | _ -> `outside",
            expression(seed)
        ));
        if let Some(error) = first_error(&report) {
            assert_eq!(error.code, Code::Exception, "{source}\n{}", error.message);
            exceptions += 1;
        } else {
            assert_eq!(report.results.last().unwrap().value.as_deref(), Some("`inside"), "{source}\n{type_}");
            values += 1;
        }
    }
    assert!(
        values > 1200 && exceptions > 100 && refusals > 100,
        "{values} values, {exceptions} exceptions, {refusals} refusals"
    );
}

#[test]
fn damaged_programs_get_located_errors() {
    let mut rng = fastrand::Rng::with_seed(1);
    let programs: Vec<String> = crate::cases::programs()
        .into_iter()
        .map(|case| case.1)
        .filter(|source| !source.contains("0000"))
        .collect();
    let mut options = setwise_engine::Options::default();
    (options.limits.steps, options.limits.type_work) = (100_000, 1_000_000);
    for _ in 0..4000 {
        let mut letters: Vec<char> = rng.choice(&programs).unwrap().chars().collect();
        for _ in 0..rng.usize(1..4) {
            let (position, donor) =
                (rng.usize(..=letters.len()), rng.choice(&programs).unwrap().chars().collect::<Vec<_>>());
            let (removed, start) =
                (position..(position + rng.usize(..4)).min(letters.len()), rng.usize(..donor.len()));
            letters.splice(
                removed,
                donor[start..]
                    .iter()
                    .copied()
                    .take(rng.usize(..6))
                    .chain(rng.choice(['é', '😀', '\r', '\0', '\'', '"', '\\']).filter(|_| start % 8 == 0)),
            );
        }
        let source: String = letters.into_iter().collect();
        for diagnostic in crate::submit(&source, Mode::Run, Default::default(), &options).diagnostics {
            assert!(
                diagnostic.span.line >= 1 && !diagnostic.message.contains("fault in Setwise"),
                "{source}\n{}",
                diagnostic.message
            );
            assert!(
                setwise_engine::render_diagnostic(&diagnostic, "damaged.cd", &source, false)
                    .contains(diagnostic.code.as_str())
            );
        }
    }
}
