//! Runtime functions on strings and characters.

macro_rules! functions {
    ($declare:ident) => {
        $declare! {
            text_append(TextInOut, Text) -> Void, Any;
            text_append_char(TextInOut, Char) -> Void, Any;
            text_append_int(TextInOut, Int) -> Void, Any;
            text_append_uint(TextInOut, Uint) -> Void, Any;
            text_append_float(TextInOut, Float) -> Void, Any;
            /// Takes the `float` that equals the `f32`.
            text_append_f32(TextInOut, Float) -> Void, Any;
            /// Takes the number of decimals, and rounds as C's `%.Ne`.
            text_append_exponent(TextInOut, Float, Int) -> Void, Any;
            /// Appends a point and that many zeros, or nothing for none.
            text_append_decimals(TextInOut, Int) -> Void, Any;
            /// Takes a printed number, whether it needs a sign, whether commas part its thousands,
            /// and the width that zeros in front bring it to.
            text_append_marked(TextInOut, Text, Bool, Bool, Int) -> Void, Any;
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
            /// Makes room in a long string for that many more bytes.
            text_reserve(TextInOut, Int) -> Void, Any;
            /// Drops the bytes from a character boundary on.
            text_truncate(TextInOut, Int) -> Void, Any;
            /// Replaces the character at an index, which is in range.
            text_replace_char(TextInOut, Int, Char) -> Void, Any;
            /// The bytes from one offset to another, both on character boundaries.
            text_part(Text, Int, Int) -> Text, Local;
            /// The characters from one index to another, or a fault. Takes whether the result may be
            /// kept, in which case it shares no block that is much larger than itself.
            text_slice(Text, Int, Int, Bool, Site) -> Text, Local;
            /// A negative count gives the empty string, and an impossible size is a fault.
            text_repeat(Text, Int, Site) -> Text, Local;
            /// The byte offset of the character at an index in `0..=length`.
            text_offset(Text, Int) -> Int, Local;
            /// The character at an index, which is in range.
            text_char_at(Text, Int) -> Char, Local;
            /// The number of characters before a byte offset.
            text_count(Text, Int) -> Int, Reads;
            /// The number of characters from one byte offset to another.
            text_count_between(Text, Int, Int) -> Int, Reads;
            /// The number of LF, CRLF and CR before a byte offset.
            text_line_ends(Text, Int) -> Int, Reads;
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
            /// As `text_find`.
            bytes_find(Bytes, Bytes, Int) -> Int, Reads;
            /// Sets the number and returns true, if the whole string spells one.
            parse_float(Text, FloatInOut) -> Bool, Local;
            /// As `parse_float`, but the number is the nearest `f32`.
            parse_f32(Text, FloatInOut) -> Bool, Local;
            char_is_alphabetic(Char) -> Bool, Pure;
            char_lower(Char) -> Char, Pure;
            char_upper(Char) -> Char, Pure;
        }
    };
}
pub(crate) use functions;
