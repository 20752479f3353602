//! Smaller and tidier problems between points: without the empty ones, and with neighbours merged.

use std::cmp::Ordering;

use crate::flow::{Arc, Costs, Network, link_dummy};
use crate::geometry::Cloud;
use crate::numeric::amounts::{Amount, to_float};
use crate::runtime::memory::make_room;
use crate::{Control, Distances, Metric, Result, Routes};

/// Points in a group. The k-d tree makes each such stretch of its order a cell.
const GROUP: usize = 4;
/// A side is not merged if the other is more than this many times as long, or if it is this short.
const LONGER: usize = 4;
const SHORT: usize = 32;
/// Points are not merged if they lie so many times as far apart as those of most groups. A remote
/// point would drag its whole group away, and at the next level four times as many.
const SCATTERED: f64 = 32.0;
/// Repeats are sorted out if more than one in so many points is one.
const MANY_REPEATS: usize = 16;
/// In many dimensions, merging tells something only if the groups leave less than this share of the
/// points' scatter within them.
const WELL_MERGED: f64 = 0.4;

/// A problem between points that stands for a finer one.
pub(super) struct Level {
    pub distances: Distances,
    balances: Vec<Amount>,
    links: Vec<Arc>,
    /// The finer problem's nodes, group after group, and where each group's begin.
    members: Vec<u32>,
    starts: Vec<u32>,
}

/// One side of a level, while it is being made.
struct Side {
    cloud: Cloud,
    /// The finer side's points, group after group, and how many each group has.
    members: Vec<u32>,
    sizes: Vec<u32>,
}

impl Level {
    /// The places that have something to send or get, each once, and numbered so that neighbours are
    /// close in memory too. `None` if a side has no such place.
    pub fn tidied(
        fine: &Distances,
        balances: &[Amount],
        control: &Control,
    ) -> Result<Option<Self>> {
        let (supply, demand) = balances.split_at(fine.sources.len());
        if [supply, demand].iter().any(|side| side.iter().all(|&balance| balance == 0)) {
            return Ok(None);
        }
        let sides =
            [tidied(&fine.sources, supply, control)?, tidied(&fine.destinations, demand, control)?];
        Self::new(sides, fine, balances).map(Some)
    }

    /// Each group of neighbours as one point, at their centre of mass. `None` if that tells nothing.
    pub fn merged(&self, control: &Control) -> Result<Option<Self>> {
        let (fine, (m, n)) = (&self.distances, self.distances.shape());
        let (supply, demand) = self.balances.split_at(m);
        let group =
            |own: usize, other: usize| if own > SHORT && own * LONGER >= other { GROUP } else { 1 };
        let sides = [
            merged((&fine.sources, fine.metric), supply, group(m, n), control)?,
            merged((&fine.destinations, fine.metric), demand, group(n, m), control)?,
        ];
        let [Some(sources), Some(destinations)] = sides else { return Ok(None) };
        Self::new([sources, destinations], fine, &self.balances).map(Some)
    }

    fn new(sides: [Side; 2], fine: &Distances, fine_balances: &[Amount]) -> Result<Self> {
        let (mut members, mut starts, mut balances) = (Vec::new(), vec![0], Vec::new());
        for (side, first) in sides.iter().zip([0, fine.sources.len() as u32]) {
            let mut rest = &side.members[..];
            for &size in &side.sizes {
                let group = rest.split_off(..size as usize).unwrap_or_default();
                members.extend(group.iter().map(|point| first + point));
                starts.push(members.len() as u32);
                balances
                    .push(group.iter().map(|point| fine_balances[(first + point) as usize]).sum());
            }
        }
        let ([sources, destinations], mut links) = (sides.map(|side| side.cloud), Vec::new());
        let distances = Distances { metric: fine.metric, sources, destinations };
        link_dummy(&mut links, Routes::between(&distances)?, 0, balances.iter().sum());
        Ok(Self { distances, balances, links, members, starts })
    }

    /// At the rate of the network that this level stands for.
    pub fn network<'a>(&'a self, like: &Network<'a>) -> Result<Network<'a>> {
        let costs = Costs { routes: Routes::between(&self.distances)?, ..like.costs };
        Ok(Network::new(costs, &self.links, &self.balances, like.scale))
    }

    /// The first of a node's members, or for the root, `root`.
    pub fn first_member(&self, node: u32, root: usize) -> usize {
        self.members(node).first().map_or(root, |&member| member as usize)
    }

    /// How many finer nodes the groups hold.
    pub fn count_members(&self) -> usize {
        self.members.len()
    }

    /// The finer nodes that a node stands for; none for the root.
    pub fn members(&self, node: u32) -> &[u32] {
        let node = node as usize;
        let span = self.starts.get(node..node + 2).map_or(0..0, |x| x[0] as usize..x[1] as usize);
        &self.members[span]
    }
}

fn tidied(cloud: &Cloud, balances: &[Amount], control: &Control) -> Result<Side> {
    let mut members: Vec<u32> =
        cloud.order.iter().copied().filter(|&k| balances[k as usize] != 0).collect();
    let point = |k: &u32| cloud.point(*k as usize);
    // The tree's order puts most repeats of a point side by side, but not all.
    let repeats = members.windows(2).filter(|pair| point(&pair[0]) == point(&pair[1])).count();
    if repeats > members.len() / MANY_REPEATS {
        control.sort(&mut members, &|a, b| {
            point(a).partial_cmp(point(b)).unwrap_or(Ordering::Equal)
        })?;
    } else if members.len() == cloud.len() {
        return Ok(Side { cloud: cloud.sorted()?, sizes: vec![1; members.len()], members });
    }
    let (places, mut coordinates) =
        (members.chunk_by(|a, b| point(a) == point(b)).collect::<Vec<_>>(), Vec::new());
    make_room(&mut coordinates, places.len() * cloud.dimensions)?;
    places.iter().for_each(|place| coordinates.extend_from_slice(point(&place[0])));
    let rest = Cloud::new(coordinates, cloud.dimensions, control)?;
    let in_order = || rest.order.iter().map(|&k| places[k as usize]);
    let sizes = in_order().map(|place| place.len() as u32).collect();
    Ok(Side { cloud: rest.sorted()?, members: in_order().flatten().copied().collect(), sizes })
}

/// The stretches of the cloud's order that become one point each.
fn groups(cloud: &Cloud, size: usize) -> Vec<&[u32]> {
    let width = |points: &[u32]| {
        let point = |k: &u32| cloud.point(*k as usize);
        points[1..].iter().map(|k| Metric::Manhattan.distance(point(&points[0]), point(k))).sum()
    };
    let widths: Vec<f64> = cloud.order.chunks(size).map(width).collect();
    let usual = *widths.clone().select_nth_unstable_by(widths.len() * 3 / 4, f64::total_cmp).1;
    let cells = cloud.order.chunks(size).zip(widths);
    cells
        .flat_map(|(x, width)| x.chunks(if width > SCATTERED * usual { 1 } else { size }))
        .collect()
}

fn merged(
    (cloud, metric): (&Cloud, Metric),
    balances: &[Amount],
    group: usize,
    control: &Control,
) -> Result<Option<Side>> {
    if !cloud.is_boxed() && group > 1 && cloud.scatter_within(group) > WELL_MERGED {
        return Ok(None);
    }
    let (groups, dimensions, mut centres) = (groups(cloud, group), cloud.dimensions, Vec::new());
    make_room(&mut centres, groups.len() * dimensions)?;
    for &points in &groups {
        let mass = |k: &u32| to_float(balances[*k as usize].abs());
        let (total, first): (f64, _) = (points.iter().map(mass).sum(), centres.len());
        centres.resize(first + dimensions, 0.0);
        let centre = &mut centres[first..];
        for k in points {
            let share = mass(k) / total;
            centre.iter_mut().zip(cloud.point(*k as usize)).for_each(|(sum, x)| *sum += share * x);
        }
        metric.settle(centre, cloud.point(points[0] as usize));
        control.spend(group * dimensions, 0)?;
    }
    let sizes = groups.iter().map(|points| points.len() as u32).collect();
    Ok(Some(Side {
        cloud: Cloud::new(centres, dimensions, control)?,
        members: cloud.order.clone(),
        sizes,
    }))
}
