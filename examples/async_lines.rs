//! Reads lines of Shift_JIS from an async reader, each with the offset after it.
//!
//! The file never waits. When it fails with `WouldBlock`, the task awaits more bytes, pushes them to
//! the file's `Inbox`, and repeats the read.
//!
//! `cargo run --example async_lines`

use std::io::ErrorKind;

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWriteExt};
use uncil_io::{File, Inbox, Options, Result};

struct AsyncLines<R> {
    reader: R,
    inbox: Inbox,
    file: File,
}

impl<R: AsyncRead + Unpin> AsyncLines<R> {
    fn new(reader: R, options: &Options) -> Result<Self> {
        let inbox = Inbox::new();
        Ok(Self { reader, file: options.wrap(inbox.clone())?, inbox })
    }

    /// No bytes are lost if this is cancelled, so it can be used in `select!`.
    async fn next_line(&mut self) -> Result<Option<String>> {
        let mut piece = [0; 8192];
        loop {
            match self.file.readline_text() {
                Err(error) if error.io_kind() == ErrorKind::WouldBlock => {}
                line => return line,
            }
            match self.reader.read(&mut piece).await? {
                0 => self.inbox.finish(),
                len => self.inbox.push(&piece[..len]),
            }
        }
    }
}

/// The channel holds three bytes, so it cuts characters and line ends in two, as a socket may.
async fn lines_and_offsets() -> Result<Vec<(String, u64)>> {
    let (mut sender, receiver) = tokio::io::duplex(3);
    tokio::spawn(
        async move { sender.write_all(b"\x93\x8C\x8B\x9E\r\n\x91\xE5\x8D\xE3\r\n").await },
    );

    let mut lines = AsyncLines::new(receiver, &Options::new().encoding("shift_jis"))?;
    let mut found = Vec::new();
    while let Some(line) = lines.next_line().await? {
        found.push((line, lines.file.offset()?));
    }
    Ok(found)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    for (line, offset) in lines_and_offsets().await? {
        println!("{} ends at byte {offset}", line.trim_end());
    }
    Ok(())
}

#[tokio::test]
async fn each_line_comes_whole_with_its_offset() {
    let expected = [("東京\n".to_owned(), 6), ("大阪\n".to_owned(), 12)];
    assert_eq!(lines_and_offsets().await.unwrap(), expected);
}
