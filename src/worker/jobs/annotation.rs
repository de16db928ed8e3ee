//! The features of each annotation file that lie on the open record.

use crate::Result;
use crate::io::annotation::Feature;
use crate::seq::{Intervals, Sequence, Span, is_same_contig};
use crate::worker::{Context, Job, Shared};

/// The features of one file.
pub(crate) type Annotation = Vec<Feature>;

/// Whether two names mean the same record.
pub(crate) fn is_same_record(a: &str, b: &str) -> bool {
    is_same_contig(a, b)
}

/// Whether the feature is a part of a gene, not a thing with a name of its own.
pub(crate) fn is_part(feature: &Feature) -> bool {
    let kind: &str = &feature.kind;
    matches!(kind, "exon" | "CDS")
        || kind.ends_with("UTR")
        || kind.ends_with("utr")
        || kind.ends_with("_codon")
}

pub(crate) struct FeatureLane {
    pub(crate) lane: Intervals,
    annotation: Shared<Annotation>,
    /// The index in the annotation of each item of the lane.
    features: Vec<usize>,
}

impl FeatureLane {
    pub(crate) fn feature(&self, item: usize) -> &Feature {
        &self.annotation[self.features[item]]
    }

    fn new(annotation: &Shared<Annotation>, sequence: &Sequence) -> Self {
        let stretch = sequence.stretch();
        let place = |(index, feature): (usize, &Feature)| {
            let span = feature.span.intersect(stretch);
            let is_whole_record =
                matches!(&*feature.kind, "source" | "chromosome" | "scaffold" | "contig")
                    || (&*feature.kind == "region" && span == stretch);
            let is_shown = !span.is_empty()
                && is_same_record(&feature.record, &sequence.name)
                && !is_whole_record;
            is_shown
                .then(|| (Span::new(span.start - stretch.start, span.end - stretch.start), index))
        };
        let mut items: Vec<_> = annotation.iter().enumerate().filter_map(place).collect();
        items.sort();
        Self {
            lane: items.iter().map(|item| item.0).collect(),
            annotation: annotation.clone(),
            features: items.iter().map(|item| item.1).collect(),
        }
    }
}

#[derive(PartialEq)]
pub(crate) struct FeatureJob {
    pub(crate) sequence: Shared<Sequence>,
    pub(crate) annotations: Vec<Shared<Annotation>>,
}

impl Job for FeatureJob {
    type Output = Vec<FeatureLane>;
    const NAME: &'static str = "features";

    fn run(&self, _: &Context<Self>) -> Result<Self::Output> {
        Ok(self
            .annotations
            .iter()
            .map(|annotation| FeatureLane::new(annotation, &self.sequence))
            .collect())
    }
}
