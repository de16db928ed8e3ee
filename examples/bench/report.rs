//! The table of results, in Markdown, printed a row at a time.

use crate::measure::Cost;

/// A bound that a figure should keep.
#[derive(Clone, Copy)]
pub enum Target {
    AtLeast(f64),
    AtMost(f64),
    None,
}

pub struct Report(());

impl Report {
    pub fn start() -> Self {
        println!("| Measured | repscope | Beside | Figure | Target |\n|---|---|---|---|---|");
        Self(())
    }

    /// A row whose figure is how many times as fast as the peer we are.
    pub fn speed(&mut self, what: &str, ours: Cost, peer: &str, theirs: Cost, target: Target) {
        let ratio = theirs.seconds / ours.seconds;
        self.row(what, &ours.to_string(), &format!("{peer}: {theirs}"), ratio, "× as fast", target);
    }

    /// A row whose figure is how many times as long as the other run ours takes.
    pub fn time(&mut self, what: &str, ours: Cost, other: &str, theirs: Cost, target: Target) {
        let ratio = ours.seconds / theirs.seconds;
        self.row(
            what,
            &ours.to_string(),
            &format!("{other}: {theirs}"),
            ratio,
            "× as long",
            target,
        );
    }

    /// A row for any other figure. `unit` follows the number directly.
    pub fn row(
        &mut self,
        what: &str,
        ours: &str,
        beside: &str,
        figure: f64,
        unit: &str,
        target: Target,
    ) {
        let verdict = |met| if met { "met" } else { "MISSED" };
        let target = match target {
            Target::AtLeast(bound) => format!("≥ {bound}, {}", verdict(figure >= bound)),
            Target::AtMost(bound) => format!("≤ {bound}, {}", verdict(figure <= bound)),
            Target::None => String::new(),
        };
        println!("| {what} | {ours} | {beside} | {}{unit} | {target} |", rounded(figure));
    }
}

/// Three significant digits, or the whole part if that has more.
pub fn rounded(figure: f64) -> String {
    let places = if figure > 0.0 { (2.0 - figure.log10().floor()).max(0.0) as usize } else { 0 };
    format!("{figure:.places$}")
}
