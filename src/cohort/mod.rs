//! Genotypes of many people, from reads, tables or other callers' VCFs, and what they mean:
//! findings, controls, inheritance and outliers.

mod controls;
mod family;
mod finding;
mod import;
mod join;
pub(crate) mod outliers;
mod people;
mod row;
mod run;
mod sex;

pub(crate) use controls::{Controls, Histogram};
pub(crate) use family::CHANGE_NOTES;
pub(crate) use import::{Importer, is_calls};
pub(crate) use join::Joined;
pub(crate) use people::{Background, Member, interpret, members};
pub(crate) use row::describe;
pub(crate) use run::{Cohort, CohortLocus, Request};
