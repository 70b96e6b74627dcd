//! Wide vector instructions where the processor has them, in a build that runs on any.

/// Runs `work`, compiled for AVX2 if the processor has that. Only what is inlined into it gains, so mark the closure
/// and all that it calls `#[inline(always)]`. Plain x86-64 has no unsigned minimum.
#[inline]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has AVX2, which is all that the call needs.
        #[expect(unsafe_code)]
        return unsafe { with_avx2(work) };
    }
    work()
}
