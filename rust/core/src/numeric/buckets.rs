//! Sorting by counting: where each item goes in a list that is ordered by a small key.

use std::ops::Range;

/// While it is being filled, a bucket's mark stands one entry late, and moves from its own start to
/// that of the next.
#[derive(Default)]
pub(crate) struct Buckets(Vec<usize>);

impl Buckets {
    /// For items with these keys, all below `count`.
    #[inline]
    pub fn new(count: usize, keys: impl Iterator<Item = usize>) -> Self {
        let mut buckets = Self::default();
        buckets.reset(count, keys);
        buckets
    }

    /// As `new`, in the memory that this has. Returns the number of items.
    #[inline]
    pub fn reset(&mut self, count: usize, keys: impl Iterator<Item = usize>) -> usize {
        let marks = &mut self.0;
        marks.clear();
        marks.resize(count + 2, 0);
        keys.for_each(|key| marks[key + 2] += 1);
        (2..count + 2).for_each(|key| marks[key] += marks[key - 1]);
        marks.pop().unwrap_or(0)
    }

    /// The place of the next item with this key.
    #[inline]
    pub fn place(&mut self, key: usize) -> usize {
        let mark = &mut self.0[key + 1];
        std::mem::replace(mark, *mark + 1)
    }

    /// Once every item has its place: those of the items with this key.
    #[inline]
    pub fn span(&self, key: usize) -> Range<usize> {
        self.0[key]..self.0[key + 1]
    }

    /// And where each bucket starts, with the end of the last.
    pub fn starts(&self) -> &[usize] {
        &self.0
    }
}
