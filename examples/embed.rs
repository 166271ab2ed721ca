//! What an interpreter does to offer `require("io")`: a mask, a root folder and captured output.
//!
//! `cargo run --example embed`

use uncil_io::module::{Host, Mask, Policy, Value};
use uncil_io::{Memory, Options, Result};

fn main() -> Result<()> {
    // An embedder that says nothing gives scripts no io.
    let error = Host::default().require("io").unwrap_err();
    println!("default mask: {} exception: {error}", error.kind().name());

    let (root, captured) = (tempfile::tempdir()?, Memory::new());
    let stdout = Options::new().mode("w").wrap(captured.clone())?;
    let policy = Policy::new().with_root(root.path())?.with_stdout(stdout);
    let io = Host::with_policy(Mask::DEFAULT | Mask::IO, policy).require("io")?;

    // The rest stands for a script's calls.
    let error = io.call("open", &["../outside.txt".into(), "w".into()]).unwrap_err();
    println!("outside the root: {} exception: {error}", error.kind().name());

    let file = io.call("open", &["note.txt".into(), "w+".into(), "utf16".into()])?.remove(0);
    io.call("file.writeline", &[file.clone(), "Grüße".into()])?;
    io.call("file.seek", &[file.clone(), 0.into()])?;
    let line = io.call("file.readline", &[file])?.remove(0);

    let stdout = Value::File(io.policy().stdout());
    io.call("file.write", &[stdout.clone(), line])?;
    io.call("file.flush", &[stdout])?;
    println!("captured: {:?}", String::from_utf8_lossy(&captured.contents()));
    Ok(())
}
