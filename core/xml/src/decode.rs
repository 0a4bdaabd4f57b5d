//! From bytes to text: the one place that knows about encodings.

use crate::error::{Error, Fault};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// The encoding that a byte-order mark gives, or that zero bytes betray, and the mark's length.
fn marked_encoding(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or(match bytes {
        [1..=255, 0, _, 0, ..] | [1..=255, 0] => Some((UTF_16LE, 0)),
        [0, 1..=255, 0, _, ..] | [0, 1..=255] => Some((UTF_16BE, 0)),
        _ => None,
    })
}

/// Text that declares no encoding: UTF-8 or UTF-16 if it is that, and otherwise Windows-1252.
pub fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    match marked_encoding(bytes) {
        Some((encoding, mark)) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        None => std::str::from_utf8(bytes)
            .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed),
    }
}

fn declared_label(bytes: &[u8]) -> Option<String> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?.split_once("?>")?.0;
    let value = declaration.split_once("encoding")?.1.trim_start().strip_prefix('=')?;
    value.split(['"', '\'']).nth(1).map(str::to_owned)
}

/// The text of an XML document or a DTD, by its byte-order mark or else its declaration.
pub fn decode(bytes: Vec<u8>) -> Result<String, Error> {
    let (encoding, mark) = match (marked_encoding(&bytes), declared_label(&bytes)) {
        (Some(marked), _) => marked,
        (None, None) => {
            return Ok(
                String::from_utf8(bytes).unwrap_or_else(|error| decode_text(error.as_bytes()).into_owned())
            );
        }
        // A declaration that could be read this way is not in UTF-16, whatever it says.
        (None, Some(label)) => match Encoding::for_label_no_replacement(label.as_bytes()) {
            Some(encoding) => (encoding.output_encoding(), 0),
            None => return Err(Fault::from(format!("the encoding {label} is not known")).at("", 0)),
        },
    };
    if encoding == UTF_8 && mark == 0 {
        return String::from_utf8(bytes).map_err(|error| {
            let fault = Fault::from(
                "this byte is not UTF-8, which the file declares; it may have been saved as Windows-1252",
            );
            fault.at(&String::from_utf8_lossy(error.as_bytes()), error.utf8_error().valid_up_to())
        });
    }
    match encoding.decode_without_bom_handling(&bytes[mark..]) {
        (text, false) => Ok(text.into_owned()),
        (text, true) => Err(Fault::from(format!("these bytes are not {}", encoding.name()))
            .at(&text, text.find('\u{FFFD}').unwrap_or(0))),
    }
}

/// XML reads `\r\n` and `\r` as `\n`.
pub(crate) fn with_plain_line_ends(text: &str) -> Cow<'_, str> {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}
