//! A smaller problem in which similar lines are merged, whose optimum is a guess at the real one.
//!
//! Two sources are similar when their costs to a few landmark destinations are. No coordinates are
//! needed, so this serves any matrix with some geometry in it, and it notices when there is none.

use std::ops::Range;

use crate::flow::{Arc, Costs, Network, link_dummy};
use crate::numeric::amounts::Amount;
use crate::numeric::samples::ranked;
use crate::{Control, Result, Routes};

const LANDMARKS: usize = 8;
/// This landmark takes no part in the grouping, so it can judge the result.
const HELD_OUT: usize = LANDMARKS - 1;
/// Lines in a group, unless memory asks for more.
const GROUP: usize = 4;
/// The merged matrix has at most this many cells for each line of the whole: O(m + n) memory.
const CELLS_PER_LINE: usize = 64;

/// A cost counts as at most this many times the upper quartile of a sample.
const DEAR: f64 = 8.0;

type Features = [f32; LANDMARKS];

#[derive(Default)]
pub(super) struct Coarse {
    /// The merged sources; the merged destinations follow them.
    pub sources: usize,
    /// How badly the groups mirror their members: from 0, up to about 1 for each merged side.
    pub unexplained: f64,
    /// The node that stands for each group.
    pub leaders: Vec<usize>,
    /// Each group's stretch of `lines`.
    groups: Vec<Range<usize>>,
    lines: Vec<(Features, usize)>,
    costs: Vec<f64>,
    balances: Vec<Amount>,
    links: Vec<Arc>,
}

impl Coarse {
    /// Merge the lines of a dense problem. Returns false if that would tell nothing.
    pub fn merge(&mut self, net: &Network, control: &Control) -> Result<bool> {
        let Routes { m, n, .. } = net.routes();
        let room = CELLS_PER_LINE * (m + n);
        let shorter = m.min(n).min(m.max(n) / GROUP).min(room.isqrt());
        let longer = (m.max(n) / GROUP).min(room / shorter);
        let (rows, columns) = if m < n { (shorter, longer) } else { (longer, shorter) };
        self.sources = rows;
        self.leaders.clear();
        self.groups.clear();
        self.lines.clear();
        self.unexplained = self.merge_side(0..m, rows, n, control, |i, j| net.costs.given(i, j))?
            + self.merge_side(m..m + n, columns, m, control, |j, i| net.costs.given(i, j - m))?;
        // Where the short side is kept whole, even random groups are a fair sample of the long one.
        if self.unexplained > 1.0 && shorter < m.min(n) {
            return Ok(false);
        }
        let (sources, destinations) = self.leaders.split_at(rows);
        self.costs.clear();
        for &i in sources {
            self.costs.extend(destinations.iter().map(|j| net.costs.given(i, j - m)));
        }
        let total = |group: &Range<usize>| -> Amount {
            self.lines[group.clone()].iter().map(|line| net.balances[line.1]).sum()
        };
        self.balances.clear();
        self.balances.extend(self.groups.iter().map(total));
        self.links.clear();
        link_dummy(
            &mut self.links,
            net.routes().resized(rows, columns),
            0,
            self.balances.iter().sum(),
        );
        Ok(true)
    }

    pub fn network<'a>(&'a self, fine: &Network<'a>) -> Network<'a> {
        let routes = fine.routes().resized(self.sources, self.leaders.len() - self.sources);
        let costs = Costs::new(routes, fine.costs.sign, &self.costs);
        Network::new(costs, &self.links, &self.balances, fine.scale)
    }

    /// The nodes that a merged node stands for; none for the root.
    pub fn members(&self, group: usize) -> impl Iterator<Item = usize> {
        self.lines[self.groups.get(group).cloned().unwrap_or(0..0)].iter().map(|line| line.1)
    }

    /// Cut `nodes` into `count` groups. `cost(node, k)` is the cost to the `k`th of `others` lines.
    /// Returns the share of the held-out landmark's variance that the groups leave unexplained.
    fn merge_side(
        &mut self,
        nodes: Range<usize>,
        count: usize,
        others: usize,
        control: &Control,
        cost: impl Fn(usize, usize) -> f64,
    ) -> Result<f64> {
        let mut random = fastrand::Rng::with_seed(others as u64);
        let landmarks: [usize; LANDMARKS] =
            std::array::from_fn(|k| (k * others + random.usize(..others)) / LANDMARKS);
        // Against a typical cost, closed routes and prohibitive costs count as merely dear.
        let typical = ranked::<64>(48, |_| {
            let size = cost(random.usize(nodes.clone()), random.usize(..others)).abs();
            if size.is_finite() { size } else { 0.0 }
        });
        let unit = typical.max(1e-300).recip();
        self.lines.extend(nodes.clone().map(|node| {
            let costs = landmarks.map(|k| (cost(node, k) * unit).clamp(-DEAR, DEAR) as f32);
            // A constant added to all of a line's costs changes no decision.
            let mean = costs[..HELD_OUT].iter().sum::<f32>() / HELD_OUT as f32;
            (costs.map(|cost| cost - mean), node)
        }));
        let total = moments(&self.lines[nodes.clone()]).1[HELD_OUT];
        let within = self.split(nodes.clone(), count, control)?;
        Ok(f64::from(within / total.max(f32::MIN_POSITIVE)) * nodes.len() as f64
            / (nodes.len() - count).max(1) as f64)
    }

    /// Halve the lines along their most varied landmark until there are `count` groups. Returns
    /// the held-out landmark's scatter within them.
    fn split(&mut self, span: Range<usize>, count: usize, control: &Control) -> Result<f32> {
        control.spend(8 * span.len(), 0)?;
        let lines = &mut self.lines[span.clone()];
        let (centre, scatter) = moments(lines);
        if count == 1 {
            let distance = |line: &&(Features, usize)| {
                line.0.iter().zip(&centre).map(|(a, b)| (a - b) * (a - b)).sum::<f32>().to_bits()
            };
            self.leaders.extend(lines.iter().min_by_key(distance).map(|leader| leader.1));
            self.groups.push(span);
            return Ok(scatter[HELD_OUT]);
        }
        let axis = (0..HELD_OUT).max_by(|&a, &b| scatter[a].total_cmp(&scatter[b])).unwrap_or(0);
        let half = lines.len() * (count / 2) / count;
        lines.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        Ok(self.split(span.start..span.start + half, count / 2, control)?
            + self.split(span.start + half..span.end, count - count / 2, control)?)
    }
}

/// For each landmark: the mean, and the sum of squared distances from it.
fn moments(lines: &[(Features, usize)]) -> (Features, Features) {
    let origin = lines[0].0;
    let (mut sums, mut squares) = ([0.0; LANDMARKS], [0.0; LANDMARKS]);
    for (features, _) in lines {
        for k in 0..LANDMARKS {
            let offset = features[k] - origin[k];
            sums[k] += offset;
            squares[k] += offset * offset;
        }
    }
    let share = (lines.len() as f32).recip();
    let centre = std::array::from_fn(|k| origin[k] + sums[k] * share);
    (centre, std::array::from_fn(|k| squares[k] - sums[k] * sums[k] * share))
}
