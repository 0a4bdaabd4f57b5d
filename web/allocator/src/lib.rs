//! The allocator of the WebAssembly modules: `pages` of small blocks, on a `heap` that talc manages.
//!
//! This is the only `unsafe` code in Setwise. `docs/performance.md` says what it gains over talc alone.

#[cfg(target_family = "wasm")]
mod heap;
mod pages;

#[cfg(target_family = "wasm")]
pub use heap::{Allocator, new_allocator};
pub use pages::Pages;
