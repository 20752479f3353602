//! First plans: those of the textbooks, and those that finish soonest. `select` chooses among them.

mod auto;
mod coarse;
mod components;
mod dense;
mod draft;
mod general;
mod graph;
mod greedy;
mod hints;
mod lanes;
mod layers;
mod narrow;
mod pairs;
mod paths;
mod penalties;
mod pushes;
mod pyramid;
mod russell;
mod scales;
mod scaling;
mod select;
mod shortlist;
mod textbook;
mod tournament;

pub(super) use auto::Workspace;
pub(crate) use lanes::{LANES, Tableaux};
pub(crate) use penalties::Penalties;
pub(crate) use select::{AUGMENTING_PATHS, BATCH_GUESS, First};
pub(crate) use textbook::Tableau;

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

impl Start {
    /// Every start that can be asked for.
    pub const ALL: [Self; 6] = [
        Self::Auto,
        Self::Vogel,
        Self::LeastCost,
        Self::NorthWest,
        Self::RowMinimum,
        Self::Russell,
    ];

    /// As the Python package and the command spell it.
    pub fn name(self) -> &'static str {
        ["auto", "vogel", "least-cost", "north-west", "row-minimum", "russell"][self as usize]
    }
}
