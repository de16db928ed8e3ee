//! BpMatch beside MUMmer, motif search, and the reading of files that both rest on.

use color_eyre::Result;
use color_eyre::eyre::OptionExt;
use repscope::Progress;
use repscope::io::{IndexedFasta, read_sequences};
use repscope::seq::{Region, Span};

use crate::fetch;
use crate::measure::{function, program, repscope};
use crate::report::{Report, Target};

pub fn run(report: &mut Report) -> Result<()> {
    bacterium(report)?;
    chromosome(report)?;
    random_access(report)
}

fn bacterium(report: &mut Report) -> Result<()> {
    let ecoli = fetch::ecoli()?;
    let (ours, _) = program(repscope("cover -l 20")?.arg(&ecoli), 3)?;
    let mut mummer = fetch::debian_program("mummer", "mummer")?;
    let (theirs, _) = program(mummer.args(["-maxmatch", "-b", "-l", "20"]).args([&ecoli; 2]), 1)?;
    let peer = "mummer -maxmatch -b -l 20";
    report.speed("cover -l 20, E. coli", ours, peer, theirs, Target::AtLeast(8.0));

    let sweep = "cover --summary -l 16,20,30,50,100 --min-rep 2,3,5,10";
    let (swept, _) = program(repscope(sweep)?.arg(&ecoli), 3)?;
    let (what, beside) = ("cover, 20 settings, E. coli", format!("one setting: {ours}"));
    let ratio = swept.seconds / ours.seconds;
    report.row(what, &swept.to_string(), &beside, ratio, "× the time", Target::None);
    Ok(())
}

fn chromosome(report: &mut Report) -> Result<()> {
    let chr20 = fetch::chr20()?;
    let (reading, records) = function(3, || read_sequences(&chr20));
    let bases = records?.iter().map(|record| record.len()).sum::<usize>() as f64;
    let speed = bases / reading.seconds / 1e6;
    report.row("read FASTA, chr20", &reading.to_string(), "", speed, " Mb/s", Target::None);

    let (finding, _) = program(repscope("find")?.arg(&chr20).arg("CAGCAGCARCAR"), 3)?;
    let (covering, _) = program(repscope("cover")?.arg(&chr20), 1)?;
    for (what, cost, target) in
        [("find, chr20", finding, Target::None), ("cover, chr20", covering, Target::AtMost(24.0))]
    {
        report.row(what, &cost.to_string(), "", cost.bytes() / bases, " bytes a base", target);
    }
    Ok(())
}

fn random_access(report: &mut Report) -> Result<()> {
    let chr20 = fetch::scratch()?.join("chr20_indexed.fa");
    if !chr20.exists() {
        std::fs::hard_link(fetch::chr20()?, &chr20)?;
    }
    let samtools = || fetch::debian_program("samtools", "samtools");
    program(samtools()?.arg("faidx").arg(&chr20), 1)?;
    let region = Region { name: "20".into(), span: Some(Span::new(40_000_000, 40_010_000)) };
    let (ours, fetched) = function(20, || -> Result<_> {
        let index = IndexedFasta::open(&chr20)?.ok_or_eyre("the index is not usable")?;
        Ok(index.fetch(&region, None, &Progress::default())?)
    });
    fetched?;
    let (whole, _) = function(1, || read_sequences(&chr20));
    report.speed("10 kb of chr20 through .fai", ours, "reading it all", whole, Target::None);
    Ok(())
}
