//! The Robinson-Foulds distance.

use std::collections::{HashMap, HashSet};

use super::Tree;
use crate::ordering::Order;
use crate::text::commas;
use crate::{Error, Result};

/// An error lists this many of the leaves that only one tree has, and counts the rest.
const LISTED_LEAVES: usize = 20;

/// The splits that only one of two trees has. Each is given as the index of the node below its
/// branch, which [`Tree::split`] turns into names.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// Nodes of the first tree, in rising order.
    pub only_in_a: Vec<usize>,
    /// Nodes of the second tree, in rising order.
    pub only_in_b: Vec<usize>,
}

impl Difference {
    /// The Robinson-Foulds distance: how many splits only one tree has.
    pub fn distance(&self) -> usize {
        self.only_in_a.len() + self.only_in_b.len()
    }
}

/// Compares two trees with the same leaves as unrooted trees (Robinson and Foulds, 1981).
///
/// Leaves are numbered in the order of `a`, which makes each of its splits a range of numbers, so
/// time and memory are linear. A name that only one tree has may have `_` for the other's blanks.
///
/// ```
/// use repscope::{compare::tree::robinson_foulds, io::newick::parse};
///
/// let (a, b) = (parse(b"((a,b),(c,d));", "a")?, parse(b"((a,c),b,d);", "b")?);
/// let difference = robinson_foulds(&a, &b)?;
/// assert_eq!(difference.distance(), 2);
/// assert_eq!(b.split(difference.only_in_b[0]), ["a", "c"]);
/// # Ok::<(), repscope::Error>(())
/// ```
pub fn robinson_foulds(a: &Tree, b: &Tree) -> Result<Difference> {
    let in_a: HashMap<_, _> = a.leaves(a.root()).zip(0..).collect();
    let in_b = number_alike(a, b, &in_a)?;
    let (of_a, of_b) = (splits(a, &in_a), splits(b, &in_b));
    let only_in = |ours: &HashMap<Side, usize>, theirs: &HashMap<Side, usize>| {
        let unshared = ours.iter().filter(|(side, _)| !theirs.contains_key(side));
        let mut nodes: Vec<_> = unshared.map(|(_, &node)| node).collect();
        nodes.order();
        nodes
    };
    Ok(Difference { only_in_a: only_in(&of_a, &of_b), only_in_b: only_in(&of_b, &of_a) })
}

/// Gives each leaf of `b` the number of its like in `a`.
fn number_alike<'b>(
    a: &Tree,
    b: &'b Tree,
    in_a: &HashMap<&str, usize>,
) -> Result<HashMap<&'b str, usize>> {
    let of_b: HashSet<_> = b.leaves(b.root()).collect();
    // Newick writes a blank as `_` in a name without quotes.
    let unpaired = a.leaves(a.root()).zip(0..).filter(|(name, _)| !of_b.contains(name));
    let mut unpaired: HashMap<_, _> =
        unpaired.map(|(name, number)| (name.replace('_', " "), number)).collect();
    let mut number =
        |name: &str| in_a.get(name).copied().or_else(|| unpaired.remove(&name.replace('_', " ")));
    let in_b: HashMap<_, _> =
        b.leaves(b.root()).filter_map(|name| Some((name, number(name)?))).collect();
    let paired: HashSet<_> = in_b.values().collect();
    let only_in_a = a.leaves(a.root()).filter(|name| !paired.contains(&in_a[name])).collect();
    let only_in_b = b.leaves(b.root()).filter(|name| !in_b.contains_key(name)).collect();
    check_no_strays(only_in_a, only_in_b).map(|()| in_b)
}

fn check_no_strays(only_in_a: Vec<&str>, only_in_b: Vec<&str>) -> Result<()> {
    let extra = |names: Vec<&str>, which: &str| {
        let (listed, rest) = names.split_at(names.len().min(LISTED_LEAVES));
        let more = match rest.len() {
            0 => String::new(),
            count => format!(" and {} more", commas(count)),
        };
        (!names.is_empty()).then(|| format!("only the {which} has {}{more}", listed.join(", ")))
    };
    let lists: Vec<_> =
        extra(only_in_a, "first").into_iter().chain(extra(only_in_b, "second")).collect();
    if lists.is_empty() {
        return Ok(());
    }
    Err(Error::Invalid(format!("the trees must have the same leaves, but {}", lists.join("; "))))
}

/// A set of leaves, by its extreme numbers and its size. That is enough to tell the sides of one
/// tree apart, and to tell whether a side equals a range.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Side {
    lowest: usize,
    highest: usize,
    size: usize,
}

impl Side {
    const EMPTY: Self = Self { lowest: usize::MAX, highest: 0, size: 0 };

    fn leaf(number: usize) -> Self {
        Self { lowest: number, highest: number, size: 1 }
    }

    fn with(self, other: Self) -> Self {
        Self {
            lowest: self.lowest.min(other.lowest),
            highest: self.highest.max(other.highest),
            size: self.size + other.size,
        }
    }
}

/// Each split with two leaves or more on both sides, as its side without leaf 0, and its node.
fn splits(tree: &Tree, numbers: &HashMap<&str, usize>) -> HashMap<Side, usize> {
    let mut sides: Vec<Side> = Vec::with_capacity(tree.nodes().len());
    for node in tree.nodes() {
        let own =
            if node.is_leaf() { Side::leaf(numbers[node.name.as_str()]) } else { Side::EMPTY };
        sides.push(node.children.iter().fold(own, |side, &child| side.with(sides[child])));
    }
    // On the way down to leaf 0, the wanted side is everything left behind.
    let (mut next, mut behind) = (Some(tree.root()), Side::EMPTY);
    while let Some(node) = next.take() {
        sides[node] = behind;
        for &child in &tree.nodes()[node].children {
            match sides[child].lowest {
                0 => next = Some(child),
                _ => behind = behind.with(sides[child]),
            }
        }
    }
    let is_informative = |side: &Side| side.size >= 2 && side.size + 2 <= numbers.len();
    sides.into_iter().zip(0..).filter(|(side, _)| is_informative(side)).collect()
}
