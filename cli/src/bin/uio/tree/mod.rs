//! Finding the files under some paths, and working on them with all cores.
//!
//! A [`Listing`] is complete before any work starts, so a command never comes upon a file that it
//! has just made. It gives each file once, in path order. [`Workers`] hand back results in that
//! same order, so the output does not depend on the number of threads. The listing goes to
//! temporary files when it grows, so memory does not grow with the tree.

mod parallel;
mod sorted;
mod walk;

pub(crate) use parallel::{Event, Workers};
pub(crate) use sorted::Sorter;
pub(crate) use walk::{Entry, Filters, Kind, Listing, STDIN};
