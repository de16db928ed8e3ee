//! Neighbour joining, Newick, Robinson-Foulds, and the `tree` and `rf` commands.

use std::collections::BTreeSet;

use crate::common::{error_of, seeded, stdout_of};
use fastrand::Rng;
use proptest::prelude::*;
use repscope::Progress;
use repscope::compare::distance::{Matrix, all_pairs};
use repscope::compare::tree::{Tree, neighbour_joining, robinson_foulds};
use repscope::io::newick;

const MAMMALS_TREE: &str = "data/mammals20_mt_cds.ref.nwk";
const PROTEINS: &str = "data/huntingtin_orthologs.fa";

fn tree(text: &str) -> Tree {
    newick::parse(text.as_bytes(), "test").unwrap()
}

/// Joins random subtrees under forks whose number of children is drawn from `degrees`.
fn random_tree(rng: &mut Rng, leaves: usize, degrees: &[usize]) -> Tree {
    let mut parts: Vec<_> = (0..leaves).map(|leaf| format!("t{leaf}")).collect();
    while parts.len() > 1 {
        rng.shuffle(&mut parts);
        let children = parts.split_off(parts.len().saturating_sub(*rng.choice(degrees).unwrap()));
        let branches: Vec<_> = children.iter().map(|c| format!("{c}:{}", rng.u8(1..9))).collect();
        parts.push(format!("({})", branches.join(",")));
    }
    tree(&parts[0])
}

/// The length of the path between every two leaves.
fn path_lengths(tree: &Tree) -> Matrix {
    let names: BTreeSet<_> = tree.leaves(tree.root()).map(str::to_owned).collect();
    let mut matrix = Matrix::new(names.into_iter().collect()).unwrap();
    for (i, j) in all_pairs(matrix.len()) {
        let is_below = |node, leaf: usize| tree.leaves(node).any(|n| n == matrix.names()[leaf]);
        let path = (0..tree.root()).filter(|&node| is_below(node, i) != is_below(node, j));
        let length = path.map(|node| tree.nodes()[node].length.unwrap()).sum();
        matrix.set(i, j, length);
    }
    matrix
}

/// The side without `t0` of the branch above a node.
fn naive_split(tree: &Tree, node: usize) -> BTreeSet<&str> {
    let below: BTreeSet<_> = tree.leaves(node).collect();
    tree.leaves(tree.root()).filter(|leaf| below.contains(leaf) != below.contains("t0")).collect()
}

fn naive_splits(tree: &Tree) -> BTreeSet<BTreeSet<&str>> {
    let leaves = tree.leaves(tree.root()).count();
    let all = (0..tree.root()).map(|node| naive_split(tree, node));
    all.filter(|side| side.len() >= 2 && side.len() + 2 <= leaves).collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn joining_recovers_a_tree_from_its_path_lengths(leaves in 3..16usize, seed: u64) {
        let truth = random_tree(&mut Rng::with_seed(seed), leaves, &[2]);
        let distances = path_lengths(&truth);
        let joined = neighbour_joining(&distances, &Progress::default())?;
        prop_assert_eq!(naive_splits(&joined), naive_splits(&truth));
        let again = path_lengths(&joined);
        prop_assert!(all_pairs(leaves).all(|(i, j)| (again.get(i, j) - distances.get(i, j)).abs() < 1e-9));
    }

    #[test]
    fn the_differing_splits_are_those_of_plain_sets(leaves in 2..10usize, seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let [a, b] = [(); 2].map(|()| random_tree(&mut rng, leaves, &[1, 2, 2, 2, 3]));
        let difference = robinson_foulds(&a, &b)?;
        for (ours, theirs, nodes) in [(&a, &b, difference.only_in_a), (&b, &a, difference.only_in_b)] {
            let mut found: Vec<_> = nodes.iter().map(|&node| naive_split(ours, node)).collect();
            found.sort();
            prop_assert_eq!(found, Vec::from_iter(&naive_splits(ours) - &naive_splits(theirs)));
        }
        prop_assert_eq!(robinson_foulds(&a, &a)?.distance(), 0);
    }

    #[test]
    fn any_text_is_refused_or_comes_back_as_the_same_tree(
        pieces in prop::collection::vec(
            prop::sample::select(&["(", ")", ",", ",", "a", "é", "'b ''c'", "'", ":2.5", ":", " ", "[", "]", ";"][..]),
            0..6,
        ),
    ) {
        match newick::parse(format!("(x,{})", pieces.concat()).as_bytes(), "test") {
            Ok(read) => prop_assert_eq!(tree(&newick::to_string(&read)), read),
            Err(error) => prop_assert!(error.to_string().starts_with("test, line 1, column ")),
        }
    }
}

#[test]
fn newick_keeps_names_labels_and_lengths() {
    let read = tree("[&U] ( 'it''s (x)' : 1e-2, (a_b:10, 'c:1-5':0)95:0.50 [note],\n'd' );\n");
    assert_eq!(read.leaves(read.root()).collect::<Vec<_>>(), ["it's (x)", "a_b", "c:1-5", "d"]);
    assert_eq!(newick::to_string(&read), "('it''s (x)':0.01,(a_b:10,'c:1-5':0)95:0.5,d);");
}

#[test]
fn broken_newick_is_explained() {
    for (text, expected) in [
        ("", "starts with ("),
        ("(a,\n(b,c);", "line 2, column 6: the tree ends before"),
        ("(a,b));", "expected ;"),
        ("(a,,b);", "name of a leaf"),
        ("(a,b,a);", "a occurs twice"),
        ("(a b,c);", "quote a name"),
        ("(a:x,b);", "expected a number"),
        ("('a,b);", "never closed"),
        ("(a,b);(a,b);", "one tree a file"),
    ] {
        let error = newick::parse(text.as_bytes(), "test").unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn a_very_deep_tree_needs_no_call_stack() {
    let depth = 100_000;
    let rungs: String = (0..depth).map(|leaf| format!(",t{leaf})")).collect();
    let text = format!("{}first{rungs};", "(".repeat(depth));
    let ladder = tree(&text);
    assert!(newick::to_string(&ladder) == text);
    let swapped = tree(&text.replacen(",t5),t6)", ",t6),t5)", 1));
    assert_eq!(robinson_foulds(&ladder, &swapped).unwrap().distance(), 2);
}

#[test]
fn a_negative_branch_becomes_zero() {
    assert_eq!(stdout_of(&["tree", "-"], "3\na\nb 1\nc 1 4\n"), "(a:0,b:2,c:2);\n");
}

#[test]
fn sequences_and_both_forms_of_their_matrix_give_one_tree() {
    let direct = stdout_of(&["tree", PROTEINS, "--method", "edit"], "");
    let rodents = tree("((P42859,P51111),P42858,(P51112,Q76P24));");
    assert_eq!(robinson_foulds(&tree(&direct), &rodents).unwrap().distance(), 0);
    let piped = stdout_of(&["tree", "-", "--method", "edit"], std::fs::read(PROTEINS).unwrap());
    assert_eq!(piped, direct);
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("distances.fa");
    let file = file.to_str().unwrap();
    for format in ["phylip", "tsv"] {
        stdout_of(&["dist", PROTEINS, "--method", "edit", "--format", format, "-o", file], "");
        assert_eq!(stdout_of(&["tree", file], ""), direct);
        assert_eq!(stdout_of(&["tree", "-"], std::fs::read(file).unwrap()), direct);
    }
    assert!(error_of(&["tree", file, PROTEINS], "", 2).contains("give it alone"));
    assert!(error_of(&["tree", file, "-k", "2"], "", 2).contains("drop"));
}

#[test]
fn the_kacs_tree_of_the_apes_is_the_accepted_one() {
    let apes = ["human", "chimpanzee", "pigmyChimpanzee", "gorilla", "orangutan", "gibbon"];
    let mut args = vec!["tree", "data/mammals20_mt_cds.fa", "-k", "4"];
    args.extend(apes.iter().flat_map(|ape| ["-r", ape]));
    let accepted = tree("(((human,(chimpanzee,pigmyChimpanzee)),gorilla),orangutan,gibbon);");
    assert_eq!(robinson_foulds(&tree(&stdout_of(&args, "")), &accepted).unwrap().distance(), 0);
}

#[test]
fn rf_counts_and_lists_splits_and_names_stray_leaves() {
    let reference = std::fs::read_to_string(MAMMALS_TREE).unwrap();
    let moved = reference.replace("(human,(chimpanzee,", "(chimpanzee,(human,");
    assert_eq!(stdout_of(&["rf", MAMMALS_TREE, MAMMALS_TREE], ""), "0\n");
    assert_eq!(stdout_of(&["rf", "-", MAMMALS_TREE], moved.clone()), "2\n");
    assert_eq!(
        stdout_of(&["rf", "-", MAMMALS_TREE, "--splits"], moved),
        "#tree\tsize\tleaves\na\t2\thuman,pigmyChimpanzee\nb\t2\tchimpanzee,pigmyChimpanzee\n"
    );
    let error = error_of(&["rf", "-", MAMMALS_TREE], reference.replace("cow", "yak"), 1);
    assert!(error.contains("only the first has yak; only the second has cow"), "{error}");
}

#[test]
fn a_tree_needs_three_leaves() {
    for input in [">a\nACGT\n>b\nACGA\n", "2\na 0 1\nb 1 0\n"] {
        assert!(error_of(&["tree", "-"], input, 1).contains("at least three sequences"));
    }
}
