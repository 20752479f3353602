//! A basis tree whose pivots are priced with their fixed costs.
//!
//! What a pivot saves depends on how much it moves and on which routes it empties, so potentials
//! cannot price it: its loop is walked. The tree keeps only what that walk reads.
//!
//! An arc's cost is linear between *breakpoints*: its limits, and each whole number of loads. A
//! pivot moves goods round its loop until the first arc reaches one, and that arc leaves the tree.

use std::hint::select_unpredictable;

use super::Route;

/// Amounts are whole numbers, so that they do not drift in millions of pivots. None passes this.
const MOST: i64 = 1 << 58;
/// Amounts that differ by no more than this differ only by the rounding of the figures.
const NOISE: i64 = 1 << 15;

/// A route with its amounts in the tree's unit.
#[derive(Clone, Copy, Default)]
struct Arc {
    ends: [u32; 2],
    cost: f64,
    fixed_cost: f64,
    load: i64,
    least: i64,
    most: i64,
}

impl Arc {
    #[inline]
    fn loads(&self, amount: i64) -> i64 {
        match amount - NOISE {
            ..=0 => 0,
            rest if rest <= self.load => 1,
            rest => (rest - 1) / self.load + 1,
        }
    }

    /// The steps by which an amount may rise and fall.
    #[inline]
    fn steps(&self, amount: i64) -> [Step; 2] {
        let paid = self.loads(amount) * self.load;
        let (is_full, fewer) = (paid - amount <= NOISE, paid - self.load);
        let rise = Step {
            room: self.most.min(if is_full { paid + self.load } else { paid }) - amount,
            cost: self.cost,
            pays: if is_full { self.fixed_cost } else { 0.0 },
            saves: 0.0,
        };
        let fall = Step {
            room: amount - fewer.max(self.least),
            cost: -self.cost,
            pays: 0.0,
            saves: if fewer + NOISE >= self.least { self.fixed_cost } else { 0.0 },
        };
        [rise, fall]
    }
}

/// Moving goods along an arc in one direction, as far as its next breakpoint.
#[derive(Clone, Copy, Default)]
struct Step {
    room: i64,
    /// For each unit.
    cost: f64,
    /// As soon as anything moves.
    pays: f64,
    /// If all the room is used.
    saves: f64,
}

#[derive(Clone, Copy, Default)]
struct Node {
    parent: u32,
    /// The nodes from this one down.
    size: u32,
    /// The arc to the parent, and the steps up and down it.
    arc: u32,
    steps: [Step; 2],
}

/// What would happen if an arc entered the tree.
#[derive(Clone, Copy)]
pub(super) struct Pivot {
    /// The change in the total cost.
    pub change: f64,
    amount: i64,
    arc: usize,
    /// 0 if the arc's amount rises, and 1 if it falls.
    direction: usize,
    /// Twice the node below the leaving arc, plus 1 if the goods come down to it.
    leaving: Option<usize>,
    /// Where the two sides of the loop meet.
    apex: usize,
}

impl Pivot {
    pub fn is_degenerate(&self) -> bool {
        self.amount <= NOISE
    }
}

/// What it costs that a node is out of balance.
#[derive(Clone, Copy, Default)]
pub(super) struct Penalty {
    pub for_each_unit: f64,
    pub at_all: f64,
    /// Whether a node that is in balance may leave it. If not, its artificial arc blocks every loop
    /// through it, and degenerate pivots put empty routes in its place. Those let a later pivot open
    /// several routes at once.
    pub is_open: bool,
}

/// A plan on some routes. After those comes an artificial arc from each node to the root, which
/// holds the node's imbalance, of either sign.
#[derive(Clone)]
pub(super) struct Tree {
    arcs: Vec<Arc>,
    amounts: Vec<i64>,
    is_basic: Vec<bool>,
    nodes: Vec<Node>,
    /// The quantity for which an amount of 1 stands.
    unit: f64,
    penalty: Penalty,
}

impl Tree {
    /// Hold a plan. The root is the node after the others.
    pub fn new(routes: &[Route], quantities: &[f64], root: usize) -> Self {
        let largest = routes.iter().zip(quantities).map(|(route, &x)| route.ceiling.max(x));
        let largest = largest.fold(f64::MIN_POSITIVE.sqrt(), f64::max);
        // A power of two keeps whole numbers exact. Ceilings are kept clear of, since a route that
        // rested on one would stay out of the tree, and could not follow the changes around it.
        let unit = (2.0 * largest).log2().ceil().exp2() / MOST as f64;
        let count = |quantity: f64| ((quantity / unit) as i64).min(2 * MOST);
        let arcs = routes.iter().map(|route| Arc {
            ends: [route.tail as u32, route.head as u32],
            cost: route.cost * unit,
            fixed_cost: route.fixed_cost,
            load: count(if route.fixed_cost > 0.0 { route.load_size } else { f64::INFINITY })
                .max(4 * NOISE),
            least: count(route.minimum),
            most: count(route.capacity).min(MOST),
        });
        let artificial = |node| Arc { ends: [node as u32, root as u32], ..Arc::default() };
        let leaf = |node| {
            let arc = (routes.len() + node) as u32;
            Node { parent: root as u32, size: 1, arc, ..Node::default() }
        };
        let mut tree = Self {
            arcs: arcs.chain((0..root).map(artificial)).collect(),
            amounts: quantities.iter().map(|&x| count(x)).chain(vec![0; root]).collect(),
            is_basic: (0..routes.len() + root).map(|arc| arc >= routes.len()).collect(),
            nodes: (0..=root).map(leaf).collect(),
            unit,
            penalty: Penalty::default(),
        };
        tree.nodes[root].size += root as u32;
        for arc in 0..routes.len() {
            let [rise, fall] = tree.steps(arc);
            if rise.room > NOISE && fall.room > NOISE && rise.pays == 0.0 {
                tree.graft(arc);
            }
        }
        tree
    }

    /// Put an arc in the place of the artificial one above either of its ends, if that makes a tree.
    fn graft(&mut self, arc: usize) {
        let apex = self.root();
        let top = |mut node: usize| {
            while self.nodes[node].parent as usize != apex {
                node = self.nodes[node].parent as usize;
            }
            node
        };
        let tops = self.ends(arc, 0).map(top);
        let size = |side: usize| match tops[side] {
            top if top == apex || self.nodes[top].arc < self.routes() as u32 => u32::MAX,
            top => self.nodes[top].size,
        };
        let side = usize::from(size(1) < size(0));
        if tops[0] != tops[1] && size(side) < u32::MAX {
            let leaving = Some(2 * tops[side] + side);
            self.pivot(Pivot { change: 0.0, amount: 0, arc, direction: 0, leaving, apex });
        }
    }

    fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// How many arcs are not artificial.
    fn routes(&self) -> usize {
        self.arcs.len() - self.root()
    }

    pub fn arcs(&self) -> usize {
        self.arcs.len()
    }

    /// Go to the plan of another tree on the same routes.
    pub fn copy_plan(&mut self, other: &Self) {
        self.amounts.copy_from_slice(&other.amounts);
        self.is_basic.copy_from_slice(&other.is_basic);
        self.nodes.copy_from_slice(&other.nodes);
    }

    pub fn set_penalty(&mut self, penalty: Penalty) {
        self.penalty = Penalty { for_each_unit: penalty.for_each_unit * self.unit, ..penalty };
        for node in 0..self.root() {
            if self.nodes[node].arc as usize >= self.routes() {
                self.refresh(node);
            }
        }
    }

    pub fn is_balanced(&self) -> bool {
        self.amounts[self.routes()..].iter().all(|amount| amount.abs() <= NOISE)
    }

    /// Without any penalty.
    pub fn cost(&self) -> f64 {
        let routes = self.arcs[..self.routes()].iter().zip(&self.amounts);
        routes.map(|(arc, &x)| arc.cost * x as f64 + arc.fixed_cost * arc.loads(x) as f64).sum()
    }

    /// What a route carries, and no more than its loads hold.
    pub fn quantity(&self, index: usize, route: &Route) -> f64 {
        let (arc, amount) = (&self.arcs[index], self.amounts[index]);
        match arc.loads(amount) {
            0 => route.minimum,
            _ if route.fixed_cost == 0.0 => amount as f64 * self.unit,
            loads => (amount as f64 * self.unit).min(loads as f64 * route.load_size),
        }
    }

    #[inline]
    fn steps(&self, arc: usize) -> [Step; 2] {
        let (amount, Penalty { for_each_unit: cost, at_all, is_open }) =
            (self.amounts[arc], self.penalty);
        if arc < self.routes() {
            return self.arcs[arc].steps(amount);
        }
        [amount, -amount].map(|ahead| match ahead {
            _ if ahead < -NOISE => Step { room: -ahead, cost: -cost, pays: 0.0, saves: at_all },
            ..=NOISE if !is_open => Step::default(),
            ..=NOISE => Step { room: MOST, cost, pays: at_all, saves: 0.0 },
            _ => Step { room: MOST - ahead, cost, pays: 0.0, saves: 0.0 },
        })
    }

    #[inline]
    fn refresh(&mut self, node: usize) {
        let arc = self.nodes[node].arc as usize;
        let [rise, fall] = self.steps(arc);
        let points_up = self.arcs[arc].ends[0] as usize == node;
        self.nodes[node].steps = if points_up { [rise, fall] } else { [fall, rise] };
    }

    /// The end from which the goods go on up the tree, and the end to which they come down.
    #[inline]
    fn ends(&self, arc: usize, direction: usize) -> [usize; 2] {
        let ends = self.arcs[arc].ends;
        [ends[1 - direction] as usize, ends[direction] as usize]
    }

    /// The pivot on an arc outside the tree, unless it cannot move that way: 0 up, or 1 down.
    #[inline(always)]
    pub fn price(&self, arc: usize, direction: usize) -> Option<Pivot> {
        if self.is_basic[arc] {
            return None;
        }
        let Step { room: mut amount, mut cost, mut pays, mut saves } = self.steps(arc)[direction];
        if amount <= NOISE {
            return None;
        }
        let ([mut up, mut down], mut leaving) = (self.ends(arc, direction), usize::MAX);
        // Nearly all the search's time is spent here, where no branch could be predicted.
        while up != down {
            let is_down = self.nodes[up].size > self.nodes[down].size;
            let index = select_unpredictable(is_down, down, up);
            let node = &self.nodes[index];
            let step = &node.steps[usize::from(is_down)];
            cost += step.cost;
            pays += step.pays;
            let only_if =
                |is: bool, x: f64| f64::from_bits(x.to_bits() & u64::from(is).wrapping_neg());
            saves = only_if(step.room >= amount - NOISE, saves)
                + only_if(step.room <= amount + NOISE, step.saves);
            let here = 2 * index + usize::from(is_down);
            leaving = select_unpredictable(step.room < amount, here, leaving);
            amount = amount.min(step.room);
            up = select_unpredictable(is_down, up, node.parent as usize);
            down = select_unpredictable(is_down, node.parent as usize, down);
        }
        let (change, leaving) =
            (cost * amount as f64 + pays - saves, (leaving < usize::MAX).then_some(leaving));
        Some(Pivot { change, amount, arc, direction, leaving, apex: up })
    }

    pub fn pivot(&mut self, pivot: Pivot) {
        let Pivot { amount, arc, direction, leaving, apex, .. } = pivot;
        let ends = self.ends(arc, direction);
        if !pivot.is_degenerate() {
            self.amounts[arc] += if direction == 0 { amount } else { -amount };
            for (side, mut node) in ends.into_iter().enumerate() {
                while node != apex {
                    let above = self.nodes[node].arc as usize;
                    let rises = self.arcs[above].ends[side] as usize == node;
                    self.amounts[above] += if rises { amount } else { -amount };
                    self.refresh(node);
                    node = self.nodes[node].parent as usize;
                }
            }
        }
        let Some((last, side)) = leaving.map(|x| (x / 2, x % 2)) else { return };
        let Node { parent, size: moved, arc: left, .. } = self.nodes[last];
        (self.is_basic[left as usize], self.is_basic[arc]) = (false, true);
        for (mut node, more) in [(parent as usize, -(moved as i32)), (ends[1 - side], moved as i32)]
        {
            while node != apex {
                self.nodes[node].size = self.nodes[node].size.wrapping_add_signed(more);
                node = self.nodes[node].parent as usize;
            }
        }
        // The path from the entering arc to the leaving one is turned upside down.
        let (mut node, mut parent, mut arc, mut below) =
            (ends[side], ends[1 - side], arc as u32, 0);
        loop {
            let before = self.nodes[node];
            self.nodes[node] = Node { parent: parent as u32, size: moved - below, arc, ..before };
            self.refresh(node);
            if node == last {
                return;
            }
            (node, parent, arc, below) = (before.parent as usize, node, before.arc, before.size);
        }
    }
}
