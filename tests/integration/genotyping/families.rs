//! `--pedigree`.

use super::people::*;
use super::support::*;

const TRIO: &str = "f dad 0 0 1 1\nf mum 0 0 2 1\nf kid dad mum 1 2\n";

/// The child's rows, where father, mother and child have these counts.
fn child(place: &str, counts: &str, pedigree: &str) -> String {
    let folder = Folder::new();
    let vcf = counts_vcf(&["dad", "mum", "kid"], &[("x", place, "CAG", each(counts))]);
    let rows = table(&format!("genotype - --pedigree {}", folder.write("a.ped", pedigree)), &vcf);
    show(rows.iter().filter(|row| row["sample"] == "kid"), "copies origin change notes")
}

#[test]
fn an_inherited_expansion_is_told_from_a_new_one() {
    let (folder, dmpk) = (Folder::new(), |copies| ("DMPK", "CTG".repeat(copies)));
    let files = [
        ("dad.fa", [htt(17), htt(33), dmpk(12), dmpk(13)]),
        ("mum.fa", [htt(18), htt(20), dmpk(5), dmpk(70)]),
        ("kid.fa", [htt(20), htt(41), dmpk(12), dmpk(400)]),
    ];
    let files = files.map(|(name, alleles)| folder.write(name, reads_of(&alleles))).join(" ");
    let command = format!("genotype {files} --pedigree {}", folder.write("a.ped", TRIO));
    let rows = table(&command, "");
    assert_eq!(
        show(rows.iter().filter(|row| row["sample"] == "kid"), "copies origin change notes"),
        "20 mother 0 .; 41 father 24 expanded,de-novo; 12 father 0 .; 400 mother 990 expanded"
    );
    assert!(rows.iter().all(|row| row["sample"] == "kid" || row["origin"].is_null()));
    assert!(printed(&format!("{command} --format vcf")).contains(":father,mother:0,990:"));
}

#[test]
fn no_parent_is_named_and_no_change_noted_beyond_what_the_calls_show() {
    for (counts, expected) in [
        ("17/20 17/20 17/20", "17 either 0 .; 20 either 0 ."),
        ("17/20 17/22 17/17", "17 either 0 ."),
        // A caller that states no quality may be off by a unit.
        ("15/17 20/22 17/23", "17 father 0 .; 23 mother 3 ."),
        ("17/33 17/32 17/41", "17 either 0 .; 41 either . expanded,de-novo"),
        ("17/45 20/22 20/30", "20 mother 0 .; 30 father -45 contracted"),
        (". 17/20 17/45", "17 mother 0 .; 45 . . ."),
        (". 17/42 17/60", "17 . . .; 60 mother 54 expanded"),
    ] {
        assert_eq!(child(HTT, counts, TRIO), expected, "{counts}");
    }
    assert_eq!(child(AR, "30 20/24 24/24", TRIO), "24 mother 0 .");
    assert_eq!(child(AR, "30 20/24 24/24", &TRIO.replace("mum 1", "mum 0")), "24 . . .");
}

#[test]
fn a_pedigree_from_a_spreadsheet_gives_the_same() {
    for pedigree in [
        "#FID IID PAT MAT SEX\r\nf\tkid\tdad\tmum\t1\r\nf\taunt\t0\t0\t2\r\n",
        "\u{feff}Family 12;;;;\r\n;;;;\r\nFID;IID;Father;Mother;Sex\r\nf;dad;;;M\r\nf;mum;;;F\r\nf;kid;dad;mum;male\r\n",
        "\"family\",\"id\",\"father\",\"mother\",\"sex\"\n\"f\",\"kid\",\"dad\",\"mum\",1\n,,,,\n",
    ] {
        assert_eq!(
            child(HTT, "15/17 20/22 17/22", pedigree),
            "17 father 0 .; 22 mother 0 .",
            "{pedigree}"
        );
    }
}

#[test]
fn a_faulty_pedigree_gets_a_clear_message() {
    let folder = Folder::new();
    let vcf = folder
        .write("a.vcf", counts_vcf(&["kid", "guest"], &[("HTT", HTT, "CAG", each("17/18 17/19"))]));
    for (pedigree, code, message) in [
        (TRIO, 0, "does not name guest"),
        ("f other 0 0 1\n", 1, "names none of the samples"),
        ("f old 0 0 2\nf dad kid old 1\nf kid dad 0 1\nf young kid 0 1\n", 1, "a loop: "),
        ("f kid kid 0 1\n", 1, "kid is their own ancestor"),
        ("f mum 0 0 2\nf kid mum 0 1\n", 1, "line 2: mum is the father of kid"),
        ("f kid 0 0 1\nf kid 0 0 2\n", 1, "line 2: kid has a line"),
        ("f kid 0 0 1\nf guest 0\n", 1, "line 2: a line of a PED file"),
        ("f kid 0 0 7\nf guest 0 0 1\n", 1, "line 1: a line of a PED file"),
    ] {
        let said =
            told(&format!("genotype {vcf} --pedigree {}", folder.write("a.ped", pedigree)), code);
        assert!(said.contains(message) && !said.contains("old is"), "{said}");
    }
}

/// Reads at AR, and a thin genome with so many reads in a million bases of chr1, X and Y.
fn person(folder: &Folder, name: &str, depths: [usize; 3]) -> String {
    let contigs = [("chr1", 248_956_422), ("chrX", 156_040_895), ("chrY", 57_227_415)];
    let mut sam: String =
        contigs.iter().map(|(name, length)| format!("@SQ\tSN:{name}\tLN:{length}\n")).collect();
    sam += &format!("@RG\tID:1\tSM:{name}\n");
    for ((contig, length), depth) in contigs.into_iter().zip(depths).filter(|it| it.1 > 0) {
        for start in (5000..length - 10).step_by(1_000_000 / depth) {
            sam += &sam_line(&format!("{contig}_{start}"), 0, (contig, start), "4M", "ACGT", "");
        }
    }
    let read = allele_of("AR", &("CAG".repeat(22) + "CAA"));
    let start = 67_545_317 - read.find(&"CAG".repeat(22)).unwrap();
    for number in 0..12 {
        sam += &sam_line(
            &format!("r{number}"),
            16 * (number % 2),
            ("chrX", start),
            &format!("{}M", read.len()),
            &read,
            "",
        );
    }
    folder.bam(&format!("{name}.bam"), &sam)
}

#[test]
fn a_brother_and_a_sister_each_get_their_own_ploidy() {
    let folder = Folder::new();
    let people = [("son", [20, 10, 10]), ("daughter", [20, 20, 0]), ("panel", [0; 3])];
    let files = people.map(|(name, depths)| person(&folder, name, depths)).join(" ");
    let command = |sexes: [u8; 3], flags: &str| {
        let lines =
            people.iter().zip(sexes).map(|((name, _), sex)| format!("f {name} a b {sex}\n"));
        let pedigree = folder.write("a.ped", lines.collect::<String>());
        format!("genotype {files} --locus AR --pedigree {pedigree} {flags}")
    };
    let dosages = |sexes, flags| show(&table(&command(sexes, flags), ""), "dosage");
    assert_eq!(dosages([1, 2, 1], ""), "1; 2; 1");
    assert_eq!(dosages([0; 3], ""), "1; 2; 2");
    assert_eq!(dosages([1, 2, 0], "--karyotype XX"), "2; 2; 2");
    let said = told(&command([0; 3], ""), 0);
    for text in
        ["son: the pedigree gives no sex; XY is inferred", "XX is inferred", "does not tell it"]
    {
        assert!(said.contains(text), "{said}");
    }
}
