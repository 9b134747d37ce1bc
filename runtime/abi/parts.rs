//! The one function of each object in `runtime/parts/`. Compiled code passes its result to the
//! runtime, so the runtime names no part, and a part is linked only into programs that call for it.

macro_rules! functions {
    ($declare:ident) => {
        $declare! {
            call_stack_part() -> Pointer, Pure;
            regex_part() -> Pointer, Pure;
        }
    };
}
pub(crate) use functions;
