//! The search for the worst scenario: a genetic algorithm whose every child is a local optimum.
//!
//! A gene is where a quantity stands in its cut. Genes become prices, and prices become the
//! admissible scenario that they value most, so no child needs repair.

use std::time::Instant;

use fastrand::Rng;

use super::scenarios::{Found, Scenarios};
use super::{Method, RangeOptions};
use crate::flow::Driver;
use crate::numeric::amounts::to_float;
use crate::{Control, Result};

const POPULATION: usize = 32;
/// A population that has not improved for this many generations gives way to a new one.
const STALE: usize = 10;
/// The search ends when this many populations in a row have found nothing worse.
const FRUITLESS: usize = 12;
/// Without a time limit it also ends after this much work, counted in lines solved for.
const EFFORT: usize = 6_000_000;
/// A brief search always ends after this much, or less if limits, prices or depots slow its solves.
const BRIEF_EFFORT: usize = 200_000;
const BRIEF_EFFORT_WITH_TERMS: usize = 40_000;

/// The worst scenario found, which is no better than `known`.
pub(super) fn search(
    scenarios: &Scenarios,
    known: Found,
    (options, deadline): (&RangeOptions, Option<Instant>),
    control: &Control,
) -> Result<Found> {
    let mut random = Rng::with_seed(options.seed);
    let is_brief = options.method == Method::Brief;
    let effort = match is_brief {
        false => EFFORT,
        true if scenarios.is_plain => BRIEF_EFFORT,
        true => BRIEF_EFFORT_WITH_TERMS,
    };
    let is_timed = deadline.is_some() && !is_brief;
    let mut solves_left = effort / (scenarios.low.len() + scenarios.costs().effort() / 64);
    // A child takes several solves, so a large problem may not afford even a small population.
    let affordable = if is_timed { POPULATION } else { (solves_left / 4).max(1) };
    let size = (solves_left / 32).clamp(4, POPULATION).min(affordable);
    let is_late = || deadline.is_some_and(|deadline| Instant::now() >= deadline);
    let mut worst = scenarios.climb(known, &is_late, &mut Driver::default(), control)?.0;
    let (mut population, mut stale, mut fruitless) = (Vec::<Found>::new(), 0, 0);
    while !is_late() && (is_timed || solves_left > 0) && fruitless < FRUITLESS {
        // Each child has its own seed and starts from a parent's basis, so threads change nothing.
        let mut children: Vec<_> = (0..size).map(|_| (random.fork(), None, 0)).collect();
        control.share(
            control.threads(),
            children.iter_mut(),
            |progress, _| progress,
            |driver, slot, control| {
                let (random, child, solves) = slot;
                let (prices, parent) = breed(scenarios, &population, random);
                if !is_late()
                    && let Some(start) = scenarios.follow(
                        &prices,
                        &parent.unwrap_or(&worst).basis,
                        driver,
                        control,
                    )?
                {
                    let (top, steps) = scenarios.climb(start, &is_late, driver, control)?;
                    (*child, *solves) = (Some(top), steps);
                }
                Ok(())
            },
        )?;
        solves_left = solves_left.saturating_sub(children.iter().map(|child| child.2 + 1).sum());
        let leader = population.first().map(|found| found.value);
        population.extend(children.into_iter().filter_map(|child| child.1));
        population.sort_by(|a, b| b.value.total_cmp(&a.value));
        population.dedup_by(|a, b| a.value == b.value);
        population.truncate(size);
        stale = if population.first().map(|found| found.value) > leader { 0 } else { stale + 1 };
        if let Some(found) = population.first().filter(|found| found.value > worst.value) {
            (worst, fruitless) = (found.clone(), 0);
        }
        if stale == STALE {
            (population, stale, fruitless) = (Vec::new(), 0, fruitless + 1);
        }
    }
    Ok(worst)
}

/// Prices for a child of two parents, and the first parent. Without parents, random prices.
fn breed<'a>(
    scenarios: &Scenarios,
    population: &'a [Found],
    random: &mut Rng,
) -> (Vec<f64>, Option<&'a Found>) {
    let (parents, lines) = ([(); 2].map(|()| random.choice(population)), scenarios.low.len());
    let mutations = 1 + random.usize(..2 + lines / 16);
    let price = |line: usize| {
        let room = to_float(scenarios.high[line] - scenarios.low[line]).max(1.0);
        let parent = parents[random.usize(..2)].filter(|_| random.usize(..lines) >= 2 * mutations);
        match parent {
            Some(parent) => {
                0.25 + 0.5 * random.f64()
                    - to_float(parent.balances[line] - scenarios.low[line]) / room
            }
            None => 2.0 * random.f64() - 1.0,
        }
    };
    ((0..lines).map(price).collect(), parents[0])
}
