//! A tree to scale, and beside each leaf its row of the distance matrix.

use std::collections::HashMap;
use std::fmt::Write;

use super::{Axis, Entry, INK, LINE, MARGIN, MIDDLE, MUTED, Svg, legend, text_width};
use crate::compare::distance::{Matrix, Params, all_pairs};
use crate::compare::tree::Tree;
use crate::text::{counted, shortened, significant};

const TREE_WIDTH: f64 = 420.0;
const ROW: f64 = 18.0;
const LONGEST_NAME: usize = 60;
/// A larger matrix would be too wide for a page, and is left out.
const MOST_HEAT_COLUMNS: usize = 60;
/// From near to far.
const SHADES: [&str; 6] = ["#0b3d78", "#2166ac", "#4d94c7", "#8fbfdf", "#c5dcee", "#eaf2f9"];
const DISPUTED: &str = "#d1361f";

/// `measure` is how the distances were computed, if that is known. The branches above the nodes in
/// `disputed` are those that a reference tree lacks.
pub(crate) fn figure(
    tree: &Tree,
    matrix: &Matrix,
    measure: Option<&Params>,
    disputed: &[usize],
) -> String {
    let leaves: Vec<_> = tree.leaves(tree.root()).collect();
    let heading = format!("Neighbour-joining tree of {}", counted(leaves.len(), "record"));
    let mut svg = Svg::figure(&heading, "The tree is unrooted: its left end is no ancestor.");
    let top = Svg::TOP + LINE;
    let bottom = top + leaves.len() as f64 * ROW;
    let axis = draw_branches(&mut svg, tree, top, disputed);
    let mut y = axis.draw_below(&mut svg, bottom + 6.0, &distance_name(measure));

    let names: Vec<_> = leaves.iter().map(|name| shortened(name, LONGEST_NAME)).collect();
    let left = axis.places[1] + 8.0;
    for (row, name) in names.iter().enumerate() {
        svg.text([left, top + row as f64 * ROW + 13.0], name, INK, "");
    }
    let right = left + names.iter().map(|name| text_width(name)).fold(0.0, f64::max);
    svg.include([right, y]);
    if leaves.len() <= MOST_HEAT_COLUMNS {
        let entries = draw_heat_map(&mut svg, matrix, &leaves, [right + 24.0, top]);
        svg.text([MARGIN, y + 10.5], "Distance of a pair:", INK, "");
        y = legend(&mut svg, [MARGIN + 116.0, y], right - MARGIN - 116.0, &entries);
    }
    if !disputed.is_empty() {
        let entry = (DISPUTED, "a split that the reference tree lacks".to_owned());
        legend(&mut svg, [MARGIN, y], 0.0, &[entry]);
    }
    svg.finish()
}

fn distance_name(measure: Option<&Params>) -> String {
    let Some(Params { method, k, circular }) = measure else { return "branch length".to_owned() };
    let k = if method.takes_k() { format!(", k = {k}") } else { String::new() };
    format!("branch length ({method}{k}{})", if *circular { ", circular" } else { "" })
}

fn draw_branches(svg: &mut Svg, tree: &Tree, top: f64, disputed: &[usize]) -> Axis {
    let nodes = tree.nodes();
    let (mut depths, mut ys) = (vec![0.0; nodes.len()], vec![0.0; nodes.len()]);
    for (index, node) in nodes.iter().enumerate().rev() {
        for &child in &node.children {
            depths[child] = depths[index] + nodes[child].length.unwrap_or(0.0).max(0.0);
        }
    }
    let deepest = depths.iter().copied().fold(0.0, f64::max);
    let left = MARGIN + 12.0;
    let axis = Axis { values: [0.0, deepest], places: [left, left + TREE_WIDTH], is_whole: false };
    let [mut plain, mut marked, mut guides] = [const { String::new() }; 3];
    for (row, leaf) in tree.descend(tree.root()).filter(|&node| nodes[node].is_leaf()).enumerate() {
        ys[leaf] = top + (row as f64 + 0.5) * ROW;
        let _ = write!(guides, "M{:.1} {:.1}H{}", axis.at(depths[leaf]), ys[leaf], axis.places[1]);
    }
    for (index, node) in nodes.iter().enumerate() {
        let (Some(&first), Some(&last)) = (node.children.first(), node.children.last()) else {
            continue;
        };
        let x = axis.at(depths[index]);
        ys[index] = ys[first].midpoint(ys[last]);
        let _ = write!(plain, "M{x:.1} {:.1}V{:.1}", ys[first] - 0.7, ys[last] + 0.7);
        for &child in &node.children {
            let (y, end) = (ys[child], axis.at(depths[child]));
            let _ = write!(plain, "M{x:.1} {y:.1}H{end:.1}");
            if disputed.contains(&child) {
                // Even a branch of no length must show its mark.
                let _ = write!(marked, "M{:.1} {y:.1}H{:.1}", x - 2.0, end + 2.0);
            }
        }
    }
    svg.stroke(&guides, "#e2e2e2", 1.0);
    svg.stroke(&plain, INK, 1.4);
    if !marked.is_empty() {
        svg.stroke(&marked, DISPUTED, 5.0);
    }
    axis
}

/// Gives the legend of its shades.
fn draw_heat_map(
    svg: &mut Svg,
    matrix: &Matrix,
    leaves: &[&str],
    [left, top]: [f64; 2],
) -> Vec<Entry<'static>> {
    let rows: HashMap<_, _> = matrix.names().iter().map(String::as_str).zip(0..).collect();
    let order: Vec<usize> = leaves.iter().filter_map(|leaf| rows.get(leaf).copied()).collect();
    let distances = || all_pairs(matrix.len()).map(|(i, j)| matrix.get(i, j));
    let least = distances().fold(f64::INFINITY, f64::min);
    let step = (distances().fold(least, f64::max) - least) / SHADES.len() as f64;
    for (row, &own) in order.iter().enumerate() {
        let (number, offset) = ((row + 1).to_string(), row as f64 * ROW);
        let small = format!(r#"{MIDDLE} font-size="10""#);
        svg.text([left - 10.0, top + offset + 13.0], &number, MUTED, &small);
        svg.text([left + offset + ROW / 2.0, top - 5.0], &number, MUTED, &small);
        for (column, &other) in order.iter().enumerate().filter(|&(column, _)| column != row) {
            let shade = (((matrix.get(own, other) - least) / step) as usize).min(SHADES.len() - 1);
            let cell = [left + column as f64 * ROW, top + offset, ROW - 1.0, ROW - 1.0];
            svg.rect(cell, SHADES[shade]);
        }
    }
    svg.include([left + order.len() as f64 * ROW, top]);
    let bound = |shade: usize| significant(least + shade as f64 * step);
    let used = if step > 0.0 { SHADES.len() } else { 1 };
    (0..used).map(|n| (SHADES[n], format!("{}–{}", bound(n), bound(n + 1)))).collect()
}
