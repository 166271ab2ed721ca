//! The names `locale`, `ansi` and `oem`.

use std::env;

use uncil_io::Encoding;

use crate::support::{Scratch, again, assert_passes, message, named};

#[test]
#[cfg_attr(windows, ignore = "Windows has no locale variables")]
fn locale_follows_the_environment() {
    let cases = [
        ("LANG=C.UTF-8", "utf8"),
        ("", "ascii"),
        ("LC_ALL=C LANG=C.UTF-8", "ascii"),
        ("LC_CTYPE=UTF-8", "utf8"),
        ("LC_ALL= LC_CTYPE=ja_JP.eucJP LANG=C.UTF-8", "euc-jp"),
        ("LANG=de_DE.ISO8859-15@euro", "iso-8859-15"),
        ("LANG=xx_XX", "ascii"),
        ("LANG=zh_TW.EUC-TW", "unsupported encoding 'EUC-TW', which 'locale' stands for"),
        ("LANG=xx_XX.auto", "unsupported encoding 'auto', which 'locale' stands for"),
    ];
    for (variables, expected) in cases {
        let Some(mut child) = again("platforms::locale::locale_follows_the_environment") else {
            let found = named("locale").tempfile(false).map(|file| file.getencoding().to_owned());
            let found = found.unwrap_or_else(|error| error.to_string());
            return assert_eq!(found, env::var("EXPECTED").unwrap());
        };
        child.env_remove("LC_ALL").env_remove("LC_CTYPE").env_remove("LANG");
        child.envs(variables.split(' ').filter_map(|variable| variable.split_once('=')));
        assert_passes(child.env("EXPECTED", expected));
    }
}

#[test]
#[cfg_attr(windows, ignore = "Windows has them")]
fn ansi_and_oem_say_what_to_name_instead() {
    let scratch = Scratch::absent();
    for (name, instead) in [("ANSI", "windows-1252"), ("oem", "cp437 or cp850")] {
        let message = message(named(name).mode("w").open(&scratch.path));
        assert!(message.contains("only on Windows") && message.contains(instead), "{message}");
    }
    assert!(!scratch.path.exists());
}

ignored_unless!(windows: ansi_and_oem_read_as_the_system_does);
#[test]
#[cfg(windows)]
#[allow(unsafe_code)]
fn ansi_and_oem_read_as_the_system_does() {
    use windows_sys::Win32::Globalization::{CP_ACP, CP_OEMCP, MultiByteToWideChar};

    use crate::support::{all, over};

    // Two letters in a page of single bytes, and one in UTF-8 and in the East Asian pages.
    let bytes = b"\xD0\xB6";
    for (name, page) in [("ansi", CP_ACP), ("locale", CP_ACP), ("oem", CP_OEMCP)] {
        let mut units = [0; 2];
        // SAFETY: both buffers have two elements.
        let len = unsafe { MultiByteToWideChar(page, 0, bytes.as_ptr(), 2, units.as_mut_ptr(), 2) };
        let expected = String::from_utf16(&units[..len as usize]).unwrap();
        assert_eq!(all(&mut over(bytes, named(name))), expected, "{name}");
    }
}

#[test]
fn every_code_page_that_windows_can_be_set_to_is_known() {
    let oem = [437, 720, 737, 775, 850, 852, 855, 857, 858, 862, 866];
    for page in [874, 932, 936, 949, 950, 65001].into_iter().chain(1250..=1258).chain(oem) {
        assert!(format!("cp{page}").parse::<Encoding>().is_ok(), "{page}");
    }
}
