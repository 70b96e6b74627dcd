use std::any::Any;

use super::*;
use crate::dso::testing::{ANY_LENGTHS, attack, check, graphs};
use crate::testing::all_distances;

#[test]
fn the_stretch_holds_for_every_seed_and_so_does_each_step_of_its_proof() {
    let (mut most_levels, mut inexact, mut new_pivots, mut small_clusters) = (0, 0, 0, 0);
    for (graph, mut random) in graphs(300, 50, false, &ANY_LENGTHS) {
        let (k, epsilon) = (1 + random.below(4), [0.0, 0.1, 0.5, 6.0][random.below(4)]);
        let dso = cluster_tables(&graph, k, epsilon, random.bits(), &Control::new()).unwrap();
        inexact += check(&dso, 1, &mut random);
        let index = (&*dso as &dyn Any).downcast_ref::<ClusterTables>().unwrap();
        let factor = (1.0 + delta(&graph, k, epsilon).unwrap()) * (1.0 + 1e-12);
        let (failures, truth) = attack(&graph, 1, &mut random).pop().unwrap();
        let (failure, vertices) = (failures.edges().first().copied(), Vertex::range(graph.n_vertices()));
        let least = |v: Vertex, pivots: &[Vertex]| pivots.iter().map(|&w| truth[v][w]).fold(f64::INFINITY, f64::min);
        for v in vertices.clone() {
            for level in &index.nearest {
                let Some((length, pivot)) = level.look_up(&graph, v, failure) else {
                    assert!(least(v, &level.pivots).is_infinite());
                    continue;
                };
                let length = graph.scale().decode(length);
                assert!(level.pivots.contains(&pivot) && truth[v][pivot] <= length);
                assert!(length <= factor * least(v, &level.pivots));
                new_pivots += usize::from(level.look_up(&graph, v, None).unwrap().1 != pivot);
            }
            for w in vertices.clone().filter(|&w| w != v) {
                let higher = index.nearest.iter().find(|level| !level.pivots.contains(&w));
                if factor * truth[v][w] < higher.map_or(f64::INFINITY, |level| least(v, &level.pivots)) {
                    let length = index.tables[w].as_ref().unwrap().look_up(&graph, v, failure).unwrap();
                    assert!(graph.scale().decode(length) <= factor * truth[v][w]);
                }
            }
        }
        let is_connected = all_distances(&graph, &Failures::none())[0].iter().all(|distance| distance.is_finite());
        let sizes = index.tables.iter().flatten().map(|table| table.tree.len());
        small_clusters += sizes.filter(|&size| is_connected && size < graph.n_vertices()).count();
        most_levels = most_levels.max(index.nearest.len());
    }
    assert!(most_levels == 3 && inexact > 1000 && new_pivots > 100 && small_clusters > 100, "{new_pivots}");
}
