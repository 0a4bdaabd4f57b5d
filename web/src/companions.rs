//! The build that has the calculi other than CDuce. It asks JavaScript for CDuce's verdicts.

use js_sys::Function;
use setwise_engine::{Calculus, Host, Options, Session};
use std::cell::RefCell;
use wasm_bindgen::prelude::*;

thread_local! {
    static ORACLE: RefCell<Option<Function>> = const { RefCell::new(None) };
}

/// `oracle` is given a `#check`, and gives its verdict if there is one.
#[wasm_bindgen(js_name = setOracle)]
pub fn set_oracle(oracle: Function) {
    ORACLE.set(Some(oracle));
}

fn semantic_subtyping(small: &str, large: &str) -> Option<bool> {
    let question = format!("#check ({small}) <= ({large})");
    ORACLE.with_borrow(|oracle| {
        oracle
            .as_ref()?
            .call1(&JsValue::NULL, &question.into())
            .ok()?
            .as_bool()
    })
}

/// `None` for CDuce.
pub(crate) fn new_session(host: Box<dyn Host>, options: &Options) -> Option<Session<'static>> {
    (options.calculus != Calculus::Cduce)
        .then(|| Session::of_companion(host, options, semantic_subtyping))
}
