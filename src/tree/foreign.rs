//! Types and signatures as C sees them. Sizes and alignments are the same on every target.

use std::rc::Rc;

use crate::types::Type;

const POINTER_SIZE: u64 = 8;

/// A C function that the program calls, or a function of the program that C calls.
#[derive(Clone, Debug)]
pub struct CSignature {
    pub symbol: String,
    pub parameters: Vec<CParameter>,
    /// For one call of a variadic function, the number of parameters before the `...`.
    pub fixed: Option<usize>,
    pub result: CType,
}

#[derive(Clone, Debug)]
pub struct CParameter {
    pub name: String,
    pub ty: CType,
    /// Whether it has `&`. It is then a pointer, through which the callee may write.
    pub is_in_out: bool,
}

/// A type, and the form that its values have in C.
#[derive(Clone, Debug)]
pub struct CType {
    pub ty: Type,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub enum Form {
    /// A number, `bool`, `c::ptr` or `void`, which C has too.
    Plain,
    /// `c::int`, `c::uint` or `c::float`: this narrower number.
    Narrowed(Type),
    /// `c::ptr?`: one pointer.
    Nullable,
    Struct(Rc<CStruct>),
    /// `string` or `string?`: a pointer to a copy that ends in NUL.
    Text,
    /// An array: a pointer to its elements.
    Elements(Rc<CType>),
    /// A function or an optional one: a pointer to code. The signature has no symbol.
    Function(Rc<CSignature>),
}

/// An `extern struct`.
#[derive(Debug)]
pub struct CStruct {
    pub name: String,
    pub fields: Vec<CField>,
    pub size: u64,
    alignment: u64,
    is_shared: bool,
}

#[derive(Debug)]
pub struct CField {
    pub name: String,
    pub ty: CType,
    pub offset: u64,
}

impl CSignature {
    /// The symbol of the function that `Intrinsic::Callback(number)` points to.
    pub fn callback_symbol(number: u32) -> String {
        format!("fer.callback.{number}")
    }

    /// Whether C knows this function of the program only by its address.
    pub fn is_callback(&self) -> bool {
        self.symbol.contains('.')
    }
}

impl CType {
    pub fn plain(ty: Type) -> CType {
        CType { ty, form: Form::Plain }
    }

    /// The number that C holds, unless it holds a pointer, a struct or nothing.
    pub fn number(&self) -> Option<Type> {
        match self.form {
            Form::Narrowed(narrow) => Some(narrow),
            Form::Plain if self.ty == Type::BOOL => Some(Type::BYTE),
            Form::Plain if self.ty.is_number() => Some(self.ty),
            _ => None,
        }
    }

    pub fn size(&self) -> u64 {
        match &self.form {
            Form::Struct(record) => record.size,
            _ => self.number().map_or(POINTER_SIZE, |number| u64::from(number.bits() / 8)),
        }
    }

    fn alignment(&self) -> u64 {
        if let Form::Struct(record) = &self.form { record.alignment } else { self.size() }
    }

    /// Whether a value has the same bytes in both languages, so that C can use it where it lies.
    pub fn is_shared(&self) -> bool {
        match &self.form {
            Form::Struct(record) => record.is_shared,
            form => matches!(form, Form::Plain),
        }
    }
}

impl CStruct {
    /// Lays the fields out in order, each at the next multiple of its alignment.
    pub fn new(name: String, members: Vec<(String, CType)>) -> CStruct {
        // Only a struct that is refused for its size can overflow.
        let round_up = |size: u64, to: u64| size.checked_next_multiple_of(to).unwrap_or(size);
        let (mut fields, mut end, mut alignment) = (Vec::new(), 0, 1);
        for (name, ty) in members {
            let offset = round_up(end, ty.alignment());
            (end, alignment) = (offset.saturating_add(ty.size()), alignment.max(ty.alignment()));
            fields.push(CField { name, ty, offset });
        }
        let is_shared = fields.iter().all(|field| field.ty.is_shared());
        CStruct { name, fields, size: round_up(end, alignment), alignment, is_shared }
    }
}
