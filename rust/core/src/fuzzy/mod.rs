//! Trapezoids, their ranks and distributions, and the cost that they add up to.

pub(crate) mod cost;
mod distribution;
mod ranking;
mod trapezoid;

pub use cost::{Cost, Piece};
pub use distribution::Distribution;
pub use ranking::Ranking;
pub use trapezoid::Trapezoid;
