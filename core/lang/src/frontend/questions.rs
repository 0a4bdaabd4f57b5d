//! The phrases that ask about types and patterns. A "no" is an answer, not an error.

use super::gradual::other_relations;
use super::{Checking, Equations, Event, Runnable, Topic};
use crate::builtins::Builtin;
use crate::checker::check_definition;
use crate::dispatch::Automata;
use crate::excerpt::{abridge, one_line};
use crate::ids::GlobalId;
use crate::problem::{Fallible, Problem};
use crate::program::{Meaning, Program};
use crate::resolve::{NewVariables, Resolver};
use crate::syntax::ast::{Expression, Identifier, Pattern, PatternForm, Phrase, Question};
use crate::term::WrittenType;
use setwise_report::{Answer, AnswerKind};
use setwise_types::{Kind, Type, Writing, Written};

const LONGEST_QUESTION: usize = 160;

const HELP: &str = "\
#check A <= B          is every value of A in B?
#check A == B          do they have the same values?
#solve A <= B for 'a   the types for 'a with which it is; more constraints may follow, after ;
#type T                T, simplified
#sample T              a value of T
#samples T             many values of T, the shortest first
#typeof e              the type of e, without running it
#accept p              the values that the pattern p matches
#captures T with p     the type of each variable of p, for a value of T
#automaton T with p    how a value of T is matched; more patterns may follow, after ;
#env  #builtins        the names in scope
#dialect thesis        read braces and attribute lists as open
#dialect single        as the first phrase: the calculus without overloading
#quit";

/// One question being answered.
struct Asking<'p> {
    resolver: Resolver<'p>,
    /// It has the place and the text of the question.
    answer: Answer,
    /// What Why can say about it.
    topic: Option<Topic>,
}

impl Checking<'_> {
    pub(super) fn question(&mut self, phrase: &Phrase, question: &Question) {
        let mut answer = self.new_answer(AnswerKind::Question, phrase.at);
        // A verdict makes it plain that the question was a `#check`.
        let asked = self
            .program
            .sources
            .text(phrase.at)
            .trim_start_matches("#check");
        answer.question = Some(one_line(asked, LONGEST_QUESTION));
        if let Question::TypeOf(expression) = question {
            return self.type_of(phrase, expression, answer);
        }
        let mut asking = Asking {
            resolver: Resolver::new(self.program),
            answer,
            topic: None,
        };
        asking.resolver.new_variables = NewVariables::Shared;
        let outcome = asking.answers(question);
        let Asking {
            resolver: Resolver { mut errors, .. },
            topic,
            ..
        } = asking;
        if let Some(topic) = topic {
            self.note_subject(phrase.at, topic);
        }
        match self.within_budget(outcome) {
            Ok(answers) => self.events.extend(answers.into_iter().map(Event::Answer)),
            Err(problem) => {
                errors.push(problem);
                self.complain(phrase, errors);
            }
        }
    }

    fn type_of(&mut self, phrase: &Phrase, expression: &Expression, mut answer: Answer) {
        // The expression is not run, so it settles nothing about any cell.
        let weak = self.program.generics.weak.clone();
        let examined = self.examine(phrase, false, |resolver| resolver.term(expression));
        self.program.generics.weak = weak;
        self.complain(phrase, examined.problems);
        if let Some(written) = examined.runnable.as_ref().map(Runnable::written) {
            self.program.show_type(&mut answer, written);
            self.events.push(Event::Answer(answer));
        }
    }
}

impl Asking<'_> {
    fn program(&mut self) -> &mut Program {
        self.resolver.program
    }

    fn answers(&mut self, question: &Question) -> Fallible<Vec<Answer>> {
        match question {
            Question::Subtype { left, right } => self.compare(left, right, false)?,
            Question::Equivalent { left, right } => self.compare(left, right, true)?,
            Question::Solve {
                inclusions,
                unknowns,
            } => {
                let equations =
                    Equations::resolve(&mut self.resolver, inclusions, unknowns.as_deref())?;
                equations.answer(self.resolver.program, &mut self.answer)?;
                self.topic = Some(Topic::Equations { equations });
            }
            Question::Simplify(written) => self.simplify(written)?,
            Question::Sample(written) => self.sample(written, false)?,
            Question::Samples(written) => self.samples(written)?,
            Question::Single(written) => self.sample(written, true)?,
            Question::TypeOf(_) => {
                return Err(Problem::internal(
                    "#typeof was taken for a question about types",
                ));
            }
            Question::Accepted(written) => {
                let pattern = self.resolver.pattern(written)?;
                self.answer.type_ = Some(self.program().print(pattern.accepts));
            }
            Question::Captures { input, pattern } => return self.captures(input, pattern),
            Question::Automaton { input, patterns } => {
                let input = self.resolver.type_(input)?;
                let input = self.program().types.upper_bound(input, |_| true)?;
                let patterns = patterns
                    .iter()
                    .map(|written| self.resolver.pattern(written))
                    .collect::<Fallible<Vec<_>>>()?;
                self.answer.note = Some(
                    Automata::default()
                        .draw(self.program(), input, &patterns, None)?
                        .to_string(),
                );
            }
            Question::Environment => self.answer.note = Some(environment(self.program())),
            Question::Builtins => self.answer.note = Some(builtins(self.program())),
            Question::Help => self.answer.note = Some(HELP.to_owned()),
        }
        Ok(vec![self.answer.clone()])
    }

    /// The simplified type if that is shorter, and otherwise the type as it was written or declared.
    fn simplify(&mut self, pattern: &Pattern) -> Fallible<()> {
        let WrittenType { type_, writing, at } = self.resolver.written_type(pattern)?;
        let program = &mut *self.resolver.program;
        // Whoever combines declared types, or sets of constants, asks what comes of it, however long that is.
        let is_combination = matches!(
            pattern.form,
            PatternForm::And(_)
                | PatternForm::Not(_)
                | PatternForm::Concatenation(_)
                | PatternForm::Merge(_)
        );
        let is_declared = |name: &Identifier| program.type_declarations.contains_key(&name.text);
        let has_declared_name = pattern.names().iter().any(is_declared);
        let is_about_constants = Kind::ALL
            .into_iter()
            .all(|kind| kind.is_constant() || program.types.restrict(type_, kind) == Type::EMPTY);
        let is_instance = matches!(pattern.form, PatternForm::Instance { .. });
        if is_instance || is_combination && (has_declared_name || is_about_constants) {
            self.answer.type_ = Some(program.types.print_unfolded(type_, &program.notation));
            return Ok(());
        }
        let unfolded = program.types.unfold_writing(writing);
        let mut texts = vec![program.print(Written {
            type_,
            writing: unfolded,
        })];
        // `Arrow` is how every function is described, and says less than any one arrow that holds them all.
        let is_telling_arrow = matches!(pattern.form, PatternForm::Arrow(_))
            && program.types.is_subtype(Type::FUNCTION, type_)?;
        if !is_telling_arrow {
            texts.push(program.types.print_unfolded(type_, &program.notation));
        }
        if unfolded == writing && !matches!(pattern.form, PatternForm::Name(_)) {
            texts.push(program.sources.text(at).to_owned());
        } else if unfolded == writing {
            // A built-in name has no definition to show.
            texts.remove(0);
        }
        let length = |text: &String| {
            text.chars()
                .filter(|character| !character.is_whitespace())
                .count()
        };
        self.answer.type_ = texts.into_iter().min_by_key(length);
        Ok(())
    }

    /// Whether `small` is within `large`. If not, the answer gets the reason. `side` is where `small` stands.
    fn is_within(&mut self, small: Type, large: Type, side: &str) -> Fallible<bool> {
        let program = &mut *self.resolver.program;
        let Some(refutation) = program.types.refute(small, large)? else {
            return Ok(true);
        };
        let witness = refutation.witness;
        match refutation.instance {
            Some(instance) => {
                let small = program.types.instantiate(small, &instance)?;
                self.answer.witness = Some(program.types.print_member(
                    witness,
                    small,
                    &program.notation,
                ));
                self.answer.note = Some(format!("is in {side} only"));
                self.answer.instance =
                    (!instance.is_empty()).then(|| program.print_substitution(&instance));
            }
            None => {
                let value = abridge(program.types.print_witness(witness, &program.notation));
                self.answer.note = Some(format!(
                    "no instance that refutes it was found, and there may be none. But a variable is allowed to tell equal values apart, \
                 and then {value} can be in {side} only"
                ));
            }
        }
        Ok(false)
    }

    /// Gradual subtyping. The note tells it from precision and from consistent subtyping.
    fn compare_bounds(&mut self, left: Type, right: Type, is_both_ways: bool) -> Fallible<bool> {
        let left = self.program().types.gradual_bounds(left)?;
        let right = self.program().types.gradual_bounds(right)?;
        let mut holds = self.is_within(left.lower, right.lower, "the left lower bound")?
            && self.is_within(left.upper, right.upper, "the left upper bound")?;
        if is_both_ways {
            holds = holds
                && self.is_within(right.lower, left.lower, "the right lower bound")?
                && self.is_within(right.upper, left.upper, "the right upper bound")?;
        } else {
            let others = other_relations(&mut self.program().types, left, right)?;
            let reason = self.answer.note.take().map(|note| note + ". ");
            self.answer.note = Some(reason.unwrap_or_default() + &others);
        }
        Ok(holds)
    }

    fn compare(&mut self, left: &Pattern, right: &Pattern, is_both_ways: bool) -> Fallible<()> {
        let left_type = self.resolver.type_(left);
        let left_type = self.resolver.recover(left_type)?;
        let right = WrittenType {
            type_: self.resolver.type_(right)?,
            writing: Writing::NONE,
            at: right.at,
        };
        let left = WrittenType {
            type_: left_type.ok_or_else(|| Problem::consequence(left.at))?,
            writing: Writing::NONE,
            at: left.at,
        };
        self.topic = Some(Topic::Question {
            left,
            right,
            is_both_ways,
        });
        let types = &mut self.program().types;
        let holds = if types.is_gradual(left.type_) || types.is_gradual(right.type_) {
            self.compare_bounds(left.type_, right.type_, is_both_ways)?
        } else {
            self.is_within(left.type_, right.type_, "the left type")?
                && (!is_both_ways || self.is_within(right.type_, left.type_, "the right type")?)
        };
        self.answer.kind = AnswerKind::Verdict;
        self.answer.holds = Some(holds);
        Ok(())
    }

    fn sample(&mut self, written: &Pattern, must_be_only: bool) -> Fallible<()> {
        let type_ = self.resolver.type_(written)?;
        let program = &mut *self.resolver.program;
        match program.types.witness(type_)? {
            None => self.answer.note = Some("the type has no value".to_owned()),
            Some(witness)
                if must_be_only && !program.types.is_subtype(type_, witness.as_type())? =>
            {
                self.answer.note = Some("the type has more than one value".to_owned());
            }
            Some(witness) => {
                self.answer.value = Some(program.types.print_member(
                    witness,
                    type_,
                    &program.notation,
                ));
                self.answer.witness.clone_from(&self.answer.value);
            }
        }
        Ok(())
    }

    /// One value on each line.
    fn samples(&mut self, written: &Pattern) -> Fallible<()> {
        let type_ = self.resolver.type_(written)?;
        let program = &mut *self.resolver.program;
        let type_ = program.types.upper_bound(type_, |_| true)?;
        let mut lines = Vec::new();
        for value in crate::samples::samples(&mut program.types, type_)? {
            if let Some(witness) = program.types.witness(value)? {
                let text = program
                    .types
                    .print_member(witness, type_, &program.notation);
                lines.push(text.lines().map(str::trim).collect::<Vec<_>>().join(" "));
            }
        }
        lines.sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
        if lines.is_empty() {
            self.answer.note = Some("the type has no value".to_owned());
        } else {
            self.answer.value = Some(lines.join("\n"));
        }
        Ok(())
    }

    /// One result for each variable.
    fn captures(&mut self, input: &Pattern, written: &Pattern) -> Fallible<Vec<Answer>> {
        let input = self.resolver.written_type(input)?;
        let pattern = self.resolver.pattern(written)?;
        let program = &mut *self.resolver.program;
        let matched = Written {
            type_: program.types.intersection(input.type_, pattern.accepts),
            writing: input.writing,
        };
        let types = check_definition(program, &pattern, matched)?.types;
        if types.is_empty() {
            self.answer.note = Some("the pattern has no variable".to_owned());
            return Ok(vec![self.answer.clone()]);
        }
        let mut answers = Vec::new();
        for (&variable, type_) in pattern.variables.iter().zip(types) {
            let mut answer = self.answer.clone();
            answer.name = Some(program.binder(variable).name.clone());
            program.show_type(&mut answer, type_);
            answers.push(answer);
        }
        Ok(answers)
    }
}

fn environment(program: &mut Program) -> String {
    let mut globals: Vec<GlobalId> = Vec::new();
    for meaning in program.names.values() {
        if let Meaning::Global(global) = meaning {
            globals.push(*global);
        }
    }
    globals.sort_unstable();
    let line = |global: GlobalId| {
        let type_ = program.print(program.global(global).written());
        format!("{} : {type_}", program.global(global).name)
    };
    let lines: Vec<String> = globals.into_iter().map(line).collect();
    if lines.is_empty() {
        "no value has been defined".to_owned()
    } else {
        lines.join("\n")
    }
}

fn builtins(program: &mut Program) -> String {
    let line = |builtin: Builtin| {
        let interface = program
            .polymorphic_interface(builtin)
            .unwrap_or_else(|| program.interface(builtin));
        format!("{} : {}", builtin.name(), program.print(interface))
    };
    Builtin::ALL.map(line).join("\n")
}
