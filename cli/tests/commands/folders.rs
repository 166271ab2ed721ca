//! Which files `convert`, `check` and `detect` find, and in which order.

use crate::support::{Shell, WIDE};

fn project() -> Shell {
    let shell = Shell::with(&[("d/.gitignore", b"built\n"), ("d/.ignore", b"*.log\n")]);
    for name in [".git/config", ".hidden", "a.csv", "b.txt", "built/c.csv", "sub/d.csv", "e.log"] {
        shell.write(&format!("d/{name}"), WIDE);
    }
    shell
}

/// The files in which `check` finds a fault, without the `d/` before them.
fn found(shell: &Shell, arguments: &str) -> String {
    let lines = shell.uio(&format!("check -f utf8 {arguments}")).lines();
    let names: Vec<_> = lines.iter().map(|line| line.split(':').next().unwrap()).collect();
    format!(" {}", names.join(" ")).replace(" d/", " ").trim_start().into()
}

#[test]
fn hidden_and_ignored_files_are_passed_over_unless_asked_for() {
    let shell = project();
    assert_eq!(found(&shell, "d"), "a.csv b.txt sub/d.csv");
    assert_eq!(found(&shell, "--hidden d"), ".hidden a.csv b.txt sub/d.csv");
    assert_eq!(found(&shell, "--no-ignore d"), "a.csv b.txt built/c.csv e.log sub/d.csv");
    assert_eq!(found(&shell, "d/.hidden d/built d/e.log"), ".hidden built/c.csv e.log");
}

#[test]
fn globs_choose_among_the_rest() {
    let shell = project();
    assert_eq!(found(&shell, "--glob=*.csv d"), "a.csv sub/d.csv");
    assert_eq!(found(&shell, "--glob=!*.csv d"), "b.txt");
    assert_eq!(found(&shell, "--glob=*.csv --glob=*.txt --glob=!sub d"), "a.csv b.txt");
    assert_eq!(found(&shell, "--glob=d/sub/* d"), "sub/d.csv");
    assert_eq!(shell.uio("check --glob=[ d").status, Some(2));
}

#[test]
fn many_files_come_in_path_order() {
    let names: Vec<_> = (0..600).map(|number| format!("{:02}/{number:03}", number / 50)).collect();
    let shell = Shell::with(&[]);
    names.iter().rev().for_each(|name| shell.write(&format!("d/{name}"), WIDE));
    assert_eq!(found(&shell, "d/11 d"), names.join(" "));
}

#[test]
fn a_file_that_is_reached_twice_is_converted_once() {
    let shell = Shell::with(&[("d/a", WIDE)]);
    let outcome = shell.uio("convert -t utf8 --backup .old d d/a ./d d/../d/a").success();
    assert_eq!(outcome.lines()[1..], ["1 converted, 0 unchanged"]);
    assert_eq!([shell.read("d/a"), shell.read("d/a.old")], [b"a\n", WIDE]);
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn links_and_special_files_are_passed_over_but_a_named_link_is_followed() {
    let shell = Shell::with(&[("outside/a", WIDE), ("d/b", WIDE)]);
    shell.quietly("cd d; ln -s ../outside/a link; ln -s ../outside folder; ln -s . loop; mkfifo p");
    assert_eq!(shell.uio("convert -t utf8 d").success().lines()[1], "1 converted, 0 unchanged");
    assert_eq!(shell.read("outside/a"), WIDE);

    let outcome = shell.uio("convert -t utf8 d/link outside d/p");
    assert_eq!(outcome.lines()[1], "1 converted, 0 unchanged, 1 passed over");
    assert_eq!(shell.read("outside/a"), b"a\n");
    assert!(shell.path("d/link").is_symlink());
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs names that are not Unicode")]
fn control_characters_never_reach_the_terminal() {
    let shell = Shell::with(&[]);
    shell.quietly(r#"mkdir d; printf '\033[2J x\350\a\n' > "$(printf 'd/\033[1m\n\377\302\233')""#);
    for command in ["detect d", "check -f utf8 d", "convert -t utf8 d", "cat -o out d/*", "d/*"] {
        let outcome = shell.run(&format!("uio {command} 2>&1"));
        let shown = outcome.text();
        assert!(shown.contains(r"d/\x1b[1m\n\xff\u{9b}"), "{command}: {shown}");
        assert!(!shown.contains(|it: char| it.is_control() && it != '\n'), "{command}: {shown:?}");
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs names that are not Unicode")]
fn an_ignore_rule_need_not_be_utf8() {
    let (ignored, all) = (r"s/g\xe8n/a s/h", r"s/g\xe8n/a s/g\xe9n/a s/h");
    for (rules, is_repository, expected) in [
        ("d/s/.ignore", false, ignored),
        ("d/.gitignore", true, ignored),
        ("d/.git/info/exclude", true, ignored),
        ("d/.gitignore", false, all),
    ] {
        let shell = Shell::with(&[(rules, b"# caf\xE9\ng\xE9n/\nlater\n"), ("d/s/h", WIDE)]);
        shell.quietly(r"cd d/s; for n in $(printf 'g\350n g\351n'); do mkdir $n; cp h $n/a; done");
        if is_repository {
            shell.write("d/.git/config", b"");
            shell.write("d/s/later", WIDE);
        }
        assert_eq!([found(&shell, "d"), found(&shell, "d/s")], [expected; 2], "{rules}");
        assert!(found(&shell, "--no-ignore d").starts_with(all));
    }
}

#[test]
fn an_ignore_rule_that_cannot_be_obeyed_is_reported() {
    for (rules, words) in
        [(WIDE, "it is not UTF-8"), (b"*.log\n!\xE9.log\n", "line 2 is not UTF-8")]
    {
        let notice = Shell::with(&[("d/.ignore", rules)]).uio("check d").stderr;
        assert!(notice.contains(".ignore: ") && notice.contains(words), "{notice}");
    }
}
