//! Reads `forms.txt`, the table of forms, whose head describes its notation.

use std::sync::LazyLock;

pub(super) static CATALOGUE: LazyLock<Catalogue> =
    LazyLock::new(|| read(include_str!("forms.txt")));

/// The name of a sort, as a heading of the table spells it.
pub(super) type Sort = &'static str;

#[derive(Default)]
pub(super) struct Catalogue {
    pub(super) forms: Vec<Form>,
    pub(super) sorts: Vec<ValueSort>,
}

pub(super) struct ValueSort {
    pub(super) name: Sort,
    pub(super) type_: &'static str,
}

pub(super) struct Form {
    pub(super) name: &'static str,
    pub(super) sort: Sort,
    pub(super) pieces: Vec<Piece>,
    /// The words of its fixed text. It cannot be used where a variable hides one of them.
    pub(super) words: Vec<&'static str>,
}

pub(super) enum Piece {
    Text(&'static str),
    /// A drawn name, by its letter.
    Name(&'static str),
    Type(Sort),
    Hole(Hole),
}

pub(super) struct Hole {
    pub(super) sort: Sort,
    pub(super) has_fun: bool,
    pub(super) binders: Vec<Binder>,
}

pub(super) struct Binder {
    pub(super) letter: &'static str,
    /// Absent if the hole must not use the name.
    pub(super) sort: Option<Sort>,
}

impl Catalogue {
    pub(super) fn type_of(&self, sort: Sort) -> &'static str {
        let entry = self.sorts.iter().find(|entry| entry.name == sort);
        entry.unwrap_or_else(|| panic!("{sort} is no sort")).type_
    }
}

impl Form {
    pub(super) fn is_leaf(&self) -> bool {
        !self
            .pieces
            .iter()
            .any(|piece| matches!(piece, Piece::Hole(_)))
    }
}

fn read(table: &'static str) -> Catalogue {
    let mut catalogue = Catalogue::default();
    let mut sort = "";
    for line in table
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        let Some(heading) = line.strip_prefix("== ") else {
            catalogue.forms.push(form(sort, line));
            continue;
        };
        sort = heading;
        if let Some((name, type_)) = heading.split_once(" : ") {
            sort = name;
            catalogue.sorts.push(ValueSort { name, type_ });
        }
    }
    catalogue
}

fn form(sort: Sort, row: &'static str) -> Form {
    let (name, template) = row
        .split_once("  ")
        .unwrap_or_else(|| panic!("no template: {row}"));
    let mut rest = template.trim_start();
    let mut pieces = Vec::new();
    let mut words = Vec::new();
    while !rest.is_empty() {
        let piece = take_piece(&mut rest);
        if let Piece::Text(text) = piece {
            words.extend(text.split(|next: char| !next.is_alphanumeric() && next != '_'));
        }
        pieces.push(piece);
    }
    Form {
        name,
        sort,
        pieces,
        words,
    }
}

fn starts_placeholder(text: &str) -> bool {
    text.starts_with(['$', '%']) || text.starts_with("#Same") || text.starts_with("#Other")
}

fn take_piece(rest: &mut &'static str) -> Piece {
    if !starts_placeholder(rest) {
        let mut offsets = rest.char_indices().map(|(offset, _)| offset);
        let end = offsets.find(|&offset| starts_placeholder(&rest[offset..]));
        return Piece::Text(take(rest, end));
    }
    let sign = take(rest, Some(1));
    let word = take(rest, rest.find(|next: char| !next.is_ascii_alphabetic()));
    match sign {
        "%" => Piece::Name(word),
        "#" => Piece::Type(word),
        _ => Piece::Hole(take_hole(word, rest)),
    }
}

fn take_hole(sort: Sort, rest: &mut &'static str) -> Hole {
    let mut hole = Hole {
        sort,
        has_fun: false,
        binders: Vec::new(),
    };
    let Some(inside) = rest.strip_prefix('{') else {
        return hole;
    };
    let (entries, after) = inside.split_once('}').unwrap();
    *rest = after;
    for entry in entries.split(' ') {
        match entry.split_once(':') {
            Some((letter, sort)) => hole.binders.push(Binder {
                letter,
                sort: Some(sort),
            }),
            None if entry == "fun" => hole.has_fun = true,
            None => hole.binders.push(Binder {
                letter: entry,
                sort: None,
            }),
        }
    }
    hole
}

/// Splits off the text before `end`, or all of it.
fn take(rest: &mut &'static str, end: Option<usize>) -> &'static str {
    let (taken, after) = rest.split_at(end.unwrap_or(rest.len()));
    *rest = after;
    taken
}
