//! Sets link flags, and finds an interpreter for the script tests, which are ignored without one.

use std::env;
use std::path::PathBuf;

fn main() {
    println!("cargo::rerun-if-env-changed=UNCIL");
    println!("cargo::rerun-if-env-changed=PATH");
    println!("cargo::rustc-check-cfg=cfg(has_interpreter)");
    if env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple") {
        // The interpreter supplies its API when it loads the library.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-undefined,dynamic_lookup");
    }
    let on_path = || {
        let folders = env::var_os("PATH")?;
        env::split_paths(&folders).map(|folder| folder.join("uncil")).find(|path| path.is_file())
    };
    let named = env::var_os("UNCIL").filter(|name| !name.is_empty()).map(PathBuf::from);
    if let Some(interpreter) = named.or_else(on_path) {
        println!("cargo::rustc-cfg=has_interpreter");
        println!("cargo::rustc-env=UNCIL_INTERPRETER={}", interpreter.display());
    }
}
