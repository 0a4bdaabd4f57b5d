//! A compiled pattern match as a graph.

use serde::Serialize;
use std::fmt;

/// Matching starts at the first node.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Automaton {
    pub nodes: Vec<AutomatonNode>,
    /// False when it was too large, and only its start is given.
    pub is_complete: bool,
}

#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
pub struct AutomatonNode {
    /// What is looked at here or, with no edges, what has been found.
    pub text: String,
    /// The node where the look at a part starts, if that takes more than a glance.
    pub calls: Option<usize>,
    /// What may be seen, and the node to go to then.
    pub edges: Vec<(String, usize)>,
}

impl fmt::Display for Automaton {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_end = |index: usize| {
            index > 0 && self.nodes[index].edges.is_empty() && self.nodes[index].calls.is_none()
        };
        let shown: Vec<usize> = (0..self.nodes.len())
            .filter(|&index| !is_end(index))
            .collect();
        let target = |index: usize| {
            shown.binary_search(&index).map_or_else(
                |_| self.nodes[index].text.clone(),
                |number| format!("step {}", number + 1),
            )
        };
        for (number, node) in shown.iter().map(|&index| &self.nodes[index]).enumerate() {
            write!(
                out,
                "{}{}. {}",
                if number == 0 { "" } else { "\n" },
                number + 1,
                node.text
            )?;
            node.calls
                .iter()
                .try_for_each(|&callee| write!(out, ", by {}", target(callee)))?;
            node.edges
                .iter()
                .try_for_each(|(seen, next)| write!(out, "\n     {seen}  →  {}", target(*next)))?;
        }
        if self.is_complete {
            Ok(())
        } else {
            write!(out, "\n…")
        }
    }
}

/// One `match` of a program, as it is compiled.
#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
pub struct CompiledMatch {
    pub span: crate::Span,
    /// The static type of what is matched.
    pub input: String,
    pub automaton: Automaton,
    pub sample: String,
    /// What matching the sample takes, or else what is wrong with the sample.
    pub trial: Option<Trial>,
    pub problem: Option<String>,
}

#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct Trial {
    /// The branch that matches, counted from 1.
    pub branch: Option<u32>,
    /// The nodes of the value that the automaton visits, and that backtracking does unless they are too many.
    pub visits: u32,
    pub naive_visits: Option<u32>,
}
