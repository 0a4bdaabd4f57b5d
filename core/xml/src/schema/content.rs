//! Matches the names of some children against a content model.
//!
//! A particle takes a set of positions to those at which it can end, so counts need no unrolling. For
//! `(a, b?){1,2}` on `a a b`, the first turn goes from {0} to {1}, and the second from {1} to {2, 3}.
//!
//! Invariant: a correct schema gives each child one declaration, so the first that takes it is the one.

use super::model::{ElementId, Particle, Processing, QName, Schema, Term};
use indexmap::IndexSet;
use std::collections::BTreeSet;

type Positions = BTreeSet<usize>;

/// How many times a particle may be tried, for each child and beyond that.
const TRIES_PER_CHILD: usize = 20_000;
const MOST_NAMED: usize = 8;

#[derive(Clone, Copy)]
pub(super) enum Taker {
    Element(ElementId),
    Wildcard(Processing),
}

pub(super) struct Taken {
    /// Its position among the children.
    pub(super) child: usize,
    pub(super) taker: Taker,
}

struct Matcher<'s> {
    schema: &'s Schema,
    names: &'s [&'s QName],
    /// In the order of the type, which for `all` is not that of the document.
    taken: Vec<Option<Taken>>,
    furthest: usize,
    /// What would have been taken there.
    wanted: IndexSet<&'s str>,
    tries: usize,
}

/// What takes each child, or why they do not fit.
pub(super) fn matched(
    schema: &Schema,
    particle: &Particle,
    names: &[&QName],
) -> Result<Vec<Taken>, String> {
    let mut matcher = Matcher {
        schema,
        names,
        taken: names.iter().map(|_| None).collect(),
        furthest: 0,
        wanted: IndexSet::new(),
        tries: TRIES_PER_CHILD.saturating_mul(names.len() + 50),
    };
    if matcher
        .particle(particle, &[0].into())
        .contains(&names.len())
    {
        return Ok(matcher.taken.into_iter().flatten().collect());
    }
    if matcher.tries == 0 {
        return Err("its content model takes too much work to match".to_owned());
    }
    let mut wanted: Vec<String> = matcher
        .wanted
        .iter()
        .take(MOST_NAMED)
        .map(|name| format!("<{name}>"))
        .collect();
    wanted.extend((matcher.wanted.len() > MOST_NAMED).then(|| "others".to_owned()));
    let wanted = if wanted.is_empty() {
        "no more elements".to_owned()
    } else {
        wanted.join(" or ")
    };
    Err(match names.get(matcher.furthest) {
        Some(found) if matcher.wanted.contains(found.local.as_str()) => {
            format!(
                "<{}> is in the wrong namespace, \"{}\"",
                found.local, found.uri
            )
        }
        Some(found) => format!("expected {wanted}, but found <{}>", found.local),
        None => format!("expected {wanted}, but the content ends"),
    })
}

impl<'s> Matcher<'s> {
    fn particle(&mut self, particle: &'s Particle, starts: &Positions) -> Positions {
        let mut ends = if particle.least == 0 {
            starts.clone()
        } else {
            Positions::new()
        };
        let mut frontier = starts.clone();
        let mut count = 0;
        while !frontier.is_empty()
            && particle.most.is_none_or(|most| count < most)
            && self.tries > 0
        {
            self.tries = self.tries.saturating_sub(frontier.len());
            let mut next = self.term(&particle.term, &frontier);
            // More turns would change nothing, so they count as made.
            count = if next == frontier {
                (count + 1).max(particle.least)
            } else {
                count + 1
            };
            if count >= particle.least {
                next.retain(|&position| ends.insert(position));
            }
            frontier = next;
        }
        ends
    }

    fn term(&mut self, term: &'s Term, starts: &Positions) -> Positions {
        match term {
            Term::Element(_) | Term::Wildcard(_) => {
                let mut ends = Positions::new();
                for &child in starts {
                    if let Some(taker) = self.take(term, child) {
                        self.taken[child].get_or_insert(Taken { child, taker });
                        ends.insert(child + 1);
                    }
                }
                ends
            }
            Term::Sequence(members) => members
                .iter()
                .fold(starts.clone(), |ends, member| self.particle(member, &ends)),
            Term::Choice(members) => members
                .iter()
                .flat_map(|member| self.particle(member, starts))
                .collect(),
            Term::All(members) => starts
                .iter()
                .filter_map(|&start| self.all(members, start))
                .collect(),
        }
    }

    /// What an element or a wildcard makes of the child at a position.
    fn take(&mut self, leaf: &'s Term, position: usize) -> Option<Taker> {
        let name = self.names.get(position).copied();
        let is_furthest = position == self.furthest;
        let mut taker = None;
        if let Term::Element(id) = leaf {
            for own in self.schema.stand_ins(*id) {
                let declared = &self.schema.element(own).name;
                taker = taker.or((Some(declared) == name).then_some(Taker::Element(own)));
                self.wanted
                    .extend(is_furthest.then_some(declared.local.as_str()));
            }
        } else if let Term::Wildcard(wildcard) = leaf {
            taker = name
                .filter(|name| wildcard.allows(name))
                .map(|_| Taker::Wildcard(wildcard.processing));
            self.wanted
                .extend(is_furthest.then_some("an element of a namespace that is allowed"));
        }
        if taker.is_some() && is_furthest {
            self.furthest += 1;
            self.wanted.clear();
        }
        taker
    }

    /// Each member at most once, in any order. They are put in the order of the members.
    fn all(&mut self, members: &'s [Particle], start: usize) -> Option<usize> {
        let mut found: Vec<Option<Taken>> = members.iter().map(|_| None).collect();
        let mut child = start;
        'children: loop {
            for (member, place) in members.iter().zip(&mut found) {
                self.tries = self.tries.saturating_sub(1);
                if place.is_none()
                    && member.most != Some(0)
                    && let Some(taker) = self.take(&member.term, child)
                {
                    *place = Some(Taken { child, taker });
                    child += 1;
                    continue 'children;
                }
            }
            break;
        }
        if members
            .iter()
            .zip(&found)
            .any(|(member, place)| member.least > 0 && place.is_none())
        {
            return None;
        }
        for (place, taken) in self.taken[start..]
            .iter_mut()
            .zip(found.into_iter().flatten())
        {
            *place = Some(taken);
        }
        Some(child)
    }
}
