//! A web bundle as a single file, to pass around.

use std::io::{self, Write};
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::disk;
use crate::error::{Error, Result};
use crate::runtime::{OFFLINE_PAGE, runtime_file};
use crate::stored::{Stored, one_file};

/// Where the offline page takes its files.
const PLACEHOLDER: &[u8] = b"<!--wavetop:files-->";
const ENGINE_NAME: &str = "wavetop.wasm.bin";
const INDEX_NAME: &str = "index.wavetop";
/// Browsers limit the length of a string, so a file is embedded in pieces of this size.
const PIECE_BYTES: usize = 3 << 20;

/// Writes a web bundle's index as one `.wavetop` file, which [`open`](crate::open) and the
/// JavaScript client read. An earlier export is replaced; any other file is not.
pub fn export_file(web_index: &Path, file: &Path) -> Result<()> {
    let index = one_file::pack(&Stored::read(web_index)?)?;
    let is_export = |bytes: &[u8]| bytes.starts_with(one_file::MAGIC);
    replace(file, is_export, |out| out.write_all(&index))
}

/// Writes one HTML page that holds a web bundle's index and the engine, and so works from
/// `file://`. An earlier export is replaced; any other file is not.
pub fn export_offline(web_index: &Path, page: &Path) -> Result<()> {
    let index = one_file::pack(&Stored::read(web_index)?)?;
    let engine = runtime_file(ENGINE_NAME).expect("the runtime holds the engine");
    let files = [(ENGINE_NAME, engine), (INDEX_NAME, &index)];

    let template = runtime_file(OFFLINE_PAGE).expect("the runtime holds the offline page");
    let at = find(template, PLACEHOLDER).expect("the offline page has a placeholder");
    let is_export = |bytes: &[u8]| find(bytes, start_tag(INDEX_NAME).as_bytes()).is_some();
    replace(page, is_export, |out| {
        out.write_all(&template[..at])?;
        for (name, bytes) in files {
            for piece in bytes.chunks(PIECE_BYTES) {
                writeln!(
                    out,
                    "{}{}</script>",
                    start_tag(name),
                    STANDARD.encode(piece)
                )?;
            }
        }
        out.write_all(&template[at + PLACEHOLDER.len()..])
    })
}

fn start_tag(name: &str) -> String {
    format!(r#"<script type="application/octet-stream" data-file="{name}">"#)
}

fn find(bytes: &[u8], wanted: &[u8]) -> Option<usize> {
    bytes.windows(wanted.len()).position(|part| part == wanted)
}

/// Writes a file in one step, unless that would lose something other than an earlier export.
fn replace(
    path: &Path,
    is_export: impl Fn(&[u8]) -> bool,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let is_special = path.metadata().is_ok_and(|found| !found.is_file());
    if is_special || disk::map(path)?.is_some_and(|old| !old.is_empty() && !is_export(&old)) {
        return Err(Error::InTheWay(path.to_owned()));
    }
    let mut draft = path.as_os_str().to_owned();
    draft.push(format!(".{}.partial", std::process::id()));
    let draft = Path::new(&draft);
    disk::write_with(draft, fill)
        .and_then(|()| disk::rename(draft, path))
        .inspect_err(|_| drop(disk::remove_file(draft)))
}
