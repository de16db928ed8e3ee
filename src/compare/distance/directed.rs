//! The cover distance in each direction (BpMatch, section 4.3).

use std::borrow::Borrow;

use rayon::prelude::*;

use super::{Measure, check};
use crate::ordering::Order;
use crate::repeats::cover::{Index, Params, Target};
use crate::seq::Sequence;
use crate::{Progress, Result};

/// How well segments of one sequence, the source, cover another, the target.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Directed {
    /// The index of the sequence that is covered.
    pub target: usize,
    /// The index of the sequence that gives the segments.
    pub source: usize,
    /// The share of the target that no segment covers.
    pub distance: f64,
    /// The fewest segments that cover the rest.
    pub segments: usize,
}

impl Measure {
    /// The cover distance of every ordered pair, by target and then by source, whatever the
    /// method is. Each sequence is indexed once.
    pub fn directed(
        &self,
        sequences: &[impl Borrow<Sequence>],
        progress: &Progress,
    ) -> Result<Vec<Directed>> {
        check(sequences)?;
        let sequences: Vec<&Sequence> = sequences.iter().map(Borrow::borrow).collect();
        let (count, silent) = (sequences.len(), progress.silent());
        progress.begin("distances", (count * (count - 1)) as u64);
        let rotated = self.rotated(&sequences, &silent)?;
        let by_source = |source: usize| -> Result<Vec<Directed>> {
            let index = Index::new(&[&rotated[source]], sequences[source].alphabet, &silent)?;
            let settings = [Params::for_distance(rotated[source].len(), self.min_length)];
            let cover = |target: usize| {
                let found = index.sweep(Target::Letters(&rotated[target]), &settings, &silent)?[0];
                progress.advance(1)?;
                let distance = 1.0 - found.fraction();
                Ok(Directed { target, source, distance, segments: found.segments })
            };
            (0..count).filter(|&target| target != source).map(cover).collect()
        };
        let rows: Vec<_> = (0..count).into_par_iter().map(by_source).collect::<Result<_>>()?;
        let mut rows = rows.concat();
        rows.order_by_key(|row| row.target);
        Ok(rows)
    }
}
