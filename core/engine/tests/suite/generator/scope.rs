//! The names that a part of a generated program can see, and what kind of name each is.

use super::catalogue::Sort;

/// Few, so that they often shadow each other. Some are built-ins, some are declared by the prelude, and
/// some look like the names that the printers invent.
pub(super) const NAMES: [&str; 12] = [
    "x", "y", "f", "g", "n-1", "λé", "p:v", "X1", "r1", "print", "flatten", "flip",
];

/// Each way of using a name that the generated programs must show.
pub(super) const USES: [&str; 11] = [
    "local name",
    "captured name",
    "name of a global value",
    "name of a global function",
    "name with a prefix",
    "name that shadows a local",
    "name that shadows a captured name",
    "name that shadows a global value",
    "name that shadows a global function",
    "name that shadows a built-in",
    "global name that is declared again",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Bound inside this many functions.
    Local {
        functions: usize,
    },
    GlobalValue,
    GlobalFunction,
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub(super) name: &'static str,
    /// Absent if it must not be used.
    pub(super) sort: Option<Sort>,
    pub(super) kind: Kind,
}

#[derive(Clone, Default)]
pub(super) struct Scope {
    /// Outermost first.
    pub(super) variables: Vec<Variable>,
    /// How many functions are around this place.
    pub(super) functions: usize,
}

impl Scope {
    pub(super) fn binds(&self, name: &str) -> bool {
        self.variables.iter().any(|variable| variable.name == name)
    }

    /// The variables that are not shadowed, and may be used.
    pub(super) fn usable(&self) -> Vec<Variable> {
        let innermost = NAMES.iter().filter_map(|name| self.named(name).next());
        innermost
            .filter(|variable| variable.sort.is_some())
            .collect()
    }

    /// The `USES` that a mention of this variable is an example of.
    pub(super) fn uses(&self, variable: Variable) -> Vec<&'static str> {
        let mut uses = vec![match variable.kind {
            Kind::Local { functions } if functions < self.functions => "captured name",
            Kind::Local { .. } => "local name",
            Kind::GlobalValue => "name of a global value",
            Kind::GlobalFunction => "name of a global function",
        }];
        if variable.name.contains(':') {
            uses.push("name with a prefix");
        }
        if matches!(variable.name, "print" | "flatten") {
            uses.push("name that shadows a built-in");
        }
        if let Some(shadowed) = self.named(variable.name).nth(1) {
            uses.push(shadowing(variable.kind, shadowed.kind));
        }
        uses
    }

    /// The variables of one name, innermost first.
    fn named(&self, name: &'static str) -> impl Iterator<Item = Variable> {
        self.variables
            .iter()
            .rev()
            .copied()
            .filter(move |variable| variable.name == name)
    }
}

fn shadowing(inner: Kind, outer: Kind) -> &'static str {
    match (inner, outer) {
        (Kind::GlobalValue | Kind::GlobalFunction, _) => "global name that is declared again",
        (_, Kind::GlobalValue) => "name that shadows a global value",
        (_, Kind::GlobalFunction) => "name that shadows a global function",
        _ if inner == outer => "name that shadows a local",
        _ => "name that shadows a captured name",
    }
}
