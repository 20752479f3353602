//! Which routes a problem lists: every one, or only some.

use std::ops::{Neg, Range};

use crate::{Distances, Error, Result};

/// The shape of a problem. Costs are stored in the order of the routes, source by source.
#[derive(Clone, Copy, Debug)]
pub struct Routes<'a> {
    pub(crate) m: usize,
    pub(crate) n: usize,
    kind: Kind<'a>,
    /// Source `k` and destination `k` are one node, through which goods may pass.
    is_graph: bool,
}

#[derive(Clone, Copy, Debug)]
enum Kind<'a> {
    /// Every route, each with a cost of its own.
    Matrix,
    /// Where each source's routes start, and each route's destination.
    List(&'a [usize], &'a [u32]),
    /// Every route, at one rate for its distance.
    Points(&'a Distances),
}

/// What a line is. Lines are numbered sources first.
#[derive(Clone, Copy)]
pub(crate) enum Line {
    Source(usize),
    Destination(usize),
}

/// Nodes are numbered in 32 bits, and the feasible model needs four for each line.
const MOST_LINES: usize = 1 << 27;

impl<'a> Routes<'a> {
    /// Every source has a route to every destination.
    pub fn dense(sources: usize, destinations: usize) -> Result<Self> {
        if sources == 0 || destinations == 0 || sources.saturating_add(destinations) > MOST_LINES {
            return Err(Error::Request(format!(
                "a problem needs a source and a destination, and at most {MOST_LINES} in all"
            )));
        }
        Ok(Self { m: sources, n: destinations, kind: Kind::Matrix, is_graph: false })
    }

    /// Every source has a route to every destination, and the problem has a single cost: that of a
    /// unit over a unit of distance. Nothing of the size m×n is then stored.
    pub fn between(distances: &'a Distances) -> Result<Self> {
        let (m, n) = distances.shape();
        Ok(Self { kind: Kind::Points(distances), ..Self::dense(m, n)? })
    }

    /// Compressed sparse rows: source `i` reaches `reached[starts[i]..starts[i + 1]]`, which must
    /// be in increasing order.
    pub fn listed(destinations: usize, starts: &'a [usize], reached: &'a [u32]) -> Result<Self> {
        Self::dense(starts.len().saturating_sub(1), destinations)?.with_list(starts, reached)
    }

    /// Routes between any nodes, each of which is both a source and a destination. As for
    /// [`Routes::listed`], but a node may reach another several times over.
    pub fn graph(starts: &'a [usize], reached: &'a [u32]) -> Result<Self> {
        let nodes = starts.len().saturating_sub(1);
        Self { is_graph: true, ..Self::dense(nodes, nodes)? }.with_list(starts, reached)
    }

    fn with_list(self, starts: &'a [usize], reached: &'a [u32]) -> Result<Self> {
        let in_order = |ends: &[usize]| {
            reached.get(ends[0]..ends[1]).is_some_and(|row| {
                row.is_sorted_by(|a, b| a < b || (self.is_graph && a == b))
                    && row.len() < MOST_LINES
                    && row.last().is_none_or(|&j| (j as usize) < self.n)
            })
        };
        if starts[0] != 0 || starts[self.m] != reached.len() || !starts.windows(2).all(in_order) {
            return Err(Error::Request("the routes are not in compressed sparse rows".into()));
        }
        Ok(Self { kind: Kind::List(starts, reached), ..self })
    }

    /// Dense routes of another size, no larger.
    pub(crate) fn resized(&self, m: usize, n: usize) -> Self {
        Self { m, n, kind: Kind::Matrix, is_graph: false }
    }

    #[inline]
    pub(crate) fn lines(&self) -> usize {
        self.m + self.n
    }

    #[inline]
    pub(crate) fn line(&self, line: usize) -> Line {
        line.checked_sub(self.m).map_or(Line::Source(line), Line::Destination)
    }

    #[inline]
    pub(crate) fn is_source(&self, line: usize) -> bool {
        line < self.m
    }

    /// A line's quantity as what it puts into the network: a demand is negative.
    #[inline]
    pub(crate) fn signed<T: Neg<Output = T>>(&self, line: usize, quantity: T) -> T {
        if self.is_source(line) { quantity } else { -quantity }
    }

    /// The nodes of a network on these routes, without the root.
    #[inline]
    pub(crate) fn nodes(&self) -> usize {
        self.first_head() + self.n
    }

    /// The node of the first destination. A source's node is its index.
    #[inline]
    pub(crate) fn first_head(&self) -> usize {
        if self.is_graph { 0 } else { self.m }
    }

    #[inline]
    pub(crate) fn node_of(&self, line: usize) -> usize {
        if self.is_graph && line >= self.m { line - self.m } else { line }
    }

    /// The line of the destination at a node.
    #[inline]
    pub(crate) fn destination_at(&self, node: usize) -> usize {
        self.m + node - self.first_head()
    }

    #[inline]
    pub(crate) fn is_graph(&self) -> bool {
        self.is_graph
    }

    #[inline]
    pub(crate) fn count(&self) -> usize {
        if let Kind::List(_, reached) = self.kind { reached.len() } else { self.m * self.n }
    }

    /// Whether the costs are stored as a matrix.
    #[inline]
    pub(crate) fn is_matrix(&self) -> bool {
        self.is_dense() && self.distances().is_none()
    }

    /// Whether every source reaches every destination.
    #[inline]
    pub(crate) fn is_dense(&self) -> bool {
        !matches!(self.kind, Kind::List(..))
    }

    #[inline]
    pub(crate) fn distances(&self) -> Option<&'a Distances> {
        if let Kind::Points(distances) = self.kind { Some(distances) } else { None }
    }

    /// Where each source's routes start and each route's destination, if they are listed.
    pub(crate) fn list(&self) -> Option<(&'a [usize], &'a [u32])> {
        if let Kind::List(starts, reached) = self.kind { Some((starts, reached)) } else { None }
    }

    /// The positions of a source's routes, and their destinations unless those are all of them.
    #[inline]
    pub(crate) fn row(&self, i: usize) -> (Range<usize>, Option<&'a [u32]>) {
        match self.kind {
            Kind::List(starts, reached) => {
                (starts[i]..starts[i + 1], Some(&reached[starts[i]..starts[i + 1]]))
            }
            _ => (i * self.n..(i + 1) * self.n, None),
        }
    }

    #[inline]
    pub(crate) fn find(&self, i: usize, j: usize) -> Option<usize> {
        let (span, reached) = self.row(i);
        let offset = reached.map_or(Some(j), |js| js.binary_search(&(j as u32)).ok())?;
        Some(span.start + offset)
    }

    /// The source and destination of the route at a position.
    pub(crate) fn ends(&self, route: usize) -> (usize, usize) {
        match self.kind {
            Kind::List(starts, reached) => {
                (starts.partition_point(|&start| start <= route) - 1, reached[route] as usize)
            }
            _ => (route / self.n, route % self.n),
        }
    }
}
