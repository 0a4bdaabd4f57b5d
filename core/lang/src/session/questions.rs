//! The phrases that ask about types and patterns. A "no" is an answer, not an error.

use super::Session;
use crate::builtins::Builtin;
use crate::excerpt::one_line;
use crate::explain::Topic;
use crate::problem::Fallible;
use crate::program::Meaning;
use crate::resolve::Resolver;
use crate::source::Location;
use crate::syntax::ast::{Pattern, Question};
use crate::typing::Checker;
use setwise_report::{Answer, AnswerKind};
use setwise_types::Type;

const LONGEST_QUESTION: usize = 160;

const HELP: &str = "\
#check A <= B          is every value of A in B?
#check A == B          do they have the same values?
#type T                T, simplified
#sample T              a value of T
#typeof e              the type of e, without running it
#accept p              the values that the pattern p matches
#captures T with p     the type of each variable of p, for a value of T
#automaton T with p    how a value of T is matched; more patterns may follow, after ;
#env  #builtins        the names in scope
#dialect thesis        read braces and attribute lists as open
#quit";

impl Session<'_> {
    fn type_(&mut self, written: &Pattern) -> Fallible<Type> {
        Resolver::new(&mut self.runtime.program).type_(written)
    }

    fn sample(&mut self, type_: Type) -> Fallible<Option<String>> {
        let program = &mut self.runtime.program;
        Ok(program
            .types
            .witness(type_)?
            .map(|witness| program.types.print_witness(witness, &program.notation)))
    }

    fn counterexample(&mut self, small: Type, large: Type) -> Fallible<Option<String>> {
        let outside = self.runtime.program.types.difference(small, large);
        self.sample(outside)
    }

    pub(super) fn question(&mut self, question: &Question, at: Location) -> Fallible<()> {
        let mut answer = self.new_answer(AnswerKind::Question, at);
        // A verdict makes it plain that the question was a `#check`.
        answer.question = Some(one_line(
            self.runtime.program.sources.text(at).trim_start_matches("#check"),
            LONGEST_QUESTION,
        ));
        match question {
            Question::Subtype(left, right) | Question::Equivalent(left, right) => {
                let places = [left.at, right.at];
                let (left, right) = (self.type_(left)?, self.type_(right)?);
                self.note_subject(
                    at,
                    Topic::Question([left, right], places, matches!(question, Question::Equivalent(..))),
                    false,
                );
                let (mut witness, mut side) = (self.counterexample(left, right)?, "left");
                if witness.is_none() && matches!(question, Question::Equivalent(..)) {
                    (witness, side) = (self.counterexample(right, left)?, "right");
                }
                answer.note = witness.as_ref().map(|_| format!("is in the {side} type only"));
                (answer.kind, answer.holds, answer.witness) =
                    (AnswerKind::Verdict, Some(witness.is_none()), witness);
            }
            Question::Simplify(written) => {
                let type_ = self.type_(written)?;
                let program = &mut self.runtime.program;
                answer.type_ = Some(program.types.print_unfolded(type_, &program.notation));
            }
            Question::Sample(written) | Question::Single(written) => {
                let type_ = self.type_(written)?;
                answer.value = self.sample(type_)?;
                answer.note = answer.value.is_none().then(|| "the type has no value".to_owned());
                let types = &mut self.runtime.program.types;
                if let (Question::Single(_), Some(witness)) = (question, types.witness(type_)?)
                    && !types.is_subtype(type_, witness.as_type())?
                {
                    (answer.value, answer.note) = (None, Some("the type has more than one value".to_owned()));
                }
                answer.witness.clone_from(&answer.value);
            }
            Question::TypeOf(expression) => {
                let checked = self.checked(expression, at);
                self.subjects
                    .iter_mut()
                    .rev()
                    .take_while(|subject| at.contains(subject.at))
                    .for_each(|subject| subject.is_steppable = false);
                answer.type_ = Some(self.runtime.program.print(checked?.1));
            }
            Question::Accepted(written) => {
                let pattern = Resolver::new(&mut self.runtime.program).pattern(written)?;
                answer.type_ = Some(self.runtime.program.print(pattern.accepts));
            }
            Question::Captures(input, written) => return self.captures(input, written, answer),
            Question::Automaton(input, written) => {
                let input = self.type_(input)?;
                let program = &mut self.runtime.program;
                let patterns = written
                    .iter()
                    .map(|written| Resolver::new(program).pattern(written))
                    .collect::<Fallible<Vec<_>>>()?;
                answer.note = Some(self.runtime.automata.draw(program, input, &patterns)?.to_string());
            }
            Question::Environment => answer.note = Some(self.environment()),
            Question::Builtins => {
                let program = &mut self.runtime.program;
                let line = |(name, builtin): (&str, Builtin)| {
                    let interface = program.interface(builtin);
                    format!("{name} : {}", program.print(interface))
                };
                answer.note = Some(Builtin::ALL.map(line).join("\n"));
            }
            Question::Help => answer.note = Some(HELP.to_owned()),
        }
        self.answer(answer);
        Ok(())
    }

    /// One result for each variable.
    fn captures(&mut self, input: &Pattern, written: &Pattern, mut blank: Answer) -> Fallible<()> {
        let input = self.type_(input)?;
        let program = &mut self.runtime.program;
        let pattern = Resolver::new(program).pattern(written)?;
        let matched = program.types.intersection(input, pattern.accepts);
        let types = Checker::new(program).definition(&pattern, matched, written.at)?;
        for (&variable, &type_) in pattern.variables.iter().zip(&types) {
            let mut answer = blank.clone();
            answer.name = Some(self.runtime.program.binder(variable).name.clone());
            answer.type_ = Some(self.runtime.program.print(type_));
            self.answer(answer);
        }
        if types.is_empty() {
            blank.note = Some("the pattern has no variable".to_owned());
            self.answer(blank);
        }
        Ok(())
    }

    fn environment(&mut self) -> String {
        let program = &mut self.runtime.program;
        let mut globals: Vec<usize> = program
            .names
            .values()
            .filter_map(|meaning| if let Meaning::Global(index) = meaning { Some(index.0) } else { None })
            .collect();
        globals.sort_unstable();
        let line = |index: usize| {
            format!(
                "{} : {}",
                program.globals[index].name.clone(),
                program.print(program.globals[index].type_)
            )
        };
        let lines: Vec<String> = globals.into_iter().map(line).collect();
        if lines.is_empty() { "no value has been defined".to_owned() } else { lines.join("\n") }
    }
}
