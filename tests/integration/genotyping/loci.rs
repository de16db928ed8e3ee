//! The built-in catalogue, and naming polyQ genes.

use crate::common::{random_dna, records};
use repscope::repeats::loci::{Catalog, Class, polyq_tracts, recognise};
use repscope::seq::{Alphabet, Span, Strand, reverse_complement, translate_codon};

/// Gene, copies and longest run of Q, in the order of polyQ_proteins.fa.
const TRACTS: [(&str, usize, usize); 11] = [
    ("HTT", 19, 21),
    ("ATXN1", 29, 14),
    ("ATXN2", 23, 23),
    ("ATXN3", 14, 10),
    ("ATXN7", 10, 10),
    ("ATN1", 19, 19),
    ("AR", 20, 21),
    ("TBP", 38, 38),
    ("CACNA1A", 11, 11),
    ("FOXP2", 40, 40),
    ("RUNX2", 23, 23),
];

fn with_random_codons(rng: &mut fastrand::Rng, protein: &[u8]) -> Vec<u8> {
    let mut codon_for = |&residue: &u8| loop {
        let codon = [0; 3].map(|_| b"ACGT"[rng.usize(..4)]);
        if translate_codon(codon) == residue {
            return codon;
        }
    };
    protein.iter().flat_map(&mut codon_for).collect()
}

#[test]
fn htt_has_the_clinical_ranges() {
    let catalog = Catalog::builtin();
    let htt = catalog.get("htt").unwrap();
    let classes = [26, 27, 35, 36, 39, 40].map(|copies| htt.classify(copies).unwrap().to_string());
    let [between, reduced] = ["intermediate", "reduced penetrance"];
    assert_eq!(classes, ["normal", between, between, reduced, reduced, "full penetrance"]);
    assert_eq!(
        htt.ranges(),
        "normal up to 26, intermediate 27-35, reduced penetrance 36-39, full penetrance 40 or more"
    );
    assert_eq!(htt.classify_at_least(38), None);
    assert_eq!(htt.classify_at_least(41), Some(Class::FullPenetrance));
}

#[test]
fn every_built_in_locus_has_ranges_and_a_source() {
    let catalog = Catalog::builtin();
    assert_eq!(catalog.loci().len(), 80);
    for locus in catalog.loci() {
        assert_eq!(catalog.get(&locus.name), Some(locus));
        assert!(!locus.source.is_empty() && !locus.disease.is_empty(), "{}", locus.name);
        assert!((0..1000).all(|copies| locus.classify(copies).is_some()), "{}", locus.name);
    }
    assert_eq!(catalog.get("ATXN1").unwrap().motif, b"CAG");
}

#[test]
fn each_polyq_protein_is_recognised() {
    let catalog = Catalog::builtin();
    for (protein, expected) in records("polyQ_proteins.fa").iter().zip(TRACTS) {
        let found = polyq_tracts(&protein.letters, Alphabet::Protein, &catalog);
        let [found] = &found[..] else { panic!("{expected:?}: {found:?}") };
        assert_eq!((found.gene.as_str(), found.copies, found.polyq), expected);
        assert_eq!(found.locus.is_none(), ["FOXP2", "RUNX2"].contains(&expected.0));
        let near = Span::new(found.tract.end - 5, found.tract.end);
        let again = recognise(&protein.letters, Alphabet::Protein, near, &catalog);
        assert_eq!(again.as_ref(), Some(found));
    }
}

#[test]
fn each_gene_is_recognised_in_dna_whatever_its_codons_and_strand() {
    let (catalog, mut rng) = (Catalog::builtin(), fastrand::Rng::with_seed(1));
    for protein in records("polyQ_proteins.fa") {
        let expected = polyq_tracts(&protein.letters, Alphabet::Protein, &catalog).remove(0);
        for strand in [Strand::Forward, Strand::Reverse].repeat(5) {
            let mut dna = with_random_codons(&mut rng, &protein.letters);
            let mut tract = Span::new(3 * expected.tract.start, 3 * expected.tract.end);
            if strand == Strand::Reverse {
                dna = reverse_complement(&dna);
                tract = Span::new(dna.len() - tract.end, dna.len() - tract.start);
            }
            let found = recognise(&dna, Alphabet::Dna, tract, &catalog).expect(&expected.gene);
            assert_eq!((&found.gene, found.strand, found.tract), (&expected.gene, strand, tract));
            assert_eq!(found.polyq, expected.polyq);
        }
    }
}

#[test]
fn the_ar_locus_has_22_copies_and_23_glutamines() {
    let catalog = Catalog::builtin();
    let ar = &records("human_disease_loci_GRCh37_1kb_flanks.fa")[0].letters;
    let found = recognise(ar, Alphabet::Dna, Span::new(1000, 1068), &catalog).unwrap();
    assert_eq!((found.gene.as_str(), found.copies, found.polyq), ("AR", 22, 23));
    assert_eq!(found.locus.unwrap().classify(22), Some(Class::Normal));
    let second_run = Span::new(1085, 1103);
    assert_eq!(recognise(ar, Alphabet::Dna, second_run, &catalog), None);
    assert_eq!(recognise(ar, Alphabet::Dna, Span::new(9000, 9100), &catalog), None);
}

#[test]
fn the_prolines_of_htt_may_vary() {
    let (catalog, mut rng) = (Catalog::builtin(), fastrand::Rng::with_seed(2));
    for prolines in 9..=16 {
        let (tract, after) = ("Q".repeat(30), "P".repeat(prolines));
        let protein = format!("MATLEKLMKAFESLKSF{tract}{after}QLPQPPPQAQPLLPQPQ");
        let dna = with_random_codons(&mut rng, protein.as_bytes());
        let found = polyq_tracts(&dna, Alphabet::Dna, &catalog);
        assert_eq!(found.first().map(|found| found.tract), Some(Span::new(51, 141)), "{prolines}");
    }
}

#[test]
fn other_repeats_get_no_name() {
    let (catalog, mut rng) = (Catalog::builtin(), fastrand::Rng::with_seed(3));
    for after in ["", "CCG", "GCC", "CCA"].repeat(100) {
        let repeat = "CAG".repeat(20) + &after.repeat(12);
        let dna = [random_dna(&mut rng, 300), repeat.into(), random_dna(&mut rng, 300)].concat();
        assert_eq!(recognise(&dna, Alphabet::Dna, Span::new(300, 360), &catalog), None);
    }
    let slime_mould = records("huntingtin_orthologs.fa").pop();
    for record in records("repeat_proteins.fa").into_iter().chain(slime_mould) {
        assert_eq!(polyq_tracts(&record.letters, record.alphabet, &catalog), []);
    }
}
