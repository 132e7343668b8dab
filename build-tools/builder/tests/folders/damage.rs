//! A cut or altered index gives the right answer or an error, and never passes `verify`.

use std::fs;
use std::path::Path;

use tempfile::tempdir;
use wavetop_builder::{Error, MANIFEST, export_file, open, verify};
use wavetop_core::Target;

use crate::support::*;

/// Changes each byte of a file in turn, then cuts the file, lengthens it and removes it.
fn damage(index: &Path, file: &Path) {
    let expected = answers(index);
    let check = |what: &str| {
        assert!(verify(index).is_err(), "{}: {what}", file.display());
        if let Ok(found) = open(index).and_then(|index| try_answers(&index)) {
            assert_eq!(found, expected, "{}: {what}", file.display());
        }
    };
    let original = fs::read(file).unwrap();
    for at in 0..original.len() {
        let mut bytes = original.clone();
        bytes[at] ^= 1 << (at % 8);
        fs::write(file, bytes).unwrap();
        check(&format!("byte {at} changed"));
    }
    for length in [0, 9, original.len() / 2, original.len() - 1] {
        fs::write(file, &original[..length]).unwrap();
        check(&format!("cut to {length} bytes"));
    }
    fs::write(file, [&original[..], b"\n"].concat()).unwrap();
    check("lengthened");
    fs::remove_file(file).unwrap();
    check("removed");
    fs::write(file, original).unwrap();
    verify(index).unwrap();
}

fn damage_folder(target: Target) {
    let folder = tempdir().unwrap();
    let summary = build(&documents(0..4), folder.path(), &options(target, Some(30))).unwrap();
    assert_eq!(summary.shards, 2);
    for name in files(folder.path()).into_keys() {
        if name == Path::new(MANIFEST) || name.starts_with("shards") || name.starts_with("data") {
            damage(folder.path(), &folder.path().join(name));
        }
    }
}

#[test]
fn every_byte_of_a_native_folder_is_checked() {
    damage_folder(Target::Native);
}

#[test]
fn every_byte_of_a_web_bundle_is_checked() {
    damage_folder(Target::Web);
}

#[test]
fn every_byte_of_a_one_file_index_is_checked() {
    let folder = tempdir().unwrap();
    build(&documents(0..3), folder.path(), &options(Target::Web, None)).unwrap();
    let file = folder.path().join("index.wavetop");
    export_file(folder.path(), &file).unwrap();
    damage(&file, &file);
}

#[test]
fn a_dropped_shard_is_noticed_and_building_again_mends_it() {
    let folder = tempdir().unwrap();
    let (folder, options) = (folder.path(), options(Target::Native, Some(1)));
    build(&documents(0..3), folder, &options).unwrap();
    let manifest = fs::read_to_string(folder.join(MANIFEST)).unwrap();
    let starts: Vec<_> = manifest.match_indices(r#"{"id""#).map(|m| m.0).collect();
    let shorter = [&manifest[..starts[0]], &manifest[starts[1]..]].concat();
    fs::write(folder.join(MANIFEST), shorter).unwrap();
    assert_refused(open(folder), "does not match its checksum");

    build(&documents(0..3), folder, &options).unwrap();
    assert_eq!(verify(folder).unwrap().shards, 3);
}

#[test]
fn a_file_under_the_name_of_another_is_noticed() {
    for (target, below) in [(Target::Native, "shards"), (Target::Web, "data")] {
        let folder = tempdir().unwrap();
        let mut twins = [documents(0..1), documents(0..1)].concat();
        twins[1].id = "d1".into();
        build(&twins, folder.path(), &options(target, Some(1))).unwrap();
        let data = folder.path().join(below);
        let names: Vec<_> = files(&data).into_keys().collect();
        fs::copy(data.join(&names[names.len() / 2]), data.join(&names[0])).unwrap();
        assert_refused(open(folder.path()), "damaged");
    }
}

#[test]
fn a_newer_format_names_its_version() {
    let folder = tempdir().unwrap();
    let manifest = r#"{"format":7,"all":"new"}"#;
    fs::write(folder.path().join(MANIFEST), manifest).unwrap();
    assert_refused(open(folder.path()), "format version 7");
    assert_refused(verify(folder.path()), "format version 7");

    let file = folder.path().join("new.wavetop");
    let length = (manifest.len() as u32).to_le_bytes();
    fs::write(
        &file,
        [b"WAVETOP1", &length[..], manifest.as_bytes()].concat(),
    )
    .unwrap();
    assert_refused(open(&file), "format version 7");
}

#[test]
fn what_is_no_index_is_called_so() {
    let folder = tempdir().unwrap();
    let file = folder.path().join("notes.txt");
    assert_refused(open(&file), "cannot open");
    fs::write(&file, "some notes").unwrap();
    for path in [folder.path(), &file] {
        assert!(matches!(open(path), Err(Error::NoIndex(_))));
    }
}
