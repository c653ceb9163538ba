//! The choice of vector instructions, made once at run time.

use std::sync::OnceLock;

use fearless_simd::Level;

use crate::message::algorithm_error::{Error, Result};
use crate::message::error::SearchError;
use crate::native::environment;

/// An instruction set that this CPU has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Backend {
    pub name: &'static str,
    pub level: Level,
}

impl Backend {
    /// The back ends of this CPU, slowest first.
    pub fn available() -> Vec<Self> {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let levels = {
            let best = Level::new();
            let portable = best.as_sse4_2().map_or(Level::baseline(), Level::Sse4_2);
            [
                ("portable", Some(portable)),
                ("avx2", best.as_avx2().map(Level::Avx2)),
                ("avx512", best.as_avx512().map(Level::Avx512)),
            ]
        };
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let levels = [("portable", Some(Level::new()))];
        levels.into_iter().filter_map(|(name, level)| Some(Self { name, level: level? })).collect()
    }

    /// The back end that `PALFIND_SIMD` names, or else the fastest.
    pub fn selected() -> Result<Self> {
        static SELECTED_BACKEND: OnceLock<std::result::Result<Backend, String>> = OnceLock::new();
        let choice = SELECTED_BACKEND.get_or_init(|| {
            let wanted = environment::wanted_backend();
            let available = Self::available();
            let found = available.iter().rfind(|backend| wanted.is_empty() || wanted == backend.name);
            found.copied().ok_or_else(|| {
                let names: Vec<&str> = available.iter().map(|backend| backend.name).collect();
                format!(
                    "PALFIND_SIMD={wanted:?} is not a back end of this CPU; unset it or use one of: {}",
                    names.join(", ")
                )
            })
        });
        choice.clone().map_err(Error::InvalidQuery)
    }
}

/// The name of the SIMD instruction set that searches use: `portable`, `avx2` or `avx512`. This is the fastest that the
/// CPU has, unless `PALFIND_SIMD` names another. Returns an error if the CPU lacks the named one.
pub fn simd_backend() -> std::result::Result<&'static str, SearchError> {
    Ok(Backend::selected()?.name)
}

/// Like `dispatch!`, for a large kernel that uses only bitwise logic and shifts. SSE4.2 barely speeds those up, so no
/// SSE4.2 version is compiled, which shortens the build.
macro_rules! dispatch_bitwise {
    ($level:expr, $simd:ident => $kernel:expr) => {{
        #[cfg(target_arch = "x86_64")]
        match ($level.as_avx512(), $level.as_avx2(), $level.as_sse2()) {
            (Some($simd), ..) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $kernel),
            (_, Some($simd), _) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $kernel),
            (.., Some($simd)) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $kernel),
            _ => unreachable!("every x86-64 has SSE2"),
        }
        #[cfg(not(target_arch = "x86_64"))]
        fearless_simd::dispatch!($level, $simd => $kernel)
    }};
}
pub(crate) use dispatch_bitwise;
