//! The cells that `ref` makes (§10.6).

use super::stop::{Evaluation, Stop};
use crate::source::Location;
use crate::value::{Reference, Value};
use std::cell::RefCell;
use std::rc::{Rc, Weak};

#[derive(Default)]
pub(super) struct References {
    /// Every live one, so that cycles through them can be broken at the end.
    live: Vec<Weak<Reference>>,
    count: u64,
    /// The number of the one that was last made, read or written.
    pub(super) last_touched: u64,
    /// So many had been made when a limit last cut a phrase short, which might have gone on to set them.
    doubtful: u64,
}

/// What the references held at some step.
pub(super) struct Contents {
    contents: Vec<(Rc<Reference>, Value)>,
    count: u64,
    last_touched: u64,
}

impl Drop for References {
    fn drop(&mut self) {
        self.all()
            .for_each(|reference| drop(reference.content.take()));
    }
}

impl References {
    fn all(&self) -> impl Iterator<Item = Rc<Reference>> {
        self.live.iter().filter_map(Weak::upgrade)
    }

    pub(super) fn make(&mut self, content: Value, annotation: Location) -> Rc<Reference> {
        if self.live.len() == self.live.capacity() {
            self.live.retain(|reference| reference.strong_count() > 0);
            self.live.reserve(self.live.len());
        }
        self.count += 1;
        self.last_touched = self.count;
        let reference = Rc::new(Reference {
            content: RefCell::new(content),
            number: self.count,
            annotation,
        });
        self.live.push(Rc::downgrade(&reference));
        reference
    }

    pub(super) fn doubt_all(&mut self) {
        self.doubtful = self.count;
    }

    pub(super) fn trust_all(&mut self) {
        self.doubtful = 0;
    }

    pub(super) fn is_doubtful(&self, number: u64) -> bool {
        number <= self.doubtful
    }

    pub(super) fn read(&mut self, reference: &Reference) -> Evaluation {
        if self.is_doubtful(reference.number) {
            return Err(Stop::Silenced);
        }
        self.last_touched = reference.number;
        Ok(reference.content.borrow().clone())
    }

    pub(super) fn save(&self) -> Contents {
        let entry =
            |reference: Rc<Reference>| (reference.clone(), reference.content.borrow().clone());
        Contents {
            contents: self.all().map(entry).collect(),
            count: self.count,
            last_touched: self.last_touched,
        }
    }

    pub(super) fn restore(&mut self, saved: &Contents) {
        for (reference, content) in &saved.contents {
            reference.content.replace(content.clone());
        }
        self.count = saved.count;
        self.last_touched = saved.last_touched;
    }
}
