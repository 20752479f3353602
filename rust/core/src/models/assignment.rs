//! Assignments, where only the pairs are wanted: one small one at once, or many on all threads.

use std::cell::RefCell;

use super::ranked::{RankBuffers, Ranked, RankedProblem};
use crate::flow::pairing::{DensePairing, NOBODY, Padded};
use crate::flow::{Approach, Outcome};
use crate::numeric::exact::dot;
use crate::runtime::memory::{Room, refill, reserve};
use crate::runtime::pieces;
use crate::{Control, Problem, Progress, Ranking, Result, Routes, Values};

/// Threads take matrices in lots of about this many cells.
const CELLS_PER_LOT: usize = 1 << 14;
/// The smallest matrix still takes as long as this many cells would.
const LEAST_CELLS: usize = 32;
/// With less to do than this many cells, a second thread takes longer to start than it saves.
const CELLS_PER_THREAD: usize = 1 << 14;

/// The proved optimum of a small assignment.
pub struct Paired<'a> {
    pairing: &'a mut DensePairing,
    shape: (usize, usize),
    sign: f64,
}

impl<'a> Paired<'a> {
    #[inline]
    fn find(
        pairing: &'a mut DensePairing,
        costs: &[f64],
        (m, n): (usize, usize),
        maximize: bool,
    ) -> Option<Self> {
        let sign = if maximize { -1.0 } else { 1.0 };
        let fits = m.checked_mul(n) == Some(costs.len());
        let is_proved = fits && pairing.run(costs, (m, n), sign) && pairing.prove();
        is_proved.then_some(Self { pairing, shape: (m, n), sign })
    }

    /// Each source that has a partner, in order, with that destination.
    #[inline]
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        let pairs = &self.pairing.pairs;
        let partners = if self.shape.0 <= self.shape.1 { &pairs.column_of } else { &pairs.row_of };
        partners.iter().enumerate().filter(|pair| *pair.1 != NOBODY).map(|(i, &j)| (i, j as usize))
    }

    /// The total of the pairs' costs.
    #[inline]
    pub fn objective(&self) -> f64 {
        dot(self.pairing.paid().map(|cost| (cost, self.sign))) + 0.0
    }

    /// The copy of the costs that was worked on.
    pub fn into_costs(self) -> CostsCopy {
        CostsCopy(std::mem::take(&mut self.pairing.costs))
    }
}

/// The costs of a small assignment as they were when it was solved.
pub struct CostsCopy(Padded);

impl CostsCopy {
    /// The numbers of sources and destinations.
    pub fn shape(&self) -> (usize, usize) {
        self.0.shape()
    }

    /// The costs, source by source.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        let (m, n) = self.shape();
        (0..m * n).map(move |k| self.0.given(k / n, k % n))
    }
}

impl Drop for CostsCopy {
    /// The memory goes to the thread's next assignment, which would otherwise ask for its own.
    fn drop(&mut self) {
        let _ = SPARE.try_with(|spare| {
            if let Some(mut pairing) = spare.try_borrow_mut().ok().filter(|x| x.costs.is_empty()) {
                std::mem::swap(&mut pairing.costs, &mut self.0);
            }
        });
    }
}

thread_local! {
    static SPARE: RefCell<DensePairing> = RefCell::default();
}

/// Solve a small assignment of plain costs, and `read` it. The pairs are those that `solve`
/// gives. `None` means that it takes `solve` to tell the optimum, or why there is none.
pub fn assign_small<T>(
    costs: &[f64],
    shape: (usize, usize),
    maximize: bool,
    read: impl FnOnce(Paired) -> T,
) -> Option<T> {
    SPARE.with(|spare| {
        let mut pairing = spare.try_borrow_mut().ok()?;
        Paired::find(&mut pairing, costs, shape, maximize).map(read)
    })
}

/// One matrix of a batch of assignments.
#[derive(Clone, Copy, Debug)]
pub struct Matrix<'a> {
    /// The numbers of sources and destinations. Either may be zero.
    pub shape: (usize, usize),
    /// The costs, source by source.
    pub costs: Values<'a>,
}

/// The optima of a batch of assignments.
#[derive(Clone, Debug, Default)]
pub struct Assignments {
    /// Each one's objective, or NaN if it has no pairing.
    pub objectives: Vec<f64>,
    /// How many places each has in `pairs`: the most pairs of any, and at least one.
    pub width: usize,
    /// For each one, its sources in order with their destinations, and then −1 in the places left.
    pub pairs: Vec<[i32; 2]>,
}

#[derive(Default)]
struct Worker {
    pairing: DensePairing,
    ranked: Ranked,
    ranks: RankBuffers,
    ones: Vec<f64>,
}

/// Validate and solve every assignment. An invalid one is an error; an infeasible one is not.
pub fn assign_many(
    matrices: &[Matrix],
    maximize: bool,
    ranking: Ranking,
    control: &Control,
) -> Result<Assignments> {
    let count = matrices.len();
    let (mut width, mut lines, mut cells) = (1, 0, 0usize);
    for &Matrix { shape: (m, n), .. } in matrices {
        (width, lines) = (width.max(m.min(n)), lines.max(m.saturating_add(n)));
        cells = cells.saturating_add(m.saturating_mul(n).max(LEAST_CELLS));
    }
    let mut found = Assignments { width, ..Assignments::default() };
    reserve(&mut found.objectives, count)?;
    reserve(&mut found.pairs, count.saturating_mul(width))?;
    let lot = (CELLS_PER_LOT / (cells / count.max(1)).max(1)).clamp(1, count.div_ceil(16).max(1));
    let threads = control.threads().min(count.div_ceil(lot)).min(1 + cells / CELLS_PER_THREAD);
    let _room = Room::for_nodes(threads * lines)?;
    let answers = found.objectives.chunks_mut(lot).zip(found.pairs.chunks_mut(lot * width));
    control.share(
        threads,
        pieces(count, lot).zip(answers),
        |_, lots| Progress { done: count.min(lots * lot) as u64, total: Some(count as u64) },
        |worker: &mut Worker, (span, (objectives, pairs)), control| {
            for ((index, objective), pairs) in span.zip(objectives).zip(pairs.chunks_mut(width)) {
                pairs.fill([-1; 2]);
                *objective = worker
                    .solve(matrices[index], (maximize, ranking), pairs, control)
                    .map_err(|error| error.in_batch(index))?;
            }
            Ok(())
        },
    )?;
    Ok(found)
}

impl Worker {
    /// Write the pairs, and return the objective.
    fn solve(
        &mut self,
        Matrix { shape: (m, n), costs }: Matrix,
        (maximize, ranking): (bool, Ranking),
        places: &mut [[i32; 2]],
        control: &Control,
    ) -> Result<f64> {
        let mut write = |pairs: &mut dyn Iterator<Item = (usize, usize)>| {
            places.iter_mut().zip(pairs).for_each(|(place, (i, j))| *place = [i as i32, j as i32]);
        };
        if m == 0 || n == 0 {
            return Ok(0.0);
        }
        if let Some(plain) = costs.plain()
            && let Some(paired) = Paired::find(&mut self.pairing, plain, (m, n), maximize)
        {
            write(&mut paired.pairs());
            return Ok(paired.objective());
        }
        let routes = Routes::dense(m, n)?;
        refill(&mut self.ones, m.max(n), 1.0);
        let [supply, demand] = [m, n].map(|count| Values::crisp(&self.ones[..count]));
        let problem = Problem::new(routes, costs, supply, demand, control)?.maximize(maximize);
        let given = RankedProblem::new(&problem, ranking, &mut self.ranks, control)?;
        if self.ranked.run(&given, Approach::quickest(None), control)? != Outcome::Optimal {
            return Ok(f64::NAN);
        }
        let objective = self.ranked.read(&given)?;
        self.ranked.shipments.sort_unstable_by_key(|shipment| shipment.source);
        write(&mut self.ranked.shipments.iter().map(|x| (x.source, x.destination)));
        Ok(objective)
    }
}
