//! Traces and explanations as LaTeX that fits the page of a plain `article`.
//!
//! Terms are wrapped. Where premises would make a tree too wide or too tall, the largest is replaced by a
//! name, and follows as a display of its own, so that the page can break between the two.

use super::Proof;
use super::tex::{self, PAGE_COLUMNS, columns, wrap};
use setwise_report::{Derivation, Section, Step, Table};

/// Widths are in columns, as in `tex`.
const SMALL_LETTER: f32 = 0.8;
const LONGEST_RULE_LINE: f32 = 14.0;
const GAP: f32 = 4.0;
const NAME: f32 = 4.0;
/// What is left for a tree beside `D =`.
const TREE_COLUMNS: f32 = PAGE_COLUMNS - NAME - 3.0;
const TALLEST_TREE: usize = 14;
const NAMES_IN_A_ROW: usize = 5;
/// TeX holds a whole alignment in memory.
const ROWS_IN_A_DISPLAY: usize = 200;

/// A formula and the room that it takes.
struct Block {
    code: String,
    width: f32,
    lines: usize,
}

fn stack(lines: &[String], alignment: char) -> String {
    match lines {
        [only] => only.clone(),
        _ => format!(
            "\\begin{{array}}{{@{{}}{alignment}@{{}}}}{}\\end{{array}}",
            lines.join(" \\\\\n")
        ),
    }
}

fn widest(lines: &[String]) -> f32 {
    lines.iter().map(|line| columns(line)).fold(0.0, f32::max)
}

fn rule_label(rule: &str) -> Block {
    let lines = wrap(rule, LONGEST_RULE_LINE);
    let labels: Vec<String> = lines.iter().map(|line| tex::label(line)).collect();
    Block {
        code: format!("\\substack{{{}}}", labels.join(r" \\ ")),
        width: widest(&lines) * SMALL_LETTER + 1.0,
        lines: lines.len(),
    }
}

pub(super) fn steps(start: &str, type_: Option<&str>, steps: &[Step], is_whole: bool) -> String {
    let labels: Vec<Block> = steps.iter().map(|step| rule_label(&step.rule)).collect();
    let room = PAGE_COLUMNS - labels.iter().map(|label| label.width).fold(0.0, f32::max) - 6.0;
    let mut rows = Vec::new();
    let mut add = |arrow: &str, text: &str| {
        for (index, line) in wrap(text, room).iter().enumerate() {
            let lead = if index == 0 {
                format!("{arrow} &")
            } else {
                r"& \quad".to_owned()
            };
            rows.push(format!("  {lead} {} &", tex::source(line)));
        }
    };
    let typed = |term: &str, type_: Option<&str>| {
        type_.map_or(term.to_owned(), |type_| format!("{term} : {type_}"))
    };
    add("", &typed(start, type_));
    for (step, label) in steps.iter().zip(&labels) {
        add(
            &format!("\\xrightarrow{{{}}}\\;", label.code),
            &typed(&step.term, step.type_.as_deref()),
        );
    }
    rows.extend((!is_whole).then(|| r"  & \vdots &".to_owned()));
    let displays = rows.chunks(ROWS_IN_A_DISPLAY).map(|rows| {
        format!(
            "\\begin{{flalign*}}\n{}\n\\end{{flalign*}}\n",
            rows.join(" \\\\\n")
        )
    });
    format!(
        "\\begingroup\\allowdisplaybreaks\n{}\\endgroup\n",
        displays.collect::<String>()
    )
}

/// The trees that have been given a name, in the order of their numbers.
#[derive(Default)]
struct Named(Vec<Block>);

impl Named {
    fn name(number: usize) -> String {
        format!("\\mathcal{{D}}_{{{number}}}")
    }

    /// Leaves a name in the place of a tree.
    fn set_aside(&mut self, tree: &mut Block) {
        let name = Block {
            code: Self::name(self.0.len() + 1),
            width: NAME,
            lines: 1,
        };
        self.0.push(std::mem::replace(tree, name));
    }

    fn premises(&mut self, nodes: &[Derivation], room: f32) -> Block {
        let mut trees: Vec<Block> = nodes.iter().map(|node| self.tree(node)).collect();
        for tree in trees.iter_mut().filter(|tree| tree.lines > TALLEST_TREE) {
            self.set_aside(tree);
        }
        let width = |trees: &[Block]| trees.iter().map(|tree| tree.width + GAP).sum::<f32>() - GAP;
        let mut is_to_be_named = vec![false; trees.len()];
        let mut by_width: Vec<usize> = (0..trees.len()).collect();
        by_width.sort_by(|&one, &other| trees[other].width.total_cmp(&trees[one].width));
        let mut excess = width(&trees) - room;
        for index in by_width {
            if excess > 0.0 && trees[index].width > NAME {
                is_to_be_named[index] = true;
                excess -= trees[index].width - NAME;
            }
        }
        for (tree, _) in trees
            .iter_mut()
            .zip(is_to_be_named)
            .filter(|(_, is_named)| *is_named)
        {
            self.set_aside(tree);
        }
        let in_a_row = if excess > 0.0 {
            NAMES_IN_A_ROW
        } else {
            trees.len().max(1)
        };
        let row = |trees: &[Block]| {
            trees
                .iter()
                .map(|tree| tree.code.as_str())
                .collect::<Vec<_>>()
                .join(" \\qquad\n")
        };
        let rows: Vec<String> = trees.chunks(in_a_row).map(row).collect();
        Block {
            code: if rows.is_empty() {
                String::new()
            } else {
                stack(&rows, 'c')
            },
            width: trees.chunks(in_a_row).map(width).fold(0.0, f32::max),
            lines: rows.len() * trees.iter().map(|tree| tree.lines).fold(0, usize::max),
        }
    }

    fn tree(&mut self, node: &Derivation) -> Block {
        let label = rule_label(&match (node.rule.as_str(), node.holds) {
            ("", Some(false)) => "(fails)".to_owned(),
            ("", Some(true) | None) => String::new(),
            (rule, Some(false)) => format!("({rule}, fails)"),
            (rule, Some(true) | None) => format!("({rule})"),
        });
        let room = TREE_COLUMNS - label.width - 1.0;
        let lines = wrap(&node.judgement, room);
        let above = match node.more {
            Some(_) => Block {
                code: r"\vdots".to_owned(),
                width: 1.0,
                lines: 1,
            },
            None => self.premises(&node.premises, room),
        };
        let below: Vec<String> = lines.iter().map(|line| tex::source(line)).collect();
        Block {
            code: format!(
                "\\dfrac{{{}}}\n{{{}}}\\,{}",
                above.code,
                stack(&below, 'l'),
                label.code
            ),
            width: above.width.max(widest(&lines)) + label.width + 1.0,
            lines: above.lines + lines.len().max(label.lines),
        }
    }
}

fn paragraph(text: &str) -> String {
    format!(
        "\\begin{{flushleft}}\n{}\n\\end{{flushleft}}\n",
        tex::prose(text)
    )
}

fn table(table: &Table) -> String {
    let count = table.columns.len();
    let column = format!("p{{\\dimexpr(\\linewidth-1em)/{count}-2\\tabcolsep\\relax}}");
    let row = |mark: &str, cells: &[String]| {
        let cells: Vec<String> = cells
            .iter()
            .map(|cell| format!("\\raggedright{{}}{}", tex::prose(cell)))
            .collect();
        format!("{mark} & {} \\tabularnewline\n", cells.join(" & "))
    };
    let mut text = format!(
        "\\begin{{flushleft}}\\small\n\\begin{{tabular}}{{@{{}}c@{{}}*{{{count}}}{{{column}}}}}\n"
    );
    text += &row("", &table.columns);
    text += "\\hline\n";
    for line in &table.rows {
        let mark = line.holds.map_or(
            "",
            |holds| if holds { r"$\checkmark$" } else { r"$\times$" },
        );
        text += &row(mark, &line.cells);
    }
    text + "\\end{tabular}\n\\end{flushleft}\n"
}

pub(super) fn section(section: &Section, proof: Proof) -> String {
    let mut text = format!("% {}\n", section.heading);
    if !section.reason.is_empty() {
        text += &paragraph(&section.reason);
    }
    text.extend(section.tables.iter().map(table));
    let mut named = Named::default();
    for derivation in proof.of(section) {
        let known = named.0.len();
        text += &format!("\\[\n{}\n\\]\n", named.tree(derivation).code);
        for (index, tree) in named.0.iter().enumerate().skip(known) {
            text += &format!("\\[\n{} = {}\n\\]\n", Named::name(index + 1), tree.code);
        }
    }
    text.extend(
        proof
            .references(section)
            .iter()
            .map(|reference| paragraph(reference)),
    );
    text
}
