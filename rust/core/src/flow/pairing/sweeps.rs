//! Bids and shortest augmenting paths on a padded matrix, a whole row at a time in the processor's vectors.

use std::hint::select_unpredictable;

use fearless_simd::{Simd, f64x8, prelude::*, u64x8};

use super::padded::{Lanes, load};
use super::{NOBODY, Pairs};

/// After so many scans for each row, the simplex would have finished.
const MOST_SCANS_PER_ROW: usize = 64;
/// Where two thirds of the rows find their best column taken, the searches are long. From so many
/// rows on, the simplex is then quicker.
const CROWDED_FROM: usize = 64;
/// Where most costs are equal, each search crosses them all. From so many rows on, and with one in
/// so many left to search, the simplex is then quicker.
const PLATEAU_FROM: (usize, usize) = (256, 16);
/// Bidding goes on while so many rows bid, for up to so many bids for each row.
const FEWEST_BIDDERS: usize = 6;
const BIDS_PER_ROW: usize = 3;
/// So many rows bid at the same prices. No bid then waits for another, and the processor works on
/// several at once.
const AT_ONCE: usize = 8;
/// No bid is above so many times its route's cost, which keeps prohibitive costs out of the prices.
const HIGHEST_BID: f64 = 8.0;
/// The distance of a column that a search has passed, or has no way to.
const FAR: f64 = 1e300;

/// What a sweep needs of eight columns.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Group {
    /// Minus infinity for a column that the search has passed.
    prices: Lanes,
    distances: Lanes,
    /// Each column's index, below a bit that says whether it has a partner. A tag replaces the last
    /// bits of a distance, so the least of those names its column, and a free one wins a tie.
    tags: [u64; 8],
    /// What it costs its partner, less its price.
    values: Lanes,
}

/// A row that a search has scanned.
#[derive(Clone, Copy, Default)]
struct Scan {
    row: u32,
    /// Its partner, and how far from the start of the search that is.
    column: u32,
    distance: f64,
    /// Any column is as far by way of this row as this, plus its cost, less its price.
    offset: f64,
}

#[derive(Default)]
pub(super) struct Sweeps {
    groups: Vec<Group>,
    bidders: Vec<u32>,
    /// The rows that need a search, each with a bound below its costs less their prices.
    waiting: Vec<(u32, f64)>,
    scans: Vec<Scan>,
}

/// The state of one pairing, as slices that can stay in registers.
struct Table<'a, S> {
    simd: S,
    costs: &'a [Lanes],
    groups: &'a mut [Group],
    prices: &'a mut [f64],
    column_of: &'a mut [u32],
    row_of: &'a mut [u32],
    /// The bit of a tag that says that its column has a partner.
    taken: u64,
}

impl Sweeps {
    /// Give every row a partner. Returns false if that cannot be done, or not quickly.
    #[inline(always)]
    pub fn pair<S: Simd>(&mut self, simd: S, costs: &[f64], pairs: &mut Pairs) -> bool {
        // The shortest rows get code of their own, without loops.
        match pairs.prices.len() / 8 {
            2 => self.pair_in(simd, costs, pairs, 2),
            4 => self.pair_in(simd, costs, pairs, 4),
            count => self.pair_in(simd, costs, pairs, count),
        }
    }

    #[inline(always)]
    fn pair_in<S: Simd>(
        &mut self,
        simd: S,
        costs: &[f64],
        pairs: &mut Pairs,
        count: usize,
    ) -> bool {
        let Pairs { column_of, row_of, prices, .. } = pairs;
        let (rows, prices) = (column_of.len(), &mut prices[..8 * count]);
        let lanes = u64x8::load_array_ref(simd, &[0, 1, 2, 3, 4, 5, 6, 7]);
        self.groups.clear();
        for (&prices, first) in prices.as_chunks().0.iter().zip((0..).step_by(8)) {
            let tags = (lanes + u64x8::splat(simd, first)).to_array();
            self.groups.push(Group { prices, distances: [FAR; 8], tags, values: [0.0; 8] });
        }
        let (costs, groups) = (costs.as_chunks().0, &mut self.groups[..count]);
        let taken = (8 * count).next_power_of_two() as u64;
        let mut table = Table { simd, costs, groups, prices, column_of, row_of, taken };
        self.waiting.clear();
        self.bidders.clear();
        self.bidders.extend(0..rows as u32);
        let mut bids = 0;
        while bids == 0 || (self.bidders.len() >= FEWEST_BIDDERS && bids < BIDS_PER_ROW * rows) {
            bids += self.bidders.len();
            let Some(losers) = table.take_bids(&mut self.bidders, &mut self.waiting) else {
                return false;
            };
            self.bidders.truncate(losers);
            if rows > CROWDED_FROM && 3 * (losers + self.waiting.len()) > 2 * rows {
                return false;
            }
        }
        for &row in &self.bidders {
            self.waiting.push((row, table.best_two(row).1));
        }
        let (fewest, share) = PLATEAU_FROM;
        if rows >= fewest && share * self.waiting.len() > rows && table.is_flat() {
            return false;
        }
        self.scans.resize(self.scans.len().max(rows), Scan::default());
        let mut budget = MOST_SCANS_PER_ROW * rows;
        for &start in &self.waiting {
            match table.augment(start, &mut self.scans).and_then(|scans| budget.checked_sub(scans))
            {
                Some(left) => budget = left,
                None => return false,
            }
        }
        true
    }
}

impl<'a, S: Simd> Table<'a, S> {
    #[inline(always)]
    fn row(&self, row: u32) -> &'a [Lanes] {
        &self.costs[row as usize * self.groups.len()..][..self.groups.len()]
    }

    #[inline(always)]
    fn cost(&self, row: u32, column: usize) -> f64 {
        self.costs.as_flattened()[row as usize * self.prices.len() + column]
    }

    /// Whether, by a sample, two open routes of a row most often cost the same.
    fn is_flat(&self) -> bool {
        const SAMPLE: usize = 64;
        let mut random = fastrand::Rng::with_seed(0);
        let ties = (0..SAMPLE).filter(|_| {
            let row = random.u32(..self.column_of.len() as u32);
            let [a, b] = [(); 2].map(|()| self.cost(row, random.usize(..self.row_of.len())));
            a == b && a.is_finite()
        });
        8 * ties.count() >= 7 * SAMPLE
    }

    /// Give a column to a row at a price. Returns the row's former column.
    #[inline(always)]
    fn join(&mut self, row: u32, column: usize, price: f64) -> u32 {
        let (value, group) = (self.cost(row, column) - price, &mut self.groups[column / 8]);
        group.tags[column % 8] = column as u64 | self.taken;
        (group.prices[column % 8], group.values[column % 8]) = (price, value);
        (self.prices[column], self.row_of[column]) = (price, row);
        std::mem::replace(&mut self.column_of[row as usize], column as u32)
    }

    /// Each bidder takes its best column, and lowers its price until its second best is as good.
    /// Returns how many must bid again, who then stand first; or `None` if a row has no open route.
    #[inline(always)]
    fn take_bids(&mut self, bidders: &mut [u32], waiting: &mut Vec<(u32, f64)>) -> Option<usize> {
        let (mut losers, mut bids) = (0, [(0, 0.0, 0.0); AT_ONCE]);
        for first in (0..bidders.len()).step_by(AT_ONCE) {
            let span = first..bidders.len().min(first + AT_ONCE);
            for (bid, &row) in bids.iter_mut().zip(&bidders[span.clone()]) {
                *bid = self.best_two(row);
            }
            for (&(column, least, second), k) in bids.iter().zip(span) {
                (least < FAR).then_some(())?;
                let (row, owner) = (bidders[k], self.row_of[column]);
                let (cost, price) = (self.cost(row, column), self.prices[column]);
                let (gap, highest) = (second - (cost - price), HIGHEST_BID * cost.abs());
                let gap = if gap < highest { gap } else { highest };
                let loser = if gap > 0.0 || (gap == 0.0 && owner == NOBODY) {
                    self.join(row, column, price - gap);
                    if owner != NOBODY {
                        self.column_of[owner as usize] = NOBODY;
                    }
                    owner
                } else if gap < 0.0 {
                    row
                } else {
                    waiting.push((row, least));
                    NOBODY
                };
                bidders[losers] = loser;
                losers += usize::from(loser != NOBODY);
            }
        }
        Some(losers)
    }

    /// Some values with their last bits replaced by tags. Those bits are lost to the comparison, but
    /// the proof has the last word.
    #[inline(always)]
    fn tagged(values: f64x8<S>, tags: u64x8<S>, taken: u64) -> f64x8<S> {
        (values.bitcast::<u64x8<S>>() & !(2 * taken - 1) | tags).bitcast()
    }

    /// A row's best column, its cost less its price, and that of the second best.
    #[inline(always)]
    fn best_two(&self, row: u32) -> (usize, f64, f64) {
        let (simd, far) = (self.simd, f64x8::splat(self.simd, FAR));
        let (mut least, mut second, mut keys) = (far, far, far * 2.0);
        for (cost, group) in self.row(row).iter().zip(&*self.groups) {
            let values = (load(simd, cost) - load(simd, &group.prices)).min(far);
            second = second.min(values.max(least));
            least = least.min(values);
            // Each row breaks ties in an order of its own, or those who bid at once would collide.
            let tags = u64x8::load_array_ref(simd, &group.tags) ^ u64::from(row);
            keys = keys.min(Self::tagged(values, tags, self.taken));
        }
        let key = keys.reduce_min();
        let column = ((key.to_bits() ^ u64::from(row)) & (self.taken - 1)) as usize;
        let value = self.cost(row, column) - self.prices[column];
        (column, value, keys.simd_eq(key).select(second, least).reduce_min())
    }

    /// Shorten the distances by way of a row. Returns the nearest column, and its distance.
    #[inline(always)]
    fn scan<const FIRST: bool>(&mut self, row: u32, offset: f64) -> (usize, f64) {
        let (simd, far) = (self.simd, f64x8::splat(self.simd, FAR));
        let mut keys = far * 2.0;
        for (cost, group) in self.row(row).iter().zip(&mut *self.groups) {
            let former = if FIRST { far } else { load(simd, &group.distances) };
            let distances = (load(simd, cost) - load(simd, &group.prices) + offset).min(former);
            group.distances = distances.to_array();
            let tags = u64x8::load_array_ref(simd, &group.tags);
            keys = keys.min(Self::tagged(distances, tags, self.taken));
        }
        let column = (keys.reduce_min().to_bits() & (self.taken - 1)) as usize;
        (column, self.groups[column / 8].distances[column % 8])
    }

    /// Find a row a partner (Dijkstra's search). Returns the scans made, or `None` if it can have none.
    #[inline(always)]
    fn augment(&mut self, (start, least): (u32, f64), scans: &mut [Scan]) -> Option<usize> {
        scans[0] = Scan { row: start, column: 0, distance: 0.0, offset: -least };
        let ((mut column, mut distance), mut count) = (self.scan::<true>(start, -least), 1);
        loop {
            (distance < FAR).then_some(())?;
            let row = self.row_of[column];
            if row == NOBODY {
                break;
            }
            let group = &mut self.groups[column / 8];
            let offset = distance - group.values[column % 8];
            (group.prices[column % 8], group.distances[column % 8]) = (f64::NEG_INFINITY, FAR);
            scans[count] = Scan { row, column: column as u32, distance, offset };
            count += 1;
            (column, distance) = self.scan::<false>(row, offset);
        }
        for scan in &scans[1..count] {
            let (passed, fall) = (scan.column as usize, distance - scan.distance);
            self.join(scan.row, passed, self.prices[passed] - if fall > 0.0 { fall } else { 0.0 });
        }
        // Finding again by which row each column of the path was reached is quicker than noting it
        // for every column in every scan.
        let mut before = count;
        while before > 0 {
            let mut least = f64::INFINITY;
            for (k, scan) in scans[..before].iter().enumerate().rev() {
                let length = self.cost(scan.row, column) + scan.offset;
                before = select_unpredictable(length <= least, k, before);
                least = if length < least { length } else { least };
            }
            column = self.join(scans[before].row, column, self.prices[column]) as usize;
        }
        Some(count)
    }
}
