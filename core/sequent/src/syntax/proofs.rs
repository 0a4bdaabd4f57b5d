//! Terms, proofs, contexts and commands. The checker tells terms from proofs, so all are read as proofs.

use super::{Local, Parser, Token};
use crate::check::Kind;
use crate::form::{Form, Pattern, Sort, Variable};
use crate::tree::{Scope, Tree};
use setwise_companion::{Fallible, Fault};

const ONE: &[Kind] = &[Kind::Proof];
const TWO: &[Kind] = &[Kind::Proof; 2];
const LARGEST_NUMERAL: u64 = 1_000_000_000_000;

impl Parser<'_> {
    /// A variable, perhaps with its annotation in parentheses.
    fn annotated(&mut self, kind: Kind) -> Fallible<(Local, Option<Tree>)> {
        let is_bracketed = self.tokens.eat("(");
        let local = self.binder(kind)?;
        Ok((
            local,
            is_bracketed
                .then(|| self.expect(":")?.closed(")", Self::annotation))
                .transpose()?,
        ))
    }

    fn abstraction(&mut self, first: usize, form: Form, kind: Kind) -> Fallible<Tree> {
        let (local, annotation) = self.annotated(kind)?;
        let body = if !matches!(form, Form::Function(_)) {
            self.expect(".")?.under(vec![local], Self::command)?
        } else if self.tokens.eat("=>") || self.tokens.eat(".") {
            self.under(vec![local], Self::proof)?
        } else {
            self.under(vec![local], |parser| {
                parser.nested(|parser| parser.abstraction(first, Form::Function(Sort::Proof), kind))
            })?
        };
        self.build(
            first,
            form,
            [body].into_iter().chain(annotation.map(Scope::from)),
        )
    }

    fn two_binders(&mut self) -> Fallible<Vec<Local>> {
        Ok(vec![
            self.expect("(")?.binder(Kind::Proof)?,
            self.expect(",")?
                .closed(")", |parser| parser.binder(Kind::Proof))?,
        ])
    }

    fn two_branches(&mut self, body: fn(&mut Self) -> Fallible<Tree>) -> Fallible<[Scope; 2]> {
        Ok([
            self.expect("[")?.dotted(ONE, body)?,
            self.expect("|")?
                .closed("]", |parser| parser.dotted(ONE, body))?,
        ])
    }

    pub(super) fn proof(&mut self) -> Fallible<Tree> {
        self.nested(|parser| {
            let first = parser.tokens.position;
            match parser.tokens.peek() {
                _ if parser.tokens.eat("fun") => {
                    parser.abstraction(first, Form::Function(Sort::Proof), Kind::Proof)
                }
                _ if parser.tokens.eat("mu") => parser.abstraction(first, Form::Mu, Kind::Context),
                Token::Sign(word @ ("let" | "split" | "dest" | "case"))
                    if parser.tokens.eat(word) =>
                {
                    parser.elimination(first, word)
                }
                _ => {
                    let mut applied = parser.head()?;
                    while matches!(
                        parser.tokens.peek(),
                        Token::Name(_) | Token::Number(_) | Token::Sign("(" | "refl" | "tt")
                    ) {
                        applied = parser.argument().and_then(|argument| {
                            parser.build(first, Form::Apply(Sort::Proof), [applied, argument])
                        })?;
                    }
                    Ok(applied)
                }
            }
        })
    }

    #[inline(never)]
    fn elimination(&mut self, first: usize, word: &str) -> Fallible<Tree> {
        let name = (word == "let")
            .then(|| self.closed("=", |parser| parser.binder(Kind::Proof)))
            .transpose()?;
        let subject = self.proof()?.into();
        if word == "case" {
            let [left, right] = self.expect("of")?.two_branches(Self::proof)?;
            return self.build(
                first,
                Form::Eliminate(Pattern::Case),
                [subject, left, right],
            );
        }
        let (pattern, binders) = match name {
            Some(name) => (Pattern::Name, vec![name]),
            None => (
                Pattern::Pair(if word == "split" {
                    Sort::Proof
                } else {
                    Sort::Index
                }),
                self.expect("as")?.two_binders()?,
            ),
        };
        let body = self.expect("in")?.under(binders, Self::proof)?;
        self.build(first, Form::Eliminate(pattern), [subject, body])
    }

    #[inline(never)]
    fn head(&mut self) -> Fallible<Tree> {
        let first = self.tokens.position;
        let prefixes = [
            ("S", Form::Successor(1)),
            ("wit", Form::Witness),
            ("prf", Form::Project(None)),
            ("fst", Form::Project(Some(false))),
            ("snd", Form::Project(Some(true))),
            ("inl", Form::Inject(false)),
            ("inr", Form::Inject(true)),
        ];
        if let Some((_, form)) = prefixes.into_iter().find(|entry| self.tokens.eat(entry.0)) {
            return self
                .argument()
                .and_then(|operand| self.build(first, form, [operand]));
        }
        match self.tokens.peek() {
            Token::Sign(word @ ("catch" | "throw" | "exfalso")) if self.tokens.eat(word) => {
                self.control(first, word)
            }
            _ if self.tokens.eat("subst") => self.substitution(first),
            _ if self.tokens.eat("rec") => self.induction(first, Form::Rec),
            _ if self.tokens.eat("fix") => self.induction(first, Form::Fix),
            _ if self.tokens.eat("cofix") => self.coinduction(first),
            _ => self.argument(),
        }
    }

    /// These three are a μ and a cut (§6.5).
    #[inline(never)]
    fn control(&mut self, first: usize, word: &str) -> Fallible<Tree> {
        let (binder, context, proof) = if word == "catch" {
            let Scope {
                binders,
                body: proof,
            } = self
                .binder(Kind::Context)
                .and_then(|local| self.under(vec![local], Self::argument))?;
            (binders[0].clone(), binders[0].tree(), proof)
        } else {
            let context = if word == "throw" {
                self.reference(&[Kind::Context], "a co-variable")?
            } else {
                self.build::<Tree>(first, Form::Empty, [])?
            };
            (Variable::fresh("'_"), context, self.argument()?)
        };
        self.build(
            first,
            Form::Mu,
            [Scope {
                binders: vec![binder],
                body: self.build(first, Form::Cut, [proof, context])?,
            }],
        )
    }

    /// `subst {z. A} p q`, after its keyword.
    #[inline(never)]
    fn substitution(&mut self, first: usize) -> Fallible<Tree> {
        let motive = self.motive()?;
        let equation = self.argument()?;
        let proof = self.argument()?;
        let parts = [equation.into(), proof.into(), motive];
        self.build(first, Form::Eliminate(Pattern::Equation), parts)
    }

    /// `rec t [t | x y. t]` or `fix {z. A} t [p | x a. p]`, after its keyword.
    #[inline(never)]
    fn induction(&mut self, first: usize, form: Form) -> Fallible<Tree> {
        let motive = (form == Form::Fix).then(|| self.motive()).transpose()?;
        let index = self.argument()?;
        let base = self.expect("[")?.closed("|", Self::proof)?;
        let step = self.closed("]", |parser| parser.dotted(TWO, Self::proof))?;
        let parts = [index.into(), base.into(), step];
        self.build(first, form, parts.into_iter().chain(motive))
    }

    /// `cofix {X z. A} t [x b. p]`, after its keyword. The body binds an `X` of its own, after `x` and `b`.
    #[inline(never)]
    fn coinduction(&mut self, first: usize) -> Fallible<Tree> {
        let declared = self.expect("{")?.binder(Kind::Predicate)?;
        let at = declared.at;
        let binders = vec![declared, self.binder(Kind::Proof)?];
        let motive = self
            .expect(".")?
            .closed("}", |parser| parser.under(binders, Self::formula))?;
        let index = self.argument()?;
        let predicate = Variable::fresh(&motive.binders[0].name);
        let height = self.locals.len();
        if self.is_free_for_predicate(&predicate.name) {
            self.cofix_predicates.push(predicate.clone());
            self.locals.push(Local {
                variable: predicate.clone(),
                at,
                kind: Kind::Predicate,
            });
        }
        let mut body = self
            .expect("[")?
            .closed("]", |parser| parser.dotted(TWO, Self::proof))?;
        self.locals.truncate(height);
        body.binders.push(predicate);
        self.build(first, Form::Cofix, [index.into(), body, motive])
    }

    /// In the body of a `cofix`, its predicate hides that of an outer `cofix`, and no other name.
    fn is_free_for_predicate(&self, name: &str) -> bool {
        let mut locals = self.locals.iter().map(|local| &local.variable);
        match locals.rfind(|variable| &*variable.name == name) {
            Some(variable) => self.cofix_predicates.contains(variable),
            None => !self.definitions.iter().any(|known| &*known.name == name),
        }
    }

    fn argument(&mut self) -> Fallible<Tree> {
        let first = self.tokens.position;
        let constant = match self.tokens.peek() {
            Token::Sign("refl") => Form::Refl,
            Token::Sign("tt") => Form::Trivial,
            Token::Number(digits) if digits.bytes().all(|digit| digit.is_ascii_digit()) => {
                let too_large = || {
                    Fault::limit(
                        "integerBits",
                        format!("a numeral can be at most {LARGEST_NUMERAL}"),
                    )
                };
                Form::Number(
                    digits
                        .parse()
                        .ok()
                        .filter(|&number| number <= LARGEST_NUMERAL)
                        .ok_or_else(too_large)?,
                )
            }
            _ if self.tokens.eat("(") => {
                let inner = self.proof()?;
                let (form, second) = match () {
                    () if self.tokens.eat(",") => (Form::Pair(Sort::Proof), self.proof()?),
                    () if self.tokens.eat(":") => (Form::Ascribe, self.annotation()?),
                    () => return self.expect(")").map(|_| inner),
                };
                return self.expect(")")?.build(first, form, [inner, second]);
            }
            _ => return self.reference(&[Kind::Proof, Kind::Term], "a term or a proof"),
        };
        self.tokens.position += 1;
        self.build::<Tree>(first, constant, [])
    }

    pub(super) fn command(&mut self) -> Fallible<Tree> {
        let first = self.tokens.position;
        let proof = self.expect("<")?.proof()?;
        let context = self.expect("||")?.closed(">", Self::context)?;
        self.build(first, Form::Cut, [proof, context])
    }

    fn context(&mut self) -> Fallible<Tree> {
        self.nested(|parser| {
            let first = parser.tokens.position;
            match parser.tokens.peek() {
                Token::Covariable(_) => parser.reference(&[Kind::Context], "a context"),
                _ if parser.tokens.eat("[") => {
                    parser.expect("]")?.build::<Tree>(first, Form::Empty, [])
                }
                _ if parser.tokens.eat("mu~") => parser.binder_context(first),
                _ => {
                    let argument = parser.argument()?;
                    let rest = parser.expect("::")?.context()?;
                    parser.build(first, Form::Stack(Sort::Proof), [argument, rest])
                }
            }
        })
    }

    #[inline(never)]
    fn binder_context(&mut self, first: usize) -> Fallible<Tree> {
        match self.tokens.peek() {
            Token::Sign("[") => self
                .two_branches(Self::command)
                .and_then(|branches| self.build(first, Form::Match(Pattern::Case), branches)),
            Token::Sign("(") if self.tokens.peek_at(2) == Token::Sign(",") => {
                let body = self
                    .two_binders()
                    .and_then(|binders| self.expect(".")?.under(binders, Self::command))?;
                self.build(first, Form::Match(Pattern::Pair(Sort::Proof)), [body])
            }
            _ if self.tokens.eat("=") => {
                let motive = self.motive()?;
                let command = self.expect(".")?.command()?;
                self.build(
                    first,
                    Form::Match(Pattern::Equation),
                    [command.into(), motive],
                )
            }
            _ => self.abstraction(first, Form::Match(Pattern::Name), Kind::Proof),
        }
    }
}
