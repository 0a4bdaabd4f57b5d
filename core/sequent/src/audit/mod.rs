//! The paper's theorems as tests on generated programs: subject reduction, the agreement of the machines with the
//! reduction rules, and the translations.
#![allow(
    clippy::unwrap_used,
    clippy::panic,
    reason = "a test fails by panicking"
)]
#![expect(
    clippy::wildcard_enum_match_arm,
    reason = "only a few forms are generated"
)]

mod dependent;
mod printing;
mod simple;
mod typing;

use crate::check::Checker;
use crate::form::Form;
use crate::machine::{Control, State, Transition, expanded, loaded, unloaded};
use crate::print::quote;
use crate::session::checked_subject;
use crate::syntax::{Action, Parser, Phrase};
use crate::tree::{Tree, cut, leaf};
use crate::{Calculus, cps};
use fastrand::Rng;
use setwise_companion::Budget;
use std::collections::BTreeSet;
use typing::{Unifier, arrow, atom, check_state, type_for};

const NESTING: usize = 1000;
const WITH_TERMS: [Calculus; 2] = [Calculus::Dependent, Calculus::Arithmetic];

/// Takes the definitions of a program, and hands its `run` to `finish`.
fn last_phrase<T>(
    source: &str,
    calculus: Calculus,
    finish: impl FnOnce(&mut Checker<'_>, &Tree, Option<&Tree>) -> T,
) -> T {
    let mut parser = Parser::new(source, 0, &mut Vec::new(), NESTING).unwrap();
    loop {
        let phrase = parser.next_phrase().unwrap().1;
        let mut checker = Checker::new(&parser.definitions, calculus, Budget(u64::MAX), NESTING);
        match phrase {
            Ok(Phrase::Define(written)) => {
                let definition = checker.definition(&written).unwrap();
                parser.definitions.push(definition);
            }
            Ok(Phrase::Act(_, subject, formula)) => {
                return finish(&mut checker, &subject, formula.as_ref());
            }
            Ok(Phrase::Calculus(_)) | Err(_) => panic!("{source}"),
        }
    }
}

/// What a program runs, checked and expanded.
struct Sample {
    source: String,
    calculus: Calculus,
    subject: Tree,
    formula: Tree,
}

/// What a run ends with, and the rules on the way.
struct Run {
    answer: String,
    rules: Vec<Transition>,
}

impl Sample {
    fn read(source: String, calculus: Calculus) -> Self {
        let checked = last_phrase(&source, calculus, |checker, subject, formula| {
            checked_subject(checker, Action::Run, subject, formula)
        });
        let typed = checked.unwrap_or_else(|fault| panic!("{source}\n{fault:?}"));
        Self {
            source,
            calculus,
            subject: expanded(&typed.tree),
            formula: typed.classifier,
        }
    }

    fn generated(rng: &mut Rng, calculus: Calculus) -> Self {
        let source = if calculus.is_dependent() {
            dependent::program(rng, calculus)
        } else {
            simple::program(rng)
        };
        Self::read(source, calculus)
    }

    fn command(&self) -> Tree {
        if self.subject.form == Form::Cut {
            self.subject.clone()
        } else {
            cut(&self.subject, &leaf(Form::Top))
        }
    }

    /// Runs it to its end, and shows each new state to `inspect`.
    fn inspected(&self, control: Control, mut inspect: impl FnMut(&State)) -> Run {
        let mut state = State::new(self.command(), self.calculus, control, NESTING);
        let mut rules = Vec::new();
        while state.step() {
            let rule = state.last.as_ref().unwrap().0;
            if rule != Transition::Descend {
                inspect(&state);
                rules.push(rule);
            }
        }
        state.check_final().unwrap();
        assert_eq!(state.command.part(1).form, Form::Top, "{}", self.source);
        Run {
            answer: quote(&state.read_back(state.command.part(0))),
            rules,
        }
    }

    fn run(&self, control: Control) -> Run {
        self.inspected(control, |_| {})
    }

    /// Runs it, and types every state.
    fn typed_run(&self, control: Control) -> Run {
        let goal = type_for(&self.formula);
        self.inspected(control, |state| {
            if let Err(fault) = check_state(state, &goal) {
                let rule = state.last.as_ref().unwrap().0.wording().0;
                panic!("{}\nafter {rule}: {fault}", self.source);
            }
        })
    }

    /// What head reduction makes of its image.
    fn answer_of_image(&self) -> String {
        let image = cps::image(self.calculus, &self.command()).unwrap();
        let mut state = State::new(loaded(&image), self.calculus, Control::Head, NESTING);
        while state.step() {}
        let term = unloaded(&state.command);
        assert_eq!(term.part(0).form, Form::Top, "{}", self.source);
        quote(term.part(1))
    }
}

#[test]
fn typed_commands_stay_typed_and_end_with_a_constant() {
    let mut rng = Rng::with_seed(3);
    let mut steps = 0;
    for calculus in [Calculus::ByName, Calculus::ByValue, Calculus::ByNeed].repeat(300) {
        let sample = Sample::generated(&mut rng, calculus);
        let run = sample.typed_run(Control::BigSteps);
        assert!(run.answer.starts_with('k'));
        assert!(
            run.rules == sample.run(Control::machine_of(calculus)).rules,
            "{}",
            sample.source
        );
        steps += run.rules.len();
    }
    assert!(steps > 4000, "{steps}");
}

/// Types every state of some runs in dL and dLPAω, and gives the names of the rules that fired.
fn rules_that_keep_types(control: Control) -> String {
    let mut rng = Rng::with_seed(5);
    let mut rules = BTreeSet::new();
    for calculus in WITH_TERMS.repeat(60) {
        let run = Sample::generated(&mut rng, calculus).typed_run(control);
        rules.extend(run.rules.iter().map(|rule| rule.wording().0));
    }
    Vec::from_iter(rules).join(" ")
}

#[test]
fn every_rule_of_figure_9_keeps_types() {
    assert_eq!(
        rules_that_keep_types(Control::BigSteps),
        "App Beta Beta-nef Beta-t Case Catch Cofix Delay-cofix Delay-fix Dest Fix-0 Fix-S Jump Let Look \
         Open-ex Open-inj Open-pair Rec-0 Rec-S Refl Split Tp Wit"
    );
}

#[test]
fn every_rule_of_the_small_step_machine_keeps_types() {
    assert_eq!(
        rules_that_keep_types(Control::machine_of(Calculus::Arithmetic)),
        "App Beta Beta-nef Beta-t Case Catch Co-tp Cofix Delay-cofix Delay-fix Dest Fix-0 Fix-S Jump Let Let-t Look \
         Open-ex Open-inj Open-pair Push Rec Rec-0 Rec-S Refl Split Succ Tp Wit"
    );
}

#[test]
fn the_typing_of_states_refuses_a_wrong_witness() {
    let source = "run ((fun (y : nat) => S y) 1, refl) : exists y:nat. y = 2;";
    let sample = Sample::read(source.to_owned(), Calculus::Dependent);
    let pair = &sample.subject;
    let is_typed = |argument| {
        let witness = pair.part(0).with_part(1, leaf(Form::Number(argument)));
        let command = cut(&pair.with_part(0, witness), &leaf(Form::Top));
        let state = State::new(command, sample.calculus, Control::BigSteps, NESTING);
        check_state(&state, &type_for(&sample.formula)).is_ok()
    };
    assert_eq!([0, 1, 2].map(is_typed), [false, true, false]);
}

/// The two compute the halves of `(t, p)` in opposite orders. The generator never gives those different effects.
#[test]
fn the_small_step_machine_gives_the_answer_of_figure_9_and_unfolds_as_much() {
    use Transition::{Beta, BetaNef, Case, Cofix, FixSuccessor, FixZero, Refl, Split};
    let counts = |run: &Run| {
        [
            Beta,
            BetaNef,
            Case,
            Split,
            Refl,
            FixZero,
            FixSuccessor,
            Cofix,
        ]
        .map(|rule| run.rules.iter().filter(|&&fired| fired == rule).count())
    };
    let mut rng = Rng::with_seed(6);
    for calculus in WITH_TERMS.repeat(150) {
        let sample = Sample::generated(&mut rng, calculus);
        let big = sample.run(Control::BigSteps);
        let small = sample.run(Control::machine_of(calculus));
        assert_eq!(small.answer, big.answer, "{}", sample.source);
        assert_eq!(counts(&small), counts(&big), "{}", sample.source);
    }
}

#[test]
fn an_image_gives_the_answer_of_its_calculus() {
    let mut rng = Rng::with_seed(4);
    for calculus in [Calculus::ByName, Calculus::ByValue, Calculus::Dependent].repeat(200) {
        let sample = Sample::generated(&mut rng, calculus);
        let answer = sample.run(Control::BigSteps).answer;
        assert_eq!(sample.answer_of_image(), answer, "{}", sample.source);
    }
}

#[test]
fn an_image_has_the_type_that_is_reported() {
    let mut rng = Rng::with_seed(7);
    for calculus in [Calculus::ByName, Calculus::ByValue].repeat(100) {
        let sample = Sample::read(simple::function_program(&mut rng), calculus);
        let image = cps::image(calculus, &sample.subject).unwrap();
        let type_ = type_for(&cps::image_type(calculus, &sample.formula).unwrap());
        let mut unifier = Unifier::new(calculus, arrow(atom(), leaf(Form::False)));
        assert_eq!(unifier.expect(&image, &type_), Ok(()), "{}", sample.source);
    }
}
