//! The engine for JavaScript. `package/src` wraps these functions in the public API.
//!
//! Invariant: this only converts arguments and results. All meaning is in `setwise-engine`.

#[cfg(feature = "companions")]
pub mod companions;
#[cfg(feature = "whole")]
pub mod embedding;
mod files;

use files::Files;
use js_sys::{Function, Map};
use serde::Serialize;
use setwise_engine::{Answer, Diagnostic, Format, Host, Mode, Options, Session, Span, decode_text};
use std::cell::Cell;
use wasm_bindgen::prelude::*;

/// Counts what is allocated: the size of the module's memory never goes down, so it cannot tell.
#[global_allocator]
#[cfg(target_family = "wasm")]
static ALLOCATOR: cap::Cap<setwise_allocator::Allocator> =
    cap::Cap::new(setwise_allocator::new_allocator(), usize::MAX);

/// Only the linters build this crate natively.
#[cfg(not(target_family = "wasm"))]
static ALLOCATOR: cap::Cap<std::alloc::System> = cap::Cap::new(std::alloc::System, usize::MAX);

/// The engine looks at its memory every few thousand steps, and a listener hears of one look in so many.
const LOOKS_PER_TICK: u32 = 256;

/// The engine looks at its memory between steps. One step that never stops allocating must trap before
/// the browser ends the whole tab, and the caller then starts a new instance.
fn cap_memory(limit: usize) {
    let _ = ALLOCATOR.set_limit(limit.saturating_add(limit.clamp(256 << 20, 1 << 30)));
}

/// Leaves the module with an error that `package/src/crash.ts` knows by its name. A panic would otherwise
/// end in the same trap as a refused allocation. The instance must not be used again.
fn fail(message: &str) -> ! {
    let error = js_sys::Error::new(message);
    error.set_name("Panic");
    wasm_bindgen::throw_val(error.into())
}

#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| fail(&panic.to_string())));
    cap_memory(Options::default().limits.memory);
    setwise_engine::set_legacy_decoder(|label, bytes| {
        TextDecoder::new(label).ok()?.decode(bytes).ok()
    });
}

#[wasm_bindgen]
extern "C" {
    type TextDecoder;

    #[wasm_bindgen(constructor, catch)]
    fn new(label: &str) -> Result<TextDecoder, JsValue>;

    #[wasm_bindgen(method, catch)]
    fn decode(this: &TextDecoder, bytes: &[u8]) -> Result<String, JsValue>;
}

fn to_js(value: &impl Serialize) -> JsValue {
    value
        .serialize(&serde_wasm_bindgen::Serializer::json_compatible())
        .unwrap_or_else(|_| fail("a result could not be converted"))
}

struct JsHost {
    files: Files,
    arguments: Vec<String>,
    /// Called with `"answer"`, `"diagnostic"` or `"output"` and the item, as each appears, and
    /// with `"tick"` now and then while a program runs.
    listener: Option<Function>,
    looks: Cell<u32>,
}

impl JsHost {
    /// `files` maps each path to a string or to bytes.
    fn new(files: &Map, arguments: Vec<String>, listener: Option<Function>) -> Self {
        Self {
            files: Files::new(files),
            arguments,
            listener,
            looks: Cell::new(0),
        }
    }

    fn tell(&self, event: &str, item: &impl Serialize) {
        if let Some(listener) = &self.listener {
            // A listener that throws must not unwind through the engine.
            let _ = listener.call2(&JsValue::NULL, &event.into(), &to_js(item));
        }
    }
}

impl Host for JsHost {
    fn read(&mut self, path: &str) -> Result<Vec<u8>, String> {
        self.files.read(path)
    }

    fn is_text(&self, path: &str) -> bool {
        self.files.is_text(path)
    }

    fn arguments(&self) -> Vec<String> {
        self.arguments.clone()
    }

    fn memory_in_use(&self) -> usize {
        self.looks.set((self.looks.get() + 1) % LOOKS_PER_TICK);
        if self.looks.get() == 0 {
            self.tell("tick", &());
        }
        ALLOCATOR.allocated()
    }

    fn on_output(&mut self, text: &str) -> bool {
        self.tell("output", &text);
        false
    }

    fn on_answer(&mut self, answer: &Answer) {
        self.tell("answer", answer);
    }

    fn on_diagnostic(&mut self, diagnostic: &Diagnostic) {
        self.tell("diagnostic", diagnostic);
    }
}

/// One program. It stays alive so that more can be asked about it.
#[wasm_bindgen]
pub struct Program(Session<'static>);

#[wasm_bindgen]
impl Program {
    #[wasm_bindgen(constructor)]
    pub fn new(
        options: JsValue,
        files: &Map,
        arguments: Vec<String>,
        listener: Option<Function>,
    ) -> Result<Self, JsError> {
        let options: Options = serde_wasm_bindgen::from_value(options)
            .map_err(|error| JsError::new(&error.to_string()))?;
        cap_memory(options.limits.memory);
        let host = Box::new(JsHost::new(files, arguments, listener));
        #[cfg(feature = "companions")]
        let session = companions::new_session(host, &options)
            .ok_or_else(|| JsError::new("this module does not have CDuce"))?;
        #[cfg(not(feature = "companions"))]
        let session = Session::new(host, &options);
        Ok(Self(session))
    }

    #[wasm_bindgen(js_name = restoreBuiltIns)]
    pub fn restore_built_ins(&mut self) {
        self.0.restore_built_ins();
    }

    pub fn submit(&mut self, source: &str, mode: &str) -> JsValue {
        let mode = match mode {
            "check" => Mode::Check,
            "trace" => Mode::Trace,
            "run" => Mode::Run,
            _ => fail("there is no such mode"),
        };
        to_js(&self.0.submit(source, mode))
    }

    pub fn steppable(&self) -> JsValue {
        to_js(&self.0.steppable())
    }

    #[wasm_bindgen(js_name = beginTrace)]
    pub fn begin_trace(&mut self, source: &str, phrase: &[u32]) -> bool {
        self.0.begin_trace(source, &span(phrase))
    }

    pub fn seek(&mut self, position: u32, is_brief: bool, width: usize) -> JsValue {
        view(|| self.0.seek(position, is_brief, width))
    }

    #[wasm_bindgen(js_name = positionAfterCall)]
    pub fn position_after_call(&mut self, position: u32) -> u32 {
        self.0.position_after_call(position)
    }

    #[wasm_bindgen(js_name = exportTrace)]
    pub fn export_trace(&mut self, is_latex: bool) -> JsValue {
        view(|| self.0.export_trace(Format::latex_if(is_latex)))
    }

    pub fn explainable(&self) -> JsValue {
        to_js(&self.0.explainable())
    }

    pub fn explain(&mut self, place: &[u32]) -> JsValue {
        view(|| self.0.explain(&span(place)))
    }

    pub fn premises(&mut self, key: u32) -> JsValue {
        view(|| self.0.premises(key))
    }

    #[wasm_bindgen(js_name = exportExplanation)]
    pub fn export_explanation(&mut self, place: &[u32], is_latex: bool, is_full: bool) -> JsValue {
        let format = Format::latex_if(is_latex);
        if is_full {
            view(|| self.0.export_full_explanation(&span(place), format))
        } else {
            view(|| self.0.export_explanation(&span(place), format))
        }
    }

    #[wasm_bindgen(js_name = exportPictures)]
    pub fn export_pictures(&mut self, place: &[u32]) -> JsValue {
        view(|| self.0.export_pictures(&span(place)))
    }

    pub fn matches(&self) -> JsValue {
        to_js(&self.0.matches())
    }

    #[wasm_bindgen(js_name = compiledMatch)]
    pub fn compiled_match(&mut self, place: &[u32], sample: Option<String>) -> JsValue {
        view(|| self.0.compiled_match(&span(place), sample.as_deref()))
    }

    pub fn hover(&mut self, place: &[u32]) -> JsValue {
        view(|| self.0.hover(&span(place)))
    }

    pub fn names(&self) -> JsValue {
        to_js(&self.0.names())
    }
}

/// An answer for Why, Match, Steps or hover. The starter has none, and so is built without their code.
fn view<T: serde::Serialize>(answer: impl FnOnce() -> T) -> JsValue {
    if cfg!(any(feature = "whole", feature = "companions")) {
        to_js(&answer())
    } else {
        JsValue::UNDEFINED
    }
}

/// A span crosses over as its four numbers.
fn span(numbers: &[u32]) -> Span {
    let &[line, column, end_line, end_column] = numbers else {
        fail("a span is not four numbers")
    };
    Span {
        line,
        column,
        end_line,
        end_column,
        file: None,
    }
}

#[cfg(feature = "whole")]
#[wasm_bindgen]
pub fn dtd(bytes: Vec<u8>, prefix: &str, files: &Map) -> JsValue {
    to_js(&setwise_engine::import_dtd(
        bytes,
        prefix,
        &mut JsHost::new(files, Vec::new(), None),
    ))
}

#[cfg(feature = "whole")]
#[wasm_bindgen]
pub fn xsd(bytes: Vec<u8>, prefix: &str, files: &Map) -> JsValue {
    to_js(&setwise_engine::import_schema(
        bytes,
        prefix,
        &mut JsHost::new(files, Vec::new(), None),
    ))
}

/// Why `decode` has probably garbled these bytes, if it has.
#[wasm_bindgen(js_name = codePageHint)]
pub fn code_page_hint(bytes: &[u8]) -> Option<String> {
    setwise_engine::code_page_hint(bytes).map(str::to_owned)
}

#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> String {
    decode_text(bytes).into_owned()
}
