//! The `index.md` of a folder of lessons: a title, headings for its parts, and links to its files.

use crate::prose::{Form, Prose, Role, pieces};
use crate::read::{LONGEST_FILE, tidy};
use serde::Serialize;

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Index {
    pub title: String,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Entry {
    /// The heading that it stands under, if any.
    pub part: String,
    /// A path that cannot leave the folder.
    pub file: String,
}

pub fn read_index(markdown: &str) -> Index {
    let mut index = Index::default();
    let mut part = String::new();
    for piece in pieces(&tidy(
        &markdown[..markdown.floor_char_boundary(LONGEST_FILE)],
    )) {
        match piece.role {
            Role::Heading { level: 1, .. } => index.title = piece.prose.plain_text(),
            Role::Heading { .. } => part = piece.prose.plain_text(),
            _ => add_links(&piece.prose, &part, &mut index.entries),
        }
    }
    index
}

fn add_links(prose: &Prose, part: &str, entries: &mut Vec<Entry>) {
    let file = prose.text.trim_start_matches("./").replace("%20", " ");
    if prose.form == Form::Group && is_lesson_file(&file) {
        entries.push(Entry {
            part: part.to_owned(),
            file,
        });
    }
    prose
        .children
        .iter()
        .for_each(|child| add_links(child, part, entries));
}

fn is_lesson_file(path: &str) -> bool {
    let is_name =
        |name: &str| name.starts_with(|first| first != '.') && !name.contains([':', '\\']);
    path.to_lowercase().ends_with(".md") && path.split('/').all(is_name)
}
