//! `--svg`.

use crate::common::stdout_of;

const NAME: &str = "<b>&\"x\"";

/// The figure of a command, whose other output must be as it is without `--svg`.
fn figure(args: &[&str], input: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("figure.svg");
    let printed = stdout_of(&[args, &["--svg", path.to_str().unwrap()]].concat(), input);
    assert_eq!(printed, stdout_of(args, input));
    let svg = std::fs::read_to_string(path).unwrap();
    assert!(svg.starts_with("<svg ") && svg.ends_with("</svg>\n"));
    assert!(svg.contains("&lt;b&gt;&amp;&quot;x&quot;") && !svg.contains("<b>"));
    assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
    svg
}

#[test]
fn a_tree_has_its_names_and_a_scale_even_if_it_has_no_length() {
    let records = |last: &str| format!(">{NAME}\nACGTACGT\n>two\nACGTACGT\n>three\n{last}\n");
    let svg = figure(&["tree", "-", "--method", "edit"], &records("ACGTACGTTTTT"));
    for text in [">three<", ">branch length (edit)<", ">4<", "Distance of a pair"] {
        assert!(svg.contains(text), "{text}: {svg}");
    }
    figure(&["tree", "-", "--method", "edit"], &records("ACGTACGT"));
}

#[test]
fn an_identity_map_has_axes_and_a_legend_for_each_strand_that_occurs() {
    let copy = crate::common::random_dna(&mut fastrand::Rng::with_seed(1), 2000);
    let inverted = repscope::seq::reverse_complement(&copy);
    for (second, has_inverted) in [(&copy, false), (&inverted, true)] {
        let letters = String::from_utf8([&copy[..], second].concat()).unwrap();
        let svg =
            figure(&["dotplot", "-", "--min-identity", "0.91"], &format!(">{NAME}\n{letters}\n"));
        assert!(
            svg.contains(">3,000<") && svg.contains(">91–95%<") && !svg.contains("–90%"),
            "{svg}"
        );
        assert_eq!(svg.contains(">Inverted<"), has_inverted);
    }
}

#[test]
fn aligned_units_have_a_row_a_group_and_a_key() {
    let input = format!(">{NAME}\nCAGCATCAGCAG\n>same\nCAGCATCAGCAG\n>long\nCAGCATCAGCAGCAG\n");
    let svg = figure(&["units", "-", "--no-flanks", "--motif", "CAG"], &input);
    assert!(svg.contains("3 records in 2 groups") && svg.contains(">b: CAT (3)<"), "{svg}");
    assert!(svg.contains(">long<") && !svg.contains("same"));
}
