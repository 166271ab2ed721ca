//! Tests of the two programs, run as a user runs them.

mod bad_text;
mod cat;
mod check;
mod convert;
mod detect;
#[cfg(unix)]
mod edit;
mod file_metadata;
mod folders;
mod guide;
mod help;
mod hints;
#[cfg(feature = "lua")]
mod lua;
#[cfg(feature = "lua")]
mod lua_platform;
mod memory;
mod mixed_files;
mod ordinary_files;
mod other_users;
mod output_file;
mod project_rules;
mod refusals;
mod running;
mod support;
mod tail;
mod terminal;
mod windows;

#[test]
#[cfg(not(unix))]
#[ignore = "needs another system"]
fn edit() {
    panic!("this needs the filters of Unix");
}
