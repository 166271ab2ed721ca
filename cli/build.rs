//! Lets C modules that `uio-lua` loads find Lua's API in it.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg-bin=uio-lua=-Wl,--export-dynamic-symbol=lua*");
    }
}
