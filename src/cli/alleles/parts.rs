//! `alleles` in shards. Alleles can be called only from all reads, so a part holds the tract of each
//! of its reads, and merging calls them.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Args, counts, notes, tables};
use crate::cli::shard::{Body, Part, Run, Shard, refuse_pipes};
use crate::genotype::source::{self, LocusExcerpts};
use crate::genotype::{Excerpt, FlanksSeen, Library, Model};
use crate::io::alignments::is_alignment_input;
use crate::io::{Output, TableFormat};
use crate::loci::Catalog;
use crate::seq::{Alphabet, Duplex, Span, Strand};
use crate::text::as_text;
use crate::{Error, Progress, Result};

/// What merging needs beside the reads. The locus travels too, since it may be a user's.
#[derive(Serialize, Deserialize)]
struct Finish {
    is_summary: bool,
    is_json: bool,
    models: [Model; 2],
    library: Option<Library>,
    ploidy: Option<usize>,
    credit: Option<String>,
}

/// An excerpt, as a line of a part.
#[derive(Serialize, Deserialize)]
struct Line {
    name: String,
    is_protein: bool,
    /// The strand of the motif, and that which was sequenced.
    are_reversed: [bool; 2],
    span: [usize; 2],
    flanks: String,
    is_spanning: bool,
    is_tied: bool,
    #[serde(rename = "letters")]
    bases: String,
    before: usize,
    haplotype: Option<u8>,
    phase_set: Option<u32>,
    methylation: Vec<(u32, u8)>,
    // Older parts lack the rest.
    #[serde(default)]
    is_deleted: bool,
    #[serde(default)]
    mapping_quality: Option<u8>,
    #[serde(default)]
    snvs: [u8; 2],
    #[serde(default)]
    duplex: Duplex,
}

impl Line {
    fn of(excerpt: Excerpt) -> Self {
        let Excerpt {
            name, is_spanning, is_tied, before, haplotype, phase_set, methylation, ..
        } = excerpt;
        Self {
            is_protein: excerpt.alphabet == Alphabet::Protein,
            are_reversed: [excerpt.strand, excerpt.read_strand]
                .map(|strand| strand == Strand::Reverse),
            span: [excerpt.span.start, excerpt.span.end],
            flanks: excerpt.seen.name().to_owned(),
            is_deleted: excerpt.is_deleted,
            mapping_quality: excerpt.mapping_quality,
            snvs: excerpt.snvs,
            duplex: excerpt.duplex,
            bases: as_text(&excerpt.bases).into_owned(),
            name,
            is_spanning,
            is_tied,
            before,
            haplotype,
            phase_set,
            methylation,
        }
    }

    fn excerpt(self) -> Option<Excerpt> {
        let Self { name, is_spanning, is_tied, before, haplotype, phase_set, methylation, .. } =
            self;
        let [strand, read_strand] =
            self.are_reversed.map(|it| if it { Strand::Reverse } else { Strand::Forward });
        let span = Span::new(self.span[0], self.span[1]);
        (before.checked_add(span.len())? <= self.bases.len()).then_some(Excerpt {
            description: String::new(),
            record: None,
            alignment: None,
            is_deleted: self.is_deleted,
            mapping_quality: self.mapping_quality,
            snvs: self.snvs,
            duplex: self.duplex,
            alphabet: if self.is_protein { Alphabet::Protein } else { Alphabet::Dna },
            seen: FlanksSeen::ALL.into_iter().find(|seen| seen.name() == self.flanks)?,
            bases: self.bases.into_bytes(),
            name,
            strand,
            read_strand,
            span,
            is_spanning,
            is_tied,
            before,
            haplotype,
            phase_set,
            methylation,
        })
    }
}

fn body(args: &Args, observed: &LocusExcerpts) -> Body {
    let finish = Finish {
        is_summary: args.summary,
        is_json: args.table.format == TableFormat::Json,
        models: observed.models(),
        library: observed.library,
        ploidy: observed.ploidy,
        credit: observed.target.catalogued().and_then(notes::credit),
    };
    Body::Partial(serde_json::to_value(finish).unwrap_or_default())
}

pub(super) fn write(
    args: &Args,
    file: &Path,
    shard: Shard,
    catalog: &Catalog,
    mut output: Output,
    progress: &Progress,
) -> Result<()> {
    let files = [file.to_owned()];
    refuse_pipes(&files)?;
    let excerpts = if is_alignment_input(file) {
        // The reads of a locus say together where it lies, so each shard needs them all.
        let samples = args.tract.observe(file, &args.input, catalog, progress)?;
        let [mut observed] = <[_; 1]>::try_from(samples).map_err(|samples| {
            let (file, samples) = (file.display(), samples.len());
            Error::Usage(format!("{file} holds {samples} samples; use `repscope genotype --shard`, or `samtools split`"))
        })?;
        observed.phase();
        shard.start(
            &mut output,
            &Run::new("alleles", &observed.excerpts),
            body(args, &observed),
        )?;
        observed.excerpts.drain(shard.share(observed.excerpts.len())).collect()
    } else {
        let open = || args.input.records(&files);
        let first = source::first_records(&mut open()?)?;
        let query = args.tract.query_for(catalog, first.first())?;
        let prepared = query.prepare(&first, &args.tract.sample.options(), progress)?;
        let run = Run::new("alleles", &prepared.target);
        let records =
            args.shard.records(&files, open, (run, body(args, &prepared)), &mut output)?;
        prepared.search(records, progress)?.excerpts
    };
    output.put(|out| {
        excerpts.into_iter().try_for_each(|excerpt| {
            serde_json::to_writer(&mut *out, &Line::of(excerpt))?;
            writeln!(out)
        })
    })?;
    output.finish()
}

pub(in crate::cli) fn merge(parts: &[Part], finish: &Value, output: Output) -> Result<()> {
    if finish.get("models").is_none() {
        return counts::merge(parts, finish, output);
    }
    let finish =
        Finish::deserialize(finish).ok().filter(|finish| finish.models.iter().all(Model::is_sound));
    let Finish { is_summary, is_json, models, library, ploidy, credit } =
        finish.ok_or_else(|| parts[0].senseless())?;
    let mut excerpts = Vec::new();
    for part in parts {
        part.each_line(|line| {
            let excerpt = serde_json::from_slice(line).ok().and_then(Line::excerpt);
            excerpts.push(excerpt.ok_or_else(|| part.senseless())?);
            Ok(())
        })?;
    }
    let (_, reads, alleles) =
        source::call(excerpts, models.clone(), library, ploidy, &Progress::default())?;
    let format = if is_json { TableFormat::Json } else { TableFormat::Tsv };
    if !is_summary {
        return tables::reads(output, format, &[(None, &reads)], &models);
    }
    tables::alleles(output, format, &[(None, &alleles)])?;
    credit.inspect(|credit| crate::cli::tell(credit));
    Ok(())
}
