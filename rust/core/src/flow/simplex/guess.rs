//! Taking a small tableau's tree as someone else found it, if it is plainly the only optimum.

use super::{Network, Simplex};
use crate::numeric::amounts::UNLIMITED;

/// A node and its parent. A parent beyond the root stands for an artificial arc.
#[derive(Clone, Copy, Default)]
pub(crate) struct Branch {
    pub node: u8,
    pub parent: u8,
}

impl Simplex {
    /// Hold a tree that names each line once, parents first, for a matrix and its dummy line. Returns
    /// whether its plan is the one that any start would lead to, to the last digit.
    #[inline]
    pub fn adopt(&mut self, branches: &[Branch], net: &Network) -> bool {
        let (tree, root, m) = (&mut self.tree, net.root(), net.routes().m);
        tree.resize(root + 1);
        let (parents, steps) = (&mut tree.parent[..=root], &mut tree.step[..=root]);
        let (flows, slots) = (&mut tree.flow[..=root], &mut tree.slot[..=root]);
        let (ups, artificial) = (&mut tree.up[..=root], &mut tree.artificial[..=root]);
        let (order, potentials) = (&mut tree.order[1..], &mut tree.potentials[..=root]);
        let mut is_valid = true;
        for (&Branch { node, parent }, place) in branches.iter().zip(order) {
            let (node, parent) = (usize::from(node), usize::from(parent));
            let (slot, cost) = if parent < root {
                let j = node.max(parent) - m;
                (j as u32, net.costs.sign * net.costs.given(node.min(parent), j))
            } else {
                let link = net.dummy_link(node);
                is_valid &= parent > root || link.is_some();
                (link.map_or(0, |link| link.slot), 0.0)
            };
            (*place, parents[node]) = (node as u32, parent.min(root) as u32);
            (ups[node], artificial[node], slots[node]) = (node < m, parent > root, slot);
            steps[node] = cost * [1.0, -1.0][usize::from(node < m)];
            potentials[node] = potentials[parent.min(root)] + steps[node];
            flows[node] = net.balances[node].abs();
            is_valid &= cost.is_finite();
        }
        // Which amounts are put down to rounding depends on the tree, so leave those to the pivots.
        let gross = if net.scale.is_exact() { 0 } else { net.gross() };
        for &Branch { node, parent } in branches.iter().rev() {
            let (flow, parent) = (flows[usize::from(node)], usize::from(parent));
            let is_clear = flow > 0 && !net.scale.is_noise(flow, gross, UNLIMITED);
            is_valid &= flow == 0 || (is_clear && parent <= root);
            flows[parent.min(root)] -= flow;
        }
        flows[root] = 0;
        is_valid = is_valid && self.pricing.is_plainly_optimal(net, tree);
        if !is_valid {
            self.reset();
        }
        is_valid
    }
}
