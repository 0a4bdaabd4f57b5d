//! Trees as text.
//!
//! Invariant: within one text, a name never seems to stand for something else. If one would, the tree is printed
//! a second time, with the repairs that `names` finds.

mod folding;
mod layout;
mod names;

pub(crate) use folding::{folded, folded_command};

use crate::form::{Form, Variable};
use crate::tree::Node;
use layout::{ATOM, Notation, OPEN, Tightness, need_of, notation};
use names::{Meaning, Names, NewNames};
use setwise_companion::shortened;
use std::rc::Rc;

const LONGEST_QUOTE: usize = 160;

pub(crate) struct Printed {
    pub(crate) text: String,
    /// Whether something was left out, to keep the text near the length allowed.
    pub(crate) is_cut: bool,
}

pub(crate) fn print(tree: &Node, longest: usize) -> Printed {
    let unrepaired = NewNames::new();
    let mut first = Printer::new(longest, &unrepaired);
    let printed = first.print(tree);
    let repairs = first.names.repairs();
    if repairs.is_empty() {
        printed
    } else {
        Printer::new(longest, &repairs).print(tree)
    }
}

pub(crate) fn quote(tree: &Node) -> String {
    Naming::of([tree]).quote(tree)
}

/// Names for trees that are quoted side by side, such as a goal and its hypotheses.
pub(crate) struct Naming(NewNames);

impl Naming {
    pub(crate) fn of<'t>(trees: impl IntoIterator<Item = &'t Node>) -> Self {
        let unrepaired = NewNames::new();
        let mut printer = Printer::new(2 * LONGEST_QUOTE, &unrepaired);
        for tree in trees {
            printer.print(tree);
        }
        Self(printer.names.repairs())
    }

    pub(crate) fn quote(&self, tree: &Node) -> String {
        let printed = Printer::new(2 * LONGEST_QUOTE, &self.0).print(tree);
        shortened(&printed.text, LONGEST_QUOTE)
    }
}

struct Printer<'a> {
    text: String,
    longest: usize,
    is_cut: bool,
    names: Names,
    new_names: &'a NewNames,
}

impl<'a> Printer<'a> {
    fn new(longest: usize, new_names: &'a NewNames) -> Self {
        Self {
            text: String::new(),
            longest,
            is_cut: false,
            names: Names::default(),
            new_names,
        }
    }

    fn print(&mut self, tree: &Node) -> Printed {
        self.write(tree, OPEN);
        Printed {
            text: std::mem::take(&mut self.text),
            is_cut: std::mem::take(&mut self.is_cut),
        }
    }

    fn is_full(&mut self) -> bool {
        self.is_cut |= self.text.len() > self.longest;
        self.is_cut
    }

    fn write(&mut self, tree: &Node, needed: Tightness) {
        if self.is_full() {
            return self.text.push('…');
        }
        let notation = notation(tree);
        let is_bracketed = notation.tightness() < needed;
        self.text.extend(is_bracketed.then_some('('));
        match notation {
            Notation::Template(_, template) => self.template(tree, template),
            Notation::Infix(tightness, sign, right) => {
                self.write(tree.part(0), tightness + 1);
                self.text.extend([" ", sign, " "]);
                self.write(tree.part(1), right);
            }
            Notation::Applied(head, first) => self.applied(head, tree, first),
            Notation::BuiltIn(name) => self.top_level(&name.into()),
            Notation::Number(number) => self.text += &number.to_string(),
            Notation::Successors(count) => self.successors(count, tree.part(0)),
            Notation::Resumption => self.resumption(tree),
        }
        self.text.extend(is_bracketed.then_some(')'));
    }

    fn template(&mut self, tree: &Node, template: &str) {
        let digit = |offset: usize| usize::from(template.as_bytes()[offset] - b'0');
        let mut signs = template.char_indices();
        while let Some((offset, sign)) = signs.next() {
            if let Some(needed) = need_of(sign) {
                let part = &tree.parts[digit(offset + 1)];
                self.within(&part.binders, |printer| printer.write(&part.body, needed));
                signs.next();
            } else if sign == '@' {
                self.variable(tree.binder(digit(offset + 1), digit(offset + 2)));
                signs.nth(1);
            } else {
                self.text.push(sign);
            }
        }
    }

    fn within(&mut self, binders: &[Variable], write: impl FnOnce(&mut Self)) {
        binders.iter().for_each(|binder| self.names.enter(binder));
        write(self);
        binders.iter().for_each(|binder| self.names.leave(binder));
    }

    fn variable(&mut self, variable: &Variable) {
        self.text += self
            .new_names
            .get(&variable.id)
            .map_or(&*variable.name, String::as_str);
    }

    fn top_level(&mut self, name: &Rc<str>) {
        self.names.note_use(name, Meaning::TopLevel);
        self.text += name;
    }

    fn applied(&mut self, head: &Node, tree: &Node, first: usize) {
        if let Form::Variable(variable) = &head.form {
            self.names
                .note_use(&variable.name, Meaning::Variable(variable.id));
            self.variable(variable);
        } else if let Some(name) = head.top_level_name() {
            self.top_level(name);
        }
        let arguments = &tree.parts[first..];
        for (position, argument) in arguments.iter().enumerate() {
            self.text += if position == 0 { "(" } else { ", " };
            self.write(&argument.body, OPEN);
        }
        self.text.extend((!arguments.is_empty()).then_some(')'));
    }

    fn successors(&mut self, count: u64, inner: &Node) {
        // So many fill the text, and the rest is then left out.
        let most = self.longest / "S (".len() + 1;
        let outer = usize::try_from(count - 1).map_or(most, |outer| outer.min(most));
        self.text += &"S (".repeat(outer);
        self.text += "S ";
        self.write(inner, ATOM);
        self.text += &")".repeat(outer);
    }

    /// `μ̃[a]. ⟨a ‖ e⟩[b := p]…`
    fn resumption(&mut self, tree: &Node) {
        let names = &tree.parts[0].binders;
        let cells = tree.part(0);
        self.within(names, |printer| {
            printer.text += "μ̃[";
            printer.variable(&names[0]);
            printer.text += "]. ⟨";
            printer.variable(&names[0]);
            printer.text += " ‖ ";
            printer.write(cells.part(0), OPEN);
            printer.text.push('⟩');
            for (name, content) in names.iter().zip(&cells.parts).skip(1) {
                if printer.is_full() {
                    break;
                }
                printer.text.push('[');
                printer.variable(name);
                printer.text += " := ";
                printer.write(&content.body, OPEN);
                printer.text.push(']');
            }
            if names.len() > cells.parts.len() {
                printer.text += &format!("[… {} more]", names.len() - cells.parts.len());
            }
        });
    }
}
