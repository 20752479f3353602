//! First plans: those of the textbooks, and the one that finishes soonest.

mod additive;
mod auto;
mod coarse;
mod components;
mod dense;
mod draft;
mod general;
mod graph;
mod greedy;
mod lanes;
mod layers;
mod narrow;
mod pairs;
mod paths;
mod penalties;
mod plateau;
mod pushes;
mod pyramid;
mod russell;
mod scales;
mod scaling;
mod shortlist;
mod textbook;
mod tournament;

pub(super) use auto::AutoStart;
pub(super) use general::{plant_like, plant_with_terms};
pub(super) use graph::plant_graph;
pub(crate) use lanes::{LANES, Tableaux};
pub(super) use layers::plant_in_layers;
pub(super) use narrow::plant_narrow;
pub(crate) use penalties::Penalties;
pub(crate) use textbook::Tableau;
pub(super) use textbook::plant_textbook;

/// How to find the plan that the simplex improves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Start {
    /// Whatever reaches the optimum soonest.
    #[default]
    Auto,
    /// Vogel's approximation, the paper's FVAM.
    Vogel,
    /// The cheapest live cell each time.
    LeastCost,
    /// The first live cell each time.
    NorthWest,
    /// The cheapest live cell of the first live row each time.
    RowMinimum,
    /// Russell's approximation: the cell that is cheapest beside the dearest of its row and column.
    Russell,
}
