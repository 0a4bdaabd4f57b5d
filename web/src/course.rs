//! Lessons for JavaScript. The starter build has the same functions, so that one glue serves both
//! builds, but there they give nothing.
#![cfg_attr(not(feature = "whole"), allow(unused_variables))]

use wasm_bindgen::prelude::*;

macro_rules! if_whole {
    ($result:expr) => {{
        #[cfg(feature = "whole")]
        return crate::to_js(&$result);
        #[cfg(not(feature = "whole"))]
        JsValue::UNDEFINED
    }};
}

#[cfg(feature = "whole")]
fn gauge() -> usize {
    crate::ALLOCATOR.allocated()
}

#[wasm_bindgen(js_name = readLessons)]
pub fn read_lessons(markdown: &str) -> JsValue {
    if_whole!(setwise_course::read_lessons(markdown))
}

#[wasm_bindgen(js_name = readIndex)]
pub fn read_index(markdown: &str) -> JsValue {
    if_whole!(setwise_course::read_index(markdown))
}

#[wasm_bindgen]
pub fn review(markdown: &str) -> JsValue {
    if_whole!(setwise_course::review(markdown, gauge))
}

/// `lesson` is the Markdown of one lesson.
#[wasm_bindgen]
pub fn grade(lesson: &str, answer: &str) -> JsValue {
    if_whole!(
        setwise_course::read_lessons(lesson)
            .lessons
            .first()
            .map_or_else(Vec::new, |lesson| setwise_course::grade(
                lesson, answer, gauge
            ))
    )
}
