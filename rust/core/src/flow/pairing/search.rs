//! Shortest augmenting paths (Dijkstra's search), touching only what is nearer than a free column.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::choices::Choices;
use super::{NOBODY, Pairs};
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
    /// The columns that are no farther than the last one passed.
    level: VecDeque<u32>,
    /// The others, by the bits of their distances, which are not negative.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    reached: Vec<u32>,
    passed: Vec<(u32, f64)>,
}

impl Search {
    pub fn reset(&mut self, columns: usize) {
        refill(&mut self.labels, columns, Label { distance: f64::INFINITY, via: 0, cost: 0.0 });
        // A search that was stopped has left its lists as they were.
        self.level.clear();
        self.queue.clear();
        self.reached.clear();
        self.passed.clear();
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
        let (mut row, mut distance, mut offset) = (start, 0.0, -least);
        let (mut goal, mut bound, mut looks) = (NOBODY, f64::INFINITY, 0);
        loop {
            let (mut reaches, before) = (0, looks);
            looks +=
                choices.each_below(row, &pairs.prices, bound - offset, |column, cost, value| {
                    // Rounding must not lead backwards.
                    let length = if value + offset > distance { value + offset } else { distance };
                    let label = &mut self.labels[column];
                    if length < bound && length < label.distance {
                        if label.distance == f64::INFINITY {
                            self.reached.push(column as u32);
                        }
                        *label = Label { distance: length, via: row as u32, cost };
                        if pairs.row_of[column] == NOBODY {
                            (goal, bound) = (column as u32, length);
                        } else if length == distance {
                            self.level.push_back(column as u32);
                        } else {
                            self.queue.push(Reverse((length.to_bits(), column as u32)));
                        }
                    }
                    reaches += 1;
                    if bound > distance { bound - offset } else { f64::NEG_INFINITY }
                });
            looks += LOOKS_PER_REACH * reaches;
            control.spend(looks - before + 1, 0)?;
            if self.queue.len() > MOST_QUEUED * choices.columns {
                goal = NOBODY;
                break;
            }
            let Some(column) = self.nearest(bound) else { break };
            distance = std::mem::replace(&mut self.labels[column].distance, f64::NEG_INFINITY);
            self.passed.push((column as u32, distance));
            row = pairs.row_of[column] as usize;
            offset = distance - pairs.value_of(column);
        }
        if goal != NOBODY {
            self.passed
                .iter()
                .for_each(|&(column, own)| pairs.prices[column as usize] += own - bound);
        }
        while let Some(label) = self.labels.get(goal as usize) {
            pairs.paid[goal as usize] = label.cost;
            goal = pairs.join(label.via as usize, goal as usize);
        }
        self.reached.drain(..).for_each(|x| self.labels[x as usize].distance = f64::INFINITY);
        self.passed.clear();
        self.level.clear();
        self.queue.clear();
        Ok(looks)
    }

    /// The nearest column that has been reached and not passed, if it is within the bound.
    #[inline]
    fn nearest(&mut self, bound: f64) -> Option<usize> {
        loop {
            let column = self.level.pop_front().or_else(|| self.queue.pop().map(|x| x.0.1))?;
            let distance = self.labels[column as usize].distance;
            if distance >= 0.0 {
                return (distance < bound).then_some(column as usize);
            }
        }
    }
}
