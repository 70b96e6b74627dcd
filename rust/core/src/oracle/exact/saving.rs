//! The index in a file.
//!
//! The rows are most of it, and checking them against the graph would take as long as building them. They are only
//! checked for range; the searches that use them end without a panic whatever they hold.

use super::detours::Detours;
use super::index::Index;
use super::routes::{Partner, Routes, Usage};
use super::scan::Plan;
use super::survey::Survey;
use crate::codec::{Reader, Writer, require};
use crate::dso::Contraction;
use crate::graph::{Direction, Length, Network};
use crate::oracle::kernel::Kernel;
use crate::search::{Row, Rows};
use crate::tree::Interval;
use crate::{Edge, Result, Terminals, Vertex, record};

record!(Partner<W> { distance: W, vertex: Vertex });
record!(Usage<W> { longest: W, row: u32, partners: Interval, subtree: u32 });

impl<W: Length> Index<W> {
    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        let Self { kernel, survey, routes, detours, hierarchy, eccentricities, scan: _ } = self;
        writer.array(&kernel.originals)?;
        writer.array(kernel.network.ends())?;
        writer.array(&kernel.edges)?;

        writer.value((survey.intact, survey.farthest))?;
        writer.value((survey.recompute_cost, survey.rows.all().len()))?;
        for row in survey.rows.all() {
            writer.value((row.root, row.direction == Direction::Backward))?;
            writer.array(&row.distances)?;
        }
        writer.array(&survey.rows.centres)?;

        writer.value(routes.rest)?;
        writer.array(&routes.unlisted)?;
        writer.lists(&routes.partners)?;
        writer.lists(&routes.usages)?;
        writer.array(&detours.excesses)?;
        writer.lists(&detours.paths)?;

        writer.array(eccentricities)?;
        writer.value(hierarchy.is_some())?;
        hierarchy.iter().try_for_each(|hierarchy| hierarchy.save(writer))
    }

    /// Edition 1 has a threshold that no query uses, and no bounds by edge for the unlisted routes. Editions
    /// 1 and 2 have no eccentricities and no hierarchy.
    pub fn load(reader: &mut Reader, graph: &Network<W>, terminals: &Terminals, edition: u8) -> Result<Self> {
        let kernel = load_kernel(reader, graph, terminals)?;
        let (n, m) = (kernel.network.n_vertices(), kernel.network.n_edges());
        let survey = load_survey(reader, &kernel.network, edition)?;

        let rest: Option<W> = reader.value()?;
        let unlisted = match (edition, rest.map_or(0, |_| m)) {
            (1, count) => vec![rest; count],
            (_, count) => reader.array_of(count, "the unlisted routes")?,
        };
        let partners = reader
            .lists_where(survey.rows.all().len(), "partners", |partner: &Partner<W>| partner.vertex.index() < n)?;
        let usages =
            reader.lists_where(m, "usages", |&Usage::<W> { row, partners: Interval { start, end }, .. }| {
                (row as usize) < partners.len() && start < end && end as usize <= partners.get(row as usize).len()
            })?;
        let excesses = reader.array_of(m, "excesses")?;
        let paths = reader.lists_where(m, "detours", |edge: &Edge| edge.index() < m)?;
        let eccentricities = if edition > 2 { reader.array()? } else { Vec::new() };
        require([0, n].contains(&eccentricities.len()), "the eccentricities")?;
        let has_hierarchy = edition > 2 && reader.value()?;
        Ok(Self {
            eccentricities,
            hierarchy: has_hierarchy.then(|| Contraction::load(reader, &kernel.network)).transpose()?,
            scan: Plan::new(&kernel, &survey.rows, survey.intact, reader.control())?,
            kernel,
            survey,
            routes: Routes::from_lists(partners, usages, rest, unlisted),
            detours: Detours { excesses, paths },
        })
    }
}

fn load_kernel<W: Length>(reader: &mut Reader, graph: &Network<W>, terminals: &Terminals) -> Result<Kernel<W>> {
    let originals =
        reader.array_where(None, "kernel vertices", |vertex: &Vertex| vertex.index() < graph.n_vertices())?;
    let ends = reader.array_where(None, "kernel edges", |ends: &[Vertex; 2]| {
        ends[0] != ends[1] && ends.iter().all(|end| end.index() < originals.len())
    })?;
    let edges = reader
        .array_where(graph.n_edges(), "chains", |&edge: &Edge| edge == Edge::NONE || edge.index() < ends.len())?;
    require(originals.len() <= graph.n_vertices() && ends.len() <= graph.n_edges(), "the kernel's size")?;
    let kernel = Kernel::assemble(graph, terminals, originals, ends, edges)
        .map_err(|_| crate::codec::invalid("the kernel's terminals"))?;
    // A path leaves each vertex once. In a true kernel this sum counts no edge of the graph more than twice.
    let longest_links = kernel
        .network
        .adjacency(Direction::Forward)
        .iter()
        .filter_map(|links| links.iter().map(|link| link.length).max());
    let longest_path = longest_links.fold(W::ZERO, W::plus);
    require(longest_path.plus(longest_path).is_finite(), "the kernel's lengths")?;
    Ok(kernel)
}

fn load_survey<W: Length>(reader: &mut Reader, network: &Network<W>, edition: u8) -> Result<Survey<W>> {
    let n = network.n_vertices();
    let (intact, farthest): (W, Option<[Vertex; 2]>) = match edition {
        1 => reader.value().map(|(intact, farthest, _): (_, _, Option<W>)| (intact, farthest))?,
        _ => reader.value()?,
    };
    require(farthest.iter().flatten().all(|end| end.index() < n), "the farthest pair")?;
    let (recompute_cost, n_rows): (usize, usize) = reader.value()?;
    require(recompute_cost <= usize::MAX / 2, "the cost of bounding")?;
    let mut rows = Rows::new(network);
    for _ in 0..n_rows {
        let (root, is_backward): (Vertex, bool) = reader.value()?;
        require(root.index() < n, "the root of a row")?;
        rows.insert(Row {
            root,
            direction: Direction::BOTH[usize::from(is_backward)],
            distances: reader.array_of(n, "a row")?,
        });
    }
    rows.centres = reader.array_where(None, "centres", |centre: &Vertex| centre.index() < n)?;
    Ok(Survey { rows, intact, farthest, recompute_cost })
}
