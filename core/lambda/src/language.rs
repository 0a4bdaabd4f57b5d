//! Which of the two calculi a text is written in.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Bcd,
    Gradual,
}
