//! A searcher's settings for reading inputs: the regions to search and the progress callback.

use std::sync::Arc;

use crate::message::error::Result;
use crate::query::Config;
use crate::read::Input;
use crate::scope::RegionArgument;

#[derive(Clone, Default)]
pub(crate) struct InputSettings {
    pub regions: Vec<RegionArgument>,
    pub region_files: Vec<Input>,
    pub progress: Option<Arc<dyn Fn(u64) + Send + Sync>>,
}

impl InputSettings {
    pub fn new(config: &Config) -> Result<Self> {
        Ok(Self {
            regions: config.regions.iter().map(|region| RegionArgument::new(region)).collect::<Result<_>>()?,
            region_files: config.region_files.iter().map(|path| Input::from_argument(path)).collect(),
            progress: None,
        })
    }
}
