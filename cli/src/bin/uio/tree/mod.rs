//! Finding the files under some paths, and working on them with all cores.

mod parallel;
mod sorted;
mod walk;

pub(crate) use parallel::{Event, Workers};
pub(crate) use sorted::Sorter;
pub(crate) use walk::{Entry, Filters, Kind, Listing, STDIN};
