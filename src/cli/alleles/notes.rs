//! What `repscope alleles` says beside its table.

use crate::cli::tell;
use crate::repeats::alleles::{Allele, Target, Tract};
use crate::repeats::loci::Locus;
use crate::seq::Region;
use crate::text::{commas, counted};

/// What became of the records.
#[derive(Default)]
pub(super) struct Tally {
    records: usize,
    spanning: usize,
    lower_bounds: usize,
    /// Tracts that have letters but not one copy of the motif.
    without_motif: usize,
}

impl Tally {
    pub(super) fn add(&mut self, tract: Option<&Tract>) {
        self.records += 1;
        if let Some(tract) = tract {
            *(if tract.spanning { &mut self.spanning } else { &mut self.lower_bounds }) += 1;
            self.without_motif += usize::from(tract.pure == 0 && tract.copies > 0);
        }
    }

    /// Explains an empty or suspect table. `searched` is a region that the catalogue chose.
    pub(super) fn warn(&self, target: &Target, searched: Option<&Region>) {
        if self.spanning + self.lower_bounds == 0 {
            let advice = match searched {
                Some(region) => format!(" at {region}; for another assembly, give -r"),
                None if target.has_flanks() => "; if they are cut to it, use --no-flanks".into(),
                None => String::new(),
            };
            let records = counted(self.records, "record");
            tell(&format!("found no {} tract in {records}{advice}", target.name()));
        } else if target.has_flanks() && 2 * self.without_motif > self.spanning + self.lower_bounds
        {
            tell("most tracts hold no exact copy of the motif; are the flanks on its strand?");
        }
    }

    /// Accounts for the reads behind a summary, and credits the ranges behind its classes.
    pub(super) fn summarise(&self, target: &Target, alleles: &[Allele]) {
        if self.spanning + self.lower_bounds == 0 {
            return;
        }
        let called: usize = alleles.iter().filter(|it| it.spanning).map(|it| it.reads).sum();
        tell(&format!(
            "{}: {} spanning ({} in no allele), {}, {} without the tract",
            counted(self.records, "record"),
            commas(self.spanning),
            commas(self.spanning - called),
            counted(self.lower_bounds, "lower bound"),
            commas(self.records - self.spanning - self.lower_bounds),
        ));
        target.catalogued().inspect(|locus| credit(locus));
    }
}

/// Gives the ranges behind the classes, with their source.
pub(super) fn credit(locus: &Locus) {
    let (name, ranges, source) = (&locus.name, locus.ranges(), &locus.source);
    if !source.is_empty() {
        tell(&format!("{name}: {ranges} ({source}); for research, not for diagnosis"));
    }
}
