//! What a solve returns.

use crate::{Basis, Cost, Stats, Trapezoid};

/// A positive amount on one route.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shipment {
    /// Where from.
    pub source: usize,
    /// Where to.
    pub destination: usize,
    /// The route's position in the order of the costs.
    pub route: usize,
    /// The amount in the plan of ranks.
    pub quantity: f64,
    /// The amount as a fuzzy number.
    pub fuzzy: Trapezoid,
    /// The route's cost.
    pub unit_cost: Trapezoid,
}

/// A plan. Lists over the lines hold the sources first and then the destinations.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solution {
    /// The number that was optimised.
    pub objective: f64,
    /// In order of source and then destination.
    pub shipments: Vec<Shipment>,
    /// For each line, the supply left unused or the demand left unmet.
    pub leftovers: Vec<f64>,
    /// For each leftover that has a price, and each shipment that pays for its handling: what a unit
    /// adds to the objective, and the fuzzy amount.
    pub priced: Vec<[Trapezoid; 2]>,
    /// The leftovers at each corner. Empty in the ranked model.
    pub leftover_corners: Vec<[f64; 4]>,
    /// For each line, its u or v. Empty in the feasible model.
    pub potentials: Vec<f64>,
    /// Whether the plan is proved optimal.
    pub is_optimal: bool,
    /// Whether it is the only optimum; `None` unless it is an optimum of the ranked model.
    pub is_unique: Option<bool>,
    /// Whether it has fewer shipments than a basis has cells; `None` in the feasible model.
    pub is_degenerate: Option<bool>,
    /// For a warm start.
    pub basis: Basis,
    /// The start that ran, and the work after it.
    pub stats: Stats,
}

impl Solution {
    /// The exact fuzzy cost of the plan.
    pub fn cost(&self) -> Cost {
        Cost(
            self.shipments
                .iter()
                .map(|shipment| [shipment.unit_cost, shipment.fuzzy])
                .chain(self.priced.iter().copied())
                .collect(),
        )
    }
}
