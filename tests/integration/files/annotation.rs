//! Reading features.

use repscope::io::SequenceReader;
use repscope::io::annotation::{Feature, read_features};
use repscope::seq::{Strand, translate};
use repscope::{Progress, Result};

fn read(text: &str) -> Result<Vec<Feature>> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    read_features(&file, &Progress::default())
}

/// Each feature as `record start end strand kind name phase`.
fn lines(text: &str) -> Vec<String> {
    let line = |it: &Feature| {
        let strand = it.strand.map_or(".", Strand::symbol);
        let phase = it.phase.map_or(".".into(), |phase| phase.to_string());
        let (start, end) = (it.span.start, it.span.end);
        format!("{} {start} {end} {strand} {} {} {phase}", it.record, it.kind, it.name)
    };
    read(text).unwrap().iter().map(line).collect()
}

fn genbank(features: &str) -> String {
    let features = features.replace('|', "\n                     ");
    format!("LOCUS       x 4 bp\nVERSION     x.1\nFEATURES\n     {features}\nORIGIN\n 1 acgt\n//\n")
}

#[test]
fn one_spliced_gene_is_the_same_in_every_format() {
    let gff = "x.1\t.\tCDS\t31\t40\t.\t-\t0\tID=c;Name=NP_1;gene=G\n\
               x.1\t.\tCDS\t11\t21\t.\t-\t2\tID=c;gene=G\n##FASTA\n>x.1\nACGT\n";
    let gtf = "x.1\t.\tCDS\t31\t40\t.\t-\t0\tgene_id \"E1\"; gene_name \"G\";\r\n\
               x.1\t.\tCDS\t11\t21\t.\t-\t2\tgene_id \"G\";\r\n";
    let bed = "x.1\t0\t50\tG\t0\t-\t10\t40\t0\t2\t21,20,\t0,30,\n";
    let outer = genbank("CDS   complement(join(11..21,|31..>40))|/note=\"a|/gene=no\"|/gene=\"G\"");
    let inner = genbank("CDS   join(complement(31..40),complement(11..21))|/gene=G");
    for text in [gff, gtf, bed, &outer, &inner] {
        let mut found = lines(text);
        found.retain(|line| line.contains("CDS"));
        assert_eq!(found, ["x.1 30 40 - CDS G 0", "x.1 10 21 - CDS G 2"], "{text}");
    }
}

#[test]
fn odd_but_legal_lines_are_read() {
    assert_eq!(lines("browser position x\n# note\n\nx 1 5\n"), ["x 1 5 . region  ."]);
    assert_eq!(lines("chrom\tchromStart\tchromEnd\nx\t1\t5\n"), ["x 1 5 . region  ."]);
    assert_eq!(lines("x\t1\t5\ta \x1b[1m\n"), ["x 1 5 . region a ?[1m ."]);
    assert_eq!(lines("#record\tstart\tend\tstrand\nx\t1\t5\t-\n"), ["x 1 5 - region  ."]);
    assert_eq!(lines("x\t.\tgene\t1\t5\t.\t?\t.\tName=a%3Bb 5%\n"), ["x 0 5 . gene a;b 5% ."]);
    let remote = genbank("CDS   join(J1.1:1..5,7..9)|/codon_start=2|/product=\"two|words\"");
    assert_eq!(lines(&remote), ["x.1 6 9 + CDS two words 2"]);
    assert_eq!(lines(&genbank("site   2^3")), ["x.1 2 2 + site  ."]);
    let uniprot = "ID   A_HUMAN  Reviewed;  2 AA.\nAC   P1;\nFT   COMPBIAS     1   2   Poly-Gln.\n\
                   SQ   SEQUENCE\n     QQ\n//\n";
    assert_eq!(lines(uniprot), ["P1 0 2 . COMPBIAS Poly-Gln. ."]);
}

#[test]
fn the_phases_of_a_real_gene_give_its_protein() {
    let (path, progress) = (crate::common::data("human_TYMS_D00596.embl"), Progress::default());
    let mut reader = SequenceReader::open(&path, None, &progress).unwrap();
    let gene = reader.next().unwrap().unwrap();
    let features = reader.take_features();
    assert_eq!(features, read_features(&path, &progress).unwrap());
    let text = std::fs::read_to_string(&path).unwrap().replace("\nFT                   ", "");
    let coding = Vec::from_iter(features.iter().filter(|feature| feature.kind == "CDS"));
    assert_eq!(coding.len(), 7);
    for part in coding {
        let bases = &gene.letters[part.span.range()][part.phase.unwrap().into()..];
        let residues = String::from_utf8(translate(bases)).unwrap();
        assert!(text.contains(residues.trim_end_matches('*')), "{residues}");
    }
}

#[test]
fn a_broken_line_is_named() {
    for (text, expected) in [
        ("x\t1\t5\nx\t7\n", "line 2: a line of BED needs three columns"),
        ("x\t1\t5\nx\t9\t7\n", "line 2: the end, 7, is before the start, 9"),
        ("##gff-version 3\nx\t.\tgene\tone\t5\t.\t+\t.\t.\n", "line 2: the start should be"),
        (&genbank("gene   join(1..x)"), "line 4: \"join(1..x)\" is no location"),
        (&genbank(&format!("gene   {}", "join(".repeat(99_999))), "is no location"),
        (">x\nACGT\n", "the file holds sequences"),
    ] {
        let message = read(text).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_broken_feature_does_not_cost_the_sequence() {
    let mut reader = SequenceReader::from_bytes(genbank("gene   9..1").as_bytes(), None).unwrap();
    assert_eq!(reader.next().unwrap().unwrap().letters, b"ACGT");
    assert!(reader.take_warnings()[0].contains("the feature is left out"));
}

/// The `gene`, `feature` and `residues` of each repeat.
fn in_genes(fasta: &str, annotation: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("genes");
    std::fs::write(&path, annotation).unwrap();
    let table =
        crate::common::stdout_of(&["tandem", "-", "--annotation", path.to_str().unwrap()], fasta);
    crate::common::rows(&table).iter().map(|row| row[10..].join(" ")).collect()
}

/// A gene with two exons on either strand, whose intron falls after each base of a codon, in each format.
#[test]
fn a_repeat_is_placed_in_its_gene_and_read_in_its_frame() {
    let rng = &mut fastrand::Rng::with_seed(3);
    let mut random = |length| String::from_utf8(crate::common::random_dna(rng, length)).unwrap();
    let [a, b, c, d, e] = [40; 5].map(&mut random);
    for (split, is_reverse) in (0..3).flat_map(|it| [(it, false), (it, true)]) {
        let cds =
            format!("ATGTTCAATGAC{}TTCAATGACTGG{}TTCAATTAA", "CAG".repeat(10), "GGCCCT".repeat(8));
        let parts = [
            format!("{}{a}", "GATA".repeat(9)),
            format!("{b}{}{c}", "CGG".repeat(10)),
            cds[..6 + split].to_owned(),
            format!("{d}{}{e}", "AC".repeat(20)),
            cds[6 + split..].to_owned(),
            random(30),
        ];
        let mut bases = parts.concat().into_bytes();
        let length = bases.len();
        // From the start of one part to the end of another, counted from 1.
        let span = |first: usize, last: usize| {
            let [start, end] = [first, last + 1].map(|it| parts[..it].concat().len());
            if is_reverse { (length - end + 1, length - start) } else { (start + 1, end) }
        };
        let mut expected =
            vec![". . .", "ABC UTR .", "ABC intron .", "ABC coding Q", "ABC coding GP"];
        if is_reverse {
            bases = repscope::seq::reverse_complement(&bases);
            expected.reverse();
        }
        let (bases, strand) =
            (String::from_utf8(bases).unwrap(), if is_reverse { '-' } else { '+' });
        let line = |kind: &str, (start, end), phase: &str, attributes: &str| {
            format!("c\t.\t{kind}\t{start}\t{end}\t.\t{strand}\t{phase}\t{attributes}\n")
        };
        let transcript = |phase: &str, attributes: &str| {
            line("exon", span(1, 2), ".", attributes)
                + &line("exon", span(4, 5), ".", attributes)
                + &line("CDS", span(2, 2), "0", attributes)
                + &line("CDS", span(4, 4), phase, attributes)
        };
        let head = line("gene", span(1, 5), ".", "ID=g;Name=ABC")
            + &line("mRNA", span(1, 5), ".", "ID=t;Parent=g;Name=ABC-201");
        let (phase, fasta) = (((3 - split) % 3).to_string(), format!(">c\n{bases}\n"));
        let join = |mut spans: [(usize, usize); 2]| {
            spans.sort();
            let text = format!("join({})", spans.map(|it| format!("{}..{}", it.0, it.1)).join(","));
            if is_reverse { format!("complement({text})") } else { text }
        };
        let feature = |kind: &str, location: String| {
            format!("     {kind:16}{location}\n{:21}/gene=\"ABC\"\n", "")
        };
        let table = feature("mRNA", join([span(1, 2), span(4, 5)]))
            + &feature("CDS", join([span(2, 2), span(4, 4)]));
        for annotation in [
            head.clone() + &transcript(&phase, "Parent=t;Name=E1"),
            head.clone() + &transcript(".", "Parent=t"),
            transcript(&phase, "gene_id \"g\"; transcript_id \"t\"; gene_name \"ABC\";"),
            format!(
                "LOCUS       c {length} bp DNA linear\nFEATURES             Location/Qualifiers\n{table}ORIGIN\n        1 {bases}\n//\n"
            ),
        ] {
            assert_eq!(in_genes(&fasta, &annotation), expected, "{annotation}");
        }
        let silent = head.replace("mRNA", "lnc_RNA")
            + &line("exon", span(1, 2), ".", "Parent=t")
            + &line("exon", span(4, 5), ".", "Parent=t");
        let exons = expected
            .iter()
            .map(|it| if it.contains("UTR") || it.contains("coding") { "ABC exon ." } else { it });
        assert_eq!(in_genes(&fasta, &silent), exons.collect::<Vec<_>>());
    }
}
