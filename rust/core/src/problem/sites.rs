//! What a tableau's sources pay to send, and the least that its lines must send or get.
//!
//! What a source does not send is its leftover. So a handling cost is a rebate on each unit that is
//! left, and a minimum is a capacity on the leftover. Neither touches the routes, which can stay a
//! matrix or points. A graph states the same by splitting a node in two.

use super::{Problem, Values};
use crate::flow::Line;
use crate::{Error, Result, Trapezoid};

/// Figures of a tableau's lines. Each holds one finite value for all its lines, or one for each.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sites<'a> {
    /// Paid on each unit that a source sends.
    pub handling_cost: Option<Values<'a>>,
    /// The least that a source must send, whose rank is not above that of its supply.
    pub minimum_sent: Option<Values<'a>>,
    /// The least that a destination must get, whose rank is not above that of its demand.
    pub minimum_received: Option<Values<'a>>,
}

impl<'a> Problem<'a> {
    /// Add such figures, whose values the caller has checked.
    ///
    /// They are for solving the ranked model, and for the sensitivity and the stability of its
    /// optimum. Every other model and analysis needs the equivalent graph.
    pub fn with_checked_sites(self, sites: &'a Sites<'a>) -> Result<Self> {
        let (m, n) = (self.routes.m, self.routes.n);
        let fits = |x: Option<Values>, size| x.is_none_or(|x| x.len() == 1 || x.len() == size);
        let is_sound = fits(sites.handling_cost, m)
            && fits(sites.minimum_sent, m)
            && fits(sites.minimum_received, n);
        if self.routes.is_graph() || !is_sound {
            return Err(Error::Request("the figures of sites need a tableau of their size".into()));
        }
        Ok(Self { sites: Some(sites), is_plain: false, ..self })
    }

    /// What a line pays on each unit that it sends, if it is a source with such a cost.
    pub(crate) fn handling(&self, line: usize) -> Option<Trapezoid> {
        let values = self.sites?.handling_cost?;
        self.routes.is_source(line).then(|| values.at(line))
    }

    /// The least that a line must send or get.
    pub(crate) fn least(&self, line: usize) -> Trapezoid {
        let given = self.sites.and_then(|sites| match self.routes.line(line) {
            Line::Source(i) => Some(sites.minimum_sent?.at(i)),
            Line::Destination(j) => Some(sites.minimum_received?.at(j)),
        });
        given.unwrap_or_default()
    }
}
