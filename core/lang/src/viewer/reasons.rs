//! The name of each rule, and the sentence that says why it applies. Source text goes between ‘ and ’.

use super::Viewer;
use super::print::{Folding, TermPrinter};
use crate::excerpt::one_line;
use crate::operators::{ByLabel, ByType, Iteration};
use crate::step::{BranchTaken, Reduction, ReductionRule};
use crate::term::{Form, Term, WrittenType};
use crate::value::Value;
use setwise_types::{Kind, Name, Type};

const LONGEST_QUOTE: usize = 40;
const ORDINALS: [&str; 6] = ["first", "second", "third", "fourth", "fifth", "sixth"];

pub(super) struct Reason {
    pub(super) rule: &'static str,
    pub(super) sentence: String,
}

fn reason(rule: &'static str, sentence: impl Into<String>) -> Reason {
    Reason {
        rule,
        sentence: sentence.into(),
    }
}

fn quote(text: &str) -> String {
    format!("‘{}’", one_line(text, LONGEST_QUOTE))
}

impl Viewer<'_, '_> {
    fn quote_term(&self, term: &Term) -> String {
        quote(&TermPrinter::new(self.runtime, Folding::BRIEF).line(term))
    }

    fn brief_value(&self, value: &Value) -> String {
        one_line(
            &TermPrinter::new(self.runtime, Folding::BRIEF)
                .value(value)
                .text,
            LONGEST_QUOTE,
        )
    }

    fn quote_type(&self, written: WrittenType) -> String {
        quote(self.runtime.program.sources.text(written.at))
    }

    /// "`3` is in `Int`, so the first branch is taken, with `x = 3`".
    fn branch_taken(&mut self, taken: &BranchTaken) -> String {
        let mut bindings = Vec::new();
        for (&variable, value) in taken.pattern.variables.iter().zip(&taken.captures) {
            bindings.push(format!(
                "‘{} = {}’",
                self.runtime.program.binder(variable).name,
                self.brief_value(value)
            ));
        }
        let with = if bindings.is_empty() {
            String::new()
        } else {
            format!(", with {}", bindings.join(" and "))
        };
        if taken.branch_count == 1 {
            return format!("the body takes over{with}");
        }
        let branch = match ORDINALS.get(taken.index) {
            Some(ordinal) => format!("the {ordinal} branch"),
            None => format!("branch {}", taken.index + 1),
        };
        let subject = self.brief_value(&taken.subject);
        if taken.pattern.accepts == Type::ANY && taken.index > 0 {
            return format!("no earlier pattern matches ‘{subject}’, so {branch} is taken{with}");
        }
        let accepted = quote(&self.runtime.program.print(taken.pattern.accepts));
        format!("‘{subject}’ is in {accepted}, so {branch} is taken{with}")
    }

    pub(super) fn reason(&mut self, reduction: &Reduction) -> Reason {
        let redex = self.quote_term(&reduction.redex);
        let result = self.quote_term(&reduction.result);
        let gives = format!("{redex} gives {result}");
        match &reduction.rule {
            ReductionRule::Name => reason("name", format!("{redex} was defined as {result}")),
            ReductionRule::Call { callee, taken } => {
                let is_named = matches!(callee.form, Form::Global { .. });
                let callee = if is_named {
                    self.quote_term(callee)
                } else {
                    "the function".to_owned()
                };
                reason(
                    "apply",
                    format!("{callee} is called: {}", self.branch_taken(taken)),
                )
            }
            ReductionRule::Builtin => reason("built-in", gives),
            ReductionRule::Print { text } => {
                reason("print", format!("{} is printed", self.quote_term(text)))
            }
            ReductionRule::Let { taken } => reason("let", self.branch_taken(taken)),
            ReductionRule::Match { taken } => reason("match", self.branch_taken(taken)),
            ReductionRule::If { is_true: true, .. } => {
                reason("if", "the condition is true, so the ‘then’ branch is taken")
            }
            ReductionRule::If {
                is_true: false,
                has_else: true,
            } => reason(
                "if",
                "the condition is false, so the ‘else’ branch is taken",
            ),
            ReductionRule::If {
                is_true: false,
                has_else: false,
            } => reason(
                "if",
                "the condition is false and there is no ‘else’, so the result is ‘[]’",
            ),
            ReductionRule::Connective { left, is_decided } => {
                let fate = if *is_decided {
                    "is not needed"
                } else {
                    "decides"
                };
                reason(
                    "logic",
                    format!(
                        "the left side is {}, so the right side {fate}",
                        self.quote_term(left)
                    ),
                )
            }
            ReductionRule::Not => reason("logic", gives),
            ReductionRule::Arithmetic => reason("arithmetic", gives),
            ReductionRule::Merge => {
                reason("merge", "the records are merged, and the right one wins")
            }
            ReductionRule::Compare => reason("compare", gives),
            ReductionRule::Concatenate => reason("concatenate", "the two sequences are joined"),
            ReductionRule::Splice => reason("splice", "the items after each ‘!’ are put in place"),
            ReductionRule::Then => {
                reason("sequence", "the first part is done, so the next one starts")
            }
            ReductionRule::Where { value } => reason(
                "where",
                format!("{} takes the place of its name", self.quote_term(value)),
            ),
            ReductionRule::ByLabel { operator, label } => self.by_label(*operator, *label, &result),
            ReductionRule::ByType {
                operator,
                operand,
                written,
            } => self.by_type(*operator, operand, *written),
            ReductionRule::Read => reason("read", format!("the reference holds {result}")),
            ReductionRule::Write { content } => reason(
                "write",
                format!("the reference now holds {}", self.quote_term(content)),
            ),
            ReductionRule::Unwrap => reason(
                "unwrap",
                "a wrapped function is called, with its argument and its result checked",
            ),
            ReductionRule::Accessor => reason(
                "reference",
                "a reference is used through its ‘get’ and ‘set’",
            ),
            ReductionRule::Item { iteration, taken } => reason(
                iteration.keyword(),
                format!("for the first item, {}", self.branch_taken(taken)),
            ),
            ReductionRule::Skip { iteration, count } => {
                let items = if *count == 1 {
                    "item, which is".to_owned()
                } else {
                    format!("{count} items, which are")
                };
                let fate = if *iteration == Iteration::TreeTransform {
                    "kept"
                } else {
                    "dropped"
                };
                reason(
                    iteration.keyword(),
                    format!("no branch matches the first {items} {fate}"),
                )
            }
            ReductionRule::Descend => reason(
                "xtransform",
                "no branch matches the first element, so its content is transformed",
            ),
            ReductionRule::MapItem => reason("map", "the function is applied to the first item"),
            ReductionRule::NoItem { iteration } => reason(
                iteration.keyword(),
                "there is no item, so the result is ‘[]’",
            ),
            ReductionRule::Failure => reason(
                "fail",
                format!("{redex} has no result, so an exception is raised"),
            ),
            ReductionRule::CheckFailure { operand, written } => {
                let value = self.quote_term(operand);
                reason(
                    "check",
                    format!(
                        "{value} is not in {}, so an exception is raised",
                        self.quote_type(*written)
                    ),
                )
            }
            ReductionRule::Unwind { frames: 1 } => {
                reason("raise", "the exception abandons the expression around it")
            }
            ReductionRule::Unwind { frames } => reason(
                "raise",
                format!("the exception abandons the {frames} expressions around it"),
            ),
            ReductionRule::Catch { taken } => reason(
                "catch",
                format!("the exception is caught: {}", self.branch_taken(taken)),
            ),
            ReductionRule::PassOn => {
                reason("try", "no branch matches the exception, so it travels on")
            }
            ReductionRule::NothingToCatch => reason(
                "try",
                "there was no exception, so the branches are not needed",
            ),
        }
    }

    fn by_label(&self, operator: ByLabel, label: Name, result: &str) -> Reason {
        let program = &self.runtime.program;
        let label = quote(&program.notation.label(&program.types, label));
        match operator {
            ByLabel::Select => reason("field", format!("the field {label} holds {result}")),
            ByLabel::Remove => reason("remove", format!("the field {label} is left out")),
            ByLabel::Attributes => reason(
                "project",
                format!("the attribute {label} is taken from each element that has it"),
            ),
        }
    }

    fn by_type(&self, operator: ByType, operand: &Term, written: WrittenType) -> Reason {
        let value = self.quote_term(operand);
        let type_ = self.quote_type(written);
        match operator {
            ByType::Ascribe => reason(
                "ascription",
                format!("the annotation {type_} has done its work, and goes"),
            ),
            ByType::Check => reason("check", format!("{value} is in {type_}, so it passes")),
            ByType::Cast(cast) => {
                let wanted = quote(self.runtime.program.casts.text(cast));
                reason(
                    "cast",
                    if operand
                        .as_value()
                        .is_some_and(|value| value.kind().is_constant())
                    {
                        format!("{value} is in {wanted}, so it passes the check")
                    } else {
                        format!(
                            "{value} passes the check for {wanted}; a function that might not is wrapped"
                        )
                    },
                )
            }
            ByType::Validate => reason(
                "validate",
                format!("it is a valid {type_}, and its texts are converted"),
            ),
            ByType::Is => reason("is", format!("{value} is tested against {type_}")),
            ByType::Children => reason(
                "project",
                format!("the children that are in {type_} are collected"),
            ),
            ByType::Descendants => reason(
                "project",
                format!("the elements that are in {type_} are collected, at any depth"),
            ),
            ByType::KeepLabels => reason("restrict", format!("only the fields {type_} are kept")),
            ByType::KeepFields => reason(
                "restrict",
                format!("only the fields whose values are in {type_} are kept"),
            ),
            ByType::NewReference => reason(
                "ref",
                format!("a new reference is made, which holds {value}"),
            ),
        }
    }

    /// Why no rule applies to a term.
    pub(crate) fn why_stuck(&self, term: &Term) -> String {
        let cause = if let Form::Apply { callee, argument } = &term.form {
            if callee
                .as_value()
                .is_some_and(|value| value.kind() != Kind::Function)
            {
                format!("{} is not a function", self.quote_term(callee))
            } else {
                format!(
                    "{} cannot take {}",
                    self.quote_term(callee),
                    self.quote_term(argument)
                )
            }
        } else if let Form::If { condition, .. } = &term.form {
            format!("{} is neither true nor false", self.quote_term(condition))
        } else if let Form::Match { subject, .. } | Form::Let { subject, .. } = &term.form {
            format!("no pattern matches {}", self.quote_term(subject))
        } else if let Form::Global { .. } = term.form {
            format!("{} has no value", self.quote_term(term))
        } else {
            format!("no rule applies to {}", self.quote_term(term))
        };
        format!("Stuck: {cause}. This is what the type error prevents.")
    }
}
