//! Lessons: reading their Markdown, marking answers to their tasks, and reviewing them for their author.
//!
//! Invariant: a lesson is untrusted. Its prose becomes a tree of a few harmless forms, and its code runs
//! with no files and small budgets. The format is promised (docs/teaching.md); this crate's API is not.

mod block;
mod check;
mod grade;
mod index;
mod lesson;
mod practice;
mod prose;
mod read;
mod review;
mod sandbox;
mod shortcuts;
mod spelling;

pub use grade::{Mark, grade};
pub use index::{Entry, Index, read_index};
pub use lesson::{Lesson, LessonSet, Task};
pub use practice::practice;
pub use prose::{Form, Prose};
pub use read::read_lessons;
pub use review::review;
pub use sandbox::{Engine, OwnEngine, Sandbox};
