//! DTD import, as a report.

use setwise_report::{Code, Diagnostic, Host, Report, Span};

/// Turns a DTD into type declarations, whose names start with `prefix`. They are the report's `output`.
///
/// The files that its parameter entities name are asked of `host`, as included files are.
pub fn import_dtd(dtd: Vec<u8>, prefix: &str, host: &mut dyn Host) -> Report {
    let mut report = Report::default();
    // Of a URL, only the last part is looked for, beside the DTD.
    let mut load = |location: &str| {
        let path = location
            .rsplit('/')
            .next()
            .filter(|_| location.contains("://"))
            .unwrap_or(location);
        // The mark says that text is UTF-8 by now, whatever encoding it declares.
        let mark = if host.is_text(path) { "\u{FEFF}" } else { "" };
        host.read_source(path)
            .ok()
            .map(|bytes| [mark.as_bytes(), &bytes].concat())
    };
    match setwise_xml::dtd_to_types(dtd, prefix, &mut load) {
        Ok(types) => (report.ok, report.output) = (true, types),
        Err(error) => {
            let span = Span {
                line: error.line,
                column: error.column,
                end_line: error.line,
                end_column: error.column + 1,
                file: None,
            };
            let mut diagnostic = Diagnostic::new(
                if error.limit.is_some() {
                    Code::Limit
                } else {
                    Code::Syntax
                },
                span,
                error.message,
            );
            error
                .limit
                .into_iter()
                .for_each(|name| diagnostic.add_detail("limit", name.to_owned(), false));
            report.diagnostics.push(diagnostic);
        }
    }
    report
}
