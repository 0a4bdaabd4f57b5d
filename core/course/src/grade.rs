//! Marks an answer by asking the engine what it means.
//!
//! Invariant: the answer runs first. Then the built-in names and the lesson's own program are put back,
//! so a check means what its author meant, whatever the answer redefined.

use crate::check::{Check, Verb, quote, split};
use crate::lesson::{self, Lesson};
use crate::sandbox::{Engine, Sandbox, new_sandbox};
use crate::spelling::Spelling;
use serde::Serialize;
use setwise_engine::{Answer, Calculus, Code, Diagnostic, Report, Severity};
use setwise_report::text::with_plain_line_ends;

/// The outcome of one check. In its sentences, code stands between ‘ and ’.
#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct Mark {
    /// What was checked, without giving the solution away.
    pub label: String,
    /// Why it failed, with a counter-example where there is one. Absent if it passed.
    pub failure: Option<String>,
    /// Whether the failure is the answer's first error, which may fail many checks alike.
    pub is_blunder: bool,
}

/// One mark for each check of the lesson. `answer` is the whole text of the editor.
pub fn grade(lesson: &Lesson, answer: &str, engine: &dyn Engine) -> Vec<Mark> {
    let code = &lesson.code;
    if code.checks.is_empty() {
        return Vec::new();
    }
    let answer = with_plain_line_ends(answer);
    let mut sitting = Sitting::new(code, &answer, engine);
    let spelling = Spelling::new(&answer, code.program_text(), &sitting.report);
    let mut teacher = None;
    let mut examine = |check: &Check| {
        let examiner = &mut sitting.examiner;
        if !check.needs_solution() {
            return examiner.examine(check, &spelling);
        }
        let solved = || Sitting::new(code, &code.with_answer(code.solution.as_ref()), engine);
        let teacher = &mut teacher.get_or_insert_with(solved).examiner;
        examiner.agrees(check, &check.subject, Some(teacher))
    };
    let failures: Vec<Option<String>> = code
        .checks
        .iter()
        .map(|check| examine(check).err())
        .collect();
    let examiner = &sitting.examiner;
    let mark = |(check, failure): (&Check, Option<String>)| {
        let is_blunder = failure.is_some() && failure == examiner.blunder;
        Mark {
            label: check.goal(),
            failure,
            is_blunder,
        }
    };
    let mut marks: Vec<Mark> = code.checks.iter().zip(failures).map(mark).collect();
    // What could be read of such a text may not be what was meant, so it is never solved.
    if let Some(misreading) = sitting.misreading {
        let first = marks
            .iter()
            .position(|mark| mark.failure.is_some())
            .unwrap_or(0);
        marks[first].failure = Some(misreading);
        marks[first].is_blunder = marks[first].failure == examiner.blunder;
    }
    marks
}

pub(crate) fn errors(report: &Report) -> impl Iterator<Item = &Diagnostic> {
    report
        .diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.severity == Severity::Error)
}

fn describe(error: &Diagnostic) -> String {
    match (&error.witness, error.code) {
        (Some(witness), Code::NonExhaustive) => format!("no branch matches {}", quote(witness)),
        (Some(witness), Code::Type) => {
            format!("{}, since it could be {}", error.headline(), quote(witness))
        }
        _ => error.headline().to_owned(),
    }
}

/// An answer that has been run, with the lesson's names put back.
struct Sitting {
    examiner: Examiner,
    report: Report,
    /// Its first syntax error.
    misreading: Option<String>,
}

impl Sitting {
    fn new(code: &lesson::Code, answer: &str, engine: &dyn Engine) -> Self {
        let mut sandbox = new_sandbox(engine, code.calculus);
        let report = sandbox.run(answer);
        sandbox.restore_built_ins();
        let given = sandbox.run(code.program_text());
        // A lesson's program may show an error on purpose.
        let is_own =
            |error: &&Diagnostic| errors(&given).all(|other| other.message != error.message);
        let located = |error: &Diagnostic| format!("line {}: {}", error.span.line, describe(error));
        let own_errors: Vec<&Diagnostic> = errors(&report).filter(is_own).collect();
        let blunder = own_errors.first().copied().map(located);
        let misreading = own_errors
            .into_iter()
            .find(|error| error.code == Code::Syntax)
            .map(located);
        Self {
            examiner: Examiner {
                sandbox,
                calculus: code.calculus,
                blunder,
            },
            report,
            misreading,
        }
    }
}

struct Examiner {
    sandbox: Box<dyn Sandbox>,
    calculus: Calculus,
    /// The answer's first error, which explains a name that is missing.
    blunder: Option<String>,
}

/// An error is a sentence for the student.
type Finding<T = ()> = Result<T, String>;

impl Examiner {
    fn examine(&mut self, check: &Check, spelling: &Spelling<'_>) -> Finding {
        let Check {
            subject, object, ..
        } = check;
        match check.verb {
            Verb::Equals => self
                .is_within(subject, object)
                .and_then(|()| self.includes(subject, object)),
            Verb::IsWithin => self.is_within(subject, object),
            Verb::Includes => self.includes(subject, object),
            Verb::IsIn | Verb::IsNotIn => {
                self.membership(subject, object, check.verb == Verb::IsIn)
            }
            Verb::Takes => self.takes(subject, object, &check.last),
            Verb::Predicts => self.predicts(subject, object),
            Verb::Settles => self.settles(subject, object),
            Verb::Gives => self.gives(subject, object),
            Verb::Agrees => self.agrees(check, object, None),
            Verb::Uses => {
                let is_there = |fragment: &&str| spelling.has_in_definition(subject, fragment);
                let found = check.fragments().iter().any(is_there);
                found
                    .then_some(())
                    .ok_or_else(|| "its definition does not have that".to_owned())
            }
            Verb::Avoids => match check
                .fragments()
                .into_iter()
                .find(|fragment| spelling.has(fragment))
            {
                Some(found) => Err(format!("your answer has {}", quote(found))),
                None => Ok(()),
            },
            Verb::Holds | Verb::DoesNotHold => self.verdict(subject, check.verb == Verb::Holds),
            Verb::IsAccepted => self.accepts(subject),
            Verb::IsBlamed => match self.refusal(subject, Code::Blame)? {
                Some(_) => Ok(()),
                None => Err(format!("it gives {}", quote(&self.value(subject)?))),
            },
        }
    }

    fn explain(&self, error: Option<&Diagnostic>) -> String {
        match (error, &self.blunder) {
            (Some(error), None) => describe(error),
            (Some(error), Some(_)) if error.code != Code::Unbound => describe(error),
            (_, Some(blunder)) => blunder.clone(),
            (None, None) => "it has no result".to_owned(),
        }
    }

    /// A phrase that depends on a broken one has no error of its own, and no answer or no value.
    fn ask(&mut self, phrase: &str) -> Finding<Answer> {
        let mut report = self.sandbox.run(phrase);
        let answer = report.results.pop().filter(|_| report.ok);
        answer.ok_or_else(|| self.explain(errors(&report).next()))
    }

    fn value(&mut self, expression: &str) -> Finding<String> {
        let answer = self.ask(expression)?;
        answer
            .value
            .filter(|_| answer.truncated.is_none())
            .ok_or_else(|| self.explain(None))
    }

    /// The phrase's error, if it has the expected one.
    fn refusal(&mut self, phrase: &str, expected: Code) -> Finding<Option<Diagnostic>> {
        let report = self.sandbox.run(phrase);
        match errors(&report).next() {
            Some(error) if error.code == expected => Ok(Some(error.clone())),
            None if !report.results.is_empty() => Ok(None),
            other => Err(self.explain(other)),
        }
    }

    fn accepts(&mut self, phrase: &str) -> Finding {
        match self.ask(phrase)? {
            // A proof that is only checked has no value.
            answer if answer.value.is_some() || self.blunder.is_none() => Ok(()),
            _ => Err(self.explain(None)),
        }
    }

    fn counterexample(&mut self, small: &str, large: &str) -> Finding<Option<String>> {
        Ok(self
            .ask(&format!("#check ( {small} ) <= ( {large} )"))?
            .witness
            .as_deref()
            .map(quote))
    }

    fn is_within(&mut self, own: &str, wanted: &str) -> Finding {
        self.counterexample(own, wanted)?.map_or(Ok(()), |extra| {
            Err(format!("your type also contains {extra}"))
        })
    }

    fn includes(&mut self, own: &str, wanted: &str) -> Finding {
        self.counterexample(wanted, own)?.map_or(Ok(()), |missing| {
            Err(format!("your type leaves out {missing}"))
        })
    }

    fn membership(&mut self, expression: &str, type_: &str, should_be_in: bool) -> Finding {
        let value = self.value(expression)?;
        // A function is shown by its name, which would only repeat the goal.
        let is_named = value == expression;
        let is_in = self
            .refusal(
                &format!("(( {expression} ) : _) :? ( {type_} )"),
                Code::Exception,
            )?
            .is_none();
        match (is_in, should_be_in) {
            (true, false) if is_named => Err("but it is".to_owned()),
            (false, true) if is_named => Err("but it is not".to_owned()),
            (true, false) => Err(format!("but {} is", quote(&value))),
            (false, true) => Err(format!("but {} is not", quote(&value))),
            _ => Ok(()),
        }
    }

    fn takes(&mut self, function: &str, domain: &str, result: &str) -> Finding {
        self.value(function)?;
        let mut misfit = |result: &str| {
            let phrase = format!(
                "#typeof fun (the_argument : ( {domain} )) : ( {result} ) = ( {function} ) the_argument"
            );
            let witness = |error: Diagnostic| {
                error
                    .witness
                    .as_deref()
                    .map(quote)
                    .ok_or_else(|| describe(&error))
            };
            self.refusal(&phrase, Code::Type)?.map(witness).transpose()
        };
        if misfit("_").is_ok_and(|refused| refused.is_none()) {
            return misfit(result)?.map_or(Ok(()), |extra| {
                Err(format!("its interface allows the result {extra}"))
            });
        }
        let refused = misfit("_");
        let is_function = self
            .refusal(&format!("( {function} ) : Arrow"), Code::Type)?
            .is_none();
        match refused? {
            Some(argument) if is_function => {
                Err(format!("its interface does not accept {argument}"))
            }
            _ => Err("it is not a function".to_owned()),
        }
    }

    fn predicts(&mut self, guess: &str, question: &str) -> Finding {
        let guess = match self.value(guess)?.as_str() {
            "`yes" | "`true" => true,
            "`no" | "`false" => false,
            _ => return Err("answer ‘`yes’ or ‘`no’".to_owned()),
        };
        let Some((small, _, large)) = split(question, &[("<=", ())]) else {
            return self.verdict(&format!("#check {question}"), guess);
        };
        match (self.counterexample(small, large)?, guess) {
            (Some(witness), true) if large == "Empty" => {
                Err(format!("{witness} is in {}", quote(small)))
            }
            (Some(witness), true) => Err(format!(
                "{witness} is in {}, but not in {}",
                quote(small),
                quote(large)
            )),
            (None, false) if large == "Empty" => Err(format!("no value is in {}", quote(small))),
            (None, false) => Err(format!(
                "no value of {} is outside {}",
                quote(small),
                quote(large)
            )),
            _ => Ok(()),
        }
    }

    /// A wrong `yes` is not given the witness, which would be the answer.
    fn settles(&mut self, answer: &str, question: &str) -> Finding {
        let Some((small, _, large)) = split(question, &[("<=", ())]) else {
            return Err("the lesson's question is not of the form ‘A <= B’".to_owned());
        };
        let value = self.value(answer)?;
        match value.as_str() {
            "`yes" if self.counterexample(small, large)?.is_none() => Ok(()),
            "`yes" => Err(format!(
                "some value of {} is outside {}; find one",
                quote(small),
                quote(large)
            )),
            "`no" | "`unsure" => Err("answer ‘`yes’, or give a value".to_owned()),
            _ if self.membership(answer, small, true).is_err() => {
                Err(format!("{} is not in {}", quote(&value), quote(small)))
            }
            _ => self
                .membership(answer, large, false)
                .map_err(|_| format!("{} is in {} too", quote(&value), quote(large))),
        }
    }

    /// A value as its singleton type is printed, with fewer parentheses and with `""` for an empty title.
    fn readable(&mut self, value: String) -> String {
        let singleton = self
            .ask(&format!("#type {value}"))
            .ok()
            .and_then(|answer| answer.type_);
        quote(
            &singleton
                .filter(|text| text.len() < value.len())
                .unwrap_or(value),
        )
    }

    /// The value of an expression, or `None` if it raises an exception.
    fn outcome(&mut self, expression: &str) -> Finding<Option<String>> {
        self.value(expression).map(Some).or_else(|fault| {
            match self.refusal(expression, Code::Exception) {
                Ok(Some(_)) => Ok(None),
                Ok(None) | Err(_) => Err(fault),
            }
        })
    }

    /// Compares the check's function with `model` on samples of the domain, smallest first. `teacher` is where
    /// `model` is run, if not here.
    fn agrees(&mut self, check: &Check, model: &str, mut teacher: Option<&mut Self>) -> Finding {
        let function = &check.subject;
        let domain = &check.last;
        self.value(function)?;
        let samples = self.value(&format!("#samples ( {domain} )"))?;
        let mut wanted =
            |own: &mut Self, phrase: &str| teacher.as_deref_mut().unwrap_or(own).outcome(phrase);

        // One phrase settles it for a right answer.
        let items: String = samples
            .lines()
            .map(|sample| format!("( {sample} ) "))
            .collect();
        let on_all = |function: &str| {
            format!(
                "map ( [ {items}] : [ ( {domain} )* ] ) with the_argument -> ( ( {function} ) the_argument, 0 )"
            )
        };
        if let Ok(all) = self.value(&on_all(function))
            && wanted(self, &on_all(model)) == Ok(Some(all))
        {
            return Ok(());
        }

        for sample in samples.lines() {
            let call = |function: &str| format!("( {function} ) ( {sample} )");
            let given = format!("given {}", quote(sample));
            let right = wanted(self, &call(model))
                .map_err(|fault| format!("{given}, the lesson's own function fails: {fault}"))?;
            let own = self
                .outcome(&call(function))
                .map_err(|fault| format!("{given}: {fault}"))?;
            if own != right {
                let own = own.map_or("raises an exception".to_owned(), |own| {
                    format!("gives {}", self.readable(own))
                });
                let right = right.map_or("raise an exception".to_owned(), |right| {
                    format!("give {}", self.readable(right))
                });
                return Err(format!("{given}, it {own}, and should {right}"));
            }
        }
        Ok(())
    }

    fn verdict(&mut self, question: &str, wanted: bool) -> Finding {
        let answer = self.ask(question)?;
        match (answer.holds, answer.witness, answer.note) {
            (Some(holds), ..) if holds == wanted => Ok(()),
            (Some(true), ..) => Err("the answer is yes: there is no counter-example".to_owned()),
            (Some(false), Some(witness), note) => Err(format!(
                "the answer is no: {} {}",
                quote(&witness),
                note.unwrap_or_default()
            )),
            (Some(false), None, Some(note)) => Err(format!("the answer is no: {note}")),
            (Some(false), None, None) => Err("the answer is no".to_owned()),
            (None, ..) => Err("the engine cannot tell".to_owned()),
        }
    }

    fn gives(&mut self, expression: &str, expected: &str) -> Finding {
        let actual = self.value(expression)?;
        // Only in CDuce does every value read back, and has it several spellings.
        let expected = if self.calculus == Calculus::Cduce {
            self.value(expected)?
        } else {
            expected.to_owned()
        };
        let is_same = match self.calculus {
            Calculus::Cduce => actual == expected,
            _ => {
                actual.split_whitespace().collect::<String>()
                    == expected.split_whitespace().collect::<String>()
            }
        };
        if is_same {
            Ok(())
        } else {
            Err(format!("it gives {}", quote(&actual)))
        }
    }
}
