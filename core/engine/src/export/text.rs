//! Traces and explanations as plain text.

use super::Proof;
use setwise_report::{Cell, Derivation, Section, Step, Table};

pub(super) fn steps(start: &str, type_: Option<&str>, steps: &[Step], is_whole: bool) -> String {
    let typed = |term: &str, type_: Option<&str>| {
        let separator = if term.contains('\n') || term.len() > 60 {
            "\n  : "
        } else {
            "  :  "
        };
        format!(
            "    {}\n",
            [term]
                .into_iter()
                .chain(type_)
                .collect::<Vec<_>>()
                .join(separator)
                .replace('\n', "\n    ")
        )
    };
    let mut text = typed(start, type_);
    let mut earlier: &[Cell] = &[];
    for step in steps {
        text += &format!(
            "→ ({}) {}\n{}",
            step.rule,
            step.reason,
            typed(&step.term, step.type_.as_deref())
        );
        let cells = step.store.as_deref().unwrap_or_default();
        let is_unchanged = |cell: &Cell| {
            earlier
                .iter()
                .any(|old| old.name == cell.name && old.content == cell.content)
        };
        for cell in cells.iter().filter(|cell| !is_unchanged(cell)) {
            text += &format!("      {} ↦ {}\n", cell.name, cell.content);
        }
        earlier = cells;
        text.extend(
            step.output
                .iter()
                .map(|output| format!("      prints {output:?}\n")),
        );
    }
    text + if is_whole { "" } else { "…\n" }
}

fn outline(node: &Derivation, depth: usize, text: &mut String) {
    let margin = "  ".repeat(depth);
    let mark = node
        .holds
        .map_or('•', |holds| if holds { '✓' } else { '✗' });
    let rule = if node.rule.is_empty() {
        String::new()
    } else {
        format!("   ({})", node.rule)
    };
    *text += &format!("{margin}{mark} {}{rule}\n", node.judgement);
    if !node.sentence.is_empty() {
        *text += &format!("{margin}  {}\n", node.sentence);
    }
    node.premises
        .iter()
        .for_each(|premise| outline(premise, depth + 1, text));
    if node.more.is_some() {
        *text += &format!("{margin}  …\n");
    }
}

fn table(table: &Table) -> String {
    let mut lines = vec![(' ', table.columns.clone())];
    for row in &table.rows {
        let mark = row.holds.map_or(' ', |holds| if holds { '✓' } else { '✗' });
        lines.push((
            mark,
            row.cells
                .iter()
                .map(|cell| cell.replace(['‘', '’'], ""))
                .collect(),
        ));
    }
    let width_of = |column: usize| {
        lines
            .iter()
            .map(|(_, cells)| cells[column].chars().count())
            .fold(0, usize::max)
    };
    let widths: Vec<usize> = (0..table.columns.len()).map(width_of).collect();
    let mut text = String::new();
    for (mark, cells) in &lines {
        let padded: Vec<String> = cells
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("{cell:width$}"))
            .collect();
        text += format!("  {mark} {}", padded.join("   ")).trim_end();
        text.push('\n');
    }
    text
}

pub(super) fn section(section: &Section, proof: Proof) -> String {
    let mut text = format!("{}\n", section.heading);
    if !section.reason.is_empty() {
        text += &format!("{}\n", section.reason);
    }
    text.extend(section.tables.iter().map(table));
    for derivation in proof.of(section) {
        outline(derivation, 0, &mut text);
    }
    text.extend(
        proof
            .references(section)
            .iter()
            .map(|reference| format!("{reference}\n")),
    );
    text
}
