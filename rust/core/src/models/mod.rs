//! The questions that can be asked of a problem, each put to the engine as a network.

pub(crate) mod assignment;
pub(crate) mod batch;
pub(crate) mod feasible;
pub(crate) mod fixed_charge;
pub(crate) mod hedged;
mod limited;
pub(crate) mod newsvendor;
pub(crate) mod paired;
pub(crate) mod quantities;
pub(crate) mod range;
pub(crate) mod ranked;
pub(crate) mod shipments;
pub(crate) mod simulation;

use crate::Error;
use crate::flow::{Flow, Network};

/// The error for a flow that is unbounded.
pub(crate) fn unbounded(flow: Flow, net: &Network) -> Error {
    let routes = flow.endless_loop().iter().filter(|arc| arc.is_route());
    Error::Unbounded(routes.map(|&arc| net.costs.position(arc)).collect())
}
