//! The optimal trees of many tiny tableaux at once, each in a lane of the processor's vectors.
//!
//! This is the dual simplex. Each destination starts with its cheapest source, and each source hangs
//! from the root by an artificial arc. A pivot drops the arc whose flow is most wrong, and takes the
//! cheapest that crosses its cut. Each basic arc keeps its cut as a set of bits, so no step follows a
//! pointer or takes a branch, and all lanes keep in step.
//!
//! It is only ever a guess, so single precision will do, and any numbers at all give some tree.

use fearless_simd::{Level, Simd, dispatch, f32x16, mask32x16, prelude::*, u32x16};

use crate::Routes;
use crate::flow::simplex::Branch;
use crate::numeric::simd::{add_where, bits_where};

pub(crate) const LANES: usize = 16;
/// Each line has a bit, and so has the root.
const MOST_LINES: usize = 31;
/// A lane is given up after so many pivots for each line. Few need two.
const MOST_PIVOTS_PER_LINE: usize = 4;
/// Totals are taken to be equal within this share of their sum.
const BALANCED: f64 = 1e-14;
/// A flow is taken to be right within this share of the totals.
const ROUNDING: f32 = 2e-7;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Lanes<T>([T; LANES]);

/// A basic arc. Its ends are bits, and an artificial one has no head.
#[derive(Clone, Copy, Default)]
struct Basic {
    tail: Lanes<u32>,
    head: Lanes<u32>,
    /// The nodes that would stay with its tail if it were cut.
    side: Lanes<u32>,
    flow: Lanes<f32>,
}

#[derive(Default)]
pub(crate) struct Tableaux {
    shape: (usize, usize),
    /// The costs to minimise, with a last column and a last row for the dummy.
    costs: Vec<Lanes<f32>>,
    /// At first that of each line.
    basis: Vec<Basic>,
    potentials: Vec<Lanes<f32>>,
    /// The potentials of the destinations and the root, where an arc may enter them.
    heads: Vec<Lanes<f32>>,
    totals: Lanes<f32>,
    /// For each arc of the basis: its place in the tree's order, its child and its parent, in bytes.
    branches: Vec<Lanes<u32>>,
}

impl Tableaux {
    pub fn suit(routes: Routes) -> bool {
        routes.is_dense() && routes.lines() <= MOST_LINES
    }

    /// Solve up to `LANES` problems, each given as its costs, its supplies and its demands.
    pub fn solve<'a>(
        &mut self,
        Routes { m, n, .. }: Routes,
        sign: f64,
        problems: impl Iterator<Item = [&'a [f64]; 3]>,
    ) {
        self.shape = (m, n);
        self.costs.resize((m + 1) * (n + 1), Lanes([f32::INFINITY; LANES]));
        self.basis.resize(m + n, Basic::default());
        self.potentials.resize(m + n + 1, Lanes::default());
        self.heads.resize(n + 1, Lanes::default());
        self.branches.resize(m + n, Lanes::default());
        // Lanes without a problem have nothing to ship.
        self.basis.iter_mut().for_each(|basic| basic.flow = Lanes::default());
        (0..LANES).zip(problems).for_each(|(lane, problem)| self.take(lane, problem));
        dispatch!(Level::new(), simd => {
            self.start(simd, sign as f32);
            for _ in 0..MOST_PIVOTS_PER_LINE * (m + n) {
                if !self.pivot(simd) {
                    break;
                }
            }
            self.finish(simd);
        });
    }

    /// The tree of one problem, each parent before its children.
    #[inline]
    pub fn tree<'a>(&self, lane: usize, tree: &'a mut [Branch; MOST_LINES + 1]) -> &'a [Branch] {
        for lanes in &self.branches {
            let [place, node, parent, _] = lanes.0[lane].to_le_bytes();
            tree[usize::from(place) & MOST_LINES] = Branch { node, parent };
        }
        &tree[..self.branches.len()]
    }

    #[inline]
    fn take(&mut self, lane: usize, [costs, supply, demand]: [&[f64]; 3]) {
        let (m, n) = self.shape;
        let (have, need): (f64, f64) = (supply.iter().sum(), demand.iter().sum());
        let link =
            |excess: f64| if excess > BALANCED * (have + need) { 0.0 } else { f32::INFINITY };
        let (rows, last) = self.costs.split_at_mut(m * (n + 1));
        for (row, costs) in rows.chunks_exact_mut(n + 1).zip(costs.chunks_exact(n)) {
            row.iter_mut().zip(costs).for_each(|(cell, &cost)| cell.0[lane] = cost as f32);
            row[n].0[lane] = link(have - need);
        }
        last[..n].iter_mut().for_each(|cell| cell.0[lane] = link(need - have));
        let (sources, destinations) = self.basis.split_at_mut(m);
        for (side, quantities) in [(sources, supply), (destinations, demand)] {
            side.iter_mut().zip(quantities).for_each(|(x, &amount)| x.flow.0[lane] = amount as f32);
        }
        self.totals.0[lane] = (have + need) as f32;
    }

    /// The node of a row of the costs: its source, or for the last, the root.
    #[inline(always)]
    fn tail_of(&self, row: usize) -> usize {
        if row < self.shape.0 { row } else { self.basis.len() }
    }

    #[inline(always)]
    fn start<S: Simd>(&mut self, simd: S, sign: f32) {
        let (m, n) = self.shape;
        for cell in &mut self.costs {
            let costs = floats(simd, cell);
            cell.0 = costs
                .simd_lt(f32::INFINITY)
                .select(costs * sign, f32x16::splat(simd, f32::INFINITY))
                .to_array();
        }
        self.potentials.fill(Lanes::default());
        for (i, basic) in self.basis[..m].iter_mut().enumerate() {
            let own = Lanes([1 << i; LANES]);
            (basic.tail, basic.head, basic.side) = (own, Lanes::default(), own);
        }
        for j in 0..n {
            let mut least = f32x16::splat(simd, f32::INFINITY);
            let (mut tail, own) = (u32x16::splat(simd, 1 << (m + n)), 1 << (m + j));
            for i in 0..=m {
                let cost = floats(simd, &self.costs[i * (n + 1) + j]);
                let is_less = cost.simd_lt(least);
                least = is_less.select(cost, least);
                tail = is_less.select(u32x16::splat(simd, 1 << self.tail_of(i)), tail);
            }
            let demand = floats(simd, &self.basis[m + j].flow);
            for (i, basic) in self.basis[..m].iter_mut().enumerate() {
                let (is_its, side) = (tail.simd_eq(1 << i), bits(simd, &basic.side));
                basic.side.0 = (side | bits_where(is_its, u32x16::splat(simd, own))).to_array();
                let flow = floats(simd, &basic.flow);
                basic.flow.0 = add_where(is_its, flow, -demand).to_array();
            }
            let basic = &mut self.basis[m + j];
            (basic.tail.0, basic.head.0, basic.side.0) =
                (tail.to_array(), [own; LANES], [!own; LANES]);
            self.potentials[m + j].0 = least.to_array();
        }
    }

    /// Returns whether any lane had a pivot to make.
    #[inline(always)]
    fn pivot<S: Simd>(&mut self, simd: S) -> bool {
        let (nothing, zero) = (u32x16::splat(simd, 0), f32x16::splat(simd, 0.0));
        // The leaving arc, and the nodes on the side of it that has too much.
        let mut excess = floats(simd, &self.totals) * ROUNDING;
        let (mut leaving, mut senders) = (!nothing, nothing);
        for (k, basic) in self.basis.iter().enumerate() {
            let (flow, side) = (floats(simd, &basic.flow), bits(simd, &basic.side));
            let wrong = bits(simd, &basic.head).simd_eq(0).select(flow.abs(), -flow);
            let is_worse = wrong.simd_gt(excess);
            excess = is_worse.select(wrong, excess);
            leaving = is_worse.select(u32x16::splat(simd, k as u32), leaving);
            senders = is_worse.select(flow.simd_lt(0.0).select(!side, side), senders);
        }
        if senders.simd_eq(0).all_true() {
            return false;
        }
        let (reduced, ends) = self.cheapest_across(simd, senders);
        let (tail, head, moves) = (ends & senders, ends & !senders, ends.simd_ne(0));
        let (leaving, shift) = (moves.select(leaving, !nothing), moves.select(reduced, zero));
        for (node, lanes) in self.potentials.iter_mut().enumerate() {
            let potential = floats(simd, lanes);
            lanes.0 = add_where(senders.has(1 << node), potential, -shift).to_array();
        }
        for (k, basic) in self.basis.iter_mut().enumerate() {
            let (flow, side) = (floats(simd, &basic.flow), bits(simd, &basic.side));
            let [own_tail, own_head] = [bits(simd, &basic.tail), bits(simd, &basic.head)];
            let (has_tail, has_head) = (side.has(tail), side.has(head));
            // On the loop, the part beyond the leaving arc changes sides.
            let (is_on_loop, leaves) = (has_tail ^ has_head, leaving.simd_eq(k as u32));
            let beyond = senders.has(own_tail).select(!senders, senders);
            let flow = is_on_loop.select(has_tail.select(flow - excess, flow + excess), flow);
            basic.flow.0 = leaves.select(excess, flow).to_array();
            basic.side.0 =
                leaves.select(senders, is_on_loop.select(side ^ beyond, side)).to_array();
            basic.tail.0 = leaves.select(tail, own_tail).to_array();
            basic.head.0 = leaves.select(head, own_head).to_array();
        }
        moves.any_true()
    }

    /// The least reduced cost of an arc from some nodes to the others, and its ends, or else no bits.
    #[inline(always)]
    fn cheapest_across<S: Simd>(&mut self, simd: S, senders: u32x16<S>) -> (f32x16<S>, u32x16<S>) {
        let ((m, n), closed) = (self.shape, f32x16::splat(simd, f32::INFINITY));
        for (j, (lanes, own)) in self.heads.iter_mut().zip(&self.potentials[m..]).enumerate() {
            lanes.0 = senders.has(1 << (m + j)).select(-closed, floats(simd, own)).to_array();
        }
        let (mut least, mut ends) = (closed, u32x16::splat(simd, 0));
        for (i, row) in self.costs.chunks_exact(n + 1).enumerate() {
            let (mut best, mut head, mut next) = (closed, ends, u32x16::splat(simd, 1 << m));
            for (cost, potential) in row.iter().zip(&self.heads) {
                let value = floats(simd, cost) - floats(simd, potential);
                let is_less = value.simd_lt(best);
                (best, head) = (is_less.select(value, best), is_less.select(next, head));
                next += next;
            }
            let tail = 1 << self.tail_of(i);
            let reduced = best + floats(simd, &self.potentials[self.tail_of(i)]);
            let is_less = reduced.simd_lt(least) & senders.has(tail);
            (least, ends) = (is_less.select(reduced, least), is_less.select(head | tail, ends));
        }
        (least, ends)
    }

    /// Turn the cuts into branches. A set is a greater number than any part of it, so in the order
    /// of the sets below them, parents come first.
    #[inline(always)]
    fn finish<S: Simd>(&mut self, simd: S) {
        let root: u32 = 1 << self.basis.len();
        for basic in &mut self.basis {
            let side = bits(simd, &basic.side);
            basic.side.0 = (side.has(root).select(!side, side) & (root - 1)).to_array();
        }
        for (basic, branch) in self.basis.iter().zip(&mut self.branches) {
            let (below, mut place) = (bits(simd, &basic.side), u32x16::splat(simd, 0));
            for other in &self.basis {
                place = bits(simd, &other.side).simd_gt(below).select(place + 1, place);
            }
            let ends = bits(simd, &basic.tail) | bits(simd, &basic.head);
            let (node, parent) =
                (((ends & below) - 1).count_ones(), ((ends & !below) - 1).count_ones());
            branch.0 = (place | node << 8 | parent << 16).to_array();
        }
    }
}

trait Set<S: Simd> {
    fn has(self, bit: impl SimdInto<u32x16<S>, S>) -> mask32x16<S>;
}

impl<S: Simd> Set<S> for u32x16<S> {
    #[inline(always)]
    fn has(self, bit: impl SimdInto<u32x16<S>, S>) -> mask32x16<S> {
        (self & bit.simd_into(self.simd)).simd_ne(0)
    }
}

#[inline(always)]
fn floats<S: Simd>(simd: S, lanes: &Lanes<f32>) -> f32x16<S> {
    f32x16::load_array_ref(simd, &lanes.0)
}

#[inline(always)]
fn bits<S: Simd>(simd: S, lanes: &Lanes<u32>) -> u32x16<S> {
    u32x16::load_array_ref(simd, &lanes.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flow::simplex::Simplex;
    use crate::flow::{Costs, Network, link_dummy};
    use crate::numeric::amounts::{Amount, Scale};

    #[test]
    fn the_proof_accepts_nearly_every_guess_and_none_for_the_other_sense() {
        let mut random = fastrand::Rng::with_seed(4);
        for (m, n) in [(3, 4), (7, 2), (10, 10), (15, 16)] {
            let (routes, mut accepted) = (Routes::dense(m, n).unwrap(), [0, 0]);
            let problems: [[Vec<f64>; 3]; LANES] = std::array::from_fn(|_| {
                [m * n, m, n].map(|len| (0..len).map(|_| random.u16(1..).into()).collect())
            });
            let (mut tableaux, mut tree) = (Tableaux::default(), Default::default());
            tableaux.solve(routes, 1.0, problems.iter().map(|x| x.each_ref().map(|x| &x[..])));
            for (lane, [costs, supply, demand]) in problems.iter().enumerate() {
                let signed = supply.iter().copied().chain(demand.iter().map(|x| -x));
                let balances: Vec<Amount> = signed.map(|x| x as Amount).collect();
                let (mut links, scale) = (Vec::new(), Scale::default());
                link_dummy(&mut links, routes, 0, balances.iter().sum());
                for (count, sign) in accepted.iter_mut().zip([1.0, -1.0]) {
                    let net =
                        Network::new(Costs::new(routes, sign, costs), &links, &balances, &scale);
                    *count +=
                        usize::from(Simplex::default().adopt(tableaux.tree(lane, &mut tree), &net));
                }
            }
            assert!(accepted[0] >= LANES - 1 && accepted[1] == 0, "{m}x{n}: {accepted:?}");
        }
    }
}
