//! The parameters of a function, with or without their types. Each list but the first makes an inner function.

use super::Parser;
use super::ast::{
    Arrow, Branch, Form, Function, Identifier, Interface, ParameterPart, Pattern, PatternForm,
    Sketch,
};
use crate::problem::Fallible;

/// `x`, or `(x : A, y)`.
pub(super) struct ParameterList {
    start: usize,
    parts: Vec<Part>,
}

struct Part {
    pattern: Pattern,
    annotation: Option<Pattern>,
}

/// What stands before a function's header.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keyword {
    Let,
    Fun,
}

fn tuple(mut members: Vec<Pattern>) -> Pattern {
    match &members[..] {
        [first, .., last] => Pattern {
            at: first.at.to(last.at),
            form: PatternForm::Tuple(members),
        },
        _ => members.remove(0),
    }
}

fn arrow(domain: Pattern, result: Pattern) -> Pattern {
    Pattern {
        at: domain.at.to(result.at),
        form: PatternForm::Arrow(Box::new(Arrow { domain, result })),
    }
}

impl ParameterList {
    fn of_name(name: Identifier) -> Self {
        let pattern = Pattern {
            at: name.at,
            form: PatternForm::Name(name.text),
        };
        Self {
            start: name.at.start as usize,
            parts: vec![Part {
                pattern,
                annotation: None,
            }],
        }
    }

    /// `None` unless every part is annotated.
    fn domain(&self) -> Option<Pattern> {
        self.parts
            .iter()
            .map(|part| part.annotation.clone())
            .collect::<Option<_>>()
            .map(tuple)
    }
}

/// The interface of the function that takes these lists. Only the outermost keeps the annotations of a sketch.
fn interface(
    lists: &[ParameterList],
    result: Option<&Pattern>,
    is_whole: bool,
    is_outermost: bool,
) -> Interface {
    if let Some(result) = result.filter(|_| is_whole)
        && let Some(mut domains) = lists
            .iter()
            .map(ParameterList::domain)
            .collect::<Option<Vec<_>>>()
    {
        let domain = domains.remove(0);
        let result = domains
            .into_iter()
            .rfold(result.clone(), |result, domain| arrow(domain, result));
        return Interface::Declared(vec![Arrow { domain, result }]);
    }
    let part = |part: &Part| ParameterPart {
        at: part.pattern.at,
        annotation: part.annotation.clone().filter(|_| is_outermost),
    };
    Interface::Sketched(Box::new(Sketch {
        parameters: lists
            .iter()
            .map(|list| list.parts.iter().map(part).collect())
            .collect(),
        result: result.filter(|_| is_outermost).cloned(),
    }))
}

impl Parser<'_> {
    pub(super) fn at_parameter(&self) -> bool {
        match self.peek() {
            b'(' | b'[' | b'{' | b'`' | b'"' | b'\'' => true,
            b'<' => !self.at("<=") && !self.at("<<"),
            _ => self.at_identifier() || self.at_word("_") || self.at_number(),
        }
    }

    /// The rest of a list in parentheses, whose first pattern has been read.
    pub(super) fn parameter_list(
        &mut self,
        opening: usize,
        first: Pattern,
    ) -> Fallible<ParameterList> {
        let mut parts = Vec::new();
        let mut pattern = first;
        loop {
            let annotation = self.eat(":").then(|| self.pattern()).transpose()?;
            parts.push(Part {
                pattern,
                annotation,
            });
            if !self.eat(",") {
                return self.close(")", opening).map(|()| ParameterList {
                    start: opening,
                    parts,
                });
            }
            pattern = self.pattern()?;
        }
    }

    pub(super) fn parameter(&mut self) -> Fallible<ParameterList> {
        let start = self.position;
        if self.at("(") && !self.at_default_binding() {
            self.advance(1);
            let first = self.pattern()?;
            return self.parameter_list(start, first);
        }
        Ok(ParameterList {
            start,
            parts: vec![Part {
                pattern: self.simple_pattern()?,
                annotation: None,
            }],
        })
    }

    /// A function whose first parameter list has been read.
    pub(super) fn function_with_parameters(
        &mut self,
        keyword: Keyword,
        mut name: Option<Identifier>,
        first: ParameterList,
    ) -> Fallible<Function> {
        let depth = self.depth;
        let mut lists = vec![first];
        while self.at_parameter() {
            self.descend()?;
            lists.push(self.parameter()?);
        }
        let result = self.eat(":").then(|| self.pattern()).transpose()?;
        if keyword == Keyword::Fun && result.is_none() && self.eat_arrow() {
            // Only `fun f x = …` has a name.
            lists.splice(..0, name.take().map(ParameterList::of_name));
        } else if self.at("->") && result.is_none() {
            let problem = self.expected("‘=’ and the function's body");
            return Err(problem.with_hint("branches follow an interface, as in ‘let f (Int -> Int) x -> x + 1’; without one, write ‘let f x = x + 1’"));
        } else if keyword == Keyword::Fun && result.is_none() && !self.at("=") {
            self.expect("->", "and the function's body")?;
        } else {
            self.expect("=", "and the function's body")?;
        }
        let header_end = self.since(lists[0].start);
        let mut body = self.expression()?;
        self.depth = depth;
        let is_whole = result.is_some()
            && lists
                .iter()
                .all(|list| list.parts.iter().all(|part| part.annotation.is_some()));
        let mut position = lists.len();
        loop {
            position -= 1;
            let list = &lists[position];
            let pattern = tuple(list.parts.iter().map(|part| part.pattern.clone()).collect());
            let function = Function {
                name: name.take_if(|_| position == 0),
                variables: Vec::new(),
                header: crate::source::Location {
                    start: list.start as u32,
                    ..header_end
                },
                interface: interface(&lists[position..], result.as_ref(), is_whole, position == 0),
                branches: vec![Branch { pattern, body }],
                parameter_lists: lists.len() - position,
            };
            if position == 0 {
                return Ok(function);
            }
            body = self.finish(list.start, Form::Function(function));
        }
    }
}
