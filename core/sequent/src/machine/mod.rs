//! A command and its ordered store, and the rules that need no arithmetic (§3, Fig. 4, Fig. 6).
//!
//! Invariant: a cell only sees those before it, and every name that enters the store is new. So a context
//! that is resumed twice revives its cells twice, as they were when it was captured.

mod arithmetic;
mod head;
mod layers;
mod macros;
mod small_steps;
mod transitions;

pub(crate) use head::{loaded, unloaded};
pub(crate) use macros::expanded;
pub(crate) use transitions::Transition;

use crate::Calculus;
use crate::form::{Form, Pattern, Variable};
use crate::tree::{Scope, Tree, cut, leaf, node, substitute, unnamed};
use setwise_companion::{Fallible, Fault};
use setwise_report::Replay;
use small_steps::Level;
use std::collections::BTreeSet;
use std::rc::Rc;

const LET: Form = Form::Match(Pattern::Name);
const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];

#[derive(Clone)]
pub(crate) struct Cell {
    pub(crate) variable: Variable,
    pub(crate) content: Tree,
    /// "forced" or "revived", if it got into the store that way.
    pub(crate) origin: Option<&'static str>,
}

/// Which rules make the steps, and where those have got to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Control {
    /// The reduction rules, which look at both sides of a command at once.
    BigSteps,
    /// The machine of a calculus without terms, so many levels below its first.
    Layer(usize),
    /// The machine of dL and dLPAω.
    Level(Level),
    /// Head reduction, of the image of a translation.
    Head,
}

impl Control {
    /// The start of the machine that looks at one side at a time.
    pub(crate) fn machine_of(calculus: Calculus) -> Self {
        if calculus.is_dependent() {
            Self::Level(Level::Command)
        } else {
            Self::Layer(0)
        }
    }
}

#[derive(Clone)]
pub(crate) struct State {
    pub(crate) command: Tree,
    pub(crate) store: Vec<Cell>,
    pub(crate) calculus: Calculus,
    /// The rule that led here, and the command before it.
    pub(crate) last: Option<(Transition, Tree)>,
    pub(crate) control: Control,
    pub(crate) nesting: usize,
    /// How many subscripts have been used.
    names: usize,
    top_level_names: Rc<BTreeSet<Rc<str>>>,
}

type Reduction = Option<(Transition, Tree)>;

impl State {
    pub(crate) fn new(command: Tree, calculus: Calculus, control: Control, nesting: usize) -> Self {
        Self {
            top_level_names: Rc::new(command.top_level_names()),
            command,
            store: Vec::new(),
            calculus,
            last: None,
            control,
            nesting,
            names: 0,
        }
    }

    /// The name of the level in control, if there is one.
    pub(crate) fn level_name(&self) -> Option<&'static str> {
        match self.control {
            Control::BigSteps | Control::Head => None,
            Control::Layer(layer) => Some(layers::name(self.calculus, layer)),
            Control::Level(level) => Some(level.name()),
        }
    }

    /// Makes one step. False if the command is final.
    pub(crate) fn step(&mut self) -> bool {
        let reduction = match self.control {
            Control::BigSteps => self.big_step(),
            Control::Layer(layer) => self.step_at_layer(layer),
            Control::Level(level) => self.small_step(level),
            Control::Head => head::step(&self.command),
        };
        let Some((rule, command)) = reduction else {
            return false;
        };
        self.last = Some((rule, std::mem::replace(&mut self.command, command)));
        true
    }

    /// A typed run never ends at a variable, which the store gives a rule, nor above the lowest level.
    pub(crate) fn check_final(&self) -> Fallible<()> {
        let is_variable = |side: &Scope| matches!(side.body.form, Form::Variable(_));
        let is_halfway = matches!(self.control, Control::Level(level) if level != Level::Forcing);
        if is_halfway || self.command.parts.iter().any(is_variable) {
            return Err(Fault::internal(self.command.at, "a typed command is stuck"));
        }
        Ok(())
    }

    fn big_step(&mut self) -> Reduction {
        let proof = unnamed(self.command.part(0)).clone();
        let context = self.command.part(1).clone();
        match self.calculus {
            Calculus::ByName | Calculus::ByValue => self.by_substitution(&proof, &context),
            Calculus::ByNeed => self.by_need(&proof, &context),
            Calculus::Dependent | Calculus::Arithmetic => self.with_arithmetic(&proof, &context),
        }
    }

    /// `⟨λa. p ‖ q · e⟩` becomes `⟨q ‖ μ̃ a. ⟨p ‖ e⟩⟩`.
    fn applied(function: &Tree, stack: &Tree) -> Tree {
        let Scope {
            binders: variables,
            body,
        } = function.renamed(0);
        let command = cut(&body, stack.part(1));
        cut(
            stack.part(0),
            &node(
                function.at,
                Form::Match(Pattern::Name),
                [Scope {
                    binders: variables,
                    body: command,
                }],
            ),
        )
    }

    fn beta(proof: &Tree, context: &Tree) -> Reduction {
        let is_redex = matches!(
            (&proof.form, &context.form),
            (Form::Function(_), Form::Stack(_))
        );
        is_redex.then(|| (Transition::Beta, Self::applied(proof, context)))
    }

    fn by_substitution(&self, proof: &Tree, context: &Tree) -> Reduction {
        match (
            proof.form == Form::Mu,
            context.form == Form::Match(Pattern::Name),
        ) {
            (true, is_critical) if !is_critical || self.calculus == Calculus::ByValue => {
                Some((Transition::Mu, proof.open(0, std::slice::from_ref(context))))
            }
            (_, true) => Some((
                Transition::Let,
                context.open(0, &[self.command.part(0).clone()]),
            )),
            _ => Self::beta(proof, context),
        }
    }

    fn by_need(&mut self, proof: &Tree, context: &Tree) -> Reduction {
        match (&proof.form, &context.form) {
            (_, Form::Match(_)) => Some((
                Transition::Let,
                self.bind(context, 0, &[self.command.part(0).clone()]),
            )),
            (Form::Mu, _) => Some((
                Transition::Catch,
                self.bind(proof, 0, std::slice::from_ref(context)),
            )),
            (_, Form::Variable(_)) => Some((
                Transition::Jump,
                cut(proof, &self.store[self.position(context)?].content),
            )),
            (_, Form::Resume) => Some((
                Transition::Restore,
                self.resume(proof, context)
                    .map(|(_, forcing)| cut(proof, &forcing))?,
            )),
            (Form::Variable(_), _) => self
                .force(proof, context)
                .map(|(content, resume)| (Transition::Force, cut(&content, &resume))),
            _ => Self::beta(proof, context),
        }
    }

    fn position(&self, variable: &Tree) -> Option<usize> {
        self.store
            .iter()
            .rposition(|cell| variable.is(&cell.variable))
    }

    /// A variable whose name has a new subscript, and is not that of a symbol or a definition.
    fn new_variable(&mut self, like: &Variable) -> Variable {
        let stem = like.name.trim_end_matches(SUBSCRIPTS);
        loop {
            self.names += 1;
            let digits = self.names.to_string().into_bytes();
            let subscript = digits
                .iter()
                .map(|digit| SUBSCRIPTS[usize::from(digit - b'0')]);
            let name = String::from_iter(stem.chars().chain(subscript));
            if !self.top_level_names.contains(name.as_str()) {
                return Variable::fresh(&name);
            }
        }
    }

    fn allocate(&mut self, like: &Variable, content: Tree) -> Tree {
        let variable = self.new_variable(like);
        self.store.push(Cell {
            variable: variable.clone(),
            content,
            origin: None,
        });
        variable.tree()
    }

    /// A part of a binder, with its variables put in the store.
    fn bind(&mut self, binder: &Tree, part: usize, values: &[Tree]) -> Tree {
        let names = Vec::from_iter(
            binder.parts[part]
                .binders
                .iter()
                .zip(values)
                .map(|(variable, value)| self.allocate(variable, value.clone())),
        );
        binder.open(part, &names)
    }

    /// Cuts the store at a variable. Gives its content, and the context that will put the rest back.
    fn force(&mut self, variable: &Tree, forcing: &Tree) -> Option<(Tree, Tree)> {
        let cells = self.store.split_off(self.position(variable)?);
        let body = node(
            forcing.at,
            Form::Cells,
            [forcing.clone()]
                .into_iter()
                .chain(cells[1..].iter().map(|cell| cell.content.clone())),
        );
        Some((
            cells[0].content.clone(),
            node(
                forcing.at,
                Form::Resume,
                [Scope {
                    binders: cells.iter().map(|cell| cell.variable.clone()).collect(),
                    body,
                }],
            ),
        ))
    }

    /// Stores the value that was forced and the cells that were cut off. Gives its variable, and the context.
    fn resume(&mut self, value: &Tree, resume: &Tree) -> Option<(Tree, Tree)> {
        // A name is kept for the reader's sake, unless a second resumption finds it taken.
        let mut renamed = |old: &Variable| {
            if self.store.iter().any(|cell| cell.variable.name == old.name) {
                self.new_variable(old)
            } else {
                Variable::fresh(&old.name)
            }
        };
        let names: Vec<Variable> = resume.parts[0].binders.iter().map(&mut renamed).collect();
        let cells = resume.open(0, &Vec::from_iter(names.iter().map(Variable::tree)));
        for (index, variable) in names.iter().cloned().enumerate() {
            let (content, origin) = if index == 0 {
                (value, "forced")
            } else {
                (cells.part(index), "revived")
            };
            self.store.push(Cell {
                variable,
                content: content.clone(),
                origin: Some(origin),
            });
        }
        Some((names.first()?.tree(), cells.part(0).clone()))
    }

    /// A proof with the cells that hold values put in, and `…` for those that are suspended.
    pub(crate) fn read_back(&self, proof: &Tree) -> Tree {
        self.store.iter().rev().fold(proof.clone(), |proof, cell| {
            let shown = if cell.is_suspended() {
                leaf(Form::Elided)
            } else {
                cell.content.clone()
            };
            let next = substitute(&proof, &[(cell.variable.id, shown)]);
            if next.check_bounds(self.nesting).is_ok() {
                next
            } else {
                proof
            }
        })
    }
}

impl Cell {
    pub(crate) fn is_suspended(&self) -> bool {
        matches!(
            unnamed(&self.content).form,
            Form::Mu | Form::Fix | Form::Cofix
        )
    }
}

impl Replay for State {
    type Snapshot = Self;

    fn save(&self) -> Self {
        self.clone()
    }

    fn restore(&mut self, snapshot: &Self) {
        self.clone_from(snapshot);
    }

    fn advance(&mut self) -> bool {
        self.command.check_bounds(self.nesting).is_ok() && self.step()
    }
}
