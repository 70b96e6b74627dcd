//! What every source of a graph hands over, be it a file, a data frame or another library, and the steps from there.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::attributes::{Attributes, is_missing};
use super::names::{ID_NAMES, plain_name};
use super::text::fault;
use super::{Format, GraphFile, Labels, Naming, ReadOptions, RowData};
use crate::graph::{Links, MAX_SIZE, Parts};
use crate::run::bytes_of;
use crate::{Control, Edge, Error, Graph, Result, Vertex};

/// About what an edge or a vertex takes until the graph is built, with the slack of growing arrays.
type ItemWhileRead = [u8; 128];

/// What the input as a whole says about direction.
#[derive(Default)]
pub enum Orientation {
    /// Nothing: the edges are undirected unless the user knows better.
    #[default]
    Unstated,
    /// Nothing, and a table often lists every edge from both ends.
    Rows,
    /// Arcs, unless every one has its mirror.
    Matrix,
    Undirected,
    Directed,
    /// The arcs of another library's graph. Attributes neither add any nor turn any round.
    Given,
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
    pub crs: Option<String>,
    /// By row.
    pub ends: Vec<[Vertex; 2]>,
    /// By row, if there is a `length_field`.
    pub lengths: Vec<f64>,
    pub length_field: Option<String>,
    /// The field of `attributes` that the lengths are from.
    pub measured: Option<usize>,
    /// By row. Without them, a field `key` serves.
    pub keys: Option<Labels>,
    pub attributes: Attributes,
    /// The position of the column that is a data frame's named index.
    pub index_column: Option<usize>,
    pub orientation: Orientation,
    pub has_header: bool,
    pub is_file: bool,
    /// A comment says that the table is directed. That is no standard, so it only earns a warning.
    pub is_called_directed: bool,
    pub zones: usize,
    pub stated_zones: Option<usize>,
    pub links: Links,
    pub warnings: Vec<String>,
}

/// Called before each new edge or vertex. Arrays double at the powers of two, and a failed allocation would abort.
#[inline]
pub fn make_room(count: usize, attributes: &Attributes, control: &Control) -> Result<()> {
    if !count.is_power_of_two() {
        return Ok(());
    }
    let bytes = bytes_of::<ItemWhileRead>(count) + bytes_of::<[u8; 2]>(attributes.bytes);
    control.require_memory(bytes, "reading on", "use a larger machine, or a smaller graph")
}

impl Draft {
    pub fn finish(mut self, format: Format, options: &ReadOptions, control: &Control) -> Result<GraphFile> {
        let n_rows = self.ends.len();
        if self.labels.len().max(n_rows) > MAX_SIZE {
            return Err(fault(format!("a graph has at most {MAX_SIZE} vertices and as many edges")));
        }
        control.require_memory(bytes_of::<[u64; 6]>(n_rows), "sorting the edges", "use a larger machine")?;
        self.complete_lengths(&options.weight)?;
        self.add_doubts(!matches!(self.orientation, Orientation::Rows));
        let key_field = self.adopt_keys();
        let directed = self.orient(options.directed, control)?;
        if self.zones > 0 && !directed {
            return Err(fault(
                "routes may not pass through zones, which only a directed graph can express; read the file as directed",
            ));
        }
        control.check()?;
        let naming = self.naming(n_rows);
        let Self { labels, aliases, coordinates, ends, lengths, length_field, zones, links, warnings, .. } = self;
        let row_of = |edge: Edge| links.row(edge) as usize;
        let keys = self.keys.as_ref().map(|keys| keys.select(Edge::range(ends.len()).map(row_of)));
        let merged_pairs = n_rows.saturating_sub(ends.len());
        let graph =
            Graph::from_parts(Parts { n_vertices: labels.len(), ends, lengths, directed, n_zones: zones, links })?;

        let Attributes { fields, delimiter, .. } = self.attributes;
        let is_other = |at: &usize| ![self.measured, key_field].contains(&Some(*at));
        let naming = naming.map(|naming| match naming {
            Naming::Field(field) => Naming::Field((0..field).filter(is_other).count()),
            keys => keys,
        });
        let fields = (0..).zip(fields).filter(|(at, _)| is_other(at)).map(|(_, field)| field).collect();
        let Self { keys: row_keys, measured, stated_zones, crs, .. } = self;
        let rows =
            RowData { fields, delimiter, keys: row_keys, key_field, length_field: measured, naming, stated_zones, crs };
        Ok(GraphFile {
            graph,
            labels,
            aliases,
            coordinates,
            keys,
            zones,
            format,
            length_field,
            merged_pairs,
            warnings,
            rows,
        })
    }

    /// A row's edge, for a message.
    pub(super) fn describe(&self, row: usize) -> String {
        let [tail, head] = self.ends[row].map(|end| self.labels.show(end));
        if self.is_file { format!("the edge ({tail}, {head})") } else { format!("edge {row} ({tail}, {head})") }
    }

    pub(super) fn fault_in(&self, row: usize, cause: String) -> Error {
        Error::Format { line: self.attributes.lines.get(row).copied(), cause }
    }

    /// Returns the field that became the keys.
    fn adopt_keys(&mut self) -> Option<usize> {
        let field =
            *self.attributes.named(&["key"]).first().filter(|&&at| self.keys.is_none() && self.measured != Some(at))?;
        let cells = self.attributes.fields[field].cells.texts();
        let keys: Option<Vec<String>> = cells.map(|cell| (!cell.is_empty()).then(|| cell.into_owned())).collect();
        self.keys = Some(Labels::from_untyped(keys?));
        Some(field)
    }

    /// The input's own ids for the links: the first kind that every row has, and that no two links share.
    fn naming(&self, n_rows: usize) -> Option<Naming> {
        let fields = &self.attributes.fields;
        let at =
            |position: Option<usize>| fields.iter().position(|field| position.is_some() && field.position == position);
        // PyPSA and pandas write the index first.
        let first_column = at(Some(0)).filter(|&field| plain_name(&fields[field].name) == "name");
        let mut choices = self.attributes.named(&ID_NAMES).into_iter().chain(at(self.index_column)).chain(first_column);
        let link_of_row = || {
            let (links, mut link_of_row) = (&self.links, vec![Edge::NONE; n_rows]);
            for edge in Edge::range(self.ends.len()) {
                let link = links.twins.get(edge.index()).map_or(edge, |&twin| twin.min(edge));
                link_of_row[links.row(edge) as usize] = link;
                links.merged_rows.get(edge.index()).into_iter().for_each(|&row| link_of_row[row as usize] = link);
            }
            link_of_row
        };
        let tells_apart = |&field: &usize| {
            let mut owners = HashMap::<Cow<str>, Edge>::default();
            let mut cells = fields[field].cells.texts().zip(link_of_row());
            self.measured != Some(field)
                && cells.all(|(id, link)| !is_missing(&id) && *owners.entry(id).or_insert(link) == link)
        };
        let are_distinct = |keys: &&Labels| match keys {
            Labels::Numbered(_) => true,
            Labels::Integers(keys) => keys.iter().collect::<HashSet<_>>().len() == n_rows,
            Labels::Texts(keys) | Labels::Json(keys) => keys.iter().collect::<HashSet<_>>().len() == n_rows,
        };
        choices
            .find(tells_apart)
            .map(Naming::Field)
            .or_else(|| self.keys.as_ref().filter(are_distinct).map(|_| Naming::Keys))
    }
}
