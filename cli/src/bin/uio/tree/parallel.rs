//! Works on batches of items with several threads, and gives the results in the items' order.

use std::num::NonZero;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Mutex, PoisonError};
use std::{iter, thread};

use crate::console::PATIENCE;

/// Bounds the memory in use, since each thread can need 3 MB to detect an encoding.
const MOST_THREADS: usize = 12;

/// How many finished results may wait for an earlier, slower one before the threads pause.
const MOST_WAITING: usize = 16_384;

/// With this many batches for each thread, they all finish at about the same time.
const BATCHES_PER_THREAD: usize = 4;

pub(crate) enum Event<R> {
    Done(Vec<R>),
    /// The next batch is taking a while. This lets the caller update a progress bar meanwhile.
    Waiting,
}

pub(crate) struct Workers {
    threads: usize,
    batch_len: usize,
}

impl Workers {
    /// Workers for about `len` items, of which they hold at most `most_at_once` between them.
    pub(crate) fn new(len: usize, most_at_once: usize) -> Self {
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        let threads = cores.min(MOST_THREADS).min(len).min(most_at_once).max(1);
        let batch_len = (len / BATCHES_PER_THREAD).min(most_at_once) / threads;
        Self { threads, batch_len: batch_len.max(1) }
    }

    /// Workers for a job that keeps no file open between items, so that the limit on open files
    /// need not bound its batches.
    pub(crate) fn for_reading(len: usize) -> Self {
        Self::new(len, 1024)
    }

    /// [`run`](Self::run) for work that takes one item at a time.
    pub(crate) fn each<T, R: Send, E>(
        &self,
        items: impl Iterator<Item = T> + Send,
        work: impl Fn(T) -> R + Sync,
        mut report: impl FnMut(R) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.threads == 1 {
            return items.map(work).try_for_each(report);
        }
        let work = |batch: Vec<T>| batch.into_iter().map(&work).collect();
        self.run(items, work, |event| match event {
            Event::Done(results) => results.into_iter().try_for_each(&mut report),
            Event::Waiting => Ok(()),
        })
    }

    /// Runs `work` on batches of `items` in other threads, and `report` on this thread, in the
    /// order of the items. If `report` fails, the batches not yet begun are dropped.
    pub(crate) fn run<T, R: Send, E>(
        &self,
        items: impl Iterator<Item = T> + Send,
        work: impl Fn(Vec<T>) -> Vec<R> + Sync,
        mut report: impl FnMut(Event<R>) -> Result<(), E>,
    ) -> Result<(), E> {
        let items = Mutex::new(items.fuse());
        // To keep the order, each batch has a channel of its own for its results. The receiver
        // joins the queue when the batch begins, while the items are still locked.
        let (queue, places) = mpsc::sync_channel(MOST_WAITING.div_ceil(self.batch_len));
        let begin = |queue: &SyncSender<Receiver<Vec<R>>>| {
            let mut items = items.lock().unwrap_or_else(PoisonError::into_inner);
            let batch = self.next_batch(&mut *items)?;
            let (results, place) = mpsc::sync_channel(1);
            queue.send(place).is_ok().then_some((batch, results))
        };
        let (begin, work) = (&begin, &work);
        thread::scope(|scope| {
            let start = |queue| {
                thread::Builder::new().spawn_scoped(scope, move || {
                    while let Some((batch, results)) = begin(&queue) {
                        let _ = results.send(work(batch));
                    }
                })
            };
            let started = iter::repeat_n(queue, self.threads).map_while(|queue| start(queue).ok());
            // A limit on processes or memory may allow fewer threads, or none.
            if started.count() == 0 {
                let mut items = items.lock().unwrap_or_else(PoisonError::into_inner);
                return iter::from_fn(|| self.next_batch(&mut *items))
                    .try_for_each(|batch| report(Event::Done(work(batch))));
            }
            for place in places {
                loop {
                    match place.recv_timeout(PATIENCE) {
                        Ok(results) => break report(Event::Done(results))?,
                        Err(RecvTimeoutError::Timeout) => report(Event::Waiting)?,
                        // The thread of this batch has panicked. The scope raises that panic again.
                        Err(RecvTimeoutError::Disconnected) => return Ok(()),
                    }
                }
            }
            Ok(())
        })
    }

    fn next_batch<T>(&self, items: impl Iterator<Item = T>) -> Option<Vec<T>> {
        Some(items.take(self.batch_len).collect::<Vec<_>>()).filter(|batch| !batch.is_empty())
    }
}
