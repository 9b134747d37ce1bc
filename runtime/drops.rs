//! The queue that lets a deep structure be dropped on a shallow stack.

use core::cell::Cell;
use core::mem::transmute;
use core::ptr::null_mut;

use crate::global::Global;
use crate::heap;

/// Takes the object and the depth of the drop so far.
type Destroy = unsafe extern "C" fn(*mut u8, i64);

struct Deferred {
    destroy: Destroy,
    object: *mut u8,
}

struct Queue {
    items: Cell<*mut Deferred>,
    length: Cell<usize>,
    capacity: Cell<usize>,
    running: Cell<bool>,
}

static QUEUE: Global<Queue> = Global(Queue {
    items: Cell::new(null_mut()),
    length: Cell::new(0),
    capacity: Cell::new(0),
    running: Cell::new(false),
});

/// # Safety
/// `destroy` is a [`Destroy`] that may be called once on `object`.
pub unsafe fn defer_drop(destroy: *mut u8, object: *mut u8) {
    let position = QUEUE.length.get();
    // SAFETY: `items` is the queue's own block, and has room for `position` once it has grown.
    unsafe {
        if position == QUEUE.capacity.get() {
            QUEUE.capacity.set(position * 2 + 64);
            let size = QUEUE.capacity.get() * size_of::<Deferred>();
            QUEUE.items.update(|items| heap::resize_internal(items, size));
        }
        let destroy = transmute::<*mut u8, Destroy>(destroy);
        QUEUE.items.get().add(position).write(Deferred { destroy, object });
    }
    QUEUE.length.set(position + 1);
}

pub fn run_deferred_drops() {
    // A queued drop may end by calling this too. The outer loop does its work, so as not to nest.
    if QUEUE.length.get() == 0 || QUEUE.running.replace(true) {
        return;
    }
    while let Some(last) = QUEUE.length.get().checked_sub(1) {
        QUEUE.length.set(last);
        // SAFETY: `defer_drop` wrote this item, and it has just left the queue.
        unsafe {
            let Deferred { destroy, object } = QUEUE.items.get().add(last).read();
            destroy(object, 0);
        }
    }
    QUEUE.running.set(false);
}
