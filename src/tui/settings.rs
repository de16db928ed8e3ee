//! The parameters that `:set` changes.

use clap::ValueEnum;

use crate::compare::{align, distance, matches};
use crate::repeats::{collapse, families, tandem};
use crate::{Error, Result};

#[derive(Clone)]
pub(super) struct Settings {
    pub(super) tandem: tandem::Params,
    pub(super) collapse: collapse::Params,
    pub(super) method: align::Method,
    pub(super) matches: matches::Params,
    /// `None` follows the length of the source.
    pub(super) segment_length: Option<usize>,
    /// `None` is 2 for a record that covers itself, else 1.
    pub(super) min_rep: Option<usize>,
    pub(super) cover_by_compared: bool,
    pub(super) families: families::Params,
    /// `None` follows the zoom of the dot plot.
    pub(super) kmer: Option<usize>,
    pub(super) distance: distance::Method,
    pub(super) circular: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            tandem: tandem::Params::default(),
            collapse: collapse::Params::default(),
            method: align::Method::Tmo,
            matches: matches::Params::default(),
            segment_length: None,
            min_rep: None,
            cover_by_compared: false,
            families: families::Params::default(),
            kmer: None,
            distance: distance::Method::Kacs,
            circular: false,
        }
    }
}

/// No parameter makes sense above this, and sums of a few cannot overflow.
const LARGEST: usize = 1_000_000_000;

/// A parameter that can be shown and set as text.
trait Value {
    fn show(&self) -> String;
    /// The error says what was expected.
    fn read(&mut self, text: &str) -> Result<(), String>;
}

impl Value for usize {
    fn show(&self) -> String {
        self.to_string()
    }

    fn read(&mut self, text: &str) -> Result<(), String> {
        let number = text.replace(',', "").parse().ok().filter(|&number| number <= LARGEST);
        *self = number.ok_or("a whole number up to a billion")?;
        Ok(())
    }
}

impl Value for Option<usize> {
    fn show(&self) -> String {
        self.map_or_else(|| "auto".to_owned(), |number| number.show())
    }

    fn read(&mut self, text: &str) -> Result<(), String> {
        let mut number = 0;
        if text != "auto" && (number.read(text).is_err() || number == 0) {
            return Err("a number above 0, or auto".to_owned());
        }
        *self = (number > 0).then_some(number);
        Ok(())
    }
}

impl Value for bool {
    fn show(&self) -> String {
        if *self { "on" } else { "off" }.to_owned()
    }

    fn read(&mut self, text: &str) -> Result<(), String> {
        *self = match text {
            "on" | "true" | "yes" => true,
            "off" | "false" | "no" => false,
            _ => return Err("on or off".to_owned()),
        };
        Ok(())
    }
}

trait Choice: ValueEnum {}
impl Choice for align::Method {}
impl Choice for distance::Method {}
impl Choice for matches::Engine {}

impl<T: Choice> Value for T {
    fn show(&self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    fn read(&mut self, text: &str) -> Result<(), String> {
        let choices = || T::value_variants().iter().map(T::show).collect::<Vec<_>>().join(", ");
        *self = T::from_str(text, true).map_err(|_| format!("one of {}", choices()))?;
        Ok(())
    }
}

type Field = fn(&mut Settings) -> &mut dyn Value;

/// Name, meaning and place of each parameter. The names are those of the commands' flags.
#[rustfmt::skip]
const PARAMETERS: &[(&str, &str, Field)] = &[
    ("min-period", "tandem: shortest unit", |s| &mut s.tandem.min_period),
    ("max-period", "tandem: longest unit", |s| &mut s.tandem.max_period),
    ("min-score", "tandem: lowest score; (CAG)5 has 24", |s| &mut s.tandem.min_score),
    ("exact", "tandem: only pure repeats", |s| &mut s.tandem.exact),
    ("min-run", "collapse: leave shorter runs alone", |s| &mut s.collapse.min_run),
    ("last-period", "collapse: stop after this period", |s| &mut s.collapse.max_period),
    ("method", "alignment: tmo, edit, collapse or local", |s| &mut s.method),
    ("k", "match lane, kacs, longest: mismatches allowed", |s| &mut s.matches.k),
    ("engine", "match lane: sweep, missmax or relaxed", |s| &mut s.matches.engine),
    ("l", "segments and cover: shortest segment", |s| &mut s.segment_length),
    ("min-rep", "segments: fewest occurrences", |s| &mut s.min_rep),
    ("source", "segments: cover by the compared record", |s| &mut s.cover_by_compared),
    ("L", "families: length of a copy", |s| &mut s.families.length),
    ("d", "families: edits between copies", |s| &mut s.families.distance),
    ("copies", "families: fewest copies", |s| &mut s.families.copies),
    ("across", "families: copies in different records", |s| &mut s.families.across),
    ("forward-only", "families: no inverted copies", |s| &mut s.families.forward_only),
    ("kmer", "dot plot: k-mer length", |s| &mut s.kmer),
    ("distance", "tree and the list of c: a method of dist", |s| &mut s.distance),
    ("circular", "tree: rotate genomes to a common start", |s| &mut s.circular),
];

impl Settings {
    /// The name, value and meaning of each parameter.
    pub(super) fn list(&self) -> Vec<(&'static str, String, &'static str)> {
        let mut copy = self.clone();
        PARAMETERS
            .iter()
            .map(|&(name, meaning, field)| (name, field(&mut copy).show(), meaning))
            .collect()
    }

    /// Takes `NAME VALUE` or `NAME=VALUE`, once or more, and changes all of them or none.
    pub(super) fn set(&mut self, assignments: &str) -> Result<String> {
        let mut changed = self.clone();
        let mut words = assignments.split([' ', '=']).filter(|word| !word.is_empty());
        let mut shown = Vec::new();
        while let Some(name) = words.next() {
            // The released name of this parameter still works.
            let name = if name == "word" { "kmer" } else { name };
            let (_, meaning, field) =
                PARAMETERS.iter().find(|known| known.0 == name).ok_or_else(|| {
                    Error::Usage(format!("no parameter is named {name}; :set alone lists them"))
                })?;
            let value = field(&mut changed);
            if let Some(text) = words.next() {
                let refusal =
                    |expected| Error::Usage(format!("{name} takes {expected}, not {text}"));
                value.read(text).map_err(refusal)?;
            }
            shown.push(format!("{name} = {} ({meaning})", value.show()));
        }
        changed.tandem.check()?;
        changed.families.validate()?;
        *self = changed;
        Ok(shown.join(", "))
    }
}
