//! The format of lessons, and marking by meaning.

use crate::repository;
use setwise_course::{OwnEngine, grade, practice, read_index, read_lessons, review};

/// What each check tells a student; "ok" if it passes.
fn told(program: &str, checks: &str, answer: &str) -> Vec<String> {
    let set = read_lessons(&format!(
        "# T\n```program\n{program}\n```\n```checks\n{checks}\n```\n"
    ));
    assert_eq!(set.diagnostics, []);
    let marks = grade(&set.lessons[0], answer, &OwnEngine(|| 0));
    marks
        .into_iter()
        .map(|mark| mark.failure.unwrap_or("ok".to_owned()))
        .collect()
}

fn faults(markdown: &str) -> Vec<(u32, String)> {
    review(markdown, &OwnEngine(|| 0))
        .diagnostics
        .into_iter()
        .map(|fault| (fault.span.line, fault.headline().to_owned()))
        .collect()
}

#[test]
fn a_file_of_format_1_keeps_its_meaning_however_it_was_saved() {
    let text = std::fs::read_to_string(repository().join("tests/frozen/lessons-1.md")).unwrap();
    let variants = [
        text.clone(),
        format!("\u{FEFF}{}", text.replace('\n', "\r\n")),
        text.replace('\n', "\r"),
        text.replace("# ", "#\u{A0}")
            .replace("\n  0", "\n\t0")
            .replace("Low equals ", "Low\u{A0}equals\u{A0}"),
        text.replacen("---\n", "---\n\n", 1).replace("```", "~~~"),
    ];
    for variant in variants {
        let set = read_lessons(&variant);
        let outline: Vec<_> = set
            .lessons
            .iter()
            .map(|lesson| (lesson.id.as_str(), lesson.check_count()))
            .collect();
        assert_eq!(
            (set.title.as_str(), outline),
            (
                "Week one",
                vec![("small", 8), ("a-function", 3), ("casts", 2)]
            )
        );
        assert_eq!(
            set.lessons[0].text,
            "type Digit = 0--9\n#check 3 <= Digit\n\ntype Low = Digit\n"
        );
        assert!(review(&variant, &OwnEngine(|| 0)).ok);
    }
}

#[test]
fn a_file_of_format_2_keeps_its_meaning() {
    let text = std::fs::read_to_string(repository().join("tests/frozen/lessons-2.md")).unwrap();
    for variant in [text.clone(), text.replace('\n', "\r\n")] {
        assert_eq!(read_lessons(&variant).lessons[0].check_count(), 6);
        assert_eq!(faults(&variant), []);
    }
}

#[test]
fn a_function_is_told_the_smallest_argument_on_which_it_is_wrong() {
    let check = "f agrees with (fun (s : [ Int* ]) : Int = count s) on [ Int* ]";
    let told = |body: &str| told("", check, &format!("let f ([ Int* ] -> Int) {body}")).remove(0);
    assert_eq!(told("[] -> 0 | (_, rest) -> f rest + 1"), "ok");
    assert_eq!(
        told("_ -> 1"),
        "given ‘[]’, it gives ‘1’, and should give ‘0’"
    );
    assert!(told("[] -> 0 | _ -> 1").ends_with("it gives ‘1’, and should give ‘2’"));
    assert!(told("[ _ _ _ _ _ _ _+ ] -> 0 | s -> count s").contains("it gives ‘0’"));
    assert!(told("[] -> 0 | _ -> raise 1").contains("it raises an exception"));
    assert!(told("s -> f s").contains("steps"));
}

#[test]
fn a_form_is_judged_whatever_its_layout_and_wherever_it_is_hidden() {
    let program = "type Given = 0--9 \\ 0";
    let passes =
        |check, answer: &str| told(program, check, &format!("{program}\n{answer}")) == ["ok"];
    for answer in [
        "type T = 1 (* not 0--1 \\ 0 *)",
        "#type 0--1 \\ 0\ntype T = 1",
        "type T = \"\\\\\"",
    ] {
        assert!(passes("T avoids \\ or ~", answer), "{answer}");
    }
    for answer in [
        "type U = 0--1 \\ 0\ntype T = U",
        "type T = ¬0",
        "#check 1 <= 1 type T = ~0",
    ] {
        assert!(!passes("T avoids \\ or ~", answer), "{answer}");
    }
    assert!(passes("T uses (1, Int)", "type T = ( 1 ,\n Int ) | 2"));
    assert!(!passes(
        "T uses (1, Int)",
        "type U = (1, Int) type T = (11, Int) type V = (1, Int)"
    ));
}

#[test]
fn a_review_tries_constant_and_pasted_answers_and_knows_the_headings() {
    let lesson = "# T\n## Task\nWork out `0--9 \\ 0`.\n```checks\nT equals 1--9\nf takes Int to Int\nf 2 gives 4\n```\n\
                  ## Hints\n```solution\ntype T = 1--9\nlet f (n : Int) : Int = 2 * n\n```\n";
    for (front_matter, is_ok) in [("", true), ("---\nformat: 2\n---\n", false)] {
        let report = review(&format!("{front_matter}{lesson}"), &OwnEngine(|| 0));
        let headlines: Vec<&str> = report
            .diagnostics
            .iter()
            .map(|fault| fault.headline())
            .collect();
        let expected = [
            "pasting ‘0--9 \\ 0’ from the task passes every check",
            "making ‘f’ always give ‘4’ passes every check",
            "‘## Hints’ starts no section, so students see what follows it as prose",
        ];
        assert_eq!((report.ok, headlines), (is_ok, expected.into()));
    }
}

#[test]
fn practice_is_sound_balanced_and_the_same_for_a_seed() {
    let engine = OwnEngine(|| 0);
    let text = practice("monday", 1..=60, &engine);
    assert_eq!(faults(&text), []);
    let lessons = read_lessons(&text).lessons;
    let yes = text.matches("let answer = `yes").count();
    assert!(lessons.len() == 60 && (20..=40).contains(&yes), "{yes}");
    let alone = read_lessons(&practice("monday", 40..=40, &engine)).lessons;
    assert_eq!(alone[0].text, lessons[39].text);
    assert_ne!(practice("tuesday", 1..=60, &engine), text);
    // Links that were handed out must go on giving these.
    let programs: Vec<&str> = lessons[..24]
        .iter()
        .flat_map(|lesson| lesson.text.lines().take(2))
        .collect();
    let frozen =
        std::fs::read_to_string(repository().join("tests/frozen/practice-monday.txt")).unwrap();
    assert_eq!(programs.join("\n"), frozen.trim_end());

    let told = |answer| told("", "x settles 0--9 <= 0--8", answer).remove(0);
    assert_eq!(told("let x = 9"), "ok");
    assert_eq!(told("let x = 10"), "‘10’ is not in ‘0--9’");
    assert_eq!(told("let x = 8"), "‘8’ is in ‘0--8’ too");
    assert!(told("let x = `yes").ends_with("find one"));
}

#[test]
fn any_spelling_of_the_right_type_passes_and_a_wrong_one_gets_a_value() {
    let check = "T equals (1--2, Char)";
    assert_eq!(
        told("", check, "type A = 1 type T = (A, Char) | (2, ~~Char)"),
        ["ok"]
    );
    assert_eq!(
        told("", check, "type T = (0--2, Char)"),
        ["your type also contains ‘(0,'a')’"]
    );
    assert_eq!(
        told("", check, "type T = (1, Char)"),
        ["your type leaves out ‘(2,'a')’"]
    );
}

#[test]
fn an_interface_is_judged_by_what_it_promises() {
    let check = "f takes 0--9 to 1--10";
    assert_eq!(
        told(
            "",
            check,
            "let f (0--4 -> 1 ; 5--* -> 2) 0--4 -> 1 | _ -> 2"
        ),
        ["ok"]
    );
    assert_eq!(
        told("", check, "let f (n : 1--9) : 1 = 1"),
        ["its interface does not accept ‘0’"]
    );
    assert_eq!(
        told("", check, "let f (n : Int) : 1--11 = 1"),
        ["its interface allows the result ‘11’"]
    );
    assert_eq!(told("", check, "let f = 3"), ["it is not a function"]);
    assert!(told("", check, "\nlet f (n : Int) : 1 = n")[0].starts_with("line 2: "));
}

#[test]
fn an_answer_cannot_change_what_a_check_means() {
    let cheats = [
        "type Int = Empty type T = Empty",
        "type Wanted = Empty type T = Empty",
        "type T = Empty #quit",
        "type T = Empty;; exit 0",
        "type T = Empty (*",
        "let Int = 0 let Wanted = 0 type T = Empty",
    ];
    for cheat in cheats {
        let marks = told("type Wanted = Int", "T equals Wanted\nT equals Int", cheat);
        assert!(marks.iter().all(|mark| mark != "ok"), "{cheat}: {marks:?}");
    }
    assert_ne!(
        told("", "T equals `a", "namespace \"u\" type T = `a"),
        ["ok"]
    );
    assert_ne!(
        told("", "T equals { a=1 }", "#dialect thesis;; type T = { a=1 }"),
        ["ok"]
    );
    assert_ne!(told("", "x is not in Int", "let x = raise 0"), ["ok"]);
}

#[test]
fn an_error_costs_only_the_checks_that_need_its_phrase() {
    let marks = told(
        "let shown = 1 + `a",
        "x gives 1\ny gives 2",
        "let shown = 1 + `a\nlet x = 1\nlet y = 1 + 'c'",
    );
    assert_eq!(
        marks,
        ["ok", "line 3: ‘+’ needs a number, since it could be ‘'c'’"]
    );
}

#[test]
fn an_answer_that_runs_away_or_reaches_for_files_just_fails() {
    for answer in [
        "let f (Int -> Int) n -> f n",
        "let f (Int -> Int) n -> 1 + f n",
        "let f (Int -> Int) n -> f (n * n + 2)",
    ] {
        assert_ne!(told("", "f 1 gives 1", answer), ["ok"]);
    }
    assert!(
        told("", "x is in Any", "let x = load_file \"Cargo.toml\"")[0]
            .contains("cannot read files")
    );
}

#[test]
fn verbs_inside_brackets_and_strings_are_code() {
    let answer = "let gives (s : Any) : Any = s";
    assert_eq!(
        told(
            "",
            "gives (gives \" gives (\") gives \" gives (\"\ngives '\"' is in Char",
            answer
        ),
        ["ok", "ok"]
    );
}

#[test]
fn a_review_points_at_each_fault() {
    let lesson = "# T\n```program\n#check 1 <= Nt\n1 + 1\n```\n```claims\n= 3\n```\n```start\ntype A = 1\n```\n\
                  ```checks\nA equals 1\nA is 1\n```\n```solution\ntype A = 2\n```\n```wrong\ntype A = 1 | 1\n```\n";
    let mut found = faults(lesson);
    found.sort();
    assert_eq!(
        found.iter().map(|fault| fault.0).collect::<Vec<_>>(),
        [3, 7, 9, 13, 14, 19],
        "{found:?}"
    );
    assert!(
        faults("---\nformat: 3\n---\n# T")[0]
            .1
            .contains("needs a newer Setwise")
    );
    assert!(faults("# T\n# t")[0].1.contains("two lessons"));
    assert!(
        faults("# T\n```program cobol\n```")[0]
            .1
            .contains("neither a calculus")
    );
    assert!(faults("")[0].1.contains("no lesson"));
    assert!(faults(&"#".repeat(2 << 20))[0].1.contains("1 MB"));
}

#[test]
fn prose_has_no_form_that_loads_or_runs_anything() {
    let markdown = "# T\n<script>a</script>\n\n<b>b</b> ![c](https://x.example/i.png) [d](javascript:e) <!-- f -->\n\n<!-- g -->";
    let prose = serde_json::to_string(&read_lessons(markdown).lessons[0].prose).unwrap();
    assert!(
        prose.contains(r#"{"form":"text","text":"<script>a</script>\n""#),
        "{prose}"
    );
    assert!(
        !prose.contains("link") && !prose.contains("i.png") && !prose.contains("<!--"),
        "{prose}"
    );
    let deep = read_lessons(&format!("# T\n{} deep", ">".repeat(100_000)));
    assert!(
        serde_json::to_string(&deep)
            .unwrap()
            .contains(r#""text":"deep""#)
    );
}

#[test]
fn an_index_lists_only_files_inside_its_folder() {
    let links = [
        "./a.md",
        "b/c%20d.md",
        "../e.md",
        "/f.md",
        "https://x.example/g.md",
        "//x.example/h.md",
        "i.txt",
        "C:j.md",
    ];
    let index = read_index(&format!(
        "# Title\n## Part\n{}",
        links.map(|link| format!("- [x]({link})\n")).concat()
    ));
    let entries: Vec<_> = index
        .entries
        .iter()
        .map(|entry| (entry.part.as_str(), entry.file.as_str()))
        .collect();
    assert_eq!(
        (index.title.as_str(), entries),
        ("Title", vec![("Part", "a.md"), ("Part", "b/c d.md")])
    );
}

#[test]
fn a_text_with_a_syntax_error_is_never_solved() {
    assert!(told("", "T equals 1--6", "type T = 1-6")[0].contains("two hyphens"));
    assert!(told("", "T equals `a", "type T = `a`")[0].starts_with("line 1: "));
}

#[test]
fn a_wrong_prediction_gets_its_counter_example() {
    let checks = "g predicts 1--5 & 5--9 <= Empty\ng predicts 0--2 <= 0--1\nh predicts 1 <= Int";
    let expected = [
        "‘5’ is in ‘1--5 & 5--9’",
        "‘2’ is in ‘0--2’, but not in ‘0--1’",
        "no value of ‘1’ is outside ‘Int’",
    ];
    assert_eq!(told("", checks, "let g = `yes let h = `no"), expected);
}

#[test]
fn a_check_may_have_a_label_and_a_link_must_have_a_target() {
    let lesson = &read_lessons("# T\n```checks\n(* ‘f’ doubles *) f 2 gives 4\n```").lessons[0];
    assert_eq!(grade(lesson, "", &OwnEngine(|| 0))[0].label, "‘f’ doubles");
    assert_eq!(
        faults("# T\n[a](tab:why:9) [b](tab:how) [c](tab:why:1)\n```program\n1\n```").len(),
        2
    );
}
