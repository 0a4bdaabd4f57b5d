//! One tree for types, formulas, terms, proofs, contexts and commands.
//!
//! Invariant: a binder is renamed whenever substitution passes under it, so nothing is ever captured.

use crate::form::{Form, Symbol, Variable};
use setwise_companion::{Fallible, Fault, Location};
use std::collections::BTreeSet;
use std::rc::Rc;

const LARGEST: usize = 500_000;

pub(crate) type Tree = Rc<Node>;

/// A part of a node, with the variables that the node binds in it.
#[derive(Clone)]
pub(crate) struct Scope {
    pub(crate) binders: Vec<Variable>,
    pub(crate) body: Tree,
}

impl Variable {
    pub(crate) fn tree(&self) -> Tree {
        leaf(Form::Variable(self.clone()))
    }
}

impl From<Tree> for Scope {
    fn from(body: Tree) -> Self {
        Self {
            binders: Vec::new(),
            body,
        }
    }
}

pub(crate) struct Node {
    pub(crate) at: Location,
    pub(crate) form: Form,
    pub(crate) parts: Vec<Scope>,
    free: Vec<u64>,
    height: usize,
    pub(crate) size: usize,
    /// Whether some count of successors in it outgrew a word. The counts then stay apart, so the tree still
    /// means the right number, but it is not in normal form and must not be compared.
    has_huge_numeral: bool,
}

pub(crate) fn node<Part: Into<Scope>>(
    at: Location,
    form: Form,
    parts: impl IntoIterator<Item = Part>,
) -> Tree {
    let parts: Vec<Scope> = parts.into_iter().map(Into::into).collect();
    match (&form, parts.first().map(|part| &part.body)) {
        (Form::Successor(0), Some(inner)) => return inner.clone(),
        (Form::Successor(count), Some(inner))
            if let Form::Number(number) = inner.form
                && let Some(sum) = number.checked_add(*count) =>
        {
            return node::<Tree>(at, Form::Number(sum), []);
        }
        (Form::Successor(count), Some(inner))
            if let Form::Successor(more) = inner.form
                && let Some(sum) = more.checked_add(*count) =>
        {
            return node(at, Form::Successor(sum), inner.parts.clone());
        }
        (Form::Holds, Some(family)) if family.form == Form::Family => {
            return family.open(
                0,
                &Vec::from_iter(parts[1..].iter().map(|part| part.body.clone())),
            );
        }
        _ => {}
    }
    let mut free: Vec<u64> = parts
        .iter()
        .flat_map(|part| {
            part.body
                .free
                .iter()
                .copied()
                .filter(|&id| part.binders.iter().all(|binder| binder.id != id))
        })
        .collect();
    free.extend(if let Form::Variable(variable) = &form {
        Some(variable.id)
    } else {
        None
    });
    free.sort_unstable();
    free.dedup();
    let (height, size) = parts
        .iter()
        .fold((1, 1), |(height, size): (usize, usize), part| {
            (
                height.max(part.body.height + 1),
                size.saturating_add(part.body.size),
            )
        });
    let is_unmerged = matches!(form, Form::Successor(_))
        && matches!(parts[0].body.form, Form::Number(_) | Form::Successor(_));
    let has_huge_numeral = is_unmerged || parts.iter().any(|part| part.body.has_huge_numeral);
    Rc::new(Node {
        at,
        form,
        parts,
        free,
        height,
        size,
        has_huge_numeral,
    })
}

pub(crate) fn leaf(form: Form) -> Tree {
    node::<Tree>(Location::default(), form, [])
}

pub(crate) fn cut(proof: &Tree, context: &Tree) -> Tree {
    node(proof.at, Form::Cut, [proof.clone(), context.clone()])
}

/// A μ, a μ̃ or a function, around what is made from its new variable.
pub(crate) fn binding(form: Form, name: &str, body: impl FnOnce(Tree) -> Tree) -> Tree {
    let variable = Variable::fresh(name);
    let body = body(variable.tree());
    node(
        body.at,
        form,
        [Scope {
            binders: vec![variable],
            body,
        }],
    )
}

pub(crate) fn substitute(tree: &Tree, replacements: &[(u64, Tree)]) -> Tree {
    let relevant: Vec<(u64, Tree)> = replacements
        .iter()
        .filter(|entry| tree.free.binary_search(&entry.0).is_ok())
        .cloned()
        .collect();
    match (&tree.form, relevant.first()) {
        (_, None) => tree.clone(),
        (Form::Variable(_), Some((_, other))) if other.parts.is_empty() => {
            node::<Tree>(tree.at, other.form.clone(), [])
        }
        (Form::Variable(_), Some((_, other))) => other.clone(),
        _ => tree.rebuilt(|Scope { binders, body }| {
            let renamed: Vec<Variable> = binders
                .iter()
                .map(|binder| Variable::fresh(&binder.name))
                .collect();
            let inner = binders
                .iter()
                .zip(&renamed)
                .map(|(old, new)| (old.id, new.tree()))
                .chain(relevant.iter().cloned());
            let body = substitute(body, &inner.collect::<Vec<_>>());
            Scope {
                binders: renamed,
                body,
            }
        }),
    }
}

impl Node {
    pub(crate) fn part(&self, index: usize) -> &Tree {
        &self.parts[index].body
    }

    /// One of the variables that a part binds.
    pub(crate) fn binder(&self, part: usize, position: usize) -> &Variable {
        &self.parts[part].binders[position]
    }

    pub(crate) fn symbol(&self) -> Option<&Symbol> {
        if let Form::Atom(symbol) | Form::Constant(symbol) = &self.form {
            Some(symbol)
        } else {
            None
        }
    }

    /// The name of the symbol or the definition that this is.
    pub(crate) fn top_level_name(&self) -> Option<&Rc<str>> {
        if let Form::Named(name) | Form::Predicate(name) | Form::Use(_, name) = &self.form {
            Some(name)
        } else {
            self.symbol().map(|symbol| &symbol.name)
        }
    }

    /// The names of all the symbols and definitions in this.
    pub(crate) fn top_level_names(&self) -> BTreeSet<Rc<str>> {
        let mut names = BTreeSet::new();
        let mut pending = vec![self];
        while let Some(tree) = pending.pop() {
            names.extend(tree.top_level_name().cloned());
            pending.extend(tree.parts.iter().map(|part| &*part.body));
        }
        names
    }

    pub(crate) fn mentions(&self, variable: &Variable) -> bool {
        self.free.binary_search(&variable.id).is_ok()
    }

    pub(crate) fn is(&self, variable: &Variable) -> bool {
        matches!(&self.form, Form::Variable(own) if own.id == variable.id)
    }

    pub(crate) fn rebuilt(&self, change: impl FnMut(&Scope) -> Scope) -> Tree {
        node(self.at, self.form.clone(), self.parts.iter().map(change))
    }

    pub(crate) fn with_part(&self, index: usize, part: Tree) -> Tree {
        let mut parts = self.parts.clone();
        parts[index].body = part;
        node(self.at, self.form.clone(), parts)
    }

    /// A part, with these in place of the variables that it binds.
    pub(crate) fn open(&self, index: usize, values: &[Tree]) -> Tree {
        let Scope { binders, body } = &self.parts[index];
        substitute(
            body,
            &Vec::from_iter(
                binders
                    .iter()
                    .map(|binder| binder.id)
                    .zip(values.iter().cloned()),
            ),
        )
    }

    /// A part, with new variables for those that it binds.
    pub(crate) fn renamed(&self, index: usize) -> Scope {
        let binders: Vec<Variable> = self.parts[index]
            .binders
            .iter()
            .map(|binder| Variable::fresh(&binder.name))
            .collect();
        let body = self.open(index, &Vec::from_iter(binders.iter().map(Variable::tree)));
        Scope { binders, body }
    }

    /// The number before a successor.
    pub(crate) fn predecessor(&self) -> Option<Tree> {
        if let Form::Successor(count) = self.form {
            return Some(node(
                self.at,
                Form::Successor(count - 1),
                self.parts.clone(),
            ));
        }
        let Form::Number(number) = self.form else {
            return None;
        };
        Some(leaf(Form::Number(number.checked_sub(1)?)))
    }

    pub(crate) fn find(&self, is_wanted: &impl Fn(&Self) -> bool) -> Option<&Self> {
        if is_wanted(self) {
            Some(self)
        } else {
            self.parts.iter().find_map(|part| part.body.find(is_wanted))
        }
    }

    pub(crate) fn check_numerals(&self) -> Fallible<()> {
        if self.has_huge_numeral {
            Err(numeral_too_large())
        } else {
            Ok(())
        }
    }

    pub(crate) fn check_bounds(&self, nesting: usize) -> Fallible<()> {
        self.check_numerals()?;
        let fault = || {
            Fault::limit(
                "nesting",
                format!(
                    "this is, or grows to be, more than {nesting} levels deep or {LARGEST} nodes in all"
                ),
            )
        };
        if self.height <= nesting && self.size <= LARGEST {
            Ok(())
        } else {
            Err(fault())
        }
    }
}

pub(crate) fn numeral_too_large() -> Fault {
    Fault::limit(
        "integerBits",
        format!("a number here grows to have more than {} bits", u64::BITS),
    )
}

/// What a name stands for, or else the tree itself.
pub(crate) fn unnamed(mut tree: &Tree) -> &Tree {
    while let Form::Named(_) | Form::Predicate(_) = tree.form {
        tree = tree.part(0);
    }
    tree
}
