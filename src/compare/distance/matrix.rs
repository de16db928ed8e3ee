//! A symmetric table of distances between named things.

use std::collections::HashSet;

use crate::{Error, Result};

/// Distances between things with distinct names. It is symmetric, with zeros on the diagonal.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    names: Vec<String>,
    /// The cells below the diagonal, row by row.
    lower: Vec<f64>,
}

impl Matrix {
    /// A matrix of zeros. It is an error if a name is empty or occurs twice.
    pub fn new(names: Vec<String>) -> Result<Self> {
        check_names(names.iter().map(String::as_str))?;
        let cells = names.len() * names.len().saturating_sub(1) / 2;
        let mut lower = Vec::new();
        lower.try_reserve_exact(cells).map_err(|_| {
            Error::TooLarge(format!("a matrix of {} rows does not fit in memory", names.len()))
        })?;
        lower.resize(cells, 0.0);
        Ok(Self { names, lower })
    }

    /// The names of the rows, which are also those of the columns.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Whether it has no rows.
    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// The distance between rows `i` and `j`, which must exist.
    pub fn get(&self, i: usize, j: usize) -> f64 {
        if i == j { 0.0 } else { self.lower[cell(i, j)] }
    }

    /// Sets the distance between rows `i` and `j`, which must exist. The diagonal stays 0.
    pub fn set(&mut self, i: usize, j: usize, distance: f64) {
        if i != j {
            self.lower[cell(i, j)] = distance;
        }
    }
}

fn cell(i: usize, j: usize) -> usize {
    let (row, column) = (i.max(j), i.min(j));
    row * (row - 1) / 2 + column
}

/// Every pair `(i, j)` with `i < j < count`, in order.
pub fn all_pairs(count: usize) -> impl Iterator<Item = (usize, usize)> + Clone + Send {
    (0..count).flat_map(move |i| (i + 1..count).map(move |j| (i, j)))
}

/// Rows and leaves are told apart by name alone.
pub(crate) fn check_names<'a>(names: impl Iterator<Item = &'a str>) -> Result<()> {
    let mut seen = HashSet::new();
    for (index, name) in names.enumerate() {
        if name.is_empty() {
            return Err(Error::Invalid(format!("sequence {} has no name; give it one", index + 1)));
        }
        if !seen.insert(name) {
            return Err(Error::Invalid(format!("the name {name} occurs twice; rename one")));
        }
    }
    Ok(())
}
