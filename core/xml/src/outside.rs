//! The other files that a document, a DTD or a schema may name.
//!
//! Invariant: a file is only read if a catalog maps its name, or if a relative path names it and stays within
//! the first file's folder or the working folder. What a catalog gave may name any relative path.

#[derive(Clone, Debug)]
pub(crate) struct Identifier {
    pub(crate) public: Option<String>,
    pub(crate) system: String,
}

/// A file that has been read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Place {
    pub(crate) path: String,
    is_from_catalog: bool,
}

/// Gives the bytes of a file.
pub(crate) type Read<'r> = &'r mut dyn FnMut(&str) -> Option<Vec<u8>>;

/// Gives the path that an identifier is mapped to.
pub(crate) type Mapping = Box<dyn FnMut(&Identifier, Read<'_>) -> Option<String>>;

#[derive(Default)]
pub struct Outside<'r> {
    read: Option<Read<'r>>,
    first: String,
    working_folder: Option<String>,
    mapping: Option<Mapping>,
    /// Whether `read` is also asked for what the invariant forbids, and decides for itself.
    is_unconfined: bool,
}

/// `path` as seen from the folder of `from`, without its `.` and needless `..` parts.
pub fn relative_to(from: &str, path: &str) -> String {
    let folder = from
        .rsplit_once('/')
        .filter(|_| !path.starts_with('/'))
        .map(|(folder, _)| folder);
    let mut parts: Vec<&str> = Vec::new();
    for part in folder
        .into_iter()
        .chain([path])
        .flat_map(|piece| piece.split('/'))
    {
        match part {
            "." => {}
            "" if !parts.is_empty() => {}
            ".." if parts.last().is_some_and(|last| !matches!(*last, ".." | "")) => {
                parts.pop();
            }
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// The empty folder is the working one.
fn is_within(path: &str, folder: &str) -> bool {
    let inside = match folder.trim_end_matches('/') {
        "" if !folder.is_empty() => path.strip_prefix('/'),
        "" => Some(path).filter(|path| !path.starts_with('/')),
        folder => path
            .strip_prefix(folder)
            .and_then(|rest| rest.strip_prefix('/')),
    };
    inside.is_some_and(|inside| inside.split('/').all(|part| part != ".."))
}

impl<'r> Outside<'r> {
    /// No file can be had.
    pub fn nothing() -> Self {
        Self::default()
    }

    /// `first` is the path of the file that is being read, as `read` would take it.
    pub(crate) fn mapped(
        first: &str,
        working_folder: Option<String>,
        mapping: Mapping,
        read: Read<'r>,
    ) -> Self {
        Self {
            read: Some(read),
            first: relative_to("", first),
            working_folder,
            mapping: Some(mapping),
            is_unconfined: false,
        }
    }

    /// For a DTD or a schema that the programmer has chosen, as an included file is.
    pub fn unconfined(self) -> Self {
        Self {
            is_unconfined: true,
            ..self
        }
    }

    pub(crate) fn start(&self) -> Place {
        Place {
            path: self.first.clone(),
            is_from_catalog: false,
        }
    }

    pub(crate) fn fetch(
        &mut self,
        identifier: &Identifier,
        from: &Place,
    ) -> Option<(Place, Vec<u8>)> {
        let read = self.read.as_mut()?;
        if let Some(path) = self
            .mapping
            .as_mut()
            .and_then(|mapping| mapping(identifier, *read))
            && let Some(bytes) = read(&path)
        {
            return Some((
                Place {
                    path,
                    is_from_catalog: true,
                },
                bytes,
            ));
        }
        let location = identifier.system.replace("%20", " ");
        let is_relative = !location.contains([':', '\\']) && !location.starts_with('/');
        let path = relative_to(&from.path, &location);
        let is_near = is_within(&path, self.first.trim_end_matches(|last| last != '/'))
            || is_within(&path, "")
            || self
                .working_folder
                .as_ref()
                .is_some_and(|folder| is_within(&path, folder));
        let mut paths = Vec::new();
        if is_relative && (is_near || from.is_from_catalog || self.is_unconfined) {
            paths.push(path);
        }
        if self.is_unconfined {
            // Of a URL, only the last part is looked for, beside the first file.
            let last = location
                .rsplit('/')
                .next()
                .filter(|_| location.contains("://"));
            paths.push(relative_to(&self.first, last.unwrap_or(&location)));
        }
        paths.into_iter().find_map(|path| {
            let bytes = read(&path)?;
            Some((Place { path, ..*from }, bytes))
        })
    }
}
