//! Runtime functions that allocate and free.

macro_rules! functions {
    ($declare:ident) => {
        $declare! {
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
        }
    };
}
pub(crate) use functions;
