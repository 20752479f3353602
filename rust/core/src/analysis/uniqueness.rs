//! Whether an optimum is the only one.
//!
//! A zero Δ does not settle it, since its loop may be able to move nothing. Flow can go either way
//! along a shipment, so shrink each tree of shipments to a point. Another optimum exists exactly
//! when the unused arcs of zero Δ then form a directed cycle. A route at one of its limits counts as
//! unused, and one at its capacity points backwards, since it can only fall.

use crate::flow::{Arc, Flow, Network, Visit};
use crate::runtime::memory::refill;
use crate::{Control, Result};

const END: u32 = u32::MAX;

/// One place to look for arcs of zero Δ, in a list for each tree.
#[derive(Clone, Copy)]
enum Lead {
    Tree(u32),
    Row(u32),
}

#[derive(Default)]
pub(crate) struct Uniqueness {
    /// The top node of each node's tree of shipments.
    tops: Vec<u32>,
    first_lead: Vec<u32>,
    leads: Vec<(Lead, u32)>,
    visits: Vec<Visit>,
    stack: Vec<u32>,
}

impl Uniqueness {
    /// The verdict on a flow that has just been proved optimal.
    pub fn check(&mut self, flow: Flow, net: &Network, control: &Control) -> Result<bool> {
        if !flow.endless_loop().is_empty() {
            return Ok(false);
        }
        // The basic arcs close no cycle by themselves.
        let has_ties = flow.tied_rows().next().is_some()
            || flow.count_full() > 0
            || net.links.iter().any(|&link| flow.ties(link));
        if !has_ties {
            return Ok(true);
        }
        self.collect(flow, net);
        refill(&mut self.visits, self.tops.len(), Visit::New);
        self.stack.clear();
        for start in 0..self.tops.len() as u32 {
            self.stack.push(start);
            while let Some(&top) = self.stack.last() {
                self.visits[top as usize] = Visit::Open;
                match self.next_from(top as usize, flow, net, control)? {
                    Some(next) if self.visits[next as usize] == Visit::Open => return Ok(false),
                    Some(next) => self.stack.push(next),
                    None => {
                        self.visits[top as usize] = Visit::Done;
                        self.stack.pop();
                    }
                }
            }
        }
        Ok(true)
    }

    fn collect(&mut self, flow: Flow, net: &Network) {
        flow.label_free_trees(&mut self.tops);
        refill(&mut self.first_lead, self.tops.len(), END);
        self.leads.clear();
        let mut add = |tail: usize, lead: Lead| {
            let first = &mut self.first_lead[self.tops[tail] as usize];
            self.leads.push((lead, std::mem::replace(first, self.leads.len() as u32)));
        };
        flow.tied_rows().for_each(|row| add(net.costs.row(row).tail, Lead::Row(row as u32)));
        let links = net.links.iter().filter_map(|&link| flow.movable(net, link));
        let full = flow.full_arcs(net).filter(Arc::is_route).map(Arc::reversed);
        let tied = links.chain(full).filter(|&arc| flow.ties(arc));
        let arcs = (0..flow.root()).filter_map(|node| flow.bound_above(node)).chain(tied);
        arcs.for_each(|arc| add(arc.tail as usize, Lead::Tree(self.tops[arc.head as usize])));
    }

    /// A tree that an arc of zero Δ leads to from this one, and that is not yet done. Rows are
    /// searched again and not stored, since every route may tie.
    fn next_from(
        &mut self,
        top: usize,
        flow: Flow,
        net: &Network,
        control: &Control,
    ) -> Result<Option<u32>> {
        let is_due = |top: u32| self.visits[top as usize] != Visit::Done;
        let top_of = |arc: Arc| self.tops[arc.head as usize];
        while let Some(&(lead, rest)) = self.leads.get(self.first_lead[top] as usize) {
            let found = match lead {
                Lead::Tree(next) => Some(next).filter(|&next| is_due(next)),
                Lead::Row(row) => {
                    control.spend(net.costs.effort() / net.costs.rows(), flow.pivots())?;
                    flow.find_tie(net, row as usize, |arc| is_due(top_of(arc))).map(top_of)
                }
            };
            if found.is_some() {
                return Ok(found);
            }
            self.first_lead[top] = rest;
        }
        Ok(None)
    }
}
