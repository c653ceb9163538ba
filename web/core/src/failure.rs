//! Why a run stopped, in a form that the page puts in its own words.

use std::fmt::Display;
use std::io;

use palfind::{ErrorKind, SearchError, Setting};
use serde_json::json;
use wasm_bindgen::JsValue;

#[derive(Debug)]
pub struct Failure {
    kind: &'static str,
    message: String,
}

impl Failure {
    pub fn new(kind: &'static str, message: impl Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    pub fn input(message: impl Display) -> Self {
        Self::new("input", message)
    }

    pub fn is(&self, kind: &str) -> bool {
        self.kind == kind
    }
}

/// Sets a setting between control characters, which the library has spelled out wherever a user wrote them.
pub fn mark(name: &str, value: &str) -> String {
    format!("\u{1}{name}\u{2}{value}\u{3}")
}

pub fn marked(setting: Setting) -> String {
    mark(setting.name, setting.value.unwrap_or_default())
}

impl From<SearchError> for Failure {
    fn from(error: SearchError) -> Self {
        let kind = match error.kind() {
            ErrorKind::InvalidSettings => "settings",
            ErrorKind::BadRegion => "region",
            ErrorKind::TooLarge => "bases",
            ErrorKind::OutOfMemory => "memory",
            _ => "input",
        };
        Self::new(kind, error.spelled(marked))
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.downcast::<SearchError>() {
            Ok(error) => error.into(),
            Err(error) if error.kind() == io::ErrorKind::FileTooLarge => Self::new("download", error),
            Err(error) => Self::input(error),
        }
    }
}

impl From<Failure> for JsValue {
    fn from(failure: Failure) -> Self {
        json!({ "kind": failure.kind, "message": failure.message }).to_string().into()
    }
}
