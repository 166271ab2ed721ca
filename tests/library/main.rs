//! Tests of the public API, by topic.

mod model;
mod properties;
