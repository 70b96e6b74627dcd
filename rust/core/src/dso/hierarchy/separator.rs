//! Small balanced vertex separators, without coordinates.
//!
//! The difference of the hop distances to two far-apart landmarks lines the vertices up from one end of the graph to
//! the other. A maximum flow between the two ends of such a line gives the smallest separator that parts them.

use crate::graph::Lists;
use crate::{Control, Result, Vertex};

/// The distinct neighbours of each vertex, directions and lengths ignored.
pub type Neighbors = Lists<Vertex>;

/// How much of a line each end takes. Short ends find natural cuts, long ones force balance.
const END_PERCENTAGES: [usize; 3] = [12, 25, 38];
/// Parts with fewer vertices than these get less effort: their separators weigh little in a search.
const SMALL: usize = 512;
const TINY: usize = 32;

/// The separator of a connected graph that has the fewest vertices for the size of its smaller side, among those
/// tried. `None` if all have more than `most` vertices. The graph has two vertices or more.
pub fn find(graph: &Neighbors, most: usize, control: &Control) -> Result<Option<Vec<Vertex>>> {
    let n = graph.len();
    let (n_landmarks, percentages) = match n {
        ..TINY => (2, &END_PERCENTAGES[1..]),
        TINY..SMALL => (3, &END_PERCENTAGES[1..]),
        _ => (4, &END_PERCENTAGES[..]),
    };
    let landmarks = distances_from_landmarks(graph, n_landmarks, control)?;
    let (mut flow, mut best, mut best_side) = (Flow::new(graph), None::<Vec<Vertex>>, 0);
    for (index, first) in landmarks.iter().enumerate() {
        for second in &landmarks[..index] {
            let span = second[first.iter().position(|&hops| hops == 0).unwrap_or(0)];
            let keyed = Vertex::range(n).map(|vertex| ((span + first[vertex] - second[vertex]) as usize, vertex));
            let line = Lists::group(2 * span as usize + 1, keyed);
            let mut last_side = 0;
            for end in percentages.iter().map(|percentage| (n * percentage / 100).max(1)) {
                // The last cut is as balanced as these ends would force it to be.
                if last_side >= end {
                    continue;
                }
                // A larger separator would lose even if it halved the graph. Longer ends only make it larger.
                let most = best.as_ref().map_or(most, |best| most.min(best.len() * (n / 2 + 1) / (best_side + 1)));
                let Some((separator, side)) = flow.cut(line.items(), end, most, control)? else {
                    break;
                };
                last_side = side;
                if best.as_ref().is_none_or(|best| separator.len() * (best_side + 1) < best.len() * (side + 1)) {
                    (best, best_side) = (Some(separator), side);
                }
            }
        }
    }
    Ok(best)
}

/// Each landmark is the vertex farthest from those before it.
fn distances_from_landmarks(graph: &Neighbors, count: usize, control: &Control) -> Result<Vec<Vec<u32>>> {
    let mut landmarks: Vec<Vec<u32>> = Vec::new();
    let mut queue = Vec::with_capacity(graph.len());
    for _ in 0..count {
        // Parts are numbered breadth-first, so the last vertex, which wins the first round, lies on the rim.
        let remoteness = |&vertex: &Vertex| landmarks.iter().map(|hops| hops[vertex]).min();
        queue.clear();
        queue.extend(Vertex::range(graph.len()).max_by_key(remoteness));
        let (mut hops, mut front) = (vec![u32::MAX; graph.len()], 0);
        hops[queue[0]] = 0;
        while let Some(&vertex) = queue.get(front) {
            front += 1;
            for &neighbor in &graph[vertex] {
                if hops[neighbor] == u32::MAX {
                    hops[neighbor] = hops[vertex] + 1;
                    queue.push(neighbor);
                }
            }
            control.tick(1 + graph[vertex].len())?;
        }
        landmarks.push(hops);
    }
    Ok(landmarks)
}

/// `entered` of a source: every search has entered it.
const SOURCE: u32 = u32::MAX;

/// A vertex carries one unit of flow from its entrance to its exit.
#[derive(Clone, Copy)]
struct Node {
    /// The last search that reached the entrance.
    entered: u32,
    /// The vertex from whose exit it did.
    entered_from: Vertex,
    /// Where the vertex's flow comes from: itself at a source, `NONE` if it has none.
    feeder: Vertex,
    is_sink: bool,
}

/// How a search reached an exit.
#[derive(Clone, Copy, Default)]
struct Exit {
    search: u32,
    /// The vertex from whose entrance it came; `NONE` at the start.
    via: Vertex,
}

/// Vertex-disjoint paths. Each search grows a tree from every free source and augments along one path of each.
struct Flow<'a> {
    graph: &'a Neighbors,
    nodes: Vec<Node>,
    exits: Vec<Exit>,
    /// Exits, each with the source of its tree.
    queue: Vec<(Vertex, Vertex)>,
    search: u32,
}

impl<'a> Flow<'a> {
    fn new(graph: &'a Neighbors) -> Self {
        Self { graph, nodes: Vec::new(), exits: Vec::new(), queue: Vec::new(), search: 0 }
    }

    /// The smallest separator between the first and the last `end` vertices of `line`, and the size of its smaller side.
    fn cut(
        &mut self,
        line: &[Vertex],
        end: usize,
        most: usize,
        control: &Control,
    ) -> Result<Option<(Vec<Vertex>, usize)>> {
        let n = line.len();
        self.search = 0;
        self.exits.clear();
        self.exits.resize(n, Exit::default());
        self.nodes.clear();
        self.nodes.resize(n, Node { entered: 0, entered_from: Vertex::NONE, feeder: Vertex::NONE, is_sink: false });
        line[..end].iter().for_each(|&source| self.nodes[source].entered = SOURCE);
        line[n - end..].iter().for_each(|&sink| self.nodes[sink].is_sink = true);
        let leads_out = |&source: &Vertex| self.graph[source].iter().any(|&to| self.nodes[to].entered != SOURCE);
        let rim: Vec<Vertex> = line[..end].iter().copied().filter(leads_out).collect();
        control.tick(n)?;

        let mut paths = 0;
        loop {
            match self.augment(&rim, control)? {
                0 => break,
                found => paths += found,
            }
            if paths > most {
                return Ok(None);
            }
        }
        let is_full = |&vertex: &Vertex| {
            let node = self.nodes[vertex];
            node.feeder != Vertex::NONE && node.entered >= self.search && self.exits[vertex].search != self.search
        };
        let near_side = end - rim.len() + self.queue.len();
        Ok(Some((line.iter().copied().filter(is_full).collect(), near_side.min(n - near_side - paths))))
    }

    /// Returns how many paths it added.
    fn augment(&mut self, rim: &[Vertex], control: &Control) -> Result<usize> {
        self.search += 1;
        self.queue.clear();
        for &source in rim.iter().filter(|&&source| self.nodes[source].feeder == Vertex::NONE) {
            self.exits[source] = Exit { search: self.search, via: Vertex::NONE };
            self.queue.push((source, source));
        }
        let (graph, mut front, mut found) = (self.graph, 0, 0);
        while let Some(&(vertex, source)) = self.queue.get(front) {
            front += 1;
            if self.nodes[source].feeder != Vertex::NONE {
                continue;
            }
            // Going back to the vertex's own entrance takes its flow away. If it has none, that is where we came from.
            self.enter(vertex, vertex, source);
            if let Some(&sink) = graph[vertex].iter().find(|&&neighbor| self.enter(vertex, neighbor, source)) {
                self.reroute(sink);
                found += 1;
            }
            control.tick(1 + graph[vertex].len())?;
        }
        Ok(found)
    }

    /// Whether `vertex` is a free sink.
    #[inline]
    fn enter(&mut self, from: Vertex, vertex: Vertex, source: Vertex) -> bool {
        let node = &mut self.nodes[vertex];
        if node.entered >= self.search {
            return false;
        }
        (node.entered, node.entered_from) = (self.search, from);
        let exit = match node.feeder {
            Vertex::NONE if node.is_sink => return true,
            Vertex::NONE => vertex,
            feeder => feeder,
        };
        self.exits[exit] = Exit { search: self.search, via: vertex };
        self.queue.push((exit, source));
        false
    }

    fn reroute(&mut self, mut vertex: Vertex) {
        loop {
            let from = self.nodes[vertex].entered_from;
            self.nodes[vertex].feeder = if from == vertex { Vertex::NONE } else { from };
            vertex = self.exits[from].via;
            if vertex == Vertex::NONE {
                self.nodes[from].feeder = from;
                return;
            }
        }
    }
}
