//! Sends a text header and then a binary body down one pipe, and reads them back.
//!
//! `cargo run --example header_and_body`

use uncil_io::{File, Newline, Result};

fn main() -> Result<()> {
    let (reader, writer) = uncil_io::pipe()?;
    let sender = std::thread::spawn(|| send(writer));
    receive(reader)?;
    sender.join().expect("the sender does not panic")
}

fn send(mut pipe: File) -> Result<()> {
    pipe.setencoding("latin1")?;
    pipe.setnewline(Newline::CrLf);
    pipe.setbinary(false)?;
    pipe.write("Name: café.png\nLength: 6\n\n")?;
    pipe.setbinary(true)?;
    pipe.write(b"\x89PNG\r\n")?;
    pipe.close()
}

fn receive(mut pipe: File) -> Result<()> {
    pipe.setencoding("latin1")?;
    pipe.setbinary(false)?;
    while let Some(field) = pipe.readline_str()?.filter(|&line| line != "\n") {
        print!("{field}");
    }
    // However far the text was read ahead, the bytes start right after the empty line.
    pipe.setbinary(true)?;
    println!("Body: {:?}", pipe.readall_blob()?.unwrap_or_default());
    Ok(())
}
