//! A literal, slow transcription of the algorithm with cache (§7.1.2) on the formulas of §7.2 and §9.1.3.

use crate::model::{LABELS, Tree, World, constants};
use std::collections::BTreeSet;
use std::rc::Rc;

/// A member of the socle: the intersection of some trees, less some others.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Socle(BTreeSet<Rc<Tree>>, BTreeSet<Rc<Tree>>);

impl Socle {
    pub(crate) fn new(
        positive: impl IntoIterator<Item = Rc<Tree>>,
        negative: impl IntoIterator<Item = Rc<Tree>>,
    ) -> Self {
        Self(
            positive.into_iter().collect(),
            negative.into_iter().collect(),
        )
    }
}

pub(crate) struct Oracle<'w> {
    world: &'w World,
    /// The thesis's P and N.
    inhabited: BTreeSet<Socle>,
    assumed_empty: BTreeSet<Socle>,
    /// Set when a formula was too large to go through, so that the answer means nothing.
    pub has_given_up: bool,
    fuel: u32,
}

fn subsets(count: usize) -> impl Iterator<Item = impl Fn(&usize) -> bool + Copy> {
    (0..1usize << count).map(|members| move |index: &usize| members >> index & 1 == 1)
}

/// What a record holds under a label, or under the unnamed ones.
fn field(record: &Tree, label: usize) -> Rc<Tree> {
    let Tree::Record(fields, others) = record else {
        panic!("not a record")
    };
    match fields.iter().find(|field| field.0 == label) {
        Some((_, false, tree)) => tree.clone(),
        named => Rc::new(Tree::Or(
            named.map_or(others, |field| &field.2).clone(),
            Rc::new(Tree::Absent),
        )),
    }
}

fn parts(tree: &Tree) -> Vec<Rc<Tree>> {
    match tree {
        Tree::Pair(left, right) | Tree::Arrow(left, right) => vec![left.clone(), right.clone()],
        Tree::Element(parts) => parts.to_vec(),
        _ => (0..=LABELS.len()).map(|label| field(tree, label)).collect(),
    }
}

fn universe(tree: &Tree) -> Option<usize> {
    [
        matches!(tree, Tree::Pair(..)),
        matches!(tree, Tree::Element(_)),
        matches!(tree, Tree::Record(..)),
        matches!(tree, Tree::Arrow(..)),
    ]
    .iter()
    .position(|&is_it| is_it)
}

impl<'w> Oracle<'w> {
    pub(crate) fn new(world: &'w World) -> Self {
        Self {
            world,
            inhabited: BTreeSet::new(),
            assumed_empty: BTreeSet::new(),
            has_given_up: false,
            fuel: 20_000,
        }
    }

    /// Figure 7.1.
    pub(crate) fn is_inhabited(&mut self, type_: &Socle) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.has_given_up |= self.fuel == 0;
        if self.inhabited.contains(type_) || self.assumed_empty.contains(type_) || self.has_given_up
        {
            return self.inhabited.contains(type_);
        }
        let before = self.assumed_empty.clone();
        self.assumed_empty.insert(type_.clone());
        let is_inhabited = self.formula(type_);
        if is_inhabited {
            self.assumed_empty = before;
            self.inhabited.insert(type_.clone());
        }
        is_inhabited
    }

    fn formula(&mut self, type_: &Socle) -> bool {
        let holds = |constant| {
            type_.0.iter().all(|tree| self.world.holds(tree, constant))
                && !type_.1.iter().any(|tree| self.world.holds(tree, constant))
        };
        let signed = type_
            .0
            .iter()
            .map(|tree| (tree.clone(), true))
            .chain(type_.1.iter().map(|tree| (tree.clone(), false)));
        constants().iter().any(holds)
            || (0..4).any(|kind| self.some_line(kind, signed.clone().collect(), Socle::default()))
    }

    /// Goes through the disjunctive normal form of `pending`, within one universe.
    fn some_line(
        &mut self,
        kind: usize,
        mut pending: Vec<(Rc<Tree>, bool)>,
        mut line: Socle,
    ) -> bool {
        let Some((tree, sign)) = pending.pop() else {
            return self.line(kind, &line);
        };
        let (left, right, is_conjunction) = match &*tree {
            Tree::Defined(index) => (
                (self.world.definitions[*index].clone(), sign),
                (Rc::new(Tree::Any), true),
                true,
            ),
            Tree::Or(left, right) => ((left.clone(), sign), (right.clone(), sign), !sign),
            Tree::And(left, right) => ((left.clone(), sign), (right.clone(), sign), sign),
            Tree::Minus(left, right) => ((left.clone(), sign), (right.clone(), !sign), sign),
            literal if universe(literal) == Some(kind) => {
                if sign { &mut line.0 } else { &mut line.1 }.insert(tree);
                return self.some_line(kind, pending, line);
            }
            other => return (*other == Tree::Any) == sign && self.some_line(kind, pending, line),
        };
        let with = |more: &[(Rc<Tree>, bool)]| [&pending[..], more].concat();
        match is_conjunction {
            true => self.some_line(kind, with(&[left, right]), line),
            false => {
                self.some_line(kind, with(&[left]), line.clone())
                    || self.some_line(kind, with(&[right]), line)
            }
        }
    }

    fn line(&mut self, kind: usize, line: &Socle) -> bool {
        let (positive, negative): (Vec<_>, Vec<_>) = (
            line.0.iter().map(|tree| parts(tree)).collect(),
            line.1.iter().map(|tree| parts(tree)).collect(),
        );
        self.has_given_up |= positive.len().max(negative.len()) > 6;
        if self.has_given_up {
            return false;
        }
        let any = || Rc::new(Tree::Any);
        if kind == 3 {
            return negative.iter().all(|arrow| {
                subsets(positive.len()).any(|is_in| {
                    let (inside, outside): (Vec<usize>, Vec<usize>) =
                        (0..positive.len()).partition(is_in);
                    self.is_inhabited(&Socle::new(
                        [arrow[0].clone()],
                        inside.iter().map(|&index| positive[index][0].clone()),
                    )) && (outside.is_empty()
                        || self.is_inhabited(&Socle::new(
                            outside.iter().map(|&index| positive[index][1].clone()),
                            [arrow[1].clone()],
                        )))
                })
            });
        }
        // Each negated product is escaped in one column. A record's last column is its unnamed fields.
        let width = [2, 3, LABELS.len() + 1][kind];
        let held = |column: usize| {
            positive
                .iter()
                .map(move |parts| parts[column].clone())
                .chain((kind != 2).then(any))
        };
        (0..width.pow(negative.len() as u32)).any(|choice| {
            let escaped_in = |column| {
                (0..negative.len())
                    .filter(move |&index| choice / width.pow(index as u32) % width == column)
            };
            (0..width).all(|column| match kind == 2 && column == LABELS.len() {
                true => escaped_in(column).all(|index| {
                    self.is_inhabited(&Socle::new(held(column), [negative[index][column].clone()]))
                }),
                false => self.is_inhabited(&Socle::new(
                    held(column),
                    escaped_in(column).map(|index| negative[index][column].clone()),
                )),
            })
        })
    }
}
