//! The step that both searches repeat: find one more path for a node's family, and the kinds that it cannot avoid.
//!
//! A [`Node`] is a list of decisions, which shares its tail with the nodes that it came from. A kind is *free* at a node
//! while it has neither failed nor been kept. No two paths of a family share a free kind.

use super::pairs::Row;
use super::problem::Problem;
use super::search::{Mark, Search, Terrain, Wish};
use crate::graph::Length;
use crate::{Control, Edge, Result, Vertex};

/// A detour that avoids a taken kind may be as long as so many average edges. More would flood a large graph.
const EDGES_PER_PENALTY: u128 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node(u32);

impl Node {
    /// Nothing is decided, and the family is empty.
    pub const ROOT: Self = Self(u32::MAX);
}

#[derive(Clone, Copy)]
pub enum Decision {
    Failed(u32),
    Kept(u32),
    /// Joins the family, until one of its kinds fails.
    Path(Path),
}

/// Where its kinds are stored.
#[derive(Clone, Copy, Debug, Default)]
pub struct Path {
    start: u32,
    end: u32,
}

/// Links in series are one choice, which the lowest kind stands for: their `leader`.
#[derive(Clone, Copy)]
pub struct Follower {
    pub kind: u32,
    pub leader: u32,
}

/// How much a [`Brancher`] has stored.
#[derive(Clone, Copy, Default)]
pub struct Checkpoint {
    decisions: usize,
    on_paths: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Free,
    Failed,
    Kept,
    /// Free, and on the path with this position in the family.
    Taken(u32),
}

pub enum Extension<W> {
    /// The family is empty, and there is no path that is short enough.
    None,
    /// A path of the family has no free kind left.
    Safe,
    /// It `is_shortest` if the family was empty. A repeat of a path in the family is given the `length` zero.
    Path { path: Path, length: W, is_shortest: bool },
}

pub struct Brancher<'a, W: Length> {
    pub problem: &'a Problem<W>,
    pub row: Row<W>,
    search: Search<W>,
    start: Vertex,
    penalty: W,
    decisions: Vec<(Node, Decision)>,
    on_paths: Vec<u32>,
    /// By kind and by part, for the node that was extended last. So is its `family`.
    states: Vec<State>,
    marks: Vec<Mark>,
    touched: Vec<u32>,
    pub family: Vec<Path>,
    pub followers: Vec<Follower>,
    is_follower: Vec<bool>,
    is_listed: Vec<bool>,
}

impl<'a, W: Length> Brancher<'a, W> {
    pub fn new(problem: &'a Problem<W>) -> Self {
        let Problem { network, kinds, direction, .. } = problem;
        let steps = network.adjacency(*direction).items();
        let mean = steps.iter().fold(0, |sum, step| step.length.units().plus(sum)) / steps.len().max(1) as u128;
        let (decisions, on_paths, touched, family, followers) = Default::default();
        Self {
            problem,
            row: Row::new(network),
            search: Search::new(network),
            start: Vertex::NONE,
            penalty: W::from_units(mean.saturating_mul(EDGES_PER_PENALTY)),
            states: vec![State::Free; kinds.len()],
            marks: vec![Mark::default(); kinds.by_part.len()],
            is_follower: vec![false; kinds.len()],
            is_listed: vec![false; kinds.len()],
            decisions,
            on_paths,
            touched,
            family,
            followers,
        }
    }

    /// Forgets all nodes, and turns to the pair of `start` and the root of `row`.
    pub fn begin(&mut self, start: Vertex) {
        self.start = start;
        self.rewind(Checkpoint::default());
        self.followers.drain(..).for_each(|follower| self.is_follower[follower.kind as usize] = false);
    }

    pub fn decide(&mut self, node: Node, decision: Decision) -> Node {
        self.decisions.push((node, decision));
        Node(self.decisions.len() as u32 - 1)
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { decisions: self.decisions.len(), on_paths: self.on_paths.len() }
    }

    pub fn nbytes(&self) -> usize {
        size_of_val(&self.decisions[..]) + size_of_val(&self.on_paths[..])
    }

    /// Forgets the nodes and paths that were made since.
    pub fn rewind(&mut self, Checkpoint { decisions, on_paths }: Checkpoint) {
        self.decisions.truncate(decisions);
        self.on_paths.truncate(on_paths);
    }

    pub fn steps(&self) -> u64 {
        self.search.steps
    }

    #[inline]
    pub fn kinds(&self, path: Path) -> &[u32] {
        &self.on_paths[path.start as usize..path.end as usize]
    }

    /// At the node that was extended last.
    #[inline]
    pub fn state(&self, kind: u32) -> State {
        self.states[kind as usize]
    }

    pub fn failed(&self, mut node: Node) -> impl Iterator<Item = u32> {
        let decisions = std::iter::from_fn(move || {
            let decision;
            (node, decision) = *self.decisions.get(node.0 as usize)?;
            Some(decision)
        });
        decisions.filter_map(|decision| if let Decision::Failed(kind) = decision { Some(kind) } else { None })
    }

    #[inline]
    fn set(&mut self, kind: u32, state: State) {
        self.states[kind as usize] = state;
        self.touched.push(kind);
        if state != State::Kept {
            for &part in self.problem.kinds.parts.get(kind as usize) {
                let Mark { failed, taken } = &mut self.marks[part];
                *(if state == State::Failed { failed } else { taken }) += 1;
            }
        }
    }

    /// Returns the path of the family with the fewest free kinds, and how many those are.
    fn load(&mut self, mut node: Node) -> Option<(usize, Path)> {
        for kind in self.touched.drain(..) {
            if std::mem::replace(&mut self.states[kind as usize], State::Free) != State::Kept {
                self.problem.kinds.parts.get(kind as usize).iter().for_each(|&part| self.marks[part] = Mark::default());
            }
        }
        self.family.clear();
        let mut weakest: Option<(usize, Path)> = None;
        let mut paths = std::mem::take(&mut self.family);
        while let Some(&(earlier, decision)) = self.decisions.get(node.0 as usize) {
            match decision {
                Decision::Failed(kind) => self.set(kind, State::Failed),
                Decision::Kept(kind) => self.set(kind, State::Kept),
                Decision::Path(path) => paths.push(path),
            }
            node = earlier;
        }
        paths.retain(|&path| self.kinds(path).iter().all(|&kind| self.state(kind) != State::Failed));
        for (&path, position) in paths.iter().zip(0..) {
            let before = self.touched.len();
            for at in path.start..path.end {
                let kind = self.on_paths[at as usize];
                if self.state(kind) == State::Free {
                    self.set(kind, State::Taken(position));
                }
            }
            let n_free = self.touched.len() - before;
            weakest = weakest.filter(|&(fewest, _)| fewest <= n_free).or(Some((n_free, path)));
        }
        self.search.steps += self.touched.len() as u64;
        self.family = paths;
        weakest
    }

    /// A further path of at most `longest`. For an empty family it is a shortest one, and may be up to `first_longest`.
    pub fn extend(&mut self, node: Node, [first_longest, longest]: [W; 2], control: &Control) -> Result<Extension<W>> {
        let Some((n_free, weakest)) = self.load(node) else {
            let is_dead = self.problem.killers(self.start).iter().any(|&kind| self.state(kind) == State::Failed);
            let found =
                if is_dead { None } else { self.find(Wish { longest: first_longest, penalty: W::ZERO }, control)? };
            return Ok(found.map_or(Extension::None, |(path, length)| Extension::Path {
                path,
                length,
                is_shortest: true,
            }));
        };
        if n_free == 0 {
            return Ok(Extension::Safe);
        }
        let slack = longest.minus(self.row.distance(self.start));
        let found = self.find(Wish { longest, penalty: self.penalty.min(slack).max(W::from_units(1)) }, control)?;
        // Repeating a path means to branch on all of it.
        let (path, length) =
            found.filter(|&(path, _)| self.conflicts(path).count() < n_free).unwrap_or((weakest, W::ZERO));
        Ok(Extension::Path { path, length, is_shortest: false })
    }

    /// The free kinds that `path` shares with the family.
    pub fn conflicts(&self, path: Path) -> impl Iterator<Item = u32> {
        self.kinds(path).iter().copied().filter(|&kind| matches!(self.state(kind), State::Taken(_)))
    }

    fn find(&mut self, wish: Wish<W>, control: &Control) -> Result<Option<(Path, W)>> {
        let Problem { network, direction, .. } = self.problem;
        let terrain = Terrain { network, direction: *direction, row: &self.row, marks: &self.marks };
        let wish = Wish { longest: wish.longest.min(W::INFINITE - W::from_units(1)), ..wish };
        Ok(self.search.run(&terrain, self.start, wish, control)?.map(|length| (self.store_path(), length)))
    }

    /// Lists each kind of the path that was found last once.
    fn store_path(&mut self) -> Path {
        let (problem, first) = (self.problem, self.on_paths.len());
        let (mut vertex, mut last_edge, mut last_vertex) = (self.row.root, Edge::NONE, Vertex::NONE);
        // Where the kinds of the open series start. There is none after an edge that is no link.
        let mut series = Some(first);
        while vertex != self.start {
            let edge = self.search.via(vertex);
            let next = problem.network.other_end(edge, vertex);
            if !problem.are_in_series([last_edge, edge], [last_vertex, vertex, next]) {
                self.close_series(series);
                series = (problem.link_sizes.get(edge.index()) > Some(&0)).then_some(self.on_paths.len());
            }
            self.on_paths.extend(&problem.kinds.by_part[edge]);
            (last_edge, last_vertex, vertex) = (edge, vertex, next);
        }
        self.close_series(series);
        self.on_paths.extend(problem.killers(self.start));
        let mut end = first;
        for at in first..self.on_paths.len() {
            let kind = self.on_paths[at];
            self.on_paths[end] = kind;
            end += usize::from(!std::mem::replace(&mut self.is_listed[kind as usize], true));
        }
        self.on_paths.truncate(end);
        self.on_paths[first..].iter().for_each(|&kind| self.is_listed[kind as usize] = false);
        Path { start: first as u32, end: end as u32 }
    }

    /// Leaves only the lowest of the kinds from `first` on.
    #[inline]
    fn close_series(&mut self, first: Option<usize>) {
        let Some(first) = first else { return };
        let Some(series @ [_, _, ..]) = self.on_paths.get(first..) else { return };
        let leader = series.iter().copied().min().unwrap_or(0);
        for kind in self.on_paths.drain(first..).filter(|&kind| kind != leader) {
            if !std::mem::replace(&mut self.is_follower[kind as usize], true) {
                self.followers.push(Follower { kind, leader });
            }
        }
        self.on_paths.push(leader);
    }
}
