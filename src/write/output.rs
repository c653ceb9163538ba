//! Runs formatting jobs in parallel, and writes their bytes in order and in bounded memory.

use std::collections::VecDeque;
use std::io::{self, Write};

use noodles::bgzf;

use crate::native::ordered::OrderedJobs;

/// The target size of one job's text, and the limit on the estimated text of all jobs not yet written, in bytes.
pub(super) const JOB_BYTES: usize = 1 << 19;
const WAITING_BYTES: usize = 1 << 24;

/// `T` is what a job returns beside its bytes.
pub(super) struct Output<W, T> {
    out: W,
    jobs: OrderedJobs<io::Result<(Vec<u8>, T)>>,
    /// The estimated output bytes of each unwritten job. `waiting_bytes` is their sum.
    estimates: VecDeque<usize>,
    waiting_bytes: usize,
    bytes_written: u64,
    /// For each job that has been written, the offset of its bytes and what else it returned. The owner takes these.
    pub written: Vec<(u64, T)>,
}

impl<W: Write, T: Send + 'static> Output<W, T> {
    pub fn new(out: W) -> Self {
        Self {
            out,
            jobs: OrderedJobs::new(3),
            estimates: VecDeque::new(),
            waiting_bytes: 0,
            bytes_written: 0,
            written: Vec::new(),
        }
    }

    pub fn spawn(
        &mut self,
        estimate: usize,
        job: impl FnOnce() -> io::Result<(Vec<u8>, T)> + Send + 'static,
    ) -> io::Result<()> {
        while let Some(result) = if self.waiting_bytes + estimate > WAITING_BYTES {
            self.jobs.wait()
        } else {
            self.jobs.next_if_ready_or_full()
        } {
            self.write(result?)?;
        }
        self.jobs.spawn(job);
        self.estimates.push_back(estimate);
        self.waiting_bytes += estimate;
        Ok(())
    }

    /// Waits for all jobs, and writes their bytes.
    pub fn drain(&mut self) -> io::Result<()> {
        while let Some(result) = self.jobs.wait() {
            self.write(result?)?;
        }
        Ok(())
    }

    /// Runs all later jobs on the calling thread. Call it once the search has ended, and its thread pool with it.
    pub fn run_jobs_inline(&mut self) {
        self.jobs.run_jobs_inline();
    }

    /// Ends the output, with the end marker if it `is_bgzf`. Call [`Self::drain`] first.
    pub fn finish(mut self, is_bgzf: bool) -> io::Result<W> {
        if is_bgzf {
            self.out.write_all(&bgzf::io::Writer::new(Vec::new()).finish()?)?;
        }
        self.out.flush().map(|()| self.out)
    }

    fn write(&mut self, (bytes, returned): (Vec<u8>, T)) -> io::Result<()> {
        self.waiting_bytes -= self.estimates.pop_front().unwrap_or(0);
        self.written.push((self.bytes_written, returned));
        self.bytes_written += bytes.len() as u64;
        self.out.write_all(&bytes)
    }
}

/// Compresses `text` into complete BGZF blocks, without the end-of-file marker.
pub(super) fn compress(text: &[u8]) -> io::Result<Vec<u8>> {
    let mut compressor = bgzf::io::Writer::new(Vec::new());
    compressor.write_all(text)?;
    compressor.flush()?;
    Ok(compressor.into_inner())
}
