//! Shortest augmenting paths (Dijkstra's search), touching only what is nearer than a free column.

use super::choices::Choices;
use super::{NOBODY, Pairs};
use crate::flow::front::Front;
use crate::runtime::memory::refill;
use crate::{Control, Result};

/// Reaching a column takes as long as looking at so many routes of a matrix.
const LOOKS_PER_REACH: usize = 8;
/// A search is given up with so many entries queued for each column, which bounds its memory.
const MOST_QUEUED: usize = 32;

#[derive(Clone, Copy)]
struct Label {
    /// Infinite until the search reaches the column, and minus infinity once it has passed.
    distance: f64,
    /// The row by which it was reached, and the cost of that route.
    via: u32,
    cost: f64,
}

#[derive(Default)]
pub(super) struct Search {
    labels: Vec<Label>,
    front: Front,
    /// The routes off a row's list wait in the front as one entry, numbered after the columns: the
    /// row, the least distance by way of them, and the row's offset.
    rests: Vec<(usize, f64, f64)>,
}

impl Search {
    pub fn reset(&mut self, columns: usize) {
        refill(&mut self.labels, columns, Label { distance: f64::INFINITY, via: 0, cost: 0.0 });
    }

    /// Find a row a partner, if it can have one. None of its routes costs less than `least` after
    /// its price. Returns the work done, counted in routes looked at.
    pub fn augment(
        &mut self,
        choices: Choices,
        pairs: &mut Pairs,
        (start, least): (usize, f64),
        control: &Control,
    ) -> Result<usize> {
        self.front.clear();
        self.rests.clear();
        let (mut row, mut distance, mut offset) = (start, 0.0, -least);
        let (mut goal, mut bound, mut looks) = (NOBODY, f64::INFINITY, 0);
        loop {
            let (mut reaches, before) = (0, looks);
            let beyond = choices.floor(row) + offset;
            let among = (row, beyond <= distance);
            looks +=
                choices.each_among(among, &pairs.prices, bound - offset, |column, cost, value| {
                    // Rounding must not lead backwards.
                    let length = if value + offset > distance { value + offset } else { distance };
                    let label = &mut self.labels[column];
                    if length < bound && length < label.distance {
                        if label.distance == f64::INFINITY {
                            self.front.reached.push(column as u32);
                        }
                        *label = Label { distance: length, via: row as u32, cost };
                        if pairs.row_of[column] == NOBODY {
                            (goal, bound) = (column as u32, length);
                        } else {
                            self.front.push(column as u32, length, distance);
                        }
                    }
                    reaches += 1;
                    if bound > distance { bound - offset } else { f64::NEG_INFINITY }
                });
            if distance < beyond && beyond < bound {
                self.front.push((choices.columns + self.rests.len()) as u32, beyond, distance);
                self.rests.push((row, beyond, offset));
            }
            looks += LOOKS_PER_REACH * reaches;
            control.spend(looks - before + 1, 0)?;
            if self.front.count_queued() > MOST_QUEUED * choices.columns {
                goal = NOBODY;
                break;
            }
            let Some(column) = self.nearest(bound) else { break };
            if let Some(rest) = column.checked_sub(choices.columns) {
                (row, distance, offset) = self.rests[rest];
                continue;
            }
            distance = std::mem::replace(&mut self.labels[column].distance, f64::NEG_INFINITY);
            self.front.passed.push((column as u32, distance));
            row = pairs.row_of[column] as usize;
            offset = distance - pairs.value_of(column);
        }
        if goal != NOBODY {
            self.front
                .passed
                .iter()
                .for_each(|&(column, own)| pairs.prices[column as usize] += own - bound);
        }
        while let Some(label) = self.labels.get(goal as usize) {
            pairs.paid[goal as usize] = label.cost;
            goal = pairs.join(label.via as usize, goal as usize);
        }
        // If it had nowhere left to go, its columns stay passed: no later search could get through.
        if pairs.column_of[start] != NOBODY || self.front.count_queued() > 0 {
            let reached = self.front.reached.iter();
            reached.for_each(|&x| self.labels[x as usize].distance = f64::INFINITY);
        }
        Ok(looks)
    }

    /// The nearest entry that has been reached and not passed, if it is within the bound.
    #[inline]
    fn nearest(&mut self, bound: f64) -> Option<usize> {
        loop {
            let column = self.front.pop()?;
            let rest = || self.rests[column - self.labels.len()].1;
            let distance = self.labels.get(column).map_or_else(rest, |label| label.distance);
            if distance >= 0.0 {
                return (distance < bound).then_some(column);
            }
        }
    }
}
