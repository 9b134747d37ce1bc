//! The C library's allocator and byte searches. System calls are in `system/`.

unsafe extern "C" {
    pub safe fn malloc(size: usize) -> *mut u8;
    pub safe fn calloc(count: usize, size: usize) -> *mut u8;
    pub fn realloc(block: *mut u8, size: usize) -> *mut u8;
    pub fn free(block: *mut u8);
    pub fn malloc_usable_size(block: *mut u8) -> usize;
    fn memmem(text: *const u8, size: usize, part: *const u8, part_size: usize) -> *const u8;
    fn memchr(text: *const u8, byte: i32, size: usize) -> *const u8;
}

pub fn find_byte(text: &[u8], byte: u8) -> Option<usize> {
    // SAFETY: the pointer and size are those of a slice.
    let found = unsafe { memchr(text.as_ptr(), byte.into(), text.len()) };
    (!found.is_null()).then(|| found.addr() - text.as_ptr().addr())
}

pub fn find(text: &[u8], part: &[u8]) -> Option<usize> {
    // SAFETY: the pointers and sizes are those of slices.
    let found = unsafe { memmem(text.as_ptr(), text.len(), part.as_ptr(), part.len()) };
    (!found.is_null()).then(|| found.addr() - text.as_ptr().addr())
}
