//! An alignment laid out for reading. Positions are 1-based and inclusive.

use std::cmp::Reverse;
use std::io::{self, Write};

use super::Pair;
use crate::compare::align::{Aligned, UnitChange, unit_changes};
use crate::compare::{Alignment, Op};
use crate::ordering::Order;
use crate::seq::{Sequence, Span};
use crate::text::{as_text, commas, counted, printable};

const COLUMNS: usize = 60;

/// The heading names this many unit changes, the longest first.
const NAMED_CHANGES: usize = 3;

/// A unit change, and where its gap starts.
struct Label {
    change: UnitChange,
    column: usize,
    /// The bases of A before it, counted in the whole record.
    after: usize,
}

pub(super) fn write(out: &mut dyn Write, pair: &Pair) -> io::Result<()> {
    let alignment = &pair.aligned.alignment;
    writeln!(out, "A  {}", describe(&pair.a, alignment.a))?;
    writeln!(out, "B  {}", describe(&pair.b, alignment.b))?;
    writeln!(out, "{}: {}", pair.method, figures(&pair.aligned))?;
    let labels = labels(pair);
    if !labels.is_empty() {
        writeln!(out, "whole units: {}", longest_changes(&labels))?;
    }
    write_blocks(out, pair, &labels)
}

fn describe(sequence: &Sequence, aligned: Span) -> String {
    let name = printable(&sequence.name);
    let length = format!("{} {}", commas(sequence.len()), sequence.alphabet.unit());
    let Span { start, end } = aligned.shifted(sequence.offset);
    if aligned.is_empty() {
        format!("{name}  {length}, none aligned")
    } else {
        format!("{name}  {length}, aligned {}-{}", commas(start + 1), commas(end))
    }
}

fn figures(Aligned { alignment, distance, score, hits }: &Aligned) -> String {
    let figures = [
        hits.map(|hits| counted(hits, "hit")),
        distance.map(|distance| format!("distance {}", commas(distance))),
        score.map(|score| format!("score {score}")),
        Some(counted(alignment.count(Op::Match), "match")),
        Some(counted(alignment.count(Op::Mismatch), "mismatch")),
        Some(counted(alignment.gaps(), "gap")),
    ];
    figures.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn labels(Pair { a, b, aligned, .. }: &Pair) -> Vec<Label> {
    let changes = unit_changes(&aligned.alignment, &a.letters, &b.letters);
    let mut changes = changes.into_iter().peekable();
    let (mut labels, mut column) = (Vec::new(), 0);
    for (index, (run, in_a, _)) in aligned.alignment.placed_runs().enumerate() {
        if let Some(change) = changes.next_if(|change| change.run == index) {
            labels.push(Label { change, column, after: a.offset + in_a });
        }
        column += run.len;
    }
    labels
}

fn longest_changes(labels: &[Label]) -> String {
    let mut labels: Vec<_> = labels.iter().collect();
    labels.order_by_key(|label| {
        Reverse(label.change.copies.unsigned_abs() * label.change.motif.len())
    });
    let name = |label: &&Label| format!("{} after A {}", label.change, commas(label.after));
    let mut named: Vec<_> = labels.iter().take(NAMED_CHANGES).map(name).collect();
    if labels.len() > NAMED_CHANGES {
        named.push(format!("{} more", commas(labels.len() - NAMED_CHANGES)));
    }
    named.join("; ")
}

fn write_blocks(out: &mut dyn Write, pair: &Pair, mut labels: &[Label]) -> io::Result<()> {
    let (a, b, alignment) = (&pair.a, &pair.b, &pair.aligned.alignment);
    let [row_a, row_b] = alignment.gapped(&a.letters, &b.letters);
    let (mut done_a, mut done_b) = (a.offset + alignment.a.start, b.offset + alignment.b.start);
    let width = commas((a.offset + alignment.a.end).max(b.offset + alignment.b.end)).len();
    let marks = marks(alignment);
    let blocks = row_a.chunks(COLUMNS).zip(row_b.chunks(COLUMNS)).zip(marks.chunks(COLUMNS));
    for (block, ((row_a, row_b), marks)) in blocks.enumerate() {
        let here;
        (here, labels) = labels.split_at(labels.partition_point(|l| l.column / COLUMNS <= block));
        let notes: Vec<_> = here.iter().map(|label| label.change.to_string()).collect();
        let middle = format!("  {:width$} {}  {}", "", as_text(marks), notes.join(", "));
        writeln!(out, "\nA {}", numbered(row_a, &mut done_a, width))?;
        writeln!(out, "{}", middle.trim_end())?;
        writeln!(out, "B {}", numbered(row_b, &mut done_b, width))?;
    }
    Ok(())
}

fn marks(alignment: &Alignment) -> Vec<u8> {
    let mark = |op| match op {
        Op::Match => b'|',
        Op::Mismatch => b'.',
        Op::Insertion | Op::Deletion => b' ',
    };
    alignment.runs.iter().flat_map(|run| std::iter::repeat_n(mark(run.op), run.len)).collect()
}

/// A row between the positions of its first and last base; `done` counts the bases so far.
fn numbered(row: &[u8], done: &mut usize, width: usize) -> String {
    let first = *done + 1;
    *done += row.iter().filter(|&&base| base != b'-').count();
    if *done < first {
        return format!("{:width$} {}", "", as_text(row));
    }
    format!("{:>width$} {} {}", commas(first), as_text(row), commas(*done))
}
