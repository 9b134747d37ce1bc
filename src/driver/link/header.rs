//! The C header of a library.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::errors::Error;
use crate::tree::{CParameter, CSignature, CStruct, CType, Form, Program};
use crate::types::{Number, Type};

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
    let exports = || program.exports.iter().map(|it| &it.0).filter(|it| !it.is_callback());
    let taken = exports().map(|signature| signature.symbol.clone()).collect();
    let mut writer = Writer { taken, ..Writer::default() };
    let declarations = exports().map(|signature| writer.export(signature));
    let declarations = declarations.collect::<Result<String, Error>>()?;
    let structs = writer.structs;
    let name = stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_").to_ascii_uppercase();
    Ok(format!(
        "/* Made by Ferrule. Link with the library of the same name, and with -lm. */\n\
         #ifndef FERRULE_{name}_H\n\
         #define FERRULE_{name}_H\n\n\
         #include <stdbool.h>\n\
         #include <stdint.h>\n\n\
         #ifdef __cplusplus\nextern \"C\" {{\n#endif\n\n\
         {structs}{declarations}\n\
         #ifdef __cplusplus\n}}\n#endif\n\n\
         #endif\n"
    ))
}

#[derive(Default)]
struct Writer {
    /// The definitions of the structs so far, each after those that it holds.
    structs: String,
    struct_names: FxHashMap<Type, String>,
    /// The names of the functions and structs.
    taken: FxHashSet<String>,
}

impl Writer {
    fn export(&mut self, signature: &CSignature) -> Result<String, Error> {
        if is_reserved(&signature.symbol) {
            return Err(Error::ReservedName(signature.symbol.clone()));
        }
        let returns_text = matches!(signature.result.form, Form::Text);
        let note = if returns_text { " /* Release the result with free(). */" } else { "" };
        Ok(format!("{};{note}\n", self.function(signature, &signature.symbol)))
    }

    fn function(&mut self, signature: &CSignature, name: &str) -> String {
        let parameters: Vec<_> = signature.parameters.iter().map(|it| self.parameter(it)).collect();
        let parameters = if parameters.is_empty() { "void".into() } else { parameters.join(", ") };
        self.declare(&signature.result, &format!("{name}({parameters})"))
    }

    fn parameter(&mut self, CParameter { name, ty, is_in_out }: &CParameter) -> String {
        let name = if is_reserved(name) || name == "_" { "" } else { name };
        match ty.form {
            _ if *is_in_out => self.declare(ty, &format!("*{name}")),
            Form::Text => format!("const {}", self.declare(ty, name)),
            _ => self.declare(ty, name),
        }
    }

    /// Gives `declarator` a type, from the inside out as C does.
    fn declare(&mut self, c: &CType, declarator: &str) -> String {
        let spelling = match (&c.form, c.number().and_then(Type::number)) {
            (Form::Function(signature), _) => {
                return self.function(signature, &format!("(*{declarator})"));
            }
            (Form::Elements(element), _) => {
                return self.declare(element, &format!("const *{declarator}"));
            }
            (Form::Struct(record), _) => format!("struct {} ", self.struct_name(c.ty, record)),
            (Form::Text, _) => "char *".into(),
            _ if c.ty == Type::BOOL => "bool ".into(),
            _ if c.ty == Type::VOID => "void ".into(),
            (_, Some(Number::Int { bits, signed: true })) => format!("int{bits}_t "),
            (_, Some(Number::Int { bits, .. })) => format!("uint{bits}_t "),
            (_, Some(Number::Float { bits: 32 })) => "float ".into(),
            (_, Some(Number::Float { .. })) => "double ".into(),
            (_, None) => "void *".into(),
        };
        format!("{spelling}{declarator}").trim_end().to_owned()
    }

    /// Defines the struct on first use. The guard comes from the definition, so the headers of two
    /// libraries can share a struct, and two that differ under one name do not compile.
    fn struct_name(&mut self, ty: Type, record: &CStruct) -> String {
        if let Some(known) = self.struct_names.get(&ty) {
            return known.clone();
        }
        let (mut fields, mut field_names) = (String::new(), FxHashSet::default());
        for field in &record.fields {
            let name = free_name(&field.name, &mut field_names);
            fields += &format!("    {};\n", self.declare(&field.ty, &name));
        }
        let name = free_name(&record.name, &mut self.taken);
        let guard = format!("FERRULE_{name}_{:08X}_H", FxBuildHasher.hash_one(&fields) as u32);
        self.structs += &format!(
            "#ifndef {guard}\n#define {guard}\ntypedef struct {name} {{\n{fields}}} {name};\n#endif\n\n"
        );
        self.struct_names.insert(ty, name.clone());
        name
    }
}

/// `name`, or one like it if C or something `taken` has that.
fn free_name(name: &str, taken: &mut FxHashSet<String>) -> String {
    let mut name = if is_compilers(name) { format!("x{name}") } else { name.to_owned() };
    while is_reserved(&name) || !taken.insert(name.clone()) {
        name.push('_');
    }
    name
}

fn is_compilers(name: &str) -> bool {
    let rest = name.strip_prefix('_');
    rest.is_some_and(|rest| rest.starts_with(|next: char| next == '_' || next.is_ascii_uppercase()))
}

fn is_reserved(name: &str) -> bool {
    let is_guard = name.starts_with("FERRULE_") && name.ends_with("_H");
    RESERVED.split(' ').any(|word| word == name)
        || is_compilers(name)
        || is_guard
        || is_in_stdint(name)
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
