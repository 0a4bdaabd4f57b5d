//! A printed term reads back as itself, however its names clash.

use super::last_phrase;
use crate::Calculus;
use crate::form::{Form, Sort, Symbol, Variable};
use crate::print::print;
use crate::tree::{Tree, binding, leaf, node};
use fastrand::Rng;

const NAMES: [&str; 3] = ["a", "b", "a'"];

fn term(rng: &mut Rng, scope: &[Tree], depth: usize) -> Tree {
    match rng.u8(..if depth == 0 { 1 } else { 5 }) {
        0 => scope[rng.usize(..scope.len())].clone(),
        1 | 2 => binding(
            Form::Function(Sort::Proof),
            NAMES[rng.usize(..3)],
            |variable| term(rng, &[scope, &[variable]].concat(), depth - 1),
        ),
        _ => {
            let parts = [term(rng, scope, depth - 1), term(rng, scope, depth - 1)];
            node(Default::default(), Form::Apply(Sort::Proof), parts)
        }
    }
}

/// A term with the position of its binder in place of each variable.
fn nameless(term: &Tree, binders: &[Variable]) -> String {
    if let Some(name) = term.top_level_name() {
        return name.to_string();
    }
    if let Some(position) = binders.iter().position(|binder| term.is(binder)) {
        return position.to_string();
    }
    let parts = term
        .parts
        .iter()
        .map(|part| nameless(&part.body, &[binders, &part.binders].concat()));
    format!("({})", Vec::from_iter(parts).join(" "))
}

#[test]
fn a_printed_term_reads_back_as_itself() {
    let mut rng = Rng::with_seed(8);
    let constants = ["a", "a'"].map(|name| leaf(Form::Constant(Symbol::fresh(name.into()))));
    for _ in 0..300 {
        let term = term(&mut rng, &constants, 5);
        let text = print(&term, 10_000).text;
        let source = format!("atom A; const a : A; const a' : A; run {text};");
        let read = last_phrase(&source, Calculus::ByName, |_, subject, _| subject.clone());
        assert_eq!(nameless(&read, &[]), nameless(&term, &[]), "{text}");
    }
}
