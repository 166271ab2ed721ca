//! Tests of the public API, by topic.

mod auto;
mod boms;
mod borrowed;
mod editing;
mod encodings;
#[cfg(unix)]
mod exit;
#[cfg(target_os = "linux")]
mod faults;
mod fixtures;
mod following;
mod limits;
mod model;
mod modes;
mod module;
mod newlines;
mod parsing;
#[cfg(all(unix, feature = "sandbox"))]
mod policy;
mod properties;
mod reading;
mod shifts;
#[cfg(target_os = "linux")]
mod standard_streams;
mod streams;
mod support;
mod views;
mod writing;
