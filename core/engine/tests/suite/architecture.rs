//! No modules import each other: in every crate and at every level, siblings form no cycle.
//!
//! A path counts for the module that defines the item, even if it goes through a re-export. So a child may
//! use its parent's own items, and a parent may use its children.

use crate::repository;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{read_dir, read_to_string};
use std::path::Path;

/// The names on the way from the root of a crate.
type ItemPath = Vec<String>;
/// The text of each module of a crate.
type Sources = BTreeMap<ItemPath, String>;
/// For each module, the siblings that it or its children use.
type Graph = BTreeMap<ItemPath, BTreeSet<ItemPath>>;

fn read_modules(folder: &Path, parent: &[String], sources: &mut Sources) {
    for entry in read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let is_parent = matches!(name, "mod" | "lib" | "main");
        let module = if is_parent {
            parent.to_vec()
        } else {
            [parent, &[name.to_owned()]].concat()
        };
        if path.is_dir() {
            read_modules(&path, &module, sources);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            sources.insert(module, read_to_string(&path).unwrap());
        }
    }
}

/// The length of the comment, string or character that starts a text, if one does.
fn literal_length(text: &str) -> Option<usize> {
    let through = |start: usize, end: &str| start + text[start..].find(end).unwrap() + end.len();
    let hashes = text
        .strip_prefix('r')
        .map(|rest| rest.bytes().take_while(|&byte| byte == b'#').count());
    match text.as_bytes() {
        [b'/', b'/', ..] => Some(text.find('\n').unwrap_or(text.len())),
        [b'/', b'*', ..] => Some(through(2, "*/")),
        [b'\'', b'\\', ..] => Some(through(3, "'")),
        [b'\'', ..] if text.chars().nth(2) == Some('\'') => Some(through(1, "'")),
        [b'"', ..] => {
            let mut end = 1;
            while text.as_bytes()[end] != b'"' {
                end += if text.as_bytes()[end] == b'\\' { 2 } else { 1 };
            }
            Some(end + 1)
        }
        _ if let Some(hashes) = hashes
            && text[1 + hashes..].starts_with('"') =>
        {
            Some(through(2 + hashes, &format!("\"{}", "#".repeat(hashes))))
        }
        _ => None,
    }
}

/// The words and signs of a module, up to its unit tests.
fn tokens(source: &str) -> Vec<&str> {
    let mut rest = source.split("\nmod tests {").next().unwrap().trim_start();
    let mut tokens = Vec::new();
    while !rest.is_empty() {
        let length = literal_length(rest).unwrap_or_else(|| {
            let word = rest
                .find(|next: char| !next.is_alphanumeric() && next != '_')
                .unwrap_or(rest.len());
            let sign = if rest.starts_with("::") {
                2
            } else {
                rest.ceil_char_boundary(1)
            };
            let length = word.max(sign);
            tokens.push(&rest[..length]);
            length
        });
        rest = rest[length..].trim_start();
    }
    tokens
}

/// Reads a path, or a tree of them such as `a::{b, c::d}`, and gives the tokens after it.
fn read_tree<'t>(
    mut tokens: &'t [&'t str],
    mut path: ItemPath,
    found: &mut Vec<ItemPath>,
) -> &'t [&'t str] {
    while let [name, rest @ ..] = tokens {
        tokens = rest;
        match *name {
            "{" => {
                while tokens[0] != "}" {
                    tokens = read_tree(tokens, path.clone(), found);
                    tokens = tokens.strip_prefix(&[","]).unwrap_or(tokens);
                }
                return &tokens[1..];
            }
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" => {}
            _ => path.push((*name).to_owned()),
        }
        match tokens {
            ["::", rest @ ..] => tokens = rest,
            _ => break,
        }
    }
    found.push(path);
    if let ["as", _, rest @ ..] = tokens {
        rest
    } else {
        tokens
    }
}

/// What a module names, from the root of its crate.
#[derive(Default)]
struct Mentions {
    imports: Vec<ItemPath>,
    others: Vec<ItemPath>,
}

fn mentions(module: &ItemPath, source: &str) -> Mentions {
    let tokens = tokens(source);
    let mut rest = &tokens[..];
    let mut mentions = Mentions::default();
    loop {
        rest = match rest {
            ["use", tree @ ..] => read_tree(tree, module.clone(), &mut mentions.imports),
            ["crate" | "super", "::", ..] => read_tree(rest, module.clone(), &mut mentions.others),
            [_, rest @ ..] => rest,
            [] => return mentions,
        };
    }
}

/// The module that defines what a path leads to.
fn definer(path: &[String], modules: &BTreeMap<ItemPath, Mentions>) -> ItemPath {
    let length = (0..=path.len())
        .rfind(|&length| modules.contains_key(&path[..length]))
        .unwrap();
    let (module, item) = path.split_at(length);
    let is_its_import = |import: &&ItemPath| import.last() == item.first() && **import != path;
    match modules[module].imports.iter().find(is_its_import) {
        Some(import) => definer(import, modules),
        None => module.to_vec(),
    }
}

fn graph(sources: &Sources) -> Graph {
    let modules: BTreeMap<_, _> = sources
        .iter()
        .map(|(module, source)| (module.clone(), mentions(module, source)))
        .collect();
    let mut graph = Graph::new();
    for (user, mentions) in &modules {
        for path in mentions.imports.iter().chain(&mentions.others) {
            let used = definer(path, &modules);
            // The two lie in siblings at the level where their paths part, if they do part.
            if let Some(level) = user.iter().zip(&used).position(|(own, other)| own != other) {
                graph
                    .entry(user[..=level].to_vec())
                    .or_default()
                    .insert(used[..=level].to_vec());
            }
        }
    }
    graph
}

/// The imports that lie on a cycle.
fn cyclic_imports(sources: &Sources) -> Vec<String> {
    let graph = graph(sources);
    let reaches = |start: &ItemPath, goal: &ItemPath| {
        let mut seen = BTreeSet::new();
        let mut pending = vec![start];
        while let Some(module) = pending.pop() {
            if seen.insert(module) {
                pending.extend(graph.get(module).into_iter().flatten());
            }
        }
        seen.contains(goal)
    };
    let edges = graph
        .iter()
        .flat_map(|(user, used)| used.iter().map(move |used| (user, used)));
    let cyclic = edges.filter(|(user, used)| reaches(used, user));
    cyclic
        .map(|(user, used)| format!("{} uses {}", user.join("::"), used.join("::")))
        .collect()
}

#[test]
fn no_modules_import_each_other() {
    let mut faults = Vec::new();
    for entry in read_dir(repository().join("core")).unwrap() {
        let folder = entry.unwrap().path();
        let name = folder.file_name().unwrap().to_str().unwrap();
        if folder.is_dir() {
            let mut sources = Sources::new();
            read_modules(&folder.join("src"), &[], &mut sources);
            faults.extend(
                cyclic_imports(&sources)
                    .into_iter()
                    .map(|import| format!("{name}: {import}")),
            );
        }
    }
    assert!(
        faults.is_empty(),
        "these imports lie on a cycle:\n{}",
        faults.join("\n")
    );
}

#[test]
fn a_cycle_is_found_however_it_is_written() {
    let found = |first: &str, second: &str| {
        let modules = [
            ("", ""),
            ("p", "pub use b::Shared; struct Own;"),
            ("p a", first),
            ("p b", second),
        ];
        let path = |words: &str| words.split_whitespace().map(str::to_owned).collect();
        cyclic_imports(
            &modules
                .into_iter()
                .map(|(words, text)| (path(words), text.to_owned()))
                .collect(),
        )
    };
    let uses_a = "use super::a::A;";
    for cyclic in [
        "use crate::p::{Own, b::{self as c}};",
        "use super::Shared;",
        "fn f() { super::b::g('\"') }",
    ] {
        assert_eq!(
            found(cyclic, uses_a),
            ["p::a uses p::b", "p::b uses p::a"],
            "{cyclic}"
        );
    }
    for harmless in [
        "use super::Own;",
        "// super::b",
        "const TEXT: &str = r#\"\" super::b\"#;",
    ] {
        assert!(found(harmless, uses_a).is_empty(), "{harmless}");
    }
}
