use super::*;
use crate::dso::testing::{attack, check, graphs};
use crate::testing::pairs;

const WHOLE_LENGTHS: [&[f64]; 3] = [&[1.0], &[1.0, 2.0, 3.0], &[1.0, 1.0, 4.0, f64::INFINITY]];

/// For every pair under an attack: what the sums alone say, the truth, and the longest stored length.
fn without_search<const BITS: u32>(index: WalkSums<BITS>, f: usize, seed: u64) -> Vec<(Option<f64>, f64, f64)> {
    let (graph, longest) = (index.graph.clone(), (index.sums.n_lengths - 1) as f64);
    let (failures, truth) = attack(&graph, f, &mut crate::run::Random::new(seed)).pop().unwrap();
    let mut session = query::Session::new(Arc::new(index));
    session.fail(&failures);
    let ask = |(u, v)| (session.first_length([u, v], &Control::new()).unwrap().map(|d| d as f64), truth[u][v], longest);
    pairs(&graph).map(ask).collect()
}

#[test]
fn both_layouts_are_exact_and_search_only_beyond_their_lengths() {
    let (control, mut too_long) = (Control::new(), 0);
    for (layout, palettes) in [(WalkLayout::Full, &WHOLE_LENGTHS[..]), (WalkLayout::Krylov, &WHOLE_LENGTHS[..1])] {
        for (graph, mut random) in graphs(40, 18, false, palettes).chain(graphs(40, 18, true, palettes)) {
            let (f, seed) = (random.below(4), random.bits());
            check(&walk_sums(&graph, f, layout, seed, &control).unwrap(), 3, &mut random);
            let index = WalkSums::<PRIME_BITS>::build(&graph, f, layout, seed, &control).unwrap();
            for (found, truth, longest) in without_search(index, 3, seed) {
                assert_eq!(found, Some(truth).filter(|&truth| truth <= longest));
                assert!(found.is_some() || truth.is_infinite() || f < 3 || graph.is_directed());
                too_long += usize::from(found.is_none() && truth.is_finite());
            }
        }
    }
    assert!(too_long > 0);
}

#[test]
fn sums_that_vanish_modulo_3_never_lower_an_answer() {
    let mut too_high = 0;
    for (graph, mut random) in graphs(60, 18, false, &WHOLE_LENGTHS).chain(graphs(60, 18, true, &WHOLE_LENGTHS)) {
        let index = WalkSums::<2>::build(&graph, 3, WalkLayout::Full, random.bits(), &Control::new()).unwrap();
        for (found, truth, _) in without_search(index, 3, random.bits()) {
            assert!(found.is_none_or(|found| found >= truth && truth.is_finite()));
            too_high += usize::from(found.is_some_and(|found| found > truth));
        }
    }
    assert!(too_high > 100);
}

#[test]
fn a_matrix_times_its_inverse_is_the_identity() {
    type Small = Field<3>;
    let (n, mut random, mut inverted) = (4, crate::run::Random::new(0), 0);
    for _ in 0..200 {
        let matrix: Vec<u64> = (0..n * n).map(|_| random.below(7) as u64 * random.below(2) as u64).collect();
        let mut inverse = matrix.clone();
        if Small::invert(&mut inverse, n, &Control::new()).unwrap() {
            let product = |at: usize| (0..n).map(|j| matrix[at / n * n + j] * inverse[j * n + at % n]).sum::<u64>() % 7;
            assert!((0..n * n).all(|at| product(at) == u64::from(at / n == at % n)));
            inverted += 1;
        }
    }
    assert!((20..180).contains(&inverted));
}
