//! `wavetop serve`, over HTTP on loopback.

mod access;
mod api;
mod client;
mod connections;
mod pages;
mod phrases;
mod updates;

const NOTES: &[(&str, &str)] = &[
    (
        "notes/sea tides.md",
        "# Tides\n\nThe *Moon* pulls.\n\n## Spring tides\n\nSyzygy makes them high.",
    ),
    ("notes/café.txt", "Coffee at dawn, by moonlight."),
    (
        "notes/boats/ferry.html",
        "<title>Ferry</title><p>It sails under the moon.",
    ),
];
