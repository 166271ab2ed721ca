//! What differs from one system to the next.

#[cfg(windows)]
mod console;
mod files;
mod locale;
mod process;
#[cfg(feature = "sandbox")]
mod roots;

ignored_unless!(windows: console);
