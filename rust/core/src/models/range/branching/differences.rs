//! Limits on the differences of potentials, which every scenario's optimum can keep.

use super::Effort;
use super::rounded::Rounded;
use super::tree::{FAR, Tree};
use crate::numeric::simd::vectorised;
use crate::{Control, Result};

/// How often the limits are tightened from each side. Further rounds gain little.
const ROUNDS: usize = 3;

/// `limits[a][k]` is at least p[k] − p[a]. No path of limits is shorter than the direct one.
pub(super) struct Differences {
    pub limits: Vec<Vec<i64>>,
    /// For each line, the limits into it from which all others follow, with their tails.
    pub arcs: Vec<Vec<(u32, i64)>>,
}

impl Differences {
    pub fn new(model: &Rounded, effort: &mut Effort, control: &Control) -> Result<Self> {
        let mut this = Self { limits: first_limits(model), arcs: Vec::new() };
        let tops = model.bottoms.iter().zip(&model.widths).map(|(bottom, width)| bottom + width);
        // Negating demands and potentials turns every limit round, and the bottoms into tops.
        let sides: [Vec<i64>; 2] = [tops.collect(), model.bottoms.iter().map(|x| -x).collect()];
        let reserve = 0.5 * effort.work;
        this.close(effort, control)?;
        for _ in 0..ROUNDS {
            if effort.is_spent() || effort.work < reserve {
                break;
            }
            for tops in &sides {
                this.tighten(tops, effort, control)?;
                this.limits = transposed(&this.limits);
                this.close(effort, control)?;
            }
        }
        Ok(this)
    }

    /// Counted from any one line's, optimal potentials only rise with the other lines' net demands.
    /// So those at the top of the box limit them in every scenario.
    fn tighten(&mut self, tops: &[i64], effort: &mut Effort, control: &Control) -> Result<()> {
        let (limits, mut tree, mut root) = (&mut self.limits, Tree::default(), 0);
        let least: Vec<i64> = limits.iter().map(|row| -row[root]).collect();
        tree.solve(tops, (&least, root), &self.arcs);
        let mut waiting: Vec<usize> = (1..tops.len()).collect();
        loop {
            limits[root].clone_from(&tree.potentials);
            effort.spend(std::mem::take(&mut tree.work) + 4 * tops.len(), control)?;
            // The nearer the next root, the fewer pivots it takes.
            let distance = |&k: &usize| limits[root][waiting[k]] + limits[waiting[k]][root];
            let nearest = (0..waiting.len()).min_by_key(distance).filter(|_| !effort.is_spent());
            let Some(nearest) = nearest else { return Ok(()) };
            let next = waiting.swap_remove(nearest);
            tree.move_root(next, tops, &self.arcs);
            root = next;
        }
    }

    /// Shorten the limits along paths, and list those that no path implies.
    fn close(&mut self, effort: &mut Effort, control: &Control) -> Result<()> {
        let (lines, limits) = (self.limits.len(), &mut self.limits);
        for via in 0..lines {
            let onward = limits[via].clone();
            vectorised(
                #[inline(always)]
                || limits.iter_mut().for_each(|row| shorten(row[via], &onward, row)),
            );
            effort.spend(lines * lines / 2, control)?;
        }
        // Lines whose difference is fixed would imply each other's limits in a circle.
        let apart = |a: usize, k: usize| match limits[a][k] + limits[k][a] {
            0 => FAR,
            _ => limits[a][k],
        };
        let steps: Vec<Vec<i64>> =
            (0..lines).map(|a| (0..lines).map(|k| apart(a, k)).collect()).collect();
        self.arcs = vec![Vec::new(); lines];
        for (tail, row) in limits.iter().enumerate() {
            let detours = shortest(&steps[tail], &steps);
            for head in (0..lines).filter(|&head| head != tail && row[head] < detours[head]) {
                self.arcs[head].push((tail as u32, row[head]));
            }
            control.spend(lines * lines / 4, 0)?;
        }
        Ok(())
    }
}

/// Since no quantity is negative, some optimal potentials leave each line a tight route. A source
/// can then lead another by no more than at its best destination, and likewise for destinations.
fn first_limits(model: &Rounded) -> Vec<Vec<i64>> {
    let negated = |row: &Vec<i64>| row.iter().map(|x| -x).collect::<Vec<_>>();
    // The greatest of first[via] + rows[via][k], for each k.
    let longest = |first: &Vec<i64>, negated_rows: &[Vec<i64>]| {
        negated(&shortest(&negated(first), negated_rows))
    };
    let rows: Vec<Vec<i64>> =
        model.costs.chunks(model.lines() - model.m).map(<[i64]>::to_vec).collect();
    let (columns, savings) = (transposed(&rows), rows.iter().map(negated).collect::<Vec<_>>());
    let sources = rows.iter().map(|row| [longest(row, &columns), row.clone()].concat());
    let destinations = columns.iter().map(|column| {
        let to_destinations = longest(&negated(column), &savings);
        [longest(&to_destinations, &columns), to_destinations].concat()
    });
    sources.chain(destinations).collect()
}

/// The least of first[via] + rows[via][k], for each k.
fn shortest(first: &[i64], rows: &[Vec<i64>]) -> Vec<i64> {
    let mut least = vec![FAR; rows[0].len()];
    vectorised(
        #[inline(always)]
        || first.iter().zip(rows).for_each(|(&first, row)| shorten(first, row, &mut least)),
    );
    least
}

#[inline(always)]
fn shorten(first: i64, onward: &[i64], row: &mut [i64]) {
    // A plain minimum would be a masked store, as `add_where` explains.
    row.iter_mut().zip(onward).for_each(|(limit, rest)| *limit += (first + rest - *limit).min(0));
}

fn transposed(rows: &[Vec<i64>]) -> Vec<Vec<i64>> {
    (0..rows[0].len()).map(|k| rows.iter().map(|row| row[k]).collect()).collect()
}
