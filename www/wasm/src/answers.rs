//! The core's results in JSON. A browser test holds them equal to the command line's.

use wavetop_core::{
    Analyzer, Component, Correction, Document, ElementInfo, ElementKind, Error, Explanation, Fate,
    Hit, Layout, Occur, Part, Results, Section, Settings, Stats, Target, TraceNode,
};

use crate::json::{Json, object};

macro_rules! objects {
    ($($type:ident { $($field:ident $(as $name:literal)?),* })*) => {$(
        impl Json for $type {
            #[inline(never)]
            fn write(&self, output: &mut Vec<u8>) {
                object(output, &[$(([$($name,)? stringify!($field)][0], &self.$field)),*]);
            }
        }
    )*};
}

objects! {
    Results { hits, more, elements, corrections, states, total, counts, trace }
    Hit { id, score, url, title, excerpt, length, meta, section, explanation }
    Section { title, url }
    Explanation { parts, document }
    Part { element, tf, score }
    ElementInfo { text, kind, occur, weight, df, cf }
    Correction { from, to }
    TraceNode { shard, level, first, end, bound, fate }
    Document { id, url, title, text, meta }
    Stats { format, settings, documents, tokens, terms, shards, languages, filters, sorts, components }
    Settings { analyzer, layout, max_phrase as "maxPhrase", language, target }
    Component { name, bytes }
}

macro_rules! names {
    ($($type:ident),*) => {$(
        impl Json for $type {
            fn write(&self, output: &mut Vec<u8>) {
                self.as_str().write(output);
            }
        }
    )*};
}

names!(Analyzer, Layout, Target, ElementKind, Occur, Fate);

impl Json for Error {
    fn write(&self, output: &mut Vec<u8>) {
        let position = match *self {
            Self::Formula { position, .. } => Some(position),
            _ => None,
        };
        let (code, message) = (self.code(), self.to_string());
        object(
            output,
            &[
                ("code", &code),
                ("message", &message),
                ("position", &position),
            ],
        );
    }
}
