//! What a finder gives: the positions of two arms, and how they align.

pub(crate) mod arms;
pub(crate) mod hit;

pub(crate) mod significance;
