//! The module's exports and imports. `www/client/engine.ts` is the other side.

use std::cell::RefCell;

use crate::engine::Engine;

/// Smaller and faster than the standard library's allocator.
#[cfg(target_family = "wasm")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

#[derive(Default)]
struct State {
    engine: Engine,
    input: Vec<u8>,
    output: Vec<u8>,
}

thread_local! {
    static STATE: RefCell<State> = RefCell::default();
}

/// Makes room for a request of `length` bytes, and gives its address.
#[unsafe(no_mangle)]
extern "C" fn input(length: usize) -> *mut u8 {
    STATE.with_borrow_mut(|state| {
        state.input = vec![0; length];
        state.input.as_mut_ptr()
    })
}

/// Answers the request, and gives the answer's length.
#[unsafe(no_mangle)]
extern "C" fn call() -> usize {
    STATE.with_borrow_mut(|state| {
        state.output = state.engine.answer(&std::mem::take(&mut state.input));
        state.output.len()
    })
}

/// The address of the last answer.
#[unsafe(no_mangle)]
extern "C" fn output() -> *const u8 {
    STATE.with_borrow(|state| state.output.as_ptr())
}

/// The room that the host may use for a number.
const NUMBER_BYTES: usize = 32;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    #[link_name = "write_number"]
    fn host_write_number(value: f64, output: *mut u8) -> usize;
    #[link_name = "stem"]
    fn host_stem(
        name: *const u8,
        name_length: usize,
        word: *mut u8,
        length: usize,
        room: usize,
    ) -> isize;
}

/// Appends a number in JSON. The host spells it, which spares us the code.
pub(crate) fn write_number(value: f64, output: &mut Vec<u8>) {
    let mut text = [0; NUMBER_BYTES];
    // SAFETY: the host writes at most `NUMBER_BYTES`.
    let length = unsafe { host_write_number(value, text.as_mut_ptr()) };
    output.extend_from_slice(&text[..length]);
}

/// A word's stem, or nothing until the host has loaded the language's stemmer.
pub(crate) fn stem(language: &str, word: &str) -> Option<String> {
    // A stem can be longer than its word, where a stemmer spells out a ligature or an umlaut.
    let room = 4 * word.len() + 16;
    let mut text = vec![0; room];
    text[..word.len()].copy_from_slice(word.as_bytes());
    let (name, buffer) = (language.as_ptr(), text.as_mut_ptr());
    // SAFETY: the host reads the name and the word, and writes at most `room` bytes over the word.
    let length = unsafe { host_stem(name, language.len(), buffer, word.len(), room) };
    text.truncate(length.try_into().ok()?);
    Some(String::from_utf8(text).unwrap_or_default())
}
