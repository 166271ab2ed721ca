//! Which instructions the kernels use: the best that the processor has, unless the environment
//! variable `UNCIL_IO_KERNELS` names a lower level.

use std::env;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug)]
pub(super) enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon,
}

impl Level {
    /// Always a level that this processor has.
    #[inline(always)]
    pub(super) fn current() -> Self {
        static CHOSEN: LazyLock<Level> = LazyLock::new(|| {
            let wanted = env::var("UNCIL_IO_KERNELS").unwrap_or_default();
            let named = Level::supported().find(|level| level.name() == wanted);
            named.or(Level::supported().last()).unwrap_or(Level::Portable)
        });
        #[cfg(test)]
        if let Some(forced) = FORCED.get() {
            return forced;
        }
        *CHOSEN
    }

    /// From the slowest to the fastest.
    fn supported() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        use std::arch::is_x86_feature_detected as has;
        #[cfg(target_arch = "x86_64")]
        let has_avx2 = has!("avx2") && has!("bmi1") && has!("bmi2") && has!("popcnt");
        #[cfg(target_arch = "x86_64")]
        let has_avx512 = has!("avx512bw") && has!("avx512vbmi") && has!("avx512vbmi2");
        let levels = [
            (Self::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Self::Avx2, has_avx2),
            #[cfg(target_arch = "x86_64")]
            (Self::Avx512, has_avx2 && (has_avx512 || cfg!(avx512_model))),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            (Self::Neon, std::arch::is_aarch64_feature_detected!("neon")),
        ];
        levels.into_iter().filter_map(|(level, is_supported)| is_supported.then_some(level))
    }

    fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => "avx512",
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Self::Neon => "neon",
        }
    }
}

/// The name of the level in use, so that the benchmark can check that it got what it asked for.
#[doc(hidden)]
pub fn kernel_level() -> &'static str {
    Level::current().name()
}

#[cfg(test)]
thread_local! {
    #[allow(clippy::missing_const_for_thread_local, reason = "a false alarm on Windows")]
    static FORCED: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) };
}

/// Makes this thread use the level `name`. Panics if the processor lacks it.
#[cfg(test)]
pub(crate) fn force_level(name: &str) {
    let level = Level::supported().find(|level| level.name() == name);
    assert!(level.is_some(), "this processor lacks {name}; test with `-- --skip ::{name}::`");
    FORCED.set(level);
}
