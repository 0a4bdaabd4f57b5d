//! The names of atoms and of record labels, and their spelling (§10.1).

use crate::{Name, Namespace, Types};

impl Types {
    /// The namespace with this URI.
    pub fn namespace(&mut self, uri: &str) -> Namespace {
        self.names.namespace(uri)
    }

    /// The name with this namespace and local part.
    pub fn name(&mut self, namespace: Namespace, local: &str) -> Name {
        self.names.name(namespace, local)
    }

    /// The URI of a namespace.
    pub fn uri(&self, namespace: Namespace) -> &str {
        self.names.uri(namespace)
    }

    /// The local part of a name.
    pub fn local(&self, name: Name) -> &str {
        self.names.local(name)
    }

    /// A key that sorts names alphabetically.
    pub fn spelling(&self, name: Name) -> (&str, &str) {
        (self.uri(name.namespace()), self.local(name))
    }

    /// The name at this index of `a`, `b`, … `z`, `a1`, …
    pub(crate) fn numbered_name(&mut self, namespace: Namespace, number: usize) -> Name {
        self.budget.charge(6);
        let letter = char::from(b'a' + (number % 26) as u8);
        let local = if number < 26 {
            letter.to_string()
        } else {
            format!("{letter}{}", number / 26)
        };
        self.name(namespace, &local)
    }
}
