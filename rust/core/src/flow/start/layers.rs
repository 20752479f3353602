//! A first plan for layers of a tableau, each of which passes on to the next what it leaves over.

use super::Workspace;
use crate::flow::simplex::Simplex;
use crate::flow::{Arc, Goal, Network, link_dummy};
use crate::numeric::amounts::Amount;
use crate::{Control, Result};

/// Solve the layers one after another, each with what the one before left. If every layer
/// balances, that is already the optimum.
pub(super) fn plant_in_layers(
    simplex: &mut Simplex,
    net: &Network,
    control: &Control,
) -> Result<()> {
    let (routes, find) = (net.routes(), net.finder());
    let (mut start, mut single, mut forest) =
        (Workspace::default(), Simplex::default(), Vec::new());
    let (lines, mut carried, mut surplus) = (routes.lines(), vec![0; routes.lines()], 0);
    for (layer, growth) in net.balances.chunks(lines).enumerate() {
        surplus += growth.iter().sum::<Amount>();
        let own = |line: usize| routes.signed(line, growth[line] + carried[line]).max(0);
        let balances: Vec<Amount> = (0..lines).map(|line| routes.signed(line, own(line))).collect();
        let mut links = Vec::new();
        link_dummy(&mut links, routes, 0, balances.iter().sum());
        let alone =
            Network { costs: net.costs.layer(layer), links: &links, balances: &balances, ..*net };
        start.plant_subproblem(&mut single, &alone, control)?;
        single.run(&alone, Goal::Rough, control)?;
        let first = layer * lines;
        let shift =
            |arc: Arc| Arc { tail: first as u32 + arc.tail, head: first as u32 + arc.head, ..arc };
        simplex.pool.extend(single.pool.iter().copied().filter(Arc::is_route).map(shift));
        let tree = &single.tree;
        for (line, carried) in carried.iter_mut().enumerate() {
            let (node, next) = (first + line, (first + lines + line).min(net.root()));
            *carried = 0;
            if tree.parent_of(line) != lines {
                forest.push(shift(tree.arc(line)));
            } else if routes.signed(line, surplus) > 0 && !tree.artificial[line] {
                forest.extend(if surplus > 0 { find(node, next) } else { find(next, node) });
                *carried = surplus.signum() * tree.flow[line];
            }
        }
    }
    simplex.tree.plant(net.balances, &forest, &[]);
    Ok(())
}
