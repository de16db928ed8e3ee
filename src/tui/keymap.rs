//! The one table of keys. It drives dispatch, the help screen and the hint line.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::action::Action::{self, *};
use super::action::Direction::{Backward, Forward};
use super::action::Stride::{One, Page};
use super::action::ViewKind::{self, Alleles, Browse, DotPlot, Loci, Tree};

pub(super) struct Binding {
    /// The view in which it holds; `None` for all.
    pub(super) view: Option<ViewKind>,
    /// The keys as they are shown.
    pub(super) label: &'static str,
    pub(super) help: &'static str,
    /// A word for the hint line, or none.
    pub(super) hint: &'static str,
    /// Names of keys, separated by spaces, and what they do.
    keys: &'static [(&'static str, Action)],
}

const fn bind(
    view: Option<ViewKind>,
    [label, hint, help]: [&'static str; 3],
    keys: &'static [(&'static str, Action)],
) -> Binding {
    Binding { view, label, help, hint, keys }
}

const ZOOM: &[(&str, Action)] =
    &[("+ =", Zoom(Forward)), ("- _", Zoom(Backward)), ("0", ZoomToFit)];
const REPEAT: &[(&str, Action)] = &[("w", Repeat(Forward)), ("b", Repeat(Backward))];
const STEP: &[(&str, Action)] = &[("]", Step(Forward)), ("[", Step(Backward))];
const LAST_STEP: &[(&str, Action)] = &[("}", LastStep(Forward)), ("{", LastStep(Backward))];
const OPEN: &[(&str, Action)] = &[("Enter", Open)];

#[rustfmt::skip]
pub(super) const BINDINGS: &[Binding] = &[
    bind(Some(Browse), ["w/b", "repeat", "next, previous repeat (or item of the chosen lane)"], REPEAT),
    bind(Some(Browse), ["[ ]", "collapse", "previous, next collapse step"], STEP),
    bind(Some(Browse), ["{ }", "", "the original; the last step"], LAST_STEP),
    bind(Some(Browse), ["Space", "", "play or pause the steps"], &[("Space", Play)]),
    bind(Some(Browse), ["+/-", "zoom", "zoom the Track; 0 fits the whole record"], ZOOM),
    bind(Some(Browse), ["/", "find", "find a motif (IUPAC codes, both strands)"], &[("/", Find)]),
    bind(Some(Browse), ["n N", "", "next, previous occurrence, in any record; or copy of a repeat"], &[("n", Found(Forward)), ("N", Found(Backward))]),
    bind(Some(Browse), ["s", "stack", "stack the repeat, one unit a row"], &[("s", Stack)]),
    bind(Some(Browse), ["t", "translate", "translation: best frame, each frame, off"], &[("t", Translate)]),
    bind(Some(Browse), ["a", "alleles", "the waterfall of this repeat, in all samples or records"], &[("a", OpenWaterfall)]),
    bind(Some(Browse), ["m", "method", "alignment method: tmo, edit, collapse, local"], &[("m", Method)]),
    bind(Some(Browse), ["M", "", "maximised Alignment: all methods or one"], &[("M", AllMethods)]),
    bind(Some(Browse), ["d D", "", "next, previous difference in the alignment"], &[("d", Difference(Forward)), ("D", Difference(Backward))]),
    bind(Some(Browse), ["v", "select", "start or end a selection; V selects the repeat"], &[("v", Select), ("V", SelectItem)]),
    bind(Some(Browse), ["y", "", "copy the selection or the repeat (OSC 52)"], &[("y", Copy)]),
    bind(Some(Browse), ["Tab", "pane", "next pane; in Track, up and down choose a lane"], &[("Tab", Pane(Forward)), ("BackTab", Pane(Backward))]),
    bind(Some(Browse), ["z", "maximise", "maximise the pane, or restore it"], &[("z", Maximise)]),
    bind(Some(Browse), ["Enter", "", "open the segment, family or match under the cursor; on a sample's lane, its reads"], OPEN),

    bind(Some(Alleles), ["[ ]", "collapse", "previous, next collapse step: equal rows merge"], STEP),
    bind(Some(Alleles), ["{ }", "", "the waterfall; the last step"], LAST_STEP),
    bind(Some(Alleles), ["Space", "", "play or pause the steps"], &[("Space", Play)]),
    bind(Some(Alleles), ["x", "all rows", "every row, or as many as let all alleles fit"], &[("x", Swap)]),
    bind(Some(Alleles), ["u", "units", "align the rows unit by unit"], &[("u", Units)]),
    bind(Some(Alleles), ["m", "5mC", "colour by methylation, or by motif"], &[("m", Method)]),
    bind(Some(Alleles), ["+/-", "zoom", "zoom, down to the bases; 0 fits the longest read"], ZOOM),
    bind(Some(Alleles), ["Enter", "open", "open the read or record in Browse"], OPEN),
    bind(Some(Alleles), ["w/b", "allele", "next, previous allele"], REPEAT),

    bind(Some(DotPlot), ["Enter", "open", "open the crosshair's place in Browse"], OPEN),
    bind(Some(DotPlot), ["w/b", "repeat", "next, previous line of dots"], REPEAT),
    bind(Some(DotPlot), ["+/-", "zoom", "zoom at the crosshair; 0 fits both records"], ZOOM),
    bind(Some(DotPlot), ["[ ]", "k-mer", "shorter, longer k-mers"], &[("]", KmerLength(Forward)), ("[", KmerLength(Backward))]),
    bind(Some(DotPlot), ["m", "map", "identity map or k-mers; the zoom chooses until then"], &[("m", Method)]),
    bind(Some(DotPlot), ["x", "other", "plot against itself or the compared record"], &[("x", Swap)]),

    bind(Some(Tree), ["Enter", "open pair", "open the pair in Browse"], OPEN),
    bind(Some(Tree), ["m", "method", "next distance: kacs, edit, collapse, cover, longest, and those of search"], &[("m", Method)]),
    bind(Some(Tree), ["x", "splits", "list the splits that differ from the reference tree"], &[("x", Swap)]),

    bind(Some(Loci), ["Enter", "reads", "open the waterfall; in a cohort, first list the samples. Esc comes back"], OPEN),
    bind(Some(Loci), ["/", "filter", "filter by name, sample, disease, motif, finding, class, note or region, or by a test of copies, length, quality, controls or reads, as in quality<20; no-reads lists the loci without any"], &[("/", Find)]),
    bind(Some(Loci), ["Tab", "sort", "worst first, by place, by name, longest first, fewest reads first"], &[("Tab", Pane(Forward)), ("BackTab", Pane(Backward))]),
    bind(Some(Loci), ["w/b", "finding", "next, previous finding; left and right choose the sample"], REPEAT),

    bind(None, ["arrows hjkl", "", "move; with Shift, by a page"], &[
        ("Left h", Across(Backward, One)), ("Right l", Across(Forward, One)),
        ("Up k", Along(Backward, One)), ("Down j", Along(Forward, One)),
        ("S-Left H", Across(Backward, Page)), ("S-Right L", Across(Forward, Page)),
        ("S-Up K PageUp", Along(Backward, Page)), ("S-Down J PageDown", Along(Forward, Page)),
    ]),
    bind(None, ["g G", "", "start, end (also Home, End)"], &[("g Home", Edge(Backward)), ("G End", Edge(Forward))]),
    bind(None, ["r", "records", "list the records, with a filter"], &[("r", ListRecords)]),
    bind(None, ["< >", "", "previous, next record"], &[("<", Record(Backward)), (">", Record(Forward))]),
    bind(None, ["c", "", "choose the record to compare"], &[("c", ChooseCompared)]),
    bind(None, ["o O", "", "list the repeats of this record; of all records"], &[("o", ListRepeats), ("O", ListAllRepeats)]),
    bind(None, ["1-5", "", "Browse, Alleles, Dot plot, Tree, Loci"], &[("1", Show(Browse)), ("2", Show(Alleles)), ("3", Show(DotPlot)), ("4", Show(Tree)), ("5", Show(Loci))]),
    bind(None, ["Esc", "", "stop running jobs, or close what is open"], &[("Esc", Escape)]),
    bind(None, ["R", "", "run the jobs that were stopped or would take long"], &[("R", Resume)]),
    bind(None, ["Ctrl-Z Ctrl-L", "", "suspend; redraw"], &[("C-z", Suspend), ("C-l", Redraw)]),
    bind(None, [":", "command", "command line; Tab completes"], &[(":", CommandLine)]),
    bind(None, ["?", "help", "this help"], &[("? F1", Help)]),
    bind(None, ["q", "quit", "quit (also Ctrl-C)"], &[("q C-c", Quit)]),
];

/// The key's name as the table spells it: `w`, `Enter`, `S-Left`, `C-c`.
pub(super) fn name(key: KeyEvent) -> String {
    let has = |modifier| key.modifiers.contains(modifier);
    match key.code {
        // Some terminals send Backspace as 0x08.
        KeyCode::Char('h') if has(KeyModifiers::CONTROL) => "Backspace".to_owned(),
        // A line feed: Enter, typed before the terminal was in raw mode.
        KeyCode::Char('j') if has(KeyModifiers::CONTROL) => "Enter".to_owned(),
        KeyCode::Char(letter) if has(KeyModifiers::CONTROL) => format!("C-{letter}"),
        KeyCode::Char(' ') => "Space".to_owned(),
        KeyCode::Char(letter) => letter.to_string(),
        KeyCode::F(number) => format!("F{number}"),
        KeyCode::Left | KeyCode::Right | KeyCode::Up | KeyCode::Down
            if has(KeyModifiers::SHIFT) =>
        {
            format!("S-{:?}", key.code)
        }
        code => format!("{code:?}"),
    }
}

pub(super) fn bindings(view: ViewKind) -> impl Iterator<Item = &'static Binding> {
    BINDINGS.iter().filter(move |binding| binding.view.is_none_or(|own| own == view))
}

/// The names of the keys that hold in `view`, with their actions.
pub(super) fn keys(view: ViewKind) -> impl Iterator<Item = (&'static str, Action)> {
    let groups = bindings(view).flat_map(|binding| binding.keys);
    groups.flat_map(|&(names, action)| names.split(' ').map(move |name| (name, action)))
}

pub(super) fn action(view: ViewKind, key_name: &str) -> Option<Action> {
    keys(view).find(|key| key.0 == key_name).map(|key| key.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_has_two_meanings_in_a_view() {
        for view in ViewKind::ALL {
            for (name, meaning) in keys(view) {
                assert_eq!(action(view, name), Some(meaning), "{name} in {view:?}");
            }
        }
    }
}
