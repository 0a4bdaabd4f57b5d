//! Positions as people count them: lines and characters, from 1.

use serde::{Deserialize, Serialize};

/// A stretch of source text. The end is just past its last character.
#[serde_with::skip_serializing_none]
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct Span {
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
    /// The included file that it lies in. Absent for the program itself.
    pub file: Option<String>,
}

/// How many bytes apart the character counts are kept, so that a very long line stays cheap.
const BLOCK: usize = 256;

/// Converts between byte offsets and positions. `\n`, `\r\n` and `\r` each end a line.
#[derive(Clone, Debug)]
pub struct LineIndex {
    line_starts: Vec<usize>,
    characters_before_block: Vec<usize>,
}

fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let ends_line = |&index: &usize| {
            bytes[index] == b'\n' || bytes[index] == b'\r' && bytes.get(index + 1) != Some(&b'\n')
        };
        let line_starts = std::iter::once(0)
            .chain((0..bytes.len()).filter(ends_line).map(|index| index + 1))
            .collect();
        let mut characters_before_block = vec![0];
        let mut total = 0;
        for block in bytes.chunks(BLOCK) {
            total += count_characters(block);
            characters_before_block.push(total);
        }
        Self {
            line_starts,
            characters_before_block,
        }
    }

    /// The span between two byte offsets of the indexed `text`.
    pub fn span(&self, text: &str, start: usize, end: usize) -> Span {
        let (line, column) = self.position(text, start);
        let (end_line, end_column) = self.position(text, end);
        Span {
            line,
            column,
            end_line,
            end_column,
            file: None,
        }
    }

    /// The byte offset of a position, or of the end of the text if it lies beyond.
    pub fn offset(&self, text: &str, line: u32, column: u32) -> usize {
        let Some(&start) = self.line_starts.get((line as usize).saturating_sub(1)) else {
            return text.len();
        };
        let found = text[start..]
            .char_indices()
            .nth((column as usize).saturating_sub(1));
        found.map_or(text.len(), |(offset, _)| start + offset)
    }

    fn position(&self, text: &str, offset: usize) -> (u32, u32) {
        let offset = offset.min(text.len());
        let before = |offset: usize| {
            self.characters_before_block[offset / BLOCK]
                + count_characters(&text.as_bytes()[offset - offset % BLOCK..offset])
        };
        let line = self.line_starts.partition_point(|&start| start <= offset);
        (
            line as u32,
            (before(offset) - before(self.line_starts[line - 1]) + 1) as u32,
        )
    }
}
