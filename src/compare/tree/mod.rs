//! Trees: building one from distances, and comparing two.

use crate::ordering::Order;

mod joining;
mod splits;

pub(crate) use joining::check_leaf_count;
pub use joining::neighbour_joining;
pub use splits::{Difference, robinson_foulds};

/// A leaf or a fork of a [`Tree`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// The name of a leaf. A fork has a label, such as its support, or nothing.
    pub name: String,
    /// The length of the branch to its parent, if that is known.
    pub length: Option<f64>,
    /// The indices of its children in [`Tree::nodes`].
    pub children: Vec<usize>,
}

impl Node {
    /// Whether it has no children.
    pub fn is_leaf(&self) -> bool {
        self.children.is_empty()
    }
}

/// A tree whose leaves have distinct names.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    nodes: Vec<Node>,
}

impl Tree {
    /// `nodes` must not be empty, and must keep the order that [`Tree::nodes`] promises.
    pub(crate) fn from_nodes(nodes: Vec<Node>) -> Self {
        Self { nodes }
    }

    /// Every node. Children come before their parent, so a loop can stand in for recursion.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The index of the root, which is the last node.
    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The indices of `node` and all below it: a parent before its children, and those in order.
    pub(crate) fn descend(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        let mut waiting = vec![node];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            waiting.extend(self.nodes[next].children.iter().rev());
            Some(next)
        })
    }

    /// The names of the leaves at or below `node`, in order.
    pub fn leaves(&self, node: usize) -> impl Iterator<Item = &str> {
        let below = self.descend(node).map(|index| &self.nodes[index]);
        below.filter(|node| node.is_leaf()).map(|leaf| leaf.name.as_str())
    }

    /// The sorted names on the smaller side of the branch above `node`; on a tie, those below it.
    pub fn split(&self, node: usize) -> Vec<&str> {
        let mut below: Vec<_> = self.leaves(node).collect();
        below.order();
        let is_above = |name: &&str| below.binary_search(name).is_err();
        let mut above: Vec<_> = self.leaves(self.root()).filter(is_above).collect();
        above.order();
        if above.len() < below.len() { above } else { below }
    }
}
