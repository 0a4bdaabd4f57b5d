//! Programs with files: includes, XML documents as people save them, written files, and DTDs.

use crate::{first_error, submit};
use setwise_engine::{Code, Files, Mode, Options, Report, import_dtd};

pub(crate) fn host(files: &[(&str, &[u8])]) -> Files {
    let mut host = Files::default();
    files
        .iter()
        .for_each(|(path, bytes)| host.insert(path, bytes.to_vec()));
    host
}

pub(crate) fn run_with(source: &str, files: &[(&str, &[u8])]) -> Report {
    submit(source, Mode::Run, host(files), &Options::default())
}

/// The document as a value, or the message of its error.
fn load(document: &[u8]) -> String {
    let mut report = run_with("load_xml \"d.xml\"", &[("d.xml", document)]);
    first_error(&report)
        .map(|error| error.message.clone())
        .or(report.results.pop().unwrap().value)
        .unwrap()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn includes_are_relative_to_their_file_and_cycles_are_skipped() {
    let files: [(&str, &[u8]); 3] = [
        (
            "lib/a.cd",
            b"include \"b.cd\" include \"../top.cd\" type A = [ B* ]",
        ),
        (
            "lib/b.cd",
            b"include \"a.cd\" namespace p = \"urn:p\" type B = <p:b>[]",
        ),
        ("top.cd", b"let caf\xE9 = 1 + 'c'"),
    ];
    let report = run_with("include \"./lib/a.cd\";; [ <p:b>[] ] : A", &files);
    assert_eq!(report.results[0].type_.as_deref(), Some("A"));
    let [error] = &report.diagnostics[..] else {
        panic!("{:?}", report.diagnostics)
    };
    assert_eq!(
        (error.span.file.as_deref(), error.span.column),
        (Some("top.cd"), 16)
    );
}

#[test]
fn documents_read_the_same_in_every_encoding() {
    let body = "<p k='é'>a\r\nb</p>";
    let expected = "<p k=\"é\">[ 'a\\nb' ]";
    let declared = |label: &str| format!("<?xml version='1.0' encoding='{label}'?>\r\n{body}");
    let latin1 = |text: &str| {
        text.chars()
            .map(|character| character as u8)
            .collect::<Vec<_>>()
    };
    for document in [
        body.as_bytes().to_vec(),
        format!("\u{FEFF}{body}").into_bytes(),
        latin1(&declared("ISO-8859-1")),
        latin1(&declared("windows-1252")),
        latin1(body),
        utf16(&format!("\u{FEFF}{}", declared("UTF-16")), u16::to_le_bytes),
        utf16(&format!("\u{FEFF}{}", declared("UTF-8")), u16::to_be_bytes),
        utf16(&declared("UTF-16"), u16::to_be_bytes),
    ] {
        assert_eq!(load(&document), expected);
    }
    assert_eq!(
        load(b"<?xml version='1.0' encoding='KOI8-R'?><p>\xC4\xC1</p>"),
        "<p>[ 'да' ]"
    );
    assert!(load(&latin1(&declared("UTF-8"))).contains("line 2, column 7: this byte is not UTF-8"));
    assert!(load(declared("EBCDIC-9").as_bytes()).contains("EBCDIC-9 is not known"));
}

#[test]
fn the_internal_subset_gives_entities_and_defaults() {
    let document = br#"<!DOCTYPE r SYSTEM "r.dtd" [
        <!-- ]> is no end here -->
        <!ENTITY % kinds "(x|y)"> <!ENTITY who "W&#38;#38;Co"> <!ENTITY sign "<b k='&who;'>&who;</b>">
        <!ATTLIST r kind %kinds; "x" ids NMTOKENS #IMPLIED>
      ]><r ids=" a
      b ">by <!-- c --><?pi?>&sign;&#x1F600;</r>"#;
    assert_eq!(
        load(document),
        "<r ids=\"a b\" kind=\"x\">[ 'by ' <b k=\"W&Co\">[ 'W&Co' ] '😀' ]"
    );
}

#[test]
fn faults_in_a_document_say_where_they_are() {
    for (document, message) in [
        ("", "line 1, column 1: the document has no element"),
        ("<a>\n  <b>", "line 2, column 3: <b> is never closed"),
        ("<a/><b/>", "column 5: a document has only one root"),
        ("<a/>text", "column 5: there is text outside"),
        ("<a>é & b</a>", "column 6: an & must start"),
        ("<a>1 < 2 ></a>", "a < must start a tag"),
        ("<a k='1' k='2'/>", "has the attribute k twice"),
        ("<a k=1/>", "are malformed"),
        ("<a k='<'/>", "cannot hold <"),
        ("<p:a/>", "the prefix p is not declared"),
        ("<a>&#0;</a>", "not a character that XML allows"),
        ("<a>&nbsp;</a>", "&nbsp; is not declared"),
        (
            "<!DOCTYPE a [<!ENTITY e SYSTEM '../d.xml'>]><a>&e;</a>",
            "was not read",
        ),
        (
            "<!DOCTYPE a [<!ENTITY e '&e;'>]><a>&e;</a>",
            "refers to itself",
        ),
        (
            "<!DOCTYPE a [<!ENTITY e '<b>'>]><a>&e;</b></a>",
            "<b> is never closed",
        ),
    ] {
        assert!(
            load(document.as_bytes()).contains(message),
            "{document}: {}",
            load(document.as_bytes())
        );
    }
}

#[test]
fn entity_expansion_is_bounded_and_cannot_be_caught() {
    let levels: String = (1..30)
        .map(|level| format!("<!ENTITY e{level} '&e{0};&e{0};&e{0};'>", level - 1))
        .collect();
    for body in ["<a>&e29;</a>", "<a k='&e29;'/>"] {
        let document = format!("<!DOCTYPE a [<!ENTITY e0 'ha'>{levels}]>{body}");
        let report = run_with(
            "try load_xml \"d.xml\" with _ -> 0",
            &[("d.xml", document.as_bytes())],
        );
        assert_eq!(first_error(&report).unwrap().code, Code::Limit);
    }
}

#[test]
fn a_very_deep_document_takes_no_stack() {
    let document = format!("{}x{}", "<a>".repeat(200_000), "</a>".repeat(200_000));
    let source = "type A = <a>[ (A | Char)* ];;
        let [ d ] = xtransform [ (load_xml \"d.xml\" :? A) ] with 'x' -> \"y\" in print_utf8 (print_xml_utf8 d)";
    assert_eq!(
        run_with(source, &[("d.xml", document.as_bytes())]).output,
        document.replace('x', "y")
    );
}

#[test]
fn written_files_come_back_in_the_report_and_can_be_read_again() {
    let report = run_with(
        "dump_to_file \"a.txt\" \"é\";; dump_to_file_utf8 \"b.txt\" \"→\";; (load_file \"a.txt\", load_file_utf8 \"b.txt\")",
        &[],
    );
    assert_eq!(
        Vec::from_iter(report.files.unwrap()),
        [
            ("a.txt".to_owned(), "é".to_owned()),
            ("b.txt".to_owned(), "→".to_owned())
        ]
    );
    assert_eq!(report.results[2].value.as_deref(), Some("(\"é\",\"→\")"));
}

const DTD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<!ENTITY % common SYSTEM "common.ent"> %common;
<!ENTITY % symbols PUBLIC "-//X//Symbols" "http://example.org/symbols.ent"> %symbols;
<!ENTITY % draft "IGNORE">
<![%draft;[ <!ELEMENT note EMPTY> <![ INCLUDE [ ]]> ]]>
<![ INCLUDE [ <!ELEMENT note ANY> ]]>
<!ELEMENT book (title, (string | note)*, sub.part+)>
<!ATTLIST book %id; xmlns CDATA #FIXED "urn:book" xmlns:x CDATA #FIXED "urn:x" x:ref CDATA #IMPLIED
  status (draft | final) "draft" version CDATA #FIXED "1.0" xml:lang NMTOKEN #IMPLIED>
<!ELEMENT title (#PCDATA)>
<!ELEMENT string (%inline;)*>
<!ELEMENT sub.part EMPTY>"#;

#[test]
fn a_dtd_becomes_types_that_hold_its_documents() {
    let common: &[u8] = b"<!ENTITY % id 'id ID #REQUIRED'><!ENTITY % inline '#PCDATA | title'>";
    let types = import_dtd(DTD.into(), "", &mut host(&[("common.ent", common)])).output;
    let expected = r#"(* "http://example.org/symbols.ent" could not be read, and was skipped. *)
namespace x = "urn:x"
type Note = <"urn:book":note>[ (Char | Note | Book | Title | String_ | Sub_part)* ]
type Book = <"urn:book":book id=String x:ref=?String status=?("draft"|"final") version=?"1.0"
  xml:lang=?String>[ Title (String_ | Note)* Sub_part+ ]
type Title = <"urn:book":title>[ Char* ]
type String_ = <"urn:book":string>[ (Char | Title)* ]
type Sub_part = <"urn:book":sub\.part>[]
"#;
    assert_eq!(types, expected);
    let document = "<book xmlns='urn:book' id='b' status='final'><title>T</title><string>s<title/></string><sub.part/></book>";
    let is_valid = |document: &str| {
        run_with(
            "include \"t.cd\";; load_xml \"d.xml\" :? Book",
            &[("t.cd", types.as_bytes()), ("d.xml", document.as_bytes())],
        )
        .ok
    };
    assert!(
        is_valid(document)
            && !is_valid(&document.replace("final", "done"))
            && !is_valid(&document.replace("<sub.part/>", ""))
    );
}

#[test]
fn a_faulty_dtd_gets_a_located_error() {
    let report = import_dtd(
        "<!ELEMENT a (b)>\n<!ELEMENT b (a, b | a)>".into(),
        "",
        &mut host(&[]),
    );
    assert_eq!(
        (
            report.ok,
            report.diagnostics[0].span.line,
            report.diagnostics[0].span.column
        ),
        (false, 2, 19)
    );
    let document = "<?xml version='1.0'?><!DOCTYPE a SYSTEM 'a.dtd' [<!ELEMENT a (b?)>]><a/>";
    let types = import_dtd(
        document.into(),
        "My",
        &mut host(&[("a.dtd", b"<!ELEMENT b EMPTY>")]),
    )
    .output;
    assert_eq!(
        types,
        "type MyA = <\"\":a>[ MyB? ]\ntype MyB = <\"\":b>[]\n"
    );
}
