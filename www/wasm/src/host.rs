//! What the module takes from JavaScript: a console, a clock, digits and the stemmers.

use std::cell::RefCell;
use std::fmt;

use js_sys::Function;
use wasm_bindgen::prelude::*;
use wavetop_core::Result;
use web_sys::Performance;

use crate::cache::{Need, lack};

/// Smaller and faster than the standard library's allocator.
#[cfg(target_family = "wasm")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

#[wasm_bindgen]
extern "C" {
    /// Pages, workers and Node.js all have it, though not on the same kind of global object.
    #[wasm_bindgen(thread_local_v2, js_name = performance)]
    static PERFORMANCE: Performance;

    #[wasm_bindgen(js_name = String)]
    fn digits(number: f64) -> String;
}

thread_local! {
    static STEM: RefCell<Option<Function>> = const { RefCell::new(None) };
}

/// Readies a new instance. `stem(language, word)` gives nothing until that stemmer is loaded.
#[wasm_bindgen]
pub fn connect(stem: Function) {
    STEM.set(Some(stem));
    std::panic::set_hook(Box::new(|panic| {
        console_error_panic_hook::hook(panic);
        // Left to abort, a panic would end in the same trap as a failed allocation.
        wasm_bindgen::throw_str(&panic.to_string());
    }));
}

/// Milliseconds, for the `timeout` option.
pub(crate) fn now() -> f64 {
    PERFORMANCE.with(Performance::now)
}

/// Takes the place of `f64`'s `Display`, which only error messages use, and which is 4 kB of the
/// download. `www/tools/runtime.ts` makes the swap.
#[unsafe(no_mangle)]
extern "C" fn display_float(number: &f64, formatter: &mut fmt::Formatter<'_>) -> bool {
    formatter.write_str(&digits(*number)).is_err()
}

pub(crate) fn stem(language: &str, word: &str) -> Result<String> {
    let call = |stem: &Function| stem.call2(&JsValue::NULL, &language.into(), &word.into());
    match STEM.with_borrow(|stem| stem.as_ref().map(call)) {
        Some(Err(trap)) => wasm_bindgen::throw_val(trap),
        stem => (stem.and_then(|stem| stem.ok()?.as_string()))
            .ok_or_else(|| lack(Need::Stemmer(language.to_owned()))),
    }
}
