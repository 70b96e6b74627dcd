//! What every parser hands over, and the steps from there to a graph: lengths on the globe, direction, zones.

use super::numbers::COUNT_HOPS;
use super::pairing::twins;
use super::text::fault;
use super::{Format, GraphFile, Labels, ReadOptions, Weight};
use crate::graph::MAX_SIZE;
use crate::{Control, Edge, Graph, Result, Vertex};

/// The mean radius.
const EARTH_KM: f64 = 6371.0088;

/// Between two places, each a longitude and a latitude in degrees.
pub fn great_circle_km(start: [f64; 2], end: [f64; 2]) -> f64 {
    let [[x1, y1], [x2, y2]] = [start, end].map(|place| place.map(f64::to_radians));
    let haversine = ((y2 - y1) / 2.0).sin().powi(2) + y1.cos() * y2.cos() * ((x2 - x1) / 2.0).sin().powi(2);
    2.0 * EARTH_KM * haversine.clamp(0.0, 1.0).sqrt().asin()
}

/// The undirected graph in which opposite arcs of equal length are one edge, and whether every arc had its opposite.
pub fn merge_opposites(graph: &Graph, control: &Control) -> Result<(Graph, bool)> {
    let mut draft = Draft { ends: graph.ends().to_vec(), lengths: graph.lengths().to_vec(), ..Draft::default() };
    let twins = twins(graph.n_vertices(), &draft.ends, &draft.lengths, control)?;
    let all_mirrored = draft.without_twin(&twins).is_none();
    draft.merge(&twins);
    Ok((Graph::new(graph.n_vertices(), draft.ends, draft.lengths, false)?, all_mirrored))
}

/// What the file says about direction.
#[derive(Default)]
pub enum Orientation {
    /// Nothing: the edges are undirected unless the user knows better.
    #[default]
    Unstated,
    /// Nothing, and a table often lists every edge from both ends.
    Rows,
    Undirected,
    Directed,
    /// Whether each edge is directed.
    Mixed(Vec<bool>),
}

#[derive(Default)]
pub struct Draft {
    pub labels: Labels,
    pub aliases: Vec<Option<String>>,
    pub coordinates: Vec<[f64; 2]>,
    /// The coordinates are places on a drawing, not on the globe.
    pub is_drawing: bool,
    pub ends: Vec<[Vertex; 2]>,
    /// One for each edge, if there is a `length_field`.
    pub lengths: Vec<f64>,
    pub length_field: Option<String>,
    pub keys: Option<Labels>,
    pub orientation: Orientation,
    /// A comment or a column of a table says that it is directed. That is no standard, so it only earns a warning.
    pub is_called_directed: bool,
    pub zones: usize,
    pub warnings: Vec<String>,
}

impl Draft {
    pub fn finish(mut self, format: Format, options: &ReadOptions, control: &Control) -> Result<GraphFile> {
        if self.labels.len().max(self.ends.len()) > MAX_SIZE {
            return Err(fault(format!("a graph has at most {MAX_SIZE} vertices and as many edges")));
        }
        if options.weight == Weight::Geo {
            self.lengths = self.great_circles()?;
            self.length_field = Some("great-circle km".into());
        } else if self.length_field.is_none() {
            self.lengths = vec![1.0; self.ends.len()];
        }
        let (directed, merged_pairs) = self.orient(options.directed, control)?;
        self.split_zones(directed)?;
        control.check()?;
        let Self { labels, aliases, coordinates, ends, lengths, length_field, keys, zones, warnings, .. } = self;
        let graph = Graph::new(labels.len() + zones, ends, lengths, directed)?;
        Ok(GraphFile { graph, labels, aliases, coordinates, keys, zones, format, length_field, merged_pairs, warnings })
    }

    fn great_circles(&self) -> Result<Vec<f64>> {
        if self.coordinates.is_empty() || self.is_drawing {
            return Err(fault(
                "weight=\"geo\" needs the longitude and latitude of the vertices, but the file has none",
            ));
        }
        let place = |vertex: Vertex| {
            let [longitude, latitude] = self.coordinates[vertex];
            if longitude.abs() <= 360.0 && latitude.abs() <= 90.0 {
                return Ok([longitude, latitude]);
            }
            let alias = self.aliases.get(vertex.index()).and_then(Option::as_deref).map(super::text::quote);
            let name = self.labels.show(vertex) + &alias.map(|alias| format!(" ({alias})")).unwrap_or_default();
            Err(fault(match longitude.is_nan() || latitude.is_nan() {
                true => format!("weight=\"geo\" needs coordinates, but vertex {name} has none; {COUNT_HOPS}"),
                false => format!("vertex {name} lies at ({longitude}, {latitude}), which is no longitude and latitude"),
            }))
        };
        self.ends.iter().map(|&[tail, head]| Ok(great_circle_km(place(tail)?, place(head)?))).collect()
    }

    /// Whether the graph is directed, and how many pairs of arcs were merged.
    fn orient(&mut self, wanted: Option<bool>, control: &Control) -> Result<(bool, usize)> {
        use Orientation::{Directed, Mixed, Rows, Undirected, Unstated};
        let twins_of = |draft: &Self| twins(draft.labels.len(), &draft.ends, &draft.lengths, control);
        Ok(match (std::mem::take(&mut self.orientation), wanted) {
            (Directed, None) | (Directed | Rows | Unstated, Some(true)) => (true, 0),
            (Undirected | Unstated, None | Some(false)) => (false, 0),
            (Directed, Some(false)) => (false, self.merge(&twins_of(self)?)),
            (Rows, None | Some(false)) => {
                let twins = twins_of(self)?;
                let Some(unmirrored) = self.without_twin(&twins) else { return Ok((false, self.merge(&twins))) };
                let n_mirrored = twins.iter().filter(|&&twin| twin != Edge::NONE).count();
                if 2 * n_mirrored > twins.len() {
                    let [tail, head] = unmirrored.map(|end| self.labels.show(end));
                    self.warnings.push(format!(
                        "most rows have a mirror, but ({tail}, {head}) has none, so no rows are merged and a failed \
                         edge leaves its twin standing; if the rows are arcs, pass directed=True"
                    ));
                } else if self.is_called_directed && wanted.is_none() {
                    let advice = "pass directed=True or directed=False";
                    self.warnings.push(format!("the table calls itself directed, but is read as undirected; {advice}"));
                }
                (false, 0)
            }
            (Undirected, Some(true)) => {
                self.add_opposites(|_| true);
                (true, 0)
            }
            (Mixed(is_arc), Some(true)) => {
                self.add_opposites(|edge| !is_arc[edge]);
                (true, 0)
            }
            (Mixed(is_arc), Some(false)) => {
                // As loops, the undirected edges find no twin.
                let arcs: Vec<_> =
                    self.ends.iter().zip(is_arc).map(|(&[u, v], is_arc)| [u, if is_arc { v } else { u }]).collect();
                (false, self.merge(&twins(self.labels.len(), &arcs, &self.lengths, control)?))
            }
            (Mixed(_), None) => {
                return Err(fault(
                    "the file mixes directed and undirected edges; pass directed=True to make two arcs of every \
                     undirected edge, or directed=False to ignore the directions",
                ));
            }
        })
    }

    /// The ends of the first such arc that is no loop.
    pub fn without_twin(&self, twins: &[Edge]) -> Option<[Vertex; 2]> {
        self.ends.iter().zip(twins).find(|&([u, v], &twin)| twin == Edge::NONE && u != v).map(|(&ends, _)| ends)
    }

    /// Keeps the first arc of every pair. Returns the number of pairs.
    pub fn merge(&mut self, twins: &[Edge]) -> usize {
        let kept = || Edge::range(twins.len()).filter(|&arc| arc < twins[arc]);
        let longer = |arc: Edge| self.lengths.get(twins[arc].index()).unwrap_or(&0.0).max(self.lengths[arc]);
        (self.ends, self.lengths) = kept().map(|arc| (self.ends[arc], longer(arc))).unzip();
        self.keys = self.keys.take().map(|keys| keys.select(kept().map(Edge::index)));
        twins.len() - self.ends.len()
    }

    /// The new arcs come last, so that the file's edges keep their ids.
    fn add_opposites(&mut self, is_two_way: impl Fn(usize) -> bool) {
        let given = 0..self.ends.len();
        let two_way: Vec<_> = given.clone().filter(|&e| is_two_way(e) && self.ends[e][0] != self.ends[e][1]).collect();
        for &edge in &two_way {
            self.ends.push([self.ends[edge][1], self.ends[edge][0]]);
            self.lengths.push(self.lengths[edge]);
        }
        self.keys = self.keys.take().map(|keys| keys.select(given.chain(two_way)));
    }

    /// See [`GraphFile::zones`].
    fn split_zones(&mut self, directed: bool) -> Result<()> {
        if self.zones > 0 && !directed {
            return Err(fault(format!(
                "routes may not pass through the zones 1 to {}, which only a directed graph can express; \
                 read the file as directed",
                self.zones
            )));
        }
        let arrival = |zone: Vertex| Vertex::new(self.labels.len() + zone.index());
        for [_, head] in self.ends.iter_mut().filter(|[_, head]| head.index() < self.zones) {
            *head = arrival(*head);
        }
        self.ends.extend(Vertex::range(self.zones).map(|zone| [zone, arrival(zone)]));
        self.lengths.resize(self.ends.len(), 0.0);
        Ok(())
    }
}
