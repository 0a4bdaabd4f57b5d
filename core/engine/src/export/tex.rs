//! Any text as something that pdfLaTeX sets as it stands, and how much room that takes.
//!
//! Widths are in columns: the width of a typewriter letter, which is 5.25 pt in a 10 pt document.

/// The text of an `article` is 62 to 65 columns wide, depending on its font size.
pub(super) const PAGE_COLUMNS: f32 = 61.0;
/// A word of prose may break after so many characters.
const LONGEST_WORD: usize = 8;

/// The signs that judgements use, which a text font lacks.
const SIGNS: [(char, &str); 40] = [
    ('✓', r"\checkmark"),
    ('✗', r"\times"),
    ('↳', r"\hookrightarrow"),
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

#[derive(Clone, Copy, PartialEq)]
enum Font {
    Typewriter,
    Proportional,
}

fn sign(character: char) -> Option<&'static str> {
    SIGNS
        .iter()
        .find(|(own, _)| *own == character)
        .map(|(_, command)| *command)
}

/// The fonts that every installation has know ASCII, and most accented letters of Latin-1.
fn is_in_font(character: char) -> bool {
    matches!(character, ' '..='~')
        || (matches!(character, 'À'..='ÿ') && !"ÐðÞþ".contains(character))
}

fn escape(text: &str, font: Font) -> String {
    let mut result = String::new();
    for character in text.chars() {
        match character {
            '\\' => result += r"\textbackslash{}",
            '~' => result += r"\textasciitilde{}",
            '^' => result += r"\textasciicircum{}",
            '`' => result += r"\textasciigrave{}",
            '\'' if font == Font::Typewriter => result += r"\textquotesingle{}",
            '<' if font == Font::Proportional => result += r"\textless{}",
            '>' if font == Font::Proportional => result += r"\textgreater{}",
            '|' if font == Font::Proportional => result += r"\textbar{}",
            '{' | '}' | '_' | '&' | '%' | '#' | '$' => result.extend(['\\', character]),
            // Doubled, these would become a dash or a quotation mark.
            '-' | '<' | '>' | ',' if result.ends_with(character) => {
                result.extend(['{', '}', character])
            }
            // TeX widens a plain space after a full stop or a colon.
            ' ' if font == Font::Typewriter && result.ends_with(['.', ':', ';', '?', '!']) => {
                result += r"\ "
            }
            '₀'..='₉' => result += &format!("${{}}_{}$", u32::from(character) - 0x2080),
            '‘' | '’' => result.push(character),
            _ if let Some(command) = sign(character) => result += &format!("${{{command}}}$"),
            _ if is_in_font(character) => result.push(character),
            _ => result += &format!("[U+{:04X}]", u32::from(character)),
        }
    }
    result
}

fn character_columns(character: char) -> f32 {
    match character {
        '→' | '↦' | '⇒' | '↳' | '…' => 2.2,
        '₀'..='₉' | '‘' | '’' => 1.0,
        _ if sign(character).is_some() => 1.5,
        _ if is_in_font(character) => 1.0,
        _ => 9.0,
    }
}

pub(super) fn columns(text: &str) -> f32 {
    text.chars().map(character_columns).sum()
}

/// The text in lines no wider than `most`. A line breaks at a space, unless one word is too long.
pub(super) fn wrap(text: &str, most: f32) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    for word in text.split_whitespace() {
        if !line.is_empty() && columns(&line) + 1.0 + columns(word) > most {
            lines.push(std::mem::take(&mut line));
        }
        line.extend((!line.is_empty()).then_some(' '));
        for character in word.chars() {
            if !line.is_empty() && columns(&line) + character_columns(character) > most {
                lines.push(std::mem::take(&mut line));
            }
            line.push(character);
        }
    }
    lines.push(line);
    lines
}

/// One line of source.
pub(super) fn source(text: &str) -> String {
    format!("\\texttt{{{}}}", escape(text, Font::Typewriter))
}

/// One line of a name or a label.
pub(super) fn label(text: &str) -> String {
    format!("\\textsf{{{}}}", escape(text, Font::Proportional))
}

/// Running text, for a ragged paragraph. What stands between ‘ and ’ is source, and may break anywhere.
pub(super) fn prose(text: &str) -> String {
    let mut result = String::new();
    for (index, part) in text.split(['‘', '’']).enumerate() {
        if index % 2 == 0 {
            result += &escape(part, Font::Proportional);
            continue;
        }
        let breakable = |word: &str| {
            let pieces: Vec<String> = wrap(word, LONGEST_WORD as f32)
                .iter()
                .map(|piece| escape(piece, Font::Typewriter))
                .collect();
            pieces.join(r"\allowbreak{}")
        };
        let words: Vec<String> = part.split_whitespace().map(breakable).collect();
        result += &format!("\\texttt{{{}}}", words.join(r"\ "));
    }
    result
}
