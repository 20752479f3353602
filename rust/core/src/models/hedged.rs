//! The hedged plan: a flow with a convex cost at every line, on the simplex for linear ones.
//!
//! Each line's mean cost is cut into straight pieces, which are parallel links to and from the root.
//! After a solve, the potentials say what a unit is worth at each line. If every line could choose
//! its own amount at that worth, they would gain so much together; no plan can gain more, which
//! proves the bound. The next pieces are finer, and lie round the amounts that would be best if the
//! routes in use stayed the same.

use super::newsvendor::{Newsvendor, Stakes};
use super::quantities::{fit_with_limits, place_lines};
use super::ranked::RankedProblem;
use crate::flow::{Approach, Driver, First, Goal, Ledger, Outcome};
use crate::numeric::exact::dot;
use crate::{Basis, Control, Result};

/// The gap that is aimed at, as a share of the objective. A quantity's error goes with its root.
const AIM: f64 = 1e-8;
/// An objective near 0 is judged against this share of all that it adds up.
const CANCELLED: f64 = 1e-6;
/// The narrowest piece starts as this share of a line's spread, and shrinks so many times a round.
const FIRST_STEP: f64 = 1.0 / 8.0;
const SHRINK: f64 = 8.0;
/// Each piece is so many times as wide as the one before it, so that a few reach far.
const GROWTH: f64 = 4.0;
/// By then the pieces are as narrow as floats allow, and only rounding keeps the gap open.
const MOST_ROUNDS: usize = 16;

/// A plan that is fixed before the quantities are known.
#[derive(Clone, Debug, Default)]
pub struct Hedge {
    /// The positions of the routes that it uses, in order, each with what it carries.
    pub shipments: Vec<(usize, f64)>,
    /// What each source draws on its supply, and then what each destination is handed.
    pub amounts: Vec<f64>,
    /// No plan is better on average by more than this.
    pub gap: f64,
    /// The size against which the gap is judged.
    pub size: f64,
    /// Whether the work was stopped before the gap had closed.
    pub was_stopped: bool,
}

pub(crate) struct Hedged<'a> {
    pub given: RankedProblem<'a>,
    lines: Vec<Newsvendor>,
    pub ledger: Ledger,
    pub driver: Driver,
    /// Where each line stands before the pieces take it up or down.
    centres: Vec<f64>,
    /// For each link, its line, and whether it takes that up.
    pieces: Vec<(usize, bool)>,
}

impl<'a> Hedged<'a> {
    pub fn new(given: RankedProblem<'a>, stakes: &[Stakes]) -> Self {
        let lines = given.problem.quantities().zip(stakes);
        let lines: Vec<_> = lines.map(|(x, &own)| Newsvendor::new(x, given.ranking, own)).collect();
        let centres = lines.iter().map(Newsvendor::usual).collect();
        let (ledger, driver, pieces) = Default::default();
        Self { given, lines, ledger, driver, centres, pieces }
    }

    /// Whether any plan keeps within the bounds. A proof that none does speaks of the most that the
    /// sources can give, and the least that the destinations must get.
    pub fn test(&mut self, control: &Control) -> Result<Outcome> {
        for (k, line) in self.lines.iter().enumerate() {
            let is_source = self.given.problem.routes.is_source(k);
            self.centres[k] = if is_source { line.stakes.most } else { line.stakes.least };
        }
        self.solve(f64::INFINITY, (None, Goal::Feasible), control)
    }

    /// Improve `best` until its gap has closed. `warm` may be the ranked optimum's basis.
    pub fn run(
        &mut self,
        warm: Option<&Basis>,
        best: &mut Option<Hedge>,
        control: &Control,
    ) -> Result<Outcome> {
        let mut basis = warm.map(Basis::of_routes);
        for round in 0..MOST_ROUNDS {
            let step = FIRST_STEP / SHRINK.powi(round as i32);
            let outcome = self.solve(step, (basis.as_ref(), Goal::Optimal), control)?;
            if outcome != Outcome::Optimal {
                return Ok(outcome);
            }
            let (plan, worth) = self.read();
            let plan = best.insert(plan);
            if plan.gap <= AIM * plan.size {
                break;
            }
            let mut next = self.driver.flow().basis(&self.given.network(&self.ledger)).of_routes();
            self.centre(&plan.amounts, &worth, &mut next.potentials, control)?;
            basis = Some(next);
        }
        Ok(Outcome::Optimal)
    }

    /// Solve with pieces round the centres, the narrowest being `step` times a line's spread.
    fn solve(
        &mut self,
        step: f64,
        (warm, goal): (Option<&Basis>, Goal),
        control: &Control,
    ) -> Result<Outcome> {
        let RankedProblem { problem, costs, limits, .. } = self.given;
        let (routes, lines, centres) = (problem.routes, &self.lines, &self.centres);
        let cuts = lines.iter().zip(centres).map(|(line, &at)| line.cuts(at, step, GROWTH));
        let cuts: Vec<Vec<f64>> = cuts.collect();
        let scale =
            fit_with_limits(cuts.iter().flatten().copied(), costs, &[limits], problem.epsilon());
        let count = |ledger: &mut Ledger, _| {
            *ledger = Ledger { scale, ..Ledger::default() };
            let signed = |(k, &at)| routes.signed(k, scale.amount(at));
            place_lines(
                ledger,
                routes,
                &centres.iter().enumerate().map(signed).collect::<Vec<_>>(),
            );
            self.pieces.clear();
            for (k, cuts) in cuts.iter().enumerate() {
                let (node, root) = (routes.node_of(k), routes.nodes());
                for pair in cuts.windows(2) {
                    let (is_up, room) =
                        (pair[0] >= centres[k], scale.amount(pair[1]) - scale.amount(pair[0]));
                    let slope = lines[k].slope(pair[0].midpoint(pair[1]));
                    let (tail, head) =
                        if is_up == routes.is_source(k) { (root, node) } else { (node, root) };
                    if room > 0 {
                        ledger.link(tail, head, if is_up { slope } else { -slope }, room);
                        self.pieces.push((k, is_up));
                    }
                }
            }
            ledger.ship_minima(costs, limits);
        };
        let approach = Approach { warm, first: First::Forest(&[]), goal };
        self.driver.solve_rounded((&mut self.ledger, costs, limits), count, approach, control)
    }

    /// The plan that the driver holds, and what a unit more is worth at each line.
    fn read(&mut self) -> (Hedge, Vec<f64>) {
        let (routes, net) = (self.given.problem.routes, self.given.network(&self.ledger));
        self.driver.sharpen(Outcome::Optimal);
        self.driver.drop_noise(&net, |node| self.ledger.size(node));
        let flow = self.driver.flow();
        let mut amounts: Vec<_> = self.centres.iter().map(|&at| net.scale.amount(at)).collect();
        let mut carried = Vec::new();
        for (arc, amount) in flow.amounts(&net).chain(net.floors()) {
            if arc.is_route() {
                carried.push((net.costs.position(arc), amount, arc.cost));
            } else {
                let (line, is_up) = self.pieces[arc.index()];
                amounts[line] += if is_up { amount } else { -amount };
            }
        }
        carried.sort_unstable_by_key(|x| x.0);
        let shipments = carried.chunk_by(|a, b| a.0 == b.0);
        let shipments = shipments.map(|x| (x[0].0, net.scale.value(x.iter().map(|x| x.1).sum())));
        let mut plan = Hedge { shipments: shipments.collect(), ..Hedge::default() };
        let freight = carried.iter().map(|x| (x.2, net.scale.value(x.1)));
        let mut objective = dot(freight.clone());
        let (mut gross, mut worth) = (dot(freight.map(|(cost, x)| (cost.abs(), x))), Vec::new());
        for (k, line) in self.lines.iter().enumerate() {
            let at = line.snapped(net.scale.value(amounts[k]));
            worth.push(routes.signed(k, flow.potential(routes.node_of(k), net.root())));
            let (cost, wanted) = (line.cost(at), line.best(worth[k]));
            plan.gap += (cost - line.cost(wanted) - worth[k] * (at - wanted)).max(0.0);
            plan.amounts.push(at);
            (objective, gross) = (objective + cost, gross + cost.abs());
        }
        plan.size = objective.abs().max(CANCELLED * gross);
        (plan, worth)
    }

    /// Move the centres, and the `potentials`, to the optimum on the routes in use.
    ///
    /// Those routes fix the differences of worth within each tree that they form. What is left is
    /// one shift for the tree, at which its lines choose amounts that balance as the present do.
    fn centre(
        &mut self,
        amounts: &[f64],
        worth: &[f64],
        potentials: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        const HALVINGS: usize = 48;
        let (routes, flow) = (self.given.problem.routes, self.driver.flow());
        let mut tops: Vec<usize> = (0..flow.root()).collect();
        for node in flow.forest().downward().filter(|&node| flow.is_free_above(node)) {
            if flow.arc_above(node).is_some_and(|arc| arc.is_route()) {
                tops[node] = tops[flow.forest().parent_of(node)];
            }
        }
        let mut lines: Vec<usize> = (0..self.lines.len()).collect();
        lines.sort_by_key(|&k| tops[routes.node_of(k)]);
        let mut shifts = vec![0.0; flow.root()];
        for tree in lines.chunk_by(|&a, &b| tops[routes.node_of(a)] == tops[routes.node_of(b)]) {
            let chosen =
                |k: usize, shift: f64| self.lines[k].best(worth[k] + routes.signed(k, shift));
            let surplus = |shift| -> f64 {
                tree.iter().map(|&k| routes.signed(k, chosen(k, shift) - amounts[k])).sum()
            };
            // Beyond this shift every line is at one of its bounds.
            let reach = |&k: &usize| worth[k].abs() + self.lines[k].steepest();
            let far = 2.0 * tree.iter().map(reach).fold(0.0, f64::max);
            let is_over = surplus(0.0) > 0.0;
            let (mut low, mut high) = if is_over { (-far, 0.0) } else { (0.0, far) };
            // A prohibitive price puts `far` so far off that the usual worth needs more halvings.
            let usual = tree.iter().map(|&k| worth[k].abs()).fold(0.0, f64::max);
            let halvings = HALVINGS + ((far / usual).log2() as usize).min(64);
            for _ in 0..halvings {
                let middle = f64::midpoint(low, high);
                let at = surplus(middle);
                // Where a range of shifts balances, take the one nearest to none.
                *if at > 0.0 || (at == 0.0 && !is_over) { &mut high } else { &mut low } = middle;
            }
            // Where a cost is straight an amount jumps, so the balance lies between two choices.
            let (under, over) = (surplus(low), surplus(high));
            let share = if over > under { (under / (under - over)).clamp(0.0, 1.0) } else { 0.0 };
            for &k in tree {
                let (from, to) = (chosen(k, low), chosen(k, high));
                self.centres[k] = self.lines[k].tidy(from + share * (to - from));
            }
            shifts[tops[routes.node_of(tree[0])]] = low;
            control.spend(halvings * tree.len(), 0)?;
        }
        potentials.iter_mut().zip(tops).for_each(|(own, top)| *own += shifts[top]);
        Ok(())
    }
}
