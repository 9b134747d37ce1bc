//! Operations that the library cannot write itself and that are too small for a runtime call.

use super::Primitive;

/// The library calls these as `intrinsic::snake_case_name(..)`. They check only what is stated, so
/// the caller must keep every index in range.
///
/// A *vacant* value is all zero bits. It may be copied, overwritten or dropped, but not looked into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Intrinsic {
    /// `(&[T], T)`
    Push,
    /// As `Push`, on a unique array that has room. Only the optimizer uses it.
    PushReserved,
    /// `(&[T]) -> T`, on an array that is not empty.
    PopLast,
    /// `(&[T], extra: int)` makes room for `extra >= 0` more elements.
    Reserve,
    /// `(&[T], [T], start: int, end: int)` appends that range of the second array.
    Append,
    /// `(&[T], length: int)` drops the elements from `length` on and keeps the capacity.
    Truncate,
    /// `(&[T], from: int, to: int)` moves one element, shifting those in between.
    Relocate,
    /// `([T], start: int, end: int) -> [T]`: that range, in the same buffer.
    Narrowed,
    /// `([T]) -> [T]`: the same array, copied if it would keep much more than itself alive. The
    /// optimizer uses it on strings too.
    Compacted,
    /// `() -> bool`, as the last argument of a slice: true, unless the optimizer finds that the
    /// slice is only read.
    IsKept,
    /// `(length: int, T) -> [T]`. A negative or impossible length is a fault.
    Filled,
    /// `(&T) -> T` moves the value out. If it has counts, it leaves a vacant one.
    Take,
    /// `(string, index: int) -> char`. An index out of range is a fault.
    TextAt,
    /// `(string) -> int`: the size in bytes.
    TextSize,
    /// `(string, offset: int) -> byte`
    TextByte,
    /// `(string, offset: int) -> uint`: eight bytes, with the first as the lowest. The offset
    /// may be as low as -8; what lies before the text means nothing.
    TextWord,
    /// `(string) -> uint`: the first word of the value, as `runtime/abi/layout.rs` describes it.
    TextHead,
    /// `(string) -> uint`: the second.
    TextTail,
    /// `(&string, byte)`, for a byte below 128.
    TextPushAscii,
    /// `() -> uint`: a random number that stays the same for the life of the process.
    HashSeed,
    /// `(float) -> uint` or `(f32) -> u32`
    FloatBits,
    /// The inverse of `FloatBits`.
    FloatFromBits,
    /// `(T, T) -> bool`, for an integer `T` and `Add`, `Subtract` or `Multiply`.
    Overflows(Primitive),
    /// `(T) -> int`, for an integer `T`, counted in the width of `T`.
    Popcount,
    /// As `Popcount`.
    LeadingZeros,
    /// As `Popcount`.
    TrailingZeros,
    /// `(T, count: int) -> T`, for an integer `T`. The count is taken modulo the width.
    RotateLeft,
    /// `(uint, uint) -> uint`: the high half of the 128-bit product.
    MultiplyHigh,
    /// `() -> c::ptr`: the address of the callback with this number. Only the checker uses it.
    Callback(u32),
    /// `(T, ..) -> T`, for `float` or `f32`: the C math function of this name, such as `sqrt`, `fabs` or `atan2`.
    Math(&'static str),
    /// `(iterations: uint) -> bool`: whether to run the parallel loop of this number as a plain one.
    /// The library uses neither this nor the next two.
    StaysPlain(u32),
    /// `(log: uint, A, B, ..)` moves the values to the end of a parallel loop's log.
    Defer,
    /// `(address: &uint) -> T` moves the next value out of a log.
    Recall,
}
