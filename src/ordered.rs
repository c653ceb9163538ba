//! Jobs that run in parallel and whose results are taken in order.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, sync_channel};

use rayon::Yield;

/// More jobs in flight than this only cost memory: one thread feeds them all.
const MOST_IN_FLIGHT: usize = 64;

/// A queue of results, computed on the current rayon pool.
pub(crate) struct Ordered<T> {
    results: VecDeque<Receiver<T>>,
    capacity: usize,
}

impl<T: Send + 'static> Ordered<T> {
    pub fn new(jobs_per_thread: usize) -> Self {
        let capacity = (jobs_per_thread * rayon::current_num_threads()).min(MOST_IN_FLIGHT);
        Self { results: VecDeque::new(), capacity }
    }

    pub fn spawn(&mut self, job: impl FnOnce() -> T + Send + 'static) {
        let (sender, receiver) = sync_channel(1);
        self.results.push_back(receiver);
        // Sending fails only when the run has been abandoned.
        rayon::spawn_fifo(move || drop(sender.send(job())));
    }

    pub fn is_full(&self) -> bool {
        self.results.len() >= self.capacity
    }

    /// The oldest result. The caller runs jobs while it waits, so it counts as one of the threads.
    pub fn wait(&mut self) -> Option<T> {
        let receiver = self.results.pop_front()?;
        loop {
            if let Ok(result) = receiver.try_recv() {
                return Some(result);
            }
            if rayon::yield_now() != Some(Yield::Executed) {
                return Some(receiver.recv().expect("every job sends its result"));
            }
        }
    }

    /// The oldest result if it is ready, or if the queue is full and must wait for it.
    pub fn due(&mut self) -> Option<T> {
        if self.is_full() {
            return self.wait();
        }
        let result = self.results.front()?.try_recv().ok()?;
        self.results.pop_front();
        Some(result)
    }
}
