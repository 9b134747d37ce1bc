//! Written types, with their names resolved and their type parameters still open.

use super::{ModuleId, TypeSyntax};
use crate::check::checker::Checker;
use crate::check::index::Symbol;
use crate::check::operators::Host;
use crate::check::{MAX_TYPE_SIZE, errors};
use crate::diagnostic::closest;
use crate::source::Span;
use crate::syntax::ast;
use crate::types::{Type, TypeKind};

#[rustfmt::skip]
pub const PRIMITIVES: [(&str, Type); 11] = [
    ("int", Type::INT), ("uint", Type::UINT), ("byte", Type::BYTE), ("float", Type::FLOAT),
    ("real", Type::FLOAT), ("bool", Type::BOOL), ("char", Type::CHAR), ("string", Type::STRING),
    ("bytes", Type::BYTES), ("any", Type::ANY), ("void", Type::VOID),
];

/// The built-in type of this name.
pub fn primitive(name: &str) -> Option<Type> {
    PRIMITIVES.iter().find(|&&(spelling, _)| spelling == name).map(|&(_, ty)| ty)
}

/// A way to make a type from others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constructor {
    Array,
    Tuple,
    Map,
    Optional,
    /// The parts are the parameters, then the result.
    Function,
    /// A struct or enum, by its position among the declared types.
    Nominal(usize),
}

#[derive(Clone, Debug)]
pub enum Template {
    Known(Type),
    /// The type parameter at this position.
    Parameter(usize),
    Compound(Constructor, Vec<Template>, Span),
}

impl Template {
    pub fn parts(&self) -> &[Template] {
        match self {
            Template::Compound(_, parts, _) => parts,
            _ => &[],
        }
    }

    pub fn is_generic(&self) -> bool {
        matches!(self, Template::Parameter(_)) || self.parts().iter().any(Template::is_generic)
    }

    pub fn mentions(&self, parameter: usize) -> bool {
        matches!(*self, Template::Parameter(at) if at == parameter)
            || self.parts().iter().any(|part| part.mentions(parameter))
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Template::size).sum::<usize>()
    }

    /// Whether the two differ at most in the names of their type parameters.
    pub fn is_like(&self, other: &Template) -> bool {
        match (self, other) {
            (Template::Known(first), Template::Known(second)) => first == second,
            (Template::Parameter(_), Template::Parameter(_)) => true,
            (Template::Compound(first, left, _), Template::Compound(second, right, _)) => {
                (first, left.len()) == (second, right.len())
                    && left.iter().zip(right).all(|(left, right)| left.is_like(right))
            }
            _ => false,
        }
    }

    /// Replaces the parameters, unless that takes more than `budget` nodes.
    fn expand(&self, arguments: &[Template], budget: &mut usize) -> Option<Template> {
        let own = if let Template::Parameter(at) = *self { arguments[at].size() } else { 1 };
        *budget = budget.checked_sub(own)?;
        Some(match self {
            Template::Known(_) => self.clone(),
            Template::Parameter(at) => arguments[*at].clone(),
            Template::Compound(constructor, parts, span) => {
                let parts = parts.iter().map(|part| part.expand(arguments, budget));
                Template::Compound(*constructor, parts.collect::<Option<_>>()?, *span)
            }
        })
    }
}

pub const INVALID: Template = Template::Known(Type::ERROR);

/// Where a type is written.
#[derive(Clone, Copy)]
pub struct TypeScope<'a> {
    pub module: ModuleId,
    pub parameters: &'a [ast::Name],
}

impl<'a> Checker<'a> {
    /// A type that is written in the current function.
    pub fn written_type(&mut self, syntax: &ast::Type) -> Type {
        let template = self.value_template(syntax, self.body.type_scope());
        self.substitute(&template, &self.body.type_arguments.clone())
    }

    /// As [`Self::template`], where `void` makes no sense.
    pub fn value_template(&mut self, syntax: &ast::Type, scope: TypeScope) -> Template {
        let template = self.template(syntax, scope);
        if matches!(template, Template::Known(Type::VOID)) {
            self.report(errors::void_type(syntax.span));
            return INVALID;
        }
        template
    }

    pub fn template(&mut self, syntax: &ast::Type, scope: TypeScope) -> Template {
        let mut part = |part| self.value_template(part, scope);
        let (constructor, parts) = match &syntax.kind {
            ast::TypeKind::Named { path, arguments } => {
                return self.named_template(path, arguments, scope, syntax.span);
            }
            ast::TypeKind::Array(element) => match part(element) {
                Template::Known(Type::BYTE) => return Template::Known(Type::BYTES),
                element => (Constructor::Array, vec![element]),
            },
            ast::TypeKind::Tuple(members) if members.is_empty() => {
                return Template::Known(Type::VOID);
            }
            ast::TypeKind::Tuple(members) => {
                (Constructor::Tuple, members.iter().map(part).collect())
            }
            ast::TypeKind::Map { key, value } => (Constructor::Map, vec![part(key), part(value)]),
            ast::TypeKind::Optional(value) => (Constructor::Optional, vec![part(value)]),
            ast::TypeKind::Function { parameters, result } => {
                let mut parts: Vec<_> = parameters.iter().map(part).collect();
                let result = result.as_ref().map(|result| self.template(result, scope));
                parts.push(result.unwrap_or(Template::Known(Type::VOID)));
                (Constructor::Function, parts)
            }
            ast::TypeKind::Error => {
                self.is_broken = true;
                return INVALID;
            }
        };
        Template::Compound(constructor, parts, syntax.span)
    }

    fn named_template(
        &mut self,
        path: &ast::Path,
        arguments: &[ast::Type],
        scope: TypeScope,
        span: Span,
    ) -> Template {
        let arguments: Vec<_> = arguments.iter().map(|ty| self.template(ty, scope)).collect();
        let parameter = scope.parameters.iter().position(|name| name.text == path.name.text);
        if let (Some(at), [], []) = (parameter, &path.qualifiers[..], &arguments[..]) {
            self.record_name(span, scope.parameters[at].span, Symbol::Type, None);
            return Template::Parameter(at);
        }
        let Some((template, wanted)) = self.type_named(path, scope) else { return INVALID };
        if arguments.len() != wanted {
            self.report(errors::type_argument_count(&path.name, wanted, arguments.len(), span));
            return INVALID;
        }
        template.expand(&arguments, &mut (MAX_TYPE_SIZE as usize)).unwrap_or_else(|| {
            self.pass_limit(errors::type_too_large(span));
            INVALID
        })
    }

    /// What a type's name stands for, and how many arguments it takes. `None` after an error.
    fn type_named(&mut self, path: &ast::Path, scope: TypeScope) -> Option<(Template, usize)> {
        let name = &path.name;
        if let Some(ty) = self.c_type_named(path, scope.module) {
            return Some((Template::Known(ty.0), 0));
        }
        let searched = self.searched_modules(scope.module, &path.qualifiers)?;
        if let Some(found) = self.find_type(&searched, scope.module, name) {
            let wanted = self.items.types[found].syntax.parameters().len();
            return Some((self.declared_template(found, name.span), wanted));
        }
        if path.qualifiers.is_empty() {
            if name.text == "optional" {
                let parts = vec![Template::Parameter(0)];
                return Some((Template::Compound(Constructor::Optional, parts, name.span), 1));
            }
            if let Some(ty) = primitive(&name.text) {
                return Some((Template::Known(ty), 0));
            }
        }
        self.report_unknown_type(&searched, scope, name);
        None
    }

    pub fn find_type(
        &mut self,
        searched: &[ModuleId],
        from: ModuleId,
        name: &ast::Name,
    ) -> Option<usize> {
        let mut owners = searched.iter();
        let found = owners.find_map(|&owner| self.items.visible_type(owner, from, &name.text))?;
        self.record_name(name.span, self.items.types[found].syntax.name().span, Symbol::Type, None);
        Some(found)
    }

    pub fn report_unknown_type(
        &mut self,
        searched: &[ModuleId],
        scope: TypeScope,
        name: &ast::Name,
    ) {
        if self.explain_missing(scope.module, searched, name) {
            return;
        }
        let may_suggest = self.may_suggest();
        let declared = searched.iter().flat_map(|&owner| self.items.module(owner).types.keys());
        let known = declared
            .copied()
            .chain(PRIMITIVES.map(|(spelling, _)| spelling))
            .chain(scope.parameters.iter().map(|parameter| parameter.text.as_str()));
        let imported = self.items.imported_path(scope.module, &name.text);
        let similar = may_suggest.then(|| closest(&name.text, known)).flatten();
        self.report(errors::unknown_type(name, imported.as_deref().or(similar)));
    }

    /// A declared type in terms of its own parameters.
    pub fn declared_template(&mut self, declaration: usize, span: Span) -> Template {
        let syntax = self.items.types[declaration].syntax;
        if let TypeSyntax::Alias(_) = syntax {
            let members =
                self.nested(1, span, |this| this.members(declaration)).unwrap_or_default();
            return members.first().map_or(INVALID, |alias| alias[0].clone());
        }
        let parameters = (0..syntax.parameters().len()).map(Template::Parameter);
        Template::Compound(Constructor::Nominal(declaration), parameters.collect(), span)
    }

    pub fn substitute(&mut self, template: &Template, arguments: &[Type]) -> Type {
        match template {
            Template::Known(ty) => *ty,
            Template::Parameter(at) => arguments[*at],
            Template::Compound(constructor, parts, span) => {
                let parts = parts.iter().map(|part| self.substitute(part, arguments)).collect();
                let compose = |this: &mut Self| this.compose_at(*constructor, parts, *span);
                self.nested(1, *span, compose).unwrap_or(Type::ERROR)
            }
        }
    }

    /// As [`Self::compose`], and checks that the type is allowed.
    pub fn compose_at(&mut self, constructor: Constructor, parts: Vec<Type>, span: Span) -> Type {
        let is_bad_map = constructor == Constructor::Map && !self.check_key(parts[0], span);
        if is_bad_map || parts.iter().any(|&part| self.types.has_error(part)) {
            return Type::ERROR;
        }
        let mut sizes = parts.iter().map(|&part| self.types.size(part));
        // One long tuple is as large as its source text, so only nesting needs a limit.
        if sizes.any(|size| size >= MAX_TYPE_SIZE) {
            self.pass_limit(errors::type_too_large(span));
            return Type::ERROR;
        }
        self.compose(constructor, parts)
    }

    pub fn compose(&mut self, constructor: Constructor, mut parts: Vec<Type>) -> Type {
        match constructor {
            Constructor::Array => self.types.array(parts[0]),
            Constructor::Tuple => self.types.tuple(parts),
            Constructor::Map => self.types.map(parts[0], parts[1]),
            Constructor::Optional => self.types.optional(parts[0]),
            Constructor::Function => {
                let result = parts.pop().expect("a function type has a result");
                self.types.intern(TypeKind::Function(parts, result))
            }
            Constructor::Nominal(declaration) => self.nominal(declaration, parts),
        }
    }

    /// The inverse of [`Self::compose`].
    pub fn split(&self, ty: Type) -> Option<(Constructor, Vec<Type>)> {
        let kind = self.types.kind(ty);
        let constructor = match kind {
            TypeKind::Array(_) => Constructor::Array,
            TypeKind::Tuple(_) => Constructor::Tuple,
            TypeKind::Map(..) => Constructor::Map,
            TypeKind::Optional(_) => Constructor::Optional,
            TypeKind::Function(..) => Constructor::Function,
            TypeKind::Struct(nominal) | TypeKind::Enum(nominal) => {
                Constructor::Nominal(nominal.declaration as usize)
            }
            _ => return None,
        };
        Some((constructor, kind.parts()))
    }
}
