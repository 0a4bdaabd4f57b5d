//! Lays out the forms that have patterns: `let`, `match`, the iterators and functions.

use super::layout::{Doc, Laid, Operands, TermLayout, laid};
use crate::ids::Variable;
use crate::operators::{Iteration, Precedence};
use crate::step::substitute_in_branches;
use crate::term::{Binding, Branch, Form, Function, Term};
use pretty::DocAllocator;

impl<'a> TermLayout<'a, '_> {
    fn pattern(&self, branch: &Branch) -> String {
        self.printer.written(branch.pattern.at)
    }

    fn body(&self, branch: &Branch, least: Precedence, is_folded: bool) -> Doc<'a> {
        if is_folded {
            return self.text(self.printer.ellipsis());
        }
        let variables = branch.pattern.variables.iter().copied();
        self.printer
            .with_variables(variables, || self.term(&branch.body, None).within(least))
    }

    fn is_too_long(&self, branches: &[Branch]) -> bool {
        let Some((first, last)) = branches.first().zip(branches.last()) else {
            return false;
        };
        last.body.at.end.saturating_sub(first.pattern.at.start)
            > self.printer.folding.longest_branches
    }

    fn branches(&self, branches: &[Branch], is_folded: bool) -> Doc<'a> {
        // The checker's own last branch, which blames a dynamic value, has no text.
        let written = branches
            .iter()
            .take_while(|branch| branch.pattern.at.length() > 0);
        let branches = &branches[..written.count()];
        let bar = if branches.len() > 1 { "| " } else { "" };
        let branch = |(index, branch): (usize, &Branch)| {
            let head = self.text(format!("{bar}{} ->", self.pattern(branch)));
            let least = if index + 1 == branches.len() {
                Precedence::Open
            } else {
                Precedence::If
            };
            self.arena.line() + self.hang(head, self.body(branch, least, is_folded))
        };
        self.arena
            .concat(branches.iter().enumerate().map(branch))
            .nest(2)
            .group()
    }

    pub(super) fn local_definition(&self, branch: &Branch, operands: &Operands<'a>) -> Laid<'a> {
        let head = self.hang(
            self.text(format!("let {} =", self.pattern(branch))),
            operands.get(0, Precedence::If),
        );
        let is_folded = operands.is_waiting && self.is_too_long(std::slice::from_ref(branch));
        let body = self.body(branch, Precedence::Open, is_folded);
        laid(
            (head + self.text(" in") + self.arena.line() + body).group(),
            Precedence::Open,
        )
    }

    pub(super) fn matching(
        &self,
        keyword: &str,
        branches: &[Branch],
        operands: &Operands<'a>,
    ) -> Laid<'a> {
        let head = self.text(format!("{keyword} "))
            + operands.get(0, Precedence::Or).nest(2)
            + self.text(" with");
        let is_folded = operands.is_waiting && self.is_too_long(branches);
        laid(head + self.branches(branches, is_folded), Precedence::Open)
    }

    /// Puts back together what the resolver made into nested transforms and conditions.
    pub(super) fn select(&self, outermost: &Term, operands: &Operands<'a>) -> Laid<'a> {
        let operand = |term: &Term, scope: &[Variable]| {
            self.printer.with_variables(scope.iter().copied(), || {
                self.term(term, None).within(Precedence::Or)
            })
        };
        let mut scope = Vec::new();
        let mut first_source = Some(operands.get(0, Precedence::Or));
        let mut sources = Vec::new();
        let mut conditions = Vec::new();
        let mut term = outermost;
        loop {
            if let Form::Iterate {
                iteration: Iteration::From,
                sequence,
                branches,
            } = &term.form
                && let [branch] = &branches[..]
            {
                let source = first_source
                    .take()
                    .unwrap_or_else(|| operand(sequence, &scope));
                scope.extend(&branch.pattern.variables);
                sources.push(self.text(format!("{} in ", self.pattern(branch))) + source);
                term = &branch.body;
            } else if let Form::If {
                condition,
                consequence,
                alternative: None,
            } = &term.form
            {
                conditions.push(operand(condition, &scope));
                term = consequence;
            } else {
                break;
            }
        }
        let result = self.arena.concat(
            term.operands()
                .into_iter()
                .map(|item| operand(item, &scope)),
        );
        let clause = |keyword, docs: Vec<Doc<'a>>, separator| {
            (!docs.is_empty()).then(|| {
                self.arena.line() + self.text(keyword) + self.arena.intersperse(docs, separator)
            })
        };
        let doc = (self.text("select ") + result)
            .append(clause("from ", sources, ", "))
            .append(clause("where ", conditions, " and "));
        laid(doc.nest(2).group(), Precedence::Open)
    }

    #[inline(never)]
    pub(super) fn function(&self, function: &Function, substituted: &[Binding]) -> Laid<'a> {
        let signature = &function.signature;
        let name = signature
            .name
            .as_ref()
            .map_or(String::new(), |name| format!("{name} "));
        let head = self.text(format!(
            "fun {name}{}",
            self.printer
                .on_one_line(&function.header(&self.printer.program.sources))
        ));
        let is_folded = self.is_too_long(&function.branches);
        let mut branches = substitute_in_branches(&function.branches, substituted);
        let mut scope = Vec::from_iter(signature.itself);
        // The header names the parameters of the functions that currying put inside this one.
        for _ in 1..signature.parameter_lists {
            scope.extend(&branches[0].pattern.variables);
            if let Form::Function {
                function,
                substituted,
            } = &branches[0].body.form
            {
                branches = substitute_in_branches(&function.branches, substituted);
            }
        }
        let doc = self
            .printer
            .with_variables(scope, || match signature.parameter_lists {
                0 => head + self.branches(&branches, is_folded),
                _ => self.hang(head, self.body(&branches[0], Precedence::Open, is_folded)),
            });
        laid(doc, Precedence::Open)
    }
}
