//! The start between points: solve the problem from afar, and then ever more closely.
//!
//! Each level's optimum gives the next its hints and its likely routes. The last level is the
//! problem itself, renumbered so that a pivot's nodes are close together in memory. Its tree is
//! handed over, and the caller's simplex finishes and proves it like any other.

use super::auto::{Hints, Workspace};
use super::pyramid::Level;
use crate::flow::simplex::Simplex;
use crate::flow::{Arc, Costs, Goal, Network};
use crate::geometry::Cloud;
use crate::numeric::amounts::Amount;
use crate::numeric::samples::ranked;
use crate::runtime::memory::{Room, make_room, refill};
use crate::{Control, Distances, Result, Routes};

/// A level is solved as a matrix if that has no more cells than this, or than so many for each line.
const MOST_CELLS: usize = 1 << 15;
const CELLS_PER_LINE: usize = 16;
/// A second shortlist, drawn up with the scaled hints, saves a third of the pivots.
const SHORTLISTS: usize = 2;
/// Routes for each line in a shortlist that is solved by itself. Few of the optimum's lie outside it.
const LONG_SHORTLIST: usize = 32;
/// The hint of a remote point can be off by more than so many times the others' leeway. No price of
/// the artificial arcs then suits both, so the first plan must do without those.
const ASTRAY: f64 = 1e6;

pub(super) fn plant_by_scales(
    distances: &Distances,
    simplex: &mut Simplex,
    net: &Network,
    control: &Control,
) -> Result<()> {
    let _room = Room::for_nodes(net.root())?;
    let Some(level) = Level::tidied(distances, net.balances, control)? else {
        simplex.tree.plant(net.balances, net.links, &[]);
        return Ok(());
    };
    let solved = solve(&level, net, control)?;
    hand_over(&solved, &level, (simplex, net), control)
}

/// The simplex at a nearly optimal plan of one level.
fn solve(level: &Level, like: &Network, control: &Control) -> Result<Simplex> {
    let (mut simplex, net) = (Simplex::default(), level.network(like)?);
    let Routes { m, n, .. } = net.routes();
    if m * n <= MOST_CELLS.max(CELLS_PER_LINE * (m + n)) {
        let mut matrix = Vec::new();
        make_room(&mut matrix, m * n)?;
        matrix.extend(net.costs.arcs().map(|arc| arc.cost));
        let net = Network { costs: Costs::new(Routes::dense(m, n)?, 1.0, &matrix), ..net };
        Workspace::default().plant_subproblem(&mut simplex, &net, control)?;
        simplex.run(&net, Goal::Optimal, control)?;
        return Ok(simplex);
    }
    let Some(coarse) = level.merged(control)? else {
        return solve_shortlist(&level.distances, &net, control);
    };
    let solved = solve(&coarse, like, control)?;
    refill(&mut simplex.hints, m + n + 1, 0.0);
    let goal = plant_from_afar((&coarse, solved), &mut simplex, &net, control)?;
    // The search for an entering arc wants each block of the pool to be a sample of the whole.
    fastrand::Rng::with_seed(0).shuffle(&mut simplex.pool);
    simplex.run(&net, goal, control)?;
    Ok(simplex)
}

/// Where no merging helps, a pass is a whole matrix product. So draw up one long shortlist, and solve
/// that as a sparse problem.
fn solve_shortlist(distances: &Distances, net: &Network, control: &Control) -> Result<Simplex> {
    let (Routes { m, n, .. }, mut simplex) = (net.routes(), Simplex::default());
    let mut hints = vec![0.0; m + n + 1];
    let (sources, destinations) = hints.split_at_mut(m);
    reach(net, (&distances.sources, sources), &mut destinations[..n], control)?;
    let mut pricing = std::mem::take(&mut simplex.pricing);
    let _room = Room::new(LONG_SHORTLIST * (m + n) * size_of::<(f64, Arc)>() * 2)?;
    pricing.shortlist(net, &hints, net.costs.per_row(LONG_SHORTLIST), (control, 0))?;
    let mut arcs: Vec<Arc> = pricing.found().map(|offer| offer.1).collect();
    drop(pricing);
    control.sort(&mut arcs, &|a, b| a.ends().cmp(&b.ends()))?;
    let starts: Vec<usize> =
        (0..=m).map(|i| arcs.partition_point(|arc| arc.ends().0 < i)).collect();
    let (reached, costs): (Vec<u32>, Vec<f64>) =
        arcs.into_iter().map(|arc| (arc.slot, arc.cost)).unzip();
    let listed =
        Network { costs: Costs::new(Routes::listed(n, &starts, &reached)?, 1.0, &costs), ..*net };
    Workspace::default().plant_subproblem(&mut simplex, &listed, control)?;
    simplex.run(&listed, Goal::Optimal, control)?;
    // A route was known by its place in the list.
    let renamed = |arc: Arc| net.costs.between(arc.ends().0, arc.ends().1).unwrap_or(arc);
    let forest: Vec<Arc> = simplex.tree.basis().map(renamed).collect();
    let (mut whole, is_placed) = (Simplex::default(), simplex.tree.is_feasible());
    whole.pool.extend(
        simplex
            .pool
            .iter()
            .copied()
            .filter(Arc::is_route)
            .map(|arc| Arc { slot: arc.head - m as u32, ..arc }),
    );
    whole.tree.plant(net.balances, &forest, &[]);
    if is_placed {
        whole.hints = simplex.tree.potentials;
        whole.hold_at_hints(simplex.leeway);
    }
    whole.run(net, Goal::Rough, control)?;
    Ok(whole)
}

/// Start from the optimum of the merged problem. Returns how far the simplex should go from there.
fn plant_from_afar(
    (coarse, solved): (&Level, Simplex),
    simplex: &mut Simplex,
    net: &Network,
    control: &Control,
) -> Result<Goal> {
    let (m, sources) = (net.routes().m, &coarse.distances.sources);
    let potentials = &solved.tree.potentials[..sources.len()];
    reach(net, (sources, potentials), &mut simplex.hints[m..net.root()], control)?;
    let pairs = solved.tree.basis().flat_map(|arc| {
        let heads = coarse.members(arc.head);
        coarse.members(arc.tail).iter().flat_map(move |&i| heads.iter().map(move |&j| (i, j)))
    });
    let likely: Vec<Arc> =
        pairs.filter_map(|(i, j)| net.costs.between(i as usize, j as usize)).collect();
    let plan = share_out((coarse, &solved), net);
    drop(solved);
    let doubt = typical_gap(&likely, &simplex.hints);
    if doubt > 0.0 {
        let hints = Hints { rounds: SHORTLISTS, is_mirrored: true, doubt };
        Workspace::default().plant_from(likely.into_iter(), (simplex, net), hints, control)?;
        simplex.pool.extend(plan.iter().filter(|arc| arc.is_route()));
        let Simplex { tree, hints, leeway, .. } = simplex;
        if !hints.is_empty() && plan.iter().any(|arc| arc.reduced(hints).abs() > ASTRAY * *leeway) {
            hints.clear();
            tree.plant(net.balances, &plan, &[]);
            return Ok(Goal::Optimal);
        }
    } else {
        simplex.hints.clear();
        simplex.pool = likely;
        simplex.tree.plant(net.balances, &plan, &[]);
    }
    Ok(Goal::Rough)
}

/// A feasible forest: each merged shipment, handed out among its members by the north-west rule.
fn share_out((coarse, solved): (&Level, &Simplex), net: &Network) -> Vec<Arc> {
    let (tree, root) = (&solved.tree, net.root());
    let mut left: Vec<Amount> = net.balances.iter().map(|balance| balance.abs()).collect();
    left.push(net.surplus().abs());
    // For each group, how many of its first members have nothing left.
    let (mut plan, mut spent) = (Vec::new(), vec![0; tree.root() + 1]);
    let arc = |tail: usize, head: usize| {
        net.costs.between(tail, head).or_else(|| net.dummy_link(tail.min(head)))
    };
    let first = |group: u32| coarse.first_member(group, root);
    for node in (0..tree.root()).filter(|&node| !tree.artificial[node]) {
        let (merged, mut amount) = (tree.arc(node), tree.flow[node]);
        if amount == 0 {
            plan.extend(arc(first(merged.tail), first(merged.head)));
        }
        while amount > 0 {
            let [tail, head] = [merged.tail, merged.head].map(|group| {
                let (members, spent) = (coarse.members(group), &mut spent[group as usize]);
                *spent += members[*spent..].iter().take_while(|&&x| left[x as usize] == 0).count();
                members.get(*spent).map_or(root, |&member| member as usize)
            });
            let share = amount.min(left[tail]).min(left[head]);
            (amount, left[tail], left[head]) =
                (amount - share, left[tail] - share, left[head] - share);
            plan.extend(arc(tail, head));
        }
    }
    plan
}

/// How much a source's choice among the likely routes matters under the hints, or 0 if most are
/// ties. Then the points repeat or lie on a line, and any plan among those routes is about as good.
fn typical_gap(likely: &[Arc], hints: &[f64]) -> f64 {
    const SAMPLE: usize = 64;
    const TIE: f64 = 1e-9;
    let mut random = fastrand::Rng::with_seed(0);
    let gap = ranked::<SAMPLE>(SAMPLE * 5 / 8, |_| {
        let rest = likely.get(random.usize(..=likely.len())..).unwrap_or(&[]);
        let pair = rest.windows(2).take(SAMPLE).find(|pair| pair[0].tail == pair[1].tail);
        let Some(&[first, second]) = pair else { return f64::INFINITY };
        let gap = (first.reduced(hints) - second.reduced(hints)).abs();
        if gap > TIE * first.cost.abs() { gap } else { 0.0 }
    });
    if gap.is_finite() { gap } else { f64::MIN_POSITIVE }
}

/// For each destination, the least that reaching it costs from some points with their potentials.
fn reach(
    net: &Network,
    (from, potentials): (&Cloud, &[f64]),
    least: &mut [f64],
    control: &Control,
) -> Result<()> {
    let negated: Vec<f64> = potentials.iter().map(|potential| -potential).collect();
    let forward = net.costs.search(0, &[]);
    forward.map_or(Ok(()), |search| search.back_to(from, &negated).find_least(least, control))
}

/// Give the simplex the tree, the pool and the potentials of the tidied level.
fn hand_over(
    solved: &Simplex,
    level: &Level,
    (simplex, net): (&mut Simplex, &Network),
    control: &Control,
) -> Result<()> {
    let (m, root) = (net.routes().m, net.root());
    let own = |node: u32| level.first_member(node, root);
    let renumbered = |arc: &Arc| {
        let (tail, head) = (own(arc.tail), own(arc.head));
        Arc::route(tail, head, head - m, arc.cost)
    };
    let tree = &solved.tree;
    let tops = (0..tree.root()).filter(|&node| tree.artificial[node]);
    let tops: Vec<u32> = tops.map(|node| own(node as u32) as u32).collect();
    simplex.tree.plant(net.balances, &share_out((level, solved), net), &tops);
    simplex.pool.extend(solved.pool.iter().filter(|arc| arc.is_route()).map(renumbered));
    refill(&mut simplex.hints, root + 1, 0.0);
    if level.count_members() < root {
        place_empty_points(&mut simplex.hints, (level, &tree.potentials), net, control)?;
    }
    for (node, &potential) in (0..).zip(&tree.potentials) {
        level.members(node).iter().for_each(|&member| simplex.hints[member as usize] = potential);
    }
    simplex.hold_at_hints(solved.leeway);
    Ok(())
}

/// Give each point without a quantity a potential at which none of its routes offers a gain.
fn place_empty_points(
    hints: &mut [f64],
    (level, potentials): (&Level, &[f64]),
    net: &Network,
    control: &Control,
) -> Result<()> {
    let (m, sources) = (net.routes().m, &level.distances.sources);
    reach(net, (sources, &potentials[..sources.len()]), &mut hints[m..net.root()], control)?;
    // An empty source is tied to nothing, and any potential that is high enough will do.
    let highest = hints[m..].iter().fold(0.0, |most: f64, hint| most.max(*hint));
    hints[..m].fill(highest + net.costs.bound().unwrap_or(0.0));
    Ok(())
}
