//! Lays a track out from left to right. A way past a repetition goes above it, and a way back below.

use super::route::{Rail, Route};
use super::{Lane, Track};
use setwise_report::{Drawing, Stroke, Tone};

const BOX_HEIGHT: f32 = 24.0;
/// Between two parts, and between a part and a rail that passes it.
const GAP: f32 = 12.0;
const MARGIN: f32 = 8.0;
const LABEL_HEIGHT: f32 = 16.0;

/// How far a track reaches from where its rail enters it.
#[derive(Clone, Copy, Default)]
struct Extent {
    width: f32,
    above: f32,
    below: f32,
}

fn text_width(text: &str) -> f32 {
    text.chars().count() as f32 * Drawing::CHARACTER_WIDTH
}

fn extent(track: &Track) -> Extent {
    match track {
        Track::Item { label, .. } => Extent {
            width: text_width(label) + GAP,
            above: BOX_HEIGHT / 2.0,
            below: BOX_HEIGHT / 2.0,
        },
        Track::Chain(members) => members
            .iter()
            .map(extent)
            .fold(
                Extent {
                    width: -GAP,
                    ..Extent::default()
                },
                |all, own| Extent {
                    width: all.width + GAP + own.width,
                    above: all.above.max(own.above),
                    below: all.below.max(own.below),
                },
            )
            .at_least(GAP),
        Track::Choice(members) => {
            let extents: Vec<Extent> = members.iter().map(extent).collect();
            let above = extents.first().map_or(0.0, |first| first.above);
            let height: f32 = extents.iter().map(|own| own.above + own.below + GAP).sum();
            let widest = extents.iter().map(|own| own.width).fold(0.0, f32::max);
            Extent {
                width: widest + 4.0 * GAP,
                above,
                below: height - GAP - above,
            }
        }
        Track::Repeat {
            body,
            may_skip,
            may_loop,
            ..
        } => {
            let inner = extent(body);
            let room = |is_needed: bool| if is_needed { GAP } else { 0.0 };
            Extent {
                width: inner.width + 4.0 * GAP,
                above: inner.above + room(*may_skip),
                below: inner.below + room(*may_loop),
            }
        }
        Track::Capture { name, body } => {
            let inner = extent(body);
            Extent {
                width: inner.width.max(text_width(name)) + GAP,
                above: inner.above + LABEL_HEIGHT + GAP / 2.0,
                below: inner.below + GAP / 2.0,
            }
        }
    }
}

impl Extent {
    fn at_least(self, width: f32) -> Self {
        Self {
            width: self.width.max(width),
            ..self
        }
    }
}

struct Painter<'a> {
    strokes: Vec<Stroke>,
    route: Option<&'a Route>,
}

/// Adds a lane below those that the drawing has.
pub(super) fn add_lane(drawing: &mut Drawing, lane: &Lane, route: Option<&Route>) {
    let whole = extent(&lane.track);
    let top = drawing.height + MARGIN;
    let y = top + LABEL_HEIGHT + whole.above.max(BOX_HEIGHT / 2.0);
    let start = MARGIN + 2.0 * GAP;
    let end = start + whole.width + 2.0 * GAP;
    let mut painter = Painter {
        strokes: Vec::new(),
        route,
    };
    painter.strokes.push(Stroke::Label {
        x: MARGIN,
        y: top + LABEL_HEIGHT / 4.0,
        text: lane.name.clone(),
        tone: Tone::Plain,
    });
    painter.line(vec![[MARGIN, y - 6.0], [MARGIN, y + 6.0]], route.is_some());
    painter.line(vec![[MARGIN, y], [start, y]], route.is_some());
    painter.track(&lane.track, start, y);
    painter.line(
        vec![[start + whole.width, y], [end, y]],
        painter.takes(Rail::OutOf(&lane.track)),
    );
    let (text, tone) = match route {
        Some(Route {
            is_complete: true, ..
        }) => ("end ✓", Tone::Lit),
        Some(Route {
            is_blocked_at_end: true,
            ..
        }) => ("end ✗", Tone::Fault),
        Some(_) | None => ("end", Tone::Plain),
    };
    let width = text_width(text) + GAP;
    painter.strokes.push(Stroke::Box {
        x: end,
        y: y - BOX_HEIGHT / 2.0,
        width,
        height: BOX_HEIGHT,
        text: text.to_owned(),
        tone,
    });
    // The route is drawn over the rails that it shares a stretch with.
    painter.strokes.sort_by_key(|stroke| {
        !matches!(
            stroke,
            Stroke::Line {
                tone: Tone::Plain,
                ..
            }
        )
    });
    drawing.strokes.extend(painter.strokes);
    drawing.width = drawing
        .width
        .max(end + width + MARGIN)
        .max(text_width(&lane.name) + 2.0 * MARGIN);
    drawing.height = y + whole.below.max(BOX_HEIGHT / 2.0) + MARGIN;
}

impl Painter<'_> {
    fn takes(&self, rail: Rail) -> bool {
        self.route.is_some_and(|route| route.rails.contains(&rail))
    }

    fn line(&mut self, points: Vec<[f32; 2]>, is_lit: bool) {
        self.strokes.push(Stroke::Line {
            points,
            tone: if is_lit { Tone::Lit } else { Tone::Plain },
        });
    }

    /// The head of an arrow at a point, towards the right if `direction` is 1 and the left if -1.
    fn arrow(&mut self, [x, y]: [f32; 2], direction: f32, is_lit: bool) {
        self.line(
            vec![
                [x - 5.0 * direction, y - 4.0],
                [x, y],
                [x - 5.0 * direction, y + 4.0],
            ],
            is_lit,
        );
    }

    /// Draws a track whose rail enters at `x` and `y`.
    fn track(&mut self, track: &Track, x: f32, y: f32) {
        let own = extent(track);
        let end = x + own.width;
        match track {
            Track::Item { label, .. } => {
                let is_blocked = self
                    .route
                    .is_some_and(|route| route.blocked.contains(&std::ptr::from_ref(track)));
                let tone = if is_blocked {
                    Tone::Fault
                } else if self.takes(Rail::Into(track)) {
                    Tone::Lit
                } else {
                    Tone::Plain
                };
                self.strokes.push(Stroke::Box {
                    x,
                    y: y - own.above,
                    width: own.width,
                    height: BOX_HEIGHT,
                    text: label.clone(),
                    tone,
                });
                if is_blocked {
                    self.strokes.push(Stroke::Label {
                        x: x - GAP + 2.0,
                        y: y - 9.0,
                        text: "✗".to_owned(),
                        tone,
                    });
                }
            }
            Track::Chain(members) if members.is_empty() => {
                self.line(vec![[x, y], [end, y]], self.takes(Rail::Into(track)))
            }
            Track::Chain(members) => {
                let mut next = x;
                for (index, member) in members.iter().enumerate() {
                    if index > 0 {
                        self.line(
                            vec![[next - GAP, y], [next, y]],
                            self.takes(Rail::OutOf(&members[index - 1])),
                        );
                    }
                    self.track(member, next, y);
                    next += extent(member).width + GAP;
                }
            }
            Track::Choice(members) => {
                let mut top = y - own.above;
                for member in members {
                    let inner = extent(member);
                    let level = top + inner.above;
                    self.line(
                        vec![
                            [x, y],
                            [x + GAP, y],
                            [x + GAP, level],
                            [x + 2.0 * GAP, level],
                        ],
                        self.takes(Rail::Into(member)),
                    );
                    self.track(member, x + 2.0 * GAP, level);
                    let exit = vec![
                        [x + 2.0 * GAP + inner.width, level],
                        [end - GAP, level],
                        [end - GAP, y],
                        [end, y],
                    ];
                    self.line(exit, self.takes(Rail::OutOf(member)));
                    top = level + inner.below + GAP;
                }
            }
            Track::Repeat {
                body,
                may_skip,
                may_loop,
                ..
            } => {
                let middle = x.midpoint(end);
                self.inside(body, [x, end], 2.0 * GAP, y);
                if *may_skip {
                    let level = y - own.above;
                    let is_lit = self.takes(Rail::Around(track));
                    let [up, down] = [x + GAP / 2.0, end - GAP / 2.0];
                    self.line(
                        vec![
                            [x, y],
                            [up, y],
                            [up, level],
                            [down, level],
                            [down, y],
                            [end, y],
                        ],
                        is_lit,
                    );
                    self.arrow([middle + 3.0, level], 1.0, is_lit);
                }
                if *may_loop {
                    let level = y + own.below;
                    let is_lit = self.takes(Rail::Again(track));
                    let [up, down] = [x + 1.25 * GAP, end - 1.25 * GAP];
                    self.line(vec![[down, y], [down, level], [up, level], [up, y]], is_lit);
                    self.arrow([middle - 3.0, level], -1.0, is_lit);
                }
            }
            Track::Capture { name, body } => {
                let tone = if self.takes(Rail::Into(body.as_ref())) {
                    Tone::Lit
                } else {
                    Tone::Plain
                };
                self.strokes.push(Stroke::Frame {
                    x,
                    y: y - own.above,
                    width: own.width,
                    height: own.above + own.below,
                    tone,
                });
                self.strokes.push(Stroke::Label {
                    x: x + GAP / 2.0,
                    y: y - own.above + LABEL_HEIGHT / 2.0 + 2.0,
                    text: name.clone(),
                    tone,
                });
                self.inside(body, [x, end], GAP / 2.0, y);
            }
        }
    }

    /// Draws a track a little way in from `start`, with the rails to it and on to `end`.
    fn inside(&mut self, body: &Track, [start, end]: [f32; 2], indent: f32, y: f32) {
        self.line(
            vec![[start, y], [start + indent, y]],
            self.takes(Rail::Into(body)),
        );
        self.track(body, start + indent, y);
        self.line(
            vec![[start + indent + extent(body).width, y], [end, y]],
            self.takes(Rail::OutOf(body)),
        );
    }
}
