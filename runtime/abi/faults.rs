//! Runtime functions that report a fault and end the program.

macro_rules! functions {
    ($declare:ident) => {
        $declare! {
            /// Takes the message.
            fault(Text, Site) -> Never, Any;
            /// Takes the index and the length.
            fault_index(Int, Int, Site) -> Never, Any;
            fault_unsigned_index(Uint, Int, Site) -> Never, Any;
            /// Takes the start, the end and the length.
            fault_slice(Int, Int, Int, Site) -> Never, Any;
            /// Takes the dividend, whether it is signed, and the operator: `/`, `%`, or `//` as two
            /// bytes.
            fault_division(Int, Bool, Char, Site) -> Never, Any;
            /// Takes the negative count.
            fault_shift(Int, Site) -> Never, Any;
            /// Takes `a`, the operator and `b`, for `a op b` on signed integers.
            fault_overflow(Int, Char, Int, Site) -> Never, Any;
            fault_negation(Int, Site) -> Never, Any;
            fault_null(Site) -> Never, Any;
            fault_step(Site) -> Never, Any;
            fault_stack() -> Never, Any;
        }
    };
}
pub(crate) use functions;
