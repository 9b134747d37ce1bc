//! Runtime functions that begin and end a program, and extend its stack.

macro_rules! functions {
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
            /// Whether the caller is in the last part of its stack.
            stack_is_low() -> Bool, Local;
            /// Takes a function and the pointer to call it with.
            run_on_new_stack(Pointer, Pointer) -> Void, Any;
            /// Flushes, checks the heap if asked to, and returns the status to exit with.
            finish(Int) -> Int, Any;
        }
    };
}
pub(crate) use functions;
