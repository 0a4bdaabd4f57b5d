//! Dates, times and durations as records, with the fields that CDuce gives them.
//!
//! Invariant: `write_time` gives a text that reads back as the same record. Fractions of a second are dropped.

use super::model::{Datum, QName};

type Fields = Vec<(&'static str, Datum)>;

/// The numeric fields of each kind, each with the sign that comes before it.
pub(super) fn layout(kind: &str) -> &'static [(&'static str, &'static str)] {
    match kind {
        "dateTime" => &[
            ("", "year"),
            ("-", "month"),
            ("-", "day"),
            ("T", "hour"),
            (":", "minute"),
            (":", "second"),
        ],
        "date" => &[("", "year"), ("-", "month"), ("-", "day")],
        "time" => &[("", "hour"), (":", "minute"), (":", "second")],
        "gYearMonth" => &[("", "year"), ("-", "month")],
        "gYear" => &[("", "year")],
        "gMonthDay" => &[("--", "month"), ("-", "day")],
        "gMonth" => &[("--", "month")],
        "gDay" => &[("---", "day")],
        _ => &[],
    }
}

/// The fields of a duration, each with the letter that follows it. The last three come after a `T`.
pub(super) const SPANS: [(&str, char); 6] = [
    ("year", 'Y'),
    ("month", 'M'),
    ("day", 'D'),
    ("hour", 'H'),
    ("minute", 'M'),
    ("second", 'S'),
];

fn digits<'t>(rest: &mut &'t str) -> &'t str {
    let length = rest.bytes().take_while(u8::is_ascii_digit).count();
    let run;
    (run, *rest) = rest.split_at(length);
    run
}

fn eat(rest: &mut &str, sign: &str) -> bool {
    rest.strip_prefix(sign).map(|after| *rest = after).is_some()
}

fn skip_fraction(rest: &mut &str) -> Option<()> {
    (!eat(rest, ".") || !digits(rest).is_empty()).then_some(())
}

fn field(label: &'static str, number: u64) -> (&'static str, Datum) {
    (label, Datum::Integer(number.into()))
}

fn duration(mut rest: &str, fields: &mut Fields) -> Option<()> {
    fields.push(("positive", Datum::Truth(!eat(&mut rest, "-"))));
    let count = fields.len();
    let rest = rest.strip_prefix('P').filter(|rest| !rest.ends_with('T'))?;
    let (days, time) = rest.split_once('T').unwrap_or((rest, ""));
    for (mut rest, spans) in [(days, &SPANS[..3]), (time, &SPANS[3..])] {
        for &(label, letter) in spans {
            let mut ahead = rest;
            let number = digits(&mut ahead);
            if label == "second" {
                skip_fraction(&mut ahead)?;
            }
            if let Some(after) = ahead.strip_prefix(letter) {
                fields.push(field(label, number.parse().ok()?));
                rest = after;
            }
        }
        rest.is_empty().then_some(())?;
    }
    (fields.len() > count).then_some(())
}

fn days_in(month: u64, year: u64) -> u64 {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 => 28 + u64::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

fn zone(text: &str) -> Option<Datum> {
    let text = if text == "Z" { "+00:00" } else { text };
    let (hour, minute) = text
        .strip_prefix(['+', '-'])?
        .split_once(':')
        .filter(|_| text.len() == 6)?;
    let [hour, minute]: [u64; 2] = [hour.parse().ok()?, minute.parse().ok()?];
    let fields = vec![
        ("positive", Datum::Truth(text.starts_with('+'))),
        field("hour", hour),
        field("minute", minute),
    ];
    (minute < 60 && hour * 60 + minute <= 14 * 60).then_some(Datum::Record(fields))
}

fn moment(kind: &str, mut rest: &str, fields: &mut Fields) -> Option<()> {
    // Without a year, February has 29 days.
    let mut year = 2000;
    let mut month = 1;
    for &(sign, label) in layout(kind) {
        if label == "year" {
            fields.push(("positive", Datum::Truth(!eat(&mut rest, "-"))));
        }
        eat(&mut rest, sign).then_some(())?;
        let run = digits(&mut rest);
        let number: u64 = run.parse().ok()?;
        let is_valid = match label {
            "year" => run.len() >= 4 && number > 0,
            "month" => run.len() == 2 && (1..=12).contains(&number),
            "day" => run.len() == 2 && (1..=days_in(month, year)).contains(&number),
            "hour" => run.len() == 2 && (number < 24 || number == 24 && rest.starts_with(":00:00")),
            _ => run.len() == 2 && number < 60,
        };
        is_valid.then_some(())?;
        match label {
            "year" => year = number,
            "month" => month = number,
            "second" => skip_fraction(&mut rest)?,
            _ => {}
        }
        fields.push(field(label, number));
    }
    if !rest.is_empty() {
        fields.push(("timezone", zone(rest)?));
    }
    Some(())
}

pub(super) fn read_time(kind: &str, text: &str) -> Option<Datum> {
    let mut fields = vec![("time_kind", Datum::Atom(QName::new("", kind)))];
    if kind == "duration" {
        duration(text, &mut fields)?;
    } else {
        moment(kind, text, &mut fields)?;
    }
    Some(Datum::Record(fields))
}

/// The text of a record of this kind. `get` gives the number at a path of labels, with 1 and 0 for truth values.
pub fn write_time(kind: &str, get: &dyn Fn(&[&str]) -> Option<i64>) -> Option<String> {
    let mut text = String::from(if get(&["positive"]) == Some(0) {
        "-"
    } else {
        ""
    });
    if kind == "duration" {
        text.push('P');
        for (index, (label, letter)) in SPANS.into_iter().enumerate() {
            if let Some(number) = get(&[label]) {
                text.extend((index >= 3 && !text.contains('T')).then_some('T'));
                text += &format!("{number}{letter}");
            }
        }
    }
    for &(sign, label) in layout(kind) {
        let width = if label == "year" { 4 } else { 2 };
        text += &format!("{sign}{:0width$}", get(&[label])?);
    }
    match ["positive", "hour", "minute"].map(|label| get(&["timezone", label])) {
        [Some(1), Some(0), Some(0)] => text.push('Z'),
        [Some(sign), Some(hour), Some(minute)] => {
            text += &format!("{}{hour:02}:{minute:02}", if sign == 0 { '-' } else { '+' });
        }
        _ => {}
    }
    read_time(kind, &text)
        .filter(|_| kind == "duration" || !layout(kind).is_empty())
        .map(|_| text)
}
