//! The module's memory, which grows by a share of its size.
//!
//! A JavaScript engine may collect its garbage each time that a memory grows, so that must be rare.

use crate::pages::Pages;
use std::alloc::Layout;
use std::arch::wasm32::{memory_grow, memory_size};
use std::ptr::NonNull;
use talc::base::{Talc, binning::Binning};
use talc::cell::TalcSyncCell;
use talc::source::Source;
use talc::wasm::WasmBinning;

/// The unit in which a WebAssembly memory grows.
const UNIT: usize = 64 << 10;
const MOST_UNITS: usize = (1 << 16) - 1;
/// The memory grows by at least one part in so many.
const PARTS: usize = 16;
/// More than talc needs for its own records.
const OVERHEAD: usize = 1 << 10;

pub type Allocator = Pages<TalcSyncCell<Growth, WasmBinning>>;

/// It does not compile for a module with threads.
pub const fn new_allocator() -> Allocator {
    const { assert!(!cfg!(target_feature = "atomics")) };
    let heap = TalcSyncCell::new_wasm(Growth { end: None });
    // SAFETY: without atomics, a module has one thread.
    unsafe { Pages::new(heap) }
}

#[derive(Debug)]
pub struct Growth {
    /// Where the heap ends, once there is one.
    end: Option<NonNull<u8>>,
}

// SAFETY: `acquire` allocates nothing.
unsafe impl Source for Growth {
    fn acquire<B: Binning>(talc: &mut Talc<Self, B>, layout: Layout) -> Result<(), ()> {
        let size = memory_size::<0>();
        let needed = (layout.size() + layout.align() + OVERHEAD).div_ceil(UNIT);
        let units = needed.max(size / PARTS).min(MOST_UNITS - size);
        if units < needed || memory_grow::<0>(units) == usize::MAX {
            return Err(());
        }
        let start = (size * UNIT) as *mut u8;
        // SAFETY: the memory is new, and so belongs to nothing else.
        talc.source.end = unsafe {
            match talc.source.end {
                Some(end) if end.as_ptr() == start => {
                    Some(talc.extend(end, start.wrapping_add(units * UNIT)))
                }
                Some(_) | None => talc.claim(start, units * UNIT),
            }
        };
        Ok(())
    }
}
