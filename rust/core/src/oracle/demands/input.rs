//! The demands as they are given, and their checks.

use crate::graph::{Direction, VertexSet};
use crate::run::bytes_of;
use crate::{Control, Error, Graph, Result, Terminals, Vertex};

/// The input, the ledger with limits, and the arrays of one answer.
pub(super) const BYTES_PER_DEMAND: usize = 100;
const MOST_DEMANDS: usize = u32::MAX as usize - 1;
/// The sum of all volumes must stay finite.
const VOLUME_LIMIT: f64 = 1e290;

/// Vertices are shown ones.
#[derive(Clone, Debug, Default)]
pub struct Demands {
    /// Sources and targets. With `facilities`, the same end of every pair is `NONE`, and stands for the nearest one.
    pub pairs: Vec<[Vertex; 2]>,
    pub facilities: Vec<Vertex>,
    /// Empty if all are 1.
    pub volumes: Vec<f64>,
}

impl Demands {
    /// From each source to each other vertex among the targets.
    pub fn between(sources: &[Vertex], targets: &[Vertex], control: &Control) -> Result<Self> {
        Self::require_room(sources.len().saturating_mul(targets.len()), control)?;
        let mut pairs = Vec::with_capacity(sources.len() * targets.len());
        for &source in sources {
            pairs.extend(targets.iter().filter(|&&target| target != source).map(|&target| [source, target]));
            control.tick(targets.len())?;
        }
        Ok(Self { pairs, ..Self::default() })
    }

    pub(super) fn require_room(count: usize, control: &Control) -> Result<()> {
        let (what, advice) = (format!("keeping {count} demands"), "give fewer, or use ExactOracle for the worst pair");
        control.require_memory(bytes_of::<[u8; BYTES_PER_DEMAND]>(count), &what, advice)?;
        if count > MOST_DEMANDS {
            Err(Error::Resource(format!("{count} demands are too many; {advice}")))
        } else {
            Ok(())
        }
    }

    /// The direction of a search from the facilities, if there are any.
    pub(crate) fn direction_from_facilities(&self) -> Option<Direction> {
        let is_at = |direction: &Direction| self.pairs[0][direction.side()] == Vertex::NONE;
        Direction::BOTH.into_iter().find(is_at).filter(|_| !self.facilities.is_empty())
    }

    /// The sources and the targets, with the arrivals of zones. Fails unless these are demands on `graph`.
    pub(super) fn terminals(&self, graph: &Graph) -> Result<Terminals> {
        if self.pairs.is_empty() {
            return Err(Error::Graph("there are no demands; give at least one".into()));
        }
        check_numbers(&self.volumes, self.pairs.len(), "volume", |volume| volume < VOLUME_LIMIT)?;
        let side = |direction: Direction| {
            let mut ends: Vec<Vertex> = self.pairs.iter().map(|pair| pair[direction.side()]).collect();
            if self.direction_from_facilities() == Some(direction) && ends.iter().all(|&end| end == Vertex::NONE) {
                ends.clone_from(&self.facilities);
            }
            Ok::<_, Error>(VertexSet::new(graph.n_shown_vertices(), Some(&ends), "a demand")?.members().to_vec())
        };
        Terminals::new(graph, Some(&side(Direction::Forward)?), Some(&side(Direction::Backward)?))
    }
}

/// None, or one for each demand.
pub(super) fn check_numbers(values: &[f64], count: usize, name: &str, is_small: impl Fn(f64) -> bool) -> Result<()> {
    if ![0, count].contains(&values.len()) {
        return Err(Error::Graph(format!("there are {count} demands but {} {name}s", values.len())));
    }
    match values.iter().position(|&value| !(value >= 0.0 && is_small(value))) {
        Some(at) if values[at] >= 0.0 => Err(Error::Graph(format!("the {name} of demand {at} is too large to add up"))),
        Some(at) => Err(Error::Graph(format!("demand {at} has the {name} {}; it must be zero or more", values[at]))),
        None => Ok(()),
    }
}
