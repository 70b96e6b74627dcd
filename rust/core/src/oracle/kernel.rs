//! The part of a graph that matters for the distances between terminals.
//!
//! Hanging trees without terminals are dropped, chains without terminals become single edges, and the rest is numbered
//! so that neighbours lie close in memory. A failed edge then fails the one kernel edge that it is part of, if any.

use std::collections::VecDeque;

use crate::graph::{Direction, Length, Lists, Network, Scenario, VertexSet};
use crate::{Control, Edge, Graph, Result, Terminals, Vertex};

/// Vertices are numbered in patches of about this many, each grown breadth first.
const PATCH: usize = 128;

pub struct Kernel<W> {
    pub network: Network<W>,
    pub terminals: Terminals,
    /// For each edge of the graph, its kernel edge or `NONE`.
    pub edges: Vec<Edge>,
    /// For each vertex of the graph, its kernel vertex or `NONE`.
    pub vertices: Vec<Vertex>,
    /// For each kernel vertex, the graph's.
    pub originals: Vec<Vertex>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// In a hanging tree.
    Dropped,
    OnChain,
    Junction,
}

impl<W: Length> Kernel<W> {
    pub fn new(graph: &Network<W>, terminals: &Terminals, control: &Control) -> Result<Self> {
        let neighbours = distinct_neighbours(graph, control)?;
        let is_terminal = |vertex| terminals.sources.contains(vertex) || terminals.targets.contains(vertex);
        let mut roles = roles(graph, &is_terminal, &neighbours, control)?;
        // Chains make equal lengths unequal, and Dijkstra is about three times as slow as breadth-first search.
        let count = |role| roles.iter().filter(|&&each| each == role).count();
        if graph.is_uniform() && count(Role::OnChain) <= 2 * count(Role::Junction) {
            roles.iter_mut().filter(|role| **role == Role::OnChain).for_each(|role| *role = Role::Junction);
        }
        let mut originals = in_patches(&neighbours, &roles, control)?;
        originals.retain(|&vertex| roles[vertex] == Role::Junction);
        let vertices = positions(&originals, graph.n_vertices());

        let adjacency = graph.adjacency(Direction::Forward);
        let (mut edges, mut ends, mut chain) = (vec![Edge::NONE; graph.n_edges()], Vec::new(), Vec::new());
        for &start in &originals {
            for first in adjacency[start].iter().filter(|link| roles[link.to] != Role::Dropped) {
                let (mut previous, mut step) = (start, Some(first));
                chain.clear();
                while let Some(link) = step {
                    chain.push(link.edge);
                    if roles[link.to] == Role::Junction {
                        break;
                    }
                    step =
                        adjacency[link.to].iter().find(|next| next.to != previous && roles[next.to] != Role::Dropped);
                    previous = link.to;
                }
                let pair = step.map(|last| [vertices[start], vertices[last.to]]);
                // An undirected chain is met from both ends, and a loop is on no shortest path.
                if let Some(pair) = pair.filter(|[tail, head]| tail < head || (graph.is_directed() && tail != head)) {
                    chain.iter().for_each(|&edge| edges[edge] = Edge::new(ends.len()));
                    ends.push(pair);
                }
                control.tick(chain.len())?;
            }
        }
        Self::assemble(graph, terminals, originals, ends, edges)
    }

    /// Derives the rest from the kernel's vertices, the ends of its edges, and what each edge of the graph is part of.
    pub fn assemble(
        graph: &Network<W>,
        terminals: &Terminals,
        originals: Vec<Vertex>,
        ends: Vec<[Vertex; 2]>,
        edges: Vec<Edge>,
    ) -> Result<Self> {
        let vertices = positions(&originals, graph.n_vertices());
        let mut lengths = vec![W::ZERO; ends.len()];
        for (edge, &chain) in Edge::range(edges.len()).zip(&edges).filter(|&(_, &chain)| chain != Edge::NONE) {
            lengths[chain] = lengths[chain].plus(graph.length(edge));
        }
        let side = |side: &VertexSet| {
            let mut members: Vec<Vertex> = side.members().iter().map(|&vertex| vertices[vertex]).collect();
            members.sort_unstable();
            VertexSet::new(originals.len(), Some(&members), "a side")
        };
        let terminals = Terminals { sources: side(&terminals.sources)?, targets: side(&terminals.targets)? };
        let network = Network::new(originals.len(), ends, lengths, graph.is_directed());
        Ok(Self { network, terminals, edges, vertices, originals })
    }

    /// `root` and a vertex in its row, as a source and a target, if they are that.
    #[inline]
    pub fn pair(&self, direction: Direction, root: Vertex, reached: Vertex) -> Option<[Vertex; 2]> {
        let ways = [direction, direction.opposite()].into_iter().take(if self.network.is_directed() { 1 } else { 2 });
        let is_pair = |&[source, target]: &[Vertex; 2]| {
            self.terminals.sources.contains(source) && self.terminals.targets.contains(target)
        };
        ways.map(|direction| direction.pair(root, reached)).find(is_pair)
    }

    /// What can fail here are *parts*: the edges, and after them one for each vertex, which fails with that.
    pub fn n_parts(&self) -> usize {
        self.network.n_edges() + self.network.n_vertices()
    }

    #[inline]
    pub fn part_into(&self, vertex: Vertex) -> Edge {
        Edge::new(self.network.n_edges() + vertex.index())
    }

    /// Makes `parts` those that fail in `scenario`, rising.
    pub fn parts(&self, graph: &Graph, scenario: &Scenario, parts: &mut Vec<Edge>) -> Result<()> {
        parts.clear();
        parts.extend(scenario.lost_edges(graph)?.map(|edge| self.edges[edge]).filter(|&part| part != Edge::NONE));
        let dead = scenario.vertices().iter().map(|&vertex| self.vertices[vertex]);
        parts.extend(dead.filter(|&vertex| vertex != Vertex::NONE).map(|vertex| self.part_into(vertex)));
        parts.sort_unstable();
        parts.dedup();
        Ok(())
    }

    pub fn nbytes(&self) -> usize {
        let maps = size_of_val(&self.edges[..]) + size_of_val(&self.vertices[..]) + size_of_val(&self.originals[..]);
        self.network.nbytes() + self.terminals.nbytes() + maps
    }
}

fn positions(originals: &[Vertex], n_vertices: usize) -> Vec<Vertex> {
    let mut positions = vec![Vertex::NONE; n_vertices];
    originals.iter().enumerate().for_each(|(index, &vertex)| positions[vertex] = Vertex::new(index));
    positions
}

fn distinct_neighbours<W: Length>(graph: &Network<W>, control: &Control) -> Result<Lists<Vertex>> {
    let (mut neighbours, mut last_seen_from) = (Lists::default(), vec![Vertex::NONE; graph.n_vertices()]);
    for vertex in Vertex::range(graph.n_vertices()) {
        let ends = graph.links_at(vertex).map(|link| link.to);
        neighbours.push(ends.filter(|&end| std::mem::replace(&mut last_seen_from[end], vertex) != vertex));
        control.tick(1)?;
    }
    Ok(neighbours)
}

pub fn roles_without_terminals<W: Length>(graph: &Network<W>, control: &Control) -> Result<Vec<Role>> {
    roles(graph, &|_| false, &distinct_neighbours(graph, control)?, control)
}

fn roles<W: Length>(
    graph: &Network<W>,
    is_terminal: &dyn Fn(Vertex) -> bool,
    neighbours: &Lists<Vertex>,
    control: &Control,
) -> Result<Vec<Role>> {
    let vertices = Vertex::range(graph.n_vertices());
    let mut degrees: Vec<usize> = neighbours.iter().map(<[_]>::len).collect();
    let mut roles = vec![Role::Junction; graph.n_vertices()];
    let mut leaves: Vec<Vertex> =
        vertices.clone().filter(|&vertex| degrees[vertex] < 2 && !is_terminal(vertex)).collect();
    while let Some(leaf) = leaves.pop() {
        roles[leaf] = Role::Dropped;
        for &neighbour in &neighbours[leaf] {
            degrees[neighbour] -= 1;
            if degrees[neighbour] == 1 && !is_terminal(neighbour) {
                leaves.push(neighbour);
            }
        }
        control.tick(1)?;
    }

    let has_no_parallel_links = |vertex: Vertex| {
        Direction::BOTH.into_iter().all(|direction| {
            let mut ends =
                graph.adjacency(direction)[vertex].iter().map(|link| link.to).filter(|&to| roles[to] != Role::Dropped);
            let (first, second) = (ends.next(), ends.next());
            ends.next().is_none() && (first.is_none() || first != second)
        })
    };
    let kept = vertices.filter(|&vertex| roles[vertex] != Role::Dropped);
    let on_chains: Vec<Vertex> =
        kept.filter(|&vertex| degrees[vertex] == 2 && !is_terminal(vertex) && has_no_parallel_links(vertex)).collect();
    on_chains.into_iter().for_each(|vertex| roles[vertex] = Role::OnChain);
    Ok(roles)
}

fn in_patches(neighbours: &Lists<Vertex>, roles: &[Role], control: &Control) -> Result<Vec<Vertex>> {
    let mut is_placed: Vec<bool> = roles.iter().map(|&role| role == Role::Dropped).collect();
    let (mut order, mut seeds) = (Vec::new(), VecDeque::new());
    for start in Vertex::range(roles.len()) {
        seeds.push_back(start);
        while let Some(seed) = seeds.pop_front() {
            if std::mem::replace(&mut is_placed[seed], true) {
                continue;
            }
            let (first, mut next) = (order.len(), order.len());
            order.push(seed);
            while let Some(&vertex) = order.get(next) {
                for &neighbour in &neighbours[vertex] {
                    if is_placed[neighbour] {
                        continue;
                    }
                    if order.len() - first < PATCH {
                        is_placed[neighbour] = true;
                        order.push(neighbour);
                    } else {
                        seeds.push_back(neighbour);
                    }
                }
                next += 1;
                control.tick(1)?;
            }
        }
    }
    Ok(order)
}
