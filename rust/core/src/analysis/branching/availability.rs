//! Each demand's chance of being lost or late, between two proven ends.
//!
//! `weigher` finds the ends of one demand. This file shares the threads and the time among all, and adds up the blame.

use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::problem::Problem;
use super::weigher::{CERTAIN, Ending, Setting, Weigher};
use crate::analysis::{Candidates, until, with_progress};
use crate::graph::Length;
use crate::oracle::Oracle;
use crate::oracle::demands::DemandOracle;
use crate::run::bytes_of;
use crate::{Control, Error, Result, with_network};

/// Under a deadline, each pass gives every demand so many times the steps of the last.
const STEPS_PER_PASS: u64 = 8;
const FIRST_PASS_STEPS: u64 = 1 << 12;
const DEMANDS_PER_PIECE: u64 = 16;

#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The upper end may exceed the lower one by this share of it.
    pub tolerance: f64,
    pub deadline: Option<Instant>,
}

/// What is known about one demand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Downtime {
    pub low: f64,
    pub high: f64,
    /// Whether the ends are as close as they should be.
    pub is_tight: bool,
    /// The candidate that has failed in most of `low`.
    pub cause: Option<u32>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Availability {
    /// By demand. One that has no route when intact is always down.
    pub demands: Vec<Downtime>,
    /// By candidate, the volume that is expected to be down in the branches where it has failed.
    pub blame: Vec<f64>,
    /// If the work was given up, a demand that would take too long, or too much memory.
    pub hopeless: Option<usize>,
}

impl Availability {
    /// Candidate `i` fails with `probabilities[i]`, independently of the others.
    pub fn new(
        oracle: &Arc<DemandOracle>,
        candidates: Candidates,
        probabilities: &[f64],
        effort: Effort,
        control: &Control,
    ) -> Result<Self> {
        candidates.check_probabilities(probabilities)?;
        if !(effort.tolerance >= 0.0 && effort.tolerance.is_finite()) {
            return Err(Error::Query(format!("tolerance must be a share of zero or more, not {}", effort.tolerance)));
        }
        let count = oracle.demands().pairs.len();
        control.require_memory(bytes_of::<[Downtime; 3]>(count), "the availability of each demand", "give fewer")?;
        with_network!(oracle.graph(), network => {
            let problem = Problem::new(&**oracle, network, candidates, control)?;
            let setting = Setting::new(&problem, probabilities, effort.tolerance, control);
            Study::new(oracle, probabilities, setting).run(effort.deadline, control)
        })
    }
}

struct Study<'a, W> {
    oracle: &'a DemandOracle,
    probabilities: &'a [f64],
    setting: Setting<'a, W>,
    total_volume: f64,
    findings: Mutex<Findings>,
}

struct Findings {
    demands: Vec<Downtime>,
    /// By kind.
    blame: Vec<Blame>,
    /// Whether a demand has run out of steps in this pass.
    is_cut_short: bool,
    hopeless: Option<usize>,
}

/// In units of the total volume over `CERTAIN`.
#[derive(Clone, Copy, Default)]
struct Blame {
    tight: u128,
    /// From the other demands, in this pass. The next one weighs those anew.
    loose: u128,
    /// The sum of both after the last whole pass.
    last_pass: u128,
}

impl Blame {
    /// A deadline may end a pass before it has seen every demand. Neither sum has a demand twice.
    fn total(self) -> u128 {
        self.last_pass.max(self.tight + self.loose)
    }
}

impl Findings {
    /// After a whole pass. Returns whether another is needed.
    fn end_pass(&mut self) -> bool {
        for blame in &mut self.blame {
            (blame.last_pass, blame.loose) = (blame.tight + blame.loose, 0);
        }
        std::mem::take(&mut self.is_cut_short)
    }
}

impl<'a, W: Length> Study<'a, W> {
    fn new(oracle: &'a DemandOracle, probabilities: &'a [f64], setting: Setting<'a, W>) -> Self {
        let (volumes, count) = (&oracle.demands().volumes, oracle.demands().pairs.len());
        let total_volume = if volumes.is_empty() { count as f64 } else { volumes.iter().sum() };
        let unknown = |intact: f64| Downtime {
            low: f64::from(intact.is_infinite()),
            high: 1.0,
            is_tight: intact.is_infinite(),
            cause: None,
        };
        let findings = Findings {
            demands: oracle.intact_distances().into_iter().map(unknown).collect(),
            blame: vec![Blame::default(); setting.chances.len()],
            is_cut_short: false,
            hopeless: None,
        };
        Self { oracle, probabilities, setting, total_volume, findings: Mutex::new(findings) }
    }

    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn run(self, deadline: Option<Instant>, control: &Control) -> Result<Availability> {
        let mut steps = deadline.map(|_| FIRST_PASS_STEPS);
        loop {
            let is_whole = match until(deadline, control, |control| self.pass(steps, control)) {
                Err(Error::Resource(_)) if self.findings().hopeless.is_some() => false,
                outcome => outcome?.is_some(),
            };
            if !(is_whole && self.findings().end_pass()) {
                return Ok(self.finish());
            }
            steps = steps.map(|steps| steps.saturating_mul(STEPS_PER_PASS));
        }
    }

    /// Over the demands that are not tight yet. Without a limit on the `steps`, a hopeless demand is an error.
    fn pass(&self, steps: Option<u64>, control: &Control) -> Result<()> {
        let count = self.setting.problem.pairs.count();
        with_progress(self.oracle, "bounding", &(0..count), control, |control, done| {
            let pieces = (0..count as usize).step_by(DEMANDS_PER_PIECE as usize);
            let weigher = || Weigher::new(&self.setting);
            control.for_each("", pieces, weigher, |weigher, first, control| {
                for number in first as u64..count.min(first as u64 + DEMANDS_PER_PIECE) {
                    self.weigh(weigher, number, steps, control)?;
                    done.fetch_add(1, Ordering::Relaxed);
                }
                Ok(())
            })
        })
    }

    /// Records what so many `steps` show about the pair with this number, unless it is tight already.
    fn weigh(&self, weigher: &mut Weigher<W>, number: u64, steps: Option<u64>, control: &Control) -> Result<()> {
        let Problem { network, direction, pairs, .. } = self.setting.problem;
        let partner = weigher.brancher.row.select(network, *direction, pairs, number, control)?;
        let demand = partner.demand as usize;
        if self.findings().demands[demand].is_tight {
            return Ok(());
        }
        weigher.brancher.begin(partner.start);
        let ending = weigher.weigh(self.oracle.limits().get(demand).copied(), steps, control)?;
        let ([low, high], is_tight, cause) = (weigher.ends(), ending == Ending::Tight, self.main_cause(weigher));
        let volume = self.oracle.demands().volumes.get(demand).unwrap_or(&1.0);

        let mut findings = self.findings();
        findings.demands[demand] = Downtime { low, high, is_tight, cause };
        for (kind, mass) in weigher.blame() {
            let Blame { tight, loose, .. } = &mut findings.blame[kind as usize];
            *(if is_tight { tight } else { loose }) += (mass * volume / self.total_volume * CERTAIN) as u128;
        }
        findings.is_cut_short |= ending == Ending::OutOfSteps;
        if !is_tight && steps.is_none() {
            findings.hopeless = Some(demand);
        }
        // The error only stops the other threads.
        if findings.hopeless.is_some() { Err(Error::Resource(String::new())) } else { Ok(()) }
    }

    /// The likeliest candidate of the kind with the most blame. Of equals, the first.
    fn main_cause(&self, weigher: &Weigher<W>) -> Option<u32> {
        let (kind, _) = weigher.blame().rev().max_by(|(_, a), (_, b)| a.total_cmp(b))?;
        let members = self.setting.problem.kinds.members.get(kind as usize).iter().copied();
        members.rev().max_by(|&a, &b| self.probabilities[a as usize].total_cmp(&self.probabilities[b as usize]))
    }

    fn finish(self) -> Availability {
        let Findings { demands, blame, hopeless, .. } =
            self.findings.into_inner().unwrap_or_else(PoisonError::into_inner);
        let share = |(&kind, &probability): (&u32, &f64)| {
            let fails = self.setting.chances[kind as usize].fails;
            let volume = blame[kind as usize].total() as f64 / CERTAIN * self.total_volume;
            if fails > 0.0 { volume * probability / fails } else { 0.0 }
        };
        let blame = self.setting.problem.kinds.of_candidate.iter().zip(self.probabilities).map(share).collect();
        Availability { demands, blame, hopeless }
    }
}

#[cfg(test)]
#[test]
fn a_deadline_in_a_later_pass_blames_nothing_twice() -> Result<()> {
    use crate::oracle::demands::Demands;
    use crate::{Graph, Vertex};

    let clique = (0..5).flat_map(|v| (0..v).map(move |u| (u, v, 1.0)));
    let (graph, control) = (Graph::from_edges(5, clique, false)?, Control::new());
    let demands = Demands { pairs: vec![[Vertex(0), Vertex(4)]], ..Demands::default() };
    let (oracle, probabilities) = (DemandOracle::build(&graph, demands, &control)?, [0.3; 10]);
    let mut n_loose = 0;
    with_network!(graph, network => {
        let problem = Problem::new(&*oracle, network, Candidates::every_edge(&graph), &control)?;
        let study = || Study::new(&oracle, &probabilities, Setting::new(&problem, &probabilities, 0.0, &control));
        let unhurried = study().run(None, &control)?;
        for steps in (0..16).map(|power| 1 << power) {
            let study = study();
            study.pass(Some(steps), &control)?;
            let is_blamed = study.findings().demands[0].cause.is_some();
            n_loose += usize::from(study.findings().end_pass() && is_blamed);
            // The demand gets tight, but the time is over before this pass ends.
            study.pass(Some(u64::MAX), &control)?;
            assert_eq!(study.finish(), unhurried);
        }
    });
    assert!(n_loose > 0);
    Ok(())
}
