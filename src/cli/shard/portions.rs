//! The share of a shard that may begin and end inside a record.

use std::ops::Range;
use std::path::PathBuf;

use super::genome::{Genome, Listed};
use super::{Body, Run, ShardArgs, refuse_pipes};
use crate::Result;
use crate::cli::input::InputArgs;
use crate::io::Output;
use crate::seq::{LONGEST_PROTEIN, Sequence, Span};

/// A record, at hand or still in its file.
pub(in crate::cli) enum Source {
    Read(Sequence),
    Listed(Listed),
}

impl Source {
    pub(in crate::cli) fn len(&self) -> usize {
        match self {
            Self::Read(record) => record.len(),
            Self::Listed(listed) => listed.len(),
        }
    }

    pub(in crate::cli) fn read(&self, span: Span) -> Result<Sequence> {
        match self {
            Self::Read(record) => Ok(record.slice(span)),
            Self::Listed(listed) => listed.read(span),
        }
    }

    pub(in crate::cli) fn into_whole(self) -> Result<Sequence> {
        match self {
            Self::Read(record) => Ok(record),
            Self::Listed(listed) => listed.read(Span::new(0, listed.len())),
        }
    }

    /// The index reads a short record whole in any case, and it may then prove to have gaps.
    fn at_hand_if_short(self) -> Result<Self> {
        if self.len() > LONGEST_PROTEIN { Ok(self) } else { self.into_whole().map(Self::Read) }
    }
}

/// The bases of one record that fall to a shard.
pub(in crate::cli) struct Portion {
    pub(in crate::cli) source: Source,
    pub(in crate::cli) span: Span,
    /// Whether no earlier shard has a portion of this record.
    pub(in crate::cli) is_first: bool,
}

type Portions = Box<dyn Iterator<Item = Result<Portion>>>;

impl ShardArgs {
    /// The portions to work on: every record whole, or this shard's even share of the bases.
    /// A genome with an index is weighed by that, and no base is read until it is asked for.
    pub(in crate::cli) fn portions(
        &self,
        (input, files): (&InputArgs, &[PathBuf]),
        (mut run, body): (Run, Body),
        output: &mut Output,
    ) -> Result<Portions> {
        let stream = || input.records(files).map(|all| all.map(|one| one.map(Source::Read)));
        let Some(shard) = self.shard else { return Ok(portions_in(stream()?, 0..usize::MAX)) };
        refuse_pipes(files)?;
        if let Some(genome) = Genome::open(input, files) {
            genome.describe(&mut run);
            let share = shard.share(run.weight);
            let borders = [genome.checksum_at(share.start)?, genome.checksum_at(share.end)?];
            shard.header(&run, body, Some(borders)).write(output)?;
            return Ok(portions_in(genome.into_sources(), share));
        }
        input.records(files)?.try_for_each(|record| record.map(|record| run.add(&record)))?;
        shard.start(output, &run, body)?;
        Ok(portions_in(stream()?, shard.share(run.weight)))
    }
}

/// A record weighs one for its name and then one for each base; `share` counts in those.
fn portions_in(
    mut sources: impl Iterator<Item = Result<Source>> + 'static,
    share: Range<usize>,
) -> Portions {
    let mut passed = 0;
    Box::new(std::iter::from_fn(move || {
        while passed < share.end && !share.is_empty() {
            let source = match sources.next()? {
                Ok(source) => source,
                Err(error) => return Some(Err(error)),
            };
            let (is_first, origin) = (passed >= share.start, passed + 1);
            passed = origin + source.len();
            if passed > share.start {
                let span =
                    Span::new(share.start.saturating_sub(origin), share.end.min(passed) - origin);
                return Some(source.at_hand_if_short().map(|source| {
                    let span = span.intersect(Span::new(0, source.len()));
                    Portion { source, span, is_first }
                }));
            }
        }
        None
    }))
}
