//! What can go wrong, as a kind and a position.

use crate::Solution;

/// Where in a problem a fault is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// The cost from a source to a destination.
    Cost(usize, usize),
    /// A source's supply.
    Supply(usize),
    /// A destination's demand.
    Demand(usize),
    /// The cost of the route at a position, in a graph.
    Route(usize),
    /// The capacity of the route at a position.
    Capacity(usize),
    /// The minimum of the route at a position.
    Minimum(usize),
    /// The price of a destination's shortage.
    ShortageCost(usize),
    /// The price of a source's surplus.
    SurplusCost(usize),
    /// The coordinates of a source.
    SourcePoint(usize),
    /// The coordinates of a destination.
    DestinationPoint(usize),
    /// The cost of a unit over a unit of distance.
    Rate,
}

/// Why a value is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    /// A corner is NaN.
    #[error("NaN is not a value")]
    NotANumber,
    /// The corners are out of order.
    #[error("corners must not decrease")]
    Decreasing,
    /// A quantity reaches below zero.
    #[error("a quantity must not be negative")]
    Negative,
    /// A quantity is infinite.
    #[error("a quantity must be finite")]
    InfiniteQuantity,
    /// A cost is minus infinity, or infinite in only some corners.
    #[error("a cost must be finite, or +inf in every corner to close the route")]
    InfiniteCost,
    /// A limit reaches below zero.
    #[error("a limit must not be negative")]
    NegativeLimit,
    /// A capacity or a price is minus infinity, or infinite in only some corners.
    #[error("it must be finite, or +inf in every corner")]
    PartlyInfinite,
    /// A route's minimum is above its capacity.
    #[error("a minimum must not be above the route's capacity")]
    AboveCapacity,
    /// A closed route has a minimum.
    #[error("a closed route cannot carry a minimum")]
    Closed,
    /// Totals that hold this value would not fit a float.
    #[error("this value is so large that a total would overflow")]
    Overflow,
    /// A rate is infinite.
    #[error("a rate must be finite")]
    InfiniteRate,
    /// A coordinate is infinite, or its square might be.
    #[error("a coordinate must be between -1e100 and 1e100")]
    FarPoint,
    /// A latitude is beyond a pole.
    #[error("the latitude, which comes first, must be between -90 and 90")]
    Latitude,
    /// A longitude is more than a turn.
    #[error("the longitude must be between -360 and 360")]
    Longitude,
}

/// Why there is no answer.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// One value is not acceptable.
    #[error("{place:?}: {fault}")]
    Value {
        /// Where the value is.
        place: Place,
        /// What is wrong with it.
        fault: Fault,
    },
    /// One problem of a batch could not be solved.
    #[error("problem {0}: {1}")]
    InBatch(usize, Box<Error>),
    /// The sizes or options do not fit the problem.
    #[error("{0}")]
    Request(String),
    /// Closed routes or limits leave no plan.
    #[error("no plan exists: {0:?}")]
    Infeasible(Bottleneck),
    /// The routes at these positions form a loop that gains, and has no capacity.
    #[error("the loop of routes {0:?} gains without limit")]
    Unbounded(Vec<usize>),
    /// The stop hook ended the work. Holds the best feasible plan, if there was one.
    #[error("stopped before the optimum was proved")]
    Stopped(Option<Box<Solution>>),
    /// This many bytes could not be allocated.
    #[error("not enough memory: {0} more bytes are needed")]
    Memory(usize),
}

/// The proof that no plan exists: lines that must ship in full, and all that they can reach.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bottleneck {
    /// The sources involved.
    pub sources: Vec<usize>,
    /// The destinations involved.
    pub destinations: Vec<usize>,
    /// If true, the sources have more than the destinations can take. If false, the destinations
    /// need more than the sources have.
    pub stranded_supply: bool,
    /// The rest of the proof. It is boxed to keep every `Result` small.
    pub evidence: Box<Evidence>,
}

/// What else goes into a [`Bottleneck`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Evidence {
    /// In the feasible model, the parts of the lines' quantities that make the proof.
    pub growth: Vec<Growth>,
    /// In a graph, all the nodes involved, those without a quantity too.
    pub nodes: Vec<usize>,
    /// The positions of the routes that would relieve the bottleneck, but are at their capacity.
    pub full_routes: Vec<usize>,
    /// The positions of the routes whose minima add to it.
    pub forced_routes: Vec<usize>,
    /// How much cannot be placed.
    pub missing: f64,
}

/// What a line's quantity gains from one corner to a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Growth {
    /// The line. Sources are numbered first, then destinations.
    pub line: usize,
    /// The earlier corner, or `None` to count from nothing.
    pub from: Option<usize>,
    /// The later corner.
    pub to: usize,
}

/// The result of any call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// An invalid value is told with the number of its problem.
    pub(crate) fn in_batch(self, index: usize) -> Self {
        match self {
            Self::Value { .. } => Self::InBatch(index, Box::new(self)),
            _ => self,
        }
    }
}
