//! What the user asks for, whichever key or button asked.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Backward,
    Forward,
}

impl Direction {
    pub(super) fn signed(self, amount: usize) -> isize {
        match self {
            Self::Backward => -amount.cast_signed(),
            Self::Forward => amount.cast_signed(),
        }
    }

    /// `index` moved by `amount`, and kept below `count`.
    pub(super) fn step(self, index: usize, amount: usize, count: usize) -> usize {
        index.saturating_add_signed(self.signed(amount)).min(count.saturating_sub(1))
    }

    /// `index` moved by one, around the ends of `count` items.
    pub(super) fn cycle(self, index: usize, count: usize) -> usize {
        (index + count).wrapping_add_signed(self.signed(1)) % count.max(1)
    }

    /// The choice that follows or precedes `current`.
    pub(super) fn among<T: Copy + PartialEq>(self, choices: &[T], current: T) -> T {
        let index = choices.iter().position(|&choice| choice == current).unwrap_or(0);
        choices.get(self.cycle(index, choices.len())).copied().unwrap_or(current)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stride {
    One,
    Page,
}

impl Stride {
    pub(super) fn of(self, page: usize) -> usize {
        match self {
            Self::One => 1,
            Self::Page => page.max(1),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ViewKind {
    Browse,
    Alleles,
    DotPlot,
    Tree,
    Loci,
}

impl ViewKind {
    pub(super) const ALL: [Self; 5] =
        [Self::Browse, Self::Alleles, Self::DotPlot, Self::Tree, Self::Loci];

    pub(super) fn title(self) -> &'static str {
        ["Browse", "Alleles", "Dot plot", "Tree", "Loci"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Across(Direction, Stride),
    Along(Direction, Stride),
    Edge(Direction),
    /// Forward is closer.
    Zoom(Direction),
    ZoomToFit,
    Repeat(Direction),
    Found(Direction),
    Difference(Direction),
    Record(Direction),
    Step(Direction),
    LastStep(Direction),
    Play,
    Stack,
    Translate,
    Method,
    AllMethods,
    Select,
    SelectItem,
    Copy,
    Pane(Direction),
    Maximise,
    Open,
    KmerLength(Direction),
    Swap,
    Units,
    Show(ViewKind),
    OpenWaterfall,
    ListRecords,
    ListRepeats,
    ListAllRepeats,
    ChooseCompared,
    Find,
    CommandLine,
    Help,
    Resume,
    Escape,
    Redraw,
    Suspend,
    Quit,
}

/// A use of the left button, at a cell of the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pointer {
    pub(super) at: ratatui::layout::Position,
    pub(super) is_drag: bool,
}

impl Pointer {
    /// The cell's column and row in `area`, if it lies there.
    pub(super) fn within(self, area: ratatui::layout::Rect) -> Option<(usize, usize)> {
        area.contains(self.at).then(|| ((self.at.x - area.x).into(), (self.at.y - area.y).into()))
    }
}
