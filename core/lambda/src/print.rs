//! Terms as text, perhaps with one part marked.
//!
//! Invariant: what lies too deep, or past the length allowed, is written `…`.

use crate::operator::Precedence::{self, Application, Atom, Open};
use crate::term::{Form, Name, Term};
use setwise_companion::shortened;
use setwise_report::Marked;

const DEEPEST: usize = 400;
const LONGEST_QUOTE: usize = 60;

#[derive(Default)]
pub(crate) struct Printer {
    /// The marked part is reached by these positions, from the last to the first.
    path: Vec<usize>,
    mark: (usize, usize),
    text: String,
    longest: usize,
    unfolds_names: bool,
    /// Whether a `let rec` shows the type of its name, without which it would read back as a `?`.
    declares_recursion: bool,
    /// Whether a cast inside a value is written as an ascription to `?`, or else left out.
    ascribes_casts: bool,
    /// Whether the next term is what a `let rec` defines.
    is_defining: bool,
    binders: Vec<Name>,
    depth: usize,
    pub(crate) has_folded: bool,
    pub(crate) has_hidden_casts: bool,
}

pub(crate) fn quote(term: &Term) -> String {
    shortened(
        &Printer::new(4 * LONGEST_QUOTE, false)
            .marked(term, Vec::new())
            .text(),
        LONGEST_QUOTE,
    )
}

/// Whether a `let` gives a recursive function the name by which that calls itself.
fn is_let_rec(term: &Term) -> bool {
    let Form::Let(name) = &term.form else {
        return false;
    };
    matches!(&term.parts[0].form, Form::Recursive(own, _) if own == name)
}

impl Printer {
    pub(crate) fn new(longest: usize, unfolds_names: bool) -> Self {
        Self {
            longest,
            unfolds_names,
            ..Self::default()
        }
    }

    /// For a term as it was written, so that it reads back with the same type.
    pub(crate) fn for_source(longest: usize) -> Self {
        Self {
            declares_recursion: true,
            ..Self::new(longest, false)
        }
    }

    /// For a value that needs its casts to have a type.
    pub(crate) fn with_ascriptions(longest: usize) -> Self {
        Self {
            ascribes_casts: true,
            ..Self::new(longest, true)
        }
    }

    pub(crate) fn marked(&mut self, term: &Term, path: Vec<usize>) -> Marked {
        self.path = path;
        self.text = String::new();
        self.is_defining = false;
        self.term(term, Open, true);
        let (start, end) = self.mark;
        Marked(
            self.text[..start].to_owned(),
            self.text[start..end].to_owned(),
            self.text[end..].to_owned(),
        )
    }

    /// Whether a name must give way to what it stands for. It must where a binder would capture it.
    fn unfolds(&self, name: &Name) -> bool {
        self.unfolds_names || self.binders.contains(name)
    }

    fn part(&mut self, whole: &Term, position: usize, needed: Precedence, is_on_path: bool) {
        let is_on_path = is_on_path && self.path.pop_if(|next| *next == position).is_some();
        let binder = whole.form.binder_in(position);
        self.binders.extend(binder.cloned());
        self.is_defining = position == 0 && is_let_rec(whole);
        let mut part = &whole.parts[position];
        if self.ascribes_casts && matches!(whole.form, Form::Recursive(..)) {
            // A `let rec` can only define a bare function.
            part = part.without_casts();
        }
        self.term(part, needed, is_on_path);
        self.binders
            .truncate(self.binders.len() - usize::from(binder.is_some()));
    }

    fn term(&mut self, term: &Term, needed: Precedence, is_on_path: bool) {
        if !is_on_path && (self.depth > DEEPEST || self.text.len() > self.longest) {
            self.has_folded = true;
            return self.text.push('…');
        }
        let is_unfolded = matches!(&term.form, Form::Global(name, ..) if self.unfolds(name));
        let term = if is_unfolded { term.unnamed() } else { term };
        // A value is written as source, which has no casts.
        if self.unfolds_names && matches!(term.form, Form::Cast(_)) {
            return self.cast_in_value(term.without_casts(), needed);
        }
        let own = match &term.form {
            Form::Function(..) | Form::If | Form::Let(_) => Open,
            Form::Recursive(name, _) if self.unfolds(name) => Open,
            Form::Binary(operator) => operator.precedence(),
            Form::Integer(integer) if *integer < 0.into() => Precedence::Sum,
            Form::Apply => Application,
            Form::Integer(_)
            | Form::Boolean(_)
            | Form::Variable(..)
            | Form::Global(..)
            | Form::Recursive(..)
            | Form::Ascribe(_)
            | Form::Cast(_)
            | Form::Known(_)
            | Form::Arbitrary(_)
            | Form::Watched(_) => Atom,
        };
        let is_marked = is_on_path && self.path.is_empty();
        let brackets = if own < needed { ["(", ")"] } else { ["", ""] };
        self.text += brackets[0];
        let start = self.text.len();
        self.depth += 1;
        self.form(term, own, is_on_path);
        self.depth -= 1;
        if is_marked {
            self.mark = (start, self.text.len());
        }
        self.text += brackets[1];
    }

    fn cast_in_value(&mut self, operand: &Term, needed: Precedence) {
        let is_inside = self.depth > 0;
        if is_inside && self.ascribes_casts {
            self.text += "(";
            self.term(operand, Open, false);
            self.text += " : ?)";
        } else {
            self.has_hidden_casts |= is_inside;
            self.term(operand, needed, false);
        }
    }

    fn form(&mut self, term: &Term, own: Precedence, is_on_path: bool) {
        // The text before each part, the place of that part, and the text at the end.
        let (pieces, end): (&[(&str, Precedence)], String) = match &term.form {
            Form::Integer(integer) => (&[], integer.to_string()),
            Form::Boolean(truth) => (&[], truth.to_string()),
            Form::Known(meet) => (&[], meet.as_table()),
            Form::Arbitrary(_) => (&[], "…".to_owned()),
            Form::Recursive(..) if self.is_defining => (&[("", Open)], String::new()),
            Form::Let(name)
                if self.declares_recursion
                    && is_let_rec(term)
                    && let Form::Recursive(_, type_) = &term.parts[0].form =>
            {
                (
                    &[
                        (&format!("let rec {name} : {type_} = "), Open),
                        (" in ", Open),
                    ],
                    String::new(),
                )
            }
            Form::Let(name) if is_let_rec(term) => (
                &[(&format!("let rec {name} = "), Open), (" in ", Open)],
                String::new(),
            ),
            Form::Recursive(name, type_) if self.unfolds(name) => (
                &[(&format!("let rec {name} : {type_} = "), Open)],
                format!(" in {name}"),
            ),
            Form::Variable(_, name) | Form::Global(name, ..) | Form::Recursive(name, _) => {
                (&[], name.to_string())
            }
            Form::Function(name, None) => (&[(&format!("fun {name} -> "), Open)], String::new()),
            Form::Function(name, Some(type_)) => (
                &[(&format!("fun ({name} : {type_}) -> "), Open)],
                String::new(),
            ),
            Form::Apply => (&[("", Application), (" ", Atom)], String::new()),
            Form::Binary(operator) => {
                // A chain of comparisons is clearer in parentheses.
                let left = if own == Precedence::Comparison {
                    own.tighter()
                } else {
                    own
                };
                (
                    &[
                        ("", left),
                        (&format!(" {} ", operator.sign()), own.tighter()),
                    ],
                    String::new(),
                )
            }
            Form::If => (
                &[("if ", Open), (" then ", Open), (" else ", Open)],
                String::new(),
            ),
            Form::Let(name) => (
                &[(&format!("let {name} = "), Open), (" in ", Open)],
                String::new(),
            ),
            Form::Ascribe(type_) => (&[("(", Open)], format!(" : {type_})")),
            Form::Cast(cast) => (&[("", Atom)], format!("⟨{cast}⟩")),
            Form::Watched(_) => (&[("", Atom)], String::new()),
        };
        for (position, &(before, needed)) in pieces.iter().enumerate() {
            self.text += before;
            self.part(term, position, needed, is_on_path);
        }
        self.text += &end;
    }
}
