//! The search pipeline, from records to sorted hits.
//!
//! The [`batcher`] packs records into batches. The [`pipeline`] has a [`finder`] search each, in parallel.
//! The [`output_stage`] then applies the selection, hands the hits to the caller, and searches the shuffles.

mod batcher;
mod choose;
mod ends;
mod exact;
mod finder;
mod gapped;
mod output_stage;
mod pipeline;
mod plan;
mod work_item;

use std::sync::Arc;

use crate::base::runtime::Runtime;
use crate::message::error::Result;
use crate::query::{Config, Topology};
use crate::results::report::Report;
use crate::sequence::alphabet::check_symbols;
use crate::sequence::original::Original;
use crate::sequence::sink::{RecordHead, Sink};
use batcher::Batcher;
use ends::EndsPlan;
use exact::ExactPlan;
use gapped::GappedPlan;
use output_stage::{HitConsumer, OutputStage};
use plan::Plan;

pub(crate) use exact::radii;

/// Searches the records that `feed` writes to its sink, on the caller's thread pool. `input_names` names the inputs
/// that they come from. The query must already be validated.
pub(crate) fn search(
    config: &Config,
    runtime: Runtime,
    input_names: Vec<Arc<[u8]>>,
    feed: &mut dyn FnMut(&mut dyn Sink) -> Result<()>,
    consume: HitConsumer,
) -> Result<Report> {
    let passes = (1 + config.shuffles as u64) * (1 + u64::from(config.query.both_strands));
    let plan = Plan::new(&config.query, Runtime { progress: runtime.progress.for_run(passes), ..runtime });
    let output = OutputStage { plan: Arc::clone(&plan), report: Report::new(config, input_names), consume };
    match (plan.query.ends, plan.query.indels) {
        (Some(reach), _) => Batcher::new(EndsPlan::new(&plan, reach), output).run(feed),
        (None, true) => Batcher::new(GappedPlan::new(&plan), output).run(feed),
        (None, false) => Batcher::new(ExactPlan::new(&plan), output).run(feed),
    }
}

/// Like [`search`], for a single unnamed record given as its letters.
pub(crate) fn search_sequence(
    config: &Config,
    runtime: Runtime,
    letters: &[u8],
    consume: HitConsumer,
) -> Result<Report> {
    check_symbols(letters, |byte| config.query.alphabet.accepts(byte))?;
    let is_circle = *config.query.effective_topology() == Topology::Circular;
    let mut feed = |sink: &mut dyn Sink| {
        sink.begin(RecordHead { is_circle, ..RecordHead::default() })?;
        sink.letters(letters)?;
        if sink.wants_originals() {
            let mut original = Original::default();
            original.push_letters(letters)?;
            sink.original(original);
        }
        sink.end()
    };
    search(config, runtime, vec![Arc::default()], &mut feed, consume)
}
