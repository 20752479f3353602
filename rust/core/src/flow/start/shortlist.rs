//! The best few live cells of a line, so that a start need not search the line in every round.

use super::Tableau;
use crate::numeric::samples::scrambled;
use crate::{Control, Result};

/// A cell of a line, as its cost and the line that crosses there.
pub(super) type Listed = (f64, u32);

#[derive(Clone, Default)]
pub(super) struct Shortlist {
    /// Sorted, with the least last.
    pub cells: Vec<Listed>,
    /// How many cells the last look kept, or `usize::MAX` if that was all of them.
    kept: usize,
}

impl Shortlist {
    /// Drop dead cells until the last is live.
    pub fn trim(&mut self, live: &[bool]) {
        while self.cells.pop_if(|cell| !live[cell.1 as usize]).is_some() {}
    }

    /// Look at the line again, unless all of it was listed. The costs are listed times `sign`, so
    /// −1 keeps the dearest.
    pub fn refill(
        &mut self,
        (tableau, live): (&Tableau, &[bool]),
        line: usize,
        sign: f64,
        scratch: &mut Vec<Listed>,
        control: &Control,
    ) -> Result<()> {
        if self.kept == usize::MAX {
            return Ok(());
        }
        // Doubling what is kept bounds the looks at a line by the logarithm of its length.
        self.kept = (2 * self.kept).max(16);
        scratch.clear();
        tableau.each_open(line, |other, cost| {
            scratch.extend(live[other].then_some((sign * cost, other as u32)))
        });
        control.spend(4 * scratch.len(), 0)?;
        // Lines that tie everywhere would otherwise all wait on the same few cells.
        let key = |cell: &Listed| scrambled(cell.1.wrapping_sub(line as u32));
        let order = |a: &Listed, b: &Listed| a.0.total_cmp(&b.0).then(key(a).cmp(&key(b)));
        if scratch.len() > self.kept {
            scratch.select_nth_unstable_by(self.kept, order);
            scratch.truncate(self.kept);
        } else {
            self.kept = usize::MAX;
        }
        scratch.sort_unstable_by(|a, b| order(b, a));
        self.cells.clone_from(scratch);
        Ok(())
    }
}
