//! One demand's chance of being lost or late.
//!
//! A node's *mass* is the chance of its decisions. A node without a path in time adds its mass to the lower end. Any other
//! is *open*, and adds to the upper end only its mass times the chance that every path of its family fails. The heaviest
//! open node gets one more path, until the ends are close enough.

use std::collections::BinaryHeap;

use super::brancher::{Brancher, Decision, Extension, Follower, Node, Path, State};
use super::problem::Problem;
use crate::graph::Length;
use crate::{Control, Result};

/// Ends that are this close are close enough, whatever the tolerance.
const CLOSE_ENOUGH: f64 = 1e-12;
/// Chances are added up as whole multiples of its inverse, so that no small one is lost beside a large one.
pub const CERTAIN: f64 = (1u128 << 120) as f64;
/// The steps on one demand before its pace is first judged, and the most that it may be expected to take.
const TRIAL_STEPS: u64 = 1 << 24;
const MOST_STEPS: f64 = (1u64 << 36) as f64;
/// The pace is judged again whenever the steps have grown so many times.
const GROWTH_PER_CHECK: u64 = 4;

/// The chance that a kind fails and that it does not. Neither is 1 less the other, which would lose a small one.
#[derive(Clone, Copy)]
pub struct Chance {
    pub fails: f64,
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

/// What holds for all demands.
pub struct Setting<'a, W> {
    pub problem: &'a Problem<W>,
    /// By kind.
    pub chances: Vec<Chance>,
    tolerance: f64,
    /// How far rounding can move a product of chances, as a share of it.
    rounding: f64,
    /// What one thread's nodes may take.
    most_bytes: u64,
}

impl<'a, W> Setting<'a, W> {
    pub fn new(problem: &'a Problem<W>, probabilities: &[f64], tolerance: f64, control: &Control) -> Self {
        let chance = |&candidate: &u32| Chance {
            fails: probabilities[candidate as usize],
            holds: 1.0 - probabilities[candidate as usize],
        };
        let chances =
            problem.kinds.members.iter().map(|members| members.iter().map(chance).fold(Chance::NEVER, Chance::or));
        Self {
            problem,
            chances: chances.collect(),
            tolerance,
            // No candidate is in a product twice, and each is rounded a few times on its way there.
            rounding: 8.0 * (probabilities.len() + 4) as f64 * f64::EPSILON,
            // Arrays double as they grow. Nodes are numbered in 32 bits.
            most_bytes: (control.memory_limit() / (4 * control.threads() as u64)).min(1 << 32),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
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
pub struct Weigher<'a, W: Length> {
    setting: &'a Setting<'a, W>,
    pub brancher: Brancher<'a, W>,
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
    pub fn new(setting: &'a Setting<'a, W>) -> Self {
        let (chances, masses) = (setting.chances.clone(), vec![0.0; setting.chances.len()]);
        let (open, blamed, merged) = Default::default();
        Self {
            setting,
            brancher: Brancher::new(setting.problem),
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

    /// The lower and the upper one, for the demand that was weighed last.
    pub fn ends(&self) -> [f64; 2] {
        let [low, high] = [self.down, self.down + self.unsure].map(|units| units as f64 / CERTAIN);
        if self.down == CERTAIN as u128 && self.blamed.is_empty() {
            [1.0; 2]
        } else {
            [low * (1.0 - self.setting.rounding), (high * (1.0 + self.setting.rounding)).min(1.0)]
        }
    }

    /// For the pair that the brancher has begun, which is in time up to `limit`.
    pub fn weigh(&mut self, limit: Option<f64>, most_steps: Option<u64>, control: &Control) -> Result<Ending> {
        let Setting { problem, tolerance, chances, most_bytes, .. } = self.setting;
        self.merged.drain(..).for_each(|leader| self.chances[leader as usize] = chances[leader as usize]);
        self.blamed.drain(..).for_each(|kind| self.masses[kind as usize] = 0.0);
        self.open.clear();
        (self.n_followers, self.down, self.unsure) = (0, 0, 0);
        self.push(Node::ROOT, 1.0, 1.0);
        let limit = limit.map_or(W::INFINITE, |limit| W::from_units(problem.scale.least_above(limit) - 1));
        let first_step = self.brancher.steps();
        let (mut next_check, mut last_excess) = (TRIAL_STEPS / GROWTH_PER_CHECK, f64::INFINITY);
        loop {
            let ([low, high], steps) = (self.ends(), self.brancher.steps() - first_step);
            let excess = (high - low) / CLOSE_ENOUGH.max(tolerance * low);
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
                // The gap falls about as a power of the steps, and was `last_excess` at the check before.
                let power = (last_excess / excess).log(GROWTH_PER_CHECK as f64);
                if steps as f64 * excess.powf(1.0 / power.max(0.0)) > MOST_STEPS {
                    return Ok(Ending::Hopeless);
                }
                (next_check, last_excess) = (GROWTH_PER_CHECK * steps, excess);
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
        for &Follower { kind, leader } in &self.brancher.followers[self.n_followers..] {
            self.chances[leader as usize] = self.chances[leader as usize].or(self.chances[kind as usize]);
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

    /// Each kind that is to blame, with its mass. That of links in series is split among them.
    pub fn blame(&self) -> impl DoubleEndedIterator<Item = (u32, f64)> {
        let leaders = self.blamed.iter().map(|&kind| Follower { kind, leader: kind });
        let followers = self.brancher.followers[..self.n_followers].iter().copied();
        let followers = followers.filter(|follower| self.masses[follower.leader as usize] > 0.0);
        leaders.chain(followers).map(|Follower { kind, leader }| {
            let (own, series) = (self.setting.chances[kind as usize], self.chances[leader as usize]);
            (kind, self.masses[leader as usize] * own.fails / series.fails)
        })
    }
}

/// It is zero only if a factor is.
fn product(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { (a * b).max(f64::MIN_POSITIVE) }
}
