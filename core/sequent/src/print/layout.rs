//! How each form is laid out, in the Unicode spelling of the syntax.
//!
//! Invariant: a part is put in parentheses if it binds less tightly than its place needs.

use crate::connectives::CONNECTIVES;
use crate::form::{Form, Pattern, Sort};
use crate::tree::Node;

/// How tightly a form binds. The connectives lie between the first two.
pub(super) type Tightness = usize;

pub(super) const OPEN: Tightness = 0;
const EQUATION: Tightness = CONNECTIVES.len() + 1;
const APPLICATION: Tightness = EQUATION + 1;
pub(super) const ATOM: Tightness = APPLICATION + 1;

pub(super) enum Notation<'a> {
    /// In a template, `@ij` is variable `j` of part `i`, and `$i` is part `i`. That is `%i` in a place that needs
    /// an application or better, `!i` in one that needs an atom, and `?i` where anything but a binder will do.
    Template(Tightness, &'static str),
    /// The tightness, the sign, and what the right side needs.
    Infix(Tightness, &'static str, Tightness),
    /// A name, and then in parentheses the parts from this one on.
    Applied(&'a Node, usize),
    /// A name that is no keyword, so that a binder could hide it.
    BuiltIn(&'static str),
    Number(u64),
    Successors(u64),
    Resumption,
}

impl Notation<'_> {
    pub(super) fn tightness(&self) -> Tightness {
        match self {
            Self::Template(tightness, _) | Self::Infix(tightness, ..) => *tightness,
            Self::Applied(..) | Self::BuiltIn(_) | Self::Number(_) => ATOM,
            Self::Successors(_) => APPLICATION,
            Self::Resumption => OPEN,
        }
    }
}

/// What the part after this sign of a template needs.
pub(super) fn need_of(sign: char) -> Option<Tightness> {
    match sign {
        '$' => Some(OPEN),
        '?' => Some(OPEN + 1),
        '%' => Some(APPLICATION),
        '!' => Some(ATOM),
        _ => None,
    }
}

fn connective(form: &Form) -> Notation<'static> {
    let looser = CONNECTIVES
        .iter()
        .take_while(|connective| connective.form != *form)
        .count();
    let tightness = looser + 1;
    // A quantifier may follow an arrow without parentheses.
    let right = if *form == Form::Product {
        OPEN
    } else {
        tightness
    };
    Notation::Infix(tightness, CONNECTIVES[looser].printed, right)
}

pub(super) fn notation(tree: &Node) -> Notation<'_> {
    use Notation::{Applied, Template};
    match tree.form {
        Form::Variable(_) | Form::Constant(_) | Form::Atom(_) => Applied(tree, 0),
        Form::Named(_) | Form::Use(..) => Applied(tree, tree.parts.len()),
        Form::Predicate(_) => Applied(tree, 1),
        Form::Holds => Applied(tree.part(0), 1),
        Form::Number(number) => Notation::Number(number),
        Form::Successor(count) => Notation::Successors(count),
        Form::Resume => Notation::Resumption,
        Form::Product if tree.part(1).mentions(tree.binder(1, 0)) => Template(OPEN, "Π @10:?0. $1"),
        Form::Product | Form::Arrow => connective(&Form::Product),
        Form::Or | Form::And => connective(&tree.form),
        Form::Nat => Template(ATOM, "nat"),
        Form::True => Template(ATOM, "true"),
        Form::False => Template(ATOM, "false"),
        Form::Refl => Template(ATOM, "refl"),
        Form::Trivial => Template(ATOM, "tt"),
        Form::Empty => Template(ATOM, "[]"),
        Form::Top => Notation::BuiltIn("'top"),
        Form::Exists => Template(OPEN, "∃ @10:?0. $1"),
        Form::Forall => Template(OPEN, "∀ @10:?0. $1"),
        Form::Nu => Template(OPEN, "ν @10(@11 := $0). $1"),
        Form::Equal => Template(EQUATION, "%0 = %1"),
        Form::Rec => Template(APPLICATION, "rec !0 [$1 | @20 @21. $2]"),
        Form::Fix => Template(APPLICATION, "fix !0 [$1 | @20 @21. $2]"),
        Form::Cofix => Template(APPLICATION, "cofix !0 [@10 @11. $1]"),
        Form::Witness => Template(APPLICATION, "wit !0"),
        Form::Function(_) => Template(OPEN, "λ@00. $0"),
        Form::Apply(_) => Template(APPLICATION, "%0 !1"),
        Form::Pair(_) => Template(ATOM, "($0, $1)"),
        Form::Inject(false) => Template(APPLICATION, "inl !0"),
        Form::Inject(true) => Template(APPLICATION, "inr !0"),
        Form::Project(None) => Template(APPLICATION, "prf !0"),
        Form::Project(Some(false)) => Template(APPLICATION, "fst !0"),
        Form::Project(Some(true)) => Template(APPLICATION, "snd !0"),
        Form::Ascribe => Template(ATOM, "($0 : $1)"),
        Form::Mu => Template(OPEN, "μ@00. $0"),
        Form::Cut => Template(ATOM, "⟨$0 ‖ $1⟩"),
        Form::Stack(_) => Template(OPEN, "!0 · $1"),
        Form::Match(Pattern::Name) | Form::TermBinder => Template(OPEN, "μ̃ @00. $0"),
        Form::WithCell => Template(ATOM, "$1[@10 := $0]"),
        Form::Match(Pattern::Pair(_)) => Template(OPEN, "μ̃(@00, @01). $0"),
        Form::Match(Pattern::Case) => Template(OPEN, "μ̃[@00. $0 | @10. $1]"),
        Form::Match(Pattern::Equation) => Template(OPEN, "μ̃=. $0"),
        Form::Eliminate(Pattern::Name) => Template(OPEN, "let @10 = $0 in $1"),
        Form::Eliminate(Pattern::Pair(Sort::Proof)) => {
            Template(OPEN, "split $0 as (@10, @11) in $1")
        }
        Form::Eliminate(Pattern::Pair(_)) => Template(OPEN, "dest $0 as (@10, @11) in $1"),
        Form::Eliminate(Pattern::Case) => Template(OPEN, "case $0 of [@10. $1 | @20. $2]"),
        Form::Eliminate(Pattern::Equation) => Template(APPLICATION, "subst !0 !1"),
        // The last three have no syntax, and only stand inside forms that do not show them.
        Form::Elided | Form::Family | Form::Signature | Form::Cells => Template(ATOM, "…"),
    }
}
