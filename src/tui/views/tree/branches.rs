//! A tree in box-drawing characters, with a row for each leaf.

use crate::compare::tree::Tree;
use crate::tui::canvas::Canvas;
use crate::tui::theme;

const UP: usize = 1;
const DOWN: usize = 2;
const LEFT: usize = 4;
const RIGHT: usize = 8;
/// The character for each set of directions.
const JOINTS: [char; 16] =
    [' ', '│', '│', '│', '─', '╯', '╮', '┤', '─', '╰', '╭', '├', '─', '┴', '┬', '┼'];

/// The column of each node at `scale` columns to a unit of length. A fork stands at least one
/// column right of its parent, or it could not be seen.
fn columns(tree: &Tree, scale: f64) -> Vec<usize> {
    let (mut depths, mut columns) = (vec![0.0; tree.nodes().len()], vec![0; tree.nodes().len()]);
    for (index, node) in tree.nodes().iter().enumerate().rev() {
        for &child in &node.children {
            depths[child] = depths[index] + tree.nodes()[child].length.unwrap_or(0.0).max(0.0);
            columns[child] = ((depths[child] * scale).round() as usize).max(columns[index] + 1);
        }
    }
    columns
}

/// The largest scale at which the tree fits, and the columns then. A tree with more levels than
/// there are columns is squeezed, and has no scale.
fn fit(tree: &Tree, width: usize) -> (Option<f64>, Vec<usize>) {
    let longest =
        tree.nodes().iter().filter_map(|node| node.length).fold(f64::MIN_POSITIVE, f64::max);
    let scales =
        std::iter::successors(Some((width as f64 / longest).min(1e12)), |scale| Some(scale * 0.93));
    let fitting = scales
        .take(80)
        .map(|scale| (Some(scale), columns(tree, scale)))
        .find(|fit| fit.1.iter().all(|&x| x < width));
    fitting.unwrap_or_else(|| {
        let levels = columns(tree, 0.0);
        let deepest = levels.iter().copied().max().unwrap_or(0).max(1);
        (None, levels.iter().map(|level| level * width.saturating_sub(1) / deepest).collect())
    })
}

/// Draws the rows from `top` on, with the branches above the nodes in `marked` flagged. Gives the
/// branch length that a column stands for.
pub(super) fn draw(tree: &Tree, marked: &[usize], top: usize, canvas: &mut Canvas) -> Option<f64> {
    let (nodes, (width, height)) = (tree.nodes(), (canvas.width(), canvas.height()));
    let (scale, columns) = fit(tree, width);
    let mut rows = vec![0; nodes.len()];
    for (row, leaf) in tree.descend(tree.root()).filter(|&node| nodes[node].is_leaf()).enumerate() {
        rows[leaf] = row;
    }
    let mut joints = vec![0; width * height];
    let mut join = |x: usize, row: usize, direction| {
        if let Some(y) = row.checked_sub(top).filter(|&y| y < height && x < width) {
            joints[y * width + x] |= direction;
        }
    };
    for (index, node) in nodes.iter().enumerate() {
        let (Some(&first), Some(&last)) = (node.children.first(), node.children.last()) else {
            continue;
        };
        rows[index] = rows[first].midpoint(rows[last]);
        for row in rows[first]..rows[last] {
            join(columns[index], row, DOWN);
            join(columns[index], row + 1, UP);
        }
        for (x, row) in node
            .children
            .iter()
            .flat_map(|&child| (columns[index]..columns[child]).map(move |x| (x, child)))
        {
            join(x, rows[row], RIGHT);
            join(x + 1, rows[row], LEFT);
        }
    }
    for (index, _) in nodes.iter().enumerate().filter(|(_, node)| node.is_leaf()) {
        canvas.fill(columns[index]..width, rows[index].wrapping_sub(top), '·', theme::MUTED);
    }
    for (cell, &joint) in joints.iter().enumerate().filter(|(_, joint)| **joint > 0) {
        canvas.put(cell % width, cell / width, JOINTS[joint], theme::PLAIN);
    }
    for &node in marked {
        canvas.put(columns[node], rows[node].wrapping_sub(top), '●', theme::BAD);
    }
    scale.map(f64::recip)
}
