//! Passes over the routes between points, by a search that looks at few of them.

use std::ops::Range;

use super::best::Best;
use super::pricing::{Block, Pricing};
use super::proof::Proof;
use super::tree::Tree;
use super::{Simplex, tolerance};
use crate::flow::{Arc, Network};
use crate::numeric::amounts::to_float;
use crate::runtime::memory::make_room;
use crate::{Control, Result};

/// Sources are searched so many at a time, which a matrix product needs to run at its best.
const BATCH: usize = 96;
/// A pass is cut into at least so many batches, for the threads to share.
const LEAST_BATCHES: usize = 8;

/// A gain is put down to the rounding of the distances if it is within the doubt of the potentials,
/// and is less than this share of what the average unit costs. Otherwise points on a line would
/// make the simplex chase that rounding through all m×n routes.
const NEGLIGIBLE: f64 = 1.0 / (1u64 << 37) as f64;

/// One batch of sources, in one layer.
struct Batch<'a> {
    net: &'a Network<'a>,
    layer: usize,
    sources: Range<usize>,
}

impl Batch<'_> {
    fn tail(&self, i: usize) -> usize {
        self.layer * self.net.routes().nodes() + i
    }

    fn arc(&self, i: usize, j: usize, cost: f64) -> Arc {
        Arc::route(self.tail(i), self.tail(self.net.routes().m + j), j, cost)
    }
}

/// What a batch may call to visit its routes below each source's limit.
type Visit<'a> = &'a mut dyn FnMut(usize, usize, f64, f64) -> f64;

impl Pricing {
    fn pass_nearby(
        &mut self,
        (net, potentials): (&Network, &[f64]),
        (control, pivots): (&Control, u64),
        price: impl Fn(&Batch, &dyn Fn(&mut [f64], Visit), &mut Block) + Sync,
    ) -> Result<()> {
        let (m, costs) = (net.routes().m, net.costs);
        let searches: Vec<_> =
            (0..costs.layers).filter_map(|k| costs.search(k, potentials)).collect();
        self.surveys.clear();
        let surveys: Vec<_> = searches.iter().map(|search| search.survey()).collect();
        let size = m.div_ceil(LEAST_BATCHES).min(BATCH);
        let per_layer = m.div_ceil(size);
        let ranges = (0..costs.layers * per_layer).map(|k| {
            let (first, i) = (k / per_layer * m, k % per_layer * size);
            first + i..first + m.min(i + size)
        });
        self.fill_blocks(ranges, (control, costs.effort(), pivots), |rows, block| {
            let layer = rows.start / m;
            let sources = rows.start - layer * m..rows.end - layer * m;
            let search = |limits: &mut [f64], visit: Visit| {
                searches[layer].each_below(&surveys[layer], (sources.clone(), limits), visit);
            };
            price(&Batch { net, layer, sources: sources.clone() }, &search, block);
        })?;
        self.surveys = surveys;
        Ok(())
    }

    /// As `shortlist`.
    pub(super) fn shortlist_nearby(
        &mut self,
        net: &Network,
        potentials: &[f64],
        keep: usize,
        control: (&Control, u64),
    ) -> Result<()> {
        self.pass_nearby((net, potentials), control, |batch, search, block| {
            let Range { start, end } = batch.sources;
            let mut lists: Vec<_> = (start..end).map(|_| Vec::with_capacity(keep)).collect();
            let mut bests: Vec<_> =
                lists.iter_mut().map(|x| Best::new(x, keep, f64::INFINITY)).collect();
            search(&mut vec![f64::INFINITY; end - start], &mut |i, j, cost, value| {
                bests[i - start].offer(batch.arc(i, j, cost), value)
            });
            for kept in bests.into_iter().map(Best::finish) {
                let least = kept.iter().fold(f64::INFINITY, |least, offer| least.min(offer.0));
                block.found.extend(kept.iter().map(|&(value, arc)| (value - least, arc)));
            }
        })
    }

    /// As `negative`, for the routes.
    pub(super) fn negative_nearby(
        &mut self,
        net: &Network,
        (tree, proof): (&Tree, &Proof),
        keep: usize,
        control: (&Control, u64),
    ) -> Result<()> {
        let (heads, negligible) = (Heads::new(net, tree, proof)?, negligible_gain(tree));
        let (potentials, widest_doubt, blur) = (&tree.potentials[..], heads.doubt, heads.blur);
        self.pass_nearby((net, &heads.potentials), control, |batch, search, block| {
            let Range { start, end } = batch.sources;
            let doubt = |i: usize| proof.doubt(batch.tail(i)) + widest_doubt;
            let (mut lists, mut tied) = (vec![Vec::new(); end - start], vec![false; end - start]);
            let mut bests: Vec<_> = (lists.iter_mut().zip(start..))
                .map(|(list, i)| Best::new(list, keep, -negligible.min(doubt(i))))
                .collect();
            // Until a row has one tie, the search looks for that too.
            let mut limits: Vec<_> =
                (start..end).map(|i| doubt(i) - potentials[batch.tail(i)]).collect();
            search(&mut limits, &mut |i, j, cost, _| {
                let (arc, own) = (batch.arc(i, j, cost), potentials[batch.tail(i)]);
                let (best, tied) = (&mut bests[i - start], &mut tied[i - start]);
                if !tree.holds(arc) {
                    let (tail, head) = arc.ends();
                    let plain = cost - potentials[head] + own;
                    let is_clear = plain < -(proof.doubt(tail) + proof.doubt(head));
                    let reduced = if is_clear { plain } else { proof.reduced_cost(tree, arc) };
                    if reduced < best.limit && reduced < -tolerance(cost) {
                        best.offer(arc, reduced);
                    }
                    *tied = true;
                }
                (if *tied { best.limit + blur + proof.blur(batch.tail(i)) } else { doubt(i) }) - own
            });
            bests.into_iter().for_each(|best| block.found.extend(&*best.finish()));
            let first = batch.layer * net.routes().m;
            block.tied.extend((start..end).filter(|i| tied[i - start]).map(|i| (first + i) as u32));
        })?;
        self.heads = heads;
        Ok(())
    }
}

/// The potentials that a search for gains goes by, and what it must allow for any route's head.
#[derive(Default)]
pub(super) struct Heads {
    /// One that is far beyond the others is raised by its own allowance, which would swamp theirs.
    potentials: Vec<f64>,
    doubt: f64,
    blur: f64,
}

impl Heads {
    fn new(net: &Network, tree: &Tree, proof: &Proof) -> Result<Self> {
        let (routes, usual, mut heads) = (net.routes(), tree.usual_potential(), Self::default());
        make_room(&mut heads.potentials, tree.potentials.len())?;
        heads.potentials.extend(&tree.potentials);
        let nodes = |layer: usize| layer * routes.nodes() + routes.m..(layer + 1) * routes.nodes();
        let nodes = (0..net.costs.layers).flat_map(nodes);
        let is_beyond = |&node: &usize| tree.potentials[node].abs() > usual;
        // A head that is raised by its whole doubt may be looked at from every source.
        let are_few = nodes.clone().filter(is_beyond).count() <= routes.n.isqrt();
        for node in nodes {
            if is_beyond(&node) && are_few {
                heads.potentials[node] = proof.raised[node];
                continue;
            }
            heads.doubt = heads.doubt.max(proof.doubt(node));
            if is_beyond(&node) {
                heads.potentials[node] += 2.0 * proof.blur(node);
            } else {
                heads.blur = heads.blur.max(proof.blur(node));
            }
        }
        Ok(heads)
    }
}

/// It is so small that even a loop through every node gains less than 1 by it, so costs that are
/// whole numbers are solved exactly.
fn negligible_gain(tree: &Tree) -> f64 {
    let (mut cost, mut amount) = (0.0, f64::MIN_POSITIVE);
    for node in (0..tree.root()).filter(|&x| !tree.artificial[x] && tree.arc(x).is_route()) {
        cost += to_float(tree.flow[node]) * tree.step[node].abs();
        amount += to_float(tree.flow[node]);
    }
    (NEGLIGIBLE * cost / amount).min(0.25 / tree.root() as f64)
}

impl Simplex {
    /// Straight after the proof of an optimum between points: the first route of a row that may tie
    /// and is wanted.
    pub fn find_nearby(
        &self,
        net: &Network,
        row: usize,
        is_wanted: impl Fn(Arc) -> bool,
    ) -> Option<Arc> {
        let (layer, i) = (row / net.routes().m, row % net.routes().m);
        let (batch, mut found) = (Batch { net, layer, sources: i..i + 1 }, None);
        let (heads, tail) = (&self.pricing.heads, batch.tail(i));
        let limit = self.proof.doubt(tail) + heads.doubt - self.tree.potentials[tail];
        let search = net.costs.search(layer, &heads.potentials)?;
        search.each_below(
            &self.pricing.surveys[layer],
            (i..i + 1, &mut [limit]),
            &mut |i, j, cost, _| {
                found = Some(batch.arc(i, j, cost)).filter(|&arc| is_wanted(arc));
                if found.is_some() { f64::NEG_INFINITY } else { limit }
            },
        );
        found
    }
}
