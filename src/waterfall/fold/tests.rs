use super::*;

fn runs(row: &[u8]) -> Runs {
    row.chunk_by(|a, b| a == b).map(|run| (usize::from(run[0]), run.len())).collect()
}

fn folded(consensus: Option<&str>, rows: &[impl AsRef<[u8]>]) -> Vec<Step> {
    let set = Rows {
        consensus: consensus.map(|row| runs(row.as_bytes())),
        rows: rows.iter().map(|row| (runs(row.as_ref()), true)).collect(),
    };
    steps(&[set], &Progress::default()).unwrap()
}

/// As in `(c9-10 a)2 c9[8-9]`, without the spaces.
fn spelled(merged: &Merged) -> String {
    let mut text = String::new();
    for (at, &unit) in merged.residual.iter().enumerate() {
        let groups = merged.folds.iter().filter(|it| it.span.start == at && it.span.len() > 1);
        text += &"(".repeat(groups.count());
        text.push(char::from(unit as u8));
        for fold in merged.folds.iter().rev().filter(|fold| fold.span.end == at + 1) {
            text += &format!("{}{}", if fold.span.len() > 1 { ")" } else { "" }, fold.typical);
            if fold.spread != fold.typical {
                text += &format!("[{}]", fold.spread);
            }
        }
    }
    text
}

fn shown(step: &Step) -> Vec<(usize, String)> {
    step.merged[0].iter().map(|merged| (merged.members.len(), spelled(merged))).collect()
}

/// The paper's loop for one period.
fn naive(row: &mut Vec<u8>, period: usize) {
    let mut at = 0;
    while at + 2 * period <= row.len() {
        match row[at..at + period] == row[at + period..at + 2 * period] {
            true => drop(row.drain(at + period..at + 2 * period)),
            false => at += 1,
        }
    }
}

/// The units of `span`, if each fold in it has one count.
fn unfolded(merged: &Merged, span: Span, folds: &[Fold]) -> Vec<u8> {
    let (mut units, mut at) = (Vec::new(), span.start);
    while at < span.end {
        let Some(outer) = folds.iter().position(|fold| fold.span.start == at) else {
            units.push(merged.residual[at] as u8);
            at += 1;
            continue;
        };
        let Fold { span, typical, .. } = folds[outer];
        units.extend(unfolded(merged, span, &folds[outer + 1..]).repeat(typical.low));
        at = span.end;
    }
    units
}

#[test]
fn each_step_leaves_the_residual_of_the_paper_and_its_counts_spell_the_row() {
    let (mut rng, mut spelled_out) = (fastrand::Rng::with_seed(5), 0);
    for _ in 0..2000 {
        let mut row: Vec<u8> = (0..rng.usize(1..8)).map(|_| rng.u8(b'a'..=b'd')).collect();
        for _ in 0..rng.usize(..6) {
            let start = rng.usize(..row.len());
            let copy = row[start..rng.usize(start..row.len()) + 1].repeat(rng.usize(1..3));
            row.splice(start..start, copy);
        }
        let (mut steps, mut residual) = (folded(None, &[&row]).into_iter(), row.clone());
        for period in 1..=row.len() {
            let before = residual.len();
            naive(&mut residual, period);
            if period > 1 && residual.len() == before {
                continue;
            }
            let step = steps.next().unwrap();
            let merged = &step.merged[0][0];
            assert_eq!(step.period, period);
            assert!(merged.residual.iter().map(|&unit| unit as u8).eq(residual.iter().copied()));
            let spans = || merged.folds.iter().map(|fold| fold.span);
            assert!(spans().all(|a| spans().all(|b| !crosses(a, b))));
            if !merged.is_rough && merged.folds.iter().all(|it| it.typical.low == it.typical.high) {
                assert_eq!(unfolded(merged, Span::new(0, residual.len()), &merged.folds), row);
                spelled_out += usize::from(period > 2);
            }
        }
        assert!(steps.next().is_none());
    }
    assert!(spelled_out > 50, "{spelled_out}");
}

#[test]
fn blocks_appear_by_themselves_and_rows_merge_with_their_spread() {
    let allele = |runs: &[usize]| runs.iter().map(|&n| "c".repeat(n)).collect::<Vec<_>>().join("a");
    let steps = folded(None, &[allele(&[10, 9, 11]), allele(&[10, 9, 9]), allele(&[9, 20])]);
    assert_eq!(shown(&steps[0]), [(2, "c10ac9ac9[9-11]".into()), (1, "c9ac20".into())]);
    assert_eq!(shown(&steps[1]), [(3, "(c9-10a)2[1-2]c9[9-20]".into())]);
}

#[test]
fn an_error_keeps_no_read_from_its_allele_but_a_real_difference_does() {
    let mut rows = vec!["ccccaccc"; 6];
    rows.extend(["cccccccc", "ccaccccc", "cbccaccc", "ccccxxxxx"]);
    let steps = folded(Some("ccccaccc"), &rows);
    assert_eq!(shown(&steps[0]), [(9, "c4[2-4]ac3[3-5]".into()), (1, "c4x5".into())]);
    rows.extend(["cccccccc"; 5]);
    assert_eq!(shown(&folded(Some("ccccaccc"), &rows)[0])[1], (6, "c8".into()));
}

#[test]
fn a_run_that_differs_between_copies_keeps_each_count() {
    let steps = folded(None, &["cccctctcccccc"]);
    let folds = &steps[1].merged[0][0].folds;
    assert_eq!(folds.iter().find_map(|fold| fold.typical.in_turn()), Some(&[4, 1][..]));
}
