//! From a network to its flow: plant a first tree, and run the simplex.

use super::pairing::Pairs;
use super::simplex::Simplex;
use super::start::{BATCH_GUESS, First, Workspace};
use super::{Arc, Basis, Costs, Flow, Goal, Ledger, Limits, Network, Outcome, Start, Walk};
use crate::numeric::amounts::{Amount, READINGS, Reading, UNLIMITED};
use crate::{Control, Result};

/// Where limits leave no plan, each node may give way by this many times its rounding error.
const LENIENCE: Amount = 4;

/// Beyond this size the start's buffers are let go, so that the pivots can have their memory.
const MOST_NODES_KEPT: usize = 4096;

/// Where to begin and when to stop.
#[derive(Clone, Copy)]
pub(crate) struct Approach<'a> {
    /// An earlier basis, which is used if it suits the network.
    pub warm: Option<&'a Basis>,
    pub first: First<'a>,
    pub goal: Goal,
}

/// How the simplex got to a plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    /// The name of the start that gave the first plan.
    pub start: &'static str,
    /// The pivots after that, without any that the start made on smaller problems.
    pub pivots: u64,
    /// How many times every route was priced, to find entering ones or to prove the optimum.
    pub passes: u64,
}

impl<'a> Approach<'a> {
    /// To the optimum, by the quickest way.
    pub fn quickest(warm: Option<&'a Basis>) -> Self {
        Self { warm, first: First::Start(Start::Auto), goal: Goal::Optimal }
    }
}

/// Everything that a solve needs besides its network. Once warm, a small one allocates nothing.
#[derive(Default)]
pub(crate) struct Driver {
    simplex: Simplex,
    starts: Workspace,
    /// The name of the start that ran last.
    start: &'static str,
    sums: Vec<Amount>,
}

impl Driver {
    /// Solve a network. Afterwards `flow` is the answer, or the proof that there is none.
    pub fn solve(
        &mut self,
        net: &Network,
        approach: Approach,
        control: &Control,
    ) -> Result<Outcome> {
        let planted =
            self.starts.plant(&mut self.simplex, net, (approach.first, approach.warm), control);
        // A start that is stopped may leave the tree of a simpler problem, which is no plan for this.
        self.start = planted.inspect_err(|_| self.simplex.reset())?;
        if matches!(approach.first, First::Guess(_)) && self.start == BATCH_GUESS {
            return Ok(Outcome::Optimal);
        }
        if net.root() > MOST_NODES_KEPT {
            self.starts = Workspace::default();
        }
        if approach.goal == Goal::Feasible && self.simplex.tree.is_feasible() {
            return Ok(Outcome::Unproved);
        }
        match self.simplex.run(net, approach.goal, control)? {
            Outcome::Unbounded => self.unless_infeasible(net, control),
            outcome => Ok(outcome),
        }
    }

    /// Where every quantity is the same: the pairs, and whether they are the only optimum, if they
    /// can be found and proved without a tree. If not, `solve` must follow, and goes on from there.
    pub fn prove_pairs(
        &mut self,
        costs: Costs,
        control: &Control,
    ) -> Result<Option<(&Pairs, bool)>> {
        self.starts.pairs.prove(costs, control)
    }

    /// A loop that gains without limit counts only if there is a plan to add it to.
    #[cold]
    fn unless_infeasible(&mut self, net: &Network, control: &Control) -> Result<Outcome> {
        let endless = std::mem::take(&mut self.simplex.endless);
        let links: Vec<Arc> = net.links.iter().map(|&link| Arc { cost: 0.0, ..link }).collect();
        let free = Network { costs: net.costs.free(), links: &links, ..*net };
        let any_plan = Approach { warm: None, first: First::Forest(&[]), goal: Goal::Feasible };
        if self.solve(&free, any_plan, control)? == Outcome::Infeasible {
            return Ok(Outcome::Infeasible);
        }
        self.simplex.endless = endless;
        Ok(Outcome::Unbounded)
    }

    /// Solve a network whose quantities may carry rounding error. `count` fills the ledger, and is
    /// asked for a more lenient reading if so little cannot be placed that rounding may be the cause.
    pub fn solve_rounded(
        &mut self,
        (ledger, costs, limits): (&mut Ledger, Costs, Limits),
        mut count: impl FnMut(&mut Ledger, Reading),
        approach: Approach,
        control: &Control,
    ) -> Result<Outcome> {
        for reading in READINGS {
            count(ledger, reading);
            let net = ledger.network(costs, limits);
            let outcome = self.solve(&net, approach, control)?;
            if outcome != Outcome::Infeasible || !self.flow().is_nearly_feasible(ledger) {
                return Ok(outcome);
            }
            // With limits, prices or depots, shrinking one side would not be enough.
            if !ledger.sizes.is_empty() {
                self.give_way(ledger, costs, limits, control)?;
                match self.solve(&ledger.network(costs, limits), approach, control)? {
                    Outcome::Infeasible => {}
                    outcome => return Ok(outcome),
                }
            }
        }
        Ok(Outcome::Infeasible)
    }

    /// Move each balance within its rounding error so that a plan exists, if that can be done.
    #[cold]
    fn give_way(
        &mut self,
        ledger: &mut Ledger,
        costs: Costs,
        limits: Limits,
        control: &Control,
    ) -> Result<()> {
        let (mut lenient, root) = (ledger.clone(), ledger.balances.len());
        lenient.links.iter_mut().for_each(|link| link.cost = 0.0);
        for node in 0..root {
            let size = ledger.size(node);
            let room = LENIENCE * ledger.scale.noise(size) + ledger.scale.cut_off(size, root);
            lenient.link(node, root, 1.0, room);
            lenient.link(root, node, 1.0, room);
        }
        let net = lenient.network(costs.free(), limits);
        if self.solve(
            &net,
            Approach { first: First::Forest(&[]), ..Approach::quickest(None) },
            control,
        )? == Outcome::Optimal
        {
            for (arc, amount) in self.flow().amounts(&net) {
                if !arc.is_route() && arc.index() >= ledger.links.len() {
                    let (tail, head) = arc.ends();
                    ledger.balances[tail.min(head)] += if tail == root { amount } else { -amount };
                }
            }
        }
        Ok(())
    }

    /// Whether the feasible flow that is held is optimal. It may be so although some Δ is negative;
    /// pivots that move nothing tell.
    pub fn test(&mut self, net: &Network, control: &Control) -> Result<Outcome> {
        self.simplex.run(net, Goal::Unmoved(net.scale.noise(net.gross())), control)
    }

    /// Go from the optimum that is held to that of `forest`, which is optimal too.
    ///
    /// Artificial arcs start cheap, so a plain run may drift over them to another optimum. Priced
    /// beyond optimal potentials they offer no gain, and only pivots that move nothing remain.
    pub fn move_to(&mut self, forest: &[Arc], net: &Network, control: &Control) -> Result<Outcome> {
        let simplex = &mut self.simplex;
        simplex.reset();
        simplex.hints.clone_from(&simplex.tree.potentials);
        simplex.leeway = simplex.tree.largest_potential();
        simplex.tree.plant(net.balances, forest, &[]);
        simplex.run(net, Goal::Optimal, control)
    }

    /// Hold the basis that an earlier solve of the same network ended with.
    pub fn restore(&mut self, basis: &Basis, net: &Network) -> Result<()> {
        self.simplex.reset();
        basis.restore(&mut self.simplex, net)?;
        self.sharpen(Outcome::Unproved);
        Ok(())
    }

    /// Trade the cost of the optimum that is held for a measure of the routes, as `parametric.rs` says.
    pub fn walk(
        &mut self,
        net: &Network,
        measure: &[f64],
        control: &Control,
    ) -> Result<Option<Walk>> {
        self.simplex.walk(net, measure, control)
    }

    /// Hold the flow at a corner of such a walk.
    pub fn retrace(&mut self, net: &Network, walk: &Walk, corner: usize) {
        self.simplex.retrace(net, walk, corner);
        self.start = "parametric";
    }

    /// Whether a solve that was stopped had reached a feasible flow.
    pub fn has_plan(&self) -> bool {
        self.simplex.has_plan()
    }

    /// Make the flow's forest current and its potentials precise, however the solve ended.
    pub fn sharpen(&mut self, outcome: Outcome) {
        if outcome != Outcome::Optimal {
            self.simplex.tree.refresh();
        }
        if !std::mem::take(&mut self.simplex.is_sharp) || outcome != Outcome::Optimal {
            self.simplex.proof.update(&mut self.simplex.tree);
        }
    }

    /// Empty or fill the arcs that are only rounding error away from it. `size(node)` is the quantity
    /// at a node.
    pub fn drop_noise(&mut self, net: &Network, size: impl Fn(usize) -> Amount) {
        if net.scale.is_exact() {
            return;
        }
        let (Simplex { tree, full, .. }, sums, root) =
            (&mut self.simplex, &mut self.sums, net.root());
        sums.clear();
        sums.extend((0..root).map(&size).chain([0]));
        let mut least = None;
        if net.is_limited() || net.routes().is_graph() {
            // What passes through a depot may be bound for any line, so it must not matter to the least.
            let smallest = sums.iter().copied().filter(|&size| size > 0).min();
            least = net.routes().is_graph().then_some(smallest.unwrap_or(UNLIMITED));
            for arc in full.arcs(*net) {
                [arc.tail, arc.head]
                    .into_iter()
                    .for_each(|end| sums[end as usize] += net.room(arc));
            }
        }
        for node in tree.order[1..].iter().rev().map(|&node| node as usize) {
            let (parent, flow, gross) = (tree.parent_of(node), tree.flow[node], sums[node]);
            sums[parent] += gross;
            let (gap, limit) = match tree.room.get(node) {
                Some(&room) if room - flow <= flow => (room - flow, room),
                _ => (flow, 0),
            };
            let line = || match least {
                Some(least) => least,
                None if parent == root => size(node),
                None => size(node).min(size(parent)),
            };
            // Nearly every amount fails the first test, which needs no line.
            if net.scale.is_noise(gap, gross, UNLIMITED) && net.scale.is_noise(gap, gross, line()) {
                tree.flow[node] = limit;
            }
        }
    }

    /// Keep prohibitive costs out of an optimum's potentials, as counted from that of `zero`.
    pub fn shed_dear_arcs(&mut self, net: &Network, zero: usize, control: &Control) -> Result<()> {
        self.simplex.shed_dear_arcs(net, zero, control)
    }

    pub fn stats(&self) -> Stats {
        Stats { start: self.start, pivots: self.simplex.pivots, passes: self.simplex.passes }
    }

    pub fn flow(&self) -> Flow<'_> {
        Flow::new(&self.simplex)
    }
}
