//! Where the costs of the routes come from: a matrix, a list, or points and a metric.
//!
//! The starts and the simplex ask a [`Row`] for its arcs and never see the storage. Between points,
//! a pass over all routes asks a [`Search`] instead, which looks at few of them.

use super::{Arc, Routes};
use crate::geometry::Search;
use crate::numeric::simd::each_below;
use crate::{Control, Distances, Result};

/// One or more layers of a problem's routes, with costs to be minimised.
///
/// Each layer numbers its nodes as the routes do, after those of the layers before it.
#[derive(Clone, Copy)]
pub(crate) struct Costs<'a> {
    pub routes: Routes<'a>,
    pub layers: usize,
    /// The factor that turns the given costs into ones to minimise.
    pub sign: f64,
    /// The given costs, layer after layer. Infinity closes a route. Between points, each layer has
    /// only its rate.
    pub(super) given: &'a [f64],
}

/// The routes from one source in one layer.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub tail: usize,
    first_head: usize,
    /// Between points, this includes the rate.
    sign: f64,
    /// Empty between points.
    costs: &'a [f64],
    reach: Reach<'a>,
}

#[derive(Clone, Copy)]
enum Reach<'a> {
    All,
    Listed(&'a [u32]),
    /// All, from this source's point.
    From(&'a Distances, usize),
}

impl<'a> Costs<'a> {
    pub fn new(routes: Routes<'a>, sign: f64, given: &'a [f64]) -> Self {
        Self::in_layers(1, routes, sign, given)
    }

    pub fn in_layers(layers: usize, routes: Routes<'a>, sign: f64, given: &'a [f64]) -> Self {
        Self { routes, layers, sign, given }
    }

    /// One layer by itself.
    pub fn layer(&self, layer: usize) -> Self {
        let count = self.given.len() / self.layers;
        Self::new(self.routes, self.sign, &self.given[layer * count..][..count])
    }

    /// The routes of all layers, open or closed.
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.layers * self.routes.count()
    }

    /// About as many costs of a matrix as take the same time to pass over.
    pub fn effort(&self) -> usize {
        self.search(0, &[]).map_or(self.count(), |search| self.rows() * search.effort())
    }

    /// Between points: the search among one layer's routes. `potentials` are those of all nodes.
    pub fn search<'b>(&self, layer: usize, potentials: &'b [f64]) -> Option<Search<'b>>
    where
        'a: 'b,
    {
        let Distances { metric, sources, destinations } = self.routes.distances()?;
        let heads = layer * self.routes.nodes() + self.routes.m..(layer + 1) * self.routes.nodes();
        let (rate, potentials) =
            (self.sign * self.given[layer], potentials.get(heads).unwrap_or(&[]));
        Some(Search { from: sources, to: destinations, metric: *metric, rate, potentials })
    }

    /// Between points: no cost is of a greater size than this.
    pub fn bound(&self) -> Option<f64> {
        let bound = self.routes.distances()?.bound();
        Some(
            self.given
                .iter()
                .fold(0.0, |most: f64, rate| most.max((self.sign * rate * bound).abs())),
        )
    }

    pub fn rows(&self) -> usize {
        self.layers * self.routes.m
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> Row<'a> {
        let m = self.routes.m;
        let (layer, i) = if row < m { (0, row) } else { (row / m, row % m) };
        let first = layer * self.routes.nodes();
        let (tail, first_head) = (first + i, first + self.routes.first_head());
        if let Some(distances) = self.routes.distances() {
            let (sign, reach) = (self.sign * self.given[layer], Reach::From(distances, i));
            return Row { tail, first_head, sign, costs: &[], reach };
        }
        let (span, reached) = self.routes.row(i);
        let costs = &self.given[layer * self.routes.count()..][span];
        Row {
            tail,
            first_head,
            sign: self.sign,
            costs,
            reach: reached.map_or(Reach::All, Reach::Listed),
        }
    }

    /// As `row`, where the costs are a matrix of one layer. A small solve feels the choice.
    #[inline(always)]
    pub fn matrix_row(&self, i: usize) -> Row<'a> {
        let Routes { m, n, .. } = self.routes;
        Row {
            tail: i,
            first_head: m,
            sign: self.sign,
            costs: &self.given[i * n..][..n],
            reach: Reach::All,
        }
    }

    /// The routes from a node, if it is a source in some layer.
    pub fn row_from(&self, node: usize) -> Option<Row<'a>> {
        let (layer, i) = (node / self.routes.nodes(), node % self.routes.nodes());
        (layer < self.layers && i < self.routes.m).then(|| self.row(layer * self.routes.m + i))
    }

    /// The cost from a source to a destination before the sign, where they are a matrix.
    #[inline]
    pub fn given(&self, i: usize, j: usize) -> f64 {
        self.given[i * self.routes.n + j]
    }

    /// The costs before the sign, in the order of the routes.
    pub fn stored(&self) -> &'a [f64] {
        self.given
    }

    /// Where a route's arc stands in the order of its layer's costs.
    #[inline]
    pub fn position(&self, arc: Arc) -> usize {
        let tail = arc.tail as usize;
        let i = if tail < self.routes.m { tail } else { tail % self.routes.nodes() };
        self.routes.row(i).0.start + arc.index()
    }

    /// The arc of the route at a position in the first layer. Its cost is infinite if it is closed.
    pub fn arc_at(&self, position: usize) -> Arc {
        let i = self.routes.ends(position).0;
        self.row(i).arc(position - self.routes.row(i).0.start)
    }

    /// The same routes at no cost.
    pub fn free(self) -> Self {
        Self { sign: 0.0, ..self }
    }

    /// An open route between two nodes, whichever numbers they are.
    #[inline(always)]
    pub fn between(&self, tail: usize, head: usize) -> Option<Arc> {
        let (routes, nodes) = (&self.routes, self.routes.nodes());
        let layer = if tail < routes.m { 0 } else { tail / nodes };
        let (i, j) = (tail - layer * nodes, head.checked_sub(layer * nodes + routes.first_head())?);
        if layer >= self.layers || i >= routes.m || j >= routes.n {
            return None;
        }
        if let Some(distances) = routes.distances() {
            let cost = self.sign * self.given[layer] * distances.between(i, j);
            return Some(Arc::route(tail, head, j, cost));
        }
        let position = routes.find(i, j)?;
        let cost = self.given[layer * routes.count() + position];
        let slot = position - routes.row(i).0.start;
        cost.is_finite().then(|| Arc::route(tail, head, slot, self.sign * cost))
    }

    /// How many arcs to take from each row, so as to have about `per_line` for each in a square.
    pub fn per_row(&self, per_line: usize) -> usize {
        (per_line * self.routes.lines()).div_ceil(2 * self.routes.m)
    }

    /// For each node of one layer, the cost of the dearest open route into it, or minus infinity.
    pub fn dearest_into(&self, control: &Control) -> Result<Vec<f64>> {
        let mut dearest = vec![f64::NEG_INFINITY; self.routes.nodes()];
        if let Some(forward) = self.search(0, &[]) {
            let (none, heads) = (vec![0.0; self.routes.m], &mut dearest[self.routes.m..]);
            let back = forward.back_to(forward.from, &none);
            Search { rate: -back.rate, ..back }.find_least(heads, control)?;
            heads.iter_mut().for_each(|cost| *cost = -*cost);
            return Ok(dearest);
        }
        for arc in self.arcs() {
            dearest[arc.head as usize] = dearest[arc.head as usize].max(arc.cost);
        }
        Ok(dearest)
    }

    /// Every open route.
    pub fn arcs(self) -> impl Iterator<Item = Arc> + Clone + use<'a> {
        (0..self.rows()).flat_map(move |row| self.row(row).arcs())
    }
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        if let Reach::From(distances, _) = self.reach {
            distances.shape().1
        } else {
            self.costs.len()
        }
    }

    /// The `k`th route, whose cost is infinite if it is closed.
    #[inline(always)]
    pub fn arc(&self, k: usize) -> Arc {
        let (j, cost) = match self.reach {
            Reach::All => (k, self.costs[k]),
            Reach::Listed(reached) => (reached[k] as usize, self.costs[k]),
            Reach::From(distances, i) => (k, distances.between(i, k)),
        };
        Arc::route(self.tail, self.first_head + j, k, self.sign * cost)
    }

    /// The open routes.
    #[inline]
    pub fn arcs(self) -> impl Iterator<Item = Arc> + Clone + use<'a> {
        (0..self.len()).map(move |k| self.arc(k)).filter(|arc| arc.cost.is_finite())
    }

    /// A route's cost less `offset`; plus infinity if it is closed, also when maximising.
    #[inline(always)]
    fn beyond(&self, cost: f64, offset: f64) -> f64 {
        if cost < f64::INFINITY { self.sign * cost - offset } else { f64::INFINITY }
    }

    /// Lower each head's potential to what reaching it from here costs, given the tail's.
    #[inline(always)]
    pub fn lower(&self, potentials: &mut [f64], own: f64) {
        let potentials = &mut potentials[self.first_head..];
        let lower = |potential: &mut f64, cost: f64| {
            // Adding zero keeps this from being a masked store, as in `add_where`.
            let (value, old) = (self.beyond(cost, -own), *potential + 0.0);
            *potential = if value < old { value } else { old };
        };
        match self.reach {
            Reach::All => {
                potentials.iter_mut().zip(self.costs).for_each(|(p, &cost)| lower(p, cost))
            }
            Reach::Listed(js) => {
                js.iter().zip(self.costs).for_each(|(&j, &c)| lower(&mut potentials[j as usize], c))
            }
            Reach::From(distances, i) => {
                (0..self.len()).for_each(|j| lower(&mut potentials[j], distances.between(i, j)))
            }
        }
    }

    /// Write each route's `cost - potentials[head]`, in a row of a matrix.
    #[inline(always)]
    pub fn fill(&self, out: &mut [f32], potentials: &[f64]) {
        let potentials = &potentials[self.first_head..];
        for ((slot, &cost), &potential) in out.iter_mut().zip(self.costs).zip(potentials) {
            *slot = self.beyond(cost, potential) as f32;
        }
    }

    /// Which of some destinations has the least `cost - potentials[head]`, in such a row.
    #[inline]
    pub fn cheapest(&self, among: &[u32], potentials: &[f64]) -> Option<usize> {
        let potentials = &potentials[self.first_head..][..self.costs.len()];
        let (mut least, mut best) = (f64::INFINITY, usize::MAX);
        for (k, &j) in among.iter().enumerate() {
            let value = self.beyond(self.costs[j as usize], potentials[j as usize]);
            best = std::hint::select_unpredictable(value < least, k, best);
            least = if value < least { value } else { least };
        }
        (best < among.len()).then_some(best)
    }

    /// How many routes have `cost - potentials[head]` below the limit, without a branch on any.
    #[inline(always)]
    pub fn count_below(&self, potentials: &[f64], limit: f64) -> usize {
        let potentials = &potentials[self.first_head..];
        let is_below = |cost: f64, potential: f64| {
            usize::from((self.sign * cost - potential < limit) & (cost < f64::INFINITY))
        };
        match self.reach {
            Reach::All => {
                self.costs.iter().zip(potentials).map(|(&cost, &p)| is_below(cost, p)).sum()
            }
            Reach::From(distances, i) => {
                (0..self.len()).map(|j| is_below(distances.between(i, j), potentials[j])).sum()
            }
            Reach::Listed(js) => self
                .costs
                .iter()
                .zip(js)
                .map(|(&cost, &j)| is_below(cost, potentials[j as usize]))
                .sum(),
        }
    }

    /// The same in a row of a matrix, where each such route also adds one to its column's count.
    #[inline(always)]
    pub fn tally_below(&self, potentials: &[f64], limit: f64, counts: &mut [i64]) -> i64 {
        let cells = self.costs.iter().zip(&potentials[self.first_head..]).zip(counts);
        cells.fold(0, |own, ((&cost, &potential), count)| {
            let is_below = i64::from(self.beyond(cost, potential) < limit);
            *count += is_below;
            own + is_below
        })
    }

    /// In a row of a matrix: the sign, the costs before it, and the node of the first one's head.
    #[inline]
    pub fn in_matrix(&self) -> Option<(f64, &'a [f64], usize)> {
        matches!(self.reach, Reach::All).then_some((self.sign, self.costs, self.first_head))
    }

    /// Visit each open route in `span` whose `cost - potentials[head]` is below the limit. `visit`
    /// gets the arc and that value, and returns the limit from then on. Returns the last limit.
    ///
    /// The costs must be stored.
    #[inline]
    pub fn each_below(
        &self,
        span: std::ops::Range<usize>,
        potentials: &[f64],
        mut limit: f64,
        visit: &mut impl FnMut(Arc, f64) -> f64,
    ) -> f64 {
        let (first, costs) = (span.start, &self.costs[span.clone()]);
        let potentials = &potentials[self.first_head..];
        let mut current = limit;
        let mut visit_open = |k: usize, value: f64| {
            let arc = self.arc(first + k);
            if arc.cost.is_finite() {
                current = visit(arc, value);
            }
            current
        };
        let Reach::Listed(reached) = self.reach else {
            return each_below((self.sign, costs, &potentials[span]), limit, &mut visit_open);
        };
        for (k, (cost, &j)) in costs.iter().zip(&reached[span]).enumerate() {
            let value = self.sign * cost - potentials[j as usize];
            if value < limit {
                limit = visit_open(k, value);
            }
        }
        limit
    }
}
