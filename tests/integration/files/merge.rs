//! `--shard` and `merge`.

use std::fs;
use std::path::Path;

use crate::common::{error_of, random_dna, records, stdout_of};
use fastrand::Rng;

const LOCI: &str = "data/human_disease_loci_GRCh37_1kb_flanks.fa";

/// Runs every shard of a command into `folder`, and gives the parts' paths.
fn shards(command: &str, count: usize, folder: &Path) -> Vec<String> {
    let run = |number| {
        let path = folder.join(format!("{number}-of-{count}.part")).display().to_string();
        let shard = format!("{number}/{count}");
        let flags = ["--shard", &shard, "-o", &path];
        stdout_of(&command.split(' ').chain(flags).collect::<Vec<_>>(), "");
        path
    };
    (1..=count).map(run).collect()
}

fn merge<'a>(parts: impl IntoIterator<Item = &'a String>) -> Vec<&'a str> {
    ["merge"].into_iter().chain(parts.into_iter().map(String::as_str)).collect()
}

/// Reads of AR with two alleles, an empty record, and a name that starts like a header line.
fn reads() -> String {
    let ar = String::from_utf8(
        records("human_disease_loci_GRCh37_1kb_flanks.fa").swap_remove(0).letters,
    )
    .unwrap();
    let read = |index: usize| {
        format!(
            ">#{index}\n{}{}{}\n",
            &ar[900..1001],
            "CAG".repeat(index % 2 * 20),
            &ar[1001..1200]
        )
    };
    (0..12).map(read).collect::<String>() + ">empty\n"
}

#[test]
fn the_merged_parts_are_the_bytes_of_the_single_run() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("reads.fa");
    fs::write(&path, reads()).unwrap();
    let commands = [
        "tandem LOCI READS",
        "tandem LOCI --format json",
        "tandem READS --summary",
        "tandem LOCI --mask soft",
        "collapse LOCI",
        "collapse READS --steps",
        "alleles READS --locus AR",
        "alleles READS --locus AR --summary",
        "alleles READS --no-flanks --motif CAG --summary --format json",
        "dist LOCI",
        "dist LOCI --method edit --format tsv",
    ];
    for command in commands
        .map(|command| command.replace("LOCI", LOCI).replace("READS", path.to_str().unwrap()))
    {
        let single = stdout_of(&command.split(' ').collect::<Vec<_>>(), "");
        assert!(!single.is_empty(), "{command}");
        for count in [1, 3, 17] {
            let parts = shards(&command, count, folder.path());
            assert_eq!(stdout_of(&merge(parts.iter().rev()), ""), single, "{command} in {count}");
        }
    }
}

/// A chromosome of all that lies badly across a border: exact and noisy arrays longer than the
/// letters that a shard reads around its share, a gap, and many small repeats.
fn chromosome() -> Vec<u8> {
    let rng = &mut Rng::with_seed(1);
    let mut letters = Vec::new();
    for long in 0..4 {
        for _ in 0..60 {
            let (spacer, period) = (rng.usize(..800), rng.usize(1..40));
            letters.extend(random_dna(rng, spacer));
            letters.extend(random_dna(rng, period).repeat(rng.usize(2..9)));
        }
        let mut array = match long {
            0 => b"N".repeat(20_000),
            // Its first word recurs too often for the run to be seeded where it starts.
            1 => [b"A".repeat(30), random_dna(rng, 300)].concat().repeat(130),
            _ => random_dna(rng, 57).repeat(700),
        };
        for _ in 0..usize::from(long == 3) * 2000 {
            let at = rng.usize(..array.len());
            array[at] = b'C';
        }
        letters.extend(array);
    }
    letters
}

/// Writes records with a line each, and the index that `samtools faidx` would make of them.
fn write_indexed(path: &Path, records: &[(&str, &[u8])]) {
    let (mut fasta, mut index) = (Vec::new(), String::new());
    for (name, letters) in records {
        fasta.extend(format!(">{name} made up\n").bytes());
        let length = letters.len();
        if !index.lines().any(|line| line.starts_with(&format!("{name}\t"))) {
            index += &format!("{name}\t{length}\t{}\t{length}\t{}\n", fasta.len(), length + 1);
        }
        fasta.extend([letters, &b"\n"[..]].concat());
    }
    fs::write(path, fasta).unwrap();
    fs::write(path.with_added_extension("fai"), index).unwrap();
}

fn assert_merges(command: &str, count: usize, folder: &Path) -> Vec<String> {
    let single = stdout_of(&command.split(' ').collect::<Vec<_>>(), "");
    let parts = shards(command, count, folder);
    assert!(stdout_of(&merge(&parts), "") == single, "{command} in {count}");
    parts
}

#[test]
fn tandem_splits_a_record_with_or_without_an_index() {
    let (folder, letters) = (tempfile::tempdir().unwrap(), chromosome());
    let path = folder.path().join("genome.fa");
    write_indexed(&path, &[("small", &letters[..5000]), ("large", &letters)]);
    let run = |flags: &str, count| {
        assert_merges(&format!("tandem {}{flags}", path.display()), count, folder.path())
    };
    for (flags, count) in [("", 23), (" --exact --summary", 7), (" -r large:999-200000", 4)] {
        run(flags, count);
    }
    fs::remove_file(path.with_added_extension("fai")).unwrap();
    run(" --mask soft", 6);
    run(" --summary --format json --max-period 2000", 5);
    for part in run("", 3) {
        assert!(fs::read_to_string(part).unwrap().matches("\nlarge\t").count() > 30);
    }
}

#[test]
fn a_shard_of_an_indexed_genome_reads_only_its_share() {
    let (folder, mut letters) = (tempfile::tempdir().unwrap(), chromosome());
    let path = folder.path().join("genome.fa");
    let command = format!("tandem {} --summary", path.display());
    write_indexed(&path, &[("chr", &letters)]);
    let parts = shards(&command, 8, folder.path());
    let unreadable = letters.len() * 15 / 16;
    letters[unreadable] = b'?';
    write_indexed(&path, &[("chr", &letters)]);
    let shard = |shard| command.split(' ').chain(["--shard", shard]).collect::<Vec<_>>();
    assert_eq!(stdout_of(&shard("1/8"), ""), fs::read_to_string(&parts[0]).unwrap());
    assert!(error_of(&shard("8/8"), "", 1).contains("genome.fa"));

    // A masked genome has the same index.
    letters[unreadable] = b'N';
    letters.iter_mut().step_by(1000).for_each(|letter| *letter = b'N');
    write_indexed(&path, &[("chr", &letters)]);
    fs::write(&parts[3], stdout_of(&shard("4/8"), "")).unwrap();
    assert!(error_of(&merge(&parts), "", 1).contains("other input under the same index"));
}

#[test]
fn a_record_that_the_index_leaves_out_is_not_lost() {
    let (folder, letters) = (tempfile::tempdir().unwrap(), chromosome());
    let path = folder.path().join("genome.fa");
    let (twice, long) = (("twice", &letters[..3000]), ("long", &letters[..110_000]));
    for records in [[twice, twice, long], [twice, long, twice]] {
        write_indexed(&path, &records);
        assert_merges(&format!("tandem {} --summary", path.display()), 2, folder.path());
    }
}

#[test]
fn the_shards_share_the_work() {
    let folder = tempfile::tempdir().unwrap();
    for part in shards(&format!("collapse {LOCI}"), 3, folder.path()) {
        assert_eq!(fs::read_to_string(part).unwrap().matches("\n>").count(), 2);
    }
}

#[test]
fn parts_that_are_missing_doubled_or_from_another_run_are_refused() {
    let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let parts = shards(&format!("tandem {LOCI}"), 3, folders[0].path());
    assert!(error_of(&merge([&parts[0], &parts[2]]), "", 1).contains("missing: 2/3"));
    assert!(
        error_of(&merge(parts.iter().chain([&parts[1]])), "", 1).contains("2/3 is given twice")
    );

    let changed = folders[1].path().join("changed.fa");
    fs::write(&changed, fs::read_to_string(LOCI).unwrap().replacen("ACGG", "ACGT", 1)).unwrap();
    let others = [
        (format!("tandem {LOCI} --max-period 9"), 3, "other flags"),
        (format!("tandem {}", changed.display()), 3, "other input"),
        (format!("tandem {LOCI}"), 4, "another number of shards"),
        (format!("collapse {LOCI}"), 3, "another command"),
    ];
    for (command, count, how) in others {
        let other = shards(&command, count, folders[1].path());
        let error = error_of(&merge([&parts[0], &parts[1], &other[2]]), "", 1);
        assert!(error.contains("from another run") && error.contains(how), "{error}");
    }
}

#[test]
fn a_part_that_is_cut_or_changed_anywhere_is_refused_and_the_old_output_stays() {
    let folder = tempfile::tempdir().unwrap();
    let parts = shards("dist data/huntingtin_orthologs.fa", 2, folder.path());
    let (whole, old) =
        (fs::read(&parts[1]).unwrap(), folder.path().join("old").display().to_string());
    fs::write(&old, "old").unwrap();
    for at in (0..whole.len()).step_by(7).chain([whole.len() - 1]) {
        let mut changed = whole.clone();
        changed[at] ^= 1;
        for bytes in [&whole[..at], &changed] {
            fs::write(&parts[1], bytes).unwrap();
            assert!(
                error_of(&[&merge(&parts)[..], &["-o", &old]].concat(), "", 1)
                    .contains("2-of-2.part")
            );
        }
    }
    assert_eq!(fs::read_to_string(old).unwrap(), "old");
}

/// Parts that users have stored must go on merging.
#[test]
fn format_1_is_read() {
    let parts = ["tests/parts/format1.1.part", "tests/parts/format1.2.part"];
    assert_eq!(
        stdout_of(&["merge", parts[0], parts[1]], ""),
        "#a\tb\tdistance\nx\ty\t1.000000\nx\tz\t2.000000\ny\tz\t1.000000\n"
    );
    let parts = ["tests/parts/format1.tandem.1.part", "tests/parts/format1.tandem.2.part"];
    assert_eq!(
        stdout_of(&["merge", parts[0], parts[1]], ""),
        "#record\trepeats\tcovered\tlength\tcoverage\nx\t1\t15\t15\t1.000000\ny\t0\t0\t12\t0.000000\n"
    );
}

#[test]
fn senseless_shards_are_wrong_usage() {
    for shard in ["0/2", "3/2", "2", "1/0", "a/b"] {
        assert!(error_of(&["tandem", LOCI, "--shard", shard], "", 2).contains("I/N"));
    }
    assert!(error_of(&["tandem", "-", "--shard", "1/2"], "", 2).contains("twice"));
    assert!(error_of(&["merge", LOCI], "", 1).contains("not a part"));
}
