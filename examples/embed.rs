//! What an interpreter does to offer `require("io")` to a script that it does not trust: files in
//! memory, quotas and captured output.
//!
//! `cargo run --example embed`

use uncil_io::module::{Host, Mask, MemoryFiles, Module, Policy, Value};
use uncil_io::{Memory, Options, Result};

fn main() -> Result<()> {
    // An embedder that says nothing gives scripts no io.
    show("default mask", Host::default().require("io"));

    let files = MemoryFiles::new();
    files.insert("names.txt", b"Ren\xE9e\n");
    // No quota covers the standard streams, so the captured output has a cap of its own.
    let captured = Memory::new().max_len(1 << 20);
    let policy = Policy::new()
        .with_files(files.clone())
        .max_open(2)
        .max_written(64)
        .max_read(1 << 16)
        .without_pipes()
        .with_stdin(Options::new().wrap(Memory::new())?)
        .with_stdout(Options::new().mode("w").wrap(captured.clone())?);
    let io = Host::with_policy(Mask::DEFAULT | Mask::IO, policy).require("io")?;

    // However the script ends, its files are closed, and a failure to write one is not lost.
    script(&io).and(io.close_all())?;

    println!("captured: {:?}", String::from_utf8_lossy(&captured.contents()));
    println!("copy.txt: {:02X?}", files.get("copy.txt").unwrap_or_default());
    Ok(())
}

/// Stands for a script's calls.
fn script(io: &Module) -> Result<()> {
    let open = |path: &str, mode: &str, encoding: &str| -> Result<Value<'static>> {
        Ok(io.call("open", &[path.into(), mode.into(), encoding.into()])?.remove(0))
    };
    show("outside", open("../secret.txt", "r", "utf8"));
    show("a pipe", io.call("pipe", &[]));

    let (names, copy) = (open("names.txt", "r", "latin1")?, open("copy.txt", "w", "utf16")?);
    show("a third file", open("third.txt", "w", "utf8"));

    let line = io.call("file.readline", &[names])?.remove(0);
    io.call("file.write", &[copy.clone(), line.clone()])?;
    show("a long write", io.call("file.write", &[copy, "x".repeat(100).into()]));
    io.call("file.write", &[Value::File(io.policy().stdout()), line]).map(drop)
}

fn show<T>(attempt: &str, result: Result<T>) {
    match result {
        Ok(_) => println!("{attempt}: allowed"),
        Err(error) => println!("{attempt}: {} exception: {error}", error.kind()),
    }
}
