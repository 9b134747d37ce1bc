//! Which system libraries an object file needs.

use object::read::elf::ElfFile64;
use object::{Endianness, Object, ObjectSymbol};

const RUNTIME_PREFIX: &[u8] = b"ferrule_";

/// The runtime needs only libc, so a program needs no more if it calls nothing but the runtime and
/// what the runtime calls. That is worth knowing: reading libm takes a fifth of a small link.
pub fn may_need_libm(program: &[u8], runtime: &[u8]) -> bool {
    let (Some(wanted), Some(in_libc)) = (imports(program), imports(runtime)) else { return true };
    wanted.iter().any(|name| !name.starts_with(RUNTIME_PREFIX) && !in_libc.contains(name))
}

fn imports(object: &[u8]) -> Option<Vec<&[u8]>> {
    let file = ElfFile64::<Endianness>::parse(object).ok()?;
    file.symbols().filter(|symbol| symbol.is_undefined()).map(|s| s.name_bytes().ok()).collect()
}
