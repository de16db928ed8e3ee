//! Every locus in every sample, whatever files they come from.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::PathBuf;

use super::import::{Importer, is_calls};
use super::join::{Joined, unique};
use super::people::{self, Background, Member};
use super::sex;
use crate::genotype::source::{Call, Karyotype, LocusCalls, Options, Survey};
use crate::io::genotype_table::{GenotypeTable, Kept, LocusGenotypes, Outcome};
use crate::loci::{Assembly, Catalog, Locus};
use crate::ordering::Order;
use crate::seq::{Region, bare_name};
use crate::{Error, Progress, Result};

/// What is to be genotyped.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) catalog: &'a Catalog,
    /// Only the loci of these names and in these regions, if there are any.
    pub(crate) names: &'a [String],
    pub(crate) regions: &'a [String],
    pub(crate) options: &'a Options,
    pub(crate) background: &'a Background,
}

/// A locus on its way out.
pub(crate) struct CohortLocus<'a, T = Outcome> {
    pub(crate) genotypes: LocusGenotypes<T>,
    pub(crate) locus: Option<&'a Locus>,
    /// Those of the samples that have reads, which come first; none if the locus was not sought in them.
    pub(crate) calls: Vec<Call>,
    /// How many copies of the locus each sample has.
    pub(crate) ploidies: Vec<usize>,
}

/// Where the calls of a locus come from: the reads at an entry of the catalogue, a saved row, or both.
#[derive(Clone, Copy)]
struct Step {
    sought: Option<usize>,
    saved: Option<usize>,
}

pub(crate) struct Cohort<'a, T = Outcome> {
    request: Request<'a>,
    /// The samples that have reads. There may be none.
    pub(crate) survey: Survey,
    pub(crate) saved: GenotypeTable<T>,
    pub(crate) samples: Vec<String>,
    pub(crate) members: Vec<Member>,
    assembly: Option<Assembly>,
    /// Whether the files are on different assemblies.
    pub(crate) is_mixed: bool,
    /// In the order of the genome.
    steps: Vec<Step>,
}

impl<'a, T: Kept> Cohort<'a, T> {
    /// Reads the files of calls whole, and of the others only the headers. `tell` hears what the
    /// user should know.
    pub(crate) fn open(
        files: &[PathBuf],
        request: Request<'a>,
        progress: &Progress,
        tell: &mut dyn FnMut(String),
    ) -> Result<Self> {
        let (calls, reads): (Vec<_>, Vec<_>) =
            files.iter().cloned().partition(|file| is_calls(file));
        let mut saved = Joined::default();
        if !calls.is_empty() {
            let importer = Importer::new(request.catalog);
            for file in &calls {
                saved.add(
                    importer.read(file, progress, &mut |text| tell(format!("warning: {text}")))?,
                );
            }
            if let Some(text) = importer.finish() {
                tell(format!("warning: {text}"));
            }
        }
        Self::of(&reads, saved, request, progress, tell)
    }

    pub(crate) fn of(
        reads: &[PathBuf],
        saved: Joined<T>,
        request: Request<'a>,
        progress: &Progress,
        tell: &mut dyn FnMut(String),
    ) -> Result<Self> {
        let Request { catalog, names, regions, options, background } = request;
        let names: Vec<_> = names.iter().map(|name| name.trim().to_owned()).collect();
        let (is_mixed, mut saved) = (saved.is_mixed, saved.finish());
        let is_saved =
            |name: &String| saved.loci.iter().any(|it| it.name.eq_ignore_ascii_case(name));
        let is_catalogued = |name: &&String| !is_saved(name) || catalog.position(name).is_some();
        let catalogued: Vec<_> = names.iter().filter(is_catalogued).cloned().collect();
        let mut survey = Survey::open(reads, catalog, &catalogued, options)?;
        if catalogued.is_empty() && (!names.is_empty() || reads.is_empty()) {
            survey.keep(0..0);
        }
        if !names.is_empty() {
            let is_named = |it: &LocusGenotypes<T>| {
                names.iter().any(|name| it.name.eq_ignore_ascii_case(name))
            };
            saved.loci.retain(|it| {
                is_named(it) || it.entry.is_some_and(|entry| survey.loci.contains(&entry))
            });
        }
        if !reads.is_empty() {
            survey.restrict(regions)?;
        }
        restrict(&mut saved, regions, reads.is_empty())?;

        let aligned =
            survey.samples.iter().filter_map(|sample| Assembly::of(&sample.header()?.contigs));
        let reference: Vec<_> =
            survey.reference_contigs().map(|it| (it.0, it.1.unwrap_or(0))).collect();
        let assemblies: Vec<_> = aligned.chain(saved.assembly).collect();
        let mut samples: Vec<_> = survey.samples.iter().map(|sample| sample.name.clone()).collect();
        let mut taken: HashSet<_> = samples.iter().cloned().collect();
        for name in &saved.samples {
            let name = unique(name.clone(), samples.len(), |name| taken.contains(name));
            taken.insert(name.clone());
            samples.push(name);
        }
        let mut cohort = Self {
            members: people::members(&samples, background.pedigree.as_ref(), options, tell)?,
            assembly: assemblies.first().copied().or_else(|| Assembly::of(&reference)),
            is_mixed: is_mixed || assemblies.iter().any(|it| *it != assemblies[0]),
            steps: Vec::new(),
            request,
            survey,
            saved,
            samples,
        };
        cohort.plan();
        cohort.tell_moved(tell);
        cohort.set_karyotypes(progress, tell)?;
        Ok(cohort)
    }

    /// Orders the loci by their places on the assembly at hand, which a VCF needs.
    fn plan(&mut self) {
        let (loci, saved) = (self.request.catalog.loci(), &self.saved.loci);
        let entries = saved.iter().enumerate().rev().filter_map(|(row, it)| Some((it.entry?, row)));
        let rows: HashMap<_, _> = entries.collect();
        let sought = self
            .survey
            .loci
            .iter()
            .map(|entry| Step { sought: Some(*entry), saved: rows.get(entry).copied() });
        let mut steps: Vec<_> = sought.collect();
        let taken: HashSet<_> = steps.iter().filter_map(|step| step.saved).collect();
        let others = (0..saved.len()).filter(|row| !taken.contains(row));
        steps.extend(others.map(|row| Step { sought: None, saved: Some(row) }));
        // They are nearly in order, and a key for each of a million would take much memory.
        steps.order_by_key(|step| {
            let stated = step.saved.and_then(|row| saved[row].region.as_ref());
            stated.or_else(|| loci[step.sought?].region_on(self.assembly)).map(Region::genome_order)
        });
        self.steps = steps;
        self.keep(0..self.steps.len());
    }

    /// Says which of the user's loci lie where another assembly than the samples' has them.
    fn tell_moved(&self, tell: &mut dyn FnMut(String)) {
        let Some(assembly) = self.assembly else { return };
        let is_moved =
            |locus: &&Locus| !locus.stated_on.is_empty() && !locus.stated_on.contains(&assembly);
        let mut moved = self.loci().filter(is_moved);
        let Some((locus, known)) = moved.next().and_then(|it| Some((it, it.known.as_ref()?)))
        else {
            return;
        };
        let (stated, own) = (locus.stated_on[0].name(), assembly.name());
        let more = match moved.count() {
            0 => String::new(),
            more => format!(", and so are {more} more loci of the catalogue"),
        };
        tell(format!(
            "warning: the catalogue puts {} where {stated} has {}, but the samples are on {own}; it is \
             genotyped at the place on {own}{more}",
            locus.name, known.names[0]
        ));
    }

    /// Where the pedigree leaves the sex open, the reads may tell it.
    fn set_karyotypes(&mut self, progress: &Progress, tell: &mut dyn FnMut(String)) -> Result<()> {
        for (index, member) in self.members.iter_mut().enumerate().filter(|it| it.1.is_listed) {
            let samples = &self.survey.samples;
            if member.karyotype.is_none() {
                let is_alone =
                    |path: &PathBuf| samples.iter().filter(|it| it.path == *path).count() == 1;
                let aligned =
                    samples.get(index).filter(|it| it.header().is_some()).map(|it| &it.path);
                if let Some(path) = aligned.filter(|path| path.is_file() && is_alone(path)) {
                    member.karyotype =
                        sex::infer(path, self.request.options.reference.as_deref(), progress)?;
                }
                let verdict = match member.karyotype {
                    Some(Karyotype::Xx) => "XX is inferred from the depth of X and Y",
                    Some(Karyotype::Xy) => "XY is inferred from the depth of X and Y",
                    None => "the depth of X and Y does not tell it, so X has two alleles",
                };
                tell(format!("{}: the pedigree gives no sex; {verdict}", self.samples[index]));
            }
            if let Some(karyotype) = member.karyotype.filter(|_| index < samples.len()) {
                self.survey.set_karyotype(index, karyotype);
            }
        }
        Ok(())
    }

    /// How many loci there are.
    pub(crate) fn len(&self) -> usize {
        self.steps.len()
    }

    /// Those of the loci that are in the catalogue.
    pub(crate) fn loci(&self) -> impl Iterator<Item = &'a Locus> {
        let entry = |step: &Step| step.sought.or_else(|| self.saved.loci[step.saved?].entry);
        let loci = self.request.catalog.loci();
        self.steps.iter().filter_map(entry).map(move |entry| &loci[entry])
    }

    /// Keeps only a share of the loci.
    pub(crate) fn keep(&mut self, share: Range<usize>) {
        self.steps.truncate(share.end);
        self.steps.drain(..share.start);
        self.survey.loci = self.steps.iter().filter_map(|step| step.sought).collect();
    }

    /// Gives `emit` each locus in order, as it was called.
    pub(crate) fn run_plain(
        self,
        keep: impl Fn(&Call) -> T,
        progress: &Progress,
        emit: &mut dyn FnMut(CohortLocus<'a, T>) -> Result<()>,
    ) -> Result<()> {
        let Self { survey, mut saved, samples, steps, request, assembly, .. } = self;
        let (loci, with_reads) = (request.catalog.loci(), survey.samples.len());
        let mut finish = |step: Step, calls: Vec<Call>| {
            let mut genotypes =
                step.saved.map(|row| std::mem::take(&mut saved.loci[row])).unwrap_or_default();
            if let Some(locus) =
                step.sought.filter(|_| step.saved.is_none()).map(|entry| &loci[entry])
            {
                let region = locus.region_on(assembly).cloned();
                let (name, motif) = (locus.name.clone(), locus.motif.clone());
                genotypes = LocusGenotypes { name, motif, region, entry: step.sought, ..genotypes };
            }
            let positions = calls
                .iter()
                .filter_map(|call| Some((call.position.as_ref()?, call.alleles.is_empty())));
            let best =
                positions.min_by_key(|(position, is_empty)| (*is_empty, position.bases.is_none()));
            if let Some((position, _)) =
                best.filter(|(_, is_empty)| !is_empty || step.saved.is_none())
            {
                genotypes.region = Some(position.region.clone());
                (genotypes.strand, genotypes.reference) = (position.strand, position.bases.clone());
            }
            let mut outcomes: Vec<_> = calls.iter().map(&keep).collect();
            outcomes.resize(with_reads, T::default());
            genotypes.outcomes.splice(..0, outcomes);
            genotypes.outcomes.resize(samples.len(), T::default());
            let locus = genotypes.entry.map(|entry| &loci[entry]);
            emit(CohortLocus { genotypes, locus, calls, ploidies: Vec::new() })
        };
        let mut steps = steps.into_iter();
        if with_reads > 0 {
            survey.run(progress, &mut |LocusCalls { locus, calls }| {
                for step in steps.by_ref() {
                    match step.sought {
                        Some(entry) if entry == locus => return finish(step, calls),
                        _ => finish(step, Vec::new())?,
                    }
                }
                Ok(())
            })?;
        }
        steps.try_for_each(|step| progress.check().and_then(|()| finish(step, Vec::new())))
    }
}

impl<'a> Cohort<'a> {
    /// Gives `emit` each locus in order, with its findings, controls and inheritance.
    pub(crate) fn run(
        self,
        progress: &Progress,
        emit: &mut dyn FnMut(CohortLocus<'a>) -> Result<()>,
    ) -> Result<()> {
        let (members, request) = (self.members.clone(), self.request);
        let genome = (request.options.ploidy, self.assembly);
        self.run_plain(|call| call.into(), progress, &mut |mut it| {
            it.ploidies = people::interpret(
                &mut it.genotypes,
                it.locus,
                &members,
                request.background,
                genome,
            );
            emit(it)
        })
    }
}

/// Keeps the saved loci in `regions`. If they are all that there is, a contig that they lack is an error.
fn restrict<T>(saved: &mut GenotypeTable<T>, regions: &[String], is_strict: bool) -> Result<()> {
    if regions.is_empty() || saved.loci.is_empty() {
        return Ok(());
    }
    let contigs = || {
        let used = saved.loci.iter().filter_map(|locus| Some(locus.region.as_ref()?.name.as_str()));
        saved.contigs.iter().map(|contig| contig.0.as_str()).chain(used)
    };
    let is_contig = |name: &str| contigs().any(|own| bare_name(own) == bare_name(name));
    let parse = |text: &String| match Region::parse(text, is_contig)? {
        region if is_strict && !is_contig(&region.name) => Err(region.unknown(contigs())),
        region => Ok(region),
    };
    let regions = regions.iter().map(parse).collect::<Result<Vec<_>, Error>>()?;
    let is_inside = |own: &Region| regions.iter().any(|it| it.holds(own));
    saved.loci.retain(|locus| locus.region.as_ref().is_some_and(is_inside));
    Ok(())
}
