//! `repscope FILE...`: the explorer.

use std::fmt::Write as _;
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::{CommandFactory, ValueEnum};

use super::alleles::tract::SampleArgs;
use super::genotype::PeopleArgs;
use super::{Cli, tell};
use crate::io::{self, FileKind, SequenceReader};
use crate::seq::Alphabet;
use crate::tui::{self, Appearance, Colors, Farewell, Options};
use crate::worker::Shared;
use crate::worker::jobs::Sources;
use crate::{Error, Progress, Result};

#[derive(clap::Args, Debug, Default, PartialEq)]
#[command(next_help_heading = "Explorer")]
pub(super) struct Args {
    /// Sequences, reads, annotation, a repeat genotyper's VCF, a table of `tandem` or `genotype`, a matrix or a tree; - is
    /// standard input [default: a demo]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Open at this record, region or gene; of BAM or CRAM without a genome, also load the reads there
    #[arg(short, long, value_name = "REGION")]
    region: Option<String>,

    /// Show BED, GFF3, GTF, GenBank, EMBL, VCF, TRF or RepeatMasker features as a track; may be repeated
    #[arg(long, value_name = "FILE")]
    annotation: Vec<PathBuf>,

    /// Open the Alleles view on this disease locus
    #[arg(long, value_name = "NAME")]
    locus: Option<String>,

    #[command(flatten)]
    sample: SampleArgs,

    #[command(flatten)]
    people: PeopleArgs,

    /// Read every record as this alphabet [default: detected for each record]
    #[arg(long, value_enum)]
    alphabet: Option<Alphabet>,

    /// Draw with ASCII only [default: if the locale is not UTF-8]
    #[arg(long)]
    ascii: bool,

    /// The colours to use [default: from TERM, COLORTERM and NO_COLOR]
    #[arg(long, value_enum)]
    colors: Option<Colors>,
}

pub(super) fn run(args: Args) -> Result<()> {
    args.files.iter().try_for_each(|file| check_exists(file))?;
    if !std::io::stdout().is_terminal() {
        args.files
            .iter()
            .filter(|file| file.is_file() || file.is_dir())
            .try_for_each(|file| check_start(file))?;
        return Err(Error::Invalid(
            "the explorer needs a terminal (with ssh, give -t)\n\
             for scripts there are commands, such as `repscope tandem FILE`; see `repscope --help`"
                .into(),
        ));
    }
    if std::io::stdin().is_terminal() && args.files.iter().any(|file| file.as_os_str() == "-") {
        return Err(Error::Usage("`-` reads standard input, but nothing is piped in".into()));
    }
    let farewell = tui::explore(args.options()?)?;
    for (region, name) in &farewell.marks {
        tell(&format!("mark {name}: {region}"));
    }
    if farewell.failure.is_none() {
        let command = args.command_to_reopen(&farewell);
        writeln!(std::io::stdout(), "{command}")
            .map_err(|error| Error::io("standard output", error))?;
    }
    farewell.failure.map_or(Ok(()), Err)
}

fn command_names() -> Vec<String> {
    Cli::command().get_subcommands().map(|command| command.get_name().to_owned()).collect()
}

/// A missing file may be a mistyped command.
fn check_exists(file: &Path) -> Result<()> {
    let Some(error) = file.metadata().err().filter(|_| file.as_os_str() != "-") else {
        return Ok(());
    };
    let typed = file.to_string_lossy();
    match command_names()
        .into_iter()
        .find(|name| name.len() > 3 && strsim::osa_distance(name, &typed) <= 1)
    {
        Some(name) => Err(Error::Usage(format!(
            "no file or command is named {typed}; did you mean `repscope {name}`?"
        ))),
        None => Err(Error::io(file.display(), error)),
    }
}

/// What is wrong with a file matters more than the want of a terminal.
fn check_start(file: &Path) -> Result<()> {
    if !io::genotype_table::is_table(file) && io::sniff(file)? == FileKind::Sequences {
        SequenceReader::open(file, None, &Progress::default())?
            .take(1)
            .try_for_each(|record| record.map(drop))?;
    }
    Ok(())
}

impl Args {
    fn options(&self) -> Result<Options> {
        let catalog = self.sample.catalog()?;
        let detected = Appearance::detect(|name| std::env::var(name).ok());
        Ok(Options {
            sources: Sources {
                files: self.files.clone(),
                annotations: self.annotation.clone(),
                alphabet: self.alphabet,
                region: self.region.clone(),
                options: self.sample.options(),
                background: Shared::new(self.people.background(&catalog)?),
            },
            locus: self.locus.clone(),
            catalog,
            appearance: Appearance {
                colors: self.colors.unwrap_or(detected.colors),
                ascii: self.ascii || detected.ascii,
            },
            threads: rayon::current_num_threads(),
        })
    }

    fn command_to_reopen(&self, farewell: &Farewell) -> String {
        let (mut line, commands) = ("repscope".to_owned(), command_names());
        for file in &farewell.files {
            let name = file.to_string_lossy();
            let is_ambiguous = (name.starts_with('-') && name != "-")
                || commands.iter().any(|command| *command == name);
            let _ = write!(
                line,
                " {}{}",
                if is_ambiguous { "./" } else { "" },
                quoted(file.as_os_str().as_encoded_bytes())
            );
        }
        let mut flag = |name: &str, value: &[u8]| {
            let _ = write!(
                line,
                " {name}{}{}",
                if value.starts_with(b"-") { '=' } else { ' ' },
                quoted(value)
            );
        };
        let paths = [
            ("--annotation", &self.annotation[..]),
            ("--catalog", &self.sample.catalog),
            ("--reference", self.sample.reference.as_slice()),
            ("--pedigree", self.people.pedigree.as_slice()),
            ("--controls", self.people.controls.as_slice()),
        ];
        for (name, paths) in paths {
            paths.iter().for_each(|path| flag(name, path.as_os_str().as_encoded_bytes()));
        }
        for (name, value) in [
            ("--catalog-base", self.sample.catalog_base.map(|base| base.to_string())),
            ("--ploidy", self.sample.ploidy.map(|ploidy| ploidy.to_string())),
            ("--karyotype", self.sample.karyotype.and_then(name_of)),
            ("--alphabet", self.alphabet.and_then(name_of)),
            ("--locus", farewell.locus.clone()),
            ("-r", farewell.region.clone()),
        ] {
            value.iter().for_each(|value| flag(name, value.as_bytes()));
        }
        line + if self.sample.keep_duplicates { " --keep-duplicates" } else { "" }
    }
}

fn name_of(value: impl ValueEnum) -> Option<String> {
    value.to_possible_value().map(|value| value.get_name().to_owned())
}

/// One word for a shell, with nothing in it that could steer the terminal.
fn quoted(word: &[u8]) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-.,:/+@%".contains(c);
    match std::str::from_utf8(word) {
        Ok(text) if !text.is_empty() && text.chars().all(is_plain) => text.to_owned(),
        Ok(text) if !text.contains(char::is_control) => {
            format!("'{}'", text.replace('\'', r"'\''"))
        }
        _ => format!("$'{}'", word.escape_ascii()),
    }
}

#[cfg(test)]
mod tests {
    use super::quoted;

    #[test]
    fn a_shell_reads_a_quoted_word_back() {
        for word in
            [&b"chr4:1-9"[..], b"HLA-C*06:02", b"it's <a> \"b\" $c", b"a\tb\x1b[2J'\\", b"caf\xe9"]
        {
            let quoted = quoted(word);
            assert!(!quoted.contains(char::is_control));
            let echo = std::process::Command::new("bash")
                .args(["-c", &format!("printf %s {quoted}")])
                .output();
            assert_eq!(echo.unwrap().stdout, word);
        }
    }
}
