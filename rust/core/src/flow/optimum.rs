//! What a solve found, as models and analyses may read it.

use super::simplex::Simplex;
use super::{Arc, Basis, Ledger, Network};
use crate::numeric::amounts::Amount;
use crate::runtime::memory::refill;

/// An unplaced amount is put down to rounding if it is no more than this many times the noise.
const NEARLY: Amount = 64;

/// The amounts on the arcs, and the potentials that prove them optimal.
///
/// The potentials are precise only after `Driver::sharpen`.
#[derive(Clone, Copy)]
pub(crate) struct Flow<'a>(&'a Simplex);

/// How the basic arcs hang together: each node has one above it, up to the root.
#[derive(Clone, Copy)]
pub(crate) struct Forest<'a> {
    pub(super) parents: &'a [u32],
    pub(super) order: &'a [u32],
}

impl<'a> Forest<'a> {
    /// The nodes, the root included.
    pub fn len(&self) -> usize {
        self.parents.len()
    }

    #[inline]
    pub fn parent_of(&self, node: usize) -> usize {
        self.parents[node] as usize
    }

    /// The nodes below the root, each parent before its children.
    #[inline]
    pub fn downward(&self) -> impl DoubleEndedIterator<Item = usize> + use<'a> {
        self.order[1..].iter().map(|&node| node as usize)
    }
}

impl<'a> Flow<'a> {
    pub(super) fn new(simplex: &'a Simplex) -> Self {
        Self(simplex)
    }

    pub fn root(&self) -> usize {
        self.0.tree.root()
    }

    pub fn forest(&self) -> Forest<'a> {
        self.0.tree.forest()
    }

    /// The basic arc between a node and its parent, unless the node only hangs from the root.
    #[inline(always)]
    pub fn arc_above(&self, node: usize) -> Option<Arc> {
        (!self.0.tree.artificial[node]).then(|| self.0.tree.arc(node))
    }

    /// Whether that arc's amount can both rise and fall. In a restored basis an artificial arc may hold
    /// rounding error, but it is no way for goods.
    #[inline]
    pub fn is_free_above(&self, node: usize) -> bool {
        let tree = &self.0.tree;
        (1..tree.room_of(node)).contains(&tree.flow[node]) && !tree.artificial[node]
    }

    #[inline]
    pub fn amount_above(&self, node: usize) -> Amount {
        self.0.tree.flow[node]
    }

    /// Each arc of a feasible flow that carries more than its minimum, with how much more.
    #[inline]
    pub fn amounts(
        &self,
        net: &Network<'a>,
    ) -> impl Iterator<Item = (Arc, Amount)> + Clone + use<'a> {
        let (tree, net) = (&self.0.tree, *net);
        let basic =
            (0..tree.root()).filter(|&x| tree.flow[x] > 0).map(|x| (tree.arc(x), tree.flow[x]));
        basic.chain(self.0.full.arcs(net).map(move |arc| (arc, net.room(arc))))
    }

    /// The arcs outside the basis that stand at their capacity.
    pub fn full_arcs(&self, net: &Network<'a>) -> impl Iterator<Item = Arc> + use<'a> {
        self.0.full.arcs(*net)
    }

    pub fn count_full(&self) -> usize {
        self.0.full.count()
    }

    /// An arc outside the basis, in the direction in which its amount could move, if in any.
    #[inline]
    pub fn movable(&self, net: &Network, arc: Arc) -> Option<Arc> {
        if self.0.full.has(net, arc) {
            Some(arc.reversed())
        } else {
            self.0.full.can_rise(net, arc).then_some(arc)
        }
    }

    /// The basic arc above a node, if it stands at a limit, in the direction in which it could move.
    #[inline]
    pub fn bound_above(&self, node: usize) -> Option<Arc> {
        let arc = if self.is_free_above(node) { None } else { self.arc_above(node) }?;
        Some(if self.amount_above(node) == 0 { arc } else { arc.reversed() })
    }

    /// Label each node with the top of its tree of free arcs, along which flow can go either way.
    pub fn label_free_trees(&self, tops: &mut Vec<u32>) {
        let forest = self.forest();
        refill(tops, forest.len(), self.root() as u32);
        for node in forest.downward() {
            tops[node] =
                if self.is_free_above(node) { tops[forest.parent_of(node)] } else { node as u32 };
        }
    }

    /// A loop without a limit. It gains if the flow is unbounded, and else costs nothing.
    pub fn endless_loop(&self) -> &'a [Arc] {
        &self.0.endless
    }

    /// What the nodes from this one down have and cannot send, or if negative, need and cannot get.
    pub fn unplaced(&self, node: usize) -> Amount {
        let tree = &self.0.tree;
        Amount::from(tree.artificial[node])
            * if tree.up[node] { tree.flow[node] } else { -tree.flow[node] }
    }

    /// Whether so little cannot be placed that rounding may be the cause.
    pub fn is_nearly_feasible(&self, ledger: &Ledger) -> bool {
        let unplaced: Amount = (0..self.root()).map(|node| self.unplaced(node).abs()).sum();
        unplaced
            <= NEARLY * ledger.scale.noise((0..self.root()).map(|node| ledger.size(node)).sum())
    }

    /// A node's potential, counted from that of `zero`.
    #[inline]
    pub fn potential(&self, node: usize, zero: usize) -> f64 {
        self.0.proof.difference(node, zero)
    }

    /// An arc's reduced cost as the sum of two floats, right to within `accuracy`.
    pub fn reduced_cost(&self, arc: Arc, accuracy: f64) -> (f64, f64) {
        self.0.proof.reduced_cost_in_two(&self.0.tree, arc, accuracy)
    }

    #[inline]
    pub fn is_basic(&self, arc: Arc) -> bool {
        self.0.tree.holds(arc)
    }

    /// Whether an arc is outside the basis, and has a reduced cost of zero but for rounding.
    #[inline]
    pub fn ties(&self, arc: Arc) -> bool {
        !self.is_basic(arc) && self.0.proof.is_tight(&self.0.tree, arc)
    }

    /// Straight after the proof of an optimum: the only rows in which a route may tie.
    pub fn tied_rows(&self) -> impl Iterator<Item = usize> + use<'a> {
        self.0.pricing.tied_rows()
    }

    /// The first route of a row that ties and is wanted.
    pub fn find_tie(
        &self,
        net: &Network,
        row: usize,
        is_wanted: impl Fn(Arc) -> bool,
    ) -> Option<Arc> {
        if net.routes().distances().is_some() {
            return self.0.find_nearby(net, row, |arc| is_wanted(arc) && self.ties(arc));
        }
        let (Simplex { tree, proof, .. }, row) = (self.0, net.costs.row(row));
        let (limit, mut found) = (proof.doubt(row.tail) - tree.potentials[row.tail], None);
        row.each_below(0..row.len(), &proof.raised, limit, &mut |arc, _| {
            if is_wanted(arc) && self.0.full.can_rise(net, arc) && self.ties(arc) {
                found = Some(arc);
            }
            if found.is_some() { f64::NEG_INFINITY } else { limit }
        });
        found
    }

    pub fn pivots(&self) -> u64 {
        self.0.pivots
    }

    /// For a later warm start.
    pub fn basis(&self, net: &Network) -> Basis {
        Basis::of(self.0, net)
    }
}
