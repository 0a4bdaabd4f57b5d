//! A table of text, for a terminal or a spreadsheet.

use tabled::builder::Builder;
use tabled::settings::Style;

pub(super) struct Table {
    pub(super) headings: Vec<&'static str>,
    pub(super) rows: Vec<Vec<String>>,
}

/// A spreadsheet takes a cell for a formula if it starts with one of these, even in quotes or after blanks.
/// Where the separator is a semicolon, what follows one may start a cell too.
fn inert(text: &str) -> String {
    let starts_formula = |part: &str| {
        part.trim_start_matches([' ', '"'])
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
    };
    let parts = text.split(';').map(|part| {
        if starts_formula(part) {
            format!("'{part}")
        } else {
            part.to_owned()
        }
    });
    parts.collect::<Vec<_>>().join(";")
}

impl Table {
    pub(super) fn as_csv(&self) -> Result<String, Box<dyn std::error::Error>> {
        // Without the mark, Excel reads the file in the machine's code page.
        let mut writer = csv::WriterBuilder::new()
            .terminator(csv::Terminator::CRLF)
            .from_writer(Vec::from("\u{FEFF}"));
        writer.write_record(&self.headings)?;
        for row in &self.rows {
            writer.write_record(row.iter().map(|cell| inert(cell)))?;
        }
        Ok(String::from_utf8(writer.into_inner()?)?)
    }

    pub(super) fn as_text(&self) -> String {
        let mut builder = Builder::default();
        builder.push_record(self.headings.iter().copied());
        self.rows.iter().for_each(|row| builder.push_record(row));
        let table = builder.build().with(Style::blank()).to_string();
        table
            .lines()
            .map(|line| line.trim().to_owned() + "\n")
            .collect()
    }
}
