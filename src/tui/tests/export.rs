use super::*;

impl Explorer {
    pub(super) fn export(&mut self, what: &str, file: &str) -> String {
        let path = self.folder.path().join(file);
        self.command(format!("export {what} {}", path.display()).replace("  ", " ").trim());
        std::fs::read_to_string(path)
            .unwrap_or_else(|_| panic!("nothing was written:\n{}", self.screen()))
    }
}

#[test]
fn sequences_are_exported_as_fasta() {
    let mut explorer = Explorer::of_fasta(">x\nTTGACACACAGTT\n>y\nTTGACACAGTT\n");
    assert!(explorer.export("alignment", "a.fa").contains("--"));
    assert_eq!(explorer.export("residual", "r.fa"), ">x residual after step 2 of 2\nTGACAGT\n");
    assert_eq!(explorer.command("select 3-6").export("", "s.fa"), ">x:3-6\nGACA\n");
}

#[test]
fn lanes_and_marks_are_exported_as_bed() {
    let mut explorer = Explorer::of_fasta(&format!(">x\nTT{}TT\n", "CAG".repeat(9)));
    assert_eq!(explorer.export("tandem", "t.bed"), "x\t2\t29\t(CAG)9.0\t0\t.\n");
    assert!(explorer.export("cut", "c.bed").contains("x\t5\t29\tperiod_3"));
    explorer.press("w").command("mark my tract").press("G");
    assert_eq!(explorer.export("marks", "m.bed"), "x\t2\t29\tmy_tract\t0\t.\n");
    assert_eq!(explorer.command("my tract").app.session.cursor, 2);
}

#[test]
fn it_asks_before_it_overwrites() {
    let mut explorer = Explorer::of_fasta(">x\nACGT\n");
    let path = explorer.folder.path().join("input.fa");
    explorer.command("select 1-2").export("selection", "input.fa");
    explorer.shows("Overwrite?").press("n");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), ">x\nACGT\n");
    explorer.export("selection", "input.fa");
    explorer.press("y").shows("wrote");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), ">x:1-2\nAC\n");
}

#[test]
fn views_are_exported_whole_and_names_break_no_svg() {
    let mut explorer = Explorer::of_fasta(&views::reads());
    let browse = explorer.export("view", "b.svg");
    assert!(browse.contains("read&lt;1&gt;&amp;") && !browse.contains("read<"));
    assert!(explorer.press("w a").export("", "w.svg").contains(">CAG × 30<"));
    let text = explorer.resize(80, 14).export("view", "w.txt");
    assert_eq!(text.lines().filter(|line| line.contains("░░▅▅▅▅▅")).count(), 9, "{text}");
    let tree = explorer.press("4").export("tree", "t.nwk");
    assert_eq!(crate::io::newick::parse(tree.as_bytes(), "").unwrap().nodes().len(), 18);
}

#[test]
fn what_cannot_be_exported_is_explained() {
    let mut explorer = Explorer::demo();
    explorer.command("export tree t.nwk").shows("there is no tree yet");
    explorer.command("export selection /no/such/folder/a.fa").shows("/no/such/folder/a.fa");
    explorer.command("export tandem").shows("usage: :export WHAT FILE");
}
