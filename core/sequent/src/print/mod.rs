//! Trees as text.
//!
//! Invariant: a binder never seems to capture a name that it does not bind. If one would, the tree is
//! printed a second time, with another name for that binder.

mod folding;
mod layout;

pub(crate) use folding::{folded, folded_command};

use crate::form::{Form, Variable};
use crate::tree::Node;
use layout::{ATOM, Notation, OPEN, Tightness, need_of, notation};
use setwise_companion::shortened;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

const LONGEST_QUOTE: usize = 160;

pub(crate) struct Printed {
    pub(crate) text: String,
    /// Whether something was left out, to keep the text near the length allowed.
    pub(crate) is_cut: bool,
}

pub(crate) fn print(tree: &Node, longest: usize) -> Printed {
    let mut printer = Printer {
        longest,
        ..Printer::default()
    };
    printer.write(tree, OPEN);
    if !printer.captors.is_empty() {
        printer = Printer {
            longest,
            new_names: printer.names_for_captors(),
            ..Printer::default()
        };
        printer.write(tree, OPEN);
    }
    Printed {
        text: printer.text,
        is_cut: printer.is_cut,
    }
}

pub(crate) fn quote(tree: &Node) -> String {
    shortened(&print(tree, 2 * LONGEST_QUOTE).text, LONGEST_QUOTE)
}

#[derive(Default)]
struct Printer {
    text: String,
    longest: usize,
    is_cut: bool,
    /// For each name met so far, the binders of that name that are in scope, with the innermost last.
    scopes: BTreeMap<Rc<str>, Vec<u64>>,
    /// The binders that came between some name and what it stands for.
    captors: BTreeSet<(u64, Rc<str>)>,
    new_names: BTreeMap<u64, String>,
}

impl Printer {
    /// `k` becomes the first of `k'`, `k'2`, `k'3`… that is not taken.
    fn names_for_captors(&self) -> BTreeMap<u64, String> {
        let mut tried: BTreeMap<&str, usize> = BTreeMap::new();
        let mut new_names = BTreeMap::new();
        for (id, name) in &self.captors {
            let count = tried.entry(name).or_default();
            let new_name = loop {
                *count += 1;
                let candidate = if *count == 1 {
                    format!("{name}'")
                } else {
                    format!("{name}'{count}")
                };
                if !self.scopes.contains_key(candidate.as_str()) {
                    break candidate;
                }
            };
            new_names.insert(*id, new_name);
        }
        new_names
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
        for binder in binders {
            self.scopes
                .entry(binder.name.clone())
                .or_default()
                .push(binder.id);
        }
        write(self);
        for binder in binders {
            self.scopes.entry(binder.name.clone()).or_default().pop();
        }
    }

    fn variable(&mut self, variable: &Variable) {
        self.text += self
            .new_names
            .get(&variable.id)
            .map_or(&*variable.name, String::as_str);
    }

    /// Notes the binders that hide a name. `own` is the one that binds it, if it is a variable.
    fn note_use(&mut self, name: &Rc<str>, own: Option<u64>) {
        let binders = self.scopes.entry(name.clone()).or_default();
        let hiding = binders
            .iter()
            .rev()
            .take_while(|&&binder| Some(binder) != own);
        self.captors
            .extend(hiding.map(|&binder| (binder, name.clone())));
    }

    fn applied(&mut self, head: &Node, tree: &Node, first: usize) {
        if let Form::Variable(variable) = &head.form {
            self.note_use(&variable.name, Some(variable.id));
            self.variable(variable);
        } else if let Some(name) = head.top_level_name() {
            self.note_use(name, None);
            self.text += name;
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
