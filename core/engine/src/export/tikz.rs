//! The pictures and drawings of an explanation as TikZ, scaled down where the page is narrower.
//!
//! Lengths are the pixels of a `Drawing`, from the top left.

use super::tex::{self, PAGE_COLUMNS};
use setwise_report::{Drawing, Picture, Rectangle, Section, Stroke, Tone};

const POINTS_IN_A_COLUMN: f32 = 5.25;
const ROW: f32 = 40.0;
const LEFT: &str = "fill=blue!18";
const RIGHT: &str = "draw=green!45!black, thick, rounded corners=2pt";
const LEFT_ONLY: &str = "fill=red!25";

fn width_of(text: &str) -> f32 {
    tex::columns(text) * Drawing::CHARACTER_WIDTH
}

#[derive(Default)]
struct Canvas {
    commands: String,
    width: f32,
}

impl Canvas {
    fn rectangle(&mut self, style: &str, [left, top]: [f32; 2], [right, bottom]: [f32; 2]) {
        self.width = self.width.max(right);
        self.commands += &format!(
            "  \\path[{style}] ({left:.1},{top:.1}) rectangle ({right:.1},{bottom:.1});\n"
        );
    }

    /// `code` is LaTeX already.
    fn text(&mut self, style: &str, [x, y]: [f32; 2], code: &str) {
        self.commands += &format!("  \\node[{style}] at ({x:.1},{y:.1}) {{{code}}};\n");
    }

    fn finish(self, title: &str) -> String {
        let scale = (PAGE_COLUMNS * Drawing::CHARACTER_WIDTH / self.width).min(1.0);
        let unit = scale * POINTS_IN_A_COLUMN / Drawing::CHARACTER_WIDTH;
        let title = title.split_whitespace().collect::<Vec<_>>().join(" ");
        let nodes = format!(
            "every node/.style={{inner sep=0, scale={scale:.3}, font=\\fontsize{{10}}{{12}}\\selectfont}}"
        );
        format!(
            "% {title}\n\\begin{{center}}\n\\begin{{tikzpicture}}[x={unit:.4}pt, y=-{unit:.4}pt, {nodes}]\n{}\\end{{tikzpicture}}\n\\end{{center}}\n",
            self.commands
        )
    }
}

fn drawing(drawing: &Drawing) -> String {
    let colour = |tone: &Tone| match tone {
        Tone::Plain => "black!70",
        Tone::Lit => "blue!75!black, very thick",
        Tone::Fault => "red!70!black, very thick",
    };
    let mut canvas = Canvas {
        width: drawing.width,
        ..Canvas::default()
    };
    for stroke in &drawing.strokes {
        match stroke {
            Stroke::Line { points, tone } => {
                let points: Vec<String> = points
                    .iter()
                    .map(|[x, y]| format!("({x:.1},{y:.1})"))
                    .collect();
                canvas.commands +=
                    &format!("  \\draw[{}] {};\n", colour(tone), points.join(" -- "));
            }
            Stroke::Box {
                x,
                y,
                width,
                height,
                text,
                tone,
            } => {
                canvas.rectangle(
                    &format!("{}, draw, fill=white, rounded corners=2pt", colour(tone)),
                    [*x, *y],
                    [x + width, y + height],
                );
                canvas.text("", [x + width / 2.0, y + height / 2.0], &tex::source(text));
            }
            Stroke::Frame {
                x,
                y,
                width,
                height,
                tone,
            } => {
                canvas.rectangle(
                    &format!("{}, draw, dashed, thin", colour(tone)),
                    [*x, *y],
                    [x + width, y + height],
                );
            }
            Stroke::Label { x, y, text, tone } => {
                canvas.width = canvas.width.max(x + width_of(text));
                canvas.text(
                    &format!("{}, anchor=west", colour(tone)),
                    [*x, *y],
                    &tex::source(text),
                );
            }
        }
    }
    canvas.finish(&drawing.title)
}

/// Neighbouring indices as ranges.
fn runs(indices: &[usize]) -> impl Iterator<Item = std::ops::Range<usize>> {
    indices
        .chunk_by(|one, next| one + 1 == *next)
        .map(|run| run[0]..run[0] + run.len())
}

fn picture(picture: &Picture) -> String {
    let row_labels = picture.rows.as_ref().map_or(&[][..], |rows| &rows.labels);
    let row_count = row_labels.len().max(1);
    let mut edges = vec![
        row_labels
            .iter()
            .map(|label| width_of(label) + 28.0)
            .fold(0.0, f32::max),
    ];
    for (column, label) in picture.columns.labels.iter().enumerate() {
        let witness = picture
            .witness
            .iter()
            .filter(|(_, at, _)| *at == column)
            .map(|(text, ..)| width_of(text));
        edges.push(edges[column] + witness.fold(width_of(label), f32::max).max(28.0) + 16.0);
    }
    // Rows count upwards, as on a graph.
    let level = |row: usize| (row_count - row) as f32 * ROW;
    let middle = |column: usize, row: usize| {
        [
            f32::midpoint(edges[column], edges[column + 1]),
            level(row) - ROW / 2.0,
        ]
    };
    let covers = |areas: &[Rectangle], column, row| {
        areas
            .iter()
            .any(|area| area.columns.contains(&column) && area.rows.contains(&row))
    };
    let mut canvas = Canvas::default();
    let mut has_gap = false;
    for (column, label) in picture.columns.labels.iter().enumerate() {
        for row in 0..row_count {
            let fill = match (
                covers(&picture.left, column, row),
                covers(&picture.right, column, row),
            ) {
                (true, true) => LEFT,
                (true, false) => LEFT_ONLY,
                (false, _) => "fill=white",
            };
            has_gap |= fill == LEFT_ONLY;
            canvas.rectangle(
                &format!("{fill}, draw=black!30"),
                [edges[column], level(row + 1)],
                [edges[column + 1], level(row)],
            );
        }
        canvas.text(
            "",
            [middle(column, 0)[0], level(0) + 12.0],
            &tex::source(label),
        );
    }
    for (index, area) in picture.right.iter().enumerate() {
        let inset = 3.0 + 3.5 * (index % 3) as f32;
        let style = format!("{RIGHT}, {}", ["solid", "dashed", "dotted"][index % 3]);
        for columns in runs(&area.columns) {
            for rows in runs(&area.rows) {
                canvas.rectangle(
                    &style,
                    [edges[columns.start] + inset, level(rows.end) + inset],
                    [edges[columns.end] - inset, level(rows.start) - inset],
                );
            }
        }
    }
    for (row, label) in row_labels.iter().enumerate() {
        canvas.text(
            "anchor=east",
            [edges[0] - 8.0, middle(0, row)[1]],
            &tex::source(label),
        );
    }
    if let Some((text, column, row)) = &picture.witness {
        canvas.text("red!70!black", middle(*column, *row), &tex::source(text));
    }
    canvas.text(
        "black!70",
        [
            f32::midpoint(edges[0], edges[edges.len() - 1]),
            level(0) + 30.0,
        ],
        &tex::label(&picture.columns.name),
    );
    if let Some(rows) = &picture.rows {
        canvas.text(
            "black!70, rotate=90",
            [6.0, level(0) / 2.0],
            &tex::label(&rows.name),
        );
    }
    let entries = picture
        .legend
        .iter()
        .zip([LEFT, RIGHT, LEFT_ONLY])
        .take(if has_gap { 3 } else { 2 });
    for (index, (label, style)) in entries.enumerate() {
        let top = level(0) + 44.0 + 18.0 * index as f32;
        canvas.rectangle(style, [0.0, top], [18.0, top + 12.0]);
        canvas.text(
            "black!70, anchor=west",
            [24.0, top + 6.0],
            &tex::label(label),
        );
    }
    canvas.finish(&picture.title)
}

pub(crate) fn export_pictures(sections: &[Section]) -> String {
    let figures = sections.iter().flat_map(|section| {
        section
            .pictures
            .iter()
            .map(picture)
            .chain(section.drawings.iter().map(drawing))
    });
    figures.collect()
}
