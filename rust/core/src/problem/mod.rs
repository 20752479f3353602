//! A problem as borrowed arrays, its validation, and its solution.

mod sites;
mod solution;
mod terms;
mod values;

pub use sites::Sites;
pub use solution::{Shipment, Solution};
pub use terms::Terms;
pub(crate) use terms::exceeds;
pub use values::Values;

use crate::flow::{Arc, Line};
use crate::numeric::simd::vectorised;
use crate::{Control, Error, Fault, Place, Result, Routes, Trapezoid};

/// No total or potential may pass this, which leaves the solver room to work below `f64::MAX`.
const LARGEST: f64 = 1e305;

/// Which list a figure is in. Only a plan that is fixed in advance pays the last two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// Of a route.
    Cost,
    /// Of a source.
    Supply,
    /// Of a destination.
    Demand,
    /// Of a route.
    Capacity,
    /// Of a route.
    Minimum,
    /// Of a destination.
    ShortageCost,
    /// Of a source.
    SurplusCost,
    /// Of a destination.
    ExcessCost,
    /// Of a source.
    OverdrawCost,
}

impl Kind {
    pub(crate) const OF_A_PROBLEM: [Self; 7] = {
        use Kind::*;
        [Cost, Supply, Demand, Capacity, Minimum, ShortageCost, SurplusCost]
    };
}

/// Costs, supplies and demands. A cost of `+inf` closes its route, also when maximising.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    pub(crate) routes: Routes<'a>,
    pub(crate) costs: Values<'a>,
    pub(crate) supply: Values<'a>,
    pub(crate) demand: Values<'a>,
    pub(crate) maximize: bool,
    pub(crate) terms: &'a Terms<'a>,
    pub(crate) sites: Option<&'a Sites<'a>>,
    /// It is the classical problem: no limits, prices or depots.
    pub(crate) is_plain: bool,
}

impl<'a> Problem<'a> {
    /// Check the sizes and every value.
    pub fn new(
        routes: Routes<'a>,
        costs: Values<'a>,
        supply: Values<'a>,
        demand: Values<'a>,
        control: &Control,
    ) -> Result<Self> {
        let problem = Self::with_checked_costs(routes, costs, supply, demand)?;
        problem.check_costs(control)?;
        Ok(problem)
    }

    /// As [`Problem::new`] for costs that it has accepted before, without the pass over them.
    /// Invalid costs give meaningless answers, but nothing worse.
    pub fn with_checked_costs(
        routes: Routes<'a>,
        costs: Values<'a>,
        supply: Values<'a>,
        demand: Values<'a>,
    ) -> Result<Self> {
        let count = if routes.distances().is_some() { 1 } else { routes.count() };
        if (costs.len(), supply.len(), demand.len()) != (count, routes.m, routes.n) {
            return Err(Error::Request("the arrays do not have the sizes of the routes".into()));
        }
        check_quantities(supply, Place::Supply)?;
        check_quantities(demand, Place::Demand)?;
        Ok(Self::unchecked(routes, [costs, supply, demand]))
    }

    #[inline]
    pub(crate) fn unchecked(routes: Routes<'a>, [costs, supply, demand]: [Values<'a>; 3]) -> Self {
        let (terms, is_plain) = (&Terms::NONE, !routes.is_graph());
        Self { routes, costs, supply, demand, maximize: false, terms, sites: None, is_plain }
    }

    /// Whether the arrays of any number of small problems are valid, and far from overflow.
    pub(crate) fn are_plainly_valid([costs, supply, demand]: [Values; 3]) -> bool {
        const MODEST: f64 = 1e100;
        vectorised(
            #[inline(always)]
            || {
                costs.are_within([-MODEST, MODEST], true)
                    && supply.are_within([0.0, MODEST], false)
                    && demand.are_within([0.0, MODEST], false)
            },
        )
    }

    /// Seek the greatest total instead of the least.
    pub fn maximize(self, maximize: bool) -> Self {
        Self { maximize, ..self }
    }

    /// The factor that turns the objective into one to minimise.
    pub(crate) fn sign(&self) -> f64 {
        if self.maximize { -1.0 } else { 1.0 }
    }

    /// The relative rounding of the quantities.
    pub(crate) fn epsilon(&self) -> f64 {
        self.supply.epsilon.max(self.demand.epsilon)
    }

    /// Refuse a problem between points for some work that needs a figure for each route.
    pub(crate) fn check_stored(&self, work: &str) -> Result<()> {
        let refusal =
            || Error::Request(format!("{work} needs the costs as a matrix, not as points"));
        self.routes.distances().map_or(Ok(()), |_| Err(refusal()))
    }

    /// The cost of a route, infinite if it is closed.
    #[inline]
    pub(crate) fn cost(&self, i: usize, j: usize) -> Trapezoid {
        let closed = Trapezoid::crisp(f64::INFINITY);
        self.routes.find(i, j).map_or(closed, |route| self.cost_at(route))
    }

    /// The cost of the route at a position.
    #[inline(always)]
    pub(crate) fn cost_at(&self, route: usize) -> Trapezoid {
        let Some(distances) = self.routes.distances() else { return self.costs.get(route) };
        let distance = distances.between(route / self.routes.n, route % self.routes.n);
        Trapezoid(self.costs.get(0).0.map(|rate| rate * distance + 0.0))
    }

    /// An amount on an arc, which is the route at a position.
    #[inline]
    pub(crate) fn shipment(
        &self,
        arc: Arc,
        route: usize,
        quantity: f64,
        fuzzy: Trapezoid,
    ) -> Shipment {
        let (source, destination) =
            (arc.tail as usize, arc.head as usize - self.routes.first_head());
        Shipment { source, destination, route, quantity, fuzzy, unit_cost: self.cost_at(route) }
    }

    /// The figures of one kind if they are given, and how many routes or lines they are for.
    #[inline]
    pub(crate) fn figures(&self, kind: Kind) -> (Option<Values<'a>>, usize) {
        let (routes, terms) = (self.routes, self.terms);
        match kind {
            Kind::Cost => (Some(self.costs), self.costs.len()),
            Kind::Supply => (Some(self.supply), routes.m),
            Kind::Demand => (Some(self.demand), routes.n),
            Kind::Capacity => (terms.capacity, routes.count()),
            Kind::Minimum => (terms.minimum, routes.count()),
            Kind::ShortageCost => (terms.shortage_cost, routes.n),
            Kind::SurplusCost => (terms.surplus_cost, routes.m),
            Kind::ExcessCost => (None, routes.n),
            Kind::OverdrawCost => (None, routes.m),
        }
    }

    /// The supply or demand of a line. Sources are numbered first, then destinations.
    #[inline]
    pub(crate) fn quantity(&self, line: usize) -> Trapezoid {
        match self.routes.line(line) {
            Line::Source(i) => self.supply.get(i),
            Line::Destination(j) => self.demand.get(j),
        }
    }

    pub(crate) fn quantities(&self) -> impl Iterator<Item = Trapezoid> + Clone + use<'a> {
        self.supply.iter().chain(self.demand.iter())
    }

    /// The size of the largest cost or price with which no total overflows.
    pub(crate) fn dearest_allowed(&self) -> f64 {
        // A potential adds up to a cost for each line. A fuzzy shipment can be as wide as all the
        // quantities together, and there is up to one for each line.
        let lines = self.routes.lines() as f64;
        let total: f64 = self.quantities().map(|quantity| quantity.0[3]).sum();
        LARGEST / lines / total.max(1.0)
    }

    pub(crate) fn check_costs(&self, control: &Control) -> Result<()> {
        let limit = self.dearest_allowed();
        if let Some(distances) = self.routes.distances() {
            let rate = self.costs.get(0);
            let is_large = rate.0.iter().any(|x| x.abs() * distances.bound().max(1.0) > limit);
            let fault = fault_of(rate, Fault::InfiniteRate).or(is_large.then_some(Fault::Overflow));
            return fault.map_or(Ok(()), |fault| Err(Error::Value { place: Place::Rate, fault }));
        }
        let Some(route) = self.costs.first_outside([-limit, limit], control)? else {
            return Ok(());
        };
        let (i, j) = self.routes.ends(route);
        let fault = fault_of(self.costs.get(route), Fault::InfiniteCost).unwrap_or(Fault::Overflow);
        let place = if self.routes.is_graph() { Place::Route(route) } else { Place::Cost(i, j) };
        Err(Error::Value { place, fault })
    }
}

fn fault_of(value: Trapezoid, if_infinite: Fault) -> Option<Fault> {
    if value.0.iter().any(|x| x.is_nan()) {
        Some(Fault::NotANumber)
    } else if value.0.iter().any(|x| x.is_infinite()) {
        Some(if_infinite)
    } else {
        (!value.0.is_sorted()).then_some(Fault::Decreasing)
    }
}

fn check_quantities(values: Values, place: fn(usize) -> Place) -> Result<()> {
    let mut total = 0.0;
    for (k, value) in values.iter().enumerate() {
        let [a, b, c, d] = value.0;
        total += d;
        if !(0.0 <= a && a <= b && b <= c && c <= d && total <= LARGEST) {
            let otherwise = if a < 0.0 { Fault::Negative } else { Fault::Overflow };
            let fault = fault_of(value, Fault::InfiniteQuantity).unwrap_or(otherwise);
            return Err(Error::Value { place: place(k), fault });
        }
    }
    Ok(())
}
