//! How the runtime calls this part. Both include this file.

/// A compiled pattern. It never changes, so threads can share it.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Pattern(pub *mut ());

/// The working memory for searches with one `Pattern`, which must outlive it.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Searcher(pub *mut ());

/// The offset of a group that took no part in a match.
pub const ABSENT: i64 = -1;

#[repr(C)]
pub struct Engine {
    /// Gives the pattern and its number of groups, the whole match included, or else calls `refuse`
    /// with the cause and returns a null one.
    pub compile: extern "C" fn(
        source: &&str,
        groups: &mut usize,
        refuse: &mut &mut dyn FnMut(&str),
    ) -> Pattern,
    /// The number of the group of that name, or `ABSENT`.
    pub group_number: unsafe extern "C" fn(Pattern, name: &&str) -> i64,
    pub free_pattern: unsafe extern "C" fn(Pattern),
    pub new_searcher: unsafe extern "C" fn(Pattern) -> Searcher,
    pub free_searcher: unsafe extern "C" fn(Searcher),
    /// Looks for the first match from a byte offset on. Fills `offsets` with the start and end of as
    /// many groups as fit; the fewer, the faster.
    pub search:
        unsafe extern "C" fn(Searcher, text: &&str, from: usize, offsets: &mut &mut [i64]) -> bool,
}
