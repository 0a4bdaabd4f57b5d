//! Reading files.
//!
//! Invariant: no read goes on without a bound.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// More than the engine takes in any encoding, so what is cut here still gets its `limit`.
const LARGEST_SOURCE: u64 = 80 << 20;
const LARGEST_DATA: u64 = 1 << 30;

/// A device or a pipe may never end.
fn read_at_most(input: impl Read, most: u64) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(most).read_to_end(&mut bytes)?;
    bytes.shrink_to_fit();
    Ok(bytes)
}

pub(crate) fn read_source(path: &Path) -> std::io::Result<Vec<u8>> {
    read_at_most(File::open(path)?, LARGEST_SOURCE)
}

pub(crate) fn read_data(path: &Path) -> std::io::Result<Vec<u8>> {
    let bytes = read_at_most(File::open(path)?, LARGEST_DATA)?;
    if (bytes.len() as u64) < LARGEST_DATA {
        Ok(bytes)
    } else {
        Err(std::io::ErrorKind::FileTooLarge.into())
    }
}

/// An I/O error without its "(os error 2)".
pub(crate) fn reason(error: &std::io::Error) -> String {
    match error.kind() {
        std::io::ErrorKind::NotFound => "there is no such file".to_owned(),
        kind => kind.to_string(),
    }
}

/// A file that the command line names, where `-` is standard input.
pub(crate) fn read(file: &Path) -> Result<Vec<u8>, String> {
    let outcome = if file == Path::new("-") {
        read_at_most(std::io::stdin(), LARGEST_SOURCE)
    } else {
        read_source(file)
    };
    outcome.map_err(|error| format!("cannot read {}: {}", file.display(), reason(&error)))
}
