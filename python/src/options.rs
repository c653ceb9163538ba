//! Keywords as the library's options.

use std::path::PathBuf;

use palfind::{OptionInfo, OptionKind, OptionValue, Options, Searcher};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::exception;

/// What is searched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Sequence,
    Inputs,
}

/// `None` is the same as leaving a keyword out.
pub fn searcher(keywords: &Bound<PyDict>, subject: Subject) -> PyResult<Searcher> {
    let mut options = Options::new();
    for (name, value) in keywords {
        let name = name.extract::<std::borrow::Cow<str>>()?;
        if value.is_none() || name == "quiet" {
            continue;
        }
        let Some(option) = Options::ALL.iter().find(|option| option.name == name || option.alias == Some(&name)) else {
            let complaint = format!("unexpected keyword argument '{name}'; palfind.Options lists them");
            return Err(PyTypeError::new_err(complaint));
        };
        if option.name != name && keywords.get_item(option.name)?.is_some_and(|other| !other.is_none()) {
            return Err(PyValueError::new_err(format!("{} and {name} exclude each other; give one", option.name)));
        }
        let value = Given { name: &name, value: &value }.convert(option)?;
        let is_unused = value == OptionValue::Switch(false) || value == OptionValue::List(Vec::new());
        if option.needs_inputs && subject == Subject::Sequence && !is_unused {
            return Err(PyTypeError::new_err(format!("{name} is for scan, which reads files")));
        }
        options.set(option.name, value).map_err(exception)?;
    }
    Searcher::with_options(&options).map_err(exception)
}

/// One keyword's value.
struct Given<'a, 'py> {
    name: &'a str,
    value: &'a Bound<'py, PyAny>,
}

impl<'py> Given<'_, 'py> {
    fn convert(&self, option: &OptionInfo) -> PyResult<OptionValue> {
        Ok(match option.kind {
            OptionKind::Switch => OptionValue::Switch(self.get("True or False")?),
            OptionKind::SwitchOrWords if self.value.extract::<bool>().is_ok() => {
                OptionValue::Switch(self.get("True or False")?)
            }
            OptionKind::Count | OptionKind::SwitchOrCount => OptionValue::Count(self.get("a whole number from 0")?),
            OptionKind::Number => OptionValue::Number(self.get("a number")?),
            OptionKind::Texts => self.one_or_more::<String>("a string, or a list of them")?,
            OptionKind::SwitchOrWords => self.one_or_more::<String>("True, False, or words of headers")?,
            OptionKind::Paths => self.one_or_more::<PathBuf>("a path, or a list of them")?,
            OptionKind::Part if self.value.extract::<String>().is_err() => {
                let (number, count): (u64, u64) = self.get("'I/N' or (I, N)")?;
                OptionValue::Text(format!("{number}/{count}").into())
            }
            _ => OptionValue::Text(self.get::<String>("a string")?.into()),
        })
    }

    fn get<T: FromPyObjectOwned<'py>>(&self, expected: &str) -> PyResult<T> {
        self.value.extract::<T>().map_err(|error| {
            let complaint = format!("{} must be {expected}, not {:?}", self.name, self.value);
            match error.into().is_instance_of::<PyOverflowError>(self.value.py()) {
                true => PyValueError::new_err(complaint),
                false => PyTypeError::new_err(complaint),
            }
        })
    }

    fn one_or_more<T: FromPyObjectOwned<'py> + Into<std::ffi::OsString>>(
        &self,
        expected: &str,
    ) -> PyResult<OptionValue> {
        let all: Vec<T> = self.get(expected).map(|one| vec![one]).or_else(|_| self.get(expected))?;
        Ok(OptionValue::List(all.into_iter().map(Into::into).collect()))
    }
}
