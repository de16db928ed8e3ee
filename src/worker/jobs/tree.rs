//! The distance matrix, which fills in as pairs finish, and the tree that is joined from it.

use std::borrow::Cow;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::{if_larger, if_long};
use crate::compare::distance::{self, Matrix, Measure, all_pairs};
use crate::compare::tree::{
    Difference, Tree, check_leaf_count, neighbour_joining, robinson_foulds,
};
use crate::seq::{Alphabet, Sequence, shared_alphabet};
use crate::text::commas;
use crate::worker::{Context, Job, Record, Records, Shared};
use crate::{Error, Result};

/// Beyond this a heat map says nothing, and joining takes minutes.
const MOST_LEAVES: usize = 2000;
const PUBLISH_INTERVAL: Duration = Duration::from_millis(100);

/// The distances between the records of one alphabet. Those that are not known yet are NaN.
#[derive(PartialEq)]
pub(crate) struct MatrixJob {
    pub(crate) records: Records,
    pub(crate) alphabet: Alphabet,
    pub(crate) measure: Measure,
}

impl MatrixJob {
    /// All the records if they can share an alphabet, as for the command; else those of the job's.
    fn compared<'a>(
        &self,
        all: impl Iterator<Item = &'a Sequence> + Clone,
    ) -> Vec<Cow<'a, Sequence>> {
        let Ok(alphabet) = shared_alphabet(all.clone()) else {
            return all.filter(|one| one.alphabet == self.alphabet).map(Cow::Borrowed).collect();
        };
        let mut all = Vec::from_iter(all.map(Cow::Borrowed));
        all.iter_mut()
            .filter(|one| one.alphabet != alphabet)
            .for_each(|one| one.to_mut().alphabet = alphabet);
        all
    }
}

impl Job for MatrixJob {
    type Output = Matrix;
    const NAME: &'static str = "distances";
    const PARALLEL: bool = true;

    fn warning(&self) -> Option<String> {
        if self.records.len() > MOST_LEAVES {
            return None;
        }
        match self.records.iter().map(Record::loaded).collect::<Option<Vec<_>>>() {
            Some(all) => {
                let sequences = self.compared(all.into_iter().map(|one| &**one));
                if_long(distance::estimate(&sequences, &self.measure.params))
            }
            None => if_larger(self.records.letters(), 0),
        }
    }

    fn run(&self, context: &Context<Self>) -> Result<Matrix> {
        if self.records.len() > MOST_LEAVES {
            let (count, most) = (commas(self.records.len()), commas(MOST_LEAVES));
            return Err(Error::TooLarge(format!(
                "{count} records are open, and this view takes {most}; use `repscope tree`"
            )));
        }
        let all = self.records.fetch_all(context.progress)?;
        let sequences = self.compared(all.iter().map(|one| &**one));
        check_leaf_count(sequences.len())?;
        distance::check(&sequences)?;
        let mut unknown = Matrix::new(sequences.iter().map(|one| one.name.clone()).collect())?;
        all_pairs(unknown.len()).for_each(|(i, j)| unknown.set(i, j, f64::NAN));
        context.publish(unknown.clone());
        let so_far = Mutex::new((unknown, Instant::now()));
        self.measure.matrix(&sequences, context.progress, |i, j, distance| {
            let (matrix, published) = &mut *so_far.lock().unwrap_or_else(PoisonError::into_inner);
            matrix.set(i, j, distance);
            if published.elapsed() >= PUBLISH_INTERVAL {
                context.publish(matrix.clone());
                *published = Instant::now();
            }
        })
    }
}

pub(crate) struct Joined {
    pub(crate) tree: Tree,
    /// The matrix's row for each leaf, from top to bottom.
    pub(crate) order: Vec<usize>,
    /// How the tree differs from the reference, or why the two cannot be compared.
    pub(crate) difference: Option<Result<Difference, String>>,
}

#[derive(PartialEq)]
pub(crate) struct TreeJob {
    pub(crate) matrix: Shared<Matrix>,
    pub(crate) reference: Option<Shared<Tree>>,
}

impl Job for TreeJob {
    type Output = Joined;
    const NAME: &'static str = "tree";

    fn run(&self, context: &Context<Self>) -> Result<Joined> {
        let tree = neighbour_joining(&self.matrix, context.progress)?;
        let row = |leaf| self.matrix.names().iter().position(|name| name == leaf);
        let order = tree.leaves(tree.root()).filter_map(row).collect();
        let compare = |reference: &Shared<Tree>| {
            robinson_foulds(&tree, reference).map_err(|error| error.to_string())
        };
        Ok(Joined { difference: self.reference.as_ref().map(compare), tree, order })
    }
}
