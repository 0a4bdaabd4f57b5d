//! A function that is being inferred, with all its parameter lists side by side.

use crate::ids::GlobalId;
use crate::term::{Form, Function, Interface, Sketch, Term};
use setwise_types::Written;
use std::rc::Rc;

pub(super) struct Member {
    pub(super) term: Rc<Term>,
    pub(super) function: Rc<Function>,
    /// Set if a phrase declares it.
    pub(super) global: Option<GlobalId>,
    pub(super) parameters: Vec<Parameter>,
    pub(super) result: Option<Written>,
    /// After a syntax error.
    pub(super) lacks_body: bool,
}

pub(super) struct Parameter {
    /// The function that takes it.
    pub(super) owner: Rc<Term>,
    /// The annotation of each of its parts.
    pub(super) parts: Vec<Option<Written>>,
}

pub(super) fn sketch_of(term: &Term) -> Option<&Sketch> {
    let Form::Function { function, .. } = &term.form else {
        return None;
    };
    match &function.signature.interface {
        Interface::Sketched(sketch) => Some(sketch),
        Interface::Declared { .. } => None,
    }
}

impl Member {
    /// `None` unless the term is a function without a whole interface.
    pub(super) fn of(term: &Rc<Term>, global: Option<GlobalId>) -> Option<Self> {
        let Form::Function { function, .. } = &term.form else {
            return None;
        };
        let sketch = sketch_of(term)?;
        let mut member = Self {
            term: term.clone(),
            function: function.clone(),
            global,
            parameters: Vec::new(),
            result: sketch.result,
            lacks_body: false,
        };
        let mut owner = term;
        let mut lists = sketch.parameters.iter();
        loop {
            let parts = lists.next()?.iter().map(|part| part.annotation).collect();
            member.parameters.push(Parameter {
                owner: owner.clone(),
                parts,
            });
            let Some(branch) = owner.branches().first() else {
                member.lacks_body = true;
                return Some(member);
            };
            owner = &branch.body;
            if lists.len() == 0 {
                // `fun x -> fun y -> e` is inferred as `fun x y -> e` is.
                match sketch_of(owner).filter(|inner| member.result.is_none() && inner.is_bare()) {
                    Some(inner) if is_anonymous(owner) => lists = inner.parameters.iter(),
                    Some(_) | None => return Some(member),
                }
            }
        }
    }

    pub(super) fn calls_one_of(&self, members: &[Self]) -> bool {
        self.term.subterms().any(|part| {
            matches!(part.form, Form::Global { global } if members.iter().any(|member| member.global == Some(global)))
                || matches!(part.form, Form::Local { variable } if Some(variable) == self.function.signature.itself)
        })
    }
}

fn is_anonymous(term: &Term) -> bool {
    matches!(&term.form, Form::Function { function, .. } if function.signature.name.is_none())
}

impl Parameter {
    pub(super) fn is_annotated(&self) -> bool {
        self.parts.iter().all(Option::is_some)
    }
}
