//! The start for an assignment: its pairs by shortest augmenting paths, held at their prices.
//!
//! Most often that is the optimum, and the simplex has only to prove it.

use super::components::Components;
use crate::flow::pairing::{DensePairing, Found, NOBODY, Pairing, Pairs, Sides, is_assignment};
use crate::flow::simplex::{Simplex, tolerance, usual_slack};
use crate::flow::{Arc, Costs, Network};
use crate::runtime::memory::{make_room, refill};
use crate::{Control, Result, Routes};

/// No certificate mends the rounding in prices beside leftovers. With this part of the usual slack,
/// the pivots that do so stay few.
const PRICED_LEEWAY: f64 = 1.0 / 1024.0;

#[derive(Default)]
pub(crate) struct PairStart {
    dense: DensePairing,
    pairing: Pairing,
    /// How far `prove` got, if the simplex must go on from there.
    pub(super) unproved: Option<Found>,
    forest: Vec<Arc>,
    anchors: Vec<u32>,
    /// Whether each source has a partner, and whether each node has its way up the tree.
    is_paired: Vec<bool>,
    is_hung: Vec<bool>,
    components: Components,
}

impl PairStart {
    /// The pairs and whether they are unique, if that can be proved.
    pub fn prove(&mut self, costs: Costs, control: &Control) -> Result<Option<(&Pairs, bool)>> {
        let found = self.pairing.run(costs, control)?;
        let is_unique =
            if found == Found::AllPairs { self.pairing.prove(costs, control)? } else { None };
        self.unproved = is_unique.is_none().then_some(found);
        Ok(is_unique.map(|is_unique| (&self.pairing.pairs, is_unique)))
    }

    /// Plant pairs that are found among all the routes, unless that has been `tried`. Returns false if
    /// another start is needed.
    ///
    /// The simplex gets the prices as the certificate has corrected them. From others it might pivot
    /// to an equally good plan, and the answer would depend on which of the two had proved it.
    pub fn plant_direct(
        &mut self,
        simplex: &mut Simplex,
        (net, tried): (&Network, Option<Found>),
        control: &Control,
    ) -> Result<bool> {
        let found = match tried {
            Some(found) => found,
            None => self.pairing.run(net.costs, control)?,
        };
        if found == Found::Nothing {
            return self.plant_dense(simplex, net, control);
        } else if tried.is_none() && found == Found::AllPairs {
            self.pairing.is_optimal(net.costs, control)?;
        }
        if !net.routes().is_dense() {
            make_room(&mut simplex.pool, net.costs.count())?;
            net.costs.arcs().for_each(|arc| simplex.pool.push(arc));
        }
        self.plant_found(simplex, net, found == Found::AllPairs).map(|()| true)
    }

    /// Plant the pairs of a list of routes whose lines may stay alone at a price. Returns false if
    /// another start is needed.
    ///
    /// Each route must join a row to a column that may stay alone, whose price it saves. A row that
    /// may too has a column of its own for that. Rows and columns keep the numbers of their nodes.
    pub fn plant_priced(
        &mut self,
        simplex: &mut Simplex,
        net: &Network,
        control: &Control,
    ) -> Result<bool> {
        let (routes, root) = (net.routes(), net.root());
        let is_plain = net.link_rooms.is_empty() && net.limits.minimum.is_empty();
        if routes.list().is_none() || net.links.is_empty() || !is_plain || !is_assignment(net) {
            return Ok(false);
        }
        let mut links = vec![None; root];
        net.links.iter().for_each(|&link| links[link.tail.min(link.head) as usize] = Some(link));
        let is_row = choose_rows(routes, &links);
        let Simplex { pool, hints, .. } = &mut *simplex;
        make_room(pool, net.costs.count() + net.links.len())?;
        pool.extend(net.costs.arcs().filter(|&arc| net.room(arc) > 0));
        let suits = |arc: &Arc| {
            is_row[arc.tail as usize] != is_row[arc.head as usize]
                && net.room(*arc) >= net.balances[0]
        };
        if !pool.iter().all(suits) {
            pool.clear();
            return Ok(false);
        }
        let price = |node: usize| links[node].map_or(f64::INFINITY, |link| link.cost);
        let real = pool.iter().map(|arc| {
            let (tail, head) = arc.ends();
            let (row, column) = if is_row[tail] { (tail, head) } else { (head, tail) };
            (row, column, arc.cost - price(column))
        });
        let own = (0..root).filter(|&x| is_row[x] && links[x].is_some()).map(|x| (x, x, price(x)));
        let choices = own.chain(real.filter(|&(row, _, cost)| cost < price(row)));
        self.pairing.run_among(choices, (root, root + 1), control)?;
        let Pairs { column_of, row_of, prices, .. } = &self.pairing.pairs;
        if (0..root).any(|node| is_row[node] && column_of[node] == NOBODY) {
            pool.clear();
            return Ok(false);
        }
        self.forest.clear();
        refill(hints, root + 1, 0.0);
        for column in 0..root {
            let (row, sign) = (row_of[column] as usize, routes.signed(column, -1.0));
            let is_free = row_of[column] == NOBODY;
            if row == column || (is_free && !is_row[column]) {
                self.forest.extend(links[column]);
                hints[column] = sign * price(column);
            } else if !is_free
                && let Some(arc) = net.costs.between(row.min(column), row.max(column))
            {
                self.forest.push(arc);
                hints[column] = sign * (price(column) + prices[column]);
                hints[row] = hints[column] - sign * arc.cost;
            }
        }
        let leeway = PRICED_LEEWAY * usual_slack(pool, hints);
        self.plant(simplex, net, leeway).map(|()| true)
    }

    /// Plant the pairs of a small matrix, if they are quick to find.
    fn plant_dense(
        &mut self,
        simplex: &mut Simplex,
        net: &Network,
        control: &Control,
    ) -> Result<bool> {
        let Routes { m, n, .. } = net.routes();
        if !self.dense.run(net.costs.stored(), (m, n), net.costs.sign) {
            return Ok(false);
        }
        self.dense.prove();
        hint_and_pair(&self.dense.pairs, net, &mut simplex.hints, &mut self.forest);
        self.plant(simplex, net, 0.0)?;
        control.spend(m * n, 0).map(|()| true)
    }

    /// Plant the pairs of a matrix that are found on the shortlist that the simplex's pricing holds.
    pub fn plant_drawn_up(
        &mut self,
        simplex: &mut Simplex,
        net: &Network,
        control: &Control,
    ) -> Result<()> {
        simplex.pool.extend(simplex.pricing.found().map(|offer| offer.1));
        let found = self.pairing.run_on(net.routes(), simplex.pool.iter().copied(), control)?;
        self.plant_found(simplex, net, found == Found::AllPairs)
    }

    /// Plant the pairs that were found among the routes of the pool.
    fn plant_found(
        &mut self,
        simplex: &mut Simplex,
        net: &Network,
        is_complete: bool,
    ) -> Result<()> {
        let (Simplex { hints, pool, .. }, pairs) = (&mut *simplex, &self.pairing.pairs);
        hint_and_pair(pairs, net, hints, &mut self.forest);
        if is_complete {
            return self.plant(simplex, net, 0.0);
        }
        // A row without a partner gets the potential at which its best route is tight.
        let sides = Sides::of(net.routes());
        let is_alone = |row: usize| pairs.column_of[row] == NOBODY;
        let mut least = vec![f64::INFINITY; pairs.column_of.len()];
        for (row, column, cost) in pool.iter().map(|&arc| sides.row_and_column(arc)) {
            least[row] = least[row].min(cost - pairs.prices[column]);
        }
        for (row, &value) in least.iter().enumerate().filter(|x| is_alone(x.0)) {
            hints[sides.first_row + row] = -sides.sign * value;
        }
        hints.iter_mut().filter(|hint| !hint.is_finite()).for_each(|hint| *hint = 0.0);
        // The rest is repaired close to these prices, as after a warm start.
        let leeway = usual_slack(pool, hints);
        self.plant(simplex, net, if leeway > 0.0 { leeway } else { 1.0 })
    }

    /// Plant the pairs, joined by the empty routes of the pool that the prices leave tight. Those
    /// must point up, so each pair hangs by its source, from another or from the root.
    fn plant(&mut self, simplex: &mut Simplex, net: &Network, leeway: f64) -> Result<()> {
        let root = net.root();
        self.components.reset(root + 1);
        refill(&mut self.is_hung, root + 1, false);
        for &arc in &self.forest {
            self.components.join(arc);
            let (tail, head) = arc.ends();
            self.is_hung[if head == root { tail } else { head }] = true;
        }
        refill(&mut self.is_paired, root + 1, false);
        self.forest.iter().for_each(|arc| self.is_paired[arc.tail as usize] = arc.is_route());
        for &arc in simplex.pool.iter().chain(net.links) {
            let tail = arc.tail as usize;
            if arc.reduced(&simplex.hints) <= tolerance(arc.cost)
                && self.is_paired[tail]
                && !self.is_hung[tail]
                && self.components.join(arc)
            {
                self.is_hung[tail] = true;
                self.forest.push(arc);
            }
        }
        // A pair at the top hangs by its column, whose hint, unlike the row's, was never rounded.
        for arc in
            self.forest.iter().filter(|arc| arc.is_route() && net.routes().m <= net.routes().n)
        {
            let (tail, head) = arc.ends();
            if !self.is_hung[tail] {
                (self.is_hung[tail], self.is_hung[head]) = (true, false);
            }
        }
        self.anchors.clear();
        self.anchors.extend((0..root as u32).filter(|&node| !self.is_hung[node as usize]));
        simplex.plant_from(net, (&self.forest, &self.anchors), &[])?;
        simplex.hold_at_hints(leeway.max(Simplex::NO_LEEWAY));
        Ok(())
    }
}

/// Whether each line seeks a partner, given its link to the root. Those that have none must.
fn choose_rows(Routes { m, n, .. }: Routes, links: &[Option<Arc>]) -> Vec<bool> {
    let rows_are_sources = match [&links[..m], &links[m..]].map(|x| x.iter().all(Option::is_some)) {
        [false, false] => return links.iter().map(Option::is_none).collect(),
        [true, true] => m <= n,
        [_, may_destinations_stay] => may_destinations_stay,
    };
    (0..m + n).map(|line| (line < m) == rows_are_sources).collect()
}

/// Turn prices into potentials, and list the arcs that carry a unit: the pairs and the dummy's.
fn hint_and_pair(pairs: &Pairs, net: &Network, hints: &mut [f64], forest: &mut Vec<Arc>) {
    forest.clear();
    hints[net.root()] = 0.0;
    let cost = |column: usize, row: Option<usize>| {
        let arc = match row {
            Some(row) => net.costs.between(row.min(column), row.max(column)),
            None => net.dummy_link(column),
        };
        forest.extend(arc);
        arc.map(|arc| arc.cost)
    };
    pairs.potentials(Sides::of(net.routes()), cost, |node, potential| hints[node] = potential.0);
}
