//! The passes, in the order in which they run. Each file says what its pass assumes.

mod inline;

mod parameters;

mod forward;

mod cursors;

mod take;

mod stack;

mod uniqueness;

mod versioning;

mod counts;

pub use counts::place_counts;
pub use cursors::borrow_cursors;
pub use forward::forward_copies;
pub use inline::inline_small_functions;
pub use parameters::borrow_parameters;
pub use stack::place_arrays_on_stack;
pub use take::take_dying_places;
pub use uniqueness::remove_known_uniqueness;
pub use versioning::version_loops;
