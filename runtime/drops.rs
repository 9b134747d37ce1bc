//! The queue that lets a deep structure be dropped on a shallow stack.

use core::cell::Cell;
use core::mem::transmute;
use core::ptr::null_mut;

use crate::{heap, thread};

/// Takes the object and the depth of the drop so far.
type Destroy = unsafe extern "C" fn(*mut u8, i64);

struct Deferred {
    destroy: Destroy,
    object: *mut u8,
}

pub struct Queue {
    items: Cell<*mut Deferred>,
    length: Cell<usize>,
    capacity: Cell<usize>,
    running: Cell<bool>,
}

impl Queue {
    pub const fn new() -> Queue {
        let (items, running) = (Cell::new(null_mut()), Cell::new(false));
        Queue { items, length: Cell::new(0), capacity: Cell::new(0), running }
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        // SAFETY: `items` is null or the queue's own block.
        unsafe { heap::free_internal(self.items.get().cast()) };
    }
}

/// # Safety
/// `destroy` is a [`Destroy`] that may be called once on `object`.
pub unsafe fn defer_drop(destroy: *mut u8, object: *mut u8) {
    let queue = &thread::current().drops;
    let position = queue.length.get();
    // SAFETY: `items` is the queue's own block, and has room for `position` once it has grown.
    unsafe {
        if position == queue.capacity.get() {
            queue.capacity.set(position * 2 + 64);
            let size = queue.capacity.get() * size_of::<Deferred>();
            queue.items.update(|items| heap::resize_internal(items, size));
        }
        let destroy = transmute::<*mut u8, Destroy>(destroy);
        queue.items.get().add(position).write(Deferred { destroy, object });
    }
    queue.length.set(position + 1);
}

pub fn run_deferred_drops() {
    let queue = &thread::current().drops;
    // A queued drop may end by calling this too. The outer loop does its work, so as not to nest.
    if queue.length.get() == 0 || queue.running.replace(true) {
        return;
    }
    while let Some(last) = queue.length.get().checked_sub(1) {
        queue.length.set(last);
        // SAFETY: `defer_drop` wrote this item, and it has just left the queue.
        unsafe {
            let Deferred { destroy, object } = queue.items.get().add(last).read();
            destroy(object, 0);
        }
    }
    queue.running.set(false);
}
