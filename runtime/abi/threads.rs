//! What compiled code and the runtime share in a program that has a `parallel for`.
//!
//! In such a program a count also holds an *epoch*: the number of the loop during or after which its
//! object was made. While a loop runs, an object of its epoch is *private*: only one thread at a time
//! can reach it, so its count changes by plain stores. An older one may be shared, and takes atomic
//! ones. A thread that finds itself the only owner of an old object moves it to the present epoch.

/// A count has this many bits for the number of owners, which is enough for 2 TB of pointers.
pub const OWNER_BITS: u32 = 38;
/// Where the epoch is. The bits above stay clear in every count but that of a literal.
pub const EPOCH_BITS: i64 = (1 << 61) - (1 << OWNER_BITS);
/// The count of a literal in a program with threads. A negative count is never written.
pub const FROZEN: i64 = -1 << 62;

/// The runtime's variable `ferrule_epoch`. It changes only while no loop runs.
#[repr(C)]
pub struct Epoch {
    /// The count of a private object with one owner, so every lesser count needs care. Once the
    /// epochs have run out, no count reaches it.
    pub floor: i64,
    /// The count of a new object.
    pub stamp: i64,
    /// 1 while a loop runs, and else 0.
    pub is_running: i64,
}

/// What the runs of one `parallel for` have shown. It starts as zeros.
#[repr(C)]
pub struct LoopHistory {
    /// A run of at most this many iterations is too short to share.
    pub longest_plain: u64,
    /// How many more such runs may go by before the next is timed.
    pub credit: i64,
    /// The number of timed runs in a row that were short.
    pub short_runs: u64,
    /// In seconds for each iteration.
    pub pace: f64,
}

/// The room in which a chunk of iterations notes its additions, for them to be made in order.
#[repr(C)]
pub struct Log {
    pub next: *mut u8,
    pub end: *mut u8,
}

macro_rules! functions {
    ($declare:ident) => {
        $declare! {
            /// As `allocate`, and takes the value of the calling thread's slot.
            allocate_on(Int, Int) -> Pointer, Allocates;
            /// As `free`, and takes the value of the calling thread's slot.
            free_on(Pointer, Int, Int) -> Void, Frees;
            /// Whether there is only one thread. If so, it makes a `LoopHistory` say so for good.
            parallel_is_off(Pointer) -> Bool, Any;
            /// Runs a loop. Takes its `LoopHistory`, the number of iterations, the function and the
            /// environment that `parallel/mod.rs` describes, a function that returns the address of
            /// a thread-local slot, and whether each chunk gathers its additions in a map or array.
            parallel_for(Pointer, Uint, Pointer, Pointer, Pointer, Bool) -> Void, Any;
            /// Makes room in a `Log` for that many bytes. It may wait, and make the additions.
            log_make_room(Pointer, Int) -> Void, Any;
        }
    };
}
pub(crate) use functions;
