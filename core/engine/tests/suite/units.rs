//! Programs in several files, each with a scope of its own.

use crate::files::run_with;
use crate::first_error;

const FILES: [(&str, &[u8]); 5] = [
    ("lib/shapes.cd", b"namespace s = \"urn:s\" type Side = 1--9 type Two('a) = ('a, 'a)\nlet unit : Side = 1\nlet twice x = (x, x);;\nprint \"shapes \""),
    ("lib/more.cd", b"using S = \"shapes\" open S\nlet two : Two(Side) = twice unit"),
    ("nosy.cd", b"let y = secret"),
    ("ping.cd", b"using P = \"pong\""),
    ("pong.cd", b"using P = \"ping\""),
];

fn last_value(source: &str) -> String {
    let mut report = run_with(source, &FILES);
    assert!(report.ok, "{source}\n{:?}", report.diagnostics);
    let answer = report.results.pop().unwrap();
    format!("{} = {}", answer.type_.unwrap(), answer.value.unwrap())
}

fn error(source: &str) -> String {
    first_error(&run_with(source, &FILES))
        .unwrap()
        .message
        .clone()
}

#[test]
fn a_unit_gives_its_values_types_and_prefixes() {
    assert_eq!(
        last_value("using S = \"lib/shapes\";; S.unit"),
        "S.Side = 1"
    );
    assert_eq!(
        last_value("using S = \"lib/shapes\";; (S.twice 2 : S.Two(Int))"),
        "S.Two(Int) = (2,2)"
    );
    assert_eq!(
        last_value("using S = \"lib/shapes\" namespace p = S.s;; `p:a = `\"urn:s\":a"),
        "Bool = `true"
    );
    assert_eq!(
        last_value("using M = \"lib/more\" open M;; (unit + M.S.unit, `s:a = `\"urn:s\":a)"),
        "(2--18,Bool) = (2,`true)"
    );
}

#[test]
fn a_unit_runs_once_and_sees_nothing_of_its_user() {
    assert_eq!(
        run_with(
            "using A = \"lib/shapes\" using B = \"lib/more\" using C = A",
            &FILES
        )
        .output,
        "shapes "
    );
    assert!(error("let secret = 1;; using N = \"nosy\"").contains("‘secret’ is not defined"));
    assert!(error("using S = \"lib/shapes\";; unit").contains("‘unit’ is not defined"));
    assert!(error("using S = \"lib/shapes\";; S.none").contains("‘S.none’ is not defined"));
}

#[test]
fn a_unit_needs_no_declaration_unless_its_name_means_something_else() {
    let files: [(&str, &[u8]); 1] = [("point.cd", b"type T = Int let x = 1;; print \"read\"")];
    let report = run_with("(point.x : point.T)", &files);
    assert_eq!((report.ok, report.output.as_str()), (true, "read"));
    let report = run_with(
        "let f (point : { x=Int }) : Int = point.x;; let point = { x=2 };; point.x",
        &files,
    );
    assert_eq!((report.ok, report.output.as_str()), (true, ""));
}

#[test]
fn a_cycle_is_named() {
    assert_eq!(
        error("using First = \"ping\""),
        "these units need each other: ping.cd → pong.cd → ping.cd"
    );
}
