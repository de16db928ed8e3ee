//! What to look for in each record.

use rayon::prelude::*;

use super::{Seen, Tract};
use crate::repeats::loci::{Catalog, Counting, Gene, Locus, Motif, Place, Probe, on_strand};
use crate::seq::{Alphabet, Sequence, Span, Strand};
use crate::text::letters;
use crate::{Error, Progress, Result};

#[derive(Clone, Debug)]
enum Method {
    /// By the protein around a polyQ tract.
    Gene(&'static Gene),
    Flanks(Box<Probe>),
    /// The records are already cut to the tract.
    Clipped(Motif),
}

/// A tract, and the way to find it in reads.
///
/// Flanks are sought on both strands by edit distance (Myers 1999), in time linear in the record.
/// Where a record holds the tract twice, the one whose flanks fit best is measured.
#[derive(Clone, Debug)]
pub struct Target {
    method: Method,
    locus: Option<Locus>,
    counting: Counting,
}

impl Target {
    /// How many letters on each side of a tract serve as flanks when they are taken from a record.
    pub(crate) const FLANK: usize = 48;

    fn new(method: Method) -> Self {
        Self { method, locus: None, counting: Counting::Units }
    }

    fn gene(gene: &'static Gene, locus: Option<&Locus>) -> Self {
        Self { method: Method::Gene(gene), locus: locus.cloned(), counting: gene.counting() }
    }

    /// The tract of a polyQ gene, in DNA or protein. Other loci need flanks, and are an error here.
    pub fn locus(name: &str, catalog: &Catalog) -> Result<Self> {
        let locus = catalog.get(name);
        if let Some(gene) = locus.and_then(Gene::of) {
            return Ok(Self::gene(gene, locus));
        }
        match (Gene::named(name), locus) {
            (Some(gene), _) => Ok(Self::gene(gene, gene.locus(catalog))),
            (None, Some(locus)) => Err(Error::Usage(format!(
                "only the polyQ genes have built-in flanks, and {} is not one of them\n\
                 give --reference FASTA or --flanks LEFT,RIGHT, or --no-flanks if the reads are \
                 cut to the tract",
                locus.name
            ))),
            (None, None) => Err(catalog.unknown(name)),
        }
    }

    /// The tract between two flanks, which are on the strand of the motif. The 64 letters nearest
    /// the tract are used. DNA may hold IUPAC codes.
    pub fn flanked(left: &[u8], right: &[u8], motif: &[u8], alphabet: Alphabet) -> Result<Self> {
        let probe = Probe::new(left, right, Motif::new(motif, alphabet)?)?;
        Ok(Self::new(Method::Flanks(Box::new(probe))))
    }

    /// For records that are cut to the tract, and so span it. Where the repeat fills less than
    /// three quarters of a record, only its best stretch is measured.
    pub fn unflanked(motif: &[u8], alphabet: Alphabet) -> Result<Self> {
        Ok(Self::new(Method::Clipped(Motif::new(motif, alphabet)?)))
    }

    /// The repeat at `span` of a record, with `motif` on either strand: as a polyQ gene if it is
    /// one, else by its flanks in this record, else without flanks.
    pub fn around(
        letters: &[u8],
        alphabet: Alphabet,
        span: Span,
        motif: &[u8],
        catalog: &Catalog,
    ) -> Result<Self> {
        if let Some((gene, ..)) = Gene::near(letters, alphabet, span) {
            return Ok(Self::gene(gene, gene.locus(catalog)));
        }
        let motif = Motif::new(motif, alphabet)?;
        Ok(Self::new(
            probe_at(letters, span, &motif)?.map_or(Method::Clipped(motif), Method::Flanks),
        ))
    }

    /// `locus` by its flanks in a stretch of the reference, where its tract lies at `span`. `None`
    /// if the repeat is not there, as in another assembly.
    pub(crate) fn in_reference(letters: &[u8], span: Span, locus: &Locus) -> Result<Option<Self>> {
        let progress = Progress::default();
        let tract = letters.get(span.range()).unwrap_or_default();
        let mut is_there = false;
        for unit in locus.other_motifs.iter().chain([&locus.motif]) {
            let (_, stretch) = Motif::new(unit, Alphabet::Dna)?.best_strand(tract, &progress)?;
            is_there |= stretch.score > 0 && 2 * stretch.span.len() >= tract.len().min(40);
        }
        let probe = probe_at(letters, span, &Motif::new(&locus.motif, Alphabet::Dna)?)?;
        let target = |probe| Self::new(Method::Flanks(probe)).with_locus(locus);
        Ok(probe.filter(|_| is_there).map(target))
    }

    /// The same target, with the name, ranges and way of counting of `locus`.
    #[must_use]
    pub(crate) fn with_locus(mut self, locus: &Locus) -> Self {
        self.counting = Gene::of(locus).map_or(locus.counting, Gene::counting);
        if let (Counting::Before(closing), Method::Flanks(probe)) = (self.counting, &self.method)
            && probe.is_followed_by(closing)
        {
            self.counting = Counting::Units;
        }
        self.locus = Some(locus.clone());
        self
    }

    /// The catalogue's entry, which has the ranges.
    pub fn catalogued(&self) -> Option<&Locus> {
        self.locus.as_ref()
    }

    /// The locus or gene if there is one, else the motif.
    pub fn name(&self) -> String {
        match (&self.locus, &self.method) {
            (Some(locus), _) => locus.name.clone(),
            (None, Method::Gene(gene)) => gene.name.to_owned(),
            (None, _) => letters(self.motif(Alphabet::Dna)).into_owned(),
        }
    }

    /// The unit in records of `alphabet`, which matters only to a polyQ gene: CAG or Q.
    pub fn motif(&self, alphabet: Alphabet) -> &[u8] {
        match (&self.method, alphabet) {
            (Method::Gene(_), Alphabet::Dna) => b"CAG",
            (Method::Gene(_), Alphabet::Protein) => b"Q",
            (Method::Flanks(probe), _) => probe.motif.letters(),
            (Method::Clipped(motif), _) => motif.letters(),
        }
    }

    /// Whether the tract is found by flanks.
    pub fn has_flanks(&self) -> bool {
        !matches!(self.method, Method::Clipped(_))
    }

    /// The tract in one record; `None` if the record does not hold it.
    pub fn measure(
        &self,
        letters: &[u8],
        alphabet: Alphabet,
        progress: &Progress,
    ) -> Result<Option<Tract>> {
        let place = self.locate(letters, alphabet, progress)?;
        let motif = self.motif(alphabet);
        Ok(place.map(|place| Tract::new(&place, letters, alphabet, motif, self.counting)))
    }

    /// [`Target::measure`] for each record, on all cores.
    pub fn measure_all<S: std::borrow::Borrow<Sequence> + Sync>(
        &self,
        records: &[S],
        progress: &Progress,
    ) -> Result<Vec<Option<Tract>>> {
        progress.begin("alleles", records.len() as u64);
        let measure = |record: &S| {
            progress.advance(1)?;
            let record = record.borrow();
            self.measure(&record.letters, record.alphabet, progress)
        };
        records.par_iter().map(measure).collect()
    }

    fn locate(
        &self,
        letters: &[u8],
        alphabet: Alphabet,
        progress: &Progress,
    ) -> Result<Option<Place>> {
        let (place, probe) = match &self.method {
            Method::Gene(gene) => (gene.locate(letters, alphabet, progress)?, gene.probe(alphabet)),
            Method::Flanks(probe) if probe.motif.alphabet() == alphabet => {
                (probe.locate(letters, progress)?, &**probe)
            }
            Method::Clipped(motif) if motif.alphabet() == alphabet => {
                return self.clipped_tract(motif, letters, progress);
            }
            _ => return Ok(None),
        };
        if place.is_some() { Ok(place) } else { probe.inside(letters, progress) }
    }

    fn clipped_tract(
        &self,
        motif: &Motif,
        letters: &[u8],
        progress: &Progress,
    ) -> Result<Option<Place>> {
        let fills =
            |span: Span| span.len() >= motif.letters().len() && 4 * span.len() >= 3 * letters.len();
        let (strand, stretch) = motif.best_strand(letters, progress)?;
        let mut is_filled = fills(stretch.span);
        // A normal allele of a compound locus may hold none of the motif that is counted.
        if let (false, Counting::Exact, Some(locus)) = (is_filled, self.counting, &self.locus) {
            for unit in &locus.other_motifs {
                let other = Motif::new(unit, motif.alphabet())?;
                is_filled |= fills(other.best_strand(letters, progress)?.1.span);
            }
        }
        let span = if is_filled { Span::new(0, letters.len()) } else { stretch.span };
        let place = Place { strand, span, seen: Seen::Neither, is_whole: true, misfit: 0 };
        Ok((is_filled || span.len() >= motif.shortest_tract().max(5)).then_some(place))
    }
}

/// The flanks of the repeat at `span`, if the record has both.
fn probe_at(letters: &[u8], span: Span, motif: &Motif) -> Result<Option<Box<Probe>>> {
    let progress = Progress::default();
    let span = span.intersect(Span::new(0, letters.len()));
    let Some(tract) = letters.get(span.range()) else { return Ok(None) };
    // The start of a satellite tells its strand as well as all of it does.
    let sample = &tract[..tract.len().min(4 * motif.letters().len().max(1000))];
    let (strand, _) = motif.best_strand(sample, &progress)?;
    let before = on_strand(strand, &letters[span.start.saturating_sub(Target::FLANK)..span.start]);
    let after = on_strand(strand, &letters[span.end..letters.len().min(span.end + Target::FLANK)]);
    let (left, right) = if strand == Strand::Forward { (before, after) } else { (after, before) };
    let shortest = if motif.alphabet() == Alphabet::Dna { 12 } else { 5 };
    for flank in [&left, &right] {
        let known = flank.iter().filter(|&&letter| letter != b'N' && letter != b'X').count();
        let is_repeat = motif.letters().len() < Target::FLANK / 4
            && 10 * motif.best_stretch(flank, &progress)?.span.len() >= 9 * flank.len();
        if known < shortest || is_repeat {
            return Ok(None);
        }
    }
    Ok(Probe::new(&left, &right, motif.clone()).ok().map(Box::new))
}
