//! libFuzzer's entry point. `$FUZZ_TARGET` names the target; `npm run fuzz` builds and runs this.
#![no_main]

use std::sync::LazyLock;

static TARGET: LazyLock<String> =
    LazyLock::new(|| std::env::var("FUZZ_TARGET").unwrap_or_default());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| setwise_fuzz::exercise(&TARGET, bytes));
