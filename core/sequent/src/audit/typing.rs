//! Types running commands by unification. They have no annotations, so the checker cannot, and nothing is shared
//! with it.
//!
//! Inference of dependent formulas is undecidable, so this knows only the families that the generators use:
//!
//! - Every existential is `∃y. y = n`, and every ν is the stream of those from some `n` on.
//! - There is one universal formula, over streams in dLPAω and over existentials in dL.
//! - The motive of a `fix` is `(∃y. y = z) ∧ C`, and that of a `subst` is `∃y. y = z`.
//!
//! The type of a numeric term is the number that it denotes. That does the work of the dependency list: when `μ̃x`
//! or `μ̃(x, a)` binds `x`, the type of `x` says what it stands for. So a rule that passes on a wrong index fails.

use crate::Calculus;
use crate::form::{Form, Pattern, Sort, Symbol, Variable};
use crate::machine::State;
use crate::print::quote;
use crate::tree::{Tree, leaf, node, unnamed};
use std::collections::HashMap;
use std::rc::Rc;

/// A type is a tree without binders, whose variables are what is not known yet.
pub(super) struct Unifier {
    solved: HashMap<u64, Tree>,
    assumed: HashMap<u64, Tree>,
    /// What `'top` consumes or, in an image, its type.
    top: Tree,
    calculus: Calculus,
}

fn former<const N: usize>(form: Form, parts: [Tree; N]) -> Tree {
    node(Default::default(), form, parts)
}

fn unknown() -> Tree {
    Variable::fresh("?").tree()
}

/// A number about which nothing is known.
fn arbitrary() -> Tree {
    leaf(Form::Constant(Symbol::fresh("n".into())))
}

/// The one atom.
pub(super) fn atom() -> Tree {
    leaf(Form::True)
}

pub(super) fn arrow(domain: Tree, result: Tree) -> Tree {
    former(Form::Arrow, [domain, result])
}

fn plus(count: u64, index: &Tree) -> Tree {
    former(Form::Successor(count), [index.clone()])
}

/// `∃y. y = n`
fn is(index: &Tree) -> Tree {
    former(Form::Exists, [index.clone()])
}

/// `n = n`
fn equation(index: &Tree) -> Tree {
    former(Form::Equal, [index.clone()])
}

fn stream(index: &Tree) -> Tree {
    former(Form::Nu, [index.clone()])
}

fn unfolded(index: &Tree) -> Tree {
    former(Form::And, [is(index), stream(&plus(1, index))])
}

/// The type that stands for a checked formula without ∀ or ν.
pub(super) fn type_for(formula: &Tree) -> Tree {
    let formula = unnamed(formula);
    match formula.form {
        Form::Atom(_) => atom(),
        Form::Exists => is(formula.part(1).part(1)),
        Form::Product => arrow(type_for(formula.part(0)), type_for(formula.part(1))),
        _ => formula.rebuilt(|part| type_for(&part.body).into()),
    }
}

/// Why two types do not unify, or which variable is not in scope.
pub(super) type Typing<T> = Result<T, String>;

/// Types the cells from left to right, and then the command.
pub(super) fn check_state(state: &State, goal: &Tree) -> Typing<()> {
    let mut unifier = Unifier::new(state.calculus, goal.clone());
    for cell in &state.store {
        let type_ = unifier.type_of(&cell.content)?;
        unifier.assumed.insert(cell.variable.id, type_);
    }
    unifier.expect(&state.command, &leaf(Form::False))
}

impl Unifier {
    pub(super) fn new(calculus: Calculus, top: Tree) -> Self {
        Self {
            solved: HashMap::new(),
            assumed: HashMap::new(),
            top,
            calculus,
        }
    }

    fn resolved(&self, type_: &Tree) -> Tree {
        match &type_.form {
            Form::Variable(variable) if let Some(solved) = self.solved.get(&variable.id) => {
                self.resolved(solved)
            }
            _ if type_.parts.is_empty() => type_.clone(),
            _ => type_.rebuilt(|part| self.resolved(&part.body).into()),
        }
    }

    fn unify(&mut self, left: &Tree, right: &Tree) -> Typing<()> {
        if Rc::ptr_eq(left, right) {
            return Ok(());
        }
        let left = self.resolved(left);
        let right = self.resolved(right);
        match (&left.form, &right.form) {
            (own, other) if own == other => {
                let mut pairs = left.parts.iter().zip(&right.parts);
                pairs.try_for_each(|(left, right)| self.unify(&left.body, &right.body))
            }
            (Form::Variable(variable), _) if !right.mentions(variable) => {
                self.solved.insert(variable.id, right);
                Ok(())
            }
            (_, Form::Variable(variable)) if !left.mentions(variable) => self.unify(&right, &left),
            (Form::Nu, Form::And) => self.unify(&unfolded(left.part(0)), &right),
            (Form::And, Form::Nu) => self.unify(&right, &left),
            _ => match (left.predecessor(), right.predecessor()) {
                (Some(left), Some(right)) => self.unify(&left, &right),
                _ => Err(format!("{:?} is not {:?}", left.form, right.form)),
            },
        }
    }

    pub(super) fn expect(&mut self, tree: &Tree, type_: &Tree) -> Typing<()> {
        let found = self.type_of(tree)?;
        self.unify(&found, type_)
            .map_err(|fault| format!("{fault}, at {}", quote(tree)))
    }

    /// Types a part while its variables have these types.
    fn under(&mut self, tree: &Tree, part: usize, assumed: &[Tree], type_: &Tree) -> Typing<()> {
        let outer = self.assume(&tree.parts[part].binders, assumed);
        self.expect(tree.part(part), type_)?;
        self.forget(&tree.parts[part].binders, outer);
        Ok(())
    }

    /// Gives what was assumed of these variables before.
    fn assume(&mut self, variables: &[Variable], types: &[Tree]) -> Vec<Option<Tree>> {
        let pairs = variables.iter().zip(types);
        Vec::from_iter(
            pairs.map(|(variable, type_)| self.assumed.insert(variable.id, type_.clone())),
        )
    }

    fn forget(&mut self, variables: &[Variable], outer: Vec<Option<Tree>>) {
        for (variable, type_) in variables.iter().zip(outer) {
            self.assumed.remove(&variable.id);
            self.assumed.extend(type_.map(|type_| (variable.id, type_)));
        }
    }

    /// Types a part that is a command.
    fn branch(&mut self, tree: &Tree, part: usize, assumed: &[Tree]) -> Typing<()> {
        self.under(tree, part, assumed, &leaf(Form::False))
    }

    /// The body of the universal formula, at an index.
    fn instance(&self, index: &Tree) -> Tree {
        if self.calculus == Calculus::Arithmetic {
            stream(index)
        } else {
            is(index)
        }
    }

    /// What a proof proves, a term denotes or a context consumes. For a command, `False`.
    fn type_of(&mut self, tree: &Tree) -> Typing<Tree> {
        let tree = unnamed(tree);
        match &tree.form {
            Form::Variable(variable) => {
                let type_ = self.assumed.get(&variable.id).cloned();
                type_.ok_or_else(|| format!("{} is not in scope", variable.name))
            }
            Form::Top => Ok(self.top.clone()),
            Form::Constant(_) => Ok(atom()),
            Form::Cut => {
                let formula = self.type_of(tree.part(0))?;
                self.expect(tree.part(1), &formula)
                    .map(|()| leaf(Form::False))
            }
            Form::WithCell => {
                let content = self.type_of(tree.part(0))?;
                self.branch(tree, 1, &[content]).map(|()| leaf(Form::False))
            }
            Form::Mu | Form::Match(Pattern::Name) | Form::TermBinder => {
                let type_ = unknown();
                self.branch(tree, 0, std::slice::from_ref(&type_))
                    .map(|()| type_)
            }
            Form::Stack(_) | Form::Match(_) | Form::Resume => self.consumed(tree),
            Form::Number(_) | Form::Successor(_) | Form::Witness | Form::Rec => self.denoted(tree),
            _ => self.proved(tree),
        }
    }

    fn proved(&mut self, proof: &Tree) -> Typing<Tree> {
        let [left, right] = [unknown(), unknown()];
        Ok(match proof.form {
            Form::Function(Sort::Index) => {
                let x = arbitrary();
                self.under(proof, 0, std::slice::from_ref(&x), &self.instance(&x))?;
                leaf(Form::Forall)
            }
            Form::Function(_) => {
                self.under(proof, 0, std::slice::from_ref(&left), &right)?;
                arrow(left, right)
            }
            Form::Apply(_) => {
                let argument = self.type_of(proof.part(1))?;
                self.expect(proof.part(0), &arrow(argument, right.clone()))?;
                right
            }
            Form::Pair(Sort::Index) => {
                let witness = self.type_of(proof.part(0))?;
                self.expect(proof.part(1), &equation(&witness))?;
                is(&witness)
            }
            Form::Pair(_) => former(
                Form::And,
                [self.type_of(proof.part(0))?, self.type_of(proof.part(1))?],
            ),
            Form::Inject(false) => former(Form::Or, [self.type_of(proof.part(0))?, right]),
            Form::Inject(true) => former(Form::Or, [left, self.type_of(proof.part(0))?]),
            Form::Refl => equation(&left),
            Form::Fix => {
                let motive = |index: &Tree| former(Form::And, [is(index), right.clone()]);
                let x = arbitrary();
                self.expect(proof.part(1), &motive(&leaf(Form::Number(0))))?;
                self.under(proof, 2, &[x.clone(), motive(&x)], &motive(&plus(1, &x)))?;
                motive(&self.type_of(proof.part(0))?)
            }
            Form::Cofix => {
                let x = arbitrary();
                self.under(proof, 1, &[x.clone(), leaf(Form::Forall)], &unfolded(&x))?;
                stream(&self.type_of(proof.part(0))?)
            }
            _ => return Err(format!("{} is no proof", quote(proof))),
        })
    }

    fn denoted(&mut self, term: &Tree) -> Typing<Tree> {
        Ok(match term.form {
            Form::Successor(count) => plus(count, &self.type_of(term.part(0))?),
            Form::Witness => {
                let witness = unknown();
                self.expect(term.part(0), &is(&witness))?;
                witness
            }
            // Every `rec` here adds its index to its base.
            Form::Rec if let Form::Number(base) = term.part(1).form => {
                let x = arbitrary();
                self.under(term, 2, &[x.clone(), plus(base, &x)], &plus(base + 1, &x))?;
                plus(base, &self.type_of(term.part(0))?)
            }
            _ => term.clone(),
        })
    }

    fn consumed(&mut self, context: &Tree) -> Typing<Tree> {
        let [left, right] = [unknown(), unknown()];
        Ok(match context.form {
            Form::Stack(Sort::Index) => {
                let index = self.type_of(context.part(0))?;
                self.expect(context.part(1), &self.instance(&index))?;
                leaf(Form::Forall)
            }
            Form::Stack(_) => arrow(
                self.type_of(context.part(0))?,
                self.type_of(context.part(1))?,
            ),
            Form::Match(Pattern::Case) => {
                self.branch(context, 0, std::slice::from_ref(&left))?;
                self.branch(context, 1, std::slice::from_ref(&right))?;
                former(Form::Or, [left, right])
            }
            Form::Match(Pattern::Pair(Sort::Index)) => {
                self.branch(context, 0, &[left.clone(), equation(&left)])?;
                is(&left)
            }
            Form::Match(Pattern::Pair(_)) => {
                self.branch(context, 0, &[left.clone(), right.clone()])?;
                former(Form::And, [left, right])
            }
            Form::Match(Pattern::Equation) => {
                for side in &context.part(0).parts {
                    self.expect(&side.body, &is(&left))?;
                }
                equation(&left)
            }
            _ => self.resumed(context)?,
        })
    }

    /// The forced variable has the type that its context consumes, and each later cell that of its content.
    fn resumed(&mut self, resumption: &Tree) -> Typing<Tree> {
        let variables = &resumption.parts[0].binders;
        let types = Vec::from_iter(variables.iter().map(|_| unknown()));
        let outer = self.assume(variables, &types);
        for (type_, part) in types.iter().zip(&resumption.part(0).parts) {
            self.expect(&part.body, type_)?;
        }
        self.forget(variables, outer);
        Ok(types[0].clone())
    }
}
