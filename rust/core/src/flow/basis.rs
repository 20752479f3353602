//! Starting from an earlier solution.

use super::simplex::{POOL_PER_NODE, Simplex, keep_cheapest, usual_slack};
use super::{Arc, Network};
use crate::numeric::amounts::Amount;
use crate::{Control, Result};

/// Marks the tail of an arc that is outside the basis and full.
const FULL: u32 = 1 << 31;
/// Marks a route's position in its row, in place of a head that parallel routes would share.
const POSITION: u32 = 1 << 31;
/// Between points, a new start is quicker than placing more than one part in so many of the goods.
const SHATTERED: Amount = 128;

/// What the simplex knew when it ended. It is only advice: any contents give the right answer.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Basis {
    /// Some arcs of the solver's network, each as a pair of numbers that is mostly its two ends:
    /// those that make the plan, then others that came close. A node twice over is one by which a
    /// part of the basis hangs from the root.
    pub arcs: Vec<[u32; 2]>,
    /// How many of them make the plan.
    pub basic: usize,
    /// The potential of each node.
    pub potentials: Vec<f64>,
}

/// The arcs of a plan that a network has, at its costs.
#[derive(Default)]
struct Plan {
    forest: Vec<Arc>,
    full: Vec<Arc>,
    tops: Vec<u32>,
    /// How many it does not have.
    lost: usize,
}

fn encode(net: &Network, arc: Arc) -> [u32; 2] {
    [
        arc.tail,
        if net.routes().is_graph() && arc.is_route() { POSITION | arc.slot } else { arc.head },
    ]
}

/// The open route that was encoded, if the network has it.
#[inline(always)]
fn route(net: &Network, [tail, second]: [u32; 2]) -> Option<Arc> {
    if second & POSITION == 0 {
        return net.costs.between(tail as usize, second as usize);
    }
    let (row, position) = (net.costs.row_from(tail as usize)?, (second & !POSITION) as usize);
    (position < row.len()).then(|| row.arc(position)).filter(|arc| arc.cost.is_finite())
}

/// Shift potentials that knew no dummy until its best link is tight. Where they stood was arbitrary,
/// and any gain that this made up would draw goods from far and wide.
fn meet_the_dummy(potentials: &mut [f64], net: &Network) {
    let root = net.root();
    let leads_to_root = |link: &Arc| link.head as usize == root;
    let is_surplus = net.links.iter().all(leads_to_root);
    if potentials.is_empty() || is_surplus == net.links.iter().all(|link| !leads_to_root(link)) {
        return;
    }
    let least = net.links.iter().map(|link| link.reduced(potentials)).fold(f64::MAX, f64::min);
    potentials[..root].iter_mut().for_each(|x| *x += if is_surplus { -least } else { least });
}

impl Basis {
    pub(super) fn of(simplex: &Simplex, net: &Network) -> Self {
        let Simplex { tree, full, pool, .. } = simplex;
        let mut arcs = Vec::with_capacity(tree.root() + full.count() + pool.len());
        let basic = |node| {
            if tree.artificial[node] { [node as u32; 2] } else { encode(net, tree.arc(node)) }
        };
        arcs.extend((0..tree.root()).map(basic));
        arcs.extend(full.arcs(*net).map(|arc| encode(net, arc)).map(|[a, b]| [a | FULL, b]));
        let basic = arcs.len();
        if net.is_limited() || net.routes().is_graph() {
            arcs.extend(pool.iter().map(|arc| encode(net, arc.forward())));
        } else {
            arcs.extend(pool.iter().map(|arc| [arc.tail, arc.head]));
        }
        Self { arcs, basic, potentials: tree.potentials.clone() }
    }

    /// The same without its links, for a network that has the same routes and other links.
    pub(crate) fn of_routes(&self) -> Self {
        let root = self.potentials.len().saturating_sub(1) as u32;
        let is_route = |&[tail, head]: &[u32; 2]| tail & !FULL != root && head != root;
        let basic = self.arcs.iter().take(self.basic).filter(|arc| is_route(arc)).count();
        let arcs = self.arcs.iter().copied().filter(is_route).collect();
        Self { arcs, basic, potentials: self.potentials.clone() }
    }

    fn plan(&self, net: &Network) -> Plan {
        let (find, mut plan) = (net.finder(), Plan::default());
        for &[first, second] in self.arcs.iter().take(self.basic) {
            let tail = first & !FULL;
            if tail == second {
                plan.tops.extend(((tail as usize) < net.root()).then_some(tail));
                continue;
            }
            let arc = if second & POSITION == 0 {
                find(tail as usize, second as usize)
            } else {
                route(net, [tail, second])
            };
            match arc {
                Some(arc) if first & FULL != 0 => plan.full.push(arc),
                Some(arc) if arc.tail != arc.head => plan.forest.push(arc),
                _ => plan.lost += 1,
            }
        }
        plan
    }

    /// Whether the plan came with few other arcs or none, as when its start left no pivots to make.
    pub(super) fn is_bare(&self) -> bool {
        2 * self.arcs.len().saturating_sub(self.basic) < self.basic
    }

    /// Whether a network has every arc of the plan.
    pub(crate) fn fits(&self, net: &Network) -> bool {
        self.plan(net).lost == 0
    }

    /// Plant the very tree that this was taken from, if the network is the same.
    pub(super) fn restore(&self, simplex: &mut Simplex, net: &Network) -> Result<()> {
        let Plan { forest, full, tops, .. } = self.plan(net);
        simplex.plant_whole(net, (&forest, &tops), &full)?;
        simplex.tree.price_artificial(&self.potentials, 0.0);
        Ok(())
    }

    /// Whether, by a sample of rows, so many routes have turned attractive that much of the plan will
    /// change, and the automatic start gets there in fewer pivots.
    pub(super) fn is_outdated(&self, net: &Network) -> bool {
        const SAMPLE: usize = 16;
        /// With fewer rows, the sample would cost a good part of the solve.
        const WORTHWHILE: usize = 16 * SAMPLE;
        // Such a route for every so many lines. A matrix has the better starts.
        let lines = if net.routes().is_matrix() { 4 } else { 1 };
        // Full routes look attractive too, and a start knows nothing of them.
        let is_comparable = self.potentials.len() == net.root() + 1
            && !net.is_limited()
            && !net.routes().is_graph();
        if !is_comparable || net.costs.rows() < WORTHWHILE {
            return false;
        }
        if net.routes().distances().is_some() && self.is_shattered(net) {
            return true;
        }
        let rows = (0..SAMPLE).map(|k| net.costs.row(k * net.costs.rows() / SAMPLE));
        let attractive = rows.map(|row| {
            let own = self.potentials[row.tail];
            row.count_below(&self.potentials, -own - 1e-9 * own.abs())
        });
        lines * attractive.sum::<usize>() * net.costs.rows() > SAMPLE * net.root()
    }

    /// Whether new quantities leave so much unplaced that goods must be moved far and wide.
    fn is_shattered(&self, net: &Network) -> bool {
        let mut tree = Simplex::default().tree;
        tree.plant(net.balances, &self.plan(net).forest, &[]);
        let unplaced = tree.flow.iter().zip(&tree.artificial).filter(|x| *x.1).map(|x| *x.0);
        unplaced.sum::<Amount>() > net.gross() / SHATTERED
    }

    /// Plant this basis in a network whose costs or quantities may have changed. Returns false if
    /// it came from a network of another size.
    pub(super) fn plant(
        &self,
        simplex: &mut Simplex,
        net: &Network,
        control: &Control,
    ) -> Result<bool> {
        if self.potentials.len() != net.root() + 1 {
            return Ok(false);
        }
        let Simplex { pool, hints, leeway, pricing, .. } = simplex;
        pool.extend(self.arcs.iter().skip(self.basic).filter_map(|&arc| route(net, arc)));
        if self.is_bare() && net.is_one_unlimited_layer() {
            pricing.shortlist(
                net,
                &self.potentials,
                net.costs.per_row(POOL_PER_NODE),
                (control, 0),
            )?;
            pool.extend(pricing.found().map(|offer| offer.1));
        }
        keep_cheapest(pool, &self.potentials, POOL_PER_NODE * net.root() / 2);
        // Where the flows no longer fit, the repair is held close to the former potentials, so that
        // it stays local.
        *leeway = usual_slack(pool, &self.potentials);
        if *leeway != 0.0 {
            hints.clone_from(&self.potentials);
        }
        let Plan { forest, full, .. } = self.plan(net);
        if forest.iter().all(Arc::is_route) && net.is_one_unlimited_layer() {
            meet_the_dummy(hints, net);
        }
        simplex.plant(net, &forest, &full)?;
        simplex.pool.extend(forest.iter().filter(|&&arc| !simplex.tree.holds(arc)));
        Ok(true)
    }
}
