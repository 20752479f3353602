//! Iterated local search by pivots, in which each round is a short simulated annealing.
//!
//! Cheap plans use few routes, so they fall apart into groups of nodes whose supplies and demands
//! agree exactly. Pivots between plans seldom find such a group, and seldom leave one. So a round
//! first lets nodes be out of balance for a small penalty, and then raises the penalty until they
//! are in balance again. A descent follows, and the next round starts from its plan unless that is
//! much worse than the last.

use std::time::Instant;

use fastrand::Rng;

use super::Route;
use super::tree::{Penalty, Tree};
use crate::{Control, Result};

/// The sweeps over all arcs in which a round goes from the first of each pair below to the second.
const SWEEPS: usize = 16;
/// The temperature, in usual fixed costs. Each round's is up to `SPREAD` times more or less.
const HEAT: [f64; 2] = [0.15, 0.13];
const SPREAD: f64 = 1.3;
/// A round that only finds the same plan again makes the next so much hotter, up to the second
/// number of times. Any other makes it so much cooler, down to the usual.
const REHEATING: [f64; 2] = [1.2, 4.0];
/// The penalty on each unit of imbalance, in usual costs of a unit.
const UNIT_PENALTY: [f64; 2] = [0.4, 8.0];
/// The penalty on any imbalance at all, in usual fixed costs.
const FIXED_PENALTY: [f64; 2] = [0.65, 1.35];
/// New imbalances may arise in one sweep of so many, until the first `SWEEPS` are over.
const OPEN_EVERY: usize = 3;
/// A round that is still out of balance after so many sweeps is given up.
const MOST_SWEEPS: usize = 3 * SWEEPS;
/// The most sweeps of a descent.
const DESCENT: usize = 4;
/// The temperature at which a round's plan is kept, in usual fixed costs. It falls to 0 at the end.
const ROUND_HEAT: f64 = 2.0;
/// From so many routes on, the chains are worth a thread each.
const SHARED_FROM: usize = 100;

/// How many chains anneal, and until when: so many rounds, or so many seconds from the beginning.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub chains: usize,
    pub rounds: usize,
    pub began: Instant,
    pub seconds: Option<f64>,
}

impl Effort {
    /// The share that is left after some rounds.
    fn left(&self, rounds: usize) -> f64 {
        let time = self.seconds.map_or(0.0, |x| self.began.elapsed().as_secs_f64() / x);
        1.0 - time.max(rounds as f64 / self.rounds as f64)
    }
}

pub(super) struct Annealing<'a> {
    routes: &'a [Route],
    start: Tree,
    /// A usual fixed cost, and a usual cost of a unit with its share of that.
    charge: f64,
    rate: f64,
    /// Exponentially distributed. A pivot is made if it costs less than the temperature times one.
    thresholds: [f64; 256],
}

impl<'a> Annealing<'a> {
    /// `None` if there is no fixed cost to save or to pay.
    pub fn new(routes: &'a [Route], amounts: &[f64], nodes: usize) -> Option<Self> {
        let all = routes.iter().zip(amounts.iter().copied());
        let charged = all.clone().filter(|(route, _)| route.fixed_cost > 0.0);
        // The median, since a route that must be used may have any fixed cost.
        let median = |mut values: Vec<f64>| {
            values.sort_unstable_by(f64::total_cmp);
            values.get(values.len() / 2).copied()
        };
        let charge =
            median(charged.clone().filter(|x| x.1 > 0.0).map(|x| x.0.fixed_cost).collect())
                .or_else(|| median(charged.map(|x| x.0.fixed_cost).collect()))?;
        let (mut cost, mut total) = (0.0, 0.0);
        for (route, amount) in all.filter(|x| x.1 > 0.0) {
            cost += route.cost.abs() * amount + route.charge(amount).max(charge);
            total += amount;
        }
        let thresholds = std::array::from_fn(|k| -((k as f64 + 0.5) / 256.0).ln());
        let start = Tree::new(routes, amounts, nodes);
        (total > 0.0).then_some(Self { routes, start, charge, rate: cost / total, thresholds })
    }

    /// Leave the best plan in `amounts`, also when stopped.
    pub fn run(&self, amounts: &mut [f64], effort: Effort, control: &Control) -> Result<()> {
        let mut bests = vec![self.start.clone(); effort.chains];
        let is_shared = effort.seconds.is_some() || self.routes.len() >= SHARED_FROM;
        let ending = control.share(
            if is_shared { control.threads().min(effort.chains) } else { 1 },
            bests.iter_mut().zip(0..),
            |progress, _| progress,
            |(): &mut (), (best, seed), control| self.chain(best, seed, effort, control),
        );
        if let Some(best) = bests.iter().min_by(|a, b| a.cost().total_cmp(&b.cost())) {
            for (k, amount) in amounts.iter_mut().enumerate() {
                *amount = best.quantity(k, &self.routes[k]);
            }
        }
        ending
    }

    fn chain(&self, best: &mut Tree, seed: u64, effort: Effort, control: &Control) -> Result<()> {
        let mut rng = Rng::with_seed(seed);
        self.descend(best, &mut rng, control)?;
        let (mut current, mut trial) = (best.clone(), best.clone());
        let ([step, hottest], mut boost) = (REHEATING, 1.0);
        for round in 0.. {
            let left = effort.left(round);
            if left <= 0.0 {
                break;
            }
            trial.copy_plan(&current);
            if !self.anneal(&mut trial, boost, &mut rng, control)? {
                continue;
            }
            self.descend(&mut trial, &mut rng, control)?;
            let cost = trial.cost();
            let is_same = (cost - current.cost()).abs() < 1e-9 * self.charge;
            boost = if is_same { boost * step } else { boost / step }.clamp(1.0, hottest);
            if cost < current.cost() + ROUND_HEAT * left * self.charge * self.threshold(&mut rng) {
                current.copy_plan(&trial);
            }
            if cost < best.cost() {
                best.copy_plan(&trial);
            }
        }
        Ok(())
    }

    /// Whether the round ends in balance.
    fn anneal(
        &self,
        tree: &mut Tree,
        boost: f64,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<bool> {
        let scale = boost * self.charge * SPREAD.powf(2.0 * rng.f64() - 1.0);
        for sweep in 0..MOST_SWEEPS {
            let age = sweep as f64 / SWEEPS as f64;
            let now = |[first, last]: [f64; 2]| first * (last / first).powf(age);
            tree.set_penalty(Penalty {
                for_each_unit: now(UNIT_PENALTY) * self.rate,
                at_all: now(FIXED_PENALTY) * self.charge,
                is_open: sweep % OPEN_EVERY == 0 && sweep + 1 < SWEEPS,
            });
            self.sweep(tree, now(HEAT) * scale, rng, control)?;
            if 2 * sweep >= SWEEPS && tree.is_balanced() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Make the pivots that save something and keep the balance.
    fn descend(&self, tree: &mut Tree, rng: &mut Rng, control: &Control) -> Result<()> {
        tree.set_penalty(Penalty::default());
        for _ in 0..DESCENT {
            if !self.sweep(tree, 0.0, rng, control)? {
                break;
            }
        }
        Ok(())
    }

    /// Try each arc in turn, and say whether any goods moved.
    fn sweep(&self, tree: &mut Tree, heat: f64, rng: &mut Rng, control: &Control) -> Result<bool> {
        let mut has_moved = false;
        for arc in 0..tree.arcs() {
            for direction in 0..2 {
                let Some(pivot) = tree.price(arc, direction) else { continue };
                // Pivots that move nothing change which loops there are.
                if pivot.is_degenerate() {
                    if rng.bool() {
                        tree.pivot(pivot);
                    }
                } else if pivot.change < heat * self.threshold(rng) {
                    tree.pivot(pivot);
                    has_moved = true;
                    break;
                }
            }
            control.spend(32, 0)?;
        }
        Ok(has_moved)
    }

    #[inline]
    fn threshold(&self, rng: &mut Rng) -> f64 {
        self.thresholds[usize::from(rng.u8(..))]
    }
}
