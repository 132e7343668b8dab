//! Search options from a JavaScript object.

use js_sys::{Array, Map, Object, Reflect};
use wasm_bindgen::prelude::*;
use wavetop_core::unstable::require_whole_engine;
use wavetop_core::{Error, Result, SearchOptions, Sort};

use crate::answer::to_value;

thread_local! {
    /// An object with a key for every option, and for every field of an option.
    static KNOWN: JsValue = to_value(&every_option());
}

/// An option that has fields must be set here, or it is written as a null without them.
fn every_option() -> SearchOptions {
    let mut options = SearchOptions::default();
    options.sort = Some(Sort {
        field: String::new(),
        descending: false,
    });
    options
}

pub(crate) fn search_options(given: &Object) -> Result<SearchOptions> {
    let options = parse(given).or_else(|error| {
        // The small engine cannot read every option, and leaves it to the whole one to say why not.
        require_whole_engine()?;
        Err(blame(given, error))
    })?;
    KNOWN.with(|known| refuse_unknown(given, known))?;
    Ok(options)
}

fn parse(given: &Object) -> Result<SearchOptions, serde_wasm_bindgen::Error> {
    serde_wasm_bindgen::from_value(given.into())
}

/// serde says what is wrong but not where, so this finds the option that fails on its own.
fn blame(given: &Object, error: serde_wasm_bindgen::Error) -> Error {
    let fails = |entry: &JsValue| {
        Object::from_entries(&Array::of1(entry)).is_ok_and(|alone| parse(&alone).is_err())
    };
    let entry = Object::entries(given).iter().find(fails);
    let name = entry.and_then(|entry| entry.unchecked_into::<Array>().get(0).as_string());
    let cause = JsValue::from(error).unchecked_into::<js_sys::Error>();
    // The module has no `Debug` formatting, through which serde would quote a string.
    let cause = String::from(cause.message().replace(" ,", ","));
    Error::Option(format!(
        "bad option `{}`: {cause}",
        name.unwrap_or_default()
    ))
}

/// serde-wasm-bindgen reads the fields that a struct has and never sees the others, so those are
/// looked for here. A map, such as `filters`, may have any keys.
fn refuse_unknown(given: &JsValue, known: &JsValue) -> Result<()> {
    if !given.is_object() || !known.is_object() || known.is_instance_of::<Map>() {
        return Ok(());
    }
    for key in Object::keys(given.unchecked_ref::<Object>()).iter() {
        if !Object::has_own(known.unchecked_ref::<Object>(), &key) {
            let name = key.as_string().unwrap_or_default();
            return Err(Error::Option(format!("unknown option `{name}`")));
        }
        let field = |object| Reflect::get(object, &key).unwrap_or_default();
        refuse_unknown(&field(given), &field(known))?;
    }
    Ok(())
}
