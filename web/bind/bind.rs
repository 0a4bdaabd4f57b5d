//! `bind MODULE.wasm FOLDER NAME` writes `NAME_bg.wasm` and its glue `NAME.js` into the folder.
//!
//! It stands in for the `wasm-bindgen` command, whose web server and test runner take minutes to compile.
//! Being in the workspace, it always has the version of wasm-bindgen that the modules were built with.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, folder, name] = arguments.as_slice() else {
        bail!("usage: bind MODULE.wasm FOLDER NAME");
    };
    Bindgen::new()
        .input_path(module)
        .out_name(name)
        .no_modules(true)?
        .omit_default_module_path(false)
        .typescript(false)
        .generate(folder)
}
