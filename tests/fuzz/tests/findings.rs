//! Each input that once failed, as `findings/TARGET-NAME`, must now pass its target.
#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

#[test]
fn no_finding_comes_back() {
    let findings: Vec<_> = std::fs::read_dir("findings")
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(!findings.is_empty());
    for path in findings {
        println!("{}", path.display());
        let (target, _) = path
            .file_name()
            .unwrap()
            .to_str()
            .unwrap()
            .split_once('-')
            .unwrap();
        setwise_fuzz::exercise(target, &std::fs::read(&path).unwrap());
    }
}
