//! Tests of the three dialects, through scripts.

mod cc;
mod classic;
mod confinement;
mod embedding;
mod extensions;
mod from_c;
mod like_lua;
#[cfg(unix)]
mod process;
mod quotas;
mod support;
mod vocabulary;

#[test]
#[cfg(not(unix))]
#[ignore = "needs another system"]
fn process() {
    panic!("this needs Unix");
}
