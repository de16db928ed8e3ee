//! Beside the waterfall: the called alleles, the histogram that they come from, and the ranges.

use crate::repeats::alleles::Allele;
use crate::seq::Alphabet;
use crate::text::{commas, counted};
use crate::tui::canvas::{Canvas, wrap};
use crate::tui::{chart, theme};
use crate::worker::jobs::Pileup;

/// `36` and `41 reads, 90% in 35-38`.
pub(in crate::tui) fn allele_text(allele: &Allele) -> (String, String) {
    let spread = if allele.low < allele.high {
        format!(", 90% in {}-{}", commas(allele.low), commas(allele.high))
    } else {
        String::new()
    };
    let bound = if allele.spanning { "" } else { "≥" };
    (format!("{bound}{}", commas(allele.copies)), counted(allele.reads, "read") + &spread)
}

/// The ranges with their source, or nothing if the locus has none.
pub(in crate::tui) fn caveat(pileup: &Pileup) -> String {
    let locus = pileup.target.catalogued().filter(|locus| !locus.ranges().is_empty());
    locus.map_or(String::new(), |locus| {
        format!(
            "In humans: {} ({}). For research, not for diagnosis.",
            locus.ranges(),
            locus.source
        )
    })
}

pub(super) fn draw(pileup: &Pileup, canvas: &mut Canvas) {
    let mut canvas = canvas.pane("Alleles", &chart::motif(&pileup.motif), false);
    let mut canvas = canvas.from(1, 0);
    let mut y = 0;
    for allele in &pileup.alleles {
        let (copies, support) = allele_text(allele);
        let end = canvas.text(0, y, &format!("{copies} "), theme::ACCENT);
        match allele.class {
            Some(class) => canvas.text(end, y, class.name(), theme::class(Some(class))),
            None => canvas.text(end, y, "units", theme::PLAIN),
        };
        canvas.text(1, y + 1, &support, theme::PLAIN);
        y += 2;
    }
    let mut counts = vec![format!("{} spanning", commas(pileup.spanning))];
    counts.extend(
        (pileup.reads.len() > pileup.spanning)
            .then(|| format!("{} partial", commas(pileup.reads.len() - pileup.spanning))),
    );
    counts.extend(
        (pileup.absent > 0).then(|| format!("{} without the tract", commas(pileup.absent))),
    );
    let is_inferred = pileup.alphabet == Alphabet::Protein && pileup.target.catalogued().is_some();
    let inferred = if is_inferred { "Counts are the CAG that the polyQ implies." } else { "" };
    let notes = [&counts.join(", "), inferred, &caveat(pileup)]
        .map(|note| wrap(note, canvas.width()))
        .concat();
    let room = canvas.height().saturating_sub(y + notes.len()).min(16);
    if room >= 4 && pileup.spanning > 0 {
        let margin = usize::from(room >= 10);
        histogram(pileup, &mut canvas.part(0, y + margin, usize::MAX, room - 2 * margin));
        y += room;
    }
    for (row, note) in notes.iter().enumerate() {
        canvas.text(0, y + row, note, theme::MUTED);
    }
}

fn histogram(pileup: &Pileup, canvas: &mut Canvas) {
    let counts = &pileup.histogram;
    let (Some((&least, _)), Some((&most, _))) = (counts.first_key_value(), counts.last_key_value())
    else {
        return;
    };
    let (columns, height) = (canvas.width().saturating_sub(1).max(1), canvas.height() - 3);
    let bin = (most - least + 1).div_ceil(columns);
    let first = least.saturating_sub((columns * bin - (most - least + 1)) / 2);
    let reads: Vec<usize> = (0..columns)
        .map(|x| counts.range(first + x * bin..first + (x + 1) * bin).map(|count| count.1).sum())
        .collect();
    let tallest = reads.iter().copied().max().unwrap_or(0);
    let per_bar = if bin > 1 { format!(", bins of {bin}") } else { String::new() };
    canvas.text(0, 0, &format!("peak {}{per_bar}", counted(tallest, "read")), theme::MUTED);
    for (x, &count) in reads.iter().enumerate() {
        canvas.part(x, 1, 1, height).column(chart::share(count, tallest), theme::repeat(0));
    }
    canvas.fill(0..columns, height + 1, '─', theme::MUTED);
    let called =
        pileup.alleles.iter().filter(|allele| allele.spanning).map(|allele| (allele.copies, true));
    for (copies, is_called) in called.chain([(least, false), (most, false)]) {
        let (x, label) = (copies.saturating_sub(first) / bin, commas(copies));
        let start =
            x.saturating_sub((label.len() - 1) / 2).min(columns.saturating_sub(label.len()));
        let style = if is_called { theme::ACCENT } else { theme::MUTED };
        if is_called {
            canvas.put(x, height + 1, '▲', style);
        }
        if canvas.is_blank(start.saturating_sub(1)..start + label.len() + 1, height + 2) {
            canvas.text(start, height + 2, &label, style);
        }
    }
}
