//! Marks an answer by asking the engine what it means.
//!
//! Invariant: the answer runs first. Then the built-in names and the lesson's own program are put back,
//! so a check means what its author meant, whatever the answer redefined.

use crate::check::{Check, Verb, split};
use crate::lesson::Lesson;
use crate::sandbox::{MemoryGauge, new_session};
use serde::Serialize;
use setwise_engine::{Answer, Calculus, Code, Diagnostic, Mode, Report, Session, Severity};
use setwise_report::text::shortened;

const LONGEST_QUOTE: usize = 240;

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
pub fn grade(lesson: &Lesson, answer: &str, gauge: MemoryGauge) -> Vec<Mark> {
    let code = &lesson.code;
    if code.checks.is_empty() {
        return Vec::new();
    }
    let mut session = new_session(code.calculus, gauge);
    let own = session.submit(answer, Mode::Run);
    session.restore_built_ins();
    let given = session.submit(code.program_text(), Mode::Run);
    // A lesson's program may show an error on purpose.
    let is_given = |error: &&Diagnostic| errors(&given).any(|other| other.message == error.message);
    let located = |error: &Diagnostic| format!("line {}: {}", error.span.line, describe(error));
    let blunder = errors(&own).find(|error| !is_given(error)).map(located);
    let mut examiner = Examiner {
        session,
        calculus: code.calculus,
        blunder,
    };
    let mark = |check| {
        let failure = examiner.examine(check).err();
        let is_blunder = failure.is_some() && failure == examiner.blunder;
        Mark {
            label: label(check),
            failure,
            is_blunder,
        }
    };
    let mut marks: Vec<Mark> = code.checks.iter().map(mark).collect();
    // What could be read of such a text may not be what was meant, so it is never solved.
    if let Some(misreading) =
        errors(&own).find(|error| error.code == Code::Syntax && !is_given(error))
    {
        let first = marks
            .iter()
            .position(|mark| mark.failure.is_some())
            .unwrap_or(0);
        marks[first].failure = Some(located(misreading));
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

fn quote(code: &str) -> String {
    format!("‘{}’", shortened(code, LONGEST_QUOTE))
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

fn label(check: &Check) -> String {
    let subject = quote(&check.subject);
    let object = quote(&check.object);
    match check.verb {
        _ if !check.label.is_empty() => check.label.clone(),
        Verb::Equals => format!("{subject} has exactly the right values"),
        Verb::IsWithin => format!("{subject} has no value too many"),
        Verb::Includes => format!("{subject} has the values that it needs"),
        Verb::IsIn => format!("{subject} is in {object}"),
        Verb::IsNotIn => format!("{subject} is not in {object}"),
        Verb::Takes => format!("{subject} promises enough for {object}"),
        Verb::Predicts => format!("{subject} is the right prediction"),
        Verb::Gives => format!("{subject} gives {object}"),
        Verb::Holds => format!("{subject} holds"),
        Verb::DoesNotHold => format!("{subject} does not hold"),
        Verb::IsAccepted => format!("{subject} is accepted"),
        Verb::IsBlamed => format!("{subject} ends in blame"),
    }
}

struct Examiner {
    session: Session<'static>,
    calculus: Calculus,
    /// The answer's first error, which explains a name that is missing.
    blunder: Option<String>,
}

/// An error is a sentence for the student.
type Finding<T = ()> = Result<T, String>;

impl Examiner {
    fn examine(&mut self, check: &Check) -> Finding {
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
            Verb::Takes => self.takes(subject, object, &check.result),
            Verb::Predicts => self.predicts(subject, object),
            Verb::Gives => self.gives(subject, object),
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
        let mut report = self.session.submit(phrase, Mode::Run);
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
        let report = self.session.submit(phrase, Mode::Run);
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
        let value = quote(&self.value(expression)?);
        let is_in = self
            .refusal(
                &format!("(( {expression} ) : _) :? ( {type_} )"),
                Code::Exception,
            )?
            .is_none();
        match (is_in, should_be_in) {
            (true, false) => Err(format!("{value} is in {}", quote(type_))),
            (false, true) => Err(format!("{value} is not in {}", quote(type_))),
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
