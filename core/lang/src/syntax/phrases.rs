//! Phrases: declarations, expressions, questions and directives.

use super::ast::{Definition, Form, Import, Inclusion, Phrase, PhraseForm, Question};
use super::functions::Binding;
use super::scanner::Checkpoint;
use super::variables::Quotes;
use super::{Awaited, Parser};
use crate::problem::Fallible;

/// What a question says that its left side is to its right.
#[derive(Clone, Copy, PartialEq)]
enum Relation {
    Within,
    Holds,
    Same,
}

impl Parser<'_> {
    pub(crate) fn next_phrase(&mut self) -> Option<Phrase> {
        while self.eat(";;") {}
        if self.at_end() {
            let problem = self.unclosed_comment()?;
            let at = self.open_comment.take().map(|start| self.since(start))?;
            return Some(Phrase::unreadable(at, problem));
        }
        let start = self.checkpoint();
        self.deepest = 0;
        self.awaited = Awaited::Nothing;
        self.quotes = Quotes::NoDoubtYet;
        let mut outcome = self.whole_phrase();
        if outcome.is_err() && self.quotes == Quotes::TakenForCharacters {
            outcome = self.with_variables_preferred(start, outcome);
        }
        Some(match outcome {
            Ok(form) => Phrase {
                at: self.since(start.position),
                form,
                error: None,
            },
            Err(problem) => self.broken_phrase(start, problem),
        })
    }

    fn whole_phrase(&mut self) -> Fallible<PhraseForm> {
        let form = self.phrase()?;
        self.refuse_stray_sign().map(|()| form)
    }

    /// Reads a phrase again, and keeps the `first` outcome if that is no better.
    fn with_variables_preferred(
        &mut self,
        start: Checkpoint,
        first: Fallible<PhraseForm>,
    ) -> Fallible<PhraseForm> {
        let read = |parser: &mut Self, quotes| {
            parser.rewind(start);
            parser.dead_ends.clear();
            parser.awaited = Awaited::Nothing;
            parser.quotes = quotes;
            parser.whole_phrase()
        };
        read(self, Quotes::TakenForVariables).or_else(|_| read(self, Quotes::NoDoubtYet).or(first))
    }

    /// A phrase that stops at a sign which cannot start another was cut short by that sign.
    fn refuse_stray_sign(&self) -> Fallible<()> {
        let may_follow = self.at_end()
            || self.at(";;")
            || self.at("#")
            || self.at_simple()
            || self.at("-") && !self.at("->");
        if self.array_item().is_some() {
            return Err(self.expected("the end of the phrase"));
        }
        let word = self.word();
        match word {
            "" if may_follow => Ok(()),
            "" | "_" | "in" | "then" | "else" | "with" | "from" | "where" | "and" | "or"
            | "div" | "mod" => {
                let problem = self.expected("the end of the phrase");
                Err(match word {
                    "and" => problem.with_hint(
                        "consecutive ‘let’ functions, or consecutive ‘type’s, are already mutually recursive",
                    ),
                    "" if self.at(";") => problem.with_phrase_end_hint(self.next_token()),
                    "" if self.at(",") => problem.with_hint("a pair needs its parentheses: ‘(a, b)’"),
                    _ => problem,
                })
            }
            _ => Ok(()),
        }
    }

    pub(super) fn phrase(&mut self) -> Fallible<PhraseForm> {
        let start = self.position;
        match self.word() {
            "type" => self.type_declaration(),
            "let" => match self.binding()? {
                binding if self.eat_word("in") => self
                    .let_body(binding)
                    .map(|form| PhraseForm::Expression(self.finish(start, form))),
                Binding::Pattern { pattern, subject } => Ok(PhraseForm::Let { pattern, subject }),
                Binding::Function { name, function } => Ok(PhraseForm::Function { name, function }),
            },
            "namespace" => self.namespace_phrase(),
            "include" if self.eat("include") => match self.peek() {
                b'"' => self.quoted('"').map(PhraseForm::Include),
                _ => Err(self.expected("the name of a file in double quotes")),
            },
            "using" | "open" | "schema" => self.import().map(PhraseForm::Import),
            "debug" if self.eat("debug") => self.debug_question().map(PhraseForm::Question),
            _ if self.eat("#") => self.directive(start),
            _ => self.expression().map(PhraseForm::Expression),
        }
    }

    fn import(&mut self) -> Fallible<Import> {
        let keyword = self.word();
        self.advance(keyword.len());
        if keyword == "open" {
            let alias = self.dotted_name("the name of a unit")?.text;
            return Ok(Import::Open { alias });
        }
        let alias = self.type_name("a name")?.text;
        self.expect("=", "after the name")?;
        let target = match self.peek() {
            b'"' => self.quoted('"')?,
            _ if keyword == "using" => self.dotted_name("the name of a unit")?.text,
            _ => return Err(self.expected("the name of a file in double quotes")),
        };
        Ok(if keyword == "using" {
            Import::Using {
                alias,
                unit: target,
            }
        } else {
            Import::Schema {
                alias,
                file: target,
            }
        })
    }

    fn type_declaration(&mut self) -> Fallible<PhraseForm> {
        self.eat("type");
        let name = self.type_name("the type's name")?;
        let parameters = self.type_parameters(&name.text)?;
        self.expect("=", "and a type")?;
        self.is_declaring_type = true;
        let definition = self.pattern();
        self.is_declaring_type = false;
        let definition = definition?;
        // Read as written, `1-6` would be the type 1, and then a phrase of its own.
        let follows_digit =
            self.text[..self.position].ends_with(|last: char| last.is_ascii_digit());
        if follows_digit && self.at("-") && (self.at_number() || self.at("-*")) {
            return Err(self.error(
                self.next_token(),
                "an interval takes two hyphens, as in ‘1--6’",
            ));
        }
        Ok(PhraseForm::Type {
            parameters,
            definition: Definition {
                name,
                body: definition,
            },
        })
    }

    fn namespace_phrase(&mut self) -> Fallible<PhraseForm> {
        let start = self.position;
        self.eat("namespace");
        for (word, keeps) in [("on", true), ("off", false)] {
            if self.look_ahead(|ahead| ahead.eat_word(word) && !ahead.at("=")) && self.eat(word) {
                return Ok(PhraseForm::KeepNamespaces(keeps));
            }
        }
        let binding = self.namespace_binding()?;
        if !self.eat_word("in") {
            return Ok(PhraseForm::Namespace(binding));
        }
        let body = self.expression()?;
        Ok(PhraseForm::Expression(
            self.finish(start, Form::Namespace { binding, body }),
        ))
    }

    fn directive(&mut self, start: usize) -> Fallible<PhraseForm> {
        let word = self.word();
        self.advance(word.len());
        Ok(PhraseForm::Question(match word {
            "check" => self.relation()?,
            "solve" => self.equations()?,
            "type" | "print_type" => Question::Simplify(self.pattern()?),
            "sample" => Question::Sample(self.pattern()?),
            "samples" => Question::Samples(self.pattern()?),
            "typeof" => Question::TypeOf(self.expression()?),
            "accept" => Question::Accepted(self.pattern()?),
            "captures" | "automaton" => {
                let input = self.pattern()?;
                self.expect_word("with", "and a pattern")?;
                let first = self.pattern()?;
                if word == "captures" {
                    return Ok(PhraseForm::Question(Question::Captures {
                        input,
                        pattern: first,
                    }));
                }
                let mut patterns = vec![first];
                while self.eat_semicolon() {
                    patterns.push(self.pattern()?);
                }
                Question::Automaton { input, patterns }
            }
            "env" => Question::Environment,
            "builtins" => Question::Builtins,
            "help" => Question::Help,
            "dump_value" => return self.expression().map(PhraseForm::Expression),
            "dialect" if self.eat_word("thesis") => {
                return Ok(PhraseForm::Dialect { is_thesis: true });
            }
            "dialect" if self.eat_word("cduce") => {
                return Ok(PhraseForm::Dialect { is_thesis: false });
            }
            "dialect" if self.eat_word("single") => return Ok(PhraseForm::SingleArrows),
            "dialect" => return Err(self.expected("‘thesis’, ‘cduce’ or ‘single’")),
            "quit" => return Ok(PhraseForm::Quit),
            "utf8" | "latin1" | "ascii" | "silent" | "verbose" | "reinit_ns" => {
                return Ok(PhraseForm::Ignored);
            }
            _ => {
                let problem = self.error(
                    self.since(start),
                    format!("‘#{word}’ is not a question or directive"),
                );
                return Err(problem.with_hint("#help lists them; a comment is written ‘(* … *)’"));
            }
        }))
    }

    fn relation_sign(&mut self) -> Fallible<Relation> {
        if self.eat_any(&["<=", "≤", "⊆"]) {
            Ok(Relation::Within)
        } else if self.eat_any(&[">=", "≥", "⊇"]) {
            Ok(Relation::Holds)
        } else if self.eat_any(&["==", "≃", "≡"]) {
            Ok(Relation::Same)
        } else {
            Err(self.expected("‘<=’ or ‘==’ between the two types"))
        }
    }

    fn relation(&mut self) -> Fallible<Question> {
        let left = self.pattern()?;
        let relation = self.relation_sign()?;
        let right = self.pattern()?;
        Ok(match relation {
            Relation::Within => Question::Subtype { left, right },
            Relation::Holds => Question::Subtype {
                left: right,
                right: left,
            },
            Relation::Same => Question::Equivalent { left, right },
        })
    }

    /// `s <= t ; s <= t for 'a, 'b`
    fn equations(&mut self) -> Fallible<Question> {
        let mut inclusions = Vec::new();
        while inclusions.is_empty() || self.eat_semicolon() {
            let left = self.pattern()?;
            let relation = self.relation_sign()?;
            let right = self.pattern()?;
            if relation != Relation::Holds {
                inclusions.push(Inclusion {
                    small: left.clone(),
                    large: right.clone(),
                });
            }
            if relation != Relation::Within {
                inclusions.push(Inclusion {
                    small: right,
                    large: left,
                });
            }
        }
        let unknowns = self
            .eat_word("for")
            .then(|| self.variables_with_commas())
            .transpose()?;
        Ok(Question::Solve {
            inclusions,
            unknowns,
        })
    }

    /// CDuce's own spelling of the questions.
    fn debug_question(&mut self) -> Fallible<Question> {
        let word = self.word();
        if !matches!(
            word,
            "subtype" | "sample" | "single" | "accept" | "filter" | "compile"
        ) {
            return Err(self.expected("subtype, sample, single, accept, filter or compile"));
        }
        self.advance(word.len());
        let first = self.pattern()?;
        Ok(match word {
            "subtype" => Question::Subtype {
                left: first,
                right: self.pattern()?,
            },
            "sample" => Question::Sample(first),
            "single" => Question::Single(first),
            "accept" => Question::Accepted(first),
            "filter" => Question::Captures {
                input: first,
                pattern: self.pattern()?,
            },
            _ => {
                let mut patterns = vec![self.pattern()?];
                while self.at_simple() || self.at_word("_") {
                    patterns.push(self.pattern()?);
                }
                Question::Automaton {
                    input: first,
                    patterns,
                }
            }
        })
    }
}
