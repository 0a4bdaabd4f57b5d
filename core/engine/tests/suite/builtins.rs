//! Every built-in's result is in its declared type, on drawn arguments.

use crate::harness::{Failures, errors, evaluate};
use fastrand::Rng;
use setwise_engine::Mode;

/// They raise or end the program, whatever they are given.
const NEVER_RETURN: [&str; 4] = ["raise", "exit", "getenv", "system"];

const TEXTS: &[&str] = &[
    r#""""#,
    r#""12""#,
    r#""-0x1F""#,
    r#""1e400""#,
    r#""nan""#,
    r#""a b""#,
    r#""é\255;\0;""#,
    r#""\256;""#,
    r#""λ😀""#,
    r#""<&]]>\"""#,
    r#"(cdata_of "λ]]>")"#,
    r#""data.txt""#,
    r#""latin1.txt""#,
    r#""data.xml""#,
    r#""string:<a λ='&#955;'>&#x1F600;<![CDATA[é]]></a>""#,
];
const NAMES: &[&str] = &["a", "é", "λ", "p:a", "π:λ", r#""urn:😀":b"#];
const SCALARS: &[&str] = &[
    "0",
    "-1",
    "255",
    "955",
    "55296",
    "1114112",
    "18446744073709551616",
    "'a'",
    "'ÿ'",
    "'λ'",
    "'😀'",
    "2.5",
    "-1e300",
    "(1e300 * 1e300)",
    "`true",
    "[]",
    "[ 1 2 ]",
    "[ 1 2.5 ]",
    "{}",
    "print",
    "(fun (`λ -> 'λ') _ -> 'λ')",
    "(ref Char 'λ')",
    r#"(load_xml "data.xml")"#,
];
const PRELUDE: &str = "namespace on;; namespace p = \"urn:p\";; namespace π = \"urn:π\";;\n";

pub(crate) struct Builtin {
    pub(crate) name: String,
    /// One for each argument that it takes in turn.
    domains: Vec<String>,
    result: String,
}

/// What `#builtins` lists.
pub(crate) fn builtins() -> Vec<Builtin> {
    let list = evaluate("#builtins", Mode::Check)
        .results
        .remove(0)
        .note
        .unwrap();
    let builtins: Vec<Builtin> = list.lines().map(builtin).collect();
    assert!(builtins.len() >= 29, "{list}");
    builtins
}

fn builtin(line: &str) -> Builtin {
    let (name, type_) = line.split_once(" : ").unwrap();
    let type_ = type_.replace("'a", "Any");
    let mut domains: Vec<String> = type_.split(" -> ").map(str::to_owned).collect();
    let result = domains.pop().unwrap();
    Builtin {
        name: name.to_owned(),
        domains,
        result,
    }
}

fn pick(rng: &mut Rng, choices: &[&str]) -> String {
    (*rng.choice(choices).unwrap()).to_owned()
}

fn document(rng: &mut Rng, depth: u32) -> String {
    let tag = pick(rng, NAMES);
    let attribute = format!("{}={}", pick(rng, NAMES), pick(rng, TEXTS));
    let child = if depth == 0 {
        String::new()
    } else {
        document(rng, depth - 1)
    };
    format!("(<{tag} {attribute}>[ !{} {child} ])", pick(rng, TEXTS))
}

fn value(rng: &mut Rng, depth: u32) -> String {
    match rng.u8(..if depth == 0 { 7 } else { 11 }) {
        0 => pick(rng, SCALARS),
        1 => pick(rng, TEXTS),
        2 => format!("`{}", pick(rng, NAMES)),
        3 => format!("(make_atom ({}, {}))", pick(rng, TEXTS), pick(rng, TEXTS)),
        4 => format!("({}, {})", pick(rng, TEXTS), pick(rng, TEXTS)),
        5 => format!("[ ({}, {}) ]", pick(rng, TEXTS), pick(rng, TEXTS)),
        6 => document(rng, depth),
        7 => format!("({}, {})", value(rng, depth - 1), value(rng, depth - 1)),
        8 => format!("[ {} {} ]", value(rng, depth - 1), value(rng, depth - 1)),
        9 => format!("{{ {}={} }}", pick(rng, NAMES), value(rng, depth - 1)),
        _ => format!(
            "(<({})>[ {} ])",
            value(rng, depth - 1),
            value(rng, depth - 1)
        ),
    }
}

/// A phrase that declares `values`, with their static types forgotten.
fn drawn_values() -> String {
    let mut rng = Rng::with_seed(1);
    let mut values: Vec<String> = TEXTS
        .iter()
        .chain(SCALARS)
        .map(|&text| text.to_owned())
        .collect();
    values.extend((0..400).map(|index| value(&mut rng, index % 3)));
    let items: Vec<String> = values
        .iter()
        .map(|value| format!("({value} : Any)"))
        .collect();
    format!("let values : [ Any* ] = [ {} ];;\n", items.join(" "))
}

/// Calls a built-in on all the `values` that it takes. Gives the number of calls that returned, and the
/// results that are outside its type.
fn trial(builtin: &Builtin) -> String {
    let mut call = builtin.name.clone();
    let mut sources = Vec::new();
    for (index, domain) in builtin.domains.iter().enumerate() {
        call += &format!(" x{index}");
        sources.push(format!("x{index} & ({domain}) in values"));
    }
    format!(
        "let results = flatten (select (try [ ({call} : Any) ] with _ -> []) from {});;
        let count ([ Any* ] -> Int) [] -> 0 | (_, rest) -> 1 + count rest;;
        count results;;
        transform (results : [ Any* ]) with outside & ~({}) -> [ outside ]",
        sources.join(", "),
        builtin.result,
    )
}

#[test]
fn every_result_of_a_built_in_is_in_its_declared_type() {
    let values = drawn_values();
    let mut failures = Failures::default();
    for builtin in builtins() {
        let name = builtin.name.as_str();
        let report = evaluate(&format!("{PRELUDE}{values}{}", trial(&builtin)), Mode::Run);
        let error = errors(&report).next();
        assert!(error.is_none(), "{name}: {error:?}");
        if name == "exit" {
            assert_eq!(report.exit_code, Some(0));
            continue;
        }
        let [.., returned, outside] = &report.results[..] else {
            panic!("{name} got no answer")
        };
        let returned: usize = returned.value.as_ref().unwrap().parse().unwrap();
        assert_eq!(
            returned == 0,
            NEVER_RETURN.contains(&name),
            "{name} returned {returned} times"
        );
        let outside: String = outside.value.as_ref().unwrap().chars().take(300).collect();
        if outside != "[]" {
            failures.add(
                name,
                format!("these are not in {}: {outside}", builtin.result),
            );
        }
    }
    failures.finish();
}
