//! Places for the vertices of a graph that has no coordinates.
//!
//! The layout is pivot MDS (Brandes and Pich), which searches from a few landmarks. Small graphs are then refined
//! by stochastic descent on the stress of all pairs (Zheng, Pawar and Goodman).

use crate::graph::{Components, Direction, EdgeMask, Network};
use crate::run::{Random, bytes_of};
use crate::search::Dijkstra;
use crate::{Control, Graph, Result, Vertex};

const LANDMARKS: usize = 24;
const POWER_STEPS: usize = 200;
const MOST_VERTICES_TO_REFINE: usize = 1500;
const DESCENT_STEPS: i32 = 20;

/// A point for each vertex, such that distances in the plane resemble those in the graph. Always the same.
pub fn layout(graph: &Graph, control: &Control) -> Result<Vec<[f64; 2]>> {
    let n = graph.n_vertices();
    if n < 2 {
        return Ok(vec![[0.0; 2]; n]);
    }
    control.require_memory(bytes_of::<[f32; 2 * LANDMARKS]>(n), "laying the graph out", "give it coordinates")?;
    let network = sketch(graph, control)?;
    let (mut search, intact) = (Dijkstra::new(&network), EdgeMask::new(network.n_edges()));
    let mut distances_from = |root: Vertex| -> Result<Vec<f32>> {
        search.run(network.adjacency(Direction::Forward), root, &intact, control)?;
        Ok(search.distances().iter().map(|&distance| distance as f32).collect())
    };

    let (mut rows, mut nearest) = (Vec::new(), vec![f32::INFINITY; n]);
    for done in 0..LANDMARKS.min(n) {
        control.report("laying out", done as u64, LANDMARKS as u64)?;
        let farthest = Vertex::range(n).max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or_default();
        let row = distances_from(farthest)?;
        nearest.iter_mut().zip(&row).for_each(|(nearest, &distance)| *nearest = nearest.min(distance));
        rows.push(row);
    }
    let mut points = project(rows, control)?;
    if n <= MOST_VERTICES_TO_REFINE {
        refine(&mut points, &Vertex::range(n).map(distances_from).collect::<Result<Vec<_>>>()?, control)?;
    }
    Ok(points)
}

/// The graph as it is drawn: undirected, connected, and with no edge too short to see or long enough to dwarf the rest.
fn sketch(graph: &Graph, control: &Control) -> Result<Network<u64>> {
    const TYPICAL: f64 = 64.0;
    let n = graph.n_vertices();
    let mut lengths: Vec<f64> = graph.lengths().iter().copied().filter(|&l| l > 0.0 && l.is_finite()).collect();
    let middle = lengths.len() / 2;
    let median = if lengths.is_empty() { 1.0 } else { *lengths.select_nth_unstable_by(middle, f64::total_cmp).1 };
    // In a large graph true lengths bring out its geography. In a small one each edge needs room.
    let spread = if n <= MOST_VERTICES_TO_REFINE { 2.0 } else { TYPICAL };
    let drawn = |&length: &f64| (TYPICAL * (length / median).clamp(1.0 / spread, spread)) as u64;
    let (mut ends, mut units): (_, Vec<u64>) = (graph.ends().to_vec(), graph.lengths().iter().map(drawn).collect());

    // The other components hang off a remote vertex of the largest.
    let parts = Network::new(n, ends.clone(), units.clone(), false);
    let components = Components::of(&parts, &EdgeMask::new(ends.len()), control)?;
    if components.count == 1 {
        return Ok(parts);
    }
    let mut search = Dijkstra::new(&parts);
    search.run(parts.adjacency(Direction::Forward), components.largest()[0], &EdgeMask::new(ends.len()), control)?;
    let anchor = search.reached().iter().copied().max_by_key(|&vertex| search.distances()[vertex]).unwrap_or_default();
    let mut is_joined = vec![false; components.count];
    for vertex in std::iter::once(anchor).chain(Vertex::range(n)) {
        if !std::mem::replace(&mut is_joined[components.of_vertex[vertex] as usize], true) && vertex != anchor {
            ends.push([anchor, vertex]);
            units.push(2 * TYPICAL as u64);
        }
    }
    Ok(Network::new(n, ends, units, false))
}

/// The two main axes of the squared distances to the landmarks, centred both ways.
fn project(mut rows: Vec<Vec<f32>>, control: &Control) -> Result<Vec<[f64; 2]>> {
    let (n, landmarks) = (rows[0].len(), rows.len());
    let longest = rows.iter().flatten().copied().fold(1.0, f32::max);
    let mut column_means = vec![0.0; n];
    for row in &mut rows {
        row.iter_mut().for_each(|entry| *entry = (*entry / longest).powi(2));
        let mean = (row.iter().copied().map(f64::from).sum::<f64>() / n as f64) as f32;
        for (entry, column_mean) in row.iter_mut().zip(&mut column_means) {
            *entry -= mean;
            *column_mean += *entry / landmarks as f32;
        }
        control.check()?;
    }
    rows.iter_mut().for_each(|row| row.iter_mut().zip(&column_means).for_each(|(entry, mean)| *entry -= mean));
    let mut gram = Vec::new();
    for row in &rows {
        let times = |other: &Vec<f32>| row.iter().zip(other).map(|(&a, &b)| f64::from(a * b)).sum();
        gram.push(rows.iter().map(times).collect::<Vec<f64>>());
        control.check()?;
    }

    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (mut points, mut previous, mut random) = (vec![[0.0; 2]; n], vec![0.0; landmarks], Random::new(0));
    for dimension in 0..2 {
        let mut axis: Vec<f64> = (0..landmarks).map(|_| random.below(1000) as f64 - 499.5).collect();
        let mut eigenvalue = 0.0;
        for _ in 0..POWER_STEPS {
            axis = gram.iter().map(|row| dot(row, &axis)).collect();
            let overlap = dot(&axis, &previous);
            axis.iter_mut().zip(&previous).for_each(|(entry, previous)| *entry -= overlap * previous);
            eigenvalue = dot(&axis, &axis).sqrt().max(1e-30);
            axis.iter_mut().for_each(|entry| *entry /= eigenvalue);
        }
        // The projection grows with the square of an axis's extent; this undoes that.
        let scale = f64::from(longest) * (n as f64 / landmarks as f64 / eigenvalue).powf(0.25) / 2f64.sqrt();
        for (row, weight) in rows.iter().zip(&axis) {
            points
                .iter_mut()
                .zip(row)
                .for_each(|(point, &entry)| point[dimension] += f64::from(entry) * weight * scale);
        }
        previous = axis;
    }
    Ok(points)
}

/// Moves pairs towards their distance in the graph, first all alike and in the end only the close ones.
fn refine(points: &mut [[f64; 2]], distances: &[Vec<f32>], control: &Control) -> Result<()> {
    let (n, mut random) = (points.len(), Random::new(0));
    let all = || distances.iter().flatten().copied().map(f64::from).filter(|&distance| distance > 0.0);
    let (shortest, longest) = (all().fold(f64::INFINITY, f64::min), all().fold(0.0, f64::max));
    // Vertices with the same neighbours start on one spot.
    points.iter_mut().flatten().for_each(|place| *place += shortest * random.below(1000) as f64 / 1e4);
    let cooling = (0.05 * (shortest / longest).powi(2)).powf(1.0 / f64::from(DESCENT_STEPS - 1));
    for step in 0..DESCENT_STEPS {
        let reach = longest * longest * cooling.powi(step);
        for _ in 0..(n * n / 2).max(1000) {
            let (a, b) = (random.below(n), random.below(n));
            let (wanted, gap) = (f64::from(distances[a][b]), [0, 1].map(|axis| points[a][axis] - points[b][axis]));
            let apart = (gap[0] * gap[0] + gap[1] * gap[1]).sqrt();
            if apart > 0.0 {
                let pull = (reach / (wanted * wanted)).min(1.0) * (apart - wanted) / (2.0 * apart);
                points[a] = [0, 1].map(|axis| points[a][axis] - pull * gap[axis]);
                points[b] = [0, 1].map(|axis| points[b][axis] + pull * gap[axis]);
            }
        }
        control.check()?;
    }
    Ok(())
}
