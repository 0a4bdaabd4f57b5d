//! Tables, and drawings that are laid out already, so that a page and TikZ show the same.

use serde::Serialize;

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Table {
    pub title: String,
    pub columns: Vec<String>,
    pub rows: Vec<TableRow>,
}

#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
pub struct TableRow {
    /// Text between ‘ and ’ is source.
    pub cells: Vec<String>,
    /// Absent for a row that is not judged.
    pub holds: Option<bool>,
}

/// Lengths are in pixels, from the top left, for text in a fixed-width font of 12.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Drawing {
    pub title: String,
    /// What it shows, in words. Text between ‘ and ’ is source.
    pub caption: String,
    pub width: f32,
    pub height: f32,
    pub strokes: Vec<Stroke>,
}

impl Drawing {
    pub const CHARACTER_WIDTH: f32 = 7.3;
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(tag = "form", rename_all = "lowercase")]
pub enum Stroke {
    Line {
        points: Vec<[f32; 2]>,
        tone: Tone,
    },
    /// The text is centred in it.
    Box {
        x: f32,
        y: f32,
        width: f32,
        height: f32,
        text: String,
        tone: Tone,
    },
    /// A dashed outline around other strokes.
    Frame {
        x: f32,
        y: f32,
        width: f32,
        height: f32,
        tone: Tone,
    },
    /// It starts at `x`, and is centred on `y`.
    Label {
        x: f32,
        y: f32,
        text: String,
        tone: Tone,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Tone {
    Plain,
    /// On the path of the witness or the sample.
    Lit,
    /// Where that path cannot go on.
    Fault,
}
