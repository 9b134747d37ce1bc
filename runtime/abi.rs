//! The one declaration of heap layouts and runtime functions. Both the compiler and the runtime
//! include this file.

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

/// The type of a runtime function's parameter or result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Int,
    Uint,
    Float,
    Bool,
    Char,
    /// A `string`: borrowed as a parameter, owned as a result.
    Text,
    /// An owned `string?` result; null is `null`.
    OptionalText,
    /// A `&string`: a pointer to the string value.
    TextInOut,
    /// A borrowed `[byte]`: a pointer to the buffer and the length, in two registers.
    Bytes,
    /// A `&[byte]`: a pointer to those two.
    BytesInOut,
    /// A `&float`.
    FloatInOut,
    /// Where in the user's source the call is: NUL-terminated `FILE:LINE:COLUMN`, or null.
    Site,
    /// For generated code only.
    Pointer,
    Void,
    Never,
}

/// What LLVM may assume about a runtime function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Always returns, and touches no memory.
    Pure,
    /// Always returns, writes nothing, and reads only what its arguments point to directly.
    Reads,
    /// Touches only what its arguments point to directly and the runtime's own state.
    Local,
    /// As `Local`, and returns a new allocation.
    Allocates,
    /// As `Local`, and frees its first argument.
    Frees,
    Any,
}

#[derive(Debug, PartialEq, Eq)]
pub struct RuntimeFunction {
    /// The symbol is this with `ferrule_` before it. The library calls it as `runtime::name(..)`.
    pub name: &'static str,
    pub parameters: &'static [Kind],
    pub result: Kind,
    pub effect: Effect,
}

/// Passes the list of runtime functions to the macro `$declare`.
macro_rules! runtime_functions {
    ($declare:ident) => {
        $declare! {
            /// Takes `argc` and `argv`; runs before anything else in an executable.
            start(Int, Pointer) -> Void, Any;
            /// Stands in for `start` in a library: leaves the host's stack and signals alone, and
            /// arranges for output to be flushed when the host exits.
            start_library() -> Void, Any;
            /// Sends output through C's `stdout`, so that it stays in order with what C prints.
            /// Follows `start` in a program that has `extern` functions.
            share_output() -> Void, Any;
            /// Makes faults print the call stack. Follows `start` under `-g`.
            trace_faults() -> Void, Any;
            /// Flushes, checks the heap if asked to, and returns the status to exit with.
            finish(Int) -> Int, Any;
            /// Takes a size in bytes. The memory is aligned to 8 and not initialized.
            allocate(Int) -> Pointer, Allocates;
            /// Takes the size that the allocation was made with.
            free(Pointer, Int) -> Void, Frees;
            /// Takes a length, an element size, which may be 0, and whether to zero the elements.
            /// Returns a buffer with count 1. A negative or impossible length is a fault.
            array_new(Int, Int, Bool, Site) -> Pointer, Allocates;
            /// Takes a buffer, its length, a number of extra elements and the element size, and
            /// returns a buffer with count 1, the same element bits and room for the extra ones. A
            /// shared buffer is copied and loses one count; the caller has retained its elements.
            array_reserve(Pointer, Int, Int, Int) -> Pointer, Local;
            /// Frees a string whose count has reached 0.
            text_free(Pointer) -> Void, Local;
            /// Queues `destroy(object, length, 0)`, given as `destroy, object, length`, so that
            /// dropping a deep structure needs little stack.
            defer_drop(Pointer, Pointer, Int) -> Void, Any;
            /// Runs queued drops until none is left.
            run_deferred_drops() -> Void, Any;

            /// Takes the message.
            fault(Text, Site) -> Never, Any;
            /// Takes the index and the length.
            fault_index(Int, Int, Site) -> Never, Any;
            fault_unsigned_index(Uint, Int, Site) -> Never, Any;
            /// Takes the start, the end and the length.
            fault_slice(Int, Int, Int, Site) -> Never, Any;
            /// Takes the dividend, whether it is signed, and the operator: `/` or `%`.
            fault_division(Int, Bool, Char, Site) -> Never, Any;
            /// Takes the negative count.
            fault_shift(Int, Site) -> Never, Any;
            /// Takes `a`, the operator and `b`, for `a op b` on `int`.
            fault_overflow(Int, Char, Int, Site) -> Never, Any;
            fault_negation(Int, Site) -> Never, Any;
            fault_null(Site) -> Never, Any;
            fault_step(Site) -> Never, Any;

            text_append(TextInOut, Text) -> Void, Any;
            text_append_char(TextInOut, Char) -> Void, Any;
            text_append_int(TextInOut, Int) -> Void, Any;
            text_append_uint(TextInOut, Uint) -> Void, Any;
            text_append_float(TextInOut, Float) -> Void, Any;
            /// Appends a string in double quotes, with escapes.
            text_append_quoted(TextInOut, Text) -> Void, Any;
            /// Appends a character in single quotes, with escapes.
            text_append_quoted_char(TextInOut, Char) -> Void, Any;
            /// Takes the number of decimals, and rounds as C's `%.Nf`.
            text_append_fixed(TextInOut, Float, Int) -> Void, Any;
            /// Takes the bits of a number and how to spell them: `x`, `X`, `o` or `b`.
            text_append_radix(TextInOut, Uint, Char) -> Void, Any;
            /// Takes a field, its least width in characters, the fill and the alignment: `<`, `>`,
            /// `^`, or `=` for a number whose fill goes after its sign.
            text_append_padded(TextInOut, Text, Int, Char, Char) -> Void, Any;
            /// Appends the bytes from one offset to another, both on character boundaries.
            text_append_part(TextInOut, Text, Int, Int) -> Void, Any;
            /// Makes room for that many more bytes.
            text_reserve(TextInOut, Int) -> Void, Any;
            /// Replaces the character at an index, which is in range.
            text_replace_char(TextInOut, Int, Char) -> Void, Any;
            /// The bytes from one offset to another, both on character boundaries.
            text_part(Text, Int, Int) -> Text, Local;
            /// A negative count gives the empty string, and an impossible size is a fault.
            text_repeat(Text, Int, Site) -> Text, Local;
            /// The byte offset of the character at an index in `0..=length`.
            text_offset(Text, Int) -> Int, Local;
            /// The character at an index, which is in range.
            text_char_at(Text, Int) -> Char, Local;
            /// The number of characters before a byte offset.
            text_count(Text, Int) -> Int, Reads;
            text_equal(Text, Text) -> Bool, Reads;
            /// -1, 0 or 1, by code point.
            text_compare(Text, Text) -> Int, Reads;
            /// Takes a seed.
            text_hash(Text, Uint) -> Uint, Reads;
            /// The byte offset of the second string in the first, from an offset on, or -1.
            text_find(Text, Text, Int) -> Int, Reads;
            /// Whether the second string is in the first at a byte offset, which may be any number.
            text_holds_at(Text, Text, Int) -> Bool, Reads;
            text_lower(Text) -> Text, Local;
            text_upper(Text) -> Text, Local;
            text_from_utf8(Bytes) -> OptionalText, Local;
            bytes_append_text(BytesInOut, Text) -> Void, Any;
            /// Sets the number and returns true, if the whole string spells one.
            parse_float(Text, FloatInOut) -> Bool, Local;
            char_is_alphabetic(Char) -> Bool, Pure;
            char_lower(Char) -> Char, Pure;
            char_upper(Char) -> Char, Pure;
            /// A random number that stays the same for the life of the process.
            hash_seed() -> Uint, Pure;

            /// Takes whether to end the line.
            print(Text, Bool) -> Void, Local;
            /// As `print`, to standard error.
            eprint(Text, Bool) -> Void, Local;
            write(Bytes) -> Void, Local;
            flush() -> Void, Local;
            read_line() -> OptionalText, Local;
            read_all() -> Text, Local;
            read_all_bytes(BytesInOut) -> Void, Any;
            exit(Int) -> Never, Any;
            /// Does not count the program's name.
            argument_count() -> Int, Local;
            argument(Int) -> Text, Local;
            environment(Text) -> OptionalText, Local;
            now() -> Float, Local;
            /// A number that differs from call to call and from run to run.
            entropy() -> Uint, Local;

            /// Takes a path. Like the next four, it returns 0 or an error number.
            file_read(Text, TextInOut) -> Int, Any;
            file_read_bytes(Text, BytesInOut) -> Int, Any;
            /// Takes a path, the contents and whether to append.
            file_write(Text, Text, Bool) -> Int, Local;
            file_write_bytes(Text, Bytes, Bool) -> Int, Local;
            /// Appends each name in a folder, with `/` after it.
            folder_list(Text, TextInOut) -> Int, Any;
            file_exists(Text) -> Bool, Local;
            /// Describes an error number.
            error_text(Int) -> Text, Local;
        }
    };
}
pub(crate) use runtime_functions;

macro_rules! describe {
    ($($(#[$doc:meta])* $name:ident($($parameter:ident),*) -> $result:ident, $effect:ident;)*) => {
        &[$(RuntimeFunction {
            name: stringify!($name),
            parameters: &[$(Kind::$parameter),*],
            result: Kind::$result,
            effect: Effect::$effect,
        }),*]
    };
}

static FUNCTIONS: &[RuntimeFunction] = self::runtime_functions!(describe);

/// Looks up a runtime function by its name without the `ferrule_` prefix.
pub fn function(name: &str) -> Option<&'static RuntimeFunction> {
    FUNCTIONS.iter().find(|function| function.name == name)
}
