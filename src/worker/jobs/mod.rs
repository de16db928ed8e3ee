//! The jobs: thin wrappers that call an algorithm and put its result in the form that is drawn.

mod align;
mod alleles;
mod annotation;
mod collapse;
mod comparison;
mod cover;
mod demo;
mod dotplot;
mod export;
mod families;
mod find;
mod lists;
mod load;
mod loci;
mod matches;
mod piece;
mod record;
mod repeat_list;
mod samples;
mod search;
mod stack;
mod tandem;
mod tree;

pub(crate) use align::{AlignJob, Attempt, ResidualDistanceJob, Subject};
pub(crate) use alleles::{
    AllelesJob, FoldJob, Folds, GenomeRepeat, Input, People, TractChoice, UnitRows, UnitsJob,
};
pub(crate) use annotation::{Annotation, FeatureJob, FeatureLane, is_part, is_same_record};
pub(crate) use collapse::CollapseJob;
pub(crate) use comparison::{Comparison, Side};
pub(crate) use cover::{CoverIndexJob, CoverJob, Segments};
pub(crate) use demo::{demo, demo_lane, demo_sample};
pub(crate) use dotplot::{DotPlotJob, Grain, Picture, identity_map};
pub(crate) use export::{Content, ExportJob};
pub(crate) use families::{FamiliesJob, FamilyJob, FamilyLane, FamilyPicture, Variant};
pub(crate) use find::{Copies, FindJob, SeekJob};
pub(crate) use lists::RecordListJob;
pub(crate) use load::{LoadJob, Sources};
pub(crate) use loci::{
    Concern, DIFFERS, Listing, ListingJob, LociJob, LocusOrder, LocusRow, ReadsJob, Rows, Sample,
    SampleReads, StartJob, Visit, at_catalogued_place, list_samples,
};
pub(crate) use matches::MatchJob;
pub(crate) use piece::Piece;
pub(crate) use record::{ComparedJob, CompositionJob, FetchJob, GeneJob};
pub(crate) use repeat_list::{
    AllRepeatsJob, GenesJob, OpenRepeatsJob, RepeatListJob, RepeatListing, RepeatOrder, RepeatRow,
    RepeatRows,
};
pub(crate) use samples::{
    AlleleAlignment, AlleleAlignmentJob, AlleleLine, LaneInputs, LanesJob, SampleLanes, ScanJob,
};
pub(crate) use search::SearchJob;
pub(crate) use stack::{Stack, StackJob};
pub(crate) use tandem::{NearbyTandemJob, Repeats, SavedRepeats, TandemJob};
pub(crate) use tree::{Joined, MatrixJob, TreeJob};

use std::time::Duration;

/// A job that is expected to take longer than this says so, and waits for the user's word.
const LONG: Duration = Duration::from_secs(10);

fn if_long(estimate: Duration) -> Option<String> {
    (estimate > LONG).then(|| format!("would take about {}", indicatif::HumanDuration(estimate)))
}

fn if_larger(bases: usize, limit: usize) -> Option<String> {
    (bases > limit).then(|| "slow at this size".to_owned())
}
