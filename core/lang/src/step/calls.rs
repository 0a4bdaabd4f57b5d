//! The calls that have begun and not yet given a value, as a persistent stack.
//!
//! Substitution leaves no trace of a call in the term, so they are noted beside it. A call lasts while the
//! context is at least as deep as it was at the call. A tail call, at the same depth, takes its place.

use super::Reduction;
use std::rc::Rc;

#[derive(Clone, Default)]
pub(crate) struct Calls(Option<Rc<Entry>>);

struct Entry {
    call: Rc<Reduction>,
    count: usize,
    outer: Calls,
}

impl Drop for Calls {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut entry) = next.and_then(Rc::into_inner) {
            next = entry.outer.0.take();
        }
    }
}

impl Calls {
    pub(crate) fn count(&self) -> usize {
        self.0.as_ref().map_or(0, |entry| entry.count)
    }

    /// From the innermost outwards.
    pub(crate) fn all(&self) -> impl Iterator<Item = &Reduction> {
        std::iter::successors(self.0.as_deref(), |entry| entry.outer.0.as_deref())
            .map(|entry| &*entry.call)
    }

    /// Drops the calls that were made at this depth or deeper.
    pub(super) fn end_from(&mut self, depth: usize) {
        while let Some(entry) = self
            .0
            .as_ref()
            .filter(|entry| entry.call.context.depth() >= depth)
        {
            *self = entry.outer.clone();
        }
    }

    pub(super) fn begin(&mut self, call: Rc<Reduction>) {
        self.end_from(call.context.depth());
        let outer = std::mem::take(self);
        *self = Self(Some(Rc::new(Entry {
            call,
            count: outer.count() + 1,
            outer,
        })));
    }
}
