//! The record of the improvement: potentials, every Δ, and the loops.

use super::working::{Plan, Working};
use super::{Cell, Figure, ModiRound};
use crate::flow::simplex::Simplex;
use crate::flow::{Arc, Network, tolerance};
use crate::models::shipments::Spreads;
use crate::numeric::amounts::Amount;
use crate::{Control, Result};

impl Working<'_> {
    /// FMODIM: its rounds, and the open cells of its last basis.
    ///
    /// Striking the row on a tie amounts to giving each column a little more demand, which the
    /// last row supplies. Hung from that row with its arcs reversed, the start's basis is therefore
    /// strongly feasible, and the engine's leaving rule applies as it is.
    ///
    /// The one exception is a row with nothing to send. It hangs by an empty cell that gets none
    /// of the extra demand, so that cell is the first to leave, and the row stays a leaf.
    pub fn improve(&self, plan: &Plan, control: &Control) -> Result<(Vec<ModiRound>, Vec<Arc>)> {
        let (mut simplex, net): (_, &Network) = (Simplex::default(), self.tableau.net);
        // The plan's own margins, so that rounding error which the start dropped stays out.
        let mut balances: Vec<Amount> = vec![0; net.root() + 1];
        for &(cell, amount) in plan {
            balances[cell.tail as usize] -= amount;
            balances[cell.head as usize] += amount;
        }
        let forest: Vec<Arc> = plan.iter().map(|&(cell, _)| reversed(cell)).collect();
        simplex.tree.plant_whole(
            &balances,
            &forest,
            &[plan.last().map_or(0, |(cell, _)| cell.tail)],
        );
        let mut rounds = Vec::new();
        loop {
            simplex.prepare();
            let mut round = self.tableau_of(&simplex);
            let entering = self.price(&mut simplex, &mut round, control)?;
            let leaving = entering.and_then(|arc| {
                simplex.cycle.find(&simplex.tree, arc);
                let mut leaving = simplex.cycle.find_leaving(&simplex.tree)?;
                let row = arc.head as usize;
                if self.balance(row) == 0 && !simplex.tree.artificial[row] {
                    leaving.side = usize::from(simplex.cycle.end(1) == row);
                    leaving.position = 0;
                }
                Some(leaving)
            });
            let Some((arc, leaving)) = entering.zip(leaving) else {
                rounds.push(round);
                let basis = simplex
                    .tree
                    .basis()
                    .map(|arc| self.tableau.cell(arc.head as usize, arc.tail as usize));
                return Ok((rounds, basis.filter(|cell| cell.cost.is_finite()).collect()));
            };
            let corners = simplex.cycle.nodes().map(|node| simplex.tree.arc(node));
            round.corners = [arc].into_iter().chain(corners).map(|arc| self.cell(arc)).collect();
            round.leaving = Some(self.cell(simplex.tree.arc(simplex.cycle.leaving_node(leaving))));
            rounds.push(round);
            simplex.pivot(arc, leaving);
        }
    }

    /// The amounts that the quantities force on some cells, if those are all in the tableau.
    pub fn amounts_on(&self, cells: &[Cell]) -> Option<Vec<(Cell, Figure)>> {
        Some(self.basic_cells(&self.planted(cells)?))
    }

    /// The plan on a basis, in the order of its cells, unless it is no basis or ships less than 0.
    pub fn plan_on(&self, cells: &[Cell]) -> Option<Plan> {
        let tree = self.planted(cells)?.tree;
        let mut surplus: Vec<Amount> = (0..tree.root()).map(|line| self.balance(line)).collect();
        let mut plan = Plan::new();
        // From the leaves up. The tree's own flows have lost their signs.
        for node in tree.order.iter().rev().map(|&node| node as usize) {
            if node < tree.root() && !tree.artificial[node] {
                let (parent, own) = (tree.parent_of(node), surplus[node]);
                surplus[parent] += own;
                let amount = self.without_noise(own.abs(), [node, parent]);
                if amount > 0 && (own > 0) != self.tableau.is_row(node) {
                    return None;
                }
                plan.push((self.tableau.cell(node, parent), amount));
            }
        }
        plan.sort_by_key(|&(arc, _)| cells.iter().position(|&cell| cell == self.cell(arc)));
        (plan.len() == cells.len() && plan.len() + 1 == self.lines.len()).then_some(plan)
    }

    fn planted(&self, cells: &[Cell]) -> Option<Simplex> {
        let (rows, columns) = self.lines.split_at(self.tableau.rows().count());
        let arc = |&(i, j): &Cell| Some(self.tableau.cell(*rows.get(i)?, *columns.get(j)?));
        let forest: Vec<Arc> = cells.iter().map(arc).collect::<Option<_>>()?;
        let balances: Vec<Amount> =
            (0..=self.tableau.net.root()).map(|line| self.balance(line)).collect();
        let mut simplex = Simplex::default();
        simplex.tree.plant_whole(&balances, &forest, &[]);
        Some(simplex)
    }

    /// The basic cells in order, with their amounts.
    fn basic_cells(&self, simplex: &Simplex) -> Vec<(Cell, Figure)> {
        let (tree, scale) = (&simplex.tree, self.tableau.net.scale);
        let ships = |node: usize| {
            !tree.artificial[node]
                && self.without_noise(tree.flow[node], [node, tree.parent_of(node)]) > 0
        };
        let mut spreads = Spreads::default();
        spreads.measure(self.problem, (self.ranks, scale), tree.forest(), ships);
        let amount = |node: usize| {
            let rank = scale.value(tree.flow[node]);
            let fuzzy = spreads.shipment(node, self.tableau.is_row(node), rank);
            if ships(node) { Figure { fuzzy, rank, big: 0 } } else { Figure::default() }
        };
        let nodes = (0..tree.root()).filter(|&node| !tree.artificial[node]);
        let mut basis: Vec<_> =
            nodes.map(|node| (self.cell(tree.arc(node)), amount(node))).collect();
        basis.sort_by_key(|entry| entry.0);
        basis
    }

    /// The basic cells and the potentials.
    fn tableau_of(&self, simplex: &Simplex) -> ModiRound {
        let basis = self.basic_cells(simplex);
        let by_row = basis.chunk_by(|a, b| a.0.0 == b.0.0).rev();
        let zero_row = by_row.max_by_key(|row| row.len()).map_or(0, |row| row[0].0.0);
        let rows = self.tableau.rows().count();
        let mut potentials = vec![None; self.lines.len()];
        potentials[zero_row] = Some(Figure { fuzzy: self.zero, ..Figure::default() });
        let mut reached = vec![zero_row];
        while let Some(line) = reached.pop() {
            for (row, column) in basis.iter().map(|&((row, column), _)| (row, rows + column)) {
                let other = if row == line { column } else { row };
                if (row == line || column == line) && potentials[other].is_none() {
                    let cost = self.cost(self.lines[row], self.lines[column]);
                    potentials[other] = potentials[line].map(|known| cost - known);
                    reached.push(other);
                }
            }
        }
        let potentials = potentials.into_iter().flatten().map(|p| self.in_users_units(p)).collect();
        ModiRound {
            basis,
            potentials,
            zero_row,
            deltas: Vec::new(),
            corners: Vec::new(),
            leaving: None,
        }
    }

    /// Record every Δ, and return the arc of the first cell whose Δ improves most.
    fn price(
        &self,
        simplex: &mut Simplex,
        round: &mut ModiRound,
        control: &Control,
    ) -> Result<Option<Arc>> {
        let (rows, sign) = (self.tableau.rows().count(), self.problem.sign());
        let mut best = (0, 0.0, None);
        for (i, &row) in self.lines[..rows].iter().enumerate() {
            for (j, &column) in self.lines[rows..].iter().enumerate() {
                let (cell, cost) = (self.tableau.cell(row, column), self.cost(row, column));
                if cost.big != 0 || simplex.tree.holds(reversed(cell)) {
                    continue;
                }
                control.spend(
                    16 * simplex.cycle.find(&simplex.tree, reversed(cell)),
                    simplex.pivots,
                )?;
                let reduced = reduced_cost(simplex, reversed(cell));
                let delta = cost - round.potentials[i] - round.potentials[rows + j];
                round
                    .deltas
                    .push(((i, j), self.in_users_units(Figure { rank: sign * reduced, ..delta })));
                let big = sign as i32 * delta.big;
                if big < best.0 || (big == best.0 && reduced < best.1 - tolerance(best.1)) {
                    best = (big, reduced, Some(reversed(cell)));
                }
            }
        }
        Ok(best.2)
    }
}

/// The Δ of the arc whose loop was found last. It is zero where the verdict on uniqueness takes it
/// to be: within the rounding of its own cost, or, if it is a loss, of a shipment's on its loop.
fn reduced_cost(Simplex { tree, cycle, .. }: &Simplex, arc: Arc) -> f64 {
    let exact = cycle.reduced_cost(tree, arc);
    let is_noise =
        exact.abs() <= tolerance(arc.cost) || (exact > 0.0 && tree.explains(exact, cycle.nodes()));
    if is_noise { 0.0 } else { exact }
}

/// A cell as an arc from its column to its row. M is counted apart, so a closed one costs nothing.
fn reversed(cell: Arc) -> Arc {
    Arc {
        tail: cell.head,
        head: cell.tail,
        slot: cell.slot,
        cost: if cell.cost.is_finite() { cell.cost } else { 0.0 },
    }
}
