//! Makes types of templates, and so the instances of structs and enums for given type arguments.

use std::cmp::Reverse;
use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use super::checker::Checker;
use super::{MAX_INLINE_FIELDS, errors};
use crate::diagnostic::Diagnostic;
use crate::operators;
use crate::resolve::{Constructor, MAX_TYPE_SIZE, Template, TypeSyntax};
use crate::rules::{BinaryOp, content};
use crate::source::Span;
use crate::syntax::ast::Overloaded;
use crate::types::{Field, Nominal, Replacements, Type, TypeKind, Variant};

#[derive(Default)]
pub struct Nominals {
    known: FxHashMap<(usize, Vec<Type>), Type>,
    /// How many structs and enums are half defined. Checks that look at fields wait until none is.
    open: usize,
    unmeasured: Vec<Type>,
    unchecked_keys: Vec<(Type, Span)>,
    /// The number of inline fields; `None` while it is being counted.
    weights: FxHashMap<Type, Option<u32>>,
}

impl<'a> Checker<'a> {
    /// The type that a template has for these type arguments.
    pub fn type_from(
        &mut self,
        template: &Template,
        arguments: &[Type],
        errors: &mut Vec<Diagnostic>,
    ) -> Type {
        match template {
            Template::Known(ty) => *ty,
            Template::Parameter(at) => arguments[*at],
            Template::Compound(_, _, span) if !self.may_go_deeper(*span) => Type::ERROR,
            Template::Compound(constructor, parts, span) => {
                self.depth += 1;
                let parts =
                    parts.iter().map(|part| self.type_from(part, arguments, errors)).collect();
                let ty = self.compose_checked(*constructor, parts, *span, errors);
                self.depth -= 1;
                ty
            }
        }
    }

    /// As [`Self::compose`], and checks that the type is allowed.
    pub fn compose_checked(
        &mut self,
        constructor: Constructor,
        parts: Vec<Type>,
        span: Span,
        errors: &mut Vec<Diagnostic>,
    ) -> Type {
        let is_bad_map = constructor == Constructor::Map && !self.check_key(parts[0], span, errors);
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

    /// The struct or enum of a declaration, for these type arguments.
    pub fn nominal(&mut self, declaration: usize, arguments: Vec<Type>) -> Type {
        let key = (declaration, arguments);
        if let Some(&known) = self.nominals.known.get(&key) {
            return known;
        }
        if self.is_over_limit {
            return Type::ERROR;
        }
        let (syntax, arguments) = (self.items.types[declaration].syntax, key.1.clone());
        let name = syntax.name().text.clone();
        let nominal = Nominal { declaration: declaration as u32, name, arguments };
        let ty = self.types.intern(match syntax {
            TypeSyntax::Struct(_) => TypeKind::Struct(nominal),
            _ => TypeKind::Enum(nominal),
        });
        self.nominals.known.insert(key.clone(), ty);
        self.types.define_replacements(ty, self.replacements_for(ty, declaration));
        self.nominals.unmeasured.push(ty);
        self.nominals.open += 1;
        self.define_members(ty, declaration, &key.1);
        self.nominals.open -= 1;
        if self.nominals.open == 0 {
            self.check_defined_types();
        }
        ty
    }

    /// Of several definitions that fit a generic type, the one that spells out most is used.
    fn replacements_for(&self, ty: Type, declaration: usize) -> Replacements {
        let find = |operator| {
            let functions = self.items.operators_beside(declaration, operator).iter().copied();
            let fitting = functions.filter_map(|function| {
                let signature = self.items.signature(function);
                let mut arguments = vec![None; signature.type_parameter_count];
                let mut templates = signature.parameters.iter().map(|it| it.template.as_ref());
                let fits = templates
                    .all(|it| it.is_some_and(|it| self.is_instance(ty, it, &mut arguments)));
                let size = signature.parameters[0].template.as_ref()?.size();
                fits.then_some((Reverse(size), arguments.len(), function))
            });
            fitting.min().map(|(.., function)| function)
        };
        Replacements {
            equal: find(Overloaded::Binary(BinaryOp::Equal)),
            order: find(Overloaded::Binary(BinaryOp::Order)),
            text: find(Overloaded::Text),
        }
    }

    /// Whether some type arguments make `template` exactly `ty`. Those found are added to the
    /// known.
    fn is_instance(&self, ty: Type, template: &Template, known: &mut [Option<Type>]) -> bool {
        match template {
            Template::Known(own) => *own == ty,
            Template::Parameter(at) => *known[*at].get_or_insert(ty) == ty,
            Template::Compound(constructor, parts, _) => {
                self.split(ty).is_some_and(|(own, types)| {
                    (own, types.len()) == (*constructor, parts.len())
                        && types
                            .iter()
                            .zip(parts)
                            .all(|(&ty, part)| self.is_instance(ty, part, known))
                })
            }
        }
    }

    fn define_members(&mut self, ty: Type, declaration: usize, arguments: &[Type]) {
        let (items, mut errors) = (self.items, Vec::new());
        let mut member = |template| self.type_from(template, arguments, &mut errors);
        let lists =
            items.members(declaration).iter().map(|list| list.iter().map(&mut member).collect());
        let lists: Vec<Vec<Type>> = lists.collect();
        self.diagnostics.extend(errors);
        match self.items.types[declaration].syntax {
            TypeSyntax::Struct(syntax) => {
                let fields = syntax.fields.iter().zip(&lists[0]);
                let fields = fields.map(|(field, &ty)| Field { name: field.name.text.clone(), ty });
                self.types.define_fields(ty, fields.collect());
            }
            TypeSyntax::Enum(syntax) => {
                let names = syntax.variants.iter().map(|variant| variant.name.text.clone());
                let variants = names.zip(lists).map(|(name, payload)| Variant { name, payload });
                self.types.define_variants(ty, variants.collect());
            }
            TypeSyntax::Alias(_) => unreachable!("an alias is expanded where it is named"),
        }
    }

    fn check_defined_types(&mut self) {
        for ty in mem::take(&mut self.nominals.unmeasured) {
            if let Some(syntax) = self.type_syntax(ty) {
                self.check_weight(ty, syntax.name().span);
            }
        }
        let mut errors = Vec::new();
        for (key, span) in mem::take(&mut self.nominals.unchecked_keys) {
            self.check_key(key, span, &mut errors);
        }
        self.diagnostics.extend(errors);
    }

    /// Reports a type that cannot be a map's key.
    fn check_key(&mut self, key: Type, span: Span, errors: &mut Vec<Diagnostic>) -> bool {
        if self.nominals.open > 0 {
            self.nominals.unchecked_keys.push((key, span));
            return true;
        }
        let obstacle = content::obstacle_to_key(&self.types, key);
        errors.extend(obstacle.map(|it| operators::errors::bad_key(&self.types, key, it, span)));
        obstacle.is_none()
    }

    pub fn check_weight(&mut self, ty: Type, span: Span) {
        if self.weigh(ty) > MAX_INLINE_FIELDS {
            self.pass_limit(errors::value_too_large(span));
        }
    }

    /// Counts the fields that a value holds inline, and reports a struct that holds itself so.
    fn weigh(&mut self, ty: Type) -> u32 {
        if self.types.fields(ty).is_empty() {
            return 1;
        }
        match self.nominals.weights.get(&ty) {
            Some(&Some(weight)) => return weight,
            Some(None) if self.type_syntax(ty).is_some() => {
                self.break_containment(ty);
                return 1;
            }
            _ => self.nominals.weights.insert(ty, None),
        };
        let fields: Vec<_> = self.types.fields(ty).iter().map(|field| field.ty).collect();
        let weight = fields.into_iter().fold(1, |sum: u32, ty| sum.saturating_add(self.weigh(ty)));
        self.nominals.weights.insert(ty, Some(weight));
        weight
    }

    /// Reports a struct of infinite size, and cuts the cycle so that no walk over fields follows
    /// it.
    fn break_containment(&mut self, ty: Type) {
        let mut fields = self.types.fields(ty).to_vec();
        let is_open = |field: &Field| self.nominals.weights.get(&field.ty) == Some(&None);
        let (Some(at), Some(TypeSyntax::Struct(syntax))) =
            (fields.iter().position(is_open), self.type_syntax(ty))
        else {
            return;
        };
        self.diagnostics.push(errors::infinite_struct(&syntax.name, &syntax.fields[at]));
        fields[at].ty = Type::ERROR;
        self.types.define_fields(ty, fields);
    }

    /// The position among the declared types of a struct or enum.
    pub fn declaration_of(&self, ty: Type) -> Option<usize> {
        match self.types.kind(ty) {
            TypeKind::Struct(nominal) | TypeKind::Enum(nominal) => {
                Some(nominal.declaration as usize)
            }
            _ => None,
        }
    }

    pub fn result_type(&mut self, value: Type, error: Type) -> Type {
        self.nominal(self.items.known.result, vec![value, error])
    }

    pub fn has_zero(&self, ty: Type) -> bool {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            match self.types.kind(ty) {
                TypeKind::Enum(_) | TypeKind::Function(..) | TypeKind::Closure(_) => return false,
                TypeKind::Never => return false,
                TypeKind::Struct(_) | TypeKind::Tuple(_) if seen.insert(ty) => {
                    pending.extend(self.types.fields(ty).iter().map(|field| field.ty));
                }
                _ => {}
            }
        }
        true
    }

    pub fn type_syntax(&self, ty: Type) -> Option<TypeSyntax<'a>> {
        self.declaration_of(ty).map(|declaration| self.items.types[declaration].syntax)
    }
}
