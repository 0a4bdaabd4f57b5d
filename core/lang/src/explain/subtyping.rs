//! A subtyping proof in words.

use super::claims::{Calls, Claim, Line, Product, ProofRule, Region};
use super::proof::justify;
use super::{Explainer, MOST_PREMISES, Premises};
use crate::problem::{Fallible, Problem};
use setwise_report::Derivation;
use setwise_types::{Field, Kind, Place, Type};
use std::rc::Rc;

/// A longer union or intersection ends in an ellipsis.
const MOST_MEMBERS: usize = 6;

/// The regions that are being proved empty further up.
#[derive(Clone, Default)]
pub(super) struct Assumptions(Option<Rc<(Region, Assumptions)>>);

impl Assumptions {
    fn cover(&self, region: &Region) -> bool {
        std::iter::successors(self.0.as_deref(), |link| link.1.0.as_deref())
            .any(|link| region.is_within(&link.0))
    }
}

pub(super) fn plural(kind: Kind) -> &'static str {
    [
        "integers",
        "characters",
        "atoms",
        "floats",
        "pairs",
        "elements",
        "records",
        "functions",
    ][kind as usize]
}

fn listed(mut members: Vec<String>, separator: &str, none: &str) -> String {
    if members.len() > MOST_MEMBERS {
        members.splice(MOST_MEMBERS - 1.., ["…".to_owned()]);
    }
    if members.is_empty() {
        none.to_owned()
    } else {
        members.join(separator)
    }
}

impl Explainer<'_> {
    pub(super) fn claims(
        &mut self,
        mut claims: Vec<Claim>,
        assumptions: &Assumptions,
    ) -> Fallible<Vec<Derivation>> {
        let later = claims.split_off(claims.len().min(MOST_PREMISES));
        let mut nodes = claims
            .iter()
            .map(|claim| self.claim(claim, assumptions))
            .collect::<Fallible<Vec<_>>>()?;
        if !later.is_empty() {
            let judgement = format!("{} more", later.len());
            nodes.push(Derivation {
                judgement,
                more: Some(self.defer(Premises::Claims {
                    claims: later,
                    assumptions: assumptions.clone(),
                })),
                ..Derivation::default()
            });
        }
        Ok(nodes)
    }

    fn claim(&mut self, claim: &Claim, assumptions: &Assumptions) -> Fallible<Derivation> {
        let mut node = Derivation {
            judgement: self.judgement(claim),
            holds: Some(true),
            ..Derivation::default()
        };
        let mut assumptions = assumptions.clone();
        if let Claim::Empty(region) = claim {
            if assumptions.cover(region) {
                let sentence = "This is already being proved further up, and is assumed here. That is sound because values are finite: a smallest counter-example could not have a smaller one inside it.";
                return Ok(Derivation {
                    rule: "assumed".to_owned(),
                    sentence: sentence.to_owned(),
                    ..node
                });
            }
            assumptions = Assumptions(Some(Rc::new((region.clone(), assumptions))));
        }
        let (rule, mut premises) = justify(&mut self.program.types, claim)?;
        // A step to one premise that reads the same is told with that premise.
        let is_only_kind = matches!((&rule, &premises[..]), (ProofRule::Kinds, [_]));
        let is_only_arrow = matches!((&rule, claim), (ProofRule::Arrow(_), Claim::NoFunction(line)) if line.negative.len() == 1);
        if is_only_kind || is_only_arrow {
            let mut only = self.claim(&premises[0], &assumptions)?;
            if is_only_arrow {
                let (name, sentence) = self.wording(claim, &rule, &premises)?;
                name.clone_into(&mut only.rule);
                only.sentence = format!("{sentence} {}", only.sentence);
            }
            return Ok(Derivation {
                judgement: node.judgement,
                ..only
            });
        }
        if matches!(rule, ProofRule::Refutation(_)) {
            node.holds = Some(false);
        }
        let (name, sentence) = self.wording(claim, &rule, &premises)?;
        node.rule = name.to_owned();
        node.sentence = sentence;
        // A part that nothing is asked of needs no line of its own.
        premises.retain(|premise| !matches!(premise, Claim::Member(_, region) if region.negative.is_empty() && region.positive.iter().all(|set| set.type_ == Type::ANY)));
        node.more = (!premises.is_empty()).then(|| {
            self.defer(Premises::Claims {
                claims: premises,
                assumptions,
            })
        });
        Ok(node)
    }

    fn set(&mut self, set: Field) -> String {
        match (set.is_optional, set.type_) {
            (false, type_) => self.operand(type_),
            (true, Type::EMPTY) => "missing".to_owned(),
            (true, type_) => format!("({} or missing)", self.operand(type_)),
        }
    }

    fn sides(&mut self, region: &Region) -> [Vec<String>; 2] {
        [&region.positive, &region.negative].map(|sets| {
            sets.iter()
                .take(MOST_MEMBERS + 1)
                .map(|&set| self.set(set))
                .collect()
        })
    }

    /// `A & B \ C \ D`.
    fn region(&mut self, region: &Region) -> String {
        let [positive, negative] = self.sides(region);
        listed(
            [listed(positive, " & ", "Any")]
                .into_iter()
                .chain(negative)
                .collect(),
            " \\ ",
            "",
        )
    }

    /// The values of a region, worked out.
    fn simplified(&mut self, region: &Region) -> String {
        let type_ = region.values(&mut self.program.types);
        self.set(Field {
            type_,
            is_optional: region.allows_missing(),
        })
    }

    fn operands(&mut self, types: &[Type], separator: &str, none: &str) -> String {
        listed(
            types
                .iter()
                .take(MOST_MEMBERS + 1)
                .map(|&type_| self.operand(type_))
                .collect(),
            separator,
            none,
        )
    }

    /// A constructor as a product of its sides, which the name of a sequence type would hide.
    fn hole(&mut self, kind: Kind, hole: Type) -> String {
        if kind != Kind::Pair {
            return self.operand(hole);
        }
        let sides = [Place::First, Place::Second]
            .map(|place| super::claims::side(&mut self.program.types, hole, place).type_);
        format!("({}, {})", self.text(sides[0]), self.text(sides[1]))
    }

    fn product(&mut self, product: &Product) -> String {
        let columns: Vec<String> = product
            .columns
            .iter()
            .map(|(_, region)| {
                if region.negative.is_empty() {
                    self.region(region)
                } else {
                    self.simplified(region)
                }
            })
            .collect();
        let whole = if product.kind == Kind::Pair {
            format!("({})", columns.join(", "))
        } else if product.kind == Kind::Element {
            format!("<({}) ({})>{}", columns[0], columns[1], columns[2])
        } else {
            let fields = product
                .columns
                .iter()
                .zip(columns)
                .map(|((place, _), set)| format!("{}={set} ", self.place_name(*place)));
            let fields = fields.collect::<String>();
            let others = self.program.types.intersection_all(&product.others);
            match others {
                Type::EMPTY => format!("{{ {fields}}}"),
                Type::ANY => format!("{{ {fields}.. }}"),
                _ => format!("{{ {fields}_={} }}", self.operand(others)),
            }
        };
        let holes = product
            .holes
            .iter()
            .take(MOST_MEMBERS + 1)
            .map(|&hole| self.hole(product.kind, hole))
            .collect();
        format!("{whole} ≤ {}", listed(holes, " | ", "Empty"))
    }

    pub(super) fn place_name(&self, place: Place) -> String {
        match place {
            Place::Field(label) => self.program.notation.label(&self.program.types, label),
            Place::First => "first".to_owned(),
            Place::Second => "second".to_owned(),
            Place::Tag => "tag".to_owned(),
            Place::Attributes => "attributes".to_owned(),
            Place::Content => "content".to_owned(),
        }
    }

    pub(super) fn place(&self, place: Place) -> String {
        match place {
            Place::First | Place::Second => format!("{} part", self.place_name(place)),
            Place::Field(_) => format!("field ‘{}’", self.place_name(place)),
            Place::Tag | Place::Attributes | Place::Content => self.place_name(place),
        }
    }

    fn calls(
        &mut self,
        Calls {
            argument,
            outcome,
            arrows,
        }: &Calls,
    ) -> String {
        let argument = self.simplified(argument);
        let promised = outcome
            .positive
            .iter()
            .map(|set| format!("({argument} -> {})", self.operand(set.type_)))
            .collect::<Vec<_>>();
        let arrows = arrows
            .iter()
            .take(MOST_MEMBERS + 1)
            .map(|&[domain, result]| {
                format!("({} -> {})", self.operand(domain), self.operand(result))
            });
        let held = listed(promised.into_iter().chain(arrows).collect(), " & ", "Arrow");
        format!(
            "{held} ≤ {argument} -> {}",
            self.operand(outcome.negative[0].type_)
        )
    }

    fn judgement(&mut self, claim: &Claim) -> String {
        match claim {
            Claim::Subtype(small, large) => {
                format!("{} ≤ {}", self.text(*small), self.text(*large))
            }
            Claim::Empty(region) => format!("{} is empty", self.region(region)),
            Claim::NoConstant(kind, region) => {
                let mut restrict = |sets: &[Field]| {
                    sets.iter()
                        .map(|set| self.program.types.restrict(set.type_, *kind))
                        .filter(|&part| part != Type::EMPTY)
                        .collect::<Vec<_>>()
                };
                let held = restrict(&region.positive);
                let removed = restrict(&region.negative);
                format!(
                    "{} ≤ {}",
                    self.operands(&held, " & ", "Any"),
                    self.operands(&removed, " | ", "Empty")
                )
            }
            Claim::NoFunction(Line { positive, negative }) => format!(
                "{} ≤ {}",
                self.operands(positive, " & ", "Arrow"),
                self.operands(negative, " | ", "Empty")
            ),
            Claim::Covered(product) => self.product(product),
            Claim::NoCall(calls) => self.calls(calls),
            Claim::Member(value, region) => format!(
                "{} ∈ {}",
                value.map_or("missing".to_owned(), |value| self.value(value)),
                self.region(region)
            ),
            Claim::Escape(line, ..) => {
                format!(
                    "{} ≰ {}",
                    self.operands(&line.positive, " & ", "Arrow"),
                    self.text(line.negative[0])
                )
            }
        }
    }

    fn wording(
        &mut self,
        claim: &Claim,
        rule: &ProofRule,
        premises: &[Claim],
    ) -> Fallible<(&'static str, String)> {
        let fixed = |name, sentence: &str| (name, sentence.to_owned());
        Ok(match (rule, claim) {
            (ProofRule::Difference, _) => fixed(
                "subtyping",
                "One set is inside another when nothing is left after taking the other away.",
            ),
            (ProofRule::Refutation(witness), _) => (
                "witness",
                format!(
                    "Something is left after taking the right side away: ‘{}’.",
                    self.value(*witness)
                ),
            ),
            (ProofRule::Evident, Claim::Empty(region))
                if region.positive.iter().any(|set| set.type_ == Type::EMPTY) =>
            {
                fixed("empty", "There is no value to begin with.")
            }
            (ProofRule::Evident, _) => {
                fixed("evident", "All that there is to begin with is taken away.")
            }
            (ProofRule::Kinds, _) => {
                let mut kinds: Vec<&str> = premises
                    .iter()
                    .filter_map(Claim::kind)
                    .map(plural)
                    .collect();
                kinds.dedup();
                ("kinds", match &kinds[..] {
                    [] => "Each case is either taken away as it stands, or would need a value to be of two kinds.".to_owned(),
                    [only] if premises.len() == 1 => format!("Only {only} could be left."),
                    [only] => format!("Only {only} could be left, in {} ways.", premises.len()),
                    [kinds @ .., last] => format!("Values of different kinds never meet, so {} and {last} are looked at separately.", kinds.join(", ")),
                })
            }
            (ProofRule::Constants, Claim::NoConstant(kind, region))
                if region.negative.is_empty() =>
            {
                (
                    "constants",
                    format!("These sets have no {} in common.", plural(*kind)),
                )
            }
            (ProofRule::Constants, Claim::NoConstant(kind, _)) => (
                "constants",
                format!("Comparing the {} directly, none is left.", plural(*kind)),
            ),
            (ProofRule::EmptyColumn(index), Claim::Covered(product)) => (
                "empty part",
                format!(
                    "There is nothing to put in the {}, so there is no such value.",
                    self.place(product.columns[*index].0)
                ),
            ),
            (ProofRule::Hole(hole), Claim::Covered(product)) => {
                let name = if product.kind == Kind::Record {
                    "records, Lemma 9.1"
                } else {
                    "products, Lemma 4.6"
                };
                let hole = self.hole(product.kind, *hole);
                (
                    name,
                    match premises
                        .iter()
                        .any(|premise| matches!(premise, Claim::Covered(_)))
                    {
                        true => format!(
                            "Cut out ‘{hole}’. A value escapes it through one of its parts; what escapes must be covered by the rest."
                        ),
                        false => {
                            format!(
                                "‘{hole}’ covers it alone: no value escapes through any of its parts."
                            )
                        }
                    },
                )
            }
            (ProofRule::Arrow(arrow), Claim::NoFunction(line)) if line.negative.len() > 1 => (
                "arrows, Lemma 4.9",
                format!(
                    "A union of arrows holds these functions only if one arrow does. Here that is ‘{}’.",
                    self.text(*arrow)
                ),
            ),
            (ProofRule::Arrow(_), _) => fixed(
                "arrows, Lemma 4.9",
                "For each argument that the right side allows, the left side must accept it, and promise no more than the result on the right.",
            ),
            (ProofRule::SingleArrow(arrow), _) => (
                "arrows, Lemma 5.39",
                format!(
                    "A function has one arrow, which takes all the domains on the left and gives what is in all the results. That arrow is within ‘{}’.",
                    self.text(*arrow)
                ),
            ),
            (ProofRule::Function, _) if self.program.types.has_single_arrows() => fixed(
                "function, Lemma 5.39",
                "A function is in an arrow only if its own arrow takes the whole domain and gives only the result, even where that domain is empty.",
            ),
            (ProofRule::Interface, _) => fixed(
                "abstraction",
                "This is one particular function, and its interface puts it elsewhere.",
            ),
            (ProofRule::NoArgument, _) => fixed(
                "no argument",
                "There is no argument, so every function will do.",
            ),
            (ProofRule::NoOutcome, _) => {
                fixed("results", "The results that were promised are all allowed.")
            }
            (ProofRule::Domain([domain, result]), _) => {
                let domain = self.text(*domain);
                let result = self.text(*result);
                (
                    "arguments",
                    format!(
                        "Split the arguments: those outside ‘{domain}’ need another arrow, and those inside give a result in ‘{result}’."
                    ),
                )
            }
            (ProofRule::Leaf, Claim::Member(_, region)) if region.negative.is_empty() => {
                fixed("member", "It is a member.")
            }
            (ProofRule::Leaf, _) => fixed(
                "member",
                "It is in the first set, and not in what is taken away.",
            ),
            (ProofRule::Parts(places), _) => {
                let escapes = places.iter().zip(premises).filter(
                    |(_, premise)| matches!(premise, Claim::Member(_, region) if !region.negative.is_empty()),
                );
                (
                    "parts",
                    match escapes
                        .map(|(place, _)| self.place(*place))
                        .collect::<Vec<_>>()
                    {
                        escapes if escapes.is_empty() => {
                            "Each of its parts fits, and nothing of its shape is taken away."
                                .to_owned()
                        }
                        escapes => format!(
                            "It escapes what is taken away through its {}.",
                            listed(escapes, " and its ", "")
                        ),
                    },
                )
            }
            (ProofRule::Function, _) => fixed(
                "function",
                "A function is in an arrow only if its interface promises as much.",
            ),
            (_, Claim::Escape(_, argument, None)) => (
                "call",
                format!(
                    "The right side accepts ‘{}’, and the left side need not.",
                    self.value(*argument)
                ),
            ),
            (_, Claim::Escape(_, argument, Some(result))) => (
                "call",
                format!(
                    "Given ‘{}’, the left side may return ‘{}’, which the right side rules out.",
                    self.value(*argument),
                    self.value(*result)
                ),
            ),
            (
                ProofRule::Constants
                | ProofRule::EmptyColumn(_)
                | ProofRule::Hole(_)
                | ProofRule::Call,
                _,
            ) => {
                return Err(Problem::internal(
                    "a rule was used on a claim of another form",
                ));
            }
        })
    }
}
