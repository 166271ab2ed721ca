//! What a project's own files say about its other files: `.editorconfig`, `.gitattributes`,
//! `.gitignore` and `.ignore`.
//!
//! Each kind of rule holds for a folder and all below it, and is found by going through a file's
//! ancestors. So every path given to this module must be canonical: a relative path, or one through
//! a link, would lead to the wrong folders.

mod editorconfig;
mod git_attributes;
mod ignore_rules;
mod rule_files;

pub(crate) use editorconfig::EditorConfigs;
pub(crate) use git_attributes::GitAttributes;
pub(crate) use ignore_rules::{IgnoreRules, RuleMatch};
