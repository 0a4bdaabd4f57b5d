//! The machines of λμμ̃ (§3.3) and of call-by-need (Fig. 6), which look at one side of a command at a time.
//!
//! Invariant: their rules are the reduction rules. Each belongs to a level, and control descends to that level
//! before the rule fires.

use super::{Control, Reduction, State, Transition};
use crate::Calculus;

/// The levels, in the order in which control descends.
fn levels(calculus: Calculus) -> &'static [&'static str] {
    if calculus == Calculus::ByNeed {
        &["e", "p", "E", "V", "F", "v"]
    } else if calculus == Calculus::ByValue {
        &["p", "e", "E", "V"]
    } else {
        &["e", "p", "E", "V"]
    }
}

pub(super) fn name(calculus: Calculus, layer: usize) -> &'static str {
    levels(calculus)[layer]
}

/// Positions among the levels.
struct Route {
    fires_at: usize,
    goes_to: usize,
}

fn route(calculus: Calculus, rule: Transition) -> Route {
    let from_to = |fires_at, goes_to| Route { fires_at, goes_to };
    let is_by_value = calculus == Calculus::ByValue;
    let early_rules = [
        (Transition::Let, from_to(usize::from(is_by_value), 0)),
        (Transition::Mu, from_to(usize::from(!is_by_value), 0)),
        (Transition::Catch, from_to(1, 0)),
        (Transition::Jump, from_to(2, 2)),
        (Transition::Restore, from_to(2, 3)),
        (Transition::Force, from_to(3, 1)),
    ];
    let beta = from_to(levels(calculus).len() - 1, 0);
    let early = early_rules.into_iter().find(|entry| entry.0 == rule);
    early.map_or(beta, |entry| entry.1)
}

impl State {
    pub(super) fn step_at_layer(&mut self, layer: usize) -> Reduction {
        let mut next = self.clone();
        let (rule, command) = next.big_step()?;
        let route = route(self.calculus, rule);
        if layer < route.fires_at {
            self.control = Control::Layer(layer + 1);
            return Some((Transition::Descend, self.command.clone()));
        }
        *self = next;
        self.control = Control::Layer(route.goes_to);
        Some((rule, command))
    }
}
