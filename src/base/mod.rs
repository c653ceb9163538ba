//! What every stage needs: bit tricks, the choice of vector instructions, sizes, progress and cancelling.

pub(crate) mod backend;
pub(crate) mod bits;
pub(crate) mod cancel;
pub(crate) mod choice;
pub(crate) mod progress;
pub(crate) mod ranges;
pub(crate) mod runtime;
pub(crate) mod sizes;
