//! A flow that was found without a tree, as the arcs from which to plant one.

use super::components::Components;
use super::pushes::Pushes;
use crate::flow::simplex::Simplex;
use crate::flow::{Arc, Network};
use crate::{Control, Result};

/// The steps of the rounds of pushes, as parts of the usual reduced cost.
const STEPS: [f64; 3] = [1.0 / 4.0, 1.0 / 32.0, 1.0 / 256.0];
/// Their potentials may be off by so many of the last step.
const DOUBT: f64 = 32.0;

#[derive(Default)]
pub(super) struct Draft {
    /// The arcs between their limits, and those at their capacity.
    pub forest: Vec<Arc>,
    pub full: Vec<Arc>,
    /// Ties left a cycle between limits, and what its last arc carried must find another way.
    pub has_cycles: bool,
}

impl Draft {
    /// Each standing says whether its arc carries anything, and whether it could carry more.
    pub fn new(net: &Network, arcs: &[Arc], standings: impl Iterator<Item = (bool, bool)>) -> Self {
        let (mut draft, mut components) = (Self::default(), Components::default());
        components.reset(net.root() + 1);
        for (&arc, standing) in arcs.iter().zip(standings) {
            match standing {
                (true, true) if components.join(arc) => draft.forest.push(arc),
                (true, true) => draft.has_cycles = true,
                (true, false) => draft.full.push(arc),
                (false, _) => {}
            }
        }
        draft
    }

    /// Push a flow over the arcs of the pool, from the hints on. Those become its potentials, and the
    /// pool keeps the arcs that they leave nearly tight. `None` if the pushes take too long.
    pub fn by_pushes(
        simplex: &mut Simplex,
        net: &Network,
        control: &Control,
    ) -> Result<Option<Self>> {
        let Simplex { pool, hints, .. } = &mut *simplex;
        if !Pushes::suit(net, pool) {
            return Ok(None);
        }
        // With a power of two, the potentials have few digits.
        let exponent = median(pool, 0, |arc| arc.reduced(hints).abs().to_bits() >> 52);
        let steps = STEPS.map(|part| part * f64::from_bits(exponent << 52));
        let mut pushes = Pushes::new(net, pool, hints.clone())?;
        for step in steps {
            if !step.is_normal() || !pushes.refine(step, control)? {
                return Ok(None);
            }
        }
        let (draft, leeway) = (Self::new(net, pool, pushes.standings()), DOUBT * steps[2]);
        let zero = pushes.potentials[net.root()];
        *hints = pushes.potentials.iter().map(|potential| potential - zero).collect();
        pool.extend(draft.full.iter().map(|arc| arc.reversed()));
        pool.retain(|arc| arc.forward().is_route() && arc.reduced(hints).abs() < leeway);
        simplex.hold_at_hints(leeway);
        Ok(Some(draft))
    }
}

/// The middle one of a sample of some arcs' figures.
pub(super) fn median<T: Ord + Copy>(arcs: &[Arc], otherwise: T, figure: impl Fn(Arc) -> T) -> T {
    let mut sample: [T; 31] = std::array::from_fn(|k| {
        arcs.get(k * arcs.len() / 31).map_or(otherwise, |&arc| figure(arc))
    });
    *sample.select_nth_unstable(15).1
}
