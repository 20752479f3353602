//! Least-cost flow on plain numbers. Nothing here is fuzzy.
//!
//! A model states a [`Network`], hands it to the [`Driver`], and reads the [`Flow`] that comes back.
//! The starts, the simplex and its tree stay behind that seam. Only the paper's trace, which must
//! show each pivot, works them by hand. A batch may get guesses from [`Tableaux`], which it hands to
//! the driver unread.

mod arc;
mod basis;
mod costs;
mod driver;
mod front;
mod limits;
mod network;
mod optimum;
pub(crate) mod pairing;
mod routes;
pub(crate) mod simplex;
pub(crate) mod start;

pub(crate) use arc::Arc;
pub use basis::Basis;
pub(crate) use costs::{Costs, Row};
pub use driver::Stats;
pub(crate) use driver::{Approach, Driver};
pub(crate) use front::{Front, Visit};
pub(crate) use limits::Limits;
pub(crate) use network::{Ledger, Network, link_dummy};
pub(crate) use optimum::{Flow, Forest};
pub(crate) use routes::Line;
pub use routes::Routes;
pub(crate) use simplex::{Goal, Outcome, Walk, tolerance};
pub use start::Start;
pub(crate) use start::{AUGMENTING_PATHS, BATCH_GUESS, First, LANES, Tableaux};
