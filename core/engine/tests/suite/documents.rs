//! The files that a document may name, HTML, and printing that loads back.

use crate::files::{host, run_with};
use crate::{first_error, run_clean};
use fastrand::Rng;
use setwise_engine::{Code, Files, Host, Mode, Options, Session, import_dtd};

const PRINTED: &str = "print (print_xml (load_xml \"docs/d.xml\"))";

/// A folder that also has a catalog.
struct Catalogued(Files);

impl Host for Catalogued {
    fn read(&mut self, path: &str) -> Result<Vec<u8>, String> {
        self.0.read(path)
    }

    fn catalogs(&self) -> Vec<String> {
        vec!["../catalog.xml".to_owned()]
    }
}

#[test]
fn a_dtd_is_only_read_from_nearby() {
    for (location, is_read) in [
        ("a.dtd", true),
        ("../b.dtd", true),
        ("../../c.dtd", false),
        ("sub/../../../c.dtd", false),
        ("/c.dtd", false),
        ("file:a.dtd", false),
        ("https://example.org/a.dtd", false),
        ("missing.dtd", false),
    ] {
        let document = format!("<!DOCTYPE a SYSTEM '{location}'><a/>");
        let mut files = ["docs/a.dtd", "b.dtd", "../c.dtd", "/c.dtd"]
            .map(|path| (path, &b"<!ATTLIST a k CDATA 'v'>"[..]))
            .to_vec();
        files.push(("docs/d.xml", document.as_bytes()));
        assert_eq!(
            run_with(PRINTED, &files).output,
            if is_read { "<a k=\"v\"/>" } else { "<a/>" },
            "{location}"
        );
    }
}

#[test]
fn a_catalog_maps_urls_and_what_it_gives_may_name_its_neighbours() {
    let files = host(&[
        (
            "docs/d.xml",
            b"<!DOCTYPE a PUBLIC '-//X//A' 'https://example.org/a.dtd'><a>&e;</a>",
        ),
        (
            "../catalog.xml",
            b"<catalog><delegatePublic publicIdStartString='-//X' catalog='x/next.xml'/></catalog>",
        ),
        (
            "../x/next.xml",
            b"<catalog><public publicId='-//X//A' uri='a.dtd'/></catalog>",
        ),
        ("../x/a.dtd", b"<!ENTITY e SYSTEM 'e.ent'>"),
        ("../x/e.ent", b"<?xml encoding='UTF-8'?><b/>"),
    ]);
    let report =
        Session::new(Box::new(Catalogued(files)), &Options::default()).submit(PRINTED, Mode::Run);
    assert_eq!(report.output, "<a><b/></a>");
}

#[test]
fn a_document_whose_meaning_is_in_doubt_is_refused() {
    for (document, wanted) in [
        (&b"<!DOCTYPE a><!DOCTYPE a><a/>"[..], "only one DOCTYPE"),
        (
            b"<!DOCTYPE a [<!ENTITY % m SYSTEM 'gone.ent'>%m;<!ENTITY e 'x'>]><a>&e;</a>",
            "gone.ent, which was not read",
        ),
        (b"<a>\xEF\xF0\xE8\xE2\xE5\xF2 \xEC\xE8\xF0</a>", "code page"),
    ] {
        let report = run_with(PRINTED, &[("docs/d.xml", document)]);
        assert!(
            first_error(&report).unwrap().message.contains(wanted),
            "{wanted}"
        );
    }
    let report = run_with(
        "include \"a.cd\"",
        &[("a.cd", b"\"\xEF\xF0\xE8\xE2\xE5\xF2\"")],
    );
    assert_eq!(
        (report.ok, report.diagnostics[0].code),
        (true, Code::Encoding)
    );
}

#[test]
fn what_only_looks_like_a_declaration_or_like_layout_is_not_taken_for_it() {
    for (document, wanted) in [
        ("<?xml-stylesheet href='s?encoding=\"x\"'?><a/>", "<a/>"),
        (
            "<?xml version='1.0' encoding='US-ASCII'?><a>é</a>",
            "<a>&#233;</a>",
        ),
        ("<a>\n\u{A0}\n<b/></a>", "<a>\n&#160;\n<b/></a>"),
        ("<a><![CDATA[ ]]><b/> </a>", "<a>&#32;<b/></a>"),
        (
            "<a xmlns:p='u'><b k='p:x'/><b xmlns:p='v' k='p:x'/></a>",
            "<a><b xmlns:p=\"u\" k=\"p:x\"/><b xmlns:p=\"v\" k=\"p:x\"/></a>",
        ),
        (
            "<a xmlns:p='u'><b k='p:x'/></a>",
            "<a xmlns:p=\"u\"><b k=\"p:x\"/></a>",
        ),
    ] {
        assert_eq!(
            run_with(PRINTED, &[("docs/d.xml", document.as_bytes())]).output,
            wanted
        );
    }
}

#[test]
fn the_types_of_two_dtds_do_not_share_a_default_namespace() {
    let types = |dtd: &str| import_dtd(dtd.into(), "", &mut Files::default()).output;
    let page = types("<!ELEMENT html EMPTY><!ATTLIST html xmlns CDATA #FIXED 'urn:h'>");
    let note = types("<!ELEMENT note EMPTY>");
    let report = run_clean(&format!(
        "{page};;\n#check Html == <\"urn:h\":html>[];;\n#check `a == `\"\":a;;\nnamespace \"urn:x\";;\n{note};;\n#check Note == <\"\":note>[]"
    ));
    assert!(
        report
            .results
            .iter()
            .all(|answer| answer.holds == Some(true))
    );
}

#[test]
fn html_is_read_as_a_browser_reads_it() {
    let printed = |page: &[u8]| {
        run_with(
            "map load_html \"p.html\" // <body>_ with body -> print_utf8 (print_xml_utf8 body)",
            &[("p.html", page)],
        )
    };
    for (page, wanted) in [
        (
            &b"<B>a<P hidden>b</B>c"[..],
            "<body><b>a</b><p hidden=\"\"><b>b</b>c</p></body>",
        ),
        (
            b"<table>x<td>y",
            "<body>x<table><tbody><tr><td>y</td></tr></tbody></table></body>",
        ),
        (
            b"<meta charset=windows-1251><p>\xE4\xE0",
            "<body><p>да</p></body>",
        ),
    ] {
        assert_eq!(printed(page).output, wanted);
    }
    assert_eq!(
        first_error(&printed("<div>".repeat(3000).as_bytes()))
            .unwrap()
            .code,
        Code::Limit
    );
}

fn text(rng: &mut Rng) -> String {
    const SIGNS: [&str; 16] = [
        " ", " ", "\\n", "\\t", "\\r", "a", "é", "😀", "<", "&", "]]>", "\\\"", "'", "\\160;",
        "p:x", "%",
    ];
    let mut text: String = (0..rng.usize(..4))
        .map(|_| rng.choice(SIGNS).unwrap())
        .collect();
    text.extend((rng.u8(..60) == 0).then(|| rng.choice(["\\1;", "\\65534;"]).unwrap()));
    format!("\"{text}\"")
}

fn element(rng: &mut Rng, depth: u32) -> String {
    const NAMES: [&str; 8] = [
        "a",
        "b",
        "p:a",
        "\"urn:q\":a",
        "\"urn:r\":b",
        "xml:lang",
        "\"\":c",
        "é",
    ];
    let label = rng.choice(NAMES).unwrap();
    let attribute = if rng.bool() {
        format!(" {label}={}", text(rng))
    } else {
        String::new()
    };
    let item = |rng: &mut Rng| match rng.u8(..4) {
        0 => format!("!(cdata_of {})", text(rng)),
        1 | 2 if depth > 0 => format!("({})", element(rng, depth - 1)),
        _ => format!("!{}", text(rng)),
    };
    let items: Vec<String> = (0..rng.usize(..4)).map(|_| item(rng)).collect();
    format!(
        "<{}{attribute}>[ {} ]",
        rng.choice(NAMES).unwrap(),
        items.join(" ")
    )
}

#[test]
fn whatever_is_printed_loads_back_as_the_same_value() {
    let mut rng = Rng::with_seed(21);
    let mut printed = 0;
    for round in 0..400 {
        let default = if round % 3 == 0 {
            "namespace \"urn:q\""
        } else {
            ""
        };
        let [print, dump] = if round % 2 == 0 {
            ["print_xml", "dump_to_file"]
        } else {
            ["print_xml_utf8", "dump_to_file_utf8"]
        };
        let source = format!(
            "namespace p = \"urn:p\" {default};;\nlet a = {};;\nmatch (try [ ({print} a) ] with _ -> []) with [] -> 0 | [ s ] -> {dump} \"o.xml\" s; if load_xml \"o.xml\" = a then 1 else 2",
            element(&mut rng, 2)
        );
        let outcome = run_clean(&source).results.pop().unwrap().value.unwrap();
        assert_ne!(outcome, "2", "{source}");
        printed += usize::from(outcome == "1");
    }
    assert!(printed > 250, "only {printed} were printed");
}
