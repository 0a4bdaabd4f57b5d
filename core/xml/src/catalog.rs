//! OASIS XML catalogs, which map public identifiers and URLs to files.
//!
//! Invariant: a catalog only leads to files, and one lookup opens each catalog at most once.

use crate::decode::decode;
use crate::outside::{Identifier, Outside, Read, relative_to};
use crate::read::{Sink, StartTag, read};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

const MOST_CATALOGS: usize = 200;

/// Each kind of entry, with the attributes that hold its key and its target.
const KINDS: [[&str; 3]; 9] = [
    ["system", "systemId", "uri"],
    ["uri", "name", "uri"],
    ["public", "publicId", "uri"],
    ["rewriteSystem", "systemIdStartString", "rewritePrefix"],
    ["rewriteURI", "uriStartString", "rewritePrefix"],
    ["delegateSystem", "systemIdStartString", "catalog"],
    ["delegateURI", "uriStartString", "catalog"],
    ["delegatePublic", "publicIdStartString", "catalog"],
    ["nextCatalog", "", "catalog"],
];

struct Entry {
    kind: &'static str,
    key: String,
    path: String,
}

struct Catalogs {
    roots: Vec<String>,
    known: HashMap<String, Rc<[Entry]>>,
}

struct Collector {
    /// For each open element, what its paths are relative to.
    bases: Vec<String>,
    entries: Vec<Entry>,
}

fn local_path(base: &str, uri: &str) -> Option<String> {
    let path = uri
        .strip_prefix("file://")
        .or(uri.strip_prefix("file:"))
        .unwrap_or(uri);
    let end = if path.ends_with('/') { "/" } else { "" };
    (!path.contains("://")).then(|| relative_to(base, path) + end)
}

impl Sink for Collector {
    fn start(&mut self, tag: &StartTag<'_>) -> bool {
        let get = |local: &str| {
            tag.attributes
                .iter()
                .find(|own| own.0.local == local)
                .map(|own| &*own.1)
        };
        let outer = self.bases.last().cloned().unwrap_or_default();
        let base = get("base")
            .and_then(|base| local_path(&outer, base))
            .unwrap_or(outer);
        if let Some([kind, key, target]) = KINDS.into_iter().find(|kind| kind[0] == tag.name.local)
            && let Some(path) = get(target).and_then(|uri| local_path(&base, uri))
        {
            self.entries.push(Entry {
                kind,
                key: get(key).unwrap_or_default().to_owned(),
                path,
            });
        }
        self.bases.push(base);
        true
    }

    fn text(&mut self, _: &str, _: bool) {}

    fn end(&mut self) {
        self.bases.pop();
    }
}

impl<'r> Outside<'r> {
    /// `first` is the path of the file that is being read. It and the `catalogs` are as `read` would take them.
    pub fn new(
        first: &str,
        working_folder: Option<String>,
        catalogs: Vec<String>,
        read: Read<'r>,
    ) -> Self {
        if !cfg!(feature = "readers") {
            return Self::nothing();
        }
        let mut catalogs = Catalogs {
            roots: catalogs,
            known: HashMap::new(),
        };
        let mapping =
            move |identifier: &Identifier, read: Read<'_>| catalogs.resolve(identifier, read);
        Self::mapped(first, working_folder, Box::new(mapping), read)
    }
}

impl Catalogs {
    /// The standard has a catalog that cannot be read skipped.
    fn entries(&mut self, path: &str, load: Read<'_>) -> Rc<[Entry]> {
        let entries = self.known.entry(path.to_owned()).or_insert_with(|| {
            let mut collector = Collector {
                bases: vec![path.to_owned()],
                entries: Vec::new(),
            };
            let text = load(path).and_then(|bytes| decode(bytes).ok());
            let is_read = text
                .is_some_and(|text| read(&text, &mut collector, &mut Outside::nothing()).is_ok());
            if is_read {
                collector.entries.into()
            } else {
                Rc::from([])
            }
        });
        entries.clone()
    }

    fn resolve(&mut self, identifier: &Identifier, load: Read<'_>) -> Option<String> {
        let mut waiting: Vec<String> = self.roots.iter().rev().cloned().collect();
        let mut seen = HashSet::new();
        while let Some(path) = waiting.pop().filter(|_| seen.len() < MOST_CATALOGS) {
            if !seen.insert(path.clone()) {
                continue;
            }
            let mut further = Vec::new();
            for Entry { kind, key, path } in self.entries(&path, load).iter() {
                let is_public = matches!(*kind, "public" | "delegatePublic");
                let name = if is_public {
                    identifier.public.as_deref()
                } else {
                    Some(identifier.system.as_str())
                };
                match (*kind, name.and_then(|name| name.strip_prefix(key.as_str()))) {
                    ("system" | "uri" | "public", Some("")) => return Some(path.clone()),
                    ("rewriteSystem" | "rewriteURI", Some(rest))
                        if !rest.split(['/', '\\']).any(|part| part == "..") =>
                    {
                        return Some(format!("{path}{rest}"));
                    }
                    (
                        "delegateSystem" | "delegateURI" | "delegatePublic" | "nextCatalog",
                        Some(_),
                    ) => further.push(path.clone()),
                    _ => {}
                }
            }
            waiting.extend(further.into_iter().rev());
        }
        None
    }
}
