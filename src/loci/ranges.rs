//! The counts of each class, written as `normal up to 35, pathogenic 38 or more`.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Class;
use crate::ordering::Order;

/// The counts of one class, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Range {
    pub(crate) class: Class,
    pub(crate) min: usize,
    pub(crate) max: Option<usize>,
}

impl Range {
    fn holds(&self, copies: usize) -> bool {
        (self.min..=self.max.unwrap_or(usize::MAX)).contains(&copies)
    }

    fn parse(text: &str) -> Option<Self> {
        let named = |class: Class| Some((class, text.trim().strip_prefix(class.name())?.trim()));
        let (class, counts) = Class::ALL.into_iter().find_map(named)?;
        let (min, max) = if let Some(max) = counts.strip_prefix("up to ") {
            (0, Some(max.parse().ok()?))
        } else if let Some(min) = counts.strip_suffix(" or more") {
            (min.parse().ok()?, None)
        } else {
            let (min, max) = counts.split_once('-').unwrap_or((counts, counts));
            (min.parse().ok()?, Some(max.parse().ok()?))
        };
        Some(Self { class, min, max })
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { class, min, max } = *self;
        match max {
            None => write!(f, "{class} {min} or more"),
            Some(max) if max == min => write!(f, "{class} {min}"),
            Some(max) if min == 0 => write!(f, "{class} up to {max}"),
            Some(max) => write!(f, "{class} {min}-{max}"),
        }
    }
}

/// The ranges of a locus, mildest first. They may leave gaps, and a catalogue's may overlap.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Ranges(Vec<Range>);

impl Ranges {
    pub(crate) fn new(ranges: impl IntoIterator<Item = Range>) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().collect();
        ranges.order_by_key(|range| (range.class, range.min));
        Self(ranges)
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &Range> {
        self.0.iter()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn normal(&self) -> Option<&Range> {
        self.0.first().filter(|range| range.class == Class::Normal)
    }

    /// The most copies that are normal.
    pub(crate) fn normal_limit(&self) -> Option<usize> {
        self.normal()?.max
    }

    /// The fewest copies above the normal range that are, or may become, a cause of disease.
    pub(crate) fn disease_limit(&self) -> Option<usize> {
        let is_above = |range: &&Range| Some(range.min) > self.normal_limit();
        let harmful = self.iter().filter(|range| range.class >= Class::Premutation);
        harmful.filter(is_above).map(|range| range.min).min()
    }

    /// The ranges in which too few copies cause disease.
    fn contractions(&self) -> impl Iterator<Item = &Range> {
        let least_normal = self.normal().map_or(0, |normal| normal.min);
        self.iter().filter(move |range| range.max.is_some_and(|max| max < least_normal))
    }

    /// `None` if there are no ranges. Where they overlap, normal holds, and else the worst.
    pub(crate) fn class_of(&self, copies: usize) -> Option<Class> {
        let is_short = self.normal().is_some_and(|normal| copies < normal.min);
        let mut ranges = self.normal().into_iter().chain(self.iter().rev());
        match ranges.find(|range| range.holds(copies)) {
            Some(range) => Some(range.class),
            None if self.is_empty() => None,
            None if is_short && self.contractions().next().is_none() => Some(Class::Normal),
            None => Some(Class::Uncertain),
        }
    }

    /// The classes of all counts from `least` to `most`, some of them more than once.
    pub(crate) fn classes_within(&self, least: usize, most: usize) -> impl Iterator<Item = Class> {
        let borders =
            self.iter().flat_map(|range| [range.min, range.max.unwrap_or(0).saturating_add(1)]);
        let inside = borders.filter(move |copies| (least..=most).contains(copies));
        inside.chain([least]).filter_map(|copies| self.class_of(copies))
    }

    /// These ranges, with what they leave unsaid taken from `known`: the normal range, and
    /// contractions, which most catalogue formats cannot state.
    pub(super) fn completed_from(&self, known: &Self) -> Self {
        if self.is_empty() {
            return known.clone();
        }
        let past_contractions = known.contractions().filter_map(|range| range.max).max();
        let normal = self.normal().or(known.normal()).map(|normal| Range {
            min: normal.min.max(past_contractions.map_or(0, |max| max + 1)),
            ..*normal
        });
        let others = self.iter().filter(|range| range.class != Class::Normal);
        // A range that reaches across the normal one is said better by a contraction and the rest.
        let above_normal = |range: &Range| match normal.and_then(|normal| normal.max) {
            Some(max) if range.max.is_none() => Range { min: range.min.max(max + 1), ..*range },
            _ => *range,
        };
        let mut ranges =
            Self::new(others.map(above_normal).chain(known.contractions().copied()).chain(normal));
        ranges.0.dedup();
        ranges
    }
}

impl fmt::Display for Ranges {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.iter().map(Range::to_string).collect::<Vec<_>>().join(", "))
    }
}

impl From<Ranges> for String {
    fn from(ranges: Ranges) -> Self {
        ranges.to_string()
    }
}

impl TryFrom<String> for Ranges {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let parts = text.split(',').filter(|part| !part.is_empty());
        let parse = |part| Range::parse(part).ok_or_else(|| format!("{part} is no range"));
        parts.map(parse).collect::<Result<Vec<_>, _>>().map(Self::new)
    }
}
