//! The intact graph: its ST-diameter, and the rows that hold its long pairs.

use crate::dso::Contraction;
use crate::graph::{Direction, EdgeMask, Length};
use crate::oracle::kernel::Kernel;
use crate::search::{Bounding, Dijkstra, Goal, Instance, Row, Rows, Unreachable};
use crate::{Control, Result, Vertex};

/// The first threshold lies this share below the diameter, and each further one half as far again.
const FIRST_GAP: f64 = 0.002;
const MOST_CENTRES: usize = 32;

pub(super) struct Survey<W> {
    pub rows: Rows<W>,
    pub intact: W,
    /// A source and a target that are `intact` apart. With [`Unreachable::Skip`] there may be none.
    pub farthest: Option<[Vertex; 2]>,
    /// The steps that bounding from scratch took.
    pub recompute_cost: usize,
}

struct Surveyor<'a, W: Length> {
    kernel: &'a Kernel<W>,
    intact: EdgeMask,
    bounding: Bounding<W>,
    rows: Rows<W>,
    most_rows: usize,
}

impl<W: Length> Survey<W> {
    /// Also returns a threshold: every pair that is farther apart has a row at one end. `None` if every pair has.
    pub fn new(
        kernel: &Kernel<W>,
        hierarchy: Option<&Contraction<W>>,
        unreachable: Unreachable,
        most_rows: usize,
        control: &Control,
    ) -> Result<(Self, Option<W>)> {
        let (network, terminals) = (&kernel.network, &kernel.terminals);
        let (nothing, mut bounding) = (EdgeMask::new(network.n_edges()), Bounding::new(network));
        let (instance, mut goal) =
            (Instance { network, terminals, failed: &nothing, rows: None }, Goal::exact(unreachable));
        control.report("measuring the diameter", 0, 0)?;
        bounding.start(instance, &[]);
        let recompute_cost = bounding.finish(instance, &mut goal, control)?;
        let (intact, farthest) = (goal.best(), goal.pair());
        let mut surveyor = Surveyor { kernel, intact: nothing, bounding, rows: Rows::new(network), most_rows };
        surveyor.record(&mut Goal::exact(unreachable), true, control)?;

        let mut threshold = Some(intact);
        let smaller = terminals.smaller_side();
        let direction = Direction::BOTH[smaller];
        let mut missing = terminals.side(smaller).members().to_vec();
        missing.retain(|&root| surveyor.rows.find(root, direction).is_none());
        if !intact.is_finite() {
            // Only failed vertices can change this answer, and bounding handles those.
        } else if surveyor.rows.all().len() + missing.len() <= most_rows {
            surveyor.add_rows(&missing, direction, hierarchy, control)?;
            threshold = None;
        } else {
            let gaps = std::iter::successors(Some(FIRST_GAP), |gap| Some(gap * 1.5).filter(|&gap| gap < 1.0));
            let mut lower: Vec<W> =
                gaps.map(|gap| W::from_units((intact.units() as f64 * (1.0 - gap)) as u128)).collect();
            lower.dedup();
            for lower in lower.into_iter().filter(|&lower| lower < intact) {
                if !surveyor.record(&mut Goal::all_above(unreachable, lower), false, control)? {
                    break;
                }
                threshold = Some(lower);
            }
        }
        Ok((Self { rows: surveyor.rows, intact, farthest, recompute_cost }, threshold))
    }
}

impl<W: Length> Surveyor<'_, W> {
    /// Runs the bounding while there is room for the rows that it computes, and returns whether it came to an end. If
    /// not, the rows are dropped unless it `keeps_part`.
    fn record(&mut self, goal: &mut Goal<W>, keeps_part: bool, control: &Control) -> Result<bool> {
        let Self { kernel, bounding, most_rows, .. } = self;
        let instance = Instance {
            network: &kernel.network,
            terminals: &kernel.terminals,
            failed: &self.intact,
            rows: Some(&self.rows),
        };
        bounding.start(instance, &[]);
        self.rows.all().iter().for_each(|row| bounding.retire(row.root, row.direction));
        let (room, mut kept) = (most_rows.saturating_sub(self.rows.all().len()), Vec::new());
        while !bounding.is_done(goal) && kept.len() <= room {
            bounding.recorded = Some(Vec::new());
            bounding.step(instance, goal, control)?;
            kept.extend(bounding.recorded.take().into_iter().flatten());
            control.report("finding the farthest pairs", (self.rows.all().len() + kept.len()) as u64, 0)?;
        }
        let is_complete = kept.len() <= room;
        if is_complete || keeps_part {
            kept.into_iter().take(room).for_each(|row| self.rows.insert(row));
            self.rank_centres();
        }
        Ok(is_complete)
    }

    /// Adds the last run's centres, and puts first those through which the longest route is shortest.
    fn rank_centres(&mut self) {
        let radius = |centre: Vertex| {
            let [from, to] = Direction::BOTH.map(|direction| {
                let distances = &self.rows.find(centre, direction)?.distances;
                let ends =
                    self.kernel.terminals.side(direction.opposite().side()).members().iter().map(|&end| distances[end]);
                let (unreached, farthest) = ends.fold((0, W::ZERO), |(unreached, farthest), distance| {
                    if distance.is_finite() { (unreached, farthest.max(distance)) } else { (unreached + 1, farthest) }
                });
                Some((unreached, farthest))
            });
            Some((from?.0 + to?.0, from?.1 + to?.1, centre))
        };
        let centres = self.rows.centres.iter().chain(self.bounding.centre_roots());
        let mut ranked: Vec<(usize, W, Vertex)> = centres.filter_map(|&centre| radius(centre)).collect();
        ranked.sort_unstable();
        ranked.dedup();
        self.rows.centres = ranked.into_iter().take(MOST_CENTRES).map(|(.., centre)| centre).collect();
    }

    fn add_rows(
        &mut self,
        roots: &[Vertex],
        direction: Direction,
        hierarchy: Option<&Contraction<W>>,
        control: &Control,
    ) -> Result<()> {
        let (network, intact) = (&self.kernel.network, &self.intact);
        let rows = control.map(
            "measuring distances",
            roots.len(),
            || Dijkstra::new(network),
            |search, index, control| {
                let root = roots[index];
                let distances = match hierarchy {
                    Some(hierarchy) => hierarchy.row(network, root, direction, control)?,
                    None => search
                        .run(network.adjacency(direction), root, intact, control)
                        .map(|_| search.distances().to_vec())?,
                };
                Ok(Row { root, direction, distances })
            },
        )?;
        rows.into_iter().for_each(|row| self.rows.insert(row));
        Ok(())
    }
}
