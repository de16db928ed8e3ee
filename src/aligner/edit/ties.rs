//! Choosing, among the paths with the fewest edits, one with the fewest gaps.
//!
//! All best paths are followed back together, a row at a time. Few cells lie on any, so this costs
//! little more than following one.

/// How many cells may be visited before only one path is followed.
const ALLOWANCE: usize = 1 << 20;
/// What each row adds to the allowance, so that one large tie does not spoil the rest.
const ALLOWANCE_PER_ROW: usize = 4;

/// Fewer turns than this are not worth sweeping.
const FEW_TURNS: usize = 1 << 12;

/// The direction of a step. Where paths tie the earlier is taken, which moves gaps left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Heading {
    Vertical,
    Horizontal,
    Diagonal,
}

use Heading::{Diagonal, Horizontal, Vertical};

/// The neighbours from which a cell gets its cost.
#[derive(Clone, Copy)]
pub(super) struct Sources {
    pub above: bool,
    pub left: bool,
    /// What the diagonal step costs, if it is a best one.
    pub diagonal: Option<usize>,
}

/// What a search knows of the cells that lie on a best path. They are asked about from the last
/// row up, each with its cost.
pub(super) trait Cells {
    fn sources(&mut self, row: usize, column: usize, cost: usize) -> Sources;

    /// How many steps back from a cell are known to have a match as their only source.
    fn forced_matches(&mut self, _row: usize, _column: usize, _cost: usize) -> usize {
        0
    }
}

/// A cell at which a path, followed backwards, takes a new heading.
struct Turn {
    row: usize,
    column: usize,
    heading: Heading,
    previous: usize,
}

/// A path from the last cell of the matrix.
#[derive(Clone, Copy)]
struct Trail {
    gaps: usize,
    last_turn: usize,
}

const NO_TURN: usize = usize::MAX;
const NO_TRAIL: Trail = Trail { gaps: usize::MAX, last_turn: NO_TURN };

/// A cell on a best path.
#[derive(Clone, Copy)]
struct Cell {
    column: usize,
    cost: usize,
    /// The trail with the fewest gaps that arrives with each heading.
    trails: [Trail; 3],
}

impl Cell {
    fn best(&self) -> Trail {
        self.trails.into_iter().min_by_key(|trail| trail.gaps).unwrap_or(NO_TRAIL)
    }

    fn is_open(&self, gap: Heading) -> bool {
        self.trails[gap as usize].gaps == self.best().gaps
    }

    /// The one step to take when ties are not weighed: on in an open gap, or else the diagonal.
    fn single_step(&self, sources: Sources) -> Sources {
        let must_gap = sources.diagonal.is_none();
        let left = sources.left && (self.is_open(Horizontal) || must_gap && !sources.above);
        let above = sources.above && !left && (self.is_open(Vertical) || must_gap);
        Sources { above, left, diagonal: sources.diagonal.filter(|_| !left && !above) }
    }
}

/// The cells at which the best paths, followed backwards, enter one row.
pub(super) struct Frontier {
    row: usize,
    /// From right to left, and never empty.
    cells: Vec<Cell>,
    turns: Vec<Turn>,
    /// The number of turns at which those of abandoned trails are next dropped.
    sweep_at: usize,
    allowance: usize,
}

impl Frontier {
    /// Starts at the last cell of a matrix.
    pub(super) fn new(row: usize, column: usize, cost: usize) -> Self {
        let turns = vec![Turn { row, column, heading: Diagonal, previous: NO_TURN }];
        let trails = [NO_TRAIL, NO_TRAIL, Trail { gaps: 0, last_turn: 0 }];
        Self {
            row,
            cells: vec![Cell { column, cost, trails }],
            turns,
            sweep_at: FEW_TURNS,
            allowance: ALLOWANCE,
        }
    }

    pub(super) fn last_column(&self) -> usize {
        self.cells[0].column
    }

    /// False if a cell higher up is too far left to lie on a best path to the frontier.
    pub(super) fn is_in_reach(&self, row: usize, column: usize, cost: usize) -> bool {
        let leftmost = &self.cells[self.cells.len() - 1];
        cost + leftmost.column <= leftmost.cost + column + (self.row - row)
    }

    /// Moves up to row `top`.
    pub(super) fn climb(&mut self, matrix: &mut impl Cells, top: usize) {
        let mut spare = Vec::new();
        while self.row > top {
            if self.slide(matrix, top) {
                continue;
            }
            let weigh_ties = self.allowance > 0;
            if !weigh_ties {
                self.keep_best_cell();
            }
            let mut cells = std::mem::replace(&mut self.cells, spare);
            self.leave_row(&cells, matrix, weigh_ties);
            cells.clear();
            spare = cells;
            self.row -= 1;
            if self.turns.len() >= self.sweep_at {
                self.drop_abandoned_turns();
            }
        }
    }

    /// Takes at once the steps that leave no choice and make no turn; false if there are none.
    fn slide(&mut self, matrix: &mut impl Cells, top: usize) -> bool {
        let [cell] = &mut self.cells[..] else { return false };
        if [Vertical, Horizontal].iter().any(|&gap| cell.trails[gap as usize].last_turn != NO_TURN)
        {
            return false;
        }
        let steps = matrix.forced_matches(self.row, cell.column, cell.cost).min(self.row - top);
        if steps > 0 {
            (self.row, cell.column) = (self.row - steps, cell.column - steps);
            self.allowance = (self.allowance + steps * (ALLOWANCE_PER_ROW - 1)).min(ALLOWANCE - 1);
        }
        steps > 0
    }

    fn drop_abandoned_turns(&mut self) {
        let mut is_live = vec![false; self.turns.len()];
        for trail in self.cells.iter().flat_map(|cell| cell.trails) {
            let mut turn = trail.last_turn;
            while turn != NO_TURN && !std::mem::replace(&mut is_live[turn], true) {
                turn = self.turns[turn].previous;
            }
        }
        let live: Vec<_> = (0..is_live.len()).filter(|&turn| is_live[turn]).collect();
        let moved = |turn| live.binary_search(&turn).unwrap_or(NO_TURN);
        let kept = live.iter().map(|&turn| &self.turns[turn]);
        self.turns = kept.map(|turn| Turn { previous: moved(turn.previous), ..*turn }).collect();
        for trail in self.cells.iter_mut().flat_map(|cell| &mut cell.trails) {
            trail.last_turn = moved(trail.last_turn);
        }
        self.sweep_at = FEW_TURNS + 4 * live.len();
    }

    /// The fewest gaps so far; then a gap that can still grow; then the most bases paired.
    fn keep_best_cell(&mut self) {
        let rank = |cell: &&Cell| (cell.best().gaps, !cell.is_open(Vertical), cell.column);
        self.cells = self.cells.iter().min_by_key(rank).into_iter().copied().collect();
    }

    /// Takes every best step from `entries`, and from the cells that they reach in their own row.
    fn leave_row(&mut self, entries: &[Cell], matrix: &mut impl Cells, weigh_ties: bool) {
        self.allowance = ALLOWANCE.min(self.allowance + ALLOWANCE_PER_ROW);
        let mut entries = entries.iter().copied().peekable();
        let mut beside = None;
        while let Some(cell) = beside.take().or_else(|| entries.next()) {
            self.allowance = self.allowance.saturating_sub(1);
            let sources = matrix.sources(self.row, cell.column, cell.cost);
            let sources = if weigh_ties { sources } else { cell.single_step(sources) };
            if sources.above {
                self.enter_above(&cell, Vertical, cell.column, cell.cost - 1);
            }
            if let Some(price) = sources.diagonal {
                self.enter_above(&cell, Diagonal, cell.column - 1, cell.cost - price);
            }
            if sources.left {
                let (column, cost) = (cell.column - 1, cell.cost - 1);
                let entry = entries.next_if(|entry| entry.column == column);
                let mut left = entry.unwrap_or(Cell { column, cost, trails: [NO_TRAIL; 3] });
                left.trails[Horizontal as usize] = self.extend(&cell, Horizontal);
                beside = Some(left);
            }
        }
    }

    #[inline]
    fn enter_above(&mut self, from: &Cell, heading: Heading, column: usize, cost: usize) {
        let trail = self.extend(from, heading);
        match self.cells.last_mut() {
            Some(cell) if cell.column == column => cell.trails[heading as usize] = trail,
            _ => {
                let mut trails = [NO_TRAIL; 3];
                trails[heading as usize] = trail;
                self.cells.push(Cell { column, cost, trails });
            }
        }
    }

    /// The trail with the fewest gaps that leaves `cell` with `heading`.
    #[inline]
    fn extend(&mut self, cell: &Cell, heading: Heading) -> Trail {
        let (straight, best) = (cell.trails[heading as usize], cell.best());
        let gaps = best.gaps + usize::from(heading != Diagonal);
        if straight.gaps < gaps || straight.last_turn == best.last_turn {
            return straight;
        }
        let turn = Turn { row: self.row, column: cell.column, heading, previous: best.last_turn };
        self.turns.push(turn);
        Trail { gaps, last_turn: self.turns.len() - 1 }
    }

    /// The straight pieces of the chosen path, first to last. The frontier must be in row 0.
    pub(super) fn into_path(mut self) -> Vec<(Heading, usize)> {
        let mut chosen = NO_TRAIL;
        for cell in std::mem::take(&mut self.cells) {
            let trail = if cell.column == 0 { cell.best() } else { self.extend(&cell, Horizontal) };
            chosen = if trail.gaps < chosen.gaps { trail } else { chosen };
        }
        let (mut row, mut column, mut next) = (0, 0, chosen.last_turn);
        let mut pieces = Vec::new();
        while let Some(turn) = self.turns.get(next) {
            pieces.push((turn.heading, (turn.row - row).max(turn.column - column)));
            (row, column, next) = (turn.row, turn.column, turn.previous);
        }
        pieces
    }
}
