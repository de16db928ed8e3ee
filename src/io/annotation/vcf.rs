//! The sites of a VCF. Only its first eight columns are looked at, and none of its header, so a file
//! that a strict parser refuses still shows where its variants are.

use super::label::Labels;
use super::{Feature, LineParser, position};
use crate::seq::Span;

/// The keys by which repeat genotypers name a locus: TRGT, ExpansionHunter and others.
const NAME_KEYS: [&str; 3] = ["TRID", "REPID", "VARID"];

/// A longer allele is named by its length.
const LONGEST_SPELLED: usize = 12;

#[derive(Default)]
pub(super) struct Parser {
    records: Labels,
    kinds: Labels,
    names: Labels,
}

impl LineParser for Parser {
    fn parse(&mut self, line: &str, features: &mut Vec<Feature>) -> Result<(), String> {
        if line.starts_with('#') {
            return Ok(());
        }
        let cells = Vec::from_iter(line.splitn(9, '\t').map(str::trim));
        let [record, first, id, reference, others, ref rest @ ..] = cells[..] else {
            return Err("a line of VCF needs CHROM, POS, ID, REF and ALT, separated by tabs".into());
        };
        // The blocks of a gVCF are no sites.
        if matches!(others, "<NON_REF>" | "<*>") {
            return Ok(());
        }
        let info = |key: &str| {
            let mut fields = rest.get(2)?.split(';');
            fields
                .find_map(|field| field.strip_prefix(key)?.strip_prefix('='))
                .filter(|&it| it != ".")
        };
        let start = position(first, "position")?.saturating_sub(1);
        let is_symbolic = others.starts_with('<') && !others.starts_with("<INS");
        let by_length = || {
            let length = info("SVLEN").filter(|_| is_symbolic)?.split(',').next()?;
            Some(start + 1 + position(length.trim_start_matches('-'), "length").ok()?)
        };
        // The END of a translocation is on another chromosome.
        let is_here = info("CHR2").is_none_or(|other| other == record);
        let end = info("END").filter(|_| is_here).map(|end| position(end, "END")).transpose()?;
        let end = end.or_else(by_length).unwrap_or(0).max(start + reference.len());
        let name = NAME_KEYS.into_iter().find_map(info).or((id != ".").then_some(id));
        let name = name.map_or_else(|| change(reference, others), str::to_owned);
        features.push(Feature {
            record: self.records.get(record),
            span: Span::new(start, end),
            strand: None,
            kind: self.kinds.get("variant"),
            name: self.names.get(&name),
            phase: None,
            id: None,
            parent: None,
        });
        Ok(())
    }
}

/// `A>G`, `57bp>63bp,120bp` or `DEL`.
fn change(reference: &str, others: &str) -> String {
    if others.starts_with('<') {
        return others.replace(['<', '>'], "");
    }
    let short = |allele: &str| match allele.len() {
        length if length > LONGEST_SPELLED && allele.bytes().all(|it| it.is_ascii_alphabetic()) => {
            format!("{length}bp")
        }
        _ => allele.to_owned(),
    };
    format!("{}>{}", short(reference), Vec::from_iter(others.split(',').map(short)).join(","))
}
