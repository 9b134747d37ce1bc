//! Which types can cross to or from C, and in what form.
//!
//! `c::int` and `int` are one type to the checker, so the form depends on how a type was written.

use std::rc::Rc;

use crate::check::body::Body;
use crate::check::errors::{self, Obstacle};
use crate::resolve::{Items, TypeSyntax};
use crate::syntax::ast;
use crate::tree::{CParameter, CSignature, CStruct, CType, Form};
use crate::types::{Type, TypeKind};

/// The way that a value goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Crossing {
    /// It lies in memory that both languages use.
    Stored,
    /// To an `extern` function.
    Argument,
    /// To an `extern` function, with `&`.
    Changed,
    /// To a function that C gave a pointer to.
    Lent,
    /// To C, as the result of an export or a callback.
    Returned,
    /// A result of C's, or an argument that it gives.
    FromC,
}

impl Crossing {
    pub fn by_reference(self) -> Crossing {
        if self == Crossing::Argument { Crossing::Changed } else { Crossing::Stored }
    }
}

/// A written type, with what the parameters stand for if it is in a generic alias.
#[derive(Clone)]
struct Written<'s> {
    syntax: &'s ast::Type,
    arguments: Rc<[(&'s str, Written<'s>)]>,
}

impl<'s> Written<'s> {
    fn new(syntax: &'s ast::Type) -> Written<'s> {
        Written { syntax, arguments: Rc::default() }
    }

    fn inner(&self, syntax: &'s ast::Type) -> Written<'s> {
        Written { syntax, arguments: self.arguments.clone() }
    }

    /// The same type, with no alias at its outside. No alias in it may be defined by itself.
    fn expanded(self, items: &'s Items) -> Written<'s> {
        let ast::TypeKind::Named { path, arguments } = &self.syntax.kind else { return self };
        let is_named =
            |(name, _): &&(&str, _)| path.qualifiers.is_empty() && *name == path.name.text;
        if let Some((_, argument)) = self.arguments.iter().find(is_named) {
            return argument.clone().expanded(items);
        }
        let Some(TypeSyntax::Alias(alias)) = items.type_at(path).map(|it| items.types[it].syntax)
        else {
            return self;
        };
        let pairs = alias.type_parameters.iter().zip(arguments);
        let arguments = pairs.map(|(name, ty)| (name.text.as_str(), self.inner(ty))).collect();
        Written { syntax: &alias.ty, arguments }.expanded(items)
    }

    /// The part at this position of [`TypeKind::parts`].
    fn part(&self, at: usize) -> Option<Written<'s>> {
        let part = match &self.syntax.kind {
            ast::TypeKind::Array(part) | ast::TypeKind::Optional(part) => Some(&**part),
            ast::TypeKind::Function { parameters, result } => {
                parameters.get(at).or(result.as_deref())
            }
            ast::TypeKind::Named { arguments, .. } => arguments.get(at),
            _ => None,
        };
        part.map(|part| self.inner(part))
    }

    /// The number that C has for `c::int`, `c::uint` or `c::float`.
    fn narrowed(&self, items: &Items) -> Option<Type> {
        let ast::TypeKind::Named { path, .. } = &self.syntax.kind else { return None };
        let (ty, in_c) = items.c_type_named(path, items.module_at(self.syntax.span))?;
        (in_c != ty).then_some(in_c)
    }
}

impl<'a> Body<'_, 'a> {
    pub(super) fn c_type(
        &mut self,
        ty: Type,
        written: Option<&ast::Type>,
        crossing: Crossing,
    ) -> Result<CType, Obstacle> {
        if self.types.has_error(ty) {
            return Ok(CType::plain(Type::ERROR));
        }
        self.form(ty, written.map(Written::new), crossing)
    }

    fn form<'s>(
        &mut self,
        ty: Type,
        written: Option<Written<'s>>,
        crossing: Crossing,
    ) -> Result<CType, Obstacle>
    where
        'a: 's,
    {
        use Crossing::{Argument, Changed, FromC, Lent, Stored};
        let items = self.items;
        let written = written.map(|it| it.expanded(items));
        let part = |at| written.as_ref().and_then(|it| it.part(at));
        let form = match (self.types.kind(ty).clone(), crossing) {
            (TypeKind::Number(_) | TypeKind::Bool | TypeKind::CPointer | TypeKind::Void, _) => {
                written.and_then(|it| it.narrowed(items)).map_or(Form::Plain, Form::Narrowed)
            }
            (TypeKind::Optional(Type::C_POINTER), _) => Form::Nullable,
            (TypeKind::Struct(_), _) => {
                Form::Struct(self.c_struct(ty).ok_or(Obstacle::Struct(ty))?)
            }
            (TypeKind::String | TypeKind::Optional(Type::STRING), Stored | Changed) => {
                return Err(Obstacle::KeptText(ty));
            }
            (TypeKind::String | TypeKind::Optional(Type::STRING), _) => Form::Text,
            (TypeKind::Array(element), Argument | Changed | Lent) => {
                Form::Elements(Rc::new(self.form(element, part(0), Stored)?))
            }
            (TypeKind::Array(_), _) => return Err(Obstacle::Array(ty)),
            (TypeKind::Optional(code), _) if self.is_callable(code) => {
                self.form(code, part(0), crossing)?.form
            }
            (TypeKind::Function(parameters, result), Argument | FromC) => {
                let signature = self.pointed_signature(&parameters, result, part, crossing)?;
                self.foreign.function_types.extend((crossing == FromC).then_some(ty));
                Form::Function(Rc::new(signature))
            }
            (TypeKind::Function(..) | TypeKind::Closure(_), _) => {
                return Err(Obstacle::Function(ty));
            }
            _ => return Err(Obstacle::Other(ty)),
        };
        Ok(CType { ty, form })
    }

    /// The signature of a function whose address crosses. Its arguments go the other way.
    fn pointed_signature<'s>(
        &mut self,
        types: &[Type],
        result: Type,
        written: impl Fn(usize) -> Option<Written<'s>>,
        crossing: Crossing,
    ) -> Result<CSignature, Obstacle>
    where
        'a: 's,
    {
        let [inward, outward] = match crossing {
            Crossing::FromC => [Crossing::Lent, Crossing::FromC],
            _ => [Crossing::FromC, Crossing::Returned],
        };
        let mut parameters = Vec::new();
        for (at, &ty) in types.iter().enumerate() {
            let ty = self.form(ty, written(at), inward)?;
            parameters.push(CParameter { name: String::new(), ty, is_in_out: false });
        }
        let result = self.form(result, written(types.len()), outward)?;
        Ok(CSignature { symbol: String::new(), parameters, fixed: None, result })
    }

    /// C's layout of `ty`, if it is an `extern struct`. The first call reports what is wrong with it.
    pub fn c_struct(&mut self, ty: Type) -> Option<Rc<CStruct>> {
        let Some(TypeSyntax::Struct(syntax @ ast::Struct { is_extern: true, .. })) =
            self.type_syntax(ty)
        else {
            return None;
        };
        if let Some(known) = self.foreign.structs.get(&ty) {
            return Some(known.clone());
        }
        let members = self.for_declaration(|this| this.c_fields(ty, syntax));
        let record = Rc::new(CStruct::new(syntax.name.text.clone(), members));
        self.foreign.structs.insert(ty, record.clone());
        Some(record)
    }

    fn c_fields(&mut self, ty: Type, syntax: &ast::Struct) -> Vec<(String, CType)> {
        if let Some(parameter) = syntax.type_parameters.first() {
            self.report(errors::generic_c_struct(parameter.span));
            return Vec::new();
        }
        if syntax.fields.is_empty() {
            self.report(errors::empty_c_struct(&syntax.name));
        }
        let mut members = Vec::new();
        for (field, written) in self.types.fields(ty).to_vec().into_iter().zip(&syntax.fields) {
            match self.c_type(field.ty, Some(&written.ty), Crossing::Stored) {
                Ok(ty) => members.push((field.name, ty)),
                Err(obstacle) => {
                    self.report(errors::not_a_c_field(&self.types, obstacle, written.ty.span));
                }
            }
        }
        members
    }
}
