//! Neighbour joining.

use super::{Node, Tree};
use crate::compare::distance::Matrix;
use crate::text::counted;
use crate::{Error, Progress, Result};

/// The neighbour-joining tree (Saitou and Nei, 1987) of three rows or more.
///
/// It takes O(n³) time and O(n²) memory. The tree is unrooted, and its root is the last fork, with
/// three children. Of equally good pairs it joins the one whose later row comes first, then whose
/// earlier row does; a joined pair takes the place of its earlier row. A negative branch length
/// becomes 0.
///
/// ```
/// use repscope::compare::tree::neighbour_joining;
/// use repscope::io::{matrix, newick};
///
/// let distances = matrix::parse(b"3\na 0 3 4\nb 3 0 5\nc 4 5 0\n", "example")?;
/// let tree = neighbour_joining(&distances, &repscope::Progress::default())?;
/// assert_eq!(newick::to_string(&tree), "(a:1,b:2,c:3);");
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn neighbour_joining(matrix: &Matrix, progress: &Progress) -> Result<Tree> {
    check_leaf_count(matrix.len())?;
    let mut forest = Forest::new(matrix);
    if !forest.sums.iter().sum::<f64>().is_finite() {
        return Err(Error::Invalid("the distances are too large to add up; scale them".into()));
    }
    progress.begin("joining", (4..=matrix.len() as u64).map(|count| count * count).sum());
    while forest.tops.len() > 3 {
        progress.advance((forest.tops.len() as u64).pow(2))?;
        let (a, b) = forest.neighbours();
        forest.join(a, b);
    }
    Ok(forest.finish())
}

pub(crate) fn check_leaf_count(count: usize) -> Result<()> {
    if count >= 3 {
        return Ok(());
    }
    let count = counted(count, "sequence");
    Err(Error::Invalid(format!("a tree needs at least three sequences, not {count}")))
}

/// The subtrees that are still apart.
struct Forest {
    nodes: Vec<Node>,
    /// The top node of each.
    tops: Vec<usize>,
    /// The distances from each to the earlier ones.
    rows: Vec<Vec<f64>>,
    /// The sum of the distances from each to all others.
    sums: Vec<f64>,
}

impl Forest {
    fn new(matrix: &Matrix) -> Self {
        let count = matrix.len();
        let leaf = |name: &String| Node { name: name.clone(), ..Node::default() };
        Self {
            nodes: matrix.names().iter().map(leaf).collect(),
            tops: (0..count).collect(),
            rows: (0..count).map(|i| (0..i).map(|j| matrix.get(i, j)).collect()).collect(),
            sums: (0..count).map(|i| (0..count).map(|j| matrix.get(i, j)).sum()).collect(),
        }
    }

    fn distance(&self, a: usize, b: usize) -> f64 {
        self.rows[a.max(b)][a.min(b)]
    }

    /// The pair `a < b` whose joining gives the shortest tree.
    fn neighbours(&self) -> (usize, usize) {
        let others = (self.tops.len() - 2) as f64;
        let (mut best, mut least) = ((0, 1), f64::INFINITY);
        for (b, (row, sum_b)) in self.rows.iter().zip(&self.sums).enumerate() {
            for (a, (distance, sum_a)) in row.iter().zip(&self.sums).enumerate() {
                let cost = others * distance - (sum_a + sum_b);
                if cost < least {
                    (best, least) = ((a, b), cost);
                }
            }
        }
        best
    }

    fn join(&mut self, a: usize, b: usize) {
        let count = self.tops.len();
        let apart = self.distance(a, b);
        let to_a = (apart + (self.sums[a] - self.sums[b]) / (count - 2) as f64) / 2.0;
        self.tops[a] = self.fork(&[(a, to_a), (b, apart - to_a)]);
        self.sums[a] = 0.0;
        for other in (0..count).filter(|&other| other != a && other != b) {
            let to_both = self.distance(a, other) + self.distance(b, other);
            let to_fork = (to_both - apart) / 2.0;
            self.rows[a.max(other)][a.min(other)] = to_fork;
            self.sums[other] += to_fork - to_both;
            self.sums[a] += to_fork;
        }
        self.tops.remove(b);
        self.sums.remove(b);
        self.rows.remove(b);
        for row in &mut self.rows[b..] {
            row.remove(b);
        }
    }

    /// Adds a parent of some subtrees, each with its branch length, and returns its index.
    fn fork(&mut self, branches: &[(usize, f64)]) -> usize {
        for &(subtree, length) in branches {
            self.nodes[self.tops[subtree]].length = Some(if length > 0.0 { length } else { 0.0 });
        }
        let children = branches.iter().map(|&(subtree, _)| self.tops[subtree]).collect();
        self.nodes.push(Node { children, ..Node::default() });
        self.nodes.len() - 1
    }

    fn finish(mut self) -> Tree {
        let branch =
            |a, b, c| (a, (self.distance(a, b) + self.distance(a, c) - self.distance(b, c)) / 2.0);
        let branches = [branch(0, 1, 2), branch(1, 0, 2), branch(2, 0, 1)];
        self.fork(&branches);
        Tree::from_nodes(self.nodes)
    }
}
