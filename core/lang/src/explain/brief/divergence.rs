//! Follows a value that is on the left and not on the right, down to the smallest part that shows it.
//!
//! Invariant: at each level, the part in hand is in that level's left side and not in its right side.

use super::super::Explainer;
use super::Sides;
use super::outline::Outline;
use crate::problem::Fallible;
use setwise_types::{Field, Kind, Name, Place, Type, Written};

const DEEPEST: usize = 40;
const MOST_ITEMS: usize = 2000;

/// How a part is reached from the value around it.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::explain) enum Way {
    Whole,
    Place(Place),
    /// Counted from 0.
    Item(usize),
}

pub(in crate::explain) struct Level {
    pub(in crate::explain) way: Way,
    /// The type of the one value.
    pub(super) value: Type,
    pub(super) sides: Sides,
    /// The case of each side that is about the value, or else the whole side.
    pub(super) cases: Sides,
}

/// What is wrong with the value of the last level.
pub(in crate::explain) enum Clash {
    /// It is simply not there.
    Outside,
    /// Several cases of the right side have its form, and none holds it.
    NoCase {
        candidates: Vec<Written>,
    },
    MissingField {
        label: Name,
    },
    ExtraField {
        label: Name,
    },
    /// After so many items, it ends where the right side needs one of `wanted`.
    EndsEarly {
        length: usize,
        wanted: Written,
    },
    /// The right side must end before this item.
    GoesOn {
        position: usize,
    },
    /// A function on the left may be given this argument and give this result, or else fail.
    Call {
        argument: Type,
        result: Option<Type>,
    },
}

pub(in crate::explain) struct Divergence {
    /// There is at least one.
    pub(in crate::explain) levels: Vec<Level>,
    pub(in crate::explain) clash: Clash,
}

enum Finding {
    Deeper { way: Way, value: Type, sides: Sides },
    Clash(Clash),
}

impl Explainer<'_> {
    pub(in crate::explain) fn divergence(
        &mut self,
        mut value: Type,
        mut sides: Sides,
    ) -> Fallible<Divergence> {
        let mut levels = Vec::new();
        let mut way = Way::Whole;
        loop {
            let mut cases = sides;
            for case in self.cases(sides.left)? {
                if self.is_within(value, case)? {
                    cases.left = case;
                    break;
                }
            }
            let finding = match self.candidates(value, sides.right)?[..] {
                [] => Finding::Clash(Clash::Outside),
                [only] => {
                    cases.right = only;
                    self.look_inside(value, cases)?
                }
                ref several => Finding::Clash(Clash::NoCase {
                    candidates: several.to_vec(),
                }),
            };
            levels.push(Level {
                way,
                value,
                sides,
                cases,
            });
            match finding {
                Finding::Clash(clash) => return Ok(Divergence { levels, clash }),
                Finding::Deeper { .. } if levels.len() >= DEEPEST => {
                    return Ok(Divergence {
                        levels,
                        clash: Clash::Outside,
                    });
                }
                Finding::Deeper {
                    way: next,
                    value: part,
                    sides: inner,
                } => {
                    way = next;
                    value = part;
                    sides = inner;
                }
            }
        }
    }

    pub(super) fn kind_of(&mut self, value: Type) -> Option<Kind> {
        Kind::ALL
            .into_iter()
            .find(|&kind| self.program.types.restrict(value, kind) == value)
    }

    /// The cases of a type that have the form of a value: its kind and, if that tells, its tag.
    fn candidates(&mut self, value: Type, right: Written) -> Fallible<Vec<Written>> {
        let form = match self.kind_of(value) {
            Some(Kind::Element) => {
                let tag = self.program.types.project(value, Place::Tag)?;
                self.program.types.having(Place::Tag, tag)
            }
            Some(Kind::Atom) if value == Type::NIL => self.program.types.any_sequence(),
            Some(kind @ (Kind::Pair | Kind::Record | Kind::Function)) => kind.whole(),
            Some(Kind::Integer | Kind::Character | Kind::Atom | Kind::Float) | None => {
                return Ok(Vec::new());
            }
        };
        let mut candidates = Vec::new();
        for case in self.cases(right)? {
            candidates
                .extend((!self.program.types.are_disjoint(case.type_, form)?).then_some(case));
        }
        Ok(candidates)
    }

    fn look_inside(&mut self, value: Type, cases: Sides) -> Fallible<Finding> {
        let types = &mut self.program.types;
        let is_sequence = types.is_subtype(value, types.any_sequence())?;
        // A wrong word is not to be spelt out letter by letter.
        let letters = types.star(Kind::Character.whole());
        if types.is_subtype(cases.right.type_, letters)?
            && let Some(word) = types.witness(cases.right.type_)?
            && types.is_subtype(cases.right.type_, word.as_type())?
            && cases.right.type_ != Type::NIL
        {
            return Ok(Finding::Clash(Clash::Outside));
        }
        match self.outline(cases.right)? {
            Outline::Sequence if is_sequence => self.along_sequence(value, cases),
            Outline::Product { kind, mut places } if self.kind_of(value) == Some(kind) => {
                places.extend(self.places(kind, value)?);
                self.among_places(value, &places, cases)
            }
            Outline::Arrows(wanted) => Ok(Finding::Clash(self.forbidden_call(value, &wanted)?)),
            Outline::Intersection { held, .. } => {
                for right in held {
                    if !self.is_within(value, right)? {
                        return Ok(Finding::Deeper {
                            way: Way::Whole,
                            value,
                            sides: Sides { right, ..cases },
                        });
                    }
                }
                Ok(Finding::Clash(Clash::Outside))
            }
            Outline::Sequence | Outline::Product { .. } | Outline::Other => {
                Ok(Finding::Clash(Clash::Outside))
            }
        }
    }

    fn among_places(&mut self, value: Type, places: &[Place], cases: Sides) -> Fallible<Finding> {
        for &place in places {
            let Field {
                type_: part,
                is_optional: is_missing,
            } = self.program.types.project(value, place)?;
            let wanted = self.at_place(cases.right, place)?;
            if let Place::Field(label) = place {
                if is_missing && !wanted.is_optional {
                    return Ok(Finding::Clash(Clash::MissingField { label }));
                }
                if !is_missing && self.program.types.is_empty(wanted.type_.type_)? {
                    return Ok(Finding::Clash(Clash::ExtraField { label }));
                }
            }
            if !is_missing && !self.is_within(part, wanted.type_)? {
                let sides = Sides {
                    left: self.at_place(cases.left, place)?.type_,
                    right: wanted.type_,
                };
                return Ok(Finding::Deeper {
                    way: Way::Place(place),
                    value: part,
                    sides,
                });
            }
        }
        Ok(Finding::Clash(Clash::Outside))
    }

    /// The items that a state of a sequence type can go on with, and the state after this one of them.
    fn after_item(&mut self, state: Type, item: Type) -> Fallible<[Type; 2]> {
        let types = &mut self.program.types;
        let mut items = Vec::new();
        let mut rests = Vec::new();
        for [allowed, rest] in types.pairs(state)? {
            items.push(allowed);
            rests.extend(types.is_subtype(item, allowed)?.then_some(rest));
        }
        Ok([types.union_all(&items), types.union_all(&rests)])
    }

    pub(in crate::explain) fn items_of_value(&mut self, mut sequence: Type) -> Fallible<Vec<Type>> {
        let mut items = Vec::new();
        while let [[item, rest]] = self.program.types.pairs(sequence)?[..]
            && items.len() < MOST_ITEMS
        {
            items.push(item);
            sequence = rest;
        }
        Ok(items)
    }

    fn along_sequence(&mut self, value: Type, cases: Sides) -> Fallible<Finding> {
        let items = self.items_of_value(value)?;
        let mut own = cases.left.type_;
        let mut wanted = cases.right.type_;
        for (position, &item) in items.iter().enumerate() {
            let [own_items, own_rest] = self.after_item(own, item)?;
            let [allowed, rest] = self.after_item(wanted, item)?;
            if allowed == Type::EMPTY {
                return Ok(Finding::Clash(Clash::GoesOn { position }));
            }
            if rest == Type::EMPTY {
                let sides = Sides {
                    left: self.item_of(cases.left, own_items),
                    right: self.item_of(cases.right, allowed),
                };
                return Ok(Finding::Deeper {
                    way: Way::Item(position),
                    value: item,
                    sides,
                });
            }
            own = own_rest;
            wanted = rest;
        }
        if items.len() == MOST_ITEMS {
            return Ok(Finding::Clash(Clash::Outside));
        }
        let next = self.program.types.project(wanted, Place::First)?.type_;
        Ok(Finding::Clash(Clash::EndsEarly {
            length: items.len(),
            wanted: self.item_of(cases.right, next),
        }))
    }

    /// A call that the function allows, and that one of the wanted arrows rules out.
    fn forbidden_call(&mut self, function: Type, wanted: &[[Written; 2]]) -> Fallible<Clash> {
        let Some(arrows) = self.program.types.interfaces(function)?.pop() else {
            return Ok(Clash::Outside);
        };
        for &[domain, result] in wanted {
            if let Some((argument, result)) = super::super::proof::escaping_call(
                &mut self.program.types,
                &arrows,
                [domain.type_, result.type_],
            )? {
                return Ok(Clash::Call { argument, result });
            }
        }
        Ok(Clash::Outside)
    }
}
