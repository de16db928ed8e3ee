//! Reading sequences in every form, and refusing broken files.

use std::io::Write;

use crate::common::{damaged, data, random_dna, records, seeded};
use proptest::prelude::*;
use repscope::io::annotation::read_features;
use repscope::io::{FileKind, SequenceReader, read_sequences, sniff};
use repscope::seq::Alphabet::{self, Dna, Protein};
use repscope::seq::Sequence;
use repscope::{Error, Progress, Result};

const FASTA: &str = ">x a test\nACGTTGCAAC\nCAGCAG\n";
const FASTQ: &str = "@x a test\nACGTTGCAACCAGCAG\n+\n@III+III>IIIIII;\n";
const GENBANK: &str = "LOCUS       x   16 bp    DNA     linear\nDEFINITION  a\n            test\n\
    FEATURES             Location/Qualifiers\n     CDS             join(1..4,complement(8..12))\n\
    ORIGIN\n        1 acgttgcaac cagcag\n//\n";
const EMBL: &str = "ID   x; SV 1; linear; DNA; STD; HUM; 16 BP.\nXX\nDE   a test\n\
    FT   gene            <1..>9\nSQ   Sequence 16 BP;\n     acgttgcaac cagcag       16\n//\n";
const UNIPROT: &str = "ID   GA_HUMAN   Reviewed;   8 AA.\nAC   P00001; Q00002;\nDE   A test.\n\
    FT   CHAIN           ?..8\nSQ   SEQUENCE   8 AA;\n     GAGAGAGA\n//\n";

fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<Sequence>> {
    SequenceReader::from_bytes(bytes.as_ref(), None)?.collect()
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    read(bytes).unwrap_err().to_string()
}

fn alphabets(text: &str) -> Vec<Alphabet> {
    read(text).unwrap().iter().map(|record| record.alphabet).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn bgzip(bytes: &[u8]) -> Vec<u8> {
    let mut writer = noodles::bgzf::io::Writer::new(Vec::new());
    writer.write_all(bytes).unwrap();
    writer.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

fn xz(bytes: &[u8]) -> Vec<u8> {
    let options = lzma_rust2::XzOptions::with_preset(0);
    let mut writer = lzma_rust2::XzWriter::new(Vec::new(), options).unwrap();
    writer.write_all(bytes).unwrap();
    writer.finish().unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The ways in which one text gets saved.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let (bytes, marked) = (text.as_bytes(), format!("\u{feff}{}", text.replace('\n', "\r\n")));
    let (front, back) = bytes.split_at(bytes.len() / 2);
    vec![
        bytes.into(),
        text.trim_end().into(),
        text.replace('\n', "\r").into(),
        format!("\n \n{}\x1a", text.replace('\n', " \n\n")).into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.into(),
        gzip(&gzip(bytes)),
        [gzip(front), gzip(b""), gzip(back), vec![0; 9]].concat(),
        bgzip(bytes),
        [zstd(front), zstd(back)].concat(),
        [xz(front), xz(back)].concat(),
        [bzip2(front), bzip2(back)].concat(),
    ]
}

#[test]
fn every_format_in_every_form_gives_the_same_record() {
    let mut expected = Sequence::new("x", "ACGTTGCAACCAGCAG");
    expected.description = "a test".into();
    let texts = [
        FASTA,
        FASTQ,
        GENBANK,
        EMBL,
        "@x a test\nACGTTGCA\nACCAGCAG\n+x\n@IIIIIII\n+IIIIIII\n",
        "; from a book\n> x\ta test\n; more\nacguugcaac\ncagcag*\n",
        ">x a test\n  1 ACGTT\u{a0}GCAAC 10\n 11 CA--G..C\u{200b}AG\n",
    ];
    for text in texts {
        for (index, form) in saved_forms(text).iter().enumerate() {
            let found = read(form).map_err(|error| error.to_string());
            assert_eq!(found, Ok(vec![expected.clone()]), "form {index} of {text:?}");
        }
    }
    for form in saved_forms("  1 acgttgcaac\n 11 cagcag\n") {
        assert_eq!(read(form).unwrap(), [Sequence::new("sequence", expected.letters.clone())]);
    }
}

#[test]
fn records_longer_than_the_buffer_are_whole() {
    let letters = random_dna(&mut fastrand::Rng::with_seed(1), 300_000);
    let line = String::from_utf8(letters.clone()).unwrap();
    let wrapped = Vec::from_iter(letters.chunks(61).map(String::from_utf8_lossy)).join("\u{a0}\n");
    let fastq = format!("@a\n{line}\n+\n{line}\n");
    for text in [format!(">a\n{line}\n"), format!(">a\n{wrapped}\n"), fastq] {
        for form in saved_forms(&text.repeat(2)) {
            let records = read(form).unwrap();
            assert!(records.len() == 2 && records.iter().all(|record| record.letters == letters));
        }
    }
}

#[test]
fn the_second_line_of_pir_is_a_title_even_if_blank() {
    let records = read(">P1;a\nthe title\nMKQ*\n>P1;b\n\nMKQ*\n").unwrap();
    assert_eq!((records[0].name.as_str(), records[0].description.as_str()), ("a", "the title"));
    assert!(records.len() == 2 && records.iter().all(|record| record.letters == b"MKQ"));
}

#[test]
fn shipped_files_are_read() {
    let embl = records("human_TYMS_D00596.embl");
    assert_eq!((embl[0].name.as_str(), embl[0].len()), ("D00596", 18_596));
    assert!(records("polyQ_proteins.fa").iter().all(|record| record.alphabet == Protein));
    assert!(records("mammals20_mt_cds.fa").iter().all(|record| record.alphabet == Dna));
}

#[test]
fn empty_nameless_and_joined_records_are_kept() {
    let records = read(b">\n>b caf\xe9\nAC>c\n\xef\xbb\xbf>d\x1b[2J\nMK*L*\n>e").unwrap();
    let found = Vec::from_iter(records.iter().map(|it| (it.name.as_str(), &it.letters[..])));
    let none = &b""[..];
    assert_eq!(
        found,
        [("record1", none), ("b", b"AC"), ("c", none), ("d?[2J", b"MKXL"), ("e", none)]
    );
    assert_eq!(records[1].description, "café");
    assert_eq!(read("@a\n\n+\n\n@b\nA.\n+\nII").unwrap()[1].letters, b"AN");
}

#[test]
fn a_name_that_comes_again_is_numbered_with_a_warning() {
    let text = ">x\nACGT\n>x#2\nACGT\n".to_owned() + &">x\nACGT\n".repeat(9);
    let mut reader = SequenceReader::from_bytes(text.as_bytes(), None).unwrap();
    let names = Vec::from_iter(reader.by_ref().map(|record| record.unwrap().name));
    assert_eq!(names[..4], ["x", "x#2", "x#3", "x#4"]);
    let warnings = reader.take_warnings();
    assert_eq!(warnings.len(), 3);
    assert_eq!(warnings[0], "input, line 5: the name x is taken, so this record is x#3");
}

#[test]
fn the_alphabet_is_told_by_whatever_tells_it() {
    let ga = "GA".repeat(60);
    for (text, expected) in [
        (">q\nQQQQQQQQ".to_owned(), Protein),
        (format!(">a\n{ga}"), Dna),
        (format!(">a\nM{ga}"), Protein),
        (format!(">a\n{ga}L{ga}"), Protein),
        (format!(">a\n{ga}*"), Protein),
        (format!(">a dipeptide repeat\n{ga}"), Protein),
        (format!(">sp|P1|A\n{ga}"), Protein),
        (format!(">a protein gene\n{ga}"), Dna),
        (format!(">a\n{}", "GR".repeat(30)), Protein),
        (format!(">a\n{}ACRT", "N".repeat(500)), Dna),
        (format!(">a protein\n{}*", "CAG".repeat(9)), Dna),
        (">515F\nGTGYCAGCMGCCGCGGTAA".to_owned(), Dna),
        (UNIPROT.to_owned(), Protein),
    ] {
        assert_eq!(alphabets(&text), [expected], "{text}");
    }
    assert_eq!(alphabets(&format!(">a\n{ga}\n>b\nMKVLQ\n>c\nAAAA")), [Protein; 3]);
    assert_eq!(alphabets(">a\nMKVLQ\n>b\nCAGCAG\n>c\nATATAT"), [Protein, Dna, Dna]);
    let mut forced = SequenceReader::from_bytes(b">a\nACGU", Some(Protein)).unwrap();
    assert_eq!(forced.next().unwrap().unwrap().letters, b"ACGU");
    assert_eq!(read(UNIPROT).unwrap()[0].name, "P00001");
}

#[test]
fn a_broken_file_is_refused_with_the_place_and_the_cause() {
    let between = |broken: &str| format!("{FASTQ}{broken}{FASTQ}");
    for (text, expected) in [
        (between("@b\nACGT\n+\nIII\n"), "line 8: record b has 4 bases but 3 qualities"),
        (between("@b\nACGT\nIIII\n"), "line 5: record b has no `+` line"),
        (between("b\nACGT\n+\nIIII\n"), "line 5: a FASTQ record should start here"),
        (FASTQ[..30].to_owned(), "record x has 16 bases but 1 quality"),
        (">a\nACGT\nAC?T\n".to_owned(), "line 3: '?' in record a is not a base or residue"),
        (">a\nACGT\0\0\0".to_owned(), "the file may be damaged"),
        (format!("ACGT\n{FASTA}"), "line 1: there is text before the first header"),
        (format!("my clone\n{}", "ACGT".repeat(90)), "put `>` before them"),
        (GENBANK.replace("cagcag\n//\n", ""), "line 1: record x does not end with `//`"),
        (EMBL[..60].to_owned(), "the file is cut off"),
        (GENBANK.replace("16", "9000000000"), "limit of 2,147,483,647 bases"),
        (format!(">{}", "x".repeat(17_000_000)), "limit of 16,000,000 bytes"),
        ("\n \n".to_owned(), "the file is empty"),
        ("%PDF-1.7\n".to_owned(), "a PDF document"),
        ("\x7fELF\x02\x01".to_owned(), "binary data"),
        ("<!DOCTYPE html>".to_owned(), "failed download"),
        ("Notes on our project\n".to_owned(), "text of some other kind"),
        ("chr1\t10\t20\n".to_owned(), "--annotation"),
        ("@HD\tVN:1.6\n".to_owned(), "SAM"),
        (" 2 4\na ACGT\nb ACGT\n".to_owned(), "a multiple alignment"),
    ] {
        assert!(refusal(&text).contains(expected), "{expected}: {}", refusal(&text));
    }
    assert!(refusal(bgzip(b"BAM\x01\0\0\0\0")).contains("repscope alleles"));
    assert!(read_sequences(data("")).unwrap_err().to_string().contains("a directory"));
}

#[test]
fn a_compressed_file_cut_anywhere_is_refused() {
    for packed in [gzip, bgzip, zstd, xz, bzip2].map(|pack| pack(FASTA.as_bytes())) {
        for length in 4..packed.len() {
            assert!(refusal(&packed[..length]).contains("cut off"), "{length} of {packed:?}");
        }
    }
}

#[test]
fn reading_stops_inside_a_record() {
    let progress = Progress::default();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!(">a\n{}", "ACGT".repeat(100_000))).unwrap();
    let mut reader = SequenceReader::open(file.path(), None, &progress).unwrap();
    progress.cancel();
    assert!(matches!(reader.next(), Some(Err(Error::Cancelled))));
    assert!(reader.next().is_none());
}

const OTHER_KINDS: [(&str, FileKind); 8] = [
    ("track name=a\nx\t0\t9\tn\t0\t-\t1\t8\t0\t2\t3,4,\t0,5,\n", FileKind::Annotation),
    ("#!build 1\nx\t.\tCDS\t1\t9\t.\t+\t0\tgene_id \"g\";\n", FileKind::Annotation),
    ("##gff-version 3\nx\t.\tgene\t1\t9\t.\t-\t.\tName=a%3Bb\n", FileKind::Annotation),
    ("#record\tstart\tend\tperiod\tcopies\tmotif\nx\t0\t9\t3\t3\tCAG\n", FileKind::TandemTable),
    ("CRAM\x03\0", FileKind::Alignments),
    ("  2\na 0 0.5\nb 0.5 0\n", FileKind::Matrix),
    ("#a\tb\tdistance\nx\ty\t1\n", FileKind::Matrix),
    ("((a:1,b:2),c);\n", FileKind::Newick),
];

#[test]
fn the_kind_of_a_file_is_told_from_its_content() {
    let file = tempfile::NamedTempFile::with_suffix(".fa").unwrap();
    let sequences = [FASTA, FASTQ, GENBANK, "1\nacgt\n"].map(|text| (text, FileKind::Sequences));
    for (text, kind) in OTHER_KINDS.into_iter().chain(sequences) {
        std::fs::write(&file, gzip(text.as_bytes())).unwrap();
        assert_eq!(sniff(&file).unwrap(), kind, "{text}");
    }
    assert_eq!(sniff("-").unwrap(), FileKind::Sequences);
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_mutated_file_makes_a_reader_panic(seed: u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let texts = [FASTA, FASTQ, GENBANK, EMBL, UNIPROT, "acgt 4\n"];
        let texts = Vec::from_iter(texts.into_iter().chain(OTHER_KINDS.map(|kind| kind.0)));
        let text = rng.choice(texts).unwrap().repeat(2).into_bytes();
        let packers = [<[u8]>::to_vec, gzip, bgzip, zstd, xz, bzip2];
        let bytes = damaged(packers[rng.usize(..14).saturating_sub(8)](&text), &mut rng);
        for record in read(&bytes).unwrap_or_default() {
            prop_assert!(record.letters.iter().all(u8::is_ascii_uppercase));
            prop_assert!(!record.name.is_empty() && !record.name.contains(char::is_control));
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, &bytes).unwrap();
        let is_known = sniff(&file).is_ok();
        for feature in read_features(&file, &Progress::default()).unwrap_or_default() {
            prop_assert!(is_known && feature.span.start <= feature.span.end);
            prop_assert!(feature.phase.is_none_or(|phase| phase < 3));
        }
    }
}
