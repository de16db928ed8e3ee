//! The names of one chromosome: `chr4`, `4` and `NC_000004.12`.

use std::collections::HashMap;

const HUMAN: &[&str] = &[
    "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "14", "15", "16", "17",
    "18", "19", "20", "21", "22", "X", "Y",
];
const YEAST: &[&str] = &[
    "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII", "XIII", "XIV", "XV",
    "XVI",
];

/// Runs of accessions: their prefix, the number of the first, and their chromosomes.
const ACCESSIONS: &[(&str, usize, &[&str])] = &[
    // GRCh37 and GRCh38 in RefSeq and GenBank, and T2T-CHM13.
    ("NC_", 1, HUMAN),
    ("CM", 663, HUMAN),
    ("NC_", 60_925, HUMAN),
    ("NC_", 12_920, &["M"]),
    // The mouse.
    ("NC_", 67, HUMAN.split_at(19).0),
    ("NC_", 86, &["X", "Y"]),
    ("NC_", 1133, YEAST),
];

/// A record's name without `chr`, or the chromosome of its accession. The mitochondrion is `M`.
pub(crate) fn bare_name(name: &str) -> &str {
    match chromosome_of(name).unwrap_or(name.trim_start_matches("chr")) {
        "MT" => "M",
        bare => bare,
    }
}

/// Numbered chromosomes by their number, and then the others by name.
pub(crate) fn contig_order(name: &str) -> (u32, &str) {
    let name = bare_name(name);
    (name.parse().unwrap_or(u32::MAX), name)
}

fn chromosome_of(accession: &str) -> Option<&'static str> {
    ACCESSIONS.iter().find_map(|&(prefix, first, chromosomes)| {
        let digits = accession.strip_prefix(prefix)?.split('.').next()?;
        let number: usize = digits.parse().ok().filter(|_| digits.len() == 6)?;
        chromosomes.get(number.checked_sub(first)?).copied()
    })
}

/// Whether two names may be of one sequence. Accessions that differ, if only in their version, are
/// of different assemblies.
pub(crate) fn is_same_contig(a: &str, b: &str) -> bool {
    let is_versioned = |name: &str| name.contains('.');
    let one_assembly = || match (chromosome_of(a), chromosome_of(b)) {
        (Some(_), Some(_)) if a[..2] == b[..2] => {
            a.split('.').next() == b.split('.').next() && !(is_versioned(a) && is_versioned(b))
        }
        _ => true,
    };
    a == b || (bare_name(a) == bare_name(b) && one_assembly())
}

/// Whether one name is the other's chromosome, by its accession.
pub(crate) fn is_same_by_accession(a: &str, b: &str) -> bool {
    (chromosome_of(a).is_some() || chromosome_of(b).is_some()) && is_same_contig(a, b)
}

/// Finds a contig by any of its names, in constant time.
#[derive(Clone, Debug, Default)]
pub(crate) struct ContigNames {
    exact: HashMap<String, usize>,
    /// The first contig of each bare name, with its own name.
    bare: HashMap<String, (String, usize)>,
    count: usize,
}

impl ContigNames {
    /// Adds the next contig.
    pub(crate) fn push(&mut self, name: &str) {
        self.exact.entry(name.to_owned()).or_insert(self.count);
        if bare_name(name) != name {
            self.bare.entry(bare_name(name).to_owned()).or_insert((name.to_owned(), self.count));
        }
        self.count += 1;
    }

    pub(crate) fn len(&self) -> usize {
        self.count
    }

    /// The rank of the contig of just this name.
    pub(crate) fn exactly(&self, name: &str) -> Option<usize> {
        self.exact.get(name).copied()
    }

    /// The rank of the contig of this name, or else of another spelling.
    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.exactly(name).or_else(|| self.exactly(bare_name(name))).or_else(|| {
            let (own, rank) = self.bare.get(bare_name(name))?;
            is_same_contig(own, name).then_some(*rank)
        })
    }
}

impl<'a> FromIterator<&'a str> for ContigNames {
    fn from_iter<I: IntoIterator<Item = &'a str>>(names: I) -> Self {
        let mut all = Self::default();
        names.into_iter().for_each(|name| all.push(name));
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_contig_is_found_by_each_of_its_names() {
        let names = ContigNames::from_iter(["NC_000004.12", "X", "chrM", "7", "chr7", "chrIII"]);
        let spellings: [&[&str]; 6] = [
            &["chr4", "4", "NC_000004.12", "NC_000004", "CM000666.2"],
            &["chrX", "NC_000023.11", "NC_060947.1"],
            &["MT", "M", "chrMT", "NC_012920.1"],
            &["7"],
            &["chr7"],
            &["III", "NC_001135.5"],
        ];
        for (rank, spellings) in spellings.iter().enumerate() {
            spellings.iter().for_each(|name| assert_eq!(names.find(name), Some(rank), "{name}"));
        }
        for other in ["NC_000004.11", "NC_060928.1", "NC_000025.1", "NC_4", "chr44", ""] {
            assert_eq!(names.find(other), None, "{other}");
        }
    }
}
