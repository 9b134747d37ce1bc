//! Interned types. Two types are the same exactly when their ids are equal.
//!
//! May import: no other layer.

pub mod map;
mod name;
mod number;

pub use number::Number;

use rustc_hash::FxHashMap;

/// An index into [`Types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(u32);

/// `number.rs` has the constants for numbers, whose ids follow that of `null`.
impl Type {
    pub const NULL: Type = Type(0);
    pub const BOOL: Type = Type(number::END);
    pub const CHAR: Type = Type(number::END + 1);
    pub const STRING: Type = Type(number::END + 2);
    pub const ANY: Type = Type(number::END + 3);
    pub const VOID: Type = Type(number::END + 4);
    pub const NEVER: Type = Type(number::END + 5);
    pub const ERROR: Type = Type(number::END + 6);
    pub const C_POINTER: Type = Type(number::END + 7);
    pub const BYTES: Type = Type(number::END + 8);

    /// A small number that no other type has. `null` has 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The kinds of the constants of [`Type`] that follow the numbers, in the order of their ids.
const PREDEFINED: [TypeKind; 9] = [
    TypeKind::Bool,
    TypeKind::Char,
    TypeKind::String,
    TypeKind::Any,
    TypeKind::Void,
    TypeKind::Never,
    TypeKind::Error,
    TypeKind::CPointer,
    TypeKind::Array(Type::BYTE),
];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    /// The type of a `null` that nothing gave an optional type.
    Null,
    Number(Number),
    Bool,
    Char,
    String,
    Any,
    Void,
    /// The type of an expression that never yields, such as `panic(..)`.
    Never,
    /// Stands in after an error was reported. It fits everywhere, so that no second error follows.
    Error,
    CPointer,
    Array(Type),
    Tuple(Vec<Type>),
    Map(Type, Type),
    Optional(Type),
    Struct(Nominal),
    Enum(Nominal),
    /// A function value: its parameters and its result.
    Function(Vec<Type>, Type),
    /// One closure or named function, known at compile time. Its fields are what it captures.
    Closure(u32),
}

/// A declared struct or enum with its type arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Nominal {
    /// Tells apart declarations of one name in different modules.
    pub declaration: u32,
    pub name: String,
    pub arguments: Vec<Type>,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub ty: Type,
}

#[derive(Clone, Debug)]
pub struct Variant {
    pub name: String,
    pub payload: Vec<Type>,
}

/// The declared functions that replace the derived equality, order and printed form of a type.
#[derive(Clone, Copy, Debug, Default)]
pub struct Replacements {
    pub equal: Option<usize>,
    pub order: Option<usize>,
    pub text: Option<usize>,
}

impl TypeKind {
    /// The types that this one is spelled with.
    pub fn parts(&self) -> Vec<Type> {
        match self {
            TypeKind::Array(part) | TypeKind::Optional(part) => vec![*part],
            TypeKind::Tuple(members) => members.clone(),
            TypeKind::Map(key, value) => vec![*key, *value],
            TypeKind::Struct(nominal) | TypeKind::Enum(nominal) => nominal.arguments.clone(),
            TypeKind::Function(parameters, result) => [&parameters[..], &[*result]].concat(),
            _ => Vec::new(),
        }
    }
}

struct Entry {
    kind: TypeKind,
    has_error: bool,
    has_sized: bool,
    is_partial: bool,
    size: u32,
    /// How a closure is shown, if its signature is known.
    signature: Option<Type>,
    fields: Vec<Field>,
    variants: Vec<Variant>,
    replacements: Replacements,
}

/// Every type of one program.
pub struct Types {
    entries: Vec<Entry>,
    ids: FxHashMap<TypeKind, Type>,
    /// The declaration of the library's `Result`, once there is a program.
    pub result_declaration: Option<u32>,
}

impl Default for Types {
    fn default() -> Types {
        let mut types =
            Types { entries: Vec::new(), ids: FxHashMap::default(), result_declaration: None };
        let numbers = Type::NUMBERS.iter().filter_map(|ty| ty.number()).map(TypeKind::Number);
        for kind in [TypeKind::Null].into_iter().chain(numbers).chain(PREDEFINED) {
            types.intern(kind);
        }
        types
    }
}

impl Types {
    pub fn intern(&mut self, kind: TypeKind) -> Type {
        if let Some(&known) = self.ids.get(&kind) {
            return known;
        }
        let fields = self.structural_fields(&kind);
        let ty = Type(self.entries.len() as u32);
        self.ids.insert(kind.clone(), ty);
        let parts = kind.parts();
        self.entries.push(Entry {
            has_error: kind == TypeKind::Error || parts.iter().any(|&part| self.has_error(part)),
            has_sized: ty.is_sized() || parts.iter().any(|&part| self.has_sized(part)),
            is_partial: matches!(kind, TypeKind::Error | TypeKind::Never | TypeKind::Null)
                || parts.iter().any(|&part| self.is_partial(part)),
            size: parts.iter().fold(1, |size, &part| size.saturating_add(self.size(part))),
            signature: None,
            kind,
            fields,
            variants: Vec::new(),
            replacements: Replacements::default(),
        });
        ty
    }

    fn structural_fields(&mut self, kind: &TypeKind) -> Vec<Field> {
        match *kind {
            TypeKind::Tuple(ref members) => {
                let field = |(at, &ty): (usize, &Type)| Field { name: at.to_string(), ty };
                members.iter().enumerate().map(field).collect()
            }
            TypeKind::Map(key, value) => map::fields(self, key, value),
            _ => Vec::new(),
        }
    }

    pub fn array(&mut self, element: Type) -> Type {
        self.intern(TypeKind::Array(element))
    }

    pub fn tuple(&mut self, members: Vec<Type>) -> Type {
        self.intern(TypeKind::Tuple(members))
    }

    pub fn map(&mut self, key: Type, value: Type) -> Type {
        self.intern(TypeKind::Map(key, value))
    }

    pub fn optional(&mut self, value: Type) -> Type {
        self.intern(TypeKind::Optional(value))
    }

    pub fn kind(&self, ty: Type) -> &TypeKind {
        &self.entries[ty.index()].kind
    }

    /// Whether [`Type::ERROR`] is anywhere in the spelling of `ty`.
    pub fn has_error(&self, ty: Type) -> bool {
        self.entries[ty.index()].has_error
    }

    /// Whether a part of `ty` is still open, as in the types of `[]`, `null` and `Ok(1)`.
    pub fn is_partial(&self, ty: Type) -> bool {
        self.entries[ty.index()].is_partial
    }

    /// Whether a [sized](Type::is_sized) number is anywhere in the spelling of `ty`.
    pub fn has_sized(&self, ty: Type) -> bool {
        self.entries[ty.index()].has_sized
    }

    /// The number of types in the spelling of `ty`, itself included.
    pub fn size(&self, ty: Type) -> u32 {
        self.entries[ty.index()].size
    }

    /// The function type of a closure whose parameters all have types.
    pub fn signature(&self, closure: Type) -> Option<Type> {
        self.entries[closure.index()].signature
    }

    pub fn define_signature(&mut self, closure: Type, signature: Type) {
        self.entries[closure.index()].signature = Some(signature);
    }

    /// The element type, if `ty` is an array.
    pub fn element(&self, ty: Type) -> Option<Type> {
        match *self.kind(ty) {
            TypeKind::Array(element) => Some(element),
            _ => None,
        }
    }

    /// The `T` of a `T?`.
    pub fn present(&self, ty: Type) -> Option<Type> {
        match *self.kind(ty) {
            TypeKind::Optional(value) => Some(value),
            _ => None,
        }
    }

    /// The `T` and `E` of the library's `Result<T, E>`.
    pub fn result_parts(&self, ty: Type) -> Option<(Type, Type)> {
        let TypeKind::Enum(Nominal { declaration, arguments, .. }) = self.kind(ty) else {
            return None;
        };
        (Some(*declaration) == self.result_declaration).then(|| (arguments[0], arguments[1]))
    }

    /// The fields of a tuple, struct, map or closure; none for any other type.
    pub fn fields(&self, ty: Type) -> &[Field] {
        &self.entries[ty.index()].fields
    }

    /// The variants of an enum; none for any other type.
    pub fn variants(&self, ty: Type) -> &[Variant] {
        &self.entries[ty.index()].variants
    }

    /// Completes a struct or closure. This is a second step because fields may mention `ty`.
    /// The types that a value holds directly.
    pub fn held(&self, ty: Type) -> Vec<Type> {
        let fields = self.fields(ty).iter().map(|field| field.ty);
        let payloads = self.variants(ty).iter().flat_map(|v| v.payload.iter().copied());
        fields.chain(payloads).chain(self.present(ty)).chain(self.element(ty)).collect()
    }

    pub fn define_fields(&mut self, ty: Type, fields: Vec<Field>) {
        self.entries[ty.index()].fields = fields;
    }

    /// Completes an enum.
    pub fn define_variants(&mut self, ty: Type, variants: Vec<Variant>) {
        self.entries[ty.index()].variants = variants;
    }

    pub fn replacements(&self, ty: Type) -> Replacements {
        self.entries[ty.index()].replacements
    }

    pub fn define_replacements(&mut self, ty: Type, replacements: Replacements) {
        self.entries[ty.index()].replacements = replacements;
    }

    pub fn all(&self) -> impl Iterator<Item = Type> + use<> {
        (0..self.entries.len() as u32).map(Type)
    }
}
