//! What is known of the people behind the samples, and what that adds to their genotypes.

use std::collections::HashMap;

use super::controls::Controls;
use super::family;
use super::finding::finding;
use crate::genotype::source::{Karyotype, Options};
use crate::io::genotype_table::{AlleleRow, LocusGenotypes};
use crate::io::pedigree::{Pedigree, Sex};
use crate::loci::{Assembly, Locus};
use crate::seq::{Region, bare_name};
use crate::text::commas;
use crate::{Error, Result};

/// So many samples are named in a message.
const NAMES_TOLD: usize = 5;

/// What the user brings beside the samples.
#[derive(Debug, Default)]
pub(crate) struct Background {
    pub(crate) pedigree: Option<Pedigree>,
    pub(crate) controls: Controls,
}

/// A sample as the pedigree and the options describe it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Member {
    /// The samples of the father and the mother.
    pub(crate) parents: [Option<usize>; 2],
    pub(crate) karyotype: Option<Karyotype>,
    /// Whether the pedigree names it.
    pub(crate) is_listed: bool,
}

/// One for each sample. It is an error if there is a pedigree, and it names none of them.
pub(crate) fn members(
    samples: &[String],
    pedigree: Option<&Pedigree>,
    options: &Options,
    warn: &mut dyn FnMut(String),
) -> Result<Vec<Member>> {
    let mut members =
        vec![Member { karyotype: options.karyotype, ..Member::default() }; samples.len()];
    let Some(Pedigree { name: file, people }) = pedigree else { return Ok(members) };
    let mut by_name = HashMap::<String, Vec<usize>>::new();
    for (index, person) in people.iter().enumerate() {
        for name in [person.name.clone(), format!("{}_{}", person.family, person.name)] {
            by_name.entry(name).or_default().push(index);
        }
    }
    let (mut sample_of, mut unnamed) = (vec![None; people.len()], Vec::new());
    for (sample, name) in samples.iter().enumerate() {
        match by_name.get(name).map_or(&[][..], Vec::as_slice) {
            [] => unnamed.push(name.as_str()),
            [person] => sample_of[*person] = Some(sample),
            _ => {
                return Err(Error::Invalid(format!(
                    "{file}: several families have a person {name}; name the sample FAMILY_{name}"
                )));
            }
        }
    }
    for (person, sample) in people.iter().zip(&sample_of) {
        let Some(member) = sample.map(|sample| &mut members[sample]) else { continue };
        let by_sex =
            person.sex.map(|sex| if sex == Sex::Male { Karyotype::Xy } else { Karyotype::Xx });
        *member = Member {
            parents: person.parents.map(|parent| sample_of[parent?]),
            karyotype: options.karyotype.or(by_sex),
            is_listed: true,
        };
    }
    if unnamed.is_empty() {
        return Ok(members);
    }
    let more = unnamed.len().saturating_sub(NAMES_TOLD);
    let more = if more > 0 { format!(" and {} more", commas(more)) } else { String::new() };
    let names = unnamed[..unnamed.len().min(NAMES_TOLD)].join(", ") + &more;
    if unnamed.len() == samples.len() {
        return Err(Error::Invalid(format!(
            "{file} names none of the samples; its second column must have {names}"
        )));
    }
    warn(format!("warning: {file} does not name {names}; no sex or parents are known there"));
    Ok(members)
}

/// The parent, 0 for the father, who alone gives a son a locus that lies in `region`.
pub(super) fn only_parent(region: Option<&Region>, assembly: Option<Assembly>) -> Option<usize> {
    let region = region?;
    let is_shared = |it: Assembly| it.is_pseudoautosomal(region.span.unwrap_or_default());
    match bare_name(&region.name) {
        "X" if !assembly.is_some_and(is_shared) => Some(1),
        "Y" => Some(0),
        _ => None,
    }
}

/// Adds the findings, the ranks among controls and the inheritance, and gives each sample's ploidy.
pub(crate) fn interpret(
    genotypes: &mut LocusGenotypes,
    locus: Option<&Locus>,
    members: &[Member],
    background: &Background,
    (ploidy, assembly): (Option<usize>, Option<Assembly>),
) -> Vec<usize> {
    let LocusGenotypes { name, region, outcomes, .. } = genotypes;
    let only_parent = only_parent(region.as_ref(), assembly);
    let controls = background.controls.at(name, region.as_ref(), locus);
    let mut ploidies = Vec::with_capacity(members.len());
    for (outcome, member) in outcomes.iter_mut().zip(members) {
        let alleles = outcome.alleles_mut();
        let is_male = member.karyotype == Some(Karyotype::Xy);
        if let [only] = alleles
            && is_male
            && only_parent.is_some()
        {
            // Many callers take every X for two.
            only.dosage = Some(1);
        }
        let is_single = alleles.iter().map(AlleleRow::chromosomes).sum::<usize>() == 1;
        let is_hemizygous =
            only_parent.is_some() && (is_male || member.karyotype.is_none() && is_single);
        let ploidy = if is_hemizygous { 1 } else { ploidy.unwrap_or(2) };
        // Without the catalogue of its run, a saved finding knows more than we do.
        let saved = alleles.first().and_then(|allele| allele.finding);
        let saved = saved.filter(|_| member.karyotype.is_none() || locus.is_none());
        let finding = saved.unwrap_or_else(|| finding(locus, alleles, ploidy));
        for allele in alleles {
            let rank = controls.filter(|_| !allele.has_note("deletion")).map(|it| it.rank(allele));
            let saved = allele.controls.filter(|_| background.controls.source.is_none());
            (allele.finding, allele.controls) = (Some(finding), saved.or(rank));
        }
        ploidies.push(ploidy);
    }
    for (child, member) in members.iter().enumerate().filter(|it| it.1.parents != [None; 2]) {
        let mut own = std::mem::take(&mut outcomes[child]);
        let parents =
            member.parents.map(|parent| parent.map_or(&[][..], |it| outcomes[it].alleles()));
        let is_homozygous = own.alleles().len() == 1 && own.alleles()[0].chromosomes() > 1;
        // Of unknown sex, it may be a son's only X, which his father need not share.
        if !(only_parent.is_some() && member.karyotype.is_none() && is_homozygous) {
            family::trace(own.alleles_mut(), parents, only_parent.filter(|_| ploidies[child] == 1));
        }
        outcomes[child] = own;
    }
    ploidies
}
