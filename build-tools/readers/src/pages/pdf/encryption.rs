//! lopdf decrypts a file only if the encryption dictionary is an object of its own, and MuPDF writes
//! it inside the trailer.

use lopdf::content::{Content, Operation};
use lopdf::{Document as Pdf, Object};

/// The file with an update appended that moves such a dictionary out. `None` if it has none.
pub(super) fn with_dictionary_apart(pdf: &Pdf, bytes: &[u8]) -> Option<Vec<u8>> {
    let dictionary = pdf.trailer.get(b"Encrypt").ok()?.as_dict().ok()?;
    let number = pdf.reference_table.size.max(pdf.max_id).checked_add(1)?;
    let mut trailer = lopdf::Dictionary::new();
    for key in ["Root", "Info", "ID"] {
        if let Ok(value) = pdf.trailer.get(key.as_bytes()) {
            trailer.set(key, value.clone());
        }
    }
    trailer.set("Encrypt", Object::Reference((number, 0)));
    trailer.set("Size", i64::from(number) + 1);
    trailer.set("Prev", pdf.xref_start as i64);
    let written = |dictionary: lopdf::Dictionary, keyword| {
        let operations = [Operation::new(keyword, vec![dictionary.into()])];
        Content { operations }.encode().ok()
    };

    let mut file = [bytes, b"\n"].concat();
    let object = file.len();
    file.extend(format!("{number} 0 obj\n").bytes());
    file.extend(written(dictionary.clone(), "\nendobj\n")?);
    let table = file.len();
    file.extend(format!("xref\n{number} 1\n{object:010} 00000 n \ntrailer\n").bytes());
    file.extend(written(trailer, "\nstartxref\n")?);
    file.extend(format!("{table}\n%%EOF\n").bytes());
    Some(file)
}
