//! Guessing a tableau's potentials from its costs alone, and the shortlist that such hints give.
//!
//! The first guess is each column's least cost. Fees of the sources and a few bargains both spoil it,
//! so that all rows shortlist the same few columns. Then rows and columns take turns to put their hints
//! at the *edge* of their few cheapest routes. That subtracts what each line adds to all its costs,
//! and no single route moves it far.

use crate::flow::simplex::{Pricing, Simplex, near_tie};
use crate::flow::{Arc, Network};
use crate::numeric::samples::ranked;
use crate::numeric::simd::vectorised;
use crate::runtime::memory::filled;
use crate::{Control, Result, Routes};

/// Routes shortlisted for each line. With fewer, the shortlist often holds no plan.
pub(super) const SHORTLIST: usize = 8;
/// Hints are mended, up to so many times, while the `crowding` is above this and still falls.
const MOST_TURNS: usize = 3;
const CROWDED: f64 = 1.3;

/// Lower each destination's hint to the cheapest way of reaching it from some sources, which are
/// given with their potentials.
pub(super) fn reduce_columns(
    hints: &mut [f64],
    net: &Network,
    sources: impl Iterator<Item = (usize, f64)>,
    control: &Control,
) -> Result<()> {
    vectorised(
        #[inline(always)]
        || {
            for (i, potential) in sources {
                let row = net.costs.row(i);
                row.lower(hints, potential);
                control.spend(row.len(), 0)?;
            }
            Ok(())
        },
    )
}

/// Whether a list has no more routes than a shortlist would hold.
#[inline]
pub(super) fn is_short(net: &Network) -> bool {
    !net.routes().is_dense() && net.costs.count() <= net.costs.per_row(SHORTLIST) * net.costs.rows()
}

/// Let the simplex's pricing find each source's best routes under the destinations' hints, unless
/// the list `is_short`.
pub(super) fn draw_up(simplex: &mut Simplex, net: &Network, control: &Control) -> Result<()> {
    simplex.hints.iter_mut().filter(|hint| !hint.is_finite()).for_each(|hint| *hint = 0.0);
    if is_short(net) {
        return Ok(());
    }
    simplex.pricing.shortlist(net, &simplex.hints, net.costs.per_row(SHORTLIST), (control, 0))
}

/// Mend the hints of a matrix until the shortlist that was drawn up is spread over its columns.
pub(super) fn even_out(simplex: &mut Simplex, net: &Network, control: &Control) -> Result<()> {
    let mut before = f64::INFINITY;
    for _ in 0..MOST_TURNS {
        let now = crowding(&simplex.pricing, net)?;
        if now < CROWDED || now > 0.9 * before {
            break;
        }
        before = now;
        hint_row_edges(simplex, net);
        hint_column_edges(&mut simplex.hints, net, control)?;
        meet_dummy(&mut simplex.hints, net);
        draw_up(simplex, net, control)?;
    }
    Ok(())
}

/// How many times as often as by chance two shortlisted routes lead to the same destination.
fn crowding(pricing: &Pricing, net: &Network) -> Result<f64> {
    let (mut degrees, mut pairs, mut count) = (filled(net.root(), 0.0)?, 0.0, 0.0);
    for (_, arc) in pricing.found() {
        pairs += 2.0 * degrees[arc.head as usize];
        degrees[arc.head as usize] += 1.0;
        count += 1.0;
    }
    Ok(pairs * net.routes().n as f64 / (count * count + 1.0))
}

/// Give each source the hint at which the dearest of its shortlisted routes is tight.
fn hint_row_edges(Simplex { hints, pricing, .. }: &mut Simplex, net: &Network) {
    hints[..net.routes().m].fill(f64::INFINITY);
    for &(_, arc) in pricing.found() {
        let (tail, head) = arc.ends();
        hints[tail] = hints[tail].min(hints[head] - arc.cost);
    }
    hints.iter_mut().filter(|hint| !hint.is_finite()).for_each(|hint| *hint = 0.0);
}

/// The same for each destination. The least in each of a few bands of rows is quick to find, and the
/// median of those is about as far from the least of all as a shortlist reaches.
fn hint_column_edges(hints: &mut [f64], net: &Network, control: &Control) -> Result<()> {
    let (m, root) = (net.routes().m, net.root());
    let mut least = filled(SHORTLIST * root, f64::INFINITY)?;
    for (band, least) in least.chunks_mut(root).enumerate() {
        reduce_columns(least, net, (band..m).step_by(SHORTLIST).map(|i| (i, hints[i])), control)?;
    }
    for (node, hint) in hints.iter_mut().enumerate().take(root).skip(m) {
        let edge = ranked::<SHORTLIST>(m.min(SHORTLIST) / 2, |band| least[band * root + node]);
        *hint = if edge.is_finite() { edge } else { *hint };
    }
    Ok(())
}

/// Shift the hints until the lines that like the dummy best hold what it takes or gives.
pub(super) fn meet_dummy(hints: &mut [f64], net: &Network) {
    let (mut links, surplus) = (net.links.to_vec(), net.surplus());
    hints[net.root()] = 0.0;
    links.sort_unstable_by(|a, b| a.reduced(hints).total_cmp(&b.reduced(hints)));
    let mut left = surplus.abs();
    let last = links.into_iter().find(|link| {
        left -= net.balances[link.tail.min(link.head) as usize].abs();
        left <= 0
    });
    let shift = last.map_or(0.0, |link| link.reduced(hints)) * surplus.signum() as f64;
    hints[..net.root()].iter_mut().for_each(|hint| *hint -= shift);
}

/// Whether, by a sample, the shortlist of a matrix ends among far more equal routes than it holds.
/// Which of those it has is then chance. This puts the sources' hints at their edges.
pub(super) fn ends_in_ties(simplex: &mut Simplex, net: &Network) -> bool {
    const SAMPLE: usize = 16;
    const MANY: usize = 3;
    hint_row_edges(simplex, net);
    let (hints, limit) = (&simplex.hints, tight_below(&simplex.hints, net));
    let tied = (0..SAMPLE).map(|k| k * net.routes().m / SAMPLE).filter(|&i| {
        net.costs.matrix_row(i).count_below(hints, limit(i)) >= MANY * net.costs.per_row(SHORTLIST)
    });
    2 * tied.count() > SAMPLE
}

/// For each source: a route of it is tight, or better, if its cost less its head's hint is below this.
pub(super) fn tight_below<'a>(
    hints: &'a [f64],
    net: &Network,
) -> impl Fn(usize) -> f64 + Copy + use<'a> {
    let Routes { m, n, .. } = net.routes();
    let usual = ranked::<16>(12, |k| hints[m + k * n / 16].abs());
    move |i| near_tie(hints[i].abs() + usual) + f64::MIN_POSITIVE - hints[i]
}

/// An arc's reduced cost under the hints, or zero if that may be only rounding.
#[inline]
pub(super) fn clear_gap(arc: Arc, hints: &[f64]) -> f64 {
    let gap = arc.reduced(hints);
    if gap.abs() > near_tie(arc.cost.abs() + hints[arc.head as usize].abs()) { gap } else { 0.0 }
}
