//! One look at a large matrix, which lists each row's *favourites*.
//!
//! The columns are dealt into a few classes. A row's favourites are its cheapest route into each, and
//! its *floor* is the least cost of any other. Where few rows want the same columns, most need no
//! second look, not even for the proof.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use fearless_simd::{Level, Simd, dispatch, f64x4, f64x8, prelude::*, u64x8};

use super::DEAREST;
use super::choices::Choices;
use super::padded::{load, load_from, signed};
use crate::flow::Costs;
use crate::numeric::samples::first_cell;
use crate::runtime::memory::{refill, reserve};
use crate::{Control, Result, Routes};

/// The classes: the places of a vector. Where rows are stored as columns, a second look is dear, and
/// more classes cost nothing.
const CLASSES: usize = 8;
const CLASSES_IF_TURNED: usize = 32;
/// Threads take rows in blocks of about so many cells.
const BLOCK: usize = 1 << 15;
/// Rows that are stored as columns go in strips of about so many cells, with a width in this range.
const STRIP: usize = 1 << 20;
const WIDTHS: (usize, usize) = (64, 512);
/// Those are read from so many lines at once.
const AT_ONCE: usize = 4;
/// The rows by which a matrix is judged.
const SAMPLE: usize = 16;
/// With this many columns for each row, so many of those rows must have a favourite of their own among
/// so many choices. Chance gives about 14.
const OBLONG: f64 = 1.1;
const DIFFERENT: u32 = 11;
const CHOICES: usize = 64;
/// With so many equally cheap routes for each row, a pairing of those is likely.
const MANY: usize = 5;

#[derive(Default)]
pub(super) struct Favourites {
    starts: Vec<usize>,
    reached: Vec<u32>,
    costs: Vec<f64>,
    floors: Vec<f64>,
}

/// Some rows' part of the favourites: their columns, their costs and their floors.
type Part<'a> = ((&'a mut [u32], &'a mut [f64]), &'a mut [f64]);

impl Favourites {
    /// Returns whether every cost is valid, and none so large that a sum could overflow.
    pub fn glance(&mut self, costs: Costs, control: &Control) -> Result<bool> {
        let (Routes { m, n, .. }, sign, given) = (costs.routes, costs.sign, costs.stored());
        let (classes, height) = match m > n {
            true => (CLASSES_IF_TURNED, (STRIP / m).clamp(WIDTHS.0, WIDTHS.1).next_multiple_of(8)),
            false => (CLASSES, BLOCK.div_ceil(n)),
        };
        let (rows, is_valid) = (m.min(n), AtomicBool::new(true));
        self.starts.clear();
        self.starts.extend((0..=rows).map(|row| row * classes));
        reserve(&mut self.reached, rows * classes)?;
        reserve(&mut self.costs, rows * classes)?;
        refill(&mut self.floors, rows, f64::INFINITY);
        let lists =
            self.reached.chunks_mut(height * classes).zip(self.costs.chunks_mut(height * classes));
        let parts = lists.zip(self.floors.chunks_mut(height)).zip((0..).step_by(height));
        control.pass((m * n, 0), parts, |(part, first)| {
            let is_fine = dispatch!(Level::new(), simd => {
                let sizes = match m > n {
                    true => glance_down(simd, (given, n, sign), first, part),
                    false => glance_along(simd, (given, n, sign), first, part),
                };
                sizes.simd_le(DEAREST).all_true()
            });
            is_valid.fetch_and(is_fine, Relaxed);
            Ok(())
        })?;
        Ok(is_valid.into_inner())
    }

    /// The matrix that was glanced at.
    pub fn choices<'a>(&'a self, costs: Costs<'a>) -> Choices<'a> {
        let matrix = matrix_of(costs);
        let list = Choices::list(&self.costs, (&self.starts, &self.reached), matrix.columns);
        matrix.behind(list, &self.floors)
    }
}

/// In each place of a vector: the two least costs so far, and when the least came.
#[derive(Clone, Copy)]
struct Least<S: Simd> {
    first: f64x8<S>,
    second: f64x8<S>,
    when: u64x8<S>,
}

impl<S: Simd> Least<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        let closed = f64x8::splat(simd, f64::INFINITY);
        Self { first: closed, second: closed, when: u64x8::splat(simd, 0) }
    }

    #[inline(always)]
    fn offer(&mut self, costs: f64x8<S>, now: usize) {
        self.when =
            costs.simd_lt(self.first).select(u64x8::splat(costs.simd, now as u64), self.when);
        self.second = self.second.min(costs.max(self.first));
        self.first = self.first.min(costs);
    }
}

/// Fill a part from its `first` row on, in a matrix whose rows are stored as lines of length `n`.
/// Returns the sums of the costs' sizes.
#[inline(always)]
fn glance_along<S: Simd>(
    simd: S,
    (given, n, sign): (&[f64], usize, f64),
    first: usize,
    ((reached, costs), floors): Part,
) -> f64x4<S> {
    let mut sizes = f64x4::splat(simd, 0.0);
    for (k, floor) in floors.iter_mut().enumerate() {
        let (groups, rest) = given[(first + k) * n..][..n].as_chunks();
        let (mut least, mut last) = (Least::new(simd), [f64::INFINITY; CLASSES]);
        last[..rest.len()].copy_from_slice(rest);
        let middle = first_cell(first + k, groups.len());
        for (part, start) in
            [(&groups[middle..], middle), (&[last], groups.len()), (&groups[..middle], 0)]
        {
            for (group, now) in part.iter().zip(start..) {
                least.offer(signed(load(simd, group), sign, &mut sizes), now);
            }
        }
        *floor = least.second.reduce_min();
        costs[k * CLASSES..][..CLASSES].copy_from_slice(&least.first.to_array());
        for (class, when) in least.when.to_array().into_iter().enumerate() {
            reached[k * CLASSES + class] = (when as usize * CLASSES + class).min(n - 1) as u32;
        }
    }
    sizes
}

/// The same where each of those lines holds a column.
#[inline(always)]
fn glance_down<S: Simd>(
    simd: S,
    (given, n, sign): (&[f64], usize, f64),
    first: usize,
    ((reached, costs), floors): Part,
) -> f64x4<S> {
    let (m, classes, mut sizes) =
        (given.len() / n, costs.len() / floors.len(), f64x4::splat(simd, 0.0));
    for class in 0..classes {
        let mut groups = vec![Least::new(simd); floors.len().div_ceil(8)];
        for top in (class..m).step_by(AT_ONCE * classes) {
            for (group, start) in groups.iter_mut().zip((first..).step_by(8)) {
                let mut least = *group;
                for line in (0..AT_ONCE).map(|k| top + k * classes).filter(|&line| line < m) {
                    let cells = load_from(simd, &given[line * n + start..]);
                    least.offer(signed(cells, sign, &mut sizes), line);
                }
                *group = least;
            }
        }
        for (k, floor) in floors.iter_mut().enumerate() {
            let (Least { first, second, when }, place) = (&groups[k / 8], k * classes + class);
            (reached[place], costs[place]) = (when[k % 8] as u32, first[k % 8]);
            *floor = floor.min(second[k % 8]);
        }
    }
    sizes
}

fn matrix_of(costs: Costs<'_>) -> Choices<'_> {
    Choices::matrix(costs.stored(), (costs.routes.m, costs.routes.n), costs.sign)
}

/// The cost to minimise of a route that may be closed or not valid.
#[inline]
fn cost_of(matrix: Choices, row: usize, column: usize) -> f64 {
    let cost = matrix.cost(row, column);
    if cost.is_finite() { cost } else { f64::INFINITY }
}

fn sample(rows: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..SAMPLE).map(move |k| (k, k * rows / SAMPLE))
}

/// Whether, by a sample, the few cheapest routes of each line of a large matrix will hold its pairs.
pub(super) fn favourites_suffice(costs: Costs) -> bool {
    let matrix @ Choices { rows, columns, .. } = matrix_of(costs);
    if columns as f64 >= OBLONG * rows as f64 {
        // There are partners to spare, unless all want the same. Each row starts its search at a
        // column of its own, since ties go to the first.
        let favourite = |(k, row): (usize, usize)| {
            let choices = (0..CHOICES).map(|x| (x + k * CHOICES / SAMPLE) % CHOICES);
            cheapest(choices, |x| cost_of(matrix, row, x * columns / CHOICES))
        };
        let seen = sample(rows).map(favourite).fold(0u64, |seen, x| seen | 1 << x);
        return seen.count_ones() >= DIFFERENT;
    }
    // Two views of the same things: each row is the favourite of its own favourite.
    sample(rows).all(|(_, row)| {
        let column = cheapest(0..columns, |column| cost_of(matrix, row, column));
        cheapest(0..rows, |row| cost_of(matrix, row, column)) == row
    })
}

/// Whether, by a sample, most rows have many routes at one common cost, and few below it. A search then
/// soon meets a free column.
pub(super) fn favourites_abound(costs: Costs) -> bool {
    let matrix @ Choices { rows, columns, .. } = matrix_of(costs);
    let row_of = |row: usize| (0..columns).map(move |column| cost_of(matrix, row, column));
    let common = *row_of(0).collect::<Vec<_>>().select_nth_unstable_by(CLASSES, f64::total_cmp).1;
    let has_few = |row: usize| {
        row_of(row).filter(|&x| x == common).nth(MANY - 1).is_none()
            || row_of(row).filter(|&x| x < common).nth(CLASSES).is_some()
    };
    sample(rows).filter(|&(_, row)| has_few(row)).nth(SAMPLE / 4).is_none()
}

fn cheapest(choices: impl Iterator<Item = usize>, cost: impl Fn(usize) -> f64) -> usize {
    let better = |best: (f64, usize), x: usize| if cost(x) < best.0 { (cost(x), x) } else { best };
    choices.fold((f64::INFINITY, 0), better).1
}
