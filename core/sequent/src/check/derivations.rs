//! The derivation of a check, which is only kept on request.
//!
//! Invariant: `derivations` has one list of premises for each judgement under way, and one for the roots.

use super::{Checker, Typed};
use crate::form::{Form, Pattern, classifier_forms};
use crate::print::Naming;
use crate::tree::Tree;
use setwise_companion::{Fallible, shortened};
use setwise_report::Derivation;

const DEEPEST_NODE: usize = 50;
const LONGEST_SUBJECT: usize = 70;

/// The name of the rule for a form, and what it says.
fn rule_of(form: &Form) -> (&'static str, &'static str) {
    match form {
        Form::Variable(_) => ("axiom", ""),
        Form::Use(..) | Form::Named(_) | Form::Constant(_) | Form::Top | Form::Elided => {
            ("name", "")
        }
        Form::Function(_) => ("λ", "Assume the premise, and prove the conclusion."),
        Form::Apply(_) | Form::Stack(_) => (
            "application",
            "The argument meets the premise, and takes its place in the conclusion.",
        ),
        Form::Mu => (
            "μ",
            "The co-variable consumes the goal, and the command must be well typed.",
        ),
        Form::Match(_) | Form::Resume | Form::Cells | Form::TermBinder | Form::WithCell => (
            "μ̃",
            "The variables are assumed to be the parts of what is consumed.",
        ),
        Form::Cut => ("cut", "The context consumes what the proof proves."),
        Form::Eliminate(Pattern::Equation) => (
            "subst",
            "The motive holds of the left side, and so of the right.",
        ),
        Form::Eliminate(_) => (
            "elimination",
            "The variables are the parts of the subject. If that is NEF, they are known to equal them.",
        ),
        Form::Witness | Form::Project(None) => (
            "projection",
            "This looks inside an existential proof, which must be NEF.",
        ),
        Form::Fix | Form::Rec => (
            "induction",
            "It holds of 0, and passes from each number to the next.",
        ),
        Form::Cofix => (
            "coinduction",
            "One layer is proved, assuming the rest at any index.",
        ),
        Form::Refl => ("refl", "Both sides reduce to the same term."),
        Form::Project(_) | Form::Ascribe => ("projection", ""),
        Form::Number(_)
        | Form::Successor(_)
        | Form::Pair(_)
        | Form::Inject(_)
        | Form::Trivial
        | Form::Empty => ("introduction", ""),
        classifier_forms!() => ("formation", ""),
    }
}

impl Checker<'_> {
    /// Makes a judgement about a proof or a context, and notes it if a derivation is wanted.
    pub(super) fn judged(
        &mut self,
        subject: &Tree,
        sign: &str,
        goal: Option<&Tree>,
        judge: impl FnOnce(&mut Self) -> Fallible<Typed>,
    ) -> Fallible<Typed> {
        let is_recorded = !self.derivations.is_empty();
        self.derivations.extend(is_recorded.then(Vec::new));
        let typed = judge(self)
            .and_then(|typed| typed.classifier.check_bounds(self.nesting).map(|()| typed));
        if is_recorded {
            let found = typed.as_ref().ok().map(|typed| &typed.classifier);
            self.record(subject, sign, found.or(goal), typed.is_ok());
        }
        typed
    }

    #[inline(never)]
    fn record(&mut self, subject: &Tree, sign: &str, formula: Option<&Tree>, holds: bool) {
        let Some(mut premises) = self.derivations.pop() else {
            return;
        };
        if self.derivations.len() >= DEEPEST_NODE {
            premises.clear();
        }
        let naming = Naming::of([subject].into_iter().chain(formula).map(Tree::as_ref));
        let mut judgement = shortened(&naming.quote(subject), LONGEST_SUBJECT);
        if let Some(formula) = formula.filter(|_| subject.form != Form::Cut) {
            self.formulas.push((subject.at, formula.clone()));
            judgement += &format!(" {sign} {}", naming.quote(formula));
        }
        let (rule, sentence) = rule_of(&subject.form);
        if let Some(siblings) = self.derivations.last_mut() {
            siblings.push(Derivation {
                judgement,
                rule: rule.to_owned(),
                sentence: sentence.to_owned(),
                holds: Some(holds),
                premises,
                more: None,
            });
        }
    }
}
