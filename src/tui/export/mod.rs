//! `:export`: what is on screen, as a file. The content is captured at once and written by a job.

mod figures;
mod lanes;
mod picture;
mod sequences;
mod svg;

use super::app::App;
use super::chart;
use super::overlays::expand_home;
use super::views::browse::{Lane, Scene};
use super::views::tree::joined;
use crate::io::{matrix::write_phylip, newick};
use crate::repeats::collapse::Collapse;
use crate::worker::Shared;
use crate::worker::jobs::{CollapseJob, Content, ExportJob};
use crate::{Error, Result};

/// Gives the content, or says why there is none. The second argument is the file's extension.
type Capture = fn(&App, &str) -> Result<Content>;

const EXPORTS: &[(&str, Capture)] = &[
    ("selection", |app, _| sequences::selection(app.browse.scene(&app.session))),
    ("residual", |app, _| sequences::residual(app.browse.scene(&app.session))),
    ("alignment", |app, _| sequences::alignment(app.browse.scene(&app.session))),
    ("tandem", |app, _| lanes::bed(app, Lane::Tandem)),
    ("segments", |app, _| lanes::bed(app, Lane::Segments)),
    ("families", |app, _| lanes::bed(app, Lane::Families)),
    ("found", |app, _| lanes::bed(app, Lane::Lit)),
    ("features", |app, _| lanes::bed(app, Lane::Annotation(0))),
    ("cut", |app, _| lanes::bed(app, Lane::Cut)),
    ("match", |app, _| lanes::bed(app, Lane::Match)),
    ("marks", |app, _| lanes::bed(app, Lane::Marks)),
    ("lane", |app, _| lanes::bed(app, app.browse.lane)),
    ("tree", tree),
    ("matrix", matrix),
    ("view", picture::view),
];

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    EXPORTS.iter().map(|export| export.0)
}

fn missing(why: &str) -> Error {
    Error::Invalid(format!("nothing to export: {why}"))
}

fn finished_collapse(scene: Scene) -> Result<Shared<Collapse>> {
    scene
        .session
        .worker
        .result::<CollapseJob>()
        .cloned()
        .ok_or_else(|| missing("the collapse is not finished"))
}

/// Reads `WHAT FILE`, or `FILE` alone, whose extension then says what.
pub(super) fn prepare(app: &App, arguments: &str) -> Result<ExportJob> {
    let named = |what: &str| EXPORTS.iter().find(|export| export.0 == what).map(|export| export.1);
    let (word, rest) = arguments.split_once(' ').unwrap_or((arguments, ""));
    let file = if named(word).is_some() { rest.trim() } else { arguments };
    let path = expand_home(file);
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let implied = match extension.as_str() {
        _ if !rest.is_empty() => "",
        "fa" | "fasta" | "fna" | "faa" if app.browse.scene(&app.session).shown().step > 0 => {
            "residual"
        }
        "fa" | "fasta" | "fna" | "faa" => "selection",
        "aln" | "afa" => "alignment",
        "bed" => "lane",
        "nwk" | "newick" => "tree",
        "phy" => "matrix",
        "svg" | "txt" => "view",
        _ => "",
    };
    let what = if named(word).is_some() { word } else { implied };
    let capture = named(what).filter(|_| !file.is_empty() && file != "-").ok_or_else(|| {
        Error::Usage(format!(
            "usage: :export WHAT FILE, where WHAT is one of {}",
            names().collect::<Vec<_>>().join(", ")
        ))
    })?;
    let (session, mut receipt) = (&app.session, format!("wrote {}", path.display()));
    let is_bounded = matches!(what, "selection" | "marks" | "tree" | "matrix" | "view");
    if session.sequence.len() < session.record_length() && !is_bounded {
        receipt += &format!(
            ", for only {}, which is what has been read; 0 reads it all",
            chart::stretch(session.sequence.stretch())
        );
    }
    Ok(ExportJob { content: Shared::new(capture(app, &extension)?), path, receipt })
}

fn tree(app: &App, extension: &str) -> Result<Content> {
    let joined =
        joined(&app.session).ok_or_else(|| missing("there is no tree yet; 4 builds it"))?.clone();
    if extension == "svg" {
        return figures::tree(app, joined);
    }
    Ok(Box::new(move |out| writeln!(out, "{}", newick::to_string(&joined.tree).trim_end())))
}

fn matrix(app: &App, _: &str) -> Result<Content> {
    let matrix = app.tree.matrix(&app.session).filter(|_| joined(&app.session).is_some());
    let matrix = matrix.ok_or_else(|| missing("the matrix is not whole yet; 4 builds it"))?.clone();
    Ok(Box::new(move |out| write_phylip(out, &matrix)))
}
