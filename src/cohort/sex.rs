//! The sex chromosomes of a sample, from the depth of its reads on X and Y.

use std::path::Path;

use crate::genotype::source::Karyotype;
use crate::io::alignments::AlignmentFile;
use crate::ordering::Order;
use crate::seq::{AlignedRead, Span, bare_name};
use crate::{Progress, Result};

/// Reads are counted in so many windows each of the autosomes, of X and of Y.
const WINDOWS: usize = 48;
/// Narrow windows do for a genome. An exome, or a genome of low depth, needs the wide ones.
const WIDTHS: [usize; 2] = [10_000, 1_000_000];
/// With fewer reads in the autosomal windows, or more of those empty, the file does not cover the genome.
const LEAST_READS: usize = 400;
const MOST_EMPTY: usize = WINDOWS / 3;
/// The depth against that of the autosomes: of one X, of two, and from which on there is a Y.
const ONE_X: std::ops::Range<f64> = 0.3..0.7;
const TWO_X: std::ops::Range<f64> = 0.7..1.4;
const LEAST_Y: f64 = 0.1;

struct Window {
    /// 0 for the autosomes, 1 for X and 2 for Y.
    kind: usize,
    contig: usize,
    span: Span,
    reads: usize,
}

/// `None` if the file does not cover the genome, or its depths fit neither karyotype.
pub(super) fn infer(
    path: &Path,
    reference: Option<&Path>,
    progress: &Progress,
) -> Result<Option<Karyotype>> {
    for width in WIDTHS {
        let mut file = AlignmentFile::open(path, reference)?;
        let mut windows = windows(&file.header().contigs, width);
        let count = |window: &mut Window, read: &AlignedRead| {
            let starts_here =
                |(contig, start)| contig == window.contig && window.span.contains(start);
            window.reads +=
                usize::from(!read.flags.is_unmapped() && read.position.is_some_and(starts_here));
        };
        if file.is_indexed() {
            for window in &mut windows {
                file.query(window.contig, window.span, &mut |read| {
                    count(window, &read);
                    progress.check()
                })?;
            }
        } else {
            file.scan(&mut |read| {
                windows.iter_mut().for_each(|window| count(window, &read));
                progress.check()
            })?;
        }
        let autosomal = || windows.iter().filter(|window| window.kind == 0);
        if autosomal().map(|window| window.reads).sum::<usize>() >= LEAST_READS
            && autosomal().filter(|window| window.reads == 0).count() <= MOST_EMPTY
        {
            return Ok(karyotype(&windows));
        }
    }
    Ok(None)
}

/// Evenly spread over each kind of chromosome.
fn windows(contigs: &[(String, usize)], width: usize) -> Vec<Window> {
    let kind_of = |name: &str| match bare_name(name) {
        "X" => Some(1),
        "Y" => Some(2),
        number => number.parse::<u8>().ok().map(|_| 0),
    };
    let mut windows = Vec::new();
    for kind in 0..3 {
        let own =
            || contigs.iter().enumerate().filter(|(_, contig)| kind_of(&contig.0) == Some(kind));
        let step = (own().map(|(_, contig)| contig.1).sum::<usize>() / WINDOWS).max(1);
        let mut start = 0;
        for (contig, &(_, length)) in own() {
            while start < length {
                let span = Span::new(start, length.min(start + width.min(step)));
                windows.push(Window { kind, contig, span, reads: 0 });
                start += step;
            }
            start -= length;
        }
    }
    windows
}

fn karyotype(windows: &[Window]) -> Option<Karyotype> {
    // The mean of a band of quantiles: gaps in the assembly and piles of reads do not move it.
    let depth = |kind: usize, [from, to]: [usize; 2]| {
        let own = windows.iter().filter(|window| window.kind == kind);
        let mut depths: Vec<_> = own.map(|it| it.reads as f64 / it.span.len() as f64).collect();
        depths.order_by(f64::total_cmp);
        let band = &depths[depths.len() * from / 100..depths.len() * to / 100];
        (!band.is_empty()).then(|| band.iter().sum::<f64>() / band.len() as f64)
    };
    let autosomes = depth(0, [20, 80])?;
    // Over half of Y is a gap in GRCh38.
    let has_y = depth(2, [65, 90]).map(|y| y / autosomes >= LEAST_Y);
    match depth(1, [20, 80])? / autosomes {
        x if ONE_X.contains(&x) && has_y != Some(false) => Some(Karyotype::Xy),
        x if TWO_X.contains(&x) && has_y != Some(true) => Some(Karyotype::Xx),
        _ => None,
    }
}
