//! Hints for large tables, whose random reads are most of the time of an index.

use crate::{Progress, Result};

/// A zeroed table that asks Linux for huge pages, which spare most reads a page walk.
pub(crate) fn table<T: Clone + Default>(length: usize) -> Vec<T> {
    let table = vec![T::default(); length];
    #[cfg(target_os = "linux")]
    {
        use rustix::mm::{Advice, madvise};
        const HUGE_PAGE: usize = 2 << 20;
        let start = table.as_ptr().cast::<u8>();
        let skipped = start.align_offset(HUGE_PAGE);
        let bytes = size_of_val(&table[..]).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if bytes > 0 {
            // SAFETY: the range lies within the table, and this advice never changes its contents.
            // A refusal only leaves the pages as they are.
            let _ = unsafe {
                madvise(start.add(skipped).cast_mut().cast(), bytes, Advice::LinuxHugepage)
            };
        }
    }
    table
}

/// A [`table`] whose pages are all there. Scattered writes would else fetch them all at once, and
/// nothing could stop the work for that long.
pub(crate) fn resident_table<T: Clone + Default>(
    length: usize,
    progress: &Progress,
) -> Result<Vec<T>> {
    let mut table = table(length);
    for chunk in table.chunks_mut(1 << 19) {
        progress.check()?;
        chunk.iter_mut().step_by(4096 / size_of::<T>()).for_each(|item| *item = T::default());
    }
    Ok(table)
}

/// Asks for the head of a list that will be read soon; the lists lie far apart in memory.
#[inline(always)]
pub(crate) fn prefetch<T>(list: &[T]) {
    #[cfg(target_arch = "x86_64")]
    for line in list.chunks(64 / size_of::<T>()).take(16) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has SSE, and a prefetch only hints at a valid address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(line.as_ptr().cast()) };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = list;
}
