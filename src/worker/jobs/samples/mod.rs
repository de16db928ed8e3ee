//! Aligned samples in their genome: their lanes, their alleles under the reference, and `:scan`.

mod alignment;
mod lanes;

pub(crate) use alignment::{AlleleAlignment, AlleleAlignmentJob, AlleleLine};
pub(crate) use lanes::{LaneInputs, LanesJob, SampleLanes};

use crate::Result;
use crate::loci::Catalog;
use crate::scan::{Samples, Scan, catalog_with, diseases};
use crate::worker::{Context, Job, Shared};

/// The loci that `repscope scan` prints, as a catalogue for the Loci view; `None` if there are none.
#[derive(PartialEq)]
pub(crate) struct ScanJob {
    pub(crate) samples: Shared<Samples>,
    pub(crate) catalog: Shared<Catalog>,
    pub(crate) regions: Vec<String>,
    pub(crate) min_gain: usize,
}

impl Job for ScanJob {
    type Output = Option<Catalog>;
    const NAME: &'static str = "scan";
    const PARALLEL: bool = true;

    fn run(&self, context: &Context<Self>) -> Result<Self::Output> {
        let scan = Scan::new(&self.samples, &self.regions, &self.catalog, self.min_gain)?;
        let loci = scan.expansions(context.progress)?;
        Ok((!loci.is_empty()).then(|| catalog_with(loci, &diseases(&self.catalog))))
    }
}
