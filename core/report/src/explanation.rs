//! Derivations and pictures as plain data, for any calculus.

use crate::{Drawing, Span, Table};
use serde::Serialize;

/// All that can be said about one question, error or expression.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Explanation {
    pub span: Span,
    pub sections: Vec<Section>,
}

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Section {
    pub heading: String,
    /// A sentence or two that give the reason. It may be empty. Text between ‘ and ’ is source.
    pub reason: String,
    pub tables: Vec<Table>,
    pub pictures: Vec<Picture>,
    pub drawings: Vec<Drawing>,
    /// As short as they would be on a board.
    pub derivations: Vec<Derivation>,
    /// The same rule by rule, if that differs, and what its references to a text are.
    pub full: Vec<Derivation>,
    pub references: Vec<String>,
}

#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
pub struct Derivation {
    pub judgement: String,
    pub rule: String,
    /// The step in plain words. Text between ‘ and ’ is source.
    pub sentence: String,
    /// Absent for a line that only states a fact.
    pub holds: Option<bool>,
    pub premises: Vec<Derivation>,
    /// Present if the premises are yet to be worked out: the key with which to ask for them.
    pub more: Option<u32>,
}

/// One kind of value, cut into cells that are each wholly inside or outside two sets.
#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
pub struct Picture {
    pub title: String,
    pub columns: Axis,
    /// Absent for a line.
    pub rows: Option<Axis>,
    /// The two sets, as unions of rectangles.
    pub left: Vec<Rectangle>,
    pub right: Vec<Rectangle>,
    /// What to call the first set, the second, and the cells that are in the first alone.
    pub legend: [String; 3],
    /// The witness, with its column and row.
    pub witness: Option<(String, usize, usize)>,
}

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Axis {
    pub name: String,
    pub labels: Vec<String>,
}

/// The cells in any of these columns and any of these rows. A line has the one row 0.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Rectangle {
    pub columns: Vec<usize>,
    pub rows: Vec<usize>,
}

/// What an editor can show for a place in the source.
#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
pub struct Hover {
    pub span: Span,
    /// Each type that it has, after the circumstance in which it has it, which may be empty.
    pub types: Vec<(String, String)>,
    pub definition: Option<Span>,
    /// The labels that may follow it after a dot.
    pub fields: Vec<String>,
}
