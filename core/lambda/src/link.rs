//! A shared pointer that can be dropped however long a chain hangs from it.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ops::Deref;
use std::rc::Rc;

const DEEPEST_DROP: usize = 64;

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    /// What lay too deep, which the outermost drop frees in a loop.
    static DEFERRED: RefCell<Vec<Rc<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// The fields drop in order, so the guards bracket the drop of the node.
pub(crate) struct Link<T: 'static> {
    node: Rc<T>,
    _leaving: Leaving,
}

struct Leaving;

impl<T> Link<T> {
    pub(crate) fn new(node: T) -> Self {
        Self {
            node: Rc::new(node),
            _leaving: Leaving,
        }
    }

    /// The same for all the clones of a link, for as long as one lives.
    pub(crate) fn address(&self) -> usize {
        Rc::as_ptr(&self.node).addr()
    }
}

impl<T> Clone for Link<T> {
    fn clone(&self) -> Self {
        Self {
            node: self.node.clone(),
            _leaving: Leaving,
        }
    }
}

impl<T> Deref for Link<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.node
    }
}

impl<T> Drop for Link<T> {
    fn drop(&mut self) {
        if DEPTH.replace(DEPTH.get() + 1) > DEEPEST_DROP && Rc::strong_count(&self.node) == 1 {
            DEFERRED.with_borrow_mut(|deferred| deferred.push(self.node.clone()));
        }
    }
}

impl Drop for Leaving {
    fn drop(&mut self) {
        while let Some(node) = (DEPTH.get() == 1)
            .then(|| DEFERRED.with_borrow_mut(Vec::pop))
            .flatten()
        {
            drop(node);
        }
        DEPTH.set(DEPTH.get() - 1);
    }
}
