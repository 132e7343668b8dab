//! A web bundle's runtime, and its exports.

use std::fs;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use tempfile::{TempDir, tempdir};
use wavetop_builder::{
    Error, Event, build_from, export_file, export_offline, runtime_file, verify,
};
use wavetop_core::Target;

use crate::support::*;

/// A bundle of a few shards, with one German document among English ones.
fn bundle() -> TempDir {
    let mut documents = documents(0..30);
    documents[29].language = Some("de".into());
    let folder = tempdir().unwrap();
    build(&documents, folder.path(), &options(Target::Web, Some(200))).unwrap();
    folder
}

#[test]
fn a_bundle_holds_the_runtime_and_only_its_own_stemmers() {
    let folder = bundle();
    for name in [
        "wavetop.js",
        "index.html",
        "stem-english.wasm",
        "stem-german.wasm",
    ] {
        let written = fs::read(folder.path().join(name)).unwrap();
        assert!(runtime_file(name) == Some(&written), "{name}");
    }
    for name in ["stem-french.wasm", "offline.html"] {
        assert!(runtime_file(name).is_some() && !folder.path().join(name).exists());
    }
    build(&documents(0..3), folder.path(), &options(Target::Web, None)).unwrap();
    assert!(!folder.path().join("stem-german.wasm").exists());
}

#[test]
fn a_damaged_script_fails_verify_and_is_replaced() {
    let folder = bundle();
    fs::write(folder.path().join("wavetop.js"), "cut").unwrap();
    assert_refused(verify(folder.path()), "wavetop.js differs");
    build(&documents(0..3), folder.path(), &options(Target::Web, None)).unwrap();
    verify(folder.path()).unwrap();
}

#[test]
fn an_own_or_edited_page_is_kept() {
    for (folder, name) in [
        (tempdir().unwrap(), "index.html"),
        (bundle(), "index.html"),
        (bundle(), "page.css"),
        (bundle(), "logo.svg"),
    ] {
        let page = folder.path().join(name);
        fs::write(&page, "<h1>Mine</h1>").unwrap();
        let mut warnings = 0;
        let mut count = |event| warnings += usize::from(matches!(event, Event::Warning(_)));
        for target in [Target::Web, Target::Native] {
            let source = || documents(0..3).into_iter();
            build_from(source, folder.path(), &options(target, None), &mut count).unwrap();
            verify(folder.path()).unwrap();
            assert_eq!(fs::read_to_string(&page).unwrap(), "<h1>Mine</h1>");
        }
        assert_eq!(warnings, 1);
    }
}

#[test]
fn one_file_answers_as_its_bundle_does() {
    let (folder, exports) = (bundle(), tempdir().unwrap());
    let [file, copy] = ["a.wavetop", "b.wavetop"].map(|name| exports.path().join(name));
    export_file(folder.path(), &file).unwrap();
    assert_eq!(answers(&file), answers(folder.path()));
    assert_eq!(verify(&file).unwrap(), verify(folder.path()).unwrap());
    export_file(&file, &copy).unwrap();
    assert!(fs::read(file).unwrap() == fs::read(copy).unwrap());
}

#[test]
fn the_offline_page_carries_the_index_and_the_engine() {
    let (folder, exports) = (bundle(), tempdir().unwrap());
    let [file, page] = ["a.wavetop", "a.html"].map(|name| exports.path().join(name));
    export_file(folder.path(), &file).unwrap();
    export_offline(folder.path(), &page).unwrap();

    let page = fs::read_to_string(page).unwrap();
    let embedded = |name: &str| -> Vec<u8> {
        let tag = format!(r#"data-file="{name}">"#);
        let pieces = page.split(&tag).skip(1);
        let decode = |rest: &str| STANDARD.decode(rest.split('<').next().unwrap()).unwrap();
        pieces.flat_map(decode).collect()
    };
    let index = fs::read(file).unwrap();
    assert!(embedded("index.wavetop") == index);
    assert!(embedded("wavetop.wasm.bin") == runtime_file("wavetop.wasm.bin").unwrap());
    let index = String::from_utf8_lossy(&index);
    let carries = |name| index.contains(&STANDARD.encode(runtime_file(name).unwrap()));
    assert!(carries("stem-german.wasm") && !carries("stem-french.wasm"));
}

#[test]
fn an_export_replaces_only_an_earlier_export() {
    let (folder, native) = (bundle(), tempdir().unwrap());
    build(
        &documents(0..3),
        native.path(),
        &options(Target::Native, None),
    )
    .unwrap();
    for export in [export_file, export_offline] {
        let exports = tempdir().unwrap();
        let path = exports.path().join("export");
        assert_refused(export(native.path(), &path), "--web");
        export(folder.path(), &path).unwrap();
        export(folder.path(), &path).unwrap();

        fs::write(&path, "mine").unwrap();
        for path in [&path, exports.path()] {
            let outcome = export(folder.path(), path);
            assert!(matches!(outcome, Err(Error::InTheWay(_))));
        }
        assert_eq!(
            Vec::from_iter(files(exports.path()).into_values()),
            [b"mine"]
        );
    }
}
