//! The usual starts for a tableau: a shortlist of routes, and a tree through the likeliest of them.
//!
//! A *hint* is a guess at a node's optimal potential.

use super::coarse::Coarse;
use super::components::Components;
use super::dense::DenseScaling;
use super::greedy::Greedy;
use super::hints::{
    SHORTLIST, clear_gap, draw_up, ends_in_ties, is_short, meet_dummy, reduce_columns,
};
use super::pairs::PairStart;
use super::scaling::Scaling;
use crate::flow::simplex::Simplex;
use crate::flow::{Arc, Goal, Network};
use crate::numeric::buckets::Buckets;
use crate::numeric::samples::ranked;
use crate::runtime::memory::refill;
use crate::{Control, Result, Routes};

/// The sizes from which each device repays its cost: matrix scaling (both sides together), and a
/// second shortlist with the scaled hints (the shorter side).
const SCALE_FROM: usize = 800;
const REPEAT_FROM: usize = 1200;
/// How many times as long as the other a side is in a thin problem.
const THIN: usize = 16;
/// Groups mirror their members well if they leave less than this of the costs' variance unexplained.
const WELL_MIRRORED: f64 = 0.5;
/// The estimated share of its limit that a route must carry to stay on the shortlist for a second
/// round, and to be in the first basis. Below those, a wrong guess costs more pivots than none.
const KEPT_SHARE: f32 = 0.001;
const BASIC_SHARE: f32 = 0.03;
/// The share of the hints' error that a round of scaling is taken to leave.
const DOUBT_LEFT: f64 = 0.25;

/// How good the first hints are.
#[derive(Clone, Copy)]
pub(super) struct Hints {
    /// How many times to draw up a shortlist and improve them on it.
    pub rounds: usize,
    /// They come from groups that mirror their members well.
    pub is_mirrored: bool,
    /// They may be off by this much, however close together a source's best routes are.
    pub doubt: f64,
}

/// The buffers of the starts, kept from one problem to the next.
#[derive(Default)]
pub(crate) struct Workspace {
    /// The shortlist, each arc with its merit.
    arcs: Vec<(f32, Arc)>,
    sorted: Vec<(f32, Arc)>,
    forest: Vec<Arc>,
    buckets: Buckets,
    labels: Vec<u32>,
    components: Components,
    pub(in crate::flow) pairs: PairStart,
    pub(super) greedy: Greedy,
    scaling: Scaling,
    dense: DenseScaling,
    coarse: Coarse,
    /// For the smaller problem that a start may solve first.
    pub(super) inner: Option<Box<(Workspace, Simplex)>>,
}

impl Workspace {
    /// Begin with no shortlist and no hints.
    #[inline]
    pub(super) fn clear(&mut self, simplex: &mut Simplex, net: &Network) {
        self.arcs.clear();
        self.forest.clear();
        refill(&mut simplex.hints, net.routes().lines() + 1, f64::INFINITY);
    }

    /// Merge similar lines, and take the hints from the optimum of that smaller problem. Returns
    /// false if the costs show no such structure.
    pub(super) fn plant_coarsened(
        &mut self,
        simplex: &mut Simplex,
        net: &Network,
        control: &Control,
    ) -> Result<bool> {
        if !self.coarse.merge(net, control)? {
            return Ok(false);
        }
        self.refine(&mut simplex.hints, net, control)?;
        draw_up(simplex, net, control)?;
        let rounds = 1 + usize::from(net.routes().m.min(net.routes().n) >= REPEAT_FROM);
        let is_mirrored = self.coarse.unexplained < WELL_MIRRORED;
        self.complete(simplex, net, Hints { rounds, is_mirrored, doubt: 0.0 }, control)?;
        Ok(true)
    }

    /// Scale the whole matrix. Returns false if so many cells tie that a greedy plan will do.
    #[inline]
    pub(super) fn plant_scaled(&mut self, simplex: &mut Simplex, net: &Network) -> bool {
        let is_scaled = self.dense.run(net, &simplex.hints, &mut self.forest, &mut simplex.pool);
        if is_scaled {
            simplex.hints.clear();
            simplex.tree.plant(net.balances, &self.forest, &[]);
        }
        is_scaled
    }

    /// Whether a shortlist would leave little out, and scaling it would not repay its cost.
    #[inline]
    pub(super) fn has_few_routes(net: &Network) -> bool {
        let lines = net.routes().lines();
        net.costs.count() <= 2 * SHORTLIST * lines && lines < SCALE_FROM
    }

    /// Ship by the cheapest routes first, with every route in the pool.
    #[inline]
    pub(super) fn plant_greedy(
        &mut self,
        simplex: &mut Simplex,
        net: &Network,
        control: &Control,
    ) -> Result<()> {
        (0..net.routes().m).for_each(|i| simplex.pool.extend(net.costs.row(i).arcs()));
        if net.routes().is_dense() {
            return self.greedy.plant([].into_iter(), simplex, net, control);
        }
        self.greedy.plant_bargains(simplex, net);
        Ok(())
    }

    /// Start from the one shortlist that has been drawn up.
    pub(super) fn plant_shortlisted(
        &mut self,
        simplex: &mut Simplex,
        net: &Network,
        control: &Control,
    ) -> Result<()> {
        self.complete(simplex, net, Hints { rounds: 1, is_mirrored: false, doubt: 0.0 }, control)
    }

    /// Start from some likely routes, and from the hints that the simplex has for the destinations.
    pub(super) fn plant_from(
        &mut self,
        likely: impl Iterator<Item = Arc>,
        (simplex, net): (&mut Simplex, &Network),
        hints: Hints,
        control: &Control,
    ) -> Result<()> {
        self.arcs.clear();
        self.forest.clear();
        self.arcs.extend(likely.map(|arc| (0.0, arc)));
        draw_up(simplex, net, control)?;
        self.complete(simplex, net, hints, control)
    }

    /// Add the shortlist that has been drawn up to the arcs in hand, scale it, and plant the likeliest.
    fn complete(
        &mut self,
        simplex: &mut Simplex,
        net: &Network,
        Hints { rounds, is_mirrored, mut doubt }: Hints,
        control: &Control,
    ) -> Result<()> {
        let Routes { m, n, .. } = net.routes();
        self.arcs.extend(net.links.iter().map(|&link| (0.0, link)));
        let mut scaled = false;
        for round in 0..rounds {
            if round > 0 {
                self.arcs.retain(|(share, arc)| *share > KEPT_SHARE || !arc.is_route());
                draw_up(simplex, net, control)?;
            }
            let spread = self.shortlist(simplex, net, control)?.max(doubt);
            doubt *= DOUBT_LEFT;
            simplex.leeway = 2.0 * spread;
            // Where the groups mirror a long side well, the short side has its hints already, and
            // scaling would only blur them.
            let is_thin = is_mirrored && m.max(n) > THIN * m.min(n);
            scaled = m + n >= SCALE_FROM && !is_thin && spread > 0.0 && spread.is_finite();
            if !scaled {
                break;
            }
            self.scaling.run(&mut self.arcs, net, &mut simplex.hints, 0.5 * spread, control)?;
        }
        simplex.pool.extend(self.arcs.iter().map(|entry| entry.1).filter(Arc::is_route));
        if scaled {
            self.span(net.root() + 1, control)?;
            simplex.tree.plant(net.balances, &self.forest, &[]);
            round_hints(&mut simplex.hints, simplex.leeway);
            return Ok(());
        }
        self.arcs.iter_mut().for_each(|(key, arc)| *key = clear_gap(*arc, &simplex.hints) as f32);
        let is_tied = simplex.leeway == 0.0 && net.routes().is_matrix();
        self.arcs.retain(|entry| !is_tied || entry.0 < 0.0);
        control.sort(&mut self.arcs, &|a, b| a.0.total_cmp(&b.0))?;
        let best = self.arcs.iter().map(|entry| entry.1);
        if is_tied {
            self.forest.retain(|&arc| clear_gap(arc, &simplex.hints) <= 0.0);
            return self.greedy.plant_among_ties(best, &self.forest, simplex, net, control);
        }
        self.greedy.plant(best, simplex, net, control)
    }

    /// Solve the merged problem. Its potentials give the hints, and each of its basic arcs stands
    /// for a few real ones, among which there is a good plan.
    fn refine(&mut self, hints: &mut [f64], net: &Network, control: &Control) -> Result<()> {
        let (start, simplex) = &mut **self.inner.get_or_insert_default();
        let (coarse, merged) = (&self.coarse, self.coarse.network(net));
        start.plant_subproblem(simplex, &merged, control)?;
        simplex.run(&merged, Goal::Rough, control)?;
        // From the leaves inwards, a greedy plan on these arcs ships what the merged one does.
        let tree = &simplex.tree;
        let nodes = tree.order[1..].iter().rev().map(|&node| node as usize);
        for node in nodes.filter(|&node| !tree.artificial[node]) {
            let (sources, destinations) = tree.arc(node).ends();
            for tail in coarse.members(sources) {
                let heads = coarse.members(destinations);
                self.forest.extend(heads.filter_map(|head| net.costs.between(tail, head)));
            }
            if tree.parent_of(node) == tree.root() {
                self.forest.extend(coarse.members(node).filter_map(|line| net.dummy_link(line)));
            }
        }
        self.arcs.extend(self.forest.iter().filter(|arc| arc.is_route()).map(|&arc| (0.0, arc)));
        let leaders = coarse.leaders.iter().copied().zip(simplex.tree.potentials.iter().copied());
        if merged.routes().n < net.routes().n {
            return reduce_columns(hints, net, leaders.take(coarse.sources), control);
        }
        leaders.for_each(|(node, potential)| hints[node] = potential);
        Ok(())
    }

    /// Add the routes that have been drawn up, and derive the sources' hints. Returns the typical
    /// reduced cost of those routes, or zero if they tie.
    fn shortlist(
        &mut self,
        simplex: &mut Simplex,
        net: &Network,
        control: &Control,
    ) -> Result<f64> {
        let is_tied = net.routes().is_matrix() && ends_in_ties(simplex, net);
        let (Simplex { hints, pricing, .. }, known) = (simplex, self.arcs.len());
        if is_short(net) {
            self.arcs.reserve(net.costs.count());
            for row in (0..net.costs.rows()).map(|row| net.costs.row(row)) {
                let first = self.arcs.len();
                self.arcs.extend(row.arcs().map(|arc| (0.0, arc)));
                let gains = self.arcs[first..].iter().map(|x| hints[x.1.head as usize] - x.1.cost);
                hints[row.tail] = gains.reduce(f64::max).unwrap_or(0.0);
            }
        } else {
            for &(gap, arc) in pricing.found() {
                if gap == 0.0 && !is_tied {
                    hints[arc.tail as usize] = hints[arc.head as usize] - arc.cost;
                }
                self.arcs.push((0.0, arc));
            }
        }
        if is_tied {
            meet_dummy(hints, net);
            return Ok(0.0);
        }
        // The dummy's arcs must not look better than any route.
        for link in net.links {
            let (tail, head) = link.ends();
            let line = &mut hints[tail.min(head)];
            *line = if tail < head { line.max(0.0) } else { line.min(0.0) };
        }
        let fresh = &self.arcs[known..];
        if fresh.is_empty() {
            return Ok(0.0);
        }
        // A quantile and not a mean, which a few prohibitive costs would swamp.
        let mut random = fastrand::Rng::with_seed(0);
        let spread = ranked::<64>(40, |_| clear_gap(fresh[random.usize(..fresh.len())].1, hints));
        control.spend(self.arcs.len(), 0)?;
        if known > net.links.len() {
            self.drop_repeats(net.root() + 1);
        }
        control.spend(self.arcs.len(), 0).map(|()| spread)
    }

    /// Sort the shortlist by tail, and keep each arc once.
    fn drop_repeats(&mut self, nodes: usize) {
        self.sort_by(nodes, |entry| entry.1.tail as usize);
        refill(&mut self.labels, nodes, u32::MAX);
        self.arcs.extend(self.sorted.iter().filter(|(_, arc)| {
            std::mem::replace(&mut self.labels[arc.head as usize], arc.tail) != arc.tail
        }));
    }

    /// Move the shortlist to `sorted`, in order of a key that is below `count`.
    #[inline]
    fn sort_by(&mut self, count: usize, key: impl Fn(&(f32, Arc)) -> usize) {
        let len = self.buckets.reset(count, self.arcs.iter().map(&key));
        self.sorted.resize(len, Default::default());
        self.arcs.drain(..).for_each(|entry| self.sorted[self.buckets.place(key(&entry))] = entry);
    }

    /// The spanning forest with the greatest estimated flows (Kruskal's method).
    fn span(&mut self, nodes: usize, control: &Control) -> Result<()> {
        self.arcs.retain(|entry| entry.0 > BASIC_SHARE);
        // Positive floats are in the order of their bits, and the first few are all that an estimate has.
        let rank = |share: f32| (share.to_bits() >> 17) as usize;
        let below_most = |share: f32| rank(2.0).saturating_sub(rank(share));
        self.sort_by(below_most(BASIC_SHARE) + 1, |entry| below_most(entry.0));
        self.components.reset(nodes);
        self.forest.clear();
        let arcs = self.sorted.iter().map(|entry| entry.1);
        self.forest.extend(arcs.filter(|&arc| self.components.join(arc)));
        control.spend(self.sorted.len(), 0)
    }
}

/// Hints end up in the potentials of a degenerate optimum. With few bits each, sums of them and of
/// integer costs stay exact.
fn round_hints(hints: &mut [f64], leeway: f64) {
    // Adding this and taking it away leaves multiples of 2^-8 of the leeway's power of two.
    let magic = leeway.log2().floor().exp2() * 1.5 * (1u64 << 44) as f64;
    hints.iter_mut().for_each(|hint| *hint = (*hint + magic) - magic);
}
