//! Bases as FASTA.

use super::{finished_collapse, missing};
use crate::io::write_fasta;
use crate::seq::{Region, Strand};
use crate::tui::views::browse::Scene;
use crate::worker::jobs::{AlleleAlignmentJob, Content, Piece};
use crate::{Progress, Result};

/// The record's name, with the stretch if the piece is not all of it.
fn name(piece: &Piece) -> String {
    let sequence = &piece.sequence;
    let is_whole = sequence.offset == 0 && piece.span.len() == sequence.len();
    Region {
        name: sequence.name.clone(),
        span: (!is_whole).then(|| piece.span.shifted(sequence.offset)),
    }
    .to_string()
}

pub(super) fn selection(scene: Scene) -> Result<Content> {
    let span = scene
        .target()
        .ok_or_else(|| missing("no selection, and no repeat under the cursor; v selects"))?;
    let piece = Piece::forward(scene.sequence(), span);
    Ok(Box::new(move |out| write_fasta(out, &name(&piece), "", piece.stored())))
}

/// The residual that the dial shows or, at the original, the last one.
pub(super) fn residual(scene: Scene) -> Result<Content> {
    let collapse = finished_collapse(scene)?;
    let (piece, last) = (Piece::forward(scene.sequence(), scene.scope()), collapse.steps().len());
    let step = Some(scene.shown().step).filter(|&step| step > 0).unwrap_or(last);
    let description = format!("residual after step {step} of {last}");
    Ok(Box::new(move |out| {
        write_fasta(out, &name(&piece), &description, &collapse.stage(step).letters(piece.stored()))
    }))
}

/// The reference and each allele that reads span, with their insertions whole.
fn alleles(scene: Scene, job: &AlleleAlignmentJob) -> Content {
    let job = AlleleAlignmentJob { widest_insertion: usize::MAX, ..job.clone() };
    let samples = scene.session.lane_names().to_vec();
    Box::new(move |out| {
        let aligned = job.align(&Progress::default()).map_err(std::io::Error::other)?;
        write_fasta(out, "reference", &job.site.locus.name, &aligned.reference)?;
        aligned.lines.iter().filter(|line| !line.bases.is_empty()).try_for_each(|line| {
            let name = format!("{}_{}", samples[line.sample], line.allele + 1);
            write_fasta(out, &name, &format!("dosage={}", line.dosage), &line.bases)
        })
    })
}

pub(super) fn alignment(scene: Scene) -> Result<Content> {
    if let Some(job) = scene.session.worker.job::<AlleleAlignmentJob>() {
        return Ok(alleles(scene, job));
    }
    let comparison = scene.comparison().ok_or_else(|| missing("there is no alignment"))?.clone();
    Ok(Box::new(move |out| {
        [&comparison.a, &comparison.b].into_iter().zip(comparison.gapped_rows()).try_for_each(
            |(side, row)| {
                let description =
                    if side.piece.strand == Strand::Reverse { "reverse complement" } else { "" };
                write_fasta(out, &name(&side.piece), description, &row)
            },
        )
    }))
}
