//! The passes. `mir::build` gives their order, and each file says what its pass assumes.

mod counts;
mod cursors;
mod forward;
mod inline;
mod innermost;
mod parameters;
mod split;
mod stack;
mod take;
mod uniqueness;
mod unroll;
mod versioning;

pub use counts::place_counts;
pub use cursors::borrow_cursors;
pub use forward::forward_copies;
pub use inline::inline_small_functions;
pub use parameters::borrow_parameters;
pub use split::split_records;
pub use stack::place_arrays_on_stack;
pub use take::take_dying_places;
pub use uniqueness::remove_known_uniqueness;
pub use unroll::unroll_short_loops;
pub use versioning::version_loops;
