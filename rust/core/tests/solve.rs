//! The crate on its own, judged by the dual certificate.

use fuzzytransport::{
    Basis, Control, Error, Fault, Options, Place, Problem, Routes, Start, Values, solve,
};

#[test]
fn every_start_and_any_warm_start_reach_a_certified_optimum() {
    let (mut random, control) = (fastrand::Rng::with_seed(0), Control::new(2));
    for trial in 0..1500 {
        let largest = if trial % 100 == 0 { 500 } else { 9 };
        let (m, n) = (random.usize(1..largest), random.usize(1..largest));
        let mut draw =
            |count, end| (0..count).map(|_| f64::from(random.u8(..end))).collect::<Vec<_>>();
        let (costs, supply, demand) = (draw(m * n, 30), draw(m, 5), draw(n, 5));
        let [c, s, d] = [&costs, &supply, &demand].map(|x| Values::crisp(x));
        let problem = Problem::new(Routes::dense(m, n).unwrap(), c, s, d, &control).unwrap();
        let nodes = (m + n + 3) as u32;
        let nonsense = Basis {
            arcs: (0..3 * nodes).map(|_| [random.u32(..nodes), random.u32(..nodes)]).collect(),
            basic: random.usize(..4 * nodes as usize),
            potentials: (0..=m + n).map(|_| f64::from(random.i8(..))).collect(),
        };
        let start = [
            Start::Auto,
            Start::Vogel,
            Start::LeastCost,
            Start::NorthWest,
            Start::RowMinimum,
            Start::Russell,
        ][trial / 100 % 6];
        let warm_start = random.bool().then_some(&nonsense);
        let solution =
            solve(&problem, &Options { start, warm_start, ..Options::default() }, &control)
                .unwrap();

        let (u, v) = solution.potentials.split_at(m);
        assert!((0..m * n).all(|k| costs[k] >= u[k / n] + v[k % n]));
        let (quantities, mut sums) =
            ([supply.as_slice(), &demand].concat(), solution.leftovers.clone());
        let mut primal = 0.0;
        for shipment in &solution.shipments {
            sums[shipment.source] += shipment.quantity;
            sums[m + shipment.destination] += shipment.quantity;
            primal += costs[shipment.source * n + shipment.destination] * shipment.quantity;
        }
        assert_eq!(sums, quantities);
        let surplus = supply.iter().sum::<f64>() - demand.iter().sum::<f64>();
        assert!(surplus == 0.0 || (if surplus > 0.0 { u } else { v }).iter().all(|&p| p <= 0.0));
        let dual: f64 = quantities.iter().zip(&solution.potentials).map(|(q, p)| q * p).sum();
        assert_eq!((primal, dual), (solution.objective, solution.objective));
    }
}

#[test]
fn bad_input_is_an_error_with_a_place() {
    let (control, ones) = (Control::new(1), Values::crisp(&[1.0, 1.0]));
    let routes = Routes::listed(2, &[0, 1, 2], &[1, 0]).unwrap();
    let error =
        Problem::new(routes, Values::new(&[1., 2., 4., 3.], 2).unwrap(), ones, ones, &control);
    assert!(matches!(
        error,
        Err(Error::Value { place: Place::Cost(1, 0), fault: Fault::Decreasing })
    ));
    assert!(Problem::new(Routes::dense(2, 2).unwrap(), ones, ones, ones, &control).is_err());
    for (starts, reached) in
        [(&[][..], &[][..]), (&[0, 2], &[1, 0]), (&[0, 1], &[2]), (&[0, 3, 1], &[0])]
    {
        assert!(Routes::listed(2, starts, reached).is_err());
    }
}

#[test]
fn a_total_that_would_overflow_is_refused_though_the_check_was_put_off() {
    let (n, control) = (400, Control::new(1));
    let costs: Vec<f64> = (0..n * n).map(|k| if k / n == k % n { 1e240 } else { 2e240 }).collect();
    let quantities = vec![1e100; n];
    let [costs, each] = [&costs, &quantities].map(|x| Values::crisp(x));
    let problem = Problem::with_checked_costs(Routes::dense(n, n).unwrap(), costs, each, each);
    let answer = fuzzytransport::check_and_solve(&problem.unwrap(), &control);
    assert!(matches!(answer, Err(Error::Value { fault: Fault::Overflow, .. })));
}
