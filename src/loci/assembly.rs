//! The human assemblies, told apart by the lengths of their chromosomes.

use crate::seq::{Span, bare_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Assembly {
    Grch38,
    Grch37,
    /// T2T-CHM13 v2.0.
    T2t,
}

/// The length of each chromosome in GRCh38, GRCh37 and T2T.
const LENGTHS: [(&str, [usize; 3]); 24] = [
    ("1", [248_956_422, 249_250_621, 248_387_328]),
    ("2", [242_193_529, 243_199_373, 242_696_752]),
    ("3", [198_295_559, 198_022_430, 201_105_948]),
    ("4", [190_214_555, 191_154_276, 193_574_945]),
    ("5", [181_538_259, 180_915_260, 182_045_439]),
    ("6", [170_805_979, 171_115_067, 172_126_628]),
    ("7", [159_345_973, 159_138_663, 160_567_428]),
    ("8", [145_138_636, 146_364_022, 146_259_331]),
    ("9", [138_394_717, 141_213_431, 150_617_247]),
    ("10", [133_797_422, 135_534_747, 134_758_134]),
    ("11", [135_086_622, 135_006_516, 135_127_769]),
    ("12", [133_275_309, 133_851_895, 133_324_548]),
    ("13", [114_364_328, 115_169_878, 113_566_686]),
    ("14", [107_043_718, 107_349_540, 101_161_492]),
    ("15", [101_991_189, 102_531_392, 99_753_195]),
    ("16", [90_338_345, 90_354_753, 96_330_374]),
    ("17", [83_257_441, 81_195_210, 84_276_897]),
    ("18", [80_373_285, 78_077_248, 80_542_538]),
    ("19", [58_617_616, 59_128_983, 61_707_364]),
    ("20", [64_444_167, 63_025_520, 66_210_255]),
    ("21", [46_709_983, 48_129_895, 45_090_682]),
    ("22", [50_818_468, 51_304_566, 51_324_926]),
    ("X", [156_040_895, 155_270_560, 154_259_566]),
    ("Y", [57_227_415, 59_373_566, 62_460_029]),
];

impl Assembly {
    pub(crate) const ALL: [Self; 3] = [Self::Grch38, Self::Grch37, Self::T2t];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Grch38 => "GRCh38",
            Self::Grch37 => "GRCh37",
            Self::T2t => "T2T",
        }
    }

    /// The assembly to which most of these contigs, given by name and length, belong.
    pub(crate) fn of(contigs: &[(String, usize)]) -> Option<Self> {
        let mut votes = [0; 3];
        for (name, length) in contigs {
            let name = bare_name(name);
            let lengths = LENGTHS.iter().find(|row| row.0 == name).map_or([0; 3], |row| row.1);
            (0..3).for_each(|column| votes[column] += usize::from(lengths[column] == *length));
        }
        let best = (0..3).max_by_key(|&column| votes[column])?;
        (votes[best] > 0).then_some(Self::ALL[best])
    }

    /// Whether `span` of X lies in a pseudoautosomal region, of which men too have two copies.
    pub(crate) fn is_pseudoautosomal(self, span: Span) -> bool {
        let regions = match self {
            Self::Grch38 => [(10_000, 2_781_479), (155_701_382, 156_030_895)],
            Self::Grch37 => [(60_000, 2_699_520), (154_931_043, 155_260_560)],
            Self::T2t => [(0, 2_394_410), (153_925_834, 154_259_566)],
        };
        regions.into_iter().any(|(start, end)| Span::new(start, end).overlaps(span))
    }
}
