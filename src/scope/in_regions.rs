//! Reads the regions of the inputs, by seeking where an index allows it.

use super::each_region::EachRegionSink;
use super::indexed;
use super::region_sink::RegionSink;
use super::regions::Regions;
use super::whole_first::WholeFirstSink;
use crate::message::error::Result;
use crate::read::{self, Context, Input};
use crate::sequence::sink::Sink;

pub(super) fn read_regions(inputs: &[Input], regions: &Regions, context: Context, sink: &mut dyn Sink) -> Result<()> {
    for (number, input) in inputs.iter().enumerate() {
        sink.input(number)?;
        let margin = context.query.flank_len() + context.query.max_site_shift();
        let mut sink: Box<dyn Sink> = match context.query.each_region {
            true => Box::new(EachRegionSink::new(regions, input, context.warnings, margin, sink)),
            false => Box::new(RegionSink::new(regions, input, context.warnings, margin, sink)),
        };
        if regions.needs_record_len || sink.wants_originals() {
            sink = Box::new(WholeFirstSink::new(regions, sink));
        }
        if !indexed::read(input, regions, context, &mut *sink)? {
            read::read(input, context, &mut *sink)?;
        }
    }
    regions.check_all_found(inputs, context)
}
