//! The figures that the commands draw too.

use super::missing;
use crate::figure::dotplot::Side;
use crate::figure::waterfall::Style;
use crate::repeats::dotplot::identity::Params;
use crate::tui::app::App;
use crate::waterfall::Waterfall;
use crate::worker::Shared;
use crate::worker::jobs::{
    Content, DotPlotJob, Grain, Joined, MatrixJob, Picture, UnitsJob, identity_map,
};
use crate::{Progress, Result, figure};

pub(super) fn tree(app: &App, joined: Shared<Joined>) -> Result<Content> {
    let matrix =
        app.tree.matrix(&app.session).ok_or_else(|| missing("there is no tree yet"))?.clone();
    let measure = app.session.worker.job::<MatrixJob>().map(|job| job.measure.params);
    Ok(Box::new(move |out| {
        let difference = joined.difference.as_ref().and_then(|it| it.as_ref().ok());
        let disputed = difference.map_or(&[][..], |difference| &difference.only_in_a);
        let svg = figure::tree::figure(&joined.tree, &matrix, measure.as_ref(), disputed);
        out.write_all(svg.as_bytes())
    }))
}

/// The waterfall with all its rows, or the aligned units if those are in view.
pub(super) fn alleles(app: &App, waterfall: Shared<Waterfall>) -> Result<Content> {
    if !app.alleles.shows_units {
        let style = Style { shows_methylation: app.alleles.shows_methylation, ..Style::default() };
        return Ok(Box::new(move |out| {
            out.write_all(figure::waterfall::figure(&waterfall, style).as_bytes())
        }));
    }
    let units = app.session.worker.result::<UnitsJob>().cloned();
    let units = units.ok_or_else(|| missing("the units are not aligned yet"))?;
    Ok(Box::new(move |out| {
        let name = |&(group, row): &(usize, usize)| {
            &waterfall.groups[group].rows[row].read.excerpt.name[..]
        };
        let names: Vec<_> = units.rows.iter().map(name).collect();
        let locus = waterfall.locus().map(|locus| locus.name.as_str());
        out.write_all(
            figure::units::figure(&units.aligned, locus, &waterfall.model.motif, &names).as_bytes(),
        )
    }))
}

/// The stretches in view. Identity is mapped anew, in the finer windows that a figure has room for.
pub(super) fn dot_plot(app: &App) -> Result<Content> {
    let worker = &app.session.worker;
    let found = worker.job::<DotPlotJob>().zip(worker.result::<DotPlotJob>());
    let (job, picture) = found.ok_or_else(|| missing("there is no dot plot yet"))?;
    let (axes, grain, picture) = (job.axes.clone(), job.grain, picture.clone());
    Ok(Box::new(move |out| {
        let sides = axes.each_ref().map(|axis| Side::of(&axis.sequence, axis.span.range()));
        let svg = match (&*picture, grain) {
            (Picture::Kmers(plot), Grain::Kmers { scale, .. }) => {
                figure::dotplot::kmers(plot, scale, sides)
            }
            _ => {
                let params = Params::suiting(axes[0].span.len().max(axes[1].span.len()));
                let map = identity_map(&axes, &params, &Progress::default());
                figure::dotplot::identity_map(&map.map_err(std::io::Error::other)?, sides)
            }
        };
        out.write_all(svg.as_bytes())
    }))
}
