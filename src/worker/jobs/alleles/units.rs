//! The rows of a waterfall, aligned unit by unit.

use crate::Result;
use crate::repeats::units::{self, AlignedUnits};
use crate::waterfall::Waterfall;
use crate::worker::{Context, Job, Shared};

#[derive(PartialEq)]
pub(crate) struct UnitsJob(pub(crate) Shared<Waterfall>);

pub(crate) struct UnitRows {
    pub(crate) aligned: AlignedUnits,
    /// Each tract that was aligned, as its group in the waterfall and its place there.
    pub(crate) rows: Vec<(usize, usize)>,
    /// What a legend calls each variant.
    pub(crate) names: Vec<String>,
}

impl Job for UnitsJob {
    type Output = UnitRows;
    const NAME: &'static str = "units";
    const PARALLEL: bool = true;

    fn run(&self, context: &Context<Self>) -> Result<UnitRows> {
        /// A longer unit is named by how it differs from the motif.
        const SPELLED: usize = 12;
        let (waterfall, quiet) = (&*self.0, context.progress.silent());
        let (mut rows, mut tracts) = (Vec::new(), Vec::new());
        for (index, group) in
            waterfall.groups.iter().enumerate().filter(|it| !waterfall.is_deleted(it.1))
        {
            for (row, it) in
                group.rows.iter().enumerate().filter(|it| it.1.read.excerpt.is_spanning)
            {
                rows.push((index, row));
                tracts.push(it.read.tract());
            }
        }
        let motif = &waterfall.model.motif;
        let aligned = units::align(&tracts, motif, context.progress)?;
        let name = |variant: &units::Variant| match variant.letters.len() {
            ..=SPELLED => Ok(crate::text::as_text(&variant.letters).into_owned()),
            length if variant.letters == *motif => Ok(format!("{length}-mer")),
            _ => variant.changes(motif, &quiet),
        };
        let names = aligned.variants.iter().map(name).collect::<Result<_>>()?;
        Ok(UnitRows { aligned, rows, names })
    }
}
