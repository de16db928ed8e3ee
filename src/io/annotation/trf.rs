//! The output of Tandem Repeats Finder: its `.dat` file, and what `-ngs` prints.

use super::label::Labels;
use super::{Feature, LineParser, one_based};

/// A row has these numbers, and then the consensus.
const NUMBERS: usize = 13;

#[derive(Default)]
pub(super) struct Parser {
    record: Option<super::Label>,
    labels: Labels,
}

/// Whether these are the words of a repeat's line.
pub(in crate::io) fn is_row(words: &[&str]) -> bool {
    words.len() > NUMBERS
        && words[..NUMBERS].iter().all(|word| word.parse::<f64>().is_ok())
        && words[NUMBERS].starts_with(char::is_alphabetic)
}

impl LineParser for Parser {
    fn parse(&mut self, line: &str, features: &mut Vec<Feature>) -> Result<(), String> {
        if let Some(header) = line.strip_prefix('@').or(line.strip_prefix("Sequence:")) {
            self.record = Some(header.split_whitespace().next().unwrap_or_default().into());
        } else if line.starts_with(|c: char| c.is_ascii_digit()) {
            let words = Vec::from_iter(line.split_whitespace());
            if !is_row(&words) {
                return Err(format!(
                    "a repeat of TRF has {NUMBERS} numbers and then its consensus"
                ));
            }
            features.push(Feature {
                record: self.record.clone().ok_or("this repeat follows no `Sequence:` line")?,
                span: one_based(words[0], words[1])?,
                strand: None,
                kind: self.labels.get("tandem_repeat"),
                name: self.labels.get(words[NUMBERS]),
                phase: None,
                id: None,
                parent: None,
            });
        }
        Ok(())
    }
}
