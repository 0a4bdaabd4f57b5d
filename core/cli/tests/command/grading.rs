//! `setwise grade` and `setwise review`.

use crate::setwise_in;
use std::path::Path;

const LESSON: &str = "# Die\n```checks\nDie is within 1--6\nDie includes 1--6\n```\n";

fn in_class(files: &[(&str, &[u8])], arguments: &[&str]) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("die.md"), LESSON).unwrap();
    files
        .iter()
        .for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    setwise_in(folder.path(), arguments, "")
}

fn in_repository(arguments: &[&str]) -> (i32, String, String) {
    setwise_in(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."),
        arguments,
        "",
    )
}

#[test]
fn the_table_has_a_row_for_each_answer() {
    let utf_16: Vec<u8> = "\u{FEFF}type Die = 1--6\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let files = [("a.cd", &utf_16[..]), ("b.cd", b"type Die = 0--6")];
    let (status, table, _) = in_class(&files, &["grade", "die.md", "a.cd", "b.cd"]);
    let expected = "\
answer   lesson   checks     remark
a.cd     die      ✓ 2 of 2
b.cd     die      ✗ 1 of 2   ‘Die’ should have no value too many: your type also contains ‘0’

Totals
answer   solved   tasks   passed   checks
a.cd     1        1       2        2
b.cd     0        1       1        2

Commonest wrong answers
lesson   students   such as   remark
die      1          b.cd      ‘Die’ should have no value too many: your type also contains ‘0’
";
    assert_eq!((status, table.as_str()), (1, expected));
    assert_eq!(in_class(&files, &["grade", "die.md", "a.cd"]).0, 0);
}

#[test]
fn wrong_answers_are_counted_by_what_they_mean() {
    let files = [
        ("a.cd", &b"type Die = 1--5"[..]),
        ("b.cd", b"type Die = 0--6"),
        ("c.cd", b"type Die = 0 | 1--6"),
    ];
    let table = |flag| {
        in_class(
            &files,
            &["grade", "--csv", flag, "die.md", "a.cd", "b.cd", "c.cd"],
        )
        .1
    };
    let mistakes = table("--mistakes");
    let rows: Vec<&str> = mistakes.lines().skip(1).map(|row| &row[..10]).collect();
    assert_eq!(rows, ["die,2,b.cd", "die,1,a.cd"]);
    assert!(
        table("--totals").ends_with("checks\r\na.cd,0,1,1,2\r\nb.cd,0,1,1,2\r\nc.cd,0,1,1,2\r\n")
    );
}

#[test]
fn a_missing_answer_does_not_stop_the_others() {
    let (status, table, errors) = in_class(
        &[("a.cd", b"type Die = 1--6")],
        &["grade", "die.md", "gone.cd", "a.cd"],
    );
    assert!(
        status == 2 && table.contains("✓ 2 of 2") && errors.contains("gone.cd"),
        "{table}{errors}"
    );
}

#[test]
fn no_cell_of_the_csv_is_a_formula() {
    let names = ["=1+1", " @a", "+b;=c", "-d,\"e\""];
    let files = names.map(|name| (name, &b"type Die = 1--6"[..]));
    let (_, csv, _) = in_class(
        &files,
        &[&["grade", "--csv", "die.md", "--"], &names[..]].concat(),
    );
    let expected = "\u{FEFF}answer,lesson,passed,checks,solved,remark\r\n'=1+1,die,2,2,yes,\r\n' @a,die,2,2,yes,\r\n\
                    '+b;'=c,die,2,2,yes,\r\n\"'-d,\"\"e\"\"\",die,2,2,yes,\r\n";
    assert_eq!(csv, expected);
}

#[test]
fn an_answer_cannot_touch_the_disk_or_the_terminal() {
    let folder = tempfile::tempdir().unwrap();
    let answer = "print \"noise\";; dump_to_file \"die.md\" \"\";; include \"die.md\" type Die = \"\\27;[2J\"";
    std::fs::write(folder.path().join("die.md"), LESSON).unwrap();
    let (_, table, _) = setwise_in(folder.path(), &["grade", "die.md", "-"], answer);
    assert!(
        table.contains("0 of 2") && !table.contains("noise") && !table.contains('\u{1B}'),
        "{table}"
    );
    assert_eq!(
        std::fs::read_to_string(folder.path().join("die.md")).unwrap(),
        LESSON
    );
}

#[test]
fn exported_progress_is_marked_again() {
    let only = ["--only", "sets", "--only", "unions", "--only", "pairs"];
    let (_, csv, _) = in_repository(
        &[
            &[
                "grade",
                "--csv",
                "www/lessons",
                "tests/frozen/progress-1.json",
            ],
            &only[..],
        ]
        .concat(),
    );
    let rows: Vec<&str> = csv
        .lines()
        .skip(1)
        .map(|row| row.split_once(',').unwrap().1)
        .collect();
    let unions =
        "unions,0,1,no,‘Mark’ should have exactly the right values: your type leaves out ‘`absent’";
    assert_eq!(
        rows,
        ["sets,1,1,yes,", unions, "pairs,0,1,no,not attempted"]
    );
}

#[test]
fn a_faulty_lesson_marks_nobody() {
    let (status, table, errors) = in_class(
        &[("x.md", b"# X\n```checks\nA is B\n```")],
        &["grade", "x.md", "die.md"],
    );
    assert!(
        status == 2 && table.is_empty() && errors.contains("x.md:3:1"),
        "{errors}"
    );
}

#[test]
fn review_tests_each_lesson_of_a_file() {
    let (status, verdicts, _) = in_repository(&["review", "tests/frozen/lessons-1.md"]);
    assert_eq!((status, verdicts.matches('✓').count()), (0, 3));
    let (status, _, errors) = in_class(&[], &["review", "die.md"]);
    assert!(
        status == 1 && errors.contains("add a ‘solution’ block"),
        "{errors}"
    );
}
