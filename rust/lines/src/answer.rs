//! Writing an optimum, with the fields that `solution_record` gives it in Python, in their order.

use fuzzytransport::{Model, Ranking, Shipment, Solution};

use crate::chunk::Settings;
use crate::json::{LONGEST_NUMBER, flag, float, floats, integer, list};
use crate::question::{Figures, Names, Question};

/// A line, and its optimum.
pub struct Answer<'a> {
    pub number: usize,
    pub question: &'a Question,
    pub solution: &'a Solution,
    pub settings: &'a Settings<'a>,
}

/// The most bytes that the keys take, with the figures of which there is a fixed number.
const FIXED_BYTES: usize = 1024;
/// The most for a source or a destination, less its name: five leftovers, in two lists.
const BYTES_PER_LINE: usize = 5 * (LONGEST_NUMBER + 2) + 4;
/// The most for a shipment, less its names: its keys and five numbers.
const BYTES_PER_SHIPMENT: usize = 64 + 5 * LONGEST_NUMBER;

impl Answer<'_> {
    /// The most bytes that `write` appends.
    pub fn size_bound(&self) -> usize {
        let Question { id, supply, demand, sources, destinations, .. } = self.question;
        let side = |names: &Names, figures: &Figures| -> usize {
            (0..figures.corners.len()).map(|k| BYTES_PER_LINE + names.size_bound(k)).sum()
        };
        let shipment = |x: &Shipment| {
            BYTES_PER_SHIPMENT
                + sources.size_bound(x.source)
                + destinations.size_bound(x.destination)
        };
        let texts = id.len() + self.settings.ranking.len() + self.settings.below_zero.len();
        let rest = FIXED_BYTES + texts + side(sources, supply) + side(destinations, demand);
        self.solution.shipments.iter().map(shipment).fold(rest, usize::saturating_add)
    }

    /// Append the answer as a line, or give up at a figure that is not finite.
    pub fn write(&self, out: &mut Vec<u8>) -> Option<()> {
        if self.may_need_centroid_note() {
            return None;
        }
        integer(self.number, after(r#"{"line": "#, out));
        after(r#", "status": "solved""#, out);
        if !self.question.id.is_empty() {
            after(r#", "id": "#, out).extend_from_slice(&self.question.id);
        }
        self.write_problem(out)?;
        self.write_plan(out)?;
        self.write_sides(out)?;
        self.write_verdict(out);
        after("}\n", out);
        Some(())
    }

    /// Centroids can leave something over of totals that balance. Python words that warning.
    fn may_need_centroid_note(&self) -> bool {
        let totals = || total(&self.question.supply).into_iter().zip(total(&self.question.demand));
        self.settings.options.ranking == Ranking::Centroid
            && self.solution.leftovers.iter().any(|&left| left > 0.0)
            && totals().all(|(supply, demand)| (supply - demand).abs() <= 1e-9 * demand)
    }

    fn write_problem(&self, out: &mut Vec<u8>) -> Option<()> {
        let Question { costs, supply, demand, sources, destinations, maximize, .. } = self.question;
        let side = |names: &Names, figures: &Figures, out: &mut Vec<u8>| {
            list(0..figures.corners.len(), out, |k, out| {
                names.write(k, out);
                Some(())
            })
        };
        after(r#", "format": "fuzzytransport-solution", "version": 1"#, out);
        side(sources, supply, after(r#", "sources": "#, out))?;
        side(destinations, demand, after(r#", "destinations": "#, out))?;
        floats(&total(supply), after(r#", "total_supply": "#, out))?;
        floats(&total(demand), after(r#", "total_demand": "#, out))?;
        let closed = costs.corners.iter().filter(|cost| cost[0].is_infinite()).count();
        integer(closed, after(r#", "closed_routes": "#, out));
        flag(Some(*maximize), after(r#", "maximize": "#, out));
        after(r#", "notes": [], "provenance": []"#, out);
        Some(())
    }

    fn write_plan(&self, out: &mut Vec<u8>) -> Option<()> {
        let (Question { sources, destinations, .. }, solution) = (self.question, self.solution);
        let model = match self.settings.options.model {
            Model::Ranked => r#", "model": "ranked""#,
            Model::Feasible => r#", "model": "feasible""#,
        };
        after(self.settings.ranking, after(r#", "ranking": "#, after(model, out)));
        float(solution.objective, after(r#", "objective": "#, out))?;
        floats(&solution.cost().corners().0, after(r#", "cost": "#, out))?;
        list(&solution.shipments, after(r#", "shipments": "#, out), |shipment, out| {
            sources.write(shipment.source, after(r#"{"source": "#, out));
            destinations.write(shipment.destination, after(r#", "destination": "#, out));
            float(shipment.quantity, after(r#", "quantity": "#, out))?;
            floats(&shipment.fuzzy.0, after(r#", "fuzzy": "#, out))?;
            out.push(b'}');
            Some(())
        })
    }

    /// What has a figure for each source, and one for each destination.
    fn write_sides(&self, out: &mut Vec<u8>) -> Option<()> {
        let (solution, m) = (self.solution, self.question.supply.corners.len());
        let (unused, unmet) = solution.leftovers.split_at_checked(m)?;
        floats(unused, after(r#", "unused_supply": "#, out))?;
        floats(unmet, after(r#", "unmet_demand": "#, out))?;
        if self.settings.options.model == Model::Feasible {
            let (unused, unmet) = solution.leftover_corners.split_at_checked(m)?;
            list(unused, after(r#", "unused_supply_corners": "#, out), |x, out| floats(x, out))?;
            list(unmet, after(r#", "unmet_demand_corners": "#, out), |x, out| floats(x, out))?;
            after(r#", "u": null, "v": null"#, out);
            return Some(());
        }
        after(r#", "unused_supply_corners": null, "unmet_demand_corners": null"#, out);
        let (u, v) = solution.potentials.split_at_checked(m)?;
        floats(u, after(r#", "u": "#, out))?;
        floats(v, after(r#", "v": "#, out))
    }

    fn write_verdict(&self, out: &mut Vec<u8>) {
        let solution = self.solution;
        let is_below_zero = solution.shipments.iter().any(|shipment| shipment.fuzzy.0[0] < 0.0);
        flag(Some(solution.is_optimal), after(r#", "is_optimal": "#, out));
        flag(solution.is_unique, after(r#", "is_unique": "#, out));
        flag(solution.is_degenerate, after(r#", "is_degenerate": "#, out));
        flag(Some(is_below_zero), after(r#", "reaches_below_zero": "#, out));
        let warning = if is_below_zero { self.settings.below_zero } else { "" };
        after(warning, after(r#", "warnings": ["#, out)).push(b']');
    }
}

/// Append some text, and return the buffer for what follows it.
#[inline]
fn after<'a>(text: &str, out: &'a mut Vec<u8>) -> &'a mut Vec<u8> {
    out.extend_from_slice(text.as_bytes());
    out
}

/// The sum at each corner, rounded as in every other result, where numpy adds it up. That goes
/// row by row through an array of four corners, and pairwise through one that it had to widen.
fn total(figures: &Figures) -> [f64; 4] {
    match figures.width {
        4 => figures.corners.iter().fold([0.0; 4], plus),
        _ => pairwise(&figures.corners),
    }
}

/// numpy halves a list until it is this short, and then keeps a partial sum in each of its lanes.
const PAIRWISE_BLOCK: usize = 128;
const LANES: usize = 8;

fn pairwise(values: &[[f64; 4]]) -> [f64; 4] {
    if values.len() > PAIRWISE_BLOCK {
        let (first, second) = values.split_at(values.len() / 2 / LANES * LANES);
        return plus(pairwise(first), &pairwise(second));
    }
    let (rounds, rest) = values.as_chunks::<LANES>();
    let lane = |k: usize| rounds.iter().map(|round| &round[k]).fold([0.0; 4], plus);
    let two = |k| plus(lane(k), &lane(k + 1));
    let four = |k| plus(two(k), &two(k + 2));
    rest.iter().fold(plus(four(0), &four(4)), plus)
}

fn plus(x: [f64; 4], y: &[f64; 4]) -> [f64; 4] {
    std::array::from_fn(|k| x[k] + y[k])
}
