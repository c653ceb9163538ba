//! The error of [`crate::search`], [`crate::radii`] and the convolutions.

/// Why a search or a convolution could not be done.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The options contradict each other or are out of range. The text names them by their
    /// command-line flags.
    #[error("{0}")]
    InvalidQuery(String),

    /// The sequence contains a byte that is not in the alphabet.
    #[error("'{}' at offset {offset} is not in the alphabet", symbol.escape_ascii())]
    #[non_exhaustive]
    InvalidSymbol {
        /// The byte.
        symbol: u8,
        /// Its 0-based position.
        offset: usize,
    },

    /// The jump table of [`Algorithm::Lcew`](crate::Algorithm::Lcew) would not fit in memory.
    #[error(
        "--tradeoff {tradeoff} needs a table of {} MiB here, which would not fit in memory; \
         use --tradeoff {smallest_fitting} or more",
        bytes >> 20
    )]
    #[non_exhaustive]
    TableTooLarge {
        /// The trade-off asked for.
        tradeoff: usize,
        /// The size in bytes of the table that this trade-off needs.
        bytes: usize,
        /// A trade-off whose table fits.
        smallest_fitting: usize,
    },

    /// A suffix array or a convolution was asked for more symbols than it can index.
    #[error("a stretch of {0} symbols is too long for this algorithm (the limit is 2^30); use --algorithm scan")]
    TooLong(usize),

    /// The suffix array could not be built.
    #[error("cannot build a suffix array: {0}")]
    SuffixArray(String),

    /// There were too many hits to sort in memory, and the temporary file for them could not be written or read.
    #[error("cannot sort the hits in a temporary file: {0}; set TMPDIR to a directory with room")]
    TemporaryFile(std::io::Error),

    /// The system has no more memory for the sequence.
    #[error("out of memory: a record takes up to 0.6 bytes a base, and 1.6 a symbol of protein or text; allow more")]
    OutOfMemory,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Suffix arrays and convolutions index two strings together with 32-bit signed integers.
pub(crate) fn check_indexable(len: usize) -> Result<()> {
    if len < 1 << 30 { Ok(()) } else { Err(Error::TooLong(len)) }
}
