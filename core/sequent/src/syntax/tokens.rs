//! Source text as tokens. Each sign has one spelling here, however it was written.

use setwise_companion::{Fallible, Token, Tokens};

pub(super) const PHRASE_WORDS: &str =
    "calculus atom const coconst def pred theorem run eval machine cps";
const KEYWORDS: &str = "fun mu let in split dest as case of S wit prf fst snd inl inr exfalso catch throw subst rec fix cofix refl tt nat forall exists pi nu true false";
const SIGNS: &str = r"mu~ || :: := => -> /\ \/ ( ) [ ] { } < > | , . : ; = ~";
const ALIASES: &str = r"μ̃ mu~ μ~ mu~ μ mu λ fun ⟨ < ⟩ > ‖ || · :: → -> ∧ /\ ∨ \/ ¬ ~ ∀ forall ∃ exists Π pi ν nu ⊤ true ⊥ false ℕ nat ι₁ inl ι₂ inr π₁ fst π₂ snd";

pub(crate) fn keywords() -> impl Iterator<Item = &'static str> {
    PHRASE_WORDS.split(' ').chain(KEYWORDS.split(' '))
}

fn first_token<'a>(text: &'a str, signs: &[(&str, &'static str)]) -> (Token<'a>, usize) {
    if let Some((spelling, sign)) = signs.iter().find(|sign| text.starts_with(sign.0)) {
        return (Token::Sign(sign), spelling.len());
    }
    let word = &text[..text
        .find(|next: char| !next.is_alphanumeric() && !matches!(next, '_' | '\''))
        .unwrap_or(text.len())];
    let token = match keywords().find(|keyword| *keyword == word) {
        Some(keyword) => Token::Sign(keyword),
        None if word.is_empty() => return (Token::Unknown, text.ceil_char_boundary(1)),
        None if word.starts_with('\'') || word == "tp" => Token::Covariable(word),
        None if word.starts_with(|first: char| first.is_ascii_digit()) => Token::Number(word),
        None => Token::Name(word),
    };
    (token, word.len())
}

pub(super) fn read(text: &str, file: u32) -> Fallible<Tokens<'_>> {
    let aliases: Vec<&str> = ALIASES.split(' ').collect();
    let signs: Vec<_> = aliases
        .chunks(2)
        .map(|pair| (pair[0], pair[1]))
        .chain(SIGNS.split(' ').map(|sign| (sign, sign)))
        .collect();
    Tokens::read(text, file, |rest| match first_token(rest, &signs) {
        _ if rest.starts_with("--") => (None, rest.find('\n').unwrap_or(rest.len())),
        (token, length) => (Some(token), length),
    })
}
