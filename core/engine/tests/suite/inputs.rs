//! Files as people save and paste them give the result of a clean file, or a message that names the cause.

use crate::{repository, submit};
use setwise_engine::{Calculus, Files, Mode, Options, Report, decode_text, import_dtd};

fn utf_16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn windows_1252(text: &str) -> Option<Vec<u8>> {
    text.chars()
        .map(|next| {
            if next == '€' {
                Some(0x80)
            } else {
                u8::try_from(next).ok()
            }
        })
        .collect()
}

/// The text with each blank that indents a line replaced.
fn indented(text: &str, blank: &str) -> String {
    let line = |line: &str| {
        blank.repeat(line.len() - line.trim_start_matches(' ').len()) + line.trim_start_matches(' ')
    };
    text.split_inclusive('\n').map(line).collect()
}

/// Every layout in every encoding that can hold it. `spaced` has no-break spaces between its words.
fn variants(text: &str, spaced: &str) -> Vec<Vec<u8>> {
    let layouts = [
        text.to_owned(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.trim_end().to_owned(),
        indented(text, "\t"),
        indented(text, "\u{A0}"),
        spaced.to_owned(),
    ];
    let encodings = |text: &String| {
        let marked = format!("\u{FEFF}{text}");
        let unicode = [text, &marked].map(|text| {
            [
                text.clone().into_bytes(),
                utf_16(text, u16::to_le_bytes),
                utf_16(text, u16::to_be_bytes),
            ]
        });
        unicode
            .into_iter()
            .flatten()
            .chain(windows_1252(text))
            .collect::<Vec<_>>()
    };
    layouts.iter().flat_map(encodings).collect()
}

/// No-break spaces everywhere but in strings and characters, where they would be data.
fn unbreakable(text: &str) -> String {
    let text = text.replace("' '", "'\0'");
    let parts = text.split('"').enumerate().map(|(index, part)| {
        if index % 2 == 0 {
            part.replace(' ', "\u{A0}")
        } else {
            part.to_owned()
        }
    });
    parts.collect::<Vec<_>>().join("\"").replace('\0', " ")
}

fn as_json(report: &Report) -> String {
    serde_json::to_string(report)
        .unwrap()
        .replace('\u{A0}', " ")
        .replace("&#160;", " ")
        .replace("\\t", " ")
}

fn in_calculus(calculus: Calculus, source: &str, files: Files) -> Report {
    let mut options = Options::default();
    options.calculus = calculus;
    submit(source, Mode::Run, files, &options)
}

#[test]
fn every_example_gives_the_same_report_however_it_was_saved() {
    let groups = std::fs::read_dir(repository().join("www/examples")).unwrap();
    let mut count = 0;
    for path in groups
        .flat_map(|group| std::fs::read_dir(group.unwrap().path()).unwrap())
        .map(|entry| entry.unwrap().path())
    {
        let Some(entry) = Calculus::ALL
            .iter()
            .find(|entry| path.extension().unwrap() == entry.2)
        else {
            continue;
        };
        let text = std::fs::read_to_string(&path).unwrap();
        let report = |source: &str| as_json(&in_calculus(entry.0, source, Files::default()));
        let texts: std::collections::BTreeSet<String> = variants(&text, &unbreakable(&text))
            .iter()
            .map(|bytes| decode_text(bytes).into_owned())
            .collect();
        assert!(
            texts.len() <= 7,
            "{} decodes in more than one way",
            path.display()
        );
        texts
            .iter()
            .for_each(|variant| assert_eq!(report(variant), report(&text), "{variant:?}"));
        count += 1;
    }
    assert!(count > 30);
}

fn load(bytes: Vec<u8>) -> Result<String, String> {
    let mut files = Files::default();
    files.insert("a.xml", bytes);
    let mut report = in_calculus(Calculus::Cduce, "load_xml \"a.xml\"", files);
    report
        .results
        .remove(0)
        .value
        .ok_or_else(|| report.diagnostics.remove(0).message)
}

fn types_of(dtd: &[u8], others: &[(&str, &str)]) -> Result<String, String> {
    let mut files = Files::default();
    others
        .iter()
        .for_each(|(path, text)| files.insert_text(path, (*text).to_owned()));
    let mut report = import_dtd(dtd.to_vec(), "", &mut files);
    if report.ok {
        Ok(report.output)
    } else {
        Err(report.diagnostics.remove(0).message)
    }
}

#[test]
fn a_document_gives_the_same_value_however_it_was_saved() {
    let text = "<?xml version=\"1.0\"?>\n<!DOCTYPE menu [\n  <!ENTITY e \"é\">\n]>\n<menu price=\"12 €\"\n    kind=\"a\">\n<!-- c -->\n<dish>Cr&e;pe</dish>\n<dish />\n</menu>\n";
    for bytes in variants(text, &unbreakable(text)) {
        assert_eq!(
            load(bytes).unwrap(),
            r#"<menu kind="a" price="12 €">[ <dish>[ 'Crépe' ] <dish>[] ]"#
        );
    }
}

#[test]
fn a_no_break_space_in_text_or_in_a_value_is_data() {
    let text = "<a b='\u{A0}'><c>\u{A0}</c>\u{A0}<c>\n\u{A0}</c><![CDATA[<\u{A0}>]]></a>";
    assert_eq!(load(text.into()).unwrap().matches("\\160;").count(), 5);
}

#[test]
fn a_dtd_gives_the_same_types_however_it_was_saved() {
    let text = "<!-- é -->\n<!ENTITY % t \"#PCDATA\">\n<!ELEMENT menu (plat+, menu?)>\n<!ATTLIST menu\n    kind (dîner | thé) \"thé\">\n<!ELEMENT plat (%t;)>\n";
    let expected = "type Menu = <\"\":menu kind=?(\"dîner\"|\"thé\")>[ Plat+ Menu? ]\ntype Plat = <\"\":plat>[ Char* ]\n";
    variants(text, &unbreakable(text))
        .iter()
        .for_each(|bytes| assert_eq!(types_of(bytes, &[]).unwrap(), expected));
}

#[test]
fn a_stray_byte_does_not_garble_the_rest() {
    assert_eq!(
        decode_text(b"caf\xC3\xA9 cr\xC3\xA8me \x93"),
        "café crème “"
    );
    // In Windows-1252, these two characters happen to spell one in UTF-8.
    assert_eq!(decode_text(b"\x93CAF\xC9\x94"), "“CAFÉ”");
}

#[test]
fn pasted_typography_is_named_in_every_language() {
    let signs = [
        ("“a”", "curly quote"),
        ("’", "curly quote"),
        ("–", "en dash"),
        ("—", "em dash"),
        ("−", "minus"),
        ("‑", "hyphen"),
        ("\u{AD}", "soft hyphen"),
        ("ﬁx", "ligature"),
    ];
    let programs = [
        (Calculus::Cduce, "1 + {} 2"),
        (Calculus::Cduce, "type T = 1 {} 2"),
        (Calculus::Bcd, "1 + {} 2"),
        (Calculus::Gradual, "(1 {} 2)"),
        (Calculus::Sequent, "run {} tt;"),
    ];
    for (sign, name) in signs {
        for (calculus, program) in programs {
            let report = in_calculus(calculus, &program.replace("{}", sign), Files::default());
            assert!(
                report
                    .diagnostics
                    .iter()
                    .any(|fault| fault.message.contains(name)),
                "{program} with {sign}: {report:?}"
            );
        }
    }
    assert!(
        crate::run("let s = \"abc”").diagnostics[0]
            .message
            .contains("curly quote")
    );
    assert!(
        load("<a b=“c”/>".into())
            .unwrap_err()
            .contains("curly quote")
    );
    assert!(
        load("<a><!– c –></a>".into())
            .unwrap_err()
            .contains("en dash")
    );
    assert!(
        types_of("<!ATTLIST a b CDATA “c”>".as_bytes(), &[])
            .unwrap_err()
            .contains("curly quote")
    );
    assert!(
        types_of("<!— c —>".as_bytes(), &[])
            .unwrap_err()
            .contains("em dash")
    );
}

#[test]
fn invisible_blanks_separate_words_in_every_language() {
    for (calculus, program) in [
        (Calculus::Cduce, "1 + 2"),
        (Calculus::Bcd, "1 + 2"),
        (Calculus::Gradual, "1 + 2"),
        (Calculus::Sequent, "run tt;"),
    ] {
        assert!(
            in_calculus(
                calculus,
                &program.replace(' ', "\u{200B}\u{2060}\u{202F}"),
                Files::default()
            )
            .ok
        );
    }
}

#[test]
fn an_interval_with_one_hyphen_is_an_error() {
    assert!(
        crate::run("type Die = 1-6").diagnostics[0]
            .message
            .contains("two hyphens")
    );
    assert!(crate::run("type One = 1\n-6").ok);
}

#[test]
fn a_document_whose_meaning_is_in_doubt_is_refused() {
    assert!(
        load("<a>AT&T rocks; yes</a>".into())
            .unwrap_err()
            .contains("write &amp;")
    );
    assert!(
        load("<a xmlns='u' xmlns='v'/>".into())
            .unwrap_err()
            .contains("twice")
    );
    assert!(
        load("<a xmlns:='u'/>".into())
            .unwrap_err()
            .contains("cannot be declared")
    );
    assert!(
        load(b"<?xml version='1.0' encoding='utf-8'?>\r<a>\r\xFF</a>".to_vec())
            .unwrap_err()
            .contains("line 3, column 1")
    );
}

#[test]
fn a_dtd_in_several_files_finds_each_beside_the_one_that_names_it() {
    let others = [
        (
            "m/t.ent",
            "<!ENTITY % u SYSTEM 'u.ent'>%u;<!ENTITY % v SYSTEM 'v.ent'><!ENTITY % w '%v;'><!ELEMENT c (%w;)>",
        ),
        (
            "m/u.ent",
            "<?xml version='1.0' encoding='ISO-8859-1'?><!ELEMENT é EMPTY>",
        ),
        ("v.ent", "<?xml version='1.0' encoding='UTF-8'?>é+"),
    ];
    let types = types_of(b"<!ENTITY % t SYSTEM 'm/t.ent'>%t;", &others).unwrap();
    assert_eq!(types, "type É = <\"\":é>[]\ntype C = <\"\":c>[ É+ ]\n");
}

#[test]
fn the_types_of_a_dtd_hold_its_valid_documents() {
    let cases = [
        (
            "<!ELEMENT a (b)><!ELEMENT b (c)><!ELEMENT c EMPTY><!ATTLIST b xmlns CDATA #FIXED 'v'>",
            "<a><b xmlns='v'><c/></b></a>",
        ),
        (
            "<!ELEMENT a (b)><!ELEMENT b EMPTY><!ATTLIST a xmlns CDATA 'u'><!ATTLIST b xmlns CDATA 'v'>",
            "<a xmlns='u'><b xmlns='v'/></a>",
        ),
        (
            "<!ELEMENT a EMPTY><!ATTLIST a k NMTOKEN #FIXED ' x '>",
            "<a k='x'/>",
        ),
    ];
    for (dtd, document) in cases {
        crate::run_clean(&format!(
            "{};; load_xml \"string:{document}\" :? A",
            types_of(dtd.as_bytes(), &[]).unwrap()
        ));
    }
}

#[test]
fn a_code_page_is_told_by_its_words_and_not_by_its_spaces() {
    let gbk = b"<a>caf\xA8\xA6 th\xA8\xA6 cr\xA8\xA8me \xB7\xB3\xB8\xAB\xB5\xA7\xB5\xBE</a>";
    assert!(load(gbk.to_vec()).unwrap_err().contains("code page"));
    let spaced = b"<a>caf\xE9\xA0\xA0\xA0\xA0\xA0\xA0\xA0\xA0!</a>";
    assert!(load(spaced.to_vec()).unwrap().contains("café"));
}
