//! Atoms: in each namespace, a finite or cofinite set of names (§10.1, §11.3.4).
//!
//! Invariant: a namespace's last key, and the last namespace, are never given out. They stand for all
//! the names, and all the namespaces, that nobody has mentioned.

use crate::store::ranges::Ranges;
use crate::{Kind, Name, Namespace, Type, Types};

/// The atoms of a type in one namespace.
pub(crate) struct NamespaceSet {
    pub(crate) namespace: Namespace,
    /// Whether `names` lists the atoms left out rather than those held.
    pub(crate) is_cofinite: bool,
    pub(crate) names: Vec<Name>,
}

impl Types {
    /// The type of one atom.
    pub fn atom(&mut self, name: Name) -> Type {
        let set = self.tables.atoms.intern(
            Ranges::between(Some(name.0), Some(name.0 + 1)),
            &mut self.budget,
        );
        self.of_part(Kind::Atom, set)
    }

    /// Every atom of a namespace.
    pub fn atoms_in(&mut self, namespace: Namespace) -> Type {
        let (start, end) = namespace.keys();
        let set = self
            .tables
            .atoms
            .intern(Ranges::between(Some(start), Some(end)), &mut self.budget);
        self.of_part(Kind::Atom, set)
    }

    /// Whether the type holds this atom. With variables at its top: whether some instance does.
    pub fn has_atom(&self, type_: Type, name: Name) -> bool {
        if self.meets_placeholder(&[type_]) {
            return false;
        }
        self.tables
            .atoms
            .get(self.part(type_, Kind::Atom))
            .contains(&name.0)
    }

    /// The atom, if the type holds that and nothing else.
    pub fn as_atom(&self, type_: Type) -> Option<Name> {
        if self.meets_placeholder(&[type_]) {
            return None;
        }
        let set = self.tables.atoms.get(self.part(type_, Kind::Atom));
        match set.flips[..] {
            [start, end] if !set.starts_inside && end == start + 1 => Some(Name(start)),
            _ => None,
        }
        .filter(|_| self.has_only(type_, Kind::Atom))
    }

    /// Whether the type holds the atoms of namespaces that it does not mention.
    pub(crate) fn has_other_namespaces(&self, type_: Type) -> bool {
        self.tables
            .atoms
            .get(self.part(type_, Kind::Atom))
            .starts_inside
    }

    /// The type's atoms in each known namespace where it has some.
    pub(crate) fn atoms_by_namespace(&self, type_: Type) -> Vec<NamespaceSet> {
        let set = self.tables.atoms.get(self.part(type_, Kind::Atom));
        let describe = |namespace: Namespace| {
            let (start, end) = namespace.keys();
            let is_cofinite = set.contains(&(end - 1));
            let first = set.flips.partition_point(|&flip| flip <= start);
            let inner = set.flips[first..]
                .iter()
                .copied()
                .take_while(|&flip| flip < end);
            let cuts: Vec<u64> = std::iter::once(start).chain(inner).collect();
            let runs = cuts
                .windows(2)
                .filter(|run| set.contains(&run[0]) != is_cofinite);
            let mut names: Vec<Name> = runs.flat_map(|run| (run[0]..run[1]).map(Name)).collect();
            self.budget.charge(4 + names.len());
            self.budget.charge_searches(2 * names.len(), names.len());
            names.sort_by_key(|&name| self.local(name));
            NamespaceSet {
                namespace,
                is_cofinite,
                names,
            }
        };
        self.names
            .namespaces()
            .map(describe)
            .filter(|set| set.is_cofinite || !set.names.is_empty())
            .collect()
    }

    /// An atom of the type, preferring one that the type names.
    pub(crate) fn simplest_atom(&mut self, type_: Type) -> Option<Name> {
        let namespace = match self.atoms_by_namespace(type_).first() {
            Some(set) if !set.is_cofinite => return set.names.first().copied(),
            Some(set) => set.namespace,
            None if self.has_other_namespaces(type_) => {
                let uri = format!("urn:other{}", self.names.namespaces().count());
                self.namespace(&uri)
            }
            None => return None,
        };
        if !self.has_atom(type_, Name(namespace.keys().1 - 1)) {
            // The invented URI was already known, and the type excludes it.
            let longer = format!("{}x", self.uri(namespace));
            self.namespace(&longer);
            return self.simplest_atom(type_);
        }
        (0..).find_map(|number| {
            let name = self.numbered_name(namespace, number);
            self.has_atom(type_, name).then_some(name)
        })
    }
}
