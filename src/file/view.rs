//! One host's settings for a stream that it shares with others.
//!
//! All users of the stream have one buffer, so their writes keep their order and none reads ahead
//! of another. All else that a script can change is its host's own, and is swapped into the file
//! when that host locks it.

use std::sync::{Arc, Mutex, PoisonError};
use std::{fmt, mem};

use super::layers::Layers;
use crate::buffer::Pacing;
use crate::device::{Mode, Owned};
use crate::text::TextLayer;

pub(super) struct View {
    /// The view whose settings this one starts with, in place of the file's own.
    parent: Option<Arc<View>>,
    pub(super) limits: ViewLimits,
    /// The settings that are not in the file at present: the view's while it is not in force, and
    /// the file's own while it is. This is `None` until the view is first used.
    parked: Mutex<Option<Settings>>,
}

/// What a host's policy takes away from the users of a view.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct ViewLimits {
    pub(crate) max_read: Option<usize>,
    /// The users cannot seek in a standard stream of the process. That stream may be a file outside
    /// their root folder, and a script that could seek could read, overwrite or truncate what
    /// others have put there.
    pub(crate) is_confined: bool,
}

struct Settings {
    mode: Mode,
    text: TextLayer,
    pacing: Pacing,
}

impl View {
    pub(super) fn new(parent: Option<Arc<Self>>, limits: ViewLimits) -> Self {
        Self { parent, limits, parked: Mutex::new(None) }
    }

    /// Puts the view's settings in force. No other view may be in force in the file.
    pub(super) fn enter(&self, layers: &mut Layers<Owned>) {
        let own = layers.mode();
        self.swap(layers);
        // A stream that its owner has closed is closed for all.
        let mode = layers.mode();
        layers.set_mode(Mode {
            read: mode.read && own.read,
            write: mode.write && own.write,
            ..mode
        });
    }

    /// Gives the file its own settings back.
    pub(super) fn leave(&self, layers: &mut Layers<Owned>) {
        self.swap(layers);
    }

    /// Exchanges the file's settings with the parked ones.
    fn swap(&self, layers: &mut Layers<Owned>) {
        let mut parked = self.parked.lock().unwrap_or_else(PoisonError::into_inner);
        let other = parked.get_or_insert_with(|| self.first_settings(layers));
        let (text, buffer) = layers.close_fast_paths();
        // The next user must not inherit a shift state. If the device fails, its write will say so.
        let _ = text.suspend(buffer);
        mem::swap(text, &mut other.text);
        other.pacing = buffer.replace_pacing(other.pacing);
        let mode = mem::replace(&mut other.mode, layers.mode());
        layers.set_mode(mode);
    }

    /// The settings that the view starts with: a copy of its parent's, or else of the file's own.
    fn first_settings(&self, layers: &mut Layers<Owned>) -> Settings {
        self.parent.iter().for_each(|parent| parent.enter(layers));
        let mode = layers.mode();
        let (text, buffer) = layers.close_fast_paths();
        let text = text.fork(self.limits.max_read.unwrap_or(usize::MAX), buffer);
        let settings = Settings { mode, text, pacing: buffer.pacing() };
        self.parent.iter().for_each(|parent| parent.leave(layers));
        settings
    }
}

impl fmt::Debug for View {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("View").finish_non_exhaustive()
    }
}
