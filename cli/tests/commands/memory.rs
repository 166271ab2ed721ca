//! Memory does not grow with the input. `ulimit -d` ends a program that takes more than it allows.

use crate::support::{Shell, WIDE};

const SIZE: usize = 18_000_000;

/// The output of `script`, in which no process may have more than `megabytes` of data.
fn within(megabytes: usize, shell: &Shell, script: &str) -> String {
    let outcome = shell.run(&format!("ulimit -d {megabytes}000; {script}"));
    assert!(!outcome.stderr.contains("memory"), "{script}: {outcome:?}");
    outcome.text().into()
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), ignore = "limits memory")]
fn cat_streams_whatever_the_input_is() {
    for (start, unit, flags, output_len) in [
        ("", "x", "-t utf32", 4 + 4 * SIZE),
        ("", "\x1B(B", "-f iso-2022-jp", 0),
        ("\x1B$B$\"", "\x1B(B", "", 3),
        ("é", "x", "-t same", 2 + SIZE),
        ("a", "\u{301}", "-t latin1 --errors skip", 1),
    ] {
        let input = start.to_owned() + &unit.repeat(SIZE / unit.len());
        let shell = Shell::with(&[("a", input.as_bytes())]);
        let script = format!("{{ uio cat {flags} a && cat a | uio cat {flags} && echo; }} | wc -c");
        assert_eq!(within(16, &shell, &script), format!("{}\n", 2 * output_len + 1), "{unit:?}");
    }
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), ignore = "limits memory")]
fn convert_and_check_stream_a_huge_line() {
    let shell = Shell::with(&[("a", ("é".repeat(20_000_000) + "\r\n").as_bytes())]);
    let script =
        "uio convert --newline lf a; uio convert -t utf16 a; uio check -f utf16 a && wc -c < a";
    assert!(within(16, &shell, script).ends_with("\n40000004\n"));
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), ignore = "limits memory")]
fn the_names_in_a_folder_may_take_more_than_the_bound() {
    let (shell, folder) = (Shell::with(&[]), ("d".repeat(250) + "/").repeat(14));
    (0..12_000).for_each(|number| shell.write(&format!("{folder}{number}"), b"a\r\n"));
    assert_eq!(within(64, &shell, "uio check --newline lf . | wc -l"), "12000\n");
    let summary = within(64, &shell, "uio convert --newline lf . | tail -n 1");
    assert_eq!(summary, "12000 converted, 0 unchanged\n");
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), ignore = "limits memory")]
fn a_project_may_have_any_likely_number_of_rules() {
    let lines = |line: fn(usize) -> String| (0..100_000).map(line).collect::<String>();
    let shell = Shell::with(&[(".git/config", b""), ("out7/a/b.o", WIDE), ("a", WIDE)]);
    shell.write(".gitignore", lines(|it| format!("out{it}/**/*.[oa]\n")).as_bytes());
    shell
        .write(".gitattributes", lines(|it| format!("art/{it}.png filter=lfs -text\n")).as_bytes());
    assert!(within(64, &shell, "uio convert -t utf8 .").ends_with("1 converted, 0 unchanged\n"));
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), ignore = "limits memory")]
fn escape_sequences_with_no_text_between_them_are_not_kept() {
    let input = "\x1B$B$\"\x1B(B\n".to_owned() + &"\x1B(B".repeat(SIZE / 3);
    let shell = Shell::with(&[("a", input.as_bytes())]);
    let script = "uio tail a; uio check -t utf8 a; uio convert -t utf8 a > /dev/null; cat a";
    assert_eq!(within(16, &shell, script), "あ\na:1: is iso-2022-jp, not utf8\nあ\n");
}
