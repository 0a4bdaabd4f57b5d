//! A fenced block of a lesson, and where its lines lie in the file.

use std::ops::Range;

#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub(crate) text: String,
    /// The bytes of the file that the opening fence takes.
    pub(crate) fence: Range<usize>,
}

impl Block {
    /// Each line that is not blank, with the bytes of the file that it takes.
    pub(crate) fn lines<'a>(
        &'a self,
        file: &'a str,
    ) -> impl Iterator<Item = (&'a str, Range<usize>)> {
        // The fence may be indented, and its lines with it, so each is looked for.
        let mut from = self.fence.end;
        self.text
            .lines()
            .filter(|line| !line.trim().is_empty())
            .map(move |line| {
                let content = line.trim();
                let next = file[from..].trim_start();
                let start = file.len() - next.len();
                from = if next.starts_with(content) {
                    start + content.len()
                } else {
                    from
                };
                (line, start.min(from)..from)
            })
    }
}
