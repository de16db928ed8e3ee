//! Genotypes one disease locus in each sample of a file, and says how sure each call is.
//!
//!     cargo run --example genotype_locus data/HG002_disease_loci.bam ATXN1

use repscope::Progress;
use repscope::genotype::{Catalog, Options, call_file};

fn main() -> color_eyre::Result<()> {
    let mut args = std::env::args().skip(1);
    let file = args.next().unwrap_or_else(|| "data/HG002_disease_loci.bam".to_owned());
    let locus = args.next().unwrap_or_else(|| "HTT".to_owned());
    let mut options = Options::default();
    options.ploidy = Some(2);
    for call in call_file(&file, &Catalog::builtin(), &locus, &options, &Progress::default())? {
        let sample = call.sample.as_deref().unwrap_or(&file);
        match call.quality {
            Some(quality) => println!("{locus} in {sample}, quality {quality}"),
            None => println!("{locus} in {sample} has no reads"),
        }
        for allele in call.alleles {
            println!("  {} copies ({}): {}", allele.copies, allele.interval, allele.structure);
        }
    }
    Ok(())
}
