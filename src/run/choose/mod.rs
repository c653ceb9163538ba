//! The selections, which choose among the hits that pass the filters.

mod disjoint;
pub(crate) mod selection;
pub(crate) mod selector;
