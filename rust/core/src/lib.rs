//! An exact solver for transportation problems whose costs, supplies and demands are plain numbers
//! or trapezoidal fuzzy numbers.
//!
//! ```
//! use fuzzytransport::{Control, Options, Problem, Routes, Values, solve};
//!
//! let control = Control::default();
//! let costs = Values::new(&[1., 2., 3., 4., 5., 6., 5., 6., 7., 0., 1., 2.], 3)?; // triangles
//! let (supply, demand) = (Values::crisp(&[10., 20.]), Values::crisp(&[15., 15.]));
//! let problem = Problem::new(Routes::dense(2, 2)?, costs, supply, demand, &control)?;
//! let solution = solve(&problem, &Options::default(), &control)?;
//! assert_eq!(solution.objective, 65.0);
//! assert_eq!(solution.cost().corners().0, [35.0, 65.0, 65.0, 95.0]);
//! # Ok::<(), fuzzytransport::Error>(())
//! ```

// In layers: each may use only those above it in this list. `tests/layers.rs` holds them to that.
mod error;

mod numeric;

mod runtime;

mod fuzzy;

mod geometry;

mod flow;

mod problem;

mod models;

mod analysis;

mod solver;

pub use analysis::assessment::coverage::{Coverage, Shortfall, coverage};
pub use analysis::assessment::drivers::{Drivers, Swing, drivers};
pub use analysis::assessment::marginal_values::marginal_values;
pub use analysis::assessment::stability::{Stability, stability};
pub use analysis::hedge::{check_hedge, hedge};
pub use analysis::sensitivity::{Sensitivity, sensitivity};
pub use analysis::trace::{Cell, Figure, ModiRound, StartRound, Trace, amounts_on, explain};
pub use analysis::tradeoff::Tradeoff;
pub use error::{Bottleneck, Error, Evidence, Fault, Growth, Place, Result};
pub use flow::{Basis, Routes, Start, Stats};
pub use fuzzy::{Cost, Distribution, Piece, Ranking, Trapezoid};
pub use geometry::{Distances, Metric};
pub use models::assignment::{Assignments, Matrix, assign_many};
pub use models::batch::{Batch, Optima, solve_many, solve_many_with};
pub use models::fixed_charge::FixedCharges;
pub use models::hedged::Hedge;
pub use models::newsvendor::Stakes;
pub use models::range::{Balance, Extreme, Level, Method, RangeOptions, Stance, cost_range};
pub use models::simulation::{Commitment, Outcomes, Study, Sum, Tally};
pub use problem::{Kind, Problem, Shipment, Sites, Solution, Terms, Values};
pub use runtime::memory::{Allocator, Room};
pub use runtime::{Control, Progress};
pub use solver::{Model, Options, initial_solution, solve, solve_each};

// Shortcuts for the Python package, which are not part of the crate's interface.
#[doc(hidden)]
pub use models::assignment::{CostsCopy, Paired, assign_small};
#[doc(hidden)]
pub use solver::check_and_solve;
