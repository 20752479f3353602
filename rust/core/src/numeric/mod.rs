//! Arithmetic that does not round, and loops in the processor's vectors.

pub(crate) mod amounts;
pub(crate) mod buckets;
pub(crate) mod exact;
pub(crate) mod normal;
pub(crate) mod samples;
pub(crate) mod simd;
pub(crate) mod whole;
