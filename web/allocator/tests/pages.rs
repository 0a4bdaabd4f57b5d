//! Blocks keep their contents and their alignment, and pages go back to the heap.

#![expect(
    clippy::undocumented_unsafe_blocks,
    reason = "each block is used with its own layout, on one thread"
)]

use setwise_allocator::Pages;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// The system's allocator, which counts its bytes and refuses more than `limit`.
struct Heap<'a> {
    held: &'a Cell<usize>,
    limit: usize,
}

unsafe impl GlobalAlloc for Heap<'_> {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if self.held.get() + layout.size() > self.limit {
            return std::ptr::null_mut();
        }
        self.held.set(self.held.get() + layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        self.held.set(self.held.get() - layout.size());
        unsafe { System.dealloc(block, layout) }
    }
}

struct Block {
    start: *mut u8,
    layout: Layout,
    filling: u8,
}

impl Block {
    fn filled(start: *mut u8, layout: Layout, filling: u8) -> Self {
        assert!(!start.is_null() && start.addr().is_multiple_of(layout.align()));
        unsafe { start.write_bytes(filling, layout.size()) };
        Self {
            start,
            layout,
            filling,
        }
    }

    fn assert_intact(&self, length: usize) {
        let bytes = unsafe { std::slice::from_raw_parts(self.start, length) };
        assert!(bytes.iter().all(|&byte| byte == self.filling));
    }
}

#[test]
fn blocks_never_overlap_and_pages_are_given_back() {
    let held = Cell::new(0);
    let pages = unsafe {
        Pages::new(Heap {
            held: &held,
            limit: usize::MAX,
        })
    };
    let mut random = fastrand::Rng::with_seed(1);
    let mut blocks: Vec<Block> = Vec::new();
    for wanted in [40_000, 100, 20_000, 0, 30_000, 0] {
        while blocks.len() != wanted {
            let size = random.usize(1..160);
            let goes_towards = random.u8(..4) > 0;
            if blocks.is_empty() || goes_towards == (blocks.len() < wanted) {
                let layout = Layout::from_size_align(size, 1 << random.u8(..5)).unwrap();
                blocks.push(Block::filled(
                    unsafe { pages.alloc(layout) },
                    layout,
                    random.u8(..),
                ));
                continue;
            }
            let mut block = blocks.swap_remove(random.usize(..blocks.len()));
            block.assert_intact(block.layout.size());
            if random.u8(..8) > 0 {
                unsafe { pages.dealloc(block.start, block.layout) };
                continue;
            }
            block.start = unsafe { pages.realloc(block.start, block.layout, size) };
            block.assert_intact(size.min(block.layout.size()));
            let layout = Layout::from_size_align(size, block.layout.align()).unwrap();
            blocks.push(Block::filled(block.start, layout, random.u8(..)));
        }
    }
    let two_pages_of_each_size = 2 * 16 * (8 << 10);
    assert!(held.get() <= two_pages_of_each_size, "{} bytes", held.get());
}

#[test]
fn a_full_heap_gives_null_until_a_block_is_freed() {
    let held = Cell::new(0);
    let pages = unsafe {
        Pages::new(Heap {
            held: &held,
            limit: 20_000,
        })
    };
    let layout = Layout::new::<[u64; 5]>();
    let blocks: Vec<_> = std::iter::repeat_with(|| unsafe { pages.alloc(layout) })
        .take_while(|block| !block.is_null())
        .collect();
    assert!(blocks.len() > 400);
    unsafe { pages.dealloc(blocks[7], layout) };
    assert_eq!(unsafe { pages.alloc(layout) }, blocks[7]);
}
