//! The question `#guarantee`: its verdict, and the table of versions behind it.

use super::{LONGEST_QUESTION, STEP_COST, Session, Topic};
use crate::casts::Semantics;
use crate::gradual::{Experiment, Guarantee, Outcome, Trial, whole_program};
use crate::print::Printer;
use crate::term::Term;
use setwise_companion::{Budget, Fallible, Location, shortened};
use setwise_report::{Section, Table, TableRow};

/// The question is answered while a program is only checked too, so it must end soon.
const GUARANTEE_STEPS: u64 = 2_000_000;
const LONGEST_CONSTANT: usize = 60;

fn source(trial: &Trial) -> String {
    let text = Printer::for_source(LONGEST_QUESTION)
        .marked(&trial.program, Vec::new())
        .text();
    shortened(&text, LONGEST_QUESTION)
}

/// As the end of a sentence about one program.
fn ending(outcome: &Outcome) -> String {
    match outcome {
        Outcome::Integer(integer) => format!(
            "gives ‘{}’",
            shortened(&integer.to_string(), LONGEST_CONSTANT)
        ),
        Outcome::Boolean(truth) => format!("gives ‘{truth}’"),
        Outcome::Function => "gives a function".to_owned(),
        Outcome::Blame => "is blamed".to_owned(),
        Outcome::Exception => "divides by zero".to_owned(),
        Outcome::Unfinished => "has not ended".to_owned(),
        Outcome::Refused => "is refused".to_owned(),
    }
}

/// What was found, where no version breaks the guarantee.
fn summary(guarantee: &Guarantee) -> String {
    let Guarantee {
        original,
        versions,
        is_complete,
    } = guarantee;
    let count = |outcome| {
        versions
            .iter()
            .filter(|trial| trial.outcome == outcome)
            .count()
    };
    let each = match versions.len() {
        0 => return "it has no less precise version".to_owned(),
        1 => "its one less precise version".to_owned(),
        all if *is_complete => format!("each of its {all} less precise versions"),
        some => format!("each of the {some} less precise versions that were tried"),
    };
    let unfinished = count(Outcome::Unfinished);
    if original.outcome == Outcome::Unfinished {
        format!("{each} has a type, but the program did not end within the budget")
    } else if original.outcome == Outcome::Blame {
        let others = match count(Outcome::Blame) {
            0 => "no version is".to_owned(),
            1 => "so is one version".to_owned(),
            blamed => format!("so are {blamed} versions"),
        };
        format!("{each} has a type; the program is blamed, and {others}")
    } else if unfinished > 0 {
        format!("{each} has a type, but {unfinished} did not end within the budget")
    } else {
        format!(
            "{each} has a type and {}, as the program does",
            ending(&original.outcome)
        )
    }
}

/// A long program is shown by its annotations alone, since a change might lie past where it is cut.
fn table(guarantee: &Guarantee) -> Table {
    let is_short = source(&guarantee.original).chars().count() < LONGEST_QUESTION - 1;
    let row = |trial: &Trial| {
        let version = if is_short {
            source(trial)
        } else {
            let types: Vec<String> = trial.annotations.iter().map(ToString::to_string).collect();
            shortened(&types.join(", "), LONGEST_QUESTION)
        };
        let type_ = trial.type_.as_ref().map_or("none".to_owned(), |type_| {
            format!("‘{}’", shortened(&type_.to_string(), LONGEST_QUESTION))
        });
        TableRow {
            cells: vec![format!("‘{version}’"), type_, ending(&trial.outcome)],
            holds: trial.holds,
        }
    };
    let trials = std::iter::once(&guarantee.original).chain(&guarantee.versions);
    let first = if is_short { "Version" } else { "Annotations" };
    Table {
        title: "The program, and then its less precise versions".to_owned(),
        columns: [first, "Type", "Run"].map(str::to_owned).into(),
        rows: trials.map(row).collect(),
    }
}

impl Session<'_> {
    pub(super) fn guarantee(&mut self, expression: Term, at: Location) -> Fallible<()> {
        let guarantee = self.try_versions(&expression, self.semantics)?;
        let mut answer = self.blank_verdict(at);
        answer.holds = guarantee.holds();
        answer.witness = guarantee.counterexample().map(source);
        answer.note = Some(match guarantee.counterexample() {
            Some(trial) => format!("breaks the guarantee: it {}", ending(&trial.outcome)),
            None => summary(&guarantee),
        });
        self.topics
            .push((at, Topic::Guarantee(expression, self.semantics)));
        self.reporter.answer(answer);
        Ok(())
    }

    pub(super) fn guarantee_section(
        &self,
        expression: &Term,
        semantics: Semantics,
    ) -> Fallible<Section> {
        Ok(Section {
            heading: "The gradual guarantee".to_owned(),
            reason: "With ‘?’ in place of parts of its annotations, a program still has a type, which is no more precise. It ends as before, unless it was blamed.".to_owned(),
            tables: vec![table(&self.try_versions(expression, semantics)?)],
            ..Section::default()
        })
    }

    fn try_versions(&self, expression: &Term, semantics: Semantics) -> Fallible<Guarantee> {
        let experiment = Experiment {
            semantics,
            strategy: self.strategy(),
            steps: GUARANTEE_STEPS.min(self.limits.steps / STEP_COST),
            budget: Budget(self.limits.type_work),
        };
        experiment.conduct(&whole_program(expression, self.limits.nesting)?)
    }
}
