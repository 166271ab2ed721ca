//! What `uio` says of itself.

use crate::support::{Outcome, Shell};

fn uio(arguments: &str) -> Outcome {
    Shell::with(&[]).uio(arguments)
}

#[test]
fn a_mistake_in_usage_has_status_two() {
    for arguments in [
        "",
        "dog",
        "cat -f klingon",
        "cat -t auto",
        "cat -t utf8//LOUD",
        "cat --newline cr",
        "cat -c --errors replace",
        "detect",
        "check",
        "convert a",
        "convert -t utf8",
        "convert -t utf8 --backup= a",
    ] {
        assert_eq!(uio(arguments).status, Some(2), "{arguments}");
    }
}

#[test]
fn a_mistake_comes_with_a_hint() {
    assert!(uio("-f latin1 -t utf8 a").stderr.contains("'uio cat -f ...'"));
    assert!(uio("cat -f widows-1252").stderr.contains("windows-1252"));
}

#[test]
fn every_example_in_the_help_runs() {
    let shell = Shell::with(&[]);
    for name in "docs/a.txt archive/a src/a a.csv a.txt menu.txt old.txt report.txt".split(' ') {
        shell.write(name, b"a\n");
    }
    for command in ["", "convert", "check", "cat", "tail", "detect"] {
        let help = uio(&format!("{command} --help")).success();
        let examples: Vec<_> = help.text().split_once("Examples:").unwrap().1.lines().collect();
        assert!(examples.len() > 2, "{command}");
        for example in examples.iter().filter_map(|line| line.trim().strip_prefix("uio ")) {
            let words = example.split("  ").next().unwrap();
            let outcome = shell.uio(&words.replace("'*.csv'", "*.c?v").replace("*.csv", "a.csv"));
            assert_eq!(outcome.status, Some(0), "{example}: {outcome:?}");
        }
    }
}

#[test]
fn the_man_page_covers_every_command() {
    let page = uio("man").success();
    for part in
        [".TH uio 1", "UIO CONVERT", "UIO CHECK", "UIO CAT", r"\-\-accept\-guess", "EXAMPLES"]
    {
        assert!(page.text().contains(part), "{part}");
    }
}

#[test]
fn it_lists_encodings_and_completions() {
    let is_listed = |line: &String| line.starts_with("shift_jis ") && line.contains(" cp932 ");
    assert!(uio("encodings").success().lines().iter().any(is_listed));
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(uio(&format!("completions {shell}")).success().text().contains("accept-guess"));
    }
}
