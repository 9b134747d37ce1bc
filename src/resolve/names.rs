//! What the names in one body mean.

use rustc_hash::FxHashMap;

use super::index::Occurrence;
use super::{Signature, Template, errors};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast;
use crate::tree::Mode;
use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BindingId(pub(super) usize);

/// What declares a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// `let` or `var`.
    Declared,
    Parameter,
    Loop,
    /// The pattern of an arm or a condition. The name may turn out to be a variant of the matched
    /// enum, which only its type can show; then it declares nothing.
    Matched,
}

/// The declaration of a variable.
#[derive(Clone, Copy)]
pub struct Binding {
    pub role: Role,
    pub mode: Mode,
    /// The place that a pattern or loop copies it from, which `&` would let it change.
    pub copied_from: Option<Span>,
    /// The variable that had this name before.
    pub hides: Option<BindingId>,
    /// The offset up to which it is visible.
    pub scope_end: u32,
    pub is_read: bool,
    /// A call is no read unless the variable can be called: it may mean a function of that name.
    pub is_called: bool,
}

/// What a path in an expression or a pattern stands for.
#[derive(Clone)]
pub enum Meaning {
    Variable(BindingId),
    Constant(usize),
    Callable(Overloads),
    /// `runtime::name`, which only the library may call.
    Runtime,
    /// `intrinsic::name`, likewise.
    Intrinsic,
    /// An error has been reported.
    Invalid,
}

/// Everything that a name may call.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Overloads {
    /// The declared functions, module by module in the order of lookup. No module is empty.
    pub modules: Vec<Vec<usize>>,
    /// What is called if none of those fits.
    pub builtin: Option<Builtin>,
}

impl Overloads {
    pub fn is_empty(&self) -> bool {
        self.modules.is_empty() && self.builtin.is_none()
    }
}

/// What can be called but is not a declared function.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Builtin {
    Print {
        to_error: bool,
        ends_line: bool,
    },
    TypeName,
    Cast(Type),
    /// `named` is the declaration that the path went through: the enum, or an alias of it.
    Variant {
        declaration: usize,
        variant: usize,
        named: usize,
    },
}

pub struct Closure {
    /// Its written types, in terms of the enclosing function's type parameters.
    pub signature: Signature,
    /// The outer variables that it mentions, each with its first mention, in source order.
    pub captures: Vec<(BindingId, Span)>,
}

pub struct StructLiteral {
    /// The declaration that the path names: the struct, or an alias of it.
    pub named: usize,
    pub declaration: usize,
    /// The position in the struct of each field that is written.
    pub positions: Vec<usize>,
}

/// What is wrong in one function, constant, test or closure, apart from the closures inside it.
#[derive(Default)]
pub struct Mistakes {
    pub errors: Vec<Diagnostic>,
    /// Changes to variables that are read-only. The checker finds these again, together with those
    /// that a method makes.
    pub(super) writes: Vec<Diagnostic>,
    pub unused: Vec<Diagnostic>,
}

impl Mistakes {
    /// The mistakes as warnings, for code that nothing calls and so the checker never sees.
    pub fn as_warnings(&self) -> impl Iterator<Item = Diagnostic> {
        let latent = self.errors.iter().chain(&self.writes).map(errors::in_unused_code);
        latent.chain(self.unused.iter().cloned())
    }
}

/// Identifies a node of a syntax tree. Spans cannot, since a shorthand gives several nodes one.
pub(super) fn address<T>(node: &T) -> usize {
    std::ptr::from_ref(node).addr()
}

/// The names of one function, constant or test, with the closures inside it.
#[derive(Default)]
pub struct Names {
    pub(super) bindings: Vec<Binding>,
    // The key of these five maps is the `address` of a syntax node.
    pub(super) declared: FxHashMap<usize, BindingId>,
    pub(super) meanings: FxHashMap<usize, Meaning>,
    pub(super) types: FxHashMap<usize, Template>,
    pub(super) closures: FxHashMap<usize, Closure>,
    pub(super) literals: FxHashMap<usize, StructLiteral>,
    /// The key is the span of a function's, constant's or test's name, or of a whole closure.
    pub mistakes: FxHashMap<Span, Mistakes>,
    pub occurrences: Vec<Occurrence>,
    /// Whether something depends on an error that an earlier layer reported.
    pub is_broken: bool,
}

impl Names {
    pub fn binding(&self, id: BindingId) -> &Binding {
        &self.bindings[id.0]
    }

    /// The variable that a parameter or a name in a pattern declares.
    pub fn declared_by(&self, name: &ast::Name) -> BindingId {
        self.declared[&address(name)]
    }

    pub fn meaning(&self, path: &ast::Path) -> &Meaning {
        &self.meanings[&address(path)]
    }

    pub fn written_type(&self, syntax: &ast::Type) -> &Template {
        &self.types[&address(syntax)]
    }

    pub fn closure(&self, syntax: &ast::Closure) -> &Closure {
        &self.closures[&address(syntax)]
    }

    /// `None` after an error.
    pub fn struct_literal(&self, path: &ast::Path) -> Option<&StructLiteral> {
        self.literals.get(&address(path))
    }

    pub fn has_error_in(&self, owner: Span, part: Span) -> bool {
        let errors = self.mistakes.get(&owner).into_iter().flat_map(|it| &it.errors);
        errors.filter_map(Diagnostic::span).any(|at| part.range().contains(&at.range().start))
    }
}
