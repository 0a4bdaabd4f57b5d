//! The bidirectional checker (Figs. 10 to 12). It also erases annotations, and tells terms from proofs.
//!
//! Invariant: formulas, hypotheses and dependencies only hold checked trees, and each proof in them is NEF.

mod contexts;
mod conversion;
mod formulas;
mod proofs;
mod symbols;

use crate::Calculus;
use crate::form::{Form, Pattern, Symbol, Variable};
use crate::nef::obstacle;
use crate::print::quote;
use crate::tree::{Node, Scope, Tree, node};
use setwise_companion::{Budget, Fallible, Fault, Location};
use setwise_report::{Code, Derivation};
use std::rc::Rc;

const MOST_HYPOTHESES: usize = 12;
const DEEPEST_NODE: usize = 50;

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
        Self { name, at, kind, templates: Vec::new(), indices: Vec::new(), classifier: None, body: None }
    }

    /// What it declares, if it has no body but itself.
    pub(crate) fn symbol(&self) -> Option<&Symbol> {
        self.body.as_ref()?.symbol()
    }
}

/// A checked tree, and its type or formula.
pub(crate) type Typed = (Tree, Tree);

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

fn is_type(classifier: &Node) -> bool {
    matches!(classifier.form, Form::Nat | Form::Arrow | Form::Variable(_))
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
        _ => Calculus::Dependent,
    }
}

impl<'a> Checker<'a> {
    pub(crate) fn new(
        definitions: &'a [Definition],
        calculus: Calculus,
        budget: Budget,
        nesting: usize,
    ) -> Self {
        let (hypotheses, dependencies, derivations, formulas) = Default::default();
        Self {
            definitions,
            calculus,
            hypotheses,
            dependencies,
            top: None,
            budget,
            nesting,
            depth: 0,
            derivations,
            formulas,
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
        let message = match home(found) {
            _ if is_eager(found) => "by need, a stack cannot end in a μ̃",
            Calculus::Arithmetic => "only the calculus dlpaw has this form",
            _ => "only the calculi dl and dlpaw have this form",
        };
        Err(Fault::new(Code::IllFormed, at.unwrap_or(found.at), message))
    }

    pub(crate) fn definition(&mut self, written: &Definition) -> Fallible<Definition> {
        let mut definition = written.clone();
        written.body.iter().chain(&written.classifier).try_for_each(|tree| self.admit(tree, None))?;
        self.hypotheses.extend(
            written
                .templates
                .iter()
                .filter_map(|(variable, signature)| Some((variable.clone(), signature.clone()?)))
                .chain(written.indices.clone()),
        );
        definition.classifier =
            written.classifier.as_ref().map(|classifier| self.classifier(classifier)).transpose()?;
        definition.body = match (&written.body, &definition.classifier) {
            (Some(body), _) if body.symbol().is_some() => Some(body.clone()),
            (Some(body), Some(goal)) => {
                Some(node(body.at, Form::Named(written.name.clone()), [self.check(body, goal)?]))
            }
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
        let mut fault = Fault::new(Code::Type, at, message);
        for (label, formula) in [("goal", goal), ("found", found)] {
            if let Some(formula) = formula {
                fault = fault.with(label, quote(formula), true);
            }
        }
        if let Some(name) = goal.into_iter().chain(found).find_map(|formula| self.hidden_symbol(formula)) {
            let note = format!("‘{name}’ is declared more than once, and each declaration makes another one");
            fault = fault.with("note", note, false);
        }
        let shown = self.hypotheses.iter().filter(|(variable, formula)| {
            formula.form != Form::Signature && !matches!(&*variable.name, "_" | "'_")
        });
        let line = |(variable, formula): &(Variable, Tree)| {
            format!(
                "{} {} {}",
                variable.name,
                if variable.name.starts_with('\'') { '÷' } else { ':' },
                quote(formula)
            )
        };
        let mut lines: Vec<String> = shown.rev().take(MOST_HYPOTHESES).map(line).collect();
        lines.reverse();
        if lines.is_empty() { fault } else { fault.with("hypotheses", lines.join("\n"), true) }
    }

    fn require_nef(&self, checked: &Tree, at: Location, role: &str) -> Fallible<()> {
        let Some(part) = obstacle(checked) else { return Ok(()) };
        let why = "a proof that can backtrack may give one witness and certify another. So a formula may only depend on a negative-elimination-free (NEF) proof, which returns exactly once to its own continuation; applications and throws do not";
        Err(Fault::new(Code::Type, at, format!("{role} must be NEF, and this proof is not"))
            .with("because of", quote(part), true)
            .with("why", why.to_owned(), false))
    }

    /// Checks one part of a tree, with its variables assumed to have the classifiers that `assume` gives.
    fn under(
        &mut self,
        Scope { binders: variables, body }: Scope,
        assume: impl FnOnce(&[Tree]) -> Vec<Tree>,
        check: impl FnOnce(&mut Self, &Tree, &[Tree]) -> Fallible<Tree>,
    ) -> Fallible<Scope> {
        let (heights, trees) = (
            (self.hypotheses.len(), self.dependencies.len()),
            Vec::from_iter(variables.iter().map(Variable::tree)),
        );
        self.budget.spend(body.size)?;
        self.hypotheses.extend(variables.iter().cloned().zip(assume(&trees)));
        let checked = check(self, &body, &trees)?;
        self.hypotheses.truncate(heights.0);
        self.dependencies.truncate(heights.1);
        Ok(Scope { binders: variables, body: checked })
    }

    fn assumed(&self, variable: &Variable, at: Location) -> Fallible<Tree> {
        let found = self.hypotheses.iter().rfind(|entry| entry.0.id == variable.id);
        found
            .map(|entry| entry.1.clone())
            .ok_or_else(|| Fault::new(Code::Unbound, at, format!("‘{}’ cannot be used here", variable.name)))
    }

    /// Makes a judgement about a proof or a context, and notes it if a derivation is wanted.
    fn judged(
        &mut self,
        subject: &Tree,
        sign: &str,
        goal: Option<&Tree>,
        judge: impl FnOnce(&mut Self) -> Fallible<Typed>,
    ) -> Fallible<Typed> {
        let is_recorded = !self.derivations.is_empty();
        self.derivations.extend(is_recorded.then(Vec::new));
        let typed = judge(self).and_then(|typed| typed.1.check_bounds(self.nesting).map(|()| typed));
        if is_recorded {
            self.record(subject, sign, typed.as_ref().ok().map(|typed| &typed.1).or(goal), typed.is_ok());
        }
        typed
    }

    #[inline(never)]
    fn record(&mut self, subject: &Tree, sign: &str, formula: Option<&Tree>, holds: bool) {
        let premises =
            self.derivations.pop().filter(|_| self.derivations.len() < DEEPEST_NODE).unwrap_or_default();
        let (rule, sentence) = match subject.form {
            Form::Variable(_) => ("axiom", ""),
            Form::Use(..) | Form::Top => ("name", ""),
            Form::Function(_) => ("λ", "Assume the premise, and prove the conclusion."),
            Form::Apply(_) | Form::Stack(_) => {
                ("application", "The argument meets the premise, and takes its place in the conclusion.")
            }
            Form::Mu => ("μ", "The co-variable consumes the goal, and the command must be well typed."),
            Form::Match(_) => ("μ̃", "The variables are assumed to be the parts of what is consumed."),
            Form::Cut => ("cut", "The context consumes what the proof proves."),
            Form::Eliminate(Pattern::Equation) => {
                ("subst", "The motive holds of the left side, and so of the right.")
            }
            Form::Eliminate(_) => (
                "elimination",
                "The variables are the parts of the subject. If that is NEF, they are known to equal them.",
            ),
            Form::Witness | Form::Project(None) => {
                ("projection", "This looks inside an existential proof, which must be NEF.")
            }
            Form::Fix | Form::Rec => ("induction", "It holds of 0, and passes from each number to the next."),
            Form::Cofix => ("coinduction", "One layer is proved, assuming the rest at any index."),
            Form::Refl => ("refl", "Both sides reduce to the same term."),
            Form::Project(_) | Form::Ascribe => ("projection", ""),
            _ => ("introduction", ""),
        };
        let formula = formula.filter(|_| subject.form != Form::Cut);
        self.formulas.extend(formula.map(|formula| (subject.at, formula.clone())));
        let judgement = setwise_companion::shortened(&quote(subject), 70)
            + &formula.map_or(String::new(), |formula| format!(" {sign} {}", quote(formula)));
        let node = Derivation {
            judgement,
            rule: rule.to_owned(),
            sentence: sentence.to_owned(),
            holds: Some(holds),
            premises,
            more: None,
        };
        self.derivations.last_mut().into_iter().zip([node]).for_each(|(level, node)| level.push(node));
    }
}
