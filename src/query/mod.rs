//! From query text to the elements that are ranked.

mod syntax;
