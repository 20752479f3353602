//! Matrix scaling on the whole of a small tableau, where no shortlist is needed.
//!
//! Hardly anything here branches on the data. In a small problem mispredicted branches are most of
//! a pivot's time, so this buys a nearly optimal tree for the price of a few pivots.

use fearless_simd::{Level, Simd, dispatch, f32x8, i32x8, prelude::*};

use super::scaling::{load, rescaled};
use crate::Routes;
use crate::flow::{Arc, Network};
use crate::numeric::amounts::to_float;
use crate::runtime::memory::refill;

const LANES: usize = 8;
type Lanes<T = f32> = [T; LANES];

/// The low bits of a weight that hold a line's index.
const INDEX: i32 = 0x7ff;
/// At first, a reduced cost of this part of a typical one halves a cell's weight.
const BLUR: f32 = 0.07;
/// The estimated share of its limit that a cell must carry to be in the basis, or in the pool.
const BASIC_SHARE: f32 = 0.01;
const PLAUSIBLE_SHARE: f32 = 1e-6;

/// The cells for which this is the quickest start.
const CELLS: std::ops::RangeInclusive<usize> = 64..=50_000;
/// With more cheapest cells than this for each line, any greedy plan will do.
const MOST_TIES: usize = 8;
/// A side of the tableau gains a stage each time that it doubles from this length, a fraction.
const SIDE_PER_STAGE: (usize, usize) = (16, 3);
/// Past so many stages, single precision has nothing more to tell.
const MOST_SHARP_STAGES: u32 = 5;
/// Up to so many more blurred stages go first, with so many rounds. They converge fast.
const BLURRED_STAGES: u32 = 3;
const BLURRED_ROUNDS: u32 = 4;
/// A sharp stage has this many rounds, and one more for every two such stages.
const ROUNDS: u32 = 7;

/// How long to scale. Each stage halves the blur.
struct Schedule {
    blurred: u32,
    stages: u32,
    rounds: u32,
}

impl Schedule {
    /// The more cells, the closer together the cheapest ones are. Where it repays the stages, begin
    /// more blurred too: the best plan for smooth costs uses cells that look dear at first.
    fn new(cells: usize) -> Self {
        let lengths = cells.isqrt() * SIDE_PER_STAGE.1 / SIDE_PER_STAGE.0;
        let sharp = (lengths.max(1).ilog2() + 1).min(MOST_SHARP_STAGES);
        let blurred = BLURRED_STAGES.min(sharp - 1);
        Self { blurred, stages: blurred + sharp, rounds: ROUNDS + sharp / 2 }
    }
}

/// The rows or the columns of the balanced tableau, in groups of eight lines.
#[derive(Default)]
struct Side {
    /// Each line's node; the last may be the dummy.
    nodes: Vec<u32>,
    masses: Vec<Lanes>,
    /// A cell's flow is its weight times the factors of its two lines.
    factors: Vec<Lanes>,
    /// For each group in turn, its weights towards each line of the other side.
    weights: Vec<Lanes>,
    /// While spanning: a line's best weight into the tree, with that cell's other line in the low
    /// bits; and a mask that is zero once it has joined.
    best: Vec<Lanes<i32>>,
    outside: Vec<Lanes<i32>>,
}

#[derive(Default)]
pub(super) struct DenseScaling {
    sides: [Side; 2],
    /// The reduced costs, row by row, each padded with closed cells to whole groups.
    gaps: Vec<f32>,
}

impl DenseScaling {
    /// Whether this beats a greedy plan, which is quicker below, and a shortlist, quicker above.
    pub fn suits(routes: &Routes) -> bool {
        let Routes { m, n, .. } = *routes;
        routes.is_dense() && m.min(n) > 1 && CELLS.contains(&(m * n)) && m.max(n) < INDEX as usize
    }

    /// Fill `forest` with the likeliest cells and `pool` with the plausible routes. `hints` are the
    /// columns' least costs. Returns false if so many cells tie for cheapest that any greedy
    /// plan will do.
    pub fn run(
        &mut self,
        net: &Network,
        hints: &[f64],
        forest: &mut Vec<Arc>,
        pool: &mut Vec<Arc>,
    ) -> bool {
        let Schedule { blurred, stages, rounds } = Schedule::new(net.costs.count());
        dispatch!(Level::new(), simd => {
            self.reduce(simd, net, hints);
            if !self.weigh(simd, BLUR * (1 << blurred) as f32) {
                return false;
            }
            let [rows, columns] = &mut self.sides;
            for stage in 1..=stages {
                rows.factors.clone_from(&rows.masses);
                columns.factors.clone_from(&columns.masses);
                let rounds = if stage <= blurred { BLURRED_ROUNDS } else { rounds };
                for round in 1..=rounds {
                    rows.balance(simd, columns, 1 < round && round < rounds);
                    columns.balance(simd, rows, 1 < round && round < rounds);
                }
                rows.absorb(simd, columns, stage == stages);
                columns.absorb(simd, rows, stage == stages);
            }
            self.span(simd, net, forest);
            self.shortlist(simd, net, pool);
            true
        })
    }

    /// Lay out the tableau, and take each column's least cost and then each row's from it.
    #[inline(always)]
    fn reduce<S: Simd>(&mut self, simd: S, net: &Network, hints: &[f64]) {
        let (Routes { m, n, .. }, root) = (net.routes(), net.root());
        let surplus = net.surplus();
        let [rows, columns] = &mut self.sides;
        let unit = root as f64 / to_float(net.gross().max(1));
        let mass = |node: usize| {
            (to_float(net.balances.get(node).unwrap_or(&surplus).abs()) * unit) as f32
        };
        rows.reset((0..m).chain((surplus < 0).then_some(root)), n + usize::from(surplus > 0), mass);
        columns.reset((m..root).chain((surplus > 0).then_some(root)), rows.nodes.len(), mass);
        let stride = columns.masses.len() * LANES;
        refill(&mut self.gaps, rows.nodes.len() * stride, f32::INFINITY);
        for (i, gaps) in self.gaps.chunks_exact_mut(stride).enumerate() {
            if i < m {
                net.costs.matrix_row(i).fill(gaps, hints);
            } else {
                gaps.iter_mut()
                    .zip(&hints[m..root])
                    .for_each(|(gap, &hint)| *gap = -hint.min(1e30) as f32);
            }
            // The dummy column's costs may be any constant, and this one suits it.
            if surplus > 0 {
                gaps[n] = 0.0;
            }
            let (groups, mut least) = (gaps.as_chunks_mut().0, f32x8::splat(simd, f32::MAX));
            for group in groups.iter() {
                least = load(simd, group).min(least);
            }
            let least = least.reduce_min();
            for group in groups {
                *group = (load(simd, group) - least).to_array();
            }
        }
    }

    /// Turn the reduced costs into weights, unless too many are zero.
    #[inline(always)]
    fn weigh<S: Simd>(&mut self, simd: S, blur: f32) -> bool {
        // The mean of the bits is a geometric mean, which a few prohibitive costs do not swamp.
        let (groups, zero) = (self.gaps.as_chunks().0, i32x8::splat(simd, 0));
        let (mut sums, mut counts, mut ties) = (zero, zero, zero);
        for group in groups {
            let gaps = load(simd, group);
            let counted = gaps.simd_gt(0.0) & gaps.simd_lt(f32::INFINITY);
            sums += counted.select(gaps.bitcast::<i32x8<S>>() >> 20, zero);
            counts += counted.select(zero + 1, zero);
            ties += gaps.simd_eq(0.0).select(zero + 1, zero);
        }
        let [rows, columns] = &mut self.sides;
        let (height, width) = (rows.nodes.len(), columns.nodes.len());
        if counts.reduce_sum() == 0 || ties.reduce_sum() as usize > MOST_TIES * (height + width) {
            return false;
        }
        let bits = sums.reduce_sum() / counts.reduce_sum();
        let sharpness = -(blur * f32::from_bits((bits as u32) << 20)).recip();
        for (i, row) in groups.chunks_exact(columns.masses.len()).enumerate() {
            let transposed = rows.weights[i / LANES * width..][..width].chunks_mut(LANES);
            for (group, (gaps, transposed)) in row.iter().zip(transposed).enumerate() {
                let gaps = load(simd, gaps);
                let weights = gaps
                    .simd_lt(f32::INFINITY)
                    .select(exp2(gaps * sharpness), f32x8::splat(simd, 0.0))
                    .to_array();
                columns.weights[group * height + i] = weights;
                transposed
                    .iter_mut()
                    .zip(weights)
                    .for_each(|(lanes, weight)| lanes[i % LANES] = weight);
            }
        }
        true
    }

    /// The spanning forest with the greatest estimated flows (Prim's method).
    #[inline(always)]
    fn span<S: Simd>(&mut self, simd: S, net: &Network, forest: &mut Vec<Arc>) {
        let enough = BASIC_SHARE.to_bits() as i32;
        let (mut side, mut line) = (0, 0);
        for _ in 1..self.sides[0].nodes.len() + self.sides[1].nodes.len() {
            let count = self.sides[side].nodes.len();
            self.sides[side].outside.as_flattened_mut()[line] = 0;
            self.sides[1 - side].meet(simd, line, count);
            let (row, column) = (self.sides[0].nearest(simd), self.sides[1].nearest(simd));
            (side, line) = (usize::from(column > row), (row.max(column) & INDEX) as usize);
            let best = self.sides[side].best.as_flattened()[line];
            let ends =
                [self.sides[side].nodes[line], self.sides[1 - side].nodes[(best & INDEX) as usize]];
            let (tail, head) = (ends[side] as usize, ends[1 - side] as usize);
            if best > enough {
                let is_link = tail.max(head) == net.root();
                forest.extend(if is_link {
                    net.dummy_link(tail.min(head))
                } else {
                    Some(net.costs.matrix_row(tail).arc(head - net.routes().m))
                        .filter(|x| x.cost.is_finite())
                });
            }
        }
    }

    #[inline(always)]
    fn shortlist<S: Simd>(&self, simd: S, net: &Network, pool: &mut Vec<Arc>) {
        let (Routes { m, n, .. }, height) = (net.routes(), self.sides[0].nodes.len());
        for (block, weights) in self.sides[1].weights.chunks(LANES * height).enumerate() {
            for i in 0..m {
                let (row, mut hits) = (net.costs.matrix_row(i), 0);
                for (group, weights) in weights.chunks_exact(height).enumerate() {
                    hits |= load(simd, &weights[i]).simd_gt(PLAUSIBLE_SHARE).to_bitmask()
                        << (group * LANES);
                }
                while hits != 0 {
                    let j = block * LANES * LANES + hits.trailing_zeros() as usize;
                    pool.extend((j < n).then(|| row.arc(j)).filter(|arc| arc.cost.is_finite()));
                    hits &= hits - 1;
                }
            }
        }
    }
}

impl Side {
    #[inline(always)]
    fn reset(
        &mut self,
        nodes: impl Iterator<Item = usize>,
        others: usize,
        mass: impl Fn(usize) -> f32,
    ) {
        self.nodes.clear();
        self.nodes.extend(nodes.map(|node| node as u32));
        let groups = self.nodes.len().div_ceil(LANES);
        refill(&mut self.masses, groups, [1.0; LANES]);
        refill(&mut self.weights, groups * others, [0.0; LANES]);
        refill(&mut self.best, groups, [INDEX + 1; LANES]);
        refill(&mut self.outside, groups, [0; LANES]);
        for (line, &node) in self.nodes.iter().enumerate() {
            self.masses.as_flattened_mut()[line] = mass(node as usize).max(1e-6);
            self.outside.as_flattened_mut()[line] = -1;
        }
    }

    /// Scale these lines so that their flows add up to their masses.
    #[inline(always)]
    fn balance<S: Simd>(&mut self, simd: S, other: &Side, overshoot: bool) {
        let count = other.nodes.len();
        let theirs = other.factors.as_flattened()[..count].as_chunks::<2>();
        for (group, (factors, masses)) in self.factors.iter_mut().zip(&self.masses).enumerate() {
            let weights = self.weights[group * count..][..count].as_chunks::<2>();
            // Two sums, so that an addition need not wait for the one before.
            let [mut even, mut odd] = [f32x8::splat(simd, 0.0); 2];
            for (weights, factors) in weights.0.iter().zip(theirs.0) {
                even += load(simd, &weights[0]) * factors[0];
                odd += load(simd, &weights[1]) * factors[1];
            }
            if let ([weights], [factor]) = (weights.1, theirs.1) {
                even += load(simd, weights) * *factor;
            }
            *factors =
                rescaled(load(simd, factors), load(simd, masses), even + odd, overshoot).to_array();
        }
    }

    /// Take the factors into the weights. Then square those, which halves the blur, or at the end
    /// make each the share of what its cell could carry.
    #[inline(always)]
    fn absorb<S: Simd>(&mut self, simd: S, other: &Side, is_last: bool) {
        let count = other.nodes.len();
        for (group, (factors, masses)) in self.factors.iter().zip(&self.masses).enumerate() {
            let masses = load(simd, masses);
            let own = load(simd, factors) / masses;
            let theirs = other.factors.as_flattened().iter().zip(other.masses.as_flattened());
            for (weights, (factor, &mass)) in
                self.weights[group * count..][..count].iter_mut().zip(theirs)
            {
                let old = load(simd, weights);
                let scaled = (old * own * (factor / mass)).max(1e-9).min(1e6);
                let new = scaled * if is_last { masses.max(mass) } else { scaled };
                *weights = old.simd_gt(0.0).select(new, f32x8::splat(simd, 0.0)).to_array();
            }
        }
    }

    /// Note the cells towards one of the other side's `count` lines, which has joined the tree.
    #[inline(always)]
    fn meet<S: Simd>(&mut self, simd: S, line: usize, count: usize) {
        for (group, best) in self.best.iter_mut().enumerate() {
            let offers = load(simd, &self.weights[group * count + line]).bitcast::<i32x8<S>>();
            *best =
                (offers & !INDEX | line as i32).max(i32x8::load_array_ref(simd, best)).to_array();
        }
    }

    /// The best weight of any line outside the tree, with that line in its low bits; or zero.
    #[inline(always)]
    fn nearest<S: Simd>(&self, simd: S) -> i32 {
        let (mut most, mut lines) =
            (i32x8::splat(simd, 0), i32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]));
        for (best, outside) in self.best.iter().zip(&self.outside) {
            most = most.max(
                (i32x8::load_array_ref(simd, best) & !INDEX | lines)
                    & i32x8::load_array_ref(simd, outside),
            );
            lines += LANES as i32;
        }
        most.reduce_max()
    }
}

/// Two to powers that are not positive, to three digits, and no less than 2^-30.
#[inline(always)]
fn exp2<S: Simd>(powers: f32x8<S>) -> f32x8<S> {
    // Adding this leaves the nearest integer in the low bits.
    const ROUND: f32 = 12_582_912.0;
    let powers = powers.max(-30.0);
    let whole = powers + ROUND;
    let x = powers - (whole - ROUND);
    let near_one = ((x * 0.055 + 0.2422) * x + 0.6934) * x + 1.0;
    (near_one.bitcast::<i32x8<S>>() + (whole.bitcast::<i32x8<S>>() << 23)).bitcast()
}
