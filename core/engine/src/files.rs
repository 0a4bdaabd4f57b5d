//! A host whose files are held in memory.

use setwise_report::Host;
use std::collections::BTreeMap;

/// Files by path. What a program writes comes back in its report.
#[derive(Clone, Debug, Default)]
pub struct Files(BTreeMap<String, File>);

#[derive(Clone, Debug)]
struct File {
    bytes: Vec<u8>,
    is_text: bool,
}

fn plain(path: &str) -> &str {
    path.strip_prefix("./").unwrap_or(path)
}

impl Files {
    /// Adds a file as it would be on a disk.
    pub fn insert(&mut self, path: &str, bytes: Vec<u8>) {
        self.0.insert(
            plain(path).to_owned(),
            File {
                bytes,
                is_text: false,
            },
        );
    }

    /// Adds a file that is decoded already, so any encoding that it declares is ignored.
    pub fn insert_text(&mut self, path: &str, text: String) {
        self.0.insert(
            plain(path).to_owned(),
            File {
                bytes: text.into_bytes(),
                is_text: true,
            },
        );
    }
}

impl Host for Files {
    fn read(&mut self, path: &str) -> Result<Vec<u8>, String> {
        self.0
            .get(plain(path))
            .map(|file| file.bytes.clone())
            .ok_or_else(|| "there is no such file".to_owned())
    }

    fn is_text(&self, path: &str) -> bool {
        self.0.get(plain(path)).is_some_and(|file| file.is_text)
    }
}
