//! Typing derivations (Figure 5.2, §6.4), and the stories of an application and of a match.

use super::{Explainer, LONGEST_QUOTE, OPEN_AT_FIRST, Premises, claims::Claim, subtyping::Assumptions};
use crate::excerpt::one_line;
use crate::legacy::Form;
use crate::legacy::{ByLabel, ByType, Infix, Matching};
use crate::problem::Fallible;
use crate::source::Location;
use crate::typing::{Event, Observation};
use setwise_report::{Derivation, Section};
use setwise_types::Type;
use std::rc::Rc;

const MOST_PREMISES: usize = 30;
/// A term in an overloaded function or an iterator is checked many times; so many of them are shown.
pub(super) const MOST_VISITS: usize = 8;
const MOST_REGIONS: usize = 12;

fn fact(judgement: String, rule: &str, sentence: String) -> Derivation {
    Derivation { judgement, rule: rule.to_owned(), sentence, ..Derivation::default() }
}

fn rule_of(form: &Form) -> (&'static str, &'static str) {
    match form {
        Form::Constant(..) | Form::Value(_) => ("const", "A literal has the type that holds only itself."),
        Form::Local(_) | Form::Global(_) | Form::Builtin(_) => {
            ("var", "A name has the type that it was given where it was bound.")
        }
        Form::Tuple => ("pair", "A pair has the product of the types of its parts."),
        Form::Sequence(_) => ("sequence", "A sequence is a chain of pairs, typed item by item."),
        Form::Record(_) => ("record", "A record literal has exactly these fields."),
        Form::Element => ("element", "An element has the product of its tag, attributes and content."),
        Form::Function(_) => {
            ("abstr", "A function has all the arrows of its interface. Its body is checked once for each.")
        }
        Form::Apply => ("app", "The result is what the function's arrows promise for this argument."),
        Form::Infix(Infix::Add | Infix::Subtract | Infix::Multiply) => (
            "op",
            "The operator is applied to the sets: to intervals for numbers, field by field for records.",
        ),
        Form::Infix(Infix::Concatenate) => {
            ("op", "Each sequence of the left type, followed by each of the right.")
        }
        Form::Infix(
            Infix::Equal | Infix::Unequal | Infix::Less | Infix::Greater | Infix::AtMost | Infix::AtLeast,
        ) => ("op", "A comparison gives a Boolean, which is known if it tests equality of disjoint types."),
        Form::ByLabel(ByLabel::Select, _) => {
            ("field", "What the field can hold, over all the records of the type.")
        }
        Form::ByType(ByType::Ascribe, ..) => {
            ("subsum", "An annotation forgets all that is known beyond the declared type.")
        }
        Form::ByType(ByType::Check, ..) => ("check", "Only the values that pass the test come out."),
        Form::If => ("case", "The union of the branches that the condition's type can reach."),
        Form::Then | Form::Where(_) => ("sequence", "The type is that of the last part."),
        Form::Matching(Matching::Match | Matching::Let | Matching::Try) => {
            ("match", "The union of the branches that some value reaches.")
        }
        Form::Matching(_) | Form::MapFunction => (
            "iterate",
            "The type keeps the shape of the input, with each type of item replaced by what it gives.",
        ),
        _ => ("op", "The operator's own rule gives the type from those of its operands."),
    }
}

impl Explainer<'_> {
    fn source(&self, at: Location) -> String {
        one_line(self.program.sources.text(at), LONGEST_QUOTE / 2)
    }

    pub(super) fn judgements(
        &mut self,
        log: &Rc<[Observation]>,
        mut indices: Vec<usize>,
    ) -> Fallible<Vec<Derivation>> {
        let later = indices.split_off(indices.len().min(MOST_PREMISES));
        let mut nodes =
            indices.into_iter().map(|index| self.observed(log, index)).collect::<Fallible<Vec<_>>>()?;
        if !later.is_empty() {
            let judgement = format!("{} more", later.len());
            nodes.push(Derivation {
                judgement,
                more: Some(self.defer(Premises::Observations(log.clone(), later))),
                ..Derivation::default()
            });
        }
        Ok(nodes)
    }

    fn observed(&mut self, log: &Rc<[Observation]>, index: usize) -> Fallible<Derivation> {
        let Observation { event, type_, expected, has_failed, children, .. } = &log[index];
        let more =
            (!children.is_empty()).then(|| self.defer(Premises::Observations(log.clone(), children.clone())));
        let node = match event {
            Event::Branch { .. } => self.branch(&log[index]),
            Event::Arrow([domain, result], _) => {
                let (domain, result) = (self.text(*domain), self.text(*result));
                fact(
                    format!("{domain} -> {result}"),
                    "arrow",
                    format!("Given any ‘{domain}’, the body must give a value of ‘{result}’."),
                )
            }
            Event::Term(_, at, form) => {
                let ((rule, sentence), source) = (rule_of(form), self.source(*at));
                let node = fact(
                    format!("{source} : {}", type_.map_or("?".to_owned(), |type_| self.text(type_))),
                    rule,
                    sentence.to_owned(),
                );
                // The rule (subsum) shows where it does some work.
                if let (Some(found), Some(expected)) = (*type_, *expected)
                    && expected != Type::ANY
                    && (*has_failed || !self.program.types.is_subtype(expected, found)?)
                {
                    let mut premises = vec![Derivation { more, holds: Some(true), ..node }];
                    premises
                        .extend(self.claims(vec![Claim::Subtype(found, expected)], &Assumptions::default())?);
                    let sentence =
                        "An expression also has every type that is larger than its own.".to_owned();
                    return Ok(Derivation {
                        premises,
                        holds: Some(!has_failed),
                        ..fact(format!("{source} : {}", self.text(expected)), "subsum", sentence)
                    });
                }
                node
            }
        };
        Ok(Derivation { more, holds: Some(!has_failed), ..node })
    }

    fn branch(&mut self, observation: &Observation) -> Derivation {
        let Event::Branch { pattern, taken, left, captured } = &observation.event else {
            return Derivation::default();
        };
        let judgement = format!("{} -> …", self.source(pattern.at));
        if *taken == Type::EMPTY {
            return fact(
                judgement,
                "branch",
                "No value reaches this branch, so it is not checked.".to_owned(),
            );
        }
        let variable = |(&variable, &type_): (_, &Type)| {
            format!("‘{} : {}’", self.program.binder(variable).name.clone(), self.text(type_))
        };
        let variables: Vec<String> = pattern.variables.iter().zip(captured).map(variable).collect();
        let with =
            if variables.is_empty() { String::new() } else { format!(", with {}", variables.join(" and ")) };
        let rest = if self.program.types.is_empty(*left) == Ok(true) {
            "Nothing is left.".to_owned()
        } else {
            format!("That leaves ‘{}’.", self.text(*left))
        };
        fact(judgement, "branch", format!("It takes ‘{}’{with}. {rest}", self.text(*taken)))
    }

    /// The arrows of overloaded functions under which an observation was made.
    pub(super) fn circumstance(&mut self, log: &[Observation], index: usize) -> String {
        let ancestors = std::iter::successors(Some(index), |&index| log[index].parent);
        let mut arrows: Vec<String> = ancestors
            .filter_map(
                |index| if let Event::Arrow(sides, true) = log[index].event { Some(sides) } else { None },
            )
            .map(|[domain, result]| format!("{} -> {}", self.operand(domain), self.text(result)))
            .collect();
        arrows.reverse();
        arrows.join(", ")
    }

    /// The sections for a selection: the innermost application and match around it, and its derivation.
    pub(crate) fn expression(
        &mut self,
        log: &Rc<[Observation]>,
        selection: Location,
    ) -> Fallible<Vec<Section>> {
        let innermost = |is_wanted: &dyn Fn(&Observation, &Form) -> bool| {
            let around = log.iter().filter_map(|seen| match &seen.event {
                Event::Term(id, at, form) if at.contains(selection) && is_wanted(seen, form) => {
                    Some((at.end - at.start, *id))
                }
                _ => None,
            });
            let id = around.min().map(|found| found.1);
            (0..log.len())
                .filter(|&index| matches!(log[index].event, Event::Term(own, ..) if Some(own) == id))
                .take(MOST_VISITS)
                .collect::<Vec<_>>()
        };
        let calls = innermost(&|seen, form| matches!(form, Form::Apply) && seen.children.len() == 2);
        let matches = innermost(&|_, form| {
            matches!(form, Form::Function(_))
                || matches!(form, Form::Matching(matching) if *matching != Matching::Let)
        });
        let typed = Some(innermost(&|seen, _| !seen.children.is_empty() || selection.start < selection.end))
            .filter(|found| !found.is_empty());
        let mut sections = Vec::new();
        for (heading, visits) in [
            ("Application", calls),
            ("Branches", matches),
            ("Typing derivation", typed.unwrap_or_else(|| vec![0])),
        ] {
            let mut derivations = Vec::new();
            for index in visits {
                let mut nodes = match heading {
                    "Application" => Vec::from_iter(self.application(log, index)?),
                    "Branches" => self.branches(log, index),
                    _ => self.judgements(log, vec![index])?,
                };
                let circumstance = self.circumstance(log, index);
                if !circumstance.is_empty() {
                    nodes = vec![Derivation {
                        premises: nodes,
                        ..fact(circumstance, "arrow", "While this arrow is being checked:".to_owned())
                    }];
                }
                derivations.extend(nodes);
            }
            self.unfold(&mut derivations, if heading == "Typing derivation" { OPEN_AT_FIRST } else { 0 })?;
            sections.extend((!derivations.is_empty()).then(|| Section {
                heading: heading.to_owned(),
                pictures: Vec::new(),
                derivations,
            }));
        }
        Ok(sections)
    }

    fn branches(&mut self, log: &[Observation], index: usize) -> Vec<Derivation> {
        let mut nodes = Vec::new();
        for &child in log[index].children.iter().take(4 * MOST_PREMISES) {
            match &log[child].event {
                Event::Arrow([domain, result], _) => {
                    let (domain, result) = (self.operand(*domain), self.text(*result));
                    nodes.push(Derivation {
                        premises: self.branches(log, child),
                        ..fact(
                            format!("{domain} -> {result}"),
                            "arrow",
                            format!("The argument is in ‘{domain}’."),
                        )
                    });
                }
                Event::Branch { taken, .. } => {
                    let mut node = self.branch(&log[child]);
                    if let Some(result) = log[child].type_.filter(|_| *taken != Type::EMPTY) {
                        node.sentence += &format!(" It gives ‘{}’.", self.text(result));
                    }
                    nodes.push(node);
                }
                Event::Term(_, at, _) => {
                    let judgement =
                        log[child].type_.map(|type_| format!("{} : {}", self.source(*at), self.text(type_)));
                    nodes.extend(judgement.map(|judgement| fact(judgement, "input", String::new())));
                }
            }
        }
        nodes
    }

    fn application(&mut self, log: &[Observation], index: usize) -> Fallible<Option<Derivation>> {
        let (Event::Term(_, at, _), [callee, argument]) = (&log[index].event, &log[index].children[..])
        else {
            return Ok(None);
        };
        let (Some(function), Some(argument)) = (log[*callee].type_, log[*argument].type_) else {
            return Ok(None);
        };
        let interfaces = self.program.types.interfaces(function)?;
        let mut premises = Vec::new();
        for arrows in &interfaces {
            for &[domain, result] in arrows.iter().take(MOST_PREMISES) {
                let met = self.program.types.intersection(argument, domain);
                let (holds, sentence) = match (
                    self.program.types.is_empty(met)?,
                    self.program.types.is_subtype(argument, domain)?,
                ) {
                    (true, _) => (
                        Some(false),
                        "It does not apply: no value of the argument is in its domain.".to_owned(),
                    ),
                    (_, true) => (Some(true), "It applies to the whole argument.".to_owned()),
                    _ => (Some(true), format!("It applies to the part ‘{}’.", self.text(met))),
                };
                premises.push(Derivation {
                    holds,
                    ..fact(format!("{} -> {}", self.operand(domain), self.text(result)), "arrow", sentence)
                });
            }
            premises.extend(self.regions(arrows, argument)?);
        }
        let sentence = match (log[index].type_, interfaces.len()) {
            (None, _) => format!(
                "The argument has the type ‘{}’, and some of it is in no arrow's domain.",
                self.text(argument)
            ),
            (_, 0 | 1) => format!(
                "The argument has the type ‘{}’. The result is the union of what its parts give.",
                self.text(argument)
            ),
            _ => format!(
                "The argument has the type ‘{}’. The function may be one of several, so the result is the union over all.",
                self.text(argument)
            ),
        };
        let judgement = format!(
            "{} : {}",
            self.source(*at),
            log[index].type_.map_or("?".to_owned(), |type_| self.text(type_))
        );
        Ok(Some(Derivation {
            premises,
            holds: Some(log[index].type_.is_some()),
            ..fact(judgement, "app", sentence)
        }))
    }

    /// The argument cut by the domains, with what each part is promised.
    fn regions(&mut self, arrows: &[[Type; 2]], argument: Type) -> Fallible<Vec<Derivation>> {
        let (types, mut regions) = (&mut self.program.types, vec![(argument, Vec::new())]);
        for &[domain, result] in arrows {
            let mut next = Vec::new();
            for (region, promises) in regions {
                let (inside, outside) =
                    (types.intersection(region, domain), types.difference(region, domain));
                next.extend(
                    (!types.is_empty(inside)?).then(|| (inside, [&promises[..], &[result]].concat())),
                );
                next.extend((!types.is_empty(outside)?).then_some((outside, promises)));
            }
            regions = next;
            if regions.len() > MOST_REGIONS {
                return Ok(Vec::new());
            }
        }
        let describe = |(region, promises): (Type, Vec<Type>)| {
            let (part, result) = (self.text(region), self.program.types.intersection_all(&promises));
            match &promises[..] {
                [] => Derivation {
                    holds: Some(false),
                    ..fact(part, "part", "No arrow accepts this part.".to_owned())
                },
                [_] => fact(format!("{part} gives {}", self.text(result)), "part", String::new()),
                _ => {
                    let all =
                        promises.iter().map(|&promise| self.operand(promise)).collect::<Vec<_>>().join(" & ");
                    fact(
                        format!("{part} gives {}", self.text(result)),
                        "part",
                        format!("Several arrows apply, and all their promises hold: ‘{all}’."),
                    )
                }
            }
        };
        Ok(regions.into_iter().map(describe).collect())
    }
}
