//! GenBank, EMBL and UniProt text: tagged lines, a feature table, the sequence, and `//`.

use super::{Record, residues};
use crate::Result;
use crate::io::annotation::FeatureTable;
use crate::io::stream::{Stream, decode};
use crate::seq::Alphabet;
use crate::text::printable;

/// A record, and what its first line says of its length.
pub(in crate::io) struct Entry {
    pub(in crate::io) record: Record,
    pub(in crate::io) stated_length: Option<usize>,
}

/// Reads the next entry, and gives the lines of its features to `table`.
pub(in crate::io) fn read(stream: &mut Stream, table: &mut FeatureTable) -> Result<Option<Entry>> {
    let Some(mut entry) = read_first_line(stream)? else { return Ok(None) };
    residues::check_length(stream, entry.stated_length.unwrap_or(0))?;
    if read_fields(stream, &mut entry.record, table)? {
        residues::read_until(stream, b'/', &mut entry.record)?;
        let is_whole = entry.stated_length == Some(entry.record.letters.len());
        if !stream.line()?.map_or(is_whole, |line| line.starts_with(b"//")) {
            return Err(cut_off(stream, &entry.record));
        }
    }
    entry.record.name = printable(&entry.record.name).into();
    entry.record.description = printable(entry.record.description.trim()).into();
    Ok(Some(entry))
}

fn cut_off(stream: &Stream, record: &Record) -> crate::Error {
    let cause = format!("record {} does not end with `//`; the file is cut off", record.name);
    stream.error_at(record.line, cause)
}

/// Finds and reads the `LOCUS` or `ID` line.
fn read_first_line(stream: &mut Stream) -> Result<Option<Entry>> {
    while stream.skip_blank()?.is_some() {
        let line = stream.line_number();
        let text = decode(stream.line()?.unwrap_or_default());
        let words = Vec::from_iter(text.split_whitespace().map(|it| it.trim_matches([';', '.'])));
        match words[..] {
            ["LOCUS" | "ID", ..] => return Ok(Some(entry_of(&words, line))),
            ["ORIGIN" | "SQ", ..] | ["//"] => {
                let cause = "this record has no `LOCUS` or `ID` line; the file is damaged";
                return Err(stream.error_at(line, cause));
            }
            [word, ..] if word.starts_with('>') => {
                let cause = "FASTA follows records of another format; give them as two files";
                return Err(stream.error_at(line, cause));
            }
            // The title page of a release.
            _ => {}
        }
    }
    Ok(None)
}

fn entry_of(words: &[&str], line: usize) -> Entry {
    let unit = words.windows(2).skip(1).rev().find_map(|pair| {
        let alphabet = match pair[1] {
            "bp" | "BP" => Alphabet::Dna,
            "aa" | "AA" => Alphabet::Protein,
            _ => return None,
        };
        Some((pair[0].parse().ok(), alphabet))
    });
    let name = words.get(1).copied().unwrap_or_default().to_owned();
    let is_circular = words.iter().skip(2).any(|word| word.eq_ignore_ascii_case("circular"));
    let record =
        Record { name, declared: unit.map(|it| it.1), is_circular, line, ..Record::default() };
    Entry { record, stated_length: unit.and_then(|it| it.0) }
}

/// Reads up to the sequence; `false` if the record ends without one.
fn read_fields(stream: &mut Stream, record: &mut Record, table: &mut FeatureTable) -> Result<bool> {
    let (mut field, mut has_accession) = (String::new(), false);
    loop {
        let line = stream.line_number();
        let Some(text) = stream.line()? else { return Err(cut_off(stream, record)) };
        let text = decode(text);
        let (tag, value) = text.split_once([' ', '\t']).unwrap_or((&text, ""));
        // A GenBank field goes on in lines that have no tag.
        if !tag.is_empty() {
            tag.clone_into(&mut field);
        }
        let word = value.split([' ', '\t', ';']).find(|word| !word.is_empty());
        match (field.as_str(), word) {
            ("//", _) => return Ok(false),
            ("ORIGIN" | "SQ", _) => return Ok(true),
            ("LOCUS" | "ID", _) if !tag.is_empty() => return Err(cut_off(stream, record)),
            ("DEFINITION" | "DE", Some(_)) => record.description.extend([" ", value.trim()]),
            ("VERSION", Some(word)) if !tag.is_empty() && word.contains(char::is_numeric) => {
                word.clone_into(&mut record.name);
            }
            ("AC", Some(word)) if !has_accession && record.declared == Some(Alphabet::Protein) => {
                word.clone_into(&mut record.name);
                has_accession = true;
            }
            ("FEATURES", Some(_)) if tag.is_empty() => table.push_line(&text, line),
            ("FT", Some(_)) => table.push_line(text.strip_prefix("FT").unwrap_or(&text), line),
            _ => {}
        }
    }
}
