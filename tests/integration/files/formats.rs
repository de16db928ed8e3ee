//! Files as other programs write them: tables, PIR, 2bit, matrices and the output of repeat finders.

use std::fs;

use crate::common::{damaged, error_of, random_dna, rows, stdout_of};
use repscope::compare::distance::all_pairs;
use repscope::io::annotation::read_features;
use repscope::io::{FileKind, IndexedFasta, SequenceReader, matrix, sniff};
use repscope::seq::{Region, Span, Strand};
use repscope::{Progress, Result};
use tempfile::NamedTempFile;

fn case(file: &str) -> String {
    fs::read_to_string(crate::common::data("../tests/files").join(file)).unwrap()
}

fn saved(bytes: impl AsRef<[u8]>) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    file
}

/// The text as it is, and as Windows and old Macs save it.
fn forms(text: &str) -> [Vec<u8>; 3] {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    [
        text.into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.replace('\n', "\r").into(),
    ]
}

/// Each record as `name letters`.
fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<String>> {
    let records = SequenceReader::from_bytes(bytes.as_ref(), None)?;
    records
        .map(|it| it.map(|it| format!("{} {}", it.name, String::from_utf8(it.letters).unwrap())))
        .collect()
}

/// Runs `check` on each form of each text, and fails once with all that it complains of.
fn check_all<T: AsRef<str>>(
    texts: impl IntoIterator<Item = T>,
    check: impl Fn(&[u8]) -> Option<String>,
) {
    let complaint = |text: T| {
        let found = forms(text.as_ref()).iter().find_map(|form| check(form))?;
        Some(format!("{:?}: {found}", text.as_ref()))
    };
    let complaints = Vec::from_iter(texts.into_iter().filter_map(complaint));
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}

fn unless_read_as(bytes: &[u8], expected: &[&str]) -> Option<String> {
    let found = read(bytes);
    (!found.as_ref().is_ok_and(|found| found == expected)).then(|| format!("{found:?}"))
}

const TABLES: [&str; 16] = [
    "Our clones\nmade in May\nwt\t$1\nmutant\t$2\n",
    "About,Values\nname,sequence\n,\nwt,$1\nmutant,$2\nTotal,\n",
    "name,sequence,score\n,,[bits]\nwt,$1,1\nmutant,$2,2\n",
    "wt\t$1\nmutant\t$2\n",
    "wt,$1\nmutant,$2",
    "wt;$1\nmutant;$2\n",
    "wt   $1\nmutant $2\n",
    "$1\twt\n$2\tmutant\n",
    "name\tsequence\nwt\t$1\n\nmutant\t$2\n",
    "clone,insert\nwt,$1\n,\nmutant,$2\n",
    "#name\tseq\nwt\t$1\t0.5\nmutant\t$2\t0.7\n",
    "My clones,,\nlength,ID,Sequence\n9,wt,$1\n9,mutant,$2\n",
    "\"\",\"name\",\"seq\"\n\"1\",\"wt\",\"$1\"\n\"2\",\"mutant\",\"$2\"\n",
    "\"name\" \"seq\"\n\"1\" \"wt\" \"$1\"\n\"2\" \"mutant\" \"$2\"\n",
    "\tname\tseq\n0\twt\t$1\n1\tmutant\t$2\n",
    "sep=;\nname;note;sequence\nwt;\"a;b\";$1\nmutant;;$2\n",
];

#[test]
fn a_table_gives_a_record_a_row() {
    for [a, b] in
        [["TGAAGCAGTGCAG", "TGAAGCAGCAGTGCAG"], ["MATLEKLMKAFESLKSFQQ", "MEVQLGLGRVYPRPPSK"]]
    {
        let texts = TABLES.iter().map(|text| text.replace("$1", a).replace("$2", b));
        check_all(texts, |form| {
            unless_read_as(form, &[&format!("wt {a}"), &format!("mutant {b}")])
        });
    }
    assert_eq!(read(case("names_and_letters.tsv")).unwrap().len(), 2);
    assert_eq!(read("1\tACGTAC\n2\tGGCCTA\n").unwrap(), ["1 ACGTAC", "2 GGCCTA"]);
    assert_eq!(read("my clone\tACGTACGT").unwrap(), ["my_clone ACGTACGT"]);
    assert_eq!(read("wt ACGTACGT").unwrap(), ["wt ACGTACGT"]);
}

#[test]
fn no_other_table_passes_for_a_sequence() {
    let tables = [
        "gene\tclass\nATN\tsmall\nDAB\tsmall\n",
        "HTT\tCAG\nDMPK\tCTG\n",
        "a\tACGTACGTAC\tGGTTCCAAGG\nb\tACGTACGTAA\tGGTTCCAAGT\n",
        "ATM 0.5 A\nAR 0.25 C\n",
        "HTT\tCAG\nFXN\tGAA\n",
        "HTT CAG\nFXN GAA\n",
        "name,seq\na,ACGT\n\"b\nc\",ACGT\nd,ACGT\n",
        "rs1,A,G\nrs2,C,T\n",
        "sample\tdepth\nNA12878\t30\n",
        &format!("{}b\t1.5\n", "a\tACGTACGT\n".repeat(60)),
    ];
    check_all(tables, |form| read(form).ok().map(|found| format!("{found:?}")));
}

#[test]
fn letters_in_groups_or_with_positions_are_still_one_sequence() {
    let texts = [
        "1\tACGTACGTAC\tCAGCAGCAGT\n21\tGG\n",
        "1\tACGTACGTACCAG\n14\tCAGCAGTGG\n",
        "ACGTACGTACCAG 13\nCAGCAGTGG 22\n",
        "ACG TAC GTA CCA\nGCA GCA GTG G\n",
        "ACGTA CGTACcagcagcag\nTGG ; the end\n",
        "        10         20         30\nACGTACGTAC CAGCAGCAGT\n\nGG\n",
    ];
    check_all(texts, |form| unless_read_as(form, &["sequence ACGTACGTACCAGCAGCAGTGG"]));
    assert_eq!(read("MATLEKLMKA FESLKSFQQQ\nQQQPPPPPPP PPQL\n").unwrap().len(), 1);
    assert_eq!(read("MATL EKLMKAFESLKSFQQQ").unwrap(), ["sequence MATLEKLMKAFESLKSFQQQ"]);
}

#[test]
fn only_the_letters_of_pir_are_letters() {
    let expected = ["TOY1 GDVEKGKKIFIMKCSQCHTVEK", "TOY2 MGDVEKGKKIFIMKCSQCHTVEK"];
    let annotated = case("fragment.pir").replace("c\nM", "c\nC;Date: 1984\nM");
    check_all([case("fragment.pir"), annotated], |form| unless_read_as(form, &expected));
    assert_eq!(
        read(">F1;primer\nACGT\nAC\n>F1;p\nMKVL\nMK*\n").unwrap(),
        ["F1;primer ACGTAC", "F1;p MKVLMK"]
    );
}

#[test]
fn qualities_may_be_wrapped_alone() {
    let one = case("wrapped_qualities.fq");
    let texts = [&one, &one.replace("\nI", "\n@")].map(|text| text.clone() + "@b\nACGT\n+\nIII\n+");
    check_all(texts, |form| unless_read_as(form, &["r1 ACGTTGCATGCAGCAGCAGCAG", "b ACGT"]));
}

#[test]
fn a_format_that_is_not_read_is_named_with_a_remedy() {
    for (bytes, expected) in [
        (&b"ABIF\0\x65tdir\0\0\0\x01"[..], "seqret"),
        (b"\t\0\0\0\x0eSnapGene\0\x01", "export it as GenBank"),
        (b"BCF\x02\x02", "bcftools view"),
    ] {
        assert!(read(bytes).unwrap_err().to_string().contains(expected), "{expected}");
    }
}

/// Writes 2bit as UCSC describes it, with a soft mask on each record.
fn two_bit(records: &[(&str, &[u8])], version: u32, is_big_endian: bool) -> Vec<u8> {
    let number = |it: usize| {
        if is_big_endian { (it as u32).to_be_bytes() } else { (it as u32).to_le_bytes() }
    };
    let mut file = [0x1a41_2743, version as usize, records.len(), 0].map(number).concat();
    let index_bytes: usize = records.iter().map(|it| it.0.len() + 5 + 4 * version as usize).sum();
    let mut body = Vec::new();
    for (name, letters) in records {
        file.extend([name.len() as u8].iter().chain(name.as_bytes()));
        let mut offset = vec![number(16 + index_bytes + body.len())];
        offset.splice(if is_big_endian { 0..0 } else { 1..1 }, (version == 1).then(|| number(0)));
        file.extend(offset.concat());
        let unknown = Vec::from_iter((0..letters.len()).filter(|&at| letters[at] == b'N'));
        let numbers =
            [&[letters.len(), unknown.len()], &unknown[..], &vec![1; unknown.len()], &[1, 0, 0, 0]];
        body.extend(numbers.concat().into_iter().flat_map(number));
        let code =
            |base: Option<&u8>| b"TCAG".iter().position(|it| Some(it) == base).unwrap_or(0) as u8;
        body.extend(
            letters.chunks(4).map(|four| (0..4).fold(0, |byte, at| byte << 2 | code(four.get(at)))),
        );
    }
    [file, body].concat()
}

#[test]
fn two_bit_is_read_whole_and_at_any_place() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut long = random_dna(&mut rng, 3001);
    long[1000..1013].fill(b'N');
    let records = [("chr1", &b"NACGTN"[..]), ("empty", b""), ("NC_000004.12", &long)];
    for (version, is_big_endian) in [(0, false), (0, true), (1, false), (1, true)] {
        let bytes = two_bit(&records, version, is_big_endian);
        let expected =
            records.map(|(name, letters)| format!("{name} {}", String::from_utf8_lossy(letters)));
        assert_eq!(read(&bytes).unwrap(), expected);
        assert!(read(&bytes[..bytes.len() - 1]).unwrap_err().to_string().contains("cut off"));
        let file = saved(&bytes);
        let genome = IndexedFasta::open(&file).unwrap().unwrap();
        assert!(genome.entries().eq(records.map(|(name, letters)| (name, letters.len()))));
        for _ in 0..300 {
            let start = rng.usize(..long.len());
            let span = Span::new(start, start + rng.usize(1..200));
            let region = Region { name: "NC_000004.12".into(), span: Some(span) };
            let found = genome.fetch(&region, None, &Progress::default()).unwrap();
            assert_eq!(
                (found.offset, &found.letters[..]),
                (start, &long[start..span.end.min(long.len())])
            );
        }
    }
}

#[test]
fn a_chromosome_is_found_by_its_accession_with_and_without_an_index() {
    let records = [("NC_000004.12", &b"TTCAGTT"[..]), ("chrX", b"CAGTT")];
    for file in
        [saved(two_bit(&records, 0, false)), saved(">NC_000004.12\nTTCAGTT\n>chrX\nCAGTT\n")]
    {
        let file = file.path().to_str().unwrap();
        let found = stdout_of(&["find", file, "CAG", "-r", "chr4:2-6", "-r", "NC_000023.11"], "");
        assert_eq!(
            Vec::from_iter(rows(&found).iter().map(|row| row[..2].join(" "))),
            ["NC_000004.12 2", "chrX 0"]
        );
        assert!(
            error_of(&["find", file, "CAG", "-r", "NC_000004.11"], "", 1).contains("no record")
        );
    }
}

const MATRICES: [&str; 23] = [
    "3\n$A 0 1 2.5\n$B 1 0 3\n$C 2.5 3 0\n",
    "3\n$A 0\n  1 2.5\n$B 1 0\n  3\n$C 2.5\n3 0\n",
    "\t3\n$A\n$B\t1\n$C\t2.5\t3\n",
    "3\n$A 0\n$B 1 0\n$C 2.5 3 0\n",
    "3\n$A 1 2.5\n$B 3\n$C\n",
    "3\n$A 0 1 2.5\n$B 0 3\n$C 0\n",
    "\t$A\t$B\t$C\n$A\t0\t1\t2.5\n$B\t1\t0\t3\n$C\t2.5\t3\t0\n",
    ",$A,$B,$C\n$A,0.0,1.0,2.5\n$B,1.0,0.0,3.0\n$C,2.5,3.0,0.0\n",
    "\"\";\"$A\";\"$B\";\"$C\"\n\"$A\";0;1;2,5\n\"$B\";1;0;3\n\"$C\";2,5;3;0\n",
    ";$A;$B;$C\n$A;0;1;2,5\n$B;1;0;3\n$C;2,5;3;0\n",
    "\"$A\" \"$B\" \"$C\"\n\"$A\" 0 1 2.5\n\"$B\" 1 0 3\n\"$C\" 2.5 3 0\n",
    "snp-dists 0.8.2\t$A\t$B\t$C\n$A\t0\t1\t2.5\n$B\t1\t0\t3\n$C\t2.5\t3\t0\n",
    "#query\t$C\t$A\t$B\n$A\t2.5\t0\t1\n$B\t3\t1\t0\n$C\t0\t2.5\t3\n",
    ",$A,$B,$C\n$A,,,\n$B,1,,\n$C,2.5,3,\n",
    ",$A,$B,$C\n$A,NA,1,2.5\n$B,NA,NA,3\n$C,NA,NA,NA\n",
    "    $A  $B\n$B 1.0\n$C 2.5 3.0\n",
    "$A,$B,$C\n0,1,2.5\n1,0,3\n2.5,3,0\n",
    "$A\t0\t1\t2.5\n$B\t1\t0\t3\n$C\t2.5\t3\t0\n",
    "$A\t$B\t1\t0\t9/1000\n$A\t$C\t2.5\t0\t5/1000\n$B\t$C\t3\t0\t1/1000\n",
    "$A\t$A\t0\n$A\t$B\t1\n$A\t$C\t2.5\n$B\t$C\t3\n",
    "from,to,distance\n$A,$B,1\n$A,$C,2.5\n$B,$C,3\n",
    "Our distances,,,\n,$A,$B,$C\n$A,0E+00,1E+00,2.5\n$B,1,0,3\n$C,2.5,3,0\n",
    "#a\tb\tdistance\n$A\t$B\t1\n$A\t$C\t2.5\n#a\tb\tdistance\n$B\t$C\t3\n",
];

fn check_matrices(texts: &[&str], [a, b, c]: [&str; 3]) {
    let texts = texts.iter().map(|text| text.replace("$A", a).replace("$B", b).replace("$C", c));
    check_all(texts, |form| {
        let file = saved(form);
        let (kind, found) = (sniff(&file), matrix::read(&file));
        let is_right = found.as_ref().is_ok_and(|matrix| {
            let rank =
                |at: usize| matrix.names().iter().position(|name| name == [a, b, c][at].trim());
            let distances = all_pairs(3).map(|(i, j)| Some(matrix.get(rank(i)?, rank(j)?)));
            matrix.len() == 3 && distances.eq([1.0, 2.5, 3.0].map(Some))
        });
        (!is_right || !matches!(kind, Ok(FileKind::Matrix))).then(|| format!("{kind:?} {found:?}"))
    });
}

#[test]
fn a_matrix_is_the_same_however_it_is_written() {
    check_matrices(&MATRICES, ["ape", "bat.fa", "cat_1"]);
    check_matrices(&MATRICES[..15], ["101", "102", "7"]);
    check_matrices(&MATRICES[6..15], ["Strain 1", "Strain 2", "Strain 3"]);
    check_matrices(&MATRICES[..6], ["Strain 1  ", "Strain 2  ", "Strain 3  "]);
    check_matrices(
        &[MATRICES[0], MATRICES[2], MATRICES[5]],
        ["Escherichia coli 536", "Escherichia coli 042", "Mus"],
    );
    check_matrices(
        &["3\n$A0.0 1.0 2.5\n$B1.0 0.0 3.0\n$C2.5 3.0 0.0\n"],
        ["Strain_001", "Strain_002", "Strain_003"],
    );
    check_matrices(&["X1.a,X2.b,c\n$A,0,1,2.5\n$B,1,0,3\n$C,2.5,3,0\n"], ["1-a", "2-b", "c"]);
    for file in ["number_in_name.phy", "upper.phy", "square.tsv", "mash.tsv"] {
        assert_eq!(stdout_of(&["tree", "-"], case(file)).matches(',').count(), 3, "{file}");
    }
}

#[test]
fn a_damaged_matrix_is_not_read_as_one_of_another_shape() {
    for (text, expected) in [
        ("3\na 0 1 2\nb 1 0 3\nc 2 9 0\n", "line 4: b and c are 9 apart here"),
        ("3\na 0 1 2\nb 1 0 3\nc 2 3\n", "ends in row 3"),
        ("3\na 0 1 2\nb 1 0 3 4\nc 2 3 0\n", "line 3: b has too many"),
        ("3\na 1 2\nb 3 4\nc\n", "line 3: b has too many"),
        ("3\na 1 1 2\nb 1 1 3\nc 2 3 1\n", "from itself must be 0"),
        (",a,b,c\na,0,1,2\nb,1,0,3\nc,2,x,0\n", "line 4: expected a distance"),
        (",a,b,c\na,0,#DIV/0!,2\nb,1,0,3\nc,2,3,0\n", "line 2: expected a distance"),
        (",a,b,c\na,1,.5,.5\nb,.5,1,.5\nc,.5,.5,1\n", "from itself must be 0"),
        (",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\nTotal,3,4,5\n", "line 5: Total has no column"),
        ("a,0,1,2\nb,1,0,3\nc,2,3,0\nTotal,3,4,5\n", "line 4: Total has no column"),
        (",a,b,c,d\na,0,1,2,1\nb,1,0,3,1\n", "ends after 2 of 4 rows"),
    ] {
        let error = matrix::parse(text.as_bytes(), "test").unwrap_err().to_string();
        assert!(error.contains(expected), "{text}: {error}");
    }
}

#[test]
fn an_underscore_in_one_tree_is_a_blank_in_the_other() {
    assert_eq!(
        stdout_of(&["rf", "tests/files/underscores.nwk", "tests/files/quoted.nwk"], ""),
        "0\n"
    );
    let both = saved("((a_b,'a b'),(c,d),e);");
    assert_eq!(
        stdout_of(&["rf", "-", both.path().to_str().unwrap()], "((a_b,c),('a b',d),e);"),
        "4\n"
    );
}

/// Each feature as `record start end strand kind name`.
fn features(bytes: &[u8]) -> Result<Vec<String>> {
    let features = read_features(saved(bytes), &Progress::default())?;
    let line = |it: repscope::io::annotation::Feature| {
        let (strand, Span { start, end }) = (it.strand.map_or(".", Strand::symbol), it.span);
        format!("{} {start} {end} {strand} {} {}", it.record, it.kind, it.name)
    };
    Ok(features.into_iter().map(line).collect())
}

fn check_features(texts: &[&str], expected: &[&str]) {
    check_all(texts, |form| {
        let found = features(form);
        (!found.as_ref().is_ok_and(|found| found == expected)).then(|| format!("{found:?}"))
    });
}

const TRF: [&str; 2] = [
    "Tandem Repeats Finder Program written by:\n\nGary Benson\nVersion 4.09\n\nSequence: x a test\n\n\
     Parameters: 2 7 7 80 10 50 500\n\n11 19 3 3.0 3 100 0 18 33 33 33 0 1.58 CAG CAGCAGCAG\n",
    "@none\n@x a test\n11 19 3 3.0 3 100 0 18 33 33 33 0 1.58 CAG CAGCAGCAG TTGA .\n",
];
const REPEAT_MASKER: &str = "   SW  perc perc perc  query  position in query  matching repeat\n\
    score  div. del. ins.  sequence  begin  end  (left)  repeat  class/family  begin end (left) ID\n\n\
    463  1.3  0.6  1.7  x  11  468  (532) +  (CAG)n  Simple_repeat  1  463  (0)  1\n\
    2010 11.4 0.5  1.3  x  501 800  (200) C  AluY    SINE/Alu  (11)  300  1  2 *\n";
const VCF: &str = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n\
    x\t5\t.\tAC\tA\t9\t.\t.\nx\t7\trs1\tA\tG,<NON_REF>\t.\t.\t.\nx\t8\t.\tA\t<NON_REF>\t.\t.\tEND=9\n\
    x\t10\t.\tC\t<STR20>\t.\tPASS\tCIEND=0;END=40;REPID=HTT\tGT\t0/1\nx\t50\t.\tC\t<DEL>\t.\t.\tSVLEN=-30\n";

#[test]
fn repeat_finders_and_variant_callers_give_features() {
    check_features(&TRF, &["x 10 19 . tandem_repeat CAG"]);
    let headless = REPEAT_MASKER.split_once("\n\n").unwrap().1;
    check_features(
        &[REPEAT_MASKER, headless],
        &["x 10 468 + Simple_repeat (CAG)n", "x 500 800 - SINE/Alu AluY"],
    );
    let sites = [
        "x 4 6 . variant AC>A",
        "x 6 7 . variant rs1",
        "x 9 40 . variant HTT",
        "x 49 80 . variant DEL",
    ];
    check_features(&[VCF, VCF.split_once("INFO\n").unwrap().1], &sites);
}

#[test]
fn a_quoted_name_keeps_its_semicolon() {
    check_features(
        &[&case("semicolon.gtf")],
        &["chrT 10 60 + gene PIP1;2", "chrT 110 160 + gene PIP1;3"],
    );
}

#[test]
fn a_feature_across_the_origin_has_both_its_parts() {
    let gff = case("origin.gff3");
    let parts =
        ["chrT 0 1230 + region chrT", "chrT 1200 1230 + gene wrap", "chrT 0 30 + gene wrap"];
    check_features(&[&gff, &gff.replace("1260", "30")], &parts);
    let parts = [
        "pToy 20 30 + misc_feature middle",
        "pToy 50 60 + rep_origin ori",
        "pToy 0 10 + rep_origin ori",
    ];
    check_features(&[&case("origin.gb")], &parts);
    let reverse = gff.replace("gene\t1201\t1260\t.\t+\t.", "CDS\t1201\t1261\t.\t-\t0");
    let found = read_features(saved(reverse), &Progress::default()).unwrap();
    assert_eq!(
        Vec::from_iter(found[1..].iter().map(|it| (it.span.start, it.phase))),
        [(0, Some(0)), (1200, Some(2))]
    );
}

#[test]
fn no_mutated_file_makes_a_reader_panic() {
    let mut rng = fastrand::Rng::with_seed(2);
    let cases = [
        "fragment.pir",
        "wrapped_qualities.fq",
        "origin.gb",
        "origin.gff3",
        "semicolon.gtf",
        "number_in_name.phy",
        "bam/equals.sam",
    ];
    let texts = [&TABLES[..], &MATRICES, &TRF, &[REPEAT_MASKER, VCF]].concat();
    let texts = texts
        .iter()
        .map(|text| text.replace("$1", "ACGTCAG").replace("$2", "GGTCA").replace('$', ""));
    let mut files = Vec::from_iter(texts.chain(cases.map(case)).map(String::into_bytes));
    files.extend((0..6).map(|it| two_bit(&[("a", b"ACNNGT"), ("b", b"TTGAC")], it % 2, it > 3)));
    let (file, progress, mut known) = (saved(""), Progress::default(), 0);
    for _ in 0..6000 {
        let bytes = damaged(rng.choice(&files).unwrap().clone(), &mut rng);
        fs::write(&file, &bytes).unwrap();
        known += usize::from(sniff(&file).is_ok());
        for record in read(&bytes).unwrap_or_default() {
            assert!(!record.contains(char::is_control), "{record:?}");
        }
        for feature in read_features(&file, &progress).unwrap_or_default() {
            assert!(feature.span.start <= feature.span.end);
        }
        if let Ok(matrix) = matrix::read(&file) {
            assert!(all_pairs(matrix.len()).all(|(i, j)| matrix.get(i, j) >= 0.0));
        }
        if let Ok(Some(genome)) = IndexedFasta::open(&file) {
            for (name, _) in genome.entries() {
                let region = Region { name: name.into(), span: Some(Span::new(1, 5)) };
                assert!(genome.fetch(&region, None, &progress).map_or(0, |it| it.len()) <= 4);
            }
        }
        if let Ok(reads) = repscope::io::alignments::AlignmentReader::open(file.path(), &[], None) {
            // A panic on the reader's thread would come back as this error.
            assert!(
                reads
                    .filter_map(Result::err)
                    .all(|it| !it.to_string().ends_with("the file is damaged"))
            );
        }
    }
    assert!((2000..5900).contains(&known), "{known}");
}
