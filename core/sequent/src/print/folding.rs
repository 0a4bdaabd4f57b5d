//! A command as it is shown in a trace: with the macros of §6.5 as they are written, not as they run.
//!
//! Invariant: expanding the result gives the tree back, except where a `…` stands for a captured cell.

use crate::form::{Form, Pattern, Sort};
use crate::tree::{Scope, Tree, leaf, node};

/// A cell that a resumption carries is left out if it has more nodes than this.
const LARGEST_CARRIED: usize = 6;
const MOST_CARRIED: usize = 3;
/// A larger tree is cut short by the printer anyway.
const LARGEST_FOLDED: usize = 20_000;

/// The μ at the head of the proof stays, since the next step is about it.
pub(crate) fn folded_command(command: &Tree) -> Tree {
    command
        .with_part(0, folded_inside(command.part(0)))
        .with_part(1, folded(command.part(1)))
}

pub(crate) fn folded(tree: &Tree) -> Tree {
    let tree = folded_inside(tree);
    as_macro(&tree).unwrap_or(tree)
}

fn folded_inside(tree: &Tree) -> Tree {
    if tree.top_level_name().is_some() {
        return tree.clone();
    }
    if tree.form == Form::Cells {
        let carried = |cell: &Tree| {
            if cell.size > LARGEST_CARRIED {
                leaf(Form::Elided)
            } else {
                cell.clone()
            }
        };
        let cells = tree.parts[1..]
            .iter()
            .take(MOST_CARRIED)
            .map(|cell| carried(&cell.body));
        return node(
            tree.at,
            Form::Cells,
            std::iter::once(folded(tree.part(0))).chain(cells),
        );
    }
    if tree.size > LARGEST_FOLDED && tree.find(&|inner| inner.form == Form::Cells).is_none() {
        return tree.clone();
    }
    tree.rebuilt(|Scope { binders, body }| Scope {
        binders: binders.clone(),
        body: folded(body),
    })
}

/// `μk. ⟨p ‖ q · k⟩` is `p q`, and `μk. ⟨p ‖ μ̃ pattern. ⟨q ‖ k⟩⟩` takes `p` apart for `q`.
fn as_macro(tree: &Tree) -> Option<Tree> {
    if tree.form != Form::Mu || tree.part(0).form != Form::Cut {
        return None;
    }
    let rest = tree.binder(0, 0);
    let subject = tree.part(0).part(0).clone();
    let context = tree.part(0).part(1);
    let whole = if let Form::Stack(sort) = context.form {
        context.part(1).is(rest).then(|| {
            node(
                tree.at,
                Form::Apply(sort),
                [subject, context.part(0).clone()],
            )
        })?
    } else if let Form::Match(pattern) = context.form {
        let mut parts = vec![Scope::from(subject)];
        for Scope { binders, body } in &context.parts {
            let returns = body.form == Form::Cut && body.part(1).is(rest);
            parts.push(returns.then(|| Scope {
                binders: binders.clone(),
                body: body.part(0).clone(),
            })?);
        }
        match projection(pattern, &parts[1]) {
            Some(form) => node(tree.at, form, [parts.swap_remove(0)]),
            None => node(tree.at, Form::Eliminate(pattern), parts),
        }
    } else {
        return None;
    };
    (!whole.mentions(rest)).then_some(whole)
}

/// `fst`, `snd` or `prf`, if the branch only gives back that half of a pair.
fn projection(pattern: Pattern, branch: &Scope) -> Option<Form> {
    let half = branch
        .binders
        .iter()
        .position(|binder| branch.body.is(binder))?;
    if pattern == Pattern::Pair(Sort::Proof) {
        Some(Form::Project(Some(half == 1)))
    } else {
        (matches!(pattern, Pattern::Pair(_)) && half == 1).then_some(Form::Project(None))
    }
}
