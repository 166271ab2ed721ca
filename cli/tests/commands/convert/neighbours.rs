//! The files of a run are evidence for each other.

use crate::support::{Shell, latin1};

/// `Проверяем, что заказ уже оплачен` in windows-1251.
const RUSSIAN: &[u8] = b"// \xCF\xF0\xEE\xE2\xE5\xF0\xFF\xE5\xEC, \xF7\xF2\xEE \
    \xE7\xE0\xEA\xE0\xE7 \xF3\xE6\xE5 \xEE\xEF\xEB\xE0\xF7\xE5\xED\n";
const FRENCH: &str = "// Vérifie que la commande a déjà été réglée à la fenêtre\n";
/// `ы` in windows-1251, and `û` in windows-1252.
const SHORT: &[u8] = b"c = '\xFB';\n";

fn fill(shell: &Shell, folder: &str, count: usize, bytes: &[u8]) {
    (0..count).for_each(|number| shell.write(&format!("{folder}/{number}"), bytes));
}

fn two_languages() -> Shell {
    let shell = Shell::with(&[("d/ru/short", SHORT), ("d/fr/short", SHORT)]);
    fill(&shell, "d/ru", 6, RUSSIAN);
    fill(&shell, "d/fr", 200, &latin1(FRENCH));
    shell
}

fn assert_settled(shell: &Shell) {
    assert_eq!(shell.read("d/ru/short"), "c = 'ы';\n".as_bytes());
    assert_eq!(shell.read("d/fr/short"), "c = 'û';\n".as_bytes());
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn the_nearest_folder_settles_a_doubt_in_every_command_that_takes_a_tree() {
    let shell = two_languages();
    let told = shell.uio("check -t utf8 --prefer auto d").lines();
    assert!(told.contains(&"d/ru/short:1: is windows-1251, not utf8".into()), "{told:?}");
    let told = shell.uio("detect --prefer auto d").lines();
    assert!(told.contains(&"d/ru/short: windows-1251 (guess)".into()), "{told:?}");
    let foreseen = shell.uio("convert -t utf8 --prefer auto -n d").success().lines();
    let done = shell.uio("convert -t utf8 --prefer auto d/ru d/fr").success().lines();
    assert_eq!(foreseen[..209], done[..209]);
    assert_settled(&shell);

    let shell = two_languages();
    shell.write("new", "я\n".as_bytes());
    shell.uio("edit --prefer auto d/ru -- cat new").success();
    assert_eq!(shell.read("d/ru/short"), b"\xFF\n");
}

#[test]
fn converted_neighbours_cannot_settle_a_single_sign() {
    let shell = two_languages();
    shell.uio("convert -t utf8 d").failure("2 of the 2 in doubt by their neighbours");
    shell.uio("convert -t utf8 --prefer auto d").failure("its encoding is in doubt");
    assert_eq!([shell.read("d/ru/short"), shell.read("d/fr/short")], [SHORT; 2]);
}

#[test]
fn a_file_that_is_unlike_its_tree_needs_clear_text() {
    let (name, polish) = (b"Sobre o S\xA3OWNET\n", b"u\xBFytkownik jest ju\xBF po\xB3\xB9czony\n");
    let shell = Shell::with(&[("d/name", name), ("d/polish", polish)]);
    shell.uio("convert -t utf8 -n d/name").success();
    fill(&shell, "d", 100, &latin1(FRENCH));
    for _ in 0..2 {
        shell.uio("convert -t utf8 d").failure("d/name: its encoding is in doubt");
    }
    shell.write("d/polish", polish);
    fill(&shell, "d", 100, &latin1(FRENCH));
    shell.uio("convert -t utf8 --prefer auto d").success();
    assert_eq!(shell.read("d/name"), "Sobre o S£OWNET\n".as_bytes());
    assert_eq!(shell.read("d/polish"), "użytkownik jest już połączony\n".as_bytes());
}

#[test]
fn files_that_are_each_in_doubt_add_up() {
    let shell = Shell::with(&[("d/last", b"// \xD2Room\xD3 isn\xD5t free\xC9\n")]);
    shell.uio("convert -t utf8 --prefer auto d").failure("in doubt");
    fill(&shell, "d", 6, b"// wait for it\xC9\n");
    shell.uio("convert -t utf8 --prefer auto d").success();
    assert_eq!(shell.read("d/last"), "// “Room” isn’t free…\n".as_bytes());
}

#[test]
fn no_preference_garbles_a_word() {
    let shell = Shell::with(&[("d/clear", b"Ho\xF8ej\x9A\xED=1\n"), ("d/name", b"Dvo\xF8\xE1k\n")]);
    fill(&shell, "d", 200, &latin1(FRENCH));
    for hint in ["cp1252", "auto"] {
        shell.uio(&format!("convert -t utf8 --prefer {hint} d")).failure("d/name: its encoding is");
        assert_eq!(shell.read("d/clear"), "Hořejší=1\n".as_bytes());
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn the_report_ends_with_what_is_left_to_do() {
    let shell = two_languages();
    let end = shell.run("uio convert -t utf8 d 2>&1 | grep -v '^  ' | tail -n 6");
    assert_eq!(end.text().matches("short: its encoding is in doubt").count(), 2, "{end:?}");
}
