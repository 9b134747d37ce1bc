//! Describes types so that a debugger prints values, with no script to load.
//!
//! The descriptions are written as LLVM assembly and parsed, because LLVM's C interface cannot make
//! an array whose place and length are computed.

use std::fmt::Write;
use std::mem::offset_of;

use inkwell::llvm_sys::core::LLVMValueAsMetadata;
use inkwell::llvm_sys::prelude::LLVMMetadataRef;
use inkwell::memory_buffer::MemoryBuffer;
use inkwell::values::{AsValueRef, MetadataValue};
use rustc_hash::FxHashMap;

use crate::abi::{Text, short};
use crate::codegen::layout::{WORD, leaf};
use crate::codegen::unit::Unit;
use crate::mir::Local;
use crate::tree::Origin;
use crate::types::{Type, TypeKind};

pub struct Descriptions<'ctx>(FxHashMap<Type, MetadataValue<'ctx>>);

impl<'ctx> Descriptions<'ctx> {
    /// Describes the type of every named or captured variable of the user's.
    pub fn of_variables(unit: &Unit<'_, 'ctx>) -> Descriptions<'ctx> {
        let functions = unit.program.compiled().map(|id| &unit.program.functions[id.0]);
        let mut types = Vec::new();
        for function in functions.filter(|found| found.origin == Origin::User) {
            for (index, local) in function.locals.iter().enumerate() {
                types.extend(local.name.is_some().then_some(local.ty));
                if unit.shapes.holds_captures(function, Local(index)) {
                    types.extend(unit.shapes.types.fields(local.ty).iter().map(|field| field.ty));
                }
            }
        }
        types.sort_unstable();
        types.dedup();

        let mut describer = Describer { unit, text: String::new(), numbers: FxHashMap::default() };
        // An optimised variable is often in registers, where it has no address to compute from.
        let view = if unit.optimizes() { View::Stored } else { View::Followed };
        let roots: Vec<String> = types.iter().map(|&ty| describer.node(ty, view)).collect();
        let text = format!("{}!types = !{{{}}}\n", describer.text, roots.join(", "));
        let buffer = MemoryBuffer::create_from_memory_range_copy(text.as_bytes(), "types");
        let module = unit.context.create_module_from_ir(buffer).expect("the descriptions parse");
        // The nodes belong to the context, so they outlive this module.
        Descriptions(types.into_iter().zip(module.get_global_metadata("types")).collect())
    }

    pub fn get(&self, ty: Type) -> LLVMMetadataRef {
        // SAFETY: the value is live metadata.
        unsafe { LLVMValueAsMetadata(self.0[&ty].as_value_ref()) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum View {
    /// A string or array is shown as its contents.
    Followed,
    /// A string or array is shown as a reference to its contents. gdb 13 crashes on an array of
    /// followed values, and would follow the garbage in an absent optional or variant.
    Stored,
}

/// A name, a type's node, and an offset in bytes.
type Member = (String, String, u64);

struct Describer<'u, 'ctx> {
    unit: &'u Unit<'u, 'ctx>,
    text: String,
    numbers: FxHashMap<(Type, View), usize>,
}

impl Describer<'_, '_> {
    /// A reference to the type's node, which may be one that is still being written.
    fn node(&mut self, ty: Type, view: View) -> String {
        if let Some(number) = self.numbers.get(&(ty, view)) {
            return format!("!{number}");
        }
        let number = self.numbers.len();
        self.numbers.insert((ty, view), number);
        let described = self.describe(ty, view);
        writeln!(self.text, "!{number} = {described}").expect("a string has room");
        format!("!{number}")
    }

    fn describe(&mut self, ty: Type, view: View) -> String {
        let unit = self.unit;
        let (name, size) = (unit.shapes.types.name(ty), unit.layout(ty).size);
        let members = match *unit.shapes.types.kind(ty) {
            _ if unit.shapes.is_boxed(ty) => return pointer("pointer", &self.boxed(ty, &name)),
            TypeKind::Number(_) if ty.is_float() => return basic(&name, size, "float"),
            TypeKind::Number(_) if ty.is_signed() => return basic(&name, size, "signed"),
            TypeKind::Number(_) => return basic(&name, size, "unsigned"),
            TypeKind::Bool => return basic(&name, size, "boolean"),
            // gdb goes by this name in choosing how to decode it.
            TypeKind::Char => return alias(&name, &basic("char32_t", size, "UTF")),
            TypeKind::CPointer => return pointer("pointer", "null"),
            TypeKind::String => return string(view),
            TypeKind::Array(element) if view == View::Followed => {
                let element = self.node(element, View::Stored);
                return sequence(&name, &element, &word(leaf::FIRST), &word(leaf::LENGTH));
            }
            TypeKind::Array(element) => self.stored_array(element),
            TypeKind::Enum(_) if unit.is_plain_enum(ty) => return self.tag(ty, size),
            TypeKind::Enum(_) => self.variants(ty),
            TypeKind::Optional(value) => self.optional(ty, value),
            TypeKind::Any => self.words(&["type", "bits", "cell"]),
            TypeKind::Function(..) => self.words(&["code", "environment"]),
            TypeKind::Void | TypeKind::Never | TypeKind::Null | TypeKind::Error => Vec::new(),
            TypeKind::Tuple(_) | TypeKind::Map(..) | TypeKind::Struct(_) | TypeKind::Closure(_) => {
                self.fields(ty, None, view)
            }
        };
        composite(&name, size, &members)
    }

    /// `*xs.first@xs.length` shows the elements.
    fn stored_array(&mut self, element: Type) -> Vec<Member> {
        let first = pointer("pointer", &self.node(element, View::Stored));
        vec![
            ("first".into(), first, WORD * leaf::FIRST as u64),
            ("length".into(), self.node(Type::INT, View::Stored), WORD * leaf::LENGTH as u64),
        ]
    }

    fn optional(&mut self, ty: Type, value: Type) -> Vec<Member> {
        let mut members = vec![("value".into(), self.node(value, View::Stored), 0)];
        if !self.unit.has_null_niche(value) {
            let offset = self.unit.flag_leaf(ty, value).offset;
            members.push(("present".into(), self.node(Type::BOOL, View::Stored), offset));
        }
        members
    }

    fn words(&mut self, names: &[&str]) -> Vec<Member> {
        let word = self.node(Type::UINT, View::Stored);
        names.iter().zip(0..).map(|(&name, i)| (name.into(), word.clone(), WORD * i)).collect()
    }

    /// The fields of a record, or the payload of a variant. A number is no name to gdb, so it gets
    /// `_`.
    fn fields(&mut self, ty: Type, variant: Option<usize>, view: View) -> Vec<Member> {
        let unit = self.unit;
        let describe = |(index, &(field, offset)): (usize, &(Type, u64))| {
            let name = match unit.shapes.types.fields(ty).get(index) {
                Some(named) if named.name != index.to_string() => named.name.clone(),
                _ => format!("_{index}"),
            };
            (name, self.node(field, view), unit.record_offset(ty) + offset)
        };
        unit.record(ty, variant).fields.iter().enumerate().map(describe).collect()
    }

    /// The tag, and a member for each variant that has a payload. Those members overlap.
    fn variants(&mut self, ty: Type) -> Vec<Member> {
        let unit = self.unit;
        let mut members =
            vec![("variant".into(), self.tag(ty, WORD), unit.record_offset(ty) - WORD)];
        for (index, variant) in unit.shapes.types.variants(ty).iter().enumerate() {
            if !variant.payload.is_empty() {
                let payload = self.fields(ty, Some(index), View::Stored);
                let payload = composite("", unit.box_size(ty, Some(index)), &payload);
                members.push((variant.name.clone(), payload, 0));
            }
        }
        members
    }

    fn boxed(&mut self, ty: Type, name: &str) -> String {
        let (members, size) = match self.unit.shapes.types.variants(ty).len() {
            0 => (self.fields(ty, None, View::Followed), Some(self.unit.box_size(ty, None))),
            count => (self.variants(ty), (0..count).map(|i| self.unit.box_size(ty, Some(i))).max()),
        };
        composite(name, size.unwrap_or(0), &members)
    }

    fn tag(&self, ty: Type, size: u64) -> String {
        let variants = self.unit.shapes.types.variants(ty).iter().zip(0..);
        let values = variants.map(|(variant, i)| {
            format!("!DIEnumerator(name: {}, value: {i})", quoted(&variant.name))
        });
        format!(
            "!DICompositeType(tag: DW_TAG_enumeration_type, size: {}, baseType: {}, elements: !{{{}}})",
            size * 8,
            basic("tag", size, "unsigned"),
            values.collect::<Vec<_>>().join(", "),
        )
    }
}

fn string(view: View) -> String {
    let unit = basic("utf8", 1, "unsigned_char");
    let (bytes, size) = (offset_of!(Text, bytes), offset_of!(Text, size));
    if view == View::Stored {
        let field = |offset| format!("{OBJECT}, DW_OP_plus_uconst, {offset}, DW_OP_deref");
        let long = pointer("reference", &sequence("string", &unit, &field(bytes), &field(size)));
        let short = format!(
            "!DICompositeType(tag: DW_TAG_array_type, baseType: {unit}, size: {}, elements: \
             !{{!DISubrange(count: {})}})",
            short::MOST * 8,
            short::MOST
        );
        return composite(
            "string",
            2 * WORD,
            &[("short".into(), short, 0), ("long".into(), long, 0)],
        );
    }
    // LLVM allows no branch in these expressions, so they choose by multiplying with 0 or 1.
    let shifted = |bits| format!("{}, DW_OP_constu, {bits}, DW_OP_shr", word(leaf::TAIL));
    let is_long = format!("{}, DW_OP_lit0, DW_OP_eq", shifted(short::TAG_SHIFT));
    let choose = |long: &str, short: &str| {
        format!("{long}, {short}, DW_OP_minus, {is_long}, DW_OP_mul, {short}, DW_OP_plus")
    };
    let field = |offset| {
        let address = format!("{}, DW_OP_plus_uconst, {offset}", word(leaf::BUFFER));
        format!("{}, DW_OP_deref", choose(&address, OBJECT))
    };
    let short_size = format!(
        "{}, DW_OP_constu, 15, DW_OP_and, {}, DW_OP_plus, DW_OP_constu, {}, DW_OP_minus",
        shifted(short::TAG_SHIFT),
        shifted(short::LENGTH_SHIFT),
        short::ASCII
    );
    sequence("string", &unit, &choose(&field(bytes), OBJECT), &choose(&field(size), &short_size))
}

/// The DWARF expression for the address of the value.
const OBJECT: &str = "DW_OP_push_object_address";

/// The DWARF expression for one word of the value.
fn word(leaf: usize) -> String {
    format!("{OBJECT}, DW_OP_plus_uconst, {}, DW_OP_deref", WORD * leaf as u64)
}

/// An array, given the expressions for where its elements are and for their number.
fn sequence(name: &str, element: &str, first: &str, length: &str) -> String {
    format!(
        "!DICompositeType(tag: DW_TAG_array_type, name: \"{name}\", baseType: {element}, dataLocation: \
         !DIExpression({first}), elements: !{{!DISubrange(count: !DIExpression({length}))}})"
    )
}

fn basic(name: &str, size: u64, encoding: &str) -> String {
    format!("!DIBasicType(name: {}, size: {}, encoding: DW_ATE_{encoding})", quoted(name), size * 8)
}

fn pointer(kind: &str, target: &str) -> String {
    format!("!DIDerivedType(tag: DW_TAG_{kind}_type, size: 64, baseType: {target})")
}

fn alias(name: &str, target: &str) -> String {
    format!("!DIDerivedType(tag: DW_TAG_typedef, name: {}, baseType: {target})", quoted(name))
}

fn composite(name: &str, size: u64, members: &[Member]) -> String {
    let member = |(name, ty, offset): &Member| {
        let (name, bits) = (quoted(name), offset * 8);
        format!("!DIDerivedType(tag: DW_TAG_member, name: {name}, baseType: {ty}, offset: {bits})")
    };
    format!(
        "!DICompositeType(tag: DW_TAG_structure_type, name: {}, size: {}, elements: !{{{}}})",
        quoted(name),
        size * 8,
        members.iter().map(member).collect::<Vec<_>>().join(", "),
    )
}

/// No name of a type or field holds a quote or a backslash.
fn quoted(name: &str) -> String {
    format!("\"{name}\"")
}
