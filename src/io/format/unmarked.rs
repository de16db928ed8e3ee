//! The format of a text that starts with no signature, from the shape of its first lines.

use super::Format;
use super::signatures::MULTIPLE;
use crate::io::annotation::{bed, repeat_masker};
use crate::io::cells::is_row;
use crate::io::matrix;
use crate::io::reader::table::Shape;
use crate::io::stream::{blank_length, decode};

/// Text that was copied from a terminal may hold this control character.
const ESCAPE: u8 = 0x1b;

const LINES_JUDGED: usize = 50;

/// `head` is the start of the text, or with `is_whole` all of it.
pub(super) fn format_of(head: &[u8], is_whole: bool) -> Format {
    if head.iter().any(|&byte| byte < b' ' && byte != ESCAPE && blank_length(&[byte]) == 0) {
        return Format::Foreign("binary data");
    }
    // A line that the head cuts is judged only if it is the first.
    let end = memchr::memrchr(b'\n', head).filter(|_| !is_whole);
    let text = decode(&head[..end.unwrap_or(head.len())]);
    let lines = text.lines().filter(|line| is_row(line)).take_while(|line| !line.starts_with('>'));
    let lines = Vec::from_iter(lines.take(LINES_JUDGED));
    let first = lines.first().copied().unwrap_or_default();
    let (cells, words) =
        (Vec::from_iter(first.split('\t')), Vec::from_iter(first.split_whitespace()));
    // The line of a long read may run past the head.
    let sam_columns = if is_whole || end.is_some() { 11 } else { 6 };
    if cells.len() >= sam_columns
        && is_count(cells[1])
        && counts_at(&cells, 3)
        && is_cigar(cells[5])
    {
        Format::Sam
    } else if repeat_masker::is_heading(&words) || repeat_masker::is_row(&words) {
        Format::RepeatMasker
    } else if matrix::starts_matrix(&lines) {
        Format::Matrix
    } else if is_site(&cells) {
        Format::Vcf
    } else if cells.len() >= 8 && counts_at(&cells, 3) && !counts_at(&cells, 1) {
        Format::Gff
    } else if bed::is_header(&words)
        || counts_at(&cells, 1)
        || (counts_at(&words, 1) && !words.iter().all(|word| is_count(word)))
    {
        Format::Bed
    } else if first.starts_with(['(', '[']) && text.contains('(') && text.contains(',') {
        Format::Newick
    } else if words.len() == 2 && counts_at(&words, 0) && words[0] != "1" {
        MULTIPLE
    } else if text.contains("\nLOCUS  ") {
        // The files of a GenBank release open with a title page.
        Format::Flat
    } else {
        match Shape::of(&lines) {
            Shape::Sequences(layout) => Format::Table(layout),
            Shape::OtherTable => {
                Format::Foreign("a table that does not have one column of sequences")
            }
            Shape::NoTable if is_prose(&decode(head)) => Format::Foreign("text of some other kind"),
            Shape::NoTable => Format::Bare,
        }
    }
}

fn is_count(text: &str) -> bool {
    text.trim().parse::<u64>().is_ok()
}

/// Whether the cell `at` and the next are whole numbers.
fn counts_at(row: &[&str], at: usize) -> bool {
    row.get(at..at + 2).is_some_and(|cells| cells.iter().all(|cell| is_count(cell)))
}

fn is_cigar(text: &str) -> bool {
    let is_part = |c: char| c.is_ascii_digit() || "MIDNSHP=X".contains(c);
    text == "*" || (text.chars().all(is_part) && text.contains(['M', 'S', '=', 'X']))
}

/// A line of VCF, as `bcftools view -H` prints it.
fn is_site(cells: &[&str]) -> bool {
    let [_, position, id, reference, _, quality, _, _, ..] = cells else { return false };
    let is_bases = !reference.is_empty() && reference.chars().all(|c| "ACGTNacgtn".contains(c));
    is_count(position)
        && !is_count(id)
        && is_bases
        && (*quality == "." || quality.parse::<f64>().is_ok())
}

/// Words are made of the same letters as proteins, but for B, J, O and U, which proteins all but
/// lack. Only the lines before any header count.
fn is_prose(text: &str) -> bool {
    let before_header = text.split(['>', ';', '#']).next().unwrap_or_default();
    let count = |among: &[u8]| {
        before_header.bytes().filter(|byte| among.contains(&byte.to_ascii_uppercase())).count()
    };
    let letters = before_header.bytes().filter(u8::is_ascii_alphabetic).count();
    letters == 0 || (count(b"EFIJLOPQZ") * 10 > letters && count(b"BJOU") * 25 > letters)
}
