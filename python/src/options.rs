//! Keywords as a query and a searcher.

use std::path::PathBuf;

use clap::ValueEnum;
use palfind::{Input, Preset, Query, Searcher, Selection, Topology};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict};

use crate::convert::exception;

/// Of each group, one at most may be given.
const EXCLUSIVE: [&[&str]; 4] =
    [&["min_len", "min_arm"], &["no_nested", "no_overlap", "longest"], &["circular", "linear"], &["k", "mismatches"]];

#[derive(Default)]
pub struct Options {
    query: Query,
    has_energy: bool,
    threads: usize,
    shuffles: usize,
    seed: u64,
    regions: Vec<String>,
    region_files: Vec<PathBuf>,
    shard: Option<(u64, u64)>,
    per_line: bool,
}

/// One keyword's value.
struct Given<'a, 'py> {
    name: &'a str,
    value: &'a Bound<'py, PyAny>,
}

impl<'py> Given<'_, 'py> {
    fn complaint(&self, expected: &str) -> String {
        format!("{} must be {expected}, not {:?}", self.name, self.value)
    }

    fn get<T: FromPyObjectOwned<'py>>(&self, expected: &str) -> PyResult<T> {
        self.value.extract::<T>().map_err(|error| {
            match error.into().is_instance_of::<PyOverflowError>(self.value.py()) {
                true => PyValueError::new_err(self.complaint(expected)),
                false => PyTypeError::new_err(self.complaint(expected)),
            }
        })
    }

    fn switch(&self) -> PyResult<bool> {
        self.get("True or False")
    }

    fn count(&self) -> PyResult<usize> {
        self.get("a whole number from 0")
    }

    fn number(&self) -> PyResult<f64> {
        self.get("a number")
    }

    fn one_or_more<T: FromPyObjectOwned<'py>>(&self, expected: &str) -> PyResult<Vec<T>> {
        self.get(expected).map(|one| vec![one]).or_else(|_| self.get(expected))
    }

    fn choice<T: ValueEnum>(&self) -> PyResult<T> {
        T::from_str(&self.get::<String>("a string")?, false).map_err(|_| {
            let names = T::value_variants()
                .iter()
                .filter_map(|variant| Some(format!("'{}'", variant.to_possible_value()?.get_name())));
            PyValueError::new_err(self.complaint(&format!("one of {}", names.collect::<Vec<_>>().join(", "))))
        })
    }

    /// Turning a choice off undoes only a preset's.
    fn toggled<T>(&self, query: Query, set: fn(Query, T) -> Query, on: T, off: T) -> PyResult<Query> {
        let with = set(query.clone(), on);
        Ok(match self.switch()? {
            true => with,
            false if with == query => set(query, off),
            false => query,
        })
    }
}

impl Options {
    /// `None` is the same as leaving a keyword out.
    pub fn parse(keywords: &Bound<PyDict>) -> PyResult<Self> {
        let (mut options, mut taken) = (Self::default(), [None; EXCLUSIVE.len()]);
        if let Some(value) = keywords.get_item(pyo3::intern!(keywords.py(), "preset"))?.filter(|value| !value.is_none())
        {
            options.query = Given { name: "preset", value: &value }.choice::<Preset>()?.query();
        }
        for (name, value) in keywords {
            let given = Given { name: &name.extract::<std::borrow::Cow<str>>()?, value: &value };
            if value.is_none() {
                continue;
            }
            let is_on = !value.is(PyBool::new(keywords.py(), false));
            for (group, earlier) in EXCLUSIVE.iter().zip(&mut taken).filter(|_| is_on) {
                if let Some(&name) = group.iter().find(|name| **name == given.name)
                    && let Some(earlier) = earlier.replace(name)
                {
                    return Err(PyValueError::new_err(format!("{earlier} and {name} exclude each other; give one")));
                }
            }
            options.take(&given)?;
        }
        Ok(options)
    }

    fn take(&mut self, given: &Given) -> PyResult<()> {
        match given.name {
            "preset" | "quiet" => {}
            "threads" => self.threads = given.count()?,
            "shuffles" => self.shuffles = given.count()?,
            "seed" => self.seed = given.get("a whole number from 0")?,
            "per_line" => self.per_line = given.switch()?,
            "region" => self.regions = given.one_or_more("a string, or a list of them")?,
            "regions_file" => self.region_files = given.one_or_more("a path, or a list of them")?,
            "shard" => {
                let parse = |text: &str| {
                    text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()))
                };
                let written = given.value.extract::<String>().ok().map(|text| parse(&text).unwrap_or((0, 0)));
                self.shard = Some(written.map_or_else(|| given.get("'I/N' or (I, N)"), Ok)?);
            }
            _ => self.query = set(std::mem::take(&mut self.query), given)?,
        }
        self.has_energy |= given.name == "energy";
        Ok(())
    }

    pub fn has_energy(&self) -> bool {
        self.has_energy
    }

    pub fn has_shuffles(&self) -> bool {
        self.shuffles > 0
    }

    pub fn searcher(&self) -> PyResult<Searcher> {
        let build = || {
            let mut searcher = Searcher::new(&self.query)?
                .threads(self.threads)
                .shuffles(self.shuffles)
                .seed(self.seed)
                .per_line(self.per_line);
            searcher = self.regions.iter().try_fold(searcher, |searcher, region| searcher.region(region))?;
            searcher =
                self.region_files.iter().map(|path| Input::from_argument(path)).fold(searcher, Searcher::regions_file);
            self.shard.into_iter().try_fold(searcher, |searcher, (number, count)| searcher.shard(number, count))
        };
        build().map_err(exception)
    }

    pub fn searcher_for_memory(&self) -> PyResult<Searcher> {
        if !self.regions.is_empty() || !self.region_files.is_empty() || self.shard.is_some() || self.per_line {
            return Err(PyTypeError::new_err(
                "region, regions_file, shard and per_line are for scan, which reads files",
            ));
        }
        self.searcher()
    }
}

fn set(query: Query, given: &Given) -> PyResult<Query> {
    Ok(match given.name {
        "revcomp" => query.revcomp(given.switch()?),
        "wobble" => query.wobble(given.switch()?),
        "alphabet" => query.alphabet(given.choice()?),
        "wildcard" => match given.get::<String>("one ASCII character")?.as_bytes() {
            &[byte] => query.wildcard(byte),
            _ => return Err(PyValueError::new_err(given.complaint("one ASCII character"))),
        },
        "k" | "mismatches" => query.mismatches(given.count()?),
        "indels" => query.indels(given.switch()?),
        "min_identity" => query.min_identity(given.number()?),
        "max_seed_copies" => query.max_seed_copies(given.count()?),
        "min_spacer" => query.min_spacer(given.count()?),
        "max_spacer" => query.max_spacer(given.count()?),
        "trim" => query.trim_pairs(given.count()?),
        "min_len" => query.min_len(given.count()?),
        "min_arm" => query.min_arm(given.count()?),
        "max_len" => query.max_len(given.count()?),
        "max_wildcards" => query.max_wildcards(given.count()?),
        "no_simple" => query.no_simple(given.switch()?),
        "min_purity" => query.min_purity(given.number()?),
        "energy" => query.energy(given.choice()?),
        "max_energy" => query.max_energy(given.number()?),
        "no_nested" => given.toggled(query, Query::selection, Selection::NotNested, Selection::All)?,
        "no_overlap" => given.toggled(query, Query::selection, Selection::NoOverlap, Selection::All)?,
        "longest" => given.toggled(query, Query::selection, Selection::Longest, Selection::All)?,
        "linear" => given.toggled(query, Query::topology, Topology::Linear, Topology::AsStated)?,
        "circular" if given.switch().is_ok() => {
            given.toggled(query, Query::topology, Topology::Circular, Topology::AsStated)?
        }
        "circular" => {
            let lists: Vec<String> = given.one_or_more("True, False, or words of headers")?;
            query.topology(Topology::CircularIf(
                lists.iter().flat_map(|list| list.split(',')).map(str::to_owned).collect(),
            ))
        }
        "gap_len" => query.gap_len(given.count()?),
        "skip_masked" => query.skip_masked(given.switch()?),
        "algorithm" => query.algorithm(given.choice()?),
        "tradeoff" => query.tradeoff(given.count()?),
        "block_size" => query.block_size(given.count()?),
        "epsilon" => query.epsilon(given.number()?),
        name => {
            return Err(PyTypeError::new_err(format!(
                "unexpected keyword argument '{name}'; palfind.Options lists them"
            )));
        }
    })
}
