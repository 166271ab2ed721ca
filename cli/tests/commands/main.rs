//! Tests of the two programs, run as a user runs them.
#![cfg(target_os = "linux")]

mod cat;
mod lua;
mod ordinary_files;
mod output_file;
mod support;
mod terminal;
