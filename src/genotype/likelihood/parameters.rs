//! The numbers of the model. docs/methods/genotyping.md has the formulas in which they stand.

/// The values that an unknown may take, each with its prior chance. The first is the usual one.
pub(in crate::genotype) type Grid<T = f64> = &'static [(T, f64)];

pub(in crate::genotype) struct Parameters {
    /// A repeat of n copies and period p slips with odds of `level` × this × n^1.5 / p². At level 1
    /// that fits HiFi reads; nanopore reads have about 3, and MiSeq amplicons of HTT 4 to 6.
    pub(in crate::genotype) slippage: f64,
    /// A normal distribution of the logarithm, wide enough for all of those.
    pub(in crate::genotype) levels: Grid,
    /// The share of slips that lose units: in single molecules, after PCR, and by read errors.
    pub(in crate::genotype) downward: Grid,
    /// The least chance that a slip goes one unit further, from the HTT amplicons.
    pub(in crate::genotype) further: f64,
    /// Somatic instability adds these odds of a gain and of a loss for each copy over `stable_copies`.
    pub(in crate::genotype) instability: Grid<[f64; 2]>,
    /// The longest HTT allele that causes no disease.
    pub(in crate::genotype) stable_copies: f64,
    /// An allele yields reads as (its length + `bias_length`) to minus this power: none in whole
    /// genomes, and much in amplicons.
    pub(in crate::genotype) length_bias: Grid,
    pub(in crate::genotype) bias_length: f64,
    /// The share of molecules that no allele explains: chimeras, by-products and other cells.
    pub(in crate::genotype) outliers: Grid,
    /// The odds of one edit that makes a read of one allele look like another. They are high where
    /// a sequencer errs at the same base in many reads.
    pub(in crate::genotype) confusion: Grid,
    /// In a read with this many edits, each tells alleles apart half as well.
    pub(in crate::genotype) blurring_edits: f64,
    /// Before the reads tell, they have so many edits in so many bases, as HiFi reads do.
    pub(in crate::genotype) prior_errors: [f64; 2],
    /// The share of errors that are gaps, in long reads and in short ones.
    pub(in crate::genotype) gap_share: [f64; 2],
    /// The share of reads that tags or SNVs put on the wrong haplotype.
    pub(in crate::genotype) phasing_errors: Grid,
    /// The odds that a read's base at one SNV is right. A tag counts as two SNVs.
    pub(in crate::genotype) marker_odds: f64,
    /// The chance that a base is a heterozygous SNV with a given second base, in humans.
    pub(in crate::genotype) snv_rate: f64,
    /// SNVs are sought where the quality is under this without them.
    pub(in crate::genotype) doubt: u8,
    /// From this mapping quality on, a read is taken to be in its place.
    pub(in crate::genotype) sure_mapping: u8,
    /// A read shows a motif from this many bases on.
    pub(in crate::genotype) least_motif_bases: usize,
    /// The chance that a read shows a motif that its allele lacks, and that it shows another motif
    /// than an unspanned allele has at that end.
    pub(in crate::genotype) other_motif: [f64; 2],
    /// The prior that two short alleles are the same, and the copies at which it has halved.
    pub(in crate::genotype) homozygous: [f64; 2],
    /// Two alleles differ by about one unit, and one more for each so many copies.
    pub(in crate::genotype) step_copies: f64,
    /// The priors that they differ in more than their number of units; that a difference is an
    /// expansion, whose logarithm is flat; and of a deleted locus.
    pub(in crate::genotype) other_sequence: f64,
    pub(in crate::genotype) expansion: f64,
    pub(in crate::genotype) deletion: f64,
    /// Without a ploidy, the prior of each copy of the locus beyond two.
    pub(in crate::genotype) extra_copy: f64,
    /// A short read needs about this many bases of a flank to show it, and its mate this many to be
    /// aligned there.
    pub(in crate::genotype) least_flank: f64,
    pub(in crate::genotype) least_anchor: f64,
    /// The share of anchored in-repeat reads that are found, where mates are at hand and where some
    /// are known to be lost.
    pub(in crate::genotype) anchored_found: [Grid; 2],
    /// The same for pairs of in-repeat reads, where the aligner places them and where it does not.
    pub(in crate::genotype) pairs_found: [Grid; 2],
    /// The chance that the number of anchored in-repeat reads, and that of the others, says nothing,
    /// since the aligner has mixed them with those of other repeats: where they are more than
    /// expected, and where fewer. An anchored one cannot be lost unnoticed.
    pub(in crate::genotype) mismapped_reads: [[f64; 2]; 2],
    /// The relative deviation of the depth in a tract from that in its flanks.
    pub(in crate::genotype) depth_deviation: f64,
    /// Molecules of about one length count as no more than this many.
    pub(in crate::genotype) most_effective_reads: f64,
    /// Those that then weigh less than this are sampled, and get this weight.
    pub(in crate::genotype) least_sampled_weight: f64,
}

pub(in crate::genotype) const PARAMETERS: Parameters = Parameters {
    slippage: 0.006,
    levels: &[
        (1.0, 0.22),
        (0.0625, 0.06),
        (0.25, 0.15),
        (0.5, 0.17),
        (2.0, 0.19),
        (4.0, 0.12),
        (8.0, 0.06),
        (16.0, 0.022),
        (32.0, 0.006),
        (128.0, 0.002),
    ],
    downward: &[(0.67, 0.6), (0.92, 0.2), (0.45, 0.2)],
    further: 0.08,
    instability: &[
        ([0.0, 0.0], 0.68),
        ([0.015, 0.002], 0.07),
        ([0.05, 0.005], 0.05),
        ([0.15, 0.015], 0.03),
        ([0.4, 0.04], 0.01),
        ([0.015, 0.015], 0.06),
        ([0.06, 0.06], 0.05),
        ([0.25, 0.25], 0.03),
        ([0.8, 0.8], 0.02),
    ],
    stable_copies: 35.0,
    length_bias: &[(0.0, 0.85), (1.0, 0.1), (2.0, 0.04), (4.0, 0.01)],
    bias_length: 100.0,
    outliers: &[(0.004, 0.9), (0.03, 0.09), (0.2, 0.01)],
    confusion: &[(0.004, 0.8), (0.05, 0.15), (0.25, 0.05)],
    blurring_edits: 10.0,
    prior_errors: [0.5, 250.0],
    gap_share: [0.7, 0.05],
    phasing_errors: &[(0.005, 0.88), (0.1, 0.08), (0.3, 0.02), (0.5, 0.02)],
    marker_odds: 30.0,
    snv_rate: 1.0 / 1300.0 / 3.0,
    doubt: 30,
    sure_mapping: 20,
    least_motif_bases: 24,
    other_motif: [0.01, 0.1],
    homozygous: [0.6, 30.0],
    step_copies: 20.0,
    other_sequence: 0.02,
    expansion: 0.05,
    deletion: 0.001,
    extra_copy: 0.01,
    least_flank: 6.0,
    least_anchor: 30.0,
    anchored_found: [
        &[(1.0, 0.9), (0.4, 0.08), (0.1, 0.005)],
        &[(1.0, 0.2), (0.4, 0.3), (0.0, 0.5)],
    ],
    pairs_found: [
        &[(1.0, 0.4), (0.7, 0.15), (0.35, 0.07), (0.1, 0.03), (0.0, 0.05)],
        &[(1.0, 0.05), (0.1, 0.15), (0.0, 0.5)],
    ],
    mismapped_reads: [[0.01, 1e-4], [0.3, 0.3]],
    depth_deviation: 0.1,
    most_effective_reads: 300.0,
    least_sampled_weight: 0.5,
};
