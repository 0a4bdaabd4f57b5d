//! Regular expressions as railway tracks, with the way that one sequence takes along them.
//!
//! `route` finds that way, and `layout` draws the tracks.

mod layout;
mod route;

use crate::problem::Fallible;
use setwise_report::Drawing;
use setwise_types::{Type, Types};

/// A larger expression is not drawn.
const MOST_ITEMS: usize = 60;

pub(super) enum Track {
    Item {
        label: String,
        accepts: Type,
    },
    Chain(Vec<Track>),
    /// The first that fits is taken.
    Choice(Vec<Track>),
    Repeat {
        body: Box<Track>,
        may_skip: bool,
        may_loop: bool,
        is_lazy: bool,
    },
    /// What passes through it is captured under this name.
    Capture {
        name: String,
        body: Box<Track>,
    },
}

pub(super) struct Lane {
    pub(super) name: String,
    pub(super) track: Track,
}

impl Track {
    fn item_count(&self) -> usize {
        match self {
            Self::Item { .. } => 1,
            Self::Chain(members) | Self::Choice(members) => {
                members.iter().map(Self::item_count).sum()
            }
            Self::Repeat { body, .. } | Self::Capture { body, .. } => body.item_count(),
        }
    }
}

/// The lanes one above another. `items` are the types of the single items of a sequence to follow.
pub(super) fn draw(
    types: &mut Types,
    lanes: &[Lane],
    items: Option<&[Type]>,
) -> Fallible<Option<Drawing>> {
    if lanes
        .iter()
        .any(|lane| lane.track.item_count() > MOST_ITEMS)
    {
        return Ok(None);
    }
    let mut drawing = Drawing::default();
    for lane in lanes {
        let route = items
            .map(|items| route::find(types, &lane.track, items))
            .transpose()?;
        layout::add_lane(&mut drawing, lane, route.as_ref());
    }
    Ok(Some(drawing))
}
