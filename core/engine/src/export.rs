//! Traces and derivations as text, and as LaTeX that needs only amsmath and amssymb.
//!
//! Invariant: whatever came from a program is escaped, so it cannot act as a LaTeX command.

use setwise_report::{Derivation, Section, Step};

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Latex,
}

impl Format {
    pub fn latex_if(is_latex: bool) -> Self {
        if is_latex { Self::Latex } else { Self::Text }
    }

    /// TeX nests at most 255 groups, and a page is only so wide.
    pub(crate) fn most_nodes(self) -> usize {
        if self == Self::Latex { 50 } else { 500 }
    }
}

/// The signs that judgements use, which a text font lacks.
const SIGNS: [(char, &str); 37] = [
    ('≤', r"\leq"),
    ('≰', r"\nleq"),
    ('∅', r"\varnothing"),
    ('≠', r"\neq"),
    ('≃', r"\simeq"),
    ('⊢', r"\vdash"),
    ('⊆', r"\subseteq"),
    ('⊈', r"\nsubseteq"),
    ('∈', r"\in"),
    ('∉', r"\notin"),
    ('→', r"\to"),
    ('×', r"\times"),
    ('∧', r"\wedge"),
    ('∨', r"\vee"),
    ('¬', r"\neg"),
    ('…', r"\ldots"),
    ('↦', r"\mapsto"),
    ('λ', r"\lambda"),
    ('⟨', r"\langle"),
    ('⟩', r"\rangle"),
    ('⇒', r"\Rightarrow"),
    ('μ', r"\mu"),
    ('\u{303}', r"\llap{\~{}}"),
    ('ν', r"\nu"),
    ('Π', r"\Pi"),
    ('∀', r"\forall"),
    ('∃', r"\exists"),
    ('‖', r"\Vert"),
    ('·', r"\cdot"),
    ('÷', r"\div"),
    ('⊤', r"\top"),
    ('ℕ', r"\mathbb{N}"),
    ('⊓', r"\sqcap"),
    ('⊥', r"\bot"),
    ('β', r"\beta"),
    ('⟦', r"[\!["),
    ('⟧', r"]\!]"),
];

/// Text for math mode, in the font that `command` selects.
fn latex(command: &str, text: &str) -> String {
    let opening = format!("\\{command}{{");
    let mut result = opening.clone();
    for character in text
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .chars()
    {
        match character {
            '\\' => result += r"\textbackslash{}",
            '~' => result += r"\textasciitilde{}",
            '^' => result += r"\textasciicircum{}",
            '`' => result += r"\textasciigrave{}",
            '\'' => result += r"\textquotesingle{}",
            '{' | '}' | '_' | '&' | '%' | '#' | '$' => result.extend(['\\', character]),
            // Doubled, these would become a dash or a quotation mark.
            '-' | '<' | '>' | ',' if result.ends_with(character) => {
                result.extend(['{', '}', character])
            }
            _ if let Some((_, sign)) = SIGNS.iter().find(|sign| sign.0 == character) => {
                result.extend(["}{", sign, "}", &opening])
            }
            '₀'..='₉' => result += &format!("}}_{}{opening}", u32::from(character) - 0x2080),
            _ if character.is_control() => result.push('?'),
            _ => result.push(character),
        }
    }
    result + "}"
}

/// A term and the steps from it. `is_whole` is false if more steps follow.
pub(crate) fn export_steps(
    start: &str,
    type_: Option<&str>,
    steps: &[Step],
    is_whole: bool,
    format: Format,
) -> String {
    if format == Format::Latex {
        let typed = |term: &str, type_: Option<&str>| {
            latex("texttt", term)
                + &type_.map_or(String::new(), |type_| {
                    format!(" && : {}", latex("texttt", type_))
                })
        };
        let mut rows = vec![format!("  & {}", typed(start, type_))];
        rows.extend(steps.iter().map(|step| {
            format!(
                "  \\xrightarrow{{{}}}\\quad & {}",
                latex("textsf", &step.rule),
                typed(&step.term, step.type_.as_deref())
            )
        }));
        rows.extend((!is_whole).then(|| r"  & \vdots".to_owned()));
        return format!(
            "\\begin{{align*}}\n{}\n\\end{{align*}}\n",
            rows.join(" \\\\\n")
        );
    }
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
    for step in steps {
        text += &format!(
            "→ ({}) {}\n{}",
            step.rule,
            step.reason,
            typed(&step.term, step.type_.as_deref())
        );
        text.extend(
            step.store
                .iter()
                .flatten()
                .map(|cell| format!("      {} ↦ {}\n", cell.name, cell.content)),
        );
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

fn tree(node: &Derivation, depth: usize) -> String {
    let margin = "  ".repeat(depth);
    let premises: Vec<String> = node
        .premises
        .iter()
        .map(|premise| tree(premise, depth + 1))
        .collect();
    let above = match node.more {
        Some(_) => r"\vdots".to_owned(),
        None if premises.is_empty() => String::new(),
        None => format!("\n{}\n{margin}", premises.join(" \\qquad\n")),
    };
    let verdict = if node.holds == Some(false) {
        ", fails"
    } else {
        ""
    };
    format!(
        "{margin}\\dfrac{{{above}}}{{{}}}\\,{{\\scriptstyle{}}}",
        latex("texttt", &node.judgement),
        latex("textsf", &format!("({}{verdict})", node.rule))
    )
}

pub(crate) fn export_sections(sections: &[Section], format: Format) -> String {
    let mut text = String::new();
    for section in sections {
        text += &format!(
            "{}{}\n",
            if format == Format::Latex { "% " } else { "" },
            section.heading
        );
        for derivation in &section.derivations {
            match format {
                Format::Text => outline(derivation, 0, &mut text),
                Format::Latex => text += &format!("\\[\n{}\n\\]\n", tree(derivation, 0)),
            }
        }
    }
    text
}
