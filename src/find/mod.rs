//! The two families of finder. They know nothing of files, flags or threads, and both report [`Arms`].
//!
//! [`Arms`]: crate::stem::arms::Arms

pub(crate) mod gapped;
mod kmers;
pub(crate) mod ungapped;
