//! Which kind of pivot comes next. Nothing here bears on the answer, only on the time that it takes.

use super::bulk::BULK_ROOTS;

/// With so few open terminals on a side, searching from each beats looking for a centre.
const FEW_TERMINALS: usize = 3;
/// The searches that a round of pivots takes to close the last pairs. Probes must promise to be cheaper.
const SEARCHES_PER_ROUND: usize = 2;
/// A probe spends about this many steps on a pair at least.
const LEAST_PER_PAIR: usize = 32;
/// Pivots are judged once they have taken one in so many of the steps of a bulk search.
const SHARE_BEFORE_BULK: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Turn {
    /// The stored centre at this position.
    Warm(usize),
    Hub,
    Peripheral,
    /// The far end of the last terminal's longest route. The two tend to find the longest of all.
    Opposite,
    /// The middle of that route, or else the vertex that is least remote from all peripheral pivots.
    Central {
        is_midpoint: bool,
    },
    /// Guided searches for the last few pairs of one terminal.
    Probe,
    /// Many terminals at once.
    Bulk,
}

/// What is open after a turn, and what the ways to close it would cost.
#[derive(Clone, Copy, Default)]
pub(super) struct Outlook {
    pub n_pairs: usize,
    /// On the side that has fewer; at most the pairs, once those are listed.
    pub n_terminals: usize,
    pub n_centres_used: usize,
    pub n_centres_stored: usize,
    pub search_cost: usize,
    pub bulk_cost: Option<usize>,
    pub can_probe: bool,
}

/// A number of turns that is counted down, and what it started from.
#[derive(Clone, Copy, Default)]
struct Countdown {
    left: usize,
    from: usize,
}

impl Countdown {
    fn from(count: usize) -> Self {
        Self { left: count, from: count }
    }
}

/// Some turns in a row: the steps that they took, and what was open before them.
#[derive(Clone, Copy, Default)]
struct Spell {
    steps: usize,
    open_before: usize,
}

pub(super) struct Turns {
    pub current: Turn,
    /// The next turn with a pivot, which probes and bulk searches put off.
    pivot: Turn,
    /// Peripheral turns to take before the next centre.
    wait: Countdown,
    closed_by_peripheral: usize,
    /// `None` before the first central turn. It changes whenever a centre closes little.
    takes_midpoint: Option<bool>,
    n_pairs: usize,
    on_pivots: usize,
    on_probes: usize,
    /// The last probes, counted in pairs.
    probes: Spell,
    /// The pivots since the last bulk search, counted in terminals.
    pivots: Spell,
    /// Bulk searches to send before the next pivot.
    bulk_turns: Countdown,
    is_bulk_due: bool,
}

impl Turns {
    pub fn new(outlook: Outlook) -> Self {
        let pivot = match outlook.n_centres_stored {
            _ if outlook.n_terminals <= FEW_TERMINALS => Turn::Peripheral,
            0 => Turn::Hub,
            _ => Turn::Warm(0),
        };
        Self {
            current: pivot,
            pivot,
            wait: Countdown::default(),
            closed_by_peripheral: 0,
            takes_midpoint: None,
            n_pairs: outlook.n_pairs,
            on_pivots: 0,
            on_probes: 0,
            probes: Spell::default(),
            pivots: Spell { steps: 0, open_before: outlook.n_terminals },
            bulk_turns: Countdown::default(),
            is_bulk_due: false,
        }
    }

    /// Replaces the first turn by the hub, and makes the second a bulk search.
    pub fn start_in_bulk(&mut self) {
        (self.current, self.pivot, self.is_bulk_due) = (Turn::Hub, Turn::Hub, true);
    }

    /// The peripheral turns left before a centre is looked for.
    pub fn wait(&self) -> usize {
        self.wait.left
    }

    /// The current turn took `steps`.
    pub fn advance(&mut self, steps: usize, outlook: Outlook) {
        let is_stuck = matches!(self.current, Turn::Probe | Turn::Bulk) && outlook.n_pairs == self.n_pairs;
        match self.current {
            Turn::Probe => (self.on_probes, self.probes.steps) = (self.on_probes + steps, self.probes.steps + steps),
            Turn::Bulk => {
                self.bulk_turns = if is_stuck {
                    Countdown::default()
                } else {
                    Countdown { left: self.bulk_turns.left - 1, ..self.bulk_turns }
                };
                self.pivots = Spell { steps: 0, open_before: outlook.n_terminals };
            }
            _ => {
                (self.on_pivots, self.pivots.steps) = (self.on_pivots + steps, self.pivots.steps + steps);
                self.probes = Spell { steps: 0, open_before: outlook.n_pairs };
                self.pivot = self.next_pivot(outlook);
                self.weigh_bulk(outlook);
            }
        }
        self.n_pairs = outlook.n_pairs;
        self.current = match self.bulk_turns.left {
            0 if !is_stuck && self.do_probes_pay(outlook) => Turn::Probe,
            0 => self.pivot,
            _ => Turn::Bulk,
        };
    }

    fn next_pivot(&mut self, outlook: Outlook) -> Turn {
        let closed = self.n_pairs.saturating_sub(outlook.n_pairs);
        // Where the failures change little, the stored centres are cheap to repair and close what they closed before.
        let is_cheap = self.on_pivots < outlook.search_cost;
        match self.pivot {
            _ if outlook.n_terminals <= FEW_TERMINALS => Turn::Peripheral,
            Turn::Peripheral if is_cheap && outlook.n_centres_used < outlook.n_centres_stored => {
                Turn::Warm(outlook.n_centres_used)
            }
            Turn::Peripheral if self.wait.left > 0 => {
                self.wait.left -= 1;
                Turn::Peripheral
            }
            Turn::Peripheral => {
                self.closed_by_peripheral = closed;
                self.takes_midpoint.map_or(Turn::Opposite, |is_midpoint| Turn::Central { is_midpoint })
            }
            Turn::Opposite => Turn::Central { is_midpoint: self.takes_midpoint.unwrap_or(true) },
            Turn::Central { is_midpoint } => {
                self.takes_midpoint = Some(is_midpoint == (closed > self.n_pairs / 2));
                let paid_off = closed > self.closed_by_peripheral.saturating_mul(2) || closed > self.n_pairs / 4;
                let wait = if paid_off { 0 } else { 2 * self.wait.from + 1 };
                self.wait = Countdown::from(wait);
                Turn::Peripheral
            }
            _ => Turn::Peripheral,
        }
    }

    /// Once the pivots have had their share, they must promise to close the rest sooner than bulk searches would. Each
    /// time that they fail, four times as many of those follow.
    fn weigh_bulk(&mut self, outlook: Outlook) {
        if std::mem::take(&mut self.is_bulk_due) {
            self.bulk_turns = Countdown::from(1);
            return;
        }
        let Some(cost) = outlook.bulk_cost.filter(|&cost| self.pivots.steps >= cost / SHARE_BEFORE_BULK) else {
            return;
        };
        let closed = self.pivots.open_before.saturating_sub(outlook.n_terminals);
        let is_faster =
            closed.saturating_mul(cost) < outlook.n_terminals.min(BULK_ROOTS).saturating_mul(self.pivots.steps);
        let count = if is_faster && outlook.n_terminals.saturating_mul(outlook.search_cost) > cost {
            4 * self.bulk_turns.from + 1
        } else {
            0
        };
        self.bulk_turns = Countdown::from(count);
        self.pivots = Spell { steps: 0, open_before: outlook.n_terminals };
    }

    fn do_probes_pay(&self, outlook: Outlook) -> bool {
        let (round, closed) =
            (SEARCHES_PER_ROUND * outlook.search_cost, self.probes.open_before.saturating_sub(outlook.n_pairs));
        let per_pair = self.probes.steps / closed.max(1);
        outlook.can_probe
            && (LEAST_PER_PAIR + per_pair).saturating_mul(outlook.n_pairs) < round
            && self.on_probes < round + self.on_pivots / 2
    }
}
