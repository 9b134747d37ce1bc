//! Structs, enums and aliases: their members, and their instances for given type arguments.

use std::mem;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Constructor, ModuleId, Template, TypeScope, TypeSyntax};
use crate::check::checker::Checker;
use crate::check::index::Symbol;
use crate::check::operators::Host;
use crate::check::{MAX_INLINE_FIELDS, errors};
use crate::source::Span;
use crate::syntax::ast;
use crate::types::{Field, Nominal, Type, TypeKind, Variant};

/// The payload of each variant of an enum. A struct has one list, its fields, and so has an alias.
pub type Members = Rc<[Vec<Template>]>;

#[derive(Default)]
pub enum Resolution {
    #[default]
    Waiting,
    Running,
    Done(Members),
}

#[derive(Default)]
pub struct Nominals {
    known: FxHashMap<(usize, Vec<Type>), Type>,
    /// How many are being defined. Checks that look at fields wait until none is.
    open: usize,
    unmeasured: Vec<Type>,
    unchecked_keys: Vec<(Type, Span)>,
    /// The number of inline fields; `None` while it is being counted.
    weights: FxHashMap<Type, Option<u32>>,
}

impl<'a> Checker<'a> {
    pub fn check_type_declarations(&mut self) {
        for declaration in 0..self.items.types.len() {
            let item = &self.items.types[declaration];
            if self.items.module(item.module).is_library {
                continue;
            }
            // The arguments of a generic type are unknown here, and `Never` fits every use.
            let arguments = vec![Type::NEVER; item.syntax.parameters().len()];
            let span = item.syntax.name().span;
            let template = self.declared_template(declaration, span);
            self.substitute(&template, &arguments);
        }
    }

    pub fn members(&mut self, declaration: usize) -> Members {
        let item = &mut self.items.types[declaration];
        let (syntax, module) = (item.syntax, item.module);
        let members = match mem::replace(&mut item.resolved, Resolution::Running) {
            Resolution::Done(members) => members,
            Resolution::Waiting => {
                self.for_declaration(|this| this.resolve_members(syntax, module))
            }
            Resolution::Running => {
                self.diagnostics.push(errors::alias_cycle(syntax.name()));
                Members::default()
            }
        };
        self.items.types[declaration].resolved = Resolution::Done(members.clone());
        members
    }

    fn resolve_members(&mut self, syntax: TypeSyntax, module: ModuleId) -> Members {
        let scope = TypeScope { module, parameters: syntax.parameters() };
        self.record_definition(syntax.name(), Symbol::Type, None);
        self.declare_type_parameters(scope.parameters);
        match syntax {
            TypeSyntax::Alias(alias) => Rc::new([vec![self.template(&alias.ty, scope)]]),
            TypeSyntax::Struct(ast::Struct { fields, .. }) => {
                self.check_distinct("field", fields.iter().map(|field| &field.name));
                let field = |field: &ast::Field| {
                    self.record_definition(&field.name, Symbol::Field, None);
                    self.value_template(&field.ty, scope)
                };
                Rc::new([fields.iter().map(field).collect()])
            }
            TypeSyntax::Enum(ast::Enum { variants, .. }) => {
                self.check_distinct("variant", variants.iter().map(|variant| &variant.name));
                let payload = |variant: &ast::Variant| {
                    self.record_definition(&variant.name, Symbol::Variant, None);
                    variant.payload.iter().map(|ty| self.value_template(ty, scope)).collect()
                };
                variants.iter().map(payload).collect()
            }
        }
    }

    pub fn declare_type_parameters(&mut self, parameters: &[ast::Name]) {
        self.check_distinct("type parameter", parameters.iter());
        for parameter in parameters {
            self.record_definition(parameter, Symbol::Type, None);
        }
    }

    /// The struct or enum of a declaration, for these type arguments.
    pub fn nominal(&mut self, declaration: usize, arguments: Vec<Type>) -> Type {
        let key = (declaration, arguments);
        if let Some(&known) = self.items.nominals.known.get(&key) {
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
        self.items.nominals.known.insert(key.clone(), ty);
        self.items.nominals.unmeasured.push(ty);
        self.items.nominals.open += 1;
        self.define_members(ty, declaration, &key.1);
        self.items.nominals.open -= 1;
        if self.items.nominals.open == 0 {
            self.for_declaration(Self::check_defined_types);
        }
        ty
    }

    fn define_members(&mut self, ty: Type, declaration: usize, arguments: &[Type]) {
        let members = self.members(declaration);
        let lists: Vec<Vec<Type>> = members
            .iter()
            .map(|list| list.iter().map(|member| self.substitute(member, arguments)).collect())
            .collect();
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
        for ty in mem::take(&mut self.items.nominals.unmeasured) {
            if let Some(syntax) = self.type_syntax(ty) {
                self.check_weight(ty, syntax.name().span);
            }
        }
        for (key, span) in mem::take(&mut self.items.nominals.unchecked_keys) {
            self.check_key(key, span);
        }
    }

    /// Reports a type that cannot be a map's key.
    pub fn check_key(&mut self, key: Type, span: Span) -> bool {
        if self.items.nominals.open > 0 {
            self.items.nominals.unchecked_keys.push((key, span));
            return true;
        }
        self.operators().check_key(key, span)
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
        match self.items.nominals.weights.get(&ty) {
            Some(&Some(weight)) => return weight,
            Some(None) if self.type_syntax(ty).is_some() => {
                self.break_containment(ty);
                return 1;
            }
            _ => self.items.nominals.weights.insert(ty, None),
        };
        let fields: Vec<_> = self.types.fields(ty).iter().map(|field| field.ty).collect();
        let weight = fields.into_iter().fold(1, |sum: u32, ty| sum.saturating_add(self.weigh(ty)));
        self.items.nominals.weights.insert(ty, Some(weight));
        weight
    }

    /// Reports a struct of infinite size, and cuts the cycle so that no walk over fields follows it.
    fn break_containment(&mut self, ty: Type) {
        let mut fields = self.types.fields(ty).to_vec();
        let is_open = |field: &Field| self.items.nominals.weights.get(&field.ty) == Some(&None);
        let (Some(at), Some(TypeSyntax::Struct(syntax))) =
            (fields.iter().position(is_open), self.type_syntax(ty))
        else {
            return;
        };
        self.report(errors::infinite_struct(&syntax.name, &syntax.fields[at]));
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

    /// The struct or enum that a declaration names, looking through aliases.
    pub fn underlying(&mut self, declaration: usize, span: Span) -> Option<usize> {
        match self.declared_template(declaration, span) {
            Template::Compound(Constructor::Nominal(underlying), ..) => Some(underlying),
            _ => None,
        }
    }

    /// The declaration of `Result`, whose variants are `Ok` and `Err` in that order.
    pub fn result_declaration(&self) -> usize {
        self.items.module(self.items.library()).types["Result"]
    }

    /// The `T` and `E` of a `Result<T, E>`.
    pub fn result_parts(&self, ty: Type) -> Option<(Type, Type)> {
        let is_result = self.declaration_of(ty)? == self.result_declaration();
        is_result.then(|| self.types.kind(ty).parts()).map(|parts| (parts[0], parts[1]))
    }

    pub fn result_type(&mut self, value: Type, error: Type) -> Type {
        self.nominal(self.result_declaration(), vec![value, error])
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
