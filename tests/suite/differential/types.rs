//! The types of generated programs.

use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Void,
    Bool,
    Byte,
    Char,
    Int,
    Uint,
    Float,
    /// An integer narrower than `int`, by its width and whether it is signed. `byte` is not one.
    Sized(u32, bool),
    Single,
    Text,
    Any,
    Array(Box<Type>),
    Tuple(Vec<Type>),
    Map(Box<Type>, Box<Type>),
    Optional(Box<Type>),
    /// `Result<T, string>`.
    Result(Box<Type>),
    /// A struct or enum, by its position in [`Declarations`].
    Named(usize),
    Function(Vec<Type>, Box<Type>),
}

/// The types that have literals and no parts.
#[rustfmt::skip]
pub const SIMPLE_TYPES: [Type; 13] = [
    Type::Int, Type::Uint, Type::Byte, Type::Float, Type::Bool, Type::Char, Type::Text, Type::Single,
    Type::Sized(8, true), Type::Sized(16, true), Type::Sized(32, true),
    Type::Sized(16, false), Type::Sized(32, false),
];

impl Type {
    pub fn array(&self) -> Type {
        Type::Array(Box::new(self.clone()))
    }

    /// `T?`, unless that would have two kinds of `null`, which print alike.
    pub fn optional(&self) -> Option<Type> {
        let ambiguous = matches!(self, Type::Optional(_) | Type::Any | Type::Function(..));
        (!ambiguous).then(|| Type::Optional(Box::new(self.clone())))
    }

    pub fn element(&self) -> Option<&Type> {
        match self {
            Type::Array(element) => Some(element),
            _ => None,
        }
    }

    /// The least and the greatest value of an integer type.
    pub fn limits(&self) -> Option<(i128, i128)> {
        let (bits, signed) = match *self {
            Type::Int => (64, true),
            Type::Uint => (64, false),
            Type::Byte => (8, false),
            Type::Sized(bits, signed) => (bits, signed),
            _ => return None,
        };
        let least = if signed { -(1 << (bits - 1)) } else { 0 };
        Some((least, least + (1 << bits) - 1))
    }

    /// Whether both are integer types, and this one has every value of the other.
    pub fn holds(&self, other: &Type) -> bool {
        self.limits()
            .zip(other.limits())
            .is_some_and(|(own, other)| own.0 <= other.0 && other.1 <= own.1)
    }

    /// The type that the rule sets other than `standard` compute in.
    pub fn widened(&self) -> Type {
        match self {
            Type::Sized(_, true) => Type::Int,
            Type::Sized(_, false) => Type::Uint,
            Type::Single => Type::Float,
            _ => self.clone(),
        }
    }

    pub fn is_integer(&self) -> bool {
        self.limits().is_some()
    }

    pub fn is_number(&self) -> bool {
        self.is_integer() || matches!(self, Type::Float | Type::Single)
    }

    pub fn is_scalar(&self) -> bool {
        self.is_number() || matches!(self, Type::Bool | Type::Char)
    }

    /// Whether a struct that ends in an `int` as its third field compares by that alone, backwards,
    /// and has its own printed form. Every other one does.
    pub fn replaces_derived(&self) -> bool {
        matches!(self, Type::Named(index) if index % 2 == 1)
    }

    pub fn is_simple(&self) -> bool {
        SIMPLE_TYPES.contains(self)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::Void => write!(f, "void"),
            Type::Bool => write!(f, "bool"),
            Type::Byte => write!(f, "byte"),
            Type::Char => write!(f, "char"),
            Type::Int => write!(f, "int"),
            Type::Uint => write!(f, "uint"),
            Type::Float => write!(f, "float"),
            Type::Sized(bits, signed) => write!(f, "{}{bits}", if *signed { 'i' } else { 'u' }),
            Type::Single => write!(f, "f32"),
            Type::Text => write!(f, "string"),
            Type::Any => write!(f, "any"),
            Type::Array(element) => write!(f, "[{element}]"),
            Type::Tuple(members) => write!(f, "({})", list(members)),
            Type::Map(key, value) => write!(f, "{{{key}: {value}}}"),
            Type::Optional(inner) => write!(f, "{inner}?"),
            Type::Result(inner) => write!(f, "Result<{inner}, string>"),
            Type::Named(index) => write!(f, "T{index}"),
            Type::Function(parameters, result) => {
                write!(f, "function({}) -> {result}", list(parameters))
            }
        }
    }
}

/// Joins the items with commas.
pub fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// A variant's name and payload. An enum's names are in alphabetical order.
pub type Variant = (&'static str, Vec<Type>);

#[derive(Clone)]
pub enum Declaration {
    /// The fields are named `m0`, `m1` and so on.
    Struct(Vec<Type>),
    Enum(Vec<Variant>),
}

/// Each declaration mentions only itself and earlier ones.
#[derive(Clone, Default)]
pub struct Declarations(pub Vec<Declaration>);

impl Declarations {
    /// The members of a tuple or the fields of a struct.
    pub fn members(&self, ty: &Type) -> Option<Vec<Type>> {
        match ty {
            Type::Tuple(members) => Some(members.clone()),
            Type::Named(index) => match &self.0[*index] {
                Declaration::Struct(fields) => Some(fields.clone()),
                Declaration::Enum(_) => None,
            },
            _ => None,
        }
    }

    pub fn variants(&self, ty: &Type) -> Option<Vec<Variant>> {
        match ty {
            Type::Result(ok) => Some(vec![("Ok", vec![(**ok).clone()]), ("Err", vec![Type::Text])]),
            Type::Named(index) => match &self.0[*index] {
                Declaration::Enum(variants) => Some(variants.clone()),
                Declaration::Struct(_) => None,
            },
            _ => None,
        }
    }

    /// The types that a value of type `ty` holds directly.
    fn parts(&self, ty: &Type) -> Vec<Type> {
        match (ty, self.variants(ty)) {
            (Type::Array(inner) | Type::Optional(inner), _) => vec![(**inner).clone()],
            (Type::Map(key, value), _) => vec![(**key).clone(), (**value).clone()],
            (_, Some(variants)) => variants.into_iter().flat_map(|(_, payload)| payload).collect(),
            _ => self.members(ty).unwrap_or_default(),
        }
    }

    /// `ty` and every type inside it, once each.
    pub fn closure(&self, ty: &Type) -> Vec<Type> {
        let mut found = vec![ty.clone()];
        let mut visited = 0;
        while visited < found.len() {
            for part in self.parts(&found[visited]) {
                if !found.contains(&part) {
                    found.push(part);
                }
            }
            visited += 1;
        }
        found
    }

    pub fn is_recursive(&self, ty: &Type) -> bool {
        self.parts(ty).iter().any(|part| self.closure(part).contains(ty))
    }

    pub fn is_printable(&self, ty: &Type) -> bool {
        !self.closure(ty).iter().any(|part| matches!(part, Type::Function(..)))
    }

    pub fn is_equatable(&self, ty: &Type) -> bool {
        self.is_printable(ty) && !self.closure(ty).contains(&Type::Any)
    }

    pub fn is_ordered(&self, ty: &Type) -> bool {
        let unordered = |part: &Type| matches!(part, Type::Map(..) | Type::Result(_));
        self.is_equatable(ty) && !self.closure(ty).iter().any(unordered)
    }

    pub fn has_zero(&self, ty: &Type) -> bool {
        match self.members(ty) {
            Some(members) => members.iter().all(|member| self.has_zero(member)),
            None => {
                ty.is_simple() || matches!(ty, Type::Array(_) | Type::Map(..) | Type::Optional(_))
            }
        }
    }
}
