//! How the runtime calls this part. Both include this file.

#[repr(C)]
pub struct CallStack<'a> {
    /// The contents of the program's file.
    pub executable: &'a [u8],
    /// The address at which it started to run.
    pub entry_point: u64,
    pub return_addresses: &'a [usize],
    /// Whether there were more calls than addresses.
    pub is_cut_short: bool,
    /// Writes to standard error.
    pub report: extern "C" fn(&&[u8]),
}

pub type Print = extern "C" fn(&CallStack);
