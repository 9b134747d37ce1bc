//! Runtime functions that allocate and free.

macro_rules! functions {
    ($declare:ident) => {
        $declare! {
            /// Takes a size in bytes. The memory is aligned to 8 and not initialized.
            allocate(Int) -> Pointer, Allocates;
            /// Takes the size that the allocation was made with.
            free(Pointer, Int) -> Void, Frees;
            /// Takes a length, the size of an element, which may be 0, that of the header, and
            /// whether to zero the elements. Returns a buffer with count 1. A negative or impossible
            /// length is a fault.
            array_new(Int, Int, Int, Bool, Site) -> Pointer, Allocates;
            /// Takes the three words of an array, a number of extra elements, and the sizes of an
            /// element and of the header. Returns a buffer with count 1 that starts with the same
            /// element bits and has room for the extra ones. A shared buffer is copied and loses
            /// one count. The counts of the elements are the caller's business, so if they have any,
            /// it must keep a shared buffer from losing its last count here.
            array_reserve(Pointer, Int, Pointer, Int, Int, Int) -> Pointer, Local;
            /// As C's `memmove`, and noted in the heap's counters.
            array_shift(Pointer, Pointer, Int) -> Void, Local;
            /// Frees a string whose count has reached 0.
            text_free(Pointer) -> Void, Any;
            /// Queues `destroy(object, 0)`, given as `destroy, object`, so that dropping a deep
            /// structure needs little stack.
            defer_drop(Pointer, Pointer) -> Void, Any;
            /// Runs queued drops until none is left.
            run_deferred_drops() -> Void, Any;
        }
    };
}
pub(crate) use functions;
