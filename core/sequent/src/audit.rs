//! Subject reduction and the CPS translation, on generated commands. Running terms have no annotations,
//! so they are typed here by unification, which shares nothing with the checker.
#![allow(
    clippy::unwrap_used,
    clippy::panic,
    reason = "a test fails by panicking"
)]
#![expect(
    clippy::wildcard_enum_match_arm,
    reason = "only a few forms are generated"
)]

use crate::check::Checker;
use crate::form::{Form, Variable};
use crate::machine::{Control, State, expanded};
use crate::print::quote;
use crate::session::checked_subject;
use crate::syntax::{Parser, Phrase};
use crate::tree::{Tree, leaf, node, substitute, unnamed};
use crate::{Calculus, cps};
use fastrand::Rng;
use setwise_companion::Budget;
use std::collections::HashMap;

const FORMULAS: [&str; 3] = ["A", "(A -> A)", "(A -> A -> A)"];

/// The variables and co-variables in scope, each with the index of its formula.
type Names = Vec<(String, usize)>;

fn proof(rng: &mut Rng, formula: usize, names: &Names, depth: usize) -> String {
    let known = names
        .iter()
        .filter(|name| name.1 == formula && !name.0.starts_with('\''))
        .collect::<Vec<_>>();
    let extended = |name: &str, formula| [names.clone(), vec![(name.to_owned(), formula)]].concat();
    match (rng.u8(..3), rng.choice(known)) {
        (0, _) if depth > 0 => format!(
            "(mu 'c{0}. {1})",
            names.len(),
            command(
                rng,
                &extended(&format!("'c{}", names.len()), formula),
                depth - 1
            )
        ),
        (choice, Some(name)) if formula == 0 || choice == 1 => name.0.clone(),
        _ => format!(
            "(fun a{0} => {1})",
            names.len(),
            proof(
                rng,
                formula - 1,
                &extended(&format!("a{}", names.len()), 0),
                depth
            )
        ),
    }
}

fn context(rng: &mut Rng, formula: usize, names: &Names, depth: usize, may_bind: bool) -> String {
    let known = names
        .iter()
        .filter(|name| name.1 == formula && name.0.starts_with('\''))
        .collect::<Vec<_>>();
    match (rng.u8(..3), rng.choice(known)) {
        (0 | 1, _) if depth > 0 && may_bind => format!(
            "mu~ a{0}. {1}",
            names.len(),
            command(
                rng,
                &[names.clone(), vec![(format!("a{}", names.len()), formula)]].concat(),
                depth - 1
            )
        ),
        (choice, Some(name)) if formula == 0 || choice == 1 => name.0.clone(),
        _ => format!(
            "{} :: {}",
            proof(rng, 0, names, depth),
            context(rng, formula - 1, names, depth, false)
        ),
    }
}

fn command(rng: &mut Rng, names: &Names, depth: usize) -> String {
    let formula = rng.usize(..3);
    format!(
        "<({} : {}) || {}>",
        proof(rng, formula, names, depth),
        FORMULAS[formula],
        context(rng, formula, names, depth, true)
    )
}

fn generated(rng: &mut Rng, calculus: Calculus) -> Tree {
    let names = ["k1", "k2", "'top"]
        .map(|name| (name.to_owned(), 0))
        .to_vec();
    let source = format!(
        "atom A; const k1 : A; const k2 : A; run {} : A;",
        command(rng, &names, 4)
    );
    let mut parser = Parser::new(&source, 0, &mut Vec::new(), 1000).unwrap();
    loop {
        let phrase = parser.next_phrase().unwrap().1.unwrap();
        let mut checker = Checker::new(&parser.definitions, calculus, Budget(u64::MAX), 1000);
        match phrase {
            Phrase::Define(written) => checker
                .definition(&written)
                .map(|definition| parser.definitions.push(definition))
                .unwrap(),
            Phrase::Act(action, subject, formula) => {
                return expanded(
                    &checked_subject(&mut checker, action, &subject, formula.as_ref())
                        .unwrap()
                        .tree,
                );
            }
            Phrase::Calculus(_) => panic!("{source}"),
        }
    }
}

/// Types are trees too: `Nat` stands for the atom, and variables for what is not known yet.
#[derive(Default)]
struct Unifier {
    solved: HashMap<u64, Tree>,
    assumed: HashMap<u64, Tree>,
    is_translated: bool,
}

fn unknown() -> Tree {
    Variable::fresh("?").tree()
}

fn arrow(domain: Tree, result: Tree) -> Tree {
    node(domain.at, Form::Arrow, [domain, result])
}

impl Unifier {
    fn resolved(&self, type_: &Tree) -> Tree {
        match &type_.form {
            Form::Variable(variable) => self
                .solved
                .get(&variable.id)
                .map_or_else(|| type_.clone(), |solved| self.resolved(solved)),
            _ => type_.rebuilt(|part| self.resolved(&part.body).into()),
        }
    }

    fn unify(&mut self, left: &Tree, right: &Tree) {
        let left = self.resolved(left);
        let right = self.resolved(right);
        match (&left.form, &right.form) {
            (own, other) if own == other => left
                .parts
                .iter()
                .zip(&right.parts)
                .for_each(|(left, right)| self.unify(&left.body, &right.body)),
            (Form::Variable(variable), _) if !right.mentions(variable) => {
                drop(self.solved.insert(variable.id, right))
            }
            (_, Form::Variable(variable)) if !left.mentions(variable) => {
                drop(self.solved.insert(variable.id, left))
            }
            _ => panic!("{} is not {}", quote(&left), quote(&right)),
        }
    }

    fn assume(&mut self, variable: &Variable) -> Tree {
        self.assumed
            .entry(variable.id)
            .insert_entry(unknown())
            .get()
            .clone()
    }

    /// What a proof proves or a context consumes. For a command, `False`.
    fn type_of(&mut self, tree: &Tree) -> Tree {
        let tree = unnamed(tree);
        match &tree.form {
            Form::Variable(variable) => self.assumed[&variable.id].clone(),
            Form::Top if self.is_translated => arrow(leaf(Form::Nat), leaf(Form::False)),
            Form::Constant(_) | Form::Top => leaf(Form::Nat),
            Form::Function(_) => arrow(self.assume(tree.binder(0, 0)), self.type_of(tree.part(0))),
            Form::Stack(_) => arrow(self.type_of(tree.part(0)), self.type_of(tree.part(1))),
            Form::Mu | Form::Match(_) => {
                (self.assume(tree.binder(0, 0)), self.type_of(tree.part(0))).0
            }
            Form::Resume => {
                let types: Vec<Tree> = tree.parts[0]
                    .binders
                    .iter()
                    .map(|variable| self.assume(variable))
                    .collect();
                for (type_, part) in types.iter().zip(&tree.part(0).parts) {
                    let found = self.type_of(&part.body);
                    self.unify(type_, &found);
                }
                types[0].clone()
            }
            _ => {
                let left = self.type_of(tree.part(0));
                let right = self.type_of(tree.part(1));
                let result = unknown();
                self.unify(
                    &left,
                    &if tree.form == Form::Cut {
                        right
                    } else {
                        arrow(right, result.clone())
                    },
                );
                if tree.form == Form::Cut {
                    leaf(Form::False)
                } else {
                    result
                }
            }
        }
    }
}

/// Runs a command to its end, typing every state, and gives the constant that it ends with.
fn answer(command: &Tree, calculus: Calculus, steps: &mut usize) -> String {
    let mut state = State::new(command.clone(), calculus, Control::BigSteps, 1000);
    while state.step() {
        let mut unifier = Unifier::default();
        for cell in &state.store {
            let type_ = unifier.type_of(&cell.content);
            unifier.assumed.insert(cell.variable.id, type_);
        }
        unifier.type_of(&state.command);
        *steps += 1;
    }
    assert_eq!(quote(state.command.part(1)), "'top");
    quote(state.command.part(0))
}

fn head_normal(term: &Tree) -> Tree {
    let Form::Apply(_) = term.form else {
        return term.clone();
    };
    match head_normal(term.part(0)) {
        function if matches!(function.form, Form::Function(_)) => head_normal(&substitute(
            function.part(0),
            &[(function.binder(0, 0).id, term.part(1).clone())],
        )),
        stuck => term.with_part(0, stuck),
    }
}

#[test]
fn typed_commands_stay_typed_and_end_with_a_constant() {
    let mut rng = Rng::with_seed(3);
    let mut steps = 0;
    for calculus in [Calculus::ByName, Calculus::ByValue, Calculus::ByNeed].repeat(300) {
        assert!(answer(&generated(&mut rng, calculus), calculus, &mut steps).starts_with('k'));
    }
    assert!(steps > 4000, "{steps}");
}

#[test]
fn a_cps_image_is_typed_and_gives_the_answer_by_name() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..300 {
        let command = generated(&mut rng, Calculus::ByName);
        let image = cps::image(Calculus::ByName, &command).unwrap();
        let mut unifier = Unifier {
            is_translated: true,
            ..Unifier::default()
        };
        let type_ = unifier.type_of(&image);
        unifier.unify(&type_, &leaf(Form::False));
        assert_eq!(
            quote(&head_normal(&image)),
            format!("'top {}", answer(&command, Calculus::ByName, &mut 0))
        );
    }
}
