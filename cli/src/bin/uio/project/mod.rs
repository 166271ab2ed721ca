//! What a project's own files say about its other files.

mod editorconfig;
mod git_attributes;
mod ignore_rules;
mod rule_files;

pub(crate) use editorconfig::EditorConfigs;
pub(crate) use git_attributes::GitAttributes;
pub(crate) use ignore_rules::{IgnoreRules, RuleMatch};
