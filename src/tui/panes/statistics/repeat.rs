//! The tandem repeat under the cursor, and its gene.

use ratatui::text::Line;

use super::{Lines, at_most, line, wrapped};
use crate::genotype::Gene;
use crate::loci::{Class, Counting, Locus};
use crate::repeats::structure::{canonical, is_rotation, spell};
use crate::repeats::tandem::Repeat;
use crate::seq::{Alphabet, Sequence, Strand, reverse_complement};
use crate::text::commas;
use crate::tui::canvas::styled;
use crate::tui::views::browse::{Scene, copies};
use crate::tui::views::loci::lead;
use crate::tui::{chart, theme};
use crate::waterfall::is_human;

/// More blocks than this would not fit the pane anyway.
const SPELLED_BLOCKS: usize = 64;

fn nothing_here() -> Lines {
    vec![line("No repeat here; w goes to the next", theme::MUTED)]
}

/// `CAG × 22 pure · polyQ 23 · AR`
fn headline(scene: Scene, repeat: &Repeat) -> Line<'static> {
    let gene = scene.session.locus();
    let is_turned = gene.is_some_and(|gene| gene.strand == Strand::Reverse);
    let motif = if is_turned { reverse_complement(&repeat.motif) } else { repeat.motif.clone() };
    // The rotation that the locus is known by, if it has as many exact copies in a row.
    let known = gene.and_then(|gene| gene.locus.as_ref()).into_iter().flat_map(Locus::tract_motifs);
    let stored = &scene.sequence().letters[repeat.span.range()];
    let is_as_pure = |known: &&[u8]| {
        let unit = if is_turned { reverse_complement(known) } else { known.to_vec() };
        is_rotation(known, &motif)
            && memchr::memmem::find(stored, &unit.repeat(repeat.longest_pure)).is_some()
    };
    let motif = { known }.find(is_as_pure).map_or(motif.clone(), <[u8]>::to_vec);
    let (motif, pure) = (chart::motif(&motif), commas(repeat.longest_pure));
    // In a minisatellite hardly two units are alike, and the pure run says little.
    let (count, rest) = match repeat.period() > 6 && repeat.copies as usize > repeat.longest_pure {
        true => (copies(repeat), format!(" · {pure} pure")),
        false => (pure, " pure".to_owned()),
    };
    let mut headline = Line::from(vec![
        styled(format!("{motif} × {count}"), theme::ACCENT),
        styled(rest, theme::PLAIN),
    ]);
    let polyq = gene.map(|gene| gene.polyq).or(scene.browse.polyq);
    if let Some(polyq) = polyq.filter(|&polyq| polyq > 0) {
        headline.extend([styled(" · polyQ ", theme::PLAIN), styled(commas(polyq), theme::GOOD)]);
    }
    if let Some(gene) = gene {
        let strand = if is_turned { " ◀" } else { "" };
        headline.extend([
            styled(" · ", theme::PLAIN),
            styled(format!("{}{strand}", gene.gene), theme::STRONG),
        ]);
    }
    headline
}

fn structure(scene: Scene, repeat: &Repeat, width: usize, rows: usize) -> Lines {
    if repeat.period() > width {
        return Vec::new();
    }
    let blocks = &repeat.blocks[..repeat.blocks.len().min(SPELLED_BLOCKS)];
    let rest = if blocks.len() < repeat.blocks.len() { " …" } else { "" };
    at_most(rows, wrapped(&(spell(&scene.sequence().letters, blocks) + rest), width, theme::PLAIN))
}

/// The allele's class, and where the ranges come from.
fn verdict(scene: Scene, repeat: &Repeat, width: usize, in_full: bool) -> Lines {
    let Some(gene) = scene.session.locus() else { return Vec::new() };
    let Some(locus) = gene.locus.as_ref().filter(|locus| !locus.ranges().is_empty()) else {
        return Vec::new();
    };
    let Sequence { name, description, letters, alphabet, .. } = &**scene.sequence();
    if *alphabet == Alphabet::Protein
        && !is_human([name, description], Gene::of(locus), letters, gene.tract)
    {
        return Vec::new();
    }
    let class = gene.class;
    let (motif, count) = lead(Some(locus), gene.copies, class, &gene.makeup);
    let is_inserted = locus.rules.counting == Counting::Inserted;
    let is_of_a_motif = is_inserted || motif != locus.motif;
    let name = match class {
        Some(Class::Uncertain) | None => Class::Uncertain.to_string(),
        Some(class) if is_of_a_motif => class.to_string(),
        Some(class) => format!("{class} range"),
    };
    let count = commas(count);
    let with_disease = format!(" at {count} · {}", locus.disease);
    // The locus may count otherwise than the headline, and then the screen says how.
    let basis = match gene.polyq.checked_sub(gene.copies).filter(|_| gene.polyq > 0) {
        _ if is_of_a_motif => format!(" · {} × {count}", chart::motif(motif)),
        _ if gene.copies == repeat.longest_pure => {
            let fits = name.len() + with_disease.chars().count() <= width;
            if fits { with_disease } else { format!(" at {count}") }
        }
        Some(0) => format!(" at {count} (the polyQ)"),
        Some(closing) => format!(" at {count} (polyQ − {closing})"),
        None => format!(" at {count} (all units)"),
    };
    let mut lines =
        vec![Line::from(vec![styled(name, theme::class(class)), styled(basis, theme::PLAIN)])];
    if in_full {
        let counted = match is_inserted {
            true => format!(", of {}", chart::motif(&locus.motif)),
            false => String::new(),
        };
        lines.extend(wrapped(
            &format!("In humans{counted}: {}", locus.all_ranges()),
            width,
            theme::PLAIN,
        ));
        lines.extend(wrapped(
            &format!("{}. For research, not for diagnosis.", locus.source),
            width,
            theme::MUTED,
        ));
    } else {
        // A source names its carrier first and the authority last.
        let authority =
            locus.source.rsplit(", ").next().unwrap_or_default().trim_start_matches("after ");
        let (name, caveat) = (authority.split(' ').next().unwrap_or_default(), "not for diagnosis");
        let mut forms = [authority, name].into_iter().map(|source| format!("{source}; {caveat}"));
        let fitting = forms.find(|form| form.len() <= width);
        let cut = || {
            format!("{}; {caveat}", chart::shortened(name, width.saturating_sub(caveat.len() + 2)))
        };
        lines.push(line(fitting.unwrap_or_else(cut), theme::MUTED));
    }
    lines
}

fn measures(repeat: &Repeat) -> String {
    format!("{} copies · purity {:.0}%", copies(repeat), (repeat.purity * 100.0).floor())
}

pub(super) fn in_short(scene: Scene, width: usize) -> Lines {
    let Some((_, repeat)) = scene.session.repeat() else { return nothing_here() };
    let mut lines = vec![headline(scene, repeat)];
    lines.extend(structure(scene, repeat, width, 1));
    // A class is never shown without its source, so it needs the rows that the dial takes.
    let has_room = scene.shown().step == 0 && scene.session.visible_jobs().next().is_none();
    match has_room.then(|| verdict(scene, repeat, width, false)) {
        Some(verdict)
            if !verdict.is_empty() && scene.browse.areas.size(super::Pane::Statistics).1 >= 5 =>
        {
            lines.extend(verdict)
        }
        _ => lines.push(line(measures(repeat), theme::PLAIN)),
    }
    lines
}

pub(super) fn in_full(scene: Scene, width: usize) -> Lines {
    let Some((_, repeat)) = scene.session.repeat() else { return nothing_here() };
    let sequence = scene.sequence();
    let mut lines = vec![headline(scene, repeat)];
    lines.extend(structure(scene, repeat, width, 3));
    let place = chart::stretch(repeat.span.shifted(sequence.offset));
    let mut facts = format!(
        "{place} · {} {} · period {}",
        commas(repeat.span.len()),
        sequence.alphabet.unit(),
        repeat.period()
    );
    facts += &format!(" · {}", measures(repeat));
    if sequence.alphabet == Alphabet::Dna && repeat.period() <= 12 {
        facts +=
            &format!(" · canonical {}", chart::motif(&canonical(&repeat.motif, Alphabet::Dna)));
    }
    lines.extend(super::packed(&facts, width));
    lines.extend(verdict(scene, repeat, width, true));
    lines
}
