//! What a locus means in one person.

/// A [`Class`](super::Class) describes an allele, and this a genotype. From harmless to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Finding {
    None,
    /// This kind of data cannot tell, and nothing points to disease.
    Unresolved,
    Intermediate,
    /// One affected allele where disease needs two.
    Carrier,
    /// A premutation, or reduced penetrance.
    Risk,
    /// The reads point to something that they do not settle.
    Possible,
    Pathogenic,
}

impl Finding {
    pub(crate) const CARRIER_CAVEAT: &str = "A second variant of another kind is not excluded.";

    const ALL: [Self; 7] = [
        Self::None,
        Self::Unresolved,
        Self::Intermediate,
        Self::Carrier,
        Self::Risk,
        Self::Possible,
        Self::Pathogenic,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Unresolved => "unresolved",
            Self::Intermediate => "intermediate",
            Self::Carrier => "carrier",
            Self::Risk => "risk",
            Self::Possible => "possible",
            Self::Pathogenic => "pathogenic",
        }
    }

    /// As a sentence or a title counts loci, where `none` would not read well.
    pub(crate) fn label(self) -> &'static str {
        if self == Self::None { "normal" } else { self.name() }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|finding| finding.name() == name)
    }

    /// Whether a geneticist should look at it.
    pub(crate) fn is_notable(self) -> bool {
        self > Self::Unresolved
    }
}
