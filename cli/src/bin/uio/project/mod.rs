//! What a project's own files say about its other files.

mod editorconfig;
mod git_attributes;
mod per_folder;

pub(crate) use editorconfig::EditorConfigs;
pub(crate) use git_attributes::GitAttributes;
