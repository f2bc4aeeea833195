//! Advice to the system about large buffers. Filling one costs a fault for each page, so pages of
//! 2 MiB instead of 4 KiB save most of that time.

/// A smaller buffer may not hold one whole, aligned huge page.
const WORTHWHILE_BYTES: usize = 4 << 20;

/// Asks for huge pages for what has not yet been written of a large `buffer`. It is only a hint.
pub fn prefer_huge<T>(buffer: &mut Vec<T>) {
    let bytes = buffer.capacity() * size_of::<T>();
    if bytes >= WORTHWHILE_BYTES {
        advise(buffer.as_mut_ptr().cast(), bytes);
    }
}

/// Covers the whole allocation, widened to whole pages: advice for a part would split its mapping,
/// and the allocator could then grow it only by copying.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn advise(start: *mut u8, bytes: usize) {
    // SAFETY: `sysconf` only reads a setting.
    let Ok(page @ 1..) = usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }) else {
        return;
    };
    let before = start.addr() % page;
    // SAFETY: this advice changes neither the contents of memory nor who may use it.
    unsafe {
        libc::madvise(start.wrapping_sub(before).cast(), before + bytes, libc::MADV_HUGEPAGE)
    };
}

#[cfg(not(target_os = "linux"))]
fn advise(_: *mut u8, _: usize) {}
