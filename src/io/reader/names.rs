//! Keeping names apart: the second `x` becomes `x#2`.

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hasher};

/// Only so many names are remembered, so that a stream of reads needs bounded memory.
const REMEMBERED: usize = 1_500_000;

/// The names seen so far, as 64-bit hashes.
#[derive(Debug, Default)]
pub(in crate::io) struct Names {
    seen: HashSet<u64>,
    /// The last number given to each name that came again.
    numbers: HashMap<u64, usize>,
    renamed: usize,
}

impl Names {
    /// Takes `name`, or gives another in its place if it is taken.
    pub(super) fn claim(&mut self, name: &str) -> Option<String> {
        let key = hash(name);
        if self.take(key) {
            return None;
        }
        self.renamed += 1;
        let mut number = self.numbers.get(&key).copied().unwrap_or(1);
        loop {
            number += 1;
            let other = format!("{name}#{number}");
            if self.take(hash(&other)) {
                self.numbers.insert(key, number);
                return Some(other);
            }
        }
    }

    pub(super) fn reserve(&mut self, name: &str) {
        self.take(hash(name));
    }

    /// How many records have been given another name.
    pub(super) fn renamed(&self) -> usize {
        self.renamed
    }

    fn take(&mut self, key: u64) -> bool {
        if self.seen.len() < REMEMBERED { self.seen.insert(key) } else { !self.seen.contains(&key) }
    }
}

fn hash(name: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(name.as_bytes());
    hasher.finish()
}
