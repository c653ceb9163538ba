//! Which parts of which records are read: regions, with or without an index, and shards.

mod bgzf_text;
mod each_region;
mod fai;
mod feature_line;
mod headers;
mod in_regions;
mod indexed;
mod region_argument;
mod region_file;
mod region_sink;
mod regions;
mod seekable;
mod shard;
mod whole_first;

pub(crate) use region_argument::RegionArgument;
pub(crate) use regions::Regions;
pub(crate) use shard::Shard;

use crate::message::error::Result;
use crate::read::{self, Context, Input};
use crate::sequence::sink::Sink;

/// Reads the inputs in order into `sink`, restricted to `regions` and to `shard` if those are given.
pub(crate) fn read(
    inputs: &[Input],
    regions: Option<&Regions>,
    shard: Option<Shard>,
    context: Context,
    sink: &mut dyn Sink,
) -> Result<()> {
    match (regions, shard) {
        (None, Some(shard)) => shard::read_by_bytes(inputs, shard, context, sink),
        (Some(regions), Some(shard)) => shard::read_regions(inputs, regions, shard, context, sink),
        (Some(regions), None) => in_regions::read_regions(inputs, regions, context, sink),
        (None, None) => inputs.iter().enumerate().try_for_each(|(number, input)| {
            sink.input(number)?;
            read::read(input, context, sink)
        }),
    }
}
