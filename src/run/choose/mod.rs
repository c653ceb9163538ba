//! The selections, which choose among the hits that pass the filters.

pub(crate) mod disjoint;
pub(crate) mod winnower;
