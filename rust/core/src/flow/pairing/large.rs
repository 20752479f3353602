//! Pairing the lines of a list of routes, or of a large matrix whose rows seldom want the same column.

use super::auction::{Auction, best_two};
use super::certificate::Certificate;
use super::choices::{Choices, List};
use super::glance::{Favourites, favourites_abound, favourites_suffice};
use super::search::Search;
use super::ties::Ties;
use super::{NOBODY, Pairs, Sides, is_small};
use crate::flow::simplex::{DEAR, TOLERANCE};
use crate::flow::{Arc, Costs};
use crate::runtime::memory::refill;
use crate::{Control, Result, Routes};

/// For each route, the searches may do so much work before an auction, and so much in all. The
/// simplex does the rest.
const QUICK_LOOKS: usize = 4;
const MOST_LOOKS: usize = 512;
/// The same for each cell of a matrix, and beyond that for each column, which the simplex's tree costs.
const MOST_LOOKS_IN_MATRIX: usize = 4;
const LOOKS_PER_COLUMN: usize = 4096;
/// With fewer rows, no search is long enough to repay an auction.
const AUCTION_FROM: usize = 200;

/// How far a pairing got.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Found {
    /// The method does not suit the costs.
    Nothing,
    SomePairs,
    AllPairs,
}

#[derive(Default)]
pub(crate) struct Pairing {
    pub pairs: Pairs,
    list: List,
    /// For a matrix.
    favourites: Favourites,
    auction: Auction,
    search: Search,
    certificate: Certificate,
    ties: Ties,
}

/// The choices as the costs store them, unless they must be copied.
fn stored<'a>(costs: Costs<'a>, favourites: &'a Favourites) -> Option<Choices<'a>> {
    let Routes { m, n, .. } = costs.routes;
    match costs.routes.list() {
        None => Some(favourites.choices(costs)),
        Some(list) if m <= n && costs.sign == 1.0 => Some(Choices::list(costs.stored(), list, n)),
        Some(_) => None,
    }
}

impl Pairing {
    /// Pair the lines over all the routes. If a matrix gets all its pairs, its costs are valid.
    pub fn run(&mut self, costs: Costs, control: &Control) -> Result<Found> {
        let Routes { m, n, .. } = costs.routes;
        let mut favourites = std::mem::take(&mut self.favourites);
        let found = if costs.routes.is_dense() {
            let is_easy = (costs.routes.is_matrix() && !is_small(m, n))
                && (favourites_suffice(costs) || favourites_abound(costs))
                && favourites.glance(costs, control)?
                && self.pair_favourites(favourites.choices(costs), control)?;
            if is_easy { Found::AllPairs } else { Found::Nothing }
        } else if let Some(choices) = stored(costs, &favourites) {
            self.pair_listed(choices, control)?
        } else {
            self.run_on(costs.routes, costs.arcs(), control)?
        };
        self.favourites = favourites;
        Ok(found)
    }

    /// Pair the lines over some of the routes.
    pub fn run_on(
        &mut self,
        routes: Routes,
        arcs: impl Iterator<Item = Arc> + Clone,
        control: &Control,
    ) -> Result<Found> {
        let (Routes { m, n, .. }, sides) = (routes, Sides::of(routes));
        self.run_among(arcs.map(|arc| sides.row_and_column(arc)), (m.min(n), m.max(n)), control)
    }

    /// Pair so many rows with so many columns, over routes that are each a row, a column and a cost.
    pub fn run_among(
        &mut self,
        routes: impl Iterator<Item = (usize, usize, f64)> + Clone,
        shape: (usize, usize),
        control: &Control,
    ) -> Result<Found> {
        let mut list = std::mem::take(&mut self.list);
        list.take(routes, shape)?;
        let found = self.pair_listed(list.choices(), control);
        self.list = list;
        found
    }

    fn reset(&mut self, Choices { rows, columns, .. }: Choices) {
        self.pairs.reset(rows, columns);
        refill(&mut self.pairs.prices, columns, 0.0);
        refill(&mut self.pairs.paid, columns, 0.0);
        self.search.reset(columns);
    }

    fn pair_listed(&mut self, choices: Choices, control: &Control) -> Result<Found> {
        self.reset(choices);
        let is_square = choices.rows == choices.columns;
        if is_square {
            let prices = &mut self.pairs.prices;
            prices.fill(f64::INFINITY);
            for (reached, costs) in (0..choices.rows).map(|row| choices.listed(row)) {
                for (&column, &cost) in reached.iter().zip(costs) {
                    let price = &mut prices[column as usize];
                    *price = if cost < *price { cost } else { *price };
                }
            }
            prices.iter_mut().filter(|price| !price.is_finite()).for_each(|price| *price = 0.0);
        }
        self.auction.open(choices, &mut self.pairs, control)?;
        if is_square && choices.rows >= AUCTION_FROM {
            if let Some(found) = self.search_all(choices, QUICK_LOOKS, control)? {
                return Ok(found);
            }
            self.auction.run(choices, &mut self.pairs, control)?;
            self.search.reset(choices.columns);
        }
        Ok(self.search_all(choices, MOST_LOOKS, control)?.unwrap_or(Found::SomePairs))
    }

    fn pair_favourites(&mut self, choices: Choices, control: &Control) -> Result<bool> {
        self.reset(choices);
        for row in 0..choices.rows {
            let listed = choices.listed(row);
            let (least, _, place) = best_two(listed, &self.pairs.prices);
            let column = listed.0[place] as usize;
            if least.is_finite() && self.pairs.row_of[column] == NOBODY {
                self.pairs.join(row, column);
                self.pairs.paid[column] = least;
            }
        }
        let looks = MOST_LOOKS_IN_MATRIX + LOOKS_PER_COLUMN / choices.rows;
        Ok(self.search_all(choices, looks, control)? == Some(Found::AllPairs))
    }

    /// Search for each row that has no partner. `None` if that takes over so many looks for each route.
    fn search_all(
        &mut self,
        choices: Choices,
        looks: usize,
        control: &Control,
    ) -> Result<Option<Found>> {
        let (mut budget, mut found) = (looks * choices.count(), Found::AllPairs);
        for row in 0..choices.rows {
            if self.pairs.column_of[row] != NOBODY {
                continue;
            }
            if budget == 0 {
                return Ok(None);
            }
            let least = best_two(choices.listed(row), &self.pairs.prices).0.min(choices.floor(row));
            let work = self.search.augment(choices, &mut self.pairs, (row, least), control)?;
            budget = budget.saturating_sub(work);
            if self.pairs.column_of[row] == NOBODY {
                found = Found::SomePairs;
            }
        }
        Ok(Some(found))
    }

    /// After `run` found all pairs: whether they are proved optimal. Their prices may be mended for it.
    pub fn is_optimal(&mut self, costs: Costs, control: &Control) -> Result<bool> {
        let Self { pairs, list, favourites, certificate, .. } = self;
        let choices = stored(costs, favourites).unwrap_or_else(|| list.choices());
        // No price in a matrix is above zero, so at that price a row's cheapest route is its best.
        let is_cheapest = |row: usize, column: usize| {
            pairs.prices[column] == 0.0
                && choices.listed(row).1.iter().all(|&cost| cost >= pairs.paid[column])
        };
        let is_sure =
            |row: usize| costs.routes.is_dense() && is_cheapest(row, pairs.column_of[row] as usize);
        certificate.doubtful.clear();
        certificate
            .doubtful
            .extend((0..choices.rows as u32).rev().filter(|&x| !is_sure(x as usize)));
        certificate.holds(choices, pairs, control)
    }

    /// And whether they are the only optimum. `None` unless they are proved optimal, that is settled
    /// too, and the prices carry no prohibitive cost.
    pub fn prove(&mut self, costs: Costs, control: &Control) -> Result<Option<bool>> {
        if !self.is_optimal(costs, control)? {
            return Ok(None);
        }
        let Self { pairs, list, favourites, ties, .. } = self;
        let choices = stored(costs, favourites).unwrap_or_else(|| list.choices());
        let size = |list: &[f64]| list.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
        let (dearest, highest) = (size(&pairs.paid), size(&pairs.prices));
        if highest > 0.25 * DEAR * dearest {
            return Ok(None);
        }
        let doubt = 4.0 * TOLERANCE * (dearest + highest) + f64::MIN_POSITIVE;
        ties.is_unique((choices, pairs), doubt, control)
    }
}
