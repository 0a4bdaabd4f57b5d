//! Types and values as plain trees, with membership defined directly. It shares nothing with the engine.

use fastrand::Rng;
use std::fmt;
use std::rc::Rc;

pub(crate) const ATOMS: [&str; 3] = ["nil", "a", "b"];
pub(crate) const LABELS: [&str; 3] = ["x", "y", "z"];

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Tree {
    Any,
    Empty,
    /// What a missing field holds.
    Absent,
    Integers(Option<i64>, Option<i64>),
    Characters(char, char),
    Atom(usize),
    AnyAtom,
    Float,
    Pair(Rc<Tree>, Rc<Tree>),
    Element([Rc<Tree>; 3]),
    /// Fields by label, with whether each is optional, and the type of the others.
    Record(Vec<(usize, bool, Rc<Tree>)>, Rc<Tree>),
    Arrow(Rc<Tree>, Rc<Tree>),
    Or(Rc<Tree>, Rc<Tree>),
    And(Rc<Tree>, Rc<Tree>),
    Minus(Rc<Tree>, Rc<Tree>),
    Defined(usize),
}

/// Labels and atoms past the end of their lists stand for names that no type mentions.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Integer(i64),
    Character(char),
    Atom(usize),
    Float,
    Absent,
    Pair(Box<[Value; 2]>),
    Element(Box<[Value; 3]>),
    Record(Vec<(usize, Value)>),
}

/// Recursive definitions, and a source of types over them.
pub(crate) struct World {
    pub rng: Rng,
    pub definitions: Vec<Rc<Tree>>,
    has_arrows: bool,
    recursive_names: usize,
}

impl World {
    pub(crate) fn new(seed: u64, has_arrows: bool) -> Self {
        let mut rng = Rng::with_seed(seed);
        let recursive_names = rng.usize(0..4);
        let mut world = Self {
            rng,
            definitions: Vec::new(),
            has_arrows,
            recursive_names,
        };
        for _ in 0..recursive_names {
            let definition = Rc::new(Tree::Or(world.tree(1), world.constructor(2)));
            let plain = world.tree(2);
            world.definitions.push(if world.rng.u8(..4) == 0 {
                plain
            } else {
                definition
            });
        }
        world
    }

    pub(crate) fn tree(&mut self, depth: u32) -> Rc<Tree> {
        self.grow(depth, self.definitions.len())
    }

    /// Only the first `names` definitions may be mentioned outside a constructor.
    fn grow(&mut self, depth: u32, names: usize) -> Rc<Tree> {
        let choice = if depth == 0 { 0 } else { self.rng.u8(..10) };
        Rc::new(match choice {
            0..=1 if names > 0 && self.rng.bool() => Tree::Defined(self.rng.usize(..names)),
            0..=1 => self.leaf(),
            2..=5 => return self.constructor(depth),
            6..=7 => Tree::Or(self.grow(depth - 1, names), self.grow(depth - 1, names)),
            8 => Tree::And(self.grow(depth - 1, names), self.grow(depth - 1, names)),
            _ => Tree::Minus(self.grow(depth - 1, names), self.grow(depth - 1, names)),
        })
    }

    fn leaf(&mut self) -> Tree {
        let rng = &mut self.rng;
        let low = rng.i64(0..3);
        match rng.u8(..16) {
            0..=2 => Tree::Any,
            3 => Tree::Empty,
            4..=7 => Tree::Integers(Some(low), Some(low + rng.i64(0..2))),
            8..=9 => Tree::Integers(rng.bool().then_some(low), rng.bool().then_some(2)),
            10 => Tree::Characters('a', rng.char('a'..='b')),
            11..=13 => Tree::Atom(rng.usize(..ATOMS.len()).min(rng.usize(..ATOMS.len()))),
            14 => Tree::AnyAtom,
            _ => Tree::Float,
        }
    }

    fn constructor(&mut self, depth: u32) -> Rc<Tree> {
        let part = |world: &mut Self| world.grow(depth - 1, world.recursive_names);
        Rc::new(match self.rng.u8(..10) {
            0..=1 if self.has_arrows => Tree::Arrow(part(self), part(self)),
            0..=5 => Tree::Pair(part(self), part(self)),
            6 => Tree::Element([Rc::new(self.leaf()), part(self), part(self)]),
            _ => {
                let labels: Vec<usize> =
                    (0..LABELS.len()).filter(|_| self.rng.u8(..5) < 2).collect();
                let fields = labels
                    .into_iter()
                    .map(|label| (label, self.rng.bool(), part(self)))
                    .collect();
                let others = [Rc::new(Tree::Any), Rc::new(Tree::Empty), part(self)];
                Tree::Record(fields, others[self.rng.usize(..3)].clone())
            }
        })
    }

    /// A variation on a type, so that questions about the two are not mostly trivial.
    pub(crate) fn near(&mut self, tree: &Rc<Tree>) -> Rc<Tree> {
        let cut = self.tree(1);
        Rc::new(match (&**tree, self.rng.u8(..8)) {
            (Tree::Pair(first, second), 0..=2) => {
                let inside = Tree::And(first.clone(), cut.clone());
                let outside = Tree::Minus(first.clone(), cut);
                Tree::Or(
                    Rc::new(Tree::Pair(inside.into(), self.near(second))),
                    Rc::new(Tree::Pair(outside.into(), self.near(second))),
                )
            }
            (Tree::Pair(first, second), _) => Tree::Pair(self.near(first), self.near(second)),
            (Tree::Arrow(domain, result), _) => Tree::Arrow(self.near(domain), self.near(result)),
            (Tree::Or(left, right), _) => Tree::Or(self.near(right), self.near(left)),
            (Tree::Record(fields, others), _) => Tree::Record(
                fields
                    .iter()
                    .map(|field| {
                        (
                            field.0,
                            field.1 ^ (self.rng.u8(..6) == 0),
                            self.near(&field.2),
                        )
                    })
                    .collect(),
                self.near(others),
            ),
            (_, 0..=1) => Tree::Or(tree.clone(), cut),
            (_, 2) => Tree::Minus(tree.clone(), cut),
            _ => return tree.clone(),
        })
    }

    pub(crate) fn value(&mut self, depth: u32) -> Value {
        match if depth == 0 { 0 } else { self.rng.u8(..8) } {
            0..=2 => constants().swap_remove(self.rng.usize(..constants().len() - 1)),
            3..=5 => Value::Pair(Box::new([self.value(depth - 1), self.value(depth - 1)])),
            6 => Value::Element(Box::new([
                self.value(0),
                self.value(depth - 1),
                self.value(depth - 1),
            ])),
            _ => {
                let labels: Vec<usize> = (0..LABELS.len() + 2)
                    .filter(|_| self.rng.u8(..3) == 0)
                    .collect();
                Value::Record(
                    labels
                        .into_iter()
                        .map(|label| (label, self.value(depth - 1)))
                        .collect(),
                )
            }
        }
    }

    /// A value that follows the outline of a type, and so is often in it.
    pub(crate) fn value_like(&mut self, tree: &Tree, depth: u32) -> Value {
        let below = depth.saturating_sub(1);
        match tree {
            _ if depth == 0 || self.rng.u8(..16) == 0 => self.value(0),
            Tree::Defined(index) => self.value_like(&self.definitions[*index].clone(), depth),
            Tree::Or(left, right) | Tree::And(left, right) | Tree::Minus(left, right) => {
                let side = if self.rng.bool() { left } else { right };
                self.value_like(side, depth)
            }
            Tree::Pair(first, second) => Value::Pair(Box::new([
                self.value_like(first, below),
                self.value_like(second, below),
            ])),
            Tree::Element(parts) => Value::Element(Box::new(
                parts.each_ref().map(|part| self.value_like(part, below)),
            )),
            Tree::Record(fields, others) => {
                let field = |label| {
                    fields
                        .iter()
                        .find(|field| field.0 == label)
                        .map_or((true, others), |field| (field.1, &field.2))
                };
                let labels: Vec<usize> = (0..LABELS.len() + 2)
                    .filter(|&label| !field(label).0 || self.rng.u8(..4) == 0)
                    .collect();
                Value::Record(
                    labels
                        .into_iter()
                        .map(|label| (label, self.value_like(field(label).1, below)))
                        .collect(),
                )
            }
            _ => {
                let members: Vec<Value> = constants()
                    .into_iter()
                    .filter(|constant| self.holds(tree, constant))
                    .collect();
                if members.is_empty() || *tree == Tree::Any {
                    self.value(below.min(2))
                } else {
                    members[self.rng.usize(..members.len())].clone()
                }
            }
        }
    }

    pub(crate) fn holds(&self, tree: &Tree, value: &Value) -> bool {
        match (tree, value) {
            (Tree::Defined(index), _) => self.holds(&self.definitions[*index], value),
            (Tree::Or(left, right), _) => self.holds(left, value) || self.holds(right, value),
            (Tree::And(left, right), _) => self.holds(left, value) && self.holds(right, value),
            (Tree::Minus(left, right), _) => self.holds(left, value) && !self.holds(right, value),
            (_, Value::Absent) => *tree == Tree::Absent,
            (Tree::Any, _) | (Tree::AnyAtom, Value::Atom(_)) | (Tree::Float, Value::Float) => true,
            (Tree::Integers(low, high), Value::Integer(own)) => {
                low.is_none_or(|low| low <= *own) && high.is_none_or(|high| *own <= high)
            }
            (Tree::Characters(first, last), Value::Character(own)) => (first..=last).contains(&own),
            (Tree::Atom(name), Value::Atom(own)) => name == own,
            (Tree::Pair(first, second), Value::Pair(parts)) => {
                self.holds(first, &parts[0]) && self.holds(second, &parts[1])
            }
            (Tree::Element(trees), Value::Element(parts)) => trees
                .iter()
                .zip(parts.iter())
                .all(|(tree, part)| self.holds(tree, part)),
            (Tree::Record(fields, others), Value::Record(own)) => {
                let type_of = |label| {
                    fields
                        .iter()
                        .find(|field| field.0 == label)
                        .map_or(others, |field| &field.2)
                };
                own.iter()
                    .all(|(label, value)| self.holds(type_of(*label), value))
                    && fields
                        .iter()
                        .all(|field| field.1 || own.iter().any(|own| own.0 == field.0))
            }
            _ => false,
        }
    }

    /// The definitions as CDuce phrases.
    pub(crate) fn declarations(&self) -> String {
        self.definitions
            .iter()
            .enumerate()
            .map(|(index, definition)| format!("type T{index} = {definition};;\n"))
            .collect()
    }
}

/// One constant from each class that the generated types can tell apart. `Absent` is last.
pub(crate) fn constants() -> Vec<Value> {
    let others = [
        Value::Character('a'),
        Value::Character('b'),
        Value::Character('c'),
        Value::Float,
        Value::Absent,
    ];
    (-1..=4)
        .map(Value::Integer)
        .chain((0..=ATOMS.len()).map(Value::Atom))
        .chain(others)
        .collect()
}

pub(crate) fn label(index: usize) -> String {
    LABELS
        .get(index)
        .map_or(format!("other{index}"), |label| (*label).to_owned())
}

pub(crate) fn atom(index: usize) -> &'static str {
    ATOMS.get(index).unwrap_or(&"other")
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bound = |bound: &Option<i64>| bound.map_or("*".to_owned(), |bound| bound.to_string());
        match self {
            Self::Any => write!(out, "Any"),
            Self::Empty | Self::Absent => write!(out, "Empty"),
            Self::Integers(low, high) => write!(out, "( {}--{})", bound(low), bound(high)),
            Self::Characters(first, last) => write!(out, "('{first}'--'{last}')"),
            Self::Atom(name) => write!(out, "`{}", atom(*name)),
            Self::AnyAtom => write!(out, "Atom"),
            Self::Float => write!(out, "Float"),
            Self::Pair(first, second) => write!(out, "({first}, {second})"),
            Self::Element([tag, attributes, content]) => {
                write!(out, "<({tag}) ({attributes})>{content}")
            }
            Self::Record(fields, others) => {
                let field = |(index, is_optional, tree): &(usize, bool, Rc<Self>)| {
                    format!(
                        "{}={}{tree} ",
                        label(*index),
                        if *is_optional { "?" } else { "" }
                    )
                };
                write!(
                    out,
                    "{{ {}_={others} }}",
                    fields.iter().map(field).collect::<String>()
                )
            }
            Self::Arrow(domain, result) => write!(out, "({domain} -> {result})"),
            Self::Or(left, right) => write!(out, "({left} | {right})"),
            Self::And(left, right) => write!(out, "({left} & {right})"),
            Self::Minus(left, right) => write!(out, "({left} \\ {right})"),
            Self::Defined(index) => write!(out, "T{index}"),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) => write!(out, "({integer})"),
            Self::Character(character) => write!(out, "'{character}'"),
            Self::Atom(name) => write!(out, "`{}", atom(*name)),
            Self::Float | Self::Absent => write!(out, "0.5"),
            Self::Pair(parts) => write!(out, "({}, {})", parts[0], parts[1]),
            Self::Element(parts) => write!(out, "<({}) ({})>{}", parts[0], parts[1], parts[2]),
            Self::Record(fields) => write!(
                out,
                "{{ {}}}",
                fields
                    .iter()
                    .map(|(index, value)| format!("{}={value} ", label(*index)))
                    .collect::<String>()
            ),
        }
    }
}
