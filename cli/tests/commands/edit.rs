//! `uio edit`.

use std::fs;
use std::os::unix::fs::MetadataExt;

use crate::support::{DOUBTFUL, IMAGE, Shell};

#[test]
fn it_saves_what_the_command_prints_and_no_other_byte() {
    let wide = b"\xFF\xFEx\0=\x001\0\r\0\n\0";
    let files: [(_, &[u8]); 4] =
        [("d/a", wide), ("d/b", b"\xEE\xE0\xFF=1\r\n"), ("d/c", b"none\n"), ("d/image", IMAGE)];
    let shell = Shell::with(&files);
    let report = shell.uio("edit -n -f sjis d -- sed s/1$/東/").success();
    assert_eq!(
        report.lines(),
        ["d/a: to edit", "d/b: to edit", "2 to edit, 1 unchanged, 1 binary"]
    );
    assert_eq!(shell.read("d/a"), wide);

    shell.uio("edit -f sjis d -- sed s/1$/東/").success();
    assert_eq!(shell.read("d/a"), b"\xFF\xFEx\0=\0\x71\x67\r\0\n\0");
    assert_eq!(shell.read("d/b"), b"\xEE\xE0\xFF=\x93\x8C\r\n");
    assert_eq!(shell.read("d/image"), IMAGE);
}

#[test]
fn a_file_is_left_if_the_command_or_the_save_fails() {
    let shell = Shell::with(&[("a", DOUBTFUL), ("image", IMAGE)]);
    shell.uio("edit a -- grep absent").failure("a: grep failed");
    shell.uio("edit a -- ./absent").failure("a: ./absent ");
    shell.uio(r"edit a -- printf \377").failure("not UTF-8");
    shell.uio("edit a -- sed s/x/é/").failure("a: may be ");
    shell.uio("edit -f latin1 a -- sed s/x/東/").failure("cannot be written in latin1");
    shell.uio("edit image -- cat").failure("looks binary");
    assert_eq!(shell.read("a"), DOUBTFUL);

    shell.uio("edit --prefer cp1252 --errors escape a -- sed s/x/é東/").success();
    assert_eq!(shell.read("a"), b"\xE9\\u6771\xE8\n");
}

#[test]
fn a_command_may_print_before_it_has_read_all_or_read_nothing() {
    let shell = Shell::with(&[("a", &b"a line\r\n".repeat(200_000))]);
    shell.uio("edit a -- tr a b").success();
    assert!(shell.read("a") == b"b line\r\n".repeat(200_000));
    shell.uio("edit a -- echo new").success();
    assert_eq!(shell.read("a"), b"new\r\n");
}

#[test]
fn hard_links_that_it_reaches_stay_linked() {
    let shell = Shell::with(&[("a", b"1\n")]);
    fs::hard_link(shell.path("a"), shell.path("b")).unwrap();
    shell.uio("edit a b -- sed s/1/11/").success();
    assert_eq!((shell.read("b"), shell.path("a").metadata().unwrap().nlink()), (b"11\n".into(), 2));
}
