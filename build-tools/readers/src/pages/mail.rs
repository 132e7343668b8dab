//! A mail message: its subject, its people, its body, and the text of what is attached.

use std::borrow::Cow;
use std::path::Path;

use encoding_rs::Encoding;
use mail_parser::{Address, Message, MessageParser, MessagePart, MimeHeaders, PartType};
use memchr::memmem;

use super::composer::Composer;
use super::{Context, html};
use crate::Format;
use crate::draft::Draft;
use crate::fault::{Fault, Result, quoted};
use crate::pages::prose::one_line;

/// How deep forwarded messages are read.
const DEPTH: usize = 8;

pub(crate) fn parse(bytes: &[u8], context: &Context) -> Result<Draft> {
    let mut bytes = as_sent(bytes);
    let names_charset = || memmem::find(&bytes.to_ascii_lowercase(), b"charset").is_some();
    if str::from_utf8(&bytes).is_err() && !names_charset() {
        bytes = context
            .decoding
            .decode(&bytes, None)?
            .into_owned()
            .into_bytes()
            .into();
    }
    let message = MessageParser::default().parse(&*bytes);
    let message = message.ok_or_else(|| Fault::malformed("this is no mail message"))?;
    let mut composer = Composer::default();
    write_message(&message, context, 0, &mut composer)?;
    let mut draft = composer.finish();

    let mut fields = Vec::new();
    for (name, address) in [("from", message.from()), ("to", message.to())] {
        fields.extend(people(address).map(|person| (name.to_owned(), person)));
    }
    let date = message.date().filter(|date| date.is_valid());
    fields.extend(date.map(|date| ("date".to_owned(), date.to_rfc3339())));
    for (name, value) in fields.iter().filter(|(name, _)| name != "to") {
        draft.document.meta.insert(name.clone(), value.clone());
    }
    draft.document.title = one_line(message.subject().unwrap_or_default());
    context.fields.label_page(&fields, &mut draft.document)?;
    draft.signals.numbers = context.fields.numbers(&fields, &[])?;
    Ok(draft)
}

/// Undoes what an editor does to a saved message: a byte-order mark, UTF-16, or old line ends.
fn as_sent(saved: &[u8]) -> Cow<'_, [u8]> {
    let mut bytes = Cow::Borrowed(saved);
    if let Some((encoding, _)) = Encoding::for_bom(saved) {
        bytes = encoding.decode(saved).0.into_owned().into_bytes().into();
    }
    if !bytes.contains(&b'\n') {
        bytes
            .to_mut()
            .iter_mut()
            .filter(|byte| **byte == b'\r')
            .for_each(|byte| *byte = b'\n');
    }
    bytes
}

fn write_message(
    message: &Message,
    context: &Context,
    depth: usize,
    composer: &mut Composer,
) -> Result<()> {
    for part in message.text_bodies() {
        match &part.body {
            PartType::Html(page) => composer.append(&html::parse_rendered(page, context)?, "")?,
            _ => composer.paragraphs(part.text_contents().unwrap_or_default())?,
        }
    }
    for address in [message.from(), message.to(), message.cc()] {
        composer.block(&people(address).collect::<Vec<_>>().join(", "))?;
    }
    for part in message.attachments() {
        match part.message().filter(|_| depth < DEPTH) {
            Some(inner) => {
                composer.section(inner.subject().unwrap_or_default(), "")?;
                write_message(inner, context, depth + 1, composer)?;
            }
            None => write_attachment(part, context, composer)?,
        }
    }
    Ok(())
}

/// One that cannot be read is still found by its name, and does not cost the message.
fn write_attachment(part: &MessagePart, context: &Context, composer: &mut Composer) -> Result<()> {
    let name = part.attachment_name().unwrap_or_default();
    composer.section(name, "")?;
    let draft = match Format::of_name(Path::new(name)) {
        None => return composer.paragraphs(part.text_contents().unwrap_or_default()),
        Some(Format::Csv | Format::Tsv | Format::Json | Format::Jsonl) => {
            super::parse_contents(Format::Text, part.contents(), context)
        }
        Some(Format::Html) => html::parse_chapter(part.contents(), context),
        Some(format) if format.is_page() && format != Format::Eml => {
            super::parse_contents(format, part.contents(), context)
        }
        Some(_) => return Ok(()),
    };
    match draft {
        Ok(draft) => {
            composer.block(&draft.document.title)?;
            composer.append(&draft, "")
        }
        Err(fault) => {
            let warning = format!("the attachment {} was not read: {fault}", quoted(name));
            context.decoding.warn(warning);
            Ok(())
        }
    }
}

fn people<'a>(address: Option<&'a Address>) -> impl Iterator<Item = String> + 'a {
    let people = address.into_iter().flat_map(Address::iter);
    people.map(|person| match (person.name(), person.address()) {
        (Some(name), Some(address)) => format!("{name} <{address}>"),
        (name, address) => name.or(address).unwrap_or_default().to_owned(),
    })
}
