//! How values lie in memory.

/// The count of a literal. It is so large that copies and drops never bring it to 1 or 0.
pub const IMMORTAL: i64 = 1 << 62;

/// A slice that may be kept shares no block that is more than this many times its size.
pub const MOST_WASTE: usize = 4;

/// The start of the block that holds an array's elements. An array value is a pointer to its buffer,
/// its length, and a pointer to its first element, so slices of one array can share a buffer.
#[repr(C)]
pub struct Buffer {
    pub count: i64,
    /// Of the whole block, in bytes. A whole number of elements fits after the header.
    pub size: i64,
}

/// The header of a buffer whose elements have counts. The buffer holds those counts, whichever of
/// its elements the arrays that share it can see.
#[repr(C)]
pub struct CountingBuffer {
    pub buffer: Buffer,
    /// The offset in the block at which the elements end. Any of those before it may be vacant.
    pub end: i64,
}

/// A string value is two words, its head and its tail. A *short* string fills them with its UTF-8
/// bytes, then zeros, and last a tag. Every string that fits is short, so two short ones are equal
/// exactly when their words are. A *long* string is a pointer to a [`Text`] and the number of
/// characters, which leaves 0 where the tag would be.
pub mod short {
    /// In bytes.
    pub const MOST: usize = 15;
    /// Where the tag is in the tail.
    pub const TAG_SHIFT: u32 = 56;
    /// Where the tag's high half is, which is the number of characters.
    pub const LENGTH_SHIFT: u32 = 60;
    /// The tag's low half is this, plus the number of bytes that start no character. Being above 1,
    /// it lets one subtraction tell a long string from both a short and a vacant one.
    pub const ASCII: u64 = 2;

    /// The tag, in its place in the tail.
    pub const fn tag(size: usize, length: usize) -> u64 {
        (length as u64) << LENGTH_SHIFT | (ASCII + (size - length) as u64) << TAG_SHIFT
    }
}

/// The header of a long string. Its bytes lie later in the same block, or in that of another
/// string if this one is a view. At least 16 bytes before them can be read.
#[repr(C)]
pub struct Text {
    pub count: i64,
    pub bytes: *mut u8,
    /// One byte for each character, or null. A byte in `1..=127` is the character, and for any other
    /// the runtime must be asked. In ASCII text these are just the bytes.
    pub characters: *mut u8,
    /// In bytes, so it equals the number of characters exactly when the text is ASCII.
    pub size: i64,
    /// The size up to which the text can grow in place. It is 0 for a view.
    pub capacity: i64,
    /// The runtime's table for text that is not ASCII, or null. Appending must leave it valid,
    /// because compiled code appends without telling the runtime.
    pub index: *mut u8,
}
