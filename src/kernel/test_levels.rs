//! Tests that run once at each level, so that a level which cannot run shows as ignored.

/// Makes a test of each of these functions in each of the modules `portable`, `avx2`, `avx512` and
/// `neon`.
macro_rules! test_at_each_level {
    ($($test:ident),* $(,)?) => {
        test_at_each_level!(@portable, all(), "", $($test)*);
        test_at_each_level!(@avx2, target_arch = "x86_64", "needs x86-64", $($test)*);
        test_at_each_level!(
            @avx512,
            any(avx512_model, target_feature = "avx512vbmi2"),
            "needs AVX-512 or its model; .ci/kernels runs it",
            $($test)*
        );
        test_at_each_level!(
            @neon,
            all(target_arch = "aarch64", target_endian = "little"),
            "needs aarch64; .ci/cross runs it",
            $($test)*
        );
    };
    (@$level:ident, $runs:meta, $reason:literal, $($test:ident)*) => {
        mod $level {$(
            #[test]
            #[cfg_attr(not($runs), ignore = $reason)]
            fn $test() {
                crate::kernel::force_level(stringify!($level));
                super::$test();
            }
        )*}
    };
}
pub(crate) use test_at_each_level;
