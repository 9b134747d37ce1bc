//! What every part does on a panic.

unsafe extern "C" {
    safe fn ferrule_fault_internal() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    ferrule_fault_internal()
}
