//! Objects of the runtime that Ferrule values share, such as an open file.
//!
//! To compiled code a handle is a function value that is never called. The captures of such a value
//! lie in a counted cell that names its own destructor and is never copied, which is all that a
//! shared object needs.

use alloc::boxed::Box;

use crate::fault::ferrule_fault_internal;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Handle {
    code: *const u8,
    cell: *mut u8,
}

#[repr(C)]
struct Cell<T> {
    count: i64,
    /// Takes the cell, and a depth that matters only to nested values.
    destroy: unsafe extern "C" fn(*mut Cell<T>, i64),
    object: T,
}

impl Handle {
    /// # Safety
    /// These are the words of a live handle.
    pub unsafe fn from_words(code: *const u8, cell: *mut u8) -> Handle {
        Handle { code, cell }
    }

    /// The object stays at one address, and is dropped with the last copy of the handle.
    pub fn new<T>(object: T) -> Handle {
        /// # Safety
        /// The cell is from `new`, and is not used again.
        unsafe extern "C" fn destroy<T>(cell: *mut Cell<T>, _: i64) {
            // SAFETY: the caller's promise.
            drop(unsafe { Box::from_raw(cell) });
        }
        let cell = Box::new(Cell { count: 1, destroy: destroy::<T>, object });
        // A null pointer would make a `Handle?` look empty.
        Handle { code: ferrule_fault_internal as *const u8, cell: Box::into_raw(cell).cast() }
    }

    /// # Safety
    /// The handle is live, and was made from a `T`.
    pub unsafe fn object<T>(self) -> *mut T {
        // SAFETY: the caller's promise.
        unsafe { &raw mut (*self.cell.cast::<Cell<T>>()).object }
    }
}
