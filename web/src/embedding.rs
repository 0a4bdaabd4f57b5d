//! The host interface for JavaScript. `package/src/program.ts` is its other half.
//!
//! Data crosses as a *wire*: an array of nodes, the first of which is the whole. A node is a primitive, or
//! a pair of a kind and its content, in which parts are indexes of nodes. `package/src/wire.ts` has the types.

use crate::{Program, fail, to_js};
use js_sys::Array;
use setwise_engine::foreign::{
    Data, Datum, Embedded, Fault, Guest, GuestFunction, HostFunction, Import, Request, Thrown,
};
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use wasm_bindgen::prelude::*;

thread_local! {
    /// The functions of the program that JavaScript holds, by number.
    static HELD: RefCell<BTreeMap<u64, GuestFunction>> = RefCell::default();
    static LAST_NUMBER: Cell<u64> = const { Cell::new(0) };
}

#[wasm_bindgen]
extern "C" {
    type Callback;

    #[wasm_bindgen(method, getter)]
    fn arity(this: &Callback) -> usize;

    /// Gives `["returned", wire]`, `["thrown", wire]` or `["passed"]`.
    #[wasm_bindgen(method)]
    fn invoke(
        this: &Callback,
        arguments: Array,
        serve: &mut dyn FnMut(JsValue, Array) -> Array,
    ) -> Array;
}

impl HostFunction for Callback {
    fn arity(&self) -> usize {
        Callback::arity(self)
    }

    fn call(&self, arguments: Data, guest: &mut dyn Guest) -> Result<Data, Thrown> {
        let reply = self.invoke(to_wire(arguments), &mut |target, arguments| {
            serve(guest, &target, &arguments)
        });
        let data = || from_wire(&reply.get(1).unchecked_into());
        match text(&reply.get(0)).as_str() {
            "returned" => Ok(data()),
            "thrown" => Err(Thrown::Value(data())),
            "passed" => Err(Thrown::Passed),
            _ => fail("a host function gave no reply"),
        }
    }
}

fn text(value: &JsValue) -> String {
    value
        .as_string()
        .unwrap_or_else(|| fail("a wire has no string where one is due"))
}

fn number(value: &JsValue) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| fail("a wire has no number where one is due"))
}

fn from_wire(wire: &Array) -> Data {
    Data {
        nodes: wire.iter().map(from_node).collect(),
    }
}

fn from_node(node: JsValue) -> Datum {
    if let Some(number) = node.as_f64() {
        return Datum::Number(number);
    } else if let Some(text) = node.as_string() {
        return Datum::Text(text);
    } else if let Some(truth) = node.as_bool() {
        return Datum::Boolean(truth);
    } else if node.is_null() {
        return Datum::Nothing;
    }
    let pair: Array = node.unchecked_into();
    let content = pair.get(1);
    let parts = || content.unchecked_ref::<Array>().iter();
    let field = |entry: JsValue| {
        let entry: Array = entry.unchecked_into();
        (text(&entry.get(0)), number(&entry.get(1)) as usize)
    };
    match text(&pair.get(0)).as_str() {
        "bigint" => Datum::BigInteger(text(&content)),
        "list" => Datum::List(parts().map(|index| number(&index) as usize).collect()),
        "object" => Datum::Object(parts().map(field).collect()),
        "callback" => Datum::HostFunction(Rc::new(content.unchecked_into::<Callback>())),
        "other" => Datum::Unconvertible(text(&content)),
        _ => fail("a wire has a node of no known kind"),
    }
}

fn to_wire(data: Data) -> Array {
    data.nodes.into_iter().map(to_node).collect()
}

fn to_node(datum: Datum) -> JsValue {
    let pair = |kind: &str, content: JsValue| Array::of2(&kind.into(), &content).into();
    match datum {
        Datum::Nothing => JsValue::NULL,
        Datum::Boolean(truth) => truth.into(),
        Datum::Number(number) => number.into(),
        Datum::Text(text) => text.into(),
        Datum::BigInteger(digits) => pair("bigint", digits.into()),
        Datum::List(items) => pair(
            "list",
            items
                .into_iter()
                .map(JsValue::from)
                .collect::<Array>()
                .into(),
        ),
        Datum::Object(fields) => {
            let entry = |(label, index): (String, usize)| Array::of2(&label.into(), &index.into());
            pair(
                "object",
                fields.into_iter().map(entry).collect::<Array>().into(),
            )
        }
        Datum::GuestFunction(function) => {
            let number = LAST_NUMBER.get() + 1;
            LAST_NUMBER.set(number);
            HELD.with_borrow_mut(|held| held.insert(number, function));
            pair("function", (number as f64).into())
        }
        Datum::HostFunction(_) | Datum::Unconvertible(_) => {
            fail("the program gave a datum of the host")
        }
    }
}

/// `target` is a name to get, or the number of a function to call. Gives `["value", wire]`, or
/// `["fault", code, message, wire or null]`.
fn serve(guest: &mut dyn Guest, target: &JsValue, arguments: &Array) -> Array {
    let request = match target.as_string() {
        Some(name) => Request::Get { name },
        None => Request::Call {
            function: HELD
                .with_borrow(|held| held.get(&(number(target) as u64)).cloned())
                .unwrap_or_else(|| fail("a function was called after its release")),
            arguments: from_wire(arguments),
        },
    };
    match guest.serve(request) {
        Ok(data) => Array::of2(&"value".into(), &to_wire(data)),
        Err(fault) => fault_to_js(fault),
    }
}

fn fault_to_js(fault: Fault) -> Array {
    let exception = fault
        .exception
        .map_or(JsValue::NULL, |data| to_wire(data).into());
    Array::of4(
        &"fault".into(),
        &to_js(&fault.code),
        &fault.message.into(),
        &exception,
    )
}

/// JavaScript has let go of a function.
#[wasm_bindgen]
pub fn release(number: f64) {
    HELD.with_borrow_mut(|held| held.remove(&(number as u64)));
}

impl Program {
    fn embedded(&mut self) -> &mut dyn Embedded {
        self.0
            .embedded()
            .unwrap_or_else(|| fail("this calculus has no host interface"))
    }
}

#[wasm_bindgen]
impl Program {
    #[wasm_bindgen(js_name = addImport)]
    pub fn add_import(&mut self, name: String, type_: String, value: &Array) {
        let value = from_wire(value);
        self.embedded().import(Import { name, type_, value });
    }

    pub fn serve(&mut self, target: &JsValue, arguments: &Array) -> Array {
        serve(self.embedded(), target, arguments)
    }

    /// The reply is as that of `serve`.
    pub fn declarations(&mut self) -> Array {
        match self.embedded().declarations() {
            Ok(text) => Array::of2(&"value".into(), &Array::of1(&text.into())),
            Err(fault) => fault_to_js(fault),
        }
    }
}
