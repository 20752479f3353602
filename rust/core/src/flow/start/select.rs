//! Which start runs: every start in one list, each with its name and when it applies.
//!
//! The first that applies and succeeds gives the simplex its tree. None can change the optimum, only
//! the time to reach it. `docs/architecture.md` has the same list in words, and a test solves a
//! problem with each.

use super::auto::Workspace;
use super::dense::DenseScaling;
use super::general::{plant_like, plant_with_limits, relax};
use super::graph::{Graph, list_arcs, plant_draft};
use super::hints::{draw_up, ends_in_ties, even_out, reduce_columns};
use super::layers::plant_in_layers;
use super::narrow::{may_be_narrow, plant_narrow};
use super::scales::plant_by_scales;
use super::textbook::plant_textbook;
use super::{Start, draft::Draft};
use crate::flow::pairing::is_assignment;
use crate::flow::simplex::{Branch, Simplex};
use crate::flow::{Arc, Basis, Network};
use crate::{Control, Result, Routes};

/// The two starts that may prove their own optimum, and so leave the simplex nothing to do.
pub(crate) const BATCH_GUESS: &str = "batch-guess";
pub(crate) const AUGMENTING_PATHS: &str = "augmenting-paths";

/// From so many lines on the longer side, it pays to merge similar ones.
const COARSEN_FROM: usize = 128;

/// What the caller knows about its network. A graph has its own starts, whichever is asked for.
#[derive(Clone, Copy)]
pub(crate) enum First<'a> {
    /// A tableau with a dummy line, or layers of one.
    Start(Start),
    /// Such a tableau that another start has made, as a step of its own.
    Subproblem,
    /// A small tableau, with the tree that it is thought to end with.
    Guess(&'a [Branch]),
    /// A tableau with limits or prices.
    WithTerms,
    /// A network that is like a simpler tableau on the same costs, but for these links.
    Like(&'a Network<'a>, &'a [Arc]),
    /// Any network, with arcs of which as many as fit should be in the tree.
    Forest(&'a [Arc]),
}

impl Workspace {
    /// Give the simplex its first tree, and return the name of the start that made it. `warm` is an
    /// earlier basis.
    pub fn plant(
        &mut self,
        simplex: &mut Simplex,
        net: &Network,
        (first, mut warm): (First, Option<&Basis>),
        control: &Control,
    ) -> Result<&'static str> {
        let routes @ Routes { m, n, .. } = net.routes();
        let is_auto = matches!(first, First::Start(Start::Auto));
        simplex.reset();

        // What is known beforehand.
        if let First::Guess(tree) = first
            && simplex.adopt(tree, net)
        {
            return Ok(BATCH_GUESS);
        }
        // This start's potentials have no slack, so from its basis any change would run far.
        if is_auto
            && may_be_narrow(net)
            && warm.is_none_or(Basis::is_bare)
            && let Some(is_planted) = plant_narrow(simplex, net, control)?
        {
            if is_planted {
                return Ok("narrow");
            }
            warm = None;
        }
        let has_rival = (is_auto || matches!(first, First::WithTerms)) && net.costs.layers == 1;
        if let Some(basis) = warm.filter(|basis| !has_rival || !basis.is_outdated(net))
            && basis.plant(simplex, net, control)?
        {
            return Ok("warm");
        }

        // Graphs, in which goods may pass through a node.
        if routes.is_graph() {
            if !list_arcs(simplex, net)? {
                return simplex.plant(net, &[], &[]).map(|()| "artificial");
            }
            let graph = Graph::of(net, &simplex.pool);
            let (name, draft) = if let Some(graph) = graph.filter(Graph::has_one_terminal)
                && let Some(draft) = graph.path_tree(simplex, net, control)?
            {
                ("shortest-path-tree", draft)
            } else if let Some(graph) = graph.filter(|graph| graph.needs_few_paths(net)) {
                ("shortest-paths", graph.successive_paths(simplex, net, control)?)
            } else if graph.is_some_and(|graph| graph.suits_cost_scaling(net))
                && let Some(draft) = Draft::by_pushes(simplex, net, control)?
            {
                ("cost-scaling", draft)
            } else {
                ("artificial", Draft::default())
            };
            return plant_draft(draft, simplex, net).map(|()| name);
        }

        // Networks that are more than a tableau, and the starts that are asked for by name.
        match first {
            First::Start(_) if net.costs.layers > 1 => {
                return plant_in_layers(simplex, net, control).map(|()| "layers");
            }
            First::WithTerms => {
                if self.pairs.plant_priced(simplex, net, control)? {
                    return Ok(AUGMENTING_PATHS);
                }
                let forest = relax(self, simplex, net, control)?;
                if plant_with_limits(simplex, net, control)? {
                    return Ok("shortlist-cost-scaling");
                }
                return simplex.plant(net, &forest, &[]).map(|()| "relaxation");
            }
            First::Like(simpler, links) => {
                return plant_like(self, simplex, (net, simpler), links, control)
                    .map(|()| "relaxation");
            }
            First::Forest(forest) => return simplex.plant(net, forest, &[]).map(|()| "artificial"),
            First::Start(start) if !is_auto => {
                return plant_textbook(start, simplex, net, control).map(|()| start.name());
            }
            First::Start(_) | First::Subproblem | First::Guess(_) => {}
        }

        // Tableaux with a dummy line.
        let tried = self.pairs.unproved.take();
        if let Some(distances) = routes.distances() {
            return plant_by_scales(distances, simplex, net, control).map(|()| "multiscale");
        }
        self.clear(simplex, net);
        let (is_matrix, is_small) = (routes.is_dense(), DenseScaling::suits(&routes));
        let is_assignment = is_assignment(net);
        if is_assignment && self.pairs.plant_direct(simplex, (net, tried), control)? {
            return Ok(AUGMENTING_PATHS);
        }
        let may_coarsen = is_matrix && !is_small && m.max(n) >= COARSEN_FROM;
        if may_coarsen && self.plant_coarsened(simplex, net, control)? {
            return Ok("coarsening");
        }

        // Tableaux whose costs show no structure. The first hints are the column minima.
        reduce_columns(&mut simplex.hints, net, (0..m).map(|i| (i, 0.0)), control)?;
        if is_small && self.plant_scaled(simplex, net) {
            return Ok("matrix-scaling");
        }
        if Self::has_few_routes(net) {
            return self.plant_greedy(simplex, net, control).map(|()| "greedy");
        }
        draw_up(simplex, net, control)?;
        if is_matrix {
            even_out(simplex, net, control)?;
        }
        if is_assignment && is_matrix && !is_small && m == n && !ends_in_ties(simplex, net) {
            return self.pairs.plant_drawn_up(simplex, net, control).map(|()| "shortlist-pairs");
        }
        self.plant_shortlisted(simplex, net, control).map(|()| "shortlist")
    }

    /// For a start that solves a simpler tableau on its way.
    pub(super) fn plant_subproblem(
        &mut self,
        simplex: &mut Simplex,
        net: &Network,
        control: &Control,
    ) -> Result<()> {
        self.plant(simplex, net, (First::Subproblem, None), control).map(drop)
    }
}
