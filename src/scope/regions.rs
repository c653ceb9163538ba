//! The regions asked for, and whether the inputs have them.
//!
//! There can be millions of regions, so they are kept in one list, sorted by a hash of the record name. The hash is the
//! same for UCSC and Ensembl names (`chr1` and `1`), so that an error can suggest the other spelling.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::FixedState;

use super::region_argument::{RegionArgument, WHOLE_RECORD};
use super::region_file::{self, Region};
use crate::message::error::{ErrorKind, Result, SearchError};
use crate::message::printable;
use crate::message::warning::{WarningKind, Warnings};
use crate::read::{Context, Input};

/// The most record names that are remembered for "did you mean" suggestions.
const MAX_SIMILAR_NAMES: usize = 1 << 10;

/// A requested range of a named record. An argument with two interpretations makes two requests.
pub(super) struct RegionRequest {
    pub range: Range<usize>,
    hash: u32,
    /// The offset of the record's name in [`Regions::names`].
    name: u32,
    /// Where the region was given: the arguments are numbered from 0, and the lines of the region files follow.
    ordinal: u32,
    /// Whether this is an argument's second interpretation, in which its whole text is a record name.
    is_whole_name: bool,
    pub is_minus: bool,
    is_found: Cell<bool>,
}

#[derive(Default)]
pub(crate) struct Regions {
    /// Whether the output needs each region's record length as soon as the region is searched.
    pub needs_record_len: bool,
    requests: Vec<RegionRequest>,
    /// The names, each ended by a line break.
    names: Vec<u8>,
    /// For each region that has a name of its own, its ordinal and the offset of that name in `names`.
    labels: Vec<(u32, u32)>,
    /// Each argument, and whether a record has matched it as a whole name or as `name:range`. `None` if none has yet.
    arguments: Vec<(RegionArgument, Cell<Option<bool>>)>,
    /// Each region file's label, and the base that is added to its line numbers to give [`RegionRequest::ordinal`].
    files: Vec<(String, usize)>,
    /// Maps the hash of a requested name to a record name that has the same hash but a different spelling.
    lookalikes: RefCell<HashMap<u32, Vec<u8>>>,
    first_record: RefCell<Option<Vec<u8>>>,
}

impl Regions {
    pub fn new(arguments: &[RegionArgument], files: &[Input], warnings: &Warnings) -> Result<Self> {
        let mut regions = Self::default();
        for (ordinal, argument) in arguments.iter().enumerate() {
            for (number, (name, range)) in argument.interpretations.iter().enumerate() {
                let record = name.replace('\n', " ");
                regions.add(
                    ordinal,
                    number > 0,
                    Region { record: record.as_bytes(), range: range.clone(), name: b"", is_minus: false },
                )?;
            }
            regions.arguments.push((argument.clone(), Cell::new(None)));
        }
        let mut next_ordinal = arguments.len();
        for file in files {
            let first = next_ordinal;
            regions.files.push((file.label(), first));
            region_file::read(file, warnings, |line, region| {
                next_ordinal = first + line + 1;
                regions.add(first + line, false, region)
            })?;
        }
        if regions.requests.is_empty() {
            warnings.add(WarningKind::NoRegions, || files[0].label());
        }
        let names = &regions.names;
        regions.requests.sort_unstable_by(|one, other| {
            let by_name = || {
                if one.name == other.name {
                    std::cmp::Ordering::Equal
                } else {
                    name_at(names, one.name).cmp(name_at(names, other.name))
                }
            };
            one.hash.cmp(&other.hash).then_with(by_name).then((one.range.start, one.range.end, one.ordinal).cmp(&(
                other.range.start,
                other.range.end,
                other.ordinal,
            )))
        });
        Ok(regions)
    }

    fn add(&mut self, ordinal: usize, is_whole_name: bool, region: Region) -> Result<()> {
        let too_many =
            |_| SearchError::new(ErrorKind::BadRegion, "there are too many regions; divide them among several runs");
        let ordinal = ordinal.try_into().map_err(too_many)?;
        let same_record = self.requests.last().filter(|last| name_at(&self.names, last.name) == region.record);
        let mut store = |name: &[u8]| {
            let offset = u32::try_from(self.names.len()).map_err(too_many);
            self.names.extend(name.iter().map(|&byte| if byte == b'\n' { b' ' } else { byte }).chain([b'\n']));
            offset
        };
        let name = same_record.map_or_else(|| store(region.record), |last| Ok(last.name))?;
        if !region.name.is_empty() {
            self.labels.push((ordinal, store(region.name)?));
        }
        let (Region { range, is_minus, .. }, hash) = (region.clone(), normalized_hash(region.record));
        self.requests.push(RegionRequest {
            range,
            hash,
            name,
            ordinal,
            is_whole_name,
            is_minus,
            is_found: Cell::new(false),
        });
        Ok(())
    }

    /// A region's own name in its file; empty if it has none.
    pub(super) fn label(&self, request: &RegionRequest) -> &[u8] {
        let index = self.labels.binary_search_by_key(&request.ordinal, |&(ordinal, _)| ordinal);
        index.map_or(&[], |index| name_at(&self.names, self.labels[index].1))
    }

    /// The requests for the record with this name, sorted by start.
    pub(super) fn requests_for(&self, name: &[u8]) -> &[RegionRequest] {
        let hash = normalized_hash(name);
        let same_hash = &self.requests[self.requests.partition_point(|request| request.hash < hash)..];
        if same_hash.first().is_none_or(|first| first.hash != hash) {
            return &[];
        }
        let same_hash = &same_hash[..same_hash.partition_point(|request| request.hash == hash)];
        let same_name = &same_hash[same_hash.partition_point(|request| name_at(&self.names, request.name) < name)..];
        let same_name = &same_name[..same_name.partition_point(|request| name_at(&self.names, request.name) == name)];
        if same_name.len() < same_hash.len() && self.lookalikes.borrow().len() < MAX_SIMILAR_NAMES {
            self.lookalikes.borrow_mut().insert(hash, name.to_vec());
        }
        same_name
    }

    /// Like [`Self::requests_for`], but marks them as found. Fails if both interpretations of an argument have matched.
    pub(super) fn mark_found(&self, name: &[u8]) -> Result<&[RegionRequest]> {
        self.first_record.borrow_mut().get_or_insert_with(|| name.to_vec());
        let requests = self.requests_for(name);
        for request in requests {
            request.is_found.set(true);
            if let Some((argument, matched)) = self.arguments.get(request.ordinal as usize)
                && matched.replace(Some(request.is_whole_name)) == Some(!request.is_whole_name)
            {
                let cause = format!(
                    "{} is both a record and a range of another; put the name in braces, as {{NAME}}:START-END",
                    argument.describe()
                );
                return Err(SearchError::new(ErrorKind::BadRegion, cause));
            }
        }
        Ok(requests)
    }

    /// Fails if a region starts past the end of its record of `len` positions, and warns if one only ends past it.
    pub(super) fn check_length(
        &self,
        requests: &[RegionRequest],
        input: &Input,
        len: usize,
        warnings: &Warnings,
    ) -> Result<()> {
        for request in requests.iter().filter(|request| request.range != WHOLE_RECORD) {
            let length = || {
                format!(
                    "{}, which has {}",
                    printable::name(name_at(&self.names, request.name)),
                    printable::pluralize(len as u64, "position")
                )
            };
            if request.range.start >= len + usize::from(request.range.is_empty()) {
                let cause = format!("{} starts past the end of {}", self.describe(request), length());
                return Err(SearchError::new(ErrorKind::BadRegion, cause).in_input(input.label()));
            }
            if (len + 1..WHOLE_RECORD.end).contains(&request.range.end) {
                warnings.add(WarningKind::ClippedRegion, || format!("{}, in {}", self.describe(request), length()));
            }
        }
        Ok(())
    }

    /// Fails if a region's record is in no input. Under `--each-region` that is only a warning, unless no region is left.
    pub(super) fn check_all_found(&self, inputs: &[Input], context: Context) -> Result<()> {
        let argument = |request: &RegionRequest| self.arguments.get(request.ordinal as usize);
        let is_missing = |request: &&RegionRequest| {
            argument(request).map_or(!request.is_found.get(), |(_, matched)| matched.get().is_none())
        };
        let missing = || self.requests.iter().filter(is_missing);
        let is_alike =
            |request: &RegionRequest| context.query.each_region && self.lookalikes.borrow().contains_key(&request.hash);
        let first = missing().min_by_key(|request| (!is_alike(request), request.ordinal, request.is_whole_name));
        let Some(request) = first else { return Ok(()) };
        let name = printable::name(name_at(&self.names, request.name));
        if context.query.each_region && self.requests.iter().any(|request| request.is_found.get()) {
            let place = || format!("'{name}', in {}", self.describe(request));
            missing()
                .filter(|request| !request.is_whole_name)
                .for_each(|_| context.warnings.add(WarningKind::MissingRecord, place));
            return Ok(());
        }
        if let Some((argument, _)) = argument(request)
            && let Some(range_error) = argument.range_error
        {
            return Err(argument.usage_error(&format!("{range_error}, and no record has all of that as its name")));
        }
        let hint = match (self.lookalikes.borrow().get(&request.hash), &*self.first_record.borrow()) {
            (Some(lookalike), _) if lookalike.len().abs_diff(name.len()) >= 2 => {
                format!("did you mean '{}'? Only one of the two has the prefix 'chr'", printable::name(lookalike))
            }
            (Some(lookalike), _) => format!("did you mean '{}'?", printable::name(lookalike)),
            (None, Some(first)) => {
                format!("names must match exactly ('chr1' is not '1'), and the first is '{}'", printable::name(first))
            }
            (None, None) => "there are no records".to_owned(),
        };
        let error = SearchError::new(
            ErrorKind::BadRegion,
            format_args!("no record is named '{name}', as in {}; {hint}", self.describe(request)),
        );
        Err(match inputs {
            [] => error,
            [only] => error.in_input(only.label()),
            [first, ..] => error.in_input(format!("{} and the other inputs", first.label())),
        })
    }

    fn describe(&self, request: &RegionRequest) -> String {
        let ordinal = request.ordinal as usize;
        match self.files.iter().rfind(|(_, first)| *first < ordinal) {
            Some((label, first)) => format!("the region on line {} of {label}", ordinal - first),
            None => self.arguments[ordinal].0.describe(),
        }
    }
}

fn name_at(names: &[u8], offset: u32) -> &[u8] {
    let rest = &names[offset as usize..];
    &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())]
}

/// Hashes a name, ignoring case, a `chr` prefix, and the difference between `MT` and `M`.
fn normalized_hash(name: &[u8]) -> u32 {
    let name = name.to_ascii_lowercase();
    let bare = name.strip_prefix(b"chr").unwrap_or(&name);
    FixedState::default().hash_one(if bare == b"mt" { b"m" } else { bare }) as u32
}
