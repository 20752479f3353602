//! Putting the lines of a long and narrow list of routes in a row, in which each route joins near ones.

use crate::flow::Network;
use crate::numeric::buckets::Buckets;
use crate::runtime::memory::reserve;
use crate::{Control, Result};

/// The nodes in order of their distance, in routes, from one end (Cuthill and McKee's order).
pub(super) struct Band {
    pub nodes: Vec<u32>,
    /// Where each node stands. The root comes last.
    pub places: Vec<u32>,
    /// For each place, whether no route leads past it.
    pub is_end: Vec<bool>,
    /// No route joins nodes that stand farther apart than this.
    pub reach: usize,
    /// How far apart a node and its last neighbour usually stand.
    pub width: usize,
}

const UNSEEN: u32 = u32::MAX;

impl Band {
    /// `None` if some route would join nodes that stand over `widest` apart.
    pub fn of(net: &Network, widest: usize, control: &Control) -> Result<Option<Self>> {
        let (routes, root) = (net.routes(), net.root());
        let Some((starts, reached)) = routes.list() else { return Ok(None) };
        if reached.len() > widest * root / 4 {
            return Ok(None);
        }
        let (mut columns, mut tails) =
            (Buckets::new(routes.n, reached.iter().map(|&j| j as usize)), Vec::new());
        reserve(&mut tails, reached.len())?;
        for (span, i) in starts.windows(2).zip(0..) {
            reached[span[0]..span[1]].iter().for_each(|&j| tails[columns.place(j as usize)] = i);
        }
        control.spend(2 * reached.len(), 0)?;
        let neighbours = |node: usize| match node.checked_sub(routes.m) {
            None => (&reached[starts[node]..starts[node + 1]], routes.m as u32),
            Some(j) => (&tails[columns.span(j)], 0),
        };
        // A search from the middle goes both ways at once, but it ends at an end.
        let Some(first) = Self::search(0..root as u32, neighbours, 2 * widest) else {
            return Ok(None);
        };
        control.spend(4 * reached.len(), 0)?;
        Ok(Self::search(first.nodes.into_iter().rev(), neighbours, widest))
    }

    /// Breadth first, from each origin that no earlier one leads to. A node's neighbours come as a
    /// list and a number to add to each.
    fn search<'a>(
        origins: impl ExactSizeIterator<Item = u32>,
        neighbours: impl Fn(usize) -> (&'a [u32], u32),
        widest: usize,
    ) -> Option<Self> {
        let count = origins.len();
        let (mut nodes, mut places) = (vec![0; count + 1], vec![UNSEEN; count + 1]);
        let (mut next, mut seen, mut reach, mut total) = (0, 0, 0, 0);
        let mut is_end = vec![false; count];
        for origin in origins {
            if places[origin as usize] == UNSEEN {
                (nodes[seen], places[origin as usize]) = (origin, seen as u32);
                seen += 1;
            }
            while next < seen {
                let (others, first) = neighbours(nodes[next] as usize);
                for other in others.iter().map(|other| first + other) {
                    let place = places[other as usize];
                    (nodes[seen], places[other as usize]) = (other, place.min(seen as u32));
                    seen += usize::from(place == UNSEEN);
                }
                next += 1;
                (reach, total) = (reach.max(seen - next), total + (seen - next));
                if reach > widest {
                    return None;
                }
            }
            is_end[seen - 1] = true;
        }
        nodes.pop();
        places[count] = count as u32;
        Some(Self { nodes, places, is_end, reach, width: total.div_ceil(count) })
    }
}
