//! A small, separate checker for the derivations that `proof` finds.
//!
//! It never asks whether a type is empty. It trusts only the normal form of single types, and operations
//! on sets of constants. The claims of emptiness are checked as one set in which each follows from others
//! in the set, which is what makes recursive assumptions sound (a simulation, §4.4).

use super::claims::{Calls, Claim, Line, Product, ProofRule, Region, arrow, labels, others, side};
use super::proof::justify;
use crate::program::Program;
use crate::resolve::Resolver;
use crate::syntax::ast::{PhraseForm, Question};
use crate::syntax::{Bookmark, Parser};
use setwise_types::{Field, Kind, Place, Type, Types};
use std::collections::{HashMap, HashSet};

fn has_no_constant(types: &mut Types, region: &Region, kind: Kind) -> bool {
    let mut restrict = |sets: &[Field]| {
        sets.iter()
            .map(|set| Field::required(types.restrict(set.type_, kind)))
            .collect()
    };
    let constants = Region {
        positive: restrict(&region.positive),
        negative: restrict(&region.negative),
    }
    .values(types);
    types.restrict(constants, kind) == Type::EMPTY
}

/// Whether every way of being in or out of each constructor that satisfies the region is met by `is_met`.
fn is_exhaustive(
    types: &mut Types,
    region: &Region,
    kind: Kind,
    truth: &mut HashMap<Type, bool>,
    is_met: &dyn Fn(&mut Types, &Line) -> bool,
) -> bool {
    let mut undecided = None;
    for (set, wanted) in region
        .positive
        .iter()
        .map(|set| (set, true))
        .chain(region.negative.iter().map(|set| (set, false)))
    {
        let mut is_true = false;
        let mut open = None;
        for line in types.conjunctions(set.type_, kind) {
            let signed: Vec<_> = line
                .positive
                .iter()
                .map(|one| (*one, true))
                .chain(line.negative.iter().map(|one| (*one, false)))
                .collect();
            if signed
                .iter()
                .all(|(one, sign)| truth.get(one) != Some(&!sign))
            {
                let missing = signed
                    .iter()
                    .find(|(one, _)| !truth.contains_key(one))
                    .map(|entry| entry.0);
                is_true = is_true || missing.is_none();
                open = open.or(missing);
            }
        }
        if (is_true || open.is_none()) && is_true != wanted {
            return true;
        }
        undecided = undecided.or(open.filter(|_| !is_true));
    }
    let with = |sign| {
        truth
            .iter()
            .filter(|entry| *entry.1 == sign)
            .map(|entry| *entry.0)
            .collect()
    };
    is_met(
        types,
        &Line {
            positive: with(true),
            negative: with(false),
        },
    ) || undecided.is_some_and(|one| {
        let is_right = [true, false].into_iter().all(|sign| {
            truth.insert(one, sign);
            is_exhaustive(types, region, kind, truth, is_met)
        });
        truth.remove(&one);
        is_right
    })
}

/// Whether a premise speaks of at least all the values of the line.
fn speaks_for(types: &mut Types, premise: &Claim, kind: Kind, line: &Line) -> bool {
    let within = |small: &[Type], large: &[Type]| small.iter().all(|one| large.contains(one));
    match premise {
        Claim::NoFunction(own) => {
            kind == Kind::Function
                && within(&own.positive, &line.positive)
                && within(&own.negative, &line.negative)
        }
        Claim::Covered(product) if product.kind == kind => {
            let is_given = |types: &mut Types, place: Place, set: &Field| {
                *set == Field {
                    type_: Type::ANY,
                    is_optional: kind == Kind::Record,
                } || line
                    .positive
                    .iter()
                    .any(|&one| side(types, one, place) == *set)
            };
            let is_named = |types: &mut Types, one| {
                labels(types, one).iter().all(|&label| {
                    product
                        .columns
                        .iter()
                        .any(|column| column.0 == Place::Field(label))
                })
            };
            within(&product.holes, &line.negative)
                && product.holes.iter().all(|&hole| is_named(types, hole))
                && product.others.iter().all(|&set| {
                    line.positive
                        .iter()
                        .any(|&one| others(types, one) == set && is_named(types, one))
                })
                && product.columns.iter().all(|(place, region)| {
                    region.negative.is_empty()
                        && region
                            .positive
                            .iter()
                            .all(|set| is_given(types, *place, set))
                })
        }
        _ => false,
    }
}

fn is_cut_right(types: &mut Types, product: &Product, hole: Type, premises: &[Claim]) -> bool {
    let mut inside = product.columns.clone();
    let is_each_escape_met = (0..inside.len()).all(|index| {
        let set = side(types, hole, inside[index].0);
        let mut piece = inside.clone();
        piece[index].1 = piece[index].1.clone().with(set, false);
        match premises.get(index) {
            Some(Claim::Empty(region)) => *region == piece[index].1,
            Some(Claim::Covered(rest)) => {
                inside[index].1 = inside[index].1.clone().with(set, true);
                rest.columns == piece
                    && rest.others == product.others
                    && rest
                        .holes
                        .iter()
                        .all(|other| *other != hole && product.holes.contains(other))
            }
            _ => false,
        }
    });
    let are_others_covered = product.others.contains(&Type::EMPTY)
        || others(types, hole) == Type::ANY
        || premises.last() == Some(&Claim::Empty(product.unnamed_escapes(types, hole)));
    product.holes.contains(&hole) && is_each_escape_met && are_others_covered
}

fn rules_out(premise: &Claim, argument: &Region, outcome: &Region, before: &Calls) -> bool {
    match premise {
        Claim::Empty(region) => argument.is_within(region) || outcome.is_within(region),
        Claim::NoCall(calls) => {
            argument.is_within(&calls.argument)
                && outcome.is_within(&calls.outcome)
                && calls.arrows.len() < before.arrows.len()
                && calls.arrows.iter().all(|one| before.arrows.contains(one))
        }
        _ => false,
    }
}

/// Membership, by the normal form and the value's parts. Only for a function is the engine asked.
fn holds(types: &mut Types, value: Option<Type>, set: Field) -> bool {
    let Some(value) = value else {
        return set.is_optional;
    };
    let kind = Kind::ALL
        .into_iter()
        .find(|&kind| types.restrict(value, kind) != Type::EMPTY)
        .unwrap();
    let places = |types: &mut Types, one| match kind {
        Kind::Pair => vec![Place::First, Place::Second],
        Kind::Element => vec![Place::Tag, Place::Attributes, Place::Content],
        _ => [labels(types, one), labels(types, value)]
            .concat()
            .into_iter()
            .map(Place::Field)
            .collect(),
    };
    let is_in = |types: &mut Types, one: Type| match kind {
        Kind::Function => types.is_subtype(value, one).unwrap(),
        _ => places(types, one).into_iter().all(|place| {
            let part = side(types, value, place);
            let set = side(types, one, place);
            holds(types, (!part.is_optional).then_some(part.type_), set)
        }),
    };
    match kind.is_constant() {
        true => types.difference(value, set.type_) == Type::EMPTY,
        false => types.conjunctions(set.type_, kind).iter().any(|line| {
            line.positive.iter().all(|&one| is_in(types, one))
                && !line.negative.iter().any(|&one| is_in(types, one))
        }),
    }
}

fn is_valid(types: &mut Types, claim: &Claim, rule: &ProofRule, premises: &[Claim]) -> bool {
    let required = Field::required;
    match (claim, rule, premises) {
        (&Claim::Subtype(small, large), ProofRule::Difference, [Claim::Empty(region)])
        | (
            &Claim::Subtype(small, large),
            ProofRule::Refutation(_),
            [Claim::Member(Some(_), region)],
        ) => *region == Region::new(small, large),
        (Claim::Empty(region), ProofRule::Evident | ProofRule::Kinds, _) => {
            !region.allows_missing()
                && Kind::ALL.into_iter().all(|kind| match kind.is_constant() {
                    true => has_no_constant(types, region, kind),
                    false => {
                        is_exhaustive(types, region, kind, &mut HashMap::new(), &|types, line| {
                            premises
                                .iter()
                                .any(|premise| speaks_for(types, premise, kind, line))
                        })
                    }
                })
        }
        (Claim::NoConstant(kind, region), ProofRule::Constants, []) => {
            has_no_constant(types, region, *kind)
        }
        (Claim::Covered(product), ProofRule::EmptyColumn(index), [Claim::Empty(region)]) => {
            *region == product.columns[*index].1
        }
        (Claim::Covered(product), ProofRule::Hole(hole), _) => {
            is_cut_right(types, product, *hole, premises)
        }
        (Claim::NoFunction(line), ProofRule::Arrow(negated), [Claim::NoCall(calls)]) => {
            let [domain, result] = arrow(types, *negated).unwrap();
            let arrows = line
                .positive
                .iter()
                .map(|&one| arrow(types, one).unwrap())
                .collect();
            line.negative.contains(negated)
                && *calls
                    == Calls {
                        argument: Region::default().with(required(domain), true),
                        outcome: Region::default().with(required(result), false),
                        arrows,
                    }
        }
        (Claim::NoCall(calls), ProofRule::NoArgument | ProofRule::NoOutcome, [only]) => {
            rules_out(only, &calls.argument, &calls.outcome, calls)
        }
        (Claim::NoCall(calls), &ProofRule::Domain([domain, result]), [outside, inside]) => {
            let (argument, outcome) = (
                |sign| calls.argument.clone().with(required(domain), sign),
                calls.outcome.clone().with(required(result), true),
            );
            calls.arrows.contains(&[domain, result])
                && rules_out(outside, &argument(false), &calls.outcome, calls)
                && rules_out(inside, &argument(true), &outcome, calls)
        }
        (Claim::Member(value, region), ..) => {
            region.positive.iter().all(|&set| holds(types, *value, set))
                && !region.negative.iter().any(|&set| holds(types, *value, set))
        }
        (Claim::Escape(line, argument, result), ProofRule::Call, []) => {
            let allows = |one: &Type| {
                let [domain, promised] = arrow(types, *one).unwrap_or([Type::EMPTY; 2]);
                !holds(types, Some(*argument), required(domain))
                    || holds(types, *result, required(promised))
            };
            let verdicts: Vec<bool> = line
                .positive
                .iter()
                .chain(&line.negative)
                .map(allows)
                .collect();
            verdicts
                .split_last()
                .is_some_and(|(negated, held)| !negated && held.iter().all(|&allows| allows))
        }
        _ => false,
    }
}

#[test]
fn the_derivations_of_the_shared_questions_are_valid() {
    let mut steps = 0;
    let mut questions = 0;
    for file in ["laws.tsv", "subtyping.tsv"] {
        let text = std::fs::read_to_string(format!(
            "{}/../../tests/cases/{file}",
            env!("CARGO_MANIFEST_DIR")
        ))
        .unwrap();
        for row in text
            .lines()
            .skip(1)
            .map(|row| row.split('\t').collect::<Vec<_>>())
        {
            let mut program = Program::new();
            let source = format!("#check ( {} ) <= ( {} )", row[2], row[3]);
            let (file, text) = program.sources.add(None, &source);
            let Some(PhraseForm::Question(Question::Subtype { left, right })) = Parser::new(
                &text,
                file,
                Bookmark::start_of(&text),
                &mut Default::default(),
                1000,
            )
            .next_phrase()
            .map(|phrase| phrase.form) else {
                panic!("{source}")
            };
            let [small, large] =
                [left, right].map(|side| Resolver::new(&mut program).type_(&side).unwrap());
            let types = &mut program.types;
            let root = Claim::Subtype(small, large);
            assert_eq!(
                justify(types, &root).unwrap().0 == ProofRule::Difference,
                row[1] == "true",
                "{source}"
            );
            let mut pending = vec![root];
            let mut seen = HashSet::new();
            let mut regions = Vec::new();
            while let Some(claim) = pending.pop() {
                if let Claim::Empty(region) = &claim {
                    if regions.iter().any(|other| region.is_within(other)) {
                        continue;
                    }
                    regions.push(region.clone());
                }
                let (rule, premises) = justify(types, &claim).unwrap();
                assert!(
                    is_valid(types, &claim, &rule, &premises),
                    "{source}\n{claim:?}\nby {rule:?} from {premises:?}"
                );
                pending.extend(
                    premises
                        .into_iter()
                        .filter(|premise| seen.insert(premise.clone())),
                );
                steps += 1;
            }
            questions += 1;
        }
    }
    assert!(questions > 1200 && steps > 5 * questions, "{steps} steps");
}

#[test]
fn a_wrong_step_is_refused() {
    let types = &mut Types::new();
    let small = types.pair(Type::INT, Type::BOOL);
    let large = types.pair(Type::INT, Type::TRUE);
    assert!(!is_valid(
        types,
        &Claim::Empty(Region::new(small, large)),
        &ProofRule::Kinds,
        &[]
    ));
    assert!(!is_valid(
        types,
        &Claim::NoConstant(Kind::Atom, Region::new(Type::BOOL, Type::TRUE)),
        &ProofRule::Constants,
        &[]
    ));
    let (rule, mut premises) = justify(types, &Claim::Empty(Region::new(large, small))).unwrap();
    assert!(is_valid(
        types,
        &Claim::Empty(Region::new(large, small)),
        &rule,
        &premises
    ));
    let product = premises.remove(0);
    let (rule, premises) = justify(types, &product).unwrap();
    assert!(
        is_valid(types, &product, &rule, &premises)
            && !is_valid(types, &product, &rule, &premises[..1])
    );
}
