//! A blurred optimum of the shortlist, by matrix scaling (Sinkhorn's iteration).
//!
//! It says which arcs will carry flow and what the potentials will be, at a small part of the cost
//! of the pivots that it saves. It is only ever a guess, so single precision will do.

use fearless_simd::{Level, Simd, dispatch, f32x8, prelude::*};

use crate::flow::{Arc, Network};
use crate::numeric::amounts::to_float;
use crate::runtime::memory::refill;
use crate::{Control, Result};

/// Four of one node's arcs. A fixed length spares the loop a mispredicted branch for each node.
#[derive(Clone, Copy, Default)]
struct Chunk {
    node: u32,
    others: [u32; 4],
    weights: [f32; 4],
}

#[derive(Default)]
pub(super) struct Scaling {
    /// The arcs by tail, and again by head.
    sides: [Vec<Chunk>; 2],
    /// Each node's quantity, as a multiple of the mean.
    masses: Vec<f32>,
    /// An arc's flow is its weight times the factors of its ends. The length is a power of two.
    factors: Vec<f32>,
    sums: Vec<f32>,
    slots: Vec<usize>,
}

/// Each stage halves the blur, and scales both sides this many times.
const STAGES: usize = 3;
const ROUNDS: usize = 12;
/// No product of a weight and factors in this range overflows or turns subnormal.
const RANGE: (f32, f32) = (1e-12, 1e12);
/// The natural logarithm of that range.
const MOST_EXPONENT: f32 = 27.0;

/// The next factors of some nodes, given the sums of their weights times their other factors.
#[inline(always)]
pub(super) fn rescaled<S: Simd>(
    factors: f32x8<S>,
    masses: f32x8<S>,
    sums: f32x8<S>,
    overshoot: bool,
) -> f32x8<S> {
    let mut next = masses / sums;
    if overshoot {
        // Going 1.75 times as far as needed converges several times as fast.
        next *= (masses / (sums * factors)).max(0.5).min(2.0) * 0.75 + 0.25;
    }
    sums.simd_gt(0.0).select(next, factors).max(RANGE.0).min(RANGE.1)
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, lanes: &[f32; 8]) -> f32x8<S> {
    f32x8::load_array_ref(simd, lanes)
}

fn weight_of(arc: &Arc, hints: &[f64], blur: f64) -> f32 {
    ((-arc.reduced(hints) / blur) as f32).clamp(-MOST_EXPONENT, MOST_EXPONENT).exp()
}

impl Scaling {
    /// Improve `hints`, and give each arc its estimated flow as a share of what it could carry.
    /// `blur` is the difference in reduced cost that the first stage can tell apart.
    pub fn run(
        &mut self,
        arcs: &mut [(f32, Arc)],
        net: &Network,
        hints: &mut [f64],
        mut blur: f64,
        control: &Control,
    ) -> Result<()> {
        let (root, balances) = (net.root(), net.balances);
        let surplus = net.surplus();
        let mean = to_float(net.gross()) / root as f64;
        self.masses.clear();
        let masses = balances.iter().chain([&surplus]).map(|b| to_float(b.abs()) / mean);
        self.masses.extend(masses.map(|mass| (mass as f32).max(1e-6)));
        self.masses.resize((root + 1).next_multiple_of(8), 1.0);
        for (weight, arc) in arcs.iter_mut() {
            *weight = weight_of(arc, hints, blur);
        }
        self.pack(arcs, 0, |arc| (arc.tail, arc.head));
        self.pack(arcs, 1, |arc| (arc.head, arc.tail));
        refill(&mut self.sums, self.masses.len(), 0.0);
        for stage in 0..STAGES {
            self.factors.clone_from(&self.masses);
            self.factors.resize(self.masses.len().next_power_of_two(), 0.0);
            for round in 0..ROUNDS {
                let overshoot = round > 0 && round + 1 < ROUNDS;
                for side in 0..2 {
                    dispatch!(Level::new(), simd => self.balance(simd, side, overshoot));
                }
                control.spend(2 * arcs.len(), 0)?;
            }
            for (node, hint) in hints.iter_mut().enumerate() {
                self.factors[node] /= self.masses[node];
                let gives = if node == root { surplus < 0 } else { net.routes().is_source(node) };
                *hint += blur * f64::from(self.factors[node].ln()) * if gives { -1.0 } else { 1.0 };
            }
            if stage + 1 < STAGES {
                self.sharpen();
                blur *= 0.5;
            }
        }
        for (share, arc) in arcs {
            let (tail, head) = arc.ends();
            let weight = weight_of(arc, hints, blur);
            *share = weight * self.masses[tail].max(self.masses[head]);
        }
        let origin = hints[root];
        hints.iter_mut().for_each(|hint| *hint -= origin);
        Ok(())
    }

    /// Sort the arcs into chunks. `ends` gives an arc's end on this side, and then its other.
    fn pack(&mut self, arcs: &[(f32, Arc)], side: usize, ends: impl Fn(&Arc) -> (u32, u32)) {
        refill(&mut self.slots, self.masses.len(), 0);
        arcs.iter().for_each(|(_, arc)| self.slots[ends(arc).0 as usize] += 1);
        let chunks = &mut self.sides[side];
        chunks.clear();
        for (slot, node) in self.slots.iter_mut().zip(0..) {
            let count = std::mem::replace(slot, 4 * chunks.len()).div_ceil(4);
            chunks.extend(std::iter::repeat_n(Chunk { node, ..Chunk::default() }, count));
        }
        for (weight, arc) in arcs {
            let (node, other) = ends(arc);
            let slot = &mut self.slots[node as usize];
            let chunk = &mut chunks[*slot / 4];
            (chunk.others[*slot % 4], chunk.weights[*slot % 4]) = (other, *weight);
            *slot += 1;
        }
    }

    /// Scale the nodes of one side so that their flows add up to their masses.
    #[inline(always)]
    fn balance<S: Simd>(&mut self, simd: S, side: usize, overshoot: bool) {
        let Some(mask) = self.factors.len().checked_sub(1) else { return };
        let factors = &self.factors[..=mask];
        for chunk in &self.sides[side] {
            let term = |k: usize| chunk.weights[k] * factors[chunk.others[k] as usize & mask];
            self.sums[chunk.node as usize] += (term(0) + term(1)) + (term(2) + term(3));
        }
        let (factors, sums) = (self.factors.as_chunks_mut().0, self.sums.as_chunks_mut().0);
        for ((factors, sums), masses) in factors.iter_mut().zip(sums).zip(self.masses.as_chunks().0)
        {
            let sums = std::mem::take(sums);
            *factors =
                rescaled(load(simd, factors), load(simd, masses), load(simd, &sums), overshoot)
                    .to_array();
        }
    }

    /// Halve the blur: take the factors into the weights, and square those.
    fn sharpen(&mut self) {
        for chunk in self.sides.iter_mut().flatten() {
            let own = self.factors[chunk.node as usize];
            for (weight, &other) in chunk.weights.iter_mut().zip(&chunk.others) {
                let scaled = (*weight * own * self.factors[other as usize]).clamp(1e-6, 1e6);
                *weight = if *weight > 0.0 { scaled * scaled } else { 0.0 };
            }
        }
    }
}
