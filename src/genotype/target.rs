//! What to look for in each record.

use std::borrow::Cow;

use rayon::prelude::*;

use super::locate::{CodedFlanks, FLANK, Flanks, Gene, Place, Tie};
use super::runs::{is_all_repeat, reach_of_any};
use super::{Excerpt, FlanksSeen, Model, Read, Tract, recognise};
use crate::aligner::wraparound::Motif;
use crate::loci::{Catalog, Locus, Role, Rules};
use crate::seq::{Alphabet, Sequence, Span, Strand, on_strand, reverse_complement};
use crate::text::as_text;
use crate::{Error, Progress, Result};

/// Built-in flanks shorter than this only mark the borders.
const LEAST_BUILT_IN: usize = 100;
/// Given flanks shorter than this have too few exact k-mers.
const LEAST_SEEDED: usize = 24;
/// Coded flanks are tried if a record goes on for this many residues without the second DNA flank.
const UNEXPLAINED: usize = 20;
/// In a record that is cut to the tract, a second motif counts from this many residues on.
const PART_BASES: usize = 30;

/// One way to find the tract.
#[derive(Clone, Debug)]
enum Way {
    Flanks(Box<Flanks>),
    Coded(Box<CodedFlanks>),
    /// By the protein around a polyQ tract.
    Gene(&'static Gene),
    /// In proteins only, the polyQ tract of a gene whose locus is another repeat, as in RUNX2.
    Protein(&'static Gene),
}

/// A tract, and the way to find it in reads.
///
/// Flanks are sought on both strands, in time linear in the record. Where a record holds the tract
/// twice, the one whose flanks fit best is measured.
#[derive(Clone, Debug)]
pub struct Target {
    /// Tried in turn. There are none if the records are already cut to the tract.
    ways: Vec<Way>,
    /// The same for flanks that were given on the other strand than the motif.
    mirrored: Vec<Way>,
    /// The motifs that may fill the tract.
    motifs: Vec<Motif>,
    model: Model,
    locus: Option<Locus>,
}

impl Target {
    fn new(motif: &[u8], locus: Option<&Locus>, alphabet: Alphabet) -> Result<Self> {
        let motif = Motif::new(motif, alphabet)?;
        let plain = Rules::default();
        let model = Model::new(motif.bases(), locus.map_or(&plain, |locus| &locus.rules), alphabet);
        let fills = model.repeats().into_iter().filter(|repeat| repeat.1 != Role::Neighbour);
        let motifs = fills.map(|(motif, _)| Motif::of_codes(motif.to_vec(), alphabet)).collect();
        Ok(Self { ways: Vec::new(), mirrored: Vec::new(), motifs, model, locus: locus.cloned() })
    }

    /// A locus by the flanks that are built in, or the polyQ tract of a known gene. Any other locus
    /// needs flanks, and is an error here.
    pub fn locus(name: &str, catalog: &Catalog) -> Result<Self> {
        match (catalog.get(name), Gene::named(name)) {
            (Some(locus), _) => Self::of_locus(locus),
            (None, Some(gene)) => Self::gene(gene),
            (None, None) => Err(catalog.unknown(name)),
        }
    }

    pub(super) fn of_locus(locus: &Locus) -> Result<Self> {
        Self::built_in(locus)?.ok_or_else(|| {
            Error::Usage(format!(
                "no flanks of {} are built in\n\
                 give aligned reads, --reference FASTA or --flanks LEFT,RIGHT, or --no-flanks \
                 if the reads are cut to the tract",
                locus.name
            ))
        })
    }

    pub(super) fn gene(gene: &'static Gene) -> Result<Self> {
        Ok(Self { ways: vec![Way::Gene(gene)], ..Self::new(b"CAG", None, Alphabet::Dna)? })
    }

    /// `None` if too little of its flanks is known.
    pub(super) fn built_in(locus: &Locus) -> Result<Option<Self>> {
        let known =
            locus.known.as_ref().filter(|it| it.left.len().min(it.right.len()) >= LEAST_BUILT_IN);
        known
            .map(|known| Self::between(locus, [known.left, known.tract, known.right], true))
            .transpose()
    }

    /// `locus` by the residues before, of and after its tract, on the strand of its motif. They are a
    /// genome's, or else what aligned reads agree on.
    pub(super) fn between(locus: &Locus, bases: [&[u8]; 3], is_genome: bool) -> Result<Self> {
        let mut target = Self::cut_locus(locus)?;
        if locus.known.is_none() {
            target.model = target.model.calibrated(bases[1], is_genome);
        }
        let flanks = Flanks::new(bases, &target.motifs)
            .with_neighbours(locus.rules.with_role(Role::Neighbour));
        target.ways.push(Way::Flanks(Box::new(flanks)));
        let in_protein = || locus.names().find_map(Gene::named).map(Way::Protein);
        target.ways.extend(Gene::of(locus).map(Way::Gene).or_else(in_protein));
        Ok(target)
    }

    /// For borders that take in the partial units of `tract`, which are no copies.
    pub(super) fn sparing(mut self, tract: &[u8]) -> Self {
        self.model.baseline.spare = self.model.clone().calibrated(tract, false).baseline.spare;
        self
    }

    /// `locus`, with nothing known of its residues.
    pub(super) fn unflanked_locus(locus: &Locus) -> Result<Self> {
        if locus.motif.iter().all(|&base| base == b'N') {
            return Err(Error::Usage(format!(
                "the catalogue gives no motif for {}, so it takes reads that are aligned there, or --reference",
                locus.name
            )));
        }
        Self::new(&locus.motif, Some(locus), Alphabet::Dna)
    }

    /// `locus`, for records that are cut to its tract.
    pub(crate) fn cut_locus(locus: &Locus) -> Result<Self> {
        let mut target = Self::unflanked_locus(locus)?;
        if let Some(known) = &locus.known {
            target.model = target.model.calibrated(known.tract, true);
            // The built-in borders are those of whole units; what is over is a short unit inside.
            target.model.baseline.spare = 0;
        }
        Ok(target)
    }

    /// The tract between two flanks, which may be on either strand. DNA may hold IUPAC codes.
    pub fn flanked(left: &[u8], right: &[u8], motif: &[u8], alphabet: Alphabet) -> Result<Self> {
        Self::new(motif, None, alphabet)?.with_flanks(left, right)
    }

    /// The same tract, found by these flanks.
    pub(crate) fn with_flanks(mut self, left: &[u8], right: &[u8]) -> Result<Self> {
        let alphabet = self.model.alphabet();
        let (left, right) =
            (alphabet.codes_of(left, "left flank")?, alphabet.codes_of(right, "right flank")?);
        self.ways = self.ways_of(&left, &right)?;
        if alphabet == Alphabet::Dna {
            let mirrored = self.ways_of(&reverse_complement(&right), &reverse_complement(&left));
            self.mirrored = mirrored.unwrap_or_default();
        }
        Ok(self)
    }

    fn ways_of(&self, left: &[u8], right: &[u8]) -> Result<Vec<Way>> {
        let coded = Way::Coded(Box::new(CodedFlanks::new(left, right, self.motifs[0].clone())?));
        let has_seeds = |flank: &[u8]| {
            flank.len() >= LEAST_SEEDED && flank.iter().all(|&it| Alphabet::Dna.is_known(it))
        };
        if self.model.is_protein || !has_seeds(left) || !has_seeds(right) {
            return Ok(vec![coded]);
        }
        Ok(vec![Way::Flanks(Box::new(Flanks::new([left, &[], right], &self.motifs))), coded])
    }

    /// For records that are cut to the tract, and so span it. Where the repeat fills less than
    /// three quarters of a record, only its best stretch is measured.
    pub fn unflanked(motif: &[u8], alphabet: Alphabet) -> Result<Self> {
        Self::new(motif, None, alphabet)
    }

    /// The repeat at `span` of a record, with `motif` on either strand: as a catalogued locus or a
    /// polyQ gene if it is one, else by its flanks in this record, else without flanks.
    pub fn around(
        bases: &[u8],
        alphabet: Alphabet,
        span: Span,
        motif: &[u8],
        catalog: &Catalog,
    ) -> Result<Self> {
        if let Some((target, ..)) = recognise::target_near(bases, alphabet, span, catalog) {
            return Ok(target);
        }
        let mut target = Self::new(motif, None, alphabet)?;
        let (span, progress) = (span.intersect(Span::new(0, bases.len())), Progress::default());
        let Some(tract) = bases.get(span.range()) else { return Ok(target) };
        // The start of a satellite tells its strand as well as all of it does.
        let (motif, sample) =
            (&target.motifs[0], &tract[..tract.len().min(4 * motif.len().max(1000))]);
        let (strand, _) = motif.best_strand(sample, &progress)?;
        let before = on_strand(strand, &bases[span.start.saturating_sub(FLANK)..span.start]);
        let after = on_strand(strand, &bases[span.end..bases.len().min(span.end + FLANK)]);
        let (left, right) =
            if strand == Strand::Forward { (before, after) } else { (after, before) };
        let shortest = if alphabet == Alphabet::Dna { 12 } else { 5 };
        for flank in [&left, &right] {
            let known = flank.iter().filter(|&&base| base != b'N' && base != b'X').count();
            let is_repeat = motif.bases().len() < shortest
                && 10 * motif.best_stretch(flank, &progress)?.span.len() >= 9 * flank.len();
            if known < shortest || is_repeat {
                return Ok(target);
            }
        }
        target.ways = target.ways_of(&left, &right).unwrap_or_default();
        if target.flanks().is_some_and(Flanks::can_prove) {
            target.ways.truncate(1);
        }
        Ok(target)
    }

    /// The catalogue's entry, which has the ranges.
    pub fn catalogued(&self) -> Option<&Locus> {
        self.locus.as_ref()
    }

    /// The locus or gene if there is one, else the motif.
    pub fn name(&self) -> String {
        match (&self.locus, self.polyq_gene()) {
            (Some(locus), _) => locus.name.clone(),
            (None, Some(gene)) => gene.name.to_owned(),
            (None, None) => as_text(&self.model.motif).into_owned(),
        }
    }

    /// The unit in records of `alphabet`, which matters only to a polyQ gene: CAG or Q.
    pub fn motif(&self, alphabet: Alphabet) -> &[u8] {
        if self.is_translated(alphabet) { b"Q" } else { &self.model.motif }
    }

    /// Whether the tract is found by flanks.
    pub fn has_flanks(&self) -> bool {
        !self.ways.is_empty()
    }

    /// How the tract is measured in records of `alphabet`.
    pub(crate) fn model(&self, alphabet: Alphabet) -> Cow<'_, Model> {
        match self.is_translated(alphabet) {
            false => Cow::Borrowed(&self.model),
            true if self.polyq_gene().is_some() => Cow::Owned(self.model.in_protein()),
            true => Cow::Owned(Model::new(b"Q", &Rules::default(), alphabet)),
        }
    }

    fn is_translated(&self, alphabet: Alphabet) -> bool {
        alphabet == Alphabet::Protein
            && self.ways.iter().any(|way| matches!(way, Way::Gene(_) | Way::Protein(_)))
    }

    pub(super) fn polyq_gene(&self) -> Option<&'static Gene> {
        self.ways.iter().find_map(|way| if let Way::Gene(gene) = way { Some(*gene) } else { None })
    }

    pub(super) fn flanks(&self) -> Option<&Flanks> {
        self.ways
            .iter()
            .find_map(|way| if let Way::Flanks(flanks) = way { Some(&**flanks) } else { None })
    }

    /// The strand of GRCh38 that reads as the motif, as far as that is known.
    pub(super) fn motif_strand(&self) -> Strand {
        self.locus.as_ref().and_then(|locus| locus.mappings.first()?.strand).unwrap_or_default()
    }

    /// The tract in one record; `None` if the record does not hold it.
    pub fn measure(
        &self,
        bases: &[u8],
        alphabet: Alphabet,
        progress: &Progress,
    ) -> Result<Option<Tract>> {
        Ok(self.locate(bases, alphabet, progress)?.map(|place| {
            let excerpt = Excerpt::new(String::new(), bases, alphabet, &place, self.motif_strand());
            let model = self.model(alphabet);
            Tract::new(&Read::measure(excerpt, &model), &model, &self.model.rules.ranges)
        }))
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

    /// The tract in a record that may come from anywhere.
    pub(super) fn locate(
        &self,
        bases: &[u8],
        alphabet: Alphabet,
        progress: &Progress,
    ) -> Result<Option<Place>> {
        progress.check()?;
        let is_own = alphabet == self.model.alphabet();
        if !self.has_flanks() {
            return if is_own { self.cut_tract(bases, progress) } else { Ok(None) };
        }
        let mut place = self.by(&self.ways, bases, alphabet, progress)?;
        let fit = |place: &Option<Place>| {
            place.map_or(Ok(0), |place| self.fit(&place.tract(bases), progress))
        };
        if !self.mirrored.is_empty() && place.is_none_or(|it| !it.is_whole || !it.span.is_empty()) {
            let own_fit = fit(&place)?;
            if place.is_none_or(|place| !place.is_whole || own_fit < place.span.len() as i64) {
                let mirrored = self.by(&self.mirrored, bases, alphabet, progress)?;
                place = if fit(&mirrored)? > own_fit * 3 / 2 + 8 { mirrored } else { place };
            }
        }
        if place.is_none() && is_own { self.inside(bases, progress) } else { Ok(place) }
    }

    fn by(
        &self,
        ways: &[Way],
        bases: &[u8],
        alphabet: Alphabet,
        progress: &Progress,
    ) -> Result<Option<Place>> {
        let mut best: Option<Place> = None;
        for way in ways {
            let mut place = match way {
                Way::Gene(gene) => gene.locate(bases, alphabet, progress)?,
                Way::Protein(gene) if alphabet == Alphabet::Protein => {
                    gene.locate(bases, alphabet, progress)?
                }
                Way::Protein(_) => None,
                _ if alphabet != self.model.alphabet() => None,
                Way::Flanks(flanks) => flanks.search(bases, Tie::None, progress)?,
                Way::Coded(flanks) => flanks.locate(bases, progress)?,
            };
            // Coded flanks may prove the locus where the DNA flanks do not, but those know better
            // where the repeat ends.
            if let (Way::Gene(_), Some(flanks), Some(open)) = (way, self.flanks(), place)
                && !open.is_whole
                && alphabet == Alphabet::Dna
            {
                place = Some(flanks.closed(bases, open, progress)?);
            }
            best = place.filter(|place| place.is_whole).or(best).or(place);
            if best
                .is_some_and(|place| place.is_whole || place.unexplained(bases.len()) < UNEXPLAINED)
            {
                break;
            }
        }
        Ok(best)
    }

    /// The score of the motif that fits `bases` best.
    pub(super) fn fit(&self, bases: &[u8], progress: &Progress) -> Result<i64> {
        let mut best = 0;
        for motif in &self.motifs {
            best = best.max(motif.best_stretch(bases, progress)?.score);
        }
        Ok(best)
    }

    /// The place of a read that is nothing but the repeat.
    pub(super) fn inside(&self, bases: &[u8], progress: &Progress) -> Result<Option<Place>> {
        for &strand in self.model.alphabet().strands() {
            // Most reads are told from the repeat by their first residues.
            let start = on_strand(strand, &bases[..bases.len().min(FLANK)]);
            if 2 * reach_of_any(&self.motifs, &start, progress)? < start.len() {
                continue;
            }
            let turned = on_strand(strand, bases);
            let span = Span::new(0, reach_of_any(&self.motifs, &turned, progress)?);
            if is_all_repeat(&self.motifs, &turned[span.range()], bases.len()) {
                return Ok(Some(Place::new(strand, span, FlanksSeen::Neither)));
            }
        }
        Ok(None)
    }

    fn cut_tract(&self, bases: &[u8], progress: &Progress) -> Result<Option<Place>> {
        let mut best: Option<(i64, Strand, Span)> = None;
        for &strand in self.model.alphabet().strands() {
            let turned = on_strand(strand, bases);
            let mut fits = Vec::new();
            for motif in &self.motifs {
                fits.push(motif.best_stretch(&turned, progress)?);
            }
            let Some(top) = fits.iter().rev().max_by_key(|fit| fit.score) else { continue };
            // Each motif of a compound tract fills only its own part.
            let parts = fits.iter().filter(|fit| fit.span.len() >= PART_BASES);
            let span = parts.fold(top.span, |all, fit| {
                Span::new(all.start.min(fit.span.start), all.end.max(fit.span.end))
            });
            if best.is_none_or(|best| top.score > best.0) {
                best = Some((top.score, strand, span));
            }
        }
        Ok(best.and_then(|(_, strand, span)| {
            let is_filled = span.len() >= self.model.period() && 4 * span.len() >= 3 * bases.len();
            let span = if is_filled { Span::new(0, bases.len()) } else { span };
            let place = Place { is_whole: true, ..Place::new(strand, span, FlanksSeen::Neither) };
            (is_filled || span.len() >= self.motifs[0].shortest_tract().max(5)).then_some(place)
        }))
    }
}
