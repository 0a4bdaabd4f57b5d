//! Random typed programs of λμμ̃, as source.

use fastrand::Rng;

const DECLARATIONS: &str = "atom A; const k1 : A; const k2 : A;";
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

fn constants() -> Names {
    vec![("k1".to_owned(), 0), ("k2".to_owned(), 0)]
}

/// A program that runs a command, which ends with one of two constants.
pub(super) fn program(rng: &mut Rng) -> String {
    let names = [constants(), vec![("'top".to_owned(), 0)]].concat();
    format!("{DECLARATIONS} run {} : A;", command(rng, &names, 4))
}

/// A program that runs a proof of a function.
pub(super) fn function_program(rng: &mut Rng) -> String {
    let escape = [constants(), vec![("'out".to_owned(), 0)]].concat();
    let body = command(rng, &escape, 3);
    format!("{DECLARATIONS} run fun f => mu 'out. {body} : (A -> A) -> A;")
}
