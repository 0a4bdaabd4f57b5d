//! Lessons for JavaScript, in a module of their own, since most visits need none.
//!
//! Invariant: it holds no calculus. Code is run by the engine that JavaScript passes in.

use serde::Serialize;
use setwise_course::{Engine, Sandbox};
use setwise_engine::{Calculus, Limits, Report};
use wasm_bindgen::prelude::*;

/// Leaves the module with an error that `package/src/crash.ts` knows by its name.
fn fail(message: &str) -> ! {
    let error = js_sys::Error::new(message);
    error.set_name("Panic");
    wasm_bindgen::throw_val(error.into())
}

#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| fail(&panic.to_string())));
}

fn to_js(value: &impl Serialize) -> JsValue {
    value
        .serialize(&serde_wasm_bindgen::Serializer::json_compatible())
        .unwrap_or_else(|_| fail("a result could not be converted"))
}

#[wasm_bindgen]
extern "C" {
    pub type OtherModules;
    type Program;

    #[wasm_bindgen(method)]
    fn start(this: &OtherModules, calculus: &str, limits: JsValue) -> Program;

    #[wasm_bindgen(method)]
    fn submit(this: &Program, source: &str, mode: &str) -> JsValue;

    #[wasm_bindgen(method, js_name = restoreBuiltIns)]
    fn restore(this: &Program);

    #[wasm_bindgen(method)]
    fn free(this: &Program);
}

struct OpenProgram(Program);

impl Drop for OpenProgram {
    fn drop(&mut self) {
        self.0.free();
    }
}

impl Engine for OtherModules {
    fn open(&self, calculus: Calculus, limits: Limits) -> Box<dyn Sandbox> {
        let Some((_, name, _)) = Calculus::ALL.iter().find(|entry| entry.0 == calculus) else {
            fail("a calculus has no name")
        };
        Box::new(OpenProgram(self.start(name, to_js(&limits))))
    }
}

impl Sandbox for OpenProgram {
    fn run(&mut self, source: &str) -> Report {
        serde_wasm_bindgen::from_value(self.0.submit(source, "run"))
            .unwrap_or_else(|_| fail("a report could not be read"))
    }

    fn restore_built_ins(&mut self) {
        self.0.restore();
    }
}

#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> String {
    setwise_engine::decode_text(bytes).into_owned()
}

#[wasm_bindgen(js_name = readLessons)]
pub fn read_lessons(markdown: &str) -> JsValue {
    to_js(&setwise_course::read_lessons(markdown))
}

#[wasm_bindgen(js_name = readIndex)]
pub fn read_index(markdown: &str) -> JsValue {
    to_js(&setwise_course::read_index(markdown))
}

#[wasm_bindgen]
pub fn review(markdown: &str, engine: &OtherModules) -> JsValue {
    to_js(&setwise_course::review(markdown, engine))
}

/// `lesson` is the Markdown of one lesson.
#[wasm_bindgen]
pub fn grade(lesson: &str, answer: &str, engine: &OtherModules) -> JsValue {
    let set = setwise_course::read_lessons(lesson);
    let grade = |lesson| setwise_course::grade(lesson, answer, engine);
    to_js(&set.lessons.first().map_or_else(Vec::new, grade))
}

#[wasm_bindgen]
pub fn practice(seed: &str, first: u32, last: u32, engine: &OtherModules) -> String {
    setwise_course::practice(seed, first..=last, engine)
}
