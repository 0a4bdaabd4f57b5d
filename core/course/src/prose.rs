//! From Markdown to a tree that is safe to show.
//!
//! Invariant: no form loads or runs anything. HTML stays text, an image is only its description, a link
//! leads to a lesson, a tab or a web page, and the tree is shallow enough to recurse on.

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};
use serde::Serialize;
use std::ops::Range;

const DEEPEST: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Form {
    Text,
    Code,
    Break,
    Rule,
    /// Its children, with nothing around them.
    Group,
    Paragraph,
    Heading,
    Quote,
    Listing,
    Bullets,
    Numbers,
    Item,
    Table,
    HeadRow,
    Row,
    Cell,
    Emphasis,
    Strong,
    LessonLink,
    TabLink,
    WebLink,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Prose {
    pub form: Form,
    /// The text of a leaf, the target of a link, or the first number of a list.
    pub text: String,
    pub children: Vec<Prose>,
}

/// A block at the top level of a file.
pub(crate) struct Piece {
    pub(crate) role: Role,
    pub(crate) prose: Prose,
    pub(crate) bytes: Range<usize>,
}

pub(crate) enum Role {
    Heading {
        level: usize,
        id: Option<String>,
    },
    /// Fenced code, with the words after the fence.
    Fence(String),
    Plain,
}

impl Prose {
    fn new(form: Form, text: &str) -> Self {
        Self {
            form,
            text: text.to_owned(),
            children: Vec::new(),
        }
    }

    pub(crate) fn plain_text(&self) -> String {
        match self.form {
            Form::Text | Form::Code => self.text.clone(),
            _ => self.children.iter().map(Self::plain_text).collect(),
        }
    }

    /// Any link becomes one of the three harmless ones, or just its words.
    fn link(target: &str) -> Self {
        if let Some(id) = target.strip_prefix('#') {
            Self::new(Form::LessonLink, id)
        } else if let Some(view) = target.strip_prefix("tab:") {
            Self::new(Form::TabLink, view)
        } else if target.starts_with("https://") || target.starts_with("http://") {
            Self::new(Form::WebLink, target)
        } else {
            Self::new(Form::Group, target)
        }
    }

    fn opened_by(tag: &Tag<'_>) -> Self {
        let form = match tag {
            Tag::Link { dest_url, .. } => return Self::link(dest_url),
            Tag::List(Some(first)) => return Self::new(Form::Numbers, &first.to_string()),
            Tag::Paragraph | Tag::HtmlBlock => Form::Paragraph,
            Tag::Heading { .. } => Form::Heading,
            Tag::BlockQuote(_) => Form::Quote,
            Tag::CodeBlock(_) => Form::Listing,
            Tag::List(None) => Form::Bullets,
            Tag::Item => Form::Item,
            Tag::Table(_) => Form::Table,
            Tag::TableHead => Form::HeadRow,
            Tag::TableRow => Form::Row,
            Tag::TableCell => Form::Cell,
            Tag::Emphasis => Form::Emphasis,
            Tag::Strong => Form::Strong,
            _ => Form::Group,
        };
        Self::new(form, "")
    }

    fn leaf(event: &Event<'_>) -> Option<Self> {
        match event {
            Event::InlineHtml(html) if html.starts_with("<!--") => None,
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => {
                Some(Self::new(Form::Text, text))
            }
            Event::Code(text) => Some(Self::new(Form::Code, text)),
            Event::SoftBreak => Some(Self::new(Form::Text, " ")),
            Event::HardBreak => Some(Self::new(Form::Break, "")),
            Event::Rule => Some(Self::new(Form::Rule, "")),
            _ => None,
        }
    }
}

fn role_of(event: &Event<'_>) -> Role {
    match event {
        Event::Start(Tag::Heading { level, id, .. }) => Role::Heading {
            level: *level as usize,
            id: id.as_deref().map(str::to_owned),
        },
        Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(words))) => {
            Role::Fence(words.to_string())
        }
        _ => Role::Plain,
    }
}

/// The lines between two rules at the very top. Formatters put blank lines there, which the parser refuses.
pub(crate) fn front_matter(markdown: &str) -> &str {
    let mut lines = markdown.split_inclusive('\n');
    let is_rule = |line: &str| line.trim_end() == "---";
    let Some(mut length) = lines.next().filter(|first| is_rule(first)).map(str::len) else {
        return "";
    };
    for line in lines.take_while(|line| !line.starts_with('#')) {
        length += line.len();
        if is_rule(line) {
            return &markdown[..length];
        }
    }
    ""
}

/// The blocks of a file, without its front matter and its comments.
pub(crate) fn pieces(markdown: &str) -> Vec<Piece> {
    let options = Options::ENABLE_TABLES | Options::ENABLE_HEADING_ATTRIBUTES;
    let start = front_matter(markdown).len();
    let mut pieces = Vec::new();
    let mut open = Vec::<Prose>::new();
    let mut too_deep = 0usize;
    let mut role = Role::Plain;
    for (event, bytes) in Parser::new_ext(&markdown[start..], options).into_offset_iter() {
        let bytes = start + bytes.start..start + bytes.end;
        if open.is_empty() {
            role = role_of(&event);
        }
        let finished = match &event {
            Event::Start(_) if open.len() >= DEEPEST => {
                too_deep += 1;
                None
            }
            Event::Start(tag) => {
                open.push(Prose::opened_by(tag));
                None
            }
            Event::End(_) if too_deep > 0 => {
                too_deep -= 1;
                None
            }
            Event::End(_) => open.pop(),
            _ => Prose::leaf(&event),
        };
        match (finished, open.last_mut()) {
            (Some(prose), Some(parent)) => parent.children.push(prose),
            (Some(prose), None) if !is_comment(&markdown[bytes.clone()]) => pieces.push(Piece {
                role: std::mem::replace(&mut role, Role::Plain),
                prose,
                bytes,
            }),
            _ => {}
        }
    }
    pieces
}

fn is_comment(block: &str) -> bool {
    block.trim_start().starts_with("<!--") && block.trim_end().ends_with("-->")
}
