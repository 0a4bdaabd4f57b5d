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
    /// Present if the sample comes here: the positions of the edges that it leaves by.
    pub taken: Option<Vec<usize>>,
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
    /// Absent if the sample is no value, or is very long.
    pub walk: Option<Walk>,
}

/// What the branches make of the sample.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Walk {
    /// Its text, in order.
    pub pieces: Vec<SamplePiece>,
    /// Those of the branch that matches.
    pub captures: Vec<CaptureRow>,
    pub branches: Vec<BranchWalk>,
}

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct SamplePiece {
    pub text: String,
    /// The positions of the captures that it is part of, the outermost first.
    pub captures: Vec<u32>,
    /// No branch matches, and the one that gets furthest stops here.
    pub is_fault: bool,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct CaptureRow {
    pub name: String,
    pub value: String,
    /// The static type of the variable.
    #[serde(rename = "type")]
    pub type_: String,
}

#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
pub struct BranchWalk {
    /// Counted from 1.
    pub number: u32,
    pub pattern: String,
    /// Absent if an earlier branch matches.
    pub holds: Option<bool>,
    /// Why it does not match. Text between ‘ and ’ is source.
    pub remark: String,
    pub drawings: Vec<crate::Drawing>,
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
