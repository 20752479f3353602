//! Sharing work among threads that live no longer than it does.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, mpsc};

use super::memory::{Block, check_cushion};
use super::{Control, Progress};
use crate::{Error, Result};

const MOST_THREADS: usize = 256;
/// The address space that a new thread may take: its stack, and a heap of its own under glibc, which
/// ends the process if it cannot give a thread its local storage.
const BYTES_PER_THREAD: usize = 72 << 20;
/// Below this many cells, starting a thread costs more than it saves.
const CELLS_PER_THREAD: usize = 1 << 18;

impl Control<'_> {
    fn threads_for(&self, cells: usize) -> usize {
        (cells / CELLS_PER_THREAD).clamp(1, self.threads())
    }

    /// Run `job` on every item, on `threads` threads of which the caller is one.
    ///
    /// No thread outlives the call, so a forked child inherits nothing broken. Each thread has its
    /// own `State`, and a `Control` that stops it when the hook or another job fails. The error
    /// returned is that of the first item to fail, whatever the number of threads.
    pub fn share<Item: Send, State: Default>(
        &self,
        threads: usize,
        items: impl Iterator<Item = Item> + Send,
        progress: impl Fn(Progress, usize) -> Progress,
        job: impl Fn(&mut State, Item, &Control) -> Result<()> + Sync,
    ) -> Result<()> {
        let queue = Mutex::new(items.enumerate());
        let failure: Mutex<Option<(usize, Error)>> = Mutex::new(None);
        let (stopped, finished) = (AtomicBool::new(false), AtomicUsize::new(0));
        let work = |hook: &dyn Fn(Progress) -> bool| {
            let (mut state, control) = (State::default(), Control::new(1).with_hook(hook));
            while lock(&failure).is_none() && hook(Progress { done: 0, total: None }) {
                let Some((index, item)) = lock(&queue).next() else { break };
                if let Err(error) = check_cushion().and_then(|()| job(&mut state, item, &control)) {
                    let mut failure = lock(&failure);
                    if failure.as_ref().is_none_or(|(first, _)| index < *first) {
                        *failure = Some((index, error));
                    }
                }
                finished.fetch_add(1, Relaxed);
            }
        };
        let poll = |inner: Progress| {
            let halt = stopped.load(Relaxed)
                || self.report(progress(inner, finished.load(Relaxed))).is_err();
            stopped.store(halt, Relaxed);
            !halt
        };
        let room = (1..threads.min(MOST_THREADS)).map_while(|_| Block::new(BYTES_PER_THREAD));
        let helpers = room.collect::<Vec<_>>().len();
        std::thread::scope(|scope| {
            let (alive, all_done) = mpsc::channel::<()>();
            for _ in 0..helpers {
                let (alive, work, stopped) = (alive.clone(), &work, &stopped);
                // If the system has no thread to spare, the others take its share.
                let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                    work(&|_| !stopped.load(Relaxed));
                    drop(alive);
                });
            }
            drop(alive);
            work(&poll);
            let pause = std::time::Duration::from_millis(20);
            while all_done.recv_timeout(pause) == Err(mpsc::RecvTimeoutError::Timeout) {
                poll(Progress { done: 0, total: None });
            }
        });
        match lock(&failure).take() {
            _ if stopped.load(Relaxed) => Err(Error::Stopped(None)),
            Some((_, error)) => Err(error),
            None => Ok(()),
        }
    }

    /// One pass over `cells` cells of a matrix, cut into `items`. `pivots` is only reported.
    pub(crate) fn pass<Item: Send>(
        &self,
        (cells, pivots): (usize, u64),
        mut items: impl Iterator<Item = Item> + Send,
        job: impl Fn(Item) -> Result<()> + Sync,
    ) -> Result<()> {
        if cells < 2 * CELLS_PER_THREAD {
            self.spend(cells, pivots)?;
            return items.try_for_each(job);
        }
        let progress = |_, _| Progress { done: pivots, total: None };
        self.share(self.threads_for(cells), items, progress, |_: &mut (), item, _| job(item))
    }
}

fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

/// The ranges that cut `0..count` into pieces of `size`.
pub(crate) fn pieces(count: usize, size: usize) -> impl ExactSizeIterator<Item = Range<usize>> {
    (0..count.div_ceil(size)).map(move |k| k * size..count.min((k + 1) * size))
}
