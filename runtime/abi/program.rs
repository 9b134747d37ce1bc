//! Runtime functions that begin and end a program, and extend its stack.

macro_rules! functions {
    ($declare:ident) => {
        $declare! {
            /// Takes `argc` and `argv`; runs before anything else in an executable.
            start(Int, Pointer) -> Void, Any;
            /// Does what cannot wait for `start`, if C calls an export before `main`.
            start_early() -> Void, Any;
            /// Stands in for `start` in a library: leaves the host's stack and signals alone.
            start_library() -> Void, Any;
            /// Sends output through C's `stdout`, so that it stays in order with what C prints.
            /// Follows `start` in a program that has `extern` functions.
            share_output() -> Void, Any;
            /// Makes faults print the call stack. Takes `call_stack_part()`.
            trace_faults(Pointer) -> Void, Any;
            /// Whether the caller is in the last part of its stack.
            /// For `--report-copies`: where the copies from now on are caused.
            note_line(Site) -> Void, Any;
            /// Takes the size of a box that a write had to copy.
            note_copy(Int) -> Void, Any;
            stack_is_low() -> Bool, Local;
            /// Takes a function and the pointer to call it with.
            run_on_new_stack(Pointer, Pointer) -> Void, Any;
            /// Flushes, checks the heap if asked to, and returns the status to exit with.
            finish(Int) -> Int, Any;
            /// Stands in for `finish` where C may call an export after `main`. Takes a function
            /// that releases the constants, and calls it last of all.
            finish_at_exit(Pointer) -> Void, Any;
        }
    };
}
pub(crate) use functions;
