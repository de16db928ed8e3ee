//! Lists the tandem repeats of a file, and names those that are a known polyQ tract.
//!
//!     cargo run --example count_repeats data/human_disease_loci_GRCh37_1kb_flanks.fa

use repscope::Progress;
use repscope::io::read_sequences;
use repscope::repeats::loci::{Catalog, recognise};
use repscope::repeats::tandem;

fn main() -> color_eyre::Result<()> {
    let file = std::env::args().nth(1).unwrap_or_else(|| "data/polyQ_proteins.fa".to_owned());
    let catalog = Catalog::builtin();
    for record in read_sequences(file)? {
        let (letters, alphabet) = (&record.letters, record.alphabet);
        for repeat in
            tandem::find(letters, alphabet, &tandem::Params::default(), &Progress::default())?
        {
            let gene = recognise(letters, alphabet, repeat.span, &catalog);
            let gene =
                gene.map_or(String::new(), |it| format!("  <- {}, polyQ {}", it.gene, it.polyq));
            println!(
                "{}:{}  {}{gene}",
                record.name,
                repeat.span.start + 1,
                repeat.structure(letters)
            );
        }
    }
    Ok(())
}
