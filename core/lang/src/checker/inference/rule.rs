//! The rule for a function without a whole interface, and the wording of its errors.
//!
//! Where an intersection of arrows is expected of it, that is its interface. Otherwise one is proposed. Either
//! way it is then checked like a declared one.

use super::super::expectation::Expectation;
use super::super::polymorphism::demands;
use super::super::state::{Checker, Known};
use super::members::{Member, sketch_of};
use super::merging::{Line, interface};
use super::trials::Failure;
use crate::excerpt::one_line;
use crate::inferred::{Inferred, InferredArrow, Proposal, Reasons};
use crate::problem::{Fallible, Problem};
use crate::source::Location;
use crate::term::{Arrow, Function, Term};
use setwise_report::Code;
use setwise_types::{Constructor, Kind, Syntax, Type, Writing, Written};
use std::rc::Rc;

const LONGEST_USE: usize = 40;
const MOST_USES: usize = 4;

impl Checker<'_> {
    #[inline(never)]
    pub(in crate::checker) fn sketched_function(
        &mut self,
        term: &Rc<Term>,
        function: &Rc<Function>,
        expected: Option<Expectation>,
    ) -> Fallible<Known> {
        if let Some((depth, layer)) = self.unknowns.layer(term.id) {
            return self.enter_layer(term, depth, layer.clone(), expected);
        }
        let proposal = match self.program.proposals.remove(&term.id) {
            Some(proposal) => proposal,
            None if let Some(wanted) = self.expected_interface(term, expected)? => {
                return self.check_inferred(term, function, &wanted).map(Some);
            }
            None => {
                let member = Member::of(term, None)
                    .ok_or_else(|| Problem::internal("a function has no parameter"))?;
                let was_wording =
                    std::mem::replace(&mut self.unknowns.words_errors, self.is_reporting);
                let proposals = self.propose(&[member]);
                self.unknowns.words_errors = was_wording;
                proposals?.remove(0)
            }
        };
        match proposal {
            Proposal::Interface(inferred) if self.unknowns.is_trial => {
                let own = self.fixed().flexible_in(self.types(), inferred.interface);
                self.mark_if_cell_maker(term, function, inferred.interface, &own)?;
                Ok(Some(inferred.interface))
            }
            Proposal::Interface(inferred) => {
                let type_ = self.check_inferred(term, function, &inferred)?;
                self.usage.faults.extend(inferred.faults.iter().cloned());
                self.inferred.extend(
                    self.derivation
                        .open()
                        .map(|judgement| (judgement, inferred)),
                );
                Ok(Some(type_))
            }
            Proposal::Clash {
                attempt,
                assumed,
                uses,
            } => {
                for &(global, type_) in &assumed {
                    self.program.globals[global.0].type_ = type_;
                    self.program.globals[global.0].is_unknown = false;
                }
                let outcome = self.show_clash(term, function, &attempt, &uses);
                assumed
                    .iter()
                    .for_each(|(global, _)| self.program.globals[global.0].is_unknown = true);
                outcome.map(|()| None)
            }
            Proposal::TooHard => self.ask_for_annotation(function).map(|()| None),
            Proposal::Unknown => {
                self.failures += 1;
                if let Some(itself) = function.signature.itself {
                    self.bind(itself, None);
                }
                self.branches_of_unknown(term, None)
            }
        }
    }

    /// The arrows that are expected of a function, if they can stand for its interface.
    fn expected_interface(
        &mut self,
        term: &Term,
        expected: Option<Expectation>,
    ) -> Fallible<Option<Inferred>> {
        let Some(expected) =
            expected.filter(|_| sketch_of(term).is_some_and(|sketch| sketch.is_bare()))
        else {
            return Ok(None);
        };
        let wanted = self.current(expected.type_)?;
        let fixed = self.fixed();
        let types = self.types();
        let interface = types.restrict(wanted, Kind::Function);
        if !fixed.flexible_in(types, interface).is_empty() {
            return Ok(None);
        }
        let mut written = vec![Written {
            type_: interface,
            ..expected.written()
        }];
        if let Some(Syntax::Intersection { held, removed }) = types.syntax_of(written[0])
            && removed.is_empty()
        {
            written = held;
        }
        let mut arrows = Vec::new();
        for Written { type_, writing } in written {
            for demand in demands(types, type_) {
                let Some(Constructor::Arrow([domain, result])) = types.constructor(demand) else {
                    return Ok(None);
                };
                arrows.push(InferredArrow {
                    arrow: Arrow {
                        domain,
                        result,
                        writing,
                    },
                    reasons: Reasons::default(),
                });
            }
        }
        Ok(Some(Inferred {
            arrows,
            interface,
            writing: Writing::NONE,
            faults: Vec::new(),
            is_coarse: false,
        }))
    }

    /// Checks a function as if it had declared an interface, and gives its type.
    pub(super) fn check_inferred(
        &mut self,
        term: &Rc<Term>,
        function: &Rc<Function>,
        inferred: &Inferred,
    ) -> Fallible<Type> {
        let own = self.fixed().flexible_in(self.types(), inferred.interface);
        // Under each arrow around it, it may get another interface, so its closures cannot claim any.
        let is_exact = self.repetitions == 0 && !self.mentions_unknown(inferred.interface);
        let type_ = if is_exact {
            inferred.type_(self.types())
        } else {
            inferred.interface
        };
        if self.is_reporting {
            let interface = if is_exact {
                inferred.interface
            } else {
                self.program.unknown_interface()
            };
            function
                .interface
                .set(self.types().without_dynamic(interface)?);
        }
        self.note_typing(function, inferred.interface)?;
        self.mark_if_cell_maker(term, function, inferred.interface, &own)?;
        let arrows: Vec<Arrow> = inferred.arrows.iter().map(|own| own.arrow).collect();
        let rigid = [&own[..], &function.signature.variables].concat();
        self.with_rigid(&rigid, |checker| {
            checker.arrows(
                term,
                function,
                Written {
                    type_,
                    writing: inferred.writing,
                },
                &arrows,
            )
        })?;
        Ok(type_)
    }

    /// The proposals for a group whose first candidate has failed.
    pub(super) fn clash(
        &mut self,
        members: &[Member],
        failure: Failure,
    ) -> Fallible<Vec<Proposal>> {
        let mut fixed = self.fixed();
        let types = self.types();
        // The parameters are shown as all that their uses so far allow.
        let mut guesses = failure.candidate.guesses;
        for guess in &mut guesses {
            guess.result =
                types.upper_bound(guess.result, |variable| fixed.is_flexible(variable))?;
        }
        let curried: Vec<Type> = guesses.iter().map(|guess| guess.curried(types)).collect();
        let all = types.prepend(&curried, Type::NIL);
        let cleaning = types.cleaning(all, &|variable| fixed.is_flexible(variable))?;
        for guess in &mut guesses {
            *guess = guess.map(|type_| types.instantiate(type_, &cleaning))?;
        }
        let lettering = fixed.letter_guesses(types, &guesses);
        let mut assumed = Vec::new();
        for (member, guess) in members.iter().zip(&mut guesses) {
            *guess = guess.map(|type_| types.instantiate(type_, &lettering))?;
            assumed.extend(member.global.map(|global| (global, guess.curried(types))));
        }
        let line = Line {
            guess: guesses.swap_remove(failure.member),
            reasons: Reasons::default(),
        };
        let attempt = interface(types, &members[failure.member], vec![line])?;
        let mut proposals = vec![Proposal::Unknown; members.len()];
        proposals[failure.member] = Proposal::Clash {
            attempt,
            assumed,
            uses: failure.uses,
        };
        Ok(proposals)
    }

    /// Reports the first error under the interface that had been reached, with the uses that led to it.
    fn show_clash(
        &mut self,
        term: &Rc<Term>,
        function: &Rc<Function>,
        attempt: &Inferred,
        uses: &[Location],
    ) -> Fallible<()> {
        if !self.is_reporting {
            self.unknowns.clashing_uses = uses.to_vec();
            return self.ask_for_annotation(function);
        }
        let before = self.errors.len();
        self.check_inferred(term, function, attempt)?;
        // After it, parameters may have uses that the search never came to.
        let first = self.errors.drain(before..).next();
        let Some(mut error) = first else {
            return self.ask_for_annotation(function);
        };
        for &at in uses
            .iter()
            .filter(|&&at| at != function.signature.header)
            .take(MOST_USES)
        {
            let sources = &self.program.sources;
            let text = format!(
                "‘{}’, on line {}",
                one_line(sources.text(at), LONGEST_USE),
                sources.span(at).line
            );
            error = error.with_prose("inferred from", text);
        }
        self.errors.push(error);
        Ok(())
    }

    fn ask_for_annotation(&mut self, function: &Function) -> Fallible<()> {
        let signature = &function.signature;
        self.report(signature.header, |_| {
            let name = signature
                .name
                .as_ref()
                .map_or("this function".to_owned(), |name| format!("‘{name}’"));
            Ok(Problem::new(
                Code::Type,
                signature.header,
                format!("no type could be inferred for {name}, so it needs an annotation"),
            )
            .with_hint(
                "give these parameters their types, and the result too: ‘(x : Int) : Int =’",
            ))
        })
    }
}
