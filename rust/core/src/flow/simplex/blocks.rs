//! Going round the pool a block at a time, until a whole turn has given nothing.

use std::ops::Range;

pub(super) struct Blocks {
    len: usize,
    size: usize,
    next: usize,
    /// How many places have been looked at since the last gain.
    fruitless: usize,
}

impl Blocks {
    #[inline]
    pub fn new(len: usize, size: usize) -> Self {
        Self { len, size, next: 0, fruitless: 0 }
    }

    /// Something has changed, so every place is worth another look.
    #[inline]
    pub fn renew(&mut self) {
        self.fruitless = 0;
    }

    #[inline]
    pub fn are_spent(&self) -> bool {
        self.fruitless >= self.len
    }
}

impl Iterator for Blocks {
    type Item = Range<usize>;

    #[inline]
    fn next(&mut self) -> Option<Range<usize>> {
        if self.are_spent() {
            return None;
        }
        let block = self.next..self.len.min(self.next + self.size);
        self.fruitless += block.len();
        self.next = if block.end == self.len { 0 } else { block.end };
        Some(block)
    }
}
