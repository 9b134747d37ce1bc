//! The C header of a library.

use super::errors::Error;
use crate::tree::{CSignature, CType, Program};
use crate::types::Type;

/// The keywords of C and C++, and what common compilers define.
const RESERVED: &str = "\
    alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t \
    char32_t class co_await co_return co_yield compl concept const const_cast consteval constexpr \
    constinit continue decltype default delete do double dynamic_cast else enum explicit export \
    extern false float for friend goto if inline int linux long mutable namespace \
    new noexcept not not_eq nullptr operator or or_eq private protected public register \
    reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast \
    struct switch template this thread_local throw true try typedef typeid typename typeof \
    typeof_unqual union unix unsigned using virtual void volatile wchar_t while xor xor_eq";

/// Declares the program's `export` functions, for the library `libSTEM.a`.
pub fn header(stem: &str, program: &Program) -> Result<String, Error> {
    let declarations: Result<String, Error> =
        program.exports.iter().map(|(signature, _)| declaration(signature)).collect();
    let declarations = declarations?;
    let name = stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_").to_ascii_uppercase();
    Ok(format!(
        "/* Made by Ferrule. Link with the library of the same name, and with -lm. */\n\
         #ifndef FERRULE_{name}_H\n\
         #define FERRULE_{name}_H\n\n\
         #include <stdbool.h>\n\
         #include <stdint.h>\n\n\
         #ifdef __cplusplus\nextern \"C\" {{\n#endif\n\n\
         {declarations}\n\
         #ifdef __cplusplus\n}}\n#endif\n\n\
         #endif\n"
    ))
}

fn declaration(signature: &CSignature) -> Result<String, Error> {
    if is_reserved(&signature.symbol) {
        return Err(Error::ReservedName(signature.symbol.clone()));
    }
    let parameters: Vec<_> = (signature.parameters.iter())
        .map(|(name, ty)| declarator(*ty, if is_reserved(name) || name == "_" { "" } else { name }))
        .collect();
    let parameters = if parameters.is_empty() { "void".to_owned() } else { parameters.join(", ") };
    Ok(format!("{}({parameters});\n", declarator(signature.result, &signature.symbol)))
}

fn is_reserved(name: &str) -> bool {
    let is_compilers = name.strip_prefix('_').is_some_and(|rest| {
        rest.starts_with(|next: char| next == '_' || next.is_ascii_uppercase())
    });
    let is_guard = name.starts_with("FERRULE_") && name.ends_with("_H");
    RESERVED.split(' ').any(|word| word == name) || is_compilers || is_guard || is_in_stdint(name)
}

/// The patterns that the C standard sets aside for `<stdint.h>`.
fn is_in_stdint(name: &str) -> bool {
    let has_form = |starts: &[&str], ends: &[&str]| {
        starts.iter().any(|start| name.starts_with(start))
            && ends.iter().any(|end| name.ends_with(end))
    };
    let limited = ["INT", "UINT", "PTRDIFF_", "SIG_ATOMIC_", "SIZE_", "WCHAR_", "WINT_"];
    has_form(&["int", "uint"], &["_t"]) || has_form(&limited, &["_MAX", "_MIN", "_WIDTH", "_C"])
}

fn declarator(ty: CType, name: &str) -> String {
    let spelling = match ty {
        CType::Same(Type::INT) => "int64_t ",
        CType::Same(Type::UINT) => "uint64_t ",
        CType::Same(Type::BYTE) => "uint8_t ",
        CType::Same(Type::FLOAT) => "double ",
        CType::Same(Type::BOOL) => "bool ",
        CType::Same(Type::C_POINTER) | CType::Elements(_) => "void *",
        CType::Same(_) => "void ",
        CType::Int32 => "int32_t ",
        CType::Uint32 => "uint32_t ",
        CType::Float32 => "float ",
    };
    format!("{spelling}{name}").trim_end().to_owned()
}
