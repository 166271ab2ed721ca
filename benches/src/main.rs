//! Times this library and its peers in the same run, and prints the ratios as a Markdown table.

mod backward;
mod commands;
mod corpus;
mod folders;
mod growth;
mod interpreters;
mod levels;
mod race;
mod reading;
mod saving;
mod scripts;
#[cfg(feature = "simdutf")]
mod unicode;
mod values;
mod writing;

use std::path::PathBuf;

use clap::Parser;
use corpus::Corpus;
use race::Races;

/// Time uncil-io and its peers
#[derive(Parser)]
struct Arguments {
    /// Read the inputs from this folder, instead of generating them. Each is named as in the table:
    /// en.utf8, ja.shift_jis and so on
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// Repeat or cut each input to this size
    #[arg(long, value_name = "MB", default_value_t = 100)]
    size: usize,
    /// Run once with each of these forms of the kernels, instead of with the best
    #[arg(long, value_delimiter = ',', value_parser = ["avx512", "avx2", "neon", "portable"])]
    level: Vec<String>,
    /// Run only the jobs whose names contain this
    #[arg(default_value = "")]
    only: String,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() {
    let arguments = Arguments::parse();
    if !arguments.bench {
        return eprintln!("This takes minutes, so only `cargo bench` runs it.");
    }
    if !levels::is_forced() && !arguments.level.is_empty() {
        return levels::compare(&arguments.level);
    }
    let corpus = Corpus::new(arguments.corpus, arguments.size * 1_000_000);
    let races = Races::start(arguments.only);
    reading::run(&races, &corpus);
    backward::run(&races, &corpus);
    writing::run(&races, &corpus);
    values::run(&races, &corpus);
    #[cfg(feature = "simdutf")]
    unicode::run(&races, &corpus);
    saving::run(&races, &corpus);
    scripts::run(&races, &corpus);
    interpreters::run(&races, &corpus);
    commands::run(&races, &corpus);
    folders::run(&races, &corpus);
    growth::run(&races, &corpus);
}
