//! Tests of the public API, by topic.

/// Shows as ignored the tests, or modules of them, that do not even compile elsewhere.
macro_rules! ignored_unless {
    ($platform:meta: $($name:ident),+) => {$(
        #[test]
        #[cfg(not($platform))]
        #[ignore = "needs another system or feature"]
        fn $name() {
            panic!("this needs cfg({})", stringify!($platform));
        }
    )+};
}

mod auto;
mod boms;
mod borrowed;
mod by_lines;
mod editing;
mod encodings;
#[cfg(unix)]
mod exit;
#[cfg(target_os = "linux")]
mod faults;
mod findings;
mod fixtures;
mod following;
mod growth;
mod habits;
mod hosting;
mod in_memory;
mod limits;
mod line_ends;
mod model;
mod modes;
mod module;
mod newlines;
mod parsing;
mod platforms;
#[cfg(feature = "sandbox")]
mod policy;
mod positions;
mod properties;
mod reading;
mod rotation;
mod saving;
#[cfg(feature = "serde")]
mod serialization;
mod shifts;
mod splicing;
#[cfg(target_os = "linux")]
mod standard_streams;
mod streams;
mod support;
mod transcoding;
mod views;
mod writing;
mod written_text;

ignored_unless!(feature = "sandbox": policy);
ignored_unless!(feature = "serde": serialization);
ignored_unless!(unix: exit);
ignored_unless!(target_os = "linux": faults, standard_streams);
