//! The price of the artificial arcs, which stands in for the textbook's big M.
//!
//! It starts low, which holds the potentials near the hints, and rises while artificial arcs carry
//! flow. Only at a price above that of any path does such flow prove that no plan exists.

use super::{Arc, Network, Simplex, usual_slack};
use crate::{Control, Result};

/// Each rise multiplies the price by this or more, and costs a pass over all routes.
const RISE: u32 = 4;
/// After so many rises it is worth asking whether there is any plan.
const SUSPECT_RISES: u32 = 2;
/// After so many rises there is probably no plan, so the next goes straight to the final price.
const MOST_RISES: u32 = 8;
/// Prices stay within this range, in which sums of them neither vanish nor overflow.
const USABLE: std::ops::Range<f64> = 1e-300..1e300;

pub(super) struct Penalty {
    /// A power of two, so that integer costs keep integer potentials.
    pub price: f64,
    /// The price will not rise again.
    pub is_final: bool,
    rises: u32,
}

impl Penalty {
    /// About as much as the hints may be off, or without hints, as a detour may cost.
    pub fn first(simplex: &Simplex) -> Self {
        let guess = if simplex.hints.is_empty() {
            2.0 * simplex
                .pool
                .iter()
                .filter(|&&arc| arc != Arc::NOTHING)
                .fold(0.0, |most: f64, arc| most.max(arc.cost.abs()))
        } else {
            simplex.leeway
        };
        let price = if USABLE.contains(&guess) { power_of_two_above(guess) } else { 1.0 };
        Self { price, is_final: false, rises: 0 }
    }

    /// A price above this one, for good.
    pub fn fixed(price: f64) -> Self {
        Self { price: power_of_two_above(price.min(1e307)), is_final: true, rises: 0 }
    }

    /// More than any path through the network can cost.
    pub fn prohibitive(net: &Network, control: &Control) -> Result<Self> {
        Ok(Self::fixed(net.dearest(control)? * (net.root() + 1) as f64))
    }

    /// True at one price of a run, at most.
    pub fn is_suspect(&self) -> bool {
        self.rises == SUSPECT_RISES
    }

    pub fn raised(self, simplex: &Simplex, net: &Network, control: &Control) -> Result<Self> {
        // If a few rises were not enough, the hints were off by powers of ten, so hasten.
        let mut price = self.price * f64::from(RISE.pow(self.rises.max(2) - 1));
        // Hints that passed for exact were not, and no multiple of their leeway would move anything.
        if self.price == power_of_two_above(Simplex::NO_LEEWAY) {
            let slack = usual_slack(&simplex.pool, &simplex.tree.potentials);
            price = if USABLE.contains(&slack) { power_of_two_above(slack) } else { price };
        }
        if self.rises == MOST_RISES || price > USABLE.end {
            return Self::prohibitive(net, control);
        }
        Ok(Self { price, rises: self.rises + 1, ..self })
    }
}

fn power_of_two_above(x: f64) -> f64 {
    f64::from_bits(((x.to_bits() >> 52) + 1) << 52)
}
