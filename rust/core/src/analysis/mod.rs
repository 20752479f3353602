//! What can be said about a flow once it is found.

pub(crate) mod assessment;
pub(crate) mod bottleneck;
pub(crate) mod hedge;
mod marginal;
mod residual;
pub(crate) mod sensitivity;
pub(crate) mod trace;
pub(crate) mod tradeoff;
mod uniqueness;
pub(crate) mod verdict;
