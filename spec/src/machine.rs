//! How much of the machine is used: its instruction set and its cores. Every choice gives the same bytes.

use std::num::NonZero;
use std::sync::LazyLock;

const SIMD_VARIABLE: &str = "WIDECAST_SIMD";
const THREADS_VARIABLE: &str = "WIDECAST_THREADS";
/// Each thread holds a few frames. More than this would pass 200 MB, and so must be asked for.
const USUAL_MOST_THREADS: usize = 8;
const MOST_THREADS: usize = 256;

/// What is wrong with the variables that cap these. Otherwise such a variable is ignored.
pub fn check() -> Result<(), String> {
    Level::cap().and(asked_threads()).map(drop)
}

fn variable(name: &str) -> String {
    std::env::var_os(name).unwrap_or_default().to_string_lossy().trim().to_lowercase()
}

fn asked_threads() -> Result<Option<usize>, String> {
    let given = variable(THREADS_VARIABLE);
    match given.parse() {
        Ok(count @ 1..=MOST_THREADS) => Ok(Some(count)),
        _ if given.is_empty() => Ok(None),
        _ => Err(format!("{THREADS_VARIABLE} is {given:?}, and must be from 1 to {MOST_THREADS}")),
    }
}

/// How many threads work on frames.
pub fn threads() -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    asked_threads().ok().flatten().unwrap_or_else(|| cores().min(USUAL_MOST_THREADS))
}

/// An instruction set that loops over samples are compiled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// Only what every processor of the architecture has.
    None,
    Avx2,
    Avx512,
}

impl Level {
    fn cap() -> Result<Self, String> {
        let given = variable(SIMD_VARIABLE);
        match given.as_str() {
            "none" => Ok(Self::None),
            "avx2" => Ok(Self::Avx2),
            "avx512" | "" => Ok(Self::Avx512),
            _ => Err(format!("{SIMD_VARIABLE} is {given:?}, and must be none, avx2 or avx512")),
        }
    }

    /// The most that the processor has.
    fn found() -> Self {
        #[cfg(target_arch = "x86_64")]
        {
            macro_rules! has {
                ($($feature:tt)+) => { $(is_x86_feature_detected!($feature))&&+ };
            }
            if has!("avx2" "fma" "bmi2") {
                let wide = has!("avx512f" "avx512bw" "avx512vl" "avx512dq" "avx512vnni");
                return if wide { Self::Avx512 } else { Self::Avx2 };
            }
        }
        Self::None
    }

    #[inline]
    pub fn in_use() -> Self {
        static IN_USE: LazyLock<Level> =
            LazyLock::new(|| Level::found().min(Level::cap().unwrap_or(Level::Avx512)));
        *IN_USE
    }
}

/// Starts to bring samples into the cache. The processor does not foresee rows that are far apart.
#[inline(always)]
#[cfg_attr(target_arch = "x86_64", expect(unsafe_code))]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub fn prefetch<T>(samples: &[T]) {
    #[cfg(target_arch = "x86_64")]
    for line in samples.chunks(64 / size_of::<T>()) {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: it is only a hint, and every x86-64 processor has SSE.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(line.as_ptr().cast()) }
    }
}
