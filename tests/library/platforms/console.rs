//! The console of Windows. Each test runs in a process with a hidden console of its own.
#![allow(unsafe_code)]

use std::fs;
use std::os::windows::io::AsRawHandle;
use std::os::windows::process::CommandExt;

use uncil_io::{Buffering, Options, c_stdin, c_stdout, stdin, stdout};
use windows_sys::Win32::System::Console::{
    COORD, INPUT_RECORD, KEY_EVENT, KEY_EVENT_RECORD, ReadConsoleOutputCharacterW,
    STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, SetConsoleCP, SetConsoleOutputCP, SetStdHandle,
    WriteConsoleInputW,
};

use crate::support::{again, assert_passes, line};

/// The keyboard and the screen, in the process that is to do the work.
fn console(test: &str) -> Option<[fs::File; 2]> {
    const CREATE_NO_WINDOW: u32 = 0x0800_0000;
    if let Some(mut child) = again(&format!("platforms::console::{test}")) {
        assert_passes(child.creation_flags(CREATE_NO_WINDOW));
        return None;
    }
    // SAFETY: these calls take only numbers.
    assert!(unsafe { SetConsoleCP(437) != 0 && SetConsoleOutputCP(437) != 0 });
    let open = |name| fs::File::options().read(true).write(true).open(name).unwrap();
    Some(["CONIN$", "CONOUT$"].map(open))
}

fn row(screen: &fs::File, row: i16) -> String {
    let (mut units, mut len, start) = ([0; 40], 0, COORD { X: 0, Y: row });
    // SAFETY: there is room for 40 units.
    unsafe {
        ReadConsoleOutputCharacterW(screen.as_raw_handle(), units.as_mut_ptr(), 40, start, &mut len)
    };
    String::from_utf16_lossy(&units[..len as usize]).trim_end().into()
}

fn press(keyboard: &fs::File, keys: &str) {
    for unit in keys.encode_utf16() {
        let mut key = KEY_EVENT_RECORD { bKeyDown: 1, wRepeatCount: 1, ..Default::default() };
        key.uChar.UnicodeChar = unit;
        key.wVirtualKeyCode = if unit == b'\r'.into() { unit } else { 0 };
        let mut record = INPUT_RECORD { EventType: KEY_EVENT as u16, ..Default::default() };
        record.Event.KeyEvent = key;
        // SAFETY: there is one record.
        assert_ne!(unsafe { WriteConsoleInputW(keyboard.as_raw_handle(), &record, 1, &mut 0) }, 0);
    }
}

#[test]
fn it_shows_text_that_its_code_page_lacks() {
    let Some([_, screen]) = console("it_shows_text_that_its_code_page_lacks") else { return };
    let report = std::io::stdout().as_raw_handle();
    // SAFETY: the handle stays open until the one for the test's report is back.
    unsafe { SetStdHandle(STD_OUTPUT_HANDLE, screen.as_raw_handle()) };
    let written = [stdout(), c_stdout()].map(|output| output.lock().writeline("Žluté Ж €"));
    // SAFETY: the handle is still open.
    unsafe { SetStdHandle(STD_OUTPUT_HANDLE, report) };
    assert!(written.iter().all(Result::is_ok));
    assert_eq!([row(&screen, 0), row(&screen, 1)], ["Žluté Ж €"; 2]);

    let bytewise = Options::new().mode("wb").buffering(Buffering::Size(0));
    let mut by_name = bytewise.open("CONOUT$").unwrap();
    for byte in "Ж€".bytes().chain(*b"\xFF!") {
        by_name.writebyte(byte).unwrap();
    }
    assert_eq!((row(&screen, 2), by_name.canseek()), ("Ж€\u{FFFD}!".into(), false));
}

#[test]
fn it_reads_text_that_its_code_page_lacks() {
    let Some([keyboard, _]) = console("it_reads_text_that_its_code_page_lacks") else { return };
    // SAFETY: the handle stays open while it is read.
    unsafe { SetStdHandle(STD_INPUT_HANDLE, keyboard.as_raw_handle()) };
    let bytewise = Options::new().buffering(Buffering::Size(0)).open("CONIN$").unwrap();
    for input in [stdin(), c_stdin(), bytewise.into()] {
        press(&keyboard, "Ж€😀\r");
        assert_eq!(line(&mut input.lock()), "Ж€😀\n");
        press(&keyboard, "\x1A\r");
        assert_eq!(input.lock().readline().unwrap(), None);
    }
}
