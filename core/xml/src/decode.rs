//! From bytes to text: the one place that knows about encodings.

use crate::error::{Error, Fault};
use std::borrow::Cow;
use std::sync::OnceLock;

/// Gives the text of some bytes in the encoding with a label, with U+FFFD for what is malformed.
/// `None` if the label is not known.
pub(crate) type Decoder = fn(&str, &[u8]) -> Option<String>;

static DECODER: OnceLock<Decoder> = OnceLock::new();

/// Supplies the legacy encodings. WebAssembly has them no other way: their tables would be a fifth of
/// the download, and every JavaScript engine has its own.
pub fn set_legacy_decoder(decoder: Decoder) {
    DECODER.get_or_init(|| decoder);
}

#[cfg(not(target_family = "wasm"))]
fn built_in_decoder(label: &str, bytes: &[u8]) -> Option<String> {
    let encoding = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())?;
    Some(encoding.decode_without_bom_handling(bytes).0.into_owned())
}

#[cfg(target_family = "wasm")]
fn built_in_decoder(_: &str, _: &[u8]) -> Option<String> {
    None
}

/// What Windows-1252 has from 0x80 to 0x9F. Elsewhere it is Latin-1.
const WINDOWS_SIGNS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

fn windows_1252(bytes: &[u8]) -> String {
    let sign = |byte: u8| {
        WINDOWS_SIGNS.chars().nth(usize::from(
            byte.checked_sub(0x80).filter(|&index| index < 0x20)?,
        ))
    };
    bytes
        .iter()
        .map(|&byte| sign(byte).unwrap_or(char::from(byte)))
        .collect()
}

/// Bytes that are not all UTF-8. If most of their letters beyond ASCII are, the rest are strays that came
/// from a file in Windows-1252. Otherwise the whole file is in that, and some bytes only look like UTF-8.
fn mended(bytes: &[u8]) -> String {
    let letters: usize = bytes
        .utf8_chunks()
        .map(|chunk| {
            chunk
                .valid()
                .chars()
                .filter(|next| !next.is_ascii())
                .count()
        })
        .sum();
    if letters <= bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum() {
        return windows_1252(bytes);
    }
    bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().to_owned() + &windows_1252(chunk.invalid()))
        .collect()
}

/// The text, if a byte-order mark or zero bytes show that it is UTF-16.
fn utf_16(bytes: &[u8]) -> Option<String> {
    let (unit, bytes): (fn([u8; 2]) -> u16, _) = match bytes {
        [0xFF, 0xFE, rest @ ..] => (u16::from_le_bytes, rest),
        [0xFE, 0xFF, rest @ ..] => (u16::from_be_bytes, rest),
        [1..=255, 0, _, 0, ..] | [1..=255, 0] => (u16::from_le_bytes, bytes),
        [0, 1..=255, 0, _, ..] | [0, 1..=255] => (u16::from_be_bytes, bytes),
        _ => return None,
    };
    let (pairs, odd) = bytes.as_chunks();
    let characters =
        char::decode_utf16(pairs.iter().copied().map(unit)).map(|next| next.unwrap_or(REPLACEMENT));
    Some(characters.chain(odd.iter().map(|_| REPLACEMENT)).collect())
}

/// No Western word has so many accented letters in a row.
const LONG_WORD: usize = 8;
const NO_BREAK_SPACE: u8 = 0xA0;
const REPLACEMENT: char = char::REPLACEMENT_CHARACTER;
const UTF_8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// Text that declares no encoding: UTF-8 or UTF-16 if it is that, and otherwise Windows-1252.
pub fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    match (bytes.strip_prefix(UTF_8_MARK), utf_16(bytes)) {
        (Some(rest), _) => String::from_utf8_lossy(rest),
        (None, Some(text)) => text.into(),
        (None, None) => {
            std::str::from_utf8(bytes).map_or_else(|_| mended(bytes).into(), Cow::Borrowed)
        }
    }
}

fn declared_label(bytes: &[u8]) -> Option<String> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?;
    let declaration = declaration
        .strip_prefix(char::is_whitespace)?
        .split_once("?>")?
        .0;
    let value = declaration
        .split_once("encoding")?
        .1
        .trim_start()
        .strip_prefix('=')?;
    value.split(['"', '\'']).nth(1).map(str::to_owned)
}

/// A warning, if text that declares no encoding seems to be in a Cyrillic, Greek or East Asian code page.
/// Accented letters of Western languages stand alone or in pairs, and those make whole words.
pub fn code_page_hint(bytes: &[u8]) -> Option<&'static str> {
    if std::str::from_utf8(bytes).is_ok() || utf_16(bytes).is_some() {
        return None;
    }
    let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let runs = || bytes.split(|&byte| byte.is_ascii() || byte == NO_BREAK_SPACE);
    // One sign over and over, such as a dash, is no word.
    let words = || runs().filter(|run| run.len() >= 3 && run.iter().any(|&byte| byte != run[0]));
    let all: usize = runs().map(<[u8]>::len).sum();
    let in_words: usize = words().map(<[u8]>::len).sum();
    let is_mostly_words = in_words >= 4 && 3 * in_words >= 2 * all && 5 * strays >= all;
    let is_long = |word: &[u8]| {
        word.chunk_by(u8::eq).count() >= LONG_WORD && std::str::from_utf8(word).is_err()
    };
    (is_mostly_words || words().any(is_long))
        .then_some("it is not UTF-8, and looks like a Cyrillic, Greek or East Asian code page")
}

/// The text of an HTML page: UTF-8 if it is that, and otherwise what its `charset` says.
pub fn decode_html(bytes: Vec<u8>) -> Result<String, Error> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]).to_lowercase();
    let value = head
        .split_once("charset=")
        .map(|split| split.1.trim_start_matches(['"', '\'', ' ']));
    let label = value.and_then(|value| value.split(['"', '\'', ' ', ';', '>', '/']).next());
    match label.filter(|label| !label.starts_with("utf") && std::str::from_utf8(&bytes).is_err()) {
        Some(label) => in_encoding(bytes, label),
        None => decode(bytes),
    }
}

/// The text of an XML document or a DTD, by its byte-order mark or else its declaration.
pub fn decode(mut bytes: Vec<u8>) -> Result<String, Error> {
    if let Some(text) = utf_16(&bytes) {
        // Unicode can spell the replacement character, so there it is not proof of a fault.
        let is_spelt = bytes
            .as_chunks()
            .0
            .iter()
            .any(|unit| matches!(unit, [0xFD, 0xFF] | [0xFF, 0xFD]));
        return if is_spelt {
            Ok(text)
        } else {
            well_formed(text, "UTF-16")
        };
    }
    let label = match bytes.starts_with(UTF_8_MARK) {
        true => Some("utf-8".to_owned()).inspect(|_| drop(bytes.drain(..UTF_8_MARK.len()))),
        false => declared_label(&bytes),
    };
    let Some(label) = label else {
        return String::from_utf8(bytes).or_else(|error| match code_page_hint(error.as_bytes()) {
            Some(hint) => Err(Error::whole(format!(
                "{hint}; save it as UTF-8, or declare its encoding"
            ))),
            None => Ok(mended(error.as_bytes())),
        });
    };
    in_encoding(bytes, &label)
}

fn in_encoding(bytes: Vec<u8>, label: &str) -> Result<String, Error> {
    match label.trim().to_ascii_lowercase().replace(['-', '_'], "").as_str() {
        // A declaration that could be read this way is not in UTF-16, whatever it says.
        "utf8" | "utf16" | "utf16le" | "utf16be" | "unicode" | "ucs2" => {
            String::from_utf8(bytes).map_err(|error| {
                let fault = Fault::from(
                    "this byte is not UTF-8, which the file declares; it may have been saved as Windows-1252",
                );
                fault.at(&String::from_utf8_lossy(error.as_bytes()), error.utf8_error().valid_up_to())
            })
        }
        "iso88591" | "latin1" | "l1" | "windows1252" | "cp1252" => Ok(windows_1252(&bytes)),
        // Bytes beyond ASCII show that the declaration is wrong.
        "ascii" | "usascii" => Ok(decode_text(&bytes).into_owned()),
        // The standard gives these one decoder, but Node has a narrower one for the older names.
        name => match DECODER.get_or_init(|| built_in_decoder)(
            if matches!(name, "gb2312" | "gbk") { "gb18030" } else { label },
            &bytes,
        ) {
            Some(text) => well_formed(text, label),
            None => Err(Fault::from(format!("the encoding {label} is not known")).at("", 0)),
        },
    }
}

fn well_formed(text: String, encoding: &str) -> Result<String, Error> {
    match text.find(REPLACEMENT) {
        Some(offset) => {
            Err(Fault::from(format!("these bytes are not {encoding}")).at(&text, offset))
        }
        None => Ok(text),
    }
}
