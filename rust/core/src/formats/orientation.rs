//! From rows to edges: which are arcs, which get a second arc or are merged with their mirror, and which are one link.

use xxhash_rust::xxh3::xxh3_64;

use super::attributes::is_missing;
use super::direction::{BOTH, Marks};
use super::draft::{Draft, Orientation};
use super::names::{GEOMETRY_NAMES, ID_NAMES, WAY_NAMES, hints_at_direction};
use super::text::quote;
use crate::graph::pairing::{Pairing, are_equally_long, mirrors, without_twin};
use crate::{Control, Edge, Result};

/// The same for a list of ids or a line's points in any order; `None` if the cell is empty.
fn fingerprint(cell: &str) -> Option<u64> {
    let inside = cell.split_once('(').map_or(cell, |(_, inside)| inside);
    let pieces = inside.split([',', ';']).map(|piece| piece.trim_matches([' ', '(', ')', '[', ']']));
    (!is_missing(cell)).then(|| pieces.fold(0, |sum: u64, piece| sum.wrapping_add(xxh3_64(piece.as_bytes()))))
}

impl Draft {
    /// Whether the graph is directed.
    pub(super) fn orient(&mut self, wanted: Option<bool>, control: &Control) -> Result<bool> {
        use Orientation::{Directed, Given, Matrix, Mixed, Rows, Undirected, Unstated};
        let marks = if wanted == Some(false) { None } else { self.marks(wanted.is_some())? };
        self.check_lengths(marks.as_ref())?;
        let is_marked = marks.is_some();
        if let Some(marks) = marks
            && self.follow(marks, wanted.is_some(), control)?
        {
            return Ok(true);
        }
        let mirrors_of = |draft: &Self| mirrors(draft.labels.len(), &draft.ends, &draft.lengths, control);
        match (std::mem::take(&mut self.orientation), wanted) {
            (Directed | Given | Mixed(_), None) if is_marked => {}
            (Directed | Given | Mixed(_), None)
            | (Directed | Given | Matrix | Mixed(_) | Rows | Unstated, Some(true)) => {
                if let Some(pairing) = self.pair_by_attributes(&|_| true, control)? {
                    self.links.twins = pairing.finish(&self.lengths)?;
                }
                return Ok(true);
            }
            (Undirected, Some(true)) => {
                self.add_opposites(vec![Edge::NONE; self.ends.len()], |_| true, None);
                return Ok(true);
            }
            (Undirected, _) | (Unstated, Some(false)) => {}
            (Unstated, None) => self.doubt_mirrors(false, control)?,
            (Directed | Given | Matrix, Some(false)) => self.merge(&mirrors_of(self)?),
            (Matrix, None) => match mirrors_of(self)? {
                mirrors if without_twin(&self.ends, &mirrors).is_none() => self.merge(&mirrors),
                _ => return Ok(true),
            },
            (Rows, _) => {
                let mirrors = mirrors_of(self)?;
                match without_twin(&self.ends, &mirrors) {
                    None => self.merge(&mirrors),
                    Some(lone) if 2 * mirrors.iter().filter(|&&twin| twin != Edge::NONE).count() > mirrors.len() => {
                        let [tail, head] = lone.map(|end| self.labels.show(end));
                        self.warnings.push(format!(
                            "most rows have a mirror, but ({tail}, {head}) has none, so no rows are merged and a \
                             failed edge leaves its twin standing; if the rows are arcs, pass directed=True"
                        ));
                    }
                    Some(_) if wanted.is_none() && !is_marked => self.doubt_mirrors(true, control)?,
                    Some(_) => {}
                }
            }
            (Mixed(is_arc), Some(false)) => {
                // As loops, the undirected edges find no mirror.
                let arcs: Vec<_> =
                    self.ends.iter().zip(is_arc).map(|(&[u, v], is_arc)| [u, if is_arc { v } else { u }]).collect();
                self.merge(&mirrors(self.labels.len(), &arcs, &self.lengths, control)?);
            }
        }
        Ok(false)
    }

    /// Every way that is open needs a length.
    fn check_lengths(&self, marks: Option<&Marks>) -> Result<()> {
        let Some(there) = self.measured else { return Ok(()) };
        let back =
            marks.and_then(|marks| marks.back.as_ref()).map_or((there, &self.lengths), |(field, back)| (*field, back));
        for row in 0..self.ends.len() {
            let ways = marks.map_or(BOTH, |marks| marks.ways[row]);
            for (is_open, (field, lengths)) in [(ways.forward, (there, &self.lengths)), (ways.backward, back)] {
                if is_open && (lengths[row] < 0.0 || lengths[row].is_nan()) {
                    return Err(self.bad_length(&self.attributes.fields[field], row));
                }
            }
        }
        Ok(())
    }

    /// Warns of rows that are read as undirected without being told to, and look like arcs.
    fn doubt_mirrors(&mut self, is_table: bool, control: &Control) -> Result<()> {
        let advice = "pass directed=True if they are arcs, or else directed=False";
        let twins = Pairing::new(self.labels.len(), &self.ends, control)?.finish(&self.lengths)?;
        let paired: Vec<Edge> = Edge::range(twins.len()).filter(|&arc| twins[arc] != Edge::NONE).collect();
        // Two bare rows are as likely two parallel edges.
        let fewest = if self.attributes.delimiter.is_some() && !self.has_header { 4 } else { 2 };
        let hint = self.attributes.fields.iter().find(|field| hints_at_direction(&field.name));
        self.warnings.push(if 2 * paired.len() > twins.len() && paired.len() >= fewest {
            let is_unequal = |arc: &&Edge| !are_equally_long(self.lengths[**arc], self.lengths[twins[**arc]]);
            let example = self.describe(paired.iter().find(is_unequal).unwrap_or(&paired[0]).index());
            format!(
                "most {} are listed from both ends, as is {example}, and are read as two parallel edges each, of \
                 which routes take the shorter; {advice}",
                if is_table { "rows" } else { "edges" }
            )
        } else if self.is_called_directed {
            format!("the table calls itself directed, but its rows are read as undirected; {advice}")
        } else if let Some(field) = hint {
            format!(
                "{} is not used, and the edges are read as undirected; {advice}, or call it 'oneway'",
                quote(&field.name)
            )
        } else {
            return Ok(());
        });
        Ok(())
    }

    /// Makes the graph directed as the rows say. Returns `false`, with the edges unchanged, if that is not needed.
    fn follow(&mut self, marks: Marks, wanted: bool, control: &Control) -> Result<bool> {
        let Marks { ways, back, of_streets } = marks;
        let back = back.map(|(_, lengths)| lengths);
        let is_symmetric = |row: usize| {
            let is_level = back.as_ref().is_none_or(|back| back[row] == self.lengths[row]);
            (ways[row] == BOTH && is_level) || (self.ends[row][0] == self.ends[row][1] && self.lengths[row] >= 0.0)
        };
        let one_way = (0..ways.len()).find(|&row| !is_symmetric(row));
        if matches!(self.orientation, Orientation::Undirected) && !wanted && (of_streets.is_some() || !self.is_file) {
            // Such a graph does not keep the order of an edge's ends.
            let advice = if self.is_file {
                "pass directed=True to follow it, or else directed=False"
            } else {
                "convert a directed graph instead"
            };
            let name = of_streets.unwrap_or_else(|| "an attribute".into());
            self.warnings.extend(one_way.map(|row| {
                format!("the graph is undirected, although {name} makes {} one-way; {advice}", self.describe(row))
            }));
            return Ok(false);
        }
        let is_given = matches!(self.orientation, Orientation::Given);
        for (row, ways) in ways.iter().enumerate().filter(|(_, ways)| !ways.forward && !is_given) {
            self.lengths[row] = if ways.backward { back.as_ref().unwrap_or(&self.lengths)[row] } else { f64::INFINITY };
            self.ends[row].rotate_left(usize::from(ways.backward));
        }

        let is_two_way = |arc: Edge| ways[arc] == BOTH;
        let is_arc_list = is_given || (of_streets.is_some() && matches!(self.orientation, Orientation::Directed));
        let mut twins = self.pair_listed(&is_two_way, of_streets.is_some(), is_arc_list, control)?;
        for arc in Edge::range(twins.len()).filter(|&arc| is_two_way(arc)) {
            let twin = twins[arc];
            if twin != Edge::NONE && back.as_ref().is_some_and(|back| !are_equally_long(back[arc], self.lengths[twin]))
            {
                (twins[arc], twins[twin]) = (Edge::NONE, Edge::NONE);
            }
        }
        let listed = || Edge::range(twins.len()).filter(|&arc| is_two_way(arc) && twins[arc] != Edge::NONE);
        let is_level = || listed().all(|arc| are_equally_long(self.lengths[arc], self.lengths[twins[arc]]));
        if one_way.is_none() && !wanted && !is_arc_list && is_level() {
            return Ok(false);
        }
        // In a graph that lists its arcs, one that is missing was taken out on purpose.
        if is_given || (is_arc_list && listed().next().is_some()) {
            let is_lone =
                |arc: &Edge| is_two_way(*arc) && twins[*arc] == Edge::NONE && self.ends[*arc][0] != self.ends[*arc][1];
            let lone = Edge::range(twins.len()).find(is_lone).map(|arc| self.describe(arc.index()));
            self.warnings.extend(lone.map(|edge| {
                format!(
                    "{edge} is marked two-way, but has no opposite arc and stays one-way; add that arc, or \
                         mend the mark"
                )
            }));
            self.links.twins = twins;
        } else {
            self.add_opposites(twins, is_two_way, back);
            self.links.ties_rows = self.ends.len() > ways.len();
        }
        Ok(true)
    }

    /// The opposite rows that are one street. Two that are both one-way must share their way or geometry.
    fn pair_listed(
        &self,
        is_two_way: &dyn Fn(Edge) -> bool,
        are_streets: bool,
        is_arc_list: bool,
        control: &Control,
    ) -> Result<Vec<Edge>> {
        let shared = self.pair_by_attributes(&|arc| are_streets || !is_two_way(arc), control)?;
        let mut pairing = shared.map_or_else(|| Pairing::new(self.labels.len(), &self.ends, control), Ok)?;
        let both = |arc: Edge| is_two_way(arc).then_some(0);
        let only_one = |arc: Edge| Some(u64::from(is_two_way(arc) ^ (self.ends[arc][0] > self.ends[arc][1])));
        pairing.pass(both, Some(&self.lengths), are_streets)?;
        pairing.pass(only_one, Some(&self.lengths), false)?;
        // Two-way rows of different lengths are two streets, unless every street is listed from both ends.
        let by_length = pairing.twins.clone();
        pairing.pass(both, None, false)?;
        if is_arc_list {
            pairing.pass(only_one, None, false)?;
        }
        let is_settled =
            |arc: Edge| !is_two_way(arc) || pairing.twins[arc] != Edge::NONE || self.ends[arc][0] == self.ends[arc][1];
        let lists_both = is_arc_list || (are_streets && Edge::range(by_length.len()).all(is_settled));
        Ok(if lists_both { pairing.twins } else { by_length })
    }

    /// Pairs off the arcs that share a geometry, an id or a way. `None` if there are no such attributes.
    ///
    /// The two halves of a ring road also share their way, so only arcs that `may_differ` pair off at any length.
    fn pair_by_attributes<'a>(
        &'a self,
        may_differ: &dyn Fn(Edge) -> bool,
        control: &'a Control,
    ) -> Result<Option<Pairing<'a>>> {
        let fields = self.attributes.named(&[&GEOMETRY_NAMES[..], &ID_NAMES, &WAY_NAMES].concat());
        let mut pairing =
            (!fields.is_empty()).then(|| Pairing::new(self.labels.len(), &self.ends, control)).transpose()?;
        for field in fields {
            let Some(pairing) = &mut pairing else { break };
            let prints: Vec<_> = self.attributes.fields[field].cells.texts().map(|cell| fingerprint(&cell)).collect();
            pairing.pass(|arc| prints[arc], Some(&self.lengths), false)?;
            pairing.pass(|arc| prints[arc].filter(|_| may_differ(arc)), None, false)?;
        }
        Ok(pairing)
    }

    /// Keeps the first arc of every pair, at the greater of their lengths.
    pub(super) fn merge(&mut self, twins: &[Edge]) {
        if twins.iter().all(|&twin| twin == Edge::NONE) {
            return;
        }
        let kept = || Edge::range(twins.len()).filter(|&arc| arc < twins[arc]);
        let other = |arc: Edge| if twins[arc] == Edge::NONE { arc } else { twins[arc] };
        let longer = |arc: Edge| self.lengths[other(arc)].max(self.lengths[arc]);
        (self.ends, self.lengths) = kept().map(|arc| (self.ends[arc], longer(arc))).unzip();
        self.links.rows = kept().map(|arc| arc.0).collect();
        if !self.attributes.fields.is_empty() || self.keys.is_some() {
            self.links.merged_rows = kept().map(|arc| other(arc).0).collect();
        }
    }

    /// Gives each two-way row without a twin its second arc. They come last, so that the rows keep their edge ids.
    fn add_opposites(&mut self, mut twins: Vec<Edge>, is_two_way: impl Fn(Edge) -> bool, back: Option<Vec<f64>>) {
        self.links.rows = (0..twins.len() as u32).collect();
        for arc in Edge::range(twins.len()).filter(|&arc| is_two_way(arc)) {
            let [tail, head] = self.ends[arc];
            if tail != head && twins[arc] == Edge::NONE {
                twins[arc] = Edge::new(twins.len());
                twins.push(arc);
                self.ends.push([head, tail]);
                self.lengths.push(back.as_ref().unwrap_or(&self.lengths)[arc]);
                self.links.rows.push(arc.0);
            }
        }
        self.links.twins = twins;
    }
}
