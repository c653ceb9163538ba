//! The result of a search: the positions of two arms, how they align, and how significant they are.

pub(crate) mod arms;
pub(crate) mod hit;

pub(crate) mod significance;
