//! The small-step machine of dL and dLPAω (§7.1, Figs. 14 and 15). Each level looks at one side of the command,
//! and terms are computed by commands of their own, `⟨t ‖ π⟩`.
//!
//! Invariant: below level `p` the proof is a value, and below level `e` the context is forcing. At level `π` the
//! term is a value. As in Fig. 9, a delimiter is bound in the store, and so is a co-delimiter.
//!
//! With `t` for `(λy. y) 0`, and without the steps that only descend:
//!
//! ```text
//! ⟨(t, tt) ‖ 'top⟩
//! ⟨tt ‖ μ̃ ťp. ⟨t ‖ μ̃ x. ⟨ťp ‖ μ̃ a. ⟨(x, a) ‖ 'top⟩⟩⟩⟩    Open-ex, at p
//! ⟨t ‖ μ̃ x. ⟨ťp₁ ‖ …⟩⟩         [ťp₁ := tt]               Co-tp, at e
//! ⟨λy. y ‖ 0 · μ̃ x. …⟩                                   Push, at t
//! ⟨0 ‖ μ̃ y. ⟨y ‖ μ̃ x. …⟩⟩                                App, at π
//! ⟨0 ‖ μ̃ x. …⟩                                           Let-t, at π
//! ⟨ťp₁ ‖ μ̃ a. ⟨(0, a) ‖ 'top⟩⟩                           Let-t, at π
//! ⟨(0, a₂) ‖ 'top⟩             [ťp₁ := tt][a₂ := ťp₁]    Let, at e
//! ```

use super::arithmetic::unrolled;
use super::{Control, LET, Reduction, State, Transition};
use crate::form::{CODELIMITER, Form, Pattern, Sort, Variable};
use crate::tree::{Scope, Tree, binding, cut, node, unnamed};
use crate::values::is_value;

/// The part of a command that is in control.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Level {
    Command,
    Proof,
    Context,
    Value,
    Forcing,
    Term,
    Coterm,
}

impl Level {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Command => "c",
            Self::Proof => "p",
            Self::Context => "e",
            Self::Value => "V",
            Self::Forcing => "f",
            Self::Term => "t",
            Self::Coterm => "π",
        }
    }

    /// The level of the left side of a command.
    fn left_of(command: &Tree) -> Self {
        let is_coterm = matches!(
            command.part(1).form,
            Form::TermBinder | Form::Stack(Sort::Term)
        );
        if is_coterm { Self::Term } else { Self::Proof }
    }
}

/// A step, and the level that is in control after it.
struct Move {
    rule: Transition,
    command: Tree,
    level: Level,
}

impl Move {
    fn to(level: Level, (rule, command): (Transition, Tree)) -> Self {
        Self {
            rule,
            command,
            level,
        }
    }
}

/// `⟨t ‖ μ̃ x. c⟩`, for the command that is made from `x`.
fn computing(term: &Tree, name: &str, then: impl FnOnce(Tree) -> Tree) -> Tree {
    cut(term, &binding(Form::TermBinder, name, then))
}

/// `⟨μtp. ⟨t ‖ μ̃ x. c⟩ ‖ e⟩`, for the command that is made from `x` and `tp`.
fn delimited(
    term: &Tree,
    name: &str,
    context: &Tree,
    then: impl FnOnce(Tree, Tree) -> Tree,
) -> Tree {
    let shift = binding(Form::Mu, "tp", |delimiter| {
        computing(term, name, |value| then(value, delimiter))
    });
    cut(&shift, context)
}

/// `⟨(t, p) ‖ e⟩` becomes `⟨p ‖ μ̃ ťp. ⟨t ‖ μ̃ x. ⟨ťp ‖ μ̃ a. ⟨(x, a) ‖ e⟩⟩⟩⟩`.
fn codelimited(pair: &Tree, context: &Tree) -> Tree {
    let returning = |witness: Tree| {
        binding(LET, "a", |proof| {
            cut(
                &node(pair.at, Form::Pair(Sort::Index), [witness, proof]),
                context,
            )
        })
    };
    let coshift = binding(LET, CODELIMITER, |codelimiter| {
        computing(pair.part(0), "x", |witness| {
            cut(&codelimiter, &returning(witness))
        })
    });
    cut(pair.part(1), &coshift)
}

/// `⟨fix t […] ‖ e⟩` becomes `⟨μtp. ⟨t ‖ μ̃ y. ⟨a ‖ tp⟩[a := fix y […]]⟩ ‖ e⟩`, and likewise for `cofix`.
fn delayed(fixpoint: &Tree, recursion: &Variable, context: &Tree) -> Tree {
    delimited(fixpoint.part(0), "y", context, |index, delimiter| {
        let cell = Variable::fresh(&recursion.name);
        let command = Scope {
            body: cut(&cell.tree(), &delimiter),
            binders: vec![cell],
        };
        node(
            fixpoint.at,
            Form::WithCell,
            [fixpoint.with_part(0, index).into(), command],
        )
    })
}

/// `⟨wit p ‖ π⟩` becomes `⟨p ‖ μ̃(x, a). ⟨x ‖ π⟩⟩`.
fn witnessed(proof: &Tree, coterm: &Tree) -> Tree {
    let witness = Variable::fresh("x");
    let branch = Scope {
        body: cut(&witness.tree(), coterm),
        binders: vec![witness, Variable::fresh("a")],
    };
    cut(
        proof,
        &node(proof.at, Form::Match(Pattern::Pair(Sort::Index)), [branch]),
    )
}

impl State {
    pub(super) fn small_step(&mut self, level: Level) -> Reduction {
        let left = unnamed(self.command.part(0)).clone();
        let right = self.command.part(1).clone();
        let next = match level {
            Level::Command => self.descend(Level::left_of(&self.command)),
            Level::Proof => self.at_proof(&left, &right)?,
            Level::Context => self.at_context(&left, &right)?,
            Level::Value => self.at_value(&left, &right)?,
            Level::Forcing => self.at_forcing(&left, &right)?,
            Level::Term => self.at_term(&left, &right)?,
            Level::Coterm => self.at_coterm(&left, &right)?,
        };
        self.control = Control::Level(next.level);
        Some((next.rule, next.command))
    }

    fn descend(&self, level: Level) -> Move {
        Move::to(level, (Transition::Descend, self.command.clone()))
    }

    /// The test for a value comes first, or a pair of values would be opened for ever.
    fn at_proof(&mut self, proof: &Tree, context: &Tree) -> Option<Move> {
        if is_value(proof) {
            return Some(self.descend(Level::Context));
        }
        if proof.form == Form::Mu {
            return Some(Move::to(Level::Command, self.capture(proof, context)));
        }
        let reduction = if proof.form == Form::Fix {
            (
                Transition::IndexFix,
                delayed(proof, proof.binder(2, 1), context),
            )
        } else if proof.form == Form::Cofix {
            (
                Transition::IndexCofix,
                delayed(proof, proof.binder(1, 1), context),
            )
        } else if proof.form == Form::Pair(Sort::Index) {
            (Transition::SplitExistential, codelimited(proof, context))
        } else if matches!(proof.form, Form::Pair(_) | Form::Inject(_)) {
            Self::opened(proof, context)
        } else {
            return None;
        };
        Some(Move::to(Level::Proof, reduction))
    }

    fn at_context(&mut self, value: &Tree, context: &Tree) -> Option<Move> {
        let level = if let Form::Variable(_) = context.form {
            Level::Context
        } else if context.form == LET || context.form == Form::Resume {
            Level::Command
        } else {
            return Some(self.descend(Level::Value));
        };
        Some(Move::to(level, self.hand_over(value, context)?))
    }

    fn at_value(&mut self, value: &Tree, forcing: &Tree) -> Option<Move> {
        let Form::Variable(_) = value.form else {
            return Some(self.descend(Level::Forcing));
        };
        let (rule, command) = self.look_up(value, forcing)?;
        let level = if rule == Transition::Look {
            Level::Value
        } else {
            Level::Proof
        };
        Some(Move {
            rule,
            command,
            level,
        })
    }

    /// `None` if the command is final: the context is `'top`, or one side is a constant.
    fn at_forcing(&mut self, value: &Tree, forcing: &Tree) -> Option<Move> {
        if value.form == Form::Function(Sort::Index) && forcing.form == Form::Stack(Sort::Index) {
            let body = |argument, delimiter| cut(&value.open(0, &[argument]), &delimiter);
            let name = &value.binder(0, 0).name;
            let command = delimited(forcing.part(0), name, forcing.part(1), body);
            return Some(Move::to(Level::Proof, (Transition::DelimitTerm, command)));
        }
        let is_call = matches!(forcing.form, Form::Stack(_));
        let level = if is_call {
            Level::Proof
        } else {
            Level::Command
        };
        Some(Move::to(level, self.eliminate(value, forcing)?))
    }

    fn at_term(&self, term: &Tree, coterm: &Tree) -> Option<Move> {
        if is_value(term) {
            return Some(self.descend(Level::Coterm));
        }
        let first = &term.parts.first()?.body;
        if term.form == Form::Witness {
            return Some(Move::to(
                Level::Proof,
                (Transition::Witness, witnessed(first, coterm)),
            ));
        }
        let first_computed =
            |name| computing(first, name, |value| cut(&term.with_part(0, value), coterm));
        let reduction = if term.form == Form::Apply(Sort::Term) {
            let stack = node(
                term.at,
                Form::Stack(Sort::Term),
                [term.part(1).clone(), coterm.clone()],
            );
            (Transition::Push, cut(first, &stack))
        } else if let Form::Successor(_) = term.form {
            (Transition::Successor, first_computed("x"))
        } else if is_value(first) {
            let (rule, reduced) = unrolled(term)?;
            (rule, cut(&reduced, coterm))
        } else {
            (Transition::IndexRec, first_computed("z"))
        };
        Some(Move::to(Level::Term, reduction))
    }

    fn at_coterm(&mut self, value: &Tree, coterm: &Tree) -> Option<Move> {
        if coterm.form == Form::Stack(Sort::Term) {
            let parameter = value.parts.first()?.binders.first()?;
            let body = |argument| cut(&value.open(0, &[argument]), coterm.part(1));
            let command = computing(coterm.part(0), &parameter.name, body);
            return Some(Move::to(Level::Term, (Transition::BindArgument, command)));
        }
        // A function keeps its name for the reader. A number cannot, since `S n` would then be no numeral.
        let is_number = matches!(value.form, Form::Number(_));
        let substituted = if is_number {
            value
        } else {
            self.command.part(0)
        };
        let mut command = coterm.open(0, std::slice::from_ref(substituted));
        if command.form == Form::WithCell {
            command = self.bind(&command, 1, std::slice::from_ref(command.part(0)));
        }
        Some(Move::to(
            Level::left_of(&command),
            (Transition::LetTerm, command),
        ))
    }
}
