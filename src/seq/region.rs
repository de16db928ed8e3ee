//! A place as people write it: `name:197-259`, 1-based and inclusive.

use std::fmt;

use super::{Span, bare_name, contig_order};
use crate::text::commas;
use crate::{Error, Result};

/// A record, or a stretch of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    /// The record's name.
    pub name: String,
    /// The stretch, 0-based and half-open; `None` for the whole record.
    pub span: Option<Span>,
}

impl Region {
    /// Reads `name`, `name:position` or `name:first-last`. Names may hold colons, so a text that
    /// `is_name` accepts whole is taken as a name.
    ///
    /// ```
    /// use repscope::seq::{Region, Span};
    /// let region = Region::parse("chr4:1,001-1,063", |name| name == "chr4")?;
    /// assert_eq!(region.span, Some(Span::new(1000, 1063)));
    /// # Ok::<(), repscope::Error>(())
    /// ```
    pub fn parse(text: &str, is_name: impl Fn(&str) -> bool) -> Result<Self> {
        let whole = Self { name: text.to_owned(), span: None };
        if is_name(text) {
            return Ok(whole);
        }
        let Some((name, range)) = text.rsplit_once(':') else { return Ok(whole) };
        Ok(match Self::parse_span(range)? {
            Some(span) => Self { name: name.to_owned(), span: Some(span) },
            None => whole,
        })
    }

    /// Reads `position` or `first-last`; `None` if the text is neither.
    pub(crate) fn parse_span(text: &str) -> Result<Option<Span>> {
        let number = |digits: &str| digits.trim().replace(',', "").parse::<usize>().ok();
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        match (number(first), number(last)) {
            (Some(0), Some(_)) => Err(Error::Usage(format!("region {text}: positions start at 1"))),
            (Some(first), Some(last)) if last < first => {
                Err(Error::Usage(format!("region {text}: the end is before the start")))
            }
            (Some(first), Some(last)) => Ok(Some(Span::new(first - 1, last))),
            _ => Ok(None),
        }
    }

    /// The stretch within a record of `length` bases. The end is clipped to the record; a start
    /// past its end is an error.
    pub fn span_within(&self, length: usize) -> Result<Span> {
        match self.span {
            None => Ok(Span::new(0, length)),
            Some(span) if span.start < length => Ok(Span::new(span.start, span.end.min(length))),
            Some(_) => Err(Error::Invalid(format!(
                "region {self} starts past the end of {}, whose length is {}",
                self.name,
                commas(length)
            ))),
        }
    }

    /// The error for a name that is not among `names`, suggesting the nearest of them.
    pub(crate) fn unknown<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> Error {
        let bare = |name: &str| bare_name(&bare_name(name).to_lowercase()).to_lowercase();
        let wanted = bare(&self.name);
        let nearest = names.into_iter().min_by_key(|name| {
            let name = bare(name);
            (name != wanted, !name.starts_with(&wanted), strsim::levenshtein(&name, &wanted))
        });
        let advice =
            nearest.map(|name| format!("; the nearest name is {name}")).unwrap_or_default();
        Error::Invalid(format!("no record is named {}{advice}", self.name))
    }

    /// Whether `other` overlaps it or starts in it, with or without `chr` before the names.
    pub(crate) fn holds(&self, other: &Self) -> bool {
        let is_inside =
            |span: Span| other.span.is_some_and(|it| span.overlaps(it) || span.contains(it.start));
        bare_name(&self.name) == bare_name(&other.name) && self.span.is_none_or(is_inside)
    }

    /// A key that sorts chromosomes by their number, and then other contigs by name.
    pub(crate) fn genome_order(&self) -> ((u32, &str), Option<Span>) {
        (contig_order(&self.name), self.span)
    }
}

impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.span {
            None => f.write_str(&self.name),
            Some(span) if span.len() == 1 => write!(f, "{}:{}", self.name, span.end),
            Some(span) => write!(f, "{}:{}-{}", self.name, span.start + 1, span.end),
        }
    }
}
