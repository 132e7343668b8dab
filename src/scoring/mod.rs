//! Scoring functions and their bounds.

mod formula;
