//! The worst k failures over all pairs, and the smallest cut.
//!
//! Pairs are numbered, and any range of them can be searched anywhere. Of equally bad pairs the first one counts, and its
//! failures are found again by a search that depends on nothing else, so the result is the same however work is split.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use super::brancher::{Decision, Extension, Node};
use super::problem::Problem;
use super::prover::{Found, Goal, Prover, Question, Share, widened};
use super::shortcuts::{Helpers, Shortcuts};
use crate::analysis::{Candidates, combinations, until};
use crate::graph::Length;
use crate::oracle::Oracle;
use crate::{Control, Error, Result, Vertex, with_network};

const PIECES_PER_THREAD: u64 = 16;
/// Where the pairs are too few, each is split into shares until a thread gets about so many.
const SHARES_PER_THREAD: u64 = 4;
/// Deeper searches would need more stack than a thread has.
const MOST_FAILURES: usize = 500;
/// Up to so many pairs, a bit for each remembers that it is settled.
const MOST_REMEMBERED: u64 = 1 << 27;

/// Orders attacks: the longer distance wins, and of equals the pair with the lower number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rank<W = u128> {
    /// In the graph's units.
    pub distance: W,
    pub number: u64,
}

impl Rank {
    pub fn beats(self, other: Self) -> bool {
        threshold_of(Some(other), self.number) < Some(self.distance)
    }

    fn narrowed<W: Length>(self) -> Rank<W> {
        Rank { distance: W::from_units(self.distance), number: self.number }
    }
}

/// Pair `number` beats `rank` only above this. `None` if it does at any distance.
fn threshold_of<W: Length>(rank: Option<Rank<W>>, number: u64) -> Option<W> {
    let Rank { distance: best, number: first } = rank?;
    if number >= first { Some(best) } else { (best > W::ZERO).then(|| best - W::from_units(1)) }
}

/// The worst attack that is known.
#[derive(Clone, Debug, PartialEq)]
pub struct Best {
    pub value: f64,
    pub rank: Rank,
    /// `NONE` stands for the nearest facility.
    pub pair: [Vertex; 2],
    /// Rising. None of them is needless.
    pub candidates: Vec<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Round {
    /// The `rank` of an attack that is known already.
    pub floor: Option<Rank>,
    /// Attacks within this share of the best are not looked for.
    pub tolerance: f64,
    /// Takes only the farthest pair of each of the first roots, for a good floor.
    pub is_scouting: bool,
    pub deadline: Option<Instant>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// If it beats the floor.
    pub best: Option<Best>,
    /// No pair of the range is worse than this or the best. `None` if time ran out.
    pub upper: Option<f64>,
}

pub struct Attack(Box<dyn AnyAttack>);

trait AnyAttack: Send + Sync {
    fn count(&self) -> u64;
    fn run(&self, range: Range<u64>, round: Round, control: &Control) -> Result<Outcome>;
    fn settle(&self, rank: Rank, control: &Control) -> Result<Best>;
    fn cut(&self, control: &Control) -> Result<Option<Vec<u32>>>;
}

impl Attack {
    /// `oracle` gives the graph and the pairs: its demands if it has any, else all its sources and targets.
    pub fn new(oracle: &dyn Oracle, candidates: Candidates, k: usize, control: &Control) -> Result<Self> {
        Self::with_shortcuts(oracle, candidates, k, false, control)
    }

    pub(super) fn with_shortcuts(
        oracle: &dyn Oracle,
        candidates: Candidates,
        k: usize,
        is_forced: bool,
        control: &Control,
    ) -> Result<Self> {
        let k = k.min(candidates.len());
        if k > MOST_FAILURES {
            return Err(Error::Query(format!("k must be at most {MOST_FAILURES}, not {k}")));
        }
        with_network!(oracle.graph(), network => {
            let problem = Problem::new(oracle, network, candidates, control)?;
            let shortcuts = Shortcuts::new(&problem, k, is_forced, control)?;
            let words = Some(problem.pairs.count().div_ceil(64)).filter(|&words| 64 * words <= MOST_REMEMBERED && control.fits(32 * words));
            let settled = (0..words.unwrap_or(0)).map(|_| AtomicU64::new(0)).collect();
            Ok(Self(Box::new(Attacker { problem, k, shortcuts, settled })))
        })
    }

    /// The number of pairs.
    pub fn count(&self) -> u64 {
        self.0.count()
    }

    /// Later calls skip the pairs that are shown not to beat this floor, so theirs must be no lower.
    pub fn run(&self, range: Range<u64>, round: Round, control: &Control) -> Result<Outcome> {
        combinations::check_range(&range, self.count())?;
        self.0.run(range, round, control)
    }

    /// Once `rank` is proven to be the worst, the attack that every run reports for it.
    pub fn settle(&self, rank: Rank, control: &Control) -> Result<Best> {
        combinations::check_range(&(rank.number..rank.number.saturating_add(1)), self.count())?;
        self.0.settle(rank, control)
    }

    /// A smallest set of at most k candidates that leaves a pair without a path, rising.
    pub fn cut(&self, control: &Control) -> Result<Option<Vec<u32>>> {
        self.0.cut(control)
    }
}

struct Attacker<W> {
    problem: Problem<W>,
    k: usize,
    shortcuts: Option<Shortcuts<W>>,
    settled: Vec<AtomicU64>,
}

/// What the threads of one run know.
struct Standing<W> {
    rank: Option<Rank<W>>,
    /// `None` while the floor stands.
    kinds: Option<Vec<u32>>,
    upper: W,
}

impl<W: Length> Standing<W> {
    fn offer(&mut self, number: u64, Found { distance, kinds }: &Found<W>) {
        if threshold_of(self.rank, number) < Some(*distance) {
            (self.rank, self.kinds) = (Some(Rank { distance: *distance, number }), Some(kinds.clone()));
        }
    }
}

impl<W: Length> Attacker<W> {
    fn select(&self, prover: &mut Prover<W>, number: u64, control: &Control) -> Result<Vertex> {
        let Problem { network, direction, pairs, .. } = &self.problem;
        Ok(prover.brancher.row.select(network, *direction, pairs, number, control)?.start)
    }

    fn search(
        &self,
        numbers: &Range<u64>,
        round: Round,
        standing: &Mutex<Standing<W>>,
        control: &Control,
    ) -> Result<()> {
        let (total, threads) = (numbers.end - numbers.start, control.threads() as u64);
        let length = total.div_ceil(PIECES_PER_THREAD * threads).max(1);
        let n_shares = if threads > 1 && self.k > 1 { (SHARES_PER_THREAD * threads / total.max(1)).max(1) } else { 1 };
        let lock = || standing.lock().unwrap_or_else(PoisonError::into_inner);
        let floor = round.floor.map(Rank::narrowed);
        let scratch = || (Prover::new(&self.problem), self.shortcuts.as_ref().map(|_| Helpers::new(&self.problem)));
        let pieces = 0..(total.div_ceil(length) * n_shares) as usize;
        control.for_each("", pieces, scratch, |(prover, helpers), piece, control| {
            let first = numbers.start + piece as u64 / n_shares * length;
            let share = Share { index: piece % n_shares as usize, count: n_shares as usize };
            for number in first..numbers.end.min(first + length) {
                let number = if round.is_scouting { self.problem.pairs.numbers(number as usize).start } else { number };
                let (word, bit) = (self.settled.get(number as usize / 64), 1 << (number % 64));
                control.tick(16)?;
                if word.is_some_and(|word| word.load(Relaxed) & bit != 0) {
                    continue;
                }
                let start = self.select(prover, number, control)?;
                let (pair, intact) = ([start, prover.brancher.row.root], prover.brancher.row.distance(start));
                if !intact.is_finite() {
                    continue;
                }
                let relaxed = |rank| widened(threshold_of(rank, number).unwrap_or(W::ZERO), round.tolerance);
                let exchange = |found: Option<&Found<W>>| {
                    let mut standing = lock();
                    found.into_iter().for_each(|found| standing.offer(number, found));
                    relaxed(standing.rank)
                };
                let threshold = exchange(Some(&Found { distance: intact, kinds: Vec::new() }));
                let shortcuts = self.shortcuts.as_ref().zip(helpers.as_mut()).filter(|_| !round.is_scouting);
                let bound = shortcuts.map(|(shortcuts, helpers)| shortcuts.bound(helpers, pair, threshold, control));
                let threshold = if n_shares > 1 { relaxed(floor) } else { threshold };
                let goal = Goal::Worst(round.tolerance);
                let question = Question { start, k: self.k, goal, threshold, share, exchange: &exchange };
                let upper = match bound.transpose()?.flatten() {
                    Some(bound) => bound,
                    None => prover.prove(&question, control)?.upper,
                };
                let mut standing = lock();
                standing.upper = standing.upper.max(upper);
                if n_shares == 1 && Some(upper) <= threshold_of(floor, number) {
                    word.inspect(|word| _ = word.fetch_or(bit, Relaxed));
                }
            }
            Ok(())
        })
    }

    /// Without the needless ones of `kinds`. The prover has selected the pair.
    fn best(
        &self,
        prover: &mut Prover<W>,
        Rank { distance, number }: Rank<W>,
        mut kinds: Vec<u32>,
        control: &Control,
    ) -> Result<Best> {
        let (start, brancher) = (self.select(prover, number, control)?, &mut prover.brancher);
        for position in (0..kinds.len()).rev() {
            brancher.begin(start);
            let others = kinds.iter().filter(|&&kind| kind != kinds[position]);
            let node = others.fold(Node::ROOT, |node, &kind| brancher.decide(node, Decision::Failed(kind)));
            if matches!(brancher.extend(node, [W::INFINITE; 2], control)?, Extension::Path { length, .. } if length == distance)
            {
                kinds.remove(position);
            }
        }
        let Problem { scale, direction, shown, .. } = &self.problem;
        let (pair, candidates) =
            (direction.pair(shown[start], shown[brancher.row.root]), self.problem.candidates(&kinds));
        Ok(Best { value: scale.decode(distance), rank: Rank { distance: distance.units(), number }, pair, candidates })
    }

    /// A vertex that every cut separates from some terminal of the other side, so that only its pairs need a search.
    fn witnesses(&self) -> Option<[Vertex; 2]> {
        let Problem { pairs, has_vertices, is_symmetric, .. } = &self.problem;
        let starts = (!has_vertices && !pairs.are_demands()).then(|| pairs.partners(0))?;
        let is_start: foldhash::HashSet<Vertex> = starts.iter().map(|partner| partner.start).collect();
        let on_both_sides = pairs.roots.iter().find(|root| is_start.contains(root)).map(|&vertex| [vertex; 2]);
        on_both_sides.or(is_symmetric.then(|| [starts[0].start, pairs.roots[0]]))
    }
}

impl<W: Length> AnyAttack for Attacker<W> {
    fn count(&self) -> u64 {
        self.problem.pairs.count()
    }

    fn run(&self, range: Range<u64>, round: Round, control: &Control) -> Result<Outcome> {
        let n_roots = if round.is_scouting { self.problem.pairs.roots.len() as u64 } else { u64::MAX };
        let rank = round.floor.map(Rank::narrowed);
        let standing = Mutex::new(Standing { rank, kinds: None, upper: W::ZERO });
        let numbers = range.start.min(n_roots)..range.end.min(n_roots);
        let finished = until(round.deadline, control, |control| self.search(&numbers, round, &standing, control))?;
        let Standing { rank, kinds, upper } = standing.into_inner().unwrap_or_else(PoisonError::into_inner);
        let best =
            rank.zip(kinds).map(|(rank, kinds)| self.best(&mut Prover::new(&self.problem), rank, kinds, control));
        Ok(Outcome { best: best.transpose()?, upper: finished.map(|()| self.problem.scale.decode(upper)) })
    }

    fn settle(&self, rank: Rank, control: &Control) -> Result<Best> {
        let (rank @ Rank { distance, number }, prover) = (rank.narrowed::<W>(), &mut Prover::new(&self.problem));
        let start = self.select(prover, number, control)?;
        let question = Question::alone(start, self.k, Goal::Above, distance.minus(W::from_units(1)));
        let found = if distance == W::ZERO { None } else { prover.prove(&question, control)?.found };
        self.best(prover, rank, found.map_or(Vec::new(), |found| found.kinds), control)
    }

    fn cut(&self, control: &Control) -> Result<Option<Vec<u32>>> {
        let (Problem { network, direction, pairs, .. }, witnesses) = (&self.problem, self.witnesses());
        for size in usize::from(pairs.are_demands())..=self.k {
            let (first, prover) = (AtomicUsize::new(usize::MAX), || Prover::new(&self.problem));
            let cuts = control.map("looking for a cut", pairs.roots.len(), prover, |prover, rank, control| {
                let root = pairs.roots[rank];
                let is_needed = |start: &Vertex| witnesses.is_none_or(|[one, other]| *start == one || root == other);
                let partners = if rank < first.load(Relaxed) { pairs.partners(rank) } else { Vec::new() };
                let starts: Vec<Vertex> = partners.iter().map(|partner| partner.start).filter(is_needed).collect();
                if !starts.is_empty() {
                    prover.brancher.row.aim(network, *direction, root, &starts, control)?;
                }
                for &start in starts.iter().take_while(|_| rank < first.load(Relaxed)) {
                    let question = Question::alone(start, size, Goal::Cut, W::INFINITE);
                    if let Some(Found { kinds, .. }) = prover.prove(&question, control)?.found {
                        first.fetch_min(rank, Relaxed);
                        return Ok(Some(kinds));
                    }
                }
                Ok(None)
            })?;
            if let Some(kinds) = cuts.into_iter().flatten().next() {
                return Ok(Some(self.problem.candidates(&kinds)));
            }
        }
        Ok(None)
    }
}
