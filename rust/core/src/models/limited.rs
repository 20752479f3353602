//! Reading a plan of the ranked model that has limits, prices or depots.
//!
//! A route that stands at a limit ships that limit's trapezoid, which is taken off the quantities at
//! its two ends. A line that leaves all it may counts as its minimum, if any.
//! Theorem 4 gives all the rest.

use super::quantities::{Quantities, line_of};
use super::ranked::{Ranked, RankedProblem};
use crate::flow::{Arc, Flow, Network};
use crate::numeric::exact::dot;
use crate::runtime::memory::make_room;
use crate::{Error, Result, Trapezoid};

/// An arc that carries something.
#[derive(Clone, Copy)]
struct Carrier {
    arc: Arc,
    quantity: f64,
    standing: Standing,
}

#[derive(Clone, Copy)]
enum Standing {
    /// Between its limits, and above this node in the forest.
    Free(usize),
    /// At a limit, with this fuzzy value.
    Fixed(Trapezoid),
}

impl Ranked {
    /// Fill `shipments` and `priced`, and return the objective.
    pub(super) fn read_with_terms(&mut self, given: &RankedProblem) -> Result<f64> {
        let (problem, routes) = (given.problem, given.problem.routes);
        let (net, flow) = (given.network(&self.ledger), self.driver.flow());
        let carriers = carriers(given, &net, flow)?;
        let mut is_spent = vec![false; routes.lines()];
        let fixed = carriers.iter().filter_map(|carrier| match carrier.standing {
            Standing::Fixed(fuzzy) => Some((carrier.arc, fuzzy, carrier.quantity)),
            Standing::Free(_) => None,
        });
        fixed
            .clone()
            .filter(|x| !x.0.is_route())
            .for_each(|x| is_spent[line_of(routes, x.0)] = true);
        let lines = (&self.quantities, &is_spent[..]);
        self.spreads.start_with_fixed(problem, lines, fixed.filter(|x| x.0.is_route()));
        self.spreads.add_up(flow.forest(), |node| flow.is_free_above(node));
        make_room(&mut self.shipments, carriers.len())?;
        for &Carrier { arc, quantity, standing } in &carriers {
            let fuzzy = match standing {
                Standing::Free(node) => {
                    self.spreads.shipment(node, node == arc.tail as usize, quantity)
                }
                Standing::Fixed(fuzzy) => fuzzy,
            };
            let mut pay = |price: Option<Trapezoid>| {
                if let Some(price) = price.filter(|x| x.0 != [0.0; 4]) {
                    self.priced.push([if problem.maximize { -price } else { price }, fuzzy]);
                }
            };
            if arc.is_route() {
                pay(problem.handling(arc.tail as usize));
                self.shipments.push(problem.shipment(
                    arc,
                    net.costs.position(arc),
                    quantity,
                    fuzzy,
                ));
            } else {
                pay(problem.price(line_of(routes, arc)));
            }
        }
        // A link's cost has the handling taken off, which is counted here where it is paid.
        let Quantities { prices, handling, .. } = &self.quantities;
        let unit = |arc: Arc| match arc.is_route() {
            true => arc.cost,
            false => prices.get(line_of(routes, arc)).map_or(0.0, |&price| price),
        };
        let handled = carriers.iter().filter(|x| x.arc.is_route());
        let handled =
            handled.filter_map(|x| Some((*handling.get(x.arc.tail as usize)?, x.quantity)));
        let paid = carriers.iter().map(|x| (unit(x.arc), x.quantity)).chain(handled);
        let objective = problem.sign() * dot(paid) + 0.0;
        if !objective.is_finite() {
            return Err(Error::Request(
                "the limits are so large that the total would overflow".into(),
            ));
        }
        Ok(objective)
    }
}

fn carriers(given: &RankedProblem, net: &Network, flow: Flow) -> Result<Vec<Carrier>> {
    let (problem, terms) = (given.problem, given.problem.terms);
    let fixed = |arc: Arc, is_full: bool| {
        let rank = |x| given.ranking.rank(x);
        let (fuzzy, quantity) = if arc.is_route() {
            let limit = if is_full { terms.capacity } else { terms.minimum };
            let fuzzy = limit.map_or_else(Trapezoid::default, |x| x.at(net.costs.position(arc)));
            (fuzzy, rank(fuzzy))
        } else {
            let line = line_of(problem.routes, arc);
            let (whole, least) = (problem.quantity(line), problem.least(line));
            (whole - least, rank(whole) - rank(least))
        };
        Carrier { arc, quantity, standing: Standing::Fixed(fuzzy) }
    };
    let mut carriers = Vec::new();
    make_room(&mut carriers, net.root() + flow.count_full() + net.floors().count())?;
    for node in 0..net.root() {
        let (Some(arc), amount) = (flow.arc_above(node), flow.amount_above(node)) else { continue };
        if flow.is_free_above(node) {
            let floor = if arc.is_route() { net.floor(net.costs.position(arc)) } else { 0 };
            let quantity = net.scale.value(floor + amount);
            carriers.push(Carrier { arc, quantity, standing: Standing::Free(node) });
        } else if amount > 0 || (arc.is_route() && net.floor(net.costs.position(arc)) > 0) {
            carriers.push(fixed(arc, amount > 0));
        }
    }
    carriers.extend(flow.full_arcs(net).map(|arc| fixed(arc, true)));
    for (arc, _) in net.floors().filter(|&(arc, _)| !flow.is_basic(arc)) {
        match flow.movable(net, arc) {
            None => carriers.push(fixed(arc, true)),
            Some(way) if !way.is_backward() => carriers.push(fixed(arc, false)),
            Some(_) => {}
        }
    }
    Ok(carriers)
}
