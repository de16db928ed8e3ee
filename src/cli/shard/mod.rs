//! `--shard I/N`: one of N consecutive stretches of a command's work, written as a part for `merge`.

mod genome;
mod part;
mod portions;

use std::fmt::Debug;
use std::ops::Range;
use std::path::PathBuf;
use std::str::FromStr;

use flate2::Crc;
pub(super) use part::{Body, Header, Part};
pub(super) use portions::Portion;

use super::input::Records;
use crate::io::{Output, display_name};
use crate::seq::Sequence;
use crate::{Error, Result};

const MOST_SHARDS: usize = 1_000_000;

/// Shard `number` of `count`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shard {
    pub(super) number: usize,
    pub(super) count: usize,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        let shard = numbers.map(|(number, count)| Self { number, count });
        shard
            .filter(|shard| (1..=shard.count).contains(&shard.number) && shard.count <= MOST_SHARDS)
            .ok_or_else(|| {
                "give I/N, as in 3/8, with I from 1 to N and N up to a million".to_owned()
            })
    }
}

impl Shard {
    /// This shard's even share of `total` units of work.
    pub(super) fn share(self, total: usize) -> Range<usize> {
        let border = |number: usize| (total as u128 * number as u128 / self.count as u128) as usize;
        border(self.number - 1)..border(self.number)
    }

    /// Writes the head of a part. The rest follows as the command's own output.
    pub(super) fn start(self, output: &mut Output, run: &Run, body: Body) -> Result<()> {
        self.header(run, body, None).write(output)
    }

    fn header(self, run: &Run, body: Body, borders: Option<[u32; 2]>) -> Header {
        let (command, run) = (run.command.to_owned(), run.fingerprint());
        Header { shard: self, command, run, body, borders }
    }
}

/// What makes a run this run and no other: the program, the flags that shape the result, and the
/// records. File names and thread counts are no part of it.
pub(super) struct Run {
    command: &'static str,
    checksum: Crc,
    /// The bases so far, and one more for each record, so that empty records have a place too.
    weight: usize,
}

impl Run {
    pub(super) fn new(command: &'static str, settings: impl Debug) -> Self {
        let mut run = Self { command, checksum: Crc::new(), weight: 0 };
        run.add_setting(settings);
        run
    }

    pub(super) fn add_setting(&mut self, setting: impl Debug) {
        self.checksum.update(format!("{} {setting:?}", env!("CARGO_PKG_VERSION")).as_bytes());
    }

    pub(super) fn add(&mut self, record: &Sequence) {
        let Sequence { name, description, alphabet, letters: bases, offset } = record;
        self.checksum.update(format!(">{name} {description} {alphabet} {offset}\n").as_bytes());
        self.checksum.update(bases);
        self.weight += bases.len() + 1;
    }

    fn fingerprint(&self) -> String {
        format!("{:08x}-{:x}", self.checksum.sum(), self.weight)
    }
}

#[derive(clap::Args, Debug)]
pub(super) struct ShardArgs {
    /// Do only the I-th of N shards of the work, and write it as a part for `repscope merge`
    #[arg(long, value_name = "I/N")]
    pub(super) shard: Option<Shard>,
}

impl ShardArgs {
    /// The records to work on: all that `open` gives, or this shard's. A shard reads the input
    /// twice, first to weigh it, and takes the records whose middle falls in its share of the bases.
    pub(super) fn records(
        &self,
        files: &[PathBuf],
        mut open: impl FnMut() -> Result<Records>,
        (mut run, body): (Run, Body),
        output: &mut Output,
    ) -> Result<Records> {
        let Some(shard) = self.shard else { return open() };
        refuse_pipes(files)?;
        open()?.try_for_each(|record| record.map(|record| run.add(&record)))?;
        shard.start(output, &run, body)?;

        let share = shard.share(run.weight);
        let placed = open()?.scan(0, move |passed, record| {
            let weight = record.as_ref().map_or(0, |record| record.len() + 1);
            let middle = std::mem::replace(passed, *passed + weight) + weight / 2;
            (middle < share.end || record.is_err()).then_some((middle, record))
        });
        Ok(Box::new(
            placed
                .filter(move |(middle, record)| *middle >= share.start || record.is_err())
                .map(|placed| placed.1),
        ))
    }
}

pub(super) fn refuse_pipes(files: &[PathBuf]) -> Result<()> {
    let is_pipe = |file: &&PathBuf| {
        file.as_os_str() == "-" || (file.exists() && !file.is_file() && !file.is_dir())
    };
    let Some(name) = files.iter().find(is_pipe).map(|pipe| display_name(pipe)) else {
        return Ok(());
    };
    Err(Error::Usage(format!("--shard reads its input twice, so save {name} to a file first")))
}
