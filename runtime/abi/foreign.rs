//! Runtime functions for values that cross to and from C.

macro_rules! functions {
    ($declare:ident) => {
        $declare! {
            /// A copy of a C string, or `null` for a null pointer.
            c_text(Pointer) -> OptionalText, Any;
            /// A C string from `malloc`. Takes whether a NUL may stand within it; if not, that is
            /// a fault.
            c_text_copy(Text, Bool, Site) -> Pointer, Any;
            /// Appends that many bytes.
            c_bytes(BytesInOut, Pointer, Int) -> Void, Any;
            /// Takes a value, the start of an array in C, an index into that, whether to copy to C
            /// and not from it, and the size of the value.
            c_copy(Pointer, Pointer, Int, Bool, Int) -> Void, Any;
            /// `malloc`, which never gives null.
            c_allocate(Int) -> Pointer, Any;
            c_free(Pointer) -> Void, Any;
            /// These two surround a call to C, so that the runtime's own calls leave no trace.
            c_restore_errno() -> Void, Any;
            c_save_errno() -> Void, Any;
            c_errno() -> Int, Any;
            c_set_errno(Int) -> Void, Any;
            /// Takes a C string that says which value it was.
            fault_null_from_c(Pointer, Site) -> Never, Any;
        }
    };
}
pub(crate) use functions;
