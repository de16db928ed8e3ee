//! Random access through `.fai` and `.gzi`.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use crate::common::{random_dna, seeded};
use proptest::prelude::*;
use repscope::io::{IndexedFasta, read_sequences};
use repscope::seq::{Region, Sequence, Span};
use repscope::{Progress, Result};
use tempfile::TempDir;

/// A FASTA file and its index, laid out as `samtools faidx` does.
struct Genome {
    folder: TempDir,
    text: Vec<u8>,
    index: String,
}

impl Genome {
    fn new(records: &[(&str, &[u8])], width: usize, ending: &str) -> Self {
        let (mut text, mut index) = (Vec::new(), String::new());
        for (name, letters) in records {
            write!(text, ">{name} about {name}{ending}").unwrap();
            let (length, offset, bytes) = (letters.len(), text.len(), width + ending.len());
            index += &format!("{name}\t{length}\t{offset}\t{width}\t{bytes}\n");
            letters.chunks(width).for_each(|line| text.extend([line, ending.as_bytes()].concat()));
        }
        Self { folder: TempDir::new().unwrap(), text, index }
    }

    fn save(&self) -> PathBuf {
        let path = self.folder.path().join("genome.fa");
        fs::write(&path, &self.text).unwrap();
        fs::write(path.with_added_extension("fai"), &self.index).unwrap();
        path
    }

    fn save_as_bgzip(&self) -> PathBuf {
        let (mut writer, mut offsets) = (noodles::bgzf::io::Writer::new(Vec::new()), Vec::new());
        for (rank, block) in self.text.chunks(20_000).enumerate() {
            if rank > 0 {
                offsets.extend([writer.get_ref().len() as u64, rank as u64 * 20_000]);
            }
            writer.write_all(block).and_then(|()| writer.flush()).unwrap();
        }
        offsets.insert(0, offsets.len() as u64 / 2);
        let path = self.save();
        fs::write(&path, writer.finish().unwrap()).unwrap();
        let blocks = Vec::from_iter(offsets.into_iter().flat_map(u64::to_le_bytes));
        fs::write(path.with_added_extension("gzi"), blocks).unwrap();
        path
    }

    fn fetch(&self, name: &str) -> Result<Option<Sequence>> {
        let region = Region { name: name.into(), span: None };
        let index = IndexedFasta::open(self.save())?;
        index.map(|index| index.fetch(&region, None, &Progress::default())).transpose()
    }
}

fn small() -> Genome {
    Genome::new(&[("a", b"ACGTACGTAC"), ("b", b"CAGCAGCAG"), ("c", b"GATTACA")], 4, "\n")
}

#[test]
fn a_fetched_stretch_equals_the_streamed_one() {
    let mut rng = fastrand::Rng::with_seed(7);
    let long = random_dna(&mut rng, 300_000).to_ascii_lowercase();
    let records = [("short", &b"acguNNca"[..]), ("HLA-C*06:02", &long), ("last", b"GAGA")];
    for (width, ending) in [(60, "\n"), (61, "\r\n"), (300_000, "\n")] {
        for save in [Genome::save, Genome::save_as_bgzip] {
            let genome = Genome::new(&records, width, ending);
            let path = save(&genome);
            let index = IndexedFasta::open(&path).unwrap().unwrap();
            assert!(index.entries().eq(records.map(|(name, letters)| (name, letters.len()))));
            for record in read_sequences(&path).unwrap() {
                let fetch = |span| {
                    let region = Region { name: record.name.clone(), span };
                    index.fetch(&region, None, &Progress::default()).unwrap()
                };
                assert!(fetch(None) == record);
                for _ in 0..8 {
                    let start = rng.usize(..record.len());
                    let span = Span::new(start, start + rng.usize(1..=record.len()));
                    assert!(fetch(Some(span)) == record.slice(span), "{span:?}");
                }
            }
        }
    }
}

#[test]
fn alphabets_and_gaps_are_as_in_streaming() {
    let genome = Genome::new(&[("a", b"GAGAGA"), ("b", b"MK--LQ*"), ("c", b"")], 5, "\n");
    for record in read_sequences(genome.save()).unwrap() {
        assert_eq!(genome.fetch(&record.name).unwrap(), Some(record));
    }
}

#[test]
fn without_a_usable_index_there_is_none() {
    assert!(IndexedFasta::open(crate::common::data("polyQ_proteins.fa")).unwrap().is_none());
    assert!(Genome::new(&[("a", b"AC--GT")], 9, "\n").fetch("a").unwrap().is_none());
    let genome = small();
    let path = genome.save_as_bgzip();
    fs::remove_file(path.with_added_extension("gzi")).unwrap();
    assert!(IndexedFasta::open(path).unwrap().is_none());
}

#[test]
fn a_stale_index_is_an_error() {
    for (old, new) in [
        ("about a", "on a"),
        ("CAGC\n", ""),
        ("CAGC\nAGCA", "CAG\nCAGCA"),
        (">b", ">B"),
        ("\nACA\n", "\nAC\n"),
        ("\nACA\n", "\nACAT\n"),
        ("\nACA\n", "\nACA\n>d\nAC\n"),
    ] {
        let mut genome = small();
        genome.text = String::from_utf8(genome.text).unwrap().replace(old, new).into();
        let message = genome.fetch("b").unwrap_err().to_string();
        assert!(message.contains("genome.fa.fai: the index is stale"), "{message}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_damaged_index_never_gives_wrong_letters(at: prop::sample::Index, digits in "[0-9\t\n]{0,16}") {
        let mut genome = small();
        let at = at.index(genome.index.len());
        genome.index.replace_range(at..=at, &digits);
        if let Ok(Some(record)) = genome.fetch("b") {
            prop_assert_eq!(record.letters, b"CAGCAGCAG");
        }
    }
}
