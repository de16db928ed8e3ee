//! JSON catalogues, read an entry at a time, since they may hold a million.

use std::fmt;
use std::path::Path;

use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::{hunter, motif, plain, span, strchive};
use crate::io::display_name;
use crate::loci::Locus;
use crate::{Error, Result};

/// A count or position, which spreadsheets and scripts also write as `20.0` or `"20"`.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(try_from = "Value")]
pub(super) struct Number(Option<f64>);

impl TryFrom<Value> for Number {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let text = value.as_str().map(str::trim);
        if value.is_null() || matches!(text, Some("" | "NA" | ".")) {
            return Ok(Self(None));
        }
        let number =
            value.as_f64().or_else(|| text?.parse().ok()).filter(|it| (0.0..1e12).contains(it));
        number.map(|number| Self(Some(number))).ok_or_else(|| format!("{value} is no count"))
    }
}

impl Number {
    /// As the top of a range.
    pub(super) fn floor(self) -> Option<usize> {
        self.0.map(|number| number as usize)
    }

    /// As the bottom of a range.
    pub(super) fn ceil(self) -> Option<usize> {
        self.0.map(|number| number.ceil() as usize)
    }
}

/// One text or a list of them.
#[derive(Debug, Default, Deserialize)]
#[serde(untagged, expecting = "expected a text or a list of texts")]
pub(super) enum Texts {
    #[default]
    None,
    One(String),
    Many(Vec<String>),
}

impl Texts {
    pub(super) fn all(&self) -> &[String] {
        match self {
            Self::None => &[],
            Self::One(text) => std::slice::from_ref(text),
            Self::Many(texts) => texts,
        }
    }
}

/// A row of `repscope tandem --format json`.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Tandem {
    record: Option<String>,
    start: Number,
    end: Number,
    motif: String,
}

#[derive(Deserialize)]
#[serde(expecting = "an object that describes a locus")]
struct Entry {
    #[serde(flatten)]
    hunter: hunter::Entry,
    #[serde(flatten)]
    strchive: strchive::Entry,
    #[serde(flatten)]
    tandem: Tandem,
}

struct Reading {
    origin: String,
    entries: usize,
    loci: Vec<Locus>,
    /// The names of entries that are no repeats.
    skipped: Vec<String>,
    fault: Option<String>,
}

impl Reading {
    /// Takes a `Value`, in which a key that comes twice has its last value, as in other readers.
    fn add<E: de::Error>(&mut self, entry: Value) -> Result<(), E> {
        let Entry { hunter, strchive, tandem } = Entry::deserialize(entry).map_err(E::custom)?;
        let locus = match (&hunter.locus_id, &strchive.id, &tandem.record) {
            (Some(name), ..) => hunter.locus(name, &self.origin),
            (_, Some(name), _) => strchive.locus(name).map(Some),
            (.., Some(record)) => {
                let span = span(tandem.start.floor().unwrap_or(1), tandem.end.floor().unwrap_or(0));
                span.and_then(|span| {
                    Ok(Some(plain(None, record, span, vec![motif(&tandem.motif)?])))
                })
            }
            _ => Err("it has neither LocusId (ExpansionHunter) nor id (STRchive)".into()),
        };
        match locus.map_err(|cause| E::custom(self.fault.insert(cause)))? {
            Some(locus) => self.loci.push(locus),
            None => self.skipped.extend(hunter.locus_id),
        }
        self.entries += 1;
        Ok(())
    }
}

impl<'de> Visitor<'de> for &mut Reading {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of loci")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        while let Some(entry) = entries.next_element()? {
            self.add(entry)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, entry: A) -> Result<(), A::Error> {
        self.add(Value::deserialize(de::value::MapAccessDeserializer::new(entry))?)
    }
}

/// Takes a list of entries, or entries one after the other.
pub(super) fn loci(text: &str, path: &Path, warn: &mut dyn FnMut(&str)) -> Result<Vec<Locus>> {
    let origin = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let mut reading =
        Reading { origin, entries: 0, loci: Vec::new(), skipped: Vec::new(), fault: None };
    let (mut json, file) = (serde_json::Deserializer::from_str(text), display_name(path));
    while json.end().is_err() {
        if let Err(error) = json.deserialize_any(&mut reading) {
            let place = format!("{file}, entry {}", reading.entries + 1);
            let kind = if error.is_data() { "" } else { "broken JSON: " };
            return Err(Error::malformed(
                place,
                reading.fault.unwrap_or_else(|| format!("{kind}{error}")),
            ));
        }
    }
    match &reading.skipped[..] {
        [] => {}
        [name] => warn(&format!("{file}: {name} is no repeat, and is skipped")),
        [name, rest @ ..] => {
            warn(&format!("{file}: {name} and {} more are no repeats, and are skipped", rest.len()))
        }
    }
    Ok(reading.loci)
}
