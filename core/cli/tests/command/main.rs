//! The command, as a shell sees it.
#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod grading;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// The exit status, standard output and standard error.
fn setwise_in(folder: &Path, arguments: &[&str], input: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_setwise"));
    command
        .args(arguments)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // The command need not read its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn setwise(arguments: &[&str], input: &str) -> (i32, String, String) {
    setwise_in(Path::new("."), arguments, input)
}

#[test]
fn run_shows_results_unless_the_program_has_output() {
    assert_eq!(
        setwise(&["run", "-"], "let x = 1 + 1;; #check Int <= 0"),
        (
            0,
            "x : 2 = 2\nfalse: 1 is in the left type only\n".into(),
            "".into()
        )
    );
    assert_eq!(setwise(&["run", "-"], "1;; print \"hi\"").1, "hi");
    assert_eq!(
        setwise(&["run", "--results", "-"], "print \"hi\"").1,
        "hi\n- : [] = []\n"
    );
    assert_eq!(setwise(&["check", "-"], "print \"hi\"").1, "- : []\n");
}

#[test]
fn declarations_describe_a_program_without_running_it() {
    let source = "let double (n : Int) : Int = 2 * n;; print \"ran\"";
    let (status, output, errors) = setwise(&["declarations", "-"], source);
    assert_eq!((status, errors.as_str()), (0, ""));
    assert!(
        output.contains("double") && !output.contains("ran"),
        "{output}"
    );
    assert_eq!(setwise(&["declarations", "-"], "1 + 'c'").0, 1);
}

#[test]
fn the_status_tells_errors_from_bad_usage() {
    let (status, _, errors) = setwise(&["run", "-"], "1;;\n1 + 'c'");
    assert!(
        status == 1 && errors.contains("input:2:5") && errors.contains("2 | 1 + 'c'\n  |     ^^^"),
        "{errors}"
    );
    assert_eq!(setwise(&["run", "-"], "type T = <a>[ T ]").0, 0);
    assert_eq!(setwise(&["run", "-"], "exit 7;; print \"no\"").0, 7);
    assert_eq!(
        setwise(&["run", "missing.cd"], ""),
        (
            2,
            "".into(),
            "setwise: cannot read missing.cd: there is no such file\n".into()
        )
    );
    assert_eq!(setwise(&["run"], "").0, 2);
    assert_eq!(setwise(&["run", "--calculus", "cobol", "-"], "").0, 2);
}

#[test]
fn json_is_the_whole_report_and_nothing_else() {
    let (status, output, errors) = setwise(
        &["run", "--json", "-", "one", "two"],
        "print \"hi\";; argv [];; nothing",
    );
    let report: serde_json::Value = serde_json::from_str(&output).unwrap();
    assert_eq!(
        (status, errors.as_str(), &report["ok"], &report["output"]),
        (1, "", &false.into(), &"hi".into())
    );
    assert_eq!(
        (
            &report["results"][1]["value"],
            &report["diagnostics"][0]["code"]
        ),
        (&"[ \"one\" \"two\" ]".into(), &"unbound".into())
    );
}

#[test]
fn includes_follow_the_program_and_data_the_working_folder() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("src")).unwrap();
    for (path, text) in [
        (
            "src/main.cd",
            "include \"types.cd\";; dump_to_file \"out.xml\" (print_xml (load_xml \"in.xml\" :? A))",
        ),
        ("src/a.dtd", "<!ELEMENT a (#PCDATA)>"),
        ("in.xml", "<a>é</a>"),
    ] {
        std::fs::write(folder.path().join(path), text).unwrap();
    }
    std::fs::write(
        folder.path().join("src/types.cd"),
        setwise_in(folder.path(), &["dtd", "src/a.dtd"], "").1,
    )
    .unwrap();
    assert_eq!(
        setwise_in(folder.path(), &["run", "src/main.cd"], ""),
        (0, "".into(), "".into())
    );
    assert_eq!(
        std::fs::read(folder.path().join("out.xml")).unwrap(),
        b"<a>&#233;</a>"
    );
}

#[test]
fn the_interactive_session_keeps_its_definitions_after_an_error() {
    let (_, output, errors) = setwise(
        &[],
        "let x = 1;;\nx + y;;\nlet f (n : Int) : Int =\n  n + x;;\nf 2;;\n#quit\n3;;",
    );
    assert_eq!(output, "x : 1 = 1\nf : Int -> Int\n- : Int = 3\n");
    assert!(errors.contains("‘y’ is not defined"));
}

#[test]
fn trace_shows_steps_and_why_shows_derivations() {
    let (status, text, _) = setwise(&["trace", "-"], "(1 + 2) * 3");
    assert!(
        status == 0 && text.contains("    3 * 3  :  9\n") && text.ends_with("- : 9 = 9\n\n"),
        "{text}"
    );
    assert!(
        setwise(&["trace", "--json", "-"], "1 + 2")
            .1
            .contains(r#""term":"3","type":"3""#)
    );
    let (status, _, errors) = setwise(
        &["trace", "--max-trace-steps", "9", "-"],
        "let f (x : Int) : Int = f x;; f 1",
    );
    assert!(status == 1 && errors.contains("traceSteps"), "{errors}");
    let (status, text, errors) = setwise(&["trace", "--force", "-"], "(1 + 2) + `a");
    assert!(
        status == 1 && text.contains("3 + `a") && errors.contains("tuck"),
        "{text}{errors}"
    );
    assert!(
        setwise(&["why", "--full", "-"], "#check (Int, 1) <= (Int, Int)")
            .1
            .contains("Lemma 4.6")
    );
}

#[test]
fn a_file_named_in_an_argument_is_found_in_any_alphabet() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("日本.xml"), "<a/>").unwrap();
    let program = "match argv [] with [ name ] -> dump_xml (load_xml (name @ \".xml\")) | _ -> []";
    assert_eq!(
        setwise_in(folder.path(), &["run", "-", "日本"], program).1,
        "<a/>"
    );
}

#[test]
fn a_program_and_its_include_are_read_in_any_encoding() {
    let folder = tempfile::tempdir().unwrap();
    let utf_16: Vec<u8> = "\u{FEFF}let a =\r\n\t\"€\""
        .encode_utf16()
        .flat_map(u16::to_be_bytes)
        .collect();
    std::fs::write(folder.path().join("a.cd"), utf_16).unwrap();
    std::fs::write(
        folder.path().join("b.cd"),
        b"include \"a.cd\";;\rprint_utf8\xA0(a @ \"\x80\xE9\")",
    )
    .unwrap();
    assert_eq!(
        setwise_in(folder.path(), &["run", "b.cd"], ""),
        (0, "€€é".into(), "".into())
    );
}
