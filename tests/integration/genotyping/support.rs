//! Simulated reads, and tables as rows of named cells.

use std::fs::{self, File};
use std::io::Read;

use fastrand::Rng;
use noodles::sam::alignment::io::Write;
use noodles::{bam, sam};
use repscope::seq::reverse_complement;
pub use serde_json::Value as Row;
use tempfile::TempDir;

use crate::common::{data, random_dna, stdout_of};

/// The rows that a command, with spaces between its words, prints for `stdin`.
pub fn table(command: &str, stdin: &str) -> Vec<Row> {
    let words: Vec<_> = command.split_whitespace().chain(["--format", "json"]).collect();
    stdout_of(&words, stdin).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The alleles of `reads`.
pub fn alleles(flags: &str, reads: &[String]) -> Vec<Row> {
    table(&format!("alleles - --summary {flags}"), &fasta(reads))
}

pub fn fasta(reads: &[String]) -> String {
    reads.iter().enumerate().map(|(number, read)| format!(">r{number}\n{read}\n")).collect()
}

/// Some `columns` of each row, with spaces between the cells and `; ` between the rows.
pub fn show<'a>(rows: impl IntoIterator<Item = &'a Row>, columns: &str) -> String {
    let cell = |cell: &Row| match cell {
        Row::Null => ".".to_owned(),
        Row::String(text) => text.clone(),
        number => number.to_string(),
    };
    let row = |row: &Row| {
        columns.split(' ').map(|it| cell(row.get(it).unwrap())).collect::<Vec<_>>().join(" ")
    };
    rows.into_iter().map(row).collect::<Vec<_>>().join("; ")
}

pub fn number(row: &Row, column: &str) -> usize {
    row[column].as_u64().unwrap() as usize
}

pub fn random(rng: &mut Rng, length: usize) -> String {
    String::from_utf8(random_dna(rng, length)).unwrap()
}

pub fn turned(letters: &str) -> String {
    String::from_utf8(reverse_complement(letters.as_bytes())).unwrap()
}

/// `letters` with substitutions, insertions and deletions in equal shares.
pub fn misread(rng: &mut Rng, letters: &str, error_rate: f64) -> String {
    let mut read = String::new();
    for letter in letters.chars() {
        match (rng.f64() < error_rate).then(|| rng.u8(..3)) {
            None => read.push(letter),
            Some(0) => {
                read.extend("ACGT".chars().filter(|&other| other != letter).nth(rng.usize(..3)))
            }
            Some(1) => read.extend([letter, char::from(b"ACGT"[rng.usize(..4)])]),
            Some(_) => {}
        }
    }
    read
}

/// So many reads of `letters`, from either strand.
pub fn sequenced(rng: &mut Rng, letters: &str, reads: usize, error_rate: f64) -> Vec<String> {
    let other = turned(letters);
    (0..reads)
        .map(|number| misread(rng, if number % 2 == 0 { letters } else { &other }, error_rate))
        .collect()
}

pub fn unpacked(file: &str) -> String {
    let mut text = String::new();
    let path = format!("{}/tests/cases/{file}", env!("CARGO_MANIFEST_DIR"));
    flate2::read::GzDecoder::new(File::open(path).unwrap()).read_to_string(&mut text).unwrap();
    text
}

/// The cells of each row of a table in `data/`.
pub fn data_rows(file: &str) -> Vec<Vec<String>> {
    let text = fs::read_to_string(data(file)).unwrap();
    text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

/// A built-in locus with `tract` between its flanks.
pub fn allele_of(name: &str, tract: &str) -> String {
    let row = data_rows("loci_letters.tsv").into_iter().find(|row| row[0] == name).unwrap();
    format!("{}{tract}{}", row[1], row[3]).to_uppercase()
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, file: &str) -> String {
        self.0.path().join(file).to_str().unwrap().to_owned()
    }

    pub fn write(&self, file: &str, content: impl AsRef<[u8]>) -> String {
        fs::write(self.path(file), content).unwrap();
        self.path(file)
    }

    /// SAM text as a sorted BAM file with an index.
    pub fn bam(&self, file: &str, text: &str) -> String {
        let mut reader = sam::io::Reader::new(text.as_bytes());
        let mut header = reader.read_header().unwrap();
        let mut records: Vec<_> = reader.record_bufs(&header).map(Result::unwrap).collect();
        records.sort_by_key(|record| (record.reference_sequence_id(), record.alignment_start()));
        let sorted: sam::Header = "@HD\tVN:1.6\tSO:coordinate\n".parse().unwrap();
        *header.header_mut() = sorted.header().cloned();
        let path = self.path(file);
        let mut writer = bam::io::Writer::new(File::create(&path).unwrap());
        writer.write_header(&header).unwrap();
        records.iter().for_each(|record| writer.write_alignment_record(&header, record).unwrap());
        writer.try_finish().unwrap();
        let bam::Index::Bai(index) = bam::fs::index(&path).unwrap() else { unreachable!() };
        bam::bai::fs::write(format!("{path}.bai"), &index).unwrap();
        path
    }
}

/// A line of SAM text for a read without a mate. `start` counts from 0.
pub fn sam_line(
    name: &str,
    flags: u16,
    (contig, start): (&str, usize),
    cigar: &str,
    letters: &str,
    tags: &str,
) -> String {
    let tab = if tags.is_empty() { "" } else { "\t" };
    format!(
        "{name}\t{flags}\t{contig}\t{}\t60\t{cigar}\t*\t0\t0\t{letters}\t*{tab}{tags}\n",
        start + 1
    )
}

/// Whether the `interval` of a row holds so many copies.
pub fn holds(row: &Row, copies: usize) -> bool {
    let (low, high) = row["interval"].as_str().unwrap().split_once('-').unwrap();
    low.parse::<usize>().unwrap() <= copies
        && high.parse::<usize>().map_or(true, |high| copies <= high)
}
