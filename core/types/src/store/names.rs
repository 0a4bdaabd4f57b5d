//! Interned qualified names, for atoms and record labels (§10.1, §11.2).
//!
//! Invariant: a name's key sorts first by namespace, so a namespace is one range of keys.

use super::table::Interner;
use std::rc::Rc;

/// An interned XML namespace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Namespace(u32);

impl Namespace {
    /// The namespace of unqualified names, whose URI is empty.
    pub const NONE: Self = Self(1);

    /// The first key of this namespace, and the first key after it.
    pub(crate) fn keys(self) -> (u64, u64) {
        (u64::from(self.0) << 32, u64::from(self.0 + 1) << 32)
    }
}

impl Default for Namespace {
    fn default() -> Self {
        Self::NONE
    }
}

/// An interned namespace and local name. The order is that of interning, not of the alphabet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(pub(crate) u64);

impl Name {
    /// `` `nil ``, the empty sequence.
    pub const NIL: Self = Self(1 << 32);
    /// `` `true ``.
    pub const TRUE: Self = Self(1 << 32 | 1);
    /// `` `false ``.
    pub const FALSE: Self = Self(1 << 32 | 2);

    /// A number that no other name of the same store has.
    #[inline]
    pub fn key(self) -> u64 {
        self.0
    }

    /// The namespace that holds this name.
    pub fn namespace(self) -> Namespace {
        Namespace((self.0 >> 32) as u32)
    }
}

#[derive(Clone)]
pub(crate) struct Names {
    uris: Interner<Rc<str>>,
    locals: Interner<Rc<str>>,
}

impl Names {
    pub(crate) fn new() -> Self {
        let table = |texts: &[&str]| texts.iter().map(|&text| Rc::from(text)).collect();
        Self {
            uris: table(&[""]),
            locals: table(&["nil", "true", "false"]),
        }
    }

    pub(crate) fn namespaces(&self) -> impl Iterator<Item = Namespace> + use<> {
        (1..=self.uris.len() as u32).map(Namespace)
    }

    pub(crate) fn namespace(&mut self, uri: &str) -> Namespace {
        Namespace(intern(&mut self.uris, uri) + 1)
    }

    pub(crate) fn name(&mut self, namespace: Namespace, local: &str) -> Name {
        Name(namespace.keys().0 | u64::from(intern(&mut self.locals, local)))
    }

    pub(crate) fn uri(&self, namespace: Namespace) -> &str {
        &self.uris[namespace.0 as usize - 1]
    }

    pub(crate) fn local(&self, name: Name) -> &str {
        &self.locals[name.0 as u32 as usize]
    }
}

fn intern(table: &mut Interner<Rc<str>>, text: &str) -> u32 {
    table
        .get_index_of(text)
        .unwrap_or_else(|| table.insert_full(text.into()).0) as u32
}
