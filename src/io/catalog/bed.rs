//! Catalogues of a locus a line. The fourth column tells the kind.

use super::{motif, plain, span};
use crate::loci::Locus;
use crate::{Error, Result};

const EXPECTED: &str = "a catalogue is STRchive or ExpansionHunter JSON, or BED with lines like \
                        `chr4 3074876 3074933 CAG` or `chr4 3074876 3074966 ID=HTT;MOTIFS=CAG,CCG`";
/// The table of `repscope tandem` has at least this many columns, and HipSTR's BED fewer.
const TANDEM_COLUMNS: usize = 9;
const LONGEST_PERIOD: usize = 10_000;

pub(super) fn loci(text: &str, file: &str) -> Result<Vec<Locus>> {
    let is_remark = |line: &str| {
        let line = line.trim_start_matches([' ', '\t', ',', ';']);
        line.is_empty() || ["#", "track ", "browser "].iter().any(|it| line.starts_with(it))
    };
    let mut lines = text.lines().zip(1..).filter(|(line, _)| !is_remark(line)).peekable();
    lines.next_if(|(line, _)| {
        cells(line).get(1).is_some_and(|cell| cell.to_lowercase().contains("start"))
    });
    let locus = |(line, number): (&str, usize)| {
        locus(&cells(line))
            .map_err(|cause| Error::malformed(format!("{file}, line {number}"), cause))
    };
    lines.map(locus).collect()
}

fn cells(line: &str) -> Vec<&str> {
    line.split_whitespace().map(|cell| cell.trim_matches('"')).collect()
}

fn locus(cells: &[&str]) -> Result<Locus, String> {
    let [contig, start, end, fourth, ref rest @ ..] = cells[..] else {
        return Err(EXPECTED.into());
    };
    let position = |text: &str| text.parse::<usize>().map_err(|_| EXPECTED);
    let (start, end) = (position(start)?, position(end)?);
    let motifs = |text: &str| text.split([',', '/']).map(motif).collect::<Result<Vec<_>, _>>();
    let is_name = |text: &&str| *text != "." && text.parse::<f64>().is_err();

    if fourth.contains('=') {
        let fields = || cells[3..].iter().flat_map(|cell| cell.split(';'));
        let field = |key| fields().find_map(|field| field.strip_prefix(key));
        return Ok(plain(
            field("ID="),
            contig,
            span(start, end)?,
            motifs(field("MOTIFS=").ok_or(EXPECTED)?)?,
        ));
    }
    let Ok(period) = fourth.parse::<usize>() else {
        let name = rest.first().copied().filter(is_name);
        return Ok(plain(name, contig, span(start, end)?, motifs(fourth)?));
    };
    if cells.len() >= TANDEM_COLUMNS && rest[1].len() == period {
        return Ok(plain(None, contig, span(start, end)?, motifs(rest[1])?));
    }
    // HipSTR and GangSTR count from 1.
    let span =
        span(start.checked_sub(1).ok_or("positions start at 1 in a BED with periods")?, end)?;
    let (name, given) = match rest {
        [given, ..] if is_name(given) => (None, Some(given)),
        [_, rest @ ..] => {
            (rest.first().copied().filter(is_name), rest.get(1).filter(|it| is_name(it)))
        }
        [] => (None, None),
    };
    match given {
        Some(given) => Ok(plain(name, contig, span, motifs(given)?)),
        // The genome tells the motif.
        None if (1..=LONGEST_PERIOD).contains(&period) => {
            Ok(plain(name, contig, span, vec![vec![b'N'; period]]))
        }
        None => Err(format!("{period} is no period")),
    }
}
