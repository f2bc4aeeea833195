//! Memory straight from the system: huge pages for large buffers, and stacks.
//!
//! On 64-bit Linux the five C functions that this takes are declared here. The `libc` crate would
//! be compiled before all else in a user's clean build, and add a tenth to it.

#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
pub use linux::MappedStack;

/// A smaller buffer may not hold one whole, aligned huge page.
const WORTHWHILE_BYTES: usize = 4 << 20;

/// Asks for huge pages for what has not yet been written of a large `buffer`. Filling one costs a
/// fault for each page, so pages of 2 MiB instead of 4 KiB save most of that time.
pub fn prefer_huge<T>(buffer: &mut Vec<T>) {
    let bytes = buffer.capacity() * size_of::<T>();
    if bytes >= WORTHWHILE_BYTES {
        #[cfg(all(target_os = "linux", target_pointer_width = "64"))]
        linux::advise_huge(buffer.as_mut_ptr().cast(), bytes);
    }
}

#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
#[allow(unsafe_code)]
mod linux {
    use corosensei::stack::{Stack, StackPointer};
    use std::ffi::{c_int, c_void};
    use std::{io, ptr};

    // These are the same on every processor that corosensei supports.
    const PROT_NONE: c_int = 0;
    const PROT_READ_WRITE: c_int = 3;
    const MAP_PRIVATE_ANONYMOUS: c_int = 0x22;
    const MADV_HUGEPAGE: c_int = 14;

    unsafe extern "C" {
        safe fn getpagesize() -> c_int;
        fn mmap(
            at: *mut c_void,
            bytes: usize,
            protection: c_int,
            flags: c_int,
            file: c_int,
            offset: i64,
        ) -> *mut c_void;
        fn mprotect(at: *mut c_void, bytes: usize, protection: c_int) -> c_int;
        fn madvise(at: *mut c_void, bytes: usize, advice: c_int) -> c_int;
        fn munmap(at: *mut c_void, bytes: usize) -> c_int;
    }

    /// Covers the whole allocation, widened to whole pages: advice for a part would split its
    /// mapping, and the allocator could then grow it only by copying.
    pub fn advise_huge(start: *mut c_void, bytes: usize) {
        let before = start.addr() % getpagesize() as usize;
        // SAFETY: this advice changes neither the contents of memory nor who may use it.
        unsafe { madvise(start.wrapping_byte_sub(before), before + bytes, MADV_HUGEPAGE) };
    }

    /// A mapping whose lowest page is a guard.
    pub struct MappedStack {
        start: *mut c_void,
        bytes: usize,
    }

    impl MappedStack {
        pub fn new(usable: usize) -> io::Result<MappedStack> {
            let page = getpagesize() as usize;
            let bytes = usable.max(page).next_multiple_of(page) + page;
            // SAFETY: the system chooses the place, so no other memory is touched.
            let start = unsafe {
                mmap(ptr::null_mut(), bytes, PROT_READ_WRITE, MAP_PRIVATE_ANONYMOUS, -1, 0)
            };
            if start.addr() == usize::MAX {
                return Err(io::Error::last_os_error());
            }
            let stack = MappedStack { start, bytes };
            // SAFETY: the page is the first of the new mapping, which nothing uses yet.
            match unsafe { mprotect(start, page, PROT_NONE) } {
                0 => Ok(stack),
                _ => Err(io::Error::last_os_error()),
            }
        }
    }

    impl Drop for MappedStack {
        fn drop(&mut self) {
            // SAFETY: this is the whole of our mapping, and code runs on it only while it is borrowed.
            unsafe { munmap(self.start, self.bytes) };
        }
    }

    // SAFETY: there is a guard page and at least one more, and both ends are aligned to pages.
    unsafe impl Stack for MappedStack {
        fn base(&self) -> StackPointer {
            self.limit().saturating_add(self.bytes)
        }

        fn limit(&self) -> StackPointer {
            StackPointer::new(self.start.expose_provenance()).expect("no mapping is at address 0")
        }
    }
}
