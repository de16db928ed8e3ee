//! Streaming records through an analysis on all cores, with the results in input order.

use std::borrow::Borrow;

use rayon::prelude::*;

use crate::seq::Sequence;
use crate::{Progress, Result};

/// Short records are gathered up to these limits, so that many reads keep every core busy while
/// memory still follows the largest record.
const BATCH_BASES: usize = 1 << 22;
const BATCH_RECORDS: usize = 1 << 13;

/// Calls `analyse` on each record, then `emit` on each result in the order of the records.
pub(super) fn each_record<R: Borrow<Sequence> + Sync, T: Send>(
    records: impl Iterator<Item = Result<R>>,
    progress: &Progress,
    analyse: impl Fn(&R, &Progress) -> Result<T> + Sync,
    mut emit: impl FnMut(&R, T) -> Result<()>,
) -> Result<()> {
    let mut flush = |batch: Vec<R>| {
        let inner = if batch.len() == 1 { progress.clone() } else { progress.silent() };
        let results: Vec<_> = batch.par_iter().map(|record| analyse(record, &inner)).collect();
        batch.iter().zip(results).try_for_each(|(record, result)| emit(record, result?))
    };
    let (mut batch, mut bases) = (Vec::new(), 0);
    for record in records {
        let record = record?;
        bases += record.borrow().len();
        batch.push(record);
        if bases >= BATCH_BASES || batch.len() >= BATCH_RECORDS {
            flush(std::mem::take(&mut batch))?;
            bases = 0;
        }
    }
    flush(batch)
}
