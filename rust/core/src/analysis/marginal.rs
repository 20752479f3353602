//! What one more unit of a full route's capacity saves.
//!
//! The route's reduced cost is only an upper bound. The extra unit must come back round from the
//! route's head to its tail, and in a degenerate plan the basic arcs may not let it. Its true way is
//! the shortest path of reduced costs, on which each tree of free arcs is a single point.

use crate::flow::{Flow, Front, Network};
use crate::runtime::memory::{Room, make_room, reserve};
use crate::{Control, Result};

/// A step between two trees of free arcs.
#[derive(Clone, Copy)]
struct Step {
    from: u32,
    to: u32,
    length: f64,
}

/// For each route, in the order of `reduced_costs`, and NaN where that is. `ways` are the reduced
/// cost and the ends of each arc outside the basis, in the direction in which it can move.
pub(super) fn capacity_values(
    flow: Flow,
    net: &Network,
    reduced_costs: &[f64],
    ways: impl ExactSizeIterator<Item = (f64, [u32; 2])>,
    control: &Control,
) -> Result<Vec<f64>> {
    let (mut tops, mut values, mut wanted) = (Vec::new(), Vec::new(), Vec::new());
    flow.label_free_trees(&mut tops);
    let step = |length, [tail, head]: [u32; 2]| Step {
        from: tops[tail as usize],
        to: tops[head as usize],
        length,
    };
    reserve(&mut values, reduced_costs.len())?;
    for (route, (value, reduced)) in values.iter_mut().zip(reduced_costs).enumerate() {
        let gain = -net.costs.sign * reduced;
        *value = if gain <= 0.0 { 0.0 } else { gain };
        if gain > 0.0 {
            let arc = net.costs.arc_at(route);
            make_room(&mut wanted, 1)?;
            wanted.push((step(gain, [arc.head, arc.tail]), route));
        }
    }
    wanted.retain(|(back, _)| back.from != back.to);
    control.sort(&mut wanted, &|a, b| a.0.from.cmp(&b.0.from))?;
    let furthest =
        |group: &[(Step, usize)]| group.iter().fold(0.0, |most: f64, x| most.max(x.0.length));

    let (mut steps, reach) = (Vec::new(), furthest(&wanted));
    make_room(&mut steps, ways.len() + net.root())?;
    let bound = (0..net.root())
        .filter_map(|node| flow.bound_above(node))
        .map(|arc| (0.0, [arc.tail, arc.head]));
    steps.extend(
        ways.chain(bound)
            .map(|(length, ends)| step(length, ends))
            .filter(|x| x.from != x.to && x.length < reach),
    );
    control.sort(&mut steps, &|a, b| a.from.cmp(&b.from).then(a.length.total_cmp(&b.length)))?;
    let _room = Room::new(2 * size_of_val(&steps[..]))?;
    let (mut distances, mut front) = (vec![f64::INFINITY; tops.len()], Front::default());
    for group in wanted.chunk_by(|a, b| a.0.from == b.0.from) {
        spread(&steps, (group[0].0.from, furthest(group)), &mut distances, &mut front, control)?;
        for &(back, route) in group {
            values[route] = (back.length - distances[back.to as usize]).max(0.0);
        }
        front.passed.iter().for_each(|&(top, _)| distances[top as usize] = f64::INFINITY);
    }
    Ok(values)
}

/// Dijkstra's method from one tree, as far as `reach`. Each tree that gets a distance is passed.
fn spread(
    steps: &[Step],
    (start, reach): (u32, f64),
    distances: &mut [f64],
    front: &mut Front,
    control: &Control,
) -> Result<()> {
    front.clear();
    distances[start as usize] = 0.0;
    front.push(start, 0.0, 0.0);
    while let Some(top) = front.pop() {
        let distance = std::mem::replace(&mut distances[top], f64::NEG_INFINITY);
        if distance < 0.0 {
            continue;
        }
        let top = top as u32;
        front.passed.push((top, distance));
        let own = steps[steps.partition_point(|step| step.from < top)..].iter();
        for step in own.take_while(|step| step.from == top && distance + step.length < reach) {
            if distance + step.length < distances[step.to as usize] {
                distances[step.to as usize] = distance + step.length;
                front.push(step.to, distance + step.length, distance);
            }
            control.spend(1, 0)?;
        }
    }
    front.passed.iter().for_each(|&(top, distance)| distances[top as usize] = distance);
    Ok(())
}
