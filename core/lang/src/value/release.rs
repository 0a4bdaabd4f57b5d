//! Dropping values without recursion: a list of a million items must not overflow the stack.
//!
//! Invariant: a node is emptied before it is freed, so its own `Drop` finds nothing left to do.

use super::{Callable, Chunk, Concatenation, Element, Fields, Function, Pair, Record, Value};

use std::mem::{forget, take};
use std::rc::Rc;

trait Node {
    /// Hands over every value that the node holds.
    fn empty(&mut self, receive: &mut impl FnMut(&mut Value));
}

impl Node for Pair {
    fn empty(&mut self, receive: &mut impl FnMut(&mut Value)) {
        receive(&mut self.1);
        receive(&mut self.0);
    }
}

impl Node for Chunk {
    fn empty(&mut self, receive: &mut impl FnMut(&mut Value)) {
        receive(&mut self.rest);
    }
}

impl Node for Concatenation {
    fn empty(&mut self, receive: &mut impl FnMut(&mut Value)) {
        if let Some((left, right)) = self.operands.get_mut() {
            receive(right);
            receive(left);
        }
        self.exposed.get_mut().into_iter().for_each(receive);
    }
}

impl Node for Element {
    fn empty(&mut self, receive: &mut impl FnMut(&mut Value)) {
        [&mut self.content, &mut self.attributes, &mut self.tag]
            .into_iter()
            .for_each(receive);
    }
}

impl Node for Fields {
    fn empty(&mut self, receive: &mut impl FnMut(&mut Value)) {
        self.0.iter_mut().for_each(|field| receive(&mut field.1));
    }
}

impl Node for Function {
    fn empty(&mut self, receive: &mut impl FnMut(&mut Value)) {
        match &mut self.body {
            Callable::Closure { captured, .. } => captured.iter_mut().for_each(receive),
            Callable::Wrapped(wrapper) => receive(&mut wrapper.inner),
            Callable::Builtin { first, .. } => first.iter_mut().for_each(receive),
            Callable::Get(reference) | Callable::Set(reference)
                if Rc::strong_count(reference) == 1 =>
            {
                reference
                    .content
                    .try_borrow_mut()
                    .into_iter()
                    .for_each(|mut content| receive(&mut content));
            }
            Callable::Get(_) | Callable::Set(_) | Callable::Foreign(_) => {}
        }
    }
}

/// The nodes that this drop has become responsible for. The first needs no allocation.
#[derive(Default)]
struct Orphans {
    next: Option<Value>,
    later: Vec<Value>,
}

impl Orphans {
    /// Afterwards, the slot owns nothing.
    #[inline(always)]
    fn adopt(&mut self, slot: &mut Value) {
        if !slot.is_immediate() {
            self.adopt_pointer(slot);
        }
    }

    #[inline(never)]
    fn adopt_pointer(&mut self, slot: &mut Value) {
        let owners = match &*slot {
            Value::Pair(node) => Rc::strong_count(node),
            Value::Text(_, node) => Rc::strong_count(node),
            Value::Lazy(node) => Rc::strong_count(node),
            Value::Element(node) => Rc::strong_count(node),
            Value::Record(Record(Some(node))) => Rc::strong_count(node),
            Value::Function(node) => Rc::strong_count(node),
            // It holds no other value.
            _ => 0,
        };
        // A shared child is let go at once, so that its other owner, perhaps this node, sees it as sole.
        let child = take(slot);
        if owners == 1
            && let Some(earlier) = self.next.replace(child)
        {
            self.later.push(earlier);
        }
    }

    #[inline(always)]
    fn open(&mut self, mut node: Rc<impl Node>) {
        if let Some(node) = Rc::get_mut(&mut node) {
            node.empty(&mut |slot| self.adopt(slot));
        }
    }

    /// Pairs are most of all nodes, so an emptied one is spared its own `Drop`.
    #[inline(always)]
    fn open_pair(&mut self, pair: Rc<Pair>) {
        if let Some(mut pair) = Rc::into_inner(pair) {
            self.adopt(&mut pair.1);
            self.adopt(&mut pair.0);
            forget(pair);
        }
    }

    #[inline(never)]
    fn release(&mut self) {
        while let Some(value) = self.next.take().or_else(|| self.later.pop()) {
            match value {
                Value::Pair(node) => self.open_pair(node),
                Value::Text(_, node) => self.open(node),
                Value::Lazy(node) => self.open(node),
                Value::Element(node) => self.open(node),
                Value::Record(Record(Some(node))) => self.open(node),
                Value::Function(node) => self.open(node),
                _ => {}
            }
        }
    }
}

macro_rules! drop_without_recursion {
    ($($node:ty),*) => {$(
        impl Drop for $node {
            #[inline]
            fn drop(&mut self) {
                let mut orphans = Orphans::default();
                self.empty(&mut |slot| orphans.adopt(slot));
                if orphans.next.is_some() {
                    orphans.release();
                }
            }
        }
    )*};
}

drop_without_recursion!(Pair, Chunk, Concatenation, Element, Fields, Function);
