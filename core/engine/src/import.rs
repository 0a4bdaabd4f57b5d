//! The import of a DTD or a schema, as a report.

use setwise_report::{Code, Diagnostic, Host, Report, Span};
use setwise_xml::schema::Schema;
use setwise_xml::{Error, Outside};

/// Turns a DTD into type declarations, whose names start with `prefix`. They are the report's `output`.
///
/// The files that its parameter entities name are asked of `host`, as included files are.
pub fn import_dtd(dtd: Vec<u8>, prefix: &str, host: &mut dyn Host) -> Report {
    report_of(with_outside(host, |outside| {
        setwise_xml::dtd_to_types(dtd, prefix, outside)
    }))
}

/// The same for an XML Schema. What validation would not check is a warning.
pub fn import_schema(schema: Vec<u8>, prefix: &str, host: &mut dyn Host) -> Report {
    let schema = with_outside(host, |outside| Schema::read(schema, outside));
    let unchecked = schema.as_ref().ok().and_then(Schema::unchecked);
    let mut report = report_of(schema.and_then(|schema| Ok(schema.translate(prefix)?.text)));
    report
        .diagnostics
        .extend(unchecked.map(|message| Diagnostic::new(Code::Unchecked, point(1, 1), message)));
    report
}

fn with_outside<T>(host: &mut dyn Host, work: impl FnOnce(&mut Outside<'_>) -> T) -> T {
    let catalogs = host.catalogs();
    let mut read = |path: &str| {
        // The mark says that text is UTF-8 by now, whatever encoding it declares.
        let mark = if host.is_text(path) { "\u{FEFF}" } else { "" };
        host.read_source(path)
            .ok()
            .map(|bytes| [mark.as_bytes(), &bytes].concat())
    };
    work(&mut Outside::new("", None, catalogs, &mut read).unconfined())
}

fn point(line: u32, column: u32) -> Span {
    Span {
        line,
        column,
        end_line: line,
        end_column: column + 1,
        file: None,
    }
}

fn report_of(outcome: Result<String, Error>) -> Report {
    let mut report = Report::default();
    match outcome {
        Ok(types) => (report.ok, report.output) = (true, types),
        Err(error) => {
            let code = if error.limit.is_some() {
                Code::Limit
            } else {
                Code::Syntax
            };
            let mut diagnostic = Diagnostic::new(
                code,
                point(error.line.max(1), error.column.max(1)),
                error.message,
            );
            if let Some(name) = error.limit {
                diagnostic.add_detail("limit", name.to_owned(), false);
            }
            report.diagnostics.push(diagnostic);
        }
    }
    report
}
