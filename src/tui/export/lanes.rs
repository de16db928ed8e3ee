//! A lane as BED.

use std::io::{self, Write};

use super::{finished_collapse, missing};
use crate::seq::{Span, Strand};
use crate::text::{as_text, printable};
use crate::tui::app::App;
use crate::tui::chart;
use crate::tui::views::browse::{Lane, Scene};
use crate::worker::Status;
use crate::worker::jobs::{Content, MatchJob};
use crate::{Error, Result};

fn write_row(
    out: &mut dyn Write,
    record: &str,
    span: Span,
    name: &str,
    strand: Option<Strand>,
) -> io::Result<()> {
    let name = if name.is_empty() { ".".to_owned() } else { printable(name).replace(' ', "_") };
    let strand = strand.map_or(".", Strand::symbol);
    writeln!(out, "{}\t{}\t{}\t{name}\t0\t{strand}", printable(record), span.start, span.end)
}

pub(super) fn bed(app: &App, lane: Lane) -> Result<Content> {
    let scene = app.browse.scene(&app.session);
    // A lane that is half computed must not pass for a whole one.
    if let Some(status) = lane.status(scene).filter(|status| !matches!(status, Status::Done)) {
        return Err(missing(&format!("{}: {}", lane.name(scene), chart::absence(Some(status)))));
    }
    match lane {
        Lane::Sample(_) => Err(Error::Usage("a sample's lane holds only what is near the view; `repscope genotype --catalog` takes a table of `repscope tandem`".into())),
Lane::Marks => marks(scene),
        Lane::Cut => cuts(scene),
        Lane::Match => matches(scene),
        _ => items(scene, lane),
    }
}

fn items(scene: Scene, lane: Lane) -> Result<Content> {
    let intervals = lane
        .intervals(scene)
        .ok_or_else(|| missing(&format!("there is no {} lane", lane.name(scene))))?;
    let row = |(index, &span): (usize, &Span)| {
        let item = lane.item(scene, index)?;
        let name = match lane {
            Lane::Tandem => {
                let repeat = &scene.session.repeats()?.list[index];
                format!("({}){:.1}", as_text(&repeat.motif), repeat.copies)
            }
            Lane::Lit => scene.browse.lit.as_ref()?.label.clone(),
            _ => item.label.replace('×', "x"),
        };
        Some((span, name, item.strand))
    };
    let rows: Vec<_> = intervals.spans().iter().enumerate().filter_map(row).collect();
    let sequence = scene.sequence().clone();
    Ok(Box::new(move |out| {
        rows.iter().try_for_each(|(span, name, strand)| {
            write_row(out, &sequence.name, span.shifted(sequence.offset), name, *strand)
        })
    }))
}

/// The marks of every record.
fn marks(scene: Scene) -> Result<Content> {
    let records = scene.session.library.records.clone();
    let marks: Vec<_> =
        scene.session.marks.iter().map(|mark| (mark.place, mark.name.clone())).collect();
    if marks.is_empty() {
        return Err(missing("there are no marks; :mark makes one"));
    }
    Ok(Box::new(move |out| {
        marks.iter().try_for_each(|(place, name)| {
            write_row(
                out,
                records.get(place.record).map_or("", |record| record.name()),
                place.span,
                name,
                None,
            )
        })
    }))
}

/// What is gone at the dial's step or, at the original, at the last.
fn cuts(scene: Scene) -> Result<Content> {
    let collapse = finished_collapse(scene)?;
    let longest = scene.shown().taken().map_or(usize::MAX, |step| step.period);
    let (sequence, start) =
        (scene.sequence().clone(), scene.sequence().offset + scene.scope().start);
    Ok(Box::new(move |out| {
        let mut cuts = collapse.removed().filter(|cut| cut.1 <= longest);
        cuts.try_for_each(|(span, period)| {
            write_row(out, &sequence.name, span.shifted(start), &format!("period_{period}"), None)
        })
    }))
}

/// bedGraph: the length of the match that starts at each position.
fn matches(scene: Scene) -> Result<Content> {
    let lane = scene
        .session
        .worker
        .result::<MatchJob>()
        .ok_or_else(|| missing("no record is compared"))?
        .clone();
    let sequence = scene.sequence().clone();
    Ok(Box::new(move |out| {
        let mut positions = (sequence.offset..).zip(&lane.lengths);
        positions.try_for_each(|(at, length)| {
            writeln!(out, "{}\t{at}\t{}\t{length}", printable(&sequence.name), at + 1)
        })
    }))
}
