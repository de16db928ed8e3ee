//! PED files: `family person father mother sex`, as PLINK or a spreadsheet writes them.

use std::collections::HashMap;
use std::path::Path;

use super::cells::{Row, Separator};
use super::{display_name, read_text};
use crate::{Error, Result};

const EXPECTED: &str = "a line of a PED file is `family person father mother sex`, with 0 for \
                        what is unknown, and the sex 1 for male or 2 for female";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sex {
    Male,
    Female,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Person {
    pub(crate) family: String,
    pub(crate) name: String,
    /// The father and the mother, by their places among the people.
    pub(crate) parents: [Option<usize>; 2],
    pub(crate) sex: Option<Sex>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pedigree {
    /// The file, as messages call it.
    pub(crate) name: String,
    /// A parent without a line of their own is here too.
    pub(crate) people: Vec<Person>,
}

pub(crate) fn read(path: &Path) -> Result<Pedigree> {
    let (text, name) = (read_text(path)?, display_name(path));
    let fault =
        |number: usize, cause: &str| Error::malformed(format!("{name}, line {number}"), cause);
    let (mut people, mut parents) = (Vec::<Person>::new(), Vec::new());
    let mut places = HashMap::new();
    let mut first_heading = None;
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| super::cells::is_row(line)) {
        let Some((cells, sex)) = parse(line) else {
            // A title or a header has no code for a sex anywhere.
            let mut words = line.split(|it: char| it.is_whitespace() || ",;\"".contains(it));
            if people.is_empty() && !words.any(|word| ["0", "-9"].contains(&word)) {
                first_heading.get_or_insert(number);
                continue;
            }
            return Err(fault(number, EXPECTED));
        };
        let [family, own, father, mother] = [0, 1, 2, 3].map(|cell| cells[cell].to_string());
        if places.insert((family.clone(), own.clone()), people.len()).is_some() {
            return Err(fault(number, &format!("{own} has a line in family {family} already")));
        }
        people.push(Person { family, name: own, parents: [None; 2], sex });
        parents.push(([father, mother], number));
    }
    if people.is_empty() {
        return Err(fault(first_heading.unwrap_or(1), EXPECTED));
    }
    let mut by_name = HashMap::<String, Option<usize>>::new();
    for (place, person) in people.iter().enumerate() {
        by_name.entry(person.name.clone()).and_modify(|it| *it = None).or_insert(Some(place));
    }
    for (child, (names, number)) in parents.into_iter().enumerate() {
        let roles = [(Sex::Male, "father"), (Sex::Female, "mother")];
        for (side, (parent, (sex, role))) in names.into_iter().zip(roles).enumerate() {
            if is_unknown(&parent) {
                continue;
            }
            let key = (people[child].family.clone(), parent.clone());
            let known = places.get(&key).copied().or_else(|| *by_name.get(&parent)?);
            let place = known.unwrap_or_else(|| {
                let (family, name) = key.clone();
                people.push(Person { family, name, parents: [None; 2], sex: None });
                *places.entry(key).or_insert(people.len() - 1)
            });
            if place != child && *people[place].sex.get_or_insert(sex) != sex {
                let child = &people[child].name;
                let cause = format!("{parent} is the {role} of {child}, but has the other sex");
                return Err(fault(number, &cause));
            }
            people[child].parents[side] = Some(place);
        }
    }
    match own_ancestor(&people) {
        Some(person) => Err(Error::malformed(
            name,
            format!("the pedigree has a loop: {} is their own ancestor", person.name),
        )),
        None => Ok(Pedigree { name, people }),
    }
}

fn is_unknown(cell: &str) -> bool {
    ["", "0", ".", "-", "-9", "na", "unknown", "other"]
        .iter()
        .any(|it| cell.eq_ignore_ascii_case(it))
}

/// The cells of a person's line under the first separator that gives them, and the sex.
fn parse(line: &str) -> Option<(Row<'_>, Option<Sex>)> {
    Separator::ALL.into_iter().find_map(|separator| {
        let mut cells = separator.split(line);
        // A spreadsheet leaves what is unknown empty, also at the end of a row.
        let is_padded =
            separator != Separator::Blanks && line.matches(['\t', ',', ';']).count() >= 4;
        if is_padded && cells.len() >= 2 {
            cells.resize(cells.len().max(5), "".into());
        }
        let sex = match cells.get(4)?.to_ascii_lowercase().as_str() {
            "1" | "1.0" | "m" | "male" | "xy" => Some(Sex::Male),
            "2" | "2.0" | "f" | "female" | "xx" => Some(Sex::Female),
            other if is_unknown(other) => None,
            _ => return None,
        };
        let is_split = !cells[1].is_empty() && !cells[..4].iter().any(|it| it.contains('\t'));
        is_split.then_some((cells, sex))
    })
}

/// Takes away people without children until none is left, or only loops and their ancestors are.
fn own_ancestor(people: &[Person]) -> Option<&Person> {
    let parents = |person: usize| people[person].parents.into_iter().flatten();
    let mut children = vec![0; people.len()];
    (0..people.len()).flat_map(parents).for_each(|parent| children[parent] += 1);
    let mut childless: Vec<_> = (0..people.len()).filter(|&it| children[it] == 0).collect();
    while let Some(person) = childless.pop() {
        for parent in parents(person) {
            children[parent] -= 1;
            childless.extend((children[parent] == 0).then_some(parent));
        }
    }
    let mut child_of = vec![0; people.len()];
    let left = (0..people.len()).filter(|&person| children[person] > 0);
    left.clone().for_each(|child| parents(child).for_each(|parent| child_of[parent] = child));
    // Going down from any of those left ends in a loop.
    let start = left.clone().next()?;
    Some(&people[left.fold(start, |person, _| child_of[person])])
}
