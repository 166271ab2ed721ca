//! Sets link flags, and names the interpreter for the script tests, which are ignored without one.

use std::env;

fn main() {
    println!("cargo::rerun-if-env-changed=UNCIL");
    println!("cargo::rustc-check-cfg=cfg(has_interpreter)");
    if env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple") {
        // The interpreter supplies its API when it loads the library.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-undefined,dynamic_lookup");
    }
    if env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        // The hook that changes the exit status must still be there after a `dlclose`.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");
    }
    // An `uncil` on the PATH would most likely have its own io module.
    if let Some(interpreter) = env::var("UNCIL").ok().filter(|name| !name.is_empty()) {
        println!("cargo::rustc-cfg=has_interpreter");
        println!("cargo::rustc-env=UNCIL_INTERPRETER={interpreter}");
    }
}
