//! Phrases, with names resolved as they are read. After an error, reading resumes at the next phrase.

mod formulas;
mod proofs;
mod tokens;

pub(crate) use tokens::keywords;

use crate::Calculus;
use crate::check::{Definition, Kind};
use crate::form::{Form, Symbol, Variable};
use crate::tree::{Scope, Tree, leaf, node};
use setwise_companion::{Budget, Fallible, Fault, Location, Token, Tokens};
use setwise_report::Code;
use tokens::PHRASE_WORDS;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Action {
    Run,
    /// A run that also shows each move between the levels of the machine.
    Machine,
    Evaluate,
    Translate,
    /// `run cps`, which reduces the image of the translation.
    RunImage,
}

#[derive(Clone)]
pub(crate) enum Phrase {
    Calculus(Calculus),
    Define(Definition),
    /// A proof, a command or a term, and perhaps its formula.
    Act(Action, Tree, Option<Tree>),
}

struct Local {
    variable: Variable,
    at: Location,
    /// `Type`, `Predicate`, or `Proof` for everything else.
    kind: Kind,
}

pub(crate) struct Parser<'a> {
    tokens: Tokens<'a>,
    locals: Vec<Local>,
    /// The variables of this phrase that stand for the predicate of a `cofix`, in its body.
    cofix_predicates: Vec<Variable>,
    pub(crate) definitions: Vec<Definition>,
    /// Each use of a name, and where that was bound.
    pub(crate) uses: Vec<(Location, Location)>,
    /// What the latest phrase defines, even if it is broken.
    pub(crate) defined: Option<Definition>,
    depth: usize,
    nesting: usize,
    /// Parentheses are read twice at times, and that can nest.
    budget: Budget,
}

impl<'a> Parser<'a> {
    /// `definitions` is left as it was if the text cannot be read at all.
    pub(crate) fn new(
        text: &'a str,
        file: u32,
        definitions: &mut Vec<Definition>,
        nesting: usize,
    ) -> Fallible<Self> {
        let tokens = tokens::read(text, file)?;
        let locals = Vec::new();
        let uses = Vec::new();
        let definitions = std::mem::take(definitions);
        Ok(Self {
            tokens,
            locals,
            cofix_predicates: Vec::new(),
            definitions,
            uses,
            defined: None,
            depth: 0,
            nesting,
            budget: Budget(0),
        })
    }

    fn expect(&mut self, sign: &'static str) -> Fallible<&mut Self> {
        self.tokens.expect(sign).map(|()| self)
    }

    fn closed<T>(
        &mut self,
        sign: &'static str,
        parse: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        parse(self).and_then(|inner| self.expect(sign).map(|_| inner))
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Fallible<Tree>) -> Fallible<Tree> {
        self.budget.spend(1)?;
        if self.depth > self.nesting {
            return Err(Fault::limit(
                "nesting",
                format!("this is nested more than {} levels deep", self.nesting),
            ));
        }
        self.depth += 1;
        let tree = parse(self);
        self.depth -= 1;
        tree
    }

    /// A reading that is taken back if it fails.
    fn attempt(&mut self, parse: impl FnOnce(&mut Self) -> Fallible<Tree>) -> Fallible<Tree> {
        let position = self.tokens.position;
        let height = self.locals.len();
        parse(self).inspect_err(|_| {
            self.tokens.position = position;
            self.locals.truncate(height);
        })
    }

    fn build<Part: Into<Scope>>(
        &self,
        first: usize,
        form: Form,
        parts: impl IntoIterator<Item = Part>,
    ) -> Fallible<Tree> {
        let tree = node(self.tokens.since(first), form, parts);
        tree.check_bounds(self.nesting).map(|()| tree)
    }

    /// A new variable, not yet in scope.
    fn binder(&mut self, kind: Kind) -> Fallible<Local> {
        let name = match (self.tokens.peek(), kind) {
            (Token::Covariable(name), Kind::Context) => name,
            (Token::Name("_"), Kind::Context) => "'_",
            (_, Kind::Context) => return Err(self.tokens.expected("a co-variable such as ‘'k’")),
            (Token::Name(name), _) => name,
            (Token::Sign("->"), _) => {
                return Err(self
                    .tokens
                    .expected("a name, or ‘=>’ before the body of a ‘fun’"));
            }
            _ => return Err(self.tokens.expected("a name")),
        };
        self.tokens.position += 1;
        Ok(Local {
            variable: Variable::fresh(name),
            at: self.tokens.since(self.tokens.position - 1),
            kind,
        })
    }

    fn under(
        &mut self,
        binders: Vec<Local>,
        parse: impl FnOnce(&mut Self) -> Fallible<Tree>,
    ) -> Fallible<Scope> {
        let height = self.locals.len();
        let variables = binders.iter().map(|local| local.variable.clone()).collect();
        self.locals.extend(binders);
        let body = parse(self);
        self.locals.truncate(height);
        Ok(Scope {
            binders: variables,
            body: body?,
        })
    }

    /// So many names, a full stop, and what they are bound in.
    fn dotted(
        &mut self,
        kinds: &[Kind],
        parse: fn(&mut Self) -> Fallible<Tree>,
    ) -> Fallible<Scope> {
        let binders = kinds
            .iter()
            .map(|&kind| self.binder(kind))
            .collect::<Fallible<_>>()?;
        self.expect(".")?.under(binders, parse)
    }

    /// Items between brackets, if the opening one is there.
    fn list<T>(
        &mut self,
        [opening, closing]: [&'static str; 2],
        mut item: impl FnMut(&mut Self, usize) -> Fallible<T>,
    ) -> Fallible<Vec<T>> {
        let mut items = Vec::new();
        if self.tokens.eat(opening) && !self.tokens.eat(closing) {
            while items.is_empty() || self.tokens.eat(",") {
                items.push(item(self, items.len())?);
            }
            self.expect(closing)?;
        }
        Ok(items)
    }

    pub(crate) fn next_phrase(&mut self) -> Option<(Location, Fallible<Phrase>)> {
        while self.tokens.eat(";") {}
        let first = Some(self.tokens.position).filter(|_| self.tokens.peek() != Token::End)?;
        self.locals = Vec::new();
        self.cofix_predicates = Vec::new();
        self.defined = None;
        self.budget = Budget(300_000);
        let phrase = self.phrase().and_then(|phrase| {
            if self.tokens.peek() == Token::End || self.tokens.eat(";") {
                Ok(phrase)
            } else {
                Err(self.tokens.expected("‘;’"))
            }
        });
        if phrase.is_err() {
            self.tokens.position = self.tokens.position.max(first + 1);
            while !matches!(self.tokens.peek(), Token::End | Token::Sign(";"))
                && !PHRASE_WORDS
                    .split(' ')
                    .any(|word| self.tokens.peek() == Token::Sign(word))
            {
                self.tokens.position += 1;
            }
        }
        Some((self.tokens.since(first), phrase))
    }

    fn phrase(&mut self) -> Fallible<Phrase> {
        if self.tokens.eat("calculus") {
            let found = Calculus::ALL
                .iter()
                .find(|entry| self.tokens.peek() == Token::Name(entry.0))
                .ok_or_else(|| self.tokens.expected("cbn, cbv, need, dl or dlpaw"))?;
            self.tokens.position += 1;
            return Ok(Phrase::Calculus(found.1));
        }
        let actions = [
            ("run", Action::Run),
            ("machine", Action::Machine),
            ("eval", Action::Evaluate),
            ("cps", Action::Translate),
        ];
        if let Some((_, mut action)) = actions.into_iter().find(|entry| self.tokens.eat(entry.0)) {
            if action == Action::Run && self.tokens.eat("cps") {
                action = Action::RunImage;
            }
            let subject = if self.tokens.peek() == Token::Sign("<") && action != Action::Evaluate {
                self.command()?
            } else {
                self.proof()?
            };
            let is_annotated = subject.form == Form::Cut && self.expect(":").map(|_| true)?
                || self.tokens.eat(":");
            return Ok(Phrase::Act(
                action,
                subject,
                is_annotated.then(|| self.annotation()).transpose()?,
            ));
        }
        let kinds = [
            ("atom", Kind::Predicate),
            ("pred", Kind::Predicate),
            ("const", Kind::Proof),
            ("theorem", Kind::Proof),
            ("coconst", Kind::Context),
            ("def", Kind::Term),
        ];
        let (word, kind) = kinds
            .into_iter()
            .find(|entry| self.tokens.eat(entry.0))
            .ok_or_else(|| {
                self.tokens
                    .expected("a phrase, such as ‘theorem’, ‘def’ or ‘run’")
            })?;
        self.definition(word, kind).map(Phrase::Define)
    }

    fn definition(&mut self, word: &str, kind: Kind) -> Fallible<Definition> {
        let Local {
            variable: Variable { name, .. },
            at,
            ..
        } = self.binder(kind)?;
        let mut definition = Definition::broken(name.clone(), at, kind);
        self.defined = Some(definition.clone());
        if matches!(word, "pred" | "theorem") {
            definition.templates = self.list(["{", "}"], |parser, _| {
                let mut local = parser.binder(Kind::Type)?;
                let is_predicate = parser.tokens.peek() == Token::Sign("(");
                let signature = node(
                    local.at,
                    Form::Signature,
                    parser.list(["(", ")"], |parser, _| parser.type_())?,
                );
                local.kind = if is_predicate {
                    Kind::Predicate
                } else {
                    Kind::Type
                };
                let template = (local.variable.clone(), is_predicate.then_some(signature));
                parser.locals.push(local);
                Ok(template)
            })?;
        }
        if kind == Kind::Predicate {
            definition.indices = self.list(["(", ")"], |parser, _| {
                let local = if word == "atom" {
                    Local {
                        variable: Variable::fresh("_"),
                        at,
                        kind,
                    }
                } else {
                    parser.closed(":", |parser| parser.binder(Kind::Proof))?
                };
                let index = (local.variable.clone(), parser.type_()?);
                parser.locals.push(local);
                Ok(index)
            })?;
        } else {
            definition.classifier = Some(if kind == Kind::Term {
                self.expect(":")?.type_()
            } else {
                self.expect(":")?.formula()
            }?);
        }
        definition.body = Some(match word {
            "atom" => node(
                at,
                Form::Atom(Symbol::fresh(name)),
                definition.indices.iter().map(|index| index.0.tree()),
            ),
            "const" | "coconst" => leaf(Form::Constant(Symbol::fresh(name))),
            "pred" => self.expect(":=")?.formula()?,
            _ => self.expect(":=")?.proof()?,
        });
        Ok(definition)
    }

    fn kind_ahead(&self) -> Option<Kind> {
        let (Token::Name(name) | Token::Covariable(name)) = self.tokens.peek() else {
            return None;
        };
        let local = self
            .locals
            .iter()
            .rfind(|local| &*local.variable.name == name)
            .map(|local| local.kind);
        local.or_else(|| {
            self.definitions
                .iter()
                .rfind(|definition| &*definition.name == name)
                .map(|definition| definition.kind)
        })
    }

    /// A name of one of these kinds, with its template arguments.
    fn reference(&mut self, kinds: &[Kind], what: &str) -> Fallible<Tree> {
        let first = self.tokens.position;
        let kind = self.kind_ahead();
        let (Token::Name(name) | Token::Covariable(name)) = self.tokens.peek() else {
            return Err(self.tokens.expected(what));
        };
        if kind.is_some_and(|kind| !kinds.contains(&kind)) || name.trim_start_matches('\'') == "_" {
            return Err(self.tokens.expected(what));
        }
        self.tokens.position += 1;
        let at = self.tokens.since(first);
        if let Some(local) = self
            .locals
            .iter()
            .rfind(|local| &*local.variable.name == name)
        {
            self.uses.push((at, local.at));
            return self.build::<Tree>(first, Form::Variable(local.variable.clone()), []);
        }
        let Some(index) = self
            .definitions
            .iter()
            .rposition(|definition| &*definition.name == name)
        else {
            let is_top = name == "'top" && kinds.contains(&Kind::Context);
            return if is_top {
                self.build::<Tree>(first, Form::Top, [])
            } else {
                Err(Fault::new(
                    Code::Unbound,
                    at,
                    format!("‘{name}’ is not defined"),
                ))
            };
        };
        let Definition {
            templates,
            body: Some(_),
            at: origin,
            ..
        } = self.definitions[index].clone()
        else {
            return Err(Fault::broken_name(at));
        };
        self.uses.push((at, origin));
        let arguments = self.list(["{", "}"], |parser, position| {
            match templates.get(position) {
                Some((_, Some(signature))) => parser.family(signature.parts.len()),
                _ => parser.type_(),
            }
        })?;
        if arguments.len() != templates.len() {
            return Err(Fault::new(
                Code::IllFormed,
                self.tokens.since(first),
                format!("‘{name}’ needs {} arguments in braces", templates.len()),
            ));
        }
        self.build(first, Form::Use(index, name.into()), arguments)
    }
}
