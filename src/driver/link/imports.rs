//! Which system libraries an object file needs.

use object::read::elf::ElfFile64;
use object::{Endianness, Object, ObjectSymbol};

use crate::library;

/// The runtime needs only libc, so a program needs no more if it calls nothing but the runtime and
/// what the runtime calls. That is worth knowing: reading libm takes a fifth of a small link.
pub fn may_need_libm(object: &[u8]) -> bool {
    let Ok(file) = ElfFile64::<Endianness>::parse(object) else { return true };
    let mut imports = file.symbols().filter(|symbol| symbol.is_undefined());
    !imports.all(|symbol| symbol.name().is_ok_and(library::runtime_defines_or_imports))
}
