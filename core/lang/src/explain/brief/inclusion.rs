//! The short proof of a subtyping that holds.
//!
//! A union on the left is taken case by case. Against a union on the right, one case is chosen, or else
//! the left side is cut among several. Constructors are then compared place by place. A step that has only
//! one way on is told in its parent's sentence, so that no line restates the one above it.

use super::super::{Explainer, fact};
use super::outline::Outline;
use super::{Sides, in_words};
use crate::problem::Fallible;
use indexmap::IndexMap;
use setwise_report::Derivation;
use setwise_types::{Field, Kind, Name, Place, Syntax, Type, Written};

/// Beyond so many lines, claims are stated without their reasons.
const MOST_LINES: usize = 40;
const DEEPEST: usize = 5;
const MOST_STAGES: usize = 6;

/// Why a claim holds, and what that rests on.
struct Reasoning {
    sentence: String,
    premises: Vec<Derivation>,
}

fn evident(sentence: impl Into<String>) -> Reasoning {
    Reasoning {
        sentence: sentence.into(),
        premises: Vec::new(),
    }
}

struct Prover<'e, 'a> {
    explainer: &'e mut Explainer<'a>,
    /// The claims further up.
    open: Vec<[Type; 2]>,
    /// Those that have been shown in another branch.
    done: Vec<[Type; 2]>,
    lines: usize,
}

impl Explainer<'_> {
    pub(in crate::explain) fn inclusion(&mut self, sides: Sides) -> Fallible<Derivation> {
        Prover {
            explainer: self,
            open: Vec::new(),
            done: Vec::new(),
            lines: 0,
        }
        .line(sides, "")
    }
}

impl Prover<'_, '_> {
    /// `role` says what the claim is to its parent.
    fn line(&mut self, sides: Sides, role: &str) -> Fallible<Derivation> {
        let claim = [sides.left.type_, sides.right.type_];
        self.lines += 1;
        let reasoning = if self.open.contains(&claim) {
            evident(
                "This is being shown further up, for a larger value. Values are finite, so it may be assumed.",
            )
        } else if self.done.contains(&claim) {
            evident("As above.")
        } else if self.lines > MOST_LINES || self.open.len() >= DEEPEST {
            evident("")
        } else {
            self.open.push(claim);
            let reasoning = self.reasoning(sides)?;
            self.open.pop();
            self.done
                .extend((!reasoning.premises.is_empty()).then_some(claim));
            reasoning
        };
        let holds = Some(self.explainer.is_within(sides.left, sides.right)?);
        let mut node = fact(self.explainer.judgement_of(sides), role, reasoning.sentence);
        node.holds = holds;
        for premise in reasoning.premises {
            // Two ways of writing a recursive type can print alike.
            if premise.judgement == node.judgement && !node.judgement.contains('…') {
                node.premises.extend(premise.premises);
            } else {
                node.premises.push(premise);
            }
        }
        Ok(node)
    }

    /// A line for a claim, unless its two sides are the same or its right side is everything.
    fn line_if_telling(&mut self, sides: Sides, role: &str) -> Fallible<Option<Derivation>> {
        let is_idle = sides.left.type_ == sides.right.type_
            || sides.right.type_ == Type::ANY
            || sides.left.type_ == Type::EMPTY;
        if is_idle {
            Ok(None)
        } else {
            self.line(sides, role).map(Some)
        }
    }

    fn reasoning(&mut self, sides: Sides) -> Fallible<Reasoning> {
        let Sides { left, right } = sides;
        if self.explainer.program.types.is_empty(left.type_)? {
            return Ok(evident(format!(
                "The left side has no value at all{}.",
                self.cause_of_emptiness(left)?
            )));
        }
        if right.type_ == Type::ANY {
            return Ok(evident("The right side holds every value."));
        }
        let lefts = self.explainer.cases(left)?;
        let rights = self.explainer.cases(right)?;
        if lefts.len() > 1 {
            return self.each_case(&lefts, right, &rights);
        }
        if rights.len() > 1 {
            return self.some_case(left, right, &rights);
        }
        match (
            self.explainer.outline(left)?,
            self.explainer.outline(right)?,
        ) {
            (Outline::Arrows(held), Outline::Arrows(wanted)) => self.arrows(left, &held, &wanted),
            (_, Outline::Intersection { held, removed }) => self.each_demand(left, &held, &removed),
            (Outline::Intersection { held, .. }, _) => self.some_member(&held, sides),
            _ if left.type_ == right.type_ => Ok(evident("The two sides are the same set.")),
            (Outline::Product { kind, places }, Outline::Product { places: more, .. }) => {
                self.place_by_place(kind, [places, more].concat(), sides)
            }
            (Outline::Sequence | Outline::Product { .. }, Outline::Sequence) => {
                self.sequences(sides)
            }
            _ if self.explainer.is_open(sides) && self.open.len() == 1 => Ok(evident(
                "Inside each variable and outside it, the left side has nothing that the right side lacks.",
            )),
            _ => Ok(evident(if self.open.len() > 1 {
                ""
            } else {
                "That can be seen from the two sets directly."
            })),
        }
    }

    fn cause_of_emptiness(&mut self, empty: Written) -> Fallible<&'static str> {
        let types = &mut self.explainer.program.types;
        Ok(match types.syntax_of(empty) {
            Some(Syntax::Pair(parts)) if parts.iter().any(|part| part.type_ == Type::EMPTY) => {
                ": a pair needs a value for each part"
            }
            Some(Syntax::Pair(_)) => ": one of its parts has none, or would have to go on for ever",
            Some(Syntax::Intersection { removed, .. }) if removed.is_empty() => {
                ": no value is on every side of the ‘&’"
            }
            Some(Syntax::Intersection { .. }) => ": everything is taken away",
            Some(_) | None => "",
        })
    }

    fn each_case(
        &mut self,
        lefts: &[Written],
        right: Written,
        rights: &[Written],
    ) -> Fallible<Reasoning> {
        let (shared, others): (Vec<Written>, Vec<Written>) = lefts
            .iter()
            .partition(|left| rights.iter().any(|case| case.type_ == left.type_));
        let mut sentence = "Each case of the left side must fit.".to_owned();
        if others.is_empty() {
            return Ok(evident(
                "Each case of the left side is also a case of the right side.",
            ));
        }
        if !shared.is_empty() {
            let names = shared
                .iter()
                .map(|&case| self.explainer.noun(case))
                .collect::<Fallible<_>>()?;
            sentence += &format!(
                " {} can be found on the right as well.",
                in_words(names, "and")
            );
        }
        let mut premises = Vec::new();
        for left in others.into_iter().take(MOST_LINES) {
            let right = self.holder(left, rights)?.unwrap_or(right);
            premises.push(self.line(Sides { left, right }, "")?);
        }
        Ok(Reasoning { sentence, premises })
    }

    /// The first case that holds all of a type.
    fn holder(&mut self, left: Written, cases: &[Written]) -> Fallible<Option<Written>> {
        for &case in cases {
            if self.explainer.is_within(left, case)? {
                return Ok(Some(case));
            }
        }
        Ok(None)
    }

    fn some_case(
        &mut self,
        left: Written,
        whole: Written,
        rights: &[Written],
    ) -> Fallible<Reasoning> {
        if let Some(right) = self.holder(left, rights)? {
            let whole = self.explainer.text(whole);
            // `Int ≤ Int | Char`, as a step of a larger proof, needs no words.
            if self.open.len() > 1
                && left.type_ == right.type_
                && whole.contains(&self.explainer.text(right))
            {
                return Ok(evident(""));
            }
            let premises = Vec::from_iter(self.line_if_telling(Sides { left, right }, "")?);
            let sentence = format!(
                "One case of the right side is enough: {}.",
                self.explainer.noun(right)?
            );
            return Ok(Reasoning { sentence, premises });
        }
        let mut premises = Vec::new();
        let mut rest = left.type_;
        for &case in rights {
            let types = &mut self.explainer.program.types;
            let piece = Written {
                type_: types.intersection(rest, case.type_),
                ..left
            };
            if !types.is_empty(piece.type_)? {
                rest = types.difference(rest, case.type_);
                let judgement = self.explainer.judgement_of(Sides {
                    left: piece,
                    right: case,
                });
                premises.push(Derivation {
                    holds: Some(true),
                    ..fact(judgement, &format!("piece {}", premises.len() + 1), "")
                });
            }
        }
        let sentence = format!(
            "No one case of the right side holds it all, but it falls into {} pieces that each fit one.",
            premises.len()
        );
        premises.truncate(MOST_LINES);
        Ok(Reasoning { sentence, premises })
    }

    fn each_demand(
        &mut self,
        left: Written,
        held: &[Written],
        removed: &[Written],
    ) -> Fallible<Reasoning> {
        let mut premises = Vec::new();
        for &right in held {
            premises.extend(self.line_if_telling(Sides { left, right }, "")?);
        }
        for &other in removed {
            let judgement = format!(
                "{} & {} is empty",
                self.explainer.operand(left),
                self.explainer.operand(other)
            );
            premises.push(Derivation {
                holds: Some(true),
                ..fact(judgement, "", "")
            });
        }
        let sentence = if removed.is_empty() {
            "It must be within each side of the ‘&’."
        } else {
            "It must be within what is kept, and share no value with what is taken away."
        };
        Ok(Reasoning {
            sentence: sentence.to_owned(),
            premises,
        })
    }

    fn some_member(&mut self, held: &[Written], sides: Sides) -> Fallible<Reasoning> {
        for &left in held {
            if self.explainer.is_within(left, sides.right)? {
                let sentence = format!(
                    "The left side is a part of ‘{}’, and that is enough.",
                    self.explainer.text(left)
                );
                let premises = Vec::from_iter(self.line_if_telling(Sides { left, ..sides }, "")?);
                return Ok(Reasoning { sentence, premises });
            }
        }
        let program = &mut *self.explainer.program;
        let worked_out = program.print_briefly(sides.left.type_.into()).marked();
        Ok(evident(format!(
            "Worked out, the left side is ‘{}’.",
            crate::excerpt::one_line(&worked_out, 120)
        )))
    }

    fn place_by_place(
        &mut self,
        kind: Kind,
        mut places: Vec<Place>,
        sides: Sides,
    ) -> Fallible<Reasoning> {
        places.sort_unstable();
        places.dedup();
        let mut premises = Vec::new();
        let mut remarks = String::new();
        for place in places {
            let own: Field<Written> = self.explainer.at_place(sides.left, place)?;
            let wanted = self.explainer.at_place(sides.right, place)?;
            let role = self.explainer.place(place).replace(['‘', '’'], "");
            if wanted.is_optional && !own.is_optional && remarks.is_empty() {
                remarks = format!(
                    " On the right, the {} may even be missing.",
                    self.explainer.place(place)
                );
            }
            premises.extend(self.line_if_telling(
                Sides {
                    left: own.type_,
                    right: wanted.type_,
                },
                &role,
            )?);
        }
        let sentence = if kind == Kind::Record {
            let verdict = if premises.is_empty() && remarks.is_empty() {
                " Each fits as it stands."
            } else {
                ""
            };
            format!("Records are compared field by field.{verdict}{remarks}")
        } else if kind == Kind::Element {
            "Elements are compared by tag, attributes and content.".to_owned()
        } else {
            "Pairs are compared part by part.".to_owned()
        };
        Ok(Reasoning { sentence, premises })
    }

    /// Lemma 4.9, for arrows on both sides.
    fn arrows(
        &mut self,
        left: Written,
        held: &[[Written; 2]],
        wanted: &[[Written; 2]],
    ) -> Fallible<Reasoning> {
        let &[[domain, result]] = wanted else {
            let mut premises = Vec::new();
            for &[domain, result] in wanted {
                let types = &mut self.explainer.program.types;
                let type_ = types.arrow(domain.type_, result.type_);
                let writing = types.write(type_, Syntax::Arrow { domain, result });
                premises.push(self.line(
                    Sides {
                        left,
                        right: Written { type_, writing },
                    },
                    "",
                )?);
            }
            let sentence =
                "The left side must keep the promise of each arrow on the right.".to_owned();
            return Ok(Reasoning { sentence, premises });
        };
        let types = &mut self.explainer.program.types;
        if types.has_single_arrows() && held.len() != 1 {
            return self.merged_arrows(left, held, [domain, result]);
        }
        if !types.has_single_arrows() && types.is_empty(domain.type_)? {
            return Ok(evident(
                "The right side has no argument, so it asks nothing of a function.",
            ));
        }
        if let &[[own_domain, own_result]] = held {
            let arguments = self.line_if_telling(
                Sides {
                    left: domain,
                    right: own_domain,
                },
                "arguments, the other way round",
            )?;
            let results = self.line_if_telling(
                Sides {
                    left: own_result,
                    right: result,
                },
                "results",
            )?;
            let sentence = "The left side accepts all the arguments of the right side, and gives only results that it allows.";
            return Ok(Reasoning {
                sentence: sentence.to_owned(),
                premises: arguments.into_iter().chain(results).collect(),
            });
        }
        let arrows: Vec<[Type; 2]> = held
            .iter()
            .map(|arrow| arrow.map(|side| side.type_))
            .collect();
        let mut premises = Vec::new();
        for part in self.explainer.argument_parts(&arrows, domain.type_)? {
            let promised = self
                .explainer
                .program
                .types
                .intersection_all(&part.promises);
            let role = format!(
                "given {}",
                self.explainer.text(Written {
                    type_: part.values,
                    ..domain
                })
            );
            premises.push(self.line(
                Sides {
                    left: Written {
                        type_: promised,
                        ..left
                    },
                    right: result,
                },
                &role,
            )?);
        }
        let sentence = "Some arrow on the left takes each argument of the right side, and what the arrows promise for it is allowed.";
        Ok(Reasoning {
            sentence: sentence.to_owned(),
            premises,
        })
    }

    /// Lemma 5.39.
    fn merged_arrows(
        &mut self,
        left: Written,
        held: &[[Written; 2]],
        wanted: [Written; 2],
    ) -> Fallible<Reasoning> {
        let arrows: Vec<[Type; 2]> = held
            .iter()
            .map(|arrow| arrow.map(|side| side.type_))
            .collect();
        let types = &mut self.explainer.program.types;
        let [domain, result] = types.as_one_arrow(&arrows);
        let whole = types.arrow(domain, result);
        let merged = [domain, result].map(|type_| Written { type_, ..left });
        let premises = self.arrows(left, &[merged], &[wanted])?.premises;
        let sentence = format!(
            "Without overloading, the arrows on the left are one, ‘{}’, which takes all their domains and keeps all their promises.",
            self.explainer.text(whole)
        );
        Ok(Reasoning { sentence, premises })
    }

    /// Reads the two sides together. A stage is what each can still go on with, after the same items.
    fn sequences(&mut self, sides: Sides) -> Fallible<Reasoning> {
        let mut stages: IndexMap<[Type; 2], Vec<Written>> =
            [([sides.left.type_, sides.right.type_], Vec::new())].into();
        let mut items: Vec<Sides> = Vec::new();
        for index in 0..=MOST_STAGES {
            let Some((&[own, wanted], read)) = stages.get_index(index) else {
                break;
            };
            let read = read.clone();
            let allowed = self.explainer.program.types.pairs(wanted)?;
            for [item, rest] in self.explainer.program.types.pairs(own)? {
                let left = self.explainer.item_of(sides.left, item);
                let types = &mut self.explainer.program.types;
                let mut holders = Vec::new();
                for &[other, after] in &allowed {
                    holders.extend(types.is_subtype(item, other)?.then_some([other, after]));
                }
                let afters: Vec<Type> = holders.iter().map(|&[_, after]| after).collect();
                let after = types.union_all(&afters);
                // An item that is shared out among several ways on is left to the full proof.
                if let Some(&[other, _]) = holders.first()
                    && types.is_subtype(rest, after)?
                {
                    stages
                        .entry([rest, after])
                        .or_insert_with(|| [&read[..], &[left]].concat());
                    let pair = Sides {
                        left,
                        right: self.explainer.item_of(sides.right, other),
                    };
                    items.extend((!items.contains(&pair)).then_some(pair));
                }
            }
        }
        let types = &mut self.explainer.program.types;
        let wanted_items = types.items(sides.right.type_)?;
        let any_number = types.star(wanted_items);
        let is_order_free = types.is_subtype(any_number, sides.right.type_)?;
        let may_be_empty = types.has_atom(sides.left.type_, Name::NIL);
        let mut premises = Vec::new();
        for pair in items {
            premises.extend(self.line_if_telling(pair, "item")?);
        }
        if is_order_free {
            let sentence = "The right side takes any number of its items in any order, so only the items matter.";
            return Ok(Reasoning {
                sentence: sentence.to_owned(),
                premises,
            });
        }
        for ([own, wanted], read) in stages
            .into_iter()
            .skip(1)
            .take(MOST_STAGES)
            .filter(|([own, wanted], _)| own != wanted)
        {
            let rests = Sides {
                left: Written {
                    type_: own,
                    ..sides.left
                },
                right: Written {
                    type_: wanted,
                    ..sides.right
                },
            };
            let read: Vec<String> = read
                .into_iter()
                .map(|item| self.explainer.operand(item))
                .collect();
            let role = crate::excerpt::one_line(&format!("after {}", read.join(" ")), 40);
            premises.push(Derivation {
                holds: Some(true),
                ..fact(self.explainer.judgement_of(rests), &role, "")
            });
        }
        let ending = if may_be_empty {
            "stop, even at once"
        } else {
            "stop"
        };
        let sentence = format!(
            "Read both sides item by item: the right side can follow every step of the left, and stop wherever that can {ending}."
        );
        Ok(Reasoning { sentence, premises })
    }
}
