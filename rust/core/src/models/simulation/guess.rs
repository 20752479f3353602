//! A quick guess at the optimal tree of a scenario, where one side of the matrix is short.
//!
//! This is the dual simplex. Scenarios have nearly the same potentials on the short side, the
//! *rows*. At those, each *column* starts with its cheapest row, and each row hangs from the root by
//! an artificial arc. A pivot drops the arc whose flow is most wrong, and takes the cheapest that
//! crosses its cut. Every arc keeps the rows on its own side of its cut as the bits of a word, so a
//! pivot is a few passes in the processor's vectors, and follows no pointer.
//!
//! The engine proves the tree, or pivots on from it. So single precision will do.

use fearless_simd::{Level, Simd, dispatch, f32x16, mask32x16, prelude::*, u32x16};

use crate::Routes;
use crate::flow::{Arc, Network};
use crate::models::quantities::line_of;
use crate::numeric::simd::{add_where, bits_where};

const WIDTH: usize = 16;
/// Each row has a bit, and so has the root.
const MOST_ROWS: usize = 63;
/// A pivot reads much of the matrix, which must therefore stay in the processor's cache.
const MOST_ROUTES: usize = 1 << 16;
/// The guess is handed over as it is after so many pivots for each line. Few need two.
const MOST_PIVOTS_PER_LINE: usize = 4;
/// A flow is taken to be right within this share of the totals.
const ROUNDING: f32 = 1e-7;
/// The column of an artificial arc.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Block<T>([T; WIDTH]);

/// A set of rows in each place of a block, as its low and its high word.
#[derive(Clone, Copy, Default)]
struct Sets([Block<u32>; 2]);

impl Sets {
    #[inline(always)]
    fn get(&self, k: usize) -> u64 {
        u64::from(self.0[0].0[k]) | u64::from(self.0[1].0[k]) << 32
    }

    #[inline(always)]
    fn set(&mut self, k: usize, rows: u64) {
        [self.0[0].0[k], self.0[1].0[k]] = words(rows);
    }

    #[inline(always)]
    fn replace<S: Simd>(&mut self, simd: S, places: mask32x16<S>, rows: u64) {
        for (block, word) in self.0.iter_mut().zip(words(rows)) {
            let own = bits(simd, block);
            block.0 = (own ^ bits_where(places, own ^ word)).to_array();
        }
    }

    #[inline(always)]
    fn meet<S: Simd>(&self, simd: S, rows: u64) -> mask32x16<S> {
        let [low, high] = words(rows);
        ((bits(simd, &self.0[0]) & low) | (bits(simd, &self.0[1]) & high)).simd_ne(0)
    }
}

/// A block of basic arcs, each from a row to a column.
#[derive(Clone, Copy, Default)]
struct Basics {
    row: Sets,
    column: Block<u32>,
    /// The rows that would stay with its own if it were cut.
    side: Sets,
    flow: Block<f32>,
}

impl Basics {
    /// Send an amount round a loop: against the arcs whose side has the entering row, along the others.
    #[inline(always)]
    fn shift<S: Simd>(&mut self, simd: S, [has_row, is_on_loop]: [mask32x16<S>; 2], amount: f32) {
        let (flow, amount) = (floats(simd, &self.flow), f32x16::splat(simd, amount));
        self.flow.0 = add_where(is_on_loop, flow, has_row.select(-amount, amount)).to_array();
    }
}

#[derive(Clone, Copy, Default)]
struct Columns {
    potential: Block<f32>,
    /// The rows to which basic arcs join each.
    rows: Sets,
    /// During a pivot, the least reduced cost of an arc that crosses the cut to each.
    reduced: Block<f32>,
}

/// The root is the last row and the last column. An arc that never leaves joins those two.
#[derive(Default)]
pub(super) struct Guess {
    shape: Shape,
    costs: Vec<Block<f32>>,
    potentials: Vec<f32>,
    columns: Vec<Columns>,
    /// At first that of each column, and then the artificial ones.
    basis: Vec<Basics>,
    /// For each line, its link with the root.
    links: Vec<Arc>,
    forest: Vec<Arc>,
}

/// Without the root.
#[derive(Clone, Copy, Default)]
struct Shape {
    rows: usize,
    columns: usize,
    /// The rows are the destinations, and every arc is taken in reverse.
    is_turned: bool,
    /// The blocks in a row of the costs.
    blocks: usize,
}

impl Shape {
    fn of(Routes { m, n, .. }: Routes) -> Self {
        let (rows, columns) = (m.min(n), m.max(n));
        let blocks = (columns + 1).div_ceil(WIDTH);
        Self { rows, columns, is_turned: m > n, blocks }
    }

    /// The lines of the first row and of the first column.
    fn first_lines(self) -> (usize, usize) {
        if self.is_turned { (self.columns, 0) } else { (0, self.rows) }
    }
}

impl Guess {
    /// For a problem without limits.
    pub fn suits(routes: Routes) -> bool {
        routes.is_dense()
            && routes.distances().is_none()
            && routes.m.min(routes.n) <= MOST_ROWS
            && routes.count() <= MOST_ROUTES
    }

    /// The arcs of a tree, from each line's quantity and a potential near its optimal one.
    pub fn forest(&mut self, net: &Network, quantities: &[f64], potentials: &[f64]) -> &[Arc] {
        self.shape = Shape::of(net.routes());
        let noise = ROUNDING * quantities.iter().sum::<f64>() as f32;
        let wanted = &quantities[self.shape.first_lines().1..][..self.shape.columns];
        dispatch!(Level::new(), simd => {
            self.take(net, potentials);
            self.start(simd, quantities);
            for _ in 0..MOST_PIVOTS_PER_LINE * quantities.len() {
                if self.pivot(simd, wanted, noise).is_none() {
                    break;
                }
            }
        });
        self.read(net);
        &self.forest
    }

    #[inline(always)]
    fn cost(&mut self, row: usize, column: usize) -> &mut f32 {
        &mut self.costs[row * self.shape.blocks + column / WIDTH].0[column % WIDTH]
    }

    #[inline(always)]
    fn take(&mut self, net: &Network, potentials: &[f64]) {
        let Shape { rows, columns, is_turned, blocks } = self.shape;
        let (first_row, first_column) = self.shape.first_lines();
        let signed = |cost: f64| if cost.is_finite() { net.costs.sign * cost } else { cost } as f32;
        self.costs.resize((rows + 1) * blocks, Block([f32::INFINITY; WIDTH]));
        for (i, given) in net.costs.stored().chunks_exact(net.routes().n).enumerate() {
            if is_turned {
                (0..rows).for_each(|row| *self.cost(row, i) = signed(given[row]));
                continue;
            }
            let (whole, rest) = given.as_chunks::<WIDTH>();
            for (block, given) in self.costs[i * blocks..].iter_mut().zip(whole) {
                for (cost, &given) in block.0.iter_mut().zip(given) {
                    *cost = signed(given);
                }
            }
            let last = &mut self.costs[i * blocks + whole.len()].0;
            last.iter_mut().zip(rest).for_each(|(cost, &given)| *cost = signed(given));
        }
        self.links.clear();
        self.links.resize(rows + columns, Arc { cost: f64::INFINITY, ..Arc::NOTHING });
        net.links.iter().for_each(|&link| self.links[line_of(net.routes(), link)] = link);
        (0..rows).for_each(|k| *self.cost(k, columns) = self.links[first_row + k].cost as f32);
        (0..columns).for_each(|k| *self.cost(rows, k) = self.links[first_column + k].cost as f32);
        *self.cost(rows, columns) = 0.0;
        let own = &potentials[first_row..][..rows];
        let sign = if is_turned { -1.0 } else { 1.0 };
        self.potentials.clear();
        self.potentials.extend(own.iter().map(|x| (sign * (x - own[0])) as f32));
    }

    /// The root's potential as a row, at which the first of its links becomes tight. A scenario may
    /// have a shortage where the ranks have a surplus, so theirs would not do.
    #[inline(always)]
    fn of_the_root(&mut self) -> f32 {
        let Shape { rows, columns, .. } = self.shape;
        let sending = (0..rows).map(|row| *self.cost(row, columns) + self.potentials[row]);
        let least = sending.fold(f32::INFINITY, f32::min);
        if least.is_finite() {
            return least;
        }
        let serving = (0..columns)
            .map(|k| self.columns[k / WIDTH].potential.0[k % WIDTH] - *self.cost(rows, k));
        serving.filter(|x| x.abs() < f32::MAX).reduce(f32::max).unwrap_or(0.0)
    }

    /// Give the columns to a row wherever it is the cheapest so far.
    #[inline(always)]
    fn offer<S: Simd>(&mut self, simd: S, row: usize) {
        let costs = &self.costs[row * self.shape.blocks..];
        for (columns, costs) in self.columns.iter_mut().zip(costs) {
            let (cost, least) =
                (floats(simd, costs) + self.potentials[row], floats(simd, &columns.potential));
            let is_less = cost.simd_lt(least);
            columns.potential.0 = cost.min(least).to_array();
            columns.rows.replace(simd, is_less, 1 << row);
        }
    }

    #[inline(always)]
    fn start<S: Simd>(&mut self, simd: S, quantities: &[f64]) {
        let Shape { rows, columns, blocks, .. } = self.shape;
        let (first_row, first_column) = self.shape.first_lines();
        // Finite, so that no reduced cost is NaN.
        let unreached = Columns { potential: Block([f32::MAX; WIDTH]), ..Columns::default() };
        self.columns.clear();
        self.columns.resize(blocks, unreached);
        for row in 0..rows {
            self.offer(simd, row);
        }
        let root = self.of_the_root();
        self.potentials.push(root);
        self.offer(simd, rows);
        self.columns[columns / WIDTH].rows.set(columns % WIDTH, 1 << rows);

        self.basis.clear();
        let spare = Basics { column: Block([NONE; WIDTH]), ..Basics::default() };
        self.basis.resize((rows + columns).div_ceil(WIDTH), spare);
        // With room for the root, and for a column that no row reaches.
        let mut left = [0.0; MOST_ROWS + 2];
        left[..rows].copy_from_slice(&quantities[first_row..][..rows]);
        for (column, &quantity) in quantities[first_column..][..columns].iter().enumerate() {
            let row = self.columns[column / WIDTH].rows.get(column % WIDTH);
            left[row.trailing_zeros() as usize] -= quantity;
            self.put(column, (row, column as u32), !0, quantity as f32);
        }
        (0..rows).for_each(|k| self.put(columns + k, (1 << k, NONE), 1 << k, left[k] as f32));
    }

    #[inline(always)]
    fn put(&mut self, place: usize, (row, column): (u64, u32), side: u64, flow: f32) {
        let (basics, k) = (&mut self.basis[place / WIDTH], place % WIDTH);
        basics.row.set(k, row);
        basics.side.set(k, side);
        (basics.column.0[k], basics.flow.0[k]) = (column, flow);
    }

    /// `None` if there is no pivot to make. The quantities are those of the columns.
    #[inline(always)]
    fn pivot<S: Simd>(&mut self, simd: S, quantities: &[f64], noise: f32) -> Option<()> {
        let place = self.find_leaving(simd, noise)?;
        let (leaving, k) = (&self.basis[place / WIDTH], place % WIDTH);
        let (flow, side, former) = (leaving.flow.0[k], leaving.side.get(k), leaving.column.0[k]);
        // The rows on the side that has too much. The leaving arc's column stays with those.
        let senders = if flow < 0.0 { !side } else { side } & (!0 >> (MOST_ROWS - self.shape.rows));
        if former != NONE {
            let (rows, at) =
                (&mut self.columns[former as usize / WIDTH].rows, former as usize % WIDTH);
            rows.set(at, rows.get(at) & !leaving.row.get(k));
        }
        self.price(simd, senders);
        let mut amount = flow.abs();
        let (row, column, reduced) = loop {
            let (row, column, reduced) = self.find_entering(simd, senders)?;
            // A column that one row serves, and that takes less than must cross, would only have to
            // leave that row at the next pivot. Moving it now spares that pivot's search.
            let has_one_row =
                self.columns[column / WIDTH].rows.get(column % WIDTH).is_power_of_two();
            match quantities.get(column).map(|&quantity| quantity as f32) {
                Some(quantity) if has_one_row && quantity < amount - noise => {
                    self.hand_over(simd, (row, column), quantity);
                    amount -= quantity;
                }
                _ => break (row, column, reduced),
            }
        };

        for (row, potential) in self.potentials.iter_mut().enumerate() {
            *potential -= if senders >> row & 1 == 1 { reduced } else { 0.0 };
        }
        for columns in &mut self.columns {
            let (own, sends) = (floats(simd, &columns.potential), columns.rows.meet(simd, senders));
            columns.potential.0 = add_where(sends, own, f32x16::splat(simd, -reduced)).to_array();
        }
        let rows = &mut self.columns[column / WIDTH].rows;
        let joined = rows.get(column % WIDTH);
        rows.set(column % WIDTH, joined | 1 << row);
        for basics in &mut self.basis {
            let has_row = basics.side.meet(simd, 1 << row);
            let has_column =
                basics.side.meet(simd, joined) & bits(simd, &basics.column).simd_ne(column as u32);
            let is_on_loop = has_row ^ has_column;
            basics.shift(simd, [has_row, is_on_loop], amount);
            // On the loop, the part beyond the leaving arc changes sides.
            let sends = basics.row.meet(simd, senders);
            for half in 0..2 {
                let (side, word) =
                    (bits(simd, &basics.side.0[half]), u32x16::splat(simd, words(senders)[half]));
                basics.side.0[half].0 =
                    (side ^ bits_where(is_on_loop, sends.select(!word, word))).to_array();
            }
        }
        self.put(place, (1 << row, column as u32), senders, amount);
        Some(())
    }

    /// Give a column that has one row to another, in full. No cut changes.
    #[inline(always)]
    fn hand_over<S: Simd>(&mut self, simd: S, (row, column): (usize, usize), quantity: f32) {
        let (potential, k) = (*self.cost(row, column) + self.potentials[row], column % WIDTH);
        let columns = &mut self.columns[column / WIDTH];
        let former = columns.rows.get(k);
        columns.rows.set(k, 1 << row);
        (columns.potential.0[k], columns.reduced.0[k]) = (potential, f32::INFINITY);
        for basics in &mut self.basis {
            let has_row = basics.side.meet(simd, 1 << row);
            basics.shift(simd, [has_row, has_row ^ basics.side.meet(simd, former)], quantity);
            basics.row.replace(simd, bits(simd, &basics.column).simd_eq(column as u32), 1 << row);
        }
    }

    /// The place of the arc whose flow is most wrong.
    #[inline(always)]
    fn find_leaving<S: Simd>(&self, simd: S, noise: f32) -> Option<usize> {
        let mut worst = Least::new(simd, -noise);
        for (block, basics) in self.basis.iter().enumerate() {
            let flow = floats(simd, &basics.flow);
            worst.offer(block, bits(simd, &basics.column).simd_eq(NONE).select(-flow.abs(), flow));
        }
        worst.find(-noise).map(|(place, _)| place)
    }

    /// The row, the column and the reduced cost of the cheapest arc that was priced.
    #[inline(always)]
    fn find_entering<S: Simd>(&self, simd: S, senders: u64) -> Option<(usize, usize, f32)> {
        let mut best = Least::new(simd, f32::INFINITY);
        for (block, columns) in self.columns.iter().enumerate() {
            best.offer(block, floats(simd, &columns.reduced));
        }
        let (column, reduced) = best.find(f32::INFINITY)?;
        // The sums are the very ones that were priced, so one of them is equal.
        let (block, k) = (column / WIDTH, column % WIDTH);
        let (mut rest, potential) = (senders, self.columns[block].potential.0[k]);
        while let Some(row) = pop(&mut rest) {
            let cost = self.costs[row * self.shape.blocks + block].0[k];
            if (cost + self.potentials[row]) - potential == reduced {
                return Some((row, column, reduced));
            }
        }
        None
    }

    /// Price the arcs from some rows to the columns on the other side.
    #[inline(always)]
    fn price<S: Simd>(&mut self, simd: S, senders: u64) {
        let mut first = 0;
        while first < self.shape.blocks {
            first += match self.shape.blocks - first {
                12.. => self.price_blocks::<S, 12>(simd, first, senders),
                4.. => self.price_blocks::<S, 4>(simd, first, senders),
                2.. => self.price_blocks::<S, 2>(simd, first, senders),
                _ => self.price_blocks::<S, 1>(simd, first, senders),
            };
        }
    }

    /// Only `N` blocks of the columns, whose minima then stay in registers.
    #[inline(always)]
    fn price_blocks<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        first: usize,
        senders: u64,
    ) -> usize {
        let closed = f32x16::splat(simd, f32::INFINITY);
        let (costs, blocks, potentials) =
            (&self.costs[first..], self.shape.blocks, &self.potentials[..]);
        let (mut least, mut rest) = ([closed; N], senders);
        while let Some(row) = pop(&mut rest) {
            let (costs, own) = (&costs[row * blocks..][..N], potentials[row]);
            for k in 0..N {
                least[k] = least[k].min(floats(simd, &costs[k]) + own);
            }
        }
        let columns = &mut self.columns[first..][..N];
        for k in 0..N {
            let reduced = least[k] - floats(simd, &columns[k].potential);
            columns[k].reduced.0 =
                columns[k].rows.meet(simd, senders).select(closed, reduced).to_array();
        }
        N
    }

    fn read(&mut self, net: &Network) {
        let Shape { rows, columns, is_turned, .. } = self.shape;
        let (first_row, first_column) = self.shape.first_lines();
        self.forest.clear();
        for place in 0..rows + columns {
            let (basics, k) = (&self.basis[place / WIDTH], place % WIDTH);
            let (row, column) =
                (basics.row.get(k).trailing_zeros() as usize, basics.column.0[k] as usize);
            let arc = match (row == rows, column == columns) {
                _ if row > rows || column > columns => continue,
                (true, true) => continue,
                (true, false) => self.links[first_column + column],
                (false, true) => self.links[first_row + row],
                _ if is_turned => net.costs.row(column).arc(row),
                _ => net.costs.row(row).arc(column),
            };
            self.forest.extend(arc.cost.is_finite().then_some(arc));
        }
    }
}

/// The least number in each place of some blocks, and in which block it stood.
struct Least<S: Simd>(f32x16<S>, u32x16<S>);

impl<S: Simd> Least<S> {
    #[inline(always)]
    fn new(simd: S, limit: f32) -> Self {
        Self(f32x16::splat(simd, limit), u32x16::splat(simd, 0))
    }

    #[inline(always)]
    fn offer(&mut self, block: usize, numbers: f32x16<S>) {
        let is_less = numbers.simd_lt(self.0);
        self.0 = self.0.min(numbers);
        self.1 = is_less.select(u32x16::splat(numbers.simd, block as u32), self.1);
    }

    /// The place of the least of all, and that number, if it is below the limit.
    #[inline(always)]
    fn find(&self, limit: f32) -> Option<(usize, f32)> {
        let least = self.0.reduce_min();
        let k = self.0.simd_eq(least).to_bitmask().trailing_zeros() as usize % WIDTH;
        (least < limit).then(|| (self.1.to_array()[k] as usize * WIDTH + k, least))
    }
}

/// Take the first of some rows.
#[inline(always)]
fn pop(rows: &mut u64) -> Option<usize> {
    let row = rows.trailing_zeros() as usize;
    *rows &= rows.checked_sub(1)?;
    Some(row)
}

#[inline(always)]
fn words(rows: u64) -> [u32; 2] {
    [rows as u32, (rows >> 32) as u32]
}

#[inline(always)]
fn floats<S: Simd>(simd: S, block: &Block<f32>) -> f32x16<S> {
    f32x16::load_array_ref(simd, &block.0)
}

#[inline(always)]
fn bits<S: Simd>(simd: S, block: &Block<u32>) -> u32x16<S> {
    u32x16::load_array_ref(simd, &block.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Control;
    use crate::flow::{Approach, Costs, Driver, First, Outcome, link_dummy};
    use crate::numeric::amounts::{Amount, Scale};

    #[test]
    fn the_simplex_finds_no_pivot_to_make_after_a_guess() {
        let mut random = fastrand::Rng::with_seed(2);
        for (m, n, sign) in [(2, 3, 1.0), (40, 230, 1.0), (63, 63, -1.0), (90, 7, 1.0)] {
            // With a shortage, and with a surplus.
            for supply in [700 * n, 1300 * n] {
                let routes = Routes::dense(m, n).unwrap();
                let costs: Vec<f64> = (0..m * n).map(|_| random.u32(..1 << 20).into()).collect();
                let most = |line| if line < m { 100 * supply } else { 100_000 * m };
                let amounts: Vec<_> = (0..m + n).map(|line| random.usize(1..most(line))).collect();
                let quantities: Vec<f64> = amounts.iter().map(|&x| x as f64).collect();
                let balances: Vec<Amount> =
                    (0..m + n).map(|line| routes.signed(line, amounts[line] as Amount)).collect();
                let (mut links, scale) = (Vec::new(), Scale::default());
                link_dummy(&mut links, routes, 0, balances.iter().sum());
                let net = Network::new(Costs::new(routes, sign, &costs), &links, &balances, &scale);
                let (mut guess, mut driver) = (Guess::default(), Driver::default());
                let first = First::Forest(guess.forest(&net, &quantities, &vec![0.0; m + n + 1]));
                let approach = Approach { first, ..Approach::quickest(None) };
                let outcome = driver.solve(&net, approach, &Control::new(1)).unwrap();
                assert_eq!((outcome, driver.stats().pivots), (Outcome::Optimal, 0), "{m}x{n}");
            }
        }
    }
}
