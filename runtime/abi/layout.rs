//! How values lie in memory.

/// The count of a literal. It is so large that copies and drops never bring it to 1 or 0.
pub const IMMORTAL: i64 = 1 << 62;

/// The start of an array's buffer; the elements follow. An array value is a pointer to its buffer,
/// and its length.
#[repr(C)]
pub struct Buffer {
    pub count: i64,
    /// In elements. The allocation has exactly `size_of::<Buffer>() + capacity * element size` bytes.
    pub capacity: i64,
}

/// The start of a string; its UTF-8 bytes follow. A string value is a pointer to this.
#[repr(C)]
pub struct Text {
    pub count: i64,
    /// In bytes.
    pub capacity: i64,
    /// In bytes.
    pub size: i64,
    /// In characters, so it equals `size` exactly when the text is ASCII.
    pub length: i64,
    /// The runtime's table for finding a character in text that is not ASCII, or null. Appending
    /// must leave it valid, because compiled code appends without telling the runtime.
    pub index: *mut u8,
}
