//! The files that JavaScript gave. They stay on its side, and one is copied in only when a program reads it.

use js_sys::{Map, Uint8Array};
use std::collections::BTreeMap;
use wasm_bindgen::{JsCast, JsValue};

/// Each is a string or bytes.
pub(crate) struct Files(BTreeMap<String, JsValue>);

fn plain(path: &str) -> &str {
    path.strip_prefix("./").unwrap_or(path)
}

impl Files {
    pub(crate) fn new(given: &Map) -> Self {
        let mut files = BTreeMap::new();
        for key in js_sys::Array::from(&given.keys()).iter() {
            // No program can name any other key.
            if let Some(path) = key.as_string() {
                files.insert(plain(&path).to_owned(), given.get(&key));
            }
        }
        Self(files)
    }

    pub(crate) fn read(&self, path: &str) -> Result<Vec<u8>, String> {
        let content = self.0.get(plain(path)).ok_or("there is no such file")?;
        Ok(
            match (content.as_string(), content.dyn_ref::<Uint8Array>()) {
                (Some(text), _) => text.into_bytes(),
                (None, Some(bytes)) => bytes.to_vec(),
                (None, None) => Uint8Array::new(content).to_vec(),
            },
        )
    }

    pub(crate) fn is_text(&self, path: &str) -> bool {
        self.0.get(plain(path)).is_some_and(JsValue::is_string)
    }
}
