//! XML Schema: the types of a schema, and what `validate` makes of documents.

use crate::files::{host, run_with};
use crate::first_error;
use setwise_engine::{Code, Report, import_schema};

fn schema(attributes: &str, body: &str) -> String {
    format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' {attributes}>{body}</xs:schema>"
    )
}

fn run(body: &str, phrases: &str) -> Report {
    run_with(
        &format!("schema X = \"x.xsd\";;\n{phrases}"),
        &[("x.xsd", schema("", body).as_bytes())],
    )
}

/// The converted document as XML again, or why it is not valid.
fn validated(body: &str, document: &str) -> String {
    let document = document.replacen(
        "<a",
        "<a xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'",
        1,
    );
    let report = run(
        body,
        &format!(
            "print_utf8 (try print_xml (validate load_xml \"string:{document}\" with X.a) with s & String -> s | _ -> \"?\")"
        ),
    );
    assert!(report.ok, "{body}\n{:?}", report.diagnostics);
    report
        .output
        .replace(
            " xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\"",
            "",
        )
        .replace("not a valid X.a: ", "")
}

fn restricted(base: &str, facets: &str) -> String {
    format!(
        "<xs:element name='a'><xs:simpleType><xs:restriction base='xs:{base}'>{facets}</xs:restriction></xs:simpleType></xs:element>"
    )
}

fn holding(model: &str) -> String {
    format!("<xs:element name='a'><xs:complexType>{model}</xs:complexType></xs:element>")
}

#[test]
fn texts_are_converted_and_their_facets_checked() {
    for (base, facets, text, wanted) in [
        ("int", "", " +07 ", "<a>7</a>"),
        ("byte", "", "128", "at /a: \"128\" must be at most 127"),
        (
            "integer",
            "<xs:minExclusive value='3'/>",
            "3",
            "at /a: \"3\" must be more than 3",
        ),
        ("integer", "", "1_0", "at /a: \"1_0\" is not an integer"),
        (
            "decimal",
            "<xs:fractionDigits value='1'/>",
            "1.25",
            "at /a: \"1.25\" has more than 1 digits after its point",
        ),
        ("double", "", "-INF", "<a>-INF</a>"),
        ("boolean", "", "1", "<a>true</a>"),
        (
            "token",
            "<xs:enumeration value='x y'/>",
            " x  y",
            "<a>x y</a>",
        ),
        (
            "string",
            "<xs:pattern value='[A-Z]{2}'/>",
            "ABC",
            "at /a: \"ABC\" does not match the pattern [A-Z]{2}",
        ),
        (
            "string",
            "<xs:maxLength value='1'/>",
            "ab",
            "at /a: \"ab\" has the length 2, which must be at most 1",
        ),
        ("base64Binary", "", "aGk=", "<a>hi</a>"),
        ("NMTOKENS", "", "x  y", "<a>x y</a>"),
        (
            "date",
            "",
            "2023-02-29",
            "at /a: \"2023-02-29\" is not a valid date",
        ),
        (
            "dateTime",
            "",
            "2024-02-29T01:02:03.5-05:30",
            "<a>2024-02-29T01:02:03-05:30</a>",
        ),
        ("duration", "", "-P1MT2M", "<a>-P1MT2M</a>"),
    ] {
        assert_eq!(
            validated(&restricted(base, facets), &format!("<a>{text}</a>")),
            wanted
        );
    }
}

#[test]
fn bounds_enumerations_and_small_counts_are_exact_types() {
    for (body, type_) in [
        (
            restricted(
                "int",
                "<xs:minInclusive value='-2'/><xs:maxExclusive value='9'/>",
            ),
            "<a>(-2--8)",
        ),
        (restricted("negativeInteger", ""), "<a>( *---1)"),
        (
            restricted(
                "int",
                "<xs:enumeration value='-1'/><xs:enumeration value='4'/>",
            ),
            "<a>(-1 | 4)",
        ),
        (
            restricted(
                "string",
                "<xs:enumeration value='x \"y'/><xs:enumeration value=''/>",
            ),
            "<a>(\"x \\\"y\" | \"\")",
        ),
        (
            restricted("NMTOKENS", "<xs:length value='2'/>"),
            "<a>[ String String ]",
        ),
        (
            holding(
                "<xs:choice maxOccurs='2'><xs:element name='b' type='xs:boolean'/><xs:sequence/></xs:choice>",
            ),
            "<a>[ (<b>Bool)? (<b>Bool)? ]",
        ),
        (
            holding("<xs:attribute name='k' type='xs:int' fixed='3' use='required'/>"),
            "<a k=3>[]",
        ),
    ] {
        let report = run(&body, &format!("#check X.a == {type_}"));
        assert_eq!(
            report.results.first().and_then(|answer| answer.holds),
            Some(true),
            "{type_}: {report:?}"
        );
    }
}

#[test]
fn a_failed_validation_says_where_and_why() {
    let body = holding(
        "<xs:sequence><xs:element name='b' type='xs:int' maxOccurs='40'/><xs:element name='c' minOccurs='0'/></xs:sequence>
         <xs:attribute name='k' type='xs:int' default='5'/>",
    );
    for (document, wanted) in [
        ("<a><b>1</b></a>", "<a k=\"5\"><b>1</b></a>"),
        (
            "<a><b>1</b><b>x</b></a>",
            "at /a/b[2]: \"x\" is not an integer",
        ),
        (
            "<a><b>1</b><d/></a>",
            "at /a: expected <b> or <c>, but found <d>",
        ),
        ("<a/>", "at /a: expected <b>, but the content ends"),
        (
            "<a j='1'><b>1</b></a>",
            "at /a: the attribute j is not allowed",
        ),
        (
            "<a>t<b>1</b></a>",
            "at /a: no text is allowed here, but there is \"t\"",
        ),
        (
            &format!("<a>{}</a>", "<b>1</b>".repeat(41)),
            "at /a: expected <c>, but found <b>",
        ),
    ] {
        assert_eq!(validated(&body, document), wanted);
    }
}

#[test]
fn substitution_groups_derived_types_nil_and_all_are_followed() {
    let body = holding("<xs:all><xs:element ref='head'/><xs:element name='p' type='Base' nillable='true'/></xs:all>")
        + "<xs:element name='head' type='xs:int' abstract='true'/><xs:element name='member' substitutionGroup='head'/>
           <xs:complexType name='Base'/>
           <xs:complexType name='More'><xs:complexContent><xs:extension base='Base'>
             <xs:attribute name='k' type='xs:int'/></xs:extension></xs:complexContent></xs:complexType>";
    for (document, wanted) in [
        (
            "<a><p/><member>1</member></a>",
            "<a><member>1</member><p/></a>",
        ),
        (
            "<a><head>1</head><p/></a>",
            "at /a: expected <member> or <p>, but found <head>",
        ),
        (
            "<a><member>1</member><p xsi:nil='1'/></a>",
            "<a><member>1</member><p xsi:nil=\"true\"/></a>",
        ),
        (
            "<a><member>1</member><p k='1'/></a>",
            "at /a/p: the attribute k is not allowed",
        ),
        (
            "<a><member>1</member><p xsi:type='More'/></a>",
            "<a><member>1</member><p xsi:type=\"More\"/></a>",
        ),
    ] {
        assert_eq!(validated(&body, document), wanted);
    }
}

#[test]
fn includes_imports_and_redefinitions_are_read() {
    let main = schema(
        "targetNamespace='urn:m' xmlns='urn:m' xmlns:o='urn:o'",
        "<xs:import namespace='urn:o' schemaLocation='sub/other.xsd'/>
         <xs:redefine schemaLocation='sub/old.xsd'>
           <xs:simpleType name='N'><xs:restriction base='N'><xs:maxInclusive value='9'/></xs:restriction></xs:simpleType>
         </xs:redefine>
         <xs:element name='a'><xs:complexType><xs:attribute name='n' type='N'/><xs:attribute name='t' type='o:T'/></xs:complexType></xs:element>",
    );
    let other = schema(
        "targetNamespace='urn:o'",
        "<xs:include schemaLocation='t.xsd'/>",
    );
    let named = |name, base| {
        schema(
            "",
            &format!(
                "<xs:simpleType name='{name}'><xs:restriction base='xs:{base}'/></xs:simpleType>"
            ),
        )
    };
    let [old, inner] = [named("N", "positiveInteger"), named("T", "boolean")];
    let files = [
        ("m.xsd", &main),
        ("sub/other.xsd", &other),
        ("sub/old.xsd", &old),
        ("sub/t.xsd", &inner),
    ]
    .map(|(path, text)| (path, text.as_bytes()));
    let source = "namespace \"urn:elsewhere\" schema M = \"m.xsd\" namespace m = M\n#check M.a == <m:a n=?(1--9) t=?Bool>[]";
    assert_eq!(run_with(source, &files).results[0].holds, Some(true));
    let printed = import_schema(main.clone().into_bytes(), "", &mut host(&files)).output;
    assert_eq!(
        run_with(&(printed + "#check N == 1--9"), &[]).results[0].holds,
        Some(true)
    );
}

#[test]
fn what_is_not_checked_gets_one_warning() {
    let body = restricted("string", "<xs:pattern value='\\p{L}'/>")
        + "<xs:element name='b'><xs:key name='k'/></xs:element>";
    let [warning] = &run(&body, "").diagnostics[..] else {
        panic!()
    };
    assert_eq!(warning.code, Code::Unchecked);
    assert!(
        warning.message.contains("patterns") && warning.message.contains("identity constraints")
    );
}

#[test]
fn a_schema_without_a_meaning_or_without_an_end_is_refused() {
    let doubling: String = (1..40)
        .map(|n| format!("<xs:group name='g{n}'><xs:sequence><xs:group ref='g{0}'/><xs:group ref='g{0}'/></xs:sequence></xs:group>", n - 1))
        .collect();
    for (body, wanted) in [
        (
            "<xs:element name='a' type='T'/>".to_owned(),
            "the type T is not defined",
        ),
        (
            "<xs:simpleType name='T'><xs:restriction base='T'/></xs:simpleType>".to_owned(),
            "derived from itself",
        ),
        (
            "<xs:group name='g'><xs:sequence><xs:group ref='g'/></xs:sequence></xs:group>"
                .to_owned(),
            "holds itself",
        ),
        (
            doubling + "<xs:group name='g0'><xs:sequence/></xs:group>",
            "unfolds to more than",
        ),
    ] {
        let report = run(&body, "");
        assert!(
            first_error(&report).unwrap().message.contains(wanted),
            "{:?}",
            report.diagnostics
        );
    }
}
