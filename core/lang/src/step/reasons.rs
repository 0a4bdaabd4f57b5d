//! The name of each rule, and the sentence that says why it applies. Source text goes between ‘ and ’.

use super::print::{Folding, TermPrinter};
use super::rules::{Choice, Rule};
use super::{Reduction, Viewer};
use crate::builtins::Builtin;
use crate::excerpt::one_line;
use crate::legacy::{ByLabel, ByType, Infix, Matching, Prefix};
use crate::legacy::{Form, Term};
use crate::value::Value;
use setwise_types::{Name, Type};

const LONGEST_QUOTE: usize = 40;
const ORDINALS: [&str; 6] = ["first", "second", "third", "fourth", "fifth", "sixth"];

fn quote(text: &str) -> String {
    format!("‘{}’", one_line(text, LONGEST_QUOTE))
}

impl Viewer<'_, '_> {
    fn quote_term(&self, term: &Term) -> String {
        quote(&TermPrinter::new(&self.runtime.program, self.code, Folding::BRIEF).line(term))
    }

    fn quote_value(&self, value: &Value) -> String {
        quote(&TermPrinter::new(&self.runtime.program, self.code, Folding::BRIEF).value(value))
    }

    /// "`3` is in `Int`, so the first branch is taken, with `x = 3`".
    fn choice(&mut self, choice: &Choice) -> String {
        let pattern = &choice.owner.branches[choice.index].pattern;
        let binding = |(variable, value): (_, &Value)| {
            format!(
                "‘{} = {}",
                self.runtime.program.binder(variable).name,
                &self.quote_value(value)['‘'.len_utf8()..]
            )
        };
        let bindings: Vec<String> =
            pattern.variables.iter().copied().zip(&choice.captures).map(binding).collect();
        let with =
            if bindings.is_empty() { String::new() } else { format!(", with {}", bindings.join(" and ")) };
        let branch = ORDINALS.get(choice.index).map_or_else(
            || format!("branch {}", choice.index + 1),
            |ordinal| format!("the {ordinal} branch"),
        );
        let subject = self.quote_value(&choice.subject);
        match (choice.owner.branches.len(), pattern.accepts) {
            (1, _) => format!("the body takes over{with}"),
            (_, Type::ANY) if choice.index > 0 => {
                format!("no earlier pattern matches {subject}, so {branch} is taken{with}")
            }
            (_, accepts) => format!(
                "{subject} is in {}, so {branch} is taken{with}",
                quote(&self.runtime.program.print(accepts))
            ),
        }
    }

    /// The rule's name and its reason.
    pub(super) fn explain(&mut self, reduction: &Reduction) -> (&'static str, String) {
        let redex = &*reduction.redex;
        let (result, first) = (
            self.quote_term(&reduction.result),
            redex.operands.first().map(|first| self.quote_term(first)).unwrap_or_default(),
        );
        match (&reduction.rule, &redex.form) {
            (Rule::Unwind(1), _) => ("raise", "the exception abandons the expression around it".to_owned()),
            (Rule::Unwind(count), _) => {
                ("raise", format!("the exception abandons the {count} expressions around it"))
            }
            (Rule::Branch(choice), Form::Apply) if matches!(redex.operands[0].form, Form::Global(_)) => {
                ("apply", format!("{first} is called: {}", self.choice(choice)))
            }
            (Rule::Branch(choice), Form::Apply) => {
                ("apply", format!("the function is called: {}", self.choice(choice)))
            }
            (Rule::Branch(choice), Form::Matching(matching @ (Matching::Match | Matching::Let))) => {
                (matching.keyword(), self.choice(choice))
            }
            (Rule::Branch(choice), Form::Matching(Matching::Try)) => {
                ("catch", format!("the exception is caught: {}", self.choice(choice)))
            }
            (Rule::Branch(choice), Form::Matching(matching)) => {
                (matching.keyword(), format!("for the first item, {}", self.choice(choice)))
            }
            (Rule::Skip(count), Form::Matching(matching)) => {
                let (items, fate) = (
                    if *count == 1 { "item".to_owned() } else { format!("{count} items") },
                    if *matching == Matching::TreeTransform { "kept" } else { "dropped" },
                );
                (
                    matching.keyword(),
                    format!(
                        "no branch matches the first {items}, which {} {fate}",
                        if *count == 1 { "is" } else { "are" }
                    ),
                )
            }
            (Rule::Descend, _) => (
                "xtransform",
                "no branch matches the first element, so its content is transformed".to_owned(),
            ),
            (Rule::Access(false), _) => ("read", format!("the reference holds {result}")),
            (Rule::Access(true), _) => {
                ("write", format!("the reference now holds {}", self.quote_term(&redex.operands[1])))
            }
            (Rule::Failure, Form::ByType(_, _, at)) => (
                "check",
                format!(
                    "{first} is not in {}, so an exception is raised",
                    quote(self.runtime.program.sources.text(*at))
                ),
            ),
            (Rule::Failure, _) => {
                ("fail", format!("{} has no result, so an exception is raised", self.quote_term(redex)))
            }
            _ => self.plain(reduction, first, result),
        }
    }

    fn plain(&mut self, reduction: &Reduction, first: String, result: String) -> (&'static str, String) {
        let (redex, program) = (&*reduction.redex, &self.runtime.program);
        let is_true = redex.operands.first().is_some_and(|first| matches!(&first.form, Form::Constant(value, _) | Form::Value(value) if value.is_atom(Name::TRUE)));
        let label = |label: Name| quote(&program.notation.label(&program.types, label));
        let gives = format!("{} gives {result}", self.quote_term(redex));
        match &redex.form {
            Form::Global(_) => ("name", format!("{} was defined as {result}", self.quote_term(redex))),
            Form::If if is_true => ("if", "the condition is true, so the ‘then’ branch is taken".to_owned()),
            Form::If if redex.operands.len() > 2 => {
                ("if", "the condition is false, so the ‘else’ branch is taken".to_owned())
            }
            Form::If => {
                ("if", "the condition is false and there is no ‘else’, so the result is ‘[]’".to_owned())
            }
            Form::Infix(infix @ (Infix::And | Infix::Or)) if is_true == (*infix == Infix::And) => {
                ("logic", format!("the left side is {first}, so the right side decides"))
            }
            Form::Infix(Infix::And | Infix::Or) => {
                ("logic", format!("the left side is {first}, so the right side is not needed"))
            }
            Form::Prefix(Prefix::Not) => ("logic", gives),
            Form::Infix(Infix::Assign) | Form::Prefix(Prefix::Dereference) => {
                ("reference", "a reference is used through its ‘get’ and ‘set’".to_owned())
            }
            Form::Infix(Infix::Concatenate) => ("concatenate", "the two sequences are joined".to_owned()),
            Form::Infix(infix) if infix.is_comparison() => ("compare", gives),
            Form::Infix(_) if matches!(reduction.result.form, Form::Value(Value::Record(_))) => {
                ("merge", "the records are merged, and the right one wins".to_owned())
            }
            Form::Infix(_) | Form::Prefix(_) => ("arithmetic", gives),
            Form::Sequence(_) => ("splice", "the items after each ‘!’ are put in place".to_owned()),
            Form::Then => ("sequence", "the first part is done, so the next one starts".to_owned()),
            Form::Where(_) => ("where", format!("{first} takes the place of its name")),
            Form::ByLabel(ByLabel::Select, name) => {
                ("field", format!("the field {} holds {result}", label(*name)))
            }
            Form::ByLabel(ByLabel::Remove, name) => {
                ("remove", format!("the field {} is left out", label(*name)))
            }
            Form::ByLabel(_, name) => {
                ("project", format!("the attribute {} is taken from each element that has it", label(*name)))
            }
            Form::ByType(operator, _, at) => {
                let type_ = quote(program.sources.text(*at));
                match operator {
                    ByType::Ascribe => {
                        ("ascription", format!("the annotation {type_} has done its work, and goes"))
                    }
                    ByType::Check => ("check", format!("{first} is in {type_}, so it passes")),
                    ByType::Children => {
                        ("project", format!("the children that are in {type_} are collected"))
                    }
                    ByType::Descendants => {
                        ("project", format!("the elements that are in {type_} are collected, at any depth"))
                    }
                    ByType::NewReference => ("ref", format!("a new reference is made, which holds {first}")),
                }
            }
            Form::Matching(Matching::Try) if matches!(reduction.result.form, Form::Apply) => {
                ("try", "no branch matches the exception, so it travels on".to_owned())
            }
            Form::Matching(Matching::Try) => {
                ("try", "there was no exception, so the branches are not needed".to_owned())
            }
            Form::Matching(matching) => {
                (matching.keyword(), "there is no item, so the result is ‘[]’".to_owned())
            }
            Form::MapFunction if reduction.result.operands.is_empty() => {
                ("map", "there is no item, so the result is ‘[]’".to_owned())
            }
            Form::MapFunction => ("map", "the function is applied to the first item".to_owned()),
            _ if matches!(redex.operands[0].form, Form::Builtin(Builtin::Print(_))) => {
                ("print", format!("{} is printed", self.quote_term(&redex.operands[1])))
            }
            _ => ("built-in", gives),
        }
    }

    /// Why no rule applies to a term.
    pub(super) fn stuck(&self, term: &Term) -> String {
        let operand = |index: usize| {
            term.operands.get(index).map(|operand| self.quote_term(operand)).unwrap_or_default()
        };
        let cause = match &term.form {
            Form::Apply
                if !matches!(
                    &term.operands[0].form,
                    Form::Constant(..) | Form::Value(Value::Int(_) | Value::Pair(_) | Value::Atom(_))
                ) =>
            {
                format!("{} cannot take {}", operand(0), operand(1))
            }
            Form::Apply => format!("{} is not a function", operand(0)),
            Form::If => format!("{} is neither true nor false", operand(0)),
            Form::Matching(Matching::Match | Matching::Let) => format!("no pattern matches {}", operand(0)),
            Form::Global(_) => format!("{} has no value", self.quote_term(term)),
            _ => format!("no rule applies to {}", self.quote_term(term)),
        };
        format!("Stuck: {cause}. This is what the type error prevents.")
    }
}
