//! The one simplex: the paper's MODI method, on a spanning tree over a flow network.
//!
//! Pivots draw on a small pool of arcs. When the pool has nothing more to offer, a pass over all
//! routes refills it or proves the optimum. Floats only ever suggest an arc; whether it improves
//! the plan is decided beyond doubt, and flows are integers.

mod best;
mod blocks;
mod bounded;
mod dear;
mod faint;
mod guess;
mod hopeless;
mod invariants;
mod large;
mod long;
mod nearby;
mod origin;
mod parametric;
mod penalty;
mod pricing;
mod proof;
mod splay;
mod stepping_stone;
mod thread;
mod ties;
mod tour;
mod tree;
mod vicinity;

use blocks::Blocks;
pub(crate) use dear::DEAR;
pub(crate) use guess::Branch;
use invariants::Audit;
use large::{Effort, is_large};
pub(crate) use parametric::Walk;
use penalty::Penalty;
pub(crate) use pricing::Pricing;
use proof::Proof;
use stepping_stone::{HEAD, Leaving, Loop, TAIL};
use thread::Thread;
use tour::Tour;
use tree::Tree;

use std::ops::ControlFlow::{self, Break, Continue};

use fearless_simd::{Simd, f64x8, prelude::*};

use super::limits::FullArcs;
use super::{Arc, Network};
use crate::numeric::amounts::{Amount, UNLIMITED};
use crate::numeric::samples::ranked;
use crate::runtime::memory::make_room;
use crate::{Control, Error, Result};

/// A reduced cost counts as negative when it is below this fraction of its arc's own cost.
pub(crate) const TOLERANCE: f64 = 64.0 * f64::EPSILON;
/// Between refreshes, potentials drift by less than this fraction of their size.
const DRIFT: f64 = 1024.0 * f64::EPSILON;
/// How many arcs a pass may bring in for each line, and how many the pool is cut back to.
const ENTERING_PER_LINE: usize = 6;
pub(crate) const POOL_PER_NODE: usize = 6;
/// A plan is nearly optimal after a round with fewer pivots than one for so many nodes.
const CALM: u64 = 10;
/// The pool is searched in blocks of the root of its length, within these bounds: shorter ones pick
/// poor pivots, and longer ones take more time than a better pivot saves.
const BLOCK: (usize, usize) = (16, 192);
/// If the potentials shrink by this factor, gains that their rounding hid are worth another look.
const SHRINKAGE: f64 = 1024.0;

/// How far below zero an arc's reduced cost may be at an optimum. It stays under 1 as far as floats
/// hold every integer, so integer costs are solved with no tolerance at all.
#[inline]
pub(crate) fn tolerance(cost: f64) -> f64 {
    let size = cost.abs();
    if size > 0.25 / TOLERANCE && size <= 2.0 / f64::EPSILON { 0.25 } else { TOLERANCE * size }
}

/// Half the tolerance of a cost, or less, which leaves room for rounding.
#[inline(always)]
pub(crate) fn sure_tolerance(cost: f64) -> f64 {
    let half = cost.abs() * (0.5 * TOLERANCE);
    if half < 0.125 { half } else { 0.125 }
}

/// The same for several costs.
#[inline(always)]
pub(crate) fn sure_tolerances<S: Simd>(costs: f64x8<S>) -> f64x8<S> {
    (costs.abs() * (0.5 * TOLERANCE)).min(0.125)
}

/// Sums of costs of this size that differ by less than this tie, as far as a guess is concerned.
#[inline]
pub(crate) fn near_tie(size: f64) -> f64 {
    64.0 * TOLERANCE * size
}

/// When to stop.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    Optimal,
    /// Nearly optimal, for a guess.
    Rough,
    /// As soon as no artificial arc carries flow.
    Feasible,
    /// Before any pivot that would move more than this: only the question whether the plan is optimal.
    Unmoved(Amount),
}

impl Goal {
    /// Whether a feasible plan will do, after a round of so many pivots.
    fn is_met_by(self, pivots: u64, net: &Network) -> bool {
        self == Self::Feasible || (self == Self::Rough && pivots < net.root() as u64 / CALM)
    }
}

/// The network of a run, and its goal.
type Task<'a> = (&'a Network<'a>, Goal);

/// How a phase of pivoting ended. It breaks when that ends the run.
type Phase<T = ()> = ControlFlow<Outcome, T>;

/// What became of an arc that was offered to the basis.
enum Offer {
    /// It entered, or left the pool for good.
    Taken,
    Declined,
    Ends(Outcome),
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Outcome {
    Optimal,
    /// The goal was met short of a proof.
    Unproved,
    Infeasible,
    /// A loop gains without limit. Whether any flow is feasible is another question.
    Unbounded,
}

/// What keeps the potentials current from one pivot to the next.
#[derive(Clone, Copy, Default, PartialEq)]
enum Keeper {
    #[default]
    Neither,
    Thread,
    Tour,
    /// The tour, but only of what they have changed by.
    Changes,
}

/// The state of the method. Its buffers are reused from one problem to the next.
#[derive(Default)]
pub(crate) struct Simplex {
    pub tree: Tree,
    pub full: FullArcs,
    /// The arcs worth looking at. One that is full stands here reversed.
    pub pool: Vec<Arc>,
    /// A guess at the optimal potentials, or nothing.
    pub hints: Vec<f64>,
    /// About how far off the hints may be.
    pub leeway: f64,
    pub proof: Proof,
    /// The last run ended with a pass that found nothing, so the proof's potentials are current.
    pub is_sharp: bool,
    pub pricing: Pricing,
    pub cycle: Loop,
    pub pivots: u64,
    /// How many times the whole network was priced.
    pub passes: u64,
    /// The last loop that had no limit: one that gains, or one whose gain is only rounding.
    pub endless: Vec<Arc>,
    thread: Thread,
    tour: Tour,
    keeper: Keeper,
    effort: Effort,
    /// Places in the pool, with their reduced costs.
    offers: Vec<(f64, usize)>,
    /// While insisting, the precise reduced cost of each arc of the pool.
    residues: Vec<f64>,
    /// How often this run has moved the origin of the potentials.
    moves: u32,
    audit: Audit,
}

impl Simplex {
    /// The leeway of hints that are the optimal potentials: too small to change any of them.
    pub const NO_LEEWAY: f64 = 1e-299;

    /// Forget the last problem.
    pub fn reset(&mut self) {
        self.tree.parent.clear();
        self.pool.clear();
        self.full.clear();
        self.endless.clear();
        self.hints.clear();
        self.effort = Effort::default();
        (self.pivots, self.passes, self.is_sharp) = (0, 0, false);
    }

    /// Whether there is a tree, and it holds a feasible plan.
    pub fn has_plan(&self) -> bool {
        !self.tree.parent.is_empty() && self.tree.is_feasible()
    }

    /// Let the next run begin with the artificial arcs' nodes at their hints, and not short of them.
    pub fn hold_at_hints(&mut self, leeway: f64) {
        self.leeway = leeway;
        let price = Penalty::first(self).price;
        self.hints.iter_mut().for_each(|hint| *hint += price);
    }

    /// Improve the planted tree until the goal is met.
    pub fn run(&mut self, net: &Network, goal: Goal, control: &Control) -> Result<Outcome> {
        let penalty = match goal {
            // Flow must not move onto an artificial arc if it is not to move at all.
            Goal::Unmoved(_) => Penalty::prohibitive(net, control)?,
            _ => Penalty::first(self),
        };
        self.run_at(penalty, net, goal, control)
    }

    /// Pivot from the planted tree to what looks like the optimum of the pool, with no proof.
    pub fn estimate(&mut self, net: &Network, control: &Control) -> Result<()> {
        self.charge(&Penalty::prohibitive(net, control)?);
        self.settle((net, Goal::Optimal), control).map(drop)
    }

    /// Each round pivots while the pool offers a gain, makes the artificial arcs dearer if they may
    /// be too cheap, and prices the whole network. A pass that finds nothing is the proof.
    fn run_at(
        &mut self,
        mut penalty: Penalty,
        net: &Network,
        goal: Goal,
        control: &Control,
    ) -> Result<Outcome> {
        self.pool.extend(net.links);
        self.effort = Effort::default();
        self.charge(&penalty);
        control.spend(net.root(), self.pivots)?;
        self.begin_audit(net);
        let (mut has_offers, mut priced_at) = (false, self.pivots);
        self.moves = 0;
        loop {
            self.is_sharp = false;
            let pivots = match self.drain_pool(has_offers, (net, goal), control)? {
                Continue(pivots) => pivots,
                Break(outcome) => return Ok(outcome),
            };
            self.check_invariants(net);
            let is_feasible = self.tree.is_feasible();
            if self.is_adrift((net, goal)) {
                self.move_origin(net);
                has_offers = false;
                continue;
            }
            if is_feasible && goal.is_met_by(self.pivots - priced_at, net) {
                return Ok(Outcome::Unproved);
            }
            // No offer could enter: a loop through cheap artificial arcs gains without limit, or
            // the gains are only rounding.
            let is_stuck = has_offers && pivots == 0;
            if is_stuck && penalty.is_final {
                return self.when_stuck(goal, is_feasible);
            }
            let may_be_too_cheap = (is_stuck || !is_feasible) && !penalty.is_final;
            if !is_feasible && penalty.is_suspect() && self.is_hopeless(net, control)? {
                return Ok(Outcome::Infeasible);
            }
            if may_be_too_cheap {
                penalty = penalty.raised(self, net, control)?;
                self.charge(&penalty);
                // Beside such a price a pass tells few routes apart, and the pool may hold a plan.
                if penalty.is_final {
                    has_offers = false;
                    continue;
                }
            }
            (has_offers, priced_at) = (self.price(net, control)?, self.pivots);
            if !has_offers && !may_be_too_cheap {
                return Ok(if is_feasible { Outcome::Optimal } else { Outcome::Infeasible });
            }
        }
    }

    /// What it means that, at the final price, a pass found gains of which none could enter.
    fn when_stuck(&self, goal: Goal, is_feasible: bool) -> Result<Outcome> {
        if !matches!(goal, Goal::Unmoved(_)) && self.endless.is_empty() {
            return Err(Error::Request("the costs changed after they were validated".into()));
        }
        Ok(if is_feasible { Outcome::Optimal } else { Outcome::Infeasible })
    }

    /// Put a price on the artificial arcs.
    fn charge(&mut self, penalty: &Penalty) {
        // Beside a final price the hints no longer count.
        if penalty.is_final {
            self.hints.clear();
        }
        self.tree.price_artificial(&self.hints, penalty.price);
        self.refresh();
    }

    /// Pivot until the pool has nothing to offer. Returns the pivots made, or breaks if the goal was
    /// met on the way. `has_offers` says that a pass has just added arcs which should enter.
    fn drain_pool(
        &mut self,
        has_offers: bool,
        task: Task,
        control: &Control,
    ) -> Result<Phase<u64>> {
        let before = self.pivots;
        let mut phase = self.settle(task, control)?;
        // Faint gains can wait while goods are still being placed.
        let is_due = || self.pivots == before || (self.overlooked() && self.tree.is_feasible());
        if phase.is_continue() && has_offers && is_due() && !self.is_adrift(task) {
            phase = self.insist(task, control)?;
        }
        Ok(phase.map_continue(|()| self.pivots - before))
    }

    /// Bring the potentials in line with a tree that has changed otherwise than by pivots.
    fn refresh(&mut self) {
        self.tree.refresh();
        self.keeper = Keeper::Neither;
        self.cycle.resize(self.tree.parent.len());
    }

    /// Get such a tree ready for pivots by hand.
    pub fn prepare(&mut self) {
        self.refresh();
        self.keep_by_thread();
    }

    /// Let the thread keep the potentials of a refreshed tree.
    #[inline]
    fn keep_by_thread(&mut self) {
        if std::mem::replace(&mut self.keeper, Keeper::Thread) != Keeper::Thread {
            self.thread.build(&self.tree);
        }
    }

    /// Pivot on the best arc of each block of the pool, until no block has one.
    fn settle(&mut self, task: Task, control: &Control) -> Result<Phase> {
        if is_large(task.0) {
            return self.settle_on_tour(task, control);
        }
        let len = self.pool.len();
        if len <= BLOCK.0 && self.tree.root() <= BLOCK.0 {
            return self.settle_afresh(task, control);
        }
        self.keep_by_thread();
        let size = len.isqrt().clamp(BLOCK.0, BLOCK.1);
        let mut noise = DRIFT * self.tree.usual_potential();
        loop {
            let (before, mut blocks) = (self.pivots, Blocks::new(len, size));
            while let Some(block) = blocks.next() {
                let best = self.tree.most_negative(&self.pool[block.clone()], -noise);
                control.spend(block.len(), self.pivots)?;
                let Some(index) = best else { continue };
                match self.try_pivot(block.start + index, task, control)? {
                    Offer::Ends(outcome) => return Ok(Break(outcome)),
                    Offer::Taken => blocks.renew(),
                    Offer::Declined => {}
                }
            }
            if self.pivots == before {
                return Ok(Continue(()));
            }
            self.tree.refresh();
            // A huge cost that has left the basis may have been hiding smaller gains.
            let former = std::mem::replace(&mut noise, DRIFT * self.tree.usual_potential());
            if noise >= former / SHRINKAGE {
                return Ok(Continue(()));
            }
        }
    }

    /// As `settle`, for a pool of one block and a tree whose potentials are quicker made than kept.
    #[inline]
    fn settle_afresh(&mut self, task: Task, control: &Control) -> Result<Phase> {
        self.keeper = Keeper::Neither;
        while let Some(place) =
            self.tree.most_negative(&self.pool, -DRIFT * self.tree.largest_potential())
        {
            match self.try_pivot(place, task, control)? {
                Offer::Ends(outcome) => return Ok(Break(outcome)),
                Offer::Taken => self.tree.refresh(),
                Offer::Declined => break,
            }
        }
        Ok(Continue(()))
    }

    /// Bring the arc at a place in the pool into the basis, if its loop improves the plan beyond doubt.
    #[inline]
    fn try_pivot(&mut self, place: usize, (net, goal): Task, control: &Control) -> Result<Offer> {
        let (arc, is_limited) = (self.pool[place], !self.tree.room.is_empty());
        if is_limited && !self.can_move(net, arc) {
            self.pool[place] = Arc::NOTHING;
            return Ok(Offer::Taken);
        }
        control.spend(16 * self.cycle.find(&self.tree, arc), self.pivots)?;
        if !self.cycle.improves(&self.tree, arc) {
            return Ok(Offer::Declined);
        }
        let leaving = if is_limited {
            self.find_blocking(net.room(arc.forward()))
        } else {
            self.cycle.find_leaving(&self.tree)
        };
        let Some(leaving) = leaving else { return Ok(self.judge_endless(arc, (net, goal))) };
        if matches!(goal, Goal::Unmoved(most) if leaving.amount > most) {
            let gain = -self.cycle.reduced_cost(&self.tree, arc);
            let is_tie = self.tree.explains(gain, self.cycle.nodes());
            return Ok(if is_tie { Offer::Declined } else { Offer::Ends(Outcome::Unproved) });
        }
        if is_limited {
            self.pool[place] = self.pivot_within_limits(net, arc, leaving);
        } else {
            if matches!(self.keeper, Keeper::Tour | Keeper::Changes) {
                let node = self.cycle.leaving_node(leaving);
                self.pool[place] =
                    if self.tree.artificial[node] { Arc::NOTHING } else { self.tree.arc(node) };
            }
            self.pivot(arc, leaving);
        }
        let met = goal == Goal::Feasible
            && self.cycle.passes(self.tree.root())
            && self.tree.is_feasible();
        Ok(if met { Offer::Ends(Outcome::Unproved) } else { Offer::Taken })
    }

    /// What to make of an improving loop that nothing blocks.
    #[cold]
    fn judge_endless(&mut self, arc: Arc, (net, goal): Task) -> Offer {
        let tree = &self.tree;
        let is_open = |side: usize| {
            let is_along = |node: usize| tree.up[node] != (side == TAIL);
            self.cycle
                .path(side)
                .all(|x| is_along(x) && !tree.artificial[x] && tree.room_of(x) == UNLIMITED)
        };
        if !(is_open(TAIL) && is_open(HEAD) && !arc.is_backward() && net.room(arc) == UNLIMITED) {
            // It runs through artificial arcs, which are too cheap.
            return if matches!(goal, Goal::Unmoved(_)) {
                Offer::Ends(Outcome::Unproved)
            } else {
                Offer::Declined
            };
        }
        self.endless =
            [arc].into_iter().chain(self.cycle.nodes().map(|node| tree.arc(node))).collect();
        let gain = -self.cycle.reduced_cost(tree, arc);
        let is_rounding = self.endless.iter().any(|arc| gain <= tolerance(arc.cost));
        if is_rounding { Offer::Declined } else { Offer::Ends(Outcome::Unbounded) }
    }

    /// Carry out the pivot whose loop was found last.
    #[inline]
    pub fn pivot(&mut self, arc: Arc, leaving: Leaving) {
        let gain = match self.keeper {
            Keeper::Changes => self.cycle.reduced_cost(&self.tree, arc),
            _ => self.cycle.gain(arc),
        };
        let shift = if leaving.side == TAIL { -gain } else { gain };
        self.cycle.move_flow(&mut self.tree, leaving.amount);
        match self.keeper {
            Keeper::Neither => {}
            Keeper::Thread => self.thread.pivot(&mut self.tree, &self.cycle, leaving, shift),
            Keeper::Tour | Keeper::Changes => self.tour.pivot(&self.cycle, leaving, shift),
        }
        self.cycle.swap(&mut self.tree, arc, leaving);
        self.pivots += 1;
    }

    /// Add to the pool the most negative arcs of the whole network. Returns whether there are any.
    fn price(&mut self, net: &Network, control: &Control) -> Result<bool> {
        self.passes += 1;
        if !net.is_limited() && self.pricing.is_plainly_optimal(net, &self.tree) {
            return Ok(false);
        }
        self.proof.update(&mut self.tree);
        self.proof.list_remainders(net);
        let basis = (&self.tree, &self.proof, &self.full);
        self.pricing.negative(
            net,
            basis,
            net.costs.per_row(ENTERING_PER_LINE),
            (control, self.pivots),
        )?;
        self.is_sharp = self.pricing.found().next().is_none();
        if self.is_sharp {
            return Ok(false);
        }
        if self.pool.len() > 2 * POOL_PER_NODE * net.root() {
            keep_cheapest(&mut self.pool, &self.tree.potentials, POOL_PER_NODE * net.root());
        }
        make_room(&mut self.pool, self.pricing.found().count())?;
        self.pool.extend(self.pricing.found().map(|offer| offer.1));
        Ok(true)
    }
}

/// The upper quartile of how far some arcs are from tight, by a sample.
pub(crate) fn usual_slack(arcs: &[Arc], potentials: &[f64]) -> f64 {
    ranked::<32>(24, |k| arcs.get(k * arcs.len() / 32).map_or(0.0, |x| x.reduced(potentials).abs()))
}

/// Keep about `count` arcs, those with the least reduced costs, in their order.
pub(crate) fn keep_cheapest(arcs: &mut Vec<Arc>, potentials: &[f64], count: usize) {
    /// The limit is estimated from so many arcs, which is near enough and far quicker than selecting.
    const SAMPLE: usize = 128;
    let len = arcs.len();
    if len <= count {
        return;
    }
    let limit =
        ranked::<SAMPLE>(count * SAMPLE / len, |k| arcs[k * len / SAMPLE].reduced(potentials));
    let mut room = 2 * count;
    arcs.retain(|arc| {
        let keep = arc.reduced(potentials) <= limit && room > 0;
        room -= usize::from(keep);
        keep
    });
}
