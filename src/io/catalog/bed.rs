//! Catalogues of a locus a line. The fourth column tells the kind.

use super::rows::{Entry, Rows};
use super::{motif, plain, span};
use crate::loci::Locus;
use crate::seq::Span;
use crate::{Error, Result};

const EXPECTED: &str = "a catalogue is STRchive or ExpansionHunter JSON, or BED with lines like \
                        `chr4 3074876 3074933 CAG` or `chr4 3074876 3074966 ID=HTT;MOTIFS=CAG,CCG`";
/// The table of `repscope tandem` has at least this many columns after the third, and HipSTR's BED fewer.
const TANDEM_COLUMNS: usize = 6;
const LONGEST_PERIOD: usize = 10_000;
/// A plain BED counts from 1 if this share of its entries, in percent, are whole units only then.
const NEARLY_ALL: usize = 90;

/// A locus before it is known from where its start counts.
struct Draft {
    name: Option<String>,
    contig: String,
    span: Span,
    motifs: Vec<Vec<u8>>,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// LongTR and vamos count from 1 in the very format in which others count from 0.
    Plain,
    FromZero,
    FromOne,
}

/// `base` is the position of a contig's first base, if the user says.
pub(super) fn loci(
    text: String,
    file: &str,
    base: Option<u8>,
    warn: &mut dyn FnMut(&str),
) -> Result<Vec<Locus>> {
    let fault = |number: usize, cause: &str| {
        Error::malformed(
            format!("{file}, line {number}"),
            if cause.is_empty() { EXPECTED } else { cause },
        )
    };
    let (mut rows, mut drafts) = (Rows::default(), Vec::new());
    for (line, number) in text.lines().zip(1..) {
        let draft = rows.entry(line).and_then(|entry| entry.map(draft).transpose());
        drafts.extend(draft.map_err(|cause| fault(number, &cause))?.map(|draft| (draft, number)));
    }
    let is_content =
        |line: &str| crate::io::cells::is_row(line) && !line.to_lowercase().contains("start");
    if let Some(line) = text.lines().position(is_content).filter(|_| drafts.is_empty()) {
        return Err(fault(line + 1, EXPECTED));
    }
    let is_from_one = base.is_none() && is_from_one(drafts.iter().map(|it| &it.0));
    if is_from_one {
        warn(&format!(
            "{file} is taken to count from 1, as LongTR and vamos do, since only then are its entries \
             whole units; --catalog-base 0 overrules that"
        ));
    }
    let locus = |(draft, number): (Draft, usize)| {
        let by_kind = draft.kind == Kind::FromOne || draft.kind == Kind::Plain && is_from_one;
        let start = draft.span.start.checked_sub(base.map_or(usize::from(by_kind), usize::from));
        let start =
            start.ok_or_else(|| fault(number, "this BED counts from 1, so no position is 0"))?;
        Ok(plain(
            draft.name.as_deref(),
            &draft.contig,
            Span::new(start, draft.span.end),
            draft.motifs,
        ))
    };
    // The text and the drafts of a large catalogue give back their memory as the loci take theirs.
    drop(text);
    let mut loci = Vec::with_capacity(drafts.len());
    drafts.reverse();
    while let Some(draft) = drafts.pop() {
        loci.push(locus(draft)?);
        if drafts.len().is_multiple_of(1 << 16) {
            drafts.shrink_to_fit();
        }
    }
    Ok(loci)
}

fn is_from_one<'a>(drafts: impl Iterator<Item = &'a Draft> + Clone) -> bool {
    let mut plain = drafts.filter(|draft| draft.kind == Kind::Plain);
    // A homopolymer is whole units either way.
    let telling = plain.clone().filter(|draft| draft.motifs[0].len() > 1);
    let whole =
        telling.clone().filter(|it| (it.span.len() + 1).is_multiple_of(it.motifs[0].len())).count();
    whole > 0
        && 100 * whole >= NEARLY_ALL * telling.count()
        && plain.all(|draft| draft.span.start > 0)
}

fn draft(Entry { contig, start, end, rest }: Entry) -> Result<Draft, String> {
    let cells: Vec<&str> = rest.iter().map(|cell| cell.trim_matches('"')).collect();
    let (name, motifs, kind) = described(&cells)?;
    Ok(Draft { name: name.map(str::to_owned), contig, span: span(start, end)?, motifs, kind })
}

/// The name and the motifs that the cells from the fourth on give.
#[expect(clippy::type_complexity, reason = "they are the fields of a draft")]
fn described<'a>(cells: &[&'a str]) -> Result<(Option<&'a str>, Vec<Vec<u8>>, Kind), String> {
    let (&fourth, rest) = cells.split_first().ok_or(EXPECTED)?;
    let motifs = |text: &str| text.split([',', '/']).map(motif).collect::<Result<Vec<_>, _>>();
    let is_name =
        |text: &&str| !["", "."].contains(text) && text.replace(',', ".").parse::<f64>().is_err();

    if fourth.contains('=') {
        let fields = || cells.iter().flat_map(|cell| cell.split(';'));
        let field = |key| fields().find_map(|field| field.trim().strip_prefix(key));
        let listed = field("MOTIFS=").or(field("MOTIF=")).ok_or(EXPECTED)?;
        return Ok((field("ID="), motifs(listed)?, Kind::FromZero));
    }
    let Ok(period) = fourth.parse::<usize>() else {
        // Genes such as AR and DMD are IUPAC codes too, so plain bases go first.
        let is_bases = |cell: &&str| {
            !cell.is_empty() && cell.bytes().all(|it| b"ACGTN,/".contains(&it.to_ascii_uppercase()))
        };
        return Ok(match rest.iter().copied().find(is_bases).filter(|_| !is_bases(&fourth)) {
            // UCSC's track of TRF has no names, and STRchive's BED has the name first.
            Some(listed) => (
                Some(fourth).filter(|it| is_name(it) && *it != "trf"),
                motifs(listed)?,
                Kind::FromZero,
            ),
            None => {
                // straglr names the locus, and then each of its repeats.
                let repeat = rest.get(1).filter(|repeat| repeat.starts_with(rest[0]));
                (repeat.or(rest.first()).copied().filter(is_name), motifs(fourth)?, Kind::Plain)
            }
        });
    };
    if cells.len() >= TANDEM_COLUMNS && rest[1].len() == period {
        return Ok((None, motifs(rest[1])?, Kind::FromZero));
    }
    // HipSTR and GangSTR count from 1.
    let (name, given) = match rest {
        [given, ..] if is_name(given) => (None, Some(given)),
        [_, rest @ ..] => {
            (rest.first().copied().filter(is_name), rest.get(1).filter(|it| is_name(it)))
        }
        [] => (None, None),
    };
    match given {
        Some(given) => Ok((name, motifs(given)?, Kind::FromOne)),
        // The genome tells the motif.
        None if (1..=LONGEST_PERIOD).contains(&period) => {
            Ok((name, vec![vec![b'N'; period]], Kind::FromOne))
        }
        None => Err(format!("{period} is no period")),
    }
}
