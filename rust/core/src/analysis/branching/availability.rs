//! Each demand's chance of being lost or late, between two proven ends.
//!
//! A node's *mass* is the chance of its decisions. A node without a path in time adds its mass to the lower end. Any other
//! is *open*, and adds to the upper end only its mass times the chance that every path of its family fails. The heaviest
//! open node gets one more path, until the ends are close enough.

use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use super::brancher::{Brancher, Decision, Extension, Node, Path, State};
use super::problem::Problem;
use crate::analysis::{Candidates, until, with_progress};
use crate::graph::Length;
use crate::oracle::Oracle;
use crate::oracle::demands::DemandOracle;
use crate::run::bytes_of;
use crate::{Control, Error, Result, with_network};

/// Ends that are this close are close enough, whatever the tolerance.
const CLOSE_ENOUGH: f64 = 1e-12;
/// Chances are added up as whole multiples of its inverse, so that no small one is lost beside a large one.
const CERTAIN: f64 = (1u128 << 120) as f64;
/// The steps on one demand before its pace is first judged, and the most that it may be expected to take.
const TRIAL_STEPS: u64 = 1 << 24;
const MOST_STEPS: f64 = (1u64 << 36) as f64;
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
    /// The candidate that has failed in most of `low`, or `u32::MAX`.
    pub cause: u32,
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

/// The chance that a kind fails and that it does not. Neither is 1 less the other, which would lose a small one.
#[derive(Clone, Copy)]
struct Chance {
    fails: f64,
    holds: f64,
}

impl Chance {
    const NEVER: Self = Self { fails: 0.0, holds: 1.0 };

    /// That either of two independent ones fails.
    #[inline]
    fn or(self, other: Self) -> Self {
        Self { fails: self.fails + self.holds * other.fails, holds: self.holds * other.holds }
    }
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
            Study::new(oracle, &problem, probabilities, effort, control).run(control)
        })
    }
}

struct Study<'a, W> {
    oracle: &'a DemandOracle,
    problem: &'a Problem<W>,
    probabilities: &'a [f64],
    /// By kind.
    chances: Vec<Chance>,
    effort: Effort,
    /// How far rounding can move a product of chances, as a share of it.
    rounding: f64,
    /// What one thread's nodes may take.
    most_bytes: u64,
    total_volume: f64,
}

struct Findings {
    demands: Vec<Downtime>,
    /// By kind, in units of the total volume over `CERTAIN`.
    blame: Vec<u128>,
    hopeless: Option<usize>,
}

impl<'a, W: Length> Study<'a, W> {
    fn new(
        oracle: &'a DemandOracle,
        problem: &'a Problem<W>,
        probabilities: &'a [f64],
        effort: Effort,
        control: &Control,
    ) -> Self {
        let chance = |&candidate: &u32| Chance {
            fails: probabilities[candidate as usize],
            holds: 1.0 - probabilities[candidate as usize],
        };
        let chances =
            problem.kinds.members.iter().map(|members| members.iter().map(chance).fold(Chance::NEVER, Chance::or));
        let (volumes, count) = (&oracle.demands().volumes, oracle.demands().pairs.len());
        Self {
            oracle,
            problem,
            probabilities,
            chances: chances.collect(),
            effort,
            // No candidate is in a product twice, and each is rounded a few times on its way there.
            rounding: 8.0 * (probabilities.len() + 4) as f64 * f64::EPSILON,
            // Arrays double as they grow. Nodes are numbered in 32 bits.
            most_bytes: (control.memory_limit() / (4 * control.threads() as u64)).min(1 << 32),
            total_volume: if volumes.is_empty() { count as f64 } else { volumes.iter().sum() },
        }
    }

    fn run(&self, control: &Control) -> Result<Availability> {
        let unknown = |intact: f64| Downtime {
            low: f64::from(intact.is_infinite()),
            high: 1.0,
            is_tight: intact.is_infinite(),
            cause: u32::MAX,
        };
        let demands = self.oracle.intact_distances().into_iter().map(unknown).collect();
        let findings = Mutex::new(Findings { demands, blame: vec![0; self.chances.len()], hopeless: None });
        let lock = || findings.lock().unwrap_or_else(PoisonError::into_inner);
        let mut steps = self.effort.deadline.map(|_| FIRST_PASS_STEPS);
        // Blame is added once for each demand, so that of loose intervals comes from the last whole pass.
        let mut loose_blame = Vec::new();
        loop {
            let (pass_blame, n_cut_short) = (Mutex::new(vec![0; self.chances.len()]), AtomicU64::new(0));
            let pass = |control: &Control| self.pass(steps, &findings, &pass_blame, &n_cut_short, control);
            match until(self.effort.deadline, control, pass) {
                Ok(Some(())) => loose_blame = pass_blame.into_inner().unwrap_or_else(PoisonError::into_inner),
                Ok(None) => break,
                Err(Error::Resource(_)) if lock().hopeless.is_some() => break,
                Err(other) => return Err(other),
            }
            if n_cut_short.into_inner() == 0 {
                break;
            }
            steps = steps.map(|steps| steps.saturating_mul(STEPS_PER_PASS));
        }
        let Findings { demands, mut blame, hopeless } = findings.into_inner().unwrap_or_else(PoisonError::into_inner);
        blame.iter_mut().zip(loose_blame).for_each(|(sum, loose)| *sum += loose);
        let share = |(&kind, &probability): (&u32, &f64)| {
            let (fails, volume) =
                (self.chances[kind as usize].fails, blame[kind as usize] as f64 / CERTAIN * self.total_volume);
            if fails > 0.0 { volume * probability / fails } else { 0.0 }
        };
        Ok(Availability {
            demands,
            blame: self.problem.kinds.of_candidate.iter().zip(self.probabilities).map(share).collect(),
            hopeless,
        })
    }

    /// Over the demands that are not tight yet. Without a limit on the `steps`, a hopeless demand is an error.
    fn pass(
        &self,
        steps: Option<u64>,
        findings: &Mutex<Findings>,
        loose_blame: &Mutex<Vec<u128>>,
        n_cut_short: &AtomicU64,
        control: &Control,
    ) -> Result<()> {
        let Problem { network, direction, pairs, kinds, .. } = self.problem;
        let lock = || findings.lock().unwrap_or_else(PoisonError::into_inner);
        with_progress(self.oracle, "bounding", &(0..pairs.count()), control, |control, done| {
            let pieces = (0..pairs.count() as usize).step_by(DEMANDS_PER_PIECE as usize);
            control.for_each(
                "",
                pieces,
                || Weigher::new(self),
                |weigher, first, control| {
                    for number in first as u64..pairs.count().min(first as u64 + DEMANDS_PER_PIECE) {
                        let partner = weigher.brancher.row.select(network, *direction, pairs, number, control)?;
                        let demand = partner.demand as usize;
                        if !lock().demands[demand].is_tight {
                            weigher.brancher.begin(partner.start);
                            let ending = weigher.weigh(demand, steps, control)?;
                            let (mut findings, volume) =
                                (lock(), self.oracle.demands().volumes.get(demand).unwrap_or(&1.0));
                            if ending != Ending::Tight && steps.is_none() {
                                findings.hopeless = Some(demand);
                            }
                            n_cut_short.fetch_add(u64::from(ending == Ending::OutOfSteps), Ordering::Relaxed);
                            let mut loose = loose_blame.lock().unwrap_or_else(PoisonError::into_inner);
                            let sums = if ending == Ending::Tight { &mut findings.blame } else { &mut *loose };
                            let blame = weigher.blame();
                            blame.iter().for_each(|&(kind, mass)| {
                                sums[kind as usize] += (mass * volume / self.total_volume * CERTAIN) as u128
                            });
                            let main = blame
                                .iter()
                                .rev()
                                .max_by(|a, b| a.1.total_cmp(&b.1))
                                .map(|&(kind, _)| kinds.members.get(kind as usize));
                            let likelier = |a: &&u32, b: &&u32| {
                                self.probabilities[**a as usize].total_cmp(&self.probabilities[**b as usize])
                            };
                            let cause = main
                                .and_then(|members| members.iter().rev().max_by(likelier))
                                .map_or(u32::MAX, |&cause| cause);
                            let [low, high] = weigher.ends();
                            findings.demands[demand] = Downtime { low, high, is_tight: ending == Ending::Tight, cause };
                            if findings.hopeless.is_some() {
                                return Err(Error::Resource(String::new()));
                            }
                        }
                        done.fetch_add(1, Ordering::Relaxed);
                    }
                    Ok(())
                },
            )
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Tight,
    OutOfSteps,
    Hopeless,
}

/// The heaviest comes first, and of equals the newest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Open {
    /// The bits of a chance, which sort as it does.
    weight: u64,
    node: Node,
    mass: u64,
}

/// One thread's work on one demand at a time.
struct Weigher<'a, W: Length> {
    study: &'a Study<'a, W>,
    brancher: Brancher<'a, W>,
    /// By kind. That of a leader has those of its followers in it.
    chances: Vec<Chance>,
    n_followers: usize,
    open: BinaryHeap<Open>,
    /// In units of 1 over `CERTAIN`, rounded down and up.
    down: u128,
    unsure: u128,
    /// By kind, the mass of the nodes that are down and have it failed; and the kinds that have any.
    masses: Vec<f64>,
    blamed: Vec<u32>,
    merged: Vec<u32>,
}

fn units_above(chance: f64) -> u128 {
    (chance * CERTAIN) as u128 + 1
}

impl<'a, W: Length> Weigher<'a, W> {
    fn new(study: &'a Study<'a, W>) -> Self {
        let (chances, masses) = (study.chances.clone(), vec![0.0; study.chances.len()]);
        let (open, blamed, merged) = Default::default();
        Self {
            study,
            brancher: Brancher::new(study.problem),
            chances,
            n_followers: 0,
            open,
            down: 0,
            unsure: 0,
            masses,
            blamed,
            merged,
        }
    }

    fn ends(&self) -> [f64; 2] {
        let [low, high] = [self.down, self.down + self.unsure].map(|units| units as f64 / CERTAIN);
        if self.down == CERTAIN as u128 && self.blamed.is_empty() {
            [1.0; 2]
        } else {
            [low * (1.0 - self.study.rounding), (high * (1.0 + self.study.rounding)).min(1.0)]
        }
    }

    fn weigh(&mut self, demand: usize, most_steps: Option<u64>, control: &Control) -> Result<Ending> {
        let Study { oracle, problem, effort, chances, most_bytes, .. } = self.study;
        self.merged.drain(..).for_each(|leader| self.chances[leader as usize] = chances[leader as usize]);
        self.blamed.drain(..).for_each(|kind| self.masses[kind as usize] = 0.0);
        self.open.clear();
        (self.n_followers, self.down, self.unsure) = (0, 0, 0);
        self.push(Node::ROOT, 1.0, 1.0);
        let limit = oracle
            .limits()
            .get(demand)
            .map_or(W::INFINITE, |&limit| W::from_units(problem.scale.least_above(limit) - 1));
        let (first_step, mut next_check, mut last_excess) = (self.brancher.steps(), TRIAL_STEPS / 4, f64::INFINITY);
        loop {
            let ([low, high], steps) = (self.ends(), self.brancher.steps() - first_step);
            let excess = (high - low) / CLOSE_ENOUGH.max(effort.tolerance * low);
            if excess <= 1.0 || self.open.is_empty() {
                return Ok(Ending::Tight);
            }
            if (self.brancher.nbytes() + size_of::<Open>() * self.open.len()) as u64 > *most_bytes {
                return Ok(Ending::Hopeless);
            }
            if most_steps.is_some_and(|most| steps > most) {
                return Ok(Ending::OutOfSteps);
            }
            if most_steps.is_none() && steps >= next_check {
                // The gap falls about as a power of the steps, and was `last_excess` after a quarter of them.
                let power = (last_excess / excess).log(4.0);
                if steps as f64 * excess.powf(1.0 / power.max(0.0)) > MOST_STEPS {
                    return Ok(Ending::Hopeless);
                }
                (next_check, last_excess) = (4 * steps, excess);
            }
            self.expand(limit, control)?;
        }
    }

    fn push(&mut self, node: Node, mass: f64, all_fail: f64) {
        if all_fail > 0.0 && mass > 0.0 {
            let weight = (mass * all_fail).max(f64::MIN_POSITIVE);
            self.open.push(Open { weight: weight.to_bits(), node, mass: mass.to_bits() });
            self.unsure += units_above(weight);
        }
    }

    /// The chance that one of the kinds on `path` fails, of those that are counted.
    fn fails(&self, path: Path, is_counted: impl Fn(u32) -> bool) -> f64 {
        let counted = self.brancher.kinds(path).iter().filter(|&&kind| is_counted(kind));
        counted.fold(Chance::NEVER, |chance, &kind| chance.or(self.chances[kind as usize])).fails
    }

    fn expand(&mut self, limit: W, control: &Control) -> Result<()> {
        let Some(Open { weight, mut node, mass }) = self.open.pop() else { return Ok(()) };
        let mut mass = f64::from_bits(mass);
        self.unsure -= units_above(f64::from_bits(weight));
        let path = match self.brancher.extend(node, [limit; 2], control)? {
            Extension::Path { path, .. } => path,
            Extension::Safe => return Ok(()),
            Extension::None => {
                // Rounding it down must not lower the upper end.
                (self.down, self.unsure) = (self.down + (mass * CERTAIN) as u128, self.unsure + 1);
                for kind in self.brancher.failed(node) {
                    self.blamed.extend((self.masses[kind as usize] == 0.0).then_some(kind));
                    self.masses[kind as usize] += mass;
                }
                return Ok(());
            }
        };
        for &(follower, leader) in &self.brancher.followers[self.n_followers..] {
            self.chances[leader as usize] = self.chances[leader as usize].or(self.chances[follower as usize]);
            self.merged.push(leader);
        }
        self.n_followers = self.brancher.followers.len();

        let brancher = &self.brancher;
        let conflicts: Vec<u32> = brancher.conflicts(path).collect();
        let is_taken = |kind| matches!(brancher.state(kind), State::Taken(_));
        let before: Vec<f64> = brancher.family.iter().map(|&old| self.fails(old, is_taken)).collect();
        let after =
            brancher.family.iter().map(|&old| self.fails(old, |kind| is_taken(kind) && !conflicts.contains(&kind)));
        let all_fail = after.fold(self.fails(path, |kind| brancher.state(kind) == State::Free), product);
        for kind in conflicts {
            let (Chance { fails, holds }, hit) = (self.chances[kind as usize], self.brancher.state(kind));
            let others = before.iter().zip(0..).filter(|&(_, position)| State::Taken(position) != hit);
            let child = self.brancher.decide(node, Decision::Failed(kind));
            self.push(child, product(mass, fails), others.map(|(&fails, _)| fails).fold(1.0, product));
            (node, mass) = (self.brancher.decide(node, Decision::Kept(kind)), product(mass, holds));
        }
        let rest = self.brancher.decide(node, Decision::Path(path));
        self.push(rest, mass, all_fail);
        Ok(())
    }

    /// Masses by kind, with those of links in series split among them.
    fn blame(&self) -> Vec<(u32, f64)> {
        let share = |kind: u32, leader: u32| {
            (
                kind,
                self.masses[leader as usize] * self.study.chances[kind as usize].fails
                    / self.chances[leader as usize].fails,
            )
        };
        let followers = self.brancher.followers[..self.n_followers]
            .iter()
            .filter(|&&(_, leader)| self.masses[leader as usize] > 0.0);
        self.blamed
            .iter()
            .map(|&kind| share(kind, kind))
            .chain(followers.map(|&(kind, leader)| share(kind, leader)))
            .collect()
    }
}

/// It is zero only if a factor is.
fn product(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { (a * b).max(f64::MIN_POSITIVE) }
}
