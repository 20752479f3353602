//! One stretch of a band with its margins, as a small network of links.
//!
//! All that lies before it is merged into its first node, and all that lies after it into its root.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use super::Whole;
use crate::flow::simplex::Simplex;
use crate::flow::start::greedy::Greedy;
use crate::flow::{Arc, Costs, Network};
use crate::numeric::amounts::Amount;
use crate::{Control, Result, Routes};

/// A hash of the basic routes that cross a point of the band, and of what they carry.
pub(super) type Seam = u64;

#[derive(Default)]
pub(super) struct Stretch {
    balances: Vec<Amount>,
    links: Vec<Arc>,
    /// The arc of the whole that each link stands for.
    arcs: Vec<Arc>,
    greedy: Greedy,
    simplex: Simplex,
}

impl Stretch {
    /// Solve for the nodes at some places. As far as it has room, `above` gets the arc above each, or
    /// `Arc::NOTHING`. Returns the seams at their start and their end.
    pub fn solve(
        &mut self,
        whole: &Whole,
        (places, margin): (Range<usize>, usize),
        above: &mut [Arc],
        control: &Control,
    ) -> Result<[Seam; 2]> {
        let span = whole.widened(&places, margin);
        self.cut_out(whole, &span);
        let no_routes = Costs::new(Routes::listed(1, &[0, 0], &[])?, 1.0, &[]);
        let net = Network::new(no_routes, &self.links, &self.balances, whole.net.scale);
        self.simplex.reset();
        self.simplex.pool.extend(&self.links);
        self.greedy.plant_bargains(&mut self.simplex, &net);
        self.simplex.estimate(&net, control)?;
        let ends = [places.start, places.end].map(|place| place - span.start + 1);
        above.iter_mut().zip(ends[0]..).for_each(|(arc, node)| *arc = self.arc_above(node));
        Ok(ends.map(|node| self.seam_before(node, whole.band.reach)))
    }

    fn cut_out(&mut self, whole @ Whole { net, band, before }: &Whole, span: &Range<usize>) {
        self.balances.clear();
        self.balances.push(before[span.start]);
        self.balances.extend(band.nodes[span.clone()].iter().map(|&x| net.balances[x as usize]));
        let root = self.balances.len();
        let own = |node: u32| {
            (band.places[node as usize] as usize + 1).saturating_sub(span.start).min(root)
        };
        self.links.clear();
        self.arcs.clear();
        let mut add = |arc: Arc| {
            let (tail, head) = (own(arc.tail), own(arc.head));
            if tail != head {
                self.links.push(Arc::link(tail, head, self.links.len(), arc.cost));
                self.arcs.push(arc);
            }
        };
        for node in band.nodes[whole.widened(span, band.reach)].iter().map(|&node| node as usize) {
            if net.routes().is_source(node) {
                net.costs.row(node).arcs().for_each(&mut add);
            }
            net.dummy_link(node).into_iter().for_each(&mut add);
        }
        // Without a dummy, nothing else would make a tree lead to the end of its part of the network.
        for (place, node) in span.clone().zip(1..) {
            if band.is_end[place] && net.links.is_empty() {
                self.links.push(Arc::link(node, root, self.links.len(), 0.0));
                self.arcs.push(Arc::NOTHING);
            }
        }
    }

    #[inline]
    fn arc_above(&self, node: usize) -> Arc {
        let tree = &self.simplex.tree;
        if tree.artificial[node] { Arc::NOTHING } else { self.arcs[tree.arc(node).index()] }
    }

    fn seam_before(&self, first: usize, reach: usize) -> Seam {
        let (tree, mut hasher) = (&self.simplex.tree, DefaultHasher::new());
        for node in first.saturating_sub(reach)..tree.root().min(first + reach) {
            let (arc, is_before) = (self.arc_above(node), node < first);
            if arc.is_route() && is_before != (tree.parent_of(node) < first) {
                (arc.ends(), is_before, tree.flow[node]).hash(&mut hasher);
            }
        }
        hasher.finish()
    }
}
