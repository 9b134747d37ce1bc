//! What an object file needs from elsewhere.

use object::read::elf::ElfFile64;
use object::{Endianness, Object, ObjectSymbol};

use crate::library;

/// The runtime needs only libc, so a program needs no more if it calls nothing but the runtime and
/// what the runtime calls. That is worth knowing: reading libm takes a fifth of a small link.
pub fn may_need_libm(object: &[u8]) -> bool {
    imports(object).iter().any(|name| !library::runtime_defines_or_imports(name))
}

pub fn has(object: &[u8], symbol: &str) -> bool {
    imports(object).contains(&symbol)
}

fn imports(object: &[u8]) -> Vec<&str> {
    let file = ElfFile64::<Endianness>::parse(object).expect("LLVM writes ELF for these targets");
    let undefined = file.symbols().filter(|symbol| symbol.is_undefined());
    undefined.map(|symbol| symbol.name().unwrap_or_default()).collect()
}
