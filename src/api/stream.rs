//! A search that runs in the background, as an iterator.

use std::panic::resume_unwind;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::inputs::consumer_gone_error;
use super::searcher::Searcher;
use crate::base::cancel::Canceller;
use crate::message::error::Result;
use crate::read::Input;
use crate::results::repeat::Found;
use crate::results::report::Report;

/// The search pauses when this many groups of hits are waiting to be taken from a [`Scan`].
const MAX_QUEUED_GROUPS: usize = 16;

impl Searcher {
    /// Starts a search of the inputs in the background, and returns its hits as they come. Inputs that
    /// cannot be opened are reported at once.
    ///
    /// ```
    /// use palfind::{Input, Query, Searcher};
    ///
    /// let fasta = Input::reader("clones", &b">a\nTTGAATTCTT\n>b\nGGATCC\n"[..]);
    /// let mut scan = Searcher::new(&Query::new().revcomp(true).min_len(6))?.scan([fasta])?;
    /// let mut rows = Vec::new();
    /// for found in &mut scan {
    ///     rows.extend(found?.iter().map(|repeat| (repeat.record().to_vec(), repeat.start())));
    /// }
    /// assert_eq!(rows, [(b"a".to_vec(), 2), (b"b".to_vec(), 0)]);
    /// assert_eq!(scan.report().unwrap().total().bases, 16);
    /// # Ok::<(), palfind::SearchError>(())
    /// ```
    pub fn scan(&self, inputs: impl IntoIterator<Item = impl Into<Input>>) -> Result<Scan> {
        let inputs: Vec<Input> = inputs.into_iter().map(Into::into).collect();
        self.check(&inputs)?;
        let (searcher, canceller) = (self.clone(), self.runtime.canceller.child());
        let (sender, receiver) = sync_channel(MAX_QUEUED_GROUPS);
        let own_canceller = canceller.clone();
        let main_thread = thread::Builder::new().spawn(move || {
            let mut send = |found: Found| {
                let is_wanted = !found.is_empty() || searcher.config.lists_records();
                if is_wanted { sender.send(found).map_err(|_| consumer_gone_error()) } else { Ok(()) }
            };
            searcher.run_in_new_pool(own_canceller, |runtime| searcher.search_inputs(runtime, &inputs, &mut send))?
        })?;
        Ok(Scan { receiver, next: None, main_thread: Some(main_thread), canceller, report: None })
    }
}

/// A search that is under way: an iterator over groups of hits, in the order of the inputs and sorted
/// within each record.
///
/// The search waits when its hits are not taken, and stops when the scan is dropped.
#[derive(Debug)]
pub struct Scan {
    receiver: Receiver<Found>,
    next: Option<Found>,
    main_thread: Option<JoinHandle<Result<Report>>>,
    canceller: Canceller,
    report: Option<Report>,
}

impl Scan {
    /// Waits up to `timeout` for the next group or the end. Returns `true` if [`Iterator::next`] will not block.
    pub fn wait(&mut self, timeout: Duration) -> bool {
        if self.next.is_none() {
            match self.receiver.recv_timeout(timeout) {
                Ok(found) => self.next = Some(found),
                Err(error) => return error == RecvTimeoutError::Disconnected,
            }
        }
        true
    }

    /// The counts and warnings, once the iterator has ended without an error.
    pub fn report(&self) -> Option<&Report> {
        self.report.as_ref()
    }
}

impl Iterator for Scan {
    type Item = Result<Found>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(found) = self.next.take().or_else(|| self.receiver.recv().ok()) {
            return Some(Ok(found));
        }
        let outcome = self.main_thread.take()?.join().unwrap_or_else(|panic| resume_unwind(panic));
        outcome.map(|report| self.report = Some(report)).err().map(Err)
    }
}

impl Drop for Scan {
    fn drop(&mut self) {
        self.canceller.cancel();
    }
}
