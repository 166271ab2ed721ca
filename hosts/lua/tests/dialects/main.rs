//! Tests of the three dialects, through scripts.

mod cc;
mod classic;
mod confinement;
mod embedding;
mod extensions;
mod like_lua;
mod support;
