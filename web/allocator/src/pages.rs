//! Small blocks, from pages that each hold one size. They need no header, no search and no merging.
//!
//! Invariants:
//! - A page is aligned to `PAGE` and starts with its `Page`, so a block's address leads to that.
//! - A page is on the list of its size if and only if it has a free block and is not the spare.
//! - An empty page goes back to the heap, where it can serve any size, but for the last listed and one spare.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::ptr::{copy_nonoverlapping, null_mut};

const PAGE: usize = 8 << 10;
/// The end is left for the heap's own record of it, so that pages can lie side by side.
const USABLE: usize = PAGE - 16;
const PAGE_LAYOUT: Layout = match Layout::from_size_align(USABLE, PAGE) {
    Ok(layout) => layout,
    Err(_) => panic!("PAGE is a power of two"),
};
/// The sizes of blocks, and their alignment, are multiples of this.
const STEP: usize = 8;
const SIZES: usize = 16;
const FIRST_BLOCK: usize = size_of::<Page>().next_multiple_of(STEP);

struct Page {
    free: *mut FreeBlock,
    used: usize,
    previous: *mut Page,
    next: *mut Page,
}

struct FreeBlock {
    next: *mut FreeBlock,
}

/// The pages for one size.
struct Shelf {
    first: Cell<*mut Page>,
    /// An empty page, so that going back and forth over the end of a page costs little.
    spare: Cell<*mut Page>,
}

pub struct Pages<Heap> {
    heap: Heap,
    shelves: [Shelf; SIZES],
}

// SAFETY: whoever calls `new` promises that only one thread uses it.
unsafe impl<Heap: Sync> Sync for Pages<Heap> {}

/// The index of the shelf for a layout, unless it goes straight to the heap.
#[inline(always)]
fn shelf_for(layout: Layout) -> Option<usize> {
    let index = layout.size().wrapping_sub(1) / STEP;
    (index < SIZES && layout.align() <= STEP).then_some(index)
}

impl Shelf {
    /// # Safety
    /// The page has this shelf's size, and is not on its list.
    unsafe fn add(&self, page: *mut Page) {
        let next = self.first.replace(page);
        // SAFETY: both are live pages, to which no reference is held.
        unsafe {
            (*page).previous = null_mut();
            (*page).next = next;
            if !next.is_null() {
                (*next).previous = page;
            }
        }
    }

    /// # Safety
    /// The page is on this shelf's list.
    unsafe fn remove(&self, page: *mut Page) {
        // SAFETY: its neighbours are on the list too.
        unsafe {
            let Page { previous, next, .. } = *page;
            if previous.is_null() {
                self.first.set(next);
            } else {
                (*previous).next = next;
            }
            if !next.is_null() {
                (*next).previous = previous;
            }
        }
    }
}

impl<Heap: GlobalAlloc> Pages<Heap> {
    /// # Safety
    /// Only one thread may ever use it.
    pub const unsafe fn new(heap: Heap) -> Self {
        let shelves = [const {
            Shelf {
                first: Cell::new(null_mut()),
                spare: Cell::new(null_mut()),
            }
        }; SIZES];
        Self { heap, shelves }
    }

    /// Puts an empty page on a shelf and returns it. Null if the heap has none.
    #[cold]
    fn restock(&self, index: usize) -> *mut Page {
        let shelf = &self.shelves[index];
        let mut page = shelf.spare.replace(null_mut());
        if page.is_null() {
            page = self.new_page((index + 1) * STEP);
        }
        if !page.is_null() {
            // SAFETY: neither a spare page nor a new one is on a list.
            unsafe { shelf.add(page) };
        }
        page
    }

    fn new_page(&self, block_size: usize) -> *mut Page {
        // SAFETY: the layout is not empty. Every block lies inside it, after the `Page`, and is aligned to `STEP`.
        unsafe {
            let start = self.heap.alloc(PAGE_LAYOUT);
            if start.is_null() {
                return null_mut();
            }
            let mut free = null_mut();
            for position in (0..(USABLE - FIRST_BLOCK) / block_size).rev() {
                let block = start.add(FIRST_BLOCK + position * block_size);
                block.cast::<FreeBlock>().write(FreeBlock { next: free });
                free = block.cast();
            }
            start.cast::<Page>().write(Page {
                free,
                used: 0,
                previous: null_mut(),
                next: null_mut(),
            });
            start.cast()
        }
    }

    /// # Safety
    /// The page is on the shelf's list, and none of its blocks is in use.
    #[cold]
    unsafe fn retire(&self, shelf: &Shelf, page: *mut Page) {
        // SAFETY: the old spare came from the heap with this layout, and nothing points into it.
        unsafe {
            if (*page).previous.is_null() && (*page).next.is_null() {
                return;
            }
            shelf.remove(page);
            let old_spare = shelf.spare.replace(page);
            if !old_spare.is_null() {
                self.heap.dealloc(old_spare.cast(), PAGE_LAYOUT);
            }
        }
    }
}

// SAFETY: a block is handed out only while it is off its page's free list, and fits its layout by `shelf_for`.
unsafe impl<Heap: GlobalAlloc> GlobalAlloc for Pages<Heap> {
    // In line, these two would make the module a fifth larger.
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: a page on a list has a free block.
        unsafe {
            let Some(index) = shelf_for(layout) else {
                return self.heap.alloc(layout);
            };
            let shelf = &self.shelves[index];
            let mut page = shelf.first.get();
            if page.is_null() {
                page = self.restock(index);
                if page.is_null() {
                    return null_mut();
                }
            }
            let block = (*page).free;
            (*page).free = (*block).next;
            (*page).used += 1;
            if (*page).free.is_null() {
                shelf.remove(page);
            }
            block.cast()
        }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block was allocated with this layout, and so from the heap or from a page of this shelf.
        unsafe {
            let Some(index) = shelf_for(layout) else {
                return self.heap.dealloc(block, layout);
            };
            let shelf = &self.shelves[index];
            let page = block
                .map_addr(|address| address & !(PAGE - 1))
                .cast::<Page>();
            let next = (*page).free;
            block.cast::<FreeBlock>().write(FreeBlock { next });
            (*page).free = block.cast();
            (*page).used -= 1;
            if next.is_null() {
                shelf.add(page);
            } else if (*page).used == 0 {
                self.retire(shelf, page);
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller vouches for the new layout, and only what both blocks hold is copied.
        unsafe {
            let wanted = Layout::from_size_align_unchecked(size, layout.align());
            match (shelf_for(layout), shelf_for(wanted)) {
                (None, None) => self.heap.realloc(block, layout, size),
                (old, new) if old == new => block,
                _ => {
                    let moved = self.alloc(wanted);
                    if !moved.is_null() {
                        copy_nonoverlapping(block, moved, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }
}
