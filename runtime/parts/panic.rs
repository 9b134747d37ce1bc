//! What every part does on a panic.

unsafe extern "C" {
    safe fn ferrule_fault_internal() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    ferrule_fault_internal()
}

// Rust's ready-built `alloc` names these two for unwinding, which never happens here.
core::arch::global_asm!(".weak rust_eh_personality, _Unwind_Resume");
