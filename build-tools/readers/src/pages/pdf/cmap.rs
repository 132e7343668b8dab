//! The tables from a font's codes to its glyphs and to characters: a file's own, and Adobe's.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use hayro_cmap::{CMap, CMapName, CidFamily, load_embedded};
use lopdf::{Dictionary, Document as Pdf, Object};
use memchr::memmem;

use super::{child, entry};

/// The largest table, in bytes.
pub(super) const MAP_BYTES: usize = 4 << 20;

/// The table that an entry of a font names or holds.
pub(super) fn read(pdf: &Pdf, font: &Dictionary, key: &[u8]) -> Option<Rc<CMap>> {
    let source = match entry(pdf, font, key)? {
        Object::Name(name) => return predefined(CMapName::from_bytes(name)),
        other => other
            .as_stream()
            .ok()?
            .get_plain_content_with_limit(MAP_BYTES),
    };
    let source = source.ok()?;
    // Writers put all sorts in the header, such as XeTeX a font's path as a name.
    let mappings = || {
        let start = memmem::find(&source, b"beginbf")?;
        let end = memmem::rfind(&source, b"endcmap").unwrap_or(source.len());
        CMap::parse(source.get(start..end)?, load_embedded)
    };
    CMap::parse(&source, load_embedded)
        .or_else(mappings)
        .map(Rc::new)
}

/// From glyphs to characters, for a font that has one of Adobe's collections for East Asia.
pub(super) fn of_collection(pdf: &Pdf, descendant: &Dictionary) -> Option<Rc<CMap>> {
    let collection = child(pdf, descendant, b"CIDSystemInfo")?;
    let string = |key: &[u8]| entry(pdf, collection, key)?.as_str().ok();
    let family = CidFamily::from_registry_ordering(string(b"Registry")?, string(b"Ordering")?);
    predefined(family.ucs2_cmap()?)
}

/// Each takes milliseconds to unpack, and a book may have hundreds of fonts that share it.
fn predefined(name: CMapName) -> Option<Rc<CMap>> {
    thread_local! {
        static KNOWN: RefCell<HashMap<Vec<u8>, Rc<CMap>>> = RefCell::default();
    }
    KNOWN.with_borrow_mut(|known| {
        let key = name.to_bytes().to_vec();
        if !known.contains_key(&key) {
            let table = match &*key {
                b"Identity-H" => CMap::identity_h(),
                b"Identity-V" => CMap::identity_v(),
                _ => CMap::parse(load_embedded(name)?, load_embedded)?,
            };
            known.insert(key.clone(), Rc::new(table));
        }
        known.get(&key).cloned()
    })
}
