//! Many dense problems of one size, on all threads.

use std::ops::Range;

use super::ranked::{RankBuffers, Ranked, RankedProblem};
use crate::flow::{Approach, BATCH_GUESS, Costs, First, LANES, Outcome, Tableaux};
use crate::fuzzy::cost;
use crate::runtime::memory::{Room, reserve};
use crate::runtime::pieces;
use crate::{Control, Error, Problem, Progress, Ranking, Result, Routes, Terms, Values};

/// Problems laid end to end. An array that holds just one problem's values serves them all.
#[derive(Clone, Copy, Debug)]
pub struct Batch<'a> {
    /// How many problems there are.
    pub count: usize,
    /// The shape of each.
    pub routes: Routes<'a>,
    /// The costs of each problem in turn.
    pub costs: Values<'a>,
    /// The supplies.
    pub supply: Values<'a>,
    /// The demands.
    pub demand: Values<'a>,
    /// Seek the greatest totals.
    pub maximize: bool,
}

/// The optima of a batch in the ranked model. A problem without a plan has NaN for its figures.
#[derive(Clone, Debug, Default)]
pub struct Optima {
    /// Each problem's objective.
    pub objectives: Vec<f64>,
    /// The four corners of each problem's cost.
    pub costs: Vec<f64>,
    /// For each problem, its shipments as a route's position. There are m + n − 1 places for them, or
    /// with limits one for each route, and the last ones may be empty.
    pub routes: Vec<u32>,
    /// The quantities of those shipments.
    pub quantities: Vec<f64>,
}

/// Threads take problems in lots of about this many routes.
const ROUTES_PER_LOT: usize = 1 << 13;
/// The smallest problem still takes as long as this many routes would.
const LEAST_ROUTES: usize = 32;
/// A lot of tiny problems fills the lanes at least so many times. Where ties leave fewer than so
/// many guesses of a group right, the rest of the lot goes without.
const LEAST_GROUPS: usize = 8;
const FEWEST_RIGHT: usize = 3;

/// Validate and solve every problem. An invalid one is an error; an infeasible one is not.
pub fn solve_many(batch: &Batch, ranking: Ranking, control: &Control) -> Result<Optima> {
    solve_many_with(batch, &Terms::NONE, ranking, control)
}

/// As [`solve_many`], with limits or prices. Each holds one value, one problem's, or every problem's.
pub fn solve_many_with<'a>(
    batch: &Batch<'a>,
    terms: &Terms<'a>,
    ranking: Ranking,
    control: &Control,
) -> Result<Optima> {
    let Batch { count, routes, .. } = *batch;
    let Terms { capacity, minimum, shortage_cost, surplus_cost } = *terms;
    let extras = [
        (capacity, routes.count()),
        (minimum, routes.count()),
        (shortage_cost, routes.n),
        (surplus_cost, routes.m),
    ];
    let has_terms = terms.has_limits() || terms.has_prices();
    let arrays =
        [(batch.costs, routes.count()), (batch.supply, routes.m), (batch.demand, routes.n)];
    let fits = |(values, size): &(Values, usize)| {
        [*size, size.saturating_mul(count)].contains(&values.len())
    };
    let extra_fits = |&(values, size): &(Option<Values>, usize)| {
        values.is_none_or(|x| x.len() == 1 || fits(&(x, size)))
    };
    if !arrays.iter().all(fits)
        || !extras.iter().all(extra_fits)
        || routes.is_graph()
        || routes.distances().is_some()
        || routes.count() > u32::MAX as usize
    {
        return Err(Error::Request("the arrays do not have the sizes of the batch".into()));
    }
    let (slots, mut optima) = (
        if terms.has_limits() { routes.count().max(1) } else { routes.lines() - 1 },
        Optima::default(),
    );
    reserve(&mut optima.objectives, count)?;
    reserve(&mut optima.costs, count.saturating_mul(4))?;
    reserve(&mut optima.routes, count.saturating_mul(slots))?;
    reserve(&mut optima.quantities, count.saturating_mul(slots))?;
    let is_tiny = !has_terms && Tableaux::suit(routes);
    let lot = (ROUTES_PER_LOT / routes.count().max(LEAST_ROUTES)).max(1);
    let lot = if is_tiny { lot.max(LEAST_GROUPS * LANES).next_multiple_of(LANES) } else { lot };
    let figures =
        optima.objectives.chunks_mut(lot).zip(optima.costs.as_chunks_mut().0.chunks_mut(lot));
    let plans =
        optima.routes.chunks_mut(slots * lot).zip(optima.quantities.chunks_mut(slots * lot));
    let lots = pieces(count, lot).zip(figures.zip(plans)).map(
        |(span, ((objectives, costs), (routes, quantities)))| Lot {
            span,
            objectives,
            costs,
            routes,
            quantities,
            slots,
        },
    );
    let task = Task {
        routes,
        arrays: arrays.map(Stack::new),
        extras: extras.map(|(values, size)| Some(Stack::new((values?, size)))),
        maximize: batch.maximize,
        ranking,
    };
    let total = Some(count as u64);
    let threads = control.threads().min(count.div_ceil(lot));
    let _room = Room::for_nodes(threads * routes.lines())?;
    control.share(
        threads,
        lots,
        |_, lots| Progress { done: count.min(lots * lot) as u64, total },
        |worker: &mut Worker, mut lot, control| {
            let mut next = lot.span.start;
            if is_tiny && Problem::are_plainly_valid(task.arrays.map(|x| x.of(lot.span.clone()))) {
                next += worker.solve_together(&task, &mut lot, control)?;
            }
            (next..lot.span.end).try_for_each(|index| {
                worker.solve_alone(&task, index, &mut lot, control).map_err(|x| x.in_batch(index))
            })
        },
    )?;
    Ok(optima)
}

/// The values of each problem in turn, or of one that serves for all.
#[derive(Clone, Copy)]
struct Stack<'a> {
    values: Values<'a>,
    /// How many values a problem has, and how far it is from one problem's to the next's.
    size: usize,
    stride: usize,
}

impl<'a> Stack<'a> {
    fn new((values, size): (Values<'a>, usize)) -> Self {
        let stride = if values.len() <= size { 0 } else { size };
        Self { values, size: size.min(values.len()), stride }
    }

    /// Where the values of some problems stand.
    #[inline]
    fn span(&self, problems: Range<usize>) -> Range<usize> {
        problems.start * self.stride..(problems.end - 1) * self.stride + self.size
    }

    #[inline]
    fn of(&self, problems: Range<usize>) -> Values<'a> {
        self.values.slice(self.span(problems))
    }
}

/// What the problems of a batch are made from.
struct Task<'a> {
    routes: Routes<'a>,
    /// The costs, the supplies and the demands.
    arrays: [Stack<'a>; 3],
    /// The limits and the prices, in the order of `Terms`.
    extras: [Option<Stack<'a>>; 4],
    maximize: bool,
    ranking: Ranking,
}

/// Some problems, and their part of the `Optima`.
struct Lot<'a> {
    span: Range<usize>,
    objectives: &'a mut [f64],
    costs: &'a mut [[f64; 4]],
    routes: &'a mut [u32],
    quantities: &'a mut [f64],
    /// The places that each problem has in the last two.
    slots: usize,
}

impl Lot<'_> {
    /// Solve one of them, and write its optimum.
    #[inline]
    fn solve(
        &mut self,
        (index, given): (usize, &RankedProblem),
        ranked: &mut Ranked,
        approach: Approach,
        control: &Control,
    ) -> Result<()> {
        let k = index - self.span.start;
        if ranked.run(given, approach, control)? != Outcome::Optimal {
            (self.objectives[k], self.costs[k]) = (f64::NAN, [f64::NAN; 4]);
            return Ok(());
        }
        self.objectives[k] = ranked.read(given)?;
        let terms = ranked.shipments.iter().map(|s| [s.unit_cost, s.fuzzy]);
        self.costs[k] = match &ranked.priced[..] {
            [] => cost::corners(terms).0,
            priced => cost::corners(terms.chain(priced.iter().copied())).0,
        };
        for (slot, shipment) in (k * self.slots..).zip(&ranked.shipments) {
            (self.routes[slot], self.quantities[slot]) = (shipment.route as u32, shipment.quantity);
        }
        Ok(())
    }
}

/// The buffers of one thread.
#[derive(Default)]
struct Worker {
    ranked: Ranked,
    ranks: RankBuffers,
    tableaux: Tableaux,
}

impl Worker {
    fn solve_alone(
        &mut self,
        task: &Task,
        index: usize,
        lot: &mut Lot,
        control: &Control,
    ) -> Result<()> {
        let [costs, supply, demand] = task.arrays.map(|stack| stack.of(index..index + 1));
        let mut problem =
            Problem::new(task.routes, costs, supply, demand, control)?.maximize(task.maximize);
        let terms;
        if task.extras.iter().any(Option::is_some) {
            let [capacity, minimum, shortage_cost, surplus_cost] =
                task.extras.map(|stack| Some(stack?.of(index..index + 1)));
            terms = Terms { capacity, minimum, shortage_cost, surplus_cost };
            problem = problem.with_terms(&terms, control)?;
        }
        let given = RankedProblem::new(&problem, task.ranking, &mut self.ranks, control)?;
        lot.solve((index, &given), &mut self.ranked, Approach::quickest(None), control)
    }

    /// For tiny problems that are valid: guess the trees of several at once, and prove each guess.
    /// Returns how many were solved so.
    fn solve_together(&mut self, task: &Task, lot: &mut Lot, control: &Control) -> Result<usize> {
        let mut ranks = [&[][..]; 3];
        for ((ranks, stack), buffer) in ranks.iter_mut().zip(task.arrays).zip(&mut self.ranks) {
            *ranks = stack.of(lot.span.clone()).ranks(task.ranking, buffer, control)?;
        }
        let ranks_of = |k: usize| -> [&[f64]; 3] {
            std::array::from_fn(|x| &ranks[x][task.arrays[x].span(k..k + 1)])
        };
        let (sign, mut tree) = (if task.maximize { -1.0 } else { 1.0 }, Default::default());
        for group in pieces(lot.span.len(), LANES) {
            self.tableaux.solve(task.routes, sign, group.clone().map(ranks_of));
            let mut right = 0;
            for (lane, k) in group.clone().enumerate() {
                let index = lot.span.start + k;
                let own = std::array::from_fn(|x| task.arrays[x].of(index..index + 1));
                let problem = Problem::unchecked(task.routes, own).maximize(task.maximize);
                let costs = Costs::new(task.routes, sign, ranks_of(k)[0]);
                let given = RankedProblem::unlimited(&problem, task.ranking, costs);
                let first = First::Guess(self.tableaux.tree(lane, &mut tree));
                let approach = Approach { first, ..Approach::quickest(None) };
                lot.solve((index, &given), &mut self.ranked, approach, control)?;
                right += usize::from(self.ranked.driver.stats().start == BATCH_GUESS);
            }
            if right < FEWEST_RIGHT {
                return Ok(group.end);
            }
        }
        Ok(lot.span.len())
    }
}
