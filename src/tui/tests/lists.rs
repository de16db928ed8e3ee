//! The list of all repeats, genes in the lists, and a search that goes on into other records.

use super::*;

#[test]
fn the_longest_polyq_of_all_files_is_a_few_keys_away() {
    let mut explorer = Explorer::open(&["repeat_proteins.fa", "polyQ_proteins.fa"]);
    let all = explorer.app.session.library.records.fetch_all(&Default::default()).unwrap();
    let find = |it: &crate::seq::Sequence| {
        crate::repeats::tandem::find(
            &it.letters,
            it.alphabet,
            &Default::default(),
            &Default::default(),
        )
        .unwrap()
    };
    let repeats = all.iter().flat_map(|it| find(it).into_iter().map(move |repeat| (it, repeat)));
    let mut polyq: Vec<_> = repeats.clone().filter(|it| it.1.motif == b"Q").collect();
    polyq.sort_by_key(|it| std::cmp::Reverse(it.1.span.len()));
    explorer.press("O").write("Q").press("Tab");
    explorer.shows(&format!("{} of {} in {} records", polyq.len(), repeats.count(), all.len()));
    // The list opens again as it was left.
    for (record, repeat) in polyq {
        let session = &explorer.press("Enter").app.session;
        assert_eq!((&session.sequence.name, session.cursor), (&record.name, repeat.span.start));
        explorer.press("O Down");
    }
}

#[test]
fn the_list_takes_in_a_file_that_is_opened_later() {
    let mut explorer = Explorer::of_fasta(&format!(">a\nTTG{}TTG\n", "CAG".repeat(9)));
    explorer.press("O").shows("1 of 1 in 1 record").press("Esc");
    let path = explorer.folder.path().join("b.fa");
    std::fs::write(&path, format!(">b Mus musculus\nTTG{}TTG\n", "AC".repeat(20))).unwrap();
    explorer.command(&format!("open {}", path.display())).press("O").shows("2 of 2 in 2 records");
    explorer.write("musculus").shows("1 of 2").shows("(AC)20");
}

#[test]
fn with_genes_the_lists_say_where_a_repeat_lies() {
    let fasta = format!(">c\nATGTTC{}TAAGTT{}GTTGCC\n", "CAG".repeat(9), "AC".repeat(20));
    let gff = "##gff-version 3\nc\t.\tgene\t1\t85\t.\t+\t.\tID=g;Name=GAA\nc\t.\tmRNA\t1\t85\t.\t+\t.\tID=t;Parent=g\n\
               c\t.\texon\t1\t85\t.\t+\t.\tParent=t\nc\t.\tCDS\t1\t36\t.\t+\t0\tParent=t\n";
    let mut explorer = Explorer::of_files(&[("c.fa", &fasta), ("c.gff3", gff)], None);
    for key in ["o", "O"] {
        explorer
            .press(key)
            .shows("residues")
            .shows("coding")
            .shows("UTR")
            .write("gene=GAA")
            .shows("2 of 2");
        explorer.write(" Q").shows("1 of 2").shows("coding").lacks("UTR").press("Esc");
    }
}

#[test]
fn a_search_goes_on_into_other_records() {
    let mut explorer = Explorer::of_fasta(
        ">a\nCCCCCCCC\n>b\nCCGATTACACCGATTACA\n>p\nMKLEGATTACAWW\n>c\nCCCTGTAATCC\n",
    );
    let place =
        |it: &mut Explorer| format!("{}{}", it.app.session.sequence.name, it.app.session.cursor);
    assert_eq!(place(explorer.press("/").write("GATTACA").press("Enter")), "b2");
    assert_eq!(
        "n n n N N".split(' ').map(|key| place(explorer.press(key))).collect::<Vec<_>>(),
        ["b11", "c3", "b2", "c3", "b11"]
    );
    explorer.press("/").write("GGGAAA").press("Enter").shows("GGGAAA does not occur");
}
