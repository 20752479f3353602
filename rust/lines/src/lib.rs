//! JSON Lines in, JSON Lines out, for the ordinary lines of `fuzzytransport batch`.
//!
//! The package's Python code defines what a line means and how it is answered. This crate is a
//! short cut that writes the same bytes, for a matrix with plain keys that has an optimum. It
//! judges nothing and words no message: any other line, and any failure, is left to the caller.

mod answer;
mod chunk;
mod json;
mod question;

pub use chunk::{Lot, Settings, Unanswered, answer_lines};
pub use json::float;
