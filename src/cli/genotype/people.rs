//! The flags that say who the samples are, and whom to compare them with.

use std::path::PathBuf;

use crate::cli::tell;
use crate::cohort::{Background, Controls, Importer};
use crate::io::{display_name, pedigree};
use crate::loci::Catalog;
use crate::{Progress, Result};

#[derive(clap::Args, Debug, Default, PartialEq)]
pub(in crate::cli) struct PeopleArgs {
    /// A PED file: each sample's sex and parents, for the origin of its alleles
    #[arg(long, value_name = "FILE")]
    pub(in crate::cli) pedigree: Option<PathBuf>,

    /// Your own controls, as a genotype table or a VCF [default: 116 people of the HPRC]
    #[arg(long, value_name = "FILE")]
    pub(in crate::cli) controls: Option<PathBuf>,
}

impl PeopleArgs {
    pub(in crate::cli) fn background(&self, catalog: &Catalog) -> Result<Background> {
        let controls = |path: &PathBuf| -> Result<Controls> {
            let warn = &mut |warning| tell(&format!("warning: {warning}"));
            let importer = Importer::new(catalog);
            let table = importer.read(path, &Progress::default(), warn)?;
            importer.finish().into_iter().for_each(warn);
            Ok(Controls::of(&table, catalog, display_name(path)))
        };
        Ok(Background {
            pedigree: self.pedigree.as_deref().map(pedigree::read).transpose()?,
            controls: self.controls.as_ref().map(controls).transpose()?.unwrap_or_default(),
        })
    }
}
