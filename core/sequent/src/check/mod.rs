//! The bidirectional checker (Figs. 10 to 12). It also erases annotations, and tells terms from proofs.
//!
//! Invariant: formulas, hypotheses and dependencies only hold checked trees, and each proof in them is NEF.

mod contexts;
mod conversion;
mod derivations;
mod formulas;
mod inference;
mod proofs;
mod symbols;

use crate::Calculus;
use crate::form::{Form, Pattern, Sort, Symbol, Variable};
use crate::nef::obstacle;
use crate::print::{Naming, quote};
use crate::tree::{Node, Scope, Tree, node};
use setwise_companion::{Budget, Fallible, Fault, Location};
use setwise_report::{Code, Derivation};
use std::rc::Rc;

const MOST_HYPOTHESES: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Type,
    Predicate,
    Term,
    Proof,
    Context,
}

/// An abbreviation or a symbol, never a variable.
#[derive(Clone)]
pub(crate) struct Definition {
    pub(crate) name: Rc<str>,
    pub(crate) at: Location,
    pub(crate) kind: Kind,
    /// Types, and predicates with their signatures.
    pub(crate) templates: Vec<(Variable, Option<Tree>)>,
    pub(crate) indices: Vec<(Variable, Tree)>,
    /// Its type or formula.
    pub(crate) classifier: Option<Tree>,
    /// `None` if its phrase was refused.
    pub(crate) body: Option<Tree>,
}

impl Definition {
    pub(crate) fn broken(name: Rc<str>, at: Location, kind: Kind) -> Self {
        Self {
            name,
            at,
            kind,
            templates: Vec::new(),
            indices: Vec::new(),
            classifier: None,
            body: None,
        }
    }

    /// What it declares, if it has no body but itself.
    pub(crate) fn symbol(&self) -> Option<&Symbol> {
        self.body.as_ref()?.symbol()
    }
}

/// A checked tree, and its type or formula.
pub(crate) struct Typed {
    pub(crate) tree: Tree,
    pub(crate) classifier: Tree,
}

pub(crate) struct Checker<'a> {
    definitions: &'a [Definition],
    calculus: Calculus,
    hypotheses: Vec<(Variable, Tree)>,
    /// The dependency list: variables with their values, and stuck proofs with the patterns that they match.
    dependencies: Vec<(Tree, Tree)>,
    /// What `'top` consumes, in a command that is run.
    pub(crate) top: Option<Tree>,
    budget: Budget,
    nesting: usize,
    depth: usize,
    /// For each judgement under way, its premises so far. Empty unless a derivation is wanted.
    pub(crate) derivations: Vec<Vec<Derivation>>,
    pub(crate) formulas: Vec<(Location, Tree)>,
}

pub(crate) fn is_type(classifier: &Node) -> bool {
    matches!(classifier.form, Form::Nat | Form::Arrow | Form::Variable(_))
}

/// What a function of this classifier takes, or a pair of it starts with.
fn sort(shape: &Tree) -> Sort {
    if shape.form == Form::Arrow {
        Sort::Term
    } else if is_type(shape.part(0)) {
        Sort::Index
    } else {
        Sort::Proof
    }
}

/// The least calculus that has this form.
fn home(tree: &Node) -> Calculus {
    match &tree.form {
        Form::Fix | Form::Cofix | Form::Nu | Form::Rec => Calculus::Arithmetic,
        Form::Mu if tree.binder(0, 0).is_delimiter() => Calculus::Dependent,
        Form::Variable(_)
        | Form::Use(..)
        | Form::Named(_)
        | Form::Constant(_)
        | Form::Top
        | Form::Product
        | Form::Atom(_)
        | Form::Predicate(_)
        | Form::Holds
        | Form::Family => Calculus::ByName,
        Form::Function(_)
        | Form::Apply(_)
        | Form::Mu
        | Form::Ascribe
        | Form::Cut
        | Form::Stack(_)
        | Form::Match(Pattern::Name) => Calculus::ByName,
        Form::Nat
        | Form::Arrow
        | Form::True
        | Form::False
        | Form::Equal
        | Form::And
        | Form::Or
        | Form::Exists
        | Form::Forall
        | Form::Signature => Calculus::Dependent,
        Form::Number(_)
        | Form::Successor(_)
        | Form::Witness
        | Form::Pair(_)
        | Form::Inject(_)
        | Form::Refl
        | Form::Trivial
        | Form::Eliminate(_)
        | Form::Project(_)
        | Form::Empty
        | Form::Match(_) => Calculus::Dependent,
        Form::Resume | Form::Cells | Form::Elided => Calculus::ByNeed,
        Form::TermBinder | Form::WithCell => Calculus::Dependent,
    }
}

impl<'a> Checker<'a> {
    pub(crate) fn new(
        definitions: &'a [Definition],
        calculus: Calculus,
        budget: Budget,
        nesting: usize,
    ) -> Self {
        Self {
            definitions,
            calculus,
            hypotheses: Vec::new(),
            dependencies: Vec::new(),
            top: None,
            budget,
            nesting,
            depth: 0,
            derivations: Vec::new(),
            formulas: Vec::new(),
        }
    }

    /// Refuses the forms that the calculus lacks. Those inside a definition are reported at `at`.
    pub(crate) fn admit(&self, tree: &Tree, at: Option<Location>) -> Fallible<()> {
        let is_eager = |tree: &Node| {
            self.calculus == Calculus::ByNeed
                && matches!(tree.form, Form::Stack(_))
                && matches!(tree.part(1).form, Form::Match(_))
        };
        let Some(found) = tree.find(&|part| home(part) > self.calculus || is_eager(part)) else {
            return Ok(());
        };
        let message = if is_eager(found) {
            "by need, a stack cannot end in a μ̃"
        } else if home(found) == Calculus::Arithmetic {
            "only the calculus dlpaw has this form"
        } else {
            "only the calculi dl and dlpaw have this form"
        };
        Err(Fault::new(Code::IllFormed, at.unwrap_or(found.at), message))
    }

    pub(crate) fn definition(&mut self, written: &Definition) -> Fallible<Definition> {
        let mut definition = written.clone();
        written
            .body
            .iter()
            .chain(&written.classifier)
            .try_for_each(|tree| self.admit(tree, None))?;
        self.hypotheses.extend(
            written
                .templates
                .iter()
                .filter_map(|(variable, signature)| Some((variable.clone(), signature.clone()?)))
                .chain(written.indices.clone()),
        );
        definition.classifier = written
            .classifier
            .as_ref()
            .map(|classifier| self.classifier(classifier))
            .transpose()?;
        definition.body = match (&written.body, &definition.classifier) {
            (Some(body), _) if body.symbol().is_some() => Some(body.clone()),
            (Some(body), Some(goal)) => Some(node(
                body.at,
                Form::Named(written.name.clone()),
                [self.check(body, goal)?],
            )),
            (body, _) => body.as_ref().map(|body| self.formula(body)).transpose()?,
        };
        definition
            .body
            .iter()
            .chain(&definition.classifier)
            .try_for_each(|tree| tree.check_bounds(self.nesting))?;
        Ok(definition)
    }

    fn fault(
        &self,
        at: Location,
        message: impl Into<String>,
        goal: Option<&Tree>,
        found: Option<&Tree>,
    ) -> Fault {
        let hypotheses = self.latest_hypotheses();
        let assumed = hypotheses
            .iter()
            .flat_map(|shown| [&shown.tree, &shown.classifier]);
        let naming = Naming::of(goal.into_iter().chain(found).chain(assumed).map(Rc::as_ref));
        let mut fault = Fault::new(Code::Type, at, message);
        for (label, formula) in [("goal", goal), ("found", found)] {
            if let Some(formula) = formula {
                fault = fault.with(label, naming.quote(formula), true);
            }
        }
        if let Some(name) = goal
            .into_iter()
            .chain(found)
            .find_map(|formula| self.hidden_symbol(formula))
        {
            let note = format!(
                "‘{name}’ is declared more than once, and each declaration makes another one"
            );
            fault = fault.with("note", note, false);
        }
        if hypotheses.is_empty() {
            return fault;
        }
        let line = |hypothesis: &Typed| {
            let name = naming.quote(&hypothesis.tree);
            let sign = if name.starts_with('\'') { '÷' } else { ':' };
            format!("{name} {sign} {}", naming.quote(&hypothesis.classifier))
        };
        let lines = Vec::from_iter(hypotheses.iter().map(line));
        fault.with("hypotheses", lines.join("\n"), true)
    }

    /// The hypotheses that an error shows, from the outermost.
    fn latest_hypotheses(&self) -> Vec<Typed> {
        let named = self.hypotheses.iter().filter(|(variable, formula)| {
            formula.form != Form::Signature && !matches!(&*variable.name, "_" | "'_")
        });
        let latest = named.rev().take(MOST_HYPOTHESES);
        let mut shown = Vec::from_iter(latest.map(|(variable, formula)| Typed {
            tree: variable.tree(),
            classifier: formula.clone(),
        }));
        shown.reverse();
        shown
    }

    fn require_nef(&self, checked: &Tree, at: Location, role: &str) -> Fallible<()> {
        let Some(part) = obstacle(checked) else {
            return Ok(());
        };
        let why = "a proof that can backtrack may give one witness and certify another. So a formula may only depend on a negative-elimination-free (NEF) proof, which returns exactly once to its own continuation; applications and throws do not";
        Err(Fault::new(
            Code::Type,
            at,
            format!("{role} must be NEF, and this proof is not"),
        )
        .with("because of", quote(part), true)
        .with("why", why.to_owned(), false))
    }

    /// Checks one part of a tree, with its variables assumed to have the classifiers that `assume` gives.
    fn under(
        &mut self,
        Scope { binders, body }: Scope,
        assume: impl FnOnce(&[Tree]) -> Vec<Tree>,
        check: impl FnOnce(&mut Self, &Tree, &[Tree]) -> Fallible<Tree>,
    ) -> Fallible<Scope> {
        let trees = Vec::from_iter(binders.iter().map(Variable::tree));
        let body = self.assuming(&binders, assume(&trees), &body, |checker, body| {
            check(checker, body, &trees)
        })?;
        Ok(Scope { binders, body })
    }

    /// What is assumed and learnt while a body is checked is forgotten afterwards.
    fn assuming<T>(
        &mut self,
        variables: &[Variable],
        classifiers: Vec<Tree>,
        body: &Tree,
        check: impl FnOnce(&mut Self, &Tree) -> Fallible<T>,
    ) -> Fallible<T> {
        let hypothesis_count = self.hypotheses.len();
        let dependency_count = self.dependencies.len();
        self.budget.spend(body.size)?;
        self.hypotheses
            .extend(variables.iter().cloned().zip(classifiers));
        let checked = check(self, body)?;
        self.hypotheses.truncate(hypothesis_count);
        self.dependencies.truncate(dependency_count);
        Ok(checked)
    }

    fn assumed(&self, variable: &Variable, at: Location) -> Fallible<Tree> {
        let found = self
            .hypotheses
            .iter()
            .rfind(|entry| entry.0.id == variable.id);
        found.map(|entry| entry.1.clone()).ok_or_else(|| {
            Fault::new(
                Code::Unbound,
                at,
                format!("‘{}’ cannot be used here", variable.name),
            )
        })
    }
}
