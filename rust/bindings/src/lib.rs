//! `fuzzytransport._core`: arrays in, arrays out. `_core.pyi` describes it from the Python side.

mod arrays;
mod assessment;
mod assignment;
mod batch;
mod cells;
mod control;
mod csv;
mod distances;
mod distribution;
mod error;
mod fixed_charge;
mod hedge;
mod lines;
mod plain;
mod problem;
mod range;
mod simulation;
mod solution;
mod solver;
mod trace;
mod tradeoff;
mod trapezoid;

#[global_allocator]
static ALLOCATOR: fuzzytransport::Allocator = fuzzytransport::Allocator;

#[pyo3::pymodule]
mod _core {
    #[pymodule_init]
    fn init(_module: &pyo3::Bound<'_, pyo3::types::PyModule>) -> pyo3::PyResult<()> {
        fuzzytransport::Allocator::install();
        Ok(())
    }

    #[pymodule_export]
    use crate::assessment::{coverage, drivers, marginal_values, stability};
    #[pymodule_export]
    use crate::assignment::{Shortcut, Snapshot, assign_many};
    #[pymodule_export]
    use crate::batch::{solve_each, solve_many};
    #[pymodule_export]
    use crate::cells::Cells;
    #[pymodule_export]
    use crate::csv::csv_lines;
    #[pymodule_export]
    use crate::distances::Points;
    #[pymodule_export]
    use crate::distribution::distribution;
    #[pymodule_export]
    use crate::error::{BadRequest, BadValue, Failure, Infeasible, Stopped, Unbounded};
    #[pymodule_export]
    use crate::fixed_charge::search_fixed_charges;
    #[pymodule_export]
    use crate::hedge::{check_hedge, hedge};
    #[pymodule_export]
    use crate::lines::answer_lines;
    #[pymodule_export]
    use crate::plain::{floats, sorted_routes};
    #[pymodule_export]
    use crate::problem::{Arrays, cut_ends, plain_problem, ranks};
    #[pymodule_export]
    use crate::range::cost_range;
    #[pymodule_export]
    use crate::simulation::{scenario, simulate};
    #[pymodule_export]
    use crate::solution::Answer;
    #[pymodule_export]
    use crate::solver::{check_and_solve, initial_solution, sensitivity, solve};
    #[pymodule_export]
    use crate::trace::{amounts_on, explain};
    #[pymodule_export]
    use crate::tradeoff::Chain;
    #[pymodule_export]
    use crate::trapezoid::{
        add, cost_cut, cost_membership, cost_sides, cut, membership, multiply, rank, subtract,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
