//! Numbered items that can be found again by their content: the hash-consing of §11.3.
//!
//! Invariant: numbers are dense and never change. The index holds numbers, not items, so it stays small
//! enough for the processor's cache, and an item that its owner can find without hashing stays out of it.

use super::budget::Budget;
use hashbrown::HashTable;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};
use std::ops::{Index, IndexMut};

pub(crate) type Interner<T> = IndexSet<T, FxBuildHasher>;

#[derive(Clone)]
struct Entry {
    hash: u32,
    number: u32,
}

#[derive(Clone)]
pub(crate) struct Table<T> {
    items: Vec<T>,
    index: HashTable<Entry>,
}

/// The table reads both ends of a hash, whatever the width of the machine's words.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<T: Hash + Eq> Table<T> {
    pub(crate) fn new() -> Self {
        Self {
            items: Vec::new(),
            index: HashTable::new(),
        }
    }

    /// Adds an item that `intern` will not find.
    pub(crate) fn push(&mut self, item: T) -> u32 {
        self.items.push(item);
        self.items.len() as u32 - 1
    }

    /// The number of the item, which is added unless an equal one was interned before.
    pub(crate) fn intern(&mut self, item: T) -> u32 {
        let hash = FxBuildHasher.hash_one(&item) as u32;
        self.find(hash, &item).unwrap_or_else(|| {
            let number = self.push(item);
            self.enter(hash, number);
            number
        })
    }

    /// The same for an item of any size: if it is new, its `bytes` count against the budget's room.
    pub(crate) fn intern_within(&mut self, item: T, bytes: usize, budget: &mut Budget) -> u32 {
        let next = self.items.len();
        let number = self.intern(item);
        if number as usize == next {
            budget.occupy(bytes);
        }
        number
    }

    /// Lets `intern` find an item that was pushed, unless it finds an equal one already.
    pub(crate) fn publish(&mut self, number: u32) {
        let hash = FxBuildHasher.hash_one(&self[number]) as u32;
        if self.find(hash, &self[number]).is_none() {
            self.enter(hash, number);
        }
    }

    fn find(&self, hash: u32, item: &T) -> Option<u32> {
        let is_equal = |entry: &Entry| entry.hash == hash && self[entry.number] == *item;
        self.index
            .find(widen(hash), is_equal)
            .map(|entry| entry.number)
    }

    fn enter(&mut self, hash: u32, number: u32) {
        self.index
            .insert_unique(widen(hash), Entry { hash, number }, |entry| {
                widen(entry.hash)
            });
    }
}

impl<T> Index<u32> for Table<T> {
    type Output = T;

    fn index(&self, number: u32) -> &T {
        &self.items[number as usize]
    }
}

impl<T> IndexMut<u32> for Table<T> {
    /// Only for an item that has not been interned or published.
    fn index_mut(&mut self, number: u32) -> &mut T {
        &mut self.items[number as usize]
    }
}

/// A map from small numbers to numbers other than zero, as an array.
#[derive(Clone, Default)]
pub(crate) struct ArrayMap(Vec<u32>);

impl ArrayMap {
    pub(crate) fn get_or_insert_with(&mut self, key: u32, make: impl FnOnce() -> u32) -> u32 {
        let key = key as usize;
        if key >= self.0.len() {
            self.0.resize(key + 64, 0);
        }
        if self.0[key] == 0 {
            self.0[key] = make();
        }
        self.0[key]
    }
}
