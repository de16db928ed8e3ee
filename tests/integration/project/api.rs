//! Every public item of release 0.1.0, used as a caller would. If this stops compiling, so does
//! somebody's program: add to it, but change nothing in it.

// What is deprecated must keep working.
#![allow(deprecated)]

use std::borrow::{Borrow, Cow};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Deref, Range};
use std::path::Path;
use std::process::ExitCode;
use std::str::FromStr;
use std::time::Duration;

use clap::ValueEnum;
use repscope::compare::{self, Alignment, Op, Run, collapsed, edit, local, matches, tmo, tree};
use repscope::compare::{align, distance};
use repscope::io::annotation::{self, Feature, Label};
use repscope::io::{self, FileKind, IndexedFasta, SequenceReader, alignments, matrix, newick};
use repscope::repeats::{alleles, collapse, cover, families, find, loci, structure, tandem};
use repscope::seq::{self, Alphabet, Region, Sequence, Span, Strand};
use repscope::{Error, Progress, Report, Result, evaluate};

const DNA: Alphabet = Alphabet::Dna;
const SHORT: &[u8] = b"TTGACCATGGTCACAGCAGCAGCAGCAGCAGCAGCAGCAGCAGTCCGTAATGCATT";
const LONG: &[u8] = b"TTGACCATGGTCACAGCAGCAGCAGCAGCAGCAGCAGCAGCAGCAGCAGTCCGTAATGCATT";

/// Each of the types has all of the traits, and passes between threads.
macro_rules! implement {
    ([$($bound:tt)+]: $($type:ty),+) => {{
        fn check<T: $($bound)+ + Send + Sync>() {}
        $(check::<$type>();)+
    }};
}

/// The type has public fields of these types.
macro_rules! fields {
    ($type:ty { $($field:ident: $of:ty),+ }) => {
        let _ = |value: &$type| { $(let _: &$of = &value.$field;)+ };
    };
}

#[test]
fn types_keep_their_traits() {
    implement!([Copy + Debug + Eq]: Op, Run, tmo::Hit, evaluate::Reduction, evaluate::Method, FileKind,
        Report, alleles::Allele, collapse::Step, cover::Segment, cover::Coverage, families::Member,
        families::Kind, find::Occurrence, structure::Block);
    implement!([Copy + Debug + Eq + Hash]: align::Method, distance::Method, distance::Params,
        matches::Engine, matches::Params, cover::Params, loci::Class, loci::Seen, Alphabet, Span, Strand);
    implement!([Copy + Debug + PartialEq]: evaluate::Scores, evaluate::Model, families::Step);
    implement!([Copy + Debug]: collapse::Stage<'static>, cover::Target<'static>);
    implement!([Clone + Debug + Eq]: align::Aligned, align::UnitChange, Alignment, collapsed::Lifted,
        local::Scored, tree::Difference, evaluate::Descendant, evaluate::Lineage, Label, Feature,
        alleles::Tract, collapse::Collapse, collapse::Params, cover::Cover, families::Family,
        families::Params, loci::Locus, loci::Recognised, tandem::Params, Region, Sequence);
    implement!([Clone + Debug + PartialEq]: distance::Matrix, matches::Profile, tree::Node, tree::Tree,
        evaluate::Params, evaluate::Experiment, families::Families, tandem::Repeat);
    implement!([Clone + Debug]: alleles::Target, loci::Catalog);
    implement!([Default]: align::Method, align::Aligned, Alignment, distance::Method, distance::Params,
        local::Scored, matches::Engine, matches::Params, matches::Profile, tree::Node, tree::Difference,
        evaluate::Scores, evaluate::Params, evaluate::Model, Label, Report, Progress, collapse::Params,
        cover::Cover, families::Params, loci::Catalog, loci::Locus, tandem::Params, Span, Strand);
    implement!([Ord]: tmo::Hit, Label, find::Occurrence, loci::Class, Span, Strand);
    implement!([Display]: align::Method, align::UnitChange, distance::Method, evaluate::Method, Label,
        families::Kind, loci::Class, Alphabet, Region);
    implement!([ValueEnum]: align::Method, distance::Method, matches::Engine, Alphabet);
    implement!([FromStr]: evaluate::Method);
    implement!([Hash + Deref<Target = str> + Borrow<str> + for<'a> From<&'a str> + for<'a> PartialEq<&'a str>]: Label);
    implement!([std::error::Error]: Error);
    implement!([Debug]: IndexedFasta);
    implement!([Clone]: Progress);
    implement!([Sized]: cover::Index, edit::Targets<'static>);
    fn is_reader<T: Iterator<Item = Result<Sequence>> + Send>() {}
    is_reader::<SequenceReader>();
    is_reader::<alignments::AlignmentReader>();
}

#[test]
fn results_keep_their_fields() {
    fields!(align::Aligned { alignment: Alignment, distance: Option<usize>, score: Option<i64>, hits: Option<usize> });
    fields!(align::UnitChange { run: usize, copies: isize, motif: Vec<u8> });
    fields!(Alignment { a: Span, b: Span, runs: Vec<Run> });
    fields!(collapsed::Lifted { alignment: Alignment, distance: usize });
    fields!(local::Scored { alignment: Alignment, score: i64 });
    fields!(matches::Profile { lengths: Vec<u32>, candidates: f64 });
    fields!(tmo::Hit { a: usize, b: usize, len: usize });
    fields!(tree::Node { name: String, length: Option<f64>, children: Vec<usize> });
    fields!(tree::Difference { only_in_a: Vec<usize>, only_in_b: Vec<usize> });
    fields!(evaluate::Scores { significance: f64, selectivity: f64, ranking_error: f64 });
    fields!(evaluate::Experiment { model: evaluate::Model, scores: Vec<evaluate::Scores> });
    fields!(evaluate::Descendant { letters: Vec<u8>, origins: Vec<Option<u32>> });
    fields!(evaluate::Lineage { ancestor: Vec<u8>, query: evaluate::Descendant, entry: evaluate::Descendant });
    fields!(Feature { record: Label, span: Span, strand: Option<Strand>, kind: Label, name: Label, phase: Option<u8> });
    fields!(alleles::Allele { copies: usize, reads: usize, low: usize, high: usize, class: Option<loci::Class>, spanning: bool });
    fields!(alleles::Tract {
        strand: Strand,
        span: Span,
        spanning: bool,
        seen: alleles::Seen,
        copies: usize
    });
    fields!(alleles::Tract { pure: usize, longest_pure: usize, blocks: Vec<structure::Block> });
    fields!(collapse::Step { period: usize, repeats: usize, removed: usize, length: usize });
    fields!(cover::Segment { span: Span, direct: usize, inverted: usize });
    fields!(cover::Segment { source_record: usize, source_start: usize, source_strand: Strand });
    fields!(cover::Cover { segments: Vec<cover::Segment>, covered: usize, length: usize });
    fields!(cover::Coverage {
        params: cover::Params,
        covered: usize,
        length: usize,
        segments: usize
    });
    fields!(families::Member { record: usize, span: Span, strand: Strand, core: Span });
    fields!(families::Family { copies: Vec<families::Member>, max_distance: usize, kind: families::Kind, crowded: bool });
    fields!(families::Step { name: &'static str, time: Duration, windows: usize, selectivity: f64, families: Option<usize> });
    fields!(families::Families { families: Vec<families::Family>, stats: Vec<families::Step>, notes: Vec<String> });
    fields!(find::Occurrence { span: Span, strand: Strand });
    fields!(loci::Locus { name: String, motif: Vec<u8>, disease: String, source: String, regions: Vec<Region> });
    fields!(loci::Recognised { gene: String, locus: Option<loci::Locus>, strand: Strand, tract: Span, copies: usize, polyq: usize });
    fields!(structure::Block { span: Span, copies: usize, pure: bool });
    fields!(tandem::Repeat { span: Span, motif: Vec<u8>, copies: f64, purity: f64, longest_pure: usize, blocks: Vec<structure::Block> });
    fields!(Sequence { name: String, description: String, alphabet: Alphabet, letters: Vec<u8>, offset: usize });
}

#[test]
fn enums_keep_their_variants() {
    // These may be matched without a wildcard, so they can gain none.
    let _ = |op, alphabet, strand, kind, seen, target: cover::Target| {
        let (Op::Match | Op::Mismatch | Op::Insertion | Op::Deletion) = op;
        let (Alphabet::Dna | Alphabet::Protein) = alphabet;
        let (Strand::Forward | Strand::Reverse) = strand;
        let (families::Kind::Strict | families::Kind::Loose) = kind;
        let (loci::Seen::Both | loci::Seen::Left | loci::Seen::Right | alleles::Seen::Neither) =
            seen;
        let (cover::Target::Letters(_) | cover::Target::Source(_)) = target;
    };
    use {align::Method as A, distance::Method as D, evaluate::Reduction as R, loci::Class as C};
    assert_eq!(A::ALL, [A::Tmo, A::Edit, A::Collapse, A::Local]);
    assert_eq!(D::ALL, [D::Kacs, D::Edit, D::Collapse, D::Cover]);
    let _ = [matches::Engine::Sweep, matches::Engine::Missmax, matches::Engine::Relaxed];
    let _ = [R::None, R::MaskExact, R::MaskImpure, R::Collapse, R::MinRun, R::Impure];
    assert!(
        [C::Normal, C::Intermediate, C::ReducedPenetrance, C::Pathogenic, C::FullPenetrance]
            .is_sorted()
    );
    let _ = [FileKind::Sequences, FileKind::Annotation, FileKind::TandemTable];
    let _ = [FileKind::Alignments, FileKind::Matrix, FileKind::Newick];
    let _: [fn(String) -> Error; 3] = [Error::Usage, Error::Invalid, Error::TooLarge];
    let _ = Error::Malformed { place: String::new(), cause: String::new() };
    let _ = Error::Io { place: String::new(), source: std::io::ErrorKind::NotFound.into() };
}

#[test]
fn sequences_and_progress() -> Result<()> {
    let span = Span { start: 1, end: 4 };
    let _: (usize, bool, Range<usize>) = (span.len(), span.is_empty(), span.range());
    assert!(span.contains(1) && span.overlaps(span.shifted(2)));
    assert_eq!(span.intersect(Span::new(3, 9)), Span::new(3, 4));
    let region = Region { name: "x".to_owned(), span: Some(span) };
    assert_eq!(Region::parse("x:2-4", |name: &str| name == "x")?, region);
    let record = Sequence::new("x", "catgg");
    assert_eq!(Sequence::with_alphabet(String::from("x"), b"CATGG".to_vec(), Some(DNA)), record);
    let codon: Sequence = record.slice(region.span_within(record.len())?);
    assert!(!codon.is_empty() && DNA.is_known(b'A') && Alphabet::detect(SHORT).unit() == "bp");
    assert_eq!(seq::translate(&codon.letters), [seq::translate_codon(*b"ATG")]);
    assert_eq!(seq::reverse_complement(b"A"), [seq::complement(b'A')]);
    assert_eq!(Strand::Forward.flipped().symbol(), "-");

    let progress =
        Progress::new(|Report { stage, done, total }| assert!(stage == "a" && done <= total));
    progress.begin("a", 2);
    progress.advance(1u64)?;
    progress.silent().cancel();
    assert!(matches!(progress.check(), Err(Error::Cancelled)));
    assert_eq!(Report { stage: "a", done: 1, total: 2 }.fraction(), Some(0.5));
    let _: fn() -> ExitCode = repscope::cli::main;
    let _: Result<(), std::io::Error> = Ok(());
    Ok(())
}

#[test]
fn files() -> Result<()> {
    let (path, progress) = (Path::new("data/human_TYMS_D00596.embl"), &Progress::default());
    let mut reader = SequenceReader::open(path, Some(DNA), progress)?;
    assert_eq!(reader.by_ref().collect::<Result<Vec<_>>>()?, io::read_sequences(path)?);
    let _: Vec<String> = reader.take_warnings();
    assert_eq!(reader.take_features(), annotation::read_features(path, progress)?);
    assert_eq!(io::sniff(path)?, FileKind::Sequences);
    let mut text = Vec::new();
    io::write_fasta(&mut text as &mut dyn std::io::Write, "x", "a test", SHORT).unwrap();
    assert_eq!(SequenceReader::from_bytes(&text, None)?.count(), 1);
    assert!(IndexedFasta::open(path)?.is_none());
    let _ = |genome: &IndexedFasta, region: &Region| -> Result<Sequence> {
        let _: (Vec<(&str, usize)>, bool) = (genome.entries().collect(), genome.contains("x"));
        genome.fetch(region, Some(DNA), progress)
    };
    assert!(!alignments::is_alignment_file(path) && !alignments::has_index(path));
    let opened = alignments::AlignmentReader::open(path, &["x".to_owned()], Some(path));
    assert!(format!("{opened:?}").starts_with("Err"));
    let _: Result<loci::Catalog> = io::catalog::read_catalog(path);
    assert!(matrix::read(path).is_err() && newick::read(path).is_err());
    Ok(())
}

#[test]
fn alignments_of_two() -> Result<()> {
    let progress = &Progress::default();
    let _: (u64, usize, usize) = (edit::MAX_CELLS, local::MAX_CELLS, tmo::MAX_LETTERS);
    let found: Alignment = edit::align(SHORT, LONG, progress)?;
    assert_eq!(found.edits(), edit::distance(SHORT, LONG, progress)?);
    assert_eq!(edit::Targets::new([SHORT, LONG]).distances(LONG, progress)?, [6usize, 0]);
    let mut copy = compare::Alignment::starting_at(0, 0);
    for (Run { op, len }, _a, _b) in found.placed_runs() {
        assert_eq!(op.is_gap(), op.takes_a() != op.takes_b());
        copy.push(op, len);
    }
    assert_eq!((copy.cigar(), copy.gaps(), copy.count(Op::Insertion)), (found.cigar(), 1, 6));
    let _: [Vec<u8>; 2] = copy.gapped(SHORT, LONG);
    let aligned: align::Aligned = align::align(SHORT, LONG, DNA, align::Method::Tmo, progress)?;
    assert_eq!(align::unit_changes(&aligned.alignment, SHORT, LONG)[0].copies, 2);
    let _: (Vec<tmo::Hit>, Alignment) =
        (tmo::hits(SHORT, LONG, progress)?, tmo::align(SHORT, LONG, progress)?);
    let _: local::Scored = local::align(SHORT, LONG, DNA, progress)?;
    let params = collapse::Params::default();
    assert_eq!(collapsed::align(SHORT, LONG, DNA, &params, progress)?.distance, 0);

    let params = matches::Params { k: 1, engine: matches::Engine::Sweep };
    let profile: matches::Profile = matches::profile(SHORT, LONG, DNA, &params, progress)?;
    let _: (f64, usize, Duration) =
        (profile.kacs(), profile.longest(), matches::estimate(9, 9, &params));
    let _: Alignment = matches::best_match(SHORT, LONG, DNA, 1, 0, progress)?;
    Ok(())
}

#[test]
fn distances_and_trees() -> Result<()> {
    let progress = &Progress::default();
    let records =
        [("a", SHORT), ("b", LONG), ("c", &LONG[1..])].map(|(name, it)| Sequence::new(name, it));
    let params = distance::Params { method: distance::Method::Edit, k: 0, circular: false };
    distance::check(&records.each_ref())?;
    let _: Duration = distance::estimate(&records, &params);
    let _: Vec<Option<usize>> = distance::common_starts(&records, progress)?;
    let whole = distance::matrix(&records, &params, progress, |_: usize, _: usize, _: f64| {})?;
    let pairs: Vec<(usize, usize)> = distance::all_pairs(whole.len()).clone().collect();
    let some: Vec<f64> = distance::of_pairs(&records, &pairs, &params, progress, |_, _, _| {})?;
    let mut own = distance::Matrix::new(whole.names().to_vec())?;
    pairs.iter().zip(some).for_each(|(&(i, j), distance)| own.set(i, j, distance));
    assert!(!own.is_empty() && own.get(0, 1) == whole.get(0, 1));
    let mut text = Vec::new();
    matrix::write_phylip(&mut text, &own).unwrap();
    assert!(matrix::is_matrix(&text));

    let joined: tree::Tree = tree::neighbour_joining(&matrix::parse(&text, "test")?, progress)?;
    let read = newick::parse(newick::to_string(&joined).as_bytes(), "test")?;
    assert_eq!(tree::robinson_foulds(&joined, &read)?.distance(), 0);
    assert!(!read.nodes()[read.root()].is_leaf());
    let _: (Vec<&str>, Vec<&str>) = (read.leaves(read.root()).collect(), read.split(0));
    Ok(())
}

#[test]
fn repeats_in_one_sequence() -> Result<()> {
    let progress = &Progress::default();
    let _: [usize; 2] = [collapse::MAX_LETTERS, tandem::MAX_PERIOD];
    let params = collapse::Params { max_period: Some(3), order: None::<Vec<usize>>, min_run: 0 };
    let all: collapse::Collapse = collapse::collapse(SHORT, DNA, &params, progress)?;
    let _: (&[collapse::Step], usize, Option<usize>) =
        (all.steps(), all.original_len(), all.removed_at(0));
    let _: (Vec<(Span, usize)>, Vec<usize>) = (all.removed().collect(), all.representatives());
    let last: collapse::Stage = all.stage(all.steps().len());
    assert!(last.letters(SHORT) == all.residual() && !last.is_empty());
    let _: [usize; 3] = [last.len(), last.rank(0), last.original(0)];
    let _: [Option<usize>; 2] = [last.next_cut(0), last.previous_cut(1)];

    let params = tandem::Params { min_period: 1, max_period: 6, exact: false, min_score: 20 };
    let repeat: tandem::Repeat = tandem::find(SHORT, DNA, &params, progress)?.remove(0).shifted(0);
    assert!(repeat.period() == 3 && repeat.structure(SHORT).starts_with('('));
    let blocks: Vec<structure::Block> = structure::blocks(b"CAGCAG", b"CAG");
    assert_eq!(structure::spell(b"CAGCAG", &blocks), "(CAG)2");
    assert_eq!(
        (structure::longest_pure(&blocks), blocks[0].shifted(1).unit()),
        (2, Span::new(1, 4))
    );
    assert_eq!(structure::canonical(b"CAG", DNA), structure::canonical(b"CTG", DNA));
    assert_eq!(structure::familiar_rotation(b"GCA", DNA), b"CAG");
    let _: Vec<find::Occurrence> = find::find(SHORT, DNA, b"CAG", progress)?;

    let index = cover::Index::new(&[SHORT], DNA, progress)?;
    let params = cover::Params { min_length: cover::default_min_length(SHORT.len()), min_rep: 1 };
    let _: cover::Cover = index.cover(cover::Target::Letters(LONG), params, progress)?;
    let settings = [cover::Params::for_target(9), cover::Params::for_itself(9)];
    let _: f64 = index.sweep(cover::Target::Source(0usize), &settings, progress)?[0].fraction();
    let _: f64 = cover::distance(SHORT, LONG, DNA, progress)?;

    let params =
        families::Params { length: 40, distance: 1, copies: 2, across: true, forward_only: true };
    let _: (Option<String>, &'static str) =
        (params.warning(99, DNA), families::Kind::Strict.name());
    let _: families::Families = families::find(&[SHORT, LONG], DNA, &params, progress)?;
    Ok(())
}

#[test]
fn loci_and_alleles() -> Result<()> {
    let (progress, mut catalog) = (&Progress::default(), loci::Catalog::default());
    catalog.merge(loci::Catalog::builtin());
    let (_, htt): (&[loci::Locus], &loci::Locus) = (catalog.loci(), catalog.get("HTT").unwrap());
    assert_eq!(htt.classify(17).map(loci::Class::name), Some("normal"));
    let _: (Option<loci::Class>, String) = (htt.classify_at_least(50), htt.ranges());
    let _: Option<loci::Recognised> = loci::recognise(SHORT, DNA, Span::new(13, 43), &catalog);
    let _: Vec<loci::Recognised> = loci::polyq_tracts(SHORT, DNA, &catalog);

    let named = alleles::Target::locus("HTT", &catalog)?;
    let _: (Option<&loci::Locus>, String, &[u8]) =
        (named.catalogued(), named.name(), named.motif(DNA));
    let _: Result<alleles::Target> =
        alleles::Target::around(SHORT, DNA, Span::new(13, 43), b"CAG", &catalog);
    assert!(!alleles::Target::unflanked(b"CAG", DNA)?.has_flanks());
    let target = alleles::Target::flanked(&SHORT[..13], &SHORT[43..], b"CAG", DNA)?;
    let tract: alleles::Tract = target.measure(LONG, DNA, progress)?.unwrap();
    assert_eq!((tract.copies, tract.seen.name()), (12, "both"));
    let _: (Cow<[u8]>, String, Option<loci::Class>) =
        (tract.letters(LONG), tract.structure(LONG), tract.class(htt));
    let tracts: Vec<Option<_>> =
        target.measure_all::<&Sequence>(&[&Sequence::new("a", SHORT)], progress)?;
    assert_eq!(alleles::call(tracts.iter().flatten(), Some(htt))[0].copies, 10);
    Ok(())
}

#[test]
fn simulation() -> Result<()> {
    let model = evaluate::Model {
        ancestors: 3,
        length: 60,
        epochs: 2,
        max_unit: 3,
        mutation: 0.01,
        insertion: 0.01,
        deletion: 0.01,
        duplication: 0.01,
        extension: 0.01,
    };
    let _: Vec<evaluate::Lineage> = evaluate::simulate(&model, 1u64, &Progress::default())?;
    let method = evaluate::Method { reduction: evaluate::Reduction::Collapse, normalised: false };
    assert!(evaluate::Method::all().any(|known| known == method));
    let params = evaluate::Params { model, vary: false, runs: 1, seed: 1, methods: vec![method] };
    let experiments: Vec<evaluate::Experiment> = evaluate::study(&params, &Progress::default())?;
    assert_eq!(experiments[0].scores.len(), 1);
    Ok(())
}
