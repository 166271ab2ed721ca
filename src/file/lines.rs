//! Iterators over the lines of a file.

use std::iter::FusedIterator;

use super::data::Data;
use super::file::File;
use crate::Result;
use crate::device::{Backend, Owned};

/// # Iterating
impl<D: Backend> File<D> {
    /// An iterator over [`readline`](Self::readline). It ends after the first error.
    pub fn lines(&mut self) -> Lines<'_, D> {
        Lines(Some(self))
    }

    /// An iterator over [`readline_text`](Self::readline_text). It ends after the first error.
    pub fn lines_text(&mut self) -> TextLines<'_, D> {
        TextLines(Some(self))
    }
}

/// The iterator of [`File::lines`].
#[derive(Debug)]
pub struct Lines<'a, D: Backend = Owned>(Option<&'a mut File<D>>);

/// The iterator of [`File::lines_text`].
#[derive(Debug)]
pub struct TextLines<'a, D: Backend = Owned>(Option<&'a mut File<D>>);

impl<D: Backend> Iterator for Lines<'_, D> {
    type Item = Result<Data>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        next_line(&mut self.0, File::readline)
    }
}

impl<D: Backend> Iterator for TextLines<'_, D> {
    type Item = Result<String>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        next_line(&mut self.0, File::readline_text)
    }
}

impl<D: Backend> FusedIterator for Lines<'_, D> {}

impl<D: Backend> FusedIterator for TextLines<'_, D> {}

/// Lets go of the file at its end or at an error, which the next read would only repeat.
#[inline]
fn next_line<D: Backend, T>(
    file: &mut Option<&mut File<D>>,
    read: impl FnOnce(&mut File<D>) -> Result<Option<T>>,
) -> Option<Result<T>> {
    let line = read(file.as_mut()?).transpose();
    if !matches!(line, Some(Ok(_))) {
        *file = None;
    }
    line
}
