use std::any::Any;

use super::*;
use crate::dso::testing::{ANY_LENGTHS, attack, check, graphs};
use crate::testing::{all_distances, pairs};

/// The stretch is too loose to show a mistake, so this also holds each level to the two claims of the proof.
#[test]
fn each_level_answers_within_its_bound_or_shows_that_the_pair_is_far() {
    let (control, mut most_levels, mut mended, mut overlaps) = (Control::new(), 0, 0, 0);
    for (graph, mut random) in graphs(150, 45, false, &ANY_LENGTHS) {
        let (f, k) = (random.below(4), 1 + random.below(3));
        let dso = tree_covers(&graph, f, k, &control).unwrap();
        check(&dso, f, &mut random);
        let (index, mut pieces) = ((&*dso as &dyn Any).downcast_ref::<TreeCovers>().unwrap(), Pieces::default());
        let (failures, truth) = attack(&graph, f, &mut random).pop().unwrap();
        let intact = all_distances(&graph, &Failures::none());
        for (number, level) in index.levels.iter().enumerate() {
            let radius = graph.scale().decode(level.radius);
            for (u, v) in pairs(&graph).filter(|(u, v)| u != v) {
                let answer = graph.scale().decode(index.ask(number, [u, v], &failures, &mut pieces, &control).unwrap());
                let most = ((4 * k - 1) * (f + 1)) as f64 * radius;
                assert!(if answer.is_finite() {
                    truth[u][v] <= answer && answer <= most
                } else {
                    truth[u][v] > radius
                });
                mended += usize::from(answer.is_finite() && truth[u][v] > intact[u][v]);
            }
            let most_homes = 2.0 * k as f64 * (graph.n_vertices() as f64).powf(1.0 / k as f64);
            for vertex in Vertex::range(graph.n_vertices()) {
                let count = level.clusters.iter().filter(|home| home.cluster.position(vertex).is_some()).count();
                assert!(count as f64 <= most_homes);
                overlaps += usize::from(count > 1);
            }
        }
        for (u, v) in pairs(&graph).filter(|(u, v)| u != v) {
            let mut ask =
                |level| graph.scale().decode(index.ask(level, [u, v], &failures, &mut pieces, &control).unwrap());
            let (by_level, mut answer): (Vec<f64>, _) =
                ([f64::INFINITY].into_iter().chain((0..index.levels.len()).map(&mut ask)).collect(), [0.0]);
            dso.clone().session().distances(&[u], &[v], &failures, &mut answer, &control).unwrap();
            assert!(by_level.windows(2).any(|step| step[0].is_infinite()
                && answer[0] <= step[1]
                && step[1].is_finite() == answer[0].is_finite()));
        }
        most_levels = most_levels.max(index.levels.len());
    }
    assert!(most_levels > 10 && mended > 1000 && overlaps > 1000, "{most_levels} {mended} {overlaps}");
}
