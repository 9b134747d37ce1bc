//! What every part does on a panic.

unsafe extern "C" {
    safe fn ferrule_fault_internal() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    ferrule_fault_internal()
}

// Rust's ready-built `alloc` names these two for unwinding, which never happens here.
// Any other syntax would add a directive that only x86 knows, and the bitcode serves both targets.
#[cfg(target_arch = "x86_64")]
core::arch::global_asm!(".weak rust_eh_personality, _Unwind_Resume", options(att_syntax));
#[cfg(not(target_arch = "x86_64"))]
core::arch::global_asm!(".weak rust_eh_personality, _Unwind_Resume");
