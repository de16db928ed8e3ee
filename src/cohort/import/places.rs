//! Which loci of a catalogue the record of a VCF is.

use std::collections::HashMap;

use crate::io::catalog::plain;
use crate::io::repeat_vcf::Site;
use crate::loci::{Assembly, Catalog, Locus, is_same_repeat, shares_a_motif};
use crate::ordering::Order;
use crate::repeats::structure::is_rotation;
use crate::seq::{Span, Strand, bare_name};

/// A locus of the catalogue at one of its places.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) entry: usize,
    pub(super) locus: &'a Locus,
    pub(super) span: Span,
    pub(super) assembly: Option<Assembly>,
    /// Known only where `span` has the borders of the count.
    pub(super) strand: Option<Strand>,
}

impl Place<'_> {
    /// The strand that reads as the locus's motif.
    pub(super) fn strand_at(&self, site: &Site) -> Strand {
        let own = &self.locus.motif;
        let is_turned = |motif: &Vec<u8>| is_same_repeat(motif, own) && !is_rotation(motif, own);
        let by_motif =
            if site.motifs.iter().any(is_turned) { Strand::Reverse } else { Strand::Forward };
        self.strand.unwrap_or(by_motif)
    }
}

/// For each contig, its places by their start, and the length of the longest.
pub(super) struct Places<'a>(HashMap<&'a str, (Vec<Place<'a>>, usize)>);

impl<'a> Places<'a> {
    pub(super) fn new(catalog: &'a Catalog) -> Self {
        let mut contigs = HashMap::<_, (Vec<_>, usize)>::new();
        for (entry, locus) in catalog.loci().iter().enumerate() {
            for (index, region) in locus.regions.iter().enumerate() {
                let (span, mapping) = (region.span.unwrap_or_default(), locus.mappings.get(index));
                let (assembly, strand) =
                    (mapping.map(|it| it.assembly), mapping.and_then(|it| it.strand));
                let (places, longest) = contigs.entry(bare_name(&region.name)).or_default();
                places.push(Place { entry, locus, span, assembly, strand });
                *longest = span.len().max(*longest);
            }
        }
        contigs.values_mut().for_each(|(places, _)| places.order_by_key(|place| place.span.start));
        Self(contigs)
    }

    /// A record is a locus if it has its motif, and covers half of it or bears its name. It may be
    /// several, as when it holds all three tracts of HOXA13. If the header tells no assembly, any will do.
    pub(super) fn of(&self, site: &Site, assembly: Option<Assembly>) -> Vec<Place<'a>> {
        let Some((places, longest)) = self.0.get(bare_name(&site.contig)) else {
            return Vec::new();
        };
        let first = places.partition_point(|place| place.span.start + longest < site.span.start);
        let near = places[first..].iter().take_while(|place| place.span.start < site.span.end);
        let is_it = |place: &&Place| {
            let shared = place.span.intersect(site.span).len();
            let is_named = site.name.as_ref().is_some_and(|name| place.locus.is_named(name));
            // Only the built-in flanks can cut a locus out of a longer stretch.
            let whole = if place.strand.is_some() {
                place.span.len()
            } else {
                place.span.len().max(site.span.len())
            };
            shared > 0
                && (2 * shared >= whole || is_named)
                && place.assembly.zip(assembly).is_none_or(|(own, told)| own == told)
                && (place.locus.motif.iter().all(|&base| base == b'N')
                    || is_named
                    || shares_a_motif(
                        &plain(Some(""), "", site.span, site.motifs.clone()),
                        place.locus,
                    ))
        };
        let mut found: Vec<_> = near.filter(is_it).copied().collect();
        // A user's entry comes before the built-in locus that it stands for.
        found.order_by_key(|place| place.entry);
        let mut kept: Vec<Place> = Vec::new();
        for place in found {
            let is_again = |it: &Place| {
                it.entry == place.entry
                    || it.locus.known.is_some() && it.locus.known == place.locus.known
            };
            kept.extend((!kept.iter().any(is_again)).then_some(place));
        }
        kept
    }
}
