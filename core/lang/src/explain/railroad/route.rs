//! The way that a sequence takes along a track: the first in order of priority (§10.3.2) or, if there is
//! none, the one that gets furthest.

use super::Track;
use crate::problem::Fallible;
use rustc_hash::FxHashSet;
use setwise_types::{Type, Types};

/// A stretch of rail, named by the address of the track that it belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Rail {
    Into(*const Track),
    OutOf(*const Track),
    /// Past a repetition.
    Around(*const Track),
    /// Back to the start of one.
    Again(*const Track),
}

#[derive(Default)]
pub(super) struct Route {
    pub(super) rails: FxHashSet<Rail>,
    pub(super) is_complete: bool,
    /// If it is not complete: the items at which it could have gone on, and whether at the end.
    pub(super) blocked: FxHashSet<*const Track>,
    pub(super) is_blocked_at_end: bool,
}

/// What remains to be done, the next thing last.
#[derive(Clone, Copy)]
enum Task<'t> {
    Enter(&'t Track),
    Leave(&'t Track),
    /// A round of a repetition that began at this item has ended.
    EndRound(&'t Track, usize),
}

#[derive(Clone)]
struct Attempt<'t> {
    tasks: Vec<Task<'t>>,
    position: usize,
    rails: FxHashSet<Rail>,
}

impl<'t> Attempt<'t> {
    fn with(&self, rail: Option<Rail>, tasks: &[Task<'t>]) -> Self {
        let mut attempt = self.clone();
        attempt.rails.extend(rail);
        attempt.tasks.extend(tasks);
        attempt
    }
}

pub(super) fn find(types: &mut Types, track: &Track, items: &[Type]) -> Fallible<Route> {
    let mut best = Route::default();
    let mut furthest = None;
    // An item is reached with the same tasks whichever way led to it, so each is tried once at each position.
    let mut tried = FxHashSet::default();
    let mut attempts = vec![Attempt {
        tasks: vec![Task::Enter(track)],
        position: 0,
        rails: FxHashSet::default(),
    }];
    while let Some(mut attempt) = attempts.pop() {
        types.spend(4 + attempt.rails.len() / 4)?;
        let position = attempt.position;
        let obstacle = match attempt.tasks.pop() {
            None if position == items.len() => {
                return Ok(Route {
                    rails: attempt.rails,
                    is_complete: true,
                    ..Route::default()
                });
            }
            None => None,
            Some(Task::Enter(own @ Track::Item { accepts, .. })) => {
                if !tried.insert((std::ptr::from_ref(own), position)) {
                    continue;
                }
                if position < items.len() && types.is_subtype(items[position], *accepts)? {
                    attempt.rails.extend([Rail::Into(own), Rail::OutOf(own)]);
                    attempt.position += 1;
                    attempts.push(attempt);
                    continue;
                }
                Some(own)
            }
            Some(task) => {
                attempts.extend(successors(attempt, task).into_iter().rev());
                continue;
            }
        };
        if furthest.is_none_or(|furthest| position > furthest) {
            furthest = Some(position);
            best = Route {
                rails: attempt.rails,
                ..Route::default()
            };
        }
        if furthest == Some(position) {
            best.blocked.extend(obstacle.map(std::ptr::from_ref));
            best.is_blocked_at_end |= obstacle.is_none();
        }
    }
    Ok(best)
}

/// The ways on from a task that reads no item, the preferred one first.
fn successors<'t>(mut attempt: Attempt<'t>, task: Task<'t>) -> Vec<Attempt<'t>> {
    let position = attempt.position;
    let by_priority = |more: Option<Attempt<'t>>, stop: Option<Attempt<'t>>, is_lazy: bool| {
        if is_lazy { [stop, more] } else { [more, stop] }
            .into_iter()
            .flatten()
            .collect()
    };
    match task {
        Task::Leave(own) => vec![attempt.with(Some(Rail::OutOf(own)), &[])],
        Task::EndRound(
            own @ Track::Repeat {
                body,
                may_loop,
                is_lazy,
                ..
            },
            start,
        ) => {
            let round = [Task::EndRound(own, position), Task::Enter(body)];
            let again = (*may_loop && position > start)
                .then(|| attempt.with(Some(Rail::Again(own)), &round));
            by_priority(again, Some(attempt), *is_lazy)
        }
        Task::EndRound(..) => vec![attempt],
        Task::Enter(own) => {
            attempt.rails.insert(Rail::Into(own));
            attempt.tasks.push(Task::Leave(own));
            match own {
                Track::Item { .. } => vec![attempt],
                Track::Capture { body, .. } => vec![attempt.with(None, &[Task::Enter(body)])],
                Track::Chain(members) => {
                    attempt.tasks.extend(members.iter().rev().map(Task::Enter));
                    vec![attempt]
                }
                Track::Choice(members) => members
                    .iter()
                    .map(|member| attempt.with(None, &[Task::Enter(member)]))
                    .collect(),
                Track::Repeat {
                    body,
                    may_skip,
                    is_lazy,
                    ..
                } => {
                    let once =
                        attempt.with(None, &[Task::EndRound(own, position), Task::Enter(body)]);
                    by_priority(
                        Some(once),
                        may_skip.then(|| attempt.with(Some(Rail::Around(own)), &[])),
                        *is_lazy,
                    )
                }
            }
        }
    }
}
