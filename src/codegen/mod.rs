//! From MIR to LLVM IR and machine code.

mod retarget;

pub use retarget::retarget;
