//! The alleles of every sample at one repeat, in columns under the reference.

use std::ops::Range;

use crate::compare::align::{Method, UnitChange, align};
use crate::repeats::collapse;
use crate::scan::Site;
use crate::seq::{Alphabet, Sequence, Span, on_strand};
use crate::worker::jobs::{Comparison, Piece, Side};
use crate::worker::{Context, Job, Shared};
use crate::{Error, Progress, Result};

const FLANK: usize = 40;

#[derive(Clone, PartialEq)]
pub(crate) struct AlleleAlignmentJob {
    pub(crate) site: Shared<Site>,
    pub(crate) sequence: Shared<Sequence>,
    pub(crate) method: Method,
    /// An insertion gets at most so many columns, so that both flanks of an expansion stay in view.
    pub(crate) widest_insertion: usize,
    /// What collapses the reference and the alleles alike.
    pub(crate) collapse: Option<collapse::Params>,
}

pub(crate) struct AlleleAlignment {
    /// With `-` where an allele has an insertion.
    pub(crate) reference: Vec<u8>,
    /// For each column, the position in the sequence of its base, or of the next one.
    pub(crate) positions: Vec<usize>,
    pub(crate) lines: Vec<AlleleLine>,
}

pub(crate) struct AlleleLine {
    pub(crate) sample: usize,
    /// Its place in the sample's genotype.
    pub(crate) allele: usize,
    /// How many chromosomes have it.
    pub(crate) dosage: usize,
    /// A base, `-` or [`AlleleLine::ELLIPSIS`] for each column; none if no read spans the allele.
    pub(crate) bases: Vec<u8>,
    pub(crate) changes: Vec<UnitChange>,
}

impl AlleleLine {
    /// Stands for the rest of an insertion.
    pub(crate) const ELLIPSIS: u8 = b'~';
}

impl AlleleAlignment {
    /// The first column of each run in which some allele is not the reference.
    pub(crate) fn differences(&self) -> impl Iterator<Item = usize> + '_ {
        let differs = |column: usize| {
            let mut bases = self.lines.iter().filter_map(|line| line.bases.get(column));
            bases.any(|&base| base != self.reference[column])
        };
        (0..self.reference.len()).filter(move |&it| differs(it) && (it == 0 || !differs(it - 1)))
    }
}

/// An allele against each base of the reference, and against its end: what it inserts before, and
/// what it has there.
type Against = Vec<(Range<usize>, Option<usize>)>;

fn against(comparison: &Comparison) -> Against {
    let (mut all, mut inserted) = (Vec::new(), 0..0);
    for column in comparison.extent().map(|column| comparison.column(column)) {
        match (column.a, column.b) {
            (Some(_), own) => all.push((std::mem::take(&mut inserted), own)),
            (None, Some(own)) => inserted = own - inserted.len()..own + 1,
            (None, None) => {}
        }
    }
    all.push((inserted, None));
    all
}

impl AlleleAlignmentJob {
    fn side(&self, piece: &Piece, progress: &Progress) -> Result<Shared<Side>> {
        let collapsed = |params| Side::collapsed(piece, params, progress);
        self.collapse.as_ref().map_or_else(|| Ok(Side::new(piece)), collapsed).map(Shared::new)
    }

    fn compare(&self, a: &Shared<Side>, bases: Vec<u8>, progress: &Progress) -> Result<Comparison> {
        let allele = Shared::new(Sequence::with_alphabet("", bases, Some(Alphabet::Dna)));
        let b = self.side(&Piece::whole(&allele), progress)?;
        let by = |method| align(&a.letters, &b.letters, Alphabet::Dna, method, progress);
        let aligned = match by(self.method) {
            Err(Error::TooLarge(_)) => by(Method::Edit),
            aligned => aligned,
        };
        Ok(Comparison::new(a, &b, aligned?))
    }

    pub(crate) fn align(&self, progress: &Progress) -> Result<AlleleAlignment> {
        let Self { site, sequence, .. } = self;
        let local = |at: usize| at.saturating_sub(sequence.offset).min(sequence.len());
        let whole =
            Span::new(local(site.span.start.saturating_sub(FLANK)), local(site.span.end + FLANK));
        let left = &sequence.letters[whole.start..local(site.tract.start)];
        let right = &sequence.letters[local(site.tract.end)..whole.end];
        let a = self.side(&Piece::forward(sequence, whole), progress)?;
        let (mut lines, mut aligned) = (Vec::<AlleleLine>::new(), Vec::new());
        for (sample, genotype) in site.genotypes.iter().enumerate() {
            for (allele, (called, _)) in genotype.iter().enumerate() {
                let is_repeated = allele > 0
                    && called.is_spanning
                    && genotype[allele - 1].0.consensus == called.consensus;
                if let Some(last) = lines.last_mut().filter(|_| is_repeated) {
                    last.dosage += 1;
                    continue;
                }
                let mut changes = Vec::new();
                if called.is_spanning && !called.is_deleted() {
                    let bases = [left, &on_strand(site.strand, &called.consensus), right].concat();
                    let comparison = self.compare(&a, bases, progress)?;
                    aligned.push((lines.len(), against(&comparison), comparison.b));
                    changes = comparison.unit_changes;
                }
                lines.push(AlleleLine { sample, allele, dosage: 1, bases: Vec::new(), changes });
            }
        }
        let (mut reference, mut positions) = (Vec::new(), Vec::new());
        for index in 0..=a.letters.len() {
            let widest = aligned.iter().map(|it| it.1[index].0.len()).max().unwrap_or(0);
            let (width, base) = (widest.min(self.widest_insertion), a.letters.get(index));
            reference.extend(std::iter::repeat_n(b'-', width).chain(base.copied()));
            positions.resize(reference.len(), a.position(index));
            for (line, against, b) in &aligned {
                let ((inserted, own), bases) = (&against[index], &mut lines[*line].bases);
                let shown =
                    b.letters[inserted.clone()].iter().copied().chain(std::iter::repeat(b'-'));
                let is_cut = inserted.len() > width;
                bases.extend(
                    shown
                        .take(width - usize::from(is_cut))
                        .chain(is_cut.then_some(AlleleLine::ELLIPSIS)),
                );
                bases.extend(base.map(|_| own.map_or(b'-', |own| b.letters[own])));
            }
        }
        Ok(AlleleAlignment { reference, positions, lines })
    }
}

impl Job for AlleleAlignmentJob {
    type Output = AlleleAlignment;
    const NAME: &'static str = "alignment";

    fn run(&self, context: &Context<Self>) -> Result<AlleleAlignment> {
        self.align(&context.progress.silent())
    }
}
