//! The built-in simple types, and how their texts are read.

use super::dates::read_time;
use super::model::{Blanks, Bound, Datum, Primitive, Simple, Variety};
use crate::names::{is_local_name, is_name_character};
use dashu_int::IBig;
use std::rc::Rc;

/// Reading an integer takes more than linear time.
const LONGEST_INTEGER: usize = 10_000;

/// Each type, after its base.
#[rustfmt::skip]
pub(super) const BUILT_IN: [(&str, &str); 46] = [
    ("anyType", ""), ("anySimpleType", "anyType"), ("string", "anySimpleType"), ("normalizedString", "string"),
    ("token", "normalizedString"), ("language", "token"), ("NMTOKEN", "token"), ("Name", "token"), ("NCName", "Name"),
    ("ID", "NCName"), ("IDREF", "NCName"), ("ENTITY", "NCName"), ("NMTOKENS", "anySimpleType"),
    ("IDREFS", "anySimpleType"), ("ENTITIES", "anySimpleType"), ("anyURI", "anySimpleType"), ("QName", "anySimpleType"),
    ("NOTATION", "anySimpleType"), ("hexBinary", "anySimpleType"), ("base64Binary", "anySimpleType"),
    ("boolean", "anySimpleType"), ("float", "anySimpleType"), ("double", "anySimpleType"), ("decimal", "anySimpleType"),
    ("integer", "decimal"), ("nonPositiveInteger", "integer"), ("negativeInteger", "nonPositiveInteger"),
    ("long", "integer"), ("int", "long"), ("short", "int"), ("byte", "short"), ("nonNegativeInteger", "integer"),
    ("positiveInteger", "nonNegativeInteger"), ("unsignedLong", "nonNegativeInteger"), ("unsignedInt", "unsignedLong"),
    ("unsignedShort", "unsignedInt"), ("unsignedByte", "unsignedShort"), ("duration", "anySimpleType"),
    ("dateTime", "anySimpleType"), ("date", "anySimpleType"), ("time", "anySimpleType"), ("gYearMonth", "anySimpleType"),
    ("gYear", "anySimpleType"), ("gMonthDay", "anySimpleType"), ("gMonth", "anySimpleType"), ("gDay", "anySimpleType"),
];

fn integers(least: Option<i128>, greatest: Option<i128>) -> Simple {
    let bound = |value: i128| Bound {
        value: Datum::Integer(value.into()),
        text: value.to_string(),
        is_included: true,
    };
    let mut simple = Simple::of(Variety::Atomic(Primitive::Integer));
    simple.facets.lower = least.map(bound);
    simple.facets.upper = greatest.map(bound);
    simple
}

/// `None` for `anyType`.
pub(super) fn built_in(name: &'static str) -> Option<Simple> {
    let atomic = |primitive| Simple::of(Variety::Atomic(primitive));
    let signed = |bits: u32| integers(Some(-(1 << (bits - 1))), Some((1 << (bits - 1)) - 1));
    let unsigned = |bits: u32| integers(Some(0), Some((1 << bits) - 1));
    Some(match name {
        "anyType" => return None,
        "anySimpleType" | "string" => Simple {
            blanks: Blanks::Preserve,
            ..atomic(Primitive::Text)
        },
        "normalizedString" => Simple {
            blanks: Blanks::Replace,
            ..atomic(Primitive::Text)
        },
        "token" | "anyURI" => atomic(Primitive::Text),
        "language" | "NMTOKEN" => atomic(Primitive::Token),
        "Name" | "QName" | "NOTATION" => atomic(Primitive::Name),
        "NCName" | "ID" | "IDREF" | "ENTITY" => atomic(Primitive::LocalName),
        "NMTOKENS" => Simple::of(Variety::List(Rc::new(atomic(Primitive::Token)))),
        "IDREFS" | "ENTITIES" => Simple::of(Variety::List(Rc::new(atomic(Primitive::LocalName)))),
        "hexBinary" => atomic(Primitive::Hexadecimal),
        "base64Binary" => atomic(Primitive::Base64),
        "boolean" => atomic(Primitive::Truth),
        "float" | "double" => atomic(Primitive::Float),
        "decimal" => atomic(Primitive::Decimal),
        "integer" => integers(None, None),
        "nonPositiveInteger" => integers(None, Some(0)),
        "negativeInteger" => integers(None, Some(-1)),
        "nonNegativeInteger" => integers(Some(0), None),
        "positiveInteger" => integers(Some(1), None),
        "long" => signed(64),
        "int" => signed(32),
        "short" => signed(16),
        "byte" => signed(8),
        "unsignedLong" => unsigned(64),
        "unsignedInt" => unsigned(32),
        "unsignedShort" => unsigned(16),
        "unsignedByte" => unsigned(8),
        time => atomic(Primitive::Time(time)),
    })
}

fn are_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn without_sign(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn is_decimal(text: &str) -> bool {
    let text = without_sign(text);
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    whole.len() + fraction.len() > 0 && are_digits(whole) && are_digits(fraction)
}

/// Digits of so many bits each, as the characters whose codes are the bytes that they make.
fn bytes_of(digits: impl Iterator<Item = Option<u32>>, width: u32) -> Option<Datum> {
    let mut text = String::new();
    let mut held = 0u32;
    let mut bits = 0;
    for digit in digits {
        held = held << width | digit?;
        bits += width;
        if bits >= 8 {
            bits -= 8;
            text.push(char::from((held >> bits) as u8));
        }
    }
    Some(Datum::Text(text))
}

fn base_64(text: &str) -> Option<Datum> {
    const DIGITS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let text = text.replace(' ', "");
    let digits = text.trim_end_matches('=');
    if !text.len().is_multiple_of(4) || text.len() - digits.len() > 2 {
        return None;
    }
    bytes_of(
        digits.chars().map(|digit| Some(DIGITS.find(digit)? as u32)),
        6,
    )
}

impl Primitive {
    pub(super) fn read(self, text: &str) -> Option<Datum> {
        let as_text = |is_valid: bool| is_valid.then(|| Datum::Text(text.to_owned()));
        match self {
            Self::Text => as_text(true),
            Self::Name => as_text(is_local_name(&text.replace(':', "_"))),
            Self::LocalName => as_text(is_local_name(text)),
            Self::Token => as_text(
                !text.is_empty()
                    && text
                        .chars()
                        .all(|next| next == ':' || is_name_character(next)),
            ),
            Self::Hexadecimal if text.len().is_multiple_of(2) => {
                bytes_of(text.chars().map(|digit| digit.to_digit(16)), 4)
            }
            Self::Hexadecimal => None,
            Self::Base64 => base_64(text),
            Self::Truth => match text {
                "true" | "1" => Some(Datum::Truth(true)),
                "false" | "0" => Some(Datum::Truth(false)),
                _ => None,
            },
            Self::Decimal => text
                .parse()
                .ok()
                .filter(|_| is_decimal(text))
                .map(Datum::Float),
            Self::Float => {
                let mantissa = text.split(['e', 'E']).next()?;
                let is_valid = is_decimal(mantissa) || matches!(text, "INF" | "-INF" | "NaN");
                text.parse().ok().filter(|_| is_valid).map(Datum::Float)
            }
            Self::Integer if are_digits(without_sign(text)) && text.len() <= LONGEST_INTEGER => {
                text.parse::<IBig>().ok().map(Datum::Integer)
            }
            Self::Integer => None,
            Self::Time(kind) => read_time(kind, text),
        }
    }

    /// What a text that it cannot read is not.
    pub(super) fn noun(self) -> String {
        match self {
            Self::Text => "text",
            Self::Name => "a name",
            Self::LocalName => "a name without a colon",
            Self::Token => "one word of the characters of a name",
            Self::Hexadecimal => "hexadecimal",
            Self::Base64 => "in base 64",
            Self::Truth => "true, false, 1 or 0",
            Self::Decimal => "a decimal number",
            Self::Float => "a number",
            Self::Integer => "an integer",
            Self::Time(kind) => return format!("a valid {kind}"),
        }
        .to_owned()
    }
}
