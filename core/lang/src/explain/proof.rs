//! The steps of a subtyping proof, as the thesis gives them: emptiness of a difference, kind by kind,
//! then Lemma 4.6 for pairs and elements, Lemma 9.1 for records and Lemma 4.9 for arrows.
//!
//! The fast algorithm only guides the choice among valid steps. Invariant: every claim that is made is
//! true, and a claim of membership is about a smaller value than its parent's.

use super::claims::{Calls, Claim, Line, Product, ProofRule, Region, arrow, labels, others, side};
use crate::problem::Fallible;
use setwise_types::{Field, Kind, Name, Place, Type, Types};

/// The disjunctive normal form of a region in one kind. With a `member`, just one line that holds it.
fn lines(
    types: &mut Types,
    region: &Region,
    kind: Kind,
    member: Option<Type>,
) -> Fallible<Vec<Line>> {
    let mut factors: Vec<Vec<Line>> = Vec::new();
    for set in &region.positive {
        factors.push(
            types
                .conjunctions(set.type_, kind)
                .into_iter()
                .map(|line| Line {
                    positive: line.positive,
                    negative: line.negative,
                })
                .collect(),
        );
    }
    for line in region
        .negative
        .iter()
        .flat_map(|set| types.conjunctions(set.type_, kind))
        .collect::<Vec<_>>()
    {
        let outside = line.positive.into_iter().map(|constructor| Line {
            positive: vec![],
            negative: vec![constructor],
        });
        factors.push(
            outside
                .chain(line.negative.into_iter().map(|constructor| Line {
                    positive: vec![constructor],
                    negative: vec![],
                }))
                .collect(),
        );
    }
    let mut lines = vec![Line::default()];
    for mut choices in factors {
        if let Some(member) = member {
            let mut holds = |constructor: &Type| types.is_subtype(member, *constructor) == Ok(true);
            choices = Vec::from_iter(choices.into_iter().find(|line| {
                line.positive.iter().all(&mut holds) && !line.negative.iter().any(&mut holds)
            }));
        }
        types.spend(lines.len() * choices.len() * 64)?;
        let mut next = Vec::new();
        for line in lines {
            let is_implied = |choice: &Line| {
                choice
                    .positive
                    .iter()
                    .all(|one| line.positive.contains(one))
                    && choice
                        .negative
                        .iter()
                        .all(|one| line.negative.contains(one))
            };
            if choices.iter().any(is_implied) {
                next.push(line);
                continue;
            }
            for choice in &choices {
                let join = |own: &[Type], more: &[Type]| {
                    own.iter()
                        .chain(more.iter().filter(|one| !own.contains(one)))
                        .copied()
                        .collect::<Vec<_>>()
                };
                let both = Line {
                    positive: join(&line.positive, &choice.positive),
                    negative: join(&line.negative, &choice.negative),
                };
                next.extend(
                    (!both.positive.iter().any(|one| both.negative.contains(one))).then_some(both),
                );
            }
        }
        lines = next;
    }
    Ok(lines)
}

fn product(types: &mut Types, kind: Kind, line: Line, more_labels: &[Name]) -> Product {
    let mut labels: Vec<Name> = line
        .positive
        .iter()
        .chain(&line.negative)
        .flat_map(|&one| labels(types, one))
        .chain(more_labels.iter().copied())
        .collect();
    labels.sort_by_key(|&label| types.spelling(label));
    labels.dedup();
    let places = if kind == Kind::Pair {
        vec![Place::First, Place::Second]
    } else if kind == Kind::Element {
        vec![Place::Tag, Place::Attributes, Place::Content]
    } else {
        labels.into_iter().map(Place::Field).collect()
    };
    let column = |place| {
        let whole = Field {
            type_: Type::ANY,
            is_optional: kind == Kind::Record,
        };
        let sides: Vec<Field> = line
            .positive
            .iter()
            .map(|&one| side(types, one, place))
            .filter(|set| *set != whole)
            .collect();
        (
            place,
            if sides.is_empty() { vec![whole] } else { sides }
                .into_iter()
                .fold(Region::default(), |region, set| region.with(set, true)),
        )
    };
    let columns = places.into_iter().map(column).collect();
    let others = line
        .positive
        .iter()
        .filter(|_| kind == Kind::Record)
        .map(|&one| others(types, one))
        .collect();
    Product {
        kind,
        columns,
        others,
        holes: line.negative,
    }
}

impl Product {
    /// The other fields that the product allows and a hole does not.
    pub(super) fn unnamed_escapes(&self, types: &mut Types, hole: Type) -> Region {
        let allowed = self
            .others
            .iter()
            .copied()
            .chain(self.others.is_empty().then_some(Type::ANY));
        allowed
            .fold(Region::default(), |region, set| {
                region.with(Field::required(set), true)
            })
            .with(Field::required(others(types, hole)), false)
    }
}

/// The rule that proves a claim, and its premises.
pub(super) fn justify(types: &mut Types, claim: &Claim) -> Fallible<(ProofRule, Vec<Claim>)> {
    match claim {
        &Claim::Subtype(small, large) => Ok(match types.counterexample(small, large)? {
            None => (
                ProofRule::Difference,
                vec![Claim::Empty(Region::new(small, large))],
            ),
            Some(witness) => (
                ProofRule::Refutation(witness.as_type()),
                vec![Claim::Member(
                    Some(witness.as_type()),
                    Region::new(small, large),
                )],
            ),
        }),
        Claim::Empty(region) => by_kinds(types, region),
        Claim::NoConstant(..) => Ok((ProofRule::Constants, Vec::new())),
        Claim::Covered(product) => cut(types, product),
        Claim::NoFunction(line) => implied_arrow(types, line),
        Claim::NoCall(calls) => split_calls(types, calls),
        Claim::Member(value, region) => value.map_or(Ok((ProofRule::Leaf, Vec::new())), |value| {
            member(types, value, region)
        }),
        Claim::Escape(..) => Ok((ProofRule::Call, Vec::new())),
    }
}

fn by_kinds(types: &mut Types, region: &Region) -> Fallible<(ProofRule, Vec<Claim>)> {
    let is_removed = |set: &Field| {
        set.type_ == Type::EMPTY
            || region
                .negative
                .iter()
                .any(|other| other.type_ == set.type_ || other.type_ == Type::ANY)
    };
    if region.positive.iter().any(is_removed) {
        return Ok((ProofRule::Evident, Vec::new()));
    }
    let mut premises = Vec::new();
    for kind in Kind::ALL {
        if kind.is_constant()
            && region
                .positive
                .iter()
                .all(|set| types.restrict(set.type_, kind) != Type::EMPTY)
        {
            premises.push(Claim::NoConstant(kind, region.clone()));
        } else if !kind.is_constant() {
            for line in lines(types, region, kind, None)? {
                premises.push(if kind == Kind::Function {
                    Claim::NoFunction(line)
                } else {
                    Claim::Covered(product(types, kind, line, &[]))
                });
            }
        }
    }
    Ok((ProofRule::Kinds, premises))
}

/// Lemmas 4.6 and 9.1, one hole at a time: what is outside it is outside it at some first place.
fn cut(types: &mut Types, product: &Product) -> Fallible<(ProofRule, Vec<Claim>)> {
    for (index, (_, column)) in product.columns.iter().enumerate().rev() {
        if column.is_empty(types)? {
            return Ok((
                ProofRule::EmptyColumn(index),
                vec![Claim::Empty(column.clone())],
            ));
        }
    }
    // Holes that miss the product are let go. Of the rest, the one that leaves the fewest pieces is cut.
    let mut useful = Vec::new();
    for &hole in &product.holes {
        let mut is_useful =
            product.kind != Kind::Record || product.unnamed_escapes(types, hole).is_empty(types)?;
        let mut pieces = 0;
        for (place, column) in &product.columns {
            let set = side(types, hole, *place);
            is_useful = is_useful && !column.clone().with(set, true).is_empty(types)?;
            pieces += usize::from(is_useful && !column.clone().with(set, false).is_empty(types)?);
        }
        useful.extend(is_useful.then_some((pieces, hole)));
    }
    let hole = useful
        .iter()
        .min_by_key(|entry| entry.0)
        .map_or(Type::EMPTY, |entry| entry.1);
    let mut inside = Product {
        holes: useful
            .into_iter()
            .map(|entry| entry.1)
            .filter(|&other| other != hole)
            .collect(),
        ..product.clone()
    };
    let mut premises = Vec::new();
    for index in 0..product.columns.len() {
        let set = side(types, hole, product.columns[index].0);
        let column = product.columns[index].1.clone();
        let mut piece = inside.clone();
        piece.columns[index].1 = column.clone().with(set, false);
        if piece.columns[index].1.is_empty(types)? {
            premises.push(Claim::Empty(piece.columns.swap_remove(index).1));
        } else {
            premises.push(Claim::Covered(piece));
            inside.columns[index].1 = column.with(set, true);
        }
    }
    if product.kind == Kind::Record
        && !product.others.contains(&Type::EMPTY)
        && others(types, hole) != Type::ANY
    {
        premises.push(Claim::Empty(product.unnamed_escapes(types, hole)));
    }
    Ok((ProofRule::Hole(hole), premises))
}

fn calls(types: &mut Types, line: &Line, [domain, result]: [Type; 2]) -> Calls {
    let argument = Region::default().with(Field::required(domain), true);
    let outcome = Region::default().with(Field::required(result), false);
    Calls {
        argument,
        outcome,
        arrows: line
            .positive
            .iter()
            .filter_map(|&one| arrow(types, one))
            .collect(),
    }
}

/// Lemma 4.9: a union of arrows holds an intersection only if one of them does.
fn implied_arrow(types: &mut Types, line: &Line) -> Fallible<(ProofRule, Vec<Claim>)> {
    let held = types.intersection_all(&line.positive);
    let held = types.intersection(held, Type::FUNCTION);
    let mut line = line.clone();
    if line.positive.iter().any(|&one| arrow(types, one).is_none()) {
        let interface = types.interfaces(held)?.pop().unwrap_or_default();
        line.positive = interface
            .into_iter()
            .map(|[domain, result]| types.arrow(domain, result))
            .collect();
    }
    for &negated in &line.negative {
        if let Some(sides) = arrow(types, negated)
            && !types.is_empty(held)?
            && types.is_subtype(held, negated)?
        {
            if types.has_single_arrows() {
                let [domain, result] = sides;
                let held = calls(types, &line, sides).arrows;
                let [accepted, promised] = types.as_one_arrow(&held);
                let premises = vec![
                    Claim::Subtype(domain, accepted),
                    Claim::Subtype(promised, result),
                ];
                return Ok((ProofRule::SingleArrow(negated), premises));
            }
            return Ok((
                ProofRule::Arrow(negated),
                vec![Claim::NoCall(calls(types, &line, sides))],
            ));
        }
    }
    Ok((ProofRule::Interface, Vec::new()))
}

/// The arguments outside and inside the domain of the first arrow that they meet.
fn halves(types: &mut Types, calls: &Calls) -> Fallible<Option<([Type; 2], [Calls; 2])>> {
    for (index, &[domain, result]) in calls.arrows.iter().enumerate() {
        let inside = calls.argument.clone().with(Field::required(domain), true);
        if !inside.is_empty(types)? {
            let outside = Calls {
                argument: calls.argument.clone().with(Field::required(domain), false),
                outcome: calls.outcome.clone(),
                arrows: calls.arrows[index + 1..].to_vec(),
            };
            let argument = if outside.argument.is_empty(types)? {
                calls.argument.clone()
            } else {
                inside
            };
            let inside = Calls {
                argument,
                outcome: calls.outcome.clone().with(Field::required(result), true),
                arrows: outside.arrows.clone(),
            };
            return Ok(Some(([domain, result], [outside, inside])));
        }
    }
    Ok(None)
}

fn split_calls(types: &mut Types, calls: &Calls) -> Fallible<(ProofRule, Vec<Claim>)> {
    let claim = |calls: Calls, types: &mut Types| -> Fallible<Claim> {
        Ok(if calls.argument.is_empty(types)? {
            Claim::Empty(calls.argument)
        } else if calls.outcome.is_empty(types)? {
            Claim::Empty(calls.outcome)
        } else {
            Claim::NoCall(calls)
        })
    };
    if calls.argument.is_empty(types)? {
        return Ok((
            ProofRule::NoArgument,
            vec![Claim::Empty(calls.argument.clone())],
        ));
    }
    match halves(types, calls)? {
        Some((arrow, [outside, inside])) => Ok((
            ProofRule::Domain(arrow),
            vec![claim(outside, types)?, claim(inside, types)?],
        )),
        None => Ok((
            ProofRule::NoOutcome,
            vec![Claim::Empty(calls.outcome.clone())],
        )),
    }
}

/// A call that some arrows allow and another forbids.
pub(super) fn escaping_call(
    types: &mut Types,
    arrows: &[[Type; 2]],
    forbidding: [Type; 2],
) -> Fallible<Option<(Type, Option<Type>)>> {
    let forbidden = calls(types, &Line::default(), forbidding);
    allowed_call(
        types,
        Calls {
            arrows: arrows.to_vec(),
            ..forbidden
        },
    )
}

/// A call that the arrows allow: an argument, and a result or Ω.
fn allowed_call(types: &mut Types, calls: Calls) -> Fallible<Option<(Type, Option<Type>)>> {
    let mut pending = vec![calls];
    while let Some(calls) = pending.pop() {
        let arguments = calls.argument.values(types);
        let results = calls.outcome.values(types);
        if types.is_empty(arguments)? || calls.outcome.is_empty(types)? {
            continue;
        }
        match halves(types, &calls)? {
            Some((_, [outside, inside])) => pending.extend([inside, outside]),
            None => {
                let result = if calls.outcome.allows_missing() {
                    None
                } else {
                    types.witness(results)?
                };
                return Ok(types
                    .witness(arguments)?
                    .map(|argument| (argument.as_type(), result.map(|result| result.as_type()))));
            }
        }
    }
    Ok(None)
}

/// Follows a witness down: each hole is charged to a place at which the witness is outside it.
fn member(types: &mut Types, value: Type, region: &Region) -> Fallible<(ProofRule, Vec<Claim>)> {
    let kind = Kind::ALL
        .into_iter()
        .find(|&kind| types.restrict(value, kind) != Type::EMPTY)
        .filter(|kind| !kind.is_constant());
    let Some(kind) = kind else {
        return Ok((ProofRule::Leaf, Vec::new()));
    };
    let mut line = lines(types, region, kind, Some(value))?
        .pop()
        .unwrap_or_default();
    if kind == Kind::Function {
        line.positive = types
            .interfaces(value)?
            .pop()
            .unwrap_or_default()
            .into_iter()
            .map(|[domain, result]| types.arrow(domain, result))
            .collect();
        let mut premises = Vec::new();
        for &negated in &line.negative {
            let Some(sides) = arrow(types, negated) else {
                continue;
            };
            let forbidden = calls(types, &line, sides);
            let call = allowed_call(types, forbidden)?;
            premises.extend(call.map(|(argument, result)| {
                Claim::Escape(
                    Line {
                        positive: line.positive.clone(),
                        negative: vec![negated],
                    },
                    argument,
                    result,
                )
            }));
        }
        return Ok((ProofRule::Function, premises));
    }
    let labels = labels(types, value);
    let Product {
        mut columns, holes, ..
    } = product(types, kind, line, &labels);
    let parts: Vec<Option<Type>> = columns
        .iter()
        .map(|(place, _)| {
            Some(side(types, value, *place))
                .filter(|set| !set.is_optional)
                .map(|set| set.type_)
        })
        .collect();
    for hole in holes {
        for ((place, column), part) in columns.iter_mut().zip(&parts) {
            let set = side(types, hole, *place);
            if !part.map_or(Ok(set.is_optional), |part| {
                types.is_subtype(part, set.type_)
            })? {
                *column = column.clone().with(set, false);
                break;
            }
        }
    }
    let (places, regions): (Vec<Place>, Vec<Region>) = columns.into_iter().unzip();
    Ok((
        ProofRule::Parts(places),
        parts
            .into_iter()
            .zip(regions)
            .map(|(part, region)| Claim::Member(part, region))
            .collect(),
    ))
}
