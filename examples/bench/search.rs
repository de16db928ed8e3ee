//! Database search beside blastn and plain edit distance: time, and relatives that rank first.

use std::collections::HashSet;
use std::path::PathBuf;

use color_eyre::Result;
use fastrand::Rng;
use repscope::seq::reverse_complement;

use crate::edit::edited;
use crate::random::random_dna;
use crate::report::{Report, Target};
use crate::{fetch, measure};

const QUERIES: usize = 100;

pub fn run(report: &mut Report) -> Result<()> {
    for entries in [2_000, 20_000] {
        let rng = &mut Rng::with_seed(1);
        let ancestors: Vec<_> = (0..entries).map(|_| random_dna(rng, 150)).collect();
        let queries = descendants("queries.fa", rng, &ancestors[..QUERIES])?;
        let database = descendants("database.fa", rng, &ancestors)?;
        let search = |flags| {
            let mut command = measure::repscope(&format!("search --threads 1 {flags}"))?;
            measure::program(command.arg(&queries).arg(&database), 3)
        };
        let (ours, table) = search("")?;
        let mut peers = vec![("edit distance", search("--method edit")?)];
        for task in ["blastn", "megablast"] {
            let mut blastn = fetch::debian_program("blastn", "ncbi-blast+")?;
            // Building its database is not timed.
            fetch::shell("makeblastdb -dbtype nucl -in database.fa -out database")?;
            blastn.args(["-task", task, "-db", "database", "-outfmt", "6 qseqid sseqid"]);
            blastn.args(["-max_target_seqs", "10", "-query"]).arg(&queries);
            peers.push((task, measure::program(&blastn, 3)?));
        }
        let what = format!("search, {QUERIES} queries in {entries} entries, one thread");
        let target = if entries == 2_000 { Target::AtLeast(98.0) } else { Target::None };
        report.row(&what, &ours.to_string(), "", ranked_first(&table) as f64, " first", target);
        for (peer, (theirs, table)) in peers {
            let peer = format!("{peer}, {} first", ranked_first(&table));
            report.speed(&what, ours, &peer, theirs, Target::None);
        }
    }
    Ok(())
}

/// Saves a descendant of each ancestor, named by its number.
fn descendants(file: &str, rng: &mut Rng, ancestors: &[Vec<u8>]) -> Result<PathBuf> {
    let named = ancestors.iter().enumerate().map(|(at, it)| (format!("s{at}"), evolved(rng, it)));
    let records: Vec<_> = named.collect();
    fetch::save(file, records.iter().map(|(name, bases)| (name.as_str(), &bases[..])))
}

/// Six tandem duplications of 3 to 20 bases, each up to four times; then 4% edits; either strand.
fn evolved(rng: &mut Rng, ancestor: &[u8]) -> Vec<u8> {
    let mut bases = ancestor.to_vec();
    for _ in 0..6 {
        let (start, length) = (rng.usize(..bases.len() - 20), rng.usize(3..=20));
        let copies = bases[start..start + length].repeat(rng.usize(1..=4));
        bases.splice(start..start, copies);
    }
    let bases = edited(rng, bases, (4, 100));
    if rng.bool() { reverse_complement(&bases) } else { bases }
}

/// The queries whose first row names their relative.
fn ranked_first(table: &str) -> usize {
    let mut seen = HashSet::new();
    let pairs = table.lines().filter_map(|row| {
        let mut cells = row.split('\t');
        cells.next().zip(cells.next())
    });
    pairs.filter(|(query, entry)| seen.insert(*query) && query == entry).count()
}
