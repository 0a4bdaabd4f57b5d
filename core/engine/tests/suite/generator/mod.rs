//! Seeded programs over the whole language, made by filling the templates of `forms.txt`.
//!
//! They are built by sort, so they are well typed. In one program out of eight, some parts are of a random
//! sort on purpose, so that the checker has something to refuse.

mod catalogue;
mod coverage;
mod scope;

use catalogue::{CATALOGUE, Form, Hole, Piece, Sort};
use fastrand::Rng;
use scope::{Kind, NAMES, Scope, Variable};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::LazyLock;

const SEEDS: Range<u64> = 0..1200;

/// It does not end in a type or a function, which would form a group with the next phrase.
const PRELUDE: &str = r#"type Tree = <(Atom) ({ _=Latin1 })>[ (Tree | Int | Char)* ];;
let flip (Int -> Int ; Bool -> Bool) n & Int -> 1 - n | b -> not b;;
let sum ([ Int* ] -> Int) [] -> 0 | (n, rest) -> n + sum rest;;
namespace p = "urn:p";;
namespace q = "urn:q";;
"#;

pub(crate) struct Program {
    /// One phrase to a line.
    pub(crate) source: String,
    /// Whether every part has the sort that its place asks for.
    pub(crate) is_well_sorted: bool,
    /// The names of its forms, and its uses of names.
    features: BTreeSet<&'static str>,
    /// The words that its forms spell out, none of which a variable hides.
    words: BTreeSet<&'static str>,
}

/// The programs that the tests share. Their sizes vary, so that a fault also shows in a small one.
pub(crate) fn programs() -> &'static [Program] {
    static PROGRAMS: LazyLock<Vec<Program>> = LazyLock::new(|| SEEDS.map(program).collect());
    &PROGRAMS
}

fn program(seed: u64) -> Program {
    let mut rng = Rng::with_seed(seed);
    let mut generator = Generator {
        depth: rng.u32(1..=3),
        phrases_left: rng.u32(1..=4),
        is_careless: rng.u8(..8) == 0,
        rng,
        program: Program {
            source: PRELUDE.to_owned(),
            is_well_sorted: true,
            features: BTreeSet::new(),
            words: BTreeSet::new(),
        },
    };
    let phrases = generator.phrases(&Scope::default());
    generator.program.source += &phrases.replace(";; ", ";;\n");
    generator.program
}

struct Generator {
    rng: Rng,
    /// How deep the expressions of a phrase are.
    depth: u32,
    phrases_left: u32,
    is_careless: bool,
    program: Program,
}

/// What was drawn for one use of a form.
struct Instance {
    same: Sort,
    other: Sort,
    names: BTreeMap<&'static str, &'static str>,
}

impl Instance {
    fn sort(&self, written: Sort) -> Sort {
        match written {
            "Same" => self.same,
            "Other" => self.other,
            _ => written,
        }
    }

    fn scope_of(&self, hole: &Hole, outer: &Scope) -> Scope {
        let mut scope = outer.clone();
        let kind = match hole.sort {
            "Rest" if hole.has_fun => Kind::GlobalFunction,
            "Rest" => Kind::GlobalValue,
            _ => {
                scope.functions += usize::from(hole.has_fun);
                Kind::Local {
                    functions: scope.functions,
                }
            }
        };
        for binder in &hole.binders {
            let sort = binder.sort.map(|sort| self.sort(sort));
            scope.variables.push(Variable {
                name: self.names[binder.letter],
                sort,
                kind,
            });
        }
        scope
    }
}

impl Generator {
    fn phrases(&mut self, scope: &Scope) -> String {
        if self.phrases_left == 0 {
            let sort = self.related_sort("Any", scope);
            return self.expression(sort, scope, self.depth) + ";;\n";
        }
        self.phrases_left -= 1;
        let form = self.form("Program", scope, |_| true).unwrap();
        self.fill(form, "Any", scope, self.depth)
    }

    fn expression(&mut self, mut sort: Sort, scope: &Scope, depth: u32) -> String {
        if self.is_careless && self.rng.u8(..12) == 0 {
            self.program.is_well_sorted = false;
            sort = self.any_sort();
        }
        let is_leaf = depth == 0 || self.rng.u8(..8) == 0;
        if is_leaf
            && self.rng.u8(..6) > 0
            && let Some(name) = self.variable(sort, scope)
        {
            return name.to_owned();
        }
        let form = if is_leaf {
            self.form(sort, scope, Form::is_leaf)
        } else if self.rng.u8(..5) < 2 {
            self.form("Same", scope, |_| true)
        } else {
            self.form(sort, scope, |form| !form.is_leaf())
        };
        // Where variables hide what the leaves need, a larger form has to do.
        let form = form.or_else(|| self.form(sort, scope, |_| true)).unwrap();
        enclosed(self.fill(form, sort, scope, depth.saturating_sub(1)))
    }

    fn variable(&mut self, sort: Sort, scope: &Scope) -> Option<&'static str> {
        let mut candidates = scope.usable();
        candidates.retain(|variable| sort == "Any" || variable.sort == Some(sort));
        let variable = self.rng.choice(candidates)?;
        self.program.features.extend(scope.uses(variable));
        Some(variable.name)
    }

    fn form(
        &mut self,
        sort: Sort,
        scope: &Scope,
        is_wanted: fn(&Form) -> bool,
    ) -> Option<&'static Form> {
        let mut candidates: Vec<&Form> = CATALOGUE
            .forms
            .iter()
            .filter(|form| form.sort == sort)
            .collect();
        candidates
            .retain(|form| is_wanted(form) && !form.words.iter().any(|word| scope.binds(word)));
        self.rng.choice(candidates)
    }

    fn any_sort(&mut self) -> Sort {
        self.rng.choice(&CATALOGUE.sorts).unwrap().name
    }

    /// A sort that is likely to put variables to use.
    fn related_sort(&mut self, wanted: Sort, scope: &Scope) -> Sort {
        let related = match self.rng.u8(..4) {
            0 => Some(wanted),
            1 | 2 => self
                .rng
                .choice(scope.usable())
                .and_then(|variable| variable.sort),
            _ => None,
        };
        related.unwrap_or_else(|| self.any_sort())
    }

    fn instance(&mut self, form: &Form, same: Sort, scope: &Scope) -> Instance {
        let mut unused = NAMES.to_vec();
        unused.retain(|name| !form.words.contains(name));
        self.rng.shuffle(&mut unused);
        let mut names = BTreeMap::new();
        for piece in &form.pieces {
            if let Piece::Name(letter) = piece {
                names
                    .entry(*letter)
                    .or_insert_with(|| unused.pop().unwrap());
            }
        }
        Instance {
            same,
            other: self.related_sort(same, scope),
            names,
        }
    }

    fn fill(&mut self, form: &'static Form, sort: Sort, scope: &Scope, depth: u32) -> String {
        self.program.features.insert(form.name);
        self.program.words.extend(&form.words);
        let instance = self.instance(form, sort, scope);
        let mut text = String::new();
        for piece in &form.pieces {
            match piece {
                Piece::Text(fixed) => text += fixed,
                Piece::Name(letter) => text += instance.names[letter],
                Piece::Type(sort) => text += CATALOGUE.type_of(instance.sort(sort)),
                Piece::Hole(hole) => {
                    let inner = instance.scope_of(hole, scope);
                    text += &match instance.sort(hole.sort) {
                        "Rest" => self.phrases(&inner),
                        sort => self.expression(sort, &inner, depth),
                    };
                }
            }
        }
        text
    }
}

/// The text as a simple expression, which can stand anywhere.
fn enclosed(text: String) -> String {
    let inside = text
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'));
    let is_flat_sequence = inside.is_some_and(|inside| !inside.contains(']'));
    if is_flat_sequence {
        text
    } else {
        format!("({text})")
    }
}
